//! The functions that give another row's value: `lag`, `lead` and `nth_value`.

use arrow::array::{Array, ArrayRef, BooleanArray, UInt32Array};
use arrow::compute::kernels::zip::zip;
use arrow::compute::take;
use flintframe_plan::Result;

use super::arrange::Arrangement;
use super::frames::Frames;

/// The rows that count: all of them, or those with a value.
struct Counted {
    /// The counted rows, and for each row (and the end) how many come before it. `None` when all count.
    some: Option<(Vec<u32>, Vec<usize>)>,
}

impl Counted {
    fn new(values: &ArrayRef, ignore_nulls: bool) -> Self {
        let nulls = values.logical_nulls().filter(|_| ignore_nulls);
        Self { some: nulls.map(|nulls| (nulls.inner().set_indices_u32().collect(), counts_before(nulls.iter()))) }
    }

    fn before(&self, row: usize) -> i64 {
        self.some.as_ref().map_or(row, |(_, before)| before[row]) as i64
    }

    /// The counted row of this number, if it lies among these rows.
    fn row(&self, number: i64, within: &std::ops::Range<usize>) -> Option<u32> {
        let inside = (self.before(within.start)..self.before(within.end)).contains(&number);
        inside.then(|| self.some.as_ref().map_or(number as u32, |(rows, _)| rows[number as usize]))
    }
}

/// For each row, and for the end, how many flags before it are set.
pub fn counts_before(flags: impl Iterator<Item = bool>) -> Vec<usize> {
    let mut count = 0;
    let running = flags.map(|flag| {
        count += usize::from(flag);
        count
    });
    std::iter::once(0).chain(running).collect()
}

pub fn shift(
    arrangement: &Arrangement,
    values: &ArrayRef,
    default: Option<&ArrayRef>,
    offset: i64,
    ignore_nulls: bool,
) -> Result<ArrayRef> {
    let counted = &Counted::new(values, ignore_nulls && offset != 0);
    let source = |row: usize| {
        if offset > 0 {
            counted.before(row + 1).saturating_add(offset - 1)
        } else {
            counted.before(row).saturating_add(offset)
        }
    };
    let mut places = Vec::with_capacity(values.len());
    for partition in arrangement.partitions() {
        places.extend(partition.clone().map(|row| counted.row(source(row), &partition)));
    }
    let places = UInt32Array::from(places);
    let shifted = take(values, &places, None)?;
    match (default, places.nulls()) {
        (Some(default), Some(found)) if default.logical_null_count() < default.len() => {
            Ok(zip(&BooleanArray::new(found.inner().clone(), None), &shifted, default)?)
        }
        _ => Ok(shifted),
    }
}

pub fn nth(frames: &Frames, values: &ArrayRef, position: u64, ignore_nulls: bool) -> Result<ArrayRef> {
    let counted = Counted::new(values, ignore_nulls);
    let places: UInt32Array = frames
        .iter()
        .map(|frame| counted.row(counted.before(frame.start).saturating_add_unsigned(position - 1), &frame))
        .collect();
    Ok(take(values, &places, None)?)
}
