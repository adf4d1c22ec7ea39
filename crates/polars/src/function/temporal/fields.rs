//! The parts of dates, times and durations.

use flintframe_expr::datetime::{Civil, NANOS_PER_DAY, NANOS_PER_SECOND, weekday};
use flintframe_plan::Result;

use super::timeline::Timeline;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::function::cast::cast;
use crate::function::kernel::{Numbers, column_of, map, numbers, values};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("dt.millennium", |call| {
        of_date(call, DType::Int32, |days| (Civil::of(days).year - 1).div_euclid(1000) + 1)
    }),
    Definition::elementwise("dt.century", |call| {
        of_date(call, DType::Int32, |days| (Civil::of(days).year - 1).div_euclid(100) + 1)
    }),
    Definition::elementwise("dt.year", |call| of_date(call, DType::Int32, |days| Civil::of(days).year)),
    Definition::elementwise("dt.isoYear", |call| of_date(call, DType::Int32, |days| thursday(days).year)),
    Definition::elementwise("dt.isLeapYear", |call| {
        of_date(call, DType::Boolean, |days| Civil::of(days).is_leap().into())
    }),
    Definition::elementwise("dt.quarter", |call| of_date(call, DType::Int8, |days| Civil::of(days).quarter() as i32)),
    Definition::elementwise("dt.month", |call| of_date(call, DType::Int8, |days| Civil::of(days).month as i32)),
    Definition::elementwise("dt.daysInMonth", |call| {
        of_date(call, DType::Int8, |days| Civil::of(days).month_length() as i32)
    }),
    Definition::elementwise("dt.week", |call| {
        of_date(call, DType::Int8, |days| thursday(days).day_of_year().div_ceil(7) as i32)
    }),
    Definition::elementwise("dt.weekday", |call| of_date(call, DType::Int8, |days| weekday(days.into()) as i32 + 1)),
    Definition::elementwise("dt.day", |call| of_date(call, DType::Int8, |days| Civil::of(days).day as i32)),
    Definition::elementwise("dt.ordinalDay", |call| {
        of_date(call, DType::Int16, |days| Civil::of(days).day_of_year() as i32)
    }),
    Definition::elementwise("dt.date", |call| local_dates(call, &call.column(0)?)),
    Definition::elementwise("dt.time", times),
    Definition::elementwise("dt.hour", |call| of_time(call, DType::Int8, 3600 * NANOS_PER_SECOND, 24)),
    Definition::elementwise("dt.minute", |call| of_time(call, DType::Int8, 60 * NANOS_PER_SECOND, 60)),
    Definition::elementwise("dt.second", second),
    Definition::elementwise("dt.millisecond", |call| of_time(call, DType::Int32, 1_000_000, 1000)),
    Definition::elementwise("dt.microsecond", |call| of_time(call, DType::Int32, 1000, 1_000_000)),
    Definition::elementwise("dt.nanosecond", |call| of_time(call, DType::Int32, 1, NANOS_PER_SECOND)),
    Definition::elementwise("dt.epoch", epoch),
    Definition::elementwise("dt.totalDays", |call| total(call, NANOS_PER_DAY)),
    Definition::elementwise("dt.totalHours", |call| total(call, 3600 * NANOS_PER_SECOND)),
    Definition::elementwise("dt.totalMinutes", |call| total(call, 60 * NANOS_PER_SECOND)),
    Definition::elementwise("dt.totalSeconds", |call| total(call, NANOS_PER_SECOND)),
    Definition::elementwise("dt.totalMilliseconds", |call| total(call, 1_000_000)),
    Definition::elementwise("dt.totalMicroseconds", |call| total(call, 1000)),
    Definition::elementwise("dt.totalNanoseconds", |call| total(call, 1)),
    Definition::elementwise("dt.toString", |call| {
        super::format(&call.subject(DType::is_temporal)?, call.options.or("format", "iso")?)
    }),
];

/// The Thursday of a day's week, which decides the week's ISO year and number.
fn thursday(days: i32) -> Civil {
    Civil::of(days.saturating_add(3 - weekday(days.into()) as i32))
}

/// The dates on the clocks of the column's zone.
pub(super) fn local_dates(call: &Call<'_>, column: &Column) -> Result<Column> {
    let timeline = Timeline::of(&column.dtype)?;
    match &column.dtype {
        DType::Date => Ok(column.clone()),
        DType::Datetime { .. } => map(column, &DType::Date, |instant: i64| timeline.split(instant).0),
        other => Err(call.refuse(other)),
    }
}

fn of_date(call: &Call<'_>, dtype: DType, part: fn(i32) -> i32) -> Result<Column> {
    cast(&map(&local_dates(call, &call.column(0)?)?, &DType::Int32, part)?, &dtype, false)
}

fn times(call: &Call<'_>) -> Result<Column> {
    cast(&call.subject(|dtype| matches!(dtype, DType::Datetime { .. } | DType::Time))?, &DType::Time, true)
}

#[inline]
fn of_time(call: &Call<'_>, dtype: DType, length: i64, cycle: i64) -> Result<Column> {
    cast(&map(&times(call)?, &DType::Int32, |nanoseconds: i64| (nanoseconds / length % cycle) as i32)?, &dtype, false)
}

fn second(call: &Call<'_>) -> Result<Column> {
    if !call.options.flag("fractional")? {
        return of_time(call, DType::Int8, NANOS_PER_SECOND, 60);
    }
    map(&times(call)?, &DType::Float64, |nanos: i64| {
        (nanos / NANOS_PER_SECOND % 60) as f64 + (nanos % NANOS_PER_SECOND) as f64 / 1e9
    })
}

fn epoch(call: &Call<'_>) -> Result<Column> {
    let column = call.subject(|dtype| matches!(dtype, DType::Date | DType::Datetime { .. }))?;
    let since = |unit| cast(&cast(&column, &DType::Datetime { unit, zone: None }, true)?, &DType::Int64, true);
    match call.options.or("timeUnit", "us")? {
        "d" => cast(&cast(&column, &DType::Date, true)?, &DType::Int32, true),
        "s" => map(&since(TimeUnit::Milliseconds)?, &DType::Int64, |ticks: i64| ticks.div_euclid(1000)),
        _ => since(call.options.or("timeUnit", TimeUnit::Microseconds)?),
    }
}

/// How many times a length fits into each duration.
fn total(call: &Call<'_>, length: i64) -> Result<Column> {
    let column = call.subject(|dtype| matches!(dtype, DType::Duration { .. }))?;
    let tick = Timeline::of(&column.dtype)?.unit.nanoseconds();
    let (factor, divisor) = ((tick / length).max(1), (length / tick).max(1));
    if call.options.flag("fractional")? {
        let shares =
            values::<i64>(&column)?.iter().map(|ticks| *ticks as f64 * factor as f64 / divisor as f64).collect();
        return column_of(&DType::Float64, shares, column.validity());
    }
    let ticks = Numbers::<i64>::of(&column)?;
    numbers(&DType::Int64, call.rows, |row| (ticks.get(row)? / divisor).checked_mul(factor))
}
