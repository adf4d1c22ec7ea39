//! `df.col(name)`: a column that is known by the DataFrame that it came from.

use flintframe_plan::{self as plan, Error, ExprKind as Syntax, FrameId, Result, quote, quote_if_needed};

use super::column::find;
use super::{Binder, Layer, Term};
use crate::columns::{Attribute, Columns};
use crate::errors::unresolved_column;

const AMBIGUOUS_SELF_JOIN: &str = "AMBIGUOUS_COLUMN_REFERENCE";

impl Binder<'_, '_> {
    pub(super) fn frame_column(&mut self, frame: FrameId, parts: &[String]) -> Result<Term> {
        let name = parts.last().map_or("", String::as_str);
        let own = self.frame_columns(frame, name)?;
        let Some((_, path)) = find(&own, parts, self.settings)? else {
            return Err(unresolved_column(parts, &own.all()));
        };
        let settings = self.settings;
        let term = self.trace(frame, name, &|columns| Some(find(columns, parts, settings).ok()??.0))?;
        let term = self.descend(term, path)?;
        if path.is_empty() {
            return Ok(term);
        }
        Ok(Term { label: format!("{} AS {}", term.label, quote_if_needed(name)), ..term })
    }

    pub(super) fn frame_column_at(&mut self, frame: FrameId, index: i32) -> Result<Term> {
        let own = self.frame_columns(frame, &index.to_string())?.all();
        let place = if index < 0 { own.len().checked_sub(index.unsigned_abs() as usize) } else { Some(index as usize) };
        let Some(place) = place.filter(|place| *place < own.len()) else {
            let message = format!("There is no column at index {index}: the DataFrame has {} columns.", own.len());
            return Err(Error::analysis("INDEX_OUT_OF_RANGE", message));
        };
        self.trace(frame, &own[place].name, &|columns| columns.all().get(place).cloned())
    }

    /// Each of the frame's columns that passes the test, as it is here.
    pub(super) fn frame_star(&mut self, frame: FrameId, test: &dyn Fn(&Attribute) -> bool) -> Result<Vec<Term>> {
        self.frame_columns(frame, "*")?;
        let mut failure = None;
        for columns in self.uses(frame, self.resolver.current) {
            let reached = |wanted: &Attribute| {
                let found = self.layers.iter().find_map(|layer| layer.columns().find(wanted));
                found.map(Term::of).ok_or_else(|| missing(&wanted.name))
            };
            match columns.all().iter().filter(|attribute| test(attribute)).map(reached).collect() {
                Ok(terms) => return Ok(terms),
                Err(error) => failure = Some(error),
            }
        }
        Err(failure.unwrap_or_else(|| missing("*")))
    }

    /// The two sides of `df.col("id").eq(df.col("id"))` in a self-join, which Spark takes to be the left's and the right's.
    pub(super) fn self_join_keys(&mut self, call: &plan::Call) -> Result<Option<Vec<Term>>> {
        let (Some(sides), "=" | "<=>", [left, right]) = (self.sides.clone(), call.name.as_str(), &call.args[..]) else {
            return Ok(None);
        };
        let (Syntax::Column { name, frame: Some(_) }, Syntax::Column { name: other, frame: Some(_) }) =
            (left.kind(), right.kind())
        else {
            return Ok(None);
        };
        let is_ambiguous = |term: Result<Term>| term.is_err_and(|error| error.class() == AMBIGUOUS_SELF_JOIN);
        if name != other || !(is_ambiguous(self.term(left)) || is_ambiguous(self.term(right))) {
            return Ok(None);
        }
        let parts = name.parts()?;
        sides
            .into_iter()
            .map(|side| self.resolver.binder(vec![Layer::Input(side)]).column(&parts))
            .collect::<Result<_>>()
            .map(Some)
    }

    fn frame_columns(&self, frame: FrameId, name: &str) -> Result<Columns> {
        let last = self.resolver.frames.get(&frame).and_then(|uses| uses.last());
        last.map(|(_, columns)| columns.clone()).ok_or_else(|| missing(name))
    }

    /// The frame's columns at each of its uses since this operator was begun.
    fn uses(&self, frame: FrameId, since: usize) -> Vec<Columns> {
        let uses = self.resolver.frames.get(&frame).map_or(&[][..], Vec::as_slice);
        uses[uses.partition_point(|(number, _)| *number < since)..].iter().map(|(_, columns)| columns.clone()).collect()
    }

    /// Finds what has become of the column that `pick` chooses among the frame's.
    fn trace(&mut self, frame: FrameId, name: &str, pick: &dyn Fn(&Columns) -> Option<Attribute>) -> Result<Term> {
        if !self.outer_only {
            let wanted: Vec<_> = self.uses(frame, self.resolver.current).iter().filter_map(pick).collect();
            let mut places = self.layers.iter().map(Layer::columns).chain(self.earlier.iter().rev());
            if let Some(found) = places.find_map(|columns| the_one(columns, &wanted).transpose()) {
                return found;
            }
        }
        if let Some(level) = self.resolver.surroundings.outer {
            let wanted: Vec<_> = self.uses(frame, 0).iter().filter_map(pick).collect();
            let layers = &self.resolver.outer[level].layers;
            if let Some(found) = layers.iter().find_map(|layer| the_one(layer.columns(), &wanted).transpose()) {
                return Ok(self.capture(level, found?));
            }
        }
        Err(missing(name))
    }
}

fn the_one(columns: &Columns, wanted: &[Attribute]) -> Result<Option<Term>> {
    let mut found = wanted.iter().filter_map(|each| Some(Attribute { name: each.name.clone(), ..columns.find(each)? }));
    match (found.next(), found.next()) {
        (Some(first), Some(_)) => {
            let message = format!(
                "Both sides of a join come from the DataFrame of the column {}, so it could mean either. Give each side an alias, and write col(\"alias.name\").",
                quote(&first.name)
            );
            Err(Error::analysis(AMBIGUOUS_SELF_JOIN, message))
        }
        (first, _) => Ok(first.map(Term::of)),
    }
}

fn missing(name: &str) -> Error {
    let message = format!(
        "The column {} was taken from a DataFrame that this one is not built on, or it has since been dropped or replaced. Use col(name) to look it up by name alone.",
        quote(name)
    );
    Error::analysis("MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT", message)
}
