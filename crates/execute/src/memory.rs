//! Counting what operators hold against the session's memory limit.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::DataType as Arrow;
use datafusion_common::DataFusionError;
use datafusion_execution::memory_pool::{MemoryConsumer, MemoryReservation};
use flintframe_plan::{Error, Result};

use crate::Query;

/// Memory that is counted until the last clone of this is dropped.
#[derive(Clone)]
pub struct Held(Arc<MemoryReservation>);

impl Query {
    pub(crate) fn held(&self) -> Held {
        Held(Arc::new(MemoryConsumer::new("operator").register(self.0.context.memory_pool())))
    }
}

impl Held {
    pub fn add(&self, arrays: &[ArrayRef]) -> Result<()> {
        self.add_bytes(arrays.iter().map(|array| size(array)).sum())
    }

    pub fn add_bytes(&self, bytes: usize) -> Result<()> {
        self.0.try_grow(bytes).map_err(from_datafusion)
    }

    /// Keeps the memory counted for as long as the iterator lives.
    pub fn during<I: Iterator>(self, items: I) -> impl Iterator<Item = I::Item> + use<I> {
        items.inspect(move |_| {
            let _held = &self;
        })
    }

    pub fn set_bytes(&self, bytes: usize) -> Result<()> {
        self.0.try_resize(bytes).map_err(from_datafusion)
    }
}

/// The bytes of an array's own entries. Its buffers may be far larger, and shared with other arrays.
fn size(array: &dyn Array) -> usize {
    let share_of = |child: &dyn Array, offsets: &[i32]| {
        size(&child.slice(offsets[0] as usize, (offsets[array.len()] - offsets[0]) as usize))
    };
    match array.data_type() {
        Arrow::Utf8View => 16 * array.len() + array.as_string_view().total_buffer_bytes_used(),
        Arrow::BinaryView => 16 * array.len() + array.as_binary_view().total_buffer_bytes_used(),
        Arrow::List(_) => 4 * array.len() + share_of(array.as_list::<i32>().values(), array.as_list::<i32>().offsets()),
        Arrow::Map(..) => 4 * array.len() + share_of(array.as_map().entries(), array.as_map().offsets()),
        Arrow::Struct(_) => array.as_struct().columns().iter().map(|column| size(column)).sum(),
        other => other
            .primitive_width()
            .map_or_else(|| array.to_data().get_slice_memory_size().unwrap_or(0), |width| width * array.len()),
    }
}

pub fn from_datafusion(error: DataFusionError) -> Error {
    match error.find_root() {
        DataFusionError::External(inner) if let Some(ours) = inner.downcast_ref::<Error>() => ours.clone(),
        DataFusionError::ResourcesExhausted(_) => Error::execution(
            "UNABLE_TO_ACQUIRE_MEMORY",
            "The query needs more memory than the limit allows. Raise flintframe.memoryLimit, or filter rows and drop columns earlier.",
        ),
        DataFusionError::IoError(cause) => Error::execution(
            "SPILL_FAILED",
            format!(
                "A temporary file could not be used: {cause}. Point spark.local.dir at a writable folder with free space."
            ),
        ),
        _ => Error::internal(error),
    }
}
