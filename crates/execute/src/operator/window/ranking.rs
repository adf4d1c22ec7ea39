//! The functions of a row's place in its partition.

use std::iter::repeat_n;
use std::ops::Range;
use std::sync::Arc;

use arrow::array::{ArrayRef, Float64Array, Int32Array};
use flintframe_expr::WindowFunction;
use flintframe_plan::{Error, Result};

use super::arrange::Arrangement;

pub fn compute(arrangement: &Arrangement, function: &WindowFunction) -> Result<ArrayRef> {
    let ints = |values: Vec<i32>| Arc::new(Int32Array::from(values)) as ArrayRef;
    let doubles = |values: Vec<f64>| Arc::new(Float64Array::from(values)) as ArrayRef;
    Ok(match function {
        WindowFunction::RowNumber => ints(by_row(arrangement, |place, _| place as i32 + 1)),
        WindowFunction::Ntile { buckets } => {
            ints(by_row(arrangement, |place, rows| tile(place, rows, *buckets as usize)))
        }
        WindowFunction::Rank => ints(by_peers(arrangement, |peers, _, _| peers.start as i32 + 1)),
        WindowFunction::DenseRank => ints(by_peers(arrangement, |_, number, _| number as i32 + 1)),
        WindowFunction::PercentRank => {
            doubles(by_peers(arrangement, |peers, _, rows| peers.start as f64 / (rows - 1).max(1) as f64))
        }
        WindowFunction::CumeDist => doubles(by_peers(arrangement, |peers, _, rows| peers.end as f64 / rows as f64)),
        _ => return Err(Error::internal(format!("{function} is not a ranking function"))),
    })
}

/// A value from each row's place in its partition, and the partition's size.
fn by_row<T>(arrangement: &Arrangement, value: impl Fn(usize, usize) -> T) -> Vec<T> {
    let mut values = Vec::with_capacity(arrangement.rows());
    for partition in arrangement.partitions() {
        values.extend((0..partition.len()).map(|place| value(place, partition.len())));
    }
    values
}

/// A value for each run of ties, from its places in the partition, its number there, and the partition's size.
fn by_peers<T: Clone>(arrangement: &Arrangement, value: impl Fn(Range<usize>, usize, usize) -> T) -> Vec<T> {
    let mut values = Vec::with_capacity(arrangement.rows());
    for partition in arrangement.partitions() {
        for (number, peers) in arrangement.peers(partition.clone()).enumerate() {
            values.extend(repeat_n(
                value(peers.start - partition.start..peers.end - partition.start, number, partition.len()),
                peers.len(),
            ));
        }
    }
    values
}

/// The first tiles take one row more, where the rows do not divide evenly.
fn tile(place: usize, rows: usize, tiles: usize) -> i32 {
    let (size, larger) = (rows / tiles, rows % tiles);
    let in_larger = larger * (size + 1);
    (if place < in_larger { place / (size + 1) } else { larger + (place - in_larger) / size }) as i32 + 1
}
