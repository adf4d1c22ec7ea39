//! One file for each operator, and the dispatch among them.

mod aggregate;
mod callback;
mod contenders;
mod distinct;
mod expand;
mod filter;
mod generate;
mod join;
mod limit;
mod observe;
mod profile;
mod project;
mod recursive;
mod repartition;
mod scan;
mod sort;
mod store;
mod union;
mod window;

use flintframe_logical::{Operator, Plan};
use flintframe_plan::{Error, Result};
use futures::FutureExt;
use futures::future::BoxFuture;
pub(crate) use join::KeyFilter;
pub(crate) use profile::{Figures, Profile};

use crate::Query;
use crate::flow::{Deep, Flow, Needs};

impl Query {
    /// Starts an optimized plan.
    pub(crate) fn start<'a>(&'a self, plan: &'a Plan, needs: Needs) -> Deep<BoxFuture<'a, Result<Flow>>> {
        let ready = |flow: Result<Flow>| std::future::ready(flow).boxed();
        let start = match plan.operator() {
            Operator::Scan { source, columns, output_count, filters } => {
                ready(self.scan(source, columns, *output_count, filters, &needs))
            }
            Operator::Memory { partitions, columns } => ready(Ok(self.memory(partitions, columns, &needs))),
            Operator::Values { columns, rows } => ready(self.values(columns, rows)),
            Operator::Range { column, start, end, step, partitions } => {
                ready(Ok(self.range(column, (*start, *end, *step), *partitions, &needs)))
            }
            Operator::WorkTable { id, columns } => ready(Ok(self.previous_level(*id, columns))),
            Operator::Stored { store } => self.stored(plan, store, needs).boxed(),
            Operator::Project { .. } | Operator::Extend { .. } => self.project(plan, needs).boxed(),
            Operator::Filter { condition } => self.filter(plan.input(), condition, needs).boxed(),
            Operator::Generate { call, outer, columns } => {
                self.generate(plan.input(), call, *outer, columns, needs).boxed()
            }
            Operator::Expand { columns, rows } => self.expand(plan.input(), columns, rows, needs).boxed(),
            Operator::Aggregate { keys, aggregates } => self.aggregate(plan, keys, aggregates, needs).boxed(),
            Operator::Distinct { keys } => self.distinct(plan.input(), keys, needs).boxed(),
            Operator::Window { partition_by, order_by, calls } => {
                self.window(plan.input(), partition_by, order_by, calls, needs).boxed()
            }
            Operator::Contenders { keys, first, count } => self.contenders(plan.input(), keys, first, *count).boxed(),
            Operator::Enumerate { .. } => self.enumerate(plan).boxed(),
            Operator::Sort { limit: None, .. } if !needs.order => {
                async move { self.start(plan.input(), needs).await }.boxed()
            }
            Operator::Sort { keys, within_partitions, limit } => {
                self.sort(plan.input(), keys, *within_partitions, *limit, needs).boxed()
            }
            Operator::Limit { offset, count } => self.limit(plan.input(), *offset, *count).boxed(),
            Operator::Tail { count } => self.tail(plan.input(), *count).boxed(),
            Operator::Repartition { scheme, count } => self.repartition(plan.input(), scheme, *count, needs).boxed(),
            Operator::Broadcast => async move { self.start(plan.input(), needs).await }.boxed(),
            Operator::Observe { aggregates, metrics, store } => {
                self.observe(plan.input(), aggregates, metrics, store, needs).boxed()
            }
            Operator::Join { kind, condition } => self.join(plan, kind, condition, needs).boxed(),
            Operator::Union { .. } => self.union(plan, needs).boxed(),
            Operator::Recursive { id, distinct, max_levels, max_rows, .. } => {
                ready(Ok(self.recursive(plan, *id, *distinct, *max_levels, *max_rows)))
            }
            Operator::Apply { .. } | Operator::Intersect { .. } | Operator::Except { .. } => {
                ready(Err(Error::internal("The plan was not optimized")))
            }
        };
        Deep::new(self.measured(plan, start))
    }

    /// The flow of an operator that works in buckets, which are no partitions of Spark's.
    pub(crate) fn after_buckets(&self, flow: Flow, needs: &Needs) -> Flow {
        if needs.partitions { flow.regroup(self.threads()) } else { flow }
    }
}
