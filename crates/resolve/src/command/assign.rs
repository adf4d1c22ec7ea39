//! Fitting a query's columns to a table's.

use flintframe_expr::Expr;
use flintframe_expr::cast::store;
use flintframe_logical::Operator;
use flintframe_plan::{ColumnDefinition, Error, Result, quote};

use super::Job;
use crate::Resolved;
use crate::catalog::Table;
use crate::errors::nearest;
use crate::resolver::Resolver;

impl Job<'_> {
    /// The rows as the table keeps them. `places` has the table's column for each of the query's, and
    /// `fixed` the value of some others. The rest get their defaults.
    pub(super) fn assign(
        &self,
        table: &Table,
        query: Resolved,
        places: &[usize],
        fixed: &[(usize, Expr)],
    ) -> Result<Resolved> {
        let mut values = vec![None; table.columns.len()];
        for ((place, column), field) in places.iter().zip(query.plan.columns()).zip(&query.fields) {
            values[*place] = Some(column.expr().with_type(field.data_type.clone(), true));
        }
        for (place, value) in fixed {
            values[*place] = Some(value.clone());
        }
        let fit = |(value, column): (Option<Expr>, &ColumnDefinition)| {
            let value = match value {
                Some(value) => store(value, &column.field, &column.field.name, &self.settings)?,
                None => self.default_value(column)?,
            };
            Ok((value.fresh_column(), value))
        };
        let columns = values.into_iter().zip(&table.columns).map(fit).collect::<Result<_>>()?;
        Ok(Resolved { plan: query.plan.then(Operator::Project { columns }), fields: table.fields() })
    }

    pub(super) fn default_value(&self, column: &ColumnDefinition) -> Result<Expr> {
        let field = &column.field;
        let Some(default) = &column.default else { return Ok(Expr::null(field.data_type.without_lengths())) };
        let invalid = |class, cause: Error| {
            Error::analysis(class, format!("The default of {} is unusable. {}", quote(&field.name), cause.message()))
                .at(default.origin())
        };
        let value =
            self.evaluate(default).map_err(|cause| invalid("INVALID_DEFAULT_VALUE.UNRESOLVED_EXPRESSION", cause))?;
        store(value, field, &field.name, &self.settings)
            .map_err(|cause| invalid("INVALID_DEFAULT_VALUE.DATA_TYPE", cause))
    }

    pub(super) fn place_of(&self, table: &Table, name: &str, class: &'static str) -> Result<usize> {
        let names = || table.columns.iter().map(|column| &column.field.name);
        self.position(names(), name).ok_or_else(|| {
            let near = nearest(name, names().map(|name| (name.clone(), quote(name))));
            Error::analysis(class, format!("The table has no column {}. The nearest names are {near}.", quote(name)))
        })
    }

    pub(super) fn places_by_name(&self, table: &Table, names: &[String]) -> Result<Vec<usize>> {
        self.refuse_repeated(names.iter())?;
        names.iter().map(|name| self.place_of(table, name, "INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS")).collect()
    }

    /// The query with the fields of its structs in the order of the table's, since `assign` matches them by place.
    pub(super) fn fields_by_name(&self, table: &Table, query: Resolved, places: &[usize]) -> Result<Resolved> {
        let (resolver, mut fields, mut columns) = (Resolver::new(&self.context()), query.fields, Vec::new());
        for ((place, column), field) in places.iter().zip(query.plan.columns()).zip(&mut fields) {
            let value = column.expr().with_type(field.data_type.clone(), field.nullable);
            let value = resolver.arrange(value, &table.columns[*place].field.data_type.without_lengths(), false)?;
            field.data_type = value.data_type().clone();
            columns.push((value.fresh_column(), value));
        }
        Ok(Resolved { plan: query.plan.then(Operator::Project { columns }), fields })
    }
}
