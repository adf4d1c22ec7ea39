//! Variables: the session's, and those of a running script.

use std::sync::Arc;

use flintframe_expr::Expr;
use flintframe_plan::Settings;

use super::{Catalog, Names, fold, session_local};

/// Both expressions are literals of its type.
#[derive(Clone)]
pub(crate) struct Variable {
    pub value: Expr,
    pub default: Expr,
}

/// The variables of one block of a script, which its label qualifies.
#[derive(Clone)]
pub(crate) struct Scope {
    pub label: Option<String>,
    pub variables: Names<Variable>,
}

impl Scope {
    /// The key of the variable that these parts name, if it is one of this scope's.
    fn key(&self, parts: &[String], settings: &Settings) -> Option<String> {
        let name = match parts {
            [name] => name,
            [label, name] if self.label == Some(label.to_lowercase()) => name,
            _ => return None,
        };
        Some(fold(name, settings)).filter(|key| self.variables.contains_key(key))
    }
}

impl Catalog {
    /// The value of a script's variable, or of the session's `x`, `session.x` or `system.session.x`: a constant expression.
    pub fn variable(&self, parts: &[String], settings: &Settings) -> Option<Expr> {
        let local = self.scopes.iter().rev().find_map(|scope| scope.variables.get(&scope.key(parts, settings)?));
        Some(local.or_else(|| self.variables.get(&fold(session_local(parts)?, settings)))?.value.clone())
    }

    pub(crate) fn variable_mut(&mut self, parts: &[String], settings: &Settings) -> Option<&mut Variable> {
        let scopes = Arc::make_mut(&mut self.scopes);
        match scopes.iter_mut().rev().find_map(|scope| Some((scope.key(parts, settings)?, scope))) {
            Some((key, scope)) => scope.variables.get_mut(&key),
            None => Arc::make_mut(&mut self.variables).get_mut(&fold(session_local(parts)?, settings)),
        }
    }

    /// Where `DECLARE` puts a variable: in the innermost block, or else in the session.
    pub(crate) fn declared_variables(&mut self) -> &mut Names<Variable> {
        match Arc::make_mut(&mut self.scopes).last_mut() {
            Some(scope) => &mut scope.variables,
            None => Arc::make_mut(&mut self.variables),
        }
    }
}
