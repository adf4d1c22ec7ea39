//! Arithmetic on decimals.
//!
//! Most operations keep every digit and provably fit, and are then plain integer loops. Only a
//! result that Spark's 38 digits cut short is rounded and checked.

use arrow::array::ArrayRef;
use arrow::buffer::BooleanBuffer;
use arrow::datatypes::i256;
use flintframe_expr::cast::CastMode;
use flintframe_expr::cast::decimal::{POWERS_OF_TEN, divide_half_up, fits, rescale};
use flintframe_expr::coerce::decimal_of;
use flintframe_expr::{Args, Function};
use flintframe_plan::{DataType, MAX_PRECISION, Result};

use super::arithmetic::{Operation, Operator};
use super::loops::{Flagged, each_pair, flagged_pairs};
use crate::Call;

const MOST_DIGITS: i32 = MAX_PRECISION as i32;
/// The places that a result keeps, however many whole digits it needs.
const LEAST_SCALE: i32 = 6;
/// A value of this many digits fits in 64 bits.
const WORD_DIGITS: i32 = 18;

#[derive(Clone, Copy)]
struct Shape {
    precision: i32,
    scale: i32,
}

impl Shape {
    fn of(data_type: &DataType) -> Self {
        let (precision, scale) = decimal_of(data_type).unwrap_or_default();
        Self { precision: precision.into(), scale: scale.into() }
    }

    fn new(whole: i32, scale: i32) -> Self {
        Self { precision: whole + scale, scale }
    }

    fn whole(self) -> i32 {
        self.precision - self.scale
    }

    fn data_type(self) -> DataType {
        DataType::decimal(self.precision.clamp(1, MOST_DIGITS) as u8, self.scale.min(MOST_DIGITS) as i8)
    }
}

/// The shape that the result would have if decimals had no limit.
fn unbounded(operator: Operator, left: Shape, right: Shape) -> Shape {
    let scale = left.scale.max(right.scale);
    match operator {
        Operator::Add | Operator::Subtract => Shape::new(left.whole().max(right.whole()) + 1, scale),
        Operator::Multiply => Shape::new(left.whole() + right.whole() + 1, left.scale + right.scale),
        Operator::Divide => Shape::new(left.whole() + right.scale, LEAST_SCALE.max(left.scale + right.precision + 1)),
        Operator::Quotient => Shape::new(left.whole() + right.scale, 0),
        Operator::Remainder | Operator::Modulo => Shape::new(left.whole().min(right.whole()), scale),
    }
}

fn bounded(operator: Operator, shape: Shape, may_lose_places: bool) -> DataType {
    let (whole, scale) = (shape.whole().min(MOST_DIGITS), shape.scale.min(MOST_DIGITS));
    let scale = match whole + scale - MOST_DIGITS {
        _ if shape.precision <= MOST_DIGITS => scale,
        _ if may_lose_places => (MOST_DIGITS - whole).max(scale.min(LEAST_SCALE)),
        excess if excess > 0 && operator == Operator::Divide => scale - (excess / 2 + 1),
        _ => scale,
    };
    Shape { scale, ..shape }.data_type()
}

/// The function for the operation, and the type of its result.
pub(super) fn plan(call: &mut Call<'_>, mut operation: Operation) -> Result<(Function, DataType)> {
    let (operator, [left, right]) = (operation.operator, operation.operands.each_ref().map(Shape::of));
    let ideal = unbounded(operator, left, right);
    let result =
        bounded(operator, ideal, !call.settings().is("spark.sql.decimalOperations.allowPrecisionLoss", "false"));
    let keeps_places = Shape::of(&result).scale == ideal.scale;
    operation.result = result.clone();
    let function = match operator {
        Operator::Add | Operator::Subtract if keeps_places && ideal.precision <= MOST_DIGITS + 1 => {
            for (side, shape) in [left, right].into_iter().enumerate() {
                operation.operands[side] = Shape::new(shape.whole(), ideal.scale).data_type();
                call.widen(side, &operation.operands[side])?;
            }
            match (ideal.precision <= MOST_DIGITS, operator) {
                (true, Operator::Add) => operation.function(false, |_, args| each_pair(args, i128::wrapping_add)),
                (true, _) => operation.function(false, |_, args| each_pair(args, i128::wrapping_sub)),
                (false, _) => operation.function(true, checked_sum),
            }
        }
        Operator::Multiply if left.precision.max(right.precision) <= WORD_DIGITS => {
            operation.function(false, |_, args| each_pair(args, word_product))
        }
        Operator::Multiply if keeps_places && ideal.precision <= MOST_DIGITS + 1 => {
            operation.function(false, |_, args| each_pair(args, i128::wrapping_mul))
        }
        Operator::Multiply if keeps_places => operation.function(true, checked_product),
        Operator::Quotient => {
            return Ok((Operation { result: DataType::Long, ..operation }.function(true, quotient), DataType::Long));
        }
        _ => operation.function(true, rounded),
    };
    Ok((function, result))
}

#[inline]
fn word_product(left: i128, right: i128) -> i128 {
    i128::from(left as i64) * i128::from(right as i64)
}

fn checked_sum(operation: &Operation, args: &Args<'_>) -> Result<ArrayRef> {
    let subtracts = operation.operator == Operator::Subtract;
    // A sum that wraps around lands beyond 38 digits too.
    let sums = flagged_pairs(args, |left: i128, right: i128| {
        let sum = if subtracts { left.wrapping_sub(right) } else { left.wrapping_add(right) };
        (sum, !fits(sum, MAX_PRECISION))
    });
    operation.settle(args, sums?)
}

/// The product of two machine words always fits in 38 digits, and real data is nearly always that small.
fn checked_product(operation: &Operation, args: &Args<'_>) -> Result<ArrayRef> {
    let is_wide = |value: i128| i128::from(value as i64) != value;
    let products =
        flagged_pairs(args, |left: i128, right: i128| (word_product(left, right), is_wide(left) | is_wide(right)))?;
    if products.flags.is_none() { Ok(products.finish(args)) } else { rounded(operation, args) }
}

/// Applies a function to each row that is not null, and flags those for which it has no result.
fn each_row<O: Default>(args: &Args<'_>, each: impl Fn(i128, i128) -> Option<O>) -> Result<Flagged<O>> {
    let (left, right) = (args.reader::<i128>(0)?, args.reader::<i128>(1)?);
    let mut values = Vec::with_capacity(args.rows);
    let flags = BooleanBuffer::collect_bool(args.rows, |row| {
        let result = left.get(row).zip(right.get(row)).map(|(left, right)| each(left, right));
        let failed = matches!(result, Some(None));
        values.push(result.flatten().unwrap_or_default());
        failed
    });
    let nulls = arrow::buffer::NullBuffer::union(
        args.values[0].nulls(args.rows).as_ref(),
        args.values[1].nulls(args.rows).as_ref(),
    );
    Ok(Flagged { values, nulls, flags: (flags.count_set_bits() > 0).then_some(flags) })
}

fn quotient(operation: &Operation, args: &Args<'_>) -> Result<ArrayRef> {
    let [left_scale, right_scale] = operation.operands.each_ref().map(|operand| Shape::of(operand).scale);
    let scale = left_scale.max(right_scale);
    let quotients = each_row(args, |left, right| {
        let whole = shifted(left, scale - left_scale)?.checked_div(shifted(right, scale - right_scale)?)?;
        let whole = whole.to_i128().filter(|whole| fits(*whole, MAX_PRECISION))?;
        if operation.mode == CastMode::Legacy { Some(whole as i64) } else { i64::try_from(whole).ok() }
    });
    operation.settle(args, quotients?)
}

/// Any operation, exact until its one rounding. It takes 256 bits only for the rows that overflow 128.
fn rounded(operation: &Operation, args: &Args<'_>) -> Result<ArrayRef> {
    let [left_scale, right_scale] = operation.operands.each_ref().map(|operand| Shape::of(operand).scale);
    let (operator, (precision, scale)) = (operation.operator, decimal_of(&operation.result).unwrap_or_default());
    let common = left_scale.max(right_scale);
    let gain = i32::from(scale) + right_scale - left_scale;
    let (left_shift, right_shift, exact_scale) = match operator {
        Operator::Multiply => (0, 0, left_scale + right_scale),
        Operator::Divide => (gain.max(0), (-gain).max(0), scale.into()),
        _ => (common - left_scale, common - right_scale, common),
    };
    let narrow = |left: i128, right: i128| {
        let left = left.checked_mul(*POWERS_OF_TEN.get(left_shift as usize)?)?;
        let right = right.checked_mul(*POWERS_OF_TEN.get(right_shift as usize)?)?;
        match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => (right != 0).then(|| divide_half_up(left, right)),
            _ => left.checked_rem(right).filter(|remainder| operator == Operator::Remainder || *remainder >= 0),
        }
    };
    let wide = |left: i128, right: i128| {
        let (left, right) = (shifted(left, left_shift)?, shifted(right, right_shift)?);
        let exact = match operator {
            Operator::Add => left.checked_add(right)?,
            Operator::Subtract => left.checked_sub(right)?,
            Operator::Multiply => left.checked_mul(right)?,
            Operator::Divide => wide_divide_half_up(left, right)?,
            _ => match left.checked_rem(right)? {
                remainder if operator == Operator::Modulo && remainder.is_negative() => {
                    remainder.checked_add(right)?.checked_rem(right)?
                }
                remainder => remainder,
            },
        };
        wide_divide_half_up(exact, shifted(1, exact_scale - i32::from(scale))?)?
            .to_i128()
            .filter(|value| fits(*value, precision))
    };
    let results = each_row(args, |left, right| match narrow(left, right) {
        Some(exact) => rescale(exact, exact_scale, precision, scale),
        None => wide(left, right),
    });
    operation.settle(args, results?)
}

/// The value times ten to the power of `places`.
fn shifted(value: i128, places: i32) -> Option<i256> {
    match POWERS_OF_TEN.get(places as usize) {
        Some(factor) => Some(i256::from_i128(value).wrapping_mul(i256::from_i128(*factor))),
        None => shifted(value, MOST_DIGITS)?
            .checked_mul(i256::from_i128(10).checked_pow(u32::try_from(places - MOST_DIGITS).ok()?)?),
    }
}

fn wide_divide_half_up(dividend: i256, divisor: i256) -> Option<i256> {
    let quotient = dividend.checked_div(divisor)?;
    let remainder = dividend.wrapping_sub(quotient.wrapping_mul(divisor)).wrapping_abs();
    let rounds_away = remainder >= divisor.wrapping_abs().wrapping_sub(remainder);
    Some(if rounds_away { quotient.wrapping_add(dividend.signum().wrapping_mul(divisor.signum())) } else { quotient })
}
