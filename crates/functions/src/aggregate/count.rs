//! Counting rows.

use std::sync::Arc;

use arrow::array::{ArrayRef, Int64Array};
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{DataType, Error, Result};

use super::groups::{LANES, drain, each_row, each_value, nulls_of, suits_lanes, values_of};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("count", "expr*", count), define("count_if", "expr", count_if)];

fn count(call: &mut Call<'_>) -> Result<Expr> {
    if call.count() == 0 {
        return Err(Error::analysis(
            "WRONG_NUM_ARGS.WITH_SUGGESTION",
            "`count` needs an argument. To count rows, write `count(*)`.",
        ));
    }
    Ok(count_of(call.exprs()))
}

fn count_if(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::Boolean)?;
    Ok(count_of(vec![super::only_where(call.expr(0).clone(), call.expr(0).clone())]))
}

/// The number of rows in which no argument is null.
pub(super) fn count_of(args: Vec<Expr>) -> Expr {
    AggregateFunction::new("count", Count::default).call(args, DataType::Long, false)
}

#[derive(Default)]
struct Count(Vec<i64>);

impl Accumulator for Count {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.0.resize(group_count, 0);
        match (&mut self.0[..], nulls_of(args)) {
            ([only], nulls) => *only += (groups.len() - nulls.map_or(0, |nulls| nulls.null_count())) as i64,
            (counts, None) if suits_lanes(groups.len(), group_count) => {
                let mut lanes = vec![[0; LANES]; group_count];
                let (whole, rest) = groups.as_chunks::<LANES>();
                whole.iter().for_each(|groups| (0..LANES).for_each(|lane| lanes[groups[lane]][lane] += 1));
                rest.iter().for_each(|group| counts[*group] += 1);
                counts.iter_mut().zip(lanes).for_each(|(count, lanes)| *count += lanes.iter().sum::<i64>());
            }
            (counts, nulls) => each_row(groups, nulls.as_ref(), |group, _| counts[group] += 1),
        }
        Ok(())
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.0.resize(group_count, 0);
        let counts = &mut self.0[..];
        each_value(groups, &values_of::<i64>(&state[0])?, state[0].nulls(), |group, count| counts[group] += count);
        Ok(())
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        Ok(vec![self.finish(group_count)?])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        Ok(Arc::new(Int64Array::from(drain(&mut self.0, group_count, 0))))
    }

    fn size(&self) -> usize {
        self.0.capacity() * size_of::<i64>()
    }
}
