//! `hash` and `xxhash64`. Each value's hash is the seed of the next, and a null leaves the seed as it is.

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::IntervalMonthDayNano;
use flintframe_expr::kernel::{Bytes, Input, Output, Reader};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result, recurse};
use twox_hash::XxHash64;

use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("hash", "first others*", |call| build(call, Algorithm::Murmur3, DataType::Int)),
    define("xxhash64", "first others*", |call| build(call, Algorithm::XxHash64, DataType::Long)),
];

const SEED: u64 = 42;

#[derive(Clone, Copy)]
enum Algorithm {
    Murmur3,
    XxHash64,
}

/// Folds one entry of an array into a hash.
type Folder<'a> = Box<dyn Fn(usize, u64) -> u64 + 'a>;

/// MurmurHash3, except that each byte after the last whole word is mixed in as a signed word of its own.
#[inline]
pub(crate) fn murmur3(bytes: &[u8], seed: u32) -> u32 {
    let (words, tail) = bytes.as_chunks();
    let words = words.iter().map(|word| u32::from_le_bytes(*word)).chain(tail.iter().map(|byte| *byte as i8 as u32));
    let mut hash = words.fold(seed, |hash, word| {
        let mixed = word.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593);
        (hash ^ mixed).rotate_left(13).wrapping_mul(5).wrapping_add(0xe654_6b64)
    }) ^ bytes.len() as u32;
    hash = (hash ^ hash >> 16).wrapping_mul(0x85eb_ca6b);
    hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
    hash ^ hash >> 16
}

fn build(call: &mut Call<'_>, algorithm: Algorithm, result: DataType) -> Result<Expr> {
    let types: Vec<DataType> = call.args.iter().map(|arg| arg.expr.data_type().clone()).collect();
    let has = |test: &dyn Fn(&DataType) -> bool| types.iter().any(|each| each.contains(test));
    if has(&|part| matches!(part, DataType::Map { .. }))
        && !call.settings().is("spark.sql.legacy.allowHashOnMapType", "true")
    {
        let message = format!(
            "`{}` does not take maps, since equal maps can differ in order. Hash their sorted `map_entries`.",
            call.name
        );
        return Err(Error::analysis("DATATYPE_MISMATCH.HASH_MAP_TYPE", message));
    }
    if has(&|part| *part == DataType::Variant) {
        let message = format!(
            "`{}` does not take variants, since equal ones can differ in their bytes. Cast them first.",
            call.name
        );
        return Err(Error::analysis("DATATYPE_MISMATCH.HASH_VARIANT_TYPE", message));
    }
    Ok(Function::new(call.name, move |args| algorithm.hash_rows(args, &types)).infallible().call(
        call.exprs(),
        result,
        false,
    ))
}

impl Algorithm {
    #[inline]
    fn hash(self, bytes: &[u8], seed: u64) -> u64 {
        match self {
            Self::Murmur3 => murmur3(bytes, seed as u32).into(),
            Self::XxHash64 => XxHash64::oneshot(seed, bytes),
        }
    }

    #[inline]
    fn int(self, value: impl Into<i32>, seed: u64) -> u64 {
        self.hash(&value.into().to_le_bytes(), seed)
    }

    #[inline]
    fn long(self, value: i64, seed: u64) -> u64 {
        self.hash(&value.to_le_bytes(), seed)
    }

    fn hash_rows(self, args: &Args<'_>, types: &[DataType]) -> Result<ArrayRef> {
        let mut hashes = vec![SEED; args.rows];
        for (value, data_type) in args.values.iter().zip(types) {
            let fold = self.folder(&value.array, data_type)?;
            hashes
                .iter_mut()
                .enumerate()
                .for_each(|(row, hash)| *hash = fold(if value.is_scalar { 0 } else { row }, *hash));
        }
        Ok(match self {
            Self::Murmur3 => i32::array(hashes.iter().map(|hash| *hash as i32).collect(), None, args.output),
            Self::XxHash64 => i64::array(hashes.into_iter().map(|hash| hash as i64).collect(), None, args.output),
        })
    }

    fn folder<'a>(self, array: &'a ArrayRef, data_type: &DataType) -> Result<Folder<'a>> {
        use DataType::*;
        match data_type {
            Null => Ok(Box::new(|_, seed| seed)),
            Boolean => each::<bool>(array, move |value, seed| self.int(value, seed)),
            Byte => each::<i8>(array, move |value, seed| self.int(value, seed)),
            Short => each::<i16>(array, move |value, seed| self.int(value, seed)),
            Int | Date | YearMonthInterval { .. } => each::<i32>(array, move |value, seed| self.int(value, seed)),
            Long | Timestamp | TimestampNtz | Time { .. } | DayTimeInterval { .. } => {
                each::<i64>(array, move |value, seed| self.long(value, seed))
            }
            Float => each::<f32>(array, move |value, seed| {
                self.int(if value.is_nan() { f32::NAN } else { value + 0.0 }.to_bits() as i32, seed)
            }),
            Double => each::<f64>(array, move |value, seed| {
                self.long(if value.is_nan() { f64::NAN } else { value + 0.0 }.to_bits() as i64, seed)
            }),
            Decimal { precision: ..=18, .. } => each::<i128>(array, move |value, seed| self.long(value as i64, seed)),
            // The fewest bytes that hold the value in two's complement.
            Decimal { .. } => each::<i128>(array, move |value, seed| {
                let spare = ((value ^ value >> 127).leading_zeros() - 1) / 8;
                self.hash(&value.to_be_bytes()[spare as usize..], seed)
            }),
            CalendarInterval => each::<IntervalMonthDayNano>(array, move |value, seed| {
                self.int(value.months, self.int(value.days, self.long(value.nanoseconds, seed)))
            }),
            Array { element, .. } => {
                let list = array.as_list::<i32>();
                self.parts_folder(array, Some(list.offsets()), [(list.values(), &**element)])
            }
            Map { key, value, .. } => {
                let map = array.as_map();
                self.parts_folder(array, Some(map.offsets()), [(map.keys(), &**key), (map.values(), &**value)])
            }
            Struct { fields } => self.parts_folder(
                array,
                None,
                array.as_struct().columns().iter().zip(fields.iter().map(|field| &field.data_type)),
            ),
            DataType::TimestampNanos { .. } | DataType::Spatial { .. } => {
                Err(Error::not_implemented(format!("The hash of {}", data_type.sql())))
            }
            String | Char { .. } | Varchar { .. } | Binary | Variant => {
                each::<Bytes>(array, move |bytes, seed| self.hash(bytes, seed))
            }
        }
    }

    /// Folds each part of each entry of a row. Without offsets, a row is its own one entry.
    fn parts_folder<'a, 'b>(
        self,
        array: &'a ArrayRef,
        offsets: Option<&'a [i32]>,
        parts: impl IntoIterator<Item = (&'a ArrayRef, &'b DataType)>,
    ) -> Result<Folder<'a>> {
        let parts = recurse(|| {
            parts.into_iter().map(|(part, data_type)| self.folder(part, data_type)).collect::<Result<Vec<_>>>()
        })?;
        Ok(Box::new(move |row, seed| {
            let entries = offsets.map_or(row..row + 1, |offsets| offsets[row] as usize..offsets[row + 1] as usize);
            if array.is_null(row) {
                seed
            } else {
                entries.fold(seed, |seed, entry| parts.iter().fold(seed, |seed, part| part(entry, seed)))
            }
        }))
    }
}

fn each<'a, T: Input>(array: &'a ArrayRef, hash: impl Fn(T::Item<'a>, u64) -> u64 + 'a) -> Result<Folder<'a>> {
    let reader = Reader::<T>::of(array)?;
    Ok(Box::new(move |row, seed| reader.get(row).map_or(seed, |value| hash(value, seed))))
}
