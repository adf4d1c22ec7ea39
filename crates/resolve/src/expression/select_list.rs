//! A select list: stars, aliases that later items use, and generators.

use flintframe_expr::{Expr, ExprKind};
use flintframe_plan::{self as plan, DataType, Error, ExprKind as Syntax, Result};

use super::{Binder, Layer, Term, Work};
use crate::columns::{Attribute, Columns, columns_of};
use crate::errors::is_unresolved_column;

/// An alias's value is repeated at each use while it is this small, which lets it match a grouping key.
const LARGEST_REPEATED: usize = 64;

/// A select list, between the two passes over it.
#[derive(Default)]
pub(crate) struct SelectList {
    items: Vec<Item>,
    aliases: Columns,
    /// Columns that the list or the grouping adds to the input, which any item may use.
    pub added: Columns,
}

enum Item {
    Done(Vec<Attribute>),
    /// It names a column that a later generator, or a time window among the keys, may yet add.
    Waiting(plan::Expr, Error),
}

impl SelectList {
    pub fn starting_with(attributes: Vec<Attribute>) -> Self {
        Self { items: vec![Item::Done(attributes)], ..Self::default() }
    }

    /// Each column so far, or why it is not resolved.
    pub fn columns(&self) -> Vec<Result<Attribute>> {
        let columns = |item: &Item| match item {
            Item::Done(attributes) => attributes.iter().cloned().map(Ok).collect(),
            Item::Waiting(_, error) => vec![Err(error.clone())],
        };
        self.items.iter().flat_map(columns).collect()
    }
}

impl Binder<'_, '_> {
    pub fn select_list(&mut self, exprs: &[plan::Expr]) -> Result<Vec<Attribute>> {
        let list = self.begin_list(SelectList::default(), exprs)?;
        self.finish_list(list)
    }

    pub fn begin_list(&mut self, mut list: SelectList, exprs: &[plan::Expr]) -> Result<SelectList> {
        let mut may_wait = true;
        for expr in exprs {
            let item = match self.item(expr, &mut list) {
                Ok(attributes) => Item::Done(attributes),
                Err(error) if may_wait && is_unresolved_column(&error) => Item::Waiting(expr.clone(), error),
                Err(error) => return Err(list.columns().into_iter().find_map(Result::err).unwrap_or(error)),
            };
            // Each failure ranks every column for its message, so a wide list must not fail item by item.
            may_wait = may_wait
                && (matches!(item, Item::Done(_))
                    || list.items.iter().filter(|item| matches!(item, Item::Waiting(..))).count() < 32);
            list.items.push(item);
        }
        Ok(list)
    }

    pub fn finish_list(&mut self, mut list: SelectList) -> Result<Vec<Attribute>> {
        let mut attributes = Vec::new();
        for item in std::mem::take(&mut list.items) {
            attributes.extend(match item {
                Item::Done(done) => done,
                Item::Waiting(_, error) if list.added.all().is_empty() => return Err(error),
                Item::Waiting(expr, _) => self.item(&expr, &mut list)?,
            });
        }
        Ok(attributes)
    }

    fn item(&mut self, expr: &plan::Expr, list: &mut SelectList) -> Result<Vec<Attribute>> {
        let expr = self.parsed(expr)?;
        if let Some(terms) = self.expand(&expr)? {
            return Ok(terms.iter().map(Term::attribute).collect());
        }
        let (mut value, mut alias) = (expr.clone(), None);
        while let Syntax::Alias { value: inner, names, metadata } = value.clone().kind() {
            alias = alias.or(Some((names.clone(), metadata.clone())));
            value = self.parsed(inner)?;
        }
        let around = self.layers.len();
        let sees_aliases = self.settings.flag("spark.sql.lateralColumnAlias.enableImplicitResolution");
        self.layers.extend(sees_aliases.then(|| Layer::Lateral(list.aliases.clone())));
        self.layers.push(Layer::Hidden(list.added.clone()));
        let term = self.term_or_generator(&value);
        self.layers.truncate(around);
        let term = term?;
        if let ExprKind::Generator(_) = term.expr.kind() {
            let names = alias.map(|(names, _)| names).unwrap_or_default();
            let attributes = generated_columns(&term, &names, false).map_err(|error| error.at(expr.origin()))?;
            self.deferred.push(Work::Generate { call: term.expr }, columns_of(&attributes));
            for attribute in &attributes {
                if list.aliases.named(&attribute.name, self.settings).is_empty() {
                    &mut list.added
                } else {
                    &mut list.aliases
                }
                .push(attribute.clone());
            }
            return Ok(attributes);
        }
        let Some((names, metadata)) = alias else {
            // A field is selected under its own name, as if that were its alias.
            if term.source.is_none() && term.title.is_some() && matches!(value.kind(), Syntax::Column { .. }) {
                list.aliases.push(term.attribute());
            }
            return Ok(vec![term.attribute()]);
        };
        let mut attribute =
            term.aliased(&names, metadata.as_deref()).map_err(|error| error.at(expr.origin()))?.attribute();
        attribute.expr = self.shareable(attribute.expr);
        list.aliases.push(attribute.clone());
        Ok(vec![attribute])
    }

    /// The value in a form that may be used at several places, and is the same at each.
    pub(super) fn shareable(&mut self, expr: Expr) -> Expr {
        if expr.is_constant() || (!expr.is_volatile() && !expr.is_external() && expr.size() <= LARGEST_REPEATED) {
            return expr;
        }
        let column = expr.fresh_column();
        self.deferred.push(Work::Value(expr), vec![column.clone()]);
        column.expr()
    }
}

/// New columns for what a generator makes, under these names or else its own.
pub(crate) fn generated_columns(term: &Term, names: &[String], outer: bool) -> Result<Vec<Attribute>> {
    let (ExprKind::Generator(generator), DataType::Struct { fields }) = (term.expr.kind(), term.expr.data_type())
    else {
        let message = format!(
            "{} gives one value, but a function that makes rows, such as `explode`, is needed here.",
            term.label
        );
        return Err(Error::analysis("UNSUPPORTED_GENERATOR.NOT_GENERATOR", message));
    };
    if !names.is_empty() && names.len() != fields.len() {
        let message = format!("{} makes {} columns, but is given {} names.", term.label, fields.len(), names.len());
        return Err(Error::analysis("UDTF_ALIAS_NUMBER_MISMATCH", message));
    }
    let column = |(place, field): (usize, &plan::Field)| {
        let name = names.get(place).unwrap_or(&field.name).clone();
        Attribute::of(&plan::Field { name, nullable: field.nullable || outer || generator.outer, ..field.clone() })
    };
    Ok(fields.iter().enumerate().map(column).collect())
}
