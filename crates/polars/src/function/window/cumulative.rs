//! Running results, and differences from earlier rows.

use arrow::array::{ArrowNativeTypeOp, AsArray};
use flintframe_expr::Comparison;
use flintframe_plan::Result;

use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::aggregate::{Contest, product_type, sum_type};
use crate::function::cast::cast;
use crate::function::kernel::{Numbers, Selection, column_of, is_valid, pick};
use crate::function::nulls::constant;
use crate::function::number::{fractional, with_number};
use crate::function::operator::{Operator, arithmetic, compare};
use crate::function::supertype::unify_pair;
use crate::groups::Groups;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::ordered("cumSum", |call| accumulate(call, false)),
    Definition::ordered("cumProd", |call| accumulate(call, true)),
    Definition::ordered("cumMin", |call| extreme(call, false)),
    Definition::ordered("cumMax", |call| extreme(call, true)),
    Definition::ordered("cumCount", |call| {
        let validity = call.input(0)?.validity();
        column_of(&DType::UInt32, running(call, 0, |count, row| count + u32::from(is_valid(&validity, row)))?, None)
    }),
    Definition::ordered("shift", |call| {
        let (column, filler) = unify_pair(call.input(0)?, &call.scalars(2)?)?;
        shift(&column, call.groups, &call.counts(1, "n")?, &filler)
    }),
    Definition::ordered("diff", difference),
    Definition::resizing("diffDropping", |call| {
        let mut selection = Selection::new();
        for (range, lag) in call.groups.ranges().zip(call.counts(1, "n")?.iter()) {
            let dropped = range.len().min(lag.unsigned_abs() as usize);
            selection.group(if *lag < 0 { range.start..range.end - dropped } else { range.start + dropped..range.end });
        }
        selection.take(&difference(call)?)
    }),
    Definition::ordered("pctChange", |call| {
        let column = cast(call.input(0)?, &fractional(&call.input(0)?.dtype), true)?;
        let before = lagged(call, &column)?;
        arithmetic(Operator::Divide, &arithmetic(Operator::Subtract, &column, &before)?, &before)
    }),
    Definition::ordered("peakMax", |call| peaks(call, Comparison::Greater)),
    Definition::ordered("peakMin", |call| peaks(call, Comparison::Less)),
];

/// The state after each row, from the start of its group or, with `reverse`, from the end.
fn running<S: Copy>(call: &Call<'_>, start: S, step: impl Fn(S, usize) -> S) -> Result<Vec<S>> {
    let (reverse, mut states) = (call.options.flag("reverse")?, vec![start; call.rows]);
    for range in call.groups.ranges() {
        let mut state = start;
        for place in 0..range.len() {
            let row = if reverse { range.end - 1 - place } else { range.start + place };
            state = step(state, row);
            states[row] = state;
        }
    }
    Ok(states)
}

fn accumulate(call: &Call<'_>, multiplies: bool) -> Result<Column> {
    let given = call.input(0)?;
    let dtype = if multiplies { product_type(&given.dtype) } else { sum_type(&given.dtype) }
        .ok_or_else(|| call.refuse(&given.dtype))?;
    let column = cast(given, &dtype, true)?;
    if let DType::Decimal { .. } = dtype {
        let values = Numbers::<i128>::of(&column)?;
        let sums = running(call, 0i128, |sum, row| sum.saturating_add(values.get(row).unwrap_or(0)))?;
        if sums.iter().any(|sum| crate::function::decimal::fitting(*sum, 38).is_none()) {
            return Err(error::compute(format!("A sum does not fit the type {dtype}.")));
        }
        return column_of(&dtype, sums, values.validity);
    }
    with_number!(&dtype, T => {
        let values = Numbers::<T>::of(&column)?;
        let step = |state: T, row| values.get(row).map_or(state, |value| if multiplies { state.mul_wrapping(value) } else { state.add_wrapping(value) });
        column_of(&dtype, running(call, if multiplies { T::ONE } else { T::ZERO }, step)?, column.validity())
    })
}

fn extreme(call: &Call<'_>, is_greatest: bool) -> Result<Column> {
    let contest = Contest::new(call.input(0)?, is_greatest, false)?;
    let holders = running(call, None, |holder, row| contest.winner(holder, contest.entrant(row)))?;
    pick(call.input(0)?, holders.into_iter().enumerate().map(|(row, holder)| contest.entrant(row).and(holder)))
}

/// Moves each group's values down by its lag. `fillers` has a value of the column's type for each group.
fn shift(column: &Column, groups: &Groups, lags: &[i64], fillers: &Column) -> Result<Column> {
    let mut places = Vec::with_capacity(column.len());
    for (group, (range, lag)) in groups.ranges().zip(lags).enumerate() {
        let gap = range.len().min(lag.unsigned_abs() as usize);
        let filler = std::iter::repeat_n((column.len() + group) as u32, gap);
        if *lag < 0 {
            places.extend(((range.start + gap) as u32..range.end as u32).chain(filler));
        } else {
            places.extend(filler.chain(range.start as u32..(range.end - gap) as u32));
        }
    }
    Column::concat(&column.dtype, &[column.clone(), fillers.clone()])?.take(&places.into())
}

fn lagged(call: &Call<'_>, column: &Column) -> Result<Column> {
    shift(column, call.groups, &call.counts(1, "n")?, &Column::nulls(column.dtype.clone(), call.groups.count()))
}

/// Unsigned numbers become signed ones first.
fn difference(call: &Call<'_>) -> Result<Column> {
    let given = call.input(0)?;
    let dtype = match &given.dtype {
        DType::UInt8 => &DType::Int16,
        DType::UInt16 => &DType::Int32,
        DType::UInt32 | DType::UInt64 => &DType::Int64,
        other => other,
    };
    let column = cast(given, dtype, false)?;
    arithmetic(Operator::Subtract, &column, &lagged(call, &column)?)
}

/// The first and the last value are compared with zero on their open side.
fn peaks(call: &Call<'_>, comparison: Comparison) -> Result<Column> {
    let column = call.subject(|dtype| dtype.is_numeric() || dtype.is_temporal() || *dtype == DType::Boolean)?;
    let zeros = constant(0, &column.dtype)?.broadcast(call.groups.count())?;
    let side =
        |lag: i64| compare(comparison, &column, &shift(&column, call.groups, &vec![lag; call.groups.count()], &zeros)?);
    Ok(Column::of(
        DType::Boolean,
        arrow::compute::and_kleene(side(1)?.array.as_boolean(), side(-1)?.array.as_boolean())?,
    ))
}
