//! Runs commands.

mod alter;
mod assign;
mod cache;
mod database;
mod describe;
mod execute;
mod function;
mod insert;
mod job;
mod listing;
mod partition;
mod report;
mod script;
mod settings;
mod show;
mod table;
mod variable;
mod view;
mod write;

use std::cell::Cell;
use std::sync::Arc;

use flintframe_logical::LocalTable;
use flintframe_plan::{
    Command, Error, Name, NamedRelation, Relation, RelationKind, Result, Settings, SqlCommand, Statement, Storage,
};
use flintframe_sql::{parse_statement, parse_table_name};
use job::{cast, column, named_table};

use crate::Runner;
use crate::catalog::{Catalog, Pinned, Scope};
use crate::session::Session;

/// One command, and the session as it was when the command began.
struct Job<'a> {
    session: &'a Session,
    runner: &'a dyn Runner,
    settings: Arc<Settings>,
    catalog: Catalog,
    /// The frames that the text names, in the tag form of `sql`.
    frames: &'a [NamedRelation],
    /// How many `EXECUTE IMMEDIATE` statements it is inside.
    depth: usize,
    /// The variables of its script, if it changed them.
    changed_scopes: Cell<Option<Arc<Vec<Scope>>>>,
}

impl Session {
    /// Runs a command to its end, and gives its rows.
    pub fn run(&self, command: &Command, runner: &dyn Runner) -> Result<LocalTable> {
        Job::new(self, runner, &[]).run(command)
    }

    /// Fills the slot of a `Sql` relation: pins the catalog, or runs the command and keeps its rows.
    pub fn start(&self, relation: &Relation, runner: &dyn Runner) -> Result<()> {
        let RelationKind::Sql { text, parameters, tables, slot } = relation.kind() else {
            return Err(Error::internal("Only SQL text can be started"));
        };
        let job = Job::new(self, runner, tables);
        let outcome = parse_statement(text, parameters, &job.settings, &|name| job.context().identifier(name))
            .and_then(|statement| match statement {
                Statement::Command(command) => job.run(&command).map(Pinned::Rows),
                // A parameter may be a subquery, which names views of its own.
                Statement::Query(_) if !parameters.named.is_empty() || !parameters.positional.is_empty() => {
                    Ok(Pinned::Catalog(job.catalog.clone()))
                }
                Statement::Query(_) => Ok(Pinned::Catalog(job.catalog.clone().narrowed(text))),
            });
        let failure = outcome.as_ref().err().cloned();
        slot.set(Arc::new(outcome.unwrap_or_else(Pinned::Failed)));
        failure.map_or(Ok(()), Err)
    }
}

impl<'a> Job<'a> {
    fn new(session: &'a Session, runner: &'a dyn Runner, frames: &'a [NamedRelation]) -> Self {
        Self {
            session,
            runner,
            settings: session.settings(),
            catalog: session.catalog(),
            frames,
            depth: 0,
            changed_scopes: Cell::default(),
        }
    }

    /// Runs a query or a command to its end.
    fn rows_of(&self, statement: &Statement) -> Result<LocalTable> {
        match statement {
            Statement::Command(command) => self.run(command),
            Statement::Query(query) => {
                let resolved = self.resolve(query)?;
                Ok(LocalTable { partitions: Arc::new(vec![self.collect(&resolved)?]), fields: resolved.fields })
            }
        }
    }

    fn run(&self, command: &Command) -> Result<LocalTable> {
        let storage = |format: &Option<String>, partition_by: &[String], options| {
            write::with_path_option(
                Storage { format: format.clone(), partition_by: partition_by.into(), ..Storage::default() },
                options,
            )
        };
        match command {
            Command::Write { input, path, format, mode, partition_by, options } => {
                self.write(input, path.as_deref(), storage(format, partition_by, options), mode.as_deref())
            }
            Command::RegisterView { input, name, global, replace } => {
                let name = match name {
                    Name::Text(text) => &parse_table_name(text)?,
                    Name::Parts(parts) => parts,
                };
                self.register_view(input, name, *global, *replace)
            }
            Command::SaveAsTable { input, name, format, mode, partition_by, options } => self.save_as_table(
                input,
                &parse_table_name(name)?,
                storage(format, partition_by, options),
                mode.as_deref(),
            ),
            Command::InsertInto { input, name, overwrite } => {
                self.insert_frame(input, parse_table_name(name)?, *overwrite, false)
            }
            Command::RegisterFunction { name, callback } => self.session.change_catalog(|catalog| {
                Arc::make_mut(&mut catalog.routines).remove(&name.to_lowercase());
                Arc::make_mut(&mut catalog.callbacks).insert(name.to_lowercase(), (name.clone(), callback.clone()));
                Ok(())
            }),
            Command::Catalog { call } => return self.catalog_call(call),
            Command::Sql(command) => return self.run_sql(command),
        }?;
        Ok(report::nothing())
    }

    fn run_sql(&self, command: &SqlCommand) -> Result<LocalTable> {
        match command {
            SqlCommand::CreateView(definition) => self.create_view(definition),
            SqlCommand::CreateTable(definition) => self.create_table(definition, None),
            SqlCommand::CreateTableLike { name, source, if_not_exists, storage } => {
                self.create_table_like(name, source, *if_not_exists, storage)
            }
            SqlCommand::Alter { name, object, change } => self.alter(name, *object, change),
            SqlCommand::Drop { name, object, if_exists } => self.drop_object(name, *object, *if_exists),
            SqlCommand::Insert(insert) => self.insert(insert),
            SqlCommand::InsertDirectory { storage, query } => {
                self.write(query, None, storage.clone(), Some("overwrite"))
            }
            SqlCommand::Inserts(inserts) => inserts.iter().try_for_each(|insert| self.run_sql(insert).map(drop)),
            SqlCommand::CreateFunction(definition) => self.create_function(definition),
            SqlCommand::DropFunction { name, temporary, if_exists } => self.drop_function(name, *temporary, *if_exists),
            SqlCommand::Execute { text, into, arguments } => return self.execute(text, into, arguments),
            SqlCommand::Script(block) => return self.script(block),
            SqlCommand::AlterDatabase { name, storage, unset } => self.alter_database(name, storage, unset),
            SqlCommand::Truncate { name, partition } => self.truncate(name, partition),
            SqlCommand::CreateDatabase { name, if_not_exists, storage } => {
                self.create_database(name, *if_not_exists, storage)
            }
            SqlCommand::DropDatabase { name, if_exists, cascade } => self.drop_database(name, *if_exists, *cascade),
            SqlCommand::UseDatabase { name } => self.use_database(name),
            SqlCommand::UseCatalog { name } => self.use_catalog(name),
            SqlCommand::Set { key, value } => return self.set(key.as_deref(), value.as_deref()),
            SqlCommand::Reset { key } => self.session.reset(key.as_deref()),
            SqlCommand::DeclareVariables { names, replace, data_type, default } => {
                self.declare_variables(names, *replace, data_type.as_ref(), default.as_ref())
            }
            SqlCommand::SetVariables { names, query } => self.set_variables(names, query),
            SqlCommand::DropVariable { name, if_exists } => self.drop_variable(name, *if_exists),
            SqlCommand::Cache { name, lazy, options, view } => {
                self.cache_statement(name, *lazy, options, view.as_ref())
            }
            SqlCommand::Uncache { name, if_exists } => self.uncache(name, *if_exists),
            SqlCommand::ClearCache => {
                self.session.cache().clear();
                Ok(())
            }
            SqlCommand::Refresh { name } => self.refresh(name),
            SqlCommand::RefreshPath { path } => self.refresh_path(path),
            // Statistics are taken from the rows and the files whenever a query is planned.
            SqlCommand::Analyze { name } => self.find(name).map(drop),
            SqlCommand::Show(show) => return self.show(show),
            SqlCommand::Describe(describe) => return self.describe(describe),
            SqlCommand::Explain { mode, statement } => return self.explain(mode, statement),
        }?;
        Ok(report::nothing())
    }
}
