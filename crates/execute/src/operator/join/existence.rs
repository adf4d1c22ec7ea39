//! The joins that only ask whether a left row has a match: semi, anti, `EXISTS` and `IN`.

use std::sync::Arc;

use arrow::array::{BooleanArray, RecordBatch};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_expr::{Expr, Partition};
use flintframe_logical::{JoinKind, id_set, split_join_condition};
use flintframe_plan::{Error, Result};
use futures::TryStreamExt;

use super::matcher::Matcher;
use super::{Join, Marks};
use crate::Query;
use crate::flow::{Flow, Needs, Shape, filter_all, slices, with_rows};
use crate::operator::aggregate::is_true;
use crate::program::Program;

/// Turns left rows and their answers into the join's result.
struct Output {
    kind: JoinKind,
    places: Vec<usize>,
    shape: Shape,
}

impl Output {
    fn new(kind: &JoinKind, left: &Shape, needs: &Needs) -> Self {
        let (places, mut columns): (Vec<_>, Vec<_>) =
            left.columns.iter().cloned().enumerate().filter(|(_, column)| needs.uses(column)).unzip();
        if let JoinKind::Exists(column) | JoinKind::In { column, .. } = kind {
            columns.push(column.clone());
        }
        Self { kind: kind.clone(), places, shape: Shape::new(&columns) }
    }

    fn batch(&self, left: &RecordBatch, matched: BooleanBuffer, unknown: Option<BooleanBuffer>) -> Result<RecordBatch> {
        let columns = self.places.iter().map(|place| left.column(*place));
        let (arrays, rows) = match self.kind {
            JoinKind::Semi => filter_all(columns, matched)?,
            JoinKind::Anti => filter_all(columns, !&matched)?,
            _ => {
                let answers = BooleanArray::new(matched, unknown.map(|unknown| NullBuffer::new(!&unknown)));
                (columns.cloned().chain([Arc::new(answers) as _]).collect(), left.num_rows())
            }
        };
        self.shape.batch(arrays, rows)
    }
}

/// Finds the rows for which an `IN` that is not true is null rather than false.
///
/// A comparison is null only if one of its sides has a null. So rows without one are tried against
/// just the held rows with one, which are mostly few or none.
struct Unknowns {
    streamed_has_null: Program,
    against_nulls: Matcher,
    against_all: Matcher,
}

impl Unknowns {
    fn new(query: &Query, join: &Join, condition: &Expr, test: &Expr) -> Result<Self> {
        let (keys, rest) = split_join_condition(test, &id_set(&join.streamed.columns), &id_set(&join.held.columns));
        let is_plain = rest.is_empty() && keys.iter().all(|key| !key.nulls_match);
        let streamed_has_null =
            if is_plain { Expr::or(keys.iter().map(|key| key.left.clone().is_null())) } else { Expr::boolean(true) };
        let held_has_null =
            Program::new(&join.held, vec![Expr::or(keys.iter().map(|key| key.right.clone().is_null()))])?;
        let held = &join.matcher.held;
        let (arrays, rows) = filter_all(held.columns(), is_true(&held_has_null.run(held)?[0]))?;
        let unknown = Expr::and([condition.clone(), test.clone().is_null()]);
        let matcher = |rows| Matcher::new(rows, &join.held, &join.streamed, &unknown, &query.0.cancellation);
        Ok(Self {
            streamed_has_null: Program::new(&join.streamed, vec![streamed_has_null])?,
            against_nulls: matcher(join.held.batch(arrays, rows)?)?,
            against_all: matcher(held.clone())?,
        })
    }

    fn find(&self, batch: &RecordBatch, matched: &BooleanBuffer, partition: &Partition) -> Result<BooleanBuffer> {
        let (open, has_null) = (!matched, is_true(&self.streamed_has_null.run(batch)?[0]));
        let with_null = self.against_all.any_match(batch, Some(&(&open & &has_null)), partition)?;
        Ok(&with_null | &self.against_nulls.any_match(batch, Some(&(&open & &!&has_null)), partition)?)
    }
}

impl Query {
    /// The left side streams.
    pub(super) fn mark_streamed_rows(
        &self,
        join: Arc<Join>,
        condition: &Expr,
        input: Flow,
        needs: &Needs,
    ) -> Result<Flow> {
        let unknowns = match &join.kind {
            JoinKind::In { test, .. } => Some(Unknowns::new(self, &join, condition, test)?),
            _ => None,
        };
        let shared = Arc::new((Output::new(&join.kind, &join.streamed, needs), unknowns, join));
        Ok(input.map(shared.0.shape.clone(), |number| {
            let (shared, partition) = (shared.clone(), Partition::new(number));
            move |batch| {
                let (output, unknowns, join) = &*shared;
                let matched = join.matcher.any_match(&batch, None, &partition)?;
                let unknown =
                    unknowns.as_ref().map(|unknowns| unknowns.find(&batch, &matched, &partition)).transpose()?;
                output.batch(&batch, matched, unknown)
            }
        }))
    }

    /// The left side is held, and comes out once the whole right side has gone by.
    pub(super) async fn mark_held_rows(&self, join: Arc<Join>, input: Flow, needs: &Needs) -> Result<Flow> {
        let marks = Arc::new(Marks::new(join.matcher.held.num_rows()));
        let mark = |(number, stream)| {
            let (join, marks, partition, mut stream) =
                (join.clone(), marks.clone(), Partition::new(number), with_rows(stream));
            async move {
                while let Some(batch) = stream.try_next().await? {
                    join.matcher.mark_held(batch, &partition, |row| marks.set(row))?;
                }
                Ok::<_, Error>(())
            }
        };
        self.run_all(self.share_out(input.streams, false).into_iter().enumerate().map(mark).collect()).await?;
        let output = Output::new(&join.kind, &join.held, needs);
        let rows = output.batch(&join.matcher.held, marks.to_mask(), None)?;
        let streams: Vec<_> = slices(rows).map(|batch| self.paced(std::iter::once(batch))).collect();
        Ok(self.after_buckets(Flow::new(output.shape, streams), needs))
    }
}
