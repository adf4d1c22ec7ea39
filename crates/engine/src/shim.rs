#![allow(dead_code)]
use arrow::array::RecordBatch;
use flintframe_logical::Plan;
use flintframe_plan::{Error, Result};
use futures::stream::BoxStream;
use std::{path::PathBuf, sync::Arc};
#[derive(Default)]
pub struct Cancellation;
impl Cancellation {
    pub fn cancel(&self) {}
}
pub struct ExecutorOptions {
    pub threads: usize,
    pub memory_limit: Option<usize>,
    pub spill_dir: Option<PathBuf>,
}
#[derive(Clone)]
pub struct Executor;
impl Executor {
    pub fn new(_: ExecutorOptions) -> Result<Self> {
        Err(Error::not_implemented("Running"))
    }
    pub fn query(&self, _: &Cancellation) -> Query {
        Query
    }
}
pub struct Query;
pub struct Explained {
    pub resolved: String,
    pub optimized: String,
    pub physical: String,
}
impl Query {
    pub async fn stream(&self, _: &Plan) -> Result<BoxStream<'static, Result<RecordBatch>>> {
        Err(Error::cancelled())
    }
    pub async fn collect(&self, _: &Plan) -> Result<Vec<RecordBatch>> {
        Err(Error::cancelled())
    }
    pub async fn write(&self, _: &Plan, _: Arc<dyn flintframe_formats::Sink>) -> Result<()> {
        Err(Error::cancelled())
    }
    pub fn explain(&self, _: &Plan, _: &[String]) -> Result<Explained> {
        Err(Error::cancelled())
    }
    pub fn progress(&self) -> (usize, usize) {
        (0, 0)
    }
}
pub fn to_plain(b: &RecordBatch) -> Result<Vec<RecordBatch>> {
    Ok(vec![b.clone()])
}
