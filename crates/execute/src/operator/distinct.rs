//! The first row for each key.

use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch};
use flintframe_expr::Column;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_logical::Plan;
use flintframe_plan::Result;
use futures::TryStreamExt;

use crate::Query;
use crate::flow::{Flow, Needs, Shape, Stream, filter_all, row_count, slices};
use crate::keys::{Buckets, Groups};
use crate::memory::Held;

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
    fn keys(&self, batch: &RecordBatch) -> Vec<ArrayRef> {
        self.key_places.iter().map(|place| batch.column(*place).clone()).collect()
    }

    fn new_rows(&mut self, batch: &RecordBatch) -> Result<RecordBatch> {
        let (arrays, rows) = filter_all(batch.columns(), self.seen.first_seen(&self.keys(batch), batch.num_rows())?)?;
        self.held.set_bytes(self.seen.size())?;
        self.shape.batch(arrays, rows)
    }

    async fn thin_out(mut self, mut stream: Stream, held: Held) -> Result<Vec<RecordBatch>> {
        let mut kept = Vec::new();
        while let Some(batch) = stream.try_next().await? {
            let batch = self.new_rows(&batch)?;
            held.add(batch.columns())?;
            kept.extend((batch.num_rows() > 0).then_some(batch));
            if self.seen.count() > MOST_LOCAL_KEYS {
                self.seen = Groups::default();
            }
        }
        Ok(kept)
    }

    async fn into_buckets(self, batches: Vec<RecordBatch>) -> Result<Buckets<RecordBatch>> {
        let mut buckets = Buckets::default();
        for batch in batches {
            buckets.add(&self.keys(&batch), batch.columns(), batch.num_rows(), |(arrays, rows)| {
                self.shape.batch(arrays, rows)
            })?;
        }
        Ok(buckets)
    }
}

impl Query {
    pub(super) async fn distinct(&self, input: &Plan, keys: &[Column], needs: Needs) -> Result<Flow> {
        let in_order = needs.order || keys.len() < input.columns().len();
        let filters = needs.filters.iter().filter(|filter| keys.iter().any(|key| filter.is_on(key))).cloned().collect();
        let input = self.start(input, Needs { order: in_order, filters, ..Needs::default() }).await?;
        let (shape, positions) = (input.shape.clone(), input.shape.positions());
        let key_places: Arc<[usize]> = keys.iter().map(|key| positions[&key.id]).collect();
        let deduplicator = || Deduplicator {
            seen: Groups::default(),
            key_places: key_places.clone(),
            shape: shape.clone(),
            held: self.held(),
        };
        if input.streams.len() == 1 {
            return Ok(input.map(shape.clone(), |_| {
                let mut deduplicator = deduplicator();
                move |batch| deduplicator.new_rows(&batch)
            }));
        }
        let held = self.held();
        let jobs = self
            .share_out(input.streams, in_order)
            .into_iter()
            .map(|stream| deduplicator().thin_out(stream, held.clone()))
            .collect();
        let thinned: Vec<Vec<RecordBatch>> = self.run_all(jobs).await?;
        let buckets = if thinned.iter().map(|batches| row_count(batches)).sum::<usize>() <= ONE_THREAD_ROWS {
            vec![thinned.concat()]
        } else {
            Buckets::merge(
                self.run_all(thinned.into_iter().map(|batches| deduplicator().into_buckets(batches)).collect()).await?,
            )
        };
        let finish = |batches: Vec<RecordBatch>| {
            let (mut deduplicator, held) = (deduplicator(), held.clone());
            self.morsel(move || {
                let rows = slices(deduplicator.shape.concat(&batches)?);
                Ok(Box::new(held.during(rows.map(move |batch| deduplicator.new_rows(&batch?)))))
            })
        };
        Ok(self.after_buckets(Flow::new(shape.clone(), buckets.into_iter().map(finish)), &needs))
    }
}
