//! Work on several threads while a plan is being resolved, before the executor has a say.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use flintframe_plan::{Error, Result};

use crate::activity;

/// JSON may nest a thousand deep.
const STACK_BYTES: usize = 16 << 20;

/// As many as the session has.
pub fn threads() -> usize {
    match tokio::runtime::Handle::try_current() {
        Ok(runtime) => runtime.metrics().num_workers(),
        Err(_) => thread::available_parallelism().map_or(1, usize::from),
    }
}

/// The results in the order of the items, or the error of the first item that fails.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    map_on(threads(), items, work)
}

/// As `map`, on this many threads.
pub fn map_on<T: Sync, R: Send>(threads: usize, items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    if items.len() < 2 {
        return items.iter().map(work).collect();
    }
    let next = AtomicUsize::new(0);
    let run = || {
        let mut done = Vec::new();
        loop {
            let place = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(place) else { return done };
            let result = work(item);
            if result.is_err() {
                next.store(items.len(), Ordering::Relaxed);
            }
            done.push((place, result));
        }
    };
    let mut results = thread::scope(|scope| {
        let spawn = |_| {
            let pass = activity::current();
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || activity::within(pass, run)).ok()
        };
        let helpers: Vec<_> = (1..threads.min(items.len())).filter_map(spawn).collect();
        let mut results = run();
        for helper in helpers {
            results.extend(helper.join().map_err(|_| Error::internal("A thread that read files panicked"))?);
        }
        Result::<_>::Ok(results)
    })?;
    results.sort_unstable_by_key(|(place, _)| *place);
    results.into_iter().map(|(_, result)| result).collect()
}
