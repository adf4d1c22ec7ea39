//! Counting what operators hold against the session's memory limit.
//!
//! An operator that can spill does so while half of the limit is still free. That half is for what
//! must be in memory at once, such as a bucket that is being finished.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::{Error, Result};

use crate::Query;
use crate::operator::Figures;

/// What the queries of a session hold together.
pub struct Pool {
    pub limit: usize,
    used: AtomicUsize,
}

impl Pool {
    pub fn new(limit: usize) -> Self {
        Self { limit, used: AtomicUsize::new(0) }
    }
}

/// Memory that is counted until the last clone of this is dropped.
#[derive(Clone)]
pub struct Held(Arc<Share>);

struct Share {
    pool: Arc<Pool>,
    bytes: AtomicUsize,
    figures: Option<Arc<Figures>>,
}

impl Share {
    fn clear(&self) {
        let bytes = self.bytes.swap(0, Relaxed);
        self.pool.used.fetch_sub(bytes, Relaxed);
        self.figures.iter().for_each(|figures| figures.release(bytes));
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.clear();
    }
}

impl Query {
    pub(crate) fn held(&self) -> Held {
        Held(Arc::new(Share {
            pool: self.0.executor.pool.clone(),
            bytes: AtomicUsize::new(0),
            figures: Figures::current(),
        }))
    }
}

impl Held {
    pub fn add(&self, arrays: &[ArrayRef]) -> Result<()> {
        self.add_bytes(size_of_all(arrays))
    }

    pub fn add_bytes(&self, bytes: usize) -> Result<()> {
        self.count(bytes);
        if self.is_slight() || self.0.pool.used.load(Relaxed) <= self.0.pool.limit {
            return Ok(());
        }
        Err(Error::execution(
            "UNABLE_TO_ACQUIRE_MEMORY",
            "The query needs more memory than the limit allows. Raise flintframe.memoryLimit, or filter rows and drop columns earlier.",
        ))
    }

    pub fn set_bytes(&self, bytes: usize) -> Result<()> {
        self.clear();
        self.add_bytes(bytes)
    }

    /// Adds bytes that the holder can spill, and so never fails.
    pub fn count(&self, bytes: usize) {
        // The pool first, so that a `clear` on another thread never takes from it what it has not got yet.
        self.0.pool.used.fetch_add(bytes, Relaxed);
        self.0.figures.iter().for_each(|figures| figures.hold(bytes));
        self.0.bytes.fetch_add(bytes, Relaxed);
    }

    pub fn clear(&self) {
        self.0.clear();
    }

    /// Whether the holder should let go of what it has.
    pub fn is_pressed(&self) -> bool {
        let (own, pool) = (self.0.bytes.load(Relaxed), &self.0.pool);
        own > pool.limit / 4 || (!self.is_slight() && pool.used.load(Relaxed) > pool.limit / 2)
    }

    /// A holder of next to nothing neither spills nor fails for what others hold.
    fn is_slight(&self) -> bool {
        self.0.bytes.load(Relaxed) <= self.0.pool.limit / 64
    }

    /// Keeps the memory counted for as long as the iterator lives.
    pub fn during<I: Iterator>(self, items: I) -> impl Iterator<Item = I::Item> + use<I> {
        items.inspect(move |_| {
            let _held = &self;
        })
    }
}

pub fn size_of_all(arrays: &[ArrayRef]) -> usize {
    arrays.iter().map(|array| size(array)).sum()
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
