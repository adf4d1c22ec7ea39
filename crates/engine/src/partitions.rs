//! A result that JavaScript reads one of Spark's partitions at a time.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_plan::{Error, Field, Result};
use futures::stream::BoxStream;
use napi_derive::napi;
use parking_lot::Mutex;
use tokio::runtime::Handle;

use crate::control::Action;
use crate::failure::{guard, to_json};
use crate::stream::Stream;

type Batches = BoxStream<'static, Result<RecordBatch>>;

#[napi]
pub struct Partitions {
    fields: Vec<Field>,
    count: u32,
    unread: Arc<Mutex<Vec<Option<Batches>>>>,
    action: Arc<Action>,
    runtime: Handle,
}

impl Partitions {
    /// Those that are never opened are dropped when the action ends, without waiting for the garbage collector.
    pub fn new(fields: Vec<Field>, streams: Vec<Batches>, action: Arc<Action>) -> Self {
        let count = streams.len() as u32;
        let unread = Arc::new(Mutex::new(streams.into_iter().map(Some).collect::<Vec<_>>()));
        let (watched, left) = (action.clone(), unread.clone());
        tokio::spawn(async move {
            drop(watched.unless_cancelled(std::future::pending::<Result<()>>()).await);
            left.lock().clear();
        });
        Self { fields, count, unread, action, runtime: Handle::current() }
    }
}

#[napi]
impl Partitions {
    #[napi]
    pub fn fields(&self) -> napi::Result<String> {
        guard(|| to_json(&self.fields))
    }

    #[napi]
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Whether the rows need JavaScript's thread, which therefore must not block for them.
    #[napi]
    pub fn calls_back(&self) -> bool {
        self.action.calls.are_expected()
    }

    /// Starts a partition. Each can be read once.
    #[napi]
    pub fn open(&self, index: u32) -> napi::Result<Stream> {
        guard(|| {
            let batches = self.unread.lock().get_mut(index as usize).and_then(Option::take);
            let _inside = self.runtime.enter();
            Stream::new(&self.fields, batches.ok_or_else(Error::cancelled)?, self.action.clone())
        })
    }
}
