//! Adding elements to arrays, and taking parts of them.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, StringViewBuilder};
use flintframe_expr::kernel::{Reader, Text};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::access::index_of_zero;
use super::lists::{Lists, NOWHERE, join, null_test, picked, place_of};
use super::types::{
    Widening, accept_array, cast_argument, different_types, element_type, expect_position, expect_type, match_member,
};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("slice", "array start length", slice),
    define("array_compact", "array", array_compact),
    define("array_append", "array element", |call| inserted(call, Expr::int(-1))),
    define("array_prepend", "array element", |call| inserted(call, Expr::int(1))),
    define("array_insert", "array position element", array_insert),
    define("array_join", "array delimiter nullReplacement?", array_join),
];

fn slice(call: &mut Call<'_>) -> Result<Expr> {
    accept_array(call, 0)?;
    (1..3).try_for_each(|index| call.coerce(index, &DataType::Int))?;
    Ok(call.kernel(call.data_type(0).clone(), |args| {
        let (lists, starts, lengths) = (Lists::new(&args.values[0]), args.reader::<i32>(1)?, args.reader::<i32>(2)?);
        let parts = lists.pick(args.rows, |row, range, places| {
            let (Some(start), Some(length)) = (starts.get(row), lengths.get(row)) else { return Ok(false) };
            let distance = start.unsigned_abs() as usize;
            let skipped = match start {
                0 => {
                    return Err(Error::runtime(
                        "INVALID_PARAMETER_VALUE.START",
                        "The start given to `slice` is 0: the first element is at 1, and the last at -1.",
                    ));
                }
                _ if length < 0 => {
                    return Err(Error::runtime(
                        "INVALID_PARAMETER_VALUE.LENGTH",
                        format!("The length given to `slice` is {length}, but must not be negative."),
                    ));
                }
                1.. => distance - 1,
                _ => range.len().checked_sub(distance).unwrap_or(range.len()),
            };
            Ok(places.all(range.skip(skipped).take(length as usize)))
        });
        picked(&lists.elements, parts?)
    }))
}

fn array_compact(call: &mut Call<'_>) -> Result<Expr> {
    let (element, _) = accept_array(call, 0)?;
    Ok(call.kernel(DataType::array(element, false), |args| {
        let lists = Lists::new(&args.values[0]);
        let is_null = null_test(&lists.elements);
        picked(
            &lists.elements,
            lists.pick(args.rows, |_, range, places| Ok(places.all(range.filter(|place| !is_null(*place)))))?,
        )
    }))
}

fn array_insert(call: &mut Call<'_>) -> Result<Expr> {
    if element_type(call, 0).is_err() {
        return Err(different_types(call, "DATATYPE_MISMATCH.ARRAY_FUNCTION_DIFF_TYPES"));
    }
    expect_position(call, 1)?;
    inserted(call, call.expr(1).clone())
}

/// The first argument with the last one inserted at this position.
fn inserted(call: &mut Call<'_>, position: Expr) -> Result<Expr> {
    element_type(call, 0)?;
    let last = call.count() - 1;
    let element = match_member(call, last, Widening::Tightest)?;
    let nullable = call.expr(0).nullable() || position.nullable();
    let args = vec![call.expr(0).clone(), position, call.expr(last).clone()];
    Ok(Function::new("array_insert", insert).call(args, DataType::array(element, true), nullable))
}

/// A position beyond either end is reached through nulls.
fn insert(args: &Args<'_>) -> Result<ArrayRef> {
    let (lists, positions, item) = (Lists::new(&args.values[0]), args.reader::<i32>(1)?, &args.values[2]);
    let longer = lists.pick(args.rows, |row, range, places| {
        let Some(position) = positions.get(row) else { return Ok(false) };
        // How many entries stand between the new one and the end that it is counted from.
        let passed = (position.unsigned_abs() as usize).checked_sub(1).ok_or_else(index_of_zero)?;
        let (kept, padding) = (passed.min(range.len()), passed.saturating_sub(range.len()));
        let (split, before, after) =
            if position > 0 { (range.start + kept, padding, 0) } else { (range.end - kept, 0, padding) };
        places.all(range.start..split);
        places.repeat(NOWHERE, before)?;
        places.push(lists.elements.len() + place_of(item, row));
        places.repeat(NOWHERE, after)?;
        Ok(places.all(split..range.end))
    })?;
    picked(&join([&lists.elements, &item.array])?, longer)
}

fn array_join(call: &mut Call<'_>) -> Result<Expr> {
    let (element, contains_null) = accept_array(call, 0)?;
    if element.is_nested() {
        return Err(call.wrong_type(0, "an array of strings"));
    }
    cast_argument(call, 0, &DataType::array(DataType::String, contains_null))?;
    (1..3).try_for_each(|index| expect_type(call, index, &DataType::String))?;
    Ok(call.kernel(DataType::String, |args| {
        let (lists, delimiters) = (Lists::new(&args.values[0]), args.reader::<Text>(1)?);
        let (elements, replacements) = (
            Reader::<Text>::of(&lists.elements)?,
            (args.values.len() > 2).then(|| args.reader::<Text>(2)).transpose()?,
        );
        let (mut joined, mut buffer) = (StringViewBuilder::with_capacity(args.rows), String::new());
        for row in 0..args.rows {
            let replacement = replacements.as_ref().map(|replacements| replacements.get(row));
            let (Some(range), Some(delimiter), None | Some(Some(_))) =
                (lists.get(row), delimiters.get(row), replacement)
            else {
                joined.append_null();
                continue;
            };
            buffer.clear();
            for (number, part) in range.filter_map(|place| elements.get(place).or(replacement.flatten())).enumerate() {
                buffer.extend([if number > 0 { delimiter } else { "" }, part]);
                check_length(buffer.len())?;
            }
            joined.append_value(&buffer);
        }
        Ok(Arc::new(joined.finish()))
    }))
}

/// Refuses joined text that no string can hold.
pub(crate) fn check_length(bytes: usize) -> Result<()> {
    if bytes <= i32::MAX as usize {
        return Ok(());
    }
    Err(Error::runtime(
        "COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER",
        "The joined text would be longer than 2 GiB, the limit for one value.",
    ))
}
