//! Writing ORC files, in version 0.12 and without row indexes.

use std::io::{self, Write};
use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, StructArray};
use flintframe_expr::datetime::Zone;
use flintframe_plan::{DataType, Error, Field, Result};

use super::codec::{CODECS, Codec, Compression};
use super::encode::{ColumnBuffer, append};
use super::protobuf::Draft;
use super::statistics::Summary;
use super::types::{Kind, Type, kind_of};
use super::{EPOCH_DAY, MAGIC, calendar};
use crate::files::{Output, unknown_codec};
use crate::options::OptionReader;
use crate::scan::check_types;
use crate::write::{FileWriter, OpenFile};

/// A stripe is closed once it has this many bytes, before compression.
const STRIPE_BYTES: usize = 32 << 20;
const CHUNK_BYTES: usize = 256 << 10;
/// Tells Java's reader to expect none of the faults of earlier writers.
const WRITER_VERSION: u64 = 9;

#[derive(Clone)]
pub struct OrcWriter {
    root: Arc<Type>,
    /// Of every column, by its id.
    kinds: Vec<Kind>,
    compression: Compression,
    stripe_bytes: usize,
    zone: String,
    epoch: i64,
}

fn list_kinds(column: &Type, kinds: &mut Vec<Kind>) {
    kinds.push(column.kind);
    column.parts.iter().for_each(|part| list_kinds(part, kinds));
}

impl OrcWriter {
    pub fn new(fields: &[Field], options: OptionReader<'_>) -> Result<Self> {
        check_types("ORC", fields, &|data_type| kind_of(data_type).is_some())?;
        ["orc.encrypt", "orc.mask"].iter().try_for_each(|key| options.refuse(key, &[]))?;
        let name = options
            .text("compression")
            .or_else(|| options.text_or_setting("orc.compress", "spark.sql.orc.compression.codec"))
            .unwrap_or("zstd");
        let codec = match name.to_lowercase().as_str() {
            "uncompressed" => Codec::None,
            "brotli" => return Err(Error::not_implemented("Brotli compression in ORC")),
            lower => {
                CODECS
                    .iter()
                    .find(|(known, _)| *known == lower)
                    .ok_or_else(|| unknown_codec(name, &CODECS.map(|(name, _)| name).join(", ")))?
                    .1
            }
        };
        let root = Type::of(&DataType::structure(fields.to_vec()), &mut 0)
            .ok_or_else(|| Error::internal("A type that ORC lacks was let through"))?;
        let mut kinds = Vec::new();
        list_kinds(&root, &mut kinds);
        // Java's reader keeps the clock time of the writer's zone, so it keeps instants only on a machine in that zone. It knows regions alone.
        let zone = Some(options.settings.machine_zone()).filter(|zone| zone.contains('/')).unwrap_or("UTC");
        Ok(Self {
            root: Arc::new(root),
            kinds,
            compression: Compression { codec, chunk_bytes: CHUNK_BYTES },
            stripe_bytes: options.number("orc.stripe.size")?.unwrap_or(STRIPE_BYTES),
            epoch: Zone::parse(zone)?.start_of_day(EPOCH_DAY).unwrap_or_default(),
            zone: zone.into(),
        })
    }
}

impl FileWriter for OrcWriter {
    fn extension(&self) -> String {
        match self.compression.codec {
            Codec::None => ".orc".into(),
            codec => format!(".{}.orc", CODECS[codec as usize].0),
        }
    }

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        let mut file = OrcFile {
            writer: self.clone(),
            output,
            written: 0,
            buffers: self.kinds.iter().map(|_| ColumnBuffer::default()).collect(),
            summaries: vec![Summary::default(); self.kinds.len()],
            statistics: Draft::default(),
            stripes: Vec::new(),
        };
        file.put(MAGIC)?;
        Ok(Box::new(file))
    }
}

struct OrcFile {
    writer: OrcWriter,
    output: Box<dyn Output>,
    written: u64,
    buffers: Vec<ColumnBuffer>,
    /// Of each column, over the closed stripes.
    summaries: Vec<Summary>,
    /// Those of each closed stripe.
    statistics: Draft,
    stripes: Vec<Draft>,
}

impl OrcFile {
    fn put(&mut self, bytes: &[u8]) -> io::Result<u64> {
        self.written += bytes.len() as u64;
        self.output.write_all(bytes).map(|()| bytes.len() as u64)
    }

    fn put_compressed(&mut self, bytes: Vec<u8>) -> io::Result<u64> {
        self.put(&self.writer.compression.compress(bytes)?)
    }

    fn close_stripe(&mut self) -> io::Result<()> {
        let (start, rows) = (self.written, self.buffers[0].summary.values);
        if rows == 0 {
            return Ok(());
        }
        let (mut footer, mut statistics) = (Draft::default(), Draft::default());
        for id in 0..self.buffers.len() {
            let buffer = std::mem::take(&mut self.buffers[id]);
            self.summaries[id].merge(&buffer.summary);
            statistics.message(1, &buffer.summary.write(self.writer.kinds[id]));
            let encoded = buffer.finish(self.writer.kinds[id]);
            for (kind, bytes) in encoded.streams {
                let length = self.put_compressed(bytes)?;
                footer.message(1, Draft::default().number(1, kind).number(2, id as u64).number(3, length));
            }
            footer.message(2, Draft::default().number(1, encoded.encoding).number(2, encoded.dictionary_size as u64));
        }
        footer.bytes(3, self.writer.zone.as_bytes());
        let data_length = self.written - start;
        let (footer_length, mut stripe) = (self.put_compressed(footer.0)?, Draft::default());
        stripe.number(1, start).number(2, 0).number(3, data_length).number(4, footer_length).number(5, rows);
        self.stripes.push(stripe);
        self.statistics.message(1, &statistics);
        Ok(())
    }
}

impl OpenFile for OrcFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        let rows: ArrayRef = Arc::new(StructArray::from(batch.clone()));
        append(&mut self.buffers, &self.writer.root, &rows, self.writer.epoch).map_err(io::Error::other)?;
        if self.buffers.iter().map(ColumnBuffer::size).sum::<usize>() >= self.writer.stripe_bytes {
            self.close_stripe()
        } else {
            Ok(())
        }
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.close_stripe()?;
        let mut footer = Draft::default();
        footer.number(1, MAGIC.len() as u64).number(2, self.written);
        for stripe in &self.stripes {
            footer.message(3, stripe);
        }
        self.writer.root.write(&mut footer);
        footer.number(6, self.summaries[0].values);
        for (summary, kind) in self.summaries.iter().zip(&self.writer.kinds) {
            footer.message(7, &summary.write(*kind));
        }
        footer.number(8, 0).number(11, calendar::GREGORIAN);
        let statistics = std::mem::take(&mut self.statistics.0);
        let statistics_length = self.put_compressed(statistics)?;
        let (footer_length, mut postscript) = (self.put_compressed(footer.0)?, Draft::default());
        postscript
            .number(1, footer_length)
            .number(2, self.writer.compression.codec as u64)
            .number(3, CHUNK_BYTES as u64);
        postscript.packed(4, &[0, 12]).number(5, statistics_length).number(6, WRITER_VERSION).bytes(8000, MAGIC);
        let length = self.put(&postscript.0)?;
        self.put(&[length as u8])?;
        self.output.finish()
    }
}
