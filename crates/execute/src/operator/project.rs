//! Computing and choosing columns.

use std::sync::Arc;

use arrow::array::Int64Array;
use flintframe_expr::{Column, Expr, Partition};
use flintframe_logical::{Operator, Plan, used_columns};
use flintframe_plan::Result;

use crate::Query;
use crate::flow::{Flow, Needs, Shape};
use crate::program::Program;

impl Query {
    /// An `Extend`, or a `Project`, which after optimizing only chooses columns.
    pub(super) async fn project(&self, plan: &Plan, needs: Needs) -> Result<Flow> {
        let definitions: &[(Column, Expr)] =
            if let Operator::Extend { columns } = plan.operator() { columns } else { &[] };
        let columns: Vec<Column> = plan.columns().iter().filter(|column| needs.uses(column)).cloned().collect();
        let outputs: Vec<Expr> = columns.iter().map(Column::expr).collect();
        let only_renames = definitions.iter().all(|(_, expr)| expr.as_column().is_some());
        let mut below = needs.for_input(definitions.iter().any(|(_, expr)| expr.is_volatile()));
        below.plain = needs.plain && only_renames;
        below.columns = Some(used_columns(definitions.iter().map(|(_, expr)| expr).chain(&outputs)));
        for (column, expr) in definitions.iter().rev() {
            below.filters.iter_mut().for_each(|filter| filter.follow(column, expr));
        }
        let input = self.start(plan.input(), below).await?;
        if input.shape.columns.iter().map(|column| column.id).eq(columns.iter().map(|column| column.id)) {
            return Ok(input);
        }
        let shape = Shape::new(&columns);
        if only_renames {
            let mut positions = input.shape.positions();
            for (column, expr) in definitions {
                positions.extend(expr.as_column().map(|source| (column.id, positions[&source])));
            }
            let places: Arc<[usize]> = columns.iter().map(|column| positions[&column.id]).collect();
            return Ok(input.map(shape, |_| {
                let places = places.clone();
                move |batch| Ok(batch.project(&places)?)
            }));
        }
        let program = Arc::new(Program::with_definitions(&input.shape, definitions, outputs)?);
        let external = definitions.iter().any(|(_, expr)| expr.is_external());
        Ok(input.compute(shape.clone(), external, |number| {
            let (program, shape, partition) = (program.clone(), shape.clone(), Partition::new(number));
            move |batch| shape.batch(program.run_in(&batch, &partition)?, batch.num_rows())
        }))
    }

    pub(super) async fn enumerate(&self, plan: &Plan) -> Result<Flow> {
        let input = self.start(plan.input(), Needs::order()).await?;
        let shape = Shape::new(plan.columns());
        Ok(Flow::new(input.shape, [self.in_order(input.streams)]).map(shape.clone(), |_| {
            let (shape, mut next) = (shape.clone(), 0);
            move |batch| {
                let mut arrays = batch.columns().to_vec();
                arrays.push(Arc::new(Int64Array::from_iter_values(next..next + batch.num_rows() as i64)));
                next += batch.num_rows() as i64;
                shape.batch(arrays, batch.num_rows())
            }
        }))
    }
}
