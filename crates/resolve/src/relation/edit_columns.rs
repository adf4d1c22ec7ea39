//! Adding, replacing, renaming and dropping a few columns, in time that does not depend on how many others there are.

use std::collections::HashSet;

use flintframe_plan::{self as plan, Error, Relation, RelationKind, Result};

use crate::catalog::fold;
use crate::columns::{Attribute, exprs_of};
use crate::errors::{is_unresolved_column, repeated_column};
use crate::expression::{Layer, Work};
use crate::resolver::Resolver;
use crate::table::{Table, compute};

impl Resolver<'_> {
    /// Adds the columns to the plan, and leaves it to the caller to show them. The class and the advice are for an aggregate among them.
    pub(super) fn computed(
        &mut self,
        table: &mut Table,
        columns: &[plan::Expr],
        class: &'static str,
        advice: &str,
    ) -> Result<Vec<Attribute>> {
        let mut binder = self.binder(Layer::of(table));
        let mut attributes = binder.select_list(columns)?;
        if let Some(aggregate) =
            attributes.iter().find(|attribute| binder.deferred.uses(&attribute.expr, Work::is_aggregate))
        {
            let message = format!(
                "{} is an aggregate, but stands among columns of single rows. {advice}, or give it a window.",
                aggregate.quoted()
            );
            return Err(Error::analysis(class, message));
        }
        let exprs = exprs_of(&attributes);
        let plan = binder.deferred.place_some(table.plan.clone(), &exprs, Work::is_generator)?;
        let plan = binder.deferred.place(plan, &exprs)?;
        table.plan = compute(plan, &mut attributes, &|expr| self.is_outer(expr));
        Ok(attributes)
    }

    pub(super) fn with_columns(&mut self, input: &Relation, columns: &[plan::Expr]) -> Result<Table> {
        let mut table = self.relation(input)?;
        let mut visible = table.visible.clone();
        let mut names = HashSet::new();
        for attribute in self.computed(&mut table, columns, "MISSING_GROUP_BY", "Use groupBy().agg()")? {
            if !names.insert(fold(&attribute.name, self.settings)) {
                return Err(repeated_column(&attribute.name));
            }
            let replaced = visible.named(&attribute.name, self.settings);
            replaced.iter().for_each(|old| visible.replace(old, Some(&attribute.renamed(&attribute.name))));
            if replaced.is_empty() {
                visible.push(attribute);
            }
        }
        Ok(table.showing(visible))
    }

    pub(super) fn rename(&mut self, input: &Relation, renames: &[(String, String)]) -> Result<Table> {
        let table = self.relation(input)?;
        let mut visible = table.visible.clone();
        for (from, to) in renames {
            for old in visible.named(from, self.settings) {
                visible.replace(&old, Some(&old.renamed(to)));
            }
        }
        Ok(table.showing(visible))
    }

    pub(super) fn drop_columns(&mut self, input: &Relation, names: &[String], columns: &[plan::Expr]) -> Result<Table> {
        let table = self.relation(input)?;
        let mut dropped: Vec<_> = names.iter().flat_map(|name| table.visible.named(name, self.settings)).collect();
        for column in columns {
            match self.binder(Layer::of(&table)).terms(std::slice::from_ref(column)) {
                Ok(terms) => dropped.extend(terms.into_iter().filter_map(|term| term.source)),
                Err(error) if is_unresolved_column(&error) || error.class().starts_with("MISSING_ATTRIBUTES") => {}
                Err(error) => return Err(error),
            }
        }
        let mut visible = table.visible.clone();
        dropped.iter().for_each(|old| visible.replace(old, None));
        Ok(table.showing(visible))
    }

    pub(super) fn rename_all(&mut self, input: &Relation, names: &[String]) -> Result<Table> {
        let table = self.relation(input)?;
        let attributes = table.visible.all();
        if attributes.len() != names.len() {
            let class = match input.kind() {
                RelationKind::TableFunction { .. } if self.surroundings.is_sql => "NUM_TABLE_VALUE_ALIASES_MISMATCH",
                RelationKind::Values { .. } => "INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH",
                _ => "ASSIGNMENT_ARITY_MISMATCH",
            };
            return Err(Error::analysis(
                class,
                format!("There are {} columns, but {} names for them.", attributes.len(), names.len()),
            ));
        }
        let renamed: Vec<_> = attributes.iter().zip(names).map(|(attribute, name)| attribute.renamed(name)).collect();
        Ok(table.showing(renamed.into()))
    }
}
