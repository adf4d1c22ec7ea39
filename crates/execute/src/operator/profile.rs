//! The rows, time and memory of each operator, for `explain("analyze")`.
//!
//! A thread's time goes to the operator whose code it entered last, so no operator counts that of its inputs.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use flintframe_logical::{Plan, explain, optimize};
use flintframe_plan::Result;
use futures::future::{self, BoxFuture};
use futures::{FutureExt, StreamExt, TryStreamExt, stream};
use hashbrown::HashMap;

use crate::Query;
use crate::flow::{Flow, Needs};

#[derive(Default)]
pub struct Figures {
    rows: AtomicUsize,
    nanoseconds: AtomicUsize,
    bytes: AtomicUsize,
    peak_bytes: AtomicUsize,
}

/// By the address of the plan's node.
pub type Profile = HashMap<usize, Arc<Figures>>;

thread_local! {
    /// The operator that this thread is working for, and since when.
    static CURRENT: RefCell<Option<(Arc<Figures>, Instant)>> = const { RefCell::new(None) };
}

/// Gives the thread back to this operator when dropped.
struct Resume(Option<Arc<Figures>>);

impl Drop for Resume {
    fn drop(&mut self) {
        switch_to(self.0.take());
    }
}

fn switch_to(next: Option<Arc<Figures>>) -> Option<Arc<Figures>> {
    let now = Instant::now();
    let (previous, since) = CURRENT.replace(next.map(|next| (next, now)))?;
    previous.nanoseconds.fetch_add((now - since).as_nanos() as usize, Relaxed);
    Some(previous)
}

impl Figures {
    /// Those of the operator that is running, if it is being measured.
    pub fn current() -> Option<Arc<Self>> {
        CURRENT.with_borrow(|current| current.as_ref().map(|(figures, _)| figures.clone()))
    }

    pub fn hold(&self, bytes: usize) {
        self.peak_bytes.fetch_max(self.bytes.fetch_add(bytes, Relaxed) + bytes, Relaxed);
    }

    pub fn release(&self, bytes: usize) {
        self.bytes.fetch_sub(bytes, Relaxed);
    }

    fn during<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> T {
        let _resume = Resume(switch_to(Some(self.clone())));
        work()
    }

    /// The job, with its time going to these figures on whichever thread it runs.
    pub fn charged<'a, T>(figures: Option<Arc<Self>>, mut job: BoxFuture<'a, T>) -> BoxFuture<'a, T>
    where
        T: 'a,
    {
        let Some(figures) = figures else { return job };
        future::poll_fn(move |context| figures.during(|| job.poll_unpin(context))).boxed()
    }

    fn describe(&self) -> String {
        let (rows, milliseconds) = (self.rows.load(Relaxed), self.nanoseconds.load(Relaxed) as f64 / 1e6);
        let memory = match self.peak_bytes.load(Relaxed) {
            0 => String::new(),
            bytes => format!(", {:.1} MB", bytes as f64 / f64::from(1 << 20)),
        };
        format!(" (rows: {rows}, {milliseconds:.1} ms{memory})")
    }
}

impl Query {
    /// Runs the plan, drops its rows, and gives its physical plan with each operator's figures.
    pub async fn analyze(&self, plan: &Plan, names: &[String]) -> Result<String> {
        let optimized = optimize(plan, &mut self.0.estimator.lock())?;
        let (mut profile, mut pending) = (Profile::new(), vec![&optimized]);
        while let Some(node) = pending.pop() {
            profile.insert(node.address(), Arc::default());
            pending.extend(node.inputs());
        }
        let profile = self.0.profile.get_or_init(|| profile);
        self.in_order(self.start(&optimized, Needs::order()).await?.streams).try_for_each(|_| future::ok(())).await?;
        let note = |node: &Plan| {
            let figures = profile.get(&node.address()).filter(|figures| figures.nanoseconds.load(Relaxed) > 0);
            figures.map(|figures| figures.describe()).unwrap_or_default()
        };
        explain(&optimized, names, Some(&mut self.0.estimator.lock()), &note)
    }

    pub(super) fn measured<'a>(&self, plan: &Plan, start: BoxFuture<'a, Result<Flow>>) -> BoxFuture<'a, Result<Flow>> {
        let Some(figures) = self.0.profile.get().and_then(|profile| profile.get(&plan.address())).cloned() else {
            return start;
        };
        let start = Figures::charged(Some(figures.clone()), start);
        let measure = move |flow: Flow| {
            let shape = flow.shape.clone();
            flow.wrap(shape, |_, mut batches| {
                let (timed, counted) = (figures.clone(), figures.clone());
                stream::poll_fn(move |context| timed.during(|| batches.poll_next_unpin(context)))
                    .inspect_ok(move |batch| _ = counted.rows.fetch_add(batch.num_rows(), Relaxed))
                    .boxed()
            })
        };
        start.map(|flow| flow.map(measure)).boxed()
    }
}
