//! Casts. Numbers become other numbers by value, and temporal types by their stored numbers.

mod numeric;
mod temporal;
mod text;

use std::sync::Arc;

use arrow::array::{Array, AsArray, UInt32Array};
use flintframe_plan::{Error, Result};
use hashbrown::HashMap;
pub use text::{describe, write_double};

use super::kernel::{Texts, numbers, present, strings, values};
use super::number::physical;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, Field, Name};
use crate::error;
use crate::groups::{Grouped, Groups};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("cast", requested),
    // Categories are numbered as they first appear, so no part of a column is converted alone.
    Definition::ordered("toPhysical", |call| to_physical(&call.column(0)?)),
    Definition::elementwise("reinterpret", reinterpret),
    Definition::elementwise("cat.to", from_codes),
];

/// What becomes of a value that the new type cannot hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Misfit {
    Fails,
    Null,
    Wraps,
}

/// A value that does not fit is an error if `strict`, and else null. Unlike `Expr.cast`, it reads ISO dates and times.
pub fn cast(column: &Column, dtype: &DType, strict: bool) -> Result<Column> {
    convert(column, dtype, if strict { Misfit::Fails } else { Misfit::Null })
}

fn requested(call: &Call<'_>) -> Result<Column> {
    let (column, dtype) = (call.column(0)?, call.options.required::<DType>("dtype")?);
    let misfit = match (call.options.flag("wrapNumerical")?, call.options.or("strict", true)?) {
        (true, _) => Misfit::Wraps,
        (_, true) => Misfit::Fails,
        _ => Misfit::Null,
    };
    let same_names = |left: &[Field], right: &[Field]| {
        left.iter().map(|field| &field.name).eq(right.iter().map(|field| &field.name))
    };
    match (&column.dtype, &dtype) {
        (DType::String, DType::Date | DType::Datetime { .. } | DType::Time) => Err(error::invalid_operation(format!(
            "A string cannot be cast to {dtype}. Parse it with `str.toDate`, `str.toDatetime` or `str.toTime`."
        ))),
        (DType::Struct { fields }, DType::Struct { fields: wanted })
            if misfit == Misfit::Fails && !same_names(fields, wanted) =>
        {
            Err(error::invalid_operation("A strict cast of a struct keeps the names and the order of its fields."))
        }
        _ => convert(&column, &dtype, misfit),
    }
}

fn impossible(from: &DType, to: &DType) -> Error {
    error::invalid_operation(format!("The type {from} cannot be cast to {to}."))
}

fn convert(column: &Column, to: &DType, misfit: Misfit) -> Result<Column> {
    use DType as T;
    let from = &column.dtype;
    let result = match (from, to) {
        _ if from == to => return Ok(column.with(column.array.clone())),
        (T::Null, _) => return Ok(Column::nulls(to.clone(), column.len())),
        (_, T::Null) if column.array.logical_null_count() == column.len() => {
            return Ok(Column::nulls(T::Null, column.len()));
        }
        (T::List { .. } | T::Array { .. }, T::List { inner } | T::Array { inner, .. }) => {
            let Grouped { column: elements, groups } = column.elements()?;
            let lists = Column::list(&convert(&elements, inner, misfit)?, &groups, column.validity())?;
            return if let T::Array { size, .. } = to { to_array(&lists, *size) } else { Ok(lists) };
        }
        (T::Struct { .. }, T::String) => text::structs(column)?,
        (T::Struct { .. }, _) | (_, T::Struct { .. }) => return convert_fields(column, to, misfit),
        _ if from.is_nested() || to.is_nested() => return Err(impossible(from, to)),
        (T::Enum { categories }, T::String | T::Categorical | T::Enum { .. }) => {
            let names = strings(categories.len(), |place| Some(&*categories[place]));
            return convert(&names.take(column.array.as_primitive())?, to, misfit);
        }
        (T::Categorical, T::String | T::Enum { .. }) => {
            return convert(&Column::new(T::String, column.array.clone()), to, misfit);
        }
        (T::String, T::Categorical) => Column::new(T::Categorical, column.array.clone()),
        (T::String, T::Enum { categories }) => to_enum(column, to, categories)?,
        (T::Enum { .. } | T::Categorical, _) | (_, T::Enum { .. } | T::Categorical) => {
            return Err(error::compute(format!("The type {from} cannot be cast to {to}. Cast to a string first.")));
        }
        (T::String, T::Binary) => Column::of(T::Binary, column.array.as_string_view().clone().to_binary_view()),
        (T::Binary, T::String) => {
            let texts = column.array.as_binary_view().clone().to_string_view();
            Column::of(T::String, texts.map_err(|_| error::compute("A binary value is not valid UTF-8."))?)
        }
        (_, T::Binary) => return convert(&convert(column, &T::String, misfit)?, to, misfit),
        (T::Binary, _) | (_, T::Null) => return Err(impossible(from, to)),
        (_, T::String) => text::write(column)?,
        (T::String, _) => text::parse(column, to)?,
        _ if from.is_temporal() && to.is_temporal() => temporal::convert(column, to)?,
        _ if from.is_temporal() => return convert(&to_physical(column)?, to, misfit),
        _ if to.is_temporal() => temporal::from_stored(&convert(column, &physical(to), misfit)?, to)?,
        _ => numeric::convert(column, to, misfit == Misfit::Wraps)?,
    };
    if misfit == Misfit::Fails
        && let Some(value) = first_lost(column, &result)
    {
        return Err(error::invalid_operation(format!(
            "The {from} value {value} cannot be cast to {to}. Pass `strict: false` to get null for such values."
        )));
    }
    Ok(result)
}

/// The first value that became null, as text.
pub fn first_lost(before: &Column, after: &Column) -> Option<String> {
    if after.array.logical_null_count() == before.array.logical_null_count() {
        return None;
    }
    (&present(before) & &!&present(after)).set_indices().next().map(|row| describe(before, row))
}

fn convert_fields(column: &Column, to: &DType, misfit: Misfit) -> Result<Column> {
    let rows = column.len();
    let fields = match (&column.dtype, to) {
        (DType::Struct { .. }, DType::Struct { fields }) => {
            let given = column.fields()?;
            let convert_field = |field: &Field| match given.iter().find(|(name, _)| *name == field.name) {
                Some((name, values)) => Ok((name.clone(), convert(values, &field.dtype, misfit)?)),
                None => Ok((field.name.clone(), Column::nulls(field.dtype.clone(), rows))),
            };
            fields.iter().map(convert_field).collect::<Result<_>>()?
        }
        (_, DType::Struct { fields }) if fields.len() == 1 => {
            vec![(fields[0].name.clone(), convert(column, &fields[0].dtype, misfit)?)]
        }
        (_, DType::Struct { .. }) => return Err(impossible(&column.dtype, to)),
        _ => return map_fields(column, |values| convert(values, to, misfit)),
    };
    Column::structure(fields, rows, column.validity())
}

/// A struct with each field changed.
pub fn map_fields(column: &Column, each: impl Fn(&Column) -> Result<Column>) -> Result<Column> {
    let fields = column.fields()?.into_iter().map(|(name, values)| Ok((name, each(&values)?)));
    Column::structure(fields.collect::<Result<_>>()?, column.len(), column.validity())
}

/// Lists as arrays, if each has this many elements.
pub fn to_array(lists: &Column, size: usize) -> Result<Column> {
    let Grouped { column: elements, groups } = lists.elements()?;
    if let Some(length) = present(lists).set_indices().map(|row| groups.range(row).len()).find(|length| *length != size)
    {
        return Err(error::compute(format!("A list of {length} elements cannot become an array of {size}.")));
    }
    Ok(Column::new(DType::Array { inner: Arc::new(elements.dtype), size }, lists.array.clone()))
}

/// Arrays of this many values each.
pub fn arrays_of(values: &Column, count: usize, size: usize) -> Result<Column> {
    to_array(&Column::list(values, &Groups::from_lengths(std::iter::repeat_n(size, count)), None)?, size)
}

fn to_enum(column: &Column, dtype: &DType, categories: &[Name]) -> Result<Column> {
    let places: HashMap<&str, u32, foldhash::fast::RandomState> =
        categories.iter().map(|name| &**name).zip(0..).collect();
    let texts = Texts::of(column)?;
    numbers(dtype, column.len(), |row| places.get(texts.get(row)?).copied())
}

fn from_codes(call: &Call<'_>) -> Result<Column> {
    let (codes, dtype) = (call.subject(DType::is_integer)?, call.options.required::<DType>("dtype")?);
    let DType::Enum { categories } = &dtype else { return Err(call.refuse(&dtype)) };
    let places = super::kernel::integers(&codes)?;
    let result = numbers(&dtype, call.rows, |row| {
        u32::try_from(places.get(row)?).ok().filter(|place| (*place as usize) < categories.len())
    })?;
    match first_lost(&codes, &result) {
        Some(code) if call.options.or("strict", true)? => {
            Err(error::compute(format!("No category has the number {code}.")))
        }
        _ => Ok(result),
    }
}

pub fn to_physical(column: &Column) -> Result<Column> {
    match &column.dtype {
        DType::Struct { .. } => map_fields(column, to_physical),
        DType::List { .. } | DType::Array { .. } => {
            let Grouped { column: elements, groups } = column.elements()?;
            let lists = Column::list(&to_physical(&elements)?, &groups, column.validity())?;
            if let DType::Array { size, .. } = column.dtype { to_array(&lists, size) } else { Ok(lists) }
        }
        DType::Enum { categories } => {
            let dtype = match categories.len() {
                ..=0xFF => DType::UInt8,
                0x100..=0xFFFF => DType::UInt16,
                _ => DType::UInt32,
            };
            cast(&Column::new(DType::UInt32, column.array.clone()), &dtype, true)
        }
        DType::Categorical => {
            let numbered = crate::keys::number(std::slice::from_ref(column), column.len())?;
            let null = (!&present(column)).set_indices().next().map_or(u32::MAX, |row| numbered.ids[row]);
            let codes = numbered.ids.iter().map(|id| id - u32::from(*id > null)).collect();
            Ok(Column::of(DType::UInt32, UInt32Array::new(codes, column.validity())))
        }
        dtype if physical(dtype) == *dtype => Ok(column.clone()),
        dtype => Column::reinterpret(physical(dtype), &*column.array),
    }
}

fn reinterpret(call: &Call<'_>) -> Result<Column> {
    use DType as T;
    let column = call.subject(|dtype| dtype.is_integer() || dtype.is_float())?;
    let width = column.dtype.arrow().primitive_width();
    let same_width = |dtype: &DType| dtype.arrow().primitive_width() == width;
    let candidates = match (call.options.get::<bool>("signed")?, call.options.get::<DType>("dtype")?) {
        (Some(true), None) => vec![T::Int8, T::Int16, T::Int32, T::Int64, T::Int128],
        (Some(false), None) => vec![T::UInt8, T::UInt16, T::UInt32, T::UInt64],
        (None, Some(dtype)) if dtype.is_integer() || dtype.is_float() => vec![dtype],
        (None, Some(dtype)) => return Err(call.refuse(&dtype)),
        _ => return Err(error::value("`reinterpret` takes exactly one of `signed` and `dtype`.")),
    };
    let refuse =
        || error::compute(format!("The bits of {} can only be read as a number of the same width.", column.dtype));
    Column::reinterpret(candidates.into_iter().find(same_width).ok_or_else(refuse)?, &*column.array)
}

/// The stored numbers of whole numbers and temporal values, as 64 bits.
pub fn stored(column: &Column) -> Result<arrow::buffer::ScalarBuffer<i64>> {
    values(&cast(column, &DType::Int64, true)?)
}
