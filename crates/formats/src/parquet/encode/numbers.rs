//! Values of four or eight bytes, all handled as the bits of a signed integer.

use arrow::array::Array;
use arrow::datatypes::{ArrowNativeType, DataType as Arrow};
use flintframe_expr::kernel::natives;
use hashbrown::HashMap;
use parquet::basic::Type as Physical;
use parquet::file::statistics::{Statistics, ValueStatistics};

use super::{Dictionary, Values};

pub(super) struct Numbers {
    physical: Physical,
    keys: HashMap<i64, u32>,
    /// The current array's values that are not null.
    dense: Vec<i64>,
    /// As `ordered` gives them, without NaN.
    least: i64,
    greatest: i64,
    nans: u64,
}

impl Numbers {
    pub fn new(physical: Physical, stored: &Arrow) -> Option<Self> {
        let is_known = matches!(
            (physical, stored),
            (Physical::INT32, Arrow::Int32 | Arrow::Date32 | Arrow::Decimal128(..))
                | (Physical::INT64, Arrow::Int64 | Arrow::Timestamp(..) | Arrow::Decimal128(..))
                | (Physical::FLOAT | Physical::DOUBLE, _)
        );
        is_known.then(|| Self {
            physical,
            keys: HashMap::new(),
            dense: Vec::new(),
            least: i64::MAX,
            greatest: i64::MIN,
            nans: 0,
        })
    }

    fn is_narrow(&self) -> bool {
        matches!(self.physical, Physical::INT32 | Physical::FLOAT)
    }

    /// The bits of a fraction that are not its sign, and what they are for infinity. An integer has none.
    fn magnitude(&self) -> (i64, i64) {
        match self.physical {
            Physical::FLOAT => (i32::MAX.into(), f32::INFINITY.to_bits().into()),
            Physical::DOUBLE => (i64::MAX, f64::INFINITY.to_bits() as i64),
            _ => (0, 0),
        }
    }

    /// Fills `dense`, and widens the bounds.
    fn load(&mut self, array: &dyn Array) {
        self.dense.clear();
        match array.data_type() {
            Arrow::Float32 => gather(array, &mut self.dense, |value: f32| (value.to_bits() as i32).into()),
            Arrow::Float64 => gather(array, &mut self.dense, |value: f64| value.to_bits() as i64),
            Arrow::Decimal128(..) => gather(array, &mut self.dense, |value: i128| value as i64),
            _ if self.is_narrow() => gather(array, &mut self.dense, |value: i32| value.into()),
            _ => gather(array, &mut self.dense, |value: i64| value),
        }
        let (mask, infinity) = self.magnitude();
        let (mut least, mut greatest) = (self.least, self.greatest);
        for bits in &self.dense {
            if bits & mask > infinity {
                self.nans += 1;
            } else {
                let key = ordered(*bits, mask);
                (least, greatest) = (least.min(key), greatest.max(key));
            }
        }
        (self.least, self.greatest) = (least, greatest);
    }
}

/// Makes the bits of fractions sort as the fractions do, and turns them back.
#[inline]
fn ordered(bits: i64, mask: i64) -> i64 {
    bits ^ (bits >> 63 & mask)
}

fn gather<T: ArrowNativeType>(array: &dyn Array, out: &mut Vec<i64>, bits: impl Fn(T) -> i64) {
    let Some(values) = natives::<T>(array) else { return };
    match array.nulls().filter(|nulls| nulls.null_count() > 0) {
        Some(nulls) => out.extend(nulls.valid_indices().map(|place| bits(values[place]))),
        None => out.extend(values.iter().map(|value| bits(*value))),
    }
}

impl Values for Numbers {
    fn write_plain(&mut self, array: &dyn Array, out: &mut Vec<u8>) {
        self.load(array);
        if self.is_narrow() {
            out.extend(self.dense.iter().flat_map(|bits| (*bits as i32).to_le_bytes()));
        } else {
            out.extend(self.dense.iter().flat_map(|bits| bits.to_le_bytes()));
        }
    }

    fn write_keys(&mut self, array: &dyn Array, dictionary: &mut Dictionary, keys: &mut Vec<u32>) {
        self.load(array);
        let width = if self.is_narrow() { 4 } else { 8 };
        keys.extend(self.dense.iter().map(|bits| match self.keys.get(bits) {
            Some(key) => *key,
            None => {
                self.keys.insert(*bits, dictionary.count);
                dictionary.bytes.extend_from_slice(&bits.to_le_bytes()[..width]);
                dictionary.count += 1;
                dictionary.count - 1
            }
        }));
    }

    fn clear(&mut self) {
        (self.keys, self.least, self.greatest, self.nans) = (HashMap::new(), i64::MAX, i64::MIN, 0);
    }

    fn statistics(&self, nulls: u64) -> Statistics {
        let bounds = [self.least, self.greatest]
            .map(|key| (self.least <= self.greatest).then(|| ordered(key, self.magnitude().0)));
        fn of<T>([least, greatest]: [Option<i64>; 2], nulls: u64, value: fn(i64) -> T) -> ValueStatistics<T> {
            ValueStatistics::new(least.map(value), greatest.map(value), None, Some(nulls), false)
                .with_backwards_compatible_min_max(true)
        }
        match self.physical {
            Physical::INT32 => Statistics::Int32(of(bounds, nulls, |bits| bits as i32)),
            Physical::FLOAT => Statistics::Float(
                of(bounds, nulls, |bits| f32::from_bits(bits as u32))
                    .with_nan_count(Some(self.nans))
                    .with_backwards_compatible_min_max(false),
            ),
            Physical::DOUBLE => Statistics::Double(
                of(bounds, nulls, |bits| f64::from_bits(bits as u64))
                    .with_nan_count(Some(self.nans))
                    .with_backwards_compatible_min_max(false),
            ),
            _ => Statistics::Int64(of(bounds, nulls, |bits| bits)),
        }
    }
}
