//! The type in which values of different types meet.

use std::sync::Arc;

use flintframe_plan::Result;

use super::cast::cast;
use super::kernel::values;
use super::number::{Number, physical, with_number};
use crate::column::Column;
use crate::dtype::{DType, Field};
use crate::error;

const SIGNED: [DType; 5] = [DType::Int8, DType::Int16, DType::Int32, DType::Int64, DType::Int128];
const UNSIGNED: [DType; 4] = [DType::UInt8, DType::UInt16, DType::UInt32, DType::UInt64];

/// From 0 for the integers of 8 bits to 4 for that of 128.
fn width(dtype: &DType) -> usize {
    SIGNED
        .iter()
        .position(|other| other == dtype)
        .or_else(|| UNSIGNED.iter().position(|other| other == dtype))
        .unwrap_or(4)
}

pub fn supertype(left: &DType, right: &DType) -> Option<DType> {
    if left == right {
        return Some(left.clone());
    }
    one_way(left, right).or_else(|| one_way(right, left))
}

fn one_way(left: &DType, right: &DType) -> Option<DType> {
    use DType as T;
    Some(match (left, right) {
        (T::Null, _) => right.clone(),
        (T::Boolean, _) if right.is_integer() || right.is_float() => right.clone(),
        _ if left.is_signed() && right.is_signed() => SIGNED[width(left).max(width(right))].clone(),
        _ if left.is_unsigned() && right.is_unsigned() => UNSIGNED[width(left).max(width(right))].clone(),
        _ if left.is_signed() && right.is_unsigned() => SIGNED[width(left).max(width(right) + 1)].clone(),
        (T::Float32, _) if right.is_integer() && width(right) < 2 => T::Float32,
        _ if left.is_float() && (right.is_numeric() || right.is_temporal()) => T::Float64,
        (T::Decimal { precision, scale }, T::Decimal { precision: other, scale: other_scale }) => {
            let whole = (*precision as i8 - scale).max(*other as i8 - other_scale);
            let scale = *scale.max(other_scale);
            T::Decimal { precision: (whole + scale).min(38) as u8, scale }
        }
        (T::Decimal { scale, .. }, _) if right.is_integer() => T::Decimal { precision: 38, scale: *scale },
        (T::Date, T::Datetime { .. }) => right.clone(),
        (T::Datetime { unit, zone }, T::Datetime { unit: other, zone: other_zone }) if zone == other_zone => {
            T::Datetime { unit: *unit.min(other), zone: zone.clone() }
        }
        (T::Duration { unit }, T::Duration { unit: other }) => T::Duration { unit: *unit.min(other) },
        _ if left.is_temporal() && right.is_integer() && width(right) >= 2 => return supertype(&physical(left), right),
        (T::String, T::Binary) => T::Binary,
        (T::String, _) if !right.is_nested() && !matches!(right, T::Duration { .. }) => T::String,
        (T::Array { inner, size }, T::Array { inner: other, size: other_size }) if size == other_size => {
            T::Array { inner: Arc::new(supertype(inner, other)?), size: *size }
        }
        (T::List { inner }, T::List { inner: other } | T::Array { inner: other, .. }) => {
            T::list(supertype(inner, other)?)
        }
        (T::Struct { fields }, T::Struct { fields: others }) => {
            T::Struct { fields: merge_fields(fields, others)?.into() }
        }
        _ => return None,
    })
}

fn merge_fields(left: &[Field], right: &[Field]) -> Option<Vec<Field>> {
    let mut merged = left.to_vec();
    for field in right {
        match merged.iter_mut().find(|known| known.name == field.name) {
            Some(known) => known.dtype = supertype(&known.dtype, &field.dtype)?,
            None => merged.push(field.clone()),
        }
    }
    Some(merged)
}

/// The type that a literal without one takes beside a column of this type.
fn adapted(literal: &Column, beside: &DType) -> Result<DType> {
    let own = &literal.dtype;
    if own.is_integer() && beside.is_integer() {
        let value = with_number!(own, T => Ok(values::<T>(literal)?.first().map_or(0, |value| value.wide())))?;
        let holds = |dtype: &&DType| with_number!(dtype, T => Ok(T::of_wide(value).wide() == value)).unwrap_or(false);
        let family: &[DType] = if beside.is_unsigned() && value >= 0 { &UNSIGNED } else { &SIGNED };
        return Ok(std::iter::once(beside).chain(family).find(holds).unwrap_or(own).clone());
    }
    let follows = match beside {
        DType::Float32 | DType::Float64 => own.is_numeric(),
        DType::Categorical | DType::Enum { .. } => *own == DType::String,
        _ => false,
    };
    Ok(if follows { beside } else { own }.clone())
}

/// The supertype of the columns, in which literals without a type follow the others.
pub fn common_type(columns: &[Column]) -> Result<DType> {
    let join = |left: &DType, right: &DType| {
        supertype(left, right).ok_or_else(|| {
            error::schema(format!("The types {left} and {right} have none in common. Cast one of them."))
        })
    };
    let typed = columns
        .iter()
        .filter(|column| !column.untyped)
        .try_fold(DType::Null, |dtype, column| join(&dtype, &column.dtype))?;
    let mut literals = columns.iter().filter(|column| column.untyped);
    literals.try_fold(typed.clone(), |dtype, literal| join(&dtype, &adapted(literal, &typed)?))
}

/// The columns, cast to their common type.
pub fn unify(columns: &[Column]) -> Result<Vec<Column>> {
    let dtype = common_type(columns)?;
    columns.iter().map(|column| cast(column, &dtype, true)).collect()
}

pub fn unify_pair(left: &Column, right: &Column) -> Result<(Column, Column)> {
    let dtype = common_type(&[left.clone(), right.clone()])?;
    Ok((cast(left, &dtype, true)?, cast(right, &dtype, true)?))
}
