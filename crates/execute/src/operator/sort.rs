//! Sorting, by DataFusion's external sort. Rows that tie keep their order.

use std::fmt;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, BinaryViewArray, Int64Array};
use arrow::compute::SortOptions;
use arrow::datatypes::{DataType as Arrow, SchemaRef};
use datafusion_common::DataFusionError;
use datafusion_execution::{SendableRecordBatchStream, TaskContext};
use datafusion_physical_expr::expressions::Column as Place;
use datafusion_physical_expr::{LexOrdering, PhysicalSortExpr};
use datafusion_physical_plan::ExecutionPlan;
use datafusion_physical_plan::sorts::sort::SortExec;
use datafusion_physical_plan::sorts::sort_preserving_merge::SortPreservingMergeExec;
use datafusion_physical_plan::stream::RecordBatchStreamAdapter;
use datafusion_physical_plan::streaming::{PartitionStream, StreamingTableExec};
use flintframe_expr::order::{KeyEncoder, SortKey, needs_normalizing, normalize};
use flintframe_expr::{Column, Partition};
use flintframe_logical::Plan;
use flintframe_plan::{DataType, Error, Result};
use futures::{StreamExt, TryStreamExt, stream};
use parking_lot::Mutex;

use crate::Query;
use crate::flow::{Flow, Needs, Shape, Stream};
use crate::memory::from_datafusion;
use crate::program::Program;

/// A row's place in the input is its stream's number, shifted by this much, plus its place in that stream.
const PLACE_BITS: u32 = 40;

impl Query {
    pub(super) async fn sort(
        &self,
        input: &Plan,
        keys: &[SortKey],
        within_partitions: bool,
        limit: Option<usize>,
    ) -> Result<Flow> {
        let volatile = keys.iter().any(|key| key.expr.is_volatile());
        let input = self.start(input, Needs { partitions: within_partitions || volatile, ..Needs::order() }).await?;
        let shape = input.shape.clone();
        let (keyed, ordering) = with_sort_columns(input, keys)?;
        let streams = if within_partitions { keyed.streams } else { self.share_out(keyed.streams, false) };
        let count = streams.len();
        let handed =
            |stream| Arc::new(Handed { schema: keyed.shape.schema.clone(), stream: Mutex::new(Some(stream)) }) as _;
        let source = StreamingTableExec::try_new(
            keyed.shape.schema.clone(),
            streams.into_iter().map(handed).collect(),
            None,
            [],
            false,
            None,
        );
        let sort = SortExec::new(ordering.clone(), Arc::new(source.map_err(from_datafusion)?));
        let mut sorted: Arc<dyn ExecutionPlan> = Arc::new(sort.with_preserve_partitioning(true).with_fetch(limit));
        if !within_partitions && count > 1 {
            sorted = Arc::new(SortPreservingMergeExec::new(ordering, sorted).with_fetch(limit));
        }
        let output = |number| {
            let (shape, cancellation) = (shape.clone(), self.0.cancellation.clone());
            let batches = sorted.execute(number, self.0.context.clone()).map_err(from_datafusion)?.map(move |batch| {
                cancellation.check()?;
                let batch = batch.map_err(from_datafusion)?;
                shape.batch(batch.columns()[..shape.columns.len()].to_vec(), batch.num_rows())
            });
            Ok(batches.boxed())
        };
        let streams = (0..if within_partitions { count } else { 1 }).map(output).collect::<Result<Vec<_>>>()?;
        Ok(Flow::new(shape, streams))
    }
}

/// The flow with further columns for the keys that it lacks and for each row's place, and the order by those.
fn with_sort_columns(input: Flow, keys: &[SortKey]) -> Result<(Flow, LexOrdering)> {
    let positions = input.shape.positions();
    let mut columns = input.shape.columns.to_vec();
    let (mut computed, mut ordering) = (Vec::new(), Vec::new());
    let by = |place, options| PhysicalSortExpr::new(Arc::new(Place::new("", place)), options);
    for key in keys.iter().filter(|key| *key.expr.data_type() != DataType::Null) {
        let layout = flintframe_expr::layout::arrow_type(key.expr.data_type());
        let ready = key.expr.as_column().filter(|_| !layout.is_nested() && !needs_normalizing(&layout));
        ordering.push(by(ready.map_or(columns.len(), |id| positions[&id]), key.options()));
        if ready.is_none() {
            columns.push(if layout.is_nested() {
                Column::fresh(DataType::Binary, true)
            } else {
                key.expr.fresh_column()
            });
            computed.push(key.expr.clone());
        }
    }
    ordering.push(by(columns.len(), SortOptions::default()));
    columns.push(Column::fresh(DataType::Long, false));
    let (program, shape) = (Arc::new(Program::new(&input.shape, computed)?), Shape::new(&columns));
    let keyed = input.map(shape.clone(), |number| {
        let (program, shape, partition, mut place) =
            (program.clone(), shape.clone(), Partition::new(number), (number as i64) << PLACE_BITS);
        move |batch| {
            let mut arrays = batch.columns().to_vec();
            for key in program.run_in(&batch, &partition)? {
                arrays.push(sortable(&key)?);
            }
            arrays.push(Arc::new(Int64Array::from_iter_values(place..place + batch.num_rows() as i64)));
            place += batch.num_rows() as i64;
            shape.batch(arrays, batch.num_rows())
        }
    });
    Ok((keyed, LexOrdering::new(ordering).ok_or_else(|| Error::internal("A sort has no keys"))?))
}

/// A key that Arrow orders as Spark does. Arrow would apply `NULLS LAST` inside arrays and structs too, so those become bytes.
pub(super) fn sortable(key: &ArrayRef) -> Result<ArrayRef> {
    if !matches!(key.data_type(), Arrow::List(_) | Arrow::Struct(_) | Arrow::Map(..)) {
        return normalize(key);
    }
    let encoded = KeyEncoder::new([key.data_type().clone()])?.encode(std::slice::from_ref(key))?;
    Ok(Arc::new(
        (0..key.len()).map(|row| key.is_valid(row).then(|| encoded.row(row).data())).collect::<BinaryViewArray>(),
    ))
}

/// One of our streams, as an input of DataFusion's.
struct Handed {
    schema: SchemaRef,
    stream: Mutex<Option<Stream>>,
}

impl PartitionStream for Handed {
    fn schema(&self) -> &SchemaRef {
        &self.schema
    }

    fn execute(&self, _: Arc<TaskContext>) -> SendableRecordBatchStream {
        let stream = self
            .stream
            .lock()
            .take()
            .unwrap_or_else(|| stream::iter([Err(Error::internal("A stream was read twice"))]).boxed());
        Box::pin(RecordBatchStreamAdapter::new(
            self.schema.clone(),
            stream.map_err(|error| DataFusionError::External(Box::new(error))),
        ))
    }
}

impl fmt::Debug for Handed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Handed")
    }
}
