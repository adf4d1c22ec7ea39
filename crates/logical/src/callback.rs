//! How a running query reaches JavaScript.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_plan::{Field, Result, Slot};

use crate::LocalTable;

/// What the engine can ask of a JavaScript function.
pub enum Request {
    /// The results for these arguments. `partition` is set where the rows are known to be of one of Spark's partitions.
    Apply { fields: Arc<[Field]>, batch: RecordBatch, partition: Option<usize> },
    /// A table with the columns that a source will give.
    Describe,
    /// Starts one reading of a source, and counts its partitions.
    Open { reading: u32 },
    /// More rows of one partition, or no table at its end.
    Next { reading: u32, partition: usize },
}

pub struct Answer {
    /// Their columns may differ in order and in type.
    pub tables: Vec<Arc<LocalTable>>,
    pub count: usize,
}

/// The way to the JavaScript thread that started an action.
pub trait Caller: Send + Sync {
    /// Blocks until the function has answered or the action is stopped. Other work goes on meanwhile, on another thread.
    fn call(&self, function: &Slot, request: Request) -> Result<Answer>;
}
