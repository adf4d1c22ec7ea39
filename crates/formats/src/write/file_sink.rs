//! A write to a folder of parts, or to one file.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use arrow::datatypes::SchemaRef;
use flintframe_expr::cast::{CastMode, Converter};
use flintframe_expr::layout::arrow_schema;
use flintframe_plan::{DataType, Error, Field, Result, Settings};

use super::part::FilePart;
use super::stage::Stage;
use super::target::{Direct, Existing, Presence, Target};
use super::upload::{self, Upload};
use super::{FileWriter, MakeWriter, OpenFile};
use crate::files::Location;
use crate::names::check_distinct;
use crate::options::{OptionReader, invalid_option};
use crate::{Part, SaveMode, Sink};

pub struct FileSink(Arc<Job>);

/// What the parts of one write share.
pub(super) struct Job {
    /// The target, as messages show it.
    name: String,
    target: Box<dyn Target>,
    has_files: AtomicBool,
    writer: Box<dyn FileWriter>,
    /// Keeps these files' names apart from those of other writes to the folder.
    id: uuid::Uuid,
    is_single_file: bool,
    pub max_rows: usize,
    /// The places of the columns that go into the files, and their schema.
    pub stored: Vec<usize>,
    pub schema: SchemaRef,
    pub partitions: Vec<PartitionColumn>,
}

pub(super) struct PartitionColumn {
    pub place: usize,
    pub name: String,
    pub to_text: Converter,
}

impl FileSink {
    pub fn open(
        path: &str,
        mode: SaveMode,
        partition_by: &[String],
        fields: &[Field],
        options: OptionReader<'_>,
        make_writer: &MakeWriter<'_>,
    ) -> Result<Option<Self>> {
        check_distinct(fields, options.settings)?;
        let partitions = partition_columns(partition_by, fields, options.settings)?;
        let stored: Vec<_> =
            (0..fields.len()).filter(|place| partitions.iter().all(|column| column.place != *place)).collect();
        if stored.is_empty() && !partitions.is_empty() {
            return Err(Error::analysis(
                "ALL_PARTITION_COLUMNS_NOT_ALLOWED",
                "Every column is a partition column. Leave one to go into the files.",
            ));
        }
        let stored_fields: Vec<_> = stored
            .iter()
            .map(|place| Field { data_type: fields[*place].data_type.without_lengths(), ..fields[*place].clone() })
            .collect();
        let is_empty = |data_type: &DataType| matches!(data_type, DataType::Struct { fields } if fields.is_empty());
        if DataType::structure(stored_fields.clone()).contains(&is_empty) {
            return Err(Error::analysis(
                "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE",
                "A file cannot hold a frame or a struct that has no columns.",
            ));
        }
        let writer = make_writer(&stored_fields)?;
        let is_single_file = options.flag("singleFile", false)?;
        let max_rows = options.number::<i64>("maxRecordsPerFile")?;
        if is_single_file && (!partitions.is_empty() || max_rows.is_some_and(|rows| rows > 0)) {
            return Err(invalid_option("singleFile", "true", "false with partitionBy or maxRecordsPerFile"));
        }
        let max_rows = max_rows.or_else(|| options.settings.get("spark.sql.files.maxRecordsPerFile")?.parse().ok());
        let max_rows = max_rows.filter(|rows| *rows > 0 && !is_single_file).map_or(usize::MAX, |rows| rows as usize);
        let location = Location::parse(path, options.settings)?;
        let (name, is_dynamic) = (location.to_string(), !partitions.is_empty() && overwrites_dynamically(options)?);
        let target = open_target(location, is_single_file, &|presence| {
            existing(&name, presence, mode, is_single_file, is_dynamic).map_err(io::Error::other)
        });
        let Some(target) = target.map_err(|error| fault(&name, error))? else { return Ok(None) };
        let (id, schema) = (uuid::Uuid::new_v4(), arrow_schema(&stored_fields));
        Ok(Some(Self(Arc::new(Job {
            name,
            target,
            has_files: AtomicBool::new(false),
            writer,
            id,
            is_single_file,
            max_rows,
            stored,
            schema,
            partitions,
        }))))
    }
}

/// `decide` says what becomes of whatever is there, or `None` if nothing is to be written.
fn open_target(
    location: Location,
    is_single_file: bool,
    decide: &dyn Fn(Presence) -> io::Result<Option<Existing>>,
) -> io::Result<Option<Box<dyn Target>>> {
    Ok(Some(match location {
        Location::Local(path) => {
            let presence = match path.metadata() {
                Err(_) => Presence::Nothing,
                Ok(found) if found.is_dir() => Presence::Folder,
                Ok(found) if found.is_file() => Presence::File,
                // A device or a named pipe is written to, and never replaced.
                Ok(_) if is_single_file => {
                    return Ok(Some(Box::new(Direct::new(Box::new(std::fs::File::options().write(true).open(path)?)))));
                }
                Ok(_) => return Err(io::Error::other("it is a device or a pipe, which needs the option singleFile")),
            };
            let Some(existing) = decide(presence)? else { return Ok(None) };
            Box::new(Stage::new(&path, existing)?)
        }
        Location::Store(path) => {
            let Some(existing) = decide(upload::presence(&path, is_single_file)?)? else { return Ok(None) };
            Box::new(Upload::new(path, existing, is_single_file)?)
        }
        Location::Outlet(outlet) => Box::new(Direct::new(outlet.output()?)),
        Location::Web(_) | Location::Inlet(_) => {
            return Err(io::Error::other(Error::not_implemented("Writing to an http: or https: URL")));
        }
    }))
}

fn overwrites_dynamically(options: OptionReader<'_>) -> Result<bool> {
    match options.text_or_setting("partitionOverwriteMode", "spark.sql.sources.partitionOverwriteMode") {
        Some(mode) if mode.eq_ignore_ascii_case("dynamic") => Ok(true),
        Some(mode) if !mode.eq_ignore_ascii_case("static") => {
            Err(invalid_option("partitionOverwriteMode", mode, "static or dynamic"))
        }
        _ => Ok(false),
    }
}

/// `None` when nothing is to be written.
fn existing(
    target: &str,
    presence: Presence,
    mode: SaveMode,
    is_single_file: bool,
    is_dynamic: bool,
) -> Result<Option<Existing>> {
    let refuse = |advice| Err(Error::analysis("PATH_ALREADY_EXISTS", format!("{target} exists already. {advice}")));
    match mode {
        SaveMode::Overwrite if is_dynamic && presence == Presence::Folder => Ok(Some(Existing::ReplacedWhereWritten)),
        SaveMode::Overwrite => Ok(Some(Existing::Replaced)),
        SaveMode::Append if !is_single_file && presence != Presence::File => Ok(Some(Existing::Kept)),
        _ if presence == Presence::Nothing => Ok(Some(Existing::Absent)),
        SaveMode::Append => refuse("Rows can be appended only to a folder of parts, not to a single file."),
        SaveMode::Ignore => Ok(None),
        SaveMode::ErrorIfExists => refuse("Set the mode to overwrite, append or ignore, or choose another path."),
    }
}

fn partition_columns(names: &[String], fields: &[Field], settings: &Settings) -> Result<Vec<PartitionColumn>> {
    let mut columns: Vec<PartitionColumn> = Vec::new();
    for name in names {
        let Some((place, field)) = fields.iter().enumerate().find(|(_, field)| settings.same_name(&field.name, name))
        else {
            let known = fields.iter().map(|field| format!("`{}`", field.name)).collect::<Vec<_>>().join(", ");
            return Err(Error::analysis(
                "PARTITION_COLUMN_NOT_FOUND_IN_SCHEMA",
                format!("There is no column `{name}` to partition by. The columns are {known}."),
            ));
        };
        if columns.iter().any(|column| column.place == place) {
            return Err(Error::analysis(
                "COLUMN_ALREADY_EXISTS",
                format!("The partition column `{name}` is named twice."),
            ));
        }
        if field.data_type.is_nested()
            || matches!(field.data_type, DataType::Null | DataType::Variant | DataType::CalendarInterval)
        {
            let message = format!(
                "`{name}` is {}, which a folder's name cannot hold. Partition by a simpler column.",
                field.data_type.sql()
            );
            return Err(Error::analysis("INVALID_PARTITION_COLUMN_DATA_TYPE", message));
        }
        let to_text = Converter::new(&field.data_type, &DataType::String, CastMode::Ansi, settings)?;
        columns.push(PartitionColumn { place, name: name.clone(), to_text });
    }
    Ok(columns)
}

fn fault(target: &str, error: io::Error) -> Error {
    // Encoders wrap what their output reports in errors of their own.
    let mut cause: &dyn std::error::Error = match error.get_ref() {
        Some(inner) => inner,
        None => &error,
    };
    while let Some(inner) = cause.source() {
        cause = inner;
    }
    let cause = cause.to_string();
    error.downcast().unwrap_or_else(|_| {
        Error::execution("TASK_WRITE_FAILED", format!("Cannot write to {target}: {}.", cause.trim_end_matches('.')))
    })
}

impl Job {
    pub fn fault(&self, error: io::Error) -> Error {
        fault(&self.name, error)
    }

    /// Starts the file of this number among those that a part has in a folder, whose path is empty or ends with a slash.
    pub fn create(&self, folder: &str, part: usize, number: usize) -> io::Result<Box<dyn OpenFile>> {
        let separator = if self.partitions.is_empty() { '-' } else { '.' };
        let name = format!("{folder}part-{part:05}-{}{separator}c{number:03}{}", self.id, self.writer.extension());
        self.has_files.store(true, Ordering::Relaxed);
        self.writer.create(self.target.create(&name)?)
    }

    fn commit(&self) -> io::Result<()> {
        // No rows still make a file, which has the header or the schema.
        if !self.has_files.load(Ordering::Relaxed) && self.partitions.is_empty() {
            self.create("", 0, 0)?.finish()?;
        }
        if self.is_single_file { self.target.commit_file() } else { self.target.commit_folder() }
    }
}

impl Sink for FileSink {
    fn wants_single_part(&self) -> bool {
        self.0.is_single_file
    }

    fn open_part(&self, number: usize) -> Result<Box<dyn Part>> {
        if self.0.is_single_file && number > 0 {
            return Err(Error::internal("A single file was given a second part"));
        }
        Ok(Box::new(FilePart::new(self.0.clone(), number)))
    }

    fn commit(&self) -> Result<()> {
        self.0.commit().map_err(|error| self.0.fault(error))
    }
}
