//! Between the views that hold strings inside the engine and the plain layouts that every Arrow library reads.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, ListArray, MapArray, RecordBatch, StructArray};
use arrow::buffer::OffsetBuffer;
use arrow::compute::cast;
use arrow::datatypes::{DataType as Arrow, FieldRef, Schema};
use flintframe_expr::layout;
use flintframe_plan::{Error, Result};

/// The batch with plain strings and binaries, in several parts if a column passes their limit of 2 GB.
/// One that is plain already keeps its buffers.
pub fn to_plain(batch: &RecordBatch) -> Result<Vec<RecordBatch>> {
    let rows = batch.num_rows();
    let converted =
        batch.columns().iter().map(|array| convert(array, &leaf_to_plain)).collect::<Result<Option<Vec<_>>>>()?;
    match converted {
        Some(arrays) => {
            let fields: Vec<_> =
                batch.schema_ref().fields().iter().zip(&arrays).map(|(field, array)| retyped(field, array)).collect();
            Ok(vec![layout::batch(&Arc::new(Schema::new(fields)), arrays, rows)?])
        }
        None if rows > 1 => {
            Ok([to_plain(&batch.slice(0, rows / 2))?, to_plain(&batch.slice(rows / 2, rows - rows / 2))?].concat())
        }
        None => Err(Error::execution(
            "VALUE_TOO_LARGE",
            "One value holds more than 2 GB of text or bytes, which Arrow cannot carry.",
        )),
    }
}

/// The array in the engine's layout. Long strings stay where they are.
pub(crate) fn to_views(array: &ArrayRef) -> Result<ArrayRef> {
    let leaf = |array: &ArrayRef| match array.data_type() {
        Arrow::Utf8 => Ok(Some(cast(array, &Arrow::Utf8View)?)),
        Arrow::Binary => Ok(Some(cast(array, &Arrow::BinaryView)?)),
        _ => Ok(Some(array.clone())),
    };
    convert(array, &leaf)?.ok_or_else(|| Error::internal("A plain array has no view layout"))
}

fn leaf_to_plain(array: &ArrayRef) -> Result<Option<ArrayRef>> {
    let (bytes, plain) = match array.data_type() {
        Arrow::Utf8View => (array.as_string_view().lengths().map(u64::from).sum::<u64>(), Arrow::Utf8),
        Arrow::BinaryView => (array.as_binary_view().lengths().map(u64::from).sum(), Arrow::Binary),
        _ => return Ok(Some(array.clone())),
    };
    Ok(if i32::try_from(bytes).is_ok() { Some(cast(array, &plain)?) } else { None })
}

fn retyped(field: &FieldRef, array: &dyn Array) -> FieldRef {
    Arc::new(field.as_ref().clone().with_data_type(array.data_type().clone()))
}

type Leaf<'a> = dyn Fn(&ArrayRef) -> Result<Option<ArrayRef>> + 'a;

/// The array with each leaf converted; `None` if one would not fit.
fn convert(array: &ArrayRef, leaf: &Leaf<'_>) -> Result<Option<ArrayRef>> {
    let nulls = array.nulls().cloned();
    // A slice of a list still holds all the values, of which only its own are converted.
    let own_values = |offsets: &OffsetBuffer<i32>, values: &dyn Array| -> Result<Option<_>> {
        let (first, last) = (offsets[0], offsets[offsets.len() - 1]);
        let offsets = if first == 0 {
            offsets.clone()
        } else {
            OffsetBuffer::new(offsets.iter().map(|offset| offset - first).collect())
        };
        Ok(convert(&values.slice(first as usize, (last - first) as usize), leaf)?.map(|values| (offsets, values)))
    };
    Ok(Some(match array.data_type() {
        Arrow::List(field) => {
            let list = array.as_list::<i32>();
            let Some((offsets, values)) = own_values(list.offsets(), list.values())? else { return Ok(None) };
            Arc::new(ListArray::try_new(retyped(field, &values), offsets, values, nulls)?)
        }
        Arrow::Map(field, sorted) => {
            let Some((offsets, entries)) = own_values(array.as_map().offsets(), array.as_map().entries())? else {
                return Ok(None);
            };
            Arc::new(MapArray::try_new(retyped(field, &entries), offsets, entries.as_struct().clone(), nulls, *sorted)?)
        }
        Arrow::Struct(fields) => {
            let columns = array.as_struct().columns().iter().map(|column| convert(column, leaf));
            let Some(columns) = columns.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
            let fields = fields.iter().zip(&columns).map(|(field, column)| retyped(field, column)).collect();
            Arc::new(StructArray::try_new_with_length(fields, columns, nulls, array.len())?)
        }
        _ => return leaf(array),
    }))
}
