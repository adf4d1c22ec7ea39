//! The bookkeeping that accumulators share.

use arrow::array::{Array, ArrayRef};
use arrow::buffer::{BooleanBuffer, NullBuffer, ScalarBuffer};
use arrow::datatypes::ArrowNativeType;
use flintframe_expr::kernel::natives;
use flintframe_plan::{Error, Result};

/// Which rows are null in at least one of the arrays; `None` when no row is.
pub(super) fn nulls_of(arrays: &[ArrayRef]) -> Option<NullBuffer> {
    let nulls = arrays.iter().filter_map(|array| array.logical_nulls()).filter(|nulls| nulls.null_count() > 0);
    nulls.reduce(|left, right| NullBuffer::new(left.inner() & right.inner()))
}

pub(super) fn values_of<T: ArrowNativeType>(array: &dyn Array) -> Result<ScalarBuffer<T>> {
    natives(array).ok_or_else(|| {
        Error::internal(format!("An aggregate read {} as {}", array.data_type(), std::any::type_name::<T>()))
    })
}

/// Calls back with the group and the value of each row that is not null.
#[inline]
pub(super) fn each_value<T: Copy>(
    groups: &[usize],
    values: &[T],
    nulls: Option<&NullBuffer>,
    mut each: impl FnMut(usize, T),
) {
    match nulls {
        None => groups.iter().zip(values).for_each(|(group, value)| each(*group, *value)),
        Some(nulls) => nulls.valid_indices().for_each(|row| each(groups[row], values[row])),
    }
}

/// Calls back with the group and the number of each row that is not null.
#[inline]
pub(super) fn each_row(groups: &[usize], nulls: Option<&NullBuffer>, mut each: impl FnMut(usize, usize)) {
    match nulls {
        None => groups.iter().enumerate().for_each(|(row, group)| each(*group, row)),
        Some(nulls) => nulls.valid_indices().for_each(|row| each(groups[row], row)),
    }
}

/// The states of exactly this many groups, leaving none behind.
pub(super) fn drain<T: Clone>(states: &mut Vec<T>, group_count: usize, empty: T) -> Vec<T> {
    states.resize(group_count, empty);
    std::mem::take(states)
}

/// With few groups, neighbouring rows wait for each other's writes. Each group then gets this many states, used in turn.
pub(super) const LANES: usize = 4;

/// Whether a batch is long enough, for this many groups, to repay the setting up of lanes.
pub(super) fn suits_lanes(rows: usize, group_count: usize) -> bool {
    rows >= 1024 && group_count <= 32
}

/// Which groups have had a value. Once all have, keeping track costs nothing.
#[derive(Default)]
pub(super) struct Seen {
    flags: Vec<bool>,
    /// Every group below this one has had a value.
    settled: usize,
}

impl Seen {
    pub fn mark(&mut self, groups: &[usize], nulls: Option<&NullBuffer>, group_count: usize) {
        if self.settled >= group_count {
            return;
        }
        self.flags.resize(group_count, false);
        // Settled groups all write to one flag, which spares a cache miss without costing a branch.
        let (flags, floor) = (&mut self.flags[..], self.settled.saturating_sub(1));
        each_row(groups, nulls, |group, _| flags[group.max(floor)] = true);
        self.settled += flags[self.settled..].iter().take_while(|flag| **flag).count();
    }

    /// The nulls of the result, which leaves this empty.
    pub fn finish(&mut self, group_count: usize) -> Option<NullBuffer> {
        let flags = drain(&mut self.flags, group_count, false);
        (std::mem::take(&mut self.settled) < group_count)
            .then(|| NullBuffer::new(BooleanBuffer::collect_bool(group_count, |group| flags[group])))
    }

    pub fn size(&self) -> usize {
        self.flags.capacity()
    }
}
