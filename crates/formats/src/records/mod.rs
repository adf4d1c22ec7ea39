//! What the text formats share: cutting files into records, in parallel, and what to do with a bad record.

mod cursor;
mod input;
mod malformed;
mod strings;

use std::cmp::Reverse;
use std::sync::Arc;

use arrow::array::ArrayRef;
pub(crate) use cursor::open as open_cursor;
use flintframe_plan::{Error, Field, Result};
pub(crate) use input::{Framing, Layout, Records};
pub use malformed::*;
pub use strings::StringSource;

use crate::files::DataFile;
use crate::options::OptionReader;
use crate::scan::{FileFormat, Piece, Projection};
use crate::{Statistics, activity, parallel};

/// The length of a row is estimated from this many records.
const SAMPLED_RECORDS: usize = 200;

/// Gives a stretch of consecutive records, one at a time.
pub trait Run {
    /// Whether it begins where its file does, and so with the header if there is one.
    fn is_first(&self) -> bool;

    fn next_record(&mut self) -> Result<Option<&str>>;

    /// Whether the record that was given last had bytes that are not UTF-8.
    fn is_repaired(&self) -> bool {
        false
    }

    /// Says where the record is that was given last.
    fn place(&self) -> String;
}

pub type OpenRun<'a> = Box<dyn Fn() -> Result<Box<dyn Run + 'a>> + Sync + 'a>;

/// A format whose files are a series of records in text.
pub trait RecordFormat: Send + Sync {
    fn layout(&self) -> &Layout;

    /// The runs hold all the records, in order.
    fn infer(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>>;

    fn check(&self, fields: &[Field]) -> Result<()>;

    /// The name of the column that receives the text of bad records.
    fn corrupt_column(&self) -> Option<&str> {
        None
    }

    /// Whether the record can be the header that these records have, if none came before it.
    fn can_be_header(&self, _record: &str) -> bool {
        false
    }

    /// A decoder of the columns at these places among the fields, for a run that is or is not the first of its file.
    fn decoder(&self, fields: &[Field], wanted: &[usize], is_first: bool) -> Result<Box<dyn Decoder>>;
}

pub trait Decoder: Send {
    /// Adds the rows of one record, and gives their count.
    fn decode(&mut self, record: &str) -> Result<usize>;

    /// Whether text with malformed bytes is an error, instead of being repaired.
    fn needs_valid_text(&self) -> bool {
        false
    }

    /// Takes the wanted columns of the rows so far.
    fn finish(&mut self) -> Result<Vec<ArrayRef>>;
}

/// Files of records.
pub struct RecordFiles {
    format: Arc<dyn RecordFormat>,
    skips_corrupt: bool,
}

impl RecordFiles {
    pub fn new(format: Arc<dyn RecordFormat>, options: OptionReader<'_>) -> Result<Self> {
        Ok(Self { format, skips_corrupt: options.skips_corrupt_files()? })
    }
}

impl FileFormat for RecordFiles {
    fn infer(&self, files: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>> {
        let layout = self.format.layout();
        // Spark reads the largest file first, and so takes its header.
        let mut files = files.to_vec();
        files.sort_by_key(|file| Reverse(file.size));
        let mut runs: Vec<OpenRun<'_>> = Vec::new();
        for (file, ranges) in files.iter().zip(layout.split(&files, parallel::threads())?) {
            for range in ranges {
                runs.push(Box::new(move || {
                    Ok(Box::new(Records::new(file, range.clone(), layout).lenient(self.skips_corrupt)))
                }));
            }
        }
        let fields = activity::reading(files.iter().map(|file| file.size).sum(), || self.format.infer(&runs))?;
        Ok(Some(fields).filter(|fields| !fields.is_empty() || !files.is_empty()))
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        self.format.check(fields)
    }

    fn statistics(&self, files: &[Arc<DataFile>], _: &[Field]) -> Result<Statistics> {
        let Some(file) = files.iter().find(|file| file.size > 0) else { return Ok(Statistics::default()) };
        let layout = self.format.layout();
        let bytes: f64 = files.iter().map(|file| input::text_bytes(file)).sum();
        let (mut count, mut length) = (1, 100);
        if !matches!(layout.framing, Framing::Whole) {
            let mut records = Records::new(file, 0..file.size, layout);
            while count < SAMPLED_RECORDS
                && let Some(record) = records.next_record()?
            {
                (count, length) = (count + 1, length + record.len() + 1);
            }
        }
        Ok(Statistics { rows: (bytes * count as f64 / length as f64).max(1.0), columns: Vec::new() })
    }

    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>> {
        if let [(only, _)] = projection.wanted[..]
            && let Some(name) = self.format.corrupt_column().filter(|name| *name == projection.fields[only].name)
        {
            let message = format!(
                "A query cannot use only `{name}`, since what is corrupt depends on the columns that are read. Cache the frame first. If it is the only column, no record could be read: check the option multiLine."
            );
            return Err(Error::analysis("UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN", message));
        }
        let piece = |file: &Arc<DataFile>, bytes: std::ops::Range<u64>| {
            let (file, range, format, projection) =
                (file.clone(), bytes.clone(), self.format.clone(), projection.clone());
            let open = move || {
                let wanted: Vec<_> = projection.wanted.iter().map(|(field, _)| *field).collect();
                let decoder = format.decoder(&projection.fields, &wanted, range.start == 0)?;
                Ok(cursor::open(Box::new(Records::new(&file, range, format.layout())), decoder, true))
            };
            Piece { bytes, first_row: 0, open: Box::new(open) }
        };
        let ranges = self.format.layout().split(files, projection.threads)?;
        Ok(files
            .iter()
            .zip(ranges)
            .map(|(file, ranges)| ranges.into_iter().map(|range| piece(file, range)).collect())
            .collect())
    }
}
