//! Arrays as sets. A result keeps the order in which its elements first appear, and null is an element like any other.

use arrow::array::ArrayRef;
use flintframe_expr::order::normalize;
use flintframe_expr::{Args, Expr};
use flintframe_plan::{DataType, Result};

use super::equality::Identities;
use super::lists::{Lists, null_test, picked};
use super::search::per_row;
use super::types::{Widening, accept_array, cast_argument, different_types, element_type, expect_orderable};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("array_distinct", "array", array_distinct),
    define("array_union", "array1 array2", |call| combine(call, Operation::Union)),
    define("array_intersect", "array1 array2", |call| combine(call, Operation::Intersect)),
    define("array_except", "array1 array2", |call| combine(call, Operation::Except)),
    define("arrays_overlap", "array1 array2", arrays_overlap),
];

fn array_distinct(call: &mut Call<'_>) -> Result<Expr> {
    let (element, _) = accept_array(call, 0)?;
    expect_orderable(call, &element)?;
    Ok(call.kernel(call.data_type(0).clone(), |args| {
        let lists = Lists::new(&args.values[0]);
        let identities = Identities::new(&lists.elements)?;
        let mut seen = identities.table();
        let distinct = lists.pick(args.rows, |_, range, places| {
            seen.clear();
            Ok(places.all(range.filter(|place| seen.insert(*place))))
        });
        normalize(&picked(&lists.elements, distinct?)?)
    }))
}

/// Gives both arrays one element type. Returns it, and whether each array holds nulls.
fn accept_pair(call: &mut Call<'_>) -> Result<(DataType, bool, bool)> {
    let mismatch = || different_types(call, "DATATYPE_MISMATCH.BINARY_ARRAY_DIFF_TYPES");
    let (Ok((left, left_nulls)), Ok((right, right_nulls))) = (element_type(call, 0), element_type(call, 1)) else {
        return Err(mismatch());
    };
    let element = Widening::Tightest.meet(&left, &right, call.settings()).ok_or_else(mismatch)?;
    expect_orderable(call, &element)?;
    cast_argument(call, 0, &DataType::array(element.clone(), left_nulls))?;
    cast_argument(call, 1, &DataType::array(element.clone(), right_nulls))?;
    Ok((element, left_nulls, right_nulls))
}

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Union,
    Intersect,
    Except,
}

fn combine(call: &mut Call<'_>, operation: Operation) -> Result<Expr> {
    let (element, left_nulls, right_nulls) = accept_pair(call)?;
    let contains_null = match operation {
        Operation::Union => left_nulls || right_nulls,
        Operation::Intersect => left_nulls && right_nulls,
        Operation::Except => left_nulls,
    };
    Ok(call.kernel(DataType::array(element, contains_null), move |args| operate(args, operation)))
}

fn operate(args: &Args<'_>, operation: Operation) -> Result<ArrayRef> {
    let both = Lists::pooled(args.values)?;
    let identities = Identities::new(&both[0].elements)?;
    let (mut seen, mut in_right) = (identities.table(), identities.table());
    let combined = both[0].pick(args.rows, |row, left, places| {
        let Some(right) = both[1].get(row) else { return Ok(false) };
        seen.clear();
        if operation == Operation::Union {
            return Ok(places.all(left.chain(right).filter(|place| seen.insert(*place))));
        }
        in_right.fill(right);
        let shared = operation == Operation::Intersect;
        Ok(places.all(left.filter(|place| in_right.get(*place).is_some() == shared && seen.insert(*place))))
    });
    normalize(&picked(&both[0].elements, combined?)?)
}

fn arrays_overlap(call: &mut Call<'_>) -> Result<Expr> {
    let (_, left_nulls, right_nulls) = accept_pair(call)?;
    let overlap = call.kernel(DataType::Boolean, |args| {
        let both = Lists::pooled(args.values)?;
        let (identities, is_null) = (Identities::new(&both[0].elements)?, null_test(&both[0].elements));
        let mut in_right = identities.table();
        Ok(per_row(args, |row| {
            let (left, right) = (both[0].get(row)?, both[1].get(row)?);
            in_right.fill(right.clone());
            let shared = left.clone().any(|place| !is_null(place) && in_right.get(place).is_some());
            (shared || left.is_empty() || right.is_empty() || !left.chain(right).any(&is_null)).then_some(shared)
        }))
    });
    Ok(overlap.with_type(DataType::Boolean, overlap.nullable() || left_nulls || right_nulls))
}
