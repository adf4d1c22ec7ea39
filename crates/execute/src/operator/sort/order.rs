//! The order of the rows of some pieces, each of which has its encoded keys as its last array.

use arrow::array::{Array, AsArray, BinaryArray};
use arrow::compute::interleave;
use flintframe_plan::Result;

use crate::flow::Piece;

const PREFIX_BYTES: usize = 16;

/// A row, with enough of its key to settle most comparisons.
pub struct Entry {
    prefix: [u64; 2],
    piece: u32,
    row: u32,
}

pub fn keys_of((arrays, _): &Piece) -> &BinaryArray {
    arrays[arrays.len() - 1].as_binary()
}

/// All the rows in order. `in_runs` says that they come as a few sorted runs.
pub fn sorted(pieces: &[Piece], in_runs: bool) -> Vec<Entry> {
    let keys: Vec<&BinaryArray> = pieces.iter().map(keys_of).collect();
    let mut entries = Vec::with_capacity(pieces.iter().map(|(_, rows)| rows).sum());
    let mut longest = 0;
    for (keys, piece) in keys.iter().zip(0..) {
        entries.extend((0..keys.len()).map(|row| {
            let (key, mut prefix) = (keys.value(row), [0; PREFIX_BYTES]);
            let length = key.len().min(PREFIX_BYTES);
            prefix[..length].copy_from_slice(&key[..length]);
            longest = longest.max(key.len());
            let prefix = u128::from_be_bytes(prefix);
            Entry { prefix: [(prefix >> 64) as u64, prefix as u64], piece, row: row as u32 }
        }));
    }
    let prefix = |entry: &Entry| u128::from(entry.prefix[0]) << 64 | u128::from(entry.prefix[1]);
    let key = |entry: &Entry| keys[entry.piece as usize].value(entry.row as usize);
    if longest <= PREFIX_BYTES {
        entries.sort_by_key(prefix);
    } else if in_runs {
        entries.sort_by(|left, right| prefix(left).cmp(&prefix(right)).then_with(|| key(left).cmp(key(right))));
    } else {
        entries.sort_by_key(prefix);
        for tied in entries.chunk_by_mut(|left, right| left.prefix == right.prefix) {
            tied.sort_by_key(key);
        }
    }
    entries
}

/// These rows, of the first `columns` arrays.
pub fn gather(pieces: &[Piece], entries: &[Entry], columns: usize) -> Result<Piece> {
    let places: Vec<_> = entries.iter().map(|entry| (entry.piece as usize, entry.row as usize)).collect();
    let column = |place: usize| {
        interleave(&pieces.iter().map(|(arrays, _)| arrays[place].as_ref()).collect::<Vec<_>>(), &places)
    };
    Ok(((0..columns).map(column).collect::<Result<_, _>>()?, entries.len()))
}
