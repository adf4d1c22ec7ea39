//! Functions that are written in SQL.

use std::sync::Arc;

use flintframe_plan::{Error, Field, FunctionDefinition, Result, Settings, quote};

use super::{Catalog, fold, session_local};

/// How deep functions may call functions.
const MAX_CALL_DEPTH: usize = 100;

#[derive(Clone)]
pub(crate) struct Routine {
    /// As columns show it: `f`, or `spark_catalog.db.f`.
    pub name: String,
    pub definition: FunctionDefinition,
    /// The value or the columns that it gives, once its body has been resolved.
    pub returns: Option<Vec<Field>>,
    /// The current database and the settings of its definition, which hold inside it.
    pub database: Arc<str>,
    pub settings: Arc<Settings>,
}

impl Catalog {
    /// The function of this name, whose parts are joined by dots. A temporary one hides one in a database.
    pub(crate) fn routine(&self, name: &str, settings: &Settings) -> Option<Arc<Routine>> {
        let parts: Vec<_> = name.split('.').map(str::to_lowercase).collect();
        let temporary = session_local(&parts).and_then(|name| self.routines.get(&fold(name, settings)));
        let lasting = || {
            let (database, name) = self.place(&parts, settings)?;
            self.databases.get(&database)?.routines.get(&name)
        };
        temporary.or_else(lasting).cloned()
    }

    /// The temporary functions and those of one database.
    pub(crate) fn routines_in(&self, database: &str) -> impl Iterator<Item = &Arc<Routine>> {
        self.routines
            .values()
            .chain(self.databases.get(database).into_iter().flat_map(|database| database.routines.values()))
    }

    /// The names that a function's body sees.
    pub(crate) fn inside_routine(&self, routine: &Routine) -> Result<Self> {
        if self.calling.contains(&routine.name) || self.calling.len() >= MAX_CALL_DEPTH {
            let message = format!(
                "The function {} would call itself, or calls are nested more than {MAX_CALL_DEPTH} deep.",
                quote(&routine.name)
            );
            return Err(Error::analysis("CYCLIC_FUNCTION_REFERENCE", message));
        }
        let mut inside = if routine.definition.temporary { self.clone() } else { self.without_temporary() };
        (inside.current_database, inside.enclosing, inside.scopes) =
            (routine.database.clone(), Arc::default(), Arc::default());
        Arc::make_mut(&mut inside.calling).push(routine.name.clone());
        Ok(inside)
    }
}
