//! The fast writer of a column that is not nested, in the plain and dictionary encodings.
//!
//! It works on whole arrays, and decides from the first one whether a dictionary will pay.

mod numbers;
mod pages;
mod runs;
mod texts;

use arrow::array::{Array, ArrayRef, BooleanBufferBuilder};
use bytes::Bytes;
use numbers::Numbers;
use pages::Pages;
use parquet::basic::Encoding;
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::properties::{WriterProperties, WriterVersion};
use parquet::file::statistics::Statistics;
use parquet::schema::types::ColumnDescPtr;
use texts::Texts;

use crate::write::weight;

/// A column has no dictionary if, of at least this many first values, fewer than one in twenty repeats another.
const TELLING_SAMPLE: usize = 4096;

/// What differs between kinds of value. Nulls are passed over.
trait Values: Send {
    /// Appends the values in the plain encoding.
    fn write_plain(&mut self, array: &dyn Array, out: &mut Vec<u8>);

    /// Appends each value's key, and adds those that are new to the dictionary.
    fn write_keys(&mut self, array: &dyn Array, dictionary: &mut Dictionary, keys: &mut Vec<u32>);

    /// Forgets every value so far.
    fn clear(&mut self);

    /// Of all the values that have been written either way.
    fn statistics(&self, nulls: u64) -> Statistics;
}

#[derive(Default)]
struct Dictionary {
    /// The entries in the plain encoding.
    bytes: Vec<u8>,
    count: u32,
}

/// One column of one row group.
pub struct FlatEncoder {
    values: Box<dyn Values>,
    pages: Pages,
    dictionary: Dictionary,
    /// Whether new values get keys, which ends for good once the dictionary is too large.
    makes_keys: bool,
    max_dictionary_bytes: usize,
    max_page_bytes: usize,
    max_page_rows: usize,
    rows: u64,
    nulls: u64,
    /// The open page: which of its rows are not null, and their keys or their plain values.
    present: BooleanBufferBuilder,
    keys: Vec<u32>,
    plain: Vec<u8>,
    scratch: Vec<u8>,
}

impl FlatEncoder {
    /// `None` for a column, or a choice of options, that is left to the general writer.
    pub fn new(
        column: ColumnDescPtr,
        stored: &arrow::datatypes::DataType,
        properties: &WriterProperties,
    ) -> Option<Self> {
        let path = column.path();
        if properties.writer_version() != WriterVersion::PARQUET_1_0
            || properties.bloom_filter_properties(path).is_some()
        {
            return None;
        }
        let values: Box<dyn Values> = match Numbers::new(column.physical_type(), stored) {
            Some(numbers) => Box::new(numbers),
            None => Box::new(Texts::new(stored)?),
        };
        Some(Self {
            values,
            pages: Pages::new(column.clone(), properties.compression(path))?,
            dictionary: Dictionary::default(),
            makes_keys: properties.dictionary_enabled(path),
            max_dictionary_bytes: properties.dictionary_page_size_limit(),
            max_page_bytes: properties.data_page_size_limit(),
            max_page_rows: properties.data_page_row_count_limit(),
            rows: 0,
            nulls: 0,
            present: BooleanBufferBuilder::new(0),
            keys: Vec::new(),
            plain: Vec::new(),
            scratch: Vec::new(),
        })
    }

    pub fn write(&mut self, array: &ArrayRef) -> Result<()> {
        let rows_in_page = (self.max_page_bytes.saturating_mul(array.len()) / weight(array).max(1)).max(1);
        let mut done = 0;
        while done < array.len() {
            let count = (array.len() - done).min(self.max_page_rows - self.present.len()).min(rows_in_page);
            self.write_within_page(&array.slice(done, count))?;
            done += count;
        }
        Ok(())
    }

    fn write_within_page(&mut self, array: &dyn Array) -> Result<()> {
        if self.makes_keys {
            self.values.write_keys(array, &mut self.dictionary, &mut self.keys);
            if self.rows == 0
                && self.keys.len() >= TELLING_SAMPLE
                && (self.keys.len() - self.dictionary.count as usize) * 20 < self.keys.len()
            {
                (self.makes_keys, self.dictionary, self.keys) = (false, Dictionary::default(), Vec::new());
                self.values.clear();
            }
        }
        if !self.makes_keys {
            self.values.write_plain(array, &mut self.plain);
        }
        match array.nulls() {
            Some(nulls) => self.present.append_buffer(nulls.inner()),
            None => self.present.append_n(array.len(), true),
        }
        self.rows += array.len() as u64;
        self.nulls += array.null_count() as u64;
        let is_outgrown = self.makes_keys && self.dictionary.bytes.len() > self.max_dictionary_bytes;
        if is_outgrown || self.present.len() >= self.max_page_rows || self.plain.len() >= self.max_page_bytes {
            self.close_page()?;
        }
        self.makes_keys &= !is_outgrown;
        Ok(())
    }

    fn close_page(&mut self) -> Result<()> {
        let present = self.present.finish();
        self.scratch.clear();
        runs::write_flags(&present, &mut self.scratch);
        // A page of nothing but nulls needs no dictionary, and an empty one trips some readers.
        let encoding = if self.keys.is_empty() { Encoding::PLAIN } else { Encoding::RLE_DICTIONARY };
        if encoding == Encoding::RLE_DICTIONARY {
            runs::write_keys(&self.keys, self.dictionary.count, &mut self.scratch);
        }
        self.scratch.append(&mut self.plain);
        self.keys.clear();
        self.pages.write_data(&self.scratch, present.len(), encoding)
    }

    /// Roughly what the column takes so far, in memory and in the file.
    pub fn bytes(&self) -> usize {
        self.pages.bytes() + self.dictionary.bytes.len() + self.plain.len() + self.keys.len()
    }

    pub fn close(mut self) -> Result<(Bytes, ColumnCloseResult)> {
        if !self.present.is_empty() {
            self.close_page()?;
        }
        self.pages.close(&self.dictionary, self.rows, self.values.statistics(self.nulls))
    }
}
