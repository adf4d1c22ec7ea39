//! Stopping an action, and watching its progress.

use std::sync::Arc;

use flintframe_execute::{Cancellation, Executor, Query};
use flintframe_formats::Activity;
use flintframe_plan::{Error, Result};
use napi_derive::napi;
use parking_lot::Mutex;
use tokio::sync::watch;

use crate::callback::Calls;

/// The engine's side of one action, which may run several queries.
#[derive(Default)]
pub struct Action {
    cancellation: Cancellation,
    cancelled: watch::Sender<bool>,
    queries: Mutex<Vec<Query>>,
    pub calls: Calls,
}

impl Action {
    pub fn query(&self, executor: &Executor) -> Query {
        let query = executor.query(&self.cancellation);
        self.queries.lock().push(query.clone());
        query
    }

    pub fn activity(&self) -> &Activity {
        self.cancellation.activity()
    }

    pub fn check_cancelled(&self) -> Result<()> {
        if *self.cancelled.borrow() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// The work's result, unless the action is cancelled first: then the work is dropped.
    pub async fn unless_cancelled<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let mut cancelled = self.cancelled.subscribe();
        tokio::select! {
            biased;
            _ = cancelled.wait_for(|cancelled| *cancelled) => Err(Error::cancelled()),
            result = work => result,
        }
    }
}

/// JavaScript's side of an action. Losing it, as when a worker ends, cancels the action.
#[napi]
pub struct Control {
    pub(crate) action: Arc<Action>,
}

#[napi]
pub fn create_control() -> Control {
    Control { action: Arc::default() }
}

#[napi]
impl Control {
    #[napi(catch_unwind)]
    pub fn cancel(&self) {
        self.action.cancellation.cancel();
        self.action.cancelled.send_replace(true);
        self.action.queries.lock().clear();
        self.action.calls.close();
    }

    #[napi(catch_unwind)]
    pub fn progress(&self) -> Vec<f64> {
        let (done, total) = self
            .action
            .queries
            .lock()
            .iter()
            .map(Query::progress)
            .fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        let (bytes_read, bytes_total) = self.action.activity().bytes();
        vec![done as f64, total as f64, bytes_read as f64, bytes_total as f64]
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        self.cancel();
    }
}
