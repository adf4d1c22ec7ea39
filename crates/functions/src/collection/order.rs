//! Functions that depend on the order of an array's elements, or change it.

use std::cmp::Ordering;

use arrow::array::{ArrayRef, DynComparator, new_null_array};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::order::comparator;
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Result};

use super::lists::{Lists, NOWHERE, gather, null_test, picked};
use super::types::{accept_array, expect_orderable, expect_type};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("sort_array", "array ascendingOrder?", sort_array),
    define("array_min", "array", |call| extreme(call, Ordering::Less)),
    define("array_max", "array", |call| extreme(call, Ordering::Greater)),
];

/// `reverse` when its argument is an array.
pub(crate) fn reverse(call: &mut Call<'_>) -> Result<Expr> {
    let function = Function::new("reverse_array", |args| {
        let lists = Lists::new(&args.values[0]);
        picked(&lists.elements, lists.pick(args.rows, |_, range, places| Ok(places.all(range.rev())))?)
    });
    Ok(call.apply(function, call.data_type(0).clone()))
}

/// Compares two entries of one array: ascending, with nulls first.
pub(crate) fn element_order(elements: &ArrayRef) -> Result<DynComparator> {
    if elements.data_type() == &Arrow::Null {
        Ok(Box::new(|_, _| Ordering::Equal))
    } else {
        comparator(elements, elements)
    }
}

fn sort_array(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::boolean(true), "true");
    let (element, _) = accept_array(call, 0)?;
    expect_type(call, 1, &DataType::Boolean)?;
    call.constant(1)?;
    expect_orderable(call, &element)?;
    Ok(call.kernel(call.data_type(0).clone(), |args| match args.reader::<bool>(1)?.get(0) {
        Some(ascending) => sort(args, !ascending, false),
        None => Ok(new_null_array(args.output, args.rows)),
    }))
}

/// Sorts each array of the first argument. Nulls count as the smallest values, unless they are to come last.
pub(super) fn sort(args: &Args<'_>, descending: bool, nulls_last: bool) -> Result<ArrayRef> {
    let lists = Lists::new(&args.values[0]);
    let (order, is_null) = (element_order(&lists.elements)?, null_test(&lists.elements));
    let sorted = lists.pick(args.rows, |_, range, places| {
        let row = places.appended(range);
        row.sort_by(|left, right| {
            if descending { order(*right as usize, *left as usize) } else { order(*left as usize, *right as usize) }
        });
        if nulls_last {
            let nulls = row.iter().take_while(|place| is_null(**place as usize)).count();
            row.rotate_left(nulls);
        }
        Ok(true)
    });
    picked(&lists.elements, sorted?)
}

fn extreme(call: &mut Call<'_>, wanted: Ordering) -> Result<Expr> {
    let (element, _) = accept_array(call, 0)?;
    expect_orderable(call, &element)?;
    Ok(call.nullable_kernel(element, move |args| {
        let lists = Lists::new(&args.values[0]);
        let (order, is_null) = (element_order(&lists.elements)?, null_test(&lists.elements));
        let better = |best, place| if order(place, best) == wanted { place } else { best };
        let best = |row| lists.get(row)?.filter(|place| !is_null(*place)).reduce(better);
        gather(&lists.elements, (0..args.rows).map(|row| best(row).map_or(NOWHERE, |place| place as u32)).collect())
    }))
}
