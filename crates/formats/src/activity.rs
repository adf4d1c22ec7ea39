//! How many bytes an action has read, and whether it should go on.
//!
//! Reads happen deep inside parsers and libraries, so they find their action through the thread that they run on.

use std::cell::RefCell;
use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use flintframe_plan::{Error, Result};

use crate::{Batches, Morsel};

thread_local! {
    static CURRENT: RefCell<Option<Arc<Pass>>> = const { RefCell::new(None) };
}

/// One action, as files see it.
#[derive(Clone, Default)]
pub struct Activity(Arc<State>);

#[derive(Default)]
struct State {
    is_cancelled: AtomicBool,
    read: AtomicU64,
    total: AtomicU64,
}

/// One reading of a known number of bytes. It never counts more than those, and counts them all once it is finished.
pub(crate) struct Pass {
    activity: Activity,
    remaining: AtomicU64,
}

impl Activity {
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    pub fn check(&self) -> Result<()> {
        if self.0.is_cancelled.load(Relaxed) { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// The bytes that have been read, and those that are known to be needed so far.
    pub fn bytes(&self) -> (u64, u64) {
        (self.0.read.load(Relaxed), self.0.total.load(Relaxed))
    }

    /// Does work whose reads belong to this action.
    pub fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        within(Some(self.pass(0)), work)
    }

    /// The same morsel, whose bytes count as they are read.
    pub fn metered(&self, Morsel { bytes, open }: Morsel) -> Morsel {
        let pass = self.pass(bytes);
        let open = move || -> Result<Batches> {
            let mut batches = within(Some(pass.clone()), open)?;
            Ok(Box::new(std::iter::from_fn(move || {
                let batch = within(Some(pass.clone()), || batches.next());
                pass.count(if batch.is_none() { u64::MAX } else { 0 });
                batch
            })))
        };
        Morsel { bytes, open: Box::new(open) }
    }

    fn pass(&self, bytes: u64) -> Arc<Pass> {
        self.0.total.fetch_add(bytes, Relaxed);
        Arc::new(Pass { activity: self.clone(), remaining: AtomicU64::new(bytes) })
    }
}

impl Pass {
    fn count(&self, bytes: u64) {
        let before = self.remaining.try_update(Relaxed, Relaxed, |remaining| Some(remaining.saturating_sub(bytes)));
        self.activity.0.read.fetch_add(before.unwrap_or(0).min(bytes), Relaxed);
    }
}

/// What another thread needs to help with this one's work.
pub(crate) fn current() -> Option<Arc<Pass>> {
    CURRENT.with_borrow(Clone::clone)
}

pub(crate) fn within<T>(pass: Option<Arc<Pass>>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Arc<Pass>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }
    let _restore = Restore(CURRENT.replace(pass));
    work()
}

/// Does work that reads about this many bytes before any scan, as inference does.
pub(crate) fn reading<T>(bytes: u64, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let Some(outer) = current() else { return work() };
    let pass = outer.activity.pass(bytes);
    let result = within(Some(pass.clone()), work);
    pass.count(u64::MAX);
    // A reader that passes over faults would take a cancelled read for the file's end.
    outer.activity.check().and(result)
}

/// Counts bytes as read, and fails if the action has been cancelled.
pub(crate) fn advance(bytes: usize) -> io::Result<()> {
    CURRENT.with_borrow(|pass| {
        let Some(pass) = pass else { return Ok(()) };
        pass.count(bytes as u64);
        pass.activity.check().map_err(io::Error::other)
    })
}
