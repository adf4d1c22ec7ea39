//! Groups of rows that lie one after the other.
//!
//! Whatever is not elementwise is computed for all groups in one call. A whole column is one group, the
//! groups of `agg` and `over` are gathered into this form first, and the lists of a column are in it already.

use std::ops::Range;

use arrow::array::UInt32Array;
use arrow::buffer::OffsetBuffer;
use flintframe_plan::Result;

use crate::column::Column;
use crate::error;

/// Where each group starts and ends. The first starts at zero, and any may be empty.
#[derive(Clone, Debug)]
pub struct Groups(OffsetBuffer<i32>);

/// A column and its groups, which cover it exactly.
#[derive(Clone, Debug)]
pub struct Grouped {
    pub column: Column,
    pub groups: Groups,
}

impl Groups {
    pub fn new(offsets: OffsetBuffer<i32>) -> Self {
        Self(offsets)
    }

    pub fn from_lengths(lengths: impl IntoIterator<Item = usize>) -> Self {
        Self(OffsetBuffer::from_lengths(lengths))
    }

    /// As `from_lengths`, for lengths that the user chose.
    pub fn checked(lengths: impl Iterator<Item = usize> + Clone) -> Result<Self> {
        check_rows(lengths.clone().fold(0, usize::saturating_add))?;
        Ok(Self::from_lengths(lengths))
    }

    /// One group of all the rows.
    pub fn whole(rows: usize) -> Self {
        Self::from_lengths([rows])
    }

    /// A group for each row.
    pub fn singles(count: usize) -> Self {
        Self::from_lengths(std::iter::repeat_n(1, count))
    }

    pub fn offsets(&self) -> &OffsetBuffer<i32> {
        &self.0
    }

    pub fn count(&self) -> usize {
        self.0.len() - 1
    }

    pub fn rows(&self) -> usize {
        self.0[self.count()] as usize
    }

    pub fn range(&self, group: usize) -> Range<usize> {
        self.0[group] as usize..self.0[group + 1] as usize
    }

    pub fn ranges(&self) -> impl ExactSizeIterator<Item = Range<usize>> + DoubleEndedIterator + Clone + '_ {
        self.0.windows(2).map(|bounds| bounds[0] as usize..bounds[1] as usize)
    }

    /// The group of each row. Taking these places spreads one value for each group over its rows.
    pub fn ids(&self) -> UInt32Array {
        let mut ids = Vec::with_capacity(self.rows());
        for (group, range) in self.ranges().enumerate() {
            ids.resize(range.end, group as u32);
        }
        ids.into()
    }
}

impl PartialEq for Groups {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0) || self.0[..] == other.0[..]
    }
}

/// Refuses more rows than one column in memory can have.
pub fn check_rows(rows: usize) -> Result<()> {
    match i32::try_from(rows) {
        Ok(_) => Ok(()),
        Err(_) => Err(error::compute(format!("A column would have {rows} values, but may have at most {}.", i32::MAX))),
    }
}
