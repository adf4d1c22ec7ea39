//! What commands share: resolving and running queries, and finding and keeping objects.

use std::collections::HashSet;
use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_expr::layout::{arrow_schema, batch};
use flintframe_logical::{Operator, Plan};
use flintframe_plan::{
    DataType, Error, Expr, ExprKind, Field, Name, Relation, RelationKind, Result, TypeSpec, quote_parts,
};

use super::Job;
use crate::catalog::{Catalog, Object, Place, Table, fold};
use crate::errors::repeated_column;
use crate::{Context, Resolved, resolve};

impl Job<'_> {
    pub(super) fn with_frames(&self, body: &Relation) -> Relation {
        if self.frames.is_empty() {
            return body.clone();
        }
        RelationKind::With { tables: self.frames.to_vec(), recursive: false, body: body.clone() }.into()
    }

    pub(super) fn resolve(&self, relation: &Relation) -> Result<Resolved> {
        self.resolve_in(relation, &self.catalog)
    }

    pub(super) fn resolve_in(&self, relation: &Relation, catalog: &Catalog) -> Result<Resolved> {
        resolve(&self.with_frames(relation), &Context { catalog, ..self.context() })
    }

    pub(super) fn context(&self) -> Context<'_> {
        Context { settings: &self.settings, catalog: &self.catalog, cache: self.session.cache(), runner: self.runner }
    }

    /// The rows, under the names of the fields.
    pub(super) fn collect(&self, resolved: &Resolved) -> Result<Vec<RecordBatch>> {
        let schema = arrow_schema(&resolved.fields);
        self.runner
            .collect(&resolved.plan)?
            .iter()
            .map(|rows| batch(&schema, rows.columns().to_vec(), rows.num_rows()))
            .collect()
    }

    /// The value of an expression that uses no column, as a literal.
    pub(super) fn evaluate(&self, value: &Expr) -> Result<flintframe_expr::Expr> {
        let query = RelationKind::Project { input: RelationKind::OneRow.into(), columns: vec![value.clone()] };
        let row = self.only_row(&query.into())?.and_then(|row| <[_; 1]>::try_from(row).ok());
        let message = "One value must stand here.";
        row.map(|[value]| value)
            .ok_or_else(|| Error::analysis("INVALID_DEFAULT_VALUE.NOT_CONSTANT", message).at(value.origin()))
    }

    /// The values of a query's one row as literals, which are null if it has no row. There are none if it has several.
    pub(super) fn only_row(&self, query: &Relation) -> Result<Option<Vec<flintframe_expr::Expr>>> {
        let Resolved { plan, fields } = self.resolve(query)?;
        // A script's loop may come here millions of times, mostly for values that need no job.
        if let Some(values) = constant_row(&plan) {
            let literal = |value: flintframe_expr::Expr| {
                Ok(flintframe_expr::Expr::literal(value.evaluate_constant()?, value.data_type().clone()))
            };
            return values.into_iter().map(literal).collect::<Result<_>>().map(Some);
        }
        let mut batches = self.runner.collect(&plan.then(Operator::Limit { offset: 0, count: Some(2) }))?;
        batches.retain(|rows| rows.num_rows() > 0);
        if batches.iter().map(RecordBatch::num_rows).sum::<usize>() > 1 {
            return Ok(None);
        }
        let literal = |(place, field): (usize, Field)| match batches.first() {
            Some(row) => flintframe_expr::Expr::literal(row.column(place).clone(), field.data_type),
            None => flintframe_expr::Expr::null(field.data_type),
        };
        Ok(Some(fields.into_iter().enumerate().map(literal).collect()))
    }

    pub(super) fn find(&self, name: &[String]) -> Result<(Place, Object)> {
        let (found, object) = self.catalog.find(name, &self.settings).ok_or_else(|| self.catalog.not_found(name))?;
        Ok((Place::of_found(&found), object))
    }

    /// The table of this name, for a statement that cannot work on a view.
    pub(super) fn find_table(&self, name: &[String], statement: &str) -> Result<Arc<Table>> {
        match self.find(name)?.1 {
            Object::Table(table) => Ok(table),
            Object::View(_) => {
                let message = format!("{statement} works on tables, and {} is a view.", quote_parts(name));
                Err(Error::analysis("EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE", message))
            }
        }
    }

    /// Keeps an object under a name, or none, and frees the cached rows of the one that it replaces.
    pub(super) fn put(&self, place: &Place, object: Option<Object>, replace: bool) -> Result<()> {
        let frame = |object: &Option<Object>| object.as_ref().and_then(|object| object.relation().frame());
        let next = frame(&object);
        let before = self.session.change_catalog(|catalog| match catalog.put(place, object)? {
            Some(_) if !replace => Err(place.taken()),
            before => Ok(before),
        })?;
        if let Some(frame) = frame(&before).filter(|frame| next != Some(*frame)) {
            self.session.cache().unpersist(frame);
        }
        Ok(())
    }

    /// The place of the first name that is the same as this one.
    pub(super) fn position<'n>(&self, mut names: impl Iterator<Item = &'n String>, name: &str) -> Option<usize> {
        names.position(|each| self.settings.same_name(each, name))
    }

    pub(super) fn refuse_repeated<'n>(&self, names: impl Iterator<Item = &'n String>) -> Result<()> {
        let mut seen = HashSet::new();
        let repeated = names.into_iter().find(|name| !seen.insert(fold(name, &self.settings)));
        repeated.map_or(Ok(()), |name| Err(repeated_column(name)))
    }
}

/// The values of a plan that only computes constants from no table.
fn constant_row(plan: &Plan) -> Option<Vec<flintframe_expr::Expr>> {
    let Operator::Extend { columns } = plan.operator() else { return None };
    let is_one_row =
        matches!(plan.input().operator(), Operator::Values { columns, rows } if columns.is_empty() && rows.len() == 1);
    columns.iter().map(|(_, value)| (is_one_row && value.is_constant()).then(|| value.clone())).collect()
}

pub(super) fn column(name: &str) -> Expr {
    ExprKind::Column { name: Name::Parts(vec![name.into()]), frame: None }.into()
}

pub(super) fn named_table(name: Vec<String>) -> Relation {
    RelationKind::Table { name: Name::Parts(name), options: Default::default(), slot: None }.into()
}

pub(super) fn cast(value: Expr, to: &DataType) -> Expr {
    ExprKind::Cast { value, to: TypeSpec::Parsed(to.without_lengths()), or_null: false }.into()
}
