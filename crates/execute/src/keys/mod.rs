//! Numbering, hashing and scattering rows by their keys, with Spark's equality.

mod groups;
mod hash;
mod packed;
mod parts;

use arrow::array::{Array, ArrayRef, UInt32Array};
use arrow::buffer::ScalarBuffer;
use arrow::compute::take;
use arrow::datatypes::ArrowNativeType;
use flintframe_expr::kernel::natives;
use flintframe_plan::Result;
pub use groups::Groups;
pub use hash::hash;

use crate::flow::Piece;

/// The bits of a key that is stored in at most 64 of them, as signed numbers.
fn signed_bits(key: &dyn Array) -> Option<ScalarBuffer<i64>> {
    fn widened<T: ArrowNativeType + Into<i64>>(key: &dyn Array) -> Option<ScalarBuffer<i64>> {
        Some(natives::<T>(key)?.iter().map(|value| (*value).into()).collect())
    }
    match key.data_type().primitive_width()? {
        1 => widened::<i8>(key),
        2 => widened::<i16>(key),
        4 => widened::<i32>(key),
        _ => natives(key),
    }
}

/// The values of a key that is stored as a signed whole number of at most 64 bits.
pub fn whole_numbers(key: &dyn Array) -> Option<ScalarBuffer<i64>> {
    if key.data_type().is_floating() || key.data_type().is_unsigned_integer() { None } else { signed_bits(key) }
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

/// The rows for each target that has any, in their order. Each piece has buffers of its own, and so is freed by itself.
pub fn scatter(arrays: &[ArrayRef], targets: &[usize], count: usize) -> Result<Vec<(usize, Piece)>> {
    let (order, bounds) = order_by_target(targets, count);
    let order = UInt32Array::from(order);
    let mut pieces: Vec<(usize, Piece)> = (0..count)
        .map(|target| (target, (Vec::new(), bounds[target + 1] - bounds[target])))
        .filter(|(_, (_, rows))| *rows > 0)
        .collect();
    // A column at a time, so that it stays in the cache.
    for array in arrays {
        for (target, (taken, rows)) in &mut pieces {
            taken.push(take(array, &order.slice(bounds[*target], *rows), None)?);
        }
    }
    Ok(pieces)
}
