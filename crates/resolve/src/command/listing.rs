//! What `spark.catalog` asks.

use flintframe_logical::LocalTable;
use flintframe_plan::{CatalogCall, DataType, Error, IfExists, Result, Storage, TableDefinition, TypeSpec, quote};
use flintframe_sql::{parse_schema_with, parse_table_name};

use super::Job;
use super::report::{Row, matches_pattern, nothing, report, row};
use super::table::plain_columns;
use super::write::with_path_option;
use crate::catalog::{CATALOG_NAME, Catalog, Object, Place, Routine, comment_of, fold, global_database};

const DATABASES: &str = "name catalog? description? locationUri";
const TABLES: &str = "name catalog? database? description? tableType isTemporary:flag";
const FUNCTIONS: &str = "name database? description?";

fn built_in_row(name: &str) -> Result<Row> {
    function_usage(name).map(|(name, usage)| row![name, None::<String>, usage])
}

fn callback_row(name: &str) -> Row {
    row![name, None::<String>, None::<String>]
}

fn routine_row(routine: &Routine) -> Row {
    let mut parts = routine.name.rsplit('.');
    row![parts.next(), parts.next(), routine.definition.comment.as_ref()]
}

/// The built-in functions that match, in order.
pub(super) fn function_names(pattern: Option<&str>) -> Vec<&'static str> {
    let mut names: Vec<_> = flintframe_functions::names().filter(|name| matches_pattern(pattern, name)).collect();
    names.sort_unstable();
    names
}

/// A function's name, and how it is called.
pub(super) fn function_usage(name: &str) -> Result<(String, String)> {
    let name = name.to_lowercase();
    let Some(definition) = flintframe_functions::lookup(&name) else {
        return Err(Error::analysis(
            "UNRESOLVED_ROUTINE",
            format!("There is no function {}. SHOW FUNCTIONS lists them.", quote(&name)),
        ));
    };
    let parameter = |name: &str| match name.strip_suffix('?') {
        Some(optional) => format!("[{optional}]"),
        None => name.replace('*', ", ..."),
    };
    let usage =
        format!("{name}({})", definition.parameters.split_whitespace().map(parameter).collect::<Vec<_>>().join(", "));
    Ok((name, usage))
}

/// A table or a view, as listings show it.
pub(super) struct Listed {
    pub database: Option<String>,
    pub name: String,
    pub object: Object,
}

impl Listed {
    fn new(place: Place, object: Object, global: &str) -> Self {
        let (database, name) = match (place, &object) {
            (Place::Database(database, name), _) => (Some(database), name),
            (Place::Global(name), _) => (Some(global.into()), name),
            (Place::Session(_), Object::View(view)) => (None, view.name.clone()),
            (Place::Session(name), _) => (None, name),
        };
        Self { database, name, object }
    }

    pub fn is_temporary(&self) -> bool {
        matches!(&self.object, Object::View(view) if view.is_temporary())
    }

    fn row(self) -> Row {
        let (temporary, comment) = (self.is_temporary(), self.object.storage().comment.as_ref());
        row![
            self.name,
            (!temporary).then_some(CATALOG_NAME),
            self.database,
            comment,
            self.object.type_name(),
            temporary
        ]
    }
}

impl Job<'_> {
    pub(super) fn catalog_call(&self, call: &CatalogCall) -> Result<LocalTable> {
        let optional_name = |text: &Option<String>| text.as_deref().map(parse_table_name).transpose();
        let answer = |flag: bool| report("answer:flag", [row![flag]]);
        match call {
            CatalogCall::ListDatabases { pattern } => {
                let keys = self.catalog.databases.keys().filter(|key| matches_pattern(pattern.as_deref(), key));
                report(DATABASES, keys.map(|key| self.database_row(key)).collect::<Result<Vec<_>>>()?)
            }
            CatalogCall::GetDatabase { name } => report(
                DATABASES,
                [self.database_row(&Catalog::database_key(&parse_table_name(name)?, &self.settings))?],
            ),
            CatalogCall::ListTables { database, pattern } => report(
                TABLES,
                self.objects(optional_name(database)?.as_deref(), pattern.as_deref())?.into_iter().map(Listed::row),
            ),
            CatalogCall::GetTable { name } => {
                let (place, object) = self.find(&parse_table_name(name)?)?;
                report(TABLES, [Listed::new(place, object, global_database(&self.settings)).row()])
            }
            CatalogCall::ListColumns { table } => {
                let (_, object) = self.find(&parse_table_name(table)?)?;
                let rows = object.fields().into_iter().map(|field| {
                    let (storage, among) =
                        (object.storage(), |names: &[String]| self.position(names.iter(), &field.name).is_some());
                    row![
                        &field.name,
                        comment_of(&field),
                        field.data_type.to_string(),
                        field.nullable,
                        among(&storage.partition_by),
                        among(&storage.bucket_by),
                        among(&storage.cluster_by)
                    ]
                });
                report("name description? dataType nullable:flag isPartition:flag isBucket:flag isCluster:flag", rows)
            }
            CatalogCall::ListFunctions { database, pattern } => {
                let key = self.chosen_database(optional_name(database)?.as_deref());
                self.catalog.database(&key)?;
                let own = self.catalog.routines_in(&key).map(|routine| routine_row(routine));
                let own = own.chain(self.catalog.callbacks.keys().map(|name| callback_row(name)));
                let mut rows: Vec<_> = own
                    .filter(|row| matches_pattern(pattern.as_deref(), row[0].as_deref().unwrap_or_default()))
                    .collect();
                for name in function_names(pattern.as_deref()) {
                    rows.push(built_in_row(name)?);
                }
                report(FUNCTIONS, rows)
            }
            CatalogCall::GetFunction { name } => {
                let name = parse_table_name(name).map_or_else(|_| name.clone(), |parts| parts.join("."));
                if self.catalog.callbacks.contains_key(&name.to_lowercase()) {
                    return report(FUNCTIONS, [callback_row(&name)]);
                }
                let own = self.catalog.routine(&name, &self.settings);
                report(FUNCTIONS, [own.map_or_else(|| built_in_row(&name), |routine| Ok(routine_row(&routine)))?])
            }
            CatalogCall::CreateTable { name, format, schema, comment, options } => {
                let storage = with_path_option(
                    Storage { format: format.clone(), comment: comment.clone(), ..Storage::default() },
                    options,
                );
                self.create_listed_table(name, schema.as_ref(), storage).map(|()| nothing())
            }
            CatalogCall::DropTempView { name, global } => {
                let name = fold(name, &self.settings);
                let place = if *global { Place::Global(name) } else { Place::Session(name) };
                let exists = self.catalog.get(&place)?.is_some();
                self.put(&place, None, true).and_then(|()| answer(exists))
            }
            CatalogCall::CacheTable { name, level } => {
                self.session.cache().persist(self.frame_of(&parse_table_name(name)?)?, level.unwrap_or_default());
                Ok(nothing())
            }
            CatalogCall::IsCached { name } => {
                answer(self.session.cache().level(self.frame_of(&parse_table_name(name)?)?).is_some())
            }
            CatalogCall::RefreshByPath { path } => self.refresh_path(path).map(|()| nothing()),
        }
    }

    fn database_row(&self, key: &str) -> Result<Row> {
        let database = self.catalog.database(key)?;
        Ok(row![
            key,
            CATALOG_NAME,
            database.storage.comment.as_deref().unwrap_or_default(),
            self.database_location(key, database)
        ])
    }

    fn create_listed_table(&self, name: &str, schema: Option<&TypeSpec>, storage: Storage) -> Result<()> {
        let schema = match schema {
            Some(TypeSpec::Ddl(text)) => parse_schema_with(text, &self.settings)?,
            Some(TypeSpec::Parsed(schema)) => schema.clone(),
            None => DataType::structure([]),
        };
        let DataType::Struct { fields } = schema else {
            return Err(Error::analysis(
                "INVALID_SCHEMA.NON_STRUCT_TYPE",
                format!("A table's schema is a struct, not {}.", schema.sql()),
            ));
        };
        let (name, columns) = (parse_table_name(name)?, plain_columns(&fields));
        self.create_table(&TableDefinition { name, if_exists: IfExists::Fail, columns, storage, query: None }, None)
    }

    fn chosen_database(&self, name: Option<&[String]>) -> String {
        name.map_or_else(|| self.catalog.current_database().into(), |name| Catalog::database_key(name, &self.settings))
    }

    /// What a database holds, and then the temporary views.
    pub(super) fn objects(&self, database: Option<&[String]>, pattern: Option<&str>) -> Result<Vec<Listed>> {
        let global = global_database(&self.settings);
        let key = self.chosen_database(database);
        let mut found: Vec<_> = if self.settings.same_name(&key, global) {
            self.catalog
                .global
                .iter()
                .map(|(name, view)| (Place::Global(name.clone()), Object::View(view.clone())))
                .collect()
        } else {
            let objects = self.catalog.database(&key)?.objects.iter();
            objects.map(|(name, object)| (Place::Database(key.clone(), name.clone()), object.clone())).collect()
        };
        found.extend(
            self.catalog
                .temporary
                .iter()
                .map(|(name, view)| (Place::Session(name.clone()), Object::View(view.clone()))),
        );
        let listed = found.into_iter().map(|(place, object)| Listed::new(place, object, global));
        Ok(listed.filter(|listed| matches_pattern(pattern, &listed.name)).collect())
    }
}
