//! Timestamps with nanoseconds, which Spark has as a preview. Most functions of them need only the microseconds.

use flintframe_expr::cast::decimal::{POWERS_OF_TEN, fits};
use flintframe_expr::cast::without_nanos;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Result};

use super::mode::{convert, in_range};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("unix_nanos", "timestamp", |call| {
        if !has_nanos(call.data_type(0)) && *call.data_type(0) != DataType::Null {
            return Err(call.wrong_type(0, "a timestamp with a precision from 7 to 9"));
        }
        convert(call, 0, &DataType::TimestampNanos { precision: 9, zoned: is_zoned(call.data_type(0)) })?;
        Ok(call.kernel(DataType::decimal(21, 0), |args| {
            args.map::<(i128,), i128>(|(nanos,)| in_range(Some(nanos).filter(|nanos| fits(*nanos, 21)), "`unix_nanos`"))
        }))
    }),
    define("timestamp_nanos", "nanoseconds", |call| {
        if call.data_type(0).is_integral() || *call.data_type(0) == DataType::Null {
            convert(call, 0, &DataType::decimal(20, 0))?;
        }
        let DataType::Decimal { scale, .. } = *call.data_type(0) else {
            return Err(call.wrong_type(0, "an integer or a decimal"));
        };
        let one = POWERS_OF_TEN[usize::from(scale.unsigned_abs())];
        Ok(call.kernel(DataType::TimestampNanos { precision: 9, zoned: true }, move |args| {
            args.map::<(i128,), i128>(|(count,)| {
                let nanos = count.div_euclid(one);
                in_range(i64::try_from(nanos.div_euclid(1000)).ok().map(|_| nanos), "`timestamp_nanos`")
            })
        }))
    }),
];

pub(super) fn has_nanos(data_type: &DataType) -> bool {
    matches!(data_type, DataType::TimestampNanos { .. })
}

fn is_zoned(data_type: &DataType) -> bool {
    without_nanos(data_type) == DataType::Timestamp
}

/// Cuts an argument that has nanoseconds down to its microseconds.
pub(super) fn drop_nanos(call: &mut Call<'_>, index: usize) -> Result<()> {
    convert(call, index, &without_nanos(call.data_type(index)))
}

/// A timestamp that was worked out from the microseconds of `source`, with the rest of that put back.
pub(super) fn restore_nanos(moved: Expr, source: &Expr) -> Expr {
    let function = Function::new("restore_nanos", |args| {
        args.map::<(i64, i128), i128>(|(micros, nanos)| Ok(Some(i128::from(micros) * 1000 + nanos.rem_euclid(1000))))
    });
    let nullable = moved.nullable();
    function.infallible().call(vec![moved, source.clone()], source.data_type().clone(), nullable)
}
