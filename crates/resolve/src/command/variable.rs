//! Session variables.

use std::sync::Arc;

use flintframe_expr::Expr;
use flintframe_expr::cast::{CastMode, cast};
use flintframe_plan::{DataType, Error, Literal, ObjectName, Relation, RelationKind, Result, quote_parts};

use super::Job;
use super::insert::is_default_keyword;
use crate::catalog::{Catalog, Variable, fold, session_local};

impl Job<'_> {
    fn variable_key(&self, name: &[String]) -> Result<String> {
        let message = || format!("{} cannot name a variable, whose only qualifier is `session`.", quote_parts(name));
        session_local(name)
            .map(|name| fold(name, &self.settings))
            .ok_or_else(|| Error::analysis("UNRESOLVED_VARIABLE", message()))
    }

    fn change_variables(&self, change: impl FnOnce(&mut Catalog) -> Result<()>) -> Result<()> {
        self.session.change_catalog(|catalog| {
            catalog.scopes = self.catalog.scopes.clone();
            change(catalog)?;
            self.changed_scopes.set(Some(catalog.scopes.clone()));
            Ok(())
        })
    }

    fn converted(&self, value: Expr, to: &DataType) -> Result<Expr> {
        let to = to.without_lengths().as_nullable();
        Ok(Expr::literal(cast(value, &to, CastMode::Ansi, &self.settings)?.evaluate_constant()?, to))
    }

    pub(super) fn declare_variables(
        &self,
        names: &[ObjectName],
        replace: bool,
        data_type: Option<&DataType>,
        default: Option<&flintframe_plan::Expr>,
    ) -> Result<()> {
        let mut value = self.evaluate(default.unwrap_or(&Literal::Null.into()))?;
        if let Some(data_type) = data_type {
            value = self.converted(value, data_type)?;
        }
        self.change_variables(|catalog| {
            for name in names {
                let variable = Variable { value: value.clone(), default: value.clone() };
                if catalog.declared_variables().insert(self.variable_key(name)?, variable).is_some() && !replace {
                    let message = format!("There is a variable {} already. Use DECLARE OR REPLACE.", quote_parts(name));
                    return Err(Error::analysis("VARIABLE_ALREADY_EXISTS", message));
                }
            }
            Ok(())
        })
    }

    pub(super) fn set_variables(&self, names: &[ObjectName], query: &Relation) -> Result<()> {
        let (mut query, mut restored) = (query.clone(), Vec::new());
        if let RelationKind::Project { input, columns } = query.kind() {
            restored = columns.iter().map(is_default_keyword).collect();
            let columns = columns
                .iter()
                .map(|value| if is_default_keyword(value) { Literal::Null.into() } else { value.clone() });
            query = RelationKind::Project { input: input.clone(), columns: columns.collect() }.into();
        }
        self.assign_variables(names, self.only_row(&query)?, &restored)
    }

    /// `row` is as `only_row` gives it, and `restored` tells the variables that take their defaults instead.
    pub(super) fn assign_variables(
        &self,
        names: &[ObjectName],
        row: Option<Vec<Expr>>,
        restored: &[bool],
    ) -> Result<()> {
        let values = row.ok_or_else(|| {
            Error::runtime(
                "ROW_SUBQUERY_TOO_MANY_ROWS",
                "The query that fills the variables gives more than one row. Aggregate them, or add LIMIT 1.",
            )
        })?;
        if values.len() != names.len() {
            let message = format!("There are {} variables to set, but {} values.", names.len(), values.len());
            return Err(Error::analysis("ASSIGNMENT_ARITY_MISMATCH", message));
        }
        self.change_variables(|catalog| {
            for (place, (name, value)) in names.iter().zip(values).enumerate() {
                let variable = catalog.variable_mut(name, &self.settings).ok_or_else(|| {
                    Error::analysis(
                        "UNRESOLVED_VARIABLE",
                        format!("There is no variable {}. DECLARE it first.", quote_parts(name)),
                    )
                })?;
                variable.value = match restored.get(place) {
                    Some(true) => variable.default.clone(),
                    _ => self.converted(value, variable.default.data_type())?,
                };
            }
            Ok(())
        })
    }

    pub(super) fn drop_variable(&self, name: &[String], if_exists: bool) -> Result<()> {
        let key = self.variable_key(name)?;
        self.session.change_catalog(|catalog| match Arc::make_mut(&mut catalog.variables).remove(&key) {
            None if !if_exists => {
                Err(Error::analysis("VARIABLE_NOT_FOUND", format!("There is no variable {}.", quote_parts(name))))
            }
            _ => Ok(()),
        })
    }
}
