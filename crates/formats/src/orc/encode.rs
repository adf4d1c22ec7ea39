//! Arrays as a column's streams, which are gathered for one stripe at a time.

use arrow::array::{Array, ArrayRef, AsArray, BooleanArray, UInt32Array};
use arrow::compute::{filter, take};
use arrow::datatypes::ArrowNativeType;
use flintframe_expr::datetime::MICROS_PER_SECOND;
use flintframe_expr::kernel::{Bytes, Reader, natives};
use flintframe_plan::{DataType, Result, recurse};
use indexmap::IndexSet;

use super::protobuf::write_varint;
use super::run_length::{write_bytes, write_integers};
use super::statistics::Summary;
use super::types::{Kind, Type};
use super::{encoding, kind};
use crate::values::{children, entries};

/// A dictionary is given up once this many strings have been seen and most of them differ.
const TRIED_STRINGS: usize = 4096;

/// Bits from the most significant one on.
#[derive(Default)]
struct Bits {
    bytes: Vec<u8>,
    count: usize,
}

impl Bits {
    fn extend(&mut self, bits: impl Iterator<Item = bool>) {
        for bit in bits {
            self.bytes.resize(self.count / 8 + 1, 0);
            self.bytes[self.count / 8] |= u8::from(bit) << (7 - self.count % 8);
            self.count += 1;
        }
    }
}

/// What one column has of the open stripe.
#[derive(Default)]
pub struct ColumnBuffer {
    present: Bits,
    pub summary: Summary,
    booleans: Bits,
    data: Vec<u8>,
    /// The lengths of lists, the scales of decimals or the nanoseconds of timestamps, encoded.
    secondary: Vec<u8>,
    string_lengths: Vec<i64>,
}

/// A column's part of a stripe.
pub struct Encoded {
    pub encoding: u64,
    pub dictionary_size: usize,
    /// Each after its kind.
    pub streams: Vec<(u64, Vec<u8>)>,
}

fn numbers<T: ArrowNativeType>(array: &dyn Array) -> arrow::buffer::ScalarBuffer<T> {
    natives(array).unwrap_or_else(|| Vec::new().into())
}

fn widened<T: ArrowNativeType + Into<i64>>(array: &dyn Array) -> Vec<i64> {
    numbers::<T>(array).iter().map(|value| (*value).into()).collect()
}

/// The seconds since the epoch and the encoded nanoseconds, as Java's reader takes them back.
fn split_timestamp(micros: i64, epoch: i64) -> (i64, i64) {
    let (mut seconds, mut nanos) = (micros.div_euclid(MICROS_PER_SECOND), micros.rem_euclid(MICROS_PER_SECOND) * 1000);
    if seconds < 0 && nanos > 999_999 {
        seconds += 1;
        // A reader takes that second off again only before 1970, so the last second of 1969 counts backwards.
        nanos -= if seconds == 0 { 1_000_000_000 } else { 0 };
    }
    let zeros = (2..=8).take_while(|zeros| nanos != 0 && nanos % 10i64.pow(*zeros) == 0).last();
    (
        seconds - epoch / MICROS_PER_SECOND,
        zeros.map_or(nanos << 3, |zeros| (nanos / 10i64.pow(zeros)) << 3 | i64::from(zeros - 1)),
    )
}

/// Adds an array to the buffers, which are those of all columns by their ids. `epoch` is in microseconds since 1970.
pub fn append(buffers: &mut [ColumnBuffer], column: &Type, array: &ArrayRef, epoch: i64) -> Result<()> {
    let buffer = &mut buffers[column.id as usize];
    buffer.present.extend((0..array.len()).map(|row| array.is_valid(row)));
    buffer.summary.nulls += array.null_count() as u64;
    buffer.summary.values += (array.len() - array.null_count()) as u64;
    let array = match array.nulls().filter(|nulls| nulls.null_count() > 0) {
        Some(nulls) => filter(array, &BooleanArray::new(nulls.inner().clone(), None))?,
        None => array.clone(),
    };
    let mut parts: Vec<_> = children(&array, &column.data_type).into_iter().map(|(part, _)| part.clone()).collect();
    match (column.kind, &column.data_type) {
        (Kind::Boolean, _) => buffer.booleans.extend(array.as_boolean().values().iter()),
        (Kind::Byte, _) => {
            buffer.data.extend(numbers::<i8>(&array).iter().map(|value| *value as u8));
            buffer.summary.include_numbers(widened::<i8>(&array));
        }
        (Kind::Short, _) => buffer.push_integers(&widened::<i16>(&array)),
        (Kind::Int | Kind::Date, _) => buffer.push_integers(&widened::<i32>(&array)),
        (Kind::Long, _) => buffer.push_integers(&numbers::<i64>(&array)),
        (Kind::Float, _) => buffer.data.extend(numbers::<f32>(&array).iter().flat_map(|value| value.to_le_bytes())),
        (Kind::Double, _) => buffer.data.extend(numbers::<f64>(&array).iter().flat_map(|value| value.to_le_bytes())),
        (_, DataType::Decimal { scale, .. }) => {
            numbers::<i128>(&array)
                .iter()
                .for_each(|value| write_varint(&mut buffer.data, (value << 1 ^ value >> 127) as u128));
            write_integers(&mut buffer.secondary, &vec![i64::from(*scale); array.len()], true);
        }
        (Kind::Timestamp, _) => {
            let (seconds, nanos): (Vec<_>, Vec<_>) =
                numbers::<i64>(&array).iter().map(|micros| split_timestamp(*micros, epoch)).unzip();
            write_integers(&mut buffer.data, &seconds, true);
            write_integers(&mut buffer.secondary, &nanos, false);
        }
        (Kind::String | Kind::Binary, _) => {
            let strings = Reader::<Bytes>::of(&array)?;
            for bytes in (0..array.len()).filter_map(|row| strings.get(row)) {
                if column.kind == Kind::String {
                    buffer.summary.include_string(bytes);
                }
                buffer.data.extend_from_slice(bytes);
                buffer.string_lengths.push(bytes.len() as i64);
            }
        }
        (Kind::List | Kind::Map, _) => {
            let ranges = || (0..array.len()).map(|row| entries(&array, row));
            write_integers(&mut buffer.secondary, &ranges().map(|range| range.len() as i64).collect::<Vec<_>>(), false);
            let places = UInt32Array::from_iter_values(ranges().flatten().map(|place| place as u32));
            parts = parts.iter().map(|part| take(part, &places, None)).collect::<Result<_, _>>()?;
        }
        _ => {}
    }
    recurse(|| column.parts.iter().zip(&parts).try_for_each(|(column, part)| append(buffers, column, part, epoch)))
}

fn byte_runs(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    write_bytes(&mut out, bytes);
    out
}

fn unsigned_runs(values: &[i64]) -> Vec<u8> {
    let mut out = Vec::new();
    write_integers(&mut out, values, false);
    out
}

impl ColumnBuffer {
    fn push_integers(&mut self, values: &[i64]) {
        write_integers(&mut self.data, values, true);
        self.summary.include_numbers(values.iter().copied());
    }

    pub fn size(&self) -> usize {
        self.present.bytes.len()
            + self.booleans.bytes.len()
            + self.data.len()
            + self.secondary.len()
            + size_of_val(&self.string_lengths[..])
    }

    pub fn finish(self, stored: Kind) -> Encoded {
        let present = (self.summary.nulls > 0).then(|| (kind::PRESENT, byte_runs(&self.present.bytes)));
        let direct = |encoding, streams| Encoded { encoding, dictionary_size: 0, streams };
        let mut encoded = match stored {
            Kind::Boolean => direct(0, vec![(kind::DATA, byte_runs(&self.booleans.bytes))]),
            Kind::Byte => direct(0, vec![(kind::DATA, byte_runs(&self.data))]),
            Kind::Float | Kind::Double => direct(0, vec![(kind::DATA, self.data)]),
            Kind::Struct => direct(0, Vec::new()),
            Kind::List | Kind::Map => direct(encoding::VERSION_2, vec![(kind::LENGTH, self.secondary)]),
            Kind::Decimal | Kind::Timestamp => {
                direct(encoding::VERSION_2, vec![(kind::DATA, self.data), (kind::SECONDARY, self.secondary)])
            }
            Kind::String | Kind::Binary => match (stored == Kind::String).then(|| self.dictionary()).flatten() {
                Some(encoded) => encoded,
                None => direct(
                    encoding::VERSION_2,
                    vec![(kind::DATA, self.data), (kind::LENGTH, unsigned_runs(&self.string_lengths))],
                ),
            },
            _ => direct(encoding::VERSION_2, vec![(kind::DATA, self.data)]),
        };
        encoded.streams.splice(..0, present);
        encoded
    }

    /// `None` unless at most half of the strings are distinct.
    fn dictionary(&self) -> Option<Encoded> {
        let mut distinct = IndexSet::<&[u8], foldhash::fast::RandomState>::default();
        let (mut rest, mut keys) = (&self.data[..], Vec::new());
        for length in &self.string_lengths {
            keys.push(distinct.insert_full(rest.split_off(..*length as usize)?).0 as i64);
            if 2 * distinct.len() > keys.len().max(TRIED_STRINGS).min(self.string_lengths.len()) {
                return None;
            }
        }
        let mut sorted: Vec<_> = distinct.into_iter().zip(0..).collect();
        sorted.sort_unstable();
        let mut ranks = vec![0; sorted.len()];
        sorted.iter().zip(0..).for_each(|((_, key), rank): (&(_, usize), i64)| ranks[*key] = rank);
        keys.iter_mut().for_each(|key| *key = ranks[*key as usize]);
        let streams = vec![
            (kind::DATA, unsigned_runs(&keys)),
            (kind::LENGTH, unsigned_runs(&sorted.iter().map(|(text, _)| text.len() as i64).collect::<Vec<_>>())),
            (kind::DICTIONARY, sorted.iter().flat_map(|(text, _)| *text).copied().collect()),
        ];
        (!keys.is_empty()).then_some(Encoded {
            encoding: encoding::VERSION_2 | encoding::DICTIONARY,
            dictionary_size: sorted.len(),
            streams,
        })
    }
}
