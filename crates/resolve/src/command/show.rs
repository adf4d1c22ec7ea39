//! `SHOW`.

use flintframe_logical::LocalTable;
use flintframe_plan::{ColumnDefinition, Error, Field, Options, Result, Show, quote_if_needed, quote_parts};

use super::Job;
use super::listing::function_names;
use super::report::{matches_pattern, redacted, report, row};
use crate::catalog::{CATALOG_NAME, Object, Place, comment_of, fold};

/// A column's default, as it was written.
pub(super) fn default_text(column: &ColumnDefinition) -> Option<&str> {
    let origin = column.default.as_ref()?.origin()?;
    origin.text.get(origin.start..origin.end)
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}

fn list_clause(keyword: &str, items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    if items.is_empty() { String::new() } else { format!("{keyword} (\n  {})\n", items.join(",\n  ")) }
}

fn properties_clause(keyword: &str, properties: &Options) -> String {
    list_clause(
        keyword,
        properties.iter().map(|(key, value)| format!("{} = {}", quoted(key), quoted(redacted(key, value)))),
    )
}

fn create_statement(database: &str, name: &str, object: &Object) -> String {
    let (storage, name) = (object.storage(), format!("{}.{}", quote_if_needed(database), quote_if_needed(name)));
    let clause = |keyword: &str, text: &Option<String>| {
        text.as_deref().map(|text| format!("{keyword} {}\n", quoted(text))).unwrap_or_default()
    };
    let column = |field: &Field, declaration: String| {
        let comment = comment_of(field).map(|comment| format!(" COMMENT {}", quoted(&comment))).unwrap_or_default();
        format!("{}{declaration}{comment}", quote_if_needed(&field.name))
    };
    let (comment, properties) =
        (clause("COMMENT", &storage.comment), properties_clause("TBLPROPERTIES", &storage.properties));
    match object {
        Object::View(view) => {
            let head = list_clause(
                &format!("CREATE VIEW {name}"),
                view.fields.iter().map(|field| column(field, String::new())),
            );
            let text = view.source.as_ref().map_or("", |source| &source.text);
            format!("{head}{comment}{properties}WITH SCHEMA COMPENSATION\nAS {text}\n")
        }
        Object::Table(table) => {
            let columns = table.columns.iter().map(|each| {
                let default = default_text(each).map(|text| format!(" DEFAULT {text}")).unwrap_or_default();
                column(&each.field, format!(" {}{default}", each.field.data_type.sql()))
            });
            let head = list_clause(&format!("CREATE TABLE {CATALOG_NAME}.{name}"), columns);
            let keys = storage.partition_by.iter().map(|key| quote_if_needed(key)).collect::<Vec<_>>().join(", ");
            let partitions = if keys.is_empty() { keys } else { format!("PARTITIONED BY ({keys})\n") };
            let (options, location) =
                (properties_clause("OPTIONS", &storage.options), clause("LOCATION", &storage.location));
            format!("{head}USING {}\n{options}{partitions}{comment}{location}{properties}", table.format())
        }
    }
}

impl Job<'_> {
    pub(super) fn show(&self, show: &Show) -> Result<LocalTable> {
        match show {
            Show::Catalogs { pattern } => {
                report("catalog", matches_pattern(pattern.as_deref(), CATALOG_NAME).then(|| row![CATALOG_NAME]))
            }
            Show::CurrentDatabase => report("catalog namespace", [row![CATALOG_NAME, self.catalog.current_database()]]),
            Show::Databases { pattern } => report(
                "namespace",
                self.catalog
                    .databases
                    .keys()
                    .filter(|key| matches_pattern(pattern.as_deref(), key))
                    .map(|key| row![key]),
            ),
            Show::Tables { database, pattern, only_views } => {
                let listed = self.objects(database.as_deref(), pattern.as_deref())?.into_iter();
                let rows =
                    listed.filter(|listed| !only_views || matches!(listed.object, Object::View(_))).map(|listed| {
                        row![
                            listed.database.as_deref().unwrap_or_default(),
                            fold(&listed.name, &self.settings),
                            listed.is_temporary()
                        ]
                    });
                report(
                    if *only_views {
                        "namespace viewName isTemporary:flag"
                    } else {
                        "namespace tableName isTemporary:flag"
                    },
                    rows,
                )
            }
            Show::Columns { table } => {
                report("col_name", self.find(table)?.1.fields().into_iter().map(|field| row![field.name]))
            }
            Show::Partitions { table: name, partition } => {
                let table = self.find_table(name, "SHOW PARTITIONS")?;
                if table.storage.partition_by.is_empty() {
                    let message = format!("The table {} is not partitioned.", quote_parts(name));
                    return Err(Error::analysis("INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY", message));
                }
                report("partition", self.partition_names(&table, partition)?.into_iter().map(|name| row![name]))
            }
            Show::Properties { table, key } => {
                let (place, object) = self.find(table)?;
                let properties = &object.storage().properties;
                let rows = match key {
                    None => properties.iter().map(|(key, value)| row![key, redacted(key, value)]).collect(),
                    Some(key) => {
                        let missing =
                            format!("Table {} does not have property: {key}", place.name(&self.settings).join("."));
                        vec![row![key, properties.get(key).map_or(missing.as_str(), |value| redacted(key, value))]]
                    }
                };
                report("key value", rows)
            }
            Show::CreateTable { table } => match self.find(table)? {
                (Place::Database(database, name), object) => {
                    report("createtab_stmt", [row![create_statement(&database, &name, &object)]])
                }
                _ => {
                    let message =
                        format!("{} is a temporary view, which SHOW CREATE TABLE does not show.", quote_parts(table));
                    Err(Error::analysis("EXPECT_PERMANENT_VIEW_NOT_TEMP", message))
                }
            },
            Show::Functions { pattern, built_in } => {
                let mut names: Vec<_> = function_names(pattern.as_deref()).into_iter().filter(|_| *built_in).collect();
                let own =
                    self.catalog.routines_in(self.catalog.current_database()).map(|routine| routine.name.as_str());
                let own = own.chain(self.catalog.callbacks.keys().map(String::as_str));
                names.extend(
                    own.filter(|name| matches_pattern(pattern.as_deref(), name.rsplit('.').next().unwrap_or(name))),
                );
                names.sort_unstable();
                report("function", names.into_iter().map(|name| row![name]))
            }
        }
    }
}
