//! Dates and timestamps to and from counts since 1970.

use flintframe_expr::cast::decimal::POWERS_OF_TEN;
use flintframe_expr::datetime::MICROS_PER_SECOND;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::mode::{convert, in_range, is_timestamp, require};
use super::nanos::drop_nanos;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("unix_date", "date", |call| {
        require(call, 0, &DataType::Date, |source| *source == DataType::Date)?;
        Ok(same_days(call, DataType::Int))
    }),
    define("date_from_unix_date", "days", |call| {
        call.coerce(0, &DataType::Int)?;
        Ok(same_days(call, DataType::Date))
    }),
    define("unix_seconds", "timestamp", |call| count(call, MICROS_PER_SECOND)),
    define("unix_millis", "timestamp", |call| count(call, 1000)),
    define("unix_micros", "timestamp", |call| count(call, 1)),
    define("timestamp_seconds", "seconds", from_seconds),
    define("timestamp_millis", "milliseconds", |call| from_count(call, 1000)),
    define("timestamp_micros", "microseconds", |call| from_count(call, 1)),
];

fn same_days(call: &Call<'_>, data_type: DataType) -> Expr {
    call.apply(
        Function::new(call.name, |args| args.map::<(i32,), i32>(|(days,)| Ok(Some(days)))).infallible(),
        data_type,
    )
}

fn count(call: &mut Call<'_>, unit: i64) -> Result<Expr> {
    drop_nanos(call, 0)?;
    if !is_timestamp(call.data_type(0)) {
        require(call, 0, &DataType::Timestamp, is_timestamp)?;
    }
    let function =
        Function::new(call.name, move |args| args.map::<(i64,), i64>(|(micros,)| Ok(Some(micros.div_euclid(unit)))));
    Ok(call.apply(function.infallible(), DataType::Long))
}

fn from_count(call: &mut Call<'_>, unit: i64) -> Result<Expr> {
    require(call, 0, &DataType::Long, DataType::is_integral)?;
    let what = format!("`{}`", call.name);
    Ok(call.kernel(DataType::Timestamp, move |args| {
        args.map::<(i64,), i64>(|(count,)| in_range(count.checked_mul(unit), &what))
    }))
}

fn from_seconds(call: &mut Call<'_>) -> Result<Expr> {
    match *call.data_type(0) {
        DataType::Float | DataType::Double => {
            convert(call, 0, &DataType::Double)?;
            Ok(call.nullable_kernel(DataType::Timestamp, |args| {
                args.map::<(f64,), i64>(|(seconds,)| Ok(seconds.is_finite().then_some((seconds * 1e6) as i64)))
            }))
        }
        DataType::Decimal { scale, .. } => Ok(call.kernel(DataType::Timestamp, move |args| {
            args.map::<(i128,), i64>(|(seconds,)| {
                let (micros, exact) = decimal_micros(seconds, scale);
                if !exact {
                    let message =
                        "`timestamp_seconds` was given a fraction of a microsecond. Round it to six places first.";
                    return Err(Error::arithmetic("ARITHMETIC_OVERFLOW", message));
                }
                in_range(micros, "`timestamp_seconds`")
            })
        })),
        _ => from_count(call, MICROS_PER_SECOND),
    }
}

/// Decimal seconds as whole microseconds if they fit, and whether nothing was cut off.
pub(super) fn decimal_micros(unscaled: i128, scale: i8) -> (Option<i64>, bool) {
    let factor = POWERS_OF_TEN[usize::from(scale.abs_diff(6))];
    let (micros, exact) = if scale > 6 {
        (Some(unscaled / factor), unscaled % factor == 0)
    } else {
        (unscaled.checked_mul(factor), true)
    };
    (micros.and_then(|micros| micros.try_into().ok()), exact)
}
