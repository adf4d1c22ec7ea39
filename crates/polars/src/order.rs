//! Sorting inside groups. NaN is the largest number, and ties keep their order.

use arrow::array::{Array, AsArray, UInt32Array};
use arrow::compute::SortOptions;
use arrow::datatypes::{DataType as Arrow, Float32Type, Float64Type, UInt8Type, UInt16Type, UInt32Type, UInt64Type};
use arrow::row::{RowConverter, SortField};
use flintframe_expr::order::normalize;
use flintframe_plan::Result;

use crate::column::Column;
use crate::groups::Groups;
use crate::options::Options;

#[derive(Clone)]
pub struct SortKey {
    pub column: Column,
    pub descending: bool,
    pub nulls_last: bool,
}

/// The columns as keys, by the options `descending` and `nullsLast`.
pub fn sort_keys(columns: Vec<Column>, options: &Options) -> Result<Vec<SortKey>> {
    let flags = options.flags("descending", columns.len())?.into_iter().zip(options.flags("nullsLast", columns.len())?);
    Ok(columns
        .into_iter()
        .zip(flags)
        .map(|(column, (descending, nulls_last))| SortKey { column, descending, nulls_last })
        .collect())
}

/// The places of the rows in sorted order, each group sorted on its own.
pub fn sorted_places(keys: &[SortKey], groups: &Groups) -> Result<UInt32Array> {
    Ok(first_places(keys, groups, usize::MAX)?.0)
}

/// The places of the first `limit` rows of each group in sorted order, and their groups.
pub fn first_places(keys: &[SortKey], groups: &Groups, limit: usize) -> Result<(UInt32Array, Groups)> {
    let kept = Groups::from_lengths(groups.ranges().map(|range| range.len().min(limit)));
    if let [key] = keys
        && let Some(ordinals) = ordinals(&*key.column.array)
    {
        let flip = if key.descending { u64::MAX } else { 0 };
        let validity = key.column.validity();
        // One number holds whether the row goes after the others for being null or not, its value and its place.
        let entry = |row: usize| match &validity {
            Some(validity) if validity.is_null(row) => u128::from(key.nulls_last) << 96 | row as u128,
            _ => u128::from(!key.nulls_last) << 96 | u128::from(ordinals[row] ^ flip) << 32 | row as u128,
        };
        return Ok((sort_each(groups, limit, entry, |entry| *entry as u32), kept));
    }
    if keys.is_empty() {
        return Ok((sort_each(groups, limit, |row| row as u32, |row| *row), kept));
    }
    let field = |key: &SortKey| {
        let options = SortOptions { descending: key.descending, nulls_first: !key.nulls_last };
        SortField::new_with_options(key.column.array.data_type().clone(), options)
    };
    let arrays = keys.iter().map(|key| normalize(&key.column.array)).collect::<Result<Vec<_>>>()?;
    let rows = RowConverter::new(keys.iter().map(field).collect())?.convert_columns(&arrays)?;
    Ok((sort_each(groups, limit, |row| (rows.row(row).data(), row as u32), |entry| entry.1), kept))
}

fn sort_each<T: Ord>(
    groups: &Groups,
    limit: usize,
    entry: impl Fn(usize) -> T,
    place: impl Fn(&T) -> u32,
) -> UInt32Array {
    let mut places = Vec::with_capacity(groups.rows().min(limit.saturating_mul(groups.count())));
    let mut entries = Vec::new();
    for range in groups.ranges() {
        entries.clear();
        entries.extend(range.map(&entry));
        if limit < entries.len() {
            entries.select_nth_unstable(limit);
            entries.truncate(limit);
        }
        entries.sort_unstable();
        places.extend(entries.iter().map(&place));
    }
    places.into()
}

/// Numbers that are ordered, and equal, as the values are, for the types of at most 64 bits.
pub fn ordinals(array: &dyn Array) -> Option<Vec<u64>> {
    const SIGN: u64 = 1 << 63;
    let float = |value: f64| {
        let bits = if value.is_nan() { f64::NAN } else { value + 0.0 }.to_bits();
        if bits & SIGN == 0 { bits | SIGN } else { !bits }
    };
    Some(match array.data_type() {
        Arrow::Boolean => array.as_boolean().values().iter().map(u64::from).collect(),
        Arrow::UInt8 => array.as_primitive::<UInt8Type>().values().iter().map(|value| u64::from(*value)).collect(),
        Arrow::UInt16 => array.as_primitive::<UInt16Type>().values().iter().map(|value| u64::from(*value)).collect(),
        Arrow::UInt32 => array.as_primitive::<UInt32Type>().values().iter().map(|value| u64::from(*value)).collect(),
        Arrow::UInt64 => array.as_primitive::<UInt64Type>().values().to_vec(),
        Arrow::Float32 => {
            array.as_primitive::<Float32Type>().values().iter().map(|value| float(f64::from(*value))).collect()
        }
        Arrow::Float64 => array.as_primitive::<Float64Type>().values().iter().map(|value| float(*value)).collect(),
        _ => flintframe_execute::whole_numbers(array)?.iter().map(|value| *value as u64 ^ SIGN).collect(),
    })
}
