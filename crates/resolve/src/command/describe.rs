//! `DESCRIBE` and `EXPLAIN`.

use flintframe_logical::LocalTable;
use flintframe_plan::{
    Command, Describe, Error, Field, Options, Result, SqlCommand, Statement, TableDefinition, quote,
};

use super::Job;
use super::function::routine_rows;
use super::listing::function_usage;
use super::report::{Row, redacted, report, row};
use super::show::default_text;
use crate::catalog::{CATALOG_NAME, Catalog, Object, Place, comment_of, with_declared_type};
use crate::errors::nearest;

const COLUMNS: &str = "col_name data_type comment?";

fn column_row(field: &Field) -> Row {
    row![&field.name, field.data_type.to_string(), comment_of(field)]
}

fn section(title: &str) -> [Row; 2] {
    [row!["", "", ""], row![title, "", ""]]
}

fn joined(properties: &Options, pair: fn(&str, &str) -> String) -> String {
    properties.iter().map(|(key, value)| pair(key, redacted(key, value))).collect::<Vec<_>>().join(", ")
}

fn details(database: &str, name: &str, object: &Object) -> impl Iterator<Item = Row> {
    let storage = object.storage();
    let list = |properties: &Options| {
        (!properties.is_empty()).then(|| format!("[{}]", joined(properties, |key, value| format!("{key}={value}"))))
    };
    let text =
        if let Object::View(view) = object { view.source.as_ref().map(|source| source.text.clone()) } else { None };
    let facts = [
        ("Catalog", Some(CATALOG_NAME.into())),
        ("Database", Some(database.into())),
        ("Table", Some(name.into())),
        ("Type", Some(object.type_name().into())),
        ("Provider", storage.format.clone()),
        ("Comment", storage.comment.clone()),
        ("View Text", text),
        ("Table Properties", list(&storage.properties)),
        ("Location", storage.location.clone()),
        ("Storage Properties", list(&storage.options)),
    ];
    section("# Detailed Table Information")
        .into_iter()
        .chain(facts.into_iter().filter_map(|(name, value)| Some(row![name, value?, ""])))
}

fn table_rows(place: &Place, object: &Object, extended: bool) -> Vec<Row> {
    let fields = object.fields();
    let mut rows: Vec<_> = fields.iter().map(column_row).collect();
    if let Object::Table(table) = object
        && table.data_width() < fields.len()
    {
        rows.extend([row!["# Partition Information", "", ""], row!["# col_name", "data_type", "comment"]]);
        rows.extend(fields[table.data_width()..].iter().map(column_row));
    }
    if extended && let Place::Database(database, name) = place {
        rows.extend(details(database, name, object));
    }
    if let Object::Table(table) = object
        && table.columns.iter().any(|column| column.default.is_some())
    {
        rows.extend(section("# Column Default Values"));
        let default = |column: &flintframe_plan::ColumnDefinition| {
            Some(row![&column.field.name, column.field.data_type.to_string(), default_text(column)?])
        };
        rows.extend(table.columns.iter().filter_map(default));
    }
    rows
}

impl Job<'_> {
    pub(super) fn describe(&self, describe: &Describe) -> Result<LocalTable> {
        match describe {
            Describe::Table { name, extended } => {
                let (place, object) = self.find(name)?;
                report(COLUMNS, table_rows(&place, &object, *extended))
            }
            Describe::Query { query } => {
                report(COLUMNS, self.resolve(query)?.fields.iter().map(|field| column_row(&with_declared_type(field))))
            }
            Describe::Column { table, column } => {
                let fields = self.find(table)?.1.fields();
                let Some(field) = fields.iter().find(|field| self.settings.same_name(&field.name, column)) else {
                    let near = nearest(column, fields.iter().map(|field| (field.name.clone(), quote(&field.name))));
                    let message = format!("There is no column {}. The nearest names are {near}.", quote(column));
                    return Err(Error::analysis("UNRESOLVED_COLUMN.WITH_SUGGESTION", message));
                };
                let comment = comment_of(field).unwrap_or_else(|| "NULL".into());
                let rows = [
                    row!["col_name", &field.name],
                    row!["data_type", field.data_type.to_string()],
                    row!["comment", comment],
                ];
                report("info_name info_value", rows)
            }
            Describe::Database { name, extended } => {
                let key = Catalog::database_key(name, &self.settings);
                let database = self.catalog.database(&key)?;
                let mut rows = vec![
                    row!["Catalog Name", CATALOG_NAME],
                    row!["Namespace Name", &key],
                    row!["Comment", database.storage.comment.as_deref().unwrap_or_default()],
                    row!["Location", self.database_location(&key, database)],
                ];
                let properties = joined(&database.storage.properties, |key, value| format!("({key},{value})"));
                rows.extend(extended.then(|| {
                    row!["Properties", if properties.is_empty() { properties } else { format!("({properties})") }]
                }));
                report("info_name info_value?", rows)
            }
            Describe::Function { name } => {
                if let Some(routine) = self.catalog.routine(name, &self.settings) {
                    return report("function_desc", routine_rows(&routine));
                }
                if self.catalog.callbacks.contains_key(&name.to_lowercase()) {
                    return report("function_desc", [row![format!("Function: {name}")], row!["Usage: N/A."]]);
                }
                let (name, usage) = function_usage(name)?;
                report("function_desc", [row![format!("Function: {name}")], row![format!("Usage: {usage}")]])
            }
        }
    }

    pub(super) fn explain(&self, mode: &str, statement: &Statement) -> Result<LocalTable> {
        let query = match statement {
            Statement::Query(query) => query,
            Statement::Command(Command::Sql(command)) if let SqlCommand::Insert(insert) = &**command => &insert.query,
            Statement::Command(Command::Sql(command))
                if let SqlCommand::CreateTable(TableDefinition { query: Some(query), .. }) = &**command =>
            {
                query
            }
            Statement::Command(_) => return Err(Error::not_implemented("EXPLAIN of a command that runs no query")),
        };
        let [resolved, optimized, physical] = self.runner.explain(&self.resolve(query)?)?;
        let stages =
            [("Analyzed Logical Plan", resolved), ("Optimized Logical Plan", optimized), ("Physical Plan", physical)];
        let first = match mode {
            "extended" => 0,
            "cost" => 1,
            _ => 2,
        };
        let text: Vec<_> =
            stages[first..].iter().map(|(title, plan)| format!("== {title} ==\n{}\n", plan.trim_end())).collect();
        report("plan?", [row![text.join("\n")]])
    }
}
