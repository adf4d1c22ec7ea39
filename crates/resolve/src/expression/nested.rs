//! Fields of structs, elements of arrays and values of maps.

use flintframe_functions as functions;
use flintframe_plan::{self as plan, DataType, ExprKind as Syntax, Literal, Name, Result};

use super::char_padding::declared_part;
use super::{Binder, Term};

impl Binder<'_, '_> {
    /// `(a, b)`.
    pub(super) fn row(&mut self, values: &[plan::Expr]) -> Result<Term> {
        let (mut fields, mut labels) = (Vec::new(), Vec::new());
        for (place, term) in self.terms(values)?.into_iter().enumerate() {
            let name = term.own_name.unwrap_or_else(|| format!("col{}", place + 1));
            labels.push(format!("{name}, {}", term.label));
            fields.push((name, term.expr));
        }
        Ok(Term::new(functions::make_struct(fields), format!("named_struct({})", labels.join(", "))))
    }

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
        let declared = declared_part(&value, &key, self.settings);
        let environment = self.resolver.environment(&self.resolver.surroundings.catalog);
        let (expr, label) = functions::extract(value.argument(), key.argument(), &environment)?;
        Ok(Term { metadata, declared, ..Term::new(expr, label) })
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
