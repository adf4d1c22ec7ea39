//! Window functions. Whole partitions are gathered into buckets, and each bucket is sorted and computed by itself.

mod aggregate;
mod arrange;
mod frames;
mod offset;
mod ranking;
mod tree;

use std::sync::Arc;

use arrange::Arrangement;
use arrow::array::{ArrayRef, RecordBatch};
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_expr::order::SortKey;
use flintframe_expr::{Expr, ExprKind, WindowFunction};
use flintframe_logical::{Plan, WindowCall};
use flintframe_plan::{Error, Result};
use frames::Frames;

use crate::flow::{Flow, Needs, Shape, row_count, runs, slices, take_all};
use crate::keys::Buckets;
use crate::program::Program;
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
        let (batches, held) = self.hold_all(input.streams).await?;
        let columns: Vec<_> =
            input.shape.columns.iter().chain(calls.iter().map(|call| &call.column)).cloned().collect();
        let window = Arc::new(Window {
            partition_keys: Program::new(&input.shape, partition_by.to_vec())?,
            input: input.shape,
            output: Shape::new(&columns),
            order_by: order_by.to_vec(),
            calls: calls.to_vec(),
            cancellation: self.0.cancellation.clone(),
        });
        let one_bucket = row_count(&batches) <= ONE_BUCKET_ROWS
            || partition_by.is_empty()
            || partition_by.iter().any(Expr::is_volatile);
        let buckets = if one_bucket {
            vec![batches]
        } else {
            Buckets::merge(
                self.run_all(
                    runs(batches, self.threads()).into_iter().map(|run| window.clone().into_buckets(run)).collect(),
                )
                .await?,
            )
        };
        let compute = |batches: Vec<RecordBatch>| {
            let (window, held) = (window.clone(), held.clone());
            self.morsel(move || Ok(Box::new(held.during(slices(window.compute(batches, one_bucket)?)))))
        };
        let streams = buckets.into_iter().filter(|batches| !batches.is_empty()).map(compute);
        Ok(self.after_buckets(Flow::new(window.output.clone(), streams), &needs))
    }
}

impl Window {
    async fn into_buckets(self: Arc<Self>, batches: Vec<RecordBatch>) -> Result<Buckets<RecordBatch>> {
        let mut buckets = Buckets::default();
        for batch in batches {
            self.cancellation.check()?;
            buckets.add(&self.partition_keys.run(&batch)?, batch.columns(), batch.num_rows(), |(arrays, rows)| {
                self.input.batch(arrays, rows)
            })?;
        }
        Ok(buckets)
    }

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
