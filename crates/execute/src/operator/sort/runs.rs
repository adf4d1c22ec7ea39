//! One thread's part of a sort: its rows, as sorted runs.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, BinaryArray, RecordBatch};
use arrow::buffer::BooleanBuffer;
use arrow::compute::SortOptions;
use arrow::row::{RowConverter, SortField};
use flintframe_expr::Partition;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_expr::order::SortKey;
use flintframe_plan::Result;
use futures::TryStreamExt;

use super::order::{gather, keys_of, sorted};
use super::sortable;
use crate::Query;
use crate::flow::{Piece, Shape, Stream, filter_all, with_rows};
use crate::memory::{Held, size_of_all};
use crate::program::Program;
use crate::spill::{Parcel, Spiller};

/// A run is short enough to be sorted between two looks at the abort signal.
const RUN_ROWS: usize = 64 * BATCH_ROWS;
/// A merge holds a few blocks of every run at once, so a block is a small part of the memory limit.
const BLOCKS_IN_LIMIT: usize = 1024;
const MOST_BLOCK_BYTES: usize = 256 << 10;

/// Some neighbouring rows of a run, and the key of the first.
pub struct Block {
    pub head: Vec<u8>,
    pub parcel: Parcel,
}

pub struct Run {
    pub blocks: Vec<Block>,
    _held: Held,
}

pub struct Keys {
    program: Program,
    options: Vec<SortOptions>,
}

impl Keys {
    pub fn new(input: &Shape, keys: &[SortKey]) -> Result<Self> {
        let program = Program::new(input, keys.iter().map(|key| key.expr.clone()).collect())?;
        Ok(Self { program, options: keys.iter().map(SortKey::options).collect() })
    }

    fn encode(&self, batch: &RecordBatch, partition: &Partition) -> Result<BinaryArray> {
        let keys = self.program.run_in(batch, partition)?.iter().map(sortable).collect::<Result<Vec<_>>>()?;
        if keys.is_empty() {
            return Ok(BinaryArray::from_iter_values(std::iter::repeat_n([], batch.num_rows())));
        }
        let field =
            |(key, options): (&ArrayRef, &SortOptions)| SortField::new_with_options(key.data_type().clone(), *options);
        Ok(RowConverter::new(keys.iter().zip(&self.options).map(field).collect())?
            .convert_columns(&keys)?
            .try_into_binary()?)
    }
}

pub struct Sorter {
    keys: Arc<Keys>,
    limit: Option<usize>,
    /// Under a limit, once there are enough rows: the key that a row must come before.
    threshold: Option<Vec<u8>>,
    block_bytes: usize,
    waiting: Vec<Piece>,
    waiting_rows: usize,
    runs: Vec<Run>,
    held: Held,
    spiller: Spiller,
}

impl Sorter {
    pub fn new(query: &Query, keys: Arc<Keys>, limit: Option<usize>) -> Self {
        let limit = limit.filter(|limit| (1..RUN_ROWS / 4).contains(limit));
        let block_bytes = MOST_BLOCK_BYTES.min(query.0.executor.pool.limit / BLOCKS_IN_LIMIT);
        Self {
            keys,
            limit,
            threshold: None,
            block_bytes,
            waiting: Vec::new(),
            waiting_rows: 0,
            runs: Vec::new(),
            held: query.held(),
            spiller: query.spiller(),
        }
    }

    pub async fn consume(mut self, stream: Stream, partition: Partition) -> Result<Vec<Run>> {
        let mut stream = with_rows(stream);
        while let Some(batch) = stream.try_next().await? {
            self.add(&batch, &partition)?;
            if self.held.is_pressed() {
                self.end_run()?;
                self.spill()?;
            } else if let Some(limit) = self.limit.filter(|limit| self.waiting_rows >= 2 * limit) {
                self.keep_first(limit)?;
            } else if self.waiting_rows >= RUN_ROWS {
                self.end_run()?;
            }
        }
        self.end_run()?;
        Ok(self.runs)
    }

    fn add(&mut self, batch: &RecordBatch, partition: &Partition) -> Result<()> {
        let keys = self.keys.encode(batch, partition)?;
        let wanted =
            self.threshold.as_deref().map(|last| BooleanBuffer::collect_bool(keys.len(), |row| keys.value(row) < last));
        let arrays: Vec<ArrayRef> = batch.columns().iter().cloned().chain([Arc::new(keys) as ArrayRef]).collect();
        let piece = match wanted {
            Some(wanted) => filter_all(&arrays, wanted)?,
            None => (arrays, batch.num_rows()),
        };
        if piece.1 > 0 {
            self.held.count(size_of_all(&piece.0));
            self.waiting_rows += piece.1;
            self.waiting.push(piece);
        }
        Ok(())
    }

    fn keep_first(&mut self, limit: usize) -> Result<()> {
        let first = gather(&self.waiting, &sorted(&self.waiting, false)[..limit], self.waiting[0].0.len())?;
        self.threshold = Some(keys_of(&first).value(limit - 1).to_vec());
        self.held.clear();
        self.held.count(size_of_all(&first.0));
        (self.waiting, self.waiting_rows) = (vec![first], limit);
        Ok(())
    }

    fn end_run(&mut self) -> Result<()> {
        let (pieces, rows) = (std::mem::take(&mut self.waiting), std::mem::take(&mut self.waiting_rows));
        if rows == 0 {
            return Ok(());
        }
        let row_bytes = pieces.iter().map(|(arrays, _)| size_of_all(arrays)).sum::<usize>().div_ceil(rows);
        let mut entries = sorted(&pieces, false);
        entries.truncate(self.limit.unwrap_or(rows));
        let block = |entries| {
            let piece = gather(&pieces, entries, pieces[0].0.len())?;
            Ok(Block { head: keys_of(&piece).value(0).to_vec(), parcel: Parcel::new(piece) })
        };
        let blocks = entries
            .chunks((self.block_bytes / row_bytes.max(1)).clamp(1, BATCH_ROWS))
            .map(block)
            .collect::<Result<_>>()?;
        self.runs.push(Run { blocks, _held: self.held.clone() });
        Ok(())
    }

    fn spill(&mut self) -> Result<()> {
        for block in self.runs.iter_mut().flat_map(|run| &mut run.blocks) {
            self.spiller.spill(&mut block.parcel)?;
        }
        self.held.clear();
        Ok(())
    }
}
