//! Reading a range of one row group's rows.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, UInt32Array, new_null_array};
use flintframe_expr::layout::{BATCH_ROWS, arrow_type};
use flintframe_plan::{DataType, Error, Result};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};
use parquet::errors::Result as ParquetResult;

use super::flat::FlatColumn;
use super::footer::Footer;
use super::rebase::Rebase;
use crate::files::FileReader;
use crate::import;
use crate::scan::{Cursor, Decoded};

/// A wanted column's place in the file, if it has one, and the type to read it as.
pub type Located = (Option<usize>, DataType);

pub struct RowGroupCursor {
    footer: Arc<Footer>,
    file: Arc<FileReader>,
    group: usize,
    located: Arc<Vec<Located>>,
    rebase: Rebase,
    /// Each is opened when it is first asked for, which a selective filter may never do.
    readers: Vec<Option<Reader>>,
    batch: Range<usize>,
    end: usize,
}

enum Reader {
    Missing(ArrayRef),
    Flat(Box<FlatColumn>),
    /// With the row that it is at.
    General(ParquetRecordBatchReader, usize),
}

impl RowGroupCursor {
    pub fn open(footer: Arc<Footer>, group: usize, rows: Range<usize>, located: Arc<Vec<Located>>) -> Result<Self> {
        let file = Arc::new(footer.file.open()?);
        if footer.file.is_remote() {
            let chunks = footer.row_groups()[group].columns();
            for place in located.iter().filter_map(|(place, _)| *place) {
                let leaves =
                    footer.first_leaves[place]..footer.first_leaves.get(place + 1).copied().unwrap_or(chunks.len());
                for (start, length) in chunks.get(leaves).unwrap_or_default().iter().map(|chunk| chunk.byte_range()) {
                    file.prefetch(start..start + length).map_err(|error| footer.file.read_fault(error))?;
                }
            }
        }
        let readers = located.iter().map(|_| None).collect();
        Ok(Self {
            rebase: footer.rebase(),
            footer,
            file,
            group,
            located,
            readers,
            batch: rows.start..rows.start,
            end: rows.end,
        })
    }

    fn open_column(&self, (place, wanted): &Located) -> ParquetResult<Reader> {
        let Some(place) = *place else { return Ok(Reader::Missing(new_null_array(&arrow_type(wanted), 1))) };
        let (metadata, group) = (&self.footer.metadata, &self.footer.row_groups()[self.group]);
        let (chunk, stored) =
            (group.column(self.footer.first_leaves[place]), metadata.schema().field(place).data_type());
        if !stored.is_nested()
            && let Some(flat) = FlatColumn::open(&self.file, chunk, group.num_rows() as usize, stored, wanted)?
        {
            return Ok(Reader::Flat(Box::new(flat)));
        }
        let mut builder = ParquetRecordBatchReaderBuilder::new_with_metadata(self.file.at(0), metadata.clone())
            .with_row_groups(vec![self.group])
            .with_projection(ProjectionMask::roots(metadata.parquet_schema(), [place]))
            .with_batch_size(BATCH_ROWS);
        if self.batch.start > 0 {
            builder = builder.with_offset(self.batch.start);
        }
        Ok(Reader::General(builder.build()?, self.batch.start))
    }

    fn fault(&self, column: usize, cause: impl std::fmt::Display) -> Error {
        let name = self.located[column].0.map_or("", |place| self.footer.metadata.schema().field(place).name());
        self.footer.file.fault(format!(
            "its column `{name}` is unreadable in row group {}, from row {} on ({cause})",
            self.group, self.batch.start
        ))
    }
}

impl Cursor for RowGroupCursor {
    fn advance(&mut self) -> Result<Option<usize>> {
        self.batch = self.batch.end..self.end.min(self.batch.end + BATCH_ROWS);
        Ok(Some(self.batch.len()).filter(|rows| *rows > 0))
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        let mut reader = match self.readers[column].take() {
            Some(reader) => reader,
            None => self.open_column(&self.located[column]).map_err(|error| self.fault(column, error))?,
        };
        let (start, rows) = (self.batch.start, self.batch.len());
        let decoded = match &mut reader {
            Reader::Missing(null) => Decoded::repeated(null, picked.map_or(rows, UInt32Array::len)),
            Reader::Flat(flat) => flat
                .read(start, rows, picked.map(|places| &places.values()[..]))
                .map_err(|error| self.fault(column, error))?,
            Reader::General(batches, row) => {
                let batch =
                    batches.nth((start - *row) / BATCH_ROWS).transpose().map_err(|error| self.fault(column, error))?;
                let batch = batch
                    .filter(|batch| batch.num_rows() >= rows)
                    .ok_or_else(|| self.fault(column, "it has too few rows"))?;
                *row = start + BATCH_ROWS;
                Decoded::picked(&import::array(&batch.column(0).slice(0, rows), &self.located[column].1)?, picked)?
            }
        };
        self.readers[column] = Some(reader);
        if self.rebase.touches(&self.located[column].1) {
            self.rebase.apply(&decoded.values()?).map(Decoded::Values)
        } else {
            Ok(decoded)
        }
    }
}
