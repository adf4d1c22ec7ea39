//! Grouping.
//!
//! Each thread aggregates into a table of its own for as long as that fits the cache. Beyond that
//! it moves the groups into buckets by their hash, and if the table has not been reducing the rows,
//! sends the rest there unaggregated. Each bucket is then finished by itself.

mod table;

use std::sync::Arc;

use flintframe_expr::layout::BATCH_ROWS;
use flintframe_expr::{Column, Expr, Partition};
use flintframe_formats::Batches;
use flintframe_logical::{AggregateCall, Plan};
use flintframe_plan::Result;
use futures::TryStreamExt;
pub(super) use table::{Aggregation, Table, is_true, only_where};

use crate::Query;
use crate::buckets::{Bucket, Buckets};
use crate::flow::{Flow, Needs, Shape, Stream, slices, with_rows};
use crate::memory::Held;

const MOST_LOCAL_GROUPS: usize = 160 << 10;
/// A table that has seen fewer rows than this for each group is not worth filling again.
const LEAST_REDUCTION: usize = 2;
/// Up to this many groups in all are merged by one thread.
const ONE_THREAD_GROUPS: usize = 4 * BATCH_ROWS;

/// The kinds of piece in a bucket.
const ROWS: u8 = 0;
const STATES: u8 = 1;

/// One thread's share of the work.
struct Worker {
    aggregation: Arc<Aggregation>,
    table: Table,
    buckets: Buckets,
    held: Held,
}

impl Query {
    pub(super) async fn aggregate(
        &self,
        plan: &Plan,
        keys: &[(Column, Expr)],
        aggregates: &[AggregateCall],
        needs: Needs,
    ) -> Result<Flow> {
        let volatile = plan.operator().is_volatile();
        let in_order = aggregates.iter().any(AggregateCall::is_order_sensitive);
        let mut below = Needs { order: in_order || volatile, partitions: volatile, ..Needs::default() };
        for (column, key) in keys.iter().filter(|(_, key)| !volatile && key.as_column().is_some()) {
            for mut filter in needs.filters.iter().filter(|filter| filter.is_on(column)).cloned() {
                filter.follow(column, key);
                below.filters.push(filter);
            }
        }
        let input = self.start(plan.input(), below).await?;
        let aggregation = Arc::new(Aggregation::new(&input.shape, keys, aggregates)?);
        let streams = if keys.is_empty() && !aggregation.can_merge() {
            vec![self.in_order(input.streams)]
        } else if volatile {
            input.streams
        } else {
            self.share_out(input.streams, in_order)
        };
        let alone = streams.len() == 1;
        let work = |(number, stream)| {
            let worker = Worker {
                aggregation: aggregation.clone(),
                table: Table::new(&aggregation),
                buckets: self.buckets((0..keys.len()).collect()),
                held: self.held(),
            };
            worker.consume(stream, Partition::new(number), alone)
        };
        let mut workers = self.run_all(streams.into_iter().enumerate().map(work).collect()).await?;
        let shape = Shape::new(plan.columns());
        let fits_one_thread = alone
            || keys.is_empty()
            || workers.iter().map(|worker| worker.table.group_count()).sum::<usize>() <= ONE_THREAD_GROUPS;
        if fits_one_thread && workers.iter().all(|worker| worker.buckets.is_empty()) {
            let mut table = workers.remove(0).table;
            for mut worker in workers.into_iter().filter(|worker| worker.table.group_count() > 0) {
                let (state, rows) = worker.table.take_state()?;
                table.merge(&state, rows)?;
            }
            return Ok(Flow::new(shape.clone(), [self.paced(output(table, &shape)?)]));
        }
        let flush = |mut worker: Worker| async move { worker.flush().and_then(|()| worker.buckets.finish()) };
        let buckets = Bucket::merge(self.run_all(workers.into_iter().map(flush).collect()).await?);
        let (query, output_shape) = (self.clone(), shape.clone());
        let finish = move |bucket: Bucket| {
            let (mut table, held) = (Table::new(&aggregation), query.held());
            for piece in bucket.pieces() {
                match piece? {
                    (ROWS, (arrays, rows)) => table.update(&arrays, rows)?,
                    (_, (arrays, rows)) => table.merge(&arrays, rows)?,
                }
                held.set_bytes(table.size())?;
            }
            Ok(Box::new(held.during(output(table, &output_shape)?)) as Batches)
        };
        Ok(self.finish_buckets(buckets, shape, &needs, finish))
    }
}

fn output(table: Table, shape: &Shape) -> Result<Batches> {
    if table.group_count() == 0 {
        return Ok(Box::new(std::iter::empty()));
    }
    let (arrays, rows) = table.finish()?;
    Ok(Box::new(slices(shape.batch(arrays, rows)?)))
}

impl Worker {
    /// A worker that is `alone` has no other table to merge with, so it can finish a `DISTINCT` itself.
    async fn consume(mut self, stream: Stream, partition: Partition, alone: bool) -> Result<Self> {
        let mut stream = with_rows(stream);
        let can_flush = self.aggregation.can_merge() && self.aggregation.key_count > 0;
        let mut aggregating = self.aggregation.can_merge() || alone;
        let mut rows_in_table = 0;
        while let Some(batch) = stream.try_next().await? {
            let input = self.aggregation.program.run_in(&batch, &partition)?;
            if !aggregating {
                self.buckets.add(ROWS, (input, batch.num_rows()))?;
                continue;
            }
            self.table.update(&input, batch.num_rows())?;
            self.held.set_bytes(self.table.size())?;
            rows_in_table += batch.num_rows();
            if can_flush && (self.table.group_count() > MOST_LOCAL_GROUPS || self.held.is_pressed()) {
                aggregating = std::mem::take(&mut rows_in_table) >= LEAST_REDUCTION * self.table.group_count();
                self.flush()?;
            }
        }
        Ok(self)
    }

    fn flush(&mut self) -> Result<()> {
        if self.table.group_count() == 0 {
            return Ok(());
        }
        self.held.clear();
        self.buckets.add(STATES, self.table.take_state()?)
    }
}
