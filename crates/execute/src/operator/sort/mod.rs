//! Sorting. Rows that tie keep their order.
//!
//! Each row's keys become bytes that compare as the rows do. Each thread sorts its rows in runs,
//! which spill when memory is short. The runs are then merged a range of keys at a time, so the
//! merge is as parallel as the rest.

mod merge;
mod order;
mod runs;

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BinaryViewArray};
use arrow::datatypes::{DataType as Arrow, Float64Type};
use flintframe_expr::Partition;
use flintframe_expr::kernel::natives;
use flintframe_expr::order::{KeyEncoder, SortKey, normalize};
use flintframe_logical::Plan;
use flintframe_plan::Result;
use futures::{StreamExt, TryStreamExt, stream};
use runs::{Keys, Sorter};

use crate::Query;
use crate::flow::{Flow, Needs, chain};
use crate::keys::whole_numbers;

impl Query {
    /// With a `limit`, rows after that many may be left out.
    pub(super) async fn sort(
        &self,
        input: &Plan,
        keys: &[SortKey],
        within_partitions: bool,
        limit: Option<usize>,
        needs: Needs,
    ) -> Result<Flow> {
        let partitions = within_partitions || keys.iter().any(|key| key.expr.is_volatile());
        let Flow { shape, streams } = self.start(input, Needs { partitions, ..Needs::order() }).await?;
        let keys = Arc::new(Keys::new(&shape, keys)?);
        let streams = if partitions { streams } else { self.share_out(streams, true) };
        let sort = |(number, stream)| Sorter::new(self, keys.clone(), limit).consume(stream, Partition::new(number));
        let jobs: Vec<_> = streams.into_iter().enumerate().map(sort).collect();
        if within_partitions {
            let merge = |job| {
                let (query, shape) = (self.clone(), shape.clone());
                stream::once(job).map_ok(move |runs| chain(query.merge_runs(runs, &shape))).try_flatten().boxed()
            };
            return Ok(Flow::new(shape.clone(), jobs.into_iter().map(merge)));
        }
        let runs = self.run_all(jobs).await?.into_iter().flatten().collect();
        Ok(self.after_buckets(Flow::new(shape.clone(), self.merge_runs(runs, &shape)), &needs))
    }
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

/// Whole numbers in the key's order, where a `sortable` key is a number. Those of nulls mean nothing.
pub(super) fn ordered_codes(key: &ArrayRef, descending: bool) -> Option<Vec<i64>> {
    let flip = if descending { -1 } else { 0 };
    Some(match key.as_primitive_opt::<Float64Type>() {
        // The bits of a negative double grow as it falls, so all but its sign are inverted.
        Some(doubles) => doubles
            .values()
            .iter()
            .map(|value| value.to_bits() as i64)
            .map(|bits| bits ^ (bits >> 63 & i64::MAX) ^ flip)
            .collect(),
        None => match natives::<i128>(key).filter(|_| key.data_type().is_numeric()) {
            Some(decimals) => {
                decimals.iter().map(|value| Some(i64::try_from(*value).ok()? ^ flip)).collect::<Option<_>>()?
            }
            None => whole_numbers(key)?.iter().map(|value| value ^ flip).collect(),
        },
    })
}
