//! Spark's equality and order: NaN equals itself and is the largest number, and -0.0 equals 0.0.
//! Inside an array or a struct, null equals null and is the smallest value.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, DynComparator, ListArray, MapArray, StructArray, make_comparator};
use arrow::compute::SortOptions;
use arrow::datatypes::{DataType as Arrow, Float32Type, Float64Type};
use arrow::row::{RowConverter, Rows, SortField};
use flintframe_plan::Result;

use crate::Expr;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SortKey {
    pub expr: Expr,
    pub descending: bool,
    pub nulls_first: bool,
}

impl SortKey {
    pub fn ascending(expr: Expr) -> Self {
        Self { expr, descending: false, nulls_first: true }
    }

    pub fn options(&self) -> SortOptions {
        SortOptions { descending: self.descending, nulls_first: self.nulls_first }
    }
}

/// Whether values of this layout can be equal for Spark while their bits differ.
pub fn needs_normalizing(data_type: &Arrow) -> bool {
    match data_type {
        Arrow::Float32 | Arrow::Float64 => true,
        Arrow::List(child) | Arrow::Map(child, _) => needs_normalizing(child.data_type()),
        Arrow::Struct(fields) => fields.iter().any(|field| needs_normalizing(field.data_type())),
        _ => false,
    }
}

/// The array with one zero and one NaN, on which Arrow's equality and order are Spark's.
pub fn normalize(array: &ArrayRef) -> Result<ArrayRef> {
    Ok(match array.data_type() {
        other if !needs_normalizing(other) => array.clone(),
        // Adding zero turns -0.0 into 0.0 and changes nothing else.
        Arrow::Float32 => Arc::new(
            array
                .as_primitive::<Float32Type>()
                .unary::<_, Float32Type>(|x| if x.is_nan() { f32::NAN } else { x + 0.0 }),
        ),
        Arrow::Float64 => Arc::new(
            array
                .as_primitive::<Float64Type>()
                .unary::<_, Float64Type>(|x| if x.is_nan() { f64::NAN } else { x + 0.0 }),
        ),
        Arrow::List(field) => {
            let list = array.as_list::<i32>();
            Arc::new(ListArray::try_new(
                field.clone(),
                list.offsets().clone(),
                normalize(list.values())?,
                list.nulls().cloned(),
            )?)
        }
        Arrow::Map(field, sorted) => {
            let map = array.as_map();
            Arc::new(MapArray::try_new(
                field.clone(),
                map.offsets().clone(),
                normalize_struct(map.entries())?,
                map.nulls().cloned(),
                *sorted,
            )?)
        }
        _ => Arc::new(normalize_struct(array.as_struct())?),
    })
}

fn normalize_struct(array: &StructArray) -> Result<StructArray> {
    let columns = array.columns().iter().map(normalize).collect::<Result<_>>()?;
    Ok(StructArray::try_new(array.fields().clone(), columns, array.nulls().cloned())?)
}

/// Compares an entry of `left` with an entry of `right`: ascending, with nulls first.
pub fn comparator(left: &ArrayRef, right: &ArrayRef) -> Result<DynComparator> {
    Ok(make_comparator(&normalize(left)?, &normalize(right)?, SortOptions::default())?)
}

/// Turns rows into bytes that are equal, and ordered, as the rows are. For sets and maps of any type.
pub struct KeyEncoder(RowConverter);

impl KeyEncoder {
    pub fn new(types: impl IntoIterator<Item = Arrow>) -> Result<Self> {
        Ok(Self(RowConverter::new(types.into_iter().map(SortField::new).collect())?))
    }

    pub fn encode(&self, columns: &[ArrayRef]) -> Result<Rows> {
        Ok(self.0.convert_columns(&columns.iter().map(normalize).collect::<Result<Vec<_>>>()?)?)
    }

    /// The columns that these keys came from, normalized.
    pub fn decode<'a>(&self, keys: impl IntoIterator<Item = &'a [u8]>) -> Result<Vec<ArrayRef>> {
        let parser = self.0.parser();
        Ok(self.0.convert_rows(keys.into_iter().map(|key| parser.parse(key)))?)
    }
}
