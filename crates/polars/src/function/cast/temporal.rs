//! Casts among dates, datetimes, times and durations. They go by UTC, except that a time is the one on the clock.

use flintframe_expr::datetime::NANOS_PER_DAY;
use flintframe_plan::Result;

use super::impossible;
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::function::kernel::{Numbers, map, numbers};
use crate::function::temporal::Timeline;

pub(super) fn from_stored(column: &Column, to: &DType) -> Result<Column> {
    if *to == DType::Time {
        let values = Numbers::<i64>::of(column)?;
        return numbers(to, column.len(), |row| values.get(row).filter(|nanos| (0..NANOS_PER_DAY).contains(nanos)));
    }
    Timeline::of(to)?;
    Column::reinterpret(to.clone(), &*column.array)
}

pub(super) fn convert(column: &Column, to: &DType) -> Result<Column> {
    use DType as T;
    Timeline::of(to)?;
    match (&column.dtype, to) {
        (T::Date, T::Datetime { unit, .. }) => {
            let days = Numbers::<i32>::of(column)?;
            numbers(to, column.len(), |row| i64::from(days.get(row)?).checked_mul(unit.per_day()))
        }
        (T::Datetime { unit, .. }, T::Date) => map(column, to, |ticks: i64| ticks.div_euclid(unit.per_day()) as i32),
        (T::Datetime { .. }, T::Time) => {
            let timeline = Timeline::of(&column.dtype)?;
            map(column, to, |ticks: i64| timeline.split(ticks).1)
        }
        (T::Datetime { unit, .. }, T::Datetime { unit: wanted, .. }) => {
            change_unit(column, to, *unit, *wanted, i64::div_euclid)
        }
        (T::Duration { unit }, T::Duration { unit: wanted }) => {
            change_unit(column, to, *unit, *wanted, i64::wrapping_div)
        }
        (T::Time, T::Duration { unit }) => change_unit(column, to, TimeUnit::Nanoseconds, *unit, i64::wrapping_div),
        _ => Err(impossible(&column.dtype, to)),
    }
}

fn change_unit(
    column: &Column,
    to: &DType,
    own: TimeUnit,
    wanted: TimeUnit,
    divide: impl Fn(i64, i64) -> i64,
) -> Result<Column> {
    if own == wanted {
        return Column::reinterpret(to.clone(), &*column.array);
    }
    if own > wanted {
        let divisor = own.per_second() / wanted.per_second();
        return map(column, to, |ticks: i64| divide(ticks, divisor));
    }
    let (ticks, factor) = (Numbers::<i64>::of(column)?, wanted.per_second() / own.per_second());
    numbers(to, column.len(), |row| ticks.get(row)?.checked_mul(factor))
}
