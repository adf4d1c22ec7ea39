//! Measuring arrays and maps, and looking for a value in them.

use std::ops::Range;

use arrow::array::{ArrayRef, NullBufferBuilder};
use flintframe_expr::kernel::Output;
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::equality::matcher;
use super::lists::{Lists, null_test, picked, place_of};
use super::types::{Widening, accept_array, different_types, expect_orderable, match_member};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("size cardinality", "collection", size),
    define("array_size", "array", |call| accept_array(call, 0).map(|_| size_of(call, None))),
    define("array_contains", "array value", array_contains),
    define("map_contains_key", "map key", map_contains_key),
    define("array_position", "array element", array_position),
    define("array_remove", "array element", array_remove),
];

/// The array of each row's result, with a null for `None`.
pub(super) fn per_row<T: Output>(args: &Args<'_>, each: impl FnMut(usize) -> Option<T>) -> ArrayRef {
    let mut nulls = NullBufferBuilder::new(args.rows);
    let values = (0..args.rows)
        .map(each)
        .inspect(|value| nulls.append(value.is_some()))
        .map(Option::unwrap_or_default)
        .collect();
    T::array(values, nulls.finish(), args.output)
}

fn size(call: &mut Call<'_>) -> Result<Expr> {
    if !matches!(call.data_type(0), DataType::Map { .. }) {
        accept_array(call, 0).map_err(|_| call.wrong_type(0, "an array or a map"))?;
    }
    Ok(size_of(call, (!call.ansi() && call.settings().flag("spark.sql.legacy.sizeOfNull")).then_some(-1)))
}

fn size_of(call: &Call<'_>, of_null: Option<i32>) -> Expr {
    let function = Function::new(if of_null.is_some() { "legacy_size" } else { "size" }, move |args| {
        let lists = Lists::new(&args.values[0]);
        Ok(per_row(args, |row| lists.get(row).map(|range| range.len() as i32).or(of_null)))
    });
    function.infallible().call(call.exprs(), DataType::Int, of_null.is_none() && call.expr(0).nullable())
}

fn refuse_void(call: &Call<'_>, index: usize) -> Result<()> {
    if call.data_type(index) != &DataType::Null {
        return Ok(());
    }
    Err(Error::analysis(
        "DATATYPE_MISMATCH.NULL_TYPE",
        format!("`{}` cannot take a null that has no type. Cast it first.", call.name),
    ))
}

fn accept_needle(call: &mut Call<'_>, widening: Widening) -> Result<()> {
    accept_array(call, 0)?;
    let element = match_member(call, 1, widening)?;
    expect_orderable(call, &element)
}

/// The places that were searched, and the first of them that holds what was looked for.
type Search = (Range<usize>, Option<usize>);

/// Looks for the second argument in each row; `None` if either argument is null.
fn find(args: &Args<'_>, lists: &Lists, elements: &ArrayRef) -> Result<impl Fn(usize) -> Option<Search>> {
    let wanted = &args.values[1];
    let (matches, is_null) = (matcher(elements, wanted)?, null_test(&wanted.array));
    Ok(move |row| {
        let range = lists.get(row).filter(|_| !is_null(place_of(wanted, row)))?;
        Some((range.clone(), range.into_iter().find(|place| matches(*place, row))))
    })
}

fn array_contains(call: &mut Call<'_>) -> Result<Expr> {
    (0..2).try_for_each(|index| refuse_void(call, index))?;
    accept_needle(call, Widening::Numeric)?;
    let nullable = accept_array(call, 0)?.1 || call.args.iter().any(|arg| arg.expr.nullable());
    let function = Function::new(call.name, |args| {
        let lists = Lists::new(&args.values[0]);
        let (find, is_null) = (find(args, &lists, &lists.elements)?, null_test(&lists.elements));
        Ok(per_row(args, |row| match find(row)? {
            (_, Some(_)) => Some(true),
            (mut range, None) => (!range.any(&is_null)).then_some(false),
        }))
    });
    Ok(function.infallible().call(call.exprs(), DataType::Boolean, nullable))
}

fn map_contains_key(call: &mut Call<'_>) -> Result<Expr> {
    refuse_void(call, 1)?;
    if !matches!(call.data_type(0), DataType::Map { .. }) {
        return Err(different_types(call, "DATATYPE_MISMATCH.MAP_FUNCTION_DIFF_TYPES"));
    }
    let key = match_member(call, 1, Widening::Numeric)?;
    expect_orderable(call, &key)?;
    Ok(call.nullable_kernel(DataType::Boolean, |args| {
        let maps = Lists::new(&args.values[0]);
        let find = find(args, &maps, maps.keys())?;
        Ok(per_row(args, |row| Some(find(row)?.1.is_some())))
    }))
}

fn array_position(call: &mut Call<'_>) -> Result<Expr> {
    refuse_void(call, 0)?;
    accept_needle(call, Widening::Tightest)?;
    Ok(call.kernel(DataType::Long, |args| {
        let lists = Lists::new(&args.values[0]);
        let find = find(args, &lists, &lists.elements)?;
        Ok(per_row(args, |row| {
            find(row).map(|(range, found)| found.map_or(0, |place| (place - range.start + 1) as i64))
        }))
    }))
}

fn array_remove(call: &mut Call<'_>) -> Result<Expr> {
    refuse_void(call, 0)?;
    accept_needle(call, Widening::Tightest)?;
    Ok(call.kernel(call.data_type(0).clone(), |args| {
        let (lists, unwanted) = (Lists::new(&args.values[0]), &args.values[1]);
        let (matches, is_null) = (matcher(&lists.elements, unwanted)?, null_test(&unwanted.array));
        let kept = lists.pick(args.rows, |row, range, places| {
            Ok(!is_null(place_of(unwanted, row)) && places.all(range.filter(|place| !matches(*place, row))))
        });
        picked(&lists.elements, kept?)
    }))
}
