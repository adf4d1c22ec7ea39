//! The order in which Spark's hash tables hold booleans, strings, and numbers other than decimals.
//!
//! Spark promises no order for a set's elements and no choice among equally frequent values. Following
//! its tables gives its usual answers, and ones that do not depend on how rows were shared among threads.

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::{Bytes, Reader, natives};

use crate::math::murmur3;

/// Java's `hashCode` of each value, for the types whose order is followed.
pub(super) struct HashCodes(Vec<u32>);

impl HashCodes {
    pub fn of(values: &ArrayRef) -> Option<Self> {
        let fold = |bits: &i64| (bits ^ (bits >> 32)) as u32;
        Some(Self(match values.data_type() {
            Arrow::Utf8View => {
                let strings = Reader::<Bytes>::of(values).ok()?;
                (0..values.len()).map(|place| strings.get(place).map_or(0, |text| murmur3(text, 42))).collect()
            }
            Arrow::Boolean => {
                values.as_boolean().values().iter().map(|value| if value { 1231 } else { 1237 }).collect()
            }
            Arrow::Int8 => natives::<i8>(values)?.iter().map(|value| *value as u32).collect(),
            Arrow::Int16 => natives::<i16>(values)?.iter().map(|value| *value as u32).collect(),
            Arrow::Int32 | Arrow::Float32 | Arrow::Date32 | Arrow::Interval(_) => {
                natives::<i32>(values)?.iter().map(|value| *value as u32).collect()
            }
            Arrow::Int64 | Arrow::Float64 | Arrow::Time64(_) | Arrow::Timestamp(..) | Arrow::Duration(_) => {
                natives::<i64>(values)?.iter().map(fold).collect()
            }
            _ => return None,
        }))
    }

    /// Where a value stands in a set of this many, which is a table of sorted chains at most three quarters full.
    pub fn place_in_set(&self, place: usize, count: usize) -> (u32, i32) {
        let spread = self.0[place] ^ (self.0[place] >> 16);
        (spread & ((count * 4 / 3 + 1).next_power_of_two().max(16) - 1) as u32, spread as i32)
    }

    /// Where a value stands in a table of this many counts, which is at most seven tenths full.
    pub fn place_in_counts(&self, place: usize, count: usize) -> usize {
        murmur3(&self.0[place].to_le_bytes(), 0) as usize & ((count * 10 / 7).next_power_of_two().max(64) - 1)
    }
}
