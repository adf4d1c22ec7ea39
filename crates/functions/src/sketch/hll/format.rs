//! The binary form. Registers are written a byte each, and read at any of their three widths.

use super::state::{ADDRESS_BITS, BITS, Form, Hll, LIST_LENGTH, Registers};
use crate::sketch::accumulator::Sketch;
use crate::sketch::cursor::Cursor;

const VERSION: u8 = 1;
const FAMILY: u8 = 7;

const IS_EMPTY: u8 = 4;
const WAS_MERGED: u8 = 16;

/// The low two bits of the last byte of the header. The two above them tell the width of a register.
const LIST: u8 = 0;
const SET: u8 = 1;
const DENSE: u8 = 2;
const BYTE_WIDE: u8 = 2 << 2;

impl Sketch for Hll {
    fn write(&self, out: &mut Vec<u8>) {
        match &self.form {
            Form::Coupons { table, count } => {
                let table_bits = table.len().ilog2() as u8;
                if table.len() == LIST_LENGTH {
                    let flags = if *count == 0 { IS_EMPTY } else { 0 };
                    out.extend([2, VERSION, FAMILY, self.bits, table_bits, flags, *count as u8, LIST | BYTE_WIDE]);
                } else {
                    out.extend([3, VERSION, FAMILY, self.bits, table_bits, 0, 0, SET | BYTE_WIDE]);
                    out.extend((*count as u32).to_le_bytes());
                }
                out.extend(table.iter().flat_map(|coupon| coupon.to_le_bytes()));
            }
            Form::Registers(Registers { values, sums, running }) => {
                let (flags, least) = match running {
                    Some(_) => (0, 0),
                    None => (WAS_MERGED, values.iter().copied().min().unwrap_or(0)),
                };
                out.extend([10, VERSION, FAMILY, self.bits, 0, flags, least, DENSE | BYTE_WIDE]);
                out.extend([running.unwrap_or(0.0), sums[0], sums[1]].into_iter().flat_map(f64::to_le_bytes));
                out.extend((values.iter().filter(|value| **value == least).count() as u64).to_le_bytes());
                out.extend(values);
            }
        }
    }

    fn size(&self) -> usize {
        match &self.form {
            Form::Coupons { table, .. } => table.len() * size_of::<u32>(),
            Form::Registers(registers) => registers.values.len(),
        }
    }
}

fn remaining_coupons(mut cursor: Cursor<'_>) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || cursor.u32()).filter(|coupon| *coupon != 0)
}

impl Hll {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let mut cursor = Cursor(bytes);
        let [words, VERSION, FAMILY, bits, _, flags, count_or_least, mode] = cursor.array()? else { return None };
        BITS.contains(&bits).then_some(())?;
        let count = match (words, mode & 3) {
            (2, LIST) => count_or_least.into(),
            (3, SET) => cursor.u32()? as usize,
            (10, DENSE) => {
                let running = Some(cursor.f64()?).filter(|_| flags & WAS_MERGED == 0);
                cursor.bytes(24)?;
                let values = read_registers(cursor, 1 << bits, mode >> 2, count_or_least)?;
                let is_valid = values.iter().all(|value| *value < 64);
                return is_valid.then(|| Self { bits, form: Form::Registers(Registers::new(values, running)) });
            }
            _ => return None,
        };
        let mut sketch = Self::new(bits);
        (remaining_coupons(cursor).map(|coupon| sketch.add_coupon(coupon)).count() == count).then_some(sketch)
    }
}

fn read_registers(mut cursor: Cursor<'_>, size: usize, width: u8, least: u8) -> Option<Vec<u8>> {
    match width {
        // Four bits each, above the least. The values that do not fit follow as coupons.
        0 => {
            let halves = cursor.bytes(size / 2)?.iter().flat_map(|byte| [byte & 15, byte >> 4]);
            let mut values: Vec<u8> = halves.map(|half| half.saturating_add(least)).collect();
            for coupon in remaining_coupons(cursor) {
                values[coupon as usize & (size - 1)] = (coupon >> ADDRESS_BITS) as u8;
            }
            Some(values)
        }
        // Six bits each, so four in three bytes.
        1 => {
            let unpack = |&[low, middle, high]: &[u8; 3]| {
                [0, 6, 12, 18].map(|shift| (u32::from_le_bytes([low, middle, high, 0]) >> shift) as u8 & 63)
            };
            Some(cursor.bytes(size / 4 * 3)?.as_chunks().0.iter().flat_map(unpack).collect())
        }
        2 => cursor.bytes(size).map(<[u8]>::to_vec),
        _ => None,
    }
}
