//! The engine's threads.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::num::NonZero;
use std::path::PathBuf;

use flintframe_execute::{Executor, ExecutorOptions};
use flintframe_plan::{Error, Result, Settings};
use parking_lot::Mutex;
use tokio::runtime::{Builder, Handle, Runtime};

use crate::failure::catch;

const MAX_THREADS: usize = 1024;

/// The part of the machine's memory that queries may use unless told otherwise. JavaScript needs the rest.
const MEMORY_SHARE: f64 = 0.8;

/// Deep plans make deep chains of streams. Only the pages that are used cost memory.
const STACK_BYTES: usize = 64 << 20;

/// A thread that waits for JavaScript's answer is one of these, and the function may need another to run a query.
const MAX_BLOCKED_THREADS: usize = 16384;

/// One for each number of threads that was asked for. They belong to the process, not to a
/// JavaScript thread, so a worker can end at any time; idle, they do not keep Node alive.
static RUNTIMES: Mutex<BTreeMap<usize, Runtime>> = Mutex::new(BTreeMap::new());

/// The memory limit and the folder for spill files.
type Resources = (usize, Option<PathBuf>);

/// The threads and the memory that a session shares with its siblings.
pub struct Pool {
    pub threads: usize,
    default_memory_limit: usize,
    executor: Mutex<Option<(Resources, Executor)>>,
}

impl Pool {
    pub fn new(settings: &Settings, machine_memory: f64) -> Result<Self> {
        let threads = threads(settings.get("spark.master").unwrap_or("local[*]"))?;
        Ok(Self { threads, default_memory_limit: (machine_memory * MEMORY_SHARE) as usize, executor: Mutex::default() })
    }

    /// Starts the threads on first use.
    pub fn runtime(&self) -> Result<Handle> {
        let mut runtimes = RUNTIMES.lock();
        let runtime = match runtimes.entry(self.threads) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(start(self.threads)?),
        };
        Ok(runtime.handle().clone())
    }

    /// Queries share one executor, and so one memory limit, until those settings change.
    pub fn executor(&self, settings: &Settings) -> Result<Executor> {
        let memory_limit = settings.bytes("flintframe.memoryLimit").and_then(|bytes| usize::try_from(bytes).ok());
        let memory_limit = memory_limit.unwrap_or(self.default_memory_limit);
        let spill_dir =
            settings.explicit("spark.local.dir").and_then(|folders| folders.split(',').next()).map(PathBuf::from);
        let wanted = (memory_limit, spill_dir.clone());
        let mut current = self.executor.lock();
        if let Some((resources, executor)) = &*current
            && *resources == wanted
        {
            return Ok(executor.clone());
        }
        let executor =
            Executor::new(ExecutorOptions { threads: self.threads, memory_limit: Some(memory_limit), spill_dir })?;
        *current = Some((wanted, executor.clone()));
        Ok(executor)
    }
}

/// Runs work that may wait for files or for jobs, on a thread that queries do not need.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(|| catch(work)).await.map_err(Error::internal)?
}

fn start(threads: usize) -> Result<Runtime> {
    let mut builder = Builder::new_multi_thread();
    builder.worker_threads(threads).thread_name("flintframe").thread_stack_size(STACK_BYTES).enable_time();
    builder.max_blocking_threads(MAX_BLOCKED_THREADS);
    builder.build().map_err(|error| {
        Error::execution(
            "CANNOT_START_THREADS",
            format!("The engine's {threads} threads could not be started: {error}."),
        )
    })
}

/// The threads of `local`, `local[N]`, `local[*]` or `local[N, failures]`.
fn threads(master: &str) -> Result<usize> {
    let Some(rest) = master.strip_prefix("local") else {
        return Err(Error::not_implemented("Running on a cluster (a master other than local[N])"));
    };
    let count = match rest
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
        .and_then(|inside| inside.split(',').next())
    {
        Some("*") => Some(std::thread::available_parallelism().map_or(1, NonZero::get)),
        Some(count) => count.trim().parse().ok().filter(|count| (1..=MAX_THREADS).contains(count)),
        None => rest.is_empty().then_some(1),
    };
    count.ok_or_else(|| {
        Error::illegal_argument(
            "INVALID_MASTER_URL",
            format!("The master {master:?} is malformed. Use local[*], or local[N] for 1 to {MAX_THREADS} threads."),
        )
    })
}
