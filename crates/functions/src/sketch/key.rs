//! The hash by which a distinct-counting sketch knows a value.

use arrow::array::{ArrayRef, AsArray};
use arrow::datatypes::{DataType as Arrow, Float64Type, Int32Type, Int64Type};
use flintframe_expr::kernel::{Bytes, Reader};
use flintframe_expr::order::normalize;
use flintframe_plan::{DataType, Result};

use crate::Call;
use crate::collection::lists::Lists;
use crate::collection::types::cast_argument;

/// The seed of every DataSketches sketch that Spark makes.
const SEED: u64 = 9001;

/// Settles the first argument as a key. Floating-point numbers and arrays of integers are keys only if `widely`.
pub(super) fn accept_key(call: &mut Call<'_>, widely: bool) -> Result<()> {
    match call.data_type(0) {
        DataType::Null | DataType::Int | DataType::Long => cast_argument(call, 0, &DataType::Long),
        DataType::String | DataType::Binary => Ok(()),
        DataType::Float | DataType::Double if widely => cast_argument(call, 0, &DataType::Double),
        DataType::Array { element, .. } if widely && matches!(**element, DataType::Int | DataType::Long) => Ok(()),
        _ if widely => Err(call.wrong_type(0, "INT, BIGINT, FLOAT, DOUBLE, STRING, BINARY or an array of integers")),
        _ => Err(call.wrong_type(0, "INT, BIGINT, STRING or BINARY")),
    }
}

/// Calls back with the row and the hash of each key. A sketch skips an empty key as it does a null.
pub(super) fn each_hash(keys: &ArrayRef, mut each: impl FnMut(usize, [u64; 2])) -> Result<()> {
    let mut visit = |row: usize, bytes: &[u8]| {
        if !bytes.is_empty() {
            each(row, murmur3_128(bytes));
        }
    };
    let present = (0..keys.len()).filter(|row| keys.is_valid(*row));
    match keys.data_type() {
        Arrow::Int64 => {
            let values = keys.as_primitive::<Int64Type>().values();
            present.for_each(|row| visit(row, &values[row].to_le_bytes()));
        }
        Arrow::Float64 => {
            let values = normalize(keys)?.as_primitive::<Float64Type>().values().clone();
            present.for_each(|row| visit(row, &values[row].to_le_bytes()));
        }
        Arrow::List(_) => {
            let (lists, mut bytes) = (Lists::of(keys), Vec::new());
            let (ints, longs) =
                (lists.elements.as_primitive_opt::<Int32Type>(), Reader::<i64>::of(&lists.elements).ok());
            for row in present {
                bytes.clear();
                for place in lists.get(row).unwrap_or_default() {
                    match ints {
                        Some(ints) if lists.elements.is_valid(place) => bytes.extend(ints.value(place).to_le_bytes()),
                        Some(_) => bytes.extend([0; 4]),
                        None => {
                            bytes.extend(longs.as_ref().and_then(|longs| longs.get(place)).unwrap_or(0).to_le_bytes())
                        }
                    }
                }
                visit(row, &bytes);
            }
        }
        _ => {
            let values = Reader::<Bytes>::of(keys)?;
            present.for_each(|row| visit(row, values.get(row).unwrap_or_default()));
        }
    }
    Ok(())
}

/// The last step of MurmurHash3, which spreads each bit over all the others.
#[inline]
pub(super) fn avalanche(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 33)).wrapping_mul(0xff51_afd7_ed55_8ccd);
    bits = (bits ^ (bits >> 33)).wrapping_mul(0xc4ce_b9fe_1a85_ec53);
    bits ^ (bits >> 33)
}

#[inline]
fn murmur3_128(bytes: &[u8]) -> [u64; 2] {
    const FACTORS: [u64; 2] = [0x87c3_7b91_1142_53d5, 0x4cf5_ad43_2745_937f];
    let scramble = |block: [u8; 16]| {
        let block = u128::from_le_bytes(block);
        (
            (block as u64).wrapping_mul(FACTORS[0]).rotate_left(31).wrapping_mul(FACTORS[1]),
            ((block >> 64) as u64).wrapping_mul(FACTORS[1]).rotate_left(33).wrapping_mul(FACTORS[0]),
        )
    };
    let (blocks, tail) = bytes.as_chunks::<16>();
    let (mut low, mut high) = (SEED, SEED);
    for block in blocks {
        let (first, second) = scramble(*block);
        low = (low ^ first).rotate_left(27).wrapping_add(high).wrapping_mul(5).wrapping_add(0x52dc_e729);
        high = (high ^ second).rotate_left(31).wrapping_add(low).wrapping_mul(5).wrapping_add(0x3849_5ab5);
    }
    let mut last = [0; 16];
    last[..tail.len()].copy_from_slice(tail);
    let ((first, second), length) = (scramble(last), bytes.len() as u64);
    let crossed = |low: u64, high: u64| [low.wrapping_add(high), high.wrapping_add(low.wrapping_add(high))];
    let [low, high] = crossed(low ^ first ^ length, high ^ second ^ length).map(avalanche);
    crossed(low, high)
}
