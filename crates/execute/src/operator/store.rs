//! `cache` and `checkpoint`.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_logical::{Plan, RowStore};
use flintframe_plan::Result;
use futures::{StreamExt, stream};

use crate::flow::{Flow, Needs, Stream};
use crate::{Query, to_plain};

impl Query {
    /// Rows are kept in plain layouts, which are smaller than views and which results can share without a copy.
    pub(super) async fn stored(&self, plan: &Plan, store: &RowStore, needs: Needs) -> Result<Flow> {
        let partitions = match store.get() {
            Some(partitions) => partitions,
            None => {
                let plain = |batch: Result<RecordBatch>| match batch.and_then(|batch| to_plain(&batch)) {
                    Ok(parts) => stream::iter(parts.into_iter().map(Ok).collect::<Vec<_>>()),
                    Err(error) => stream::iter(vec![Err(error)]),
                };
                let input = self.run(plan.input(), Needs::partitions()).await?;
                let streams: Vec<Stream> =
                    input.streams.into_iter().map(|stream| stream.flat_map(plain).boxed()).collect();
                store.fill(Arc::new(self.hold(streams).await?.0))
            }
        };
        Ok(self.memory(&partitions, &plan.columns().iter().cloned().enumerate().collect::<Vec<_>>(), &needs))
    }
}
