//! Reading one stripe. Only the streams of the wanted columns are fetched.

use std::collections::HashMap;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, UInt32Array, new_null_array};
use flintframe_expr::cast::{CastMode, Converter, can_cast};
use flintframe_expr::datetime::Zone;
use flintframe_expr::layout::{BATCH_ROWS, arrow_type};
use flintframe_plan::{DataType, Field, Result, Settings};

use super::column::ColumnReader;
use super::corrupt;
use super::protobuf::Message;
use super::stream::Stream;
use super::tail::Tail;
use super::types::Type;
use crate::files::FileReader;
use crate::import;
use crate::names::name_key;
use crate::scan::{Cursor, Decoded, Projection};

/// What a stripe's footer says.
pub struct Directory<'a> {
    pub tail: &'a Tail,
    reader: FileReader,
    /// By column and kind.
    streams: HashMap<(u64, u64), Range<u64>>,
    /// Each column's encoding, and the size of its dictionary.
    encodings: Vec<(u64, usize)>,
    zone: Option<String>,
}

impl<'a> Directory<'a> {
    fn read(tail: &'a Tail, number: usize, reader: FileReader) -> io::Result<Self> {
        let stripe = &tail.stripes[number];
        let footer =
            Stream::new(reader.slice(stripe.streams.end, stripe.footer_length as usize)?, tail.compression).whole()?;
        let footer = Message::parse(&footer)?;
        let (mut streams, mut end) = (HashMap::new(), stripe.streams.start);
        for stream in footer.messages(1)? {
            let start = end;
            end = start
                .checked_add(stream.number(3))
                .filter(|end| *end <= stripe.streams.end)
                .ok_or_else(|| corrupt("a stream lies outside its stripe"))?;
            streams.insert((stream.number(2), stream.number(1)), start..end);
        }
        let encodings =
            footer.messages(2)?.iter().map(|encoding| (encoding.number(1), encoding.number(2) as usize)).collect();
        let zone = footer.texts(3).find(|zone| !zone.is_empty());
        Ok(Self { tail, reader, streams, encodings, zone })
    }

    pub fn has(&self, column: &Type, kind: u64) -> bool {
        self.streams.contains_key(&(column.id, kind))
    }

    /// A stream that is absent is empty.
    pub fn stream(&self, column: &Type, kind: u64) -> io::Result<Stream> {
        let bytes = self
            .streams
            .get(&(column.id, kind))
            .map(|range| self.reader.slice(range.start, (range.end - range.start) as usize));
        Ok(Stream::new(bytes.transpose()?.unwrap_or_default(), self.tail.compression))
    }

    pub fn encoding(&self, column: &Type) -> io::Result<(u64, usize)> {
        self.encodings.get(column.id as usize).copied().ok_or_else(|| corrupt("a column has no encoding"))
    }

    pub fn zone(&self) -> io::Result<Zone> {
        self.zone.as_ref().map_or(Ok(Zone::UTC), |id| {
            Zone::find(id).ok_or_else(|| corrupt(&format!("its time zone {id} is unknown")))
        })
    }
}

struct Wanted {
    field: Field,
    /// `None` for a column that the file lacks.
    reader: Option<ColumnReader>,
    /// For a type with no parts that is stored as another.
    converter: Option<Converter>,
}

pub struct StripeCursor {
    tail: Arc<Tail>,
    wanted: Vec<Wanted>,
    rows_left: u64,
    columns: Vec<ArrayRef>,
}

/// Hive used to name columns `_col0`, `_col1` and so on, which are then matched by their places.
pub fn locate(stored: &[Field], name: &str, place: usize, case_sensitive: bool) -> Option<usize> {
    let exact = stored.iter().position(|field| field.name == name);
    let by_place = (place < stored.len() && stored.iter().all(|field| field.name.starts_with("_col"))).then_some(place);
    exact.or(by_place).or_else(|| {
        stored.iter().position(|field| name_key(&field.name, case_sensitive) == name_key(name, case_sensitive))
    })
}

impl StripeCursor {
    pub fn open(tail: Arc<Tail>, number: usize, projection: &Projection, settings: &Settings) -> Result<Self> {
        let fault = |error| tail.file.fault(format!("in stripe {number}, {error}"));
        let (directory, stored) =
            (Directory::read(&tail, number, tail.file.open()?).map_err(fault)?, tail.root.fields());
        let mut wanted = Vec::new();
        for (place, _) in &projection.wanted {
            let field = projection.fields[*place].clone();
            let column =
                locate(&stored, &field.name, *place, settings.case_sensitive).map(|found| &tail.root.parts[found]);
            let converter = match column.map(|column| (&column.data_type, &field.data_type)) {
                Some((from, to)) if from.is_nested() && std::mem::discriminant(from) == std::mem::discriminant(to) => {
                    None
                }
                None | Some((_, DataType::Null)) => None,
                Some((from, to)) if can_cast(from, to, CastMode::Ansi) => {
                    Some(Converter::new(from, to, CastMode::Ansi, settings)?)
                }
                Some((from, to)) => {
                    return Err(tail.file.fault(format!(
                        "its column `{}` is {}, which cannot be read as {}",
                        field.name,
                        from.sql(),
                        to.sql()
                    )));
                }
            };
            let reader = column.map(|column| ColumnReader::new(column, &directory)).transpose().map_err(fault)?;
            wanted.push(Wanted { field, reader, converter });
        }
        Ok(Self { rows_left: tail.stripes[number].rows, tail: tail.clone(), wanted, columns: Vec::new() })
    }
}

impl Cursor for StripeCursor {
    fn advance(&mut self) -> Result<Option<usize>> {
        let rows = self.rows_left.min(BATCH_ROWS as u64) as usize;
        if rows == 0 {
            return Ok(None);
        }
        self.rows_left -= rows as u64;
        self.columns.clear();
        for Wanted { field, reader, converter } in &mut self.wanted {
            let stored = reader.as_mut().map(|reader| reader.read(rows, None)).transpose();
            self.columns.push(
                match (
                    stored.map_err(|error| self.tail.file.fault(format!("in the column `{}`, {error}", field.name)))?,
                    converter,
                ) {
                    (None, _) => new_null_array(&arrow_type(&field.data_type), rows),
                    (Some(stored), Some(converter)) => converter.convert(&stored)?,
                    (Some(stored), None) if *stored.data_type() == arrow_type(&field.data_type) => stored,
                    (Some(stored), None) => import::array(&stored, &field.data_type)?,
                },
            );
        }
        Ok(Some(rows))
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        Decoded::picked(&self.columns[column], picked)
    }
}
