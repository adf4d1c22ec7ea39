//! Casts of arrays, maps and structs, part by part.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, ListArray, MapArray, StructArray, UInt32Array};
use arrow::buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use arrow::compute::take;
use flintframe_plan::{DataType, Result};

use super::Converter;
use crate::layout::{arrow_fields, element_field, entries_field, entry_fields, struct_children};

impl Converter {
    pub(super) fn convert_parts(&self, array: &ArrayRef) -> Result<ArrayRef> {
        let targets = parts(&self.to);
        let sources = parts(&self.from);
        map_parts(array, &self.to, &|index, part| self.between(sources[index], targets[index]).convert(part))
    }
}

/// The element of an array type, the key and value of a map, or the fields of a struct.
pub(super) fn parts(data_type: &DataType) -> Vec<&DataType> {
    match data_type {
        DataType::Array { element, .. } => vec![element],
        DataType::Map { key, value, .. } => vec![key, value],
        DataType::Struct { fields } => fields.iter().map(|field| &field.data_type).collect(),
        _ => Vec::new(),
    }
}

/// A nested array of type `to`, made by changing each of this one's `parts`. `change` sees no value that no row holds.
pub(super) fn map_parts(
    array: &ArrayRef,
    to: &DataType,
    change: &dyn Fn(usize, &ArrayRef) -> Result<ArrayRef>,
) -> Result<ArrayRef> {
    let nulls = array.nulls().cloned();
    if let DataType::Struct { fields } = to {
        let columns = struct_children(array)?
            .iter()
            .enumerate()
            .map(|(index, part)| change(index, part))
            .collect::<Result<_>>()?;
        return Ok(Arc::new(StructArray::try_new_with_length(arrow_fields(fields), columns, nulls, array.len())?));
    }
    if let Some(list) = array.as_list_opt::<i32>() {
        let (offsets, [elements]) = held(list.offsets(), list.nulls(), [list.values()])?;
        let elements = change(0, &elements)?;
        return Ok(Arc::new(ListArray::try_new(
            element_field(elements.data_type().clone()),
            offsets,
            elements,
            nulls,
        )?));
    }
    let map = array.as_map();
    let (offsets, [keys, values]) = held(map.offsets(), map.nulls(), [map.keys(), map.values()])?;
    let (keys, values) = (change(0, &keys)?, change(1, &values)?);
    // A map is null as a whole when one of its keys does not convert.
    let lost = keys.nulls().filter(|lost| lost.null_count() > 0).map(|lost| {
        NullBuffer::new(BooleanBuffer::collect_bool(map.len(), |row| {
            (offsets[row]..offsets[row + 1]).all(|key| lost.is_valid(key as usize))
        }))
    });
    let nulls = NullBuffer::union(nulls.as_ref(), lost.as_ref());
    let (offsets, [keys, values]) = held(&offsets, nulls.as_ref(), [&keys, &values])?;
    let (key, value) = (keys.data_type().clone(), values.data_type().clone());
    let entries = StructArray::try_new(entry_fields(key.clone(), value.clone()), vec![keys, values], None)?;
    Ok(Arc::new(MapArray::try_new(entries_field(key, value), offsets, entries, nulls, false)?))
}

/// The children of a list or map without the entries that are outside its slice or under a null.
fn held<const N: usize>(
    offsets: &OffsetBuffer<i32>,
    nulls: Option<&NullBuffer>,
    children: [&ArrayRef; N],
) -> Result<(OffsetBuffer<i32>, [ArrayRef; N])> {
    let range = |row: usize| {
        let end = if nulls.is_some_and(|nulls| nulls.is_null(row)) { offsets[row] } else { offsets[row + 1] };
        offsets[row] as u32..end as u32
    };
    let rows = offsets.len() - 1;
    let packed = OffsetBuffer::<i32>::from_lengths((0..rows).map(|row| range(row).len()));
    let (start, count) = (offsets[0] as usize, packed[rows] as usize);
    let mut kept = children.map(|child| child.slice(start, count));
    if offsets[rows] as usize != start + count {
        let places = UInt32Array::from_iter_values((0..rows).flat_map(range));
        for (kept, child) in kept.iter_mut().zip(children) {
            *kept = take(child, &places, None)?;
        }
    }
    Ok((packed, kept))
}
