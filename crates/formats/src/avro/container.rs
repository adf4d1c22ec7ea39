//! Reading an Avro file: a header, and then blocks of rows, each followed by the header's marker.

use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, UInt32Array};
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_plan::{DataType, Result};

use super::binary::{CUT_SHORT, Input, Parsed};
use super::codec::{Codec, MAX_BLOCK_BYTES, too_large};
use super::decode::Planner;
use super::{AvroDecoder, AvroOptions, Schema};
use crate::files::{DataFile, FileReader};
use crate::scan::{Cursor, Decoded, Projection};
use crate::values::Builder;

pub(super) const MAGIC: &[u8] = b"Obj\x01";
pub(super) type Marker = [u8; 16];

const MAX_HEADER_BYTES: u64 = 64 << 20;
const READ_BYTES: usize = 256 << 10;
/// A batch ends early once its rows have taken this many bytes.
const BATCH_BYTES: usize = 32 << 20;

pub(super) struct Header {
    pub schema: Arc<Schema>,
    /// In the first block.
    pub rows_per_byte: Option<f64>,
    codec: Codec,
    marker: Marker,
    is_julian: bool,
    length: u64,
}

type Properties<'a> = Vec<(&'a [u8], &'a [u8])>;

fn parse_header<'a>(input: &mut Input<'a>) -> Parsed<(Properties<'a>, Marker)> {
    let mut properties = Vec::new();
    if input.take(MAGIC.len()) != Ok(MAGIC) {
        return Err("it is not an Avro file");
    }
    input.items(&mut |input| {
        properties.push((input.bytes()?, input.bytes()?));
        Ok(())
    })?;
    Ok((properties, input.fixed()?))
}

impl Header {
    pub fn read(file: &DataFile, options: &AvroOptions) -> Result<Self> {
        let (reader, most) = (file.open()?, file.size.min(MAX_HEADER_BYTES));
        let mut length = most.min(16 << 10);
        loop {
            let bytes = reader.slice(0, length as usize).map_err(|error| file.fault(error))?;
            let mut input = Input(&bytes);
            let (properties, marker) = match parse_header(&mut input) {
                Err(cause) if cause == CUT_SHORT && length < most => {
                    length = most.min(8 * length);
                    continue;
                }
                parsed => parsed.map_err(|cause| file.fault(cause))?,
            };
            let text = |key: &str| {
                properties
                    .iter()
                    .find(|(name, _)| *name == key.as_bytes())
                    .map(|(_, value)| String::from_utf8_lossy(value))
            };
            let codec = text("avro.codec").unwrap_or("null".into());
            let is_old_spark = text("org.apache.spark.version").is_some_and(|version| version.starts_with("2."));
            return Ok(Self {
                schema: options
                    .parse(&text("avro.schema").unwrap_or_default())
                    .map_err(|error| file.fault(error.message()))?,
                codec: Codec::named(&codec).ok_or_else(|| file.fault(format!("its codec '{codec}' is unknown")))?,
                marker,
                is_julian: is_old_spark || text("org.apache.spark.legacyDateTime").is_some(),
                length: length - input.0.len() as u64,
                rows_per_byte: input
                    .long()
                    .ok()
                    .zip(input.long().ok())
                    .map(|(rows, bytes)| rows as f64 / bytes.max(1) as f64),
            });
        }
    }

    /// Where the first block starts whose leading marker starts within the range.
    fn first_block(&self, reader: &FileReader, range: &Range<u64>) -> io::Result<Option<u64>> {
        let width = size_of::<Marker>();
        for start in (range.start.max(self.length - width as u64)..range.end).step_by(READ_BYTES) {
            let window = reader.slice(start, (READ_BYTES + width).min((reader.size - start) as usize))?;
            if let Some(place) = memchr::memmem::find(&window, &self.marker) {
                return Ok(Some(start + (place + width) as u64));
            }
        }
        Ok(None)
    }
}

/// The blocks whose leading markers start within a range of the file.
pub(super) struct BlockCursor {
    file: Arc<DataFile>,
    header: Header,
    decoder: AvroDecoder,
    input: BufReader<FileReader>,
    /// The places at which blocks that are yet to be read may start.
    starts: Range<u64>,
    block: Vec<u8>,
    block_read: usize,
    block_rows: usize,
    builder: Builder,
    columns: Vec<ArrayRef>,
}

impl BlockCursor {
    pub fn open(
        file: Arc<DataFile>,
        range: Range<u64>,
        options: &AvroOptions,
        projection: &Projection,
    ) -> Result<Self> {
        let (header, reader) = (Header::read(&file, options)?, file.open()?);
        let wanted: Vec<_> = projection.wanted.iter().map(|(field, _)| *field).collect();
        let decoder =
            Planner { options, is_julian: header.is_julian }.columns(&header.schema, &projection.fields, &wanted)?;
        let start = header.first_block(&reader, &range).map_err(|error| file.fault(error))?.unwrap_or(file.size);
        Ok(Self {
            input: BufReader::with_capacity(READ_BYTES, reader.at(start).until(range.end)),
            starts: start..file.size.min(range.end + size_of::<Marker>() as u64),
            file,
            header,
            decoder,
            block: Vec::new(),
            block_read: 0,
            block_rows: 0,
            builder: Builder::new(&DataType::structure(wanted.iter().map(|place| projection.fields[*place].clone()))),
            columns: Vec::new(),
        })
    }

    fn bytes(&mut self, length: usize) -> io::Result<Vec<u8>> {
        self.starts.start = self.starts.start.saturating_add(length as u64);
        if self.starts.start > self.file.size {
            return Err(io::Error::other("it ends within a block, so it was cut short"));
        }
        let mut bytes = vec![0; length];
        self.input.read_exact(&mut bytes).map(|()| bytes)
    }

    fn long(&mut self) -> io::Result<i64> {
        let mut bytes = self.bytes(1)?;
        while bytes.len() < 10 && bytes[bytes.len() - 1] >= 0x80 {
            bytes.extend(self.bytes(1)?);
        }
        Input(&bytes).long().map_err(io::Error::other)
    }

    fn next_block(&mut self) -> io::Result<()> {
        let (rows, length) = (self.long()?, self.long()? as usize);
        let block = if length <= MAX_BLOCK_BYTES { self.bytes(length)? } else { return Err(too_large()) };
        if self.bytes(size_of::<Marker>())? != self.header.marker {
            return Err(io::Error::other("a block does not end with the file's marker"));
        }
        (self.block, self.block_read) = (self.header.codec.decompress(block)?, 0);
        self.block_rows = Input(&self.block).check_count(rows).map_err(io::Error::other)?;
        Ok(())
    }

    fn fill(&mut self) -> io::Result<()> {
        let mut bytes = 0;
        while self.builder.count() < BATCH_ROWS && bytes < BATCH_BYTES {
            if self.block_rows > 0 {
                let mut rest = &self.block[self.block_read..];
                self.decoder.push(&mut rest, &mut self.builder).map_err(io::Error::other)?;
                let read = self.block.len() - rest.len();
                (bytes, self.block_read, self.block_rows) = (bytes + read - self.block_read, read, self.block_rows - 1);
            } else if self.block_read < self.block.len() {
                return Err(io::Error::other("a block has bytes left after its last row"));
            } else if self.starts.is_empty() {
                break;
            } else {
                self.next_block()?;
            }
        }
        Ok(())
    }
}

impl Cursor for BlockCursor {
    fn advance(&mut self) -> Result<Option<usize>> {
        self.fill().map_err(|error| {
            self.file.fault(format!("near byte {}, {error}", self.starts.start.min(self.file.size)))
        })?;
        let rows = self.builder.count();
        self.columns = self.builder.finish()?.as_struct().columns().to_vec();
        Ok((rows > 0).then_some(rows))
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        Decoded::picked(&self.columns[column], picked)
    }
}
