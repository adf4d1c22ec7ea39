//! Comparisons. NaN equals itself and is the largest number.

use arrow::array::{Array, AsArray, BooleanArray};
use arrow::buffer::BooleanBuffer;
use arrow::compute::and_kleene;
use flintframe_expr::{Comparison, Value};
use flintframe_plan::Result;

use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{Closed, booleans, flags, floats, rows_of};
use crate::function::supertype::unify_pair;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("eq", |call| apply(call, Comparison::Equal)),
    Definition::elementwise("ne", |call| apply(call, Comparison::NotEqual)),
    Definition::elementwise("lt", |call| apply(call, Comparison::Less)),
    Definition::elementwise("le", |call| apply(call, Comparison::LessOrEqual)),
    Definition::elementwise("gt", |call| apply(call, Comparison::Greater)),
    Definition::elementwise("ge", |call| apply(call, Comparison::GreaterOrEqual)),
    Definition::elementwise("eqMissing", |call| apply(call, Comparison::Same)),
    Definition::elementwise("neMissing", |call| Ok(flags(!&holds(&apply(call, Comparison::Same)?), None))),
    Definition::elementwise("isBetween", between),
    Definition::elementwise("isClose", close),
];

fn apply(call: &Call<'_>, comparison: Comparison) -> Result<Column> {
    compare(comparison, call.input(0)?, call.input(1)?)
}

/// Where a boolean column is true, and not false or null.
pub fn holds(column: &Column) -> BooleanBuffer {
    let flags = column.array.as_boolean();
    flags.nulls().map_or_else(|| flags.values().clone(), |validity| flags.values() & validity.inner())
}

/// Either side may be one value that stands for every row.
pub fn compare(comparison: Comparison, left: &Column, right: &Column) -> Result<Column> {
    let orders = !matches!(comparison, Comparison::Equal | Comparison::NotEqual | Comparison::Same);
    let (left, right) = operands(left, right, orders)?;
    let rows = rows_of(&left, &right);
    if rows == 0 {
        return Ok(Column::nulls(DType::Boolean, 0));
    }
    let side = |column: Column| Value { is_scalar: column.len() != rows, array: column.array };
    Ok(Column::of(DType::Boolean, comparison.apply(&side(left), &side(right), rows)?))
}

fn operands(left: &Column, right: &Column, orders: bool) -> Result<(Column, Column)> {
    use DType as T;
    let message = || format!("The types {} and {} cannot be compared. Cast one of them.", left.dtype, right.dtype);
    for (one, other) in [(&left.dtype, &right.dtype), (&right.dtype, &left.dtype)] {
        let dtype = match (one, other) {
            (T::String, _) if other.is_integer() || other.is_float() => return Err(error::compute(message())),
            (T::String, _) if other.is_temporal() => return Err(error::invalid_operation(message())),
            _ if orders && one.is_nested() => return Err(error::invalid_operation(message())),
            (T::Enum { .. }, T::String) if orders => one,
            (T::Enum { .. } | T::Categorical, T::String) => other,
            _ => continue,
        };
        return Ok((cast(left, dtype, true)?, cast(right, dtype, true)?));
    }
    unify_pair(left, right)
}

fn between(call: &Call<'_>) -> Result<Column> {
    let closed = call.options.or("closed", Closed::Both)?;
    let side = |comparison, place| -> Result<BooleanArray> {
        Ok(compare(comparison, call.input(0)?, call.input(place)?)?.broadcast(call.rows)?.array.as_boolean().clone())
    };
    let above = side(if closed.left() { Comparison::GreaterOrEqual } else { Comparison::Greater }, 1)?;
    let below = side(if closed.right() { Comparison::LessOrEqual } else { Comparison::Less }, 2)?;
    Ok(Column::of(DType::Boolean, and_kleene(&above, &below)?))
}

fn close(call: &Call<'_>) -> Result<Column> {
    let (absolute, relative, nans_equal) =
        (call.options.or("absTol", 0.0f64)?, call.options.or("relTol", 1e-9f64)?, call.options.flag("nansEqual")?);
    if absolute < 0.0 || relative < 0.0 {
        return Err(error::compute("`absTol` and `relTol` cannot be negative."));
    }
    let side = |place| match call.input(place)? {
        column if column.dtype.is_numeric() => floats(column),
        other => Err(call.refuse(&other.dtype)),
    };
    let (lefts, rights) = (side(0)?, side(1)?);
    Ok(booleans(call.rows, |row| {
        let (left, right) = (lefts.get(row)?, rights.get(row)?);
        let is_near = left.is_finite()
            && right.is_finite()
            && (left - right).abs() <= absolute.max(relative * left.abs().max(right.abs()));
        Some(is_near || left == right || (nans_equal && left.is_nan() && right.is_nan()))
    }))
}
