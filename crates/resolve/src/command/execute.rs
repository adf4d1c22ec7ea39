//! `EXECUTE IMMEDIATE`.

use std::sync::Arc;

use flintframe_expr::cast::{CastMode, cast};
use flintframe_logical::LocalTable;
use flintframe_plan::{
    DataType, Error, Expr, ExprKind, Literal, Name, ObjectName, Parameters, Result, Statement, TypeSpec,
};
use flintframe_sql::parse_statement;

use super::Job;
use super::report::nothing;
use crate::catalog::Variable;

/// How deep statements may execute statements.
const MAX_DEPTH: usize = 16;

impl Job<'_> {
    pub(super) fn execute(&self, text: &Expr, into: &[ObjectName], arguments: &[Expr]) -> Result<LocalTable> {
        if self.depth >= MAX_DEPTH {
            let message =
                format!("EXECUTE IMMEDIATE is nested more than {MAX_DEPTH} deep. Does the statement run itself?");
            return Err(Error::analysis("NESTED_EXECUTE_IMMEDIATE", message));
        }
        let text = self.statement_text(text)?;
        let mut job = Job { depth: self.depth + 1, ..Job::new(self.session, self.runner, self.frames) };
        let mut parameters = Parameters::default();
        for (place, argument) in arguments.iter().enumerate() {
            let value = job.bound(place, self.evaluate(argument)?)?;
            let name = match argument.kind() {
                ExprKind::Alias { names, .. } => names.last().cloned(),
                ExprKind::Column { name, .. } => name.parts()?.last().cloned(),
                _ => None,
            };
            parameters.named.extend(name.map(|name| (name, value.clone())));
            parameters.positional.push(value);
        }
        match (parse_statement(&text, &parameters, &job.settings, &|name| job.context().identifier(name))?, into) {
            (statement, []) => job.rows_of(&statement),
            (Statement::Query(query), _) => self.assign_variables(into, job.only_row(&query)?, &[]).map(|()| nothing()),
            _ => Err(Error::analysis(
                "INVALID_STATEMENT_FOR_EXECUTE_INTO",
                "INTO takes the row of a query, but this statement is a command.",
            )),
        }
    }

    fn statement_text(&self, text: &Expr) -> Result<String> {
        let value = self.evaluate(text)?;
        let refuse = |class, fault: &str| {
            Error::analysis(class, format!("EXECUTE IMMEDIATE takes a string, but this is {fault}.")).at(text.origin())
        };
        match value.data_type() {
            DataType::String => {
                value.constant_text()?.ok_or_else(|| refuse("NULL_QUERY_STRING_EXECUTE_IMMEDIATE", "null"))
            }
            other => Err(refuse("INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE", &other.sql())),
        }
    }

    /// What stands for an argument's value: a literal where the grammar may need one, and else a variable that no text can declare.
    fn bound(&mut self, place: usize, value: flintframe_expr::Expr) -> Result<Expr> {
        let literal = match value.data_type() {
            DataType::String => value.constant_text()?.map(|value| Literal::String { value }),
            DataType::Int => value.constant::<i32>()?.map(|value| Literal::Int { value }),
            to if to.is_numeric() || matches!(to, DataType::Boolean | DataType::Date) => {
                let text = cast(value.clone(), &DataType::String, CastMode::Ansi, &self.settings)?.constant_text()?;
                Some(Literal::Typed { text, to: TypeSpec::Parsed(to.clone()) })
            }
            _ => None,
        };
        let name = format!("?{}", place + 1);
        Arc::make_mut(&mut self.catalog.variables).insert(name.clone(), Variable { default: value.clone(), value });
        Ok(literal.map_or_else(
            || ExprKind::Column { name: Name::Parts(vec!["session".into(), name]), frame: None }.into(),
            Expr::from,
        ))
    }
}
