//! Writing Parquet that Spark reads back with the same types.

use std::io;
use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, Int32Array, Int64Array, ListArray, MapArray, RecordBatch, StructArray, new_empty_array,
};
use arrow::datatypes::{
    DurationMicrosecondType, Field as ArrowField, Fields, IntervalYearMonthType, Schema, SchemaRef,
    Time64MicrosecondType, Time64NanosecondType, TimestampMicrosecondType, TimestampMillisecondType,
};
use flintframe_expr::datetime::Zone;
use flintframe_expr::layout::{arrow_type, element_field};
use flintframe_plan::{DataType, Field, Result, recurse};
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::{Compression, LogicalType, Repetition, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder, WriterVersion};
use parquet::schema::types::{ColumnPath, SchemaDescriptor, Type, TypePtr};
use tokio::runtime::Handle;

use super::rebase::{Mode, Rebase};
use super::row_groups::RowGroups;
use super::{LEGACY_CALENDAR_KEY, SPARK_SCHEMA_KEY, SPARK_VERSION_KEY, ZONE_KEY};
use crate::files::{Output, unknown_codec};
use crate::options::{OptionReader, invalid_option};
use crate::type_json;
use crate::values::children;
use crate::write::{FileWriter, OpenFile, sharing_threads};

/// A row group is buffered whole, and is what one thread reads.
const ROW_GROUP_ROWS: usize = 512 << 10;
const ROW_GROUP_BYTES: usize = 64 << 20;

/// Tells Spark that old dates are in the proleptic Gregorian calendar, as they are since its third version.
const SPARK_VERSION: &str = "4.3.0";

#[derive(Clone)]
pub struct ParquetWriter {
    types: Arc<[DataType]>,
    schema: SchemaRef,
    properties: WriterProperties,
    extension: &'static str,
    rebase: Rebase,
    in_milliseconds: bool,
    threads: Option<Handle>,
}

impl ParquetWriter {
    pub fn new(fields: &[Field], options: OptionReader<'_>) -> Result<Self> {
        super::check(fields)?;
        let name = options
            .text("compression")
            .or_else(|| options.text_or_setting("parquet.compression", "spark.sql.parquet.compression.codec"))
            .unwrap_or("snappy");
        let (compression, extension) = match name.to_lowercase().as_str() {
            "none" | "uncompressed" => (Compression::UNCOMPRESSED, ""),
            "snappy" => (Compression::SNAPPY, ".snappy"),
            "gzip" => (Compression::GZIP(Default::default()), ".gz"),
            "zstd" => (Compression::ZSTD(zstd_level(options)?), ".zstd"),
            "brotli" => (Compression::BROTLI(Default::default()), ".br"),
            "lz4" => (Compression::LZ4, ".lz4hadoop"),
            "lz4_raw" | "lz4raw" => (Compression::LZ4_RAW, ".lz4raw"),
            _ => return Err(unknown_codec(name, "none, snappy, gzip, zstd, brotli, lz4, lz4_raw")),
        };
        let timestamps =
            options.settings.get("spark.sql.parquet.outputTimestampType").unwrap_or("INT96").to_uppercase();
        let (rebase, in_milliseconds, threads) =
            (rebase(options, timestamps == "INT96")?, timestamps == "TIMESTAMP_MILLIS", sharing_threads(options)?);
        let mut notes = vec![
            (SPARK_SCHEMA_KEY, type_json::write(&DataType::structure(fields.to_vec()))),
            (SPARK_VERSION_KEY, SPARK_VERSION.to_owned()),
        ];
        if rebase.dates == Mode::Legacy {
            notes.extend([(LEGACY_CALENDAR_KEY, String::new()), (ZONE_KEY, options.settings.time_zone.clone())]);
        }
        let properties = WriterProperties::builder()
            .set_compression(compression)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true)
            .set_created_by(format!("flintframe version {}", env!("CARGO_PKG_VERSION")))
            .set_key_value_metadata(Some(
                notes.into_iter().map(|(key, value)| KeyValue::new(key.to_owned(), value)).collect(),
            ));
        let properties = tuned(properties, fields, options)?.build();
        let field = |field: &Field| {
            let empty = stored(&new_empty_array(&arrow_type(&field.data_type)), &field.data_type, in_milliseconds)?;
            Ok(ArrowField::new(&field.name, empty.data_type().clone(), true))
        };
        let schema = Arc::new(Schema::new(fields.iter().map(field).collect::<Result<Fields>>()?));
        Ok(Self {
            types: fields.iter().map(|field| field.data_type.clone()).collect(),
            schema,
            properties,
            extension,
            rebase,
            in_milliseconds,
            threads,
        })
    }
}

fn zstd_level(options: OptionReader<'_>) -> Result<ZstdLevel> {
    const KEY: &str = "parquet.compression.codec.zstd.level";
    options.number(KEY)?.map_or(Ok(ZstdLevel::default()), |level| {
        ZstdLevel::try_new(level).map_err(|_| invalid_option(KEY, &level.to_string(), "at most 22"))
    })
}

/// Instants are never stored as INT96, so they share the calendar of dates. Its own mode can still refuse them.
fn rebase(options: OptionReader<'_>, asks_for_int96: bool) -> Result<Rebase> {
    let dates = Mode::of(options, None, "spark.sql.parquet.datetimeRebaseModeInWrite")?;
    let instants = match (asks_for_int96, Mode::of(options, None, "spark.sql.parquet.int96RebaseModeInWrite")?) {
        (true, Mode::Exception) => Mode::Exception,
        (true, _) if dates == Mode::Exception => Mode::Corrected,
        _ => dates,
    };
    Ok(Rebase { dates, instants, zone: Zone::session(options.settings)?, is_writing: true })
}

/// Applies the options that Spark passes on to Parquet's Java library. `key#column` is for one column.
fn tuned(
    mut properties: WriterPropertiesBuilder,
    fields: &[Field],
    options: OptionReader<'_>,
) -> Result<WriterPropertiesBuilder> {
    let size = |key| Result::<_>::Ok(options.number::<usize>(key)?.filter(|size| *size > 0));
    properties = properties
        .set_max_row_group_row_count(size("parquet.block.row.count.limit")?.or(Some(ROW_GROUP_ROWS)))
        .set_max_row_group_bytes(size("parquet.block.size")?.or(Some(ROW_GROUP_BYTES)))
        .set_dictionary_enabled(options.flag("parquet.enable.dictionary", true)?)
        .set_bloom_filter_enabled(options.flag("parquet.bloom.filter.enabled", false)?);
    if let Some(bytes) = size("parquet.page.size")? {
        properties = properties.set_data_page_size_limit(bytes);
    }
    if let Some(bytes) = size("parquet.dictionary.page.size")? {
        properties = properties.set_dictionary_page_size_limit(bytes);
    }
    if let Some(rows) = size("parquet.page.row.count.limit")? {
        properties = properties.set_data_page_row_count_limit(rows).set_write_batch_size(rows.min(1024));
    }
    for field in fields {
        let own = |key: &str| {
            Some(format!("{key}#{}", field.name))
                .filter(|key| options.text(key).is_some())
                .map(|key| options.flag(&key, false))
                .transpose()
        };
        if let Some(is_enabled) = own("parquet.enable.dictionary")? {
            properties = properties.set_column_dictionary_enabled(ColumnPath::from(field.name.as_str()), is_enabled);
        }
        if let Some(is_enabled) = own("parquet.bloom.filter.enabled")? {
            properties = properties.set_column_bloom_filter_enabled(ColumnPath::from(field.name.as_str()), is_enabled);
        }
    }
    match options.text("parquet.writer.version").map(str::to_lowercase).as_deref() {
        None | Some("v1" | "parquet_1_0") => Ok(properties),
        Some("v2" | "parquet_2_0") => Ok(properties.set_writer_version(WriterVersion::PARQUET_2_0)),
        Some(other) => Err(invalid_option("parquet.writer.version", other, "v1 or v2")),
    }
}

impl FileWriter for ParquetWriter {
    fn extension(&self) -> String {
        format!("{}.parquet", self.extension)
    }

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        let columns =
            ArrowSchemaConverter::new().with_coerce_types(true).schema_root("spark_schema").convert(&self.schema)?;
        let columns = SchemaDescriptor::new(mark_variants(&columns.root_schema_ptr())?);
        let options = ArrowWriterOptions::new()
            .with_properties(self.properties.clone())
            .with_skip_arrow_metadata(true)
            .with_parquet_schema(columns);
        let writer = ArrowWriter::try_new_with_options(output, self.schema.clone(), options)?;
        Ok(Box::new(ParquetFile {
            groups: RowGroups::new(writer, self.schema.clone(), self.threads.clone())?,
            format: self.clone(),
        }))
    }
}

struct ParquetFile {
    format: ParquetWriter,
    groups: RowGroups,
}

impl OpenFile for ParquetFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let ParquetWriter { types, schema, rebase, in_milliseconds, .. } = &self.format;
        let column = |(column, data_type): (&ArrayRef, &DataType)| {
            stored(
                &if rebase.touches(data_type) { rebase.apply(column)? } else { column.clone() },
                data_type,
                *in_milliseconds,
            )
        };
        let columns = batch.columns().iter().zip(&**types).map(column).collect::<Result<_>>();
        self.groups.write(
            &columns
                .and_then(|columns| Ok(RecordBatch::try_new(schema.clone(), columns)?))
                .map_err(io::Error::other)?,
        )
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.groups.finish()
    }
}

/// The array as Spark stores its type: intervals as plain integers, and times in microseconds.
fn stored(array: &ArrayRef, data_type: &DataType, in_milliseconds: bool) -> Result<ArrayRef> {
    use DataType::*;
    if !data_type.contains(&|part| {
        part.is_ansi_interval()
            || matches!(part, Time { precision: ..=6 } | Variant)
            || (in_milliseconds && *part == Timestamp)
    }) {
        return Ok(array.clone());
    }
    let mut parts = recurse(|| {
        children(array, data_type)
            .into_iter()
            .map(|(child, data_type)| stored(child, data_type, in_milliseconds))
            .collect::<Result<Vec<_>>>()
    })?;
    let nulls = array.nulls().cloned();
    let retyped = |source: &StructArray, parts: Vec<ArrayRef>| {
        let fields = source
            .fields()
            .iter()
            .zip(&parts)
            .map(|(field, part)| field.as_ref().clone().with_data_type(part.data_type().clone()));
        StructArray::try_new(fields.collect(), parts, source.nulls().cloned())
    };
    Ok(match data_type {
        YearMonthInterval { .. } => {
            Arc::new(Int32Array::new(array.as_primitive::<IntervalYearMonthType>().values().clone(), nulls))
        }
        DayTimeInterval { .. } => {
            Arc::new(Int64Array::new(array.as_primitive::<DurationMicrosecondType>().values().clone(), nulls))
        }
        Time { .. } => Arc::new(
            array.as_primitive::<Time64NanosecondType>().unary::<_, Time64MicrosecondType>(|nanos| nanos / 1000),
        ),
        Timestamp => {
            let millis = array
                .as_primitive::<TimestampMicrosecondType>()
                .unary::<_, TimestampMillisecondType>(|micros| micros.div_euclid(1000));
            Arc::new(millis.with_timezone("UTC"))
        }
        Array { .. } => {
            let elements = parts.swap_remove(0);
            Arc::new(ListArray::try_new(
                element_field(elements.data_type().clone()),
                array.as_list::<i32>().offsets().clone(),
                elements,
                nulls,
            )?)
        }
        Map { .. } => {
            let entries = retyped(array.as_map().entries(), parts)?;
            let field = Arc::new(ArrowField::new("entries", entries.data_type().clone(), false));
            Arc::new(MapArray::try_new(field, array.as_map().offsets().clone(), entries, nulls, false)?)
        }
        Variant => {
            let (fields, columns, nulls) = array.as_struct().clone().into_parts();
            Arc::new(StructArray::try_new(
                fields.iter().map(|field| field.as_ref().clone().with_nullable(false)).collect(),
                columns,
                nulls,
            )?)
        }
        _ => Arc::new(retyped(array.as_struct(), parts)?),
    })
}

/// Annotates the groups that hold variants, which are the only ones with two required fields.
fn mark_variants(group: &TypePtr) -> Result<TypePtr, ParquetError> {
    if !group.is_group() {
        return Ok(group.clone());
    }
    let info = group.get_basic_info();
    let is_required = |field: &TypePtr| field.get_basic_info().repetition() == Repetition::REQUIRED;
    let is_variant = matches!(group.get_fields(), [metadata, value] if is_required(metadata) && is_required(value));
    let fields = recurse(|| group.get_fields().iter().map(mark_variants).collect::<Result<_, _>>())?;
    let logical_type = if is_variant { Some(LogicalType::variant(Some(1))) } else { info.logical_type_ref().cloned() };
    let builder = Type::group_type_builder(info.name()).with_logical_type(logical_type).with_fields(fields);
    Ok(Arc::new(if info.has_repetition() { builder.with_repetition(info.repetition()) } else { builder }.build()?))
}
