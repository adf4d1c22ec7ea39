//! Names of columns, and of the fields inside them.

use flintframe_expr::Expr;
use flintframe_plan::{self as plan, Error, Result, Settings, quote_parts};

use super::{Binder, Layer, Term};
use crate::columns::{Attribute, Columns};
use crate::errors::{ambiguous_column, unresolved_column};

/// Functions that SQL calls without parentheses, unless a column has their name.
const BARE_FUNCTIONS: [(&str, &str); 8] = [
    ("localtime", "current_time"),
    ("current_date", "current_date"),
    ("current_time", "current_time"),
    ("current_timestamp", "current_timestamp"),
    ("current_user", "current_user"),
    ("session_user", "session_user"),
    ("user", "user"),
    ("grouping__id", "grouping_id"),
];

/// A catalog, a database and a table.
const LONGEST_QUALIFIER: usize = 3;

/// The one attribute that the leading parts name, spelled as they spell it, and the parts that are left.
pub(super) fn find<'p>(
    columns: &Columns,
    parts: &'p [String],
    settings: &Settings,
) -> Result<Option<(Attribute, &'p [String])>> {
    for length in (0..parts.len().min(LONGEST_QUALIFIER + 1)).rev() {
        let mut matches = columns.named(&parts[length], settings);
        matches.retain(|each| each.is_under(&parts[..length], settings) && (length > 0 || !each.qualified_only));
        if matches.iter().any(|each| !each.is_repeat) {
            matches.retain(|each| !each.is_repeat);
        }
        let Some(first) = matches.first() else { continue };
        if matches.iter().any(|other| other.identity != first.identity) {
            return Err(ambiguous_column(parts, &matches));
        }
        return Ok(Some((Attribute { name: parts[length].as_str().into(), ..first.clone() }, &parts[length + 1..])));
    }
    Ok(None)
}

impl Binder<'_, '_> {
    pub fn column(&mut self, parts: &[String]) -> Result<Term> {
        if !self.outer_only
            && let Some(term) = self.local_column(parts)?
        {
            return Ok(term);
        }
        if let Some(term) = self.outer_column(parts)? {
            return Ok(term);
        }
        if let [name] = parts
            && let Some((_, function)) = BARE_FUNCTIONS.iter().find(|(bare, _)| name.eq_ignore_ascii_case(bare))
        {
            let term = self.term(&plan::Expr::call(*function, Vec::new()))?;
            return Ok(if *function == "grouping_id" { term.named(name) } else { term });
        }
        for length in (1..=parts.len().min(LONGEST_QUALIFIER)).rev() {
            if let Some(value) = self.resolver.surroundings.catalog.variable(&parts[..length], self.settings) {
                let term = Term::new(value, &parts[length - 1]).named(&parts[length - 1]);
                return self.descend(term, &parts[length..]);
            }
        }
        Err(unresolved_column(parts, &self.candidates()))
    }

    /// The columns to suggest for a name that matches none.
    pub(super) fn candidates(&self) -> Vec<Attribute> {
        let offered = self.layers.iter().filter(|layer| matches!(layer, Layer::Input(_) | Layer::Output(_)));
        offered.flat_map(|layer| layer.columns().all()).collect()
    }

    fn local_column(&self, parts: &[String]) -> Result<Option<Term>> {
        let is_named = |name: &String| parts.first().is_some_and(|first| self.settings.same_name(name, first));
        if let Some((_, parameter)) = self.lambda_parameters.iter().rfind(|(name, _)| is_named(name)) {
            let term = Term::new(parameter.expr(), "namedlambdavariable()").named(&parts[0]);
            return self.descend(term, &parts[1..]).map(Some);
        }
        if let Some((term, path)) = self.search(&self.layers, parts)? {
            return self.descend(term, path).map(Some);
        }
        for columns in self.earlier.iter().rev() {
            if let Some((attribute, path)) = find(columns, parts, self.settings)? {
                return self.descend(Term::of(attribute), path).map(Some);
            }
        }
        Ok(None)
    }

    fn outer_column(&mut self, parts: &[String]) -> Result<Option<Term>> {
        let Some(level) = self.resolver.surroundings.outer else { return Ok(None) };
        let Some((term, path)) = self.search(&self.resolver.outer[level].layers, parts)? else { return Ok(None) };
        let term = self.capture(level, term);
        self.descend(term, path).map(Some)
    }

    /// A term of an outer query, as a subquery may use it.
    pub(super) fn capture(&mut self, level: usize, term: Term) -> Term {
        let expr = self.resolver.outer[level].capture(&term.expr, &term.label);
        let source = Attribute::new(term.name(), expr.clone());
        Term { expr, label: format!("outer({})", term.label), source: Some(source), ..term }
    }

    fn search<'p>(&self, layers: &[Layer], parts: &'p [String]) -> Result<Option<(Term, &'p [String])>> {
        let mut failure = None;
        for layer in layers.iter().filter(|layer| parts.len() == 1 || !matches!(layer, Layer::Aliases(_))) {
            let found = find(layer.columns(), parts, self.settings).and_then(|found| {
                let Some((attribute, path)) = found else { return Ok(None) };
                let term = Term::of(attribute);
                if !path.is_empty() {
                    self.descend(term.clone(), path)?;
                }
                Ok(Some((term, path)))
            });
            match (layer, found) {
                (_, Ok(None)) => {}
                (Layer::Lateral(_), Ok(Some((term, path)))) => {
                    let label = format!("lateralAliasReference({})", term.label);
                    return Ok(Some((Term { label, source: None, ..term }, path)));
                }
                (_, Ok(found)) => return Ok(found),
                (Layer::Output(_), Err(error)) => failure = failure.or(Some(error)),
                (Layer::Lateral(_), Err(error)) if error.class() == "AMBIGUOUS_REFERENCE" => {
                    let message = format!(
                        "{} matches several aliases of this select list. Rename all but one.",
                        quote_parts(parts)
                    );
                    return Err(Error::analysis("AMBIGUOUS_LATERAL_COLUMN_ALIAS", message));
                }
                (_, Err(error)) => return Err(failure.unwrap_or(error)),
            }
        }
        failure.map_or(Ok(None), Err)
    }

    /// Follows the rest of a dotted name into a value.
    pub(super) fn descend(&self, term: Term, path: &[String]) -> Result<Term> {
        path.iter()
            .try_fold(term, |term, part| Ok(self.part_of(term, Term::new(Expr::string(part), part))?.named(part)))
    }
}
