//! Recursive CTEs, a level at a time and only as far as they are read.

use arrow::array::RecordBatch;
use flintframe_expr::Column;
use flintframe_logical::Plan;
use flintframe_plan::{Error, Result};
use futures::{StreamExt, TryStreamExt, stream};

use crate::Query;
use crate::flow::{Flow, Needs, Shape, filter_all, row_count};
use crate::keys::Groups;

struct Recursion {
    query: Query,
    plan: Plan,
    id: usize,
    /// The rows so far, for a `UNION` that is not `ALL`.
    seen: Option<Groups>,
    level: usize,
    rows: usize,
    max_levels: usize,
    max_rows: usize,
}

impl Query {
    pub(super) fn recursive(&self, plan: &Plan, id: usize, distinct: bool, max_levels: usize, max_rows: usize) -> Flow {
        let seen = distinct.then(Groups::default);
        let recursion =
            Recursion { query: self.clone(), plan: plan.clone(), id, seen, level: 0, rows: 0, max_levels, max_rows };
        let levels = stream::try_unfold(recursion, |mut recursion| async move {
            let batches = recursion.next_level().await?;
            Ok::<_, Error>((row_count(&batches) > 0).then(|| (stream::iter(batches).map(Ok), recursion)))
        });
        Flow::new(Shape::new(plan.columns()), [levels.try_flatten().boxed()])
    }

    pub(super) fn previous_level(&self, id: usize, columns: &[Column]) -> Flow {
        let batches = self.0.levels.lock().get(&id).cloned().unwrap_or_default();
        Flow::new(Shape::new(columns), [self.paced(batches.into_iter().map(Ok))])
    }
}

impl Recursion {
    async fn next_level(&mut self) -> Result<Vec<RecordBatch>> {
        if self.level > self.max_levels {
            let message = format!(
                "The recursive query had not ended after {} levels. Check its stop condition, or raise the limit with MAX RECURSION LEVEL.",
                self.max_levels
            );
            return Err(Error::runtime("RECURSION_LEVEL_LIMIT_EXCEEDED", message));
        }
        let flow = self.query.start(&self.plan.inputs()[self.level.min(1)], Needs::order()).await?;
        let (mut batches, _held) = self.query.hold_all(flow.streams).await?;
        if let Some(seen) = &mut self.seen {
            for batch in &mut batches {
                let (arrays, rows) = filter_all(batch.columns(), seen.first_seen(batch.columns(), batch.num_rows())?)?;
                *batch = flow.shape.batch(arrays, rows)?;
            }
        }
        self.level += 1;
        self.rows += row_count(&batches);
        if self.rows > self.max_rows {
            let message = format!(
                "The recursive query has made more than {} rows. Check its stop condition, or raise spark.sql.cteRecursionRowLimit.",
                self.max_rows
            );
            return Err(Error::runtime("RECURSION_ROW_LIMIT_EXCEEDED", message));
        }
        self.query.0.levels.lock().insert(self.id, batches.clone());
        Ok(batches)
    }
}
