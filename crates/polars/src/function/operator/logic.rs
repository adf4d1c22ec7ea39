//! Three-valued logic on booleans, and the same operators on the bits of whole numbers.

use arrow::array::AsArray;
use arrow::compute::kernels::{boolean, cmp};
use flintframe_plan::Result;

use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{map, map_pairs};
use crate::function::number::{Number, with_number};
use crate::function::supertype::unify_pair;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("and", |call| combine(call, Gate::And)),
    Definition::elementwise("or", |call| combine(call, Gate::Or)),
    Definition::elementwise("xor", |call| combine(call, Gate::Xor)),
    Definition::elementwise("not", not),
    Definition::elementwise("allHorizontal", |call| across(call, Gate::And)).variadic(),
    Definition::elementwise("anyHorizontal", |call| across(call, Gate::Or)).variadic(),
    Definition::elementwise("bitwiseCountOnes", |call| count_bits(call, |bits, _| bits.count_ones())),
    Definition::elementwise("bitwiseCountZeros", |call| count_bits(call, |bits, width| width - bits.count_ones())),
    Definition::elementwise("bitwiseLeadingOnes", |call| {
        count_bits(call, |bits, width| (bits << (128 - width)).leading_ones())
    }),
    Definition::elementwise("bitwiseLeadingZeros", |call| {
        count_bits(call, |bits, width| bits.leading_zeros() - (128 - width))
    }),
    Definition::elementwise("bitwiseTrailingOnes", |call| count_bits(call, |bits, _| bits.trailing_ones())),
    Definition::elementwise("bitwiseTrailingZeros", |call| {
        count_bits(call, |bits, width| bits.trailing_zeros().min(width))
    }),
];

#[derive(Clone, Copy)]
enum Gate {
    And,
    Or,
    Xor,
}

fn on_booleans(gate: Gate, left: &Column, right: &Column, rows: usize) -> Result<Column> {
    let (left, right) =
        (cast(left, &DType::Boolean, true)?.broadcast(rows)?, cast(right, &DType::Boolean, true)?.broadcast(rows)?);
    let (left, right) = (left.array.as_boolean(), right.array.as_boolean());
    let result = match gate {
        Gate::And => boolean::and_kleene(left, right),
        Gate::Or => boolean::or_kleene(left, right),
        Gate::Xor => cmp::neq(left, right),
    };
    Ok(Column::of(DType::Boolean, result?))
}

fn combine(call: &Call<'_>, gate: Gate) -> Result<Column> {
    let (left, right) = (call.input(0)?, call.input(1)?);
    let both =
        |test: fn(&DType) -> bool| [left, right].iter().all(|side| side.dtype == DType::Null || test(&side.dtype));
    if both(|dtype| *dtype == DType::Boolean) {
        return on_booleans(gate, left, right, call.rows);
    }
    if !both(DType::is_integer) {
        let (name, left, right) = (call.function, &left.dtype, &right.dtype);
        return Err(error::invalid_operation(format!(
            "`{name}` takes two booleans or two whole numbers, not {left} and {right}."
        )));
    }
    let (left, right) = unify_pair(left, right)?;
    with_number!(&left.dtype, T => map_pairs(&left, &right, |left: T, right: T| T::of_wide(match gate {
        Gate::And => left.wide() & right.wide(),
        Gate::Or => left.wide() | right.wide(),
        Gate::Xor => left.wide() ^ right.wide(),
    })))
}

fn not(call: &Call<'_>) -> Result<Column> {
    let column = call.subject(|dtype| dtype.is_integer() || *dtype == DType::Boolean)?;
    match column.array.as_boolean_opt() {
        Some(flags) => Ok(Column::of(DType::Boolean, boolean::not(flags)?)),
        None => with_number!(&column.dtype, T => map(&column, &column.dtype, |value: T| T::of_wide(!value.wide()))),
    }
}

fn across(call: &Call<'_>, gate: Gate) -> Result<Column> {
    let first = cast(crate::function::horizontal::first_input(call)?, &DType::Boolean, true)?;
    call.args[1..].iter().try_fold(first, |so_far, arg| on_booleans(gate, &so_far, &arg.column, call.rows))
}

/// `count` is given the bits of a value, with zeros above them, and how many they are.
fn count_bits(call: &Call<'_>, count: fn(u128, u32) -> u32) -> Result<Column> {
    let column = call.subject(|dtype| dtype.is_integer() || *dtype == DType::Boolean)?;
    let width = column.dtype.arrow().primitive_width().map_or(1, |bytes| bytes as u32 * 8);
    map(&cast(&column, &DType::Int128, true)?, &DType::UInt32, |value: i128| {
        count(value as u128 & (u128::MAX >> (128 - width)), width)
    })
}
