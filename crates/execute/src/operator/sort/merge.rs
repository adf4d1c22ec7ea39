//! Merging sorted runs, one range of keys at a time.

use std::sync::Arc;

use flintframe_expr::layout::BATCH_ROWS;
use flintframe_formats::Batches;
use flintframe_plan::Result;

use super::order::{gather, keys_of, sorted};
use super::runs::Run;
use crate::Query;
use crate::flow::{Piece, Shape, Stream};

/// A range begins this many blocks, or twice as many as there are runs, since it also reads a part of one from each run.
const LEAST_RANGE_BLOCKS: usize = 12;

/// A block, as its run and its place there. Rows that tie are in this order, so a cut can fall among them.
type BlockPlace = (usize, usize);

struct Merge {
    runs: Vec<Run>,
    /// The block whose first row begins each range after the first.
    cuts: Vec<BlockPlace>,
    shape: Shape,
}

impl Query {
    /// The runs come in the order of the input.
    pub(super) fn merge_runs(&self, runs: Vec<Run>, shape: &Shape) -> Vec<Stream> {
        let mut blocks: Vec<BlockPlace> = runs
            .iter()
            .enumerate()
            .flat_map(|(number, run)| (0..run.blocks.len()).map(move |block| (number, block)))
            .collect();
        blocks.sort_by_key(|(run, block)| &runs[*run].blocks[*block].head);
        let cuts: Vec<_> = blocks.into_iter().step_by(LEAST_RANGE_BLOCKS.max(2 * runs.len())).skip(1).collect();
        let merge = Arc::new(Merge { runs, cuts, shape: shape.clone() });
        let stream = |range| {
            let (merge, query) = (merge.clone(), self.clone());
            self.morsel(move || merge.range(range, &query))
        };
        (0..=merge.cuts.len()).map(stream).collect()
    }
}

impl Merge {
    fn head(&self, (run, block): BlockPlace) -> (&[u8], BlockPlace) {
        (&self.runs[run].blocks[block].head, (run, block))
    }

    fn range(&self, range: usize, query: &Query) -> Result<Batches> {
        let start = range.checked_sub(1).map(|cut| self.head(self.cuts[cut]));
        let end = self.cuts.get(range).map(|cut| self.head(*cut));
        let (mut pieces, held) = (Vec::<Piece>::new(), query.held());
        for (number, run) in self.runs.iter().enumerate() {
            let blocks_before = |cut| count_while(run.blocks.len(), |block| self.head((number, block)) < cut);
            for block in start.map_or(0, blocks_before).saturating_sub(1)..end.map_or(run.blocks.len(), blocks_before) {
                let parcel = &run.blocks[block].parcel;
                held.count(if parcel.is_spilled() { parcel.bytes } else { 0 });
                let piece = parcel.read()?;
                let rows_before = |cut| count_while(piece.1, |row| (keys_of(&piece).value(row), (number, block)) < cut);
                let (from, to) = (start.map_or(0, rows_before), end.map_or(piece.1, rows_before));
                if from < to {
                    pieces.push((piece.0.iter().map(|array| array.slice(from, to - from)).collect(), to - from));
                }
            }
        }
        let shape = self.shape.clone();
        if self.runs.len() <= 1 {
            return Ok(Box::new(held.during(pieces.into_iter().map(move |piece| shape.leading(piece)))));
        }
        let entries = sorted(&pieces, true);
        Ok(Box::new(held.during((0..entries.len()).step_by(BATCH_ROWS).map(move |first| {
            let entries = &entries[first..entries.len().min(first + BATCH_ROWS)];
            shape.leading(gather(&pieces, entries, shape.columns.len())?)
        }))))
    }
}

/// How many of the numbers below `length` pass a test that is true up to some point and false from there.
fn count_while(length: usize, test: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, length);
    while low < high {
        let middle = low.midpoint(high);
        if test(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
