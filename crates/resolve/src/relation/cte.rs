//! `WITH`. A CTE is resolved anew at each use, so that each has columns of its own.

mod recursive;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

use flintframe_logical::RowStore;
use flintframe_plan::{Error, NamedRelation, Relation, Result, quote, recurse};
use recursive::Recursion;

use crate::resolver::{Resolver, Surroundings};
use crate::table::Table;

/// One definition, and through its surroundings all those before it.
pub(crate) struct Cte {
    definition: NamedRelation,
    surroundings: Surroundings,
    role: Role,
    is_used: Cell<bool>,
    /// Where the rows are kept when they are random, since every use must see the same ones.
    store: OnceCell<Arc<RowStore>>,
}

enum Role {
    Plain,
    MayRecur,
    /// What the name means inside its own definition.
    Itself(Recursion),
}

impl Drop for Cte {
    fn drop(&mut self) {
        recurse(|| drop(self.surroundings.ctes.take()));
    }
}

fn define(definition: &NamedRelation, role: Role, surroundings: Surroundings) -> Rc<Cte> {
    Rc::new(Cte {
        definition: definition.clone(),
        surroundings,
        role,
        is_used: Cell::new(false),
        store: OnceCell::new(),
    })
}

fn including(cte: &Rc<Cte>) -> Surroundings {
    Surroundings { ctes: Some(cte.clone()), ..cte.surroundings.clone() }
}

/// The surroundings, with these names for frames.
pub(super) fn define_all(tables: &[NamedRelation], surroundings: Surroundings) -> Surroundings {
    tables.iter().fold(surroundings, |surroundings, table| including(&define(table, Role::Plain, surroundings)))
}

impl Resolver<'_> {
    pub(super) fn with(&mut self, tables: &[NamedRelation], recursive: bool, body: &Relation) -> Result<Table> {
        let mut surroundings = self.surroundings.clone();
        let mut defined = Vec::new();
        for table in tables {
            let cte = define(table, if recursive { Role::MayRecur } else { Role::Plain }, surroundings);
            surroundings = including(&cte);
            defined.push(cte);
        }
        let table = self.within(surroundings, |resolver| resolver.relation(body))?;
        // One that nothing uses must still be valid.
        for cte in defined.iter().rev().filter(|cte| !cte.is_used.get()) {
            self.use_cte(cte)?;
        }
        Ok(table)
    }

    pub(super) fn cte(&mut self, name: &str) -> Result<Option<Table>> {
        let mut known = std::iter::successors(self.surroundings.ctes.clone(), |cte| cte.surroundings.ctes.clone());
        known.find(|cte| self.settings.same_name(&cte.definition.name, name)).map(|cte| self.use_cte(&cte)).transpose()
    }

    fn use_cte(&mut self, cte: &Rc<Cte>) -> Result<Table> {
        cte.is_used.set(true);
        let volatile_calls = self.volatile_calls;
        let mut table = match &cte.role {
            Role::Plain => {
                self.within(cte.surroundings.clone(), |resolver| resolver.relation(&cte.definition.query))?
            }
            Role::MayRecur => self.recursive(cte)?,
            Role::Itself(recursion) => recursion.work_table(&cte.definition.name)?,
        };
        let is_self_contained = cte.surroundings.outer.is_none() && !recursive::is_inside_recursion(&cte.surroundings);
        if self.volatile_calls > volatile_calls && is_self_contained && cte.surroundings.is_sql {
            table = table.stored(cte.store.get_or_init(Arc::default).clone());
        }
        if let Some(names) = &cte.definition.columns {
            let attributes = table.visible.all();
            if names.len() != attributes.len() {
                let message = format!(
                    "{} names {} columns, but its query has {}.",
                    quote(&cte.definition.name),
                    names.len(),
                    attributes.len()
                );
                return Err(Error::analysis("ASSIGNMENT_ARITY_MISMATCH", message));
            }
            table.visible = attributes
                .iter()
                .zip(names)
                .map(|(attribute, name)| attribute.renamed(name))
                .collect::<Vec<_>>()
                .into();
        }
        Ok(table.sealed().qualified(std::slice::from_ref(&cte.definition.name)))
    }
}
