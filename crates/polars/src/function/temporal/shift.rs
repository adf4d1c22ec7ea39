//! Moving dates and datetimes along the calendar.

use flintframe_expr::datetime::{Civil, NANOS_PER_SECOND};
use flintframe_plan::Result;

use super::timeline::{Timeline, out_of_range};
use super::{Interval, as_datetimes, is_calendar};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{Numbers, Texts, numbers, try_numbers};
use crate::function::supertype::unify_pair;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("dt.offsetBy", |call| {
        by_interval(call, |interval, timeline, instant| interval.add_on(timeline, instant, 1))
    }),
    Definition::elementwise("dt.truncate", |call| by_interval(call, Interval::truncate_on)),
    Definition::elementwise("dt.round", |call| by_interval(call, round)),
    Definition::elementwise("dt.monthStart", |call| to_day(call, |_| 1)),
    Definition::elementwise("dt.monthEnd", |call| to_day(call, Civil::month_length)),
    Definition::elementwise("dateDiff", difference),
];

/// Moves each value as a datetime, and gives it its type back.
pub(super) fn move_each(
    call: &Call<'_>,
    mut each: impl FnMut(usize, Timeline, i64) -> Result<Option<i64>>,
) -> Result<Column> {
    let given = call.subject(is_calendar)?;
    let column = as_datetimes(&given)?;
    let (timeline, ticks) = (Timeline::of(&column.dtype)?, Numbers::<i64>::of(&column)?);
    let moved = try_numbers(&column.dtype, call.rows, |row| {
        ticks.get(row).map_or(Ok(None), |instant| each(row, timeline, instant))
    })?;
    cast(&moved, &given.dtype, true)
}

fn by_interval(call: &Call<'_>, each: fn(&Interval, Timeline, i64) -> Result<i64>) -> Result<Column> {
    let texts = Texts::of(call.input(1)?)?;
    let mut last = ("0d", Interval::default());
    move_each(call, |row, timeline, instant| {
        let Some(text) = texts.get(row) else { return Ok(None) };
        if text != last.0 {
            last = (text, Interval::parse(text)?);
        }
        each(&last.1, timeline, instant).map(Some)
    })
}

fn round(interval: &Interval, timeline: Timeline, instant: i64) -> Result<i64> {
    let half = i64::try_from(interval.estimate() / i128::from(2 * timeline.unit.nanoseconds())).ok();
    interval.truncate_on(timeline, half.and_then(|half| instant.checked_add(half)).ok_or_else(out_of_range)?)
}

fn to_day(call: &Call<'_>, day: fn(Civil) -> u32) -> Result<Column> {
    move_each(call, |_, timeline, instant| {
        let (days, nanoseconds) = timeline.split(instant);
        let date = Civil::of(days);
        Ok(Some(timeline.settle(timeline.join(Civil { day: day(date), ..date }.days(), nanoseconds)?, instant)))
    })
}

/// How many starts of a unit lie between two values.
fn difference(call: &Call<'_>) -> Result<Column> {
    let (start, end) = unify_pair(call.input(0)?, call.input(1)?)?;
    let unit = call.options.required::<&str>("unit")?;
    let (months, days, nanoseconds) = match unit {
        "year" => (12, 0, 0),
        "quarter" => (3, 0, 0),
        "month" => (1, 0, 0),
        "week" => (0, 7, 0),
        "day" => (0, 1, 0),
        "hour" => (0, 0, 3600 * NANOS_PER_SECOND),
        "minute" => (0, 0, 60 * NANOS_PER_SECOND),
        "second" => (0, 0, NANOS_PER_SECOND),
        "millisecond" => (0, 0, 1_000_000),
        "microsecond" => (0, 0, 1000),
        "nanosecond" => (0, 0, 1),
        other => return Err(error::value(format!("{other:?} is not a unit from \"year\" to \"nanosecond\"."))),
    };
    if !(is_calendar(&start.dtype) || (start.dtype == DType::Time && nanoseconds > 0)) {
        return Err(call.refuse(&start.dtype));
    }
    let (start, end) = (as_datetimes(&start)?, as_datetimes(&end)?);
    let timeline = Timeline::of(&start.dtype)?;
    let count = |instant: i64| -> i128 {
        let day = timeline.split(instant).0;
        match (months, days) {
            (0, 0) => (i128::from(timeline.local(instant)) * i128::from(timeline.unit.nanoseconds()))
                .div_euclid(nanoseconds.into()),
            (0, days) => (i128::from(day) + 3).div_euclid(days),
            (months, _) => i128::from(Civil::of(day).months()).div_euclid(months),
        }
    };
    let (starts, ends) = (Numbers::<i64>::of(&start)?, Numbers::<i64>::of(&end)?);
    numbers(&DType::Int64, call.rows, |row| i64::try_from(count(ends.get(row)?) - count(starts.get(row)?)).ok())
}
