//! `observe`: aggregates over the rows that an action passes through.

use std::sync::Arc;

use flintframe_logical::{LocalTable, Operator, RowStore};
use flintframe_plan::{self as plan, Error, Field, Relation, Result, Slot};

use super::aggregation::{Aggregation, aggregate_calls};
use super::grouping::Keys;
use crate::columns::{Attribute, exprs_of};
use crate::expression::{Layer, Term, Work};
use crate::resolver::Resolver;
use crate::table::Table;

/// What the slot of an `Observe` relation holds.
struct Observation {
    fields: Vec<Field>,
    store: Arc<RowStore>,
}

/// The one row of metrics in the slot of an `Observe` relation, once an action has made it.
pub fn observed(slot: &Slot) -> Option<LocalTable> {
    let observation = slot.get::<Observation>()?;
    Some(LocalTable { fields: observation.fields.clone(), partitions: observation.store.get()? })
}

impl Resolver<'_> {
    pub(super) fn observe(&mut self, input: &Relation, metrics: &[plan::Expr], slot: &Slot) -> Result<Table> {
        let table = self.relation(input)?;
        let mut binder = self.binder(Layer::of(&table));
        let metrics: Vec<_> = binder.terms(metrics)?.iter().map(Term::attribute).collect();
        let (deferred, whole) = (binder.deferred, Aggregation::new(Keys::none(), &table));
        for metric in &metrics {
            let (class, fault) =
                if deferred.uses(&metric.expr, |work| matches!(work, Work::Aggregate { distinct: true, .. })) {
                    (
                        "INVALID_OBSERVED_METRICS.AGGREGATE_EXPRESSION_WITH_DISTINCT_UNSUPPORTED",
                        "aggregates distinct values",
                    )
                } else if deferred.uses(&metric.expr, |work| !work.is_aggregate()) {
                    ("INVALID_OBSERVED_METRICS.WINDOW_EXPRESSIONS_UNSUPPORTED", "holds a window or a subquery")
                } else if whole.ungrouped(&metric.expr, &deferred).is_some() {
                    (
                        "INVALID_OBSERVED_METRICS.NON_AGGREGATE_FUNC_ARG_IS_ATTRIBUTE",
                        "uses a column outside of an aggregate",
                    )
                } else {
                    continue;
                };
            return Err(Error::analysis(
                class,
                format!("A metric is made of plain aggregates and constants, but {} {fault}.", metric.quoted()),
            ));
        }
        let aggregates = aggregate_calls(&deferred, &deferred.reach(&exprs_of(&metrics), &|_| false));
        let observation = slot.get_or_make(|| {
            Ok(Observation { fields: metrics.iter().map(Attribute::field).collect(), store: Arc::default() })
        })?;
        let metrics = metrics.into_iter().map(|metric| (metric.expr.fresh_column(), metric.expr)).collect();
        Ok(table.then(Operator::Observe { aggregates, metrics, store: observation.store.clone() }))
    }
}
