//! Strings and binary values.

use std::hash::BuildHasher;
use std::ops::Range;

use arrow::array::{Array, AsArray, BinaryViewArray};
use arrow::datatypes::DataType as Arrow;
use foldhash::fast::RandomState;
use hashbrown::{HashMap, HashTable};
use parquet::file::statistics::{Statistics, ValueStatistics};

use super::{Dictionary, Values};
use crate::values::views::INLINE_BYTES;

/// A longer bound is shortened, since every reader loads the whole footer.
const BOUND_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Texts {
    /// A short value is its view.
    short: HashMap<u128, u32>,
    /// Each key with its value's place in the dictionary.
    long: HashTable<(u32, Range<usize>)>,
    hasher: RandomState,
    bounds: Option<Bounds>,
}

struct Bounds {
    least: Vec<u8>,
    greatest: Vec<u8>,
    /// Their first four bytes, which settle nearly every comparison.
    prefixes: (u32, u32),
}

impl Texts {
    pub fn new(stored: &Arrow) -> Option<Self> {
        matches!(stored, Arrow::Utf8View | Arrow::BinaryView).then(Self::default)
    }
}

fn as_binary(array: &dyn Array) -> BinaryViewArray {
    array
        .as_string_view_opt()
        .map_or_else(|| array.as_binary_view().clone(), |strings| strings.clone().to_binary_view())
}

#[inline]
fn widen(bounds: &mut Option<Bounds>, view: u128, value: &[u8]) {
    let prefix = ((view >> 32) as u32).swap_bytes();
    let bounds = bounds.get_or_insert_with(|| Bounds {
        least: value.to_vec(),
        greatest: value.to_vec(),
        prefixes: (prefix, prefix),
    });
    if prefix <= bounds.prefixes.0 && *value < *bounds.least {
        value.clone_into(&mut bounds.least);
        bounds.prefixes.0 = prefix;
    }
    if prefix >= bounds.prefixes.1 && *value > *bounds.greatest {
        value.clone_into(&mut bounds.greatest);
        bounds.prefixes.1 = prefix;
    }
}

#[inline]
fn write_value(value: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(&(value.len() as u32).to_le_bytes());
    out.extend_from_slice(value);
}

impl Values for Texts {
    fn write_plain(&mut self, array: &dyn Array, out: &mut Vec<u8>) {
        let array = as_binary(array);
        for (place, view) in array.views().iter().enumerate().filter(|(place, _)| array.is_valid(*place)) {
            let value = array.value(place);
            widen(&mut self.bounds, *view, value);
            write_value(value, out);
        }
    }

    fn write_keys(&mut self, array: &dyn Array, dictionary: &mut Dictionary, keys: &mut Vec<u32>) {
        let array = as_binary(array);
        keys.reserve(array.len());
        for (place, view) in array.views().iter().enumerate().filter(|(place, _)| array.is_valid(*place)) {
            let is_short = *view as u32 as usize <= INLINE_BYTES;
            let known = if is_short {
                self.short.get(view).copied()
            } else {
                let value = array.value(place);
                self.long
                    .find(self.hasher.hash_one(value), |(_, bytes)| dictionary.bytes[bytes.clone()] == *value)
                    .map(|(key, _)| *key)
            };
            keys.push(known.unwrap_or(dictionary.count));
            if known.is_some() {
                continue;
            }
            let value = array.value(place);
            widen(&mut self.bounds, *view, value);
            write_value(value, &mut dictionary.bytes);
            if is_short {
                self.short.insert(*view, dictionary.count);
            } else {
                let entry = (dictionary.count, dictionary.bytes.len() - value.len()..dictionary.bytes.len());
                self.long.insert_unique(self.hasher.hash_one(value), entry, |(_, bytes)| {
                    self.hasher.hash_one(&dictionary.bytes[bytes.clone()])
                });
            }
            dictionary.count += 1;
        }
    }

    fn clear(&mut self) {
        *self = Self::default();
    }

    fn statistics(&self, nulls: u64) -> Statistics {
        let short =
            self.bounds.as_ref().and_then(|bounds| Some((bounds, below(&bounds.least), above(&bounds.greatest)?)));
        Statistics::ByteArray(match short {
            Some((bounds, least, greatest)) => {
                let exact = (least == bounds.least, greatest == bounds.greatest);
                ValueStatistics::new(Some(least.into()), Some(greatest.into()), None, Some(nulls), false)
                    .with_min_is_exact(exact.0)
                    .with_max_is_exact(exact.1)
            }
            None => ValueStatistics::new(None, None, None, Some(nulls), false),
        })
    }
}

/// A short value that is no greater, cut between characters.
fn below(value: &[u8]) -> Vec<u8> {
    let end = (0..=BOUND_BYTES.min(value.len())).rfind(|end| value.get(*end).is_none_or(|byte| byte & 0xc0 != 0x80));
    value[..end.unwrap_or(0)].to_vec()
}

/// A short value that is no less. Only an ASCII byte is raised, which keeps text valid.
fn above(value: &[u8]) -> Option<Vec<u8>> {
    if value.len() <= BOUND_BYTES {
        return Some(value.to_vec());
    }
    let last = value[..BOUND_BYTES].iter().rposition(|byte| *byte < 0x7f)?;
    Some([&value[..last], &[value[last] + 1]].concat())
}
