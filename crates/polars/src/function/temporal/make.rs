//! Dates, datetimes and durations from their parts.

use flintframe_expr::datetime::{Civil, Clock, NANOS_PER_DAY, NANOS_PER_SECOND};
use flintframe_plan::Result;

use super::fields::local_dates;
use super::shift::move_each;
use super::timeline::{Timeline, datetime_type, out_of_range};
use super::zone::localize;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{Numbers, Texts, floats, integers, try_numbers};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("datetime", datetime),
    Definition::elementwise("duration", duration),
    Definition::elementwise("dt.replace", replace),
    Definition::elementwise("dt.combine", combine),
];

/// Year, month, day, hour, minute, second and nanosecond.
type Parts = [i64; 7];

/// The seven arguments from `first` on. The last counts microseconds.
fn part_readers(call: &Call<'_>, first: usize) -> Result<Vec<Numbers<i64>>> {
    (first..first + 7).map(|place| integers(&cast(call.input(place)?, &DType::Int64, true)?)).collect()
}

fn local_time(timeline: Timeline, [year, month, day, hour, minute, second, nano]: Parts) -> Result<i64> {
    let date = Civil::new(year, month, day)
        .ok_or_else(|| error::compute(format!("There is no day {day} in month {month} of {year}.")))?;
    let clock = || {
        let [hour, minute, second] = [hour, minute, second].map(|part| u32::try_from(part).unwrap_or(u32::MAX));
        Clock { hour, minute, second, nano: (0..NANOS_PER_SECOND).contains(&nano).then_some(nano as u32)? }.nanos()
    };
    let refuse = || {
        error::compute(format!("{hour}:{minute:02}:{second:02} and {} microseconds is not a time of day.", nano / 1000))
    };
    timeline.join(date.days(), clock().ok_or_else(refuse)?)
}

fn part(readers: &[Numbers<i64>], place: usize, row: usize) -> Option<i64> {
    Some(readers[place].get(row)?.saturating_mul(if place == 6 { 1000 } else { 1 }))
}

fn datetime(call: &Call<'_>) -> Result<Column> {
    let dtype = datetime_type(call.options.or("timeUnit", TimeUnit::Microseconds)?, call.options.get("timeZone")?)?;
    let (timeline, readers, ambiguous) = (Timeline::of(&dtype)?, part_readers(call, 0)?, Texts::of(call.input(7)?)?);
    try_numbers(&dtype, call.rows, |row| {
        let parts: [Option<i64>; 7] = std::array::from_fn(|place| part(&readers, place, row));
        if parts.contains(&None) {
            return Ok(None);
        }
        localize(timeline, local_time(timeline, parts.map(Option::unwrap_or_default))?, ambiguous.get(row), false)
    })
}

fn replace(call: &Call<'_>) -> Result<Column> {
    let (readers, ambiguous) = (part_readers(call, 1)?, Texts::of(call.input(8)?)?);
    move_each(call, |row, timeline, instant| {
        let (days, nanoseconds) = timeline.split(instant);
        let (date, clock) = (Civil::of(days), Clock::of(nanoseconds));
        let own = [date.month, date.day, clock.hour, clock.minute, clock.second, clock.nano];
        let own = |place: usize| if place == 0 { i64::from(date.year) } else { i64::from(own[place - 1]) };
        let parts = std::array::from_fn(|place| part(&readers, place, row).unwrap_or_else(|| own(place)));
        localize(timeline, local_time(timeline, parts)?, ambiguous.get(row), false)
    })
}

fn combine(call: &Call<'_>) -> Result<Column> {
    let (column, time) = (call.input(0)?, call.input(1)?);
    let zone = if let DType::Datetime { zone, .. } = &column.dtype { zone.as_deref() } else { None };
    let dtype = datetime_type(call.options.or("timeUnit", TimeUnit::Microseconds)?, zone)?;
    let (days, times) =
        (Numbers::<i32>::of(&local_dates(call, column)?)?, Numbers::<i64>::of(&cast(time, &DType::Time, true)?)?);
    let timeline = Timeline::of(&dtype)?;
    try_numbers(&dtype, call.rows, |row| match days.get(row).zip(times.get(row)) {
        Some((days, time)) => localize(timeline, timeline.join(days.into(), time)?, Some("raise"), false),
        None => Ok(None),
    })
}

fn duration(call: &Call<'_>) -> Result<Column> {
    const LENGTHS: [i64; 8] = [
        7 * NANOS_PER_DAY,
        NANOS_PER_DAY,
        3600 * NANOS_PER_SECOND,
        60 * NANOS_PER_SECOND,
        NANOS_PER_SECOND,
        1_000_000,
        1000,
        1,
    ];
    let unit = call.options.or("timeUnit", TimeUnit::Microseconds)?;
    let (mut whole, mut fractional) = (Vec::new(), Vec::new());
    for (count, length) in call.inputs().iter().zip(LENGTHS) {
        if count.dtype.is_float() {
            fractional.push((floats(count)?, length as f64));
        } else {
            whole.push((integers(count)?, i128::from(length)));
        }
    }
    try_numbers(&DType::Duration { unit }, call.rows, |row| {
        let whole: Option<i128> =
            whole.iter().map(|(counts, length)| Some(i128::from(counts.get(row)?) * length)).sum();
        let fraction: Option<f64> = fractional.iter().map(|(counts, length)| Some(counts.get(row)? * length)).sum();
        let Some((whole, fraction)) = whole.zip(fraction.filter(|fraction| !fraction.is_nan())) else {
            return Ok(None);
        };
        let ticks = whole.saturating_add(fraction.round() as i128) / i128::from(unit.nanoseconds());
        i64::try_from(ticks).map(Some).map_err(|_| out_of_range())
    })
}
