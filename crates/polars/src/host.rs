//! What running a plan needs from the addon.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_formats::Sink;
use flintframe_logical::Plan;
use flintframe_plan::{Error, Result, Settings};
use tokio::runtime::Handle;

use crate::frame::Frame;

/// Every method blocks, and is called only by the thread that runs the plan.
pub trait Host {
    fn settings(&self) -> &Settings;
    fn collect(&self, plan: &Plan) -> Result<Vec<RecordBatch>>;
    fn write(&self, plan: &Plan, sink: Arc<dyn Sink>) -> Result<()>;
    fn runtime(&self) -> Result<Handle>;
    /// Calls the plan's JavaScript function of this number.
    fn call(&self, callback: usize, input: Frame) -> Result<Frame>;
}

/// Runs the jobs on the engine's threads, and gives their results in order. With no host they run on this one.
pub fn in_parallel<T, F>(host: Option<&dyn Host>, jobs: Vec<F>) -> Result<Vec<T>>
where
    T: Send + 'static,
    F: FnOnce() -> Result<T> + Send + 'static,
{
    let Some(host) = host.filter(|_| jobs.len() > 1) else { return jobs.into_iter().map(|job| job()).collect() };
    let runtime = host.runtime()?;
    let tasks: Vec<_> = jobs.into_iter().map(|job| runtime.spawn(async move { job() })).collect();
    let others: Vec<_> = tasks.iter().map(|task| task.abort_handle()).collect();
    let results: Result<Vec<T>> =
        tasks.into_iter().map(|task| runtime.block_on(task).map_err(Error::internal)?).collect();
    results.inspect_err(|_| others.iter().for_each(|task| task.abort()))
}
