//! Numbering, hashing and scattering rows by their keys, with Spark's equality.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, UInt32Array};
use arrow::buffer::{BooleanBuffer, ScalarBuffer};
use arrow::datatypes::{ArrowNativeType, Field, Schema};
use datafusion_common::hash_utils::{RandomState, create_hashes};
use datafusion_expr::EmitTo;
use datafusion_physical_plan::aggregates::group_values::{GroupValues, new_group_values};
use datafusion_physical_plan::aggregates::order::GroupClustering;
use flintframe_expr::kernel::natives;
use flintframe_expr::order::normalize;
use flintframe_plan::Result;

use crate::flow::take_all;
use crate::memory::from_datafusion;

/// Work that is too large for one hash table is split into this many buckets, which threads take in turn.
pub const BUCKETS: usize = 64;

fn normalized(keys: &[ArrayRef]) -> Result<Vec<ArrayRef>> {
    keys.iter().map(normalize).collect()
}

/// Gives each distinct key a number, counting from zero. With no key columns, all rows are group zero.
#[derive(Default)]
pub struct Groups {
    values: Option<Box<dyn GroupValues>>,
    count: usize,
    /// The group of each row that was last assigned.
    pub ids: Vec<usize>,
}

impl Groups {
    pub fn assign(&mut self, keys: &[ArrayRef], rows: usize) -> Result<()> {
        if keys.is_empty() {
            self.ids.resize(rows, 0);
            self.count = 1;
            return Ok(());
        }
        let values = match &mut self.values {
            Some(values) => values,
            None => {
                let fields: Vec<_> = keys.iter().map(|key| Field::new("", key.data_type().clone(), true)).collect();
                self.values.insert(
                    new_group_values(Arc::new(Schema::new(fields)), &GroupClustering::None).map_err(from_datafusion)?,
                )
            }
        };
        values.intern(&normalized(keys)?, &mut self.ids).map_err(from_datafusion)?;
        self.count = values.len();
        Ok(())
    }

    /// Assigns the rows, and tells which of them is the first ever with its key.
    pub fn first_seen(&mut self, keys: &[ArrayRef], rows: usize) -> Result<BooleanBuffer> {
        let known = self.count;
        self.assign(keys, rows)?;
        let mut unseen = vec![true; self.count - known];
        Ok(self.ids.iter().map(|id| *id >= known && std::mem::take(&mut unseen[id - known])).collect())
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn size(&self) -> usize {
        self.values.as_ref().map_or(0, |values| values.size())
    }

    /// The keys, by group. It leaves no groups.
    pub fn take_keys(&mut self) -> Result<Vec<ArrayRef>> {
        self.count = 0;
        self.values.take().map_or(Ok(Vec::new()), |mut values| values.emit(EmitTo::All).map_err(from_datafusion))
    }
}

/// The values of a key that is stored as a whole number of at most 64 bits.
pub fn whole_numbers(key: &dyn Array) -> Option<ScalarBuffer<i64>> {
    fn widened<T: ArrowNativeType + Into<i64>>(key: &dyn Array) -> Option<ScalarBuffer<i64>> {
        Some(natives::<T>(key)?.iter().map(|value| (*value).into()).collect())
    }
    match key.data_type().primitive_width().filter(|_| !key.data_type().is_floating())? {
        1 => widened::<i8>(key),
        2 => widened::<i16>(key),
        4 => widened::<i32>(key),
        _ => natives(key),
    }
}

pub fn hash(keys: &[ArrayRef], rows: usize) -> Result<Vec<u64>> {
    // Not the seed of the tables in `Groups`, whose keys would otherwise all share their top bits.
    const SEED: u64 = 0x5851_F42D_4C95_7F2D;
    let mut hashes = vec![0; rows];
    create_hashes(&normalized(keys)?, &RandomState::with_seed(SEED), &mut hashes).map_err(from_datafusion)?;
    Ok(hashes)
}

/// A stable counting sort: the rows in the order of their targets, and where each target's rows begin and end.
pub fn order_by_target(targets: &[usize], count: usize) -> (Vec<u32>, Vec<usize>) {
    let mut bounds = vec![0; count + 1];
    targets.iter().for_each(|target| bounds[target + 1] += 1);
    (0..count).for_each(|target| bounds[target + 1] += bounds[target]);
    let mut next = bounds.clone();
    let mut order = vec![0; targets.len()];
    for (row, target) in targets.iter().enumerate() {
        order[next[*target]] = row as u32;
        next[*target] += 1;
    }
    (order, bounds)
}

/// Some rows of one batch, as its arrays and their length.
pub type Piece = (Vec<ArrayRef>, usize);

/// The rows for each target that has any, in their order.
pub fn scatter(
    arrays: &[ArrayRef],
    targets: &[usize],
    count: usize,
) -> Result<impl Iterator<Item = (usize, Piece)> + use<>> {
    let (order, bounds) = order_by_target(targets, count);
    let sorted = take_all(arrays, &UInt32Array::from(order))?;
    Ok((0..count).filter_map(move |target| {
        let (start, rows) = (bounds[target], bounds[target + 1] - bounds[target]);
        (rows > 0).then(|| (target, (sorted.iter().map(|array| array.slice(start, rows)).collect(), rows)))
    }))
}

/// Pieces of rows, split by the hash of their keys.
pub struct Buckets<T>(pub Vec<Vec<T>>);

impl<T> Default for Buckets<T> {
    fn default() -> Self {
        Self((0..BUCKETS).map(|_| Vec::new()).collect())
    }
}

impl<T> Buckets<T> {
    pub fn add(
        &mut self,
        keys: &[ArrayRef],
        arrays: &[ArrayRef],
        rows: usize,
        wrap: impl Fn(Piece) -> Result<T>,
    ) -> Result<()> {
        let targets: Vec<usize> = hash(keys, rows)?.into_iter().map(|hash| (hash >> 32) as usize % BUCKETS).collect();
        for (bucket, piece) in scatter(arrays, &targets, BUCKETS)? {
            self.0[bucket].push(wrap(piece)?);
        }
        Ok(())
    }

    /// Each bucket's pieces from all the threads, in the threads' order.
    pub fn merge(all: impl IntoIterator<Item = Self>) -> Vec<Vec<T>> {
        let mut merged = Self::default().0;
        for buckets in all {
            merged.iter_mut().zip(buckets.0).for_each(|(merged, pieces)| merged.extend(pieces));
        }
        merged
    }
}
