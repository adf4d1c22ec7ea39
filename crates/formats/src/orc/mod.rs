//! ORC.

mod codec;
mod column;
mod encode;
mod lzo;
mod protobuf;
mod run_length;
mod statistics;
mod stream;
mod stripe;
mod tail;
mod types;
mod write;

use std::collections::HashMap;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use flintframe_plan::{DataType, Field, Result, Settings};
use parking_lot::Mutex;
use stripe::StripeCursor;
use tail::Tail;
pub use write::OrcWriter;

use crate::files::DataFile;
use crate::options::OptionReader;
use crate::parquet::schema::merge_file;
use crate::scan::{Cursor, FileFormat, Piece, Projection, check_types};
use crate::{Statistics, parallel};

const MAGIC: &[u8] = b"ORC";

/// Timestamps count seconds from the start of 2015 in the writer's zone.
const EPOCH_DAY: i32 = 16_436;

/// Estimates come from the footers of at most this many files.
const SAMPLED_FILES: usize = 16;

/// The kinds of a column's streams.
mod kind {
    pub const PRESENT: u64 = 0;
    pub const DATA: u64 = 1;
    pub const LENGTH: u64 = 2;
    pub const DICTIONARY: u64 = 3;
    pub const SECONDARY: u64 = 5;
}

/// The bits of a column's encoding.
mod encoding {
    pub const DICTIONARY: u64 = 1;
    pub const VERSION_2: u64 = 2;
}

/// The calendars that a footer may name.
mod calendar {
    pub const JULIAN: u64 = 1;
    pub const GREGORIAN: u64 = 2;
}

fn corrupt(what: &str) -> io::Error {
    io::Error::other(what.to_owned())
}

fn check(fields: &[Field]) -> Result<()> {
    check_types("ORC", fields, &|data_type| *data_type == DataType::Null || types::kind_of(data_type).is_some())
}

pub struct OrcFormat {
    settings: Arc<Settings>,
    merges_schemas: bool,
    skips_corrupt: bool,
    tails: Mutex<HashMap<PathBuf, Arc<Tail>>>,
}

impl OrcFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        Ok(Self {
            settings: Arc::new(options.settings.clone()),
            merges_schemas: options.flag("mergeSchema", options.setting("spark.sql.orc.mergeSchema", false))?,
            skips_corrupt: options.skips_corrupt_files()?,
            tails: Mutex::default(),
        })
    }

    /// Each is read once. It is `None` for an empty file, and for a corrupt one that is to be skipped.
    fn tail(&self, file: &Arc<DataFile>) -> Result<Option<Arc<Tail>>> {
        let known = self.tails.lock().get(&file.path).cloned();
        if known.is_some() || file.size == 0 {
            return Ok(known);
        }
        let tail = match Tail::read(file) {
            Err(_) if self.skips_corrupt => return Ok(None),
            tail => Arc::new(tail?),
        };
        self.tails.lock().insert(file.path.clone(), tail.clone());
        Ok(Some(tail))
    }
}

impl FileFormat for OrcFormat {
    fn infer(&self, files: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>> {
        if self.merges_schemas {
            parallel::map(files, |file| self.tail(file))?;
        }
        let mut merged: Option<Vec<Field>> = None;
        for file in files {
            // Hive gives a file with no rows no columns either.
            let Some(fields) = self.tail(file)?.map(|tail| tail.root.fields()).filter(|fields| !fields.is_empty())
            else {
                continue;
            };
            if !self.merges_schemas {
                return Ok(Some(fields));
            }
            merged = Some(merge_file(merged, fields, file, self.settings.case_sensitive)?);
        }
        Ok(merged)
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(fields)
    }

    fn statistics(&self, files: &[Arc<DataFile>], _: &[Field]) -> Result<Statistics> {
        let sample: Vec<_> = files.iter().step_by(files.len().div_ceil(SAMPLED_FILES).max(1)).cloned().collect();
        let tails = parallel::map(&sample, |file| self.tail(file))?;
        let rows: f64 = tails.iter().flatten().flat_map(|tail| &tail.stripes).map(|stripe| stripe.rows as f64).sum();
        let bytes = |files: &[Arc<DataFile>]| files.iter().map(|file| file.size as f64).sum::<f64>().max(1.0);
        Ok(Statistics { rows: rows * bytes(files) / bytes(&sample), columns: Vec::new() })
    }

    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>> {
        let piece = |tail: &Arc<Tail>, number: usize| {
            let (bytes, tail, projection, settings) =
                (tail.stripes[number].bytes(), tail.clone(), projection.clone(), self.settings.clone());
            let open =
                move || Ok(Box::new(StripeCursor::open(tail, number, &projection, &settings)?) as Box<dyn Cursor>);
            Piece { bytes, first_row: 0, open: Box::new(open) }
        };
        parallel::map(files, |file| {
            let Some(tail) = self.tail(file)? else { return Ok(Vec::new()) };
            let possible = statistics::possible_stripes(&tail, projection, self.settings.case_sensitive);
            Ok(possible.set_indices().map(|number| piece(&tail, number)).collect())
        })
    }
}
