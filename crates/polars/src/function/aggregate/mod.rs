//! Functions that give one value for each group. Nulls are skipped.

mod extreme;
mod moments;
mod quantile;

use arrow::array::ArrowNativeTypeOp;
use arrow::datatypes::ArrowNativeType;
pub use extreme::{Contest, extreme_places};
use flintframe_plan::Result;
pub use moments::{Moments, Statistic};
pub use quantile::{Interpolation, check_quantile, quantile_of};

use super::cast::cast;
use super::decimal::{fitting, multiply_divide, power_of_ten};
use super::kernel::{booleans, count_set, indices, is_valid, keep_rows, numbers, pick, present, values};
use super::math::is_countable;
use super::number::{fractional, with_number};
use super::operator::holds;
use super::temporal::as_datetimes;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::{Grouped, Groups};

pub(super) const TABLES: &[&[Definition]] = &[FUNCTIONS, extreme::FUNCTIONS, moments::FUNCTIONS, quantile::FUNCTIONS];

const FUNCTIONS: &[Definition] = &[
    Definition::aggregate("len", |call| Ok(indices(call.groups.ranges().map(|range| range.len())))),
    Definition::aggregate("count", |call| Ok(indices(tallies(call)?.into_iter().map(|(valid, _)| valid)))),
    Definition::aggregate("nullCount", |call| Ok(indices(tallies(call)?.into_iter().map(|(_, nulls)| nulls)))),
    Definition::aggregate("hasNulls", |call| {
        let tallies = tallies(call)?;
        Ok(booleans(tallies.len(), |group| Some(tallies[group].1 > 0)))
    }),
    Definition::aggregate("isEmpty", |call| {
        let (tallies, ignores_nulls) = (tallies(call)?, call.options.flag("ignoreNulls")?);
        Ok(booleans(tallies.len(), |group| Some(tallies[group].0 == 0 && (ignores_nulls || tallies[group].1 == 0))))
    }),
    Definition::aggregate("first", |call| end(call, false)),
    Definition::aggregate("last", |call| end(call, true)),
    Definition::aggregate("item", item),
    Definition::aggregate("implode", |call| Column::list(call.input(0)?, call.groups, None)),
    Definition::aggregate("any", |call| quantify(call, true)),
    Definition::aggregate("all", |call| quantify(call, false)),
    Definition::aggregate("sum", sum),
    Definition::aggregate("product", product),
    Definition::aggregate("mean", mean),
    Definition::aggregate("bitwiseAnd", |call| fold_bits(call, |left, right| left & right)),
    Definition::aggregate("bitwiseOr", |call| fold_bits(call, |left, right| left | right)),
    Definition::aggregate("bitwiseXor", |call| fold_bits(call, |left, right| left ^ right)),
];

/// For each group, how many values are not null and how many are.
fn tallies(call: &Call<'_>) -> Result<Vec<(usize, usize)>> {
    let validity = call.input(0)?.validity();
    let nulls = |range: std::ops::Range<usize>| {
        validity.as_ref().map_or(0, |validity| range.len() - count_set(validity.inner(), range))
    };
    Ok(call
        .groups
        .ranges()
        .map(|range| (range.len(), nulls(range)))
        .map(|(rows, nulls)| (rows - nulls, nulls))
        .collect())
}

pub fn without_nulls(column: &Column, groups: &Groups) -> Result<Grouped> {
    match column.validity() {
        Some(validity) => keep_rows(column, groups, validity.into_inner()),
        None => Ok(Grouped { column: column.clone(), groups: groups.clone() }),
    }
}

/// One result from the numbers of each group that are not null.
pub fn reduce<T: ArrowNativeType, U: ArrowNativeType>(
    column: &Column,
    groups: &Groups,
    dtype: &DType,
    mut each: impl FnMut(&[T]) -> Option<U>,
) -> Result<Column> {
    let Grouped { column, groups } = without_nulls(column, groups)?;
    let values = values::<T>(&column)?;
    numbers(dtype, groups.count(), |group| each(&values[groups.range(group)]))
}

fn end(call: &Call<'_>, is_last: bool) -> Result<Column> {
    let column = call.input(0)?;
    let skipped = if call.options.flag("ignoreNulls")? { column.validity() } else { None };
    let counts = |row: &usize| is_valid(&skipped, *row);
    pick(column, call.groups.ranges().map(|mut range| if is_last { range.rfind(counts) } else { range.find(counts) }))
}

fn item(call: &Call<'_>) -> Result<Column> {
    let least = usize::from(!call.options.flag("allowEmpty")?);
    match call.groups.ranges().find(|range| !(least..=1).contains(&range.len())) {
        Some(range) => Err(error::compute(format!("`item` needs exactly one value, but there are {}.", range.len()))),
        None => end(call, false),
    }
}

/// `decisive` is the value of which one is enough: true for `any`, and false for `all`.
fn quantify(call: &Call<'_>, decisive: bool) -> Result<Column> {
    let column = cast(&call.subject(is_countable)?, &DType::Boolean, true)?;
    let (truths, tallies, ignores_nulls) = (holds(&column), tallies(call)?, call.options.or("ignoreNulls", true)?);
    let deciders = if decisive { truths } else { &present(&column) & &!&truths };
    Ok(booleans(call.groups.count(), |group| match count_set(&deciders, call.groups.range(group)) {
        0 => (ignores_nulls || tallies[group].1 == 0).then_some(!decisive),
        _ => Some(decisive),
    }))
}

/// The type of a sum, if values of this type have one. Narrow integers get 64 bits.
pub fn sum_type(dtype: &DType) -> Option<DType> {
    match dtype {
        DType::Boolean => Some(DType::UInt32),
        DType::Int8 | DType::Int16 | DType::UInt8 | DType::UInt16 => Some(DType::Int64),
        DType::Decimal { scale, .. } => Some(DType::Decimal { precision: 38, scale: *scale }),
        _ => (dtype.is_numeric() || matches!(dtype, DType::Duration { .. })).then(|| dtype.clone()),
    }
}

pub fn product_type(dtype: &DType) -> Option<DType> {
    match dtype {
        DType::UInt64 | DType::Int128 | DType::Float32 | DType::Float64 => Some(dtype.clone()),
        _ => (dtype.is_integer() || *dtype == DType::Boolean).then_some(DType::Int64),
    }
}

/// Adds halves to each other, which loses fewer digits than a running total, and blocks in lanes, which is faster.
pub fn total(values: &[f64]) -> f64 {
    if values.len() > 256 {
        let (front, back) = values.split_at(values.len() / 2);
        return total(front) + total(back);
    }
    if values.len() < 32 {
        return values.iter().fold(0.0, |sum, value| sum + value);
    }
    let (blocks, rest) = values.as_chunks::<8>();
    let lanes =
        blocks.iter().fold([0.0; 8], |lanes: [f64; 8], block| std::array::from_fn(|lane| lanes[lane] + block[lane]));
    total(&lanes) + total(rest)
}

fn exactly(
    column: &Column,
    groups: &Groups,
    dtype: &DType,
    start: i128,
    step: impl Fn(i128, i128) -> Option<i128>,
) -> Result<Column> {
    let results =
        reduce(column, groups, dtype, |values: &[i128]| fitting(values.iter().copied().try_fold(start, &step)?, 38))?;
    if results.validity().is_some() {
        Err(error::compute(format!("A result does not fit the type {dtype}.")))
    } else {
        Ok(results)
    }
}

fn sum(call: &Call<'_>) -> Result<Column> {
    let (column, groups) = (call.input(0)?, call.groups);
    if column.dtype == DType::Null {
        return Ok(Column::nulls(DType::Null, groups.count()));
    }
    let dtype = sum_type(&column.dtype).ok_or_else(|| call.refuse(&column.dtype))?;
    match &column.dtype {
        DType::Boolean => {
            let truths = holds(column);
            Ok(indices(groups.ranges().map(|range| count_set(&truths, range))))
        }
        DType::Float32 | DType::Float64 => cast(
            &reduce(&cast(column, &DType::Float64, true)?, groups, &DType::Float64, |values| Some(total(values)))?,
            &dtype,
            true,
        ),
        DType::Decimal { .. } => exactly(column, groups, &dtype, 0, i128::checked_add),
        _ => with_number!(&dtype, T => {
            reduce(&cast(column, &dtype, true)?, groups, &dtype, |values: &[T]| Some(values.iter().copied().fold(T::ZERO, T::add_wrapping)))
        }),
    }
}

fn product(call: &Call<'_>) -> Result<Column> {
    let column = call.input(0)?;
    if let DType::Decimal { scale, .. } = column.dtype {
        let one = power_of_ten(scale);
        return exactly(column, call.groups, &DType::Decimal { precision: 38, scale }, one, |left, right| {
            multiply_divide(left, right, one)
        });
    }
    let dtype = product_type(&column.dtype).ok_or_else(|| call.refuse(&column.dtype))?;
    with_number!(&dtype, T => {
        reduce(&cast(column, &dtype, true)?, call.groups, &dtype, |values: &[T]| Some(values.iter().copied().fold(T::ONE, T::mul_wrapping)))
    })
}

/// The first argument as 64-bit floats, and the type of a value that lies among them, such as their mean.
pub fn measured(call: &Call<'_>) -> Result<(Column, DType)> {
    let column = as_datetimes(&call.subject(|dtype| is_countable(dtype) || dtype.is_temporal())?)?;
    let dtype = if column.dtype.is_temporal() || column.dtype == DType::Null {
        column.dtype.clone()
    } else {
        fractional(&column.dtype)
    };
    Ok((cast(&column, &DType::Float64, true)?, dtype))
}

pub fn mean(call: &Call<'_>) -> Result<Column> {
    let (column, dtype) = measured(call)?;
    let average = |values: &[f64]| (!values.is_empty()).then(|| total(values) / values.len() as f64);
    cast(&reduce(&column, call.groups, &DType::Float64, average)?, &dtype, false)
}

fn fold_bits(call: &Call<'_>, step: fn(i128, i128) -> i128) -> Result<Column> {
    let column = call.subject(|dtype| dtype.is_integer() || *dtype == DType::Boolean)?;
    let fold = |values: &[i128]| values.iter().copied().reduce(step);
    cast(&reduce(&cast(&column, &DType::Int128, true)?, call.groups, &DType::Int128, fold)?, &column.dtype, true)
}
