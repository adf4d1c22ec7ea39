//! A key column of any type as three columns of whole numbers, and back.
//!
//! The first tells null from present. The other two hold the value, in a way that leaves them
//! narrow or constant for ordinary data, so that packing makes little of them.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayData, ArrayRef, AsArray, BinaryViewArray, BinaryViewBuilder, BooleanArray, NullArray, make_array,
};
use arrow::buffer::{BooleanBuffer, Buffer, NullBuffer, ScalarBuffer};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::natives;
use flintframe_expr::order::{KeyEncoder, normalize};
use flintframe_plan::Result;
use hashbrown::HashTable;

use super::hash::{INLINE_BYTES, as_bytes, hash_bytes, mix};
use super::signed_bits;

/// `None` is all zeros.
pub type Part = Option<ScalarBuffer<i64>>;

pub const PARTS_PER_KEY: usize = 3;

/// A string's first part has its length in this many low bits, and then its first seven bytes.
const LENGTH_BITS: u32 = 4;
/// In the place of the length: the rest is the number of a long string.
const LONG: i64 = (1 << LENGTH_BITS) - 1;

const RECENT_VIEWS: usize = 512;

pub struct Splitter {
    data_type: Arrow,
    /// Long strings, or the encoded values of a nested type.
    numbered: Interner,
}

impl Splitter {
    pub fn new(data_type: &Arrow) -> Self {
        Self { data_type: data_type.clone(), numbered: Interner::default() }
    }

    pub fn size(&self) -> usize {
        self.numbered.bytes.capacity() + 40 * self.numbered.ends.capacity()
    }

    pub fn split(&mut self, key: &ArrayRef) -> Result<[Part; PARTS_PER_KEY]> {
        let key = normalize(key)?;
        let (low, high) = if let Some(values) = signed_bits(&key) {
            (values, None)
        } else if let Some(values) = natives::<i128>(&key) {
            // Counting the sign of the low half against the high one leaves that zero for all that fits 64 bits.
            let high = values.iter().map(|value| ((value >> 64) as i64).wrapping_sub(*value as i64 >> 63)).collect();
            (values.iter().map(|value| *value as i64).collect(), Some(high))
        } else if let Some(values) = as_bytes(&key) {
            self.split_bytes(&values)
        } else if let Some(values) = key.as_boolean_opt() {
            (values.values().iter().map(i64::from).collect(), None)
        } else if self.data_type == Arrow::Null {
            return Ok([None, None, None]);
        } else {
            let encoded = KeyEncoder::new([self.data_type.clone()])?.encode(&[key])?;
            return Ok([None, Some(encoded.iter().map(|row| self.numbered.number(row.data())).collect()), None]);
        };
        let Some(nulls) = key.nulls().filter(|nulls| nulls.null_count() > 0) else {
            return Ok([None, Some(low), high]);
        };
        let absent: ScalarBuffer<i64> = nulls.iter().map(|valid| i64::from(!valid)).collect();
        let zeroed =
            |part: ScalarBuffer<i64>| part.iter().zip(&absent).map(|(value, absent)| value & (absent - 1)).collect();
        let (low, high) = (zeroed(low), high.map(zeroed));
        Ok([Some(absent), Some(low), high])
    }

    fn split_bytes(&mut self, values: &BinaryViewArray) -> (ScalarBuffer<i64>, Part) {
        let views = values.views();
        let head =
            |view: &u128| (((view >> 32) as u64) << 8 >> (8 - LENGTH_BITS) | (*view as u64 & LONG as u64)) as i64;
        let mut low: Vec<i64> = views.iter().map(head).collect();
        let lengths = views.iter().fold(0, |all, view| all | *view as u32);
        if lengths < 8 {
            return (low.into(), None);
        }
        let mut high: Vec<i64> = views.iter().map(|view| (view >> 88) as i64).collect();
        // Strings that come from a dictionary or through a join repeat their very views, which spares reading them.
        let mut recent = [(0, 0); RECENT_VIEWS];
        for (row, view) in
            views.iter().enumerate().filter(|(row, view)| **view as u32 > INLINE_BYTES && values.is_valid(*row))
        {
            let known = &mut recent[mix(0, (view >> 64) as u64) as usize % RECENT_VIEWS];
            if known.0 != *view {
                *known = (*view, self.numbered.number(values.value(row)));
            }
            (low[row], high[row]) = (known.1 << LENGTH_BITS | LONG, 0);
        }
        (low.into(), Some(high.into()))
    }

    /// The keys that `split` made these parts of.
    pub fn join(&self, [absent, low, high]: [Vec<i64>; PARTS_PER_KEY]) -> Result<ArrayRef> {
        let rows = low.len();
        let nulls = NullBuffer::new(BooleanBuffer::collect_bool(rows, |row| absent[row] == 0));
        let nulls = Some(nulls).filter(|nulls| nulls.null_count() > 0);
        let halves = low.iter().copied().zip(high.iter().copied());
        let values: Buffer = match (&self.data_type, self.data_type.primitive_width()) {
            (_, Some(1)) => low.iter().map(|value| *value as i8).collect(),
            (_, Some(2)) => low.iter().map(|value| *value as i16).collect(),
            (_, Some(4)) => low.iter().map(|value| *value as i32).collect(),
            (_, Some(8)) => low.into(),
            (_, Some(16)) => halves.map(|(low, high)| (i128::from(high) << 64).wrapping_add(low.into())).collect(),
            (Arrow::Null, _) => return Ok(Arc::new(NullArray::new(rows))),
            (Arrow::Boolean, _) => {
                return Ok(Arc::new(BooleanArray::new(low.iter().map(|value| *value != 0).collect(), nulls)));
            }
            (Arrow::Utf8View | Arrow::BinaryView, _) => return Ok(self.join_bytes(halves, nulls)),
            _ => {
                let encoder = KeyEncoder::new([self.data_type.clone()])?;
                return Ok(encoder
                    .decode(low.iter().map(|number| self.numbered.get(*number as usize)))?
                    .swap_remove(0));
            }
        };
        Ok(make_array(ArrayData::builder(self.data_type.clone()).len(rows).nulls(nulls).add_buffer(values).build()?))
    }

    #[expect(unsafe_code, reason = "checking each key's text again takes longer than grouping by it")]
    fn join_bytes(&self, halves: impl Iterator<Item = (i64, i64)>, nulls: Option<NullBuffer>) -> ArrayRef {
        let mut long = BinaryViewBuilder::new();
        (0..self.numbered.ends.len()).for_each(|number| long.append_value(self.numbered.get(number)));
        let (long_views, buffers, _) = long.finish().into_parts();
        let view = |(low, high): (i64, i64)| match low & LONG {
            LONG => long_views[(low >> LENGTH_BITS) as usize],
            length => length as u128 | ((low >> LENGTH_BITS) as u128) << 32 | (high as u128) << 88,
        };
        // SAFETY: a short view has the very bits that `split_bytes` took from a valid one, a null's is zero,
        // and a long one is the builder's, which points into these buffers.
        let values = unsafe { BinaryViewArray::new_unchecked(halves.map(view).collect(), buffers, nulls) };
        if self.data_type == Arrow::BinaryView {
            return Arc::new(values);
        }
        // SAFETY: each value is a whole value of an array of strings.
        Arc::new(unsafe { values.to_string_view_unchecked() })
    }
}

/// Numbers distinct byte strings from zero.
#[derive(Default)]
struct Interner {
    /// Each with its hash, so that growing reads no string again.
    numbers: HashTable<(u64, usize)>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Interner {
    fn get(&self, number: usize) -> &[u8] {
        &self.bytes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    fn number(&mut self, value: &[u8]) -> i64 {
        let (hash, next) = (hash_bytes(value), self.ends.len());
        if let Some((_, number)) =
            self.numbers.find(hash, |(known, number)| *known == hash && self.get(*number) == value)
        {
            return *number as i64;
        }
        self.bytes.extend_from_slice(value);
        self.ends.push(self.bytes.len());
        self.numbers.insert_unique(hash, (hash, next), |(hash, _)| *hash);
        next as i64
    }
}
