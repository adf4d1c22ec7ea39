//! Writing a frame to one file, which appears only when it is whole.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::{BinaryViewArray, RecordBatch, StringViewArray};
use arrow_ipc::CompressionType;
use arrow_ipc::writer::{FileWriter, IpcWriteOptions, StreamWriter};
use flintframe_formats::{Part, SaveMode, Sink, local_path, open_sink};
use flintframe_logical::{Operator, Plan};
use flintframe_plan::{self as spark, Error, Result};
use parking_lot::Mutex;
use parquet::arrow::ArrowWriter;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use serde_json::Value as Json;
use tempfile::TempPath;

use super::{engine_options, file_error};
use crate::column::Column;
use crate::dtype::{DType, Field, TimeUnit};
use crate::error;
use crate::expr::Expr;
use crate::flow::{Flow, carrier};
use crate::frame::Frame;
use crate::interchange::{publish, published_schema};
use crate::node::Node;
use crate::options::Options;
use crate::run::{Run, Table};

impl Run<'_> {
    /// With no path, the result is the file's bytes as one value.
    pub fn sink(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (flow, options) = (input.flow()?, node.options());
        if let Some(path) = options.get::<&str>("path")? {
            return self.write(flow, path, options).map(|()| Table::Held(Frame::default()));
        }
        let failed = |cause| file_error("A temporary file could not be used", cause);
        let folder = tempfile::Builder::new().prefix("flintframe-").tempdir().map_err(failed)?;
        let path = folder.path().join("output");
        self.write(flow, &path.to_string_lossy(), options)?;
        let bytes = std::fs::read(path).map_err(failed)?;
        Frame::new([("".into(), Column::of(DType::Binary, BinaryViewArray::from(vec![&bytes[..]])))], 1)
            .map(Table::Held)
    }

    fn write(&self, mut flow: Flow, path: &str, options: &Options) -> Result<()> {
        let (mut format, partition_by) =
            (options.required::<&str>("format")?, options.or::<Vec<String>>("partitionBy", Vec::new())?);
        if let Ok(local) = local_path(path) {
            check_target(&local, partition_by.is_empty(), options.flag("mkdir")?)?;
        }
        let compression = options.or("compression", if format == "parquet" { "zstd" } else { "uncompressed" })?;
        if format == "csv" {
            (flow, format) = (csv_lines(&flow, options)?, "text");
        }
        let is_tuned = ["compressionLevel", "rowGroupSize", "dataPageSize", "statistics", "recordBatchSize"]
            .iter()
            .any(|key| options.0.contains_key(*key));
        let is_shared = flow.fields.iter().all(|field| is_sparks(&field.dtype)) && !is_tuned;
        if let Some(Field { name, dtype }) =
            flow.fields.iter().find(|field| format == "avro" && !is_sparks(&field.dtype))
        {
            return Err(Error::not_implemented(format!("Writing Avro with the column {name:?} of type {dtype}")));
        }
        if matches!(format, "parquet" | "arrow") && !is_shared {
            if !partition_by.is_empty() {
                return Err(Error::not_implemented(
                    "`partitionBy` with tuning options, or with a type that Spark lacks,",
                ));
            }
            return self
                .host
                .write(&flow.plan, Arc::new(ArrowSink::open(&flow.fields, local_path(path)?, compression, options)?));
        }
        let mut own = vec![
            ("singleFile", if partition_by.is_empty() { "true" } else { "false" }),
            ("lineSep", options.or("lineTerminator", "\n")?),
        ];
        own.push(("ipcFormat", if options.flag("stream")? { "stream" } else { "file" }));
        own.extend((format != "text" || options.0.contains_key("compression")).then_some(("compression", compression)));
        let fields: Vec<_> =
            flow.fields.iter().map(|field| spark::Field::new(&*field.name, carrier(&field.dtype), true)).collect();
        own.push(("partitionOverwriteMode", "dynamic"));
        let sink = open_sink(
            format,
            path,
            SaveMode::Overwrite,
            &partition_by,
            &fields,
            &engine_options(options, &own)?,
            self.host.settings(),
        )?;
        sink.map_or(Ok(()), |sink| self.host.write(&flow.plan, sink))
    }
}

/// A file never replaces a folder, and goes only into one that exists.
fn check_target(path: &Path, is_file: bool, makes_folders: bool) -> Result<()> {
    match path.parent().filter(|_| is_file) {
        Some(_) if path.is_dir() => {
            Err(Error::execution("IsADirectoryError", format!("{} is a folder. Name a file.", path.display())))
        }
        Some(folder) if makes_folders => {
            std::fs::create_dir_all(folder).map_err(|cause| file_error(&folder.to_string_lossy(), cause))
        }
        Some(folder) if !folder.is_dir() => {
            Err(Error::execution("FileNotFoundError", format!("There is no folder {}.", folder.display())))
        }
        _ => Ok(()),
    }
}

/// Whether Spark's writers store the type just as Polars does.
fn is_sparks(dtype: &DType) -> bool {
    match dtype {
        DType::Datetime { unit, zone } => {
            *unit == TimeUnit::Microseconds && zone.as_deref().is_none_or(|zone| zone == "UTC")
        }
        DType::List { inner } => is_sparks(inner),
        DType::Struct { fields } => fields.iter().all(|field| is_sparks(&field.dtype)),
        DType::Boolean | DType::String | DType::Binary | DType::Date => true,
        other => other.is_numeric() && !other.is_unsigned() && *other != DType::Int128,
    }
}

/// The header, then a line for each row.
fn csv_lines(flow: &Flow, options: &Options) -> Result<Flow> {
    let line = |args| Expr::call("csvLine", args, Json::Object(options.0.clone()));
    let text = |text: &str| Expr::literal(Column::of(DType::String, StringViewArray::from(vec![text])));
    let body = flow.project(&[line(flow.all())?])?;
    if !options.or("includeHeader", true)? {
        return if options.flag("includeBom")? {
            Err(Error::not_implemented("`includeBom` with no header"))
        } else {
            Ok(body)
        };
    }
    let mut header = line(flow.fields.iter().map(|field| text(&field.name)).collect())?;
    if options.flag("includeBom")? {
        header = Expr::call("add", vec![text("\u{feff}"), header], Json::Null)?;
    }
    let header = Flow::of(&Frame { height: 1, ..Frame::default() })?.project(&[header])?;
    let columns = vec![body.plan.columns()[0].expr().fresh_column()];
    Ok(Flow { plan: Plan::new(Operator::Union { columns }, vec![header.plan, body.plan]), fields: body.fields })
}

enum Writer {
    Parquet(Box<ArrowWriter<File>>),
    File(FileWriter<BufWriter<File>>),
    Stream(StreamWriter<BufWriter<File>>),
}

/// Writes Polars' own types, with Arrow's writers, to a local file.
struct ArrowSink {
    part: Mutex<Option<ArrowPart>>,
    staged: Mutex<Option<TempPath>>,
    path: PathBuf,
}

struct ArrowPart {
    writer: Writer,
    fields: Vec<Field>,
    /// The rows of an IPC file with a categorical, which can have only one dictionary and so are written at once.
    waiting: Option<Vec<RecordBatch>>,
}

fn unwritten(cause: impl std::fmt::Display) -> Error {
    file_error("The file could not be written", cause)
}

impl ArrowSink {
    fn open(fields: &[Field], path: PathBuf, compression: &str, options: &Options) -> Result<Self> {
        let create = |path: &Path| File::create_new(path);
        let staged =
            tempfile::Builder::new().prefix(".flintframe-").make_in(path.parent().unwrap_or(Path::new(".")), create);
        let ((file, staged), schema) = (staged.map_err(unwritten)?.into_parts(), published_schema(fields, true)?);
        let unknown = || error::value(format!("There is no compression {compression:?} for this format."));
        let writer = if options.required::<&str>("format")? == "parquet" {
            let level = options.get::<u32>("compressionLevel")?;
            let codec = match (compression, level) {
                ("zstd", _) => Compression::ZSTD(
                    ZstdLevel::try_new(level.unwrap_or(3) as i32).map_err(|cause| error::value(cause.to_string()))?,
                ),
                ("gzip" | "brotli", _) => {
                    format!("{compression}({})", level.unwrap_or(6)).parse().map_err(|_| unknown())?
                }
                ("lz4", _) => Compression::LZ4_RAW,
                ("snappy", _) => Compression::SNAPPY,
                ("uncompressed", _) => Compression::UNCOMPRESSED,
                _ => return Err(unknown()),
            };
            let has_statistics = options.0.get("statistics") != Some(&Json::Bool(false));
            let properties = WriterProperties::builder()
                .set_compression(codec)
                .set_max_row_group_row_count(Some(options.or::<usize>("rowGroupSize", 1 << 18)?.max(1)))
                .set_data_page_size_limit(options.or::<usize>("dataPageSize", 1 << 20)?.max(1))
                .set_statistics_enabled(if has_statistics { EnabledStatistics::Page } else { EnabledStatistics::None });
            Writer::Parquet(Box::new(
                ArrowWriter::try_new(file, schema.clone(), Some(properties.build())).map_err(unwritten)?,
            ))
        } else {
            let codec = match compression {
                "zstd" => Some(CompressionType::ZSTD),
                "lz4" => Some(CompressionType::LZ4_FRAME),
                "uncompressed" => None,
                _ => return Err(unknown()),
            };
            let (file, settings) = (BufWriter::new(file), IpcWriteOptions::default().try_with_compression(codec)?);
            match options.flag("stream")? {
                true => Writer::Stream(StreamWriter::try_new_with_options(file, &schema, settings).map_err(unwritten)?),
                false => Writer::File(FileWriter::try_new_with_options(file, &schema, settings).map_err(unwritten)?),
            }
        };
        let has_dictionary = schema
            .flattened_fields()
            .iter()
            .any(|field| matches!(field.data_type(), arrow::datatypes::DataType::Dictionary(..)));
        let waiting = (has_dictionary && matches!(writer, Writer::File(_))).then(Vec::new);
        Ok(Self {
            part: Mutex::new(Some(ArrowPart { writer, fields: fields.to_vec(), waiting })),
            staged: Mutex::new(Some(staged)),
            path,
        })
    }
}

impl Sink for ArrowSink {
    fn wants_single_part(&self) -> bool {
        true
    }

    fn open_part(&self, _: usize) -> Result<Box<dyn Part>> {
        Ok(Box::new(self.part.lock().take().ok_or_else(|| Error::internal("A single file was opened twice"))?))
    }

    fn commit(&self) -> Result<()> {
        self.staged.lock().take().map_or(Ok(()), |staged| staged.persist(&self.path).map_err(unwritten))
    }
}

impl Part for ArrowPart {
    fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if let Some(waiting) = &mut self.waiting {
            waiting.push(batch.clone());
            return Ok(());
        }
        let batch = publish(&self.fields, batch.columns(), batch.num_rows(), true)?;
        match &mut self.writer {
            Writer::Parquet(writer) => writer.write(&batch).map_err(unwritten),
            Writer::File(writer) => writer.write(&batch).map_err(unwritten),
            Writer::Stream(writer) => writer.write(&batch).map_err(unwritten),
        }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        if let Some(batches) = self.waiting.take()
            && let Some(first) = batches.first()
        {
            self.write(&arrow::compute::concat_batches(first.schema_ref(), &batches)?)?;
        }
        match self.writer {
            Writer::Parquet(writer) => writer.close().map(drop).map_err(unwritten),
            Writer::File(mut writer) => writer.finish().map_err(unwritten),
            Writer::Stream(mut writer) => writer.finish().map_err(unwritten),
        }
    }
}
