//! Comparisons, `between`, `greatest` and `least`.

use arrow::array::{ArrayRef, BooleanArray};
use arrow::buffer::BooleanBuffer;
use arrow::compute::kernels::zip::zip;
use flintframe_expr::cast::decimal::POWERS_OF_TEN;
use flintframe_expr::cast::{CastMode, Converter, can_up_cast, is_atomic};
use flintframe_expr::coerce::{common_type_without_strings, decimal_of, tightest_type, wider_decimal, wider_type};
use flintframe_expr::{Args, Comparison, Expr, Function, Value};
use flintframe_plan::DataType::{self, *};
use flintframe_plan::{Result, Settings};

use super::evaluation::sharing;
use super::operands::is_decimal;
use crate::{Argument, Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("= ==", "left right", |call| infix(call, Comparison::Equal)),
    define("!= <>", "left right", |call| {
        call.label = Some(format!("(NOT ({} = {}))", call.args[0].label, call.args[1].label));
        compare(call, Comparison::NotEqual)
    }),
    define("<", "left right", |call| infix(call, Comparison::Less)),
    define("<=", "left right", |call| infix(call, Comparison::LessOrEqual)),
    define(">", "left right", |call| infix(call, Comparison::Greater)),
    define(">=", "left right", |call| infix(call, Comparison::GreaterOrEqual)),
    define("<=>", "left right", |call| infix(call, Comparison::Same)),
    define("equal_null", "left right", |call| compare(call, Comparison::Same)),
    define("between", "input lower upper", between),
    define("greatest", "first second others*", |call| extreme(call, Comparison::Greater)),
    define("least", "first second others*", |call| extreme(call, Comparison::Less)),
];

/// A decimal of this many digits stays distinct from every other as a double.
const DOUBLE_DIGITS: u8 = 15;

fn infix(call: &mut Call<'_>, comparison: Comparison) -> Result<Expr> {
    if let Some(verdict) = round_bound(call, comparison) {
        call.label = Some(verdict.to_string());
        return Ok(Expr::boolean(verdict));
    }
    call.label_infix(&comparison.to_string());
    compare(call, comparison)
}

/// Rounds a written decimal that an integer is ordered against, as Spark's names show: `a > 1.5` is `a > 1`.
/// Gives the answer itself if no long reaches that bound.
fn round_bound(call: &mut Call<'_>, comparison: Comparison) -> Option<bool> {
    let side = call.side(is_decimal).filter(|side| call.data_type(1 - side).is_integral())?;
    let bound = &call.args[side];
    let is_written = bound.expr.as_literal().is_some() && bound.label.parse::<f64>().is_ok();
    let unscaled = is_written.then(|| bound.expr.constant::<i128>().ok())???;
    let one = POWERS_OF_TEN[usize::from(decimal_of(bound.expr.data_type())?.1.unsigned_abs())];
    let facing = if side == 1 { comparison } else { comparison.flipped() };
    let rounded = match facing {
        Comparison::Greater | Comparison::LessOrEqual => unscaled.div_euclid(one),
        Comparison::Less | Comparison::GreaterOrEqual => -(-unscaled).div_euclid(one),
        _ => return None,
    };
    let Ok(rounded) = i64::try_from(rounded) else { return Some(facing.holds(0.cmp(&rounded))) };
    call.args[side] = Argument::new(Expr::long(rounded), rounded.to_string());
    None
}

/// Compares a stand-in for the call's first argument with another argument.
pub(super) fn compare_with(call: &Call<'_>, value: Expr, comparison: Comparison, other: Argument) -> Result<Expr> {
    let value = Argument::new(value, &call.args[0].label);
    infix(&mut Call::new(call.name, vec![value, other], call.environment), comparison)
}

fn compare(call: &mut Call<'_>, comparison: Comparison) -> Result<Expr> {
    let original = call.exprs();
    let common = compared_type(call, comparison)?;
    call.require_orderable(&common)?;
    call.widen_both(&common)?;
    let compared = call.expr(0).clone().compare(comparison, call.expr(1).clone());
    for (side, column) in
        original.iter().enumerate().filter(|(_, column)| !column.is_constant() && *column.data_type() != common)
    {
        let constant = Some(call.expr(1 - side))
            .filter(|other| other.is_constant())
            .and_then(|other| other.evaluate_constant().ok());
        if let Some(narrowed) =
            constant.and_then(|constant| narrow(&constant, &common, column.data_type(), call.settings()))
        {
            let mut sides = vec![column.clone(), Expr::literal(narrowed, column.data_type().clone())];
            sides.rotate_left(side);
            return Ok(compared.with_args(sides));
        }
    }
    Ok(compared)
}

/// The constants in a column's own type, if comparing there gives what comparing in the `common` type does.
/// The column then needs no cast, and a file's statistics apply to it.
pub(super) fn narrow(
    constants: &ArrayRef,
    common: &DataType,
    column: &DataType,
    settings: &Settings,
) -> Option<ArrayRef> {
    let keeps_order = match common {
        Double => {
            *column == Float
                || decimal_of(column).is_some_and(|(precision, _)| precision <= DOUBLE_DIGITS)
                || (*column == Long && are_exact(constants))
        }
        Float => false,
        _ => column.is_numeric() && common.is_numeric() && can_up_cast(column, common),
    };
    let convert =
        |array: &ArrayRef, from, to| Converter::new(from, to, CastMode::Try, settings).ok()?.convert(array).ok();
    let narrowed = keeps_order.then(|| convert(constants, common, column))??;
    (convert(&narrowed, column, common)?.to_data() == constants.to_data()).then_some(narrowed)
}

/// Whether the doubles are small enough that no two longs round to one of them.
fn are_exact(doubles: &ArrayRef) -> bool {
    flintframe_expr::kernel::natives::<f64>(doubles)
        .is_some_and(|doubles| doubles.iter().all(|double| double.abs() < (1u64 << 53) as f64))
}

fn compared_type(call: &mut Call<'_>, comparison: Comparison) -> Result<DataType> {
    call.promote_decimal()?;
    let (left, right, settings) = (call.data_type(0), call.data_type(1), call.settings());
    let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual | Comparison::Same);
    let common = match (left, right) {
        (String, _) | (_, String) if settings.ansi => wider_type(left, right, settings),
        (String, Decimal { .. }) | (Decimal { .. }, String) => Some(Double),
        (String, other) | (other, String) if is_atomic(other) && !other.is_ansi_interval() => Some(other.clone()),
        (Boolean, other) | (other, Boolean) if !settings.ansi && is_equality && other.is_numeric() => {
            Some(other.clone())
        }
        _ if call.both(is_decimal) => {
            decimal_of(left).zip(decimal_of(right)).map(|(left, right)| wider_decimal(left, right))
        }
        _ => tightest_type(left, right, settings).or_else(|| same_structure(left, right).then(|| left.as_nullable())),
    };
    common.ok_or_else(|| call.different_operands())
}

/// Whether two types differ only in the names of fields and in where they allow nulls.
pub(super) fn same_structure(left: &DataType, right: &DataType) -> bool {
    match (left, right) {
        (Array { element: left, .. }, Array { element: right, .. }) => same_structure(left, right),
        (Struct { fields: left }, Struct { fields: right }) => {
            left.len() == right.len()
                && left.iter().zip(right.iter()).all(|(left, right)| same_structure(&left.data_type, &right.data_type))
        }
        _ => left == right,
    }
}

fn between(call: &mut Call<'_>) -> Result<Expr> {
    sharing(call.expr(0).clone(), |value| {
        let above = compare_with(call, value.clone(), Comparison::GreaterOrEqual, call.args[1].clone())?;
        Ok(Expr::and([above, compare_with(call, value, Comparison::LessOrEqual, call.args[2].clone())?]))
    })
}

fn extreme(call: &mut Call<'_>, beats: Comparison) -> Result<Expr> {
    let types: Vec<_> = call.args.iter().map(|arg| arg.expr.data_type().clone()).collect();
    let common =
        common_type_without_strings(&types, call.settings()).ok_or_else(|| call.different_types(&call.exprs()))?;
    call.require_orderable(&common)?;
    (0..call.count()).try_for_each(|index| call.widen(index, &common))?;
    let nullable = call.args.iter().all(|arg| arg.expr.nullable());
    Ok(Function::new(call.name, move |args| pick_extreme(args, beats)).infallible().call(
        call.exprs(),
        common,
        nullable,
    ))
}

fn pick_extreme(args: &Args<'_>, beats: Comparison) -> Result<ArrayRef> {
    let mut best = Value::column(args.array(0)?);
    for next in args.values[1..].iter().filter(|next| next.array.logical_null_count() < next.array.len()) {
        let present = |value: &Value| {
            value.nulls(args.rows).map_or_else(|| BooleanBuffer::new_set(args.rows), |nulls| nulls.into_inner())
        };
        let wins = &(beats.apply(next, &best, args.rows)?.values() | &!&present(&best)) & &present(next);
        best = Value::column(zip(&BooleanArray::new(wins, None), next, &best)?);
    }
    Ok(best.array)
}
