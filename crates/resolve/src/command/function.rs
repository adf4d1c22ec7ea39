//! Creating, dropping and describing functions that are written in SQL.

use std::sync::Arc;

use flintframe_plan::{
    Call, Error, Expr, Field, FunctionBody, FunctionDefinition, IfExists, Literal, Relation, RelationKind, Result,
    quote, quote_parts,
};

use super::report::{Row, row};
use super::{Job, cast};
use crate::catalog::{CATALOG_NAME, Catalog, Names, Routine, check_name, fold, too_many_parts};

/// Where a function is kept: its database, unless it is temporary, and its key.
type Home = (Option<String>, String);

fn routines<'c>(catalog: &'c mut Catalog, database: Option<&str>) -> Result<&'c mut Names<Arc<Routine>>> {
    let Some(database) = database else { return Ok(Arc::make_mut(&mut catalog.routines)) };
    catalog.database(database)?;
    Ok(&mut Arc::make_mut(&mut catalog.databases).entry(database.into()).or_default().routines)
}

/// A query that calls the function with nulls.
fn trial_call(routine: &Routine) -> Relation {
    let definition = &routine.definition;
    let name = if definition.temporary { format!("session.{}", routine.name) } else { routine.name.clone() };
    let args =
        definition.parameters.iter().map(|parameter| cast(Literal::Null.into(), &parameter.field.data_type)).collect();
    match definition.body {
        FunctionBody::Table(_) => RelationKind::TableFunction { call: Call { name, args, ..Call::default() } }.into(),
        FunctionBody::Value(_) => {
            RelationKind::Project { input: RelationKind::OneRow.into(), columns: vec![Expr::call(name, args)] }.into()
        }
    }
}

impl Job<'_> {
    fn home(&self, name: &[String], temporary: bool) -> Result<Home> {
        let lower: Vec<_> = name.iter().map(|part| part.to_lowercase()).collect();
        match lower.last() {
            Some(last) if temporary => Ok((None, last.clone())),
            _ => self
                .catalog
                .place(&lower, &self.settings)
                .map(|(database, key)| (Some(database), key))
                .ok_or_else(|| too_many_parts(name)),
        }
    }

    pub(super) fn create_function(&self, definition: &FunctionDefinition) -> Result<()> {
        let (database, key) = self.home(&definition.name, definition.temporary)?;
        check_name(&key)?;
        self.check_parameters(definition)?;
        let mut routine = Routine {
            name: database.as_ref().map_or_else(|| key.clone(), |database| format!("{CATALOG_NAME}.{database}.{key}")),
            definition: definition.clone(),
            returns: definition.returns.clone(),
            database: self.catalog.current_database.clone(),
            settings: self.settings.clone(),
        };
        let mut trial = self.catalog.clone();
        let is_registered = definition.temporary && Arc::make_mut(&mut trial.callbacks).remove(&key).is_some();
        let earlier = routines(&mut trial, database.as_deref())?.insert(key.clone(), Arc::new(routine.clone()));
        match (is_registered || earlier.is_some(), definition.if_exists) {
            (true, IfExists::Ignore) => return Ok(()),
            (true, IfExists::Fail) => {
                let message = format!("There is a function {} already. Use CREATE OR REPLACE.", quote(&routine.name));
                return Err(Error::analysis("ROUTINE_ALREADY_EXISTS", message));
            }
            _ => {}
        }
        let fields = self
            .resolve_in(&trial_call(&routine), &trial)
            .map_err(|error| self.blame_temporary(&routine, error))?
            .fields;
        self.refuse_repeated(fields.iter().map(|field| &field.name))?;
        let nullable = |field: Field| Field { data_type: field.data_type.as_nullable(), ..field };
        routine.returns = routine.returns.or_else(|| Some(fields.into_iter().map(nullable).collect()));
        self.session.change_catalog(|catalog| {
            Arc::make_mut(&mut catalog.callbacks).retain(|name, _| !definition.temporary || *name != key);
            routines(catalog, database.as_deref())?.insert(key, Arc::new(routine));
            Ok(())
        })
    }

    /// The error of a function in a database, or a clearer one if it would do as a temporary function.
    fn blame_temporary(&self, routine: &Routine, error: Error) -> Error {
        let (mut trial, mut temporary) = (self.catalog.clone(), routine.clone());
        (temporary.name, temporary.definition.temporary) = ("?".into(), true);
        let call = trial_call(&temporary);
        Arc::make_mut(&mut trial.routines).insert("?".into(), Arc::new(temporary));
        if routine.definition.temporary
            || error.class() == "CYCLIC_FUNCTION_REFERENCE"
            || self.resolve_in(&call, &trial).is_err()
        {
            return error;
        }
        let message = format!(
            "The function {} uses something temporary. Make it a TEMPORARY function too.",
            quote(&routine.name)
        );
        Error::analysis("INVALID_TEMP_OBJ_REFERENCE", message)
    }

    fn check_parameters(&self, definition: &FunctionDefinition) -> Result<()> {
        let mut seen = std::collections::HashSet::new();
        for (place, parameter) in definition.parameters.iter().enumerate() {
            let (class, fault) = if !seen.insert(fold(&parameter.field.name, &self.settings)) {
                ("DUPLICATE_ROUTINE_PARAMETER_NAMES", "stands twice")
            } else if !parameter.field.nullable {
                ("USER_DEFINED_FUNCTIONS.NOT_NULL_ON_FUNCTION_PARAMETERS", "cannot be NOT NULL")
            } else if parameter.default.is_none() && place > 0 && definition.parameters[place - 1].default.is_some() {
                (
                    "USER_DEFINED_FUNCTIONS.NOT_A_VALID_DEFAULT_PARAMETER_POSITION",
                    "needs a default, since the one before it has one",
                )
            } else {
                parameter
                    .default
                    .as_ref()
                    .map(|default| self.evaluate(&cast(default.clone(), &parameter.field.data_type)))
                    .transpose()?;
                continue;
            };
            return Err(Error::analysis(class, format!("The parameter {} {fault}.", quote(&parameter.field.name))));
        }
        Ok(())
    }

    pub(super) fn drop_function(&self, name: &[String], temporary: bool, if_exists: bool) -> Result<()> {
        let (database, key) = self.home(name, temporary)?;
        let dropped = self.session.change_catalog(|catalog| {
            let callback = if temporary { Arc::make_mut(&mut catalog.callbacks).remove(&key) } else { None };
            Ok(routines(catalog, database.as_deref())?.remove(&key).map(drop).or(callback.map(drop)))
        })?;
        let (class, fault) = match dropped {
            None if name.len() == 1 && flintframe_functions::lookup(&key).is_some() => {
                ("FORBIDDEN_OPERATION", "is built in")
            }
            None if !if_exists => {
                ("ROUTINE_NOT_FOUND", "does not exist. A temporary one needs DROP TEMPORARY FUNCTION")
            }
            _ => return Ok(()),
        };
        Err(Error::analysis(class, format!("The function {} cannot be dropped, since it {fault}.", quote_parts(name))))
    }
}

/// The lines of `DESCRIBE FUNCTION`.
pub(super) fn routine_rows(routine: &Routine) -> Vec<Row> {
    let aligned = |fields: Vec<&Field>| -> Vec<String> {
        let widest =
            |text: fn(&Field) -> String| fields.iter().map(|field| text(field).chars().count()).max().unwrap_or(0);
        let (names, types) = (widest(|field| field.name.clone()), widest(|field| field.data_type.sql()));
        fields.iter().map(|field| format!("{:names$} {:types$}", field.name, field.data_type.sql())).collect()
    };
    let results = routine.returns.iter().flatten();
    let (kind, returns) = match routine.definition.body {
        FunctionBody::Value(_) => ("SCALAR", results.map(|field| field.data_type.sql()).collect()),
        FunctionBody::Table(_) => ("TABLE", aligned(results.collect())),
    };
    let input = aligned(routine.definition.parameters.iter().map(|parameter| &parameter.field).collect());
    let input = if input.is_empty() { vec!["()".into()] } else { input };
    let mut rows = Vec::new();
    for (title, lines) in [
        ("Function:", vec![routine.name.clone()]),
        ("Type:", vec![kind.into()]),
        ("Input:", input),
        ("Returns:", returns),
    ] {
        rows.extend(
            lines
                .iter()
                .enumerate()
                .map(|(place, line)| row![format!("{:10}{line}", if place == 0 { title } else { "" })]),
        );
    }
    rows
}
