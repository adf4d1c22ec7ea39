//! The entry points: an executor for a session, and a query for each action.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use arrow::array::RecordBatch;
use flintframe_formats::{Activity, Sink};
use flintframe_logical::{Estimator, Plan, explain, fingerprint, optimize};
use flintframe_plan::Result;
use futures::TryStreamExt;
use futures::stream::BoxStream;
use hashbrown::HashMap;
use parking_lot::Mutex;

use crate::flow::{Flow, Needs};
use crate::memory::Pool;
use crate::operator::Profile;

pub struct ExecutorOptions {
    pub threads: usize,
    pub memory_limit: Option<usize>,
    pub spill_dir: Option<PathBuf>,
}

/// What the queries of a session share.
#[derive(Clone)]
pub struct Executor {
    threads: usize,
    pub(crate) pool: Arc<Pool>,
    pub(crate) spill_dir: Arc<Path>,
}

/// Tells a query to stop. Its threads look after each batch.
#[derive(Clone, Default)]
pub struct Cancellation(Activity);

/// One action. Its methods must be called inside a tokio runtime.
#[derive(Clone)]
pub struct Query(pub(crate) Arc<State>);

pub(crate) struct State {
    pub executor: Executor,
    pub cancellation: Cancellation,
    pub estimator: Mutex<Estimator>,
    /// The latest level of each recursive CTE.
    pub levels: Mutex<HashMap<usize, Vec<RecordBatch>>>,
    /// Set only by `analyze`.
    pub profile: OnceLock<Profile>,
    pub morsels: AtomicUsize,
    pub morsels_done: AtomicUsize,
}

pub struct Explained {
    pub resolved: String,
    pub optimized: String,
    pub physical: String,
}

impl Executor {
    pub fn new(options: ExecutorOptions) -> Result<Self> {
        Ok(Self {
            threads: options.threads.max(1),
            pool: Arc::new(Pool::new(options.memory_limit.unwrap_or(usize::MAX))),
            spill_dir: options.spill_dir.unwrap_or_else(std::env::temp_dir).into(),
        })
    }

    pub fn query(&self, cancellation: &Cancellation) -> Query {
        Query(Arc::new(State {
            executor: self.clone(),
            cancellation: cancellation.clone(),
            estimator: Mutex::default(),
            levels: Mutex::default(),
            profile: OnceLock::new(),
            morsels: AtomicUsize::new(0),
            morsels_done: AtomicUsize::new(0),
        }))
    }
}

impl Cancellation {
    pub fn cancel(&self) {
        self.0.cancel();
    }

    /// What the action's reads of files report to.
    pub fn activity(&self) -> &Activity {
        &self.0
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.0.check()
    }
}

impl Query {
    /// The rows, in order, computed a little ahead of the reader. Dropping the stream stops the work.
    /// Rows that are in memory already may come in plain layouts, as `to_plain` would leave them.
    pub async fn stream(&self, plan: &Plan) -> Result<BoxStream<'static, Result<RecordBatch>>> {
        Ok(self.in_order(self.run(plan, Needs { plain: true, ..Needs::order() }).await?.streams))
    }

    /// The rows, in order and in the engine's layouts.
    pub async fn collect(&self, plan: &Plan) -> Result<Vec<RecordBatch>> {
        self.in_order(self.run(plan, Needs::order()).await?.streams).try_collect().await
    }

    /// The rows of each of Spark's partitions.
    pub async fn collect_partitions(&self, plan: &Plan) -> Result<Vec<Vec<RecordBatch>>> {
        Ok(self.hold(self.run(plan, Needs::partitions()).await?.streams).await?.0)
    }

    /// A stream for each of Spark's partitions, which does nothing until it is read.
    pub async fn partitions(&self, plan: &Plan) -> Result<Vec<BoxStream<'static, Result<RecordBatch>>>> {
        Ok(self.run(plan, Needs::partitions()).await?.streams)
    }

    /// How many of Spark's partitions the plan has.
    pub async fn partition_count(&self, plan: &Plan) -> Result<usize> {
        Ok(self.run(plan, Needs::partitions()).await?.streams.len())
    }

    /// Writes a part for each of Spark's partitions that has rows, and commits.
    pub async fn write(&self, plan: &Plan, sink: Arc<dyn Sink>) -> Result<()> {
        let streams = if sink.wants_single_part() {
            vec![self.in_order(self.run(plan, Needs::order()).await?.streams)]
        } else {
            self.run(plan, Needs::partitions()).await?.streams
        };
        let write_part = |(number, mut stream): (usize, crate::flow::Stream)| {
            let sink = sink.clone();
            async move {
                // The first part is written even with no rows, so that the output has a schema.
                let mut part = if number == 0 { Some(sink.open_part(0)?) } else { None };
                while let Some(batch) = stream.try_next().await? {
                    match &mut part {
                        _ if batch.num_rows() == 0 => {}
                        Some(part) => part.write(&batch)?,
                        None => part.insert(sink.open_part(number)?).write(&batch)?,
                    }
                }
                part.map_or(Ok(()), |part| part.finish())
            }
        };
        self.run_all(streams.into_iter().enumerate().map(write_part).collect()).await?;
        self.0.cancellation.check()?;
        sink.commit()
    }

    /// `names` are those of the plan's columns.
    pub fn explain(&self, plan: &Plan, names: &[String]) -> Result<Explained> {
        let mut estimator = self.0.estimator.lock();
        let optimized = optimize(plan, &mut estimator)?;
        let no_note = |_: &Plan| String::new();
        Ok(Explained {
            resolved: explain(plan, names, None, &no_note)?,
            optimized: explain(&optimized, names, None, &no_note)?,
            physical: explain(&optimized, names, Some(&mut estimator), &no_note)?,
        })
    }

    /// A text that two plans share only if they give the same rows.
    pub fn fingerprint(&self, plan: &Plan) -> Result<String> {
        fingerprint(&optimize(plan, &mut self.0.estimator.lock())?)
    }

    /// How many pieces of input have been read, out of those that are known so far.
    pub fn progress(&self) -> (usize, usize) {
        (self.0.morsels_done.load(Ordering::Relaxed), self.0.morsels.load(Ordering::Relaxed))
    }

    pub(crate) async fn run(&self, plan: &Plan, needs: Needs) -> Result<Flow> {
        let optimized = optimize(plan, &mut self.0.estimator.lock())?;
        self.start(&optimized, needs).await
    }

    pub(crate) fn threads(&self) -> usize {
        self.0.executor.threads
    }
}
