//! Results that JavaScript pulls, a few batches at a time.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_execute::to_plain;
use flintframe_logical::LocalTable;
use flintframe_plan::{Field, Result};
use futures::stream::BoxStream;
use futures::{StreamExt, TryStreamExt};
use napi::Env;
use napi::bindgen_prelude::Object;
use napi_derive::napi;
use tokio::runtime::Handle;
use tokio::sync::{Mutex, mpsc};

use crate::control::Action;
use crate::export::{ExportedArray, export};
use crate::failure::{catch_async, guard, to_json};
use crate::promise;

/// How far the engine runs ahead of a reader.
const BATCHES_AHEAD: usize = 8;

type Batches = BoxStream<'static, Result<RecordBatch>>;

/// A batch, or a failure; then `None` marks the end, so that a stream which is cut short cannot pass for a whole one.
type Item = Result<Option<ExportedArray>>;

#[napi]
pub struct Stream {
    fields: String,
    ready: Arc<Mutex<mpsc::Receiver<Item>>>,
    runtime: Handle,
}

/// The batches that were ready.
#[napi(object, object_from_js = false)]
pub struct Delivery {
    pub batches: Vec<ExportedArray>,
    pub last: bool,
}

impl Stream {
    /// Starts pulling the batches. They are dropped, which stops the query, once the action is cancelled or the stream is collected.
    pub fn new(fields: &[Field], batches: Batches, action: Arc<Action>) -> Result<Self> {
        let (sender, receiver) = mpsc::channel(BATCHES_AHEAD);
        tokio::spawn(async move {
            let end = catch_async(action.unless_cancelled(forward(batches, &sender))).await;
            drop(sender.send(end.map(|()| None)).await);
        });
        Ok(Self { fields: to_json(&fields)?, ready: Arc::new(Mutex::new(receiver)), runtime: Handle::current() })
    }

    pub fn of_table(table: &LocalTable, action: Arc<Action>) -> Result<Self> {
        Self::new(&table.fields, futures::stream::iter(table.partitions.concat()).map(Ok).boxed(), action)
    }
}

#[napi]
impl Stream {
    #[napi]
    pub fn fields(&self) -> String {
        self.fields.clone()
    }

    #[napi]
    pub fn next<'env>(&self, env: &'env Env) -> napi::Result<Object<'env>> {
        let ready = self.ready.clone();
        let delivery = async move {
            let mut items = Vec::new();
            ready.lock().await.recv_many(&mut items, BATCHES_AHEAD).await;
            if items.is_empty() {
                return Err(flintframe_plan::Error::cancelled());
            }
            let last = matches!(items.last(), Some(Ok(None)));
            Ok(Delivery { batches: items.into_iter().filter_map(Result::transpose).collect::<Result<_>>()?, last })
        };
        guard(|| promise::spawn(env, &self.runtime, delivery))
    }

    /// The next batch, or none at the end, for a loop that cannot await. The query must not need JavaScript's thread.
    #[napi]
    pub fn next_blocking(&self) -> napi::Result<Option<ExportedArray>> {
        guard(|| {
            let item = self.ready.blocking_lock().blocking_recv();
            let mut batch = item.ok_or_else(flintframe_plan::Error::cancelled)??;
            batch.iter_mut().for_each(ExportedArray::send_copies);
            Ok(batch)
        })
    }
}

async fn forward(mut batches: Batches, sender: &mpsc::Sender<Item>) -> Result<()> {
    while let Some(batch) = batches.try_next().await? {
        for plain in to_plain(&batch)?.into_iter().filter(|plain| plain.num_rows() > 0) {
            if sender.send(Ok(Some(export(plain)))).await.is_err() {
                return Ok(());
            }
        }
    }
    Ok(())
}
