//! The first rows, and the last.

use std::collections::VecDeque;

use flintframe_logical::Plan;
use flintframe_plan::Result;
use futures::{StreamExt, TryStreamExt, stream};

use crate::Query;
use crate::flow::{Flow, Needs};

impl Query {
    pub(super) async fn limit(&self, input: &Plan, offset: usize, count: Option<usize>) -> Result<Flow> {
        if count == Some(0) {
            return Ok(Flow::new(crate::flow::Shape::new(input.columns()), []));
        }
        let input = self.start(input, Needs::order()).await?;
        let state = (Some(self.in_order(input.streams)), offset, count.unwrap_or(usize::MAX));
        let rows = stream::try_unfold(state, |(rest, skip, wanted)| async move {
            let Some(mut rest) = rest else { return Ok(None) };
            let Some(batch) = rest.try_next().await? else { return Ok(None) };
            let skipped = skip.min(batch.num_rows());
            let taken = wanted.min(batch.num_rows() - skipped);
            // Dropping the input as soon as there is enough stops the work behind it.
            Ok(Some((batch.slice(skipped, taken), ((wanted > taken).then_some(rest), skip - skipped, wanted - taken))))
        });
        Ok(Flow::new(input.shape, [rows.boxed()]))
    }

    pub(super) async fn tail(&self, input: &Plan, count: usize) -> Result<Flow> {
        let input = self.start(input, Needs::order()).await?;
        let mut batches = self.in_order(input.streams);
        let (mut kept, mut rows) = (VecDeque::new(), 0);
        while let Some(batch) = batches.try_next().await? {
            rows += batch.num_rows();
            kept.push_back(batch);
            while let Some(first) = kept.pop_front_if(|_| rows > count) {
                let dropped = first.num_rows().min(rows - count);
                rows -= dropped;
                if dropped < first.num_rows() {
                    kept.push_front(first.slice(dropped, first.num_rows() - dropped));
                }
            }
        }
        Ok(Flow::new(input.shape, [self.paced(kept.into_iter().map(Ok))]))
    }
}
