//! Window functions. Whole partitions are gathered into buckets, and each bucket is sorted and computed by itself.

mod aggregate;
mod arrange;
mod frames;
mod offset;
mod ranking;
mod totals;
mod tree;

use std::sync::Arc;

use arrange::Arrangement;
use arrow::array::{ArrayRef, RecordBatch};
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_expr::order::SortKey;
use flintframe_expr::{Expr, ExprKind, WindowFunction};
use flintframe_formats::Batches;
use flintframe_logical::{Plan, WindowCall};
use flintframe_plan::{Error, Result};
use frames::Frames;

use crate::buckets::Bucket;
use crate::flow::{Flow, Needs, Shape, row_count, slices, take_all};
use crate::program::Program;
use crate::tasks::Holding;
use crate::{Cancellation, Query};

/// Up to this many rows make one bucket, and so come out sorted by partition.
const ONE_BUCKET_ROWS: usize = 8 * BATCH_ROWS;

struct Window {
    input: Shape,
    output: Shape,
    partition_keys: Program,
    order_by: Vec<SortKey>,
    calls: Vec<WindowCall>,
    cancellation: Cancellation,
}

/// One bucket's rows, in the window's order.
struct Sorted<'a> {
    window: &'a Window,
    batch: RecordBatch,
    arrangement: Arrangement,
}

impl Query {
    pub(super) async fn window(
        &self,
        input: &Plan,
        partition_by: &[Expr],
        order_by: &[SortKey],
        calls: &[WindowCall],
        needs: Needs,
    ) -> Result<Flow> {
        let input = self.start(input, Needs::order()).await?;
        let columns: Vec<_> =
            input.shape.columns.iter().chain(calls.iter().map(|call| &call.column)).cloned().collect();
        let window = Arc::new(Window {
            partition_keys: Program::new(&input.shape, partition_by.to_vec())?,
            input: input.shape.clone(),
            output: Shape::new(&columns),
            order_by: order_by.to_vec(),
            calls: calls.to_vec(),
            cancellation: self.0.cancellation.clone(),
        });
        let shape = window.output.clone();
        let is_volatile = partition_by.iter().chain(calls.iter().map(|call| &call.call)).any(Expr::is_volatile);
        let by_totals = !is_volatile && totals::suffice(order_by, calls);
        let holding = if partition_by.is_empty() || partition_by.iter().any(Expr::is_volatile) {
            let (batches, held) = self.hold_all(input.streams).await?;
            Holding::All(batches, held)
        } else {
            self.try_hold(input.streams, if by_totals { usize::MAX } else { ONE_BUCKET_ROWS }).await?
        };
        match holding {
            Holding::All(batches, held) if by_totals && row_count(&batches) > ONE_BUCKET_ROWS => {
                let plan = totals::plan(batches, &input.shape.columns, partition_by, calls)?;
                let flow = self.start(&plan, Needs::order()).await?;
                // The estimator remembers each plan that it has seen, and would keep these rows with it.
                self.0.estimator.lock().forget(&plan);
                let counted = flow.map(shape, |_| {
                    let held = held.clone();
                    move |batch| {
                        let _held = &held;
                        Ok(batch)
                    }
                });
                Ok(self.after_buckets(counted, &needs))
            }
            Holding::All(batches, _) if batches.is_empty() => Ok(Flow::new(shape, [])),
            Holding::All(batches, held) => {
                let compute = move || Ok(Box::new(held.during(slices(window.compute(batches, true)?))) as Batches);
                Ok(Flow::new(shape, [self.morsel(compute)]))
            }
            Holding::TooMuch(streams) => {
                let buckets = self.split_into_buckets(Flow::new(input.shape, streams), partition_by).await?;
                let query = self.clone();
                Ok(self.finish_buckets(buckets, shape, &needs, move |bucket: Bucket| {
                    let (batches, held) = bucket.load(&window.input, &query)?;
                    Ok(Box::new(held.during(slices(window.compute(batches, false)?))) as Batches)
                }))
            }
        }
    }
}

impl Window {
    fn compute(&self, batches: Vec<RecordBatch>, sort_partitions: bool) -> Result<RecordBatch> {
        let batch = self.input.concat(&batches)?;
        drop(batches);
        let rows = batch.num_rows();
        if u32::try_from(rows).is_err() {
            return Err(Error::execution(
                "WINDOW_TOO_LARGE",
                "A window's partition has more than 4 billion rows. Partition it further.",
            ));
        }
        let order_keys =
            Program::new(&self.input, self.order_by.iter().map(|key| key.expr.clone()).collect())?.run(&batch)?;
        let (order, arrangement) =
            arrange::arrange(&self.partition_keys.run(&batch)?, sort_partitions, &order_keys, &self.order_by, rows)?;
        let sorted =
            Sorted { window: self, batch: self.input.batch(take_all(batch.columns(), &order)?, rows)?, arrangement };
        let mut arrays = sorted.batch.columns().to_vec();
        for call in &self.calls {
            self.cancellation.check()?;
            arrays.push(sorted.compute(call)?);
        }
        self.output.batch(arrays, rows)
    }
}

impl Sorted<'_> {
    fn evaluate(&self, exprs: impl IntoIterator<Item = Expr>) -> Result<Vec<ArrayRef>> {
        Program::new(&self.window.input, exprs.into_iter().collect())?.run(&self.batch)
    }

    fn compute(&self, call: &WindowCall) -> Result<ArrayRef> {
        let ExprKind::Window(function) = call.call.kind() else { return aggregate::compute(self, call) };
        let args = self.evaluate(call.call.args().to_vec())?;
        match *function {
            WindowFunction::Shift { offset, ignore_nulls } => {
                offset::shift(&self.arrangement, &args[0], args.get(1), offset, ignore_nulls)
            }
            WindowFunction::Nth { position, ignore_nulls } => {
                offset::nth(&Frames::new(self, &call.frame)?, &args[0], position, ignore_nulls)
            }
            _ => ranking::compute(&self.arrangement, function),
        }
    }
}
