//! `*`, `t.*`, `s.*`, `* EXCEPT` and `colRegex`.

use flintframe_expr::Expr;
use flintframe_plan::{self as plan, DataType, Error, ExprKind as Syntax, Name, Result, quote_parts};

use super::column::find;
use super::{Binder, Layer, Term};
use crate::columns::{Attribute, Columns};
use crate::errors::{is_unresolved_column, nearest_columns, unresolved_column};

impl Binder<'_, '_> {
    /// The columns that an expression stands for, if it is a star or a pattern.
    pub fn expand(&mut self, expr: &plan::Expr) -> Result<Option<Vec<Term>>> {
        let terms = match expr.kind() {
            Syntax::Star { qualifier, except, frame } => {
                let all = match (qualifier, frame) {
                    (Some(qualifier), _) => self.qualified_star(&qualifier.parts()?),
                    (None, Some(frame)) => self.frame_star(*frame, &|_| true),
                    (None, None) => Ok(inputs(&self.layers).into_iter().map(Term::of).collect()),
                };
                all.and_then(|all| self.except(all, except))
            }
            Syntax::ColumnsMatching { pattern, frame } => self.matching(pattern, *frame),
            _ => return Ok(None),
        };
        terms.map(Some).map_err(|error| error.at(expr.origin()))
    }

    /// Each expression, with stars expanded.
    pub fn terms(&mut self, exprs: &[plan::Expr]) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for expr in exprs {
            let expr = self.parsed(expr)?;
            match self.expand(&expr)? {
                Some(expanded) => terms.extend(expanded),
                None => terms.push(self.term(&expr)?),
            }
        }
        Ok(terms)
    }

    /// A pattern where one value is expected is a plain name, unless it is in backticks.
    pub(super) fn only_column_of(&mut self, expr: &plan::Expr) -> Result<Term> {
        match expr.kind() {
            Syntax::ColumnsMatching { pattern, .. } if !pattern.ends_with('`') => {
                self.column(&Name::Text(pattern.clone()).parts()?)
            }
            _ => {
                let message =
                    "`*` and column patterns can stand only in a select list or among a function's arguments.";
                Err(Error::analysis("INVALID_USAGE_OF_STAR_OR_REGEX", message))
            }
        }
    }

    fn qualified_star(&mut self, qualifier: &[String]) -> Result<Vec<Term>> {
        let under = |layers: &[Layer]| {
            let hidden =
                layers.iter().filter(|layer| matches!(layer, Layer::Hidden(_))).flat_map(|layer| layer.columns().all());
            let all = hidden.filter(|attribute| attribute.qualified_only).chain(inputs(layers));
            all.filter(|attribute| attribute.is_under(qualifier, self.settings)).map(Term::of).collect::<Vec<_>>()
        };
        let own = under(&self.layers);
        if !own.is_empty() {
            return Ok(own);
        }
        let outer = self.resolver.surroundings.outer.map(|level| (level, under(&self.resolver.outer[level].layers)));
        match (self.column(qualifier), outer) {
            (Ok(term), _) => self.fields_of(&term),
            (Err(error), _) if !is_unresolved_column(&error) => Err(error),
            (_, Some((level, terms))) if !terms.is_empty() => {
                Ok(terms.into_iter().map(|term| self.capture(level, term)).collect())
            }
            _ => {
                let nearest = nearest_columns(&qualifier.join("."), &self.candidates());
                let message = format!(
                    "There is no table or struct {} to expand. The columns here include {nearest}.",
                    quote_parts(qualifier)
                );
                Err(Error::analysis("CANNOT_RESOLVE_STAR_EXPAND", message))
            }
        }
    }

    fn fields_of(&self, term: &Term) -> Result<Vec<Term>> {
        let DataType::Struct { fields } = term.expr.data_type() else {
            let message = format!(
                "Only a struct can be expanded with `.*`, but {} is {}.",
                term.label,
                term.expr.data_type().sql()
            );
            return Err(Error::analysis("CANNOT_RESOLVE_STAR_EXPAND", message));
        };
        let field = |(place, field): (usize, &plan::Field)| {
            let expr = flintframe_functions::struct_field(term.expr.clone(), place);
            let label = format!("{}.{} AS {}", term.label, field.name, plan::quote_if_needed(&field.name));
            Term { metadata: field.metadata.as_deref().map(Into::into), ..Term::new(expr, label).named(&field.name) }
        };
        Ok(fields.iter().enumerate().map(field).collect())
    }

    /// The terms without the columns, or the fields inside them, of these names.
    pub fn except(&mut self, terms: Vec<Term>, names: &[Name]) -> Result<Vec<Term>> {
        if names.is_empty() {
            return Ok(terms);
        }
        let attributes: Vec<_> = terms.iter().map(Term::attribute).collect();
        let columns = Columns::from(attributes.clone());
        let mut removed = Vec::new();
        for name in names {
            let parts = name.parts()?;
            let Some((attribute, path)) = find(&columns, &parts, self.settings)? else {
                return Err(unresolved_column(&parts, &attributes));
            };
            self.descend(Term::of(attribute.clone()), path)?;
            removed.push((attribute.identity, path.to_vec()));
        }
        let mut kept = Vec::new();
        for (term, attribute) in terms.into_iter().zip(attributes) {
            let paths = removed.iter().filter(|(identity, _)| *identity == attribute.identity);
            kept.extend(self.without(term, &paths.map(|(_, path)| &path[..]).collect::<Vec<_>>())?);
        }
        Ok(kept)
    }

    fn without(&self, term: Term, paths: &[&[String]]) -> Result<Option<Term>> {
        match paths {
            [] => return Ok(Some(term)),
            [[]] => return Ok(None),
            _ if paths.iter().any(|path| path.is_empty()) => {
                let message = format!(
                    "The list after EXCEPT names {} twice, or both it and a field of it.",
                    plan::quote(term.name())
                );
                return Err(Error::analysis("EXCEPT_OVERLAPPING_COLUMNS", message));
            }
            _ if !matches!(term.expr.data_type(), DataType::Struct { .. }) => {
                let message = format!(
                    "EXCEPT can leave out only the fields of a struct, but {} is {}.",
                    term.label,
                    term.expr.data_type().sql()
                );
                return Err(Error::analysis("EXCEPT_NESTED_COLUMN_INVALID_TYPE", message));
            }
            _ => {}
        }
        let mut fields = Vec::new();
        for field in self.fields_of(&term)? {
            let inside = paths.iter().filter(|path| self.settings.same_name(&path[0], field.name()));
            let inside: Vec<_> = inside.map(|path| &path[1..]).collect();
            fields.extend(self.without(field, &inside)?.map(|kept| (kept.name().to_owned(), kept.expr)));
        }
        Ok(Some(Term::new(flintframe_functions::make_struct(fields), term.name()).named(term.name())))
    }

    fn matching(&mut self, pattern: &str, frame: Option<plan::FrameId>) -> Result<Vec<Term>> {
        let Some((qualifier, regex)) = pattern.strip_suffix('`').and_then(|rest| rest.split_once('`')) else {
            return Ok(vec![self.column(&Name::Text(pattern.into()).parts()?)?]);
        };
        let qualifier: Vec<_> = qualifier.strip_suffix('.').map(str::to_owned).into_iter().collect();
        let flags = if self.settings.case_sensitive { "" } else { "(?i)" };
        let whole = Expr::string(format!("{flags}^(?:{regex})$"));
        let mut matches = Vec::new();
        let terms = match frame {
            Some(frame) => self.frame_star(frame, &|attribute| attribute.is_under(&qualifier, self.settings))?,
            None => inputs(&self.layers)
                .into_iter()
                .filter(|attribute| attribute.is_under(&qualifier, self.settings))
                .map(Term::of)
                .collect(),
        };
        for term in terms {
            if self.resolver.call("rlike", vec![Expr::string(term.name()), whole.clone()])?.constant::<bool>()?
                == Some(true)
            {
                matches.push(term);
            }
        }
        Ok(matches)
    }
}

/// What a bare `*` stands for.
fn inputs(layers: &[Layer]) -> Vec<Attribute> {
    layers.iter().find(|layer| matches!(layer, Layer::Input(_))).map(|layer| layer.columns().all()).unwrap_or_default()
}
