//! Times of day.

use flintframe_expr::datetime::{MICROS_PER_DAY, MICROS_PER_SECOND, NANOS_PER_DAY, Pattern, parse_time, truncate_time};
use flintframe_expr::kernel::Text;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, IntervalUnit, Result};

use super::epoch::decimal_micros;
use super::make::{no_time, time_of};
use super::mode::{Mode, convert, out_of_bounds, require};
use super::text::patterns;
use super::unit::Unit;
use crate::collection::types::expect_type;
use crate::string::Compiled;
use crate::{Call, Definition, define};

/// The type of a time whose precision is not stated.
pub(super) const MICROS: DataType = DataType::Time { precision: 6 };

pub(super) static FUNCTIONS: &[Definition] = &[
    define("make_time", "hour minute second", |call| {
        check_enabled(call)?;
        call.coerce_all(&[DataType::Int, DataType::Int, DataType::decimal(16, 6)])?;
        Ok(call.nullable_kernel(MICROS, |args| {
            args.map::<(i32, i32, i128), i64>(|(hour, minute, micros)| {
                time_of(hour, minute, micros)
                    .map(|micros| Some(micros * 1000))
                    .ok_or_else(|| no_time(hour, minute, micros))
            })
        }))
    }),
    define("to_time try_to_time", "str format?", to_time),
    define("time_trunc", "unit time", time_trunc),
    define("time_diff", "unit start end", time_diff),
    define("time_from_seconds", "seconds", from_seconds),
    define("time_from_millis", "millis", |call| from_count(call, 1000)),
    define("time_from_micros", "micros", |call| from_count(call, 1)),
    define("time_to_seconds", "time", |call| {
        coerce_time(call, 0)?;
        Ok(call.nullable_kernel(DataType::decimal(14, 6), |args| {
            args.map::<(i64,), i128>(|(nanos,)| Ok(Some((nanos / 1000).into())))
        }))
    }),
    define("time_to_millis", "time", |call| count(call, 1_000_000)),
    define("time_to_micros", "time", |call| count(call, 1000)),
];

fn check_enabled(call: &Call<'_>) -> Result<()> {
    if call.settings().flag("spark.sql.timeType.enabled") {
        return Ok(());
    }
    let message = format!("`{}` needs the TIME type, which is off. Set spark.sql.timeType.enabled to true.", call.name);
    Err(Error::analysis("UNSUPPORTED_TIME_TYPE", message))
}

fn coerce_time(call: &mut Call<'_>, index: usize) -> Result<()> {
    check_enabled(call)?;
    if matches!(call.data_type(index), DataType::Time { .. }) { Ok(()) } else { call.coerce(index, &MICROS) }
}

/// A time moved by a day-time interval, which must stay within its day.
pub(super) fn add(call: &Call<'_>, sign: i32, precision: u8) -> Expr {
    let function = Function::new(if sign > 0 { "plus_interval" } else { "minus_interval" }, move |args| {
        args.map::<(i64, i64), i64>(|(nanos, micros)| {
            match nanos.saturating_add(micros.saturating_mul(i64::from(sign) * 1000)) {
                moved @ 0..NANOS_PER_DAY => Ok(Some(truncate_time(moved, precision))),
                _ => Err(Error::arithmetic(
                    "DATETIME_OVERFLOW",
                    "Adding an interval took a time past midnight. Use a timestamp to cross days.",
                )),
            }
        })
    });
    function.call(call.exprs(), DataType::Time { precision }, true)
}

pub(super) fn subtract(call: &Call<'_>) -> Expr {
    let function = Function::new("subtract_times", |args| {
        args.map::<(i64, i64), i64>(|(end, start)| Ok(Some((end - start) / 1000)))
    });
    function.infallible().call(
        call.exprs(),
        DataType::DayTimeInterval { start: IntervalUnit::Hour, end: IntervalUnit::Second },
        true,
    )
}

fn to_time(call: &mut Call<'_>) -> Result<Expr> {
    check_enabled(call)?;
    (0..2).try_for_each(|index| expect_type(call, index, &DataType::String))?;
    let mut mode = Mode::of(call)?;
    mode.strict = call.name == "to_time";
    if !mode.strict {
        call.label = Some(format!("{}({})", call.name, &call.default_label()["try_".len()..]));
    }
    let checked = move |nanos: Option<i64>, text: &str, pattern: &str| {
        mode.check(nanos.map(|nanos| truncate_time(nanos, 6)), || {
            Error::datetime(
                "CANNOT_PARSE_TIME",
                format!("'{text}' is not a time in the pattern '{pattern}'. `try_to_time` gives null instead."),
            )
        })
    };
    if call.count() == 1 {
        return Ok(call.nullable_kernel(MICROS, move |args| {
            args.map::<(Text,), i64>(|(text,)| checked(parse_time(text), text, "HH:mm:ss.SSSSSS"))
        }));
    }
    let patterns = patterns(call, Pattern::for_parsing)?;
    Ok(call.nullable_kernel(MICROS, move |args| {
        let mut patterns = patterns.cache();
        args.map::<(Text, Text), i64>(|(text, pattern)| {
            checked(patterns.get(pattern)?.parse_time(text)?, text, pattern)
        })
    }))
}

fn units(call: &mut Call<'_>) -> Result<Compiled<i64>> {
    call.coerce(0, &DataType::String)?;
    (1..call.count()).try_for_each(|index| coerce_time(call, index))?;
    Ok(Compiled::new(call.expr(0), Unit::nanos_of_time))
}

fn time_trunc(call: &mut Call<'_>) -> Result<Expr> {
    let units = units(call)?;
    Ok(call.nullable_kernel(call.data_type(1).clone(), move |args| {
        let mut units = units.cache();
        args.map::<(Text, i64), i64>(|(unit, nanos)| Ok(Some(nanos - nanos % units.get(unit)?)))
    }))
}

fn time_diff(call: &mut Call<'_>) -> Result<Expr> {
    let units = units(call)?;
    Ok(call.nullable_kernel(DataType::Long, move |args| {
        let mut units = units.cache();
        args.map::<(Text, i64, i64), i64>(|(unit, start, end)| Ok(Some((end - start) / units.get(unit)?)))
    }))
}

fn count(call: &mut Call<'_>, unit: i64) -> Result<Expr> {
    coerce_time(call, 0)?;
    Ok(call.nullable_kernel(DataType::Long, move |args| args.map::<(i64,), i64>(|(nanos,)| Ok(Some(nanos / unit)))))
}

fn within_day(micros: Option<i64>) -> Result<Option<i64>> {
    match micros {
        Some(micros @ 0..MICROS_PER_DAY) => Ok(Some(micros * 1000)),
        _ => Err(out_of_bounds("A time must be at least zero and less than 24 hours after midnight.".into())),
    }
}

fn from_count(call: &mut Call<'_>, unit: i64) -> Result<Expr> {
    check_enabled(call)?;
    require(call, 0, &DataType::Long, DataType::is_integral)?;
    Ok(call
        .nullable_kernel(MICROS, move |args| args.map::<(i64,), i64>(|(count,)| within_day(count.checked_mul(unit)))))
}

fn from_seconds(call: &mut Call<'_>) -> Result<Expr> {
    check_enabled(call)?;
    match *call.data_type(0) {
        DataType::Float | DataType::Double => {
            convert(call, 0, &DataType::Double)?;
            Ok(call.nullable_kernel(MICROS, |args| {
                args.map::<(f64,), i64>(|(seconds,)| {
                    within_day(seconds.is_finite().then_some((seconds * 1e9) as i64 / 1000))
                })
            }))
        }
        DataType::Decimal { scale, .. } => Ok(call.nullable_kernel(MICROS, move |args| {
            args.map::<(i128,), i64>(|(seconds,)| within_day(decimal_micros(seconds, scale).0))
        })),
        _ => from_count(call, MICROS_PER_SECOND),
    }
}
