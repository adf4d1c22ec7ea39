//! Averages, as a sum over a count, each of which the query computes only once.

use arrow::datatypes::i256;
use flintframe_expr::cast::decimal::{POWERS_OF_TEN, divide_half_up, fits};
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, MAX_PRECISION, Result};

use super::count::count_of;
use super::sum::{accept_summand, sum_of};
use crate::collection::types::cast_argument;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("avg mean", "expr", |call| avg(call, false)), define("try_avg", "expr", |call| avg(call, true))];

fn avg(call: &mut Call<'_>, lenient: bool) -> Result<Expr> {
    accept_summand(call, 0)?;
    if call.data_type(0).is_integral() {
        cast_argument(call, 0, &DataType::Double)?;
    }
    Ok(average_of(call.expr(0).clone(), lenient, call.ansi()))
}

/// The average of a double, a decimal or an interval. A `lenient` one is null when it overflows.
pub(super) fn average_of(value: Expr, lenient: bool, ansi: bool) -> Expr {
    let (function, data_type) = match *value.data_type() {
        DataType::Decimal { precision, scale } => {
            let (precision, finer) = ((precision + 4).min(MAX_PRECISION), (scale + 4).min(MAX_PRECISION as i8));
            (
                decimal_quotient(POWERS_OF_TEN[(finer - scale) as usize], precision, ansi && !lenient),
                DataType::decimal(precision, finer),
            )
        }
        DataType::YearMonthInterval { .. } => {
            let divide = |(sum, count): (i32, i64)| Ok(Some(divide_half_up(sum.into(), count.into()) as i32));
            (Function::new("average", move |args| args.map::<(i32, i64), i32>(divide)), DataType::YEAR_TO_MONTH)
        }
        DataType::DayTimeInterval { .. } => {
            let divide = |(sum, count): (i64, i64)| Ok(Some(divide_half_up(sum.into(), count.into()) as i64));
            (Function::new("average", move |args| args.map::<(i64, i64), i64>(divide)), DataType::DAY_TO_SECOND)
        }
        _ => (
            Function::new("average", |args| args.map::<(f64, i64), f64>(|(sum, count)| Ok(Some(sum / count as f64))))
                .infallible(),
            DataType::Double,
        ),
    };
    // The sum is null whenever the count is zero, so nothing divides by zero.
    function.call(vec![sum_of(value.clone(), lenient, ansi), count_of(vec![value])], data_type, true)
}

fn decimal_quotient(factor: i128, precision: u8, strict: bool) -> Function {
    Function::new(if strict { "average" } else { "try_average" }, move |args| {
        args.map::<(i128, i64), i128>(|(sum, count)| {
            let quotient = match sum.checked_mul(factor) {
                Some(scaled) => Some(divide_half_up(scaled, count.into())),
                None => {
                    let [sum, factor, count, half] = [sum, factor, count.into(), i128::from(count / 2) * sum.signum()].map(i256::from_i128);
                    ((sum * factor + half) / count).to_i128()
                }
            };
            match quotient.filter(|quotient| fits(*quotient, precision)) {
                None if strict => {
                    let message = format!("An average needs more than {precision} digits. Use `try_avg` to get null instead, or average doubles.");
                    Err(Error::arithmetic("NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION", message))
                }
                quotient => Ok(quotient),
            }
        })
    })
}
