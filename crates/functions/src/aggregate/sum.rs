//! `sum` and `try_sum`.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BooleanArray};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use arrow::datatypes::{ArrowNativeType, DataType as Arrow};
use flintframe_expr::cast::decimal::fits;
use flintframe_expr::kernel::Output;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{DataType, Error, MAX_PRECISION, Result};

use super::groups::{LANES, Seen, drain, each_value, nulls_of, suits_lanes, values_of};
use crate::collection::types::cast_argument;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("sum", "expr", |call| sum(call, false)), define("try_sum", "expr", |call| sum(call, true))];

fn sum(call: &mut Call<'_>, lenient: bool) -> Result<Expr> {
    accept_summand(call, 0)?;
    if call.data_type(0).is_integral() {
        cast_argument(call, 0, &DataType::Long)?;
    }
    Ok(sum_of(call.expr(0).clone(), lenient, call.ansi()))
}

/// Leaves an integer, a decimal or an interval as it is, and makes a double of whatever else can be added.
pub(super) fn accept_summand(call: &mut Call<'_>, index: usize) -> Result<()> {
    match call.data_type(index) {
        DataType::Null | DataType::String | DataType::Float | DataType::Timestamp => {
            cast_argument(call, index, &DataType::Double)
        }
        other if other.is_numeric() || other.is_ansi_interval() => Ok(()),
        _ => Err(call.wrong_type(index, "a number or an interval")),
    }
}

/// The sum of a long, a double, a decimal or an interval. A `lenient` one is null when it overflows.
pub(super) fn sum_of(value: Expr, lenient: bool, ansi: bool) -> Expr {
    let data_type = match value.data_type() {
        DataType::Decimal { precision, scale } => DataType::decimal((precision + 10).min(MAX_PRECISION), *scale),
        other => other.clone(),
    };
    let (name, overflow) = match &data_type {
        DataType::Double => ("sum", Overflow::Wrap),
        _ if lenient => ("try_sum", Overflow::Null),
        interval if interval.is_ansi_interval() => ("sum_of_intervals", Overflow::Fail),
        _ if ansi => ("sum", Overflow::Fail),
        DataType::Long => ("sum", Overflow::Wrap),
        _ => ("sum", Overflow::Null),
    };
    let function = match &data_type {
        DataType::Double => Sum::<f64>::function(name, &data_type, overflow),
        DataType::Decimal { .. } => Sum::<i128>::function(name, &data_type, overflow),
        DataType::YearMonthInterval { .. } => Sum::<i32>::function(name, &data_type, overflow),
        _ => Sum::<i64>::function(name, &data_type, overflow),
    };
    function.call(vec![value], data_type, true)
}

#[derive(Clone, Copy, PartialEq)]
enum Overflow {
    Fail,
    Wrap,
    Null,
}

trait Summand: ArrowNativeType + Output {
    /// The wrapped sum, and whether it did wrap.
    fn plus(self, other: Self) -> (Self, bool);

    /// Whether a finished sum is within the type, where that is narrower than the native number.
    fn within(self, _layout: &Arrow) -> bool {
        true
    }
}

impl Summand for f64 {
    #[inline]
    fn plus(self, other: Self) -> (Self, bool) {
        (self + other, false)
    }
}

impl Summand for i32 {
    #[inline]
    fn plus(self, other: Self) -> (Self, bool) {
        self.overflowing_add(other)
    }
}

impl Summand for i64 {
    #[inline]
    fn plus(self, other: Self) -> (Self, bool) {
        self.overflowing_add(other)
    }
}

impl Summand for i128 {
    #[inline]
    fn plus(self, other: Self) -> (Self, bool) {
        self.overflowing_add(other)
    }

    fn within(self, layout: &Arrow) -> bool {
        matches!(layout, Arrow::Decimal128(precision, _) if fits(self, *precision))
    }
}

struct Sum<T> {
    sums: Vec<T>,
    seen: Seen,
    /// Whether each group has overflowed. It is only as long as the last one that has needs.
    overflowed: Vec<bool>,
    overflow: Overflow,
    layout: Arrow,
}

#[cold]
fn note_overflow(overflowed: &mut Vec<bool>, group: usize) {
    overflowed.resize(overflowed.len().max(group + 1), false);
    overflowed[group] = true;
}

impl<T: Summand> Sum<T> {
    fn function(name: &str, data_type: &DataType, overflow: Overflow) -> AggregateFunction {
        let layout = arrow_type(data_type);
        AggregateFunction::new(name, move || Self {
            sums: Vec::new(),
            seen: Seen::default(),
            overflowed: Vec::new(),
            overflow,
            layout: layout.clone(),
        })
    }

    /// Adds a batch without nulls to few groups. Gives `false`, having changed nothing, if a sum overflows.
    fn add_in_lanes(&mut self, values: &[T], groups: &[usize]) -> bool {
        let mut lanes = vec![[T::default(); LANES]; self.sums.len()];
        let mut wrapped = false;
        let mut add = |sum: &mut T, value: T| {
            let (total, wraps) = sum.plus(value);
            (*sum, wrapped) = (total, wrapped | wraps);
        };
        let ((values, last_values), (groups, last_groups)) = (values.as_chunks::<LANES>(), groups.as_chunks::<LANES>());
        if let [only] = &mut lanes[..] {
            let mut registers = *only;
            values.iter().for_each(|values| (0..LANES).for_each(|lane| add(&mut registers[lane], values[lane])));
            *only = registers;
        } else {
            for (values, groups) in values.iter().zip(groups) {
                (0..LANES).for_each(|lane| add(&mut lanes[groups[lane]][lane], values[lane]));
            }
        }
        each_value(last_groups, last_values, None, |group, value| add(&mut lanes[group][0], value));
        let mut sums = self.sums.clone();
        sums.iter_mut().zip(lanes).for_each(|(sum, lanes)| lanes.into_iter().for_each(|lane| add(sum, lane)));
        if !wrapped {
            self.sums = sums;
        }
        !wrapped
    }

    fn check(&self) -> Result<()> {
        if self.overflow != Overflow::Fail || self.overflowed.is_empty() {
            return Ok(());
        }
        let message = "A sum is too large for its type. Use `try_sum` or `try_avg` to get null instead, or cast the values to a wider type.";
        Err(match self.layout {
            Arrow::Interval(_) | Arrow::Duration(_) => {
                Error::arithmetic("INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION", message)
            }
            _ => Error::arithmetic("ARITHMETIC_OVERFLOW", message),
        })
    }

    fn take_overflowed(&mut self, group_count: usize) -> BooleanBuffer {
        match std::mem::take(&mut self.overflowed) {
            none if none.is_empty() => BooleanBuffer::new_unset(group_count),
            some => BooleanBuffer::collect_bool(group_count, |group| some.get(group) == Some(&true)),
        }
    }
}

impl<T: Summand> Accumulator for Sum<T> {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let (values, nulls) = (values_of::<T>(&args[0])?, nulls_of(&args[..1]));
        self.sums.resize(group_count, T::default());
        self.seen.mark(groups, nulls.as_ref(), group_count);
        if nulls.is_none() && suits_lanes(groups.len(), group_count) && self.add_in_lanes(&values, groups) {
            return Ok(());
        }
        let (sums, overflowed) = (&mut self.sums[..], &mut self.overflowed);
        each_value(groups, &values, nulls.as_ref(), |group, value| {
            let (sum, wrapped) = sums[group].plus(value);
            sums[group] = sum;
            if wrapped {
                note_overflow(overflowed, group);
            }
        });
        self.check()
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        if let Some(overflowed) = state.get(1).map(AsArray::as_boolean) {
            let rows = overflowed.values().set_indices().filter(|row| overflowed.is_valid(*row));
            rows.for_each(|row| note_overflow(&mut self.overflowed, groups[row]));
        }
        self.update(state, groups, group_count)
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        let overflowed = self.take_overflowed(group_count);
        let mut state = vec![T::array(
            drain(&mut self.sums, group_count, T::default()),
            self.seen.finish(group_count),
            &self.layout,
        )];
        if self.overflow == Overflow::Null {
            state.push(Arc::new(BooleanArray::new(overflowed, None)));
        }
        Ok(state)
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        let sums = drain(&mut self.sums, group_count, T::default());
        (0..group_count)
            .filter(|group| !sums[*group].within(&self.layout))
            .for_each(|group| note_overflow(&mut self.overflowed, group));
        self.check()?;
        let overflowed = self.take_overflowed(group_count);
        let spoiled =
            (self.overflow == Overflow::Null && overflowed.count_set_bits() > 0).then(|| NullBuffer::new(!&overflowed));
        Ok(T::array(sums, NullBuffer::union(self.seen.finish(group_count).as_ref(), spoiled.as_ref()), &self.layout))
    }

    fn size(&self) -> usize {
        self.sums.capacity() * size_of::<T>() + self.seen.size() + self.overflowed.capacity()
    }
}
