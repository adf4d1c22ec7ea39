//! What the planner needs from anything that it can scan.

use std::fmt;

use arrow::array::{ArrayRef, RecordBatch};
use flintframe_expr::{Column, Expr};
use flintframe_plan::{Field, Result};

/// Batches that are read and decoded as they are asked for, on the asking thread.
pub type Batches = Box<dyn Iterator<Item = Result<RecordBatch>> + Send>;

/// A piece of a scan that one thread reads, independently of the others.
pub struct Morsel {
    /// Roughly the bytes that it covers in its file.
    pub bytes: u64,
    pub open: Box<dyn FnOnce() -> Result<Batches> + Send>,
}

#[derive(Clone)]
pub struct ScanRequest {
    /// The columns that `filters` or the result use: each one's place in `Source::fields`, and its id.
    pub columns: Vec<(usize, Column)>,
    /// How many of the leading `columns` make up the result.
    pub output_count: usize,
    /// Conditions that every returned row meets. One that `can_fail` is evaluated only for rows that met those before it.
    pub filters: Vec<Expr>,
    /// The threads that will read, for choosing the size of morsels.
    pub threads: usize,
}

/// What is known of a source without reading its rows. All of it may be a guess.
#[derive(Clone, Default)]
pub struct Statistics {
    pub rows: f64,
    /// In the order of `Source::fields`; may be shorter than it.
    pub columns: Vec<ColumnStatistics>,
}

#[derive(Clone, Default)]
pub struct ColumnStatistics {
    /// The least and the greatest value, as an array of two in the column's layout.
    pub range: Option<ArrayRef>,
    pub distinct: Option<f64>,
}

/// `Display` gives one line for `explain`, with no secrets.
pub trait Source: fmt::Display + Send + Sync {
    /// The columns that can be read. Files end with the hidden `_metadata`.
    fn fields(&self) -> &[Field];

    /// How many of the last `fields` are hidden: found by name, but left out of `*` and the schema.
    fn hidden_count(&self) -> usize {
        0
    }

    /// The names of the columns that come from folder names, outermost first.
    fn partition_columns(&self) -> Vec<String> {
        Vec::new()
    }

    fn statistics(&self) -> Result<Statistics>;

    /// The morsels, in the source's order. Their batches have the engine's layouts, under any names,
    /// and at most `BATCH_ROWS` rows. A batch may be empty, so that a long search can be stopped.
    fn scan(&self, request: &ScanRequest) -> Result<Vec<Morsel>>;

    /// The files that it reads, as `inputFiles` lists them.
    fn files(&self) -> Vec<String>;
}
