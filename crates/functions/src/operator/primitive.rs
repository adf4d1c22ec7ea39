//! Arithmetic on integers and floating-point numbers.

use arrow::array::ArrayRef;
use arrow::datatypes::ArrowNativeType;
use flintframe_expr::cast::{CastMode, Converter};
use flintframe_expr::kernel::Output;
use flintframe_expr::{Args, Function};
use flintframe_plan::{DataType, Result};
use num_traits::ops::overflowing::OverflowingMul;
use num_traits::{Float, PrimInt, Signed, WrappingAdd, WrappingSub};

use super::arithmetic::{Operation, Operator};
use super::loops::{each_pair, flagged_pairs, with_integer};
use crate::Call;

/// The function for the operation, and the type of its result.
pub(super) fn plan(call: &Call<'_>, operation: Operation) -> Result<(Function, DataType)> {
    let result = operation.result.clone();
    let can_fail = if operation.operator.divides() { !is_safe_divisor(call)? } else { result.is_integral() };
    let kernel: fn(&Operation, &Args<'_>) -> Result<ArrayRef> = match result {
        DataType::Double => floats::<f64>,
        DataType::Float => floats::<f32>,
        _ => with_integer!(result, Native => integers::<Native>),
    };
    Ok((operation.function(can_fail, kernel), result))
}

fn is_safe_divisor(call: &Call<'_>) -> Result<bool> {
    let Some(divisor) = call.expr(1).as_literal() else { return Ok(false) };
    let divisor = Converter::new(call.data_type(1), &DataType::Double, CastMode::Try, call.settings())?
        .convert(divisor.array())?;
    Ok(flintframe_expr::Expr::literal(divisor, DataType::Double)
        .constant::<f64>()?
        .is_some_and(|divisor| divisor > 0.0))
}

fn floats<T: Float + ArrowNativeType + Output>(operation: &Operation, args: &Args<'_>) -> Result<ArrayRef> {
    let results = match operation.operator {
        Operator::Add => return each_pair(args, |left: T, right: T| left + right),
        Operator::Subtract => return each_pair(args, |left: T, right: T| left - right),
        Operator::Multiply => return each_pair(args, |left: T, right: T| left * right),
        Operator::Divide | Operator::Quotient => {
            flagged_pairs(args, |left: T, right: T| (left / right, right.is_zero()))?
        }
        Operator::Remainder | Operator::Modulo => flagged_pairs(args, |left: T, right: T| {
            let remainder = left % right;
            let wraps = operation.operator == Operator::Modulo && remainder < T::zero();
            (if wraps { (remainder + right) % right } else { remainder }, right.is_zero())
        })?,
    };
    operation.settle(args, results)
}

fn integers<T>(operation: &Operation, args: &Args<'_>) -> Result<ArrayRef>
where
    T: PrimInt + Signed + WrappingAdd + WrappingSub + OverflowingMul + ArrowNativeType + Output,
{
    let checked = operation.mode != CastMode::Legacy;
    // The signs tell of overflow in a way that vectorises, which the processor's own flag does not.
    let results = match operation.operator {
        Operator::Add => flagged_pairs(args, |left: T, right: T| {
            let sum = left.wrapping_add(&right);
            (sum, checked & ((left ^ sum) & (right ^ sum)).is_negative())
        }),
        Operator::Subtract => flagged_pairs(args, |left: T, right: T| {
            let difference = left.wrapping_sub(&right);
            (difference, checked & ((left ^ right) & (left ^ difference)).is_negative())
        }),
        Operator::Multiply => flagged_pairs(args, |left: T, right: T| {
            let (product, overflowed) = left.overflowing_mul(&right);
            (product, checked & overflowed)
        }),
        Operator::Divide | Operator::Quotient => {
            flagged_pairs(args, |left: T, right: T| match left.checked_div(&right) {
                Some(quotient) => (quotient, false),
                None => (left, checked | right.is_zero()),
            })
        }
        Operator::Remainder | Operator::Modulo => flagged_pairs(args, |left: T, right: T| {
            if right.is_zero() || right == -T::one() {
                return (T::zero(), right.is_zero());
            }
            let remainder = left % right;
            let wraps = operation.operator == Operator::Modulo && remainder.is_negative();
            (if wraps { remainder.wrapping_add(&right) % right } else { remainder }, false)
        }),
    };
    operation.settle(args, results?)
}
