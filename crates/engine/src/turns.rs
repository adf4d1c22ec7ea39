//! The order of a session's calls.
//!
//! Every call takes a turn, on JavaScript's thread and so in the order of the program. A command
//! keeps its turn until it ends; a query only until it has noted the catalog and the settings.

use futures::FutureExt;
use futures::channel::oneshot;
use futures::future::Shared;
use parking_lot::Mutex;
use tokio::runtime::Handle;

/// Ready once a turn, and every turn before it, is over.
type End = Shared<oneshot::Receiver<()>>;

#[derive(Default)]
pub struct Turns {
    last: Mutex<Option<End>>,
}

/// A place in the order, which is passed on when it is dropped.
pub struct Turn {
    previous: Option<End>,
    end: Option<oneshot::Sender<()>>,
    runtime: Handle,
}

impl Turns {
    pub fn take(&self, runtime: &Handle) -> Turn {
        let (end, ended) = oneshot::channel();
        let previous =
            self.last.lock().replace(ended.shared()).filter(|previous| previous.clone().now_or_never().is_none());
        Turn { previous, end: Some(end), runtime: runtime.clone() }
    }
}

impl Turn {
    pub async fn wait(&mut self) {
        if let Some(previous) = &mut self.previous {
            // The sender is dropped, never used.
            let _ = previous.await;
            self.previous = None;
        }
    }

    /// Does something brief in this turn: before returning if no earlier turn is open, else right after them.
    pub fn quickly(mut self, work: impl FnOnce() + Send + 'static) {
        if self.previous.is_none() {
            return work();
        }
        self.runtime.clone().spawn(async move {
            self.wait().await;
            work();
        });
    }
}

impl Drop for Turn {
    /// A turn that is given up while it waits must not let later ones overtake the earlier.
    fn drop(&mut self) {
        if let Some(previous) = self.previous.take() {
            let end = self.end.take();
            self.runtime.spawn(previous.map(|_| drop(end)));
        }
    }
}
