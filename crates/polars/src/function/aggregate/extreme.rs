//! The least and the greatest values. NaN counts only where there is no other number.

use std::cmp::Ordering;

use arrow::array::DynComparator;
use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_expr::order::comparator;
use flintframe_plan::Result;

use super::reduce;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::function::kernel::{is_valid, numbers, pick};
use crate::function::nulls::nans;
use crate::function::number::{Number, with_number};
use crate::groups::Groups;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::aggregate("min", |call| extreme(call, false, false)),
    Definition::aggregate("max", |call| extreme(call, true, false)),
    Definition::aggregate("nanMin", |call| extreme(call, false, true)),
    Definition::aggregate("nanMax", |call| extreme(call, true, true)),
    Definition::aggregate("argMin", |call| position(call, false)),
    Definition::aggregate("argMax", |call| position(call, true)),
    Definition::aggregate("minBy", |call| {
        pick(call.input(0)?, extreme_places(&call.column(1)?, call.groups, false)?.into_iter())
    }),
    Definition::aggregate("maxBy", |call| {
        pick(call.input(0)?, extreme_places(&call.column(1)?, call.groups, true)?.into_iter())
    }),
];

/// Chooses between rows of a column of any type.
pub struct Contest {
    order: DynComparator,
    winning: Ordering,
    validity: Option<NullBuffer>,
    nans: Option<BooleanBuffer>,
    nan_wins: bool,
}

impl Contest {
    pub fn new(column: &Column, is_greatest: bool, nan_wins: bool) -> Result<Self> {
        Ok(Self {
            order: if column.dtype == DType::Null {
                Box::new(|_, _| Ordering::Equal)
            } else {
                comparator(&column.array, &column.array)?
            },
            winning: if is_greatest { Ordering::Greater } else { Ordering::Less },
            validity: column.validity(),
            nans: Some(nans(column)?).filter(|nans| nans.count_set_bits() > 0),
            nan_wins,
        })
    }

    /// The row, unless it is null.
    #[inline]
    pub fn entrant(&self, row: usize) -> Option<usize> {
        is_valid(&self.validity, row).then_some(row)
    }

    /// A tie goes to the holder.
    #[inline]
    pub fn winner(&self, holder: Option<usize>, challenger: Option<usize>) -> Option<usize> {
        let (Some(held), Some(new)) = (holder, challenger) else { return holder.or(challenger) };
        let wins = match &self.nans {
            Some(nans) if nans.value(held) != nans.value(new) => nans.value(new) == self.nan_wins,
            _ => (self.order)(new, held) == self.winning,
        };
        if wins { challenger } else { holder }
    }
}

/// The first row of each group with its least or its greatest value.
pub fn extreme_places(column: &Column, groups: &Groups, is_greatest: bool) -> Result<Vec<Option<usize>>> {
    let contest = Contest::new(column, is_greatest, false)?;
    Ok(groups
        .ranges()
        .map(|range| range.fold(None, |holder, row| contest.winner(holder, contest.entrant(row))))
        .collect())
}

fn of_numbers<T: Number>(values: &[T], is_greatest: bool, nan_wins: bool) -> Option<T> {
    if nan_wins && let Some(nan) = values.iter().find(|value| value.is_not_a_number()) {
        return Some(*nan);
    }
    let values = values.iter().copied();
    if is_greatest {
        values.reduce(|held, new| if new > held || held.is_not_a_number() { new } else { held })
    } else {
        values.reduce(|held, new| if new < held || held.is_not_a_number() { new } else { held })
    }
}

fn extreme(call: &Call<'_>, is_greatest: bool, nan_wins: bool) -> Result<Column> {
    let column = call.input(0)?;
    if !column.dtype.is_numeric() && !column.dtype.is_temporal() {
        return pick(column, extreme_places(column, call.groups, is_greatest)?.into_iter());
    }
    with_number!(&column.dtype, T => reduce(column, call.groups, &column.dtype, |values: &[T]| of_numbers(values, is_greatest, nan_wins)))
}

fn position(call: &Call<'_>, is_greatest: bool) -> Result<Column> {
    let places = extreme_places(call.input(0)?, call.groups, is_greatest)?;
    numbers(&DType::UInt32, places.len(), |group| Some((places[group]? - call.groups.range(group).start) as u32))
}
