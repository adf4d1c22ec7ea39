//! Aggregates that fold numbers with one operation: `min`, `max`, and the logical, bitwise and product aggregates.

use std::cmp::Ordering;

use arrow::array::ArrayRef;
use arrow::datatypes::{ArrowNativeType, DataType as Arrow};
use flintframe_expr::cast::{CastMode, cast};
use flintframe_expr::kernel::Output;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{DataType, Result};

use super::extreme::extreme_of;
use super::groups::{Seen, drain, each_value, nulls_of, values_of};
use crate::collection::types::{cast_argument, expect_orderable};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("min", "expr", |call| extreme(call, Ordering::Less)),
    define("max", "expr", |call| extreme(call, Ordering::Greater)),
    define("bool_and every", "expr", |call| logical(call, Ordering::Less)),
    define("bool_or any some", "expr", |call| logical(call, Ordering::Greater)),
    define("bit_and", "expr", |call| {
        bitwise(call, |name, value| reduce(name, value, -1, |left: i64, right| left & right))
    }),
    define("bit_or", "expr", |call| {
        bitwise(call, |name, value| reduce(name, value, 0, |left: i64, right| left | right))
    }),
    define("bit_xor", "expr", |call| {
        bitwise(call, |name, value| reduce(name, value, 0, |left: i64, right| left ^ right))
    }),
    define("product", "expr", product),
];

fn extreme(call: &mut Call<'_>, wanted: Ordering) -> Result<Expr> {
    expect_orderable(call, call.data_type(0))?;
    let (value, least) = (call.expr(0).clone(), wanted.is_lt());
    let name = if least { "min" } else { "max" };
    macro_rules! integers {
        ($native:ty, $value:expr) => {
            if least {
                reduce(name, $value, <$native>::MAX, <$native>::min)
            } else {
                reduce(name, $value, <$native>::MIN, <$native>::max)
            }
        };
    }
    // NaN is the largest number, and of two equal numbers the earlier is kept.
    let doubles = |value| match least {
        true => reduce(name, value, f64::NAN, |best: f64, next| if next < best || best.is_nan() { next } else { best }),
        false => reduce(
            name,
            value,
            f64::NEG_INFINITY,
            |best: f64, next| if next > best || next.is_nan() { next } else { best },
        ),
    };
    match (value.data_type(), arrow_type(value.data_type()).primitive_width()) {
        (DataType::Double, _) => Ok(doubles(value)),
        (DataType::Float, _) => through(call, &DataType::Double, &doubles),
        (DataType::Boolean, _) | (_, Some(1 | 2)) => through(call, &DataType::Int, &|value| integers!(i32, value)),
        (_, Some(4)) => Ok(integers!(i32, value)),
        (_, Some(8)) => Ok(integers!(i64, value)),
        (_, Some(16)) => Ok(integers!(i128, value)),
        _ => extreme_of(name, value, wanted),
    }
}

/// Aggregates the argument in a wider type, which gives a result that its own type holds.
fn through(call: &Call<'_>, wider: &DataType, aggregate: &dyn Fn(Expr) -> Expr) -> Result<Expr> {
    let widened = cast(call.expr(0).clone(), wider, CastMode::Legacy, call.settings())?;
    cast(aggregate(widened), call.data_type(0), CastMode::Legacy, call.settings())
}

fn logical(call: &mut Call<'_>, wanted: Ordering) -> Result<Expr> {
    call.coerce(0, &DataType::Boolean)?;
    extreme(call, wanted)
}

fn bitwise(call: &mut Call<'_>, aggregate: fn(&str, Expr) -> Expr) -> Result<Expr> {
    match call.data_type(0) {
        DataType::Null => cast_argument(call, 0, &DataType::Int)?,
        other if !other.is_integral() => return Err(call.wrong_type(0, "an integer")),
        _ => {}
    }
    through(call, &DataType::Long, &|value| aggregate(call.name, value))
}

fn product(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::Double)?;
    Ok(reduce(call.name, call.expr(0).clone(), 1.0, |left: f64, right| left * right))
}

fn reduce<T, F>(name: &str, value: Expr, identity: T, operation: F) -> Expr
where
    T: ArrowNativeType + Output,
    F: Fn(T, T) -> T + Copy + Send + Sync + 'static,
{
    let data_type = value.data_type().clone();
    let layout = arrow_type(&data_type);
    let create =
        move || Reduce { results: Vec::new(), seen: Seen::default(), identity, operation, layout: layout.clone() };
    AggregateFunction::new(name, create).call(vec![value], data_type, true)
}

struct Reduce<T, F> {
    results: Vec<T>,
    seen: Seen,
    identity: T,
    operation: F,
    layout: Arrow,
}

impl<T: ArrowNativeType + Output, F: Fn(T, T) -> T + Copy + Send> Accumulator for Reduce<T, F> {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let (values, nulls, operation) = (values_of::<T>(&args[0])?, nulls_of(args), self.operation);
        self.results.resize(group_count, self.identity);
        self.seen.mark(groups, nulls.as_ref(), group_count);
        match (&mut self.results[..], nulls) {
            ([only], None) => *only = values.iter().copied().fold(*only, operation),
            (results, nulls) => each_value(groups, &values, nulls.as_ref(), |group, value| {
                results[group] = operation(results[group], value)
            }),
        }
        Ok(())
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        self.update(state, groups, group_count)
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        Ok(vec![self.finish(group_count)?])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        Ok(T::array(drain(&mut self.results, group_count, self.identity), self.seen.finish(group_count), &self.layout))
    }

    fn size(&self) -> usize {
        self.results.capacity() * size_of::<T>() + self.seen.size()
    }
}
