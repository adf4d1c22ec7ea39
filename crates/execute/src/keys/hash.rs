//! Hashes of keys that are the same in every batch and on every thread.

use std::hash::BuildHasher;

use arrow::array::{Array, ArrayRef, AsArray, BinaryViewArray};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::natives;
use flintframe_expr::order::{KeyEncoder, normalize};
use flintframe_plan::Result;
use foldhash::fast::FixedState;

use super::signed_bits;

/// A view holds a value of up to this many bytes itself.
pub const INLINE_BYTES: u32 = 12;

/// Folds a word into a hash.
#[inline]
pub fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

#[inline]
pub fn hash_bytes(bytes: &[u8]) -> u64 {
    FixedState::default().hash_one(bytes)
}

pub fn as_bytes(key: &dyn Array) -> Option<BinaryViewArray> {
    match key.data_type() {
        Arrow::Utf8View => Some(key.as_string_view().clone().to_binary_view()),
        _ => key.as_binary_view_opt().cloned(),
    }
}

pub fn hash(keys: &[ArrayRef], rows: usize) -> Result<Vec<u64>> {
    // A seed, so that the keys of one bucket do not all fall in the same slots of a table of groups.
    let mut hashes = vec![0x5851_F42D_4C95_7F2D; rows];
    let halves = |value: u128| mix(0, value as u64) ^ (value >> 64) as u64;
    for key in keys.iter().filter(|key| key.data_type() != &Arrow::Null) {
        let key = normalize(key)?;
        if let Some(values) = signed_bits(&key) {
            add(&mut hashes, &key, |row| values[row] as u64);
        } else if let Some(values) = natives::<i128>(&key) {
            add(&mut hashes, &key, |row| halves(values[row] as u128));
        } else if let Some(values) = as_bytes(&key) {
            add(&mut hashes, &key, |row| match values.views()[row] {
                view if view as u32 <= INLINE_BYTES => halves(view),
                _ => hash_bytes(values.value(row)),
            });
        } else {
            let encoded = KeyEncoder::new([key.data_type().clone()])?.encode(std::slice::from_ref(&key))?;
            add(&mut hashes, &key, |row| hash_bytes(encoded.row(row).data()));
        }
    }
    // One multiplication leaves neighbouring numbers in a pattern, which the bits that pick a bucket would show.
    hashes.iter_mut().for_each(|hash| *hash = mix(*hash, 0));
    Ok(hashes)
}

fn add(hashes: &mut [u64], key: &dyn Array, word: impl Fn(usize) -> u64) {
    let rows = hashes.iter_mut().enumerate();
    match key.nulls() {
        None => rows.for_each(|(row, hash)| *hash = mix(*hash, word(row))),
        Some(nulls) => rows.for_each(|(row, hash)| *hash = mix(*hash, if nulls.is_valid(row) { word(row) } else { 0 })),
    }
}
