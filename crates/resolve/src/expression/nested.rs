//! Fields of structs, elements of arrays and values of maps.

use flintframe_functions as functions;
use flintframe_plan::{self as plan, DataType, ExprKind as Syntax, Literal, Name, Result};

use super::{Binder, Term};

impl Binder<'_, '_> {
    pub(super) fn extract(&mut self, value: &plan::Expr, key: &plan::Expr) -> Result<Term> {
        let own_name = match key.kind() {
            Syntax::Literal { value: Literal::String { value } } => Some(value.clone()),
            _ => None,
        };
        let (value, key) = (self.term(value)?, self.term(key)?);
        Ok(Term { own_name, ..self.part_of(value, key)? })
    }

    pub(super) fn part_of(&self, value: Term, key: Term) -> Result<Term> {
        let metadata = match value.expr.data_type() {
            DataType::Struct { fields } => fields
                .iter()
                .find(|field| self.settings.same_name(&field.name, &key.label))
                .and_then(|field| field.metadata.as_deref().map(Into::into)),
            _ => None,
        };
        let environment = self.resolver.environment(&self.resolver.surroundings.catalog);
        let (expr, label) = functions::extract(value.argument(), key.argument(), &environment)?;
        Ok(Term { metadata, ..Term::new(expr, label) })
    }

    pub(super) fn update_field(
        &mut self,
        value: &plan::Expr,
        path: &Name,
        replacement: Option<&plan::Expr>,
    ) -> Result<Term> {
        let value = self.term(value)?.argument();
        let replacement = replacement.map(|replacement| self.term(replacement)).transpose()?.map(Term::argument);
        let environment = self.resolver.environment(&self.resolver.surroundings.catalog);
        let (expr, label) = functions::update_field(value, &path.parts()?, replacement, &environment)?;
        Ok(Term::new(expr, label))
    }
}
