//! `HAVING`, `QUALIFY` and `ORDER BY`, whose names may be the select list's or the input's.

use std::collections::{HashMap, HashSet};

use flintframe_expr::Expr;
use flintframe_expr::order::SortKey;
use flintframe_plan::{DataType, Error, Result};

use super::aggregation::Aggregation;
use super::query::{Clauses, Query};
use crate::columns::{Attribute, Columns, exprs_of};
use crate::errors::{is_unresolved_column, unresolved_column};
use crate::expression::{Binder, Layer, Term, Work};
use crate::table::Table;

const NOT_BOOLEAN: &str = "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN";

impl Binder<'_, '_> {
    pub(super) fn later_clauses(
        &mut self,
        items: Vec<Attribute>,
        query: &Query<'_>,
        aggregation: Option<&Aggregation>,
    ) -> Result<Clauses> {
        let mut clauses = Clauses { items, having: None, qualify: None, order_by: Vec::new() };
        if query.having.is_none() && query.qualify.is_none() && query.order_by.is_empty() {
            return Ok(clauses);
        }
        let output = [Layer::Output(Columns::from(clauses.items.clone()))];
        let input = std::mem::take(&mut self.layers);
        let (input_first, output_first) = ([&input[..], &output].concat(), [&output, &input[..]].concat());
        self.aggregate_layers = aggregation.map(|_| input_first.clone());
        let keys = aggregation.map(|aggregation| Layer::Output(aggregation.key_attributes().into()));
        let keys_first = [keys.as_slice(), &output_first].concat();

        if let Some(having) = query.having {
            let term = self.first_valid(
                [&input_first, &keys_first],
                aggregation,
                &clauses.items,
                &|binder| binder.filtering(having),
                |term| &term.expr,
            );
            let condition = term.and_then(|term| {
                self.refuse_windows(&term, "HAVING")?;
                // SQL casts its condition; the filter of a DataFrame does not.
                if query.leading_keys {
                    self.condition(term, NOT_BOOLEAN)
                } else {
                    self.resolver.cast(term.expr, &DataType::Boolean)
                }
            });
            clauses.having = Some(condition.map_err(|error| error.at(having.origin()))?);
        }
        if let Some(qualify) = query.qualify {
            let term = self.first_valid(
                [&input_first, &keys_first],
                aggregation,
                &clauses.items,
                &|binder| binder.term(qualify),
                |term| &term.expr,
            );
            let condition = term.and_then(|term| self.qualify(term, &clauses.items));
            clauses.qualify = Some(condition.map_err(|error| error.at(qualify.origin()))?);
        }
        for key in query.order_by {
            self.layers = output_first.clone();
            if let Some(keys) = self.positional_keys(key, query.order_by.len(), &|| clauses.items.clone(), true)? {
                clauses.order_by.extend(keys);
                continue;
            }
            let resolved = self.first_valid(
                [&output_first, &input_first],
                aggregation,
                &clauses.items,
                &|binder| Ok(binder.sort_key(key)?.0),
                |key| &key.expr,
            );
            // Spark counts a key that could mean several columns as one that it cannot find.
            let classified = |error: Error| match error.class() {
                "AMBIGUOUS_REFERENCE" => Error::analysis("UNRESOLVED_COLUMN.WITH_SUGGESTION", error.message()),
                _ => error,
            };
            clauses.order_by.push(resolved.map_err(|error| classified(error).at(key.origin()))?);
        }
        Ok(clauses)
    }

    /// Resolves a clause under the first order of names that leaves it with no column that is neither a key nor aggregated.
    fn first_valid<T>(
        &mut self,
        orders: [&[Layer]; 2],
        aggregation: Option<&Aggregation>,
        items: &[Attribute],
        resolve: &dyn Fn(&mut Self) -> Result<T>,
        expr: fn(&T) -> &Expr,
    ) -> Result<T> {
        let mut failure = None;
        for layers in orders {
            self.layers = layers.to_vec();
            let error = match resolve(self) {
                Ok(resolved) => {
                    match aggregation.and_then(|aggregation| aggregation.ungrouped(expr(&resolved), &self.deferred)) {
                        Some(name) => unresolved_column(&[name], items),
                        None => return Ok(resolved),
                    }
                }
                // Both orders hold the same names.
                Err(error) if is_unresolved_column(&error) => return Err(error),
                Err(error) => error,
            };
            failure = failure.or(Some(error));
        }
        Err(failure.unwrap_or_else(|| Error::internal("A clause was not tried")))
    }

    fn qualify(&self, term: Term, items: &[Attribute]) -> Result<Expr> {
        let condition = std::slice::from_ref(&term.expr);
        let selected = self.deferred.reach(&exprs_of(items), &|_| true);
        let direct = self.deferred.reach(condition, &|_| false);
        if direct.iter().any(|place| self.deferred.steps[*place].work.is_aggregate() && !selected.contains(place)) {
            let message = format!(
                "QUALIFY cannot hold an aggregate, but has {}. Use HAVING, or select it under an alias.",
                term.label
            );
            return Err(Error::analysis("QUALIFY_AGGREGATE_NOT_ALLOWED", message));
        }
        if !self.deferred.uses(&term.expr, Work::is_window)
            && !selected.iter().any(|place| self.deferred.steps[*place].work.is_window())
        {
            let message = "QUALIFY needs a window function, in its condition or in the select list. Use WHERE for a plain condition.";
            return Err(Error::analysis("QUALIFY_REQUIRES_WINDOW_FUNCTION", message));
        }
        self.resolver.cast(term.expr, &DataType::Boolean)
    }

    /// Sorts by the select list's columns instead of computing their values again. After `DISTINCT` nothing else is left.
    pub(super) fn reuse_items(
        &self,
        keys: &mut [SortKey],
        exprs: &[Expr],
        items: &[Attribute],
        is_distinct: bool,
        input: &Table,
    ) -> Result<()> {
        if keys.is_empty() {
            return Ok(());
        }
        let computed: HashMap<_, _> = exprs
            .iter()
            .zip(items)
            .filter(|(expr, _)| !expr.is_constant())
            .map(|(expr, item)| (expr, &item.expr))
            .collect();
        let kept: HashSet<_> = items.iter().filter_map(|item| item.expr.as_column()).collect();
        for key in keys {
            key.expr = key.expr.rewrite(&mut |node| Ok(computed.get(node).map(|column| (*column).clone())))?;
            let mut lost = None;
            key.expr.for_each_column(&mut |id| {
                if is_distinct && !kept.contains(&id) && input.plan.columns().iter().any(|column| column.id == id) {
                    lost = Some(id);
                }
            });
            if lost.is_some() {
                let attribute = input.visible.all().into_iter().find(|attribute| attribute.expr.as_column() == lost);
                let name = attribute.map_or_else(|| "a value".into(), |attribute| attribute.quoted());
                let message = format!(
                    "SELECT DISTINCT can be sorted only by its own columns, but ORDER BY uses {name}. Select it too."
                );
                return Err(Error::analysis("UNRESOLVED_COLUMN.WITH_SUGGESTION", message));
            }
        }
        Ok(())
    }
}
