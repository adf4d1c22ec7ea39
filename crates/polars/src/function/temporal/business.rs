//! Business days: the days of the week in a mask, less a list of holidays.

use flintframe_expr::datetime::weekday;
use flintframe_plan::Result;

use super::fields::local_dates;
use super::shift::move_each;
use super::timeline::out_of_range;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::{cast, describe};
use crate::function::kernel::{Numbers, booleans, integers, numbers};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("dt.isBusinessDay", |call| {
        let (calendar, days) = (Calendar::of(call, 1)?, dates(call, 0)?);
        Ok(booleans(call.rows, |row| Some(calendar.is_open(days.get(row)?.into()))))
    }),
    Definition::elementwise("dt.addBusinessDays", add),
    Definition::elementwise("businessDayCount", |call| {
        let (calendar, starts, ends) = (Calendar::of(call, 2)?, dates(call, 0)?, dates(call, 1)?);
        numbers(&DType::Int32, call.rows, |row| {
            let (start, end) = (i64::from(starts.get(row)?), i64::from(ends.get(row)?));
            // The start counts and the end does not, in either direction.
            let shift = i64::from(end < start);
            Some((calendar.before(end + shift) - calendar.before(start + shift)) as i32)
        })
    }),
];

struct Calendar {
    /// From Monday.
    mask: [bool; 7],
    /// Ascending, and only those that would otherwise be business days.
    holidays: Vec<i64>,
}

impl Calendar {
    fn of(call: &Call<'_>, place: usize) -> Result<Self> {
        let mask = call.options.or("weekMask", [true, true, true, true, true, false, false])?;
        if !mask.contains(&true) {
            return Err(error::compute("`weekMask` must have at least one business day."));
        }
        let given = cast(&call.input(place)?.elements()?.column, &DType::Date, true)?;
        let days = Numbers::<i32>::of(&given)?;
        let mut holidays: Vec<i64> = (0..given.len()).filter_map(|row| days.get(row)).map(i64::from).collect();
        holidays.retain(|day| mask[weekday(*day) as usize]);
        holidays.sort_unstable();
        holidays.dedup();
        Ok(Self { mask, holidays })
    }

    fn is_open(&self, day: i64) -> bool {
        self.mask[weekday(day) as usize] && self.holidays.binary_search(&day).is_err()
    }

    /// The business days before this day, counted from a fixed Monday.
    fn before(&self, day: i64) -> i64 {
        let open = |days: usize| self.mask[..days].iter().filter(|is_open| **is_open).count() as i64;
        (day + 3).div_euclid(7) * open(7) + open(weekday(day) as usize)
            - self.holidays.partition_point(|holiday| *holiday < day) as i64
    }

    /// The business day that has this many before it.
    fn nth(&self, count: i64) -> Option<i64> {
        let (mut low, mut high) = (i64::from(i32::MIN), i64::from(i32::MAX));
        while low < high {
            let middle = (low + high).div_euclid(2);
            if self.before(middle + 1) > count { high = middle } else { low = middle + 1 }
        }
        (self.before(low) == count).then_some(low)
    }
}

fn dates(call: &Call<'_>, place: usize) -> Result<Numbers<i32>> {
    Numbers::of(&local_dates(call, call.input(place)?)?)
}

fn add(call: &Call<'_>) -> Result<Column> {
    let (calendar, counts, roll) =
        (Calendar::of(call, 2)?, integers(call.input(1)?)?, call.options.or("roll", "raise")?);
    if !["raise", "forward", "backward"].contains(&roll) {
        return Err(error::value(format!("`roll` is \"raise\", \"forward\" or \"backward\", not {roll:?}.")));
    }
    move_each(call, |row, timeline, instant| {
        let Some(count) = counts.get(row) else { return Ok(None) };
        let (day, nanoseconds) = timeline.split(instant);
        let is_open = calendar.is_open(day.into());
        if !is_open && roll == "raise" {
            let value = describe(&call.column(0)?, row);
            return Err(error::compute(format!("{value} is not on a business day. Choose a direction with `roll`.")));
        }
        let start = calendar.before(day.into()) - i64::from(!is_open && roll == "backward");
        let day = calendar.nth(start.saturating_add(count)).ok_or_else(out_of_range)?;
        Ok(Some(timeline.settle(timeline.join(day, nanoseconds)?, instant)))
    })
}
