//! Several rows for each row: grouping sets and `unpivot`.

use std::sync::Arc;

use arrow::array::{Array, RecordBatch};
use arrow::compute::interleave;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_expr::{Column, Expr};
use flintframe_logical::Plan;
use flintframe_plan::{Error, Result};
use futures::{StreamExt, TryStreamExt};

use crate::Query;
use crate::flow::{Flow, Needs, Shape, with_rows};
use crate::program::Program;

struct Expansion {
    /// One for each row that an input row becomes.
    programs: Vec<Program>,
    shape: Shape,
}

impl Query {
    pub(super) async fn expand(
        &self,
        input: &Plan,
        columns: &[Column],
        rows: &[Vec<Expr>],
        needs: Needs,
    ) -> Result<Flow> {
        let input = self.start(input, Needs { filters: Vec::new(), ..needs.for_input(false) }).await?;
        let programs = rows.iter().map(|row| Program::new(&input.shape, row.clone())).collect::<Result<_>>()?;
        let expansion = Arc::new(Expansion { programs, shape: Shape::new(columns) });
        Ok(input.wrap(expansion.shape.clone(), |_, stream| {
            let (query, expansion, in_order) = (self.clone(), expansion.clone(), needs.order);
            let expand = move |batch: Result<RecordBatch>| {
                let (batch, expansion) = (batch?, expansion.clone());
                let count = expansion.programs.len();
                Ok::<_, Error>(if in_order {
                    let step = (BATCH_ROWS / count.max(1)).max(64);
                    let starts = (0..batch.num_rows()).step_by(step);
                    query.paced(starts.map(move |start| {
                        expansion.interleaved(&batch.slice(start, step.min(batch.num_rows() - start)))
                    }))
                } else {
                    query.paced((0..count).map(move |number| {
                        expansion.shape.batch(expansion.programs[number].run(&batch)?, batch.num_rows())
                    }))
                })
            };
            with_rows(stream).map(expand).try_flatten().boxed()
        }))
    }
}

impl Expansion {
    /// The rows of each input row, next to each other.
    fn interleaved(&self, batch: &RecordBatch) -> Result<RecordBatch> {
        let results = self.programs.iter().map(|program| program.run(batch)).collect::<Result<Vec<_>>>()?;
        let places: Vec<_> =
            (0..batch.num_rows()).flat_map(|row| (0..results.len()).map(move |number| (number, row))).collect();
        let column = |place: usize| {
            Ok(interleave(&results.iter().map(|arrays| arrays[place].as_ref()).collect::<Vec<&dyn Array>>(), &places)?)
        };
        self.shape.batch((0..self.shape.columns.len()).map(column).collect::<Result<_>>()?, places.len())
    }
}
