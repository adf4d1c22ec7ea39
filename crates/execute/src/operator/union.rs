//! The rows of several plans, one after the other.

use flintframe_logical::Plan;
use flintframe_plan::Result;

use crate::Query;
use crate::flow::{Flow, Needs, Shape};

impl Query {
    pub(super) async fn union(&self, plan: &Plan, needs: Needs) -> Result<Flow> {
        let mut streams = Vec::new();
        for input in plan.inputs() {
            let mut below = needs.for_input(false);
            for (column, source) in plan.columns().iter().zip(input.columns()) {
                below.filters.iter_mut().for_each(|filter| filter.follow(column, &source.expr()));
            }
            streams.extend(self.start(input, below).await?.streams);
        }
        Ok(Flow::new(Shape::new(plan.columns()), streams))
    }
}
