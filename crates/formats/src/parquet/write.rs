//! Writing Parquet that Spark reads back with the same types.

use std::io;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, Int32Array, Int64Array, ListArray, MapArray, RecordBatch, StructArray, new_empty_array};
use arrow::datatypes::{DurationMicrosecondType, Field as ArrowField, Fields, IntervalYearMonthType, Schema, SchemaRef, Time64MicrosecondType, Time64NanosecondType};
use flintframe_expr::layout::{arrow_type, element_field};
use flintframe_plan::{DataType, Field, Result, recurse};
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::{Compression, LogicalType, Repetition};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};

use super::SPARK_SCHEMA_KEY;
use crate::files::{Output, unknown_codec};
use crate::options::OptionReader;
use crate::type_json;
use crate::values::children;
use crate::write::{FileWriter, OpenFile};

/// A row group is buffered whole, and is what one thread reads.
const ROW_GROUP_ROWS: usize = 512 << 10;
const ROW_GROUP_BYTES: usize = 64 << 20;

/// Tells Spark that old dates are in the proleptic Gregorian calendar, as they are since its third version.
const SPARK_VERSION: (&str, &str) = ("org.apache.spark.version", "4.3.0");

#[derive(Clone)]
pub struct ParquetWriter {
    types: Arc<[DataType]>,
    schema: SchemaRef,
    properties: WriterProperties,
    extension: &'static str,
}

impl ParquetWriter {
    pub fn new(fields: &[Field], options: OptionReader<'_>) -> Result<Self> {
        super::check(fields)?;
        let name = options.text("compression").or_else(|| options.text_or_setting("parquet.compression", "spark.sql.parquet.compression.codec")).unwrap_or("snappy");
        let (compression, extension) = match name.to_lowercase().as_str() {
            "none" | "uncompressed" => (Compression::UNCOMPRESSED, ""),
            "snappy" => (Compression::SNAPPY, ".snappy"),
            "gzip" => (Compression::GZIP(Default::default()), ".gz"),
            "zstd" => (Compression::ZSTD(Default::default()), ".zstd"),
            "brotli" => (Compression::BROTLI(Default::default()), ".br"),
            "lz4" => (Compression::LZ4, ".lz4hadoop"),
            "lz4_raw" | "lz4raw" => (Compression::LZ4_RAW, ".lz4raw"),
            _ => return Err(unknown_codec(name, "none, snappy, gzip, zstd, brotli, lz4, lz4_raw")),
        };
        let spark_schema = KeyValue::new(SPARK_SCHEMA_KEY.to_owned(), type_json::write(&DataType::structure(fields.to_vec())));
        let properties = WriterProperties::builder()
            .set_compression(compression)
            .set_created_by(format!("flintframe version {}", env!("CARGO_PKG_VERSION")))
            .set_max_row_group_row_count(Some(ROW_GROUP_ROWS))
            .set_max_row_group_bytes(Some(options.number("parquet.block.size")?.filter(|bytes| *bytes > 0).unwrap_or(ROW_GROUP_BYTES)))
            .set_dictionary_enabled(options.flag("parquet.enable.dictionary", true)?)
            .set_key_value_metadata(Some(vec![spark_schema, KeyValue::new(SPARK_VERSION.0.to_owned(), SPARK_VERSION.1.to_owned())]))
            .build();
        let field = |field: &Field| Ok(ArrowField::new(&field.name, stored(&new_empty_array(&arrow_type(&field.data_type)), &field.data_type)?.data_type().clone(), true));
        let schema = Arc::new(Schema::new(fields.iter().map(field).collect::<Result<Fields>>()?));
        Ok(Self { types: fields.iter().map(|field| field.data_type.clone()).collect(), schema, properties, extension })
    }
}

impl FileWriter for ParquetWriter {
    fn extension(&self) -> String {
        format!("{}.parquet", self.extension)
    }

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        let columns = ArrowSchemaConverter::new().with_coerce_types(true).schema_root("spark_schema").convert(&self.schema)?;
        let columns = SchemaDescriptor::new(mark_variants(&columns.root_schema_ptr())?);
        let options = ArrowWriterOptions::new().with_properties(self.properties.clone()).with_skip_arrow_metadata(true).with_parquet_schema(columns);
        Ok(Box::new(ParquetFile { writer: ArrowWriter::try_new_with_options(output, self.schema.clone(), options)?, format: self.clone() }))
    }
}

struct ParquetFile {
    format: ParquetWriter,
    writer: ArrowWriter<Box<dyn Output>>,
}

impl OpenFile for ParquetFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let columns = batch.columns().iter().zip(&*self.format.types).map(|(column, data_type)| stored(column, data_type));
        let batch = columns.collect::<Result<_>>().and_then(|columns| Ok(RecordBatch::try_new(self.format.schema.clone(), columns)?));
        Ok(self.writer.write(&batch.map_err(io::Error::other)?)?)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.writer.into_inner()?.finish()
    }
}

/// The array as Spark stores its type: intervals as plain integers, and times in microseconds.
fn stored(array: &ArrayRef, data_type: &DataType) -> Result<ArrayRef> {
    use DataType::*;
    if !data_type.contains(&|part| part.is_ansi_interval() || matches!(part, Time { precision: ..=6 } | Variant)) {
        return Ok(array.clone());
    }
    let mut parts = recurse(|| children(array, data_type).into_iter().map(|(child, data_type)| stored(child, data_type)).collect::<Result<Vec<_>>>())?;
    let nulls = array.nulls().cloned();
    let retyped = |source: &StructArray, parts: Vec<ArrayRef>| {
        let fields = source.fields().iter().zip(&parts).map(|(field, part)| field.as_ref().clone().with_data_type(part.data_type().clone()));
        StructArray::try_new(fields.collect(), parts, source.nulls().cloned())
    };
    Ok(match data_type {
        YearMonthInterval { .. } => Arc::new(Int32Array::new(array.as_primitive::<IntervalYearMonthType>().values().clone(), nulls)),
        DayTimeInterval { .. } => Arc::new(Int64Array::new(array.as_primitive::<DurationMicrosecondType>().values().clone(), nulls)),
        Time { .. } => Arc::new(array.as_primitive::<Time64NanosecondType>().unary::<_, Time64MicrosecondType>(|nanos| nanos / 1000)),
        Array { .. } => {
            let elements = parts.swap_remove(0);
            Arc::new(ListArray::try_new(element_field(elements.data_type().clone()), array.as_list::<i32>().offsets().clone(), elements, nulls)?)
        }
        Map { .. } => {
            let entries = retyped(array.as_map().entries(), parts)?;
            let field = Arc::new(ArrowField::new("entries", entries.data_type().clone(), false));
            Arc::new(MapArray::try_new(field, array.as_map().offsets().clone(), entries, nulls, false)?)
        }
        Variant => {
            let (fields, columns, nulls) = array.as_struct().clone().into_parts();
            Arc::new(StructArray::try_new(fields.iter().map(|field| field.as_ref().clone().with_nullable(false)).collect(), columns, nulls)?)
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
