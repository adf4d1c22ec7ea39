//! Spark's partitions. They have nothing to do with the engine's threads, so they are made only where something can see them.

use arrow::array::{AsArray, RecordBatch};
use arrow::datatypes::Int32Type;
use flintframe_expr::Expr;
use flintframe_expr::order::{KeyEncoder, SortKey};
use flintframe_logical::{Partitioning, Plan};
use flintframe_plan::Result;
use futures::TryStreamExt;

use crate::Query;
use crate::flow::{Flow, Needs, Shape, row_count};
use crate::keys::scatter;
use crate::memory::Held;
use crate::program::Program;

type Split = (Shape, Vec<Vec<RecordBatch>>, Held);

impl Query {
    pub(super) async fn repartition(
        &self,
        input: &Plan,
        scheme: &Partitioning,
        count: usize,
        needs: Needs,
    ) -> Result<Flow> {
        if !needs.partitions {
            return self.start(input, needs).await;
        }
        if count <= 1 {
            let input = self.start(input, Needs::order()).await?;
            return Ok(Flow::new(input.shape, [self.in_order(input.streams)]));
        }
        let (shape, partitions, held) = match scheme {
            Partitioning::Coalesce => return Ok(self.start(input, needs).await?.regroup(count)),
            Partitioning::RoundRobin => self.split_evenly(self.start(input, Needs::order()).await?, &[], count).await?,
            Partitioning::Range(keys) => {
                self.split_evenly(self.sort(input, keys, false, None, Needs::order()).await?, keys, count).await?
            }
            Partitioning::ByValue(value) => self.split_by_value(input, value, count).await?,
        };
        let stream = |batches: Vec<RecordBatch>| self.paced(held.clone().during(batches.into_iter().map(Ok)));
        Ok(Flow::new(shape, partitions.into_iter().map(stream)))
    }

    /// Runs of nearly equal length. With keys, rows that tie stay together, and there may be fewer runs.
    async fn split_evenly(&self, input: Flow, keys: &[SortKey], count: usize) -> Result<Split> {
        let (batches, held) = self.hold_all(input.streams).await?;
        let total = row_count(&batches);
        let program = Program::new(&input.shape, keys.iter().map(|key| key.expr.clone()).collect())?;
        let mut partitions = vec![Vec::new()];
        let (mut place, mut previous_key) = (0, Vec::new());
        for batch in batches {
            let arrays = program.run(&batch)?;
            let encoded = (!keys.is_empty())
                .then(|| KeyEncoder::new(arrays.iter().map(|key| key.data_type().clone()))?.encode(&arrays))
                .transpose()?;
            let mut start = 0;
            for row in 0..batch.num_rows() {
                let key = encoded.as_ref().map(|encoded| encoded.row(row).data());
                let last = partitions.len() - 1;
                if place > 0 && place * count >= partitions.len() * total && key.is_none_or(|key| key != previous_key) {
                    partitions[last].push(batch.slice(start, row - start));
                    partitions.push(Vec::new());
                    start = row;
                }
                key.unwrap_or_default().clone_into(&mut previous_key);
                place += 1;
            }
            let last = partitions.len() - 1;
            partitions[last].push(batch.slice(start, batch.num_rows() - start));
        }
        if keys.is_empty() {
            partitions.resize(count, Vec::new());
        }
        Ok((input.shape, partitions, held))
    }

    async fn split_by_value(&self, input: &Plan, value: &Expr, count: usize) -> Result<Split> {
        let input = self.start(input, Needs::order()).await?;
        let (program, held) = (Program::new(&input.shape, vec![value.clone()])?, self.held());
        let mut partitions = vec![Vec::new(); count];
        let mut batches = self.in_order(input.streams);
        let state = flintframe_expr::Partition::default();
        while let Some(batch) = batches.try_next().await? {
            held.add(batch.columns())?;
            let values = program.run_in(&batch, &state)?;
            let target = |value: Option<i32>| i64::from(value.unwrap_or(0)).rem_euclid(count as i64) as usize;
            let targets: Vec<usize> = values[0].as_primitive::<Int32Type>().iter().map(target).collect();
            for (target, (arrays, rows)) in scatter(batch.columns(), &targets, count)? {
                partitions[target].push(input.shape.batch(arrays, rows)?);
            }
        }
        Ok((input.shape, partitions, held))
    }
}
