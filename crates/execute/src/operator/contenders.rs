//! Dropping the rows that cannot be among the first few of their group, before a window sorts the rest.

use arrow::array::RecordBatch;
use arrow::buffer::BooleanBuffer;
use flintframe_expr::Expr;
use flintframe_expr::order::SortKey;
use flintframe_logical::Plan;
use flintframe_plan::Result;
use std::sync::Arc;

use super::sort::{ordered_codes, sortable};
use crate::Query;
use crate::flow::{Flow, Needs, Shape, filter_all};
use crate::keys::Groups;
use crate::program::Program;

/// A thread forgets its groups when it holds this many values for them.
const MOST_VALUES: usize = 1 << 20;

struct Leaders {
    /// Gives the group's keys, then the sort key.
    program: Arc<Program>,
    descending: bool,
    count: usize,
    groups: Groups,
    /// For each group, the `count` least distinct codes so far, in order.
    best: Vec<i64>,
    shape: Shape,
}

impl Query {
    pub(super) async fn contenders(&self, input: &Plan, keys: &[Expr], first: &SortKey, count: usize) -> Result<Flow> {
        let Flow { shape, streams } = self.start(input, Needs::order()).await?;
        let program = Arc::new(Program::new(&shape, keys.iter().chain([&first.expr]).cloned().collect())?);
        Ok(Flow::new(shape.clone(), self.share_out(streams, true)).map(shape.clone(), |_| {
            let (program, shape) = (program.clone(), shape.clone());
            let mut leaders = Leaders {
                program,
                descending: first.descending,
                count,
                groups: Groups::default(),
                best: Vec::new(),
                shape,
            };
            move |batch| leaders.sift(batch)
        }))
    }
}

impl Leaders {
    /// A row goes if `count` distinct keys come before it, so the test holds for every kind of rank. Nulls all stay.
    fn sift(&mut self, batch: RecordBatch) -> Result<RecordBatch> {
        let mut keys = self.program.run(&batch)?;
        let first = sortable(&keys.remove(keys.len() - 1))?;
        let Some(codes) = ordered_codes(&first, self.descending) else { return Ok(batch) };
        if self.best.len() > MOST_VALUES {
            (self.groups, self.best) = Default::default();
        }
        self.groups.assign(&keys, batch.num_rows())?;
        self.best.resize(self.groups.count() * self.count, i64::MAX);
        let nulls = first.nulls();
        let stays = BooleanBuffer::collect_bool(batch.num_rows(), |row| {
            let (code, best) = (codes[row], &mut self.best[self.groups.ids[row] * self.count..][..self.count]);
            if nulls.is_some_and(|nulls| nulls.is_null(row)) {
                return true;
            }
            if code > best[best.len() - 1] {
                return false;
            }
            if let Err(place) = best.binary_search(&code) {
                best[place..].rotate_right(1);
                best[place] = code;
            }
            true
        });
        let (arrays, rows) = filter_all(batch.columns(), stays)?;
        self.shape.batch(arrays, rows)
    }
}
