//! Rows that are held in memory.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_plan::Field;
use parking_lot::Mutex;

/// Batches, for each of Spark's partitions. Strings and binaries may be in their plain Arrow layouts
/// instead of views, so that results can share the buffers; scans convert them.
pub type Partitions = Arc<Vec<Vec<RecordBatch>>>;

/// What the slot of a `Local` relation holds.
pub struct LocalTable {
    pub fields: Vec<Field>,
    pub partitions: Partitions,
}

/// The place for a plan's rows, which the first query that needs them fills.
#[derive(Default)]
pub struct RowStore {
    rows: Mutex<Option<Partitions>>,
}

impl RowStore {
    pub fn get(&self) -> Option<Partitions> {
        self.rows.lock().clone()
    }

    /// Keeps these rows, unless another query was faster, and gives the ones that are kept.
    pub fn fill(&self, rows: Partitions) -> Partitions {
        self.rows.lock().get_or_insert(rows).clone()
    }

    /// Frees the rows. Queries and results that use them keep their own references.
    pub fn clear(&self) {
        self.rows.lock().take();
    }
}
