//! `dropna`, `fillna` and `replace`. NaN counts as missing.

use std::collections::HashMap;

use flintframe_expr::{Comparison, Expr};
use flintframe_plan::{self as plan, DataType, Error, ExprKind as Syntax, Relation, Result};

use crate::columns::Attribute;
use crate::expression::Term;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn drop_missing(
        &mut self,
        input: &Relation,
        subset: Option<&[String]>,
        min_present: Option<i32>,
    ) -> Result<Table> {
        let table = self.relation(input)?;
        let present =
            self.subset(&table, subset)?.into_iter().map(|term| Ok(self.without_nan(term.expr)?.is_not_null()));
        let present = present.collect::<Result<Vec<_>>>()?;
        let condition = match min_present {
            None => Expr::and(present),
            Some(1) => Expr::or(present),
            Some(least) => {
                let ones: Vec<_> =
                    present.into_iter().map(|present| Expr::case([(present, Expr::int(1))], Expr::int(0))).collect();
                self.total(&ones)?.compare(Comparison::GreaterOrEqual, Expr::int(least))
            }
        };
        Ok(Table { plan: table.plan.filter(condition), ..table })
    }

    pub(super) fn fill_missing(
        &mut self,
        input: &Relation,
        subset: Option<&[String]>,
        values: &[plan::Expr],
    ) -> Result<Table> {
        let table = self.relation(input)?;
        let mut fillers = Vec::new();
        for value in values {
            let filler = self.binder(Vec::new()).term(value)?.expr;
            let columns = match (value.kind(), subset) {
                (Syntax::Alias { names, .. }, _) => {
                    let terms = self.subset(&table, Some(names))?;
                    terms.iter().try_for_each(|term| whole_column(term, "fillna").map(drop))?;
                    terms
                }
                _ => self
                    .subset(&table, subset)?
                    .into_iter()
                    .filter(|term| is_same_kind(term.expr.data_type(), filler.data_type()))
                    .collect(),
            };
            fillers.extend(columns.into_iter().filter_map(|term| term.source).map(|column| (column, filler.clone())));
        }
        let fill = |(column, filler): (Attribute, Expr)| {
            let data_type = column.expr.data_type().clone();
            let filler = self.cast(filler, &data_type)?;
            let filler = Expr::literal(filler.evaluate_constant()?, data_type.clone())
                .with_type(data_type.clone(), filler.nullable());
            Ok(column.with_expr(Expr::coalesce(vec![self.without_nan(column.expr.clone())?, filler], data_type)))
        };
        Ok(with_changed(table, fillers.into_iter().map(fill).collect::<Result<_>>()?))
    }

    pub(super) fn replace(
        &mut self,
        input: &Relation,
        subset: Option<&[String]>,
        replacements: &[(plan::Expr, plan::Expr)],
    ) -> Result<Table> {
        let table = self.relation(input)?;
        let mut binder = self.binder(Vec::new());
        let pairs = replacements
            .iter()
            .map(|(from, to)| Ok((binder.term(from)?.expr, binder.term(to)?.expr)))
            .collect::<Result<Vec<_>>>()?;
        let mut changed = Vec::new();
        for term in self.subset(&table, subset)? {
            let column = whole_column(&term, "replace")?;
            let data_type = column.expr.data_type();
            let fitting = pairs.iter().filter(|(from, _)| is_same_kind(data_type, from.data_type()));
            let branch = |(from, to): &(Expr, Expr)| {
                Ok((self.call("=", vec![column.expr.clone(), from.clone()])?, self.cast(to.clone(), data_type)?))
            };
            let branches = fitting.map(branch).collect::<Result<Vec<_>>>()?;
            if !branches.is_empty() {
                changed.push(column.with_expr(Expr::case(branches, column.expr.clone())));
            }
        }
        Ok(with_changed(table, changed))
    }

    /// The columns of these names, or else all of them.
    pub(super) fn subset(&mut self, table: &Table, names: Option<&[String]>) -> Result<Vec<Term>> {
        match names {
            Some(names) if names != ["*"] => names.iter().map(|name| self.named_column(table, name)).collect(),
            _ => Ok(table.visible.all().into_iter().map(Term::of).collect()),
        }
    }

    pub(super) fn without_nan(&self, value: Expr) -> Result<Expr> {
        if !value.data_type().is_floating() {
            return Ok(value);
        }
        Ok(Expr::case([(self.call("isnan", vec![value.clone()])?, Expr::null(value.data_type().clone()))], value))
    }

    /// The sum, as a balanced tree.
    fn total(&self, terms: &[Expr]) -> Result<Expr> {
        match terms {
            [] => Ok(Expr::int(0)),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                self.call("+", vec![self.total(left)?, self.total(right)?])
            }
        }
    }
}

fn whole_column<'t>(term: &'t Term, method: &str) -> Result<&'t Attribute> {
    term.source.as_ref().ok_or_else(|| {
        let message =
            format!("`{method}` works on whole columns, but {} is a field. Use withField on its struct.", term.label);
        Error::analysis("UNSUPPORTED_FEATURE.REPLACE_NESTED_COLUMN", message)
    })
}

fn is_same_kind(column: &DataType, value: &DataType) -> bool {
    column == value || (column.is_numeric() && value.is_numeric())
}

/// The table, with a new value for each column that has the identity of one of these.
fn with_changed(table: Table, changed: Vec<Attribute>) -> Table {
    let changed: HashMap<_, _> = changed.into_iter().map(|column| (column.identity, column.expr)).collect();
    let column = |old: Attribute| {
        changed.get(&old.identity).map_or_else(|| old.clone(), |expr| Attribute::new(&old.name, expr.clone()))
    };
    let attributes = table.visible.all().into_iter().map(column).collect();
    table.project(attributes)
}
