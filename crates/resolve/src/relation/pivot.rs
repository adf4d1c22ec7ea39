//! `pivot`: a column for each value of another.

use std::collections::HashSet;

use flintframe_expr::cast::{self, CastMode};
use flintframe_expr::order::SortKey;
use flintframe_expr::{Comparison, Expr};
use flintframe_logical::Operator;
use flintframe_plan::{self as plan, DataType, Error, ExprKind as Syntax, Pivot, Result};

use super::aggregation::Aggregation;
use super::grouping::Keys;
use crate::columns::{Attribute, columns_of, exprs_of};
use crate::expression::{Binder, Deferred, Layer, Term, Work};
use crate::resolver::Resolver;
use crate::table::{Table, exactly};

impl Resolver<'_> {
    pub(super) fn pivot(
        &mut self,
        table: Table,
        keys: Option<&[plan::Expr]>,
        pivot: &Pivot,
        aggregates: &[plan::Expr],
    ) -> Result<Table> {
        let mut binder = self.binder(Layer::of(&table));
        let column = binder.term(&pivot.column)?;
        if !column.expr.data_type().is_orderable() {
            let message = format!(
                "A pivot compares the values of {}, but {} values cannot be compared.",
                column.label,
                column.expr.data_type().sql()
            );
            return Err(Error::analysis("INCOMPARABLE_PIVOT_COLUMN", message));
        }
        let aggregates: Vec<_> = binder.terms(aggregates)?.iter().map(Term::attribute).collect();
        let whole = Aggregation::new(Keys::none(), &table);
        if let Some(plain) =
            aggregates.iter().find(|aggregate| whole.ungrouped(&aggregate.expr, &binder.deferred).is_some())
        {
            let message = format!("A pivot takes aggregates, but {} uses a column outside of one.", plain.quoted());
            return Err(Error::analysis("PIVOT_AGGREGATE_EXPRESSION_REQUIRED", message));
        }
        let keys = match keys {
            Some(keys) => binder.terms(keys)?.iter().map(Term::attribute).collect(),
            None => binder.unused(&table, [exprs_of(&aggregates), vec![column.expr.clone()]].concat()),
        };
        let values = match &pivot.values {
            Some(values) => values.iter().map(|value| binder.pivot_value(value, &column)).collect::<Result<_>>()?,
            None => binder.resolver.distinct_values(&table, &pivot.column)?,
        };
        binder.spread(table, keys, &column.expr, &values, aggregates)
    }

    fn distinct_values(&mut self, table: &Table, column: &plan::Expr) -> Result<Vec<Attribute>> {
        let limit = usize::try_from(self.number_setting("spark.sql.pivotMaxValues", 10_000)).unwrap_or(0);
        let mut binder = self.binder(Layer::of(table));
        let term = binder.term(column)?;
        let plan = binder.deferred.place(table.plan.clone(), std::slice::from_ref(&term.expr))?;
        let (plan, attributes) = exactly(plan, vec![term.attribute()]);
        let plan = plan
            .then(Operator::Distinct { keys: columns_of(&attributes) })
            .then(Operator::Limit { offset: 0, count: Some(limit.saturating_add(1)) })
            .then(Operator::Sort {
                keys: vec![SortKey::ascending(attributes[0].expr.clone())],
                within_partitions: false,
                limit: None,
            });
        let values = self.run(&plan)?.swap_remove(0);
        if values.len() > limit {
            let message = format!(
                "{} has more than {limit} values to make columns of. List those you need, or raise spark.sql.pivotMaxValues.",
                term.label
            );
            return Err(Error::analysis("PIVOT_TOO_MANY_VALUES", message));
        }
        let value = |row| Expr::literal(values.slice(row, 1), term.expr.data_type().clone());
        (0..values.len()).map(value).map(|value| Ok(Attribute::new(&self.heading(&value)?, value))).collect()
    }

    /// The name of the column for a constant.
    pub(super) fn heading(&self, value: &Expr) -> Result<String> {
        Ok(self.cast(value.clone(), &DataType::String)?.constant_text()?.unwrap_or_else(|| "null".into()))
    }
}

impl Binder<'_, '_> {
    /// The columns that none of these expressions uses.
    fn unused(&self, table: &Table, mut exprs: Vec<Expr>) -> Vec<Attribute> {
        exprs.extend(self.deferred.steps.iter().flat_map(|step| step.work.inputs()));
        let used: HashSet<_> = crate::expression::used_columns(&exprs);
        table
            .visible
            .all()
            .into_iter()
            .filter(|attribute| !attribute.expr.as_column().is_some_and(|id| used.contains(&id)))
            .collect()
    }

    fn pivot_value(&mut self, value: &plan::Expr, column: &Term) -> Result<Attribute> {
        let (term, wanted) = (self.term(value)?, column.expr.data_type());
        if !term.expr.is_constant() {
            let message = format!("The values of a pivot must be constants, but one is {}.", term.label);
            return Err(Error::analysis("NON_LITERAL_PIVOT_VALUES", message).at(value.origin()));
        }
        if !cast::can_cast(term.expr.data_type(), wanted, CastMode::of(self.settings)) {
            let message = format!(
                "The pivot's value {} is {}, but its column is {}.",
                term.label,
                term.expr.data_type().sql(),
                wanted.sql()
            );
            return Err(Error::analysis("PIVOT_VALUE_DATA_TYPE_MISMATCH", message).at(value.origin()));
        }
        let name = if matches!(value.kind(), Syntax::Alias { .. }) {
            term.name().into()
        } else {
            self.resolver.heading(&term.expr)?
        };
        Ok(Attribute::new(&name, self.resolver.cast(term.expr, wanted)?))
    }

    /// Numbers and booleans are aggregated by value first and spread afterwards, so a value that a group
    /// lacks gives null. Other types are aggregated over the value's rows, so it gives the aggregate of none. Spark does the same.
    fn spread(
        &mut self,
        mut table: Table,
        mut keys: Vec<Attribute>,
        column: &Expr,
        values: &[Attribute],
        mut aggregates: Vec<Attribute>,
    ) -> Result<Table> {
        let is_simple = |aggregate: &Attribute| {
            aggregate.expr.data_type().is_numeric() || *aggregate.expr.data_type() == DataType::Boolean
        };
        let mut column = column.clone();
        if aggregates.iter().all(is_simple) {
            let finer = [keys.clone(), vec![Attribute::new("", column)]].concat();
            table = self.aggregated(table, finer, aggregates)?;
            // What stood in for the aggregates is plain columns from here on.
            self.deferred = Deferred::default();
            let mut all = table.visible.all();
            aggregates = all.split_off(keys.len() + 1);
            column = all.swap_remove(keys.len()).expr;
            keys = all;
            for aggregate in &mut aggregates {
                aggregate.expr = self.aggregate_of("max", vec![aggregate.expr.clone()], false)?;
            }
        }
        let mut columns = Vec::new();
        for value in values {
            let matches = column.clone().compare(Comparison::Same, value.expr.clone());
            for aggregate in &aggregates {
                let name = if aggregates.len() == 1 {
                    value.name.to_string()
                } else {
                    format!("{}_{}", value.name, aggregate.name)
                };
                columns.push(Attribute::new(&name, self.only_where(&aggregate.expr, &matches)?));
            }
        }
        Ok(self.aggregated(table, keys, columns)?.sealed())
    }

    /// The expression, with each of its aggregates taking only the rows that meet the condition.
    fn only_where(&mut self, expr: &Expr, condition: &Expr) -> Result<Expr> {
        expr.rewrite(&mut |node| {
            let Some(Work::Aggregate { call, distinct, filter }) =
                self.deferred.step_of(node).map(|place| self.deferred.steps[place].work.clone())
            else {
                return Ok(None);
            };
            let filter = Some(Expr::and(std::iter::once(condition.clone()).chain(filter)));
            Ok(Some(self.deferred.add(Work::Aggregate { call, distinct, filter }, node.fresh_column())))
        })
    }
}
