//! A select list with the clauses that see its names: `GROUP BY`, `HAVING`, `QUALIFY`, `DISTINCT` and `ORDER BY`.
//!
//! Every clause is first resolved over the input's columns. If the query aggregates, each is then
//! rewritten over the keys and the aggregates, and only then are the operators put on top of each other.

use flintframe_expr::Expr;
use flintframe_plan::{self as plan, Grouping, Relation, Result, Select, WindowSpec};

use super::aggregation::Aggregation;
use super::filter::distinct;
use super::grouping::{Keys, may_have_sets};
use crate::columns::{Attribute, Columns, exprs_of};
use crate::expression::{Binder, Layer, SelectList, Work};
use crate::resolver::Resolver;
use crate::table::{Table, compute};

#[derive(Clone, Copy, Default)]
pub(super) struct Query<'q> {
    pub columns: &'q [plan::Expr],
    pub distinct: bool,
    pub grouping: Option<&'q Grouping>,
    /// Whether the keys come out before the columns, as after `groupBy`. They then cannot refer to the columns.
    pub leading_keys: bool,
    pub having: Option<&'q plan::Expr>,
    pub windows: &'q [(String, WindowSpec)],
    pub qualify: Option<&'q plan::Expr>,
    pub order_by: &'q [plan::Expr],
}

impl<'q> Query<'q> {
    pub fn of_aggregate(grouping: &'q Grouping, aggregates: &'q [plan::Expr]) -> Self {
        Self { columns: aggregates, grouping: Some(grouping), leading_keys: true, ..Self::default() }
    }

    pub fn of_select(select: &'q Select) -> Self {
        let Select { columns, distinct, grouping, having, windows, qualify, order_by, .. } = select;
        let (grouping, having, qualify) = (grouping.as_ref(), having.as_ref(), qualify.as_ref());
        Self { columns, distinct: *distinct, grouping, leading_keys: false, having, windows, qualify, order_by }
    }
}

/// The clauses after the select list, over the input's columns.
pub(super) struct Clauses {
    pub items: Vec<Attribute>,
    pub having: Option<Expr>,
    pub qualify: Option<Expr>,
    pub order_by: Vec<flintframe_expr::order::SortKey>,
}

impl Clauses {
    fn exprs_mut(&mut self) -> Vec<&mut Expr> {
        let items = self.items.iter_mut().map(|item| &mut item.expr);
        items
            .chain(&mut self.having)
            .chain(&mut self.qualify)
            .chain(self.order_by.iter_mut().map(|key| &mut key.expr))
            .collect()
    }
}

impl Resolver<'_> {
    pub(super) fn select(&mut self, select: &Select) -> Result<Table> {
        let mut table = self.relation(&select.input)?;
        table.earlier.clear();
        let table = self.query_over(table, &Query::of_select(select))?;
        let hidden: Vec<_> = table.hidden.all().into_iter().filter(|attribute| !attribute.qualified_only).collect();
        Ok(if select.piped || select.distinct { table.sealed() } else { Table { hidden: hidden.into(), ..table } })
    }

    pub(super) fn query(&mut self, input: &Relation, query: &Query<'_>) -> Result<Table> {
        let table = self.relation(input)?;
        self.query_over(table, query)
    }

    pub(super) fn query_over(&mut self, mut table: Table, query: &Query<'_>) -> Result<Table> {
        let mut binder = self.binder(Layer::of(&table));
        binder.windows = query.windows;
        binder.renames_columns = query.grouping.is_some_and(may_have_sets);
        let (items, keys) = binder.items_and_keys(query)?;
        let mut aggregation = keys.map(|keys| Aggregation::new(keys, &table));
        if let Some(aggregation) = &aggregation {
            items.iter().try_for_each(|item| aggregation.check_item(&item.expr, &binder.deferred))?;
        }
        let had_window = !binder.time_windows().is_empty();
        let mut clauses = binder.later_clauses(items, query, aggregation.as_ref())?;
        if !had_window {
            clauses.items.splice(..0, binder.time_windows());
        }
        if let Some(aggregation) = &mut aggregation {
            table = aggregation.apply(&mut binder, table, clauses.exprs_mut())?;
        }
        let Clauses { mut items, having, qualify, mut order_by } = clauses;

        let exprs = exprs_of(&items);
        let deferred = &mut binder.deferred;
        let mut plan = table.plan.clone();
        if let Some(condition) = having {
            plan = deferred.place(plan, std::slice::from_ref(&condition))?.filter(condition);
        }
        // Spark generates rows before it computes windows, unless the query aggregates.
        plan = deferred.place_some(
            plan,
            &exprs,
            if aggregation.is_some() { Work::is_window } else { Work::is_generator },
        )?;
        plan = deferred.place(plan, &[&exprs[..], qualify.as_slice()].concat())?;
        plan = plan.filter(qualify.unwrap_or_else(|| Expr::boolean(true)));
        table.plan = compute(plan, &mut items, &|expr| binder.resolver.is_outer(expr));
        binder.reuse_items(&mut order_by, &exprs, &items, query.distinct, &table)?;
        table = table.showing(items.into());
        if query.distinct {
            table = distinct(table)?;
        }
        table.plan =
            binder.deferred.place(table.plan, &order_by.iter().map(|key| key.expr.clone()).collect::<Vec<_>>())?;
        Ok(table.sorted_by(order_by, false))
    }
}

impl Binder<'_, '_> {
    /// The keys, then the aggregates, both of which are resolved already.
    pub(super) fn aggregated(
        &mut self,
        table: Table,
        keys: Vec<Attribute>,
        aggregates: Vec<Attribute>,
    ) -> Result<Table> {
        let mut items = [&keys[..], &aggregates].concat();
        let mut aggregation = Aggregation::new(Keys::of(keys), &table);
        let mut table = aggregation.apply(self, table, items.iter_mut().map(|item| &mut item.expr).collect())?;
        table.plan = self.deferred.place(table.plan, &exprs_of(&items))?;
        Ok(table.project(items))
    }

    /// The select list, and the keys if the query aggregates.
    fn items_and_keys(&mut self, query: &Query<'_>) -> Result<(Vec<Attribute>, Option<Keys>)> {
        let (mut list, mut keys) = (SelectList::default(), None);
        if let (Some(grouping), true) = (query.grouping, query.leading_keys) {
            let leading = self.leading_keys(grouping)?;
            if self.resolver.surroundings.is_sql || self.settings.flag("spark.sql.retainGroupColumns") {
                list = SelectList::starting_with(leading.shown.clone());
            }
            keys = Some(leading);
        }
        list = self.begin_list(list, query.columns)?;
        if let (Some(grouping), false) = (query.grouping, query.leading_keys) {
            keys = Some(self.keys(grouping, &list, query.columns)?);
        }
        let windows = self.time_windows();
        windows.iter().for_each(|window| list.added.push(window.clone()));
        let items = self.finish_list(list)?;
        if !windows.is_empty() {
            self.layers.push(Layer::Hidden(Columns::from(windows)));
        }
        let is_global =
            query.having.is_some() || items.iter().any(|item| self.deferred.uses(&item.expr, Work::is_aggregate));
        Ok((items, keys.or_else(|| is_global.then(Keys::none))))
    }

    /// The columns that `window(…)` adds to the input.
    pub(super) fn time_windows(&self) -> Vec<Attribute> {
        let named = self.deferred.steps.iter().filter_map(|step| match &step.work {
            Work::TimeWindow(window) => window.term(step.columns[0].expr()),
            _ => None,
        });
        named.take(1).map(|term| term.attribute()).collect()
    }
}
