//! `first`, `last` and `any_value`.

use std::sync::Arc;

use arrow::array::{ArrayRef, BooleanArray};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{Error, Result};

use super::groups::{each_row, nulls_of};
use super::label_as;
use super::pool::Slots;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("first first_value any_value", "expr ignoreNulls?", |call| at_end(call, false)),
    define("last last_value", "expr ignoreNulls?", |call| at_end(call, true)),
];

fn at_end(call: &mut Call<'_>, last: bool) -> Result<Expr> {
    let end = if last { "last" } else { "first" };
    let by_argument = match call.args.get(1) {
        None => false,
        Some(flag) => flag.expr.as_boolean().ok_or_else(|| {
            let message = format!(
                "The second argument of `{}` must be the literal true or false, but is {}.",
                call.name, flag.label
            );
            Error::analysis("UNEXPECTED_INPUT_TYPE", message)
        })?,
    };
    let clause = call.ignore_nulls.take();
    call.label = Some(label_as(call, if clause.is_some() && call.name != "any_value" { end } else { call.name }, 1));
    let (skip_nulls, layout) = (by_argument || clause == Some(true), arrow_type(call.data_type(0)));
    let name = format!("{end}{}", if skip_nulls { "_not_null" } else { "" });
    let function =
        AggregateFunction::new(&name, move || AtEnd { values: Slots::new(layout.clone()), last, skip_nulls });
    Ok(function.order_sensitive().call(vec![call.expr(0).clone()], call.data_type(0).clone(), true))
}

struct AtEnd {
    values: Slots,
    last: bool,
    skip_nulls: bool,
}

impl AtEnd {
    fn add(
        &mut self,
        values: &ArrayRef,
        skipped: Option<NullBuffer>,
        groups: &[usize],
        group_count: usize,
    ) -> Result<()> {
        self.values.resize(group_count);
        each_row(groups, skipped.as_ref(), |group, row| {
            if self.last || !self.values.is_filled(group) {
                self.values.choose(group, row);
            }
        });
        self.values.store(values)
    }
}

impl Accumulator for AtEnd {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.add(&args[0], nulls_of(args).filter(|_| self.skip_nulls), groups, group_count)
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.add(&state[0], nulls_of(&state[1..]), groups, group_count)
    }

    /// The values, and an array that is null for each group that has none.
    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        self.values.resize(group_count);
        let filled = BooleanBuffer::collect_bool(group_count, |group| self.values.is_filled(group));
        Ok(vec![self.finish(group_count)?, Arc::new(BooleanArray::new(filled.clone(), Some(NullBuffer::new(filled))))])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        self.values.finish(group_count)
    }

    fn size(&self) -> usize {
        self.values.size()
    }
}
