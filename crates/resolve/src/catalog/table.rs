//! Tables: in memory for as long as the session lives, or in files at a location.

use std::sync::Arc;

use flintframe_plan::{ColumnDefinition, Relation, Storage};
use parking_lot::Mutex;

#[derive(Clone)]
pub(crate) struct Table {
    /// The partition columns stand last.
    pub columns: Vec<ColumnDefinition>,
    pub storage: Storage,
    /// A `Local` or a `Read` with a frame id, under which it is cached. Snapshots share it, so that a
    /// frame or a view that was made before an `INSERT` sees the new rows.
    pub content: Arc<Mutex<Relation>>,
}

impl Table {
    pub fn relation(&self) -> Relation {
        self.content.lock().clone()
    }
}
