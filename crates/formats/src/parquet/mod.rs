//! Parquet: footers, pruning by statistics, our own decoder of flat columns, and the writer.

mod cursor;
mod encode;
mod flat;
mod footer;
mod hybrid;
mod plain;
mod rebase;
mod row_groups;
pub mod schema;
mod statistics;
mod write;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cursor::RowGroupCursor;
use flintframe_expr::datetime::Zone;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_plan::{DataType, Field, Result};
use footer::{Conventions, Footer};
use parking_lot::Mutex;
use parquet::errors::ParquetError;
use rebase::Mode;
pub use write::ParquetWriter;

use crate::files::DataFile;
use crate::options::OptionReader;
use crate::scan::{Cursor, FileFormat, Piece, Projection, check_types};
use crate::{Statistics, parallel};

/// The footer's property in which Spark keeps the schema as JSON.
pub const SPARK_SCHEMA_KEY: &str = "org.apache.spark.sql.parquet.row.metadata";
const SPARK_VERSION_KEY: &str = "org.apache.spark.version";
/// The properties that mark a file in the old calendar, and name the zone that its instants were rebased in.
const LEGACY_CALENDAR_KEY: &str = "org.apache.spark.legacyDateTime";
const LEGACY_INT96_KEY: &str = "org.apache.spark.legacyINT96";
const ZONE_KEY: &str = "org.apache.spark.timeZone";

/// Footers are fetched this many at a time from a store, where the wait is for the network.
const REMOTE_FOOTERS_AT_ONCE: usize = 16;

/// Estimates come from the footers of at most this many files.
const SAMPLED_FILES: usize = 64;

/// A row group is not split into pieces of fewer rows, since each piece decodes the dictionaries again.
const MIN_PIECE_ROWS: usize = 8 * BATCH_ROWS;

fn corrupt(what: &str) -> ParquetError {
    ParquetError::General(what.to_owned())
}

fn check(fields: &[Field]) -> Result<()> {
    check_types("Parquet", fields, &|data_type| *data_type != DataType::CalendarInterval)
}

pub struct ParquetFormat {
    conventions: Conventions,
    merges_schemas: bool,
    skips_corrupt: bool,
    footers: Mutex<HashMap<PathBuf, Arc<Footer>>>,
    statistics: OnceLock<Statistics>,
}

impl ParquetFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        let conventions = Conventions {
            case_sensitive: options.settings.case_sensitive,
            binary_as_string: options.setting("spark.sql.parquet.binaryAsString", false),
            infers_ntz: options.setting("spark.sql.parquet.inferTimestampNTZ.enabled", true),
            calendar: Mode::of(options, Some("datetimeRebaseMode"), "spark.sql.parquet.datetimeRebaseModeInRead")?,
            int96_calendar: Mode::of(options, Some("int96RebaseMode"), "spark.sql.parquet.int96RebaseModeInRead")?,
            zone: Zone::session(options.settings)?,
        };
        Ok(Self {
            conventions,
            merges_schemas: options.flag("mergeSchema", options.setting("spark.sql.parquet.mergeSchema", false))?,
            skips_corrupt: options.skips_corrupt_files()?,
            footers: Mutex::default(),
            statistics: OnceLock::new(),
        })
    }

    /// Each footer is read once. It is `None` for a corrupt file that is to be skipped.
    fn footers(&self, files: &[Arc<DataFile>]) -> Result<Vec<Option<Arc<Footer>>>> {
        let unread: Vec<_> = files.iter().filter(|file| !self.footers.lock().contains_key(&file.path)).collect();
        let threads =
            if unread.iter().any(|file| file.is_remote()) { REMOTE_FOOTERS_AT_ONCE } else { parallel::threads() };
        let read = parallel::map_on(threads, &unread, |file| match Footer::read(file, self.conventions) {
            Err(_) if self.skips_corrupt => Ok(None),
            footer => footer.map(Some),
        })?;
        let mut known = self.footers.lock();
        known.extend(read.into_iter().flatten().map(|footer| (footer.file.path.clone(), Arc::new(footer))));
        Ok(files.iter().map(|file| known.get(&file.path).cloned()).collect())
    }
}

impl FileFormat for ParquetFormat {
    fn infer(&self, files: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>> {
        let mut files: Vec<_> = files.iter().filter(|file| file.size > 0).cloned().collect();
        files.sort_by(|left, right| left.path.cmp(&right.path));
        if !self.merges_schemas && !self.skips_corrupt {
            files.truncate(1);
        }
        let mut merged: Option<Vec<Field>> = None;
        for footer in self.footers(&files)?.into_iter().flatten().take(if self.merges_schemas { usize::MAX } else { 1 })
        {
            merged = Some(schema::merge_file(merged, footer.fields()?, &footer.file, self.conventions.case_sensitive)?);
        }
        Ok(merged)
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(fields)
    }

    fn counts_rows(&self) -> bool {
        true
    }

    fn statistics(&self, files: &[Arc<DataFile>], fields: &[Field]) -> Result<Statistics> {
        if let Some(known) = self.statistics.get() {
            return Ok(known.clone());
        }
        let step = files.len().div_ceil(SAMPLED_FILES).max(1);
        let sample: Vec<_> = files.iter().step_by(step).filter(|file| file.size > 0).cloned().collect();
        let footers: Vec<_> = self.footers(&sample)?.into_iter().flatten().collect();
        let bytes = |files: &[Arc<DataFile>]| files.iter().map(|file| file.size as f64).sum::<f64>().max(1.0);
        let sampled_rows: f64 =
            footers.iter().flat_map(|footer| footer.row_groups()).map(|group| group.num_rows() as f64).sum();
        let rows = sampled_rows * bytes(files) / bytes(&sample);
        let columns =
            fields.iter().map(|field| statistics::estimate(&footers, field, rows).unwrap_or_default()).collect();
        Ok(self.statistics.get_or_init(|| Statistics { rows, columns }).clone())
    }

    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>> {
        let footers = self.footers(files)?;
        let groups: usize = footers.iter().flatten().map(|footer| footer.row_groups().len()).sum();
        // Each piece of a remote row group would fetch all of it.
        let splits = if groups < 2 * projection.threads && !files.iter().any(|file| file.is_remote()) {
            projection.threads
        } else {
            1
        };
        footers
            .iter()
            .map(|footer| footer.as_ref().map_or(Ok(Vec::new()), |footer| pieces(footer, projection, splits)))
            .collect()
    }
}

/// Up to `splits` pieces for each row group that the filters do not rule out.
fn pieces(footer: &Arc<Footer>, projection: &Projection, splits: usize) -> Result<Vec<Piece>> {
    let locate = |(field, _): &(usize, _)| {
        let field: &Field = &projection.fields[*field];
        Ok((footer.locate(field)?, field.data_type.clone()))
    };
    let located = Arc::new(projection.wanted.iter().map(locate).collect::<Result<Vec<_>>>()?);
    let possible = statistics::possible_row_groups(footer, projection);
    let mut pieces = Vec::new();
    let mut first_row = 0;
    for (number, group) in footer.row_groups().iter().enumerate() {
        let rows = group.num_rows() as usize;
        let piece_rows = rows.div_ceil(splits.max(1)).next_multiple_of(BATCH_ROWS).max(MIN_PIECE_ROWS);
        let offset = group.columns().first().map_or(0, |chunk| chunk.byte_range().0);
        let byte_of = |row: usize| offset + (group.compressed_size() as f64 * row as f64 / rows as f64) as u64;
        for start in (0..rows).step_by(piece_rows).filter(|_| possible.value(number)) {
            let (footer, located, end) = (footer.clone(), located.clone(), rows.min(start + piece_rows));
            let open =
                move || Ok(Box::new(RowGroupCursor::open(footer, number, start..end, located)?) as Box<dyn Cursor>);
            pieces.push(Piece {
                bytes: byte_of(start)..byte_of(end),
                first_row: first_row + start as u64,
                open: Box::new(open),
            });
        }
        first_row += rows as u64;
    }
    Ok(pieces)
}
