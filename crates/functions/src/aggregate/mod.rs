//! Aggregate functions.

mod average;
mod bitmap;
mod collect;
mod count;
mod extreme;
mod first;
mod gather;
mod groups;
mod histogram;
mod hyperloglog;
mod listagg;
mod missing;
mod mode;
mod moments;
mod numeric;
mod percentile;
mod pool;
mod quantile;
mod reduce;
mod registers;
mod sort_key;
mod sum;
mod table_order;
mod vector;
mod within_group;

use std::fmt::Display;

use arrow::array::AsArray;
use arrow::buffer::NullBuffer;
use flintframe_expr::{Expr, Function};
use flintframe_plan::Error;

pub(crate) use hyperloglog::corrected_estimate;
pub(crate) use numeric::{rank_of, value_of};

use crate::collection::lists::masked;
use crate::{Call, Definition};

pub(crate) static TABLES: &[&[Definition]] = &[
    average::FUNCTIONS,
    bitmap::FUNCTIONS,
    collect::FUNCTIONS,
    count::FUNCTIONS,
    extreme::FUNCTIONS,
    first::FUNCTIONS,
    histogram::FUNCTIONS,
    hyperloglog::FUNCTIONS,
    listagg::FUNCTIONS,
    missing::FUNCTIONS,
    mode::FUNCTIONS,
    moments::FUNCTIONS,
    percentile::FUNCTIONS,
    quantile::FUNCTIONS,
    reduce::FUNCTIONS,
    sum::FUNCTIONS,
    vector::FUNCTIONS,
];

/// The value where the condition is true, and null elsewhere. Both are evaluated for every row.
fn only_where(condition: Expr, value: Expr) -> Expr {
    let function = Function::new("only_where", |args| {
        let (condition, value) = (args.array(0)?, args.array(1)?);
        let holds = NullBuffer::new(condition.as_boolean().values().clone());
        masked(&value, NullBuffer::union(Some(&holds), condition.nulls()).as_ref())
    });
    let data_type = value.data_type().clone();
    function.infallible().call(vec![condition, value], data_type, true)
}

/// The label of a call that Spark shows under this name, and with only so many of its arguments.
fn label_as(call: &Call<'_>, name: &str, shown: usize) -> String {
    let labels: Vec<&str> = call.args.iter().take(shown).map(|arg| arg.label.as_str()).collect();
    format!("{name}({}{})", if call.distinct { "DISTINCT " } else { "" }, labels.join(", "))
}

#[cold]
pub(crate) fn out_of_range(call: &Call<'_>, index: usize, range: impl Display) -> Error {
    let message =
        format!("Argument {} of `{}` must be {range}, but is {}.", index + 1, call.name, call.args[index].label);
    Error::analysis("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", message)
}
