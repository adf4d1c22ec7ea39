//! Records as batches.

use arrow::array::{ArrayRef, UInt32Array};
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_plan::{Error, Result};

use super::{Decoder, Run, located};
use crate::scan::{Cursor, Decoded};

/// A batch ends early once its records have this much text.
const BATCH_BYTES: usize = 8 << 20;

struct RecordCursor {
    run: Box<dyn Run + Send>,
    decoder: Box<dyn Decoder>,
    is_file: bool,
    /// One record can make more rows than a batch holds.
    columns: Vec<ArrayRef>,
    rows: usize,
    batch: std::ops::Range<usize>,
    is_done: bool,
}

pub fn open(run: Box<dyn Run + Send>, decoder: Box<dyn Decoder>, is_file: bool) -> Box<dyn Cursor> {
    Box::new(RecordCursor { run, decoder, is_file, columns: Vec::new(), rows: 0, batch: 0..0, is_done: false })
}

impl RecordCursor {
    fn decode(&mut self) -> Result<()> {
        let (mut bytes, needs_valid_text) = (0, self.decoder.needs_valid_text());
        (self.rows, self.batch) = (0, 0..0);
        while self.rows < BATCH_ROWS && bytes < BATCH_BYTES {
            let Some(record) = self.run.next_record()? else {
                self.is_done = true;
                break;
            };
            bytes += record.len() + 1;
            self.rows += self.decoder.decode(record).map_err(|error| match located(&error, &*self.run) {
                // Spark reports a file's bad records as faults of the file, but not those that it cannot even split.
                error if self.is_file && error.is_recoverable() && error.class() != "MALFORMED_CSV_RECORD" => {
                    Error::execution("FAILED_READ_FILE.NO_HINT", error.message())
                }
                error => error,
            })?;
            if needs_valid_text && self.run.is_repaired() {
                let message =
                    "The text is not valid in its encoding. Name the right one, or \"utf8-lossy\", as `encoding`.";
                return Err(located(&Error::runtime("MALFORMED_CHARACTER_CODING", message), &*self.run));
            }
        }
        self.columns = self.decoder.finish()?;
        Ok(())
    }
}

impl Cursor for RecordCursor {
    fn advance(&mut self) -> Result<Option<usize>> {
        if self.batch.end == self.rows {
            if self.is_done {
                return Ok(None);
            }
            self.decode()?;
        }
        self.batch = self.batch.end..self.rows.min(self.batch.end + BATCH_ROWS);
        Ok(Some(self.batch.len()))
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        Decoded::picked(&self.columns[column].slice(self.batch.start, self.batch.len()), picked)
    }
}
