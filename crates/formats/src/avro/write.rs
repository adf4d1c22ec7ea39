//! Writing Avro files.

use std::io::{self, Write};
use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, StructArray, new_empty_array};
use flintframe_expr::layout::arrow_type;
use flintframe_plan::{DataType, Error, Field, Result};

use super::binary::{write_bytes, write_long};
use super::codec::Codec;
use super::container::{MAGIC, Marker};
use super::{AvroEncoder, AvroOptions, Schema};
use crate::files::Output;
use crate::options::OptionReader;
use crate::write::{FileWriter, OpenFile};

/// A block is closed once it has this many bytes, before compression.
const BLOCK_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub struct AvroWriter {
    data_type: DataType,
    schema: Arc<Schema>,
    schema_text: String,
    options: AvroOptions,
    codec: Codec,
}

impl AvroWriter {
    pub fn new(fields: &[Field], options: OptionReader<'_>) -> Result<Self> {
        super::check(fields)?;
        let name = options.text_or_setting("compression", "spark.sql.avro.compression.codec").unwrap_or("snappy");
        let codec = match name.to_lowercase().as_str() {
            "uncompressed" | "none" => Some(Codec::None),
            "zstd" => Some(Codec::Zstandard),
            name => Codec::named(name),
        };
        let codec = codec.ok_or_else(|| {
            let message = format!(
                "Avro has no compression named '{name}'. Use uncompressed, snappy, deflate, bzip2, xz or zstandard."
            );
            Error::illegal_argument("CODEC_SHORT_NAME_NOT_FOUND", message)
        })?;
        let (data_type, options) = (DataType::structure(fields.to_vec()), AvroOptions::new(options)?);
        let (schema, schema_text) = options.for_writing(&data_type, false)?;
        // A schema that does not fit is refused before any file is touched.
        AvroEncoder::new(&new_empty_array(&arrow_type(&data_type)), &data_type, &schema, &options)?;
        Ok(Self { data_type, schema, schema_text, options, codec })
    }
}

impl FileWriter for AvroWriter {
    fn extension(&self) -> String {
        if self.codec == Codec::None { ".avro".into() } else { format!(".{}.avro", self.codec.name()) }
    }

    fn create(&self, mut output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        let (marker, mut header) = (uuid::Uuid::new_v4().into_bytes(), MAGIC.to_vec());
        write_long(&mut header, 2);
        ["avro.schema", &self.schema_text, "avro.codec", self.codec.name()]
            .iter()
            .for_each(|text| write_bytes(&mut header, text.as_bytes()));
        write_long(&mut header, 0);
        header.extend(marker);
        output.write_all(&header)?;
        Ok(Box::new(AvroFile {
            writer: self.clone(),
            blocks: Blocks { output, codec: self.codec, marker, open: Vec::new(), rows: 0 },
        }))
    }
}

struct AvroFile {
    writer: AvroWriter,
    blocks: Blocks,
}

struct Blocks {
    output: Box<dyn Output>,
    codec: Codec,
    marker: Marker,
    open: Vec<u8>,
    rows: i64,
}

impl Blocks {
    fn close(&mut self) -> io::Result<()> {
        if self.rows > 0 {
            let compressed = self.codec.compress(&self.open)?;
            self.open.clear();
            write_long(&mut self.open, std::mem::take(&mut self.rows));
            write_bytes(&mut self.open, &compressed);
            self.open.extend(self.marker);
            self.output.write_all(&self.open)?;
            self.open.clear();
        }
        Ok(())
    }
}

impl OpenFile for AvroFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let (rows, AvroWriter { data_type, schema, options, .. }): (ArrayRef, _) =
            (Arc::new(StructArray::from(batch.clone())), &self.writer);
        let encoder = AvroEncoder::new(&rows, data_type, schema, options).map_err(io::Error::other)?;
        for row in 0..batch.num_rows() {
            encoder.write(row, &mut self.blocks.open).map_err(io::Error::other)?;
            self.blocks.rows += 1;
            if self.blocks.open.len() >= BLOCK_BYTES {
                self.blocks.close()?;
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.blocks.close()?;
        self.blocks.output.finish()
    }
}
