//! The first row for each key.

use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch};
use flintframe_expr::Column;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_formats::Batches;
use flintframe_logical::Plan;
use flintframe_plan::Result;

use crate::Query;
use crate::buckets::Bucket;
use crate::flow::{Flow, Needs, Shape, filter_all};
use crate::keys::Groups;
use crate::memory::Held;
use crate::tasks::Holding;

/// Up to this many rows are left to one thread at the end, and so come out in the input's order.
const ONE_THREAD_ROWS: usize = 8 * BATCH_ROWS;
/// A thread forgets its keys when it has this many, to keep its table in the cache. The last step catches the repeats.
const MOST_LOCAL_KEYS: usize = 128 << 10;

struct Deduplicator {
    seen: Groups,
    key_places: Arc<[usize]>,
    shape: Shape,
    held: Held,
}

impl Deduplicator {
    fn new_rows(&mut self, batch: &RecordBatch) -> Result<RecordBatch> {
        let keys: Vec<ArrayRef> = self.key_places.iter().map(|place| batch.column(*place).clone()).collect();
        let (arrays, rows) = filter_all(batch.columns(), self.seen.first_seen(&keys, batch.num_rows())?)?;
        self.held.set_bytes(self.seen.size())?;
        self.shape.batch(arrays, rows)
    }

    fn thin_out(&mut self, batch: &RecordBatch) -> Result<RecordBatch> {
        if self.seen.count() > MOST_LOCAL_KEYS || self.held.is_pressed() {
            self.seen = Groups::default();
        }
        self.new_rows(batch)
    }

    fn finish(mut self, batches: impl Iterator<Item = Result<RecordBatch>> + Send + 'static) -> Batches {
        Box::new(batches.map(move |batch| self.new_rows(&batch?)))
    }
}

impl Query {
    pub(super) async fn distinct(&self, input: &Plan, keys: &[Column], needs: Needs) -> Result<Flow> {
        let in_order = needs.order || keys.len() < input.columns().len();
        let filters = needs.filters.iter().filter(|filter| keys.iter().any(|key| filter.is_on(key))).cloned().collect();
        let input = self.start(input, Needs { order: in_order, filters, ..Needs::default() }).await?;
        let (shape, positions) = (input.shape.clone(), input.shape.positions());
        let deduplicator = {
            let (query, shape) = (self.clone(), shape.clone());
            let key_places: Arc<[usize]> = keys.iter().map(|key| positions[&key.id]).collect();
            move || Deduplicator {
                seen: Groups::default(),
                key_places: key_places.clone(),
                shape: shape.clone(),
                held: query.held(),
            }
        };
        let thinned = Flow::new(shape.clone(), self.share_out(input.streams, in_order)).map(shape.clone(), |_| {
            let mut deduplicator = deduplicator();
            move |batch| deduplicator.thin_out(&batch)
        });
        match self.try_hold(thinned.streams, ONE_THREAD_ROWS).await? {
            Holding::All(batches, held) => {
                Ok(Flow::new(shape, [self.paced(deduplicator().finish(held.during(batches.into_iter().map(Ok))))]))
            }
            Holding::TooMuch(streams) => {
                let keys: Vec<_> = keys.iter().map(Column::expr).collect();
                let buckets = self.split_into_buckets(Flow::new(shape.clone(), streams), &keys).await?;
                let finish = move |bucket: Bucket| {
                    let deduplicator = deduplicator();
                    let batches = bucket.batches(&deduplicator.shape);
                    Ok(deduplicator.finish(batches))
                };
                Ok(self.finish_buckets(buckets, shape, &needs, finish))
            }
        }
    }
}
