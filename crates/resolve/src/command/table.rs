//! Creating and dropping tables.

use std::cell::RefCell;
use std::sync::Arc;

use flintframe_formats::{SaveMode, local_path};
use flintframe_logical::Operator;
use flintframe_plan::{
    ColumnDefinition, DataType, Error, ErrorKind, Field, IfExists, ObjectKind, Relation, Result, Storage,
    TableDefinition, ViewScope, quote, quote_parts,
};

use super::Job;
use crate::Resolved;
use crate::catalog::{Object, Place, Table, read, reads, with_declared_type};

pub(super) fn plain_columns(fields: &[Field]) -> Vec<ColumnDefinition> {
    fields.iter().map(|field| ColumnDefinition { field: with_declared_type(field), default: None }).collect()
}

fn check_format(format: &str) -> Result<()> {
    match format.to_ascii_lowercase().as_str() {
        "parquet" | "csv" | "json" | "text" | "orc" | "avro" | "xml" => Ok(()),
        "hive" | "jdbc" | "delta" | "iceberg" => Err(Error::not_implemented(format_args!("A table USING {format}"))),
        _ => Err(Error::analysis(
            "DATA_SOURCE_NOT_FOUND",
            format!("There is no format {format:?}. Use parquet, csv, json or text."),
        )),
    }
}

impl Job<'_> {
    /// `mode` is that of `saveAsTable`, and says what to do with files that are already at the location.
    pub(super) fn create_table(&self, definition: &TableDefinition, mode: Option<SaveMode>) -> Result<()> {
        let place = Place::new(&self.catalog, &definition.name, ViewScope::Database, &self.settings)?;
        let query = definition.query.as_ref().map(|query| self.resolve(query)).transpose()?;
        match (self.catalog.get(&place)?, definition.if_exists) {
            (Some(_), IfExists::Ignore) => return Ok(()),
            (Some(_), IfExists::Fail) | (Some(Object::View(_)), _) => return Err(place.taken()),
            (Some(Object::Table(old)), _)
                if query.as_ref().is_some_and(|query| reads(&query.plan, &|scan| old.is_read_by(scan))) =>
            {
                let message = format!(
                    "The table {} cannot be replaced by a query that reads it. Use INSERT OVERWRITE.",
                    quote_parts(&definition.name)
                );
                return Err(Error::analysis("UNSUPPORTED_OVERWRITE.TABLE", message));
            }
            _ => {}
        }
        let mut storage =
            Storage { format: Some(self.format_of(&definition.storage).into()), ..definition.storage.clone() };
        check_format(self.format_of(&storage))?;
        let columns = match &query {
            Some(query) => plain_columns(&query.fields),
            None if definition.columns.is_empty() => self.columns_of_files(&mut storage)?,
            None => definition.columns.clone(),
        };
        let table = self.new_table(columns, storage)?;
        match query {
            Some(query) => self.fill(&table, query, mode)?,
            // Declared partitions are found only by RECOVER PARTITIONS, as in Spark.
            None if !definition.storage.partition_by.is_empty() => {}
            None => table.refresh(self.session.cache())?,
        }
        self.put(&place, Some(Object::Table(Arc::new(table))), definition.if_exists == IfExists::Replace)
    }

    fn columns_of_files(&self, storage: &mut Storage) -> Result<Vec<ColumnDefinition>> {
        if storage.location.is_none() {
            return Err(Error::analysis(
                "UNABLE_TO_INFER_SCHEMA",
                "A table needs a list of columns, a query, or a LOCATION with files.",
            ));
        }
        let Resolved { plan, fields } = self.resolve(&read(storage, None).into())?;
        let partition_by = RefCell::new(Vec::new());
        reads(&plan, &|operator| {
            if let Operator::Scan { source, .. } = operator {
                partition_by.replace(source.partition_columns());
            }
            true
        });
        storage.partition_by = partition_by.into_inner();
        Ok(plain_columns(&fields))
    }

    /// Checks the columns, and moves the partition columns to the end.
    pub(super) fn new_table(&self, mut columns: Vec<ColumnDefinition>, mut storage: Storage) -> Result<Table> {
        self.refuse_repeated(columns.iter().map(|column| &column.field.name))?;
        self.refuse_repeated(storage.partition_by.iter())?;
        let is_missing =
            |name: &&String| self.position(columns.iter().map(|column| &column.field.name), name).is_none();
        if let Some(name) = storage.bucket_by.iter().chain(&storage.cluster_by).find(is_missing) {
            return Err(Error::analysis(
                "COLUMN_NOT_DEFINED_IN_TABLE",
                format!("The table has no column {} to cluster by.", quote(name)),
            ));
        }
        for name in &mut storage.partition_by {
            let place = self.position(columns.iter().map(|column| &column.field.name), name).ok_or_else(|| {
                Error::analysis(
                    "COLUMN_NOT_DEFINED_IN_TABLE",
                    format!("The partition column {} is not a column of the table.", quote(name)),
                )
            })?;
            let column = columns.remove(place);
            if column.field.data_type.is_nested() || column.field.data_type == DataType::Variant {
                let message = format!(
                    "{} has the type {}, by which no table can be partitioned.",
                    quote(name),
                    column.field.data_type.sql()
                );
                return Err(Error::analysis("INVALID_PARTITION_COLUMN_DATA_TYPE", message));
            }
            name.clone_from(&column.field.name);
            columns.push(column);
        }
        if !columns.is_empty() && columns.len() == storage.partition_by.len() {
            return Err(Error::analysis(
                "ALL_PARTITION_COLUMNS_NOT_ALLOWED",
                "At least one column must be left out of the partition columns.",
            ));
        }
        let table = Table::new(columns, storage);
        for column in &table.columns {
            self.default_value(column)?;
        }
        Ok(table)
    }

    /// Gives a new table its first rows.
    fn fill(&self, table: &Table, query: Resolved, mode: Option<SaveMode>) -> Result<()> {
        let names: Vec<_> = query.fields.iter().map(|field| field.name.clone()).collect();
        let rows = self.assign(table, query, &self.places_by_name(table, &names)?, &[])?;
        let is_empty = |location| {
            local_path(location).is_ok_and(|path| path.read_dir().is_ok_and(|mut entries| entries.next().is_none()))
        };
        let mode = if table.storage.location.as_deref().is_some_and(is_empty) {
            SaveMode::Append
        } else {
            mode.unwrap_or_default()
        };
        self.store(table, &rows, mode)
    }

    pub(super) fn create_table_like(
        &self,
        name: &[String],
        source: &[String],
        if_not_exists: bool,
        storage: &Storage,
    ) -> Result<()> {
        let (_, source) = self.find(source)?;
        let columns = match &source {
            Object::Table(table) => table.columns.clone(),
            Object::View(view) => plain_columns(&view.fields),
        };
        let format = storage.format.clone().or_else(|| source.storage().format.clone());
        let storage = Storage { format, partition_by: source.storage().partition_by.clone(), ..storage.clone() };
        let if_exists = if if_not_exists { IfExists::Ignore } else { IfExists::Fail };
        self.create_table(&TableDefinition { name: name.into(), if_exists, columns, storage, query: None }, None)
    }

    pub(super) fn save_as_table(
        &self,
        input: &Relation,
        name: &[String],
        storage: Storage,
        mode: Option<&str>,
    ) -> Result<()> {
        let mode = SaveMode::parse(mode)?;
        let place = Place::new(&self.catalog, name, ViewScope::Database, &self.settings)?;
        let if_exists = match (mode, self.catalog.get(&place)?) {
            (SaveMode::Append, Some(table)) => {
                self.check_append(input, name, &table, &storage)?;
                return self.insert_frame(input, place.name(&self.settings), false, true);
            }
            (SaveMode::Overwrite, _) => IfExists::Replace,
            (SaveMode::Ignore, _) => IfExists::Ignore,
            _ => IfExists::Fail,
        };
        let definition =
            TableDefinition { name: name.into(), if_exists, columns: Vec::new(), storage, query: Some(input.clone()) };
        self.create_table(&definition, Some(mode))
    }

    /// Unlike `INSERT … BY NAME`, an append gives no column its default.
    fn check_append(&self, input: &Relation, name: &[String], table: &Object, storage: &Storage) -> Result<()> {
        let (name, expected, found) = (quote_parts(name), table.fields().len(), self.resolve(input)?.fields.len());
        if found != expected {
            let amount = if found < expected { "NOT_ENOUGH" } else { "TOO_MANY" };
            let message = format!("The table {name} has {expected} columns, and the frame has {found}.");
            return Err(Error::new(
                ErrorKind::Analysis,
                format!("INSERT_COLUMN_ARITY_MISMATCH.{amount}_DATA_COLUMNS"),
                message,
            ));
        }
        let (given, kept) = (storage.partition_by.join(", "), table.storage().partition_by.join(", "));
        if !given.is_empty() && !self.settings.same_name(&given, &kept) {
            let message = format!("The table {name} is partitioned by [{kept}], and not by [{given}].");
            return Err(Error::analysis("INVALID_PARTITION_OPERATION", message));
        }
        Ok(())
    }

    pub(super) fn drop_object(&self, name: &[String], kind: ObjectKind, if_exists: bool) -> Result<()> {
        match self.find(name) {
            Err(_) if if_exists => Ok(()),
            Ok((_, Object::Table(_))) if kind == ObjectKind::View => Err(Error::analysis(
                "WRONG_COMMAND_FOR_OBJECT_TYPE",
                format!("{} is a table. Use DROP TABLE.", quote_parts(name)),
            )),
            found => self.put(&found?.0, None, true),
        }
    }
}
