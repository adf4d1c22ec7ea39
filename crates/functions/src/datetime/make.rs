//! Dates, timestamps and intervals from their fields.

use arrow::datatypes::IntervalMonthDayNano as Calendar;
use flintframe_expr::Expr;
use flintframe_expr::datetime::{
    Civil, Clock, MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, Zone,
};
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Error, Result};

use super::interval::{calendar_overflow, overflow};
use super::mode::{Mode, in_range, out_of_bounds, rename, require};
use super::time;
use crate::string::Compiled;
use crate::{Argument, Call, Definition, define};

const FIELDS: &str = "year month? day? hour? min? sec? timezone?";

pub(super) static FUNCTIONS: &[Definition] = &[
    define("make_date", "year month day", make_date),
    define("make_timestamp try_make_timestamp", FIELDS, |call| {
        let kind = if call.count() < 6 { DataType::Timestamp } else { call.settings().timestamp_type() };
        make_timestamp(call, kind, &[1, 2, 3, 6, 7])
    }),
    define("make_timestamp_ltz try_make_timestamp_ltz", FIELDS, |call| {
        make_timestamp(call, DataType::Timestamp, &[2, 3, 6, 7])
    }),
    define("make_timestamp_ntz try_make_timestamp_ntz", FIELDS, |call| {
        make_timestamp(call, DataType::TimestampNtz, &[2, 6])
    }),
    define("make_interval try_make_interval", "years? months? weeks? days? hours? mins? secs?", make_interval),
    define("make_dt_interval", "days? hours? mins? secs?", |call| {
        amounts(call, 3, true)?;
        Ok(call.kernel(DataType::DAY_TO_SECOND, |args| {
            args.map::<(i32, i32, i32, i128), i64>(|(days, hours, minutes, micros)| {
                let total = i128::from(days) * i128::from(MICROS_PER_DAY) + elapsed(hours, minutes, micros);
                total.try_into().map(Some).map_err(|_| overflow())
            })
        }))
    }),
    define("make_ym_interval", "years? months?", |call| {
        amounts(call, 2, false)?;
        Ok(call.kernel(DataType::YEAR_TO_MONTH, |args| {
            args.map::<(i32, i32), i32>(|(years, months)| sum(years, 12, months).map(Some).ok_or_else(overflow))
        }))
    }),
];

fn date_of(year: i32, month: i32, day: i32) -> Option<Civil> {
    Civil::new(year.into(), month.into(), day.into())
}

fn no_date(year: i32, month: i32, day: i32) -> Error {
    out_of_bounds(format!("There is no date with year {year}, month {month} and day {day}."))
}

fn make_date(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::Int, DataType::Int, DataType::Int])?;
    let mode = Mode::of(call)?;
    Ok(mode.checked(call, DataType::Date, move |args| {
        args.map::<(i32, i32, i32), i32>(|(year, month, day)| {
            mode.check(date_of(year, month, day).and_then(Civil::date), || no_date(year, month, day))
        })
    }))
}

/// Microseconds since midnight, if every field is in its range.
pub(super) fn time_of(hour: i32, minute: i32, micros: i128) -> Option<i64> {
    let micros = u32::try_from(micros).ok()?;
    let clock = Clock {
        hour: hour.try_into().ok()?,
        minute: minute.try_into().ok()?,
        second: micros / 1_000_000,
        nano: micros % 1_000_000 * 1000,
    };
    Some(clock.nanos()? / 1000)
}

pub(super) fn no_time(hour: i32, minute: i32, micros: i128) -> Error {
    out_of_bounds(format!("There is no time with hour {hour}, minute {minute} and second {}.", micros as f64 / 1e6))
}

fn make_timestamp(call: &mut Call<'_>, data_type: DataType, counts: &[usize]) -> Result<Expr> {
    if !counts.contains(&call.count()) {
        return Err(call.wrong_count(format!("one of {counts:?} arguments")));
    }
    let from_fields = call.count() >= 6;
    match (call.name, from_fields) {
        ("make_timestamp_ltz" | "try_make_timestamp_ltz", false) => rename(call, "make_timestamp"),
        ("try_make_timestamp_ntz", false) => {
            call.label = Some(format!("{}({})", call.name, &call.default_label()["try_".len()..]))
        }
        ("try_make_timestamp", true) => {
            let labels: Vec<_> = call.args[..6].iter().map(|arg| arg.label.as_str()).collect();
            call.label = Some(format!("{}({})", call.name, labels.join(", ")));
        }
        _ => call.label = Some(call.default_label()),
    }
    let zone_index = if from_fields { 6 } else { 2 };
    if !from_fields {
        call.default(1, Expr::of(0i64, time::MICROS), "");
    }
    let is_local = data_type == DataType::TimestampNtz;
    if call.count() == zone_index {
        call.args.push(Argument::new(Expr::string(call.settings().time_zone.as_str()), ""));
    }
    call.coerce(zone_index, &DataType::String)?;
    let zones = Compiled::new(call.expr(zone_index), move |id| {
        Zone::parse(id).map(|zone| if is_local { Zone::UTC } else { zone })
    });
    let mode = Mode::of(call)?;
    if !from_fields {
        require(call, 0, &DataType::Date, |date| *date == DataType::Date)?;
        if !matches!(call.data_type(1), DataType::Time { .. }) {
            require(call, 1, &time::MICROS, |_| false)?;
        }
        return Ok(call.kernel(data_type, move |args| {
            let mut zones = zones.cache();
            args.map::<(i32, i64, Text), i64>(|(date, nanos, zone)| {
                in_range(zones.get(zone)?.join(date.into(), nanos / 1000), "`make_timestamp`")
            })
        }));
    }
    (0..5).try_for_each(|index| call.coerce(index, &DataType::Int))?;
    call.coerce(5, &DataType::decimal(16, 6))?;
    Ok(mode.checked(call, data_type, move |args| {
        let mut zones = zones.cache();
        args.map::<(i32, i32, i32, i32, i32, i128, Text), i64>(|(year, month, day, hour, minute, micros, zone)| {
            let zone = *zones.get(zone)?;
            // A leap second is the start of the next minute.
            let leap = if micros == MICROS_PER_MINUTE.into() { MICROS_PER_MINUTE } else { 0 };
            let parts = date_of(year, month, day).zip(time_of(hour, minute, micros - i128::from(leap)));
            let parts = mode.check(parts, || match date_of(year, month, day) {
                _ if leap == 0 && micros / i128::from(MICROS_PER_SECOND) == 60 => Error::datetime(
                    "INVALID_FRACTION_OF_SECOND",
                    "Second 60 cannot have a fraction. Use a second from 0 to 60.",
                ),
                None => no_date(year, month, day),
                Some(_) => no_time(hour, minute, micros),
            })?;
            parts.map_or(Ok(None), |(date, time)| in_range(zone.join(date.days(), time + leap), "`make_timestamp`"))
        })
    }))
}

/// Settles so many whole amounts and perhaps the seconds, each of which is zero when left out.
fn amounts(call: &mut Call<'_>, wholes: usize, with_seconds: bool) -> Result<()> {
    const SECONDS: DataType = DataType::decimal(18, 6);
    for index in 0..wholes {
        call.default(index, Expr::int(0), "0");
        call.coerce(index, &DataType::Int)?;
    }
    if with_seconds {
        call.default(wholes, Expr::of(0i128, SECONDS), "0.000000");
    }
    call.coerce(wholes, &SECONDS)
}

fn sum(large: i32, size: i32, small: i32) -> Option<i32> {
    large.checked_mul(size)?.checked_add(small)
}

fn elapsed(hours: i32, minutes: i32, micros: i128) -> i128 {
    i128::from(hours) * i128::from(MICROS_PER_HOUR) + i128::from(minutes) * i128::from(MICROS_PER_MINUTE) + micros
}

fn make_interval(call: &mut Call<'_>) -> Result<Expr> {
    amounts(call, 6, true)?;
    let mode = Mode::of(call)?;
    Ok(mode.checked(call, DataType::CalendarInterval, move |args| {
        args.map::<(i32, i32, i32, i32, i32, i32, i128), Calendar>(
            |(years, months, weeks, days, hours, minutes, micros)| {
                let make = || {
                    Some(Calendar::new(
                        sum(years, 12, months)?,
                        sum(weeks, 7, days)?,
                        elapsed(hours, minutes, micros).try_into().ok()?,
                    ))
                };
                mode.check(make(), calendar_overflow)
            },
        )
    }))
}
