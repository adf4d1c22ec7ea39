//! Keeping the rows that meet a condition.

use std::sync::Arc;

use flintframe_expr::{Expr, Partition, Rows};
use flintframe_logical::Plan;
use flintframe_plan::Result;

use crate::Query;
use crate::flow::{Flow, Needs, Shape, filter_all};

impl Query {
    pub(super) async fn filter(&self, input: &Plan, condition: &Expr, needs: Needs) -> Result<Flow> {
        let input = self.start(input, needs.for_input(condition.is_volatile())).await?;
        let (places, columns): (Vec<_>, Vec<_>) =
            input.shape.columns.iter().cloned().enumerate().filter(|(_, column)| needs.uses(column)).unzip();
        let shape = Shape::new(&columns);
        let shared = Arc::new((input.shape.positions(), places, shape.clone(), condition.clone()));
        Ok(input.compute(shape, condition.is_external(), |number| {
            let (shared, partition) = (shared.clone(), Partition::new(number));
            move |batch| {
                let (positions, places, shape, condition) = &*shared;
                let mask =
                    condition.evaluate_mask(&Rows::new(positions, batch.columns(), batch.num_rows(), &partition))?;
                let (arrays, rows) = filter_all(places.iter().map(|place| batch.column(*place)), mask)?;
                shape.batch(arrays, rows)
            }
        }))
    }
}
