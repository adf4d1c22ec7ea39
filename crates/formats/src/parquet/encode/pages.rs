//! The compressed pages of one column chunk, and what the footer says of them.

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use super::Dictionary;

pub(super) struct Pages {
    column: ColumnDescPtr,
    compression: Compression,
    snappy: snap::raw::Encoder,
    written: TrackedWrite<Vec<u8>>,
    uncompressed_bytes: usize,
}

impl Pages {
    /// `None` for a codec so slow that encoding hardly counts beside it.
    pub fn new(column: ColumnDescPtr, compression: Compression) -> Option<Self> {
        matches!(compression, Compression::UNCOMPRESSED | Compression::SNAPPY | Compression::ZSTD(_)).then(|| Self {
            column,
            compression,
            snappy: snap::raw::Encoder::new(),
            written: TrackedWrite::new(Vec::new()),
            uncompressed_bytes: 0,
        })
    }

    pub fn bytes(&self) -> usize {
        self.written.bytes_written()
    }

    pub fn write_data(&mut self, content: &[u8], rows: usize, encoding: Encoding) -> Result<()> {
        let (num_values, levels) = (rows as u32, Encoding::RLE);
        self.write(content, &|buf| Page::DataPage {
            buf,
            num_values,
            encoding,
            def_level_encoding: levels,
            rep_level_encoding: levels,
            statistics: None,
        })
    }

    fn write(&mut self, content: &[u8], page: &dyn Fn(Bytes) -> Page) -> Result<()> {
        let compressed = match self.compression {
            Compression::SNAPPY => self.snappy.compress_vec(content).map_err(std::io::Error::from)?,
            Compression::ZSTD(level) => zstd::bulk::compress(content, level.compression_level())?,
            _ => content.to_vec(),
        };
        let page = CompressedPage::new(page(compressed.into()), content.len());
        self.uncompressed_bytes += SerializedPageWriter::new(&mut self.written).write_page(page)?.uncompressed_size;
        Ok(())
    }

    /// The dictionary is known last, and goes first.
    pub fn close(
        mut self,
        dictionary: &Dictionary,
        rows: u64,
        statistics: Statistics,
    ) -> Result<(Bytes, ColumnCloseResult)> {
        let mut data = std::mem::replace(&mut self.written, TrackedWrite::new(Vec::new())).into_inner()?;
        let mut encodings = vec![Encoding::PLAIN, Encoding::RLE];
        if dictionary.count > 0 {
            self.write(&dictionary.bytes, &|buf| Page::DictionaryPage {
                buf,
                num_values: dictionary.count,
                encoding: Encoding::PLAIN,
                is_sorted: false,
            })?;
            encodings.push(Encoding::RLE_DICTIONARY);
        }
        let data_offset = self.bytes();
        if data_offset > 0 {
            data.splice(..0, self.written.into_inner()?);
        }
        let metadata = ColumnChunkMetaData::builder(self.column)
            .set_compression(self.compression)
            .set_encodings(encodings)
            .set_num_values(rows as i64)
            .set_total_compressed_size(data.len() as i64)
            .set_total_uncompressed_size(self.uncompressed_bytes as i64)
            .set_dictionary_page_offset((data_offset > 0).then_some(0))
            .set_data_page_offset(data_offset as i64)
            .set_statistics(statistics)
            .build()?;
        let close = ColumnCloseResult {
            bytes_written: data.len() as u64,
            rows_written: rows,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok((data.into(), close))
    }
}
