//! The distance between two dates or timestamps.

use flintframe_expr::datetime::{Civil, MICROS_PER_DAY, MICROS_PER_SECOND, Zone};
use flintframe_expr::kernel::Text;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, IntervalUnit, Result};

use super::mode::{Mode, in_range, rename};
use super::unit::Unit;
use crate::string::Compiled;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("datediff date_diff", "endDate startDate", |call| {
        call.coerce_all(&[DataType::Date, DataType::Date])?;
        let function = Function::new("datediff", |args| {
            args.map::<(i32, i32), i32>(|(end, start)| Ok(Some(end.wrapping_sub(start))))
        });
        Ok(call.apply(function.infallible(), DataType::Int))
    }),
    define("months_between", "timestamp1 timestamp2 roundOff?", months_between),
    define("timestampdiff timestamp_diff", "unit start end", timestamp_diff),
];

pub(super) fn between_dates(call: &Call<'_>) -> Expr {
    let function = Function::new("subtract_dates", |args| {
        args.map::<(i32, i32), i64>(|(end, start)| {
            in_range((i64::from(end) - i64::from(start)).checked_mul(MICROS_PER_DAY), "subtracting dates")
        })
    });
    call.apply(function, DataType::DayTimeInterval { start: IntervalUnit::Day, end: IntervalUnit::Day })
}

/// The difference of what the clocks show, so a day is 24 hours even when they change during it.
pub(super) fn between_timestamps(call: &Call<'_>) -> Result<Expr> {
    let mode = Mode::for_timestamp(call, 0)?;
    let function = mode.function("subtract_timestamps", move |args| {
        args.map::<(i64, i64), i64>(|(end, start)| {
            in_range(mode.zone.to_local(end).checked_sub(mode.zone.to_local(start)), "subtracting timestamps")
        })
    });
    Ok(call.apply(function, DataType::DAY_TO_SECOND))
}

fn months_between(call: &mut Call<'_>) -> Result<Expr> {
    const SECONDS_PER_DAY: i64 = MICROS_PER_DAY / MICROS_PER_SECOND;
    call.default(2, Expr::boolean(true), "true");
    call.coerce_all(&[DataType::Timestamp, DataType::Timestamp, DataType::Boolean])?;
    let mode = Mode::of(call)?;
    let place = move |instant: i64| {
        let days = mode.zone.date(instant);
        let (date, elapsed) = (Civil::of(days), mode.zone.start_of_day(days).map_or(0, |start| instant - start));
        (date, i64::from(date.day) * SECONDS_PER_DAY + elapsed / MICROS_PER_SECOND)
    };
    let function = mode.function(call.name, move |args| {
        args.map::<(i64, i64, bool), f64>(|(end, start, rounded)| {
            let ((end, end_seconds), (start, start_seconds)) = (place(end), place(start));
            let whole = (end.months() - start.months()) as f64;
            if end.day == start.day || (end.day == end.month_length() && start.day == start.month_length()) {
                return Ok(Some(whole));
            }
            let months = whole + (end_seconds - start_seconds) as f64 / (31 * SECONDS_PER_DAY) as f64;
            Ok(Some(if rounded { (months * 1e8 + 0.5).floor() / 1e8 } else { months }))
        })
    });
    Ok(call.apply(function.infallible(), DataType::Double))
}

fn timestamp_diff(call: &mut Call<'_>) -> Result<Expr> {
    rename(call, "timestampdiff");
    call.coerce_all(&[DataType::String, DataType::Timestamp, DataType::Timestamp])?;
    let mode = Mode::of(call)?;
    let units = Compiled::new(call.expr(0), |name| Unit::of_timestamp(name, &[]));
    let function = mode.function("timestampdiff", move |args| {
        let mut units = units.cache();
        args.map::<(Text, i64, i64), i64>(|(unit, start, end)| match *units.get(unit)? {
            Unit::Months(months) => Ok(Some(whole_months(mode.zone, start, end) / i64::from(months))),
            unit => {
                let elapsed = i128::from(mode.zone.to_local(end)) - i128::from(mode.zone.to_local(start));
                in_range(unit.micros().and_then(|size| (elapsed / i128::from(size)).try_into().ok()), "`timestampdiff`")
            }
        })
    });
    Ok(call.apply(function, DataType::Long))
}

/// As Java counts them: an unfinished last day is dropped first, and then an unfinished month.
fn whole_months(zone: Zone, start: i64, end: i64) -> i64 {
    let ((start, start_time), (end, end_time)) = (zone.split(start), zone.split(end));
    let end = end - i32::from(end > start && end_time < start_time) + i32::from(end < start && end_time > start_time);
    let place = |days| Civil::of(days).months() * 32 + i64::from(Civil::of(days).day);
    (place(end) - place(start)) / 32
}
