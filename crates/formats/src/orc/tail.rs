//! The end of an ORC file: its footer, then a postscript that says how to read that, then the postscript's length.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use flintframe_plan::Result;

use super::codec::{CODECS, Compression, MAX_CHUNK_BYTES};
use super::protobuf::Message;
use super::stream::Stream;
use super::types::{Kind, Type};
use super::{MAGIC, calendar, corrupt};
use crate::files::{DataFile, FileReader};

/// Enough for most footers, so that one read is all that a remote file needs.
const GUESSED_BYTES: u64 = 16 << 10;

pub struct Tail {
    pub file: Arc<DataFile>,
    pub compression: Compression,
    pub root: Type,
    pub stripes: Vec<Stripe>,
    /// The bytes of the stripes' statistics; none if they cannot be trusted.
    pub statistics: Range<u64>,
    /// Whether old dates are in the Julian calendar.
    pub is_julian: bool,
}

pub struct Stripe {
    /// The bytes of its streams, indexes included.
    pub streams: Range<u64>,
    pub footer_length: u64,
    pub rows: u64,
}

impl Stripe {
    pub fn bytes(&self) -> Range<u64> {
        self.streams.start..self.streams.end.saturating_add(self.footer_length)
    }
}

impl Tail {
    pub fn read(file: &Arc<DataFile>) -> Result<Self> {
        Self::parse(file, &file.open()?)
            .map_err(|error| file.fault_of("FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER", error))
    }

    fn parse(file: &Arc<DataFile>, reader: &FileReader) -> io::Result<Self> {
        let not_orc = || corrupt("it is not an ORC file, or it was cut short");
        let last = reader.slice(file.size.saturating_sub(GUESSED_BYTES), file.size.min(GUESSED_BYTES) as usize)?;
        let (length, rest) = last.split_last().ok_or_else(not_orc)?;
        let (before, postscript) = rest.split_at(rest.len().checked_sub((*length).into()).ok_or_else(not_orc)?);
        // Hive 0.11 wrote the magic only at the start.
        let is_marked = postscript.ends_with(MAGIC) || reader.slice(0, MAGIC.len()).is_ok_and(|start| start == MAGIC);
        let postscript =
            Message::parse(postscript).ok().filter(|message| is_marked && message.number(1) > 0).ok_or_else(not_orc)?;
        if postscript.numbers(4).first().is_some_and(|major| *major > 0) {
            return Err(corrupt("it is in a version of ORC later than 0.12"));
        }
        let codec = CODECS
            .get(postscript.number(2) as usize)
            .ok_or_else(|| corrupt("its compression is none of zlib, snappy, lzo, lz4 and zstd"))?
            .1;
        let chunk_bytes =
            Some(postscript.number(3) as usize).filter(|bytes| *bytes > 0).unwrap_or(256 << 10).min(MAX_CHUNK_BYTES);
        let (compression, footer_length) = (Compression { codec, chunk_bytes }, postscript.number(1));
        let footer_start = (file.size - 1 - u64::from(*length)).checked_sub(footer_length).ok_or_else(not_orc)?;
        let footer = match before.len().checked_sub(footer_length as usize) {
            Some(start) => before[start..].to_vec(),
            None => reader.slice(footer_start, footer_length as usize)?,
        };
        let footer = Stream::new(footer, compression).whole()?;
        let footer = Message::parse(&footer)?;
        if footer.bytes(10).next().is_some() {
            return Err(corrupt("it has encrypted columns"));
        }
        let root = Type::read(&footer.messages(4)?, &mut 0, 0)?;
        if root.kind != Kind::Struct {
            return Err(corrupt("its values are not rows"));
        }
        let stripe = |message: &Message<'_>| {
            let [start, index, data, footer_length, rows] = [1, 2, 3, 4, 5].map(|field| message.number(field));
            Stripe { streams: start..start.saturating_add(index).saturating_add(data), footer_length, rows }
        };
        let stripes: Vec<_> = footer.messages(3)?.iter().map(stripe).collect();
        let rows = stripes
            .iter()
            .try_fold(0u64, |rows, stripe| rows.checked_add(stripe.rows).filter(|_| stripe.bytes().end <= file.size));
        if rows != Some(footer.number(6)) {
            return Err(corrupt("its list of stripes is damaged"));
        }
        // Writer number 0 is Java's, which used the Julian calendar before it began to say so.
        let is_julian = footer.number(11) == calendar::JULIAN
            || (footer.number(11) != calendar::GREGORIAN && footer.number(9) == 0);
        // The first writers, which gave no version, ordered strings in another way.
        let statistics =
            footer_start.saturating_sub(if postscript.number(6) > 0 { postscript.number(5) } else { 0 })..footer_start;
        Ok(Self { file: file.clone(), compression, root, stripes, statistics, is_julian })
    }
}
