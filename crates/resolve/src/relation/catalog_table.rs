//! Names of tables, and SQL text.

use std::sync::Arc;

use flintframe_plan::{Error, Name, NamedRelation, Options, Parameters, RelationKind, Result, Slot, Statement};

use super::source::{in_memory, scan};
use crate::Context;
use crate::catalog::{Catalog, Pinned};
use crate::resolver::{Resolver, Surroundings};
use crate::table::Table;

/// The formats that can stand before a path, as in ``parquet.`/data` ``.
const FILE_FORMATS: [&str; 8] = ["parquet", "csv", "json", "text", "orc", "xml", "avro", "binaryfile"];

impl Resolver<'_> {
    pub(super) fn table(&mut self, name: &Name, options: &Options, slot: Option<&Slot>) -> Result<Table> {
        let parts = match name {
            Name::Text(text) => flintframe_sql::parse_table_name(text)?,
            Name::Parts(parts) => parts.clone(),
        };
        if let [name] = &parts[..]
            && let Some(table) = self.cte(name)?
        {
            return Ok(table);
        }
        let pinned = slot.and_then(Slot::get::<Pinned>);
        let catalog = self.pinned_catalog(pinned.as_deref())?;
        let Some(entry) = catalog.lookup(&parts, self.settings)? else {
            return match &parts[..] {
                [format, path] if FILE_FORMATS.contains(&format.to_lowercase().as_str()) => {
                    let source = flintframe_formats::open_source(
                        format,
                        std::slice::from_ref(path),
                        None,
                        options,
                        self.settings,
                    )?;
                    Ok(scan(&source).qualified(&parts))
                }
                _ => Err(catalog.not_found(&parts)),
            };
        };
        let is_sql = matches!(entry.relation.kind(), RelationKind::Select(_)) || entry.relation.origin().is_some();
        let mut table =
            self.within(Surroundings { is_sql, ..Surroundings::of(entry.catalog) }, |resolver| {
                match &entry.settings {
                    Some(settings) => resolver.with_settings(settings, |inner| inner.relation(&entry.relation)),
                    None => resolver.relation(&entry.relation),
                }
            })?;
        if !table.earlier.is_empty() {
            table = table.sealed();
        }
        Ok(table.qualified(&entry.qualifier))
    }

    pub(super) fn sql(
        &mut self,
        text: &str,
        parameters: &Parameters,
        tables: &[NamedRelation],
        slot: &Slot,
    ) -> Result<Table> {
        let pinned: Option<Arc<Pinned>> = slot.get();
        if let Some(Pinned::Rows(rows)) = pinned.as_deref() {
            return Ok(in_memory(rows));
        }
        let catalog = self.pinned_catalog(pinned.as_deref())?;
        let context = Context { catalog: &catalog, ..self.context };
        let Statement::Query(query) =
            flintframe_sql::parse_statement(text, parameters, self.settings, &|name| context.identifier(name))?
        else {
            return Err(Error::internal("A command's result is used before the command has run"));
        };
        let frames = Surroundings { outer: self.surroundings.outer, ..Surroundings::of(catalog) };
        let surroundings = Surroundings { is_sql: true, ..super::cte::define_all(tables, frames) };
        self.within(surroundings, |resolver| resolver.relation(&query))
    }

    fn pinned_catalog(&self, pinned: Option<&Pinned>) -> Result<Catalog> {
        match pinned {
            Some(Pinned::Catalog(catalog)) => Ok(catalog.clone()),
            Some(Pinned::Failed(error)) => Err(error.clone()),
            _ => Ok(self.surroundings.catalog.clone()),
        }
    }
}
