//! A column of values with its type.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, BooleanArray, ListArray, StructArray, UInt32Array, make_array, new_null_array,
};
use arrow::buffer::{NullBuffer, OffsetBuffer};
use arrow::compute::{concat, filter, take};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::layout::{element_field, struct_children};
use flintframe_plan::Result;

use crate::dtype::{DType, Field, Name};
use crate::error;
use crate::groups::{Grouped, Groups};

#[derive(Clone, Debug)]
pub struct Column {
    pub dtype: DType,
    /// Always in the layout `dtype.arrow()`.
    pub array: ArrayRef,
    /// A number literal that was given no type, which takes that of the column it meets if it fits:
    /// an `i8` column plus `1` is `i8`. On its own it is `Int32`, `Int64`, `UInt64` or `Float64`.
    pub untyped: bool,
}

impl Column {
    pub fn new(dtype: DType, array: ArrayRef) -> Self {
        Self { dtype, array, untyped: false }
    }

    pub fn of(dtype: DType, array: impl Array + 'static) -> Self {
        Self::new(dtype, Arc::new(array))
    }

    /// The array's buffers under a type of the same width, such as `Int64` values as a `Datetime`.
    pub fn reinterpret(dtype: DType, array: &dyn Array) -> Result<Self> {
        let data = array.to_data().into_builder().data_type(dtype.arrow()).build()?;
        Ok(Self::new(dtype, make_array(data)))
    }

    pub fn nulls(dtype: DType, rows: usize) -> Self {
        let array = new_null_array(&dtype.arrow(), rows);
        Self::new(dtype, array)
    }

    /// Other values of the same type.
    pub fn with(&self, array: ArrayRef) -> Self {
        Self::new(self.dtype.clone(), array)
    }

    pub fn len(&self) -> usize {
        self.array.len()
    }

    pub fn is_empty(&self) -> bool {
        self.array.is_empty()
    }

    /// Which rows are not null, or `None` when none is. It is right for the `Null` type too.
    pub fn validity(&self) -> Option<NullBuffer> {
        self.array.logical_nulls().filter(|nulls| nulls.null_count() > 0)
    }

    /// The values at these places, which must be in range. A null place gives null.
    pub fn take(&self, places: &UInt32Array) -> Result<Self> {
        if self.is_empty() {
            return Ok(Self::nulls(self.dtype.clone(), places.len()));
        }
        Ok(self.with(take(&self.array, places, None)?))
    }

    pub fn filter(&self, keep: &BooleanArray) -> Result<Self> {
        Ok(self.with(filter(&self.array, keep)?))
    }

    pub fn slice(&self, start: usize, rows: usize) -> Self {
        self.with(self.array.slice(start, rows))
    }

    /// A column of one value, repeated. One of that many rows stays as it is.
    pub fn broadcast(&self, rows: usize) -> Result<Self> {
        if self.len() == rows {
            return Ok(self.clone());
        }
        Ok(Self { untyped: self.untyped, ..self.take(&UInt32Array::from_value(0, rows))? })
    }

    /// Columns of this type, one after the other.
    pub fn concat(dtype: &DType, parts: &[Self]) -> Result<Self> {
        match parts {
            [] => Ok(Self::nulls(dtype.clone(), 0)),
            [only] => Ok(only.clone()),
            _ => Ok(Self::new(dtype.clone(), concat(&parts.iter().map(|part| &*part.array).collect::<Vec<_>>())?)),
        }
    }

    /// A list for each group.
    pub fn list(values: &Self, groups: &Groups, validity: Option<NullBuffer>) -> Result<Self> {
        let field = element_field(values.array.data_type().clone());
        let lists = ListArray::try_new(field, groups.offsets().clone(), values.array.clone(), validity)?;
        Ok(Self::of(DType::list(values.dtype.clone()), lists))
    }

    /// The elements of lists or arrays, with a group for each row. A null row's group is empty.
    pub fn elements(&self) -> Result<Grouped> {
        let (Some(inner), Some(lists)) = (self.dtype.inner(), self.array.as_list_opt::<i32>()) else {
            return Err(error::invalid_operation(format!("A list was expected, but the type is {}.", self.dtype)));
        };
        let (values, offsets) = (Self::new(inner.clone(), lists.values().clone()), lists.value_offsets());
        let span = |row: usize| if lists.is_null(row) { 0..0 } else { offsets[row] as u32..offsets[row + 1] as u32 };
        if lists.null_count() > 0 && (0..lists.len()).any(|row| lists.is_null(row) && offsets[row] < offsets[row + 1]) {
            let column = values.take(&UInt32Array::from_iter_values((0..lists.len()).flat_map(span)))?;
            return Ok(Grouped { column, groups: Groups::from_lengths((0..lists.len()).map(|row| span(row).len())) });
        }
        let (start, end) = (offsets[0], offsets[lists.len()]);
        let offsets = match start {
            0 => lists.offsets().clone(),
            _ => OffsetBuffer::new(offsets.iter().map(|offset| offset - start).collect()),
        };
        Ok(Grouped { column: values.slice(start as usize, (end - start) as usize), groups: Groups::new(offsets) })
    }

    /// A struct of columns that have `rows` rows each.
    pub fn structure(columns: Vec<(Name, Self)>, rows: usize, validity: Option<NullBuffer>) -> Result<Self> {
        for (place, (name, _)) in columns.iter().enumerate() {
            if columns[..place].iter().any(|(other, _)| other == name) {
                return Err(error::duplicate(format!("A struct cannot have two fields named {name:?}.")));
            }
        }
        let fields: Arc<[Field]> =
            columns.iter().map(|(name, column)| Field::new(name.clone(), column.dtype.clone())).collect();
        let arrays = columns.into_iter().map(|(_, column)| column.array).collect();
        let array =
            StructArray::try_new_with_length(fields.iter().map(Field::arrow).collect(), arrays, validity, rows)?;
        Ok(Self::of(DType::Struct { fields }, array))
    }

    /// The fields of a struct, each null wherever the struct is.
    pub fn fields(&self) -> Result<Vec<(Name, Self)>> {
        let (DType::Struct { fields }, Arrow::Struct(_)) = (&self.dtype, self.array.data_type()) else {
            return Err(error::invalid_operation(format!("A struct was expected, but the type is {}.", self.dtype)));
        };
        let named = |(field, array): (&Field, ArrayRef)| (field.name.clone(), Self::new(field.dtype.clone(), array));
        Ok(fields.iter().zip(struct_children(&self.array)?).map(named).collect())
    }
}
