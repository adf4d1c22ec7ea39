//! Joins. One side is held in memory under an index, and the other streams past it, keeping its order.

mod existence;
mod index;
mod key_filter;
mod matcher;
mod pairing;
mod spilling;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use arrow::array::RecordBatch;
use arrow::buffer::BooleanBuffer;
use flintframe_expr::{Comparison, Expr};
use flintframe_logical::{JoinKind, Plan};
use flintframe_plan::Result;
pub(crate) use key_filter::KeyFilter;
use matcher::Matcher;

use crate::Query;
use crate::flow::{Flow, Needs, Shape};
use crate::memory::Held;
use crate::tasks::Holding;

/// A streamed side with fewer rows than this is not worth filtering.
const LEAST_FILTERED_ROWS: f64 = 10_000.0;

/// What is known of a join before any row is read.
#[derive(Clone)]
struct Sides {
    kind: JoinKind,
    condition: Expr,
    holds_left: bool,
    held: Shape,
    streamed: Shape,
}

/// A join whose held side has been read.
struct Join {
    kind: JoinKind,
    holds_left: bool,
    matcher: Matcher,
    held: Shape,
    streamed: Shape,
    _memory: Held,
}

impl Query {
    pub(super) async fn join(&self, plan: &Plan, kind: &JoinKind, condition: &Expr, needs: Needs) -> Result<Flow> {
        let holds_left = self.0.estimator.lock().holds_left(plan)?;
        let (held_plan, streamed_plan) =
            (&plan.inputs()[usize::from(!holds_left)], &plan.inputs()[usize::from(holds_left)]);
        // Filters from further up are on one column each, so both sides can be handed them all.
        let mut below = needs.for_input(false);
        let held = self.start(held_plan, Needs { partitions: false, ..below.clone() }).await?;
        let sides = Sides {
            kind: kind.clone(),
            condition: condition.clone(),
            holds_left,
            held: held.shape,
            streamed: Shape::new(streamed_plan.columns()),
        };
        let (batches, memory) = match sides.bucket_keys() {
            None => self.hold_all(held.streams).await?,
            Some(keys) => match self.try_hold(held.streams, usize::MAX).await? {
                Holding::All(batches, memory) => (batches, memory),
                Holding::TooMuch(streams) => return self.join_in_buckets(plan, sides, keys, streams, &needs).await,
            },
        };
        let join = self.index_held_side(&sides, batches, memory)?;
        let input = if join.keeps_unmatched(!holds_left) {
            self.start(streamed_plan, below).await?
        } else if join.matcher.held.num_rows() == 0 {
            Flow::new(join.streamed.clone(), [])
        } else {
            below.filters.extend(self.key_filters(&join.matcher, streamed_plan)?);
            self.start(streamed_plan, below).await?
        };
        self.stream_past(join, condition, input, &needs).await
    }

    fn index_held_side(&self, sides: &Sides, batches: Vec<RecordBatch>, memory: Held) -> Result<Arc<Join>> {
        let Sides { kind, condition, holds_left, held, streamed } = sides.clone();
        let rows = held.concat(&batches)?;
        drop(batches);
        let full_condition = match &kind {
            JoinKind::In { test, .. } => Expr::and([condition, test.clone()]),
            _ => condition,
        };
        let matcher = Matcher::new(rows, &held, &streamed, &full_condition, &self.0.cancellation)?;
        memory.add_bytes(matcher.index.size())?;
        Ok(Arc::new(Join { kind, holds_left, matcher, held, streamed, _memory: memory }))
    }

    async fn stream_past(&self, join: Arc<Join>, condition: &Expr, input: Flow, needs: &Needs) -> Result<Flow> {
        match join.kind {
            JoinKind::Semi | JoinKind::Anti | JoinKind::Exists(_) if join.holds_left => {
                self.mark_held_rows(join, input, needs).await
            }
            JoinKind::Semi | JoinKind::Anti | JoinKind::Exists(_) | JoinKind::In { .. } => {
                self.mark_streamed_rows(join, condition, input, needs)
            }
            _ => Ok(self.pair_rows(join, input, needs)),
        }
    }

    fn key_filters(&self, matcher: &Matcher, streamed: &Plan) -> Result<Vec<KeyFilter>> {
        let mut estimator = self.0.estimator.lock();
        if estimator.rows(streamed)? < LEAST_FILTERED_ROWS {
            return Ok(Vec::new());
        }
        let keys = matcher
            .streamed_keys
            .iter()
            .zip(&matcher.held_keys)
            .filter(|((_, comparison), _)| *comparison == Comparison::Equal);
        Ok(keys
            .filter_map(|((key, _), values)| KeyFilter::new(key.as_column()?, values, estimator.distinct(key)?))
            .collect())
    }
}

impl Join {
    /// Whether a row of the left side (or of the right) matters when it has no match.
    fn keeps_unmatched(&self, left: bool) -> bool {
        match self.kind {
            JoinKind::Inner | JoinKind::Semi => false,
            JoinKind::Full => true,
            JoinKind::Right => !left,
            _ => left,
        }
    }
}

/// A flag for each held row, which any thread may set.
struct Marks(Vec<AtomicBool>);

impl Marks {
    fn new(rows: usize) -> Self {
        Self((0..rows).map(|_| false.into()).collect())
    }

    /// Sets the flag, and tells whether it was set already.
    fn set(&self, row: u32) -> bool {
        // Reading first keeps the line shared between cores when the flag is set, as it mostly is.
        self.0[row as usize].load(Relaxed) || self.0[row as usize].swap(true, Relaxed)
    }

    fn to_mask(&self) -> BooleanBuffer {
        BooleanBuffer::collect_bool(self.0.len(), |row| self.0[row].load(Relaxed))
    }
}
