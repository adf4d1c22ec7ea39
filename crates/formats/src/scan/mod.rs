//! What every file format shares when it is read: partition columns, `_metadata` and filters.

mod bounds;
mod file_source;
mod metadata;
mod sieve;

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, UInt32Array};
use arrow::compute::take;
pub use bounds::{Bounds, extremes, possible_groups};
pub use file_source::{FileSource, as_stored};
use flintframe_expr::{ColumnId, Expr};
use flintframe_plan::{DataType, Field, Result};
pub use sieve::Sieve;

use crate::Statistics;
use crate::files::DataFile;

/// A file format, with its options already read.
pub trait FileFormat: Send + Sync {
    /// The files' columns; `None` when they do not tell.
    fn infer(&self, files: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>>;

    /// Called in place of `infer` when the user gives the columns.
    fn declare(&self, _files: &[Arc<DataFile>], _fields: &[Field]) -> Result<()> {
        Ok(())
    }

    /// What was guessed about the files, which becomes the metadata of `_metadata`.
    fn notes(&self) -> Option<&[String]> {
        None
    }

    /// Refuses columns that the format cannot hold.
    fn check(&self, fields: &[Field]) -> Result<()>;

    fn statistics(&self, files: &[Arc<DataFile>], fields: &[Field]) -> Result<Statistics>;

    /// Whether pieces know their `first_row`, so that `_metadata` has a `row_index`.
    fn counts_rows(&self) -> bool {
        false
    }

    /// Whether a file that is named outright is read even if its name starts with `_` or `.`, which Spark would hide.
    fn reads_named_files(&self) -> bool {
        false
    }

    /// The pieces of each file that may hold wanted rows.
    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>>;
}

/// What a scan wants from the files themselves.
pub struct Projection {
    /// Every column that the files are taken to have.
    pub fields: Vec<Field>,
    /// Each wanted column's place in `fields`, and its id in `filters`.
    pub wanted: Vec<(usize, ColumnId)>,
    /// Only for skipping pieces: the rows are filtered afterwards.
    pub filters: Vec<Expr>,
    pub threads: usize,
}

pub type OpenCursor = Box<dyn FnOnce() -> Result<Box<dyn Cursor>> + Send>;

pub struct Piece {
    pub bytes: Range<u64>,
    pub first_row: u64,
    pub open: OpenCursor,
}

/// Moves through a piece a batch at a time, and decodes only the columns and rows that are asked for.
pub trait Cursor: Send {
    /// Moves to the next batch and gives its row count; `None` at the end.
    fn advance(&mut self) -> Result<Option<usize>>;

    /// One of the wanted columns, at most once for each batch: all of its rows, or those at these ascending places.
    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded>;
}

/// A column of a batch, in the engine's layout.
#[derive(Clone)]
pub enum Decoded {
    Values(ArrayRef),
    /// Places in a dictionary, which stays the same array for as long as it applies.
    Keys {
        keys: UInt32Array,
        dictionary: ArrayRef,
    },
}

impl Decoded {
    pub fn picked(array: &ArrayRef, picked: Option<&UInt32Array>) -> Result<Self> {
        Ok(Self::Values(picked.map_or_else(|| Ok(array.clone()), |places| take(array, places, None))?))
    }

    /// The one value of an array, many times.
    pub fn repeated(value: &ArrayRef, rows: usize) -> Self {
        Self::Keys { keys: UInt32Array::from_value(0, rows), dictionary: value.clone() }
    }

    pub fn values(&self) -> Result<ArrayRef> {
        match self {
            Self::Values(values) => Ok(values.clone()),
            Self::Keys { keys, dictionary } if dictionary.is_empty() => {
                Ok(arrow::array::new_null_array(dictionary.data_type(), keys.len()))
            }
            Self::Keys { keys, dictionary } => Ok(take(dictionary, keys, None)?),
        }
    }
}

/// Refuses the first field that has a type, at any depth, that fails the test.
pub fn check_types(format: &str, fields: &[Field], supports: &dyn Fn(&DataType) -> bool) -> Result<()> {
    let supports =
        |part: &DataType| supports(part) && !matches!(part, DataType::TimestampNanos { .. } | DataType::Spatial { .. });
    match fields.iter().find(|field| field.data_type.contains(&|part| !supports(part))) {
        Some(Field { name, data_type, .. }) => {
            let message = format!(
                "{format} files cannot hold the column `{name}` of type {}. Cast it or leave it out.",
                data_type.sql()
            );
            Err(flintframe_plan::Error::analysis("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", message))
        }
        None => Ok(()),
    }
}
