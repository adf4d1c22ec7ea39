//! Moving a date or a timestamp.

use arrow::datatypes::IntervalMonthDayNano as Calendar;
use flintframe_expr::datetime::{Civil, MICROS_PER_DAY, WEEKDAY_NAMES, Zone, join_day, weekday};
use flintframe_expr::kernel::Text;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::mode::{Mode, coerce_timestamp, in_range, rename, require};
use super::unit::Unit;
use crate::string::Compiled;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("date_add dateadd", "start_date num_days", |call| {
        rename(call, "date_add");
        date_by_days(call, 1)
    }),
    define("date_sub", "start_date num_days", |call| date_by_days(call, -1)),
    define("add_months", "start_date num_months", |call| {
        call.coerce_all(&[DataType::Date, DataType::Int])?;
        Ok(call.kernel(DataType::Date, |args| {
            args.map::<(i32, i32), i32>(|(date, months)| plus_months(date, months.into()))
        }))
    }),
    define("last_day", "date", |call| {
        call.coerce(0, &DataType::Date)?;
        Ok(call.kernel(DataType::Date, |args| {
            args.map::<(i32,), i32>(|(days,)| {
                let date = Civil::of(days);
                in_range(Civil { day: date.month_length(), ..date }.date(), "`last_day`")
            })
        }))
    }),
    define("next_day", "start_date day_of_week", next_day),
    define("timestampadd timestamp_add", "unit quantity timestamp", timestamp_add),
];

/// Adds months and then days on the zone's calendar, and then elapsed microseconds. `None` on overflow.
pub(crate) fn shift(zone: Zone, mut instant: i64, months: i64, days: i64, micros: i64) -> Option<i64> {
    if months != 0 {
        let (date, time) = zone.split(instant);
        instant = zone
            .to_instant_from(join_day(Civil::of(date).plus_months(months.try_into().ok()?).days(), time)?, instant)?;
    }
    if days != 0 {
        instant = zone.to_instant_from(join_day(days, zone.to_local(instant))?, instant)?;
    }
    instant.checked_add(micros)
}

fn plus_months(days: i32, months: i64) -> Result<Option<i32>> {
    let moved = months.try_into().ok().and_then(|months| Civil::of(days).plus_months(months).date());
    moved.map(Some).ok_or_else(|| {
        Error::arithmetic("ARITHMETIC_OVERFLOW", format!("Adding {months} months goes beyond the range of dates."))
    })
}

pub(super) fn date_by_days(call: &mut Call<'_>, sign: i32) -> Result<Expr> {
    call.coerce(0, &DataType::Date)?;
    let takes_text = call.ansi() || call.expr(1).is_constant();
    if !call.ansi() && takes_text && *call.data_type(1) == DataType::String {
        let text = call.expr(1).constant_text()?;
        if let Some(text) = text.filter(|text| text.trim().parse::<i32>().is_err()) {
            let message = format!("The days of `{}` must be an integer, but are '{text}'.", call.name);
            return Err(Error::analysis("SECOND_FUNCTION_ARGUMENT_NOT_INTEGER", message));
        }
    }
    require(call, 1, &DataType::Int, |days| {
        (days.is_integral() && *days != DataType::Long) || (takes_text && *days == DataType::String)
    })?;
    let function = Function::new(if sign > 0 { "date_add" } else { "date_sub" }, move |args| {
        args.map::<(i32, i32), i32>(|(date, days)| Ok(Some(date.wrapping_add(days.wrapping_mul(sign)))))
    });
    Ok(call.apply(function.infallible(), DataType::Date))
}

fn operation(sign: i32) -> &'static str {
    if sign > 0 { "plus_interval" } else { "minus_interval" }
}

/// By whole days, by months, or by a calendar interval.
pub(super) fn date_by_interval(call: &Call<'_>, sign: i32) -> Result<Expr> {
    let (name, factor, mode) = (operation(sign), i64::from(sign), Mode::of(call)?);
    let function = match call.data_type(1) {
        DataType::DayTimeInterval { .. } => Function::new(name, move |args| {
            args.map::<(i32, i64), i32>(|(date, micros)| {
                Ok(Some(date.wrapping_add(sign * (micros / MICROS_PER_DAY) as i32)))
            })
        })
        .infallible(),
        DataType::YearMonthInterval { .. } => Function::new(name, move |args| {
            args.map::<(i32, i32), i32>(|(date, months)| plus_months(date, factor * i64::from(months)))
        }),
        _ => mode.function(name, move |args| {
            args.map::<(i32, Calendar), i32>(|(date, interval)| {
                if mode.strict && interval.nanoseconds != 0 {
                    let message =
                        "An interval with a time of day cannot be added to a date. Cast the date to TIMESTAMP first.";
                    return Err(Error::illegal_argument("INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION", message));
                }
                let moved =
                    mode.zone.start_of_day(date).and_then(|start| by_calendar(mode.zone, start, interval, factor));
                in_range(moved.map(|instant| mode.zone.date(instant)), "adding an interval to a date")
            })
        }),
    };
    Ok(call.apply(function, DataType::Date))
}

fn by_calendar(zone: Zone, instant: i64, interval: Calendar, sign: i64) -> Option<i64> {
    shift(
        zone,
        instant,
        sign * i64::from(interval.months),
        sign * i64::from(interval.days),
        interval.nanoseconds.checked_mul(sign)?,
    )
}

pub(super) fn timestamp_by_interval(call: &Call<'_>, sign: i32) -> Result<Expr> {
    const WHAT: &str = "adding an interval to a timestamp";
    let (name, sign, mode) = (operation(sign), i64::from(sign), Mode::for_timestamp(call, 0)?);
    let zone = mode.zone;
    let function = match call.data_type(1) {
        DataType::DayTimeInterval { .. } => mode.function(name, move |args| {
            args.map::<(i64, i64), i64>(|(instant, micros)| {
                in_range(
                    shift(zone, instant, 0, sign * (micros / MICROS_PER_DAY), sign * (micros % MICROS_PER_DAY)),
                    WHAT,
                )
            })
        }),
        DataType::YearMonthInterval { .. } => mode.function(name, move |args| {
            args.map::<(i64, i32), i64>(|(instant, months)| {
                in_range(shift(zone, instant, sign * i64::from(months), 0, 0), WHAT)
            })
        }),
        _ => mode.function(name, move |args| {
            args.map::<(i64, Calendar), i64>(|(instant, interval)| {
                in_range(by_calendar(zone, instant, interval, sign), WHAT)
            })
        }),
    };
    Ok(call.apply(function, call.data_type(0).clone()))
}

fn timestamp_add(call: &mut Call<'_>) -> Result<Expr> {
    rename(call, "timestampadd");
    call.coerce_all(&[DataType::String, DataType::Long])?;
    coerce_timestamp(call, 2)?;
    let mode = Mode::for_timestamp(call, 2)?;
    let units = Compiled::new(call.expr(0), |name| Unit::of_timestamp(name, &[("DAYOFYEAR", Unit::Days(1))]));
    let function = mode.function("timestampadd", move |args| {
        let mut units = units.cache();
        args.map::<(Text, i64, i64), i64>(|(unit, count, instant)| {
            let moved = match *units.get(unit)? {
                Unit::Micros(micros) => count.checked_mul(micros).and_then(|micros| instant.checked_add(micros)),
                Unit::Days(days) => count.checked_mul(days).and_then(|days| shift(mode.zone, instant, 0, days, 0)),
                Unit::Months(months) => {
                    count.checked_mul(months.into()).and_then(|months| shift(mode.zone, instant, months, 0, 0))
                }
            };
            in_range(moved, "`timestampadd`")
        })
    });
    Ok(call.apply(function, call.data_type(2).clone()))
}

fn next_day(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::Date, DataType::String])?;
    let mode = Mode::of(call)?;
    let function = mode.function(call.name, move |args| {
        args.map::<(i32, Text), i32>(|(date, name)| {
            let is_named = |day: &&str| [&day[..2], &day[..3], day].iter().any(|form| form.eq_ignore_ascii_case(name));
            let wanted = mode.check(WEEKDAY_NAMES.iter().position(is_named), || {
                Error::illegal_argument(
                    "ILLEGAL_DAY_OF_WEEK",
                    format!("'{name}' is not a day of the week, such as 'Mo', 'Mon' or 'Monday'."),
                )
            })?;
            Ok(wanted.map(|wanted| date.wrapping_add((wanted as i32 + 6 - weekday(date.into()) as i32) % 7 + 1)))
        })
    });
    Ok(function.call(call.exprs(), DataType::Date, true))
}
