//! Values of any type that an accumulator keeps from batch to batch.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, new_empty_array};
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::{Error, Result};

use crate::collection::lists::{Lists, NOWHERE, gather, join};
use crate::collection::struct_array;

/// Arrays end to end, whose entries are numbered from zero.
pub(super) struct Pool {
    layout: Arrow,
    pub chunks: Vec<ArrayRef>,
    len: usize,
    bytes: usize,
}

impl Pool {
    pub fn new(layout: Arrow) -> Self {
        Self { layout, chunks: Vec::new(), len: 0, bytes: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn size(&self) -> usize {
        self.bytes
    }

    pub fn push(&mut self, array: &ArrayRef) -> Result<()> {
        self.len += array.len();
        if self.len > i32::MAX as usize {
            let message =
                format!("An aggregate would hold more than {} values at once. Aggregate fewer rows.", i32::MAX);
            return Err(Error::runtime("COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER", message));
        }
        let array = detach(array)?;
        self.bytes += array.to_data().get_slice_memory_size()?;
        self.chunks.push(array);
        Ok(())
    }

    /// Everything as one array, which leaves the pool empty.
    pub fn take(&mut self) -> Result<ArrayRef> {
        let chunks = self.take_chunks();
        if chunks.is_empty() { Ok(new_empty_array(&self.layout)) } else { join(&chunks) }
    }

    pub fn take_chunks(&mut self) -> Vec<ArrayRef> {
        (self.len, self.bytes) = (0, 0);
        std::mem::take(&mut self.chunks)
    }
}

/// The same values, without holding on to the text of the rows that they were picked or sliced from among.
fn detach(array: &ArrayRef) -> Result<ArrayRef> {
    Ok(match array.data_type() {
        Arrow::Utf8View => Arc::new(array.as_string_view().gc()),
        Arrow::BinaryView => Arc::new(array.as_binary_view().gc()),
        layout @ Arrow::Struct(_) => {
            let columns = array.as_struct().columns().iter().map(detach).collect::<Result<_>>()?;
            struct_array(layout, columns, array.nulls().cloned(), array.len())?
        }
        Arrow::List(_) => {
            let (shape, elements) = Lists::of(array).unpack(array.len())?;
            shape.list(detach(&elements)?)?
        }
        Arrow::Map(..) => {
            let (shape, entries) = Lists::of(array).unpack(array.len())?;
            shape.map_of_entries(&detach(&entries)?)?
        }
        _ => array.clone(),
    })
}

/// One value for each group. A batch's rows are chosen first, and only the last choice of each group is copied.
pub(super) struct Slots {
    pool: Pool,
    /// Each group's place in the pool. A place past its end is an entry of `chosen`.
    places: Vec<u32>,
    chosen: Vec<u32>,
}

impl Slots {
    pub fn new(layout: Arrow) -> Self {
        Self { pool: Pool::new(layout), places: Vec::new(), chosen: Vec::new() }
    }

    pub fn resize(&mut self, group_count: usize) {
        self.places.resize(group_count, NOWHERE);
    }

    #[inline]
    pub fn is_filled(&self, group: usize) -> bool {
        self.places[group] != NOWHERE
    }

    #[inline]
    pub fn choose(&mut self, group: usize, row: usize) {
        let (place, stored) = (&mut self.places[group], self.pool.len());
        match (*place as usize).checked_sub(stored).and_then(|entry| self.chosen.get_mut(entry)) {
            Some(earlier) => *earlier = row as u32,
            None => {
                *place = (stored + self.chosen.len()) as u32;
                self.chosen.push(row as u32);
            }
        }
    }

    /// Copies the rows that were chosen from this batch, and drops replaced values once they outnumber the rest.
    pub fn store(&mut self, values: &ArrayRef) -> Result<()> {
        if !self.chosen.is_empty() {
            self.pool.push(&gather(values, std::mem::take(&mut self.chosen))?)?;
        }
        if self.pool.len() > 2 * self.places.len() + 256 {
            let live = gather(&self.pool.take()?, self.places.clone())?;
            self.pool.push(&live)?;
            self.places
                .iter_mut()
                .enumerate()
                .filter(|(_, place)| **place != NOWHERE)
                .for_each(|(group, place)| *place = group as u32);
        }
        Ok(())
    }

    /// Each group's value, or null. It leaves the slots empty.
    pub fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        self.resize(group_count);
        gather(&self.pool.take()?, std::mem::take(&mut self.places))
    }

    pub fn size(&self) -> usize {
        self.pool.size() + self.places.capacity() * size_of::<u32>()
    }
}
