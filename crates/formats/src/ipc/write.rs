//! Writing IPC in the plain layouts, which every Arrow library reads.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use arrow::array::RecordBatch;
use arrow::compute::cast;
use arrow::datatypes::{DataType as Arrow, Field as ArrowField, Fields, Schema, SchemaRef};
use arrow::error::ArrowError;
use arrow_ipc::CompressionType;
use arrow_ipc::writer::{self, IpcWriteOptions, StreamWriter};
use flintframe_expr::layout::{arrow_type, element_field, entries_field};
use flintframe_plan::{DataType, Field, Result, recurse};

use crate::files::{Codec, Output, unknown_codec};
use crate::options::{OptionReader, invalid_option};
use crate::parquet::SPARK_SCHEMA_KEY;
use crate::scan::check_types;
use crate::type_json;
use crate::write::{FileWriter, OpenFile};

pub struct IpcWriter {
    schema: SchemaRef,
    options: IpcWriteOptions,
    is_stream: bool,
    /// Of the whole file, as its name asks. The option `compression` is for each buffer.
    codec: Codec,
}

impl IpcWriter {
    pub fn new(fields: &[Field], codec: Codec, options: OptionReader<'_>) -> Result<Self> {
        check_types("Arrow", fields, &|data_type| *data_type != DataType::CalendarInterval)?;
        let is_stream = match options.text("ipcFormat").map(str::to_lowercase).as_deref() {
            None | Some("file") => false,
            Some("stream") => true,
            Some(other) => return Err(invalid_option("ipcFormat", other, "file or stream")),
        };
        let compression = match options.text("compression").map(str::to_lowercase).as_deref() {
            None | Some("none" | "uncompressed") => None,
            Some("lz4") => Some(CompressionType::LZ4_FRAME),
            Some("zstd") => Some(CompressionType::ZSTD),
            Some(other) => return Err(unknown_codec(other, "none, lz4, zstd")),
        };
        let metadata =
            HashMap::from([(SPARK_SCHEMA_KEY.to_owned(), type_json::write(&DataType::structure(fields.to_vec())))]);
        let schema = Arc::new(Schema::new_with_metadata(plain_fields(fields), metadata));
        Ok(Self { schema, options: IpcWriteOptions::default().try_with_compression(compression)?, is_stream, codec })
    }
}

fn plain_fields(fields: &[Field]) -> Fields {
    let plain = |field: &Field| {
        let extension = (field.data_type == DataType::Variant)
            .then(|| ("ARROW:extension:name".to_owned(), "arrow.parquet.variant".to_owned()));
        ArrowField::new(&field.name, plain_type(&field.data_type), true)
            .with_metadata(extension.into_iter().collect::<HashMap<_, _>>())
    };
    fields.iter().map(plain).collect()
}

fn plain_type(data_type: &DataType) -> Arrow {
    recurse(|| match data_type {
        DataType::String => Arrow::Utf8,
        DataType::Binary => Arrow::Binary,
        DataType::Array { element, .. } => Arrow::List(element_field(plain_type(element))),
        DataType::Map { key, value, .. } => Arrow::Map(entries_field(plain_type(key), plain_type(value)), false),
        DataType::Struct { fields } => Arrow::Struct(plain_fields(fields)),
        DataType::Variant => {
            Arrow::Struct(plain_fields(&["metadata", "value"].map(|name| Field::new(name, DataType::Binary, true))))
        }
        other => arrow_type(other),
    })
}

impl FileWriter for IpcWriter {
    fn extension(&self) -> String {
        if self.is_stream { ".arrows" } else { ".arrow" }.to_owned()
    }

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        let (output, options) = (self.codec.compress(output)?, self.options.clone());
        let writer = if self.is_stream {
            StreamWriter::try_new_with_options(output, &self.schema, options).map(Writer::Stream)
        } else {
            writer::FileWriter::try_new_with_options(output, &self.schema, options).map(Writer::File)
        };
        Ok(Box::new(IpcFile { writer: writer.map_err(to_io)?, schema: self.schema.clone() }))
    }
}

struct IpcFile {
    writer: Writer,
    schema: SchemaRef,
}

enum Writer {
    File(writer::FileWriter<Box<dyn Output>>),
    Stream(StreamWriter<Box<dyn Output>>),
}

impl OpenFile for IpcFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let columns =
            batch.columns().iter().zip(self.schema.fields()).map(|(column, field)| cast(column, field.data_type()));
        let plain = columns
            .collect::<Result<_, _>>()
            .and_then(|columns| RecordBatch::try_new(self.schema.clone(), columns))
            .map_err(to_io)?;
        match &mut self.writer {
            Writer::File(writer) => writer.write(&plain).map_err(to_io),
            Writer::Stream(writer) => writer.write(&plain).map_err(to_io),
        }
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        let output = match self.writer {
            Writer::File(writer) => writer.into_inner(),
            Writer::Stream(writer) => writer.into_inner(),
        };
        output.map_err(to_io)?.finish()
    }
}

fn to_io(error: ArrowError) -> io::Error {
    match error {
        ArrowError::IoError(_, error) => error,
        other => io::Error::other(other),
    }
}
