//! One hash table of groups, with the aggregates' state for each.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, UInt64Array};
use arrow::buffer::BooleanBuffer;
use flintframe_expr::{Accumulator, AggregateFunction, Column, Expr};
use flintframe_logical::{AggregateCall, aggregate_function};
use flintframe_plan::Result;

use crate::flow::{Piece, Shape, filter_all};
use crate::keys::Groups;
use crate::program::Program;

/// What every table of one aggregation shares.
pub struct Aggregation {
    /// Gives a table's input: the keys, then each distinct argument and filter.
    pub program: Program,
    pub key_count: usize,
    calls: Vec<Call>,
}

struct Call {
    function: AggregateFunction,
    /// Places in a table's input.
    args: Vec<usize>,
    filter: Option<usize>,
    distinct: bool,
    state_width: usize,
}

impl Aggregation {
    pub fn new(input: &Shape, keys: &[(Column, Expr)], aggregates: &[AggregateCall]) -> Result<Self> {
        let mut exprs: Vec<Expr> = keys.iter().map(|(_, key)| key.clone()).collect();
        let mut places: hashbrown::HashMap<Expr, usize> = hashbrown::HashMap::new();
        let mut place = |expr: Expr| {
            *places.entry(expr).or_insert_with_key(|expr| {
                exprs.push(expr.clone());
                exprs.len() - 1
            })
        };
        let mut calls = Vec::new();
        for aggregate in aggregates {
            let function = aggregate_function(&aggregate.call)?.clone();
            let args =
                aggregate.call.args().iter().map(|arg| place(only_where(arg, aggregate.filter.as_ref()))).collect();
            let state_width = function.accumulator().state(0)?.len();
            calls.push(Call {
                function,
                args,
                filter: aggregate.filter.clone().map(&mut place),
                distinct: aggregate.distinct,
                state_width,
            });
        }
        Ok(Self { program: Program::new(input, exprs)?, key_count: keys.len(), calls })
    }

    /// Whether two tables' results for one group can be merged. Those of a `DISTINCT` cannot.
    pub fn can_merge(&self) -> bool {
        self.calls.iter().all(|call| !call.distinct)
    }
}

/// An argument that raises no error for the rows that an aggregate's filter leaves out.
pub fn only_where(arg: &Expr, filter: Option<&Expr>) -> Expr {
    match filter {
        Some(filter) if arg.can_fail() => {
            Expr::case([(filter.clone(), arg.clone())], Expr::null(arg.data_type().clone()))
        }
        _ => arg.clone(),
    }
}

/// The rows where a boolean array is true.
pub fn is_true(array: &ArrayRef) -> BooleanBuffer {
    let values = array.as_boolean().values();
    array.nulls().map_or_else(|| values.clone(), |nulls| values & nulls.inner())
}

pub struct Table {
    aggregation: Arc<Aggregation>,
    groups: Groups,
    /// Each call's accumulator, and the pairs of group and value that a `DISTINCT` has seen.
    states: Vec<(Box<dyn Accumulator>, Groups)>,
}

impl Table {
    pub fn new(aggregation: &Arc<Aggregation>) -> Self {
        let states = aggregation.calls.iter().map(|call| (call.function.accumulator(), Groups::default())).collect();
        Self { aggregation: aggregation.clone(), groups: Groups::default(), states }
    }

    /// With no keys there is one group, even of no rows.
    pub fn group_count(&self) -> usize {
        if self.aggregation.key_count == 0 { 1 } else { self.groups.count() }
    }

    pub fn size(&self) -> usize {
        self.groups.size()
            + self.states.iter().map(|(accumulator, seen)| accumulator.size() + seen.size()).sum::<usize>()
    }

    /// Adds rows that `Aggregation::program` gave.
    pub fn update(&mut self, input: &[ArrayRef], rows: usize) -> Result<()> {
        self.groups.assign(&input[..self.aggregation.key_count], rows)?;
        let count = self.groups.count();
        for (call, (accumulator, seen)) in self.aggregation.calls.iter().zip(&mut self.states) {
            let mut args: Vec<ArrayRef> = call.args.iter().map(|place| input[*place].clone()).collect();
            let mut ids = std::borrow::Cow::Borrowed(&self.groups.ids[..]);
            let keep = |args: &[ArrayRef], ids: &[usize], mask: BooleanBuffer| -> Result<_> {
                let ids: Vec<usize> = mask.set_indices().map(|row| ids[row]).collect();
                Ok((filter_all(args, mask)?.0, ids.into()))
            };
            if let Some(filter) = call.filter {
                (args, ids) = keep(&args, &ids, is_true(&input[filter]))?;
            }
            if call.distinct {
                let group: ArrayRef = Arc::new(UInt64Array::from_iter_values(ids.iter().map(|id| *id as u64)));
                (args, ids) = keep(&args, &ids, seen.first_seen(&[&[group], &args[..]].concat(), ids.len())?)?;
            }
            accumulator.update(&args, &ids, count)?;
        }
        Ok(())
    }

    /// Adds rows that another table's `take_state` gave.
    pub fn merge(&mut self, input: &[ArrayRef], rows: usize) -> Result<()> {
        let (keys, mut rest) = input.split_at(self.aggregation.key_count);
        self.groups.assign(keys, rows)?;
        for (call, (accumulator, _)) in self.aggregation.calls.iter().zip(&mut self.states) {
            let state;
            (state, rest) = rest.split_at(call.state_width);
            accumulator.merge(state, &self.groups.ids, self.groups.count())?;
        }
        Ok(())
    }

    /// The keys and states of the groups. It leaves the table empty.
    pub fn take_state(&mut self) -> Result<Piece> {
        self.drain(|accumulator, count| accumulator.state(count))
    }

    /// The keys and results of the groups.
    pub fn finish(mut self) -> Result<Piece> {
        self.drain(|accumulator, count| Ok(vec![accumulator.finish(count)?]))
    }

    fn drain(&mut self, take: impl Fn(&mut dyn Accumulator, usize) -> Result<Vec<ArrayRef>>) -> Result<Piece> {
        let count = self.group_count();
        let mut arrays = self.groups.take_keys()?;
        for (accumulator, _) in &mut self.states {
            arrays.extend(take(accumulator.as_mut(), count)?);
        }
        Ok((arrays, count))
    }
}
