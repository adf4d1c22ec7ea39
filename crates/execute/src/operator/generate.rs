//! `explode` and the other generators.

use std::sync::Arc;

use arrow::array::{Array, RecordBatch, UInt32Array};
use flintframe_expr::layout::{BATCH_ROWS, arrow_type};
use flintframe_expr::{Args, Column, Expr, ExprKind, Generated, Partition, Positions, Rows};
use flintframe_logical::Plan;
use flintframe_plan::{Error, Result};
use futures::{StreamExt, TryStreamExt};

use crate::Query;
use crate::flow::{Flow, Needs, Shape, take_all, with_rows};

struct Generation {
    call: Expr,
    outer: bool,
    positions: Positions,
    /// The input columns that are passed on.
    places: Vec<usize>,
    shape: Shape,
}

impl Query {
    pub(super) async fn generate(
        &self,
        input: &Plan,
        call: &Expr,
        outer: bool,
        generated: &[Column],
        needs: Needs,
    ) -> Result<Flow> {
        let input = self.start(input, needs.for_input(call.is_volatile())).await?;
        let (places, mut columns): (Vec<_>, Vec<_>) =
            input.shape.columns.iter().cloned().enumerate().filter(|(_, column)| needs.uses(column)).unzip();
        columns.extend_from_slice(generated);
        let shape = Shape::new(&columns);
        let generation = Arc::new(Generation {
            call: call.clone(),
            outer,
            positions: input.shape.positions(),
            places,
            shape: shape.clone(),
        });
        Ok(input.wrap(shape, |number, stream| {
            let (query, generation, partition) = (self.clone(), generation.clone(), Partition::new(number));
            with_rows(stream)
                .map(move |batch| Ok::<_, Error>(query.paced(generation.clone().run(batch?, &partition)?)))
                .try_flatten()
                .boxed()
        }))
    }
}

impl Generation {
    /// The input's columns are repeated a batch at a time, since one row may generate millions.
    fn run(
        self: Arc<Self>,
        batch: RecordBatch,
        partition: &Partition,
    ) -> Result<impl Iterator<Item = Result<RecordBatch>> + use<>> {
        let ExprKind::Generator(generator) = self.call.kind() else {
            return Err(Error::internal(format!("{} is not a generator", self.call)));
        };
        let rows = Rows::new(&self.positions, batch.columns(), batch.num_rows(), partition);
        let values = self.call.args().iter().map(|arg| arg.evaluate(&rows)).collect::<Result<Vec<_>>>()?;
        let mut generated = generator.generate(&Args {
            values: &values,
            rows: rows.len(),
            output: &arrow_type(self.call.data_type()),
        })?;
        if self.outer {
            generated = keep_empty_rows(&generated, rows.len())?;
        }
        let total = generated.sources.len();
        Ok((0..total).step_by(BATCH_ROWS).map(move |start| {
            let len = BATCH_ROWS.min(total - start);
            let mut arrays =
                take_all(self.places.iter().map(|place| batch.column(*place)), &generated.sources.slice(start, len))?;
            arrays.extend(generated.columns.iter().map(|column| column.slice(start, len)));
            self.shape.batch(arrays, len)
        }))
    }
}

fn keep_empty_rows(generated: &Generated, rows: usize) -> Result<Generated> {
    let (mut sources, mut places) = (Vec::new(), Vec::new());
    let mut entries = (0u32..).zip(generated.sources.values()).peekable();
    for row in 0..rows as u32 {
        places.extend(
            std::iter::from_fn(|| entries.next_if(|(_, source)| **source == row)).map(|(place, _)| Some(place)),
        );
        if places.len() == sources.len() {
            places.push(None);
        }
        sources.resize(places.len(), row);
    }
    Ok(Generated { sources: sources.into(), columns: take_all(&generated.columns, &UInt32Array::from(places))? })
}
