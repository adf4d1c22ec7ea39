//! From a format's name to its reader and its writer.

use std::path::Path;
use std::sync::Arc;

use arrow::array::ArrayRef;
use flintframe_plan::{DataType, Error, Field, Options, Result, Settings};

use crate::avro::{AvroFormat, AvroWriter};
use crate::binary_file::BinaryFiles;
use crate::csv::{self, CsvFormat, CsvWriter};
use crate::detect::{self, AutoFormat};
use crate::files::Codec;
use crate::ipc::{IpcFormat, IpcWriter};
use crate::json::{self, JsonFormat, JsonWriter};
use crate::options::OptionReader;
use crate::orc::{OrcFormat, OrcWriter};
use crate::parquet::{ParquetFormat, ParquetWriter};
use crate::records::{RecordFiles, RecordFormat, StringSource};
use crate::scan::{FileFormat, FileSource};
use crate::text::{TextFormat, TextLines};
use crate::write::{FileSink, FileWriter, LineWriter};
use crate::xml::{XmlFiles, XmlFormat};
use crate::{SaveMode, Sink, Source};

#[derive(Clone, Copy)]
enum Format {
    Arrow,
    Avro,
    /// A format that goes through detection, by its name.
    Detected(&'static str),
    BinaryFile,
    Csv,
    Json,
    Orc,
    Parquet,
    Text,
    Xml,
}

impl Format {
    fn named(name: &str) -> Result<Self> {
        match name.to_lowercase().trim_start_matches("org.apache.spark.sql.") {
            "arrow" => Ok(Self::Arrow),
            "auto" => Ok(Self::Detected("auto")),
            "xlsx" => Ok(Self::Detected("xlsx")),
            "avro" | "com.databricks.spark.avro" => Ok(Self::Avro),
            "binaryfile" => Ok(Self::BinaryFile),
            "csv" | "com.databricks.spark.csv" => Ok(Self::Csv),
            "json" => Ok(Self::Json),
            "orc" | "hive.orc" => Ok(Self::Orc),
            "parquet" => Ok(Self::Parquet),
            "text" => Ok(Self::Text),
            "xml" | "com.databricks.spark.xml" => Ok(Self::Xml),
            "delta" | "hive" | "image" | "jdbc" | "libsvm" | "noop" => {
                Err(Error::not_implemented(format!("The format {name}")))
            }
            _ => Err(Error::analysis(
                "DATA_SOURCE_NOT_FOUND",
                format!(
                    "There is no format '{name}'. Use csv, json, parquet, arrow, orc, avro, xml, text or binaryFile."
                ),
            )),
        }
    }

    /// `None` for a format that is not made of records of text.
    fn records(self, options: OptionReader<'_>) -> Result<Option<Arc<dyn RecordFormat>>> {
        Ok(match self {
            Self::Csv => Some(Arc::new(CsvFormat::new(options)?)),
            Self::Json => Some(Arc::new(JsonFormat::new(options)?)),
            Self::Text => Some(Arc::new(TextFormat::new(options)?)),
            Self::Xml => Some(Arc::new(XmlFormat::new(options)?)),
            _ => None,
        })
    }

    fn reader(self, options: OptionReader<'_>) -> Result<Box<dyn FileFormat>> {
        Ok(match self {
            Self::Arrow => Box::new(IpcFormat::new(options)?),
            Self::BinaryFile => Box::new(BinaryFiles::new(options)),
            Self::Detected(name) => Box::new(AutoFormat::new(name, options)),
            Self::Avro => Box::new(AvroFormat::new(options)?),
            Self::Orc => Box::new(OrcFormat::new(options)?),
            Self::Xml => Box::new(RecordFiles::new(Arc::new(XmlFormat::of_files(options)?), options)?),
            Self::Parquet => Box::new(ParquetFormat::new(options)?),
            _ => Box::new(RecordFiles::new(
                self.records(options)?.ok_or_else(|| Error::internal("A format has no reader"))?,
                options,
            )?),
        })
    }

    fn writer(self, fields: &[Field], codec: Codec, options: OptionReader<'_>) -> Result<Box<dyn FileWriter>> {
        Ok(match self {
            Self::Arrow => Box::new(IpcWriter::new(fields, codec, options)?),
            Self::BinaryFile => {
                return Err(Error::unsupported(
                    "UNSUPPORTED_FEATURE.WRITE_FOR_BINARY_SOURCE",
                    "The format binaryFile can only be read. Write Parquet, which holds binary columns.",
                ));
            }
            Self::Csv => {
                csv::check(fields)?;
                Box::new(LineWriter::new(CsvWriter::new(fields, options)?, "csv", codec, options)?)
            }
            Self::Json => {
                json::check(fields)?;
                Box::new(LineWriter::new(
                    JsonWriter::new(DataType::structure(fields.to_vec()), options)?,
                    "json",
                    codec,
                    options,
                )?)
            }
            Self::Detected(name) => detect::writer(name, fields, codec, options)?,
            Self::Text => Box::new(LineWriter::new(TextLines::new(fields)?, "txt", codec, options)?),
            Self::Avro => Box::new(AvroWriter::new(fields, options)?),
            Self::Orc => Box::new(OrcWriter::new(fields, options)?),
            Self::Xml => Box::new(LineWriter::new(XmlFiles::new(fields, options)?, "xml", codec, options)?),
            Self::Parquet => Box::new(ParquetWriter::new(fields, options)?),
        })
    }
}

pub(crate) fn file_format(name: &str, options: OptionReader<'_>) -> Result<Box<dyn FileFormat>> {
    Format::named(name)?.reader(options)
}

pub(crate) fn file_writer(
    name: &str,
    fields: &[Field],
    codec: Codec,
    options: OptionReader<'_>,
) -> Result<Box<dyn FileWriter>> {
    Format::named(name)?.writer(fields, codec, options)
}

/// Refuses a name that is no format's, or that of one which is not implemented.
pub fn check_format(format: &str) -> Result<()> {
    Format::named(format).map(drop)
}

/// Lists the files and, unless a schema is given, infers theirs. With no paths, the option `path` is read.
pub fn open_source(
    format: &str,
    paths: &[String],
    schema: Option<Vec<Field>>,
    options: &Options,
    settings: &Settings,
) -> Result<Arc<dyn Source>> {
    let options = OptionReader::new(options, settings);
    let reader = Format::named(format)?.reader(options)?;
    let paths =
        if paths.is_empty() { options.text("path").map(str::to_owned).into_iter().collect() } else { paths.to_vec() };
    Ok(Arc::new(FileSource::open(&format.to_lowercase(), reader, &paths, schema, options)?))
}

/// Reads each string as one record of CSV, JSON or XML.
pub fn parse_strings(
    format: &str,
    strings: Vec<ArrayRef>,
    schema: Option<Vec<Field>>,
    options: &Options,
    settings: &Settings,
) -> Result<Arc<dyn Source>> {
    let records = Format::named(format)?.records(OptionReader::new(options, settings))?;
    let records = records.ok_or_else(|| Error::not_implemented(format!("Reading strings as {format}")))?;
    Ok(Arc::new(StringSource::new(records, &strings, schema)?))
}

/// Starts a write. There is none to make when the mode is `ignore` and the path exists.
pub fn open_sink(
    format: &str,
    path: &str,
    mode: SaveMode,
    partition_by: &[String],
    fields: &[Field],
    options: &Options,
    settings: &Settings,
) -> Result<Option<Arc<dyn Sink>>> {
    let (format, options) = (Format::named(format)?, OptionReader::new(options, settings));
    // A reader goes by the file's extension, so a single file is compressed as its name says.
    let codec = if options.flag("singleFile", false)? { Codec::of_file(Path::new(path)) } else { Codec::None };
    let sink =
        FileSink::open(path, mode, partition_by, fields, options, &|stored| format.writer(stored, codec, options))?;
    Ok(sink.map(|sink| Arc::new(sink) as Arc<dyn Sink>))
}
