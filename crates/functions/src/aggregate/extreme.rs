//! `min_by` and `max_by`, and through them `min` and `max` of values that are not numbers.

use std::cmp::Ordering;
use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, BinaryViewArray};
use flintframe_expr::kernel::{Bytes, Reader};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{DataType, Result};

use super::gather::Gather;
use super::groups::drain;
use super::pool::Slots;
use super::sort_key::ordering_bytes;
use crate::collection::lists::{Shape, gather};
use crate::collection::types::expect_orderable;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("min_by", "x y k?", |call| extreme_by(call, Ordering::Less)),
    define("max_by", "x y k?", |call| extreme_by(call, Ordering::Greater)),
];

/// Spark's limit on `k`.
const MAX_K: i32 = 100_000;

/// The least or greatest value of any type that has an order.
pub(super) fn extreme_of(name: &str, value: Expr, wanted: Ordering) -> Result<Expr> {
    let (data_type, layout) = (value.data_type().clone(), arrow_type(value.data_type()));
    let key = ordering_bytes(value.clone());
    let (name, args) =
        if key == value { (name.to_owned(), vec![value]) } else { (format!("{name}_of_keys"), vec![value, key]) };
    Ok(AggregateFunction::new(&name, move || Extreme::new(Slots::new(layout.clone()), wanted, false))
        .call(args, data_type, true))
}

fn extreme_by(call: &mut Call<'_>, wanted: Ordering) -> Result<Expr> {
    expect_orderable(call, call.data_type(1))?;
    let (value, key) = (call.expr(0).clone(), ordering_bytes(call.expr(1).clone()));
    let (data_type, layout) = (value.data_type().clone(), arrow_type(value.data_type()));
    if call.count() == 2 {
        let function =
            AggregateFunction::new(call.name, move || Extreme::new(Slots::new(layout.clone()), wanted, true));
        return Ok(function.order_sensitive().call(vec![value, key], data_type, true));
    }
    call.coerce(2, &DataType::Int)?;
    let k = call.constant(2)?.constant::<i32>()?.filter(|k| (1..=MAX_K).contains(k));
    let k = k.ok_or_else(|| super::out_of_range(call, 2, format_args!("from 1 to {MAX_K}")))? as usize;
    let best = Gather::new(format!("{}[{k}]", call.name), vec![key, value]).in_order().pruned(move |shape, pairs| {
        let keys = Reader::<Bytes>::of(pairs.as_struct().column(0))?;
        let (shape, places) = shape.pick(|range, places| {
            let start = places.0.len();
            places.all(range);
            let key = |place: &u32| keys.get(*place as usize);
            places.0[start..].sort_by(|left, right| {
                if wanted.is_lt() { key(left).cmp(&key(right)) } else { key(right).cmp(&key(left)) }
            });
            places.0.truncate(start + k);
        })?;
        Ok((shape, gather(pairs, places)?))
    });
    Ok(best.finish(DataType::array(data_type, true), true, |shape: Shape, pairs| {
        shape.null_when_empty().list(pairs.as_struct().column(1).clone())
    }))
}

/// Keeps the value (the first argument) whose key (the last) is the best so far.
struct Extreme {
    values: Slots,
    /// Each group's best key, as a start and a length in `arena`. Its room there is that length rounded up to a power of two.
    keys: Vec<(usize, usize)>,
    arena: Vec<u8>,
    wanted: Ordering,
    later_wins_ties: bool,
}

impl Extreme {
    fn new(values: Slots, wanted: Ordering, later_wins_ties: bool) -> Self {
        Self { values, keys: Vec::new(), arena: Vec::new(), wanted, later_wins_ties }
    }
}

impl Accumulator for Extreme {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let keys = Reader::<Bytes>::of(&args[args.len() - 1])?;
        self.values.resize(group_count);
        self.keys.resize(group_count, (0, 0));
        for (row, group) in groups.iter().copied().enumerate() {
            let Some(key) = keys.get(row) else { continue };
            let (start, length) = &mut self.keys[group];
            let wins = |order: Ordering| order == self.wanted || (order.is_eq() && self.later_wins_ties);
            if self.values.is_filled(group) && !wins(key.cmp(&self.arena[*start..][..*length])) {
                continue;
            }
            if *length == 0 || key.len() > length.next_power_of_two() {
                *start = self.arena.len();
                self.arena.resize(*start + key.len().next_power_of_two(), 0);
            }
            *length = key.len();
            self.arena[*start..][..*length].copy_from_slice(key);
            self.values.choose(group, row);
        }
        self.values.store(&args[0])
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.update(state, groups, group_count)
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        self.values.resize(group_count);
        let keys = drain(&mut self.keys, group_count, (0, 0)).into_iter().enumerate();
        let keys: BinaryViewArray = keys
            .map(|(group, (start, length))| self.values.is_filled(group).then(|| &self.arena[start..][..length]))
            .collect();
        Ok(vec![self.finish(group_count)?, Arc::new(keys)])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        (self.keys, self.arena) = Default::default();
        self.values.finish(group_count)
    }

    fn size(&self) -> usize {
        self.values.size() + self.keys.capacity() * size_of::<(usize, usize)>() + self.arena.capacity()
    }
}
