//! What an expression evaluates to.

use arrow::array::{Array, ArrayRef, Datum, UInt32Array, new_null_array};
use arrow::buffer::NullBuffer;
use arrow::compute::take;
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::Result;

/// A column of a batch, or one value that stands for every row.
#[derive(Clone, Debug)]
pub struct Value {
    /// Of length one when `is_scalar`.
    pub array: ArrayRef,
    pub is_scalar: bool,
}

impl Value {
    pub fn column(array: ArrayRef) -> Self {
        Self { array, is_scalar: false }
    }

    pub fn scalar(array: ArrayRef) -> Self {
        Self { array, is_scalar: true }
    }

    pub fn null(data_type: &Arrow) -> Self {
        Self::scalar(new_null_array(data_type, 1))
    }

    /// An array with one entry for each row.
    pub fn to_array(&self, rows: usize) -> Result<ArrayRef> {
        if self.is_scalar && rows != 1 {
            return Ok(take(&self.array, &UInt32Array::from_value(0, rows), None)?);
        }
        Ok(self.array.clone())
    }

    /// Which rows are null, or `None` when none is.
    pub fn nulls(&self, rows: usize) -> Option<NullBuffer> {
        let nulls = self.array.logical_nulls().filter(|nulls| nulls.null_count() > 0)?;
        Some(if self.is_scalar { NullBuffer::new_null(rows) } else { nulls })
    }

    /// The same kind of value, with another array in it.
    pub fn with(&self, array: ArrayRef) -> Self {
        Self { array, is_scalar: self.is_scalar }
    }
}

impl Datum for Value {
    fn get(&self) -> (&dyn Array, bool) {
        (&self.array, self.is_scalar)
    }
}
