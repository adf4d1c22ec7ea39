//! The accumulator of aggregates whose state is a fixed number of bytes: bitmaps and HyperLogLog.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, FixedSizeBinaryArray};
use flintframe_expr::{Accumulator, AggregateFunction};
use flintframe_plan::{Error, Result};

use super::groups::each_row;

const MAX_BYTES: usize = i32::MAX as usize;

/// Describes such an aggregate.
#[derive(Clone, Copy)]
pub(super) struct Registers {
    /// The bytes for each group.
    pub width: usize,
    pub initial: u8,
    pub update: fn(&mut Groups<'_>, &ArrayRef) -> Result<()>,
    pub merge: fn(&mut [u8], &[u8]),
    /// Is given every group's bytes, and the width.
    pub finish: fn(&[u8], usize) -> ArrayRef,
}

/// The registers that the rows of one batch go to.
pub(super) struct Groups<'a> {
    bytes: &'a mut [u8],
    groups: &'a [usize],
    width: usize,
}

impl Groups<'_> {
    #[inline]
    pub fn of_row(&mut self, row: usize) -> &mut [u8] {
        &mut self.bytes[self.groups[row] * self.width..][..self.width]
    }
}

impl Registers {
    pub fn function(self, name: &str) -> AggregateFunction {
        AggregateFunction::new(name, move || Registering { rules: self, bytes: Vec::new() })
    }
}

struct Registering {
    rules: Registers,
    bytes: Vec<u8>,
}

impl Registering {
    fn grow(&mut self, group_count: usize) -> Result<()> {
        let Registers { width, initial, .. } = self.rules;
        if group_count.saturating_mul(width) > MAX_BYTES {
            let message = format!(
                "An aggregate that keeps {width} bytes for each of {group_count} groups would pass its limit of 2 GiB. Use fewer groups, or ask for less precision."
            );
            return Err(Error::runtime("COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER", message));
        }
        self.bytes.resize(group_count * width, initial);
        Ok(())
    }

    fn groups<'a>(&'a mut self, groups: &'a [usize], group_count: usize) -> Result<Groups<'a>> {
        self.grow(group_count)?;
        Ok(Groups { bytes: &mut self.bytes, groups, width: self.rules.width })
    }

    fn take(&mut self, group_count: usize) -> Result<Vec<u8>> {
        self.grow(group_count)?;
        Ok(std::mem::take(&mut self.bytes))
    }
}

impl Accumulator for Registering {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        (self.rules.update)(&mut self.groups(groups, group_count)?, &args[0])
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let (others, merge) = (state[0].as_fixed_size_binary(), self.rules.merge);
        let mut own = self.groups(groups, group_count)?;
        each_row(groups, others.nulls(), |_, row| merge(own.of_row(row), others.value(row)));
        Ok(())
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        Ok(vec![Arc::new(FixedSizeBinaryArray::try_new(
            self.rules.width as i32,
            self.take(group_count)?.into(),
            None,
        )?)])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        Ok((self.rules.finish)(&self.take(group_count)?, self.rules.width))
    }

    fn size(&self) -> usize {
        self.bytes.capacity()
    }
}
