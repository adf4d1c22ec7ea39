//! `observe`: aggregates over the rows that pass by.

use std::sync::Arc;

use flintframe_expr::{Column, Expr};
use flintframe_logical::{AggregateCall, Plan, RowStore};
use flintframe_plan::Result;
use futures::{StreamExt, stream};
use parking_lot::Mutex;

use super::aggregate::{Aggregation, Table};
use crate::Query;
use crate::flow::{Flow, Needs, Shape};
use crate::program::Program;

struct Observer {
    aggregation: Arc<Aggregation>,
    /// The table until it is reported, and the number of streams that have not ended.
    progress: Mutex<(Option<Table>, usize)>,
    aggregates: Shape,
    program: Program,
    metrics: Shape,
    store: Arc<RowStore>,
}

impl Query {
    pub(super) async fn observe(
        &self,
        input: &Plan,
        calls: &[AggregateCall],
        metrics: &[(Column, Expr)],
        store: &Arc<RowStore>,
        needs: Needs,
    ) -> Result<Flow> {
        let input = self.start(input, Needs { filters: Vec::new(), ..needs.for_input(false) }).await?;
        let aggregation = Arc::new(Aggregation::new(&input.shape, &[], calls)?);
        let aggregates = Shape::new(&calls.iter().map(|call| call.column.clone()).collect::<Vec<_>>());
        let (columns, exprs): (Vec<_>, Vec<_>) = metrics.iter().cloned().unzip();
        let observer = Arc::new(Observer {
            progress: Mutex::new((Some(Table::new(&aggregation)), input.streams.len())),
            aggregation,
            program: Program::new(&aggregates, exprs)?,
            aggregates,
            metrics: Shape::new(&columns),
            store: store.clone(),
        });
        let shape = input.shape.clone();
        Ok(input.wrap(shape, |_, stream| {
            let (watching, ending) = (observer.clone(), observer.clone());
            let watched = stream.map(move |batch| {
                let batch = batch?;
                let input = watching.aggregation.program.run(&batch)?;
                watching.progress.lock().0.as_mut().map_or(Ok(()), |table| table.update(&input, batch.num_rows()))?;
                Ok(batch)
            });
            watched
                .chain(stream::iter(std::iter::once_with(move || ending.stream_ended().err().map(Err)).flatten()))
                .boxed()
        }))
    }
}

impl Observer {
    fn stream_ended(&self) -> Result<()> {
        let mut progress = self.progress.lock();
        progress.1 -= 1;
        if progress.1 == 0 { self.report(progress.0.take()) } else { Ok(()) }
    }

    fn report(&self, table: Option<Table>) -> Result<()> {
        let Some(table) = table else { return Ok(()) };
        let row = self.program.run(&self.aggregates.batch(table.finish()?.0, 1)?)?;
        self.store.fill(Arc::new(vec![vec![self.metrics.batch(row, 1)?]]));
        Ok(())
    }
}

impl Drop for Observer {
    /// An action that stops early, as `show` does, reports the rows that it saw. If that fails there is no report.
    fn drop(&mut self) {
        let table = self.progress.get_mut().0.take();
        _ = self.report(table);
    }
}
