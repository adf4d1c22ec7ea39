//! A join whose held side does not fit in memory: both sides go into buckets, and each pair is joined by itself.

use flintframe_expr::Expr;
use flintframe_logical::{Plan, id_set, split_join_condition};
use flintframe_plan::Result;
use futures::{StreamExt, TryStreamExt, stream};

use super::Sides;
use crate::Query;
use crate::buckets::Bucket;
use crate::flow::{Flow, Needs, Shape, Stream, chain};

impl Sides {
    /// The keys of the held side and of the streamed one, if rows with other keys have no bearing on each other.
    pub(super) fn bucket_keys(&self) -> Option<(Vec<Expr>, Vec<Expr>)> {
        let (keys, _) =
            split_join_condition(&self.condition, &id_set(&self.held.columns), &id_set(&self.streamed.columns));
        (!keys.is_empty()).then(|| keys.into_iter().map(|key| (key.left, key.right)).unzip())
    }
}

impl Query {
    pub(super) async fn join_in_buckets(
        &self,
        plan: &Plan,
        sides: Sides,
        (held_keys, streamed_keys): (Vec<Expr>, Vec<Expr>),
        held: Vec<Stream>,
        needs: &Needs,
    ) -> Result<Flow> {
        let held = self.split_into_buckets(Flow::new(sides.held.clone(), held), &held_keys).await?;
        let below = Needs { partitions: false, ..needs.for_input(false) };
        let streamed = self.start(&plan.inputs()[usize::from(sides.holds_left)], below).await?;
        let streamed = self.split_into_buckets(streamed, &streamed_keys).await?;
        let pair = |(held, streamed)| {
            let (query, sides) = (self.clone(), sides.clone());
            let join =
                move |mut pair: Vec<Bucket>| query.clone().join_pair(sides.clone(), pair.remove(0), pair.remove(0));
            stream::iter(self.fitting(vec![held, streamed])).and_then(join).try_flatten().boxed()
        };
        Ok(self.after_buckets(Flow::new(Shape::new(plan.columns()), held.into_iter().zip(streamed).map(pair)), needs))
    }

    async fn join_pair(self, sides: Sides, held: Bucket, streamed: Bucket) -> Result<Stream> {
        let (batches, memory) = held.load(&sides.held, &self)?;
        let join = self.index_held_side(&sides, batches, memory)?;
        let input = Flow::new(sides.streamed.clone(), [self.paced(streamed.batches(&sides.streamed))]);
        Ok(chain(self.stream_past(join, &sides.condition, input, &Needs::default()).await?.streams))
    }
}
