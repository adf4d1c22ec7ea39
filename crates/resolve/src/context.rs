//! What resolving a plan may use, and what it gives.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_formats::Sink;
use flintframe_logical::{Caller, Plan};
use flintframe_plan::{Field, Result, Settings};

use crate::catalog::{Catalog, FrameCache};

/// Runs the jobs that resolving needs, such as finding a pivot's values. Each call blocks until its job is done.
pub trait Runner: Send + Sync {
    /// The plan's rows, in order, with each column in the engine's own layout.
    fn collect(&self, plan: &Plan) -> Result<Vec<RecordBatch>>;
    fn write(&self, plan: &Plan, sink: Arc<dyn Sink>) -> Result<()>;
    /// The resolved, the optimized and the physical plan, as text.
    fn explain(&self, _resolved: &Resolved) -> Result<[String; 3]> {
        Err(flintframe_plan::Error::not_implemented("EXPLAIN"))
    }
    /// Fails once the action has been told to stop, for work that goes on without running a job.
    fn check_cancelled(&self) -> Result<()>;
    fn threads(&self) -> usize;
    /// The way to JavaScript, for a plan that has one of its functions.
    fn caller(&self) -> Arc<dyn Caller>;
}

/// A session at one moment.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub settings: &'a Settings,
    /// Where names of tables are looked up, unless a relation has pinned a catalog of its own.
    pub catalog: &'a Catalog,
    pub cache: &'a FrameCache,
    pub runner: &'a dyn Runner,
}

/// A plan whose columns match the fields by place.
#[derive(Clone)]
pub struct Resolved {
    pub plan: Plan,
    pub fields: Vec<Field>,
}
