//! The toolkit that turns a function of one row's values into a kernel over Arrow arrays.
//!
//! ```text
//! args.map::<(Text, i32), i64>(|(text, n)| Ok(Some(…)))      a null argument gives null
//! args.map::<(Option<f64>,), bool>(|(x,)| Ok(Some(…)))       `Option` lets nulls through
//! args.map_text::<(Text,)>(|(text,), out| { out.push_str(…); Ok(true) })
//! ```

mod input;
mod output;

use std::sync::Arc;

use arrow::array::{ArrayRef, BinaryViewBuilder, StringViewBuilder};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_plan::Result;
pub use input::*;
pub use output::*;

use crate::Args;

impl Args<'_> {
    /// A reader of one argument, for kernels that run their own loop.
    pub fn reader<T: Input>(&self, index: usize) -> Result<Reader<'_, T>> {
        Reader::new(&self.values[index])
    }

    /// One argument, with an entry for each row.
    pub fn array(&self, index: usize) -> Result<ArrayRef> {
        self.values[index].to_array(self.rows)
    }

    /// Maps the leading arguments of each row to a value, or to null with `None`.
    #[inline]
    pub fn map<A: Inputs, T: Output>(
        &self,
        mut each: impl FnMut(A::Items<'_>) -> Result<Option<T>>,
    ) -> Result<ArrayRef> {
        let readers = A::readers(self.values)?;
        // Both are made whole first, so that a row with a value costs one store and no bookkeeping.
        let mut values: Vec<T> = std::iter::repeat_with(T::default).take(self.rows).collect();
        let mut present = vec![u8::MAX; self.rows.div_ceil(8)];
        for (row, slot) in values.iter_mut().enumerate() {
            match A::get(&readers, row).map_or(Ok(None), &mut each)? {
                Some(value) => *slot = value,
                None => present[row / 8] &= !(1 << (row % 8)),
            }
        }
        let nulls = NullBuffer::new(BooleanBuffer::new(present.into(), 0, self.rows));
        Ok(T::array(values, Some(nulls).filter(|nulls| nulls.null_count() > 0), self.output))
    }

    /// Maps each row to the text that it writes into an empty buffer, or to null with `false`.
    #[inline]
    pub fn map_text<A: Inputs>(
        &self,
        mut each: impl FnMut(A::Items<'_>, &mut String) -> Result<bool>,
    ) -> Result<ArrayRef> {
        let readers = A::readers(self.values)?;
        let mut builder = StringViewBuilder::with_capacity(self.rows);
        let mut buffer = String::new();
        for row in 0..self.rows {
            buffer.clear();
            let present = A::get(&readers, row).map_or(Ok(false), |items| each(items, &mut buffer))?;
            builder.append_option(present.then_some(&buffer));
        }
        Ok(Arc::new(builder.finish()))
    }

    /// As `map_text`, for binary results.
    #[inline]
    pub fn map_bytes<A: Inputs>(
        &self,
        mut each: impl FnMut(A::Items<'_>, &mut Vec<u8>) -> Result<bool>,
    ) -> Result<ArrayRef> {
        let readers = A::readers(self.values)?;
        let mut builder = BinaryViewBuilder::with_capacity(self.rows);
        let mut buffer = Vec::new();
        for row in 0..self.rows {
            buffer.clear();
            let present = A::get(&readers, row).map_or(Ok(false), |items| each(items, &mut buffer))?;
            builder.append_option(present.then_some(&buffer));
        }
        Ok(Arc::new(builder.finish()))
    }
}
