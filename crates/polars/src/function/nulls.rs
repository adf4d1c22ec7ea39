//! Nulls and NaN: finding, dropping and filling them.

use arrow::buffer::BooleanBuffer;
use flintframe_plan::Result;

use super::aggregate::{extreme_places, mean};
use super::cast::cast;
use super::kernel::{choose, column_of, flags, floats, is_valid, keep_rows, numbers, pick, present, strings};
use super::number::fractional;
use super::supertype::{unify, unify_pair};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::Groups;
use crate::order::{SortKey, sorted_places};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("isNull", |call| Ok(flags(!&present(call.input(0)?), None))),
    Definition::elementwise("isNotNull", |call| Ok(flags(present(call.input(0)?), None))),
    Definition::elementwise("isNan", |call| test(call, f64::is_nan)),
    Definition::elementwise("isNotNan", |call| test(call, |value| !value.is_nan())),
    Definition::elementwise("isFinite", |call| test(call, f64::is_finite)),
    Definition::elementwise("isInfinite", |call| test(call, f64::is_infinite)),
    Definition::elementwise("fillNull", coalesce),
    Definition::elementwise("coalesce", coalesce).variadic(),
    Definition::elementwise("fillNan", |call| {
        let given = call.subject(takes_nan)?;
        let (column, filler) = unify_pair(&given, call.input(1)?)?;
        choose(nans(&given)?, &filler, &column)
    }),
    Definition::ordered("fillNullBy", fill_by_strategy),
    Definition::resizing("dropNulls", |call| keep_rows(call.input(0)?, call.groups, present(call.input(0)?))),
    Definition::resizing("dropNans", |call| keep_rows(call.input(0)?, call.groups, !&nans(call.input(0)?)?)),
    Definition::ordered("interpolate", interpolate),
    Definition::ordered("interpolateBy", interpolate_by),
];

fn takes_nan(dtype: &DType) -> bool {
    dtype.is_numeric() || *dtype == DType::Null
}

fn test(call: &Call<'_>, each: fn(f64) -> bool) -> Result<Column> {
    let numbers = floats(&call.subject(takes_nan)?)?;
    Ok(flags(BooleanBuffer::collect_bool(call.rows, |row| each(numbers.values[row])), numbers.validity))
}

/// Which rows are NaN, for a column of any type.
pub fn nans(column: &Column) -> Result<BooleanBuffer> {
    if !column.dtype.is_float() {
        return Ok(BooleanBuffer::new_unset(column.len()));
    }
    let numbers = floats(column)?;
    Ok(&BooleanBuffer::collect_bool(column.len(), |row| numbers.values[row].is_nan()) & &present(column))
}

/// The column, with the filler, which has its type, in place of nulls.
pub fn fill(column: &Column, filler: &Column) -> Result<Column> {
    column.validity().map_or_else(|| Ok(column.clone()), |validity| choose(validity.into_inner(), column, filler))
}

fn coalesce(call: &Call<'_>) -> Result<Column> {
    super::horizontal::first_input(call)?;
    let columns = unify(&call.inputs())?;
    columns[1..].iter().try_fold(columns[0].broadcast(call.rows)?, |so_far, next| fill(&so_far, next))
}

/// Zero or one in a type. For text, zero is the empty string.
pub fn constant(value: i32, dtype: &DType) -> Result<Column> {
    match dtype {
        DType::String | DType::Binary if value == 0 => cast(&strings(1, |_| Some("")), dtype, true),
        _ => cast(&column_of(&DType::Int32, vec![value], None)?, dtype, true),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Strategy {
    Forward,
    Backward,
    Min,
    Max,
    Mean,
    Zero,
    One,
}

fn fill_by_strategy(call: &Call<'_>) -> Result<Column> {
    let (column, strategy, limit) =
        (call.column(0)?, call.options.required("strategy")?, call.options.or("limit", usize::MAX)?);
    if column.validity().is_none() || column.dtype == DType::Null {
        return Ok(column);
    }
    let of_groups = match strategy {
        Strategy::Forward | Strategy::Backward => {
            let nearest = neighbours(&column, call.groups, strategy == Strategy::Backward);
            return pick(
                &column,
                nearest.into_iter().enumerate().map(|(row, place)| place.filter(|place| place.abs_diff(row) <= limit)),
            );
        }
        Strategy::Zero | Strategy::One => {
            return fill(&column, &constant((strategy == Strategy::One).into(), &column.dtype)?);
        }
        Strategy::Min | Strategy::Max => {
            pick(&column, extreme_places(&column, call.groups, strategy == Strategy::Max)?.into_iter())?
        }
        Strategy::Mean => cast(&mean(call)?, &column.dtype, true)?,
    };
    fill(&column, &of_groups.take(&call.groups.ids())?)
}

/// For each row, the nearest one of its group that is not null: itself, or one before it or after it.
fn neighbours(column: &Column, groups: &Groups, is_after: bool) -> Vec<Option<usize>> {
    let (validity, mut places) = (column.validity(), vec![None; column.len()]);
    for range in groups.ranges() {
        let mut nearest = None;
        for step in 0..range.len() {
            let row = if is_after { range.end - 1 - step } else { range.start + step };
            if is_valid(&validity, row) {
                nearest = Some(row);
            }
            places[row] = nearest;
        }
    }
    places
}

fn gaps(column: &Column, groups: &Groups) -> Vec<Option<(usize, usize)>> {
    neighbours(column, groups, false)
        .into_iter()
        .zip(neighbours(column, groups, true))
        .map(|(before, after)| before.zip(after))
        .collect()
}

/// Draws a line through each gap. `position` is where a row lies on the other axis.
fn linear(column: &Column, groups: &Groups, position: &dyn Fn(usize) -> f64) -> Result<Column> {
    let gaps = gaps(column, groups);
    if column.dtype.is_temporal() {
        let ticks = super::cast::stored(column)?;
        let filled = numbers(&DType::Int64, column.len(), |row| {
            let (before, after) = gaps[row]?;
            let rise = (i128::from(ticks[after]) - i128::from(ticks[before])) * (row - before) as i128;
            Some((i128::from(ticks[before]) + rise / (after - before).max(1) as i128) as i64)
        });
        return cast(&filled?, &column.dtype, true);
    }
    let values = floats(column)?.values;
    let filled = numbers(&DType::Float64, column.len(), |row| {
        let (before, after) = gaps[row]?;
        let run = position(after) - position(before);
        Some(if run == 0.0 {
            values[before]
        } else {
            values[before] + (position(row) - position(before)) * ((values[after] - values[before]) / run)
        })
    })?;
    if let DType::Decimal { .. } = column.dtype {
        return fill(column, &cast(&filled, &column.dtype, true)?);
    }
    cast(&filled, &fractional(&column.dtype), true)
}

fn interpolate(call: &Call<'_>) -> Result<Column> {
    let column = call.column(0)?;
    match call.options.or("method", "linear")? {
        "linear" | "nearest" if !column.dtype.is_numeric() && !column.dtype.is_temporal() => Ok(column),
        "linear" => linear(&column, call.groups, &|row| row as f64),
        "nearest" => {
            let nearer = |(row, gap): (usize, Option<(usize, usize)>)| {
                gap.map(|(before, after)| if row - before < after - row { before } else { after })
            };
            pick(&column, gaps(&column, call.groups).into_iter().enumerate().map(nearer))
        }
        other => Err(error::value(format!("`method` is \"linear\" or \"nearest\", not {other:?}."))),
    }
}

fn interpolate_by(call: &Call<'_>) -> Result<Column> {
    let (column, by) = (call.subject(DType::is_numeric)?, call.column(1)?);
    if by.validity().is_some() || !(by.dtype.is_numeric() || by.dtype.is_temporal()) {
        return Err(error::invalid_operation("`by` must be numbers or times, and none of them null."));
    }
    let order = sorted_places(&[SortKey { column: by.clone(), descending: false, nulls_last: false }], call.groups)?;
    let positions = floats(&by.take(&order)?)?.values;
    super::sort::unsort(&linear(&column.take(&order)?, call.groups, &|row| positions[row])?, &order)
}
