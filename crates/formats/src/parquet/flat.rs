//! The fast reader of a column that is not nested, in the plain and dictionary encodings.
//!
//! It decodes only the rows that are asked for, leaves dictionary keys as keys, and does not even
//! decompress a page that holds no wanted row.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, NullBufferBuilder, UInt32Array};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use arrow::compute::concat;
use arrow::datatypes::DataType as Arrow;
use bytes::Bytes;
use flintframe_plan::DataType;
use parquet::basic::Encoding;
use parquet::column::page::{Page, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::corrupt;
use super::hybrid::Hybrid;
use super::plain::{Plain, spread};
use crate::files::FileReader;
use crate::import;
use crate::scan::Decoded;

/// Keys are unpacked one by one, rather than all and then gathered, when at most one in this many is wanted.
const SPARSE_RATIO: usize = 4;

pub struct FlatColumn {
    pages: SerializedPageReader<FileReader>,
    stored: Arrow,
    wanted: DataType,
    is_optional: bool,
    dictionary: Option<ArrayRef>,
    page: DataPage,
    /// The row of the chunk that the page is at.
    row: usize,
    /// What has been decoded for the current batch: keys or plain values, never both.
    keys: Vec<u32>,
    plain: Plain,
    nulls: NullBufferBuilder,
    scratch: Vec<u32>,
}

struct DataPage {
    rows: usize,
    /// Which of its remaining rows are not null; `None` for all.
    present: Option<BooleanBuffer>,
    values: Values,
}

enum Values {
    Plain(Bytes),
    Keys(Hybrid),
}

impl FlatColumn {
    /// `None` for a chunk that is left to the general reader.
    pub fn open(
        file: &Arc<FileReader>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        stored: &Arrow,
        wanted: &DataType,
    ) -> Result<Option<Self>> {
        let column = chunk.column_descr();
        // Old writers list the bit-packed encoding for levels that they never write. `start_page` checks.
        let is_known = |encoding: Encoding| {
            matches!(
                encoding.to_string().as_str(),
                "PLAIN" | "RLE" | "BIT_PACKED" | "PLAIN_DICTIONARY" | "RLE_DICTIONARY"
            )
        };
        let is_flat = column.max_rep_level() == 0 && column.max_def_level() <= 1 && chunk.encodings().all(is_known);
        let Some(plain) = Plain::new(column, stored).filter(|_| is_flat) else { return Ok(None) };
        Ok(Some(Self {
            pages: SerializedPageReader::new(file.clone(), chunk, rows, None)?,
            stored: stored.clone(),
            wanted: wanted.clone(),
            is_optional: column.max_def_level() == 1,
            dictionary: None,
            page: DataPage { rows: 0, present: None, values: Values::Plain(Bytes::new()) },
            row: 0,
            keys: Vec::new(),
            plain,
            nulls: NullBufferBuilder::new(0),
            scratch: Vec::new(),
        }))
    }

    /// Reads `count` rows from `start` on, or those at these places among them. Calls must move forwards.
    pub fn read(&mut self, start: usize, count: usize, mut picked: Option<&[u32]>) -> Result<Decoded> {
        let mut earlier = Vec::new();
        let mut places = Vec::new();
        let mut done = 0;
        while done < count {
            if let Some(picked) = picked {
                let Some(next) = picked.first() else { break };
                done = *next as usize;
            }
            self.seek(start + done, &mut earlier)?;
            let length = self.page.rows.min(count - done);
            if let Some(all) = picked {
                let (now, later) = all.split_at(all.partition_point(|place| (*place as usize) < done + length));
                places.clear();
                places.extend(now.iter().map(|place| place - done as u32));
                picked = Some(later);
            }
            self.decode(length, picked.is_some().then_some(&mut places))?;
            done += length;
        }
        let last = self.finish()?;
        if earlier.is_empty() {
            return Ok(last);
        }
        earlier.push(last);
        let parts =
            earlier.iter().map(Decoded::values).collect::<flintframe_plan::Result<Vec<_>>>().map_err(external)?;
        Ok(Decoded::Values(concat(&parts.iter().map(AsRef::as_ref).collect::<Vec<&dyn Array>>())?))
    }

    /// Moves to a row, in a page that holds it. What is decoded is set aside if the encoding changes.
    fn seek(&mut self, row: usize, earlier: &mut Vec<Decoded>) -> Result<()> {
        while self.row + self.page.rows <= row {
            self.row += std::mem::take(&mut self.page.rows);
            if row > self.row
                && let Some(next) = self.pages.peek_next_page()?
                && let Some(rows) = next.num_levels.filter(|rows| !next.is_dict && self.row + rows <= row)
            {
                self.pages.skip_next_page()?;
                self.row += rows;
                continue;
            }
            let page =
                self.pages.get_next_page()?.ok_or_else(|| corrupt("a column has fewer rows than its row group"))?;
            let has_keys = matches!(page.encoding(), Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY);
            if !self.nulls.is_empty()
                && (page.is_dictionary_page() || has_keys != matches!(self.page.values, Values::Keys(_)))
            {
                earlier.push(self.finish()?);
            }
            self.start_page(page, has_keys)?;
        }
        if row > self.row { self.decode(row - self.row, Some(&mut Vec::new())) } else { Ok(()) }
    }

    fn start_page(&mut self, page: Page, has_keys: bool) -> Result<()> {
        let (rows, encoding) = (page.num_values() as usize, page.encoding());
        let (mut data, levels) = match page {
            Page::DictionaryPage { mut buf, .. } => {
                self.plain.decode(&mut buf, rows, None)?;
                self.dictionary = Some(self.finish_plain(None)?);
                return Ok(());
            }
            Page::DataPage { buf, .. } if !self.is_optional => (buf, 0..0),
            Page::DataPage { buf, def_level_encoding: Encoding::RLE, .. } => {
                let length = buf.first_chunk().map_or(0, |length| u32::from_le_bytes(*length) as usize);
                (buf, 4..4 + length)
            }
            Page::DataPage { .. } => return Err(corrupt("its null flags have the obsolete bit-packed encoding")),
            Page::DataPageV2 { buf, rep_levels_byte_len: start, def_levels_byte_len: length, .. } => {
                (buf, start as usize..start as usize + length as usize)
            }
        };
        if levels.end > data.len() {
            return Err(corrupt("a page ends within its null flags"));
        }
        let levels = data.split_to(levels.end).slice(levels.start..);
        let present = if self.is_optional { Hybrid::new(levels, 1)?.flags(rows)? } else { None };
        let values = match data.first() {
            Some(width) if has_keys => Values::Keys(Hybrid::new(data.slice(1..), *width)?),
            None if has_keys => Values::Keys(Hybrid::new(data, 0)?),
            _ if encoding == Encoding::PLAIN => Values::Plain(data),
            _ => return Err(corrupt("a page has an encoding that its column does not declare")),
        };
        self.page = DataPage { rows, present, values };
        Ok(())
    }

    /// Moves past rows of the current page, and keeps all of them or those at these places.
    fn decode(&mut self, rows: usize, mut places: Option<&mut Vec<u32>>) -> Result<()> {
        self.row += rows;
        self.page.rows -= rows;
        let mut count = rows;
        if let Some(remaining) = &mut self.page.present {
            let present = remaining.slice(0, rows);
            *remaining = remaining.slice(rows, self.page.rows);
            count = present.count_set_bits();
            match &mut places {
                Some(places) => among_present(places, &present, &mut self.nulls),
                None => self.nulls.append_buffer(&NullBuffer::new(present)),
            }
        } else {
            self.nulls.append_n_non_nulls(places.as_ref().map_or(rows, |places| places.len()));
        }
        match (&mut self.page.values, places) {
            (Values::Plain(page), places) => self.plain.decode(page, count, places.map(|places| &places[..])),
            (Values::Keys(keys), Some(places)) if places.len() * SPARSE_RATIO <= count => {
                keys.pick(count, places, &mut self.keys)
            }
            (Values::Keys(keys), Some(places)) => {
                self.scratch.resize(count, 0);
                keys.read(&mut self.scratch)?;
                self.keys.extend(places.iter().map(|place| self.scratch[*place as usize]));
                Ok(())
            }
            (Values::Keys(keys), None) => {
                let start = self.keys.len();
                self.keys.resize(start + count, 0);
                keys.read(&mut self.keys[start..])
            }
        }
    }

    fn finish(&mut self) -> Result<Decoded> {
        let nulls = self.nulls.finish().filter(|nulls| nulls.null_count() > 0);
        if let Values::Plain(_) = self.page.values {
            return self.finish_plain(nulls).map(Decoded::Values);
        }
        let dictionary = self.dictionary.clone().ok_or_else(|| corrupt("a column lacks its dictionary"))?;
        let size = dictionary.len() as u32;
        if self.keys.iter().fold(false, |found, key| found | (*key >= size)) {
            return Err(corrupt("a key lies outside its dictionary"));
        }
        Ok(Decoded::Keys { keys: UInt32Array::new(spread(&mut self.keys, nulls.as_ref()).into(), nulls), dictionary })
    }

    fn finish_plain(&mut self, nulls: Option<NullBuffer>) -> Result<ArrayRef> {
        import::array(&self.plain.finish(nulls, &self.stored), &self.wanted).map_err(external)
    }
}

fn external(error: flintframe_plan::Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

/// Turns places among rows into places among the values that are stored, and notes which rows are null.
fn among_present(places: &mut Vec<u32>, present: &BooleanBuffer, nulls: &mut NullBufferBuilder) {
    let words: Vec<u64> = present.bit_chunks().iter_padded().collect();
    let (mut word, mut before) = (0, 0);
    places.retain_mut(|place| {
        while word < *place as usize / 64 {
            before += words[word].count_ones();
            word += 1;
        }
        let bit = 1u64 << (*place % 64);
        let is_present = words[word] & bit != 0;
        nulls.append(is_present);
        *place = before + (words[word] & (bit - 1)).count_ones();
        is_present
    });
}
