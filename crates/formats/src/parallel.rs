//! Work on several threads while a plan is being resolved, before the executor has a say.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use flintframe_plan::{Error, Result};

pub fn threads() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// The results in the order of the items, or the error of the first item that fails.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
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
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, run).ok();
        let helpers: Vec<_> = (1..threads().min(items.len())).filter_map(spawn).collect();
        let mut results = run();
        for helper in helpers {
            results.extend(helper.join().map_err(|_| Error::internal("A thread that read files panicked"))?);
        }
        Result::<_>::Ok(results)
    })?;
    results.sort_unstable_by_key(|(place, _)| *place);
    results.into_iter().map(|(_, result)| result).collect()
}
