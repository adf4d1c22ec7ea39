//! Higher-order functions that evaluate their lambda once, over all the elements of a batch.

use arrow::array::AsArray;
use flintframe_expr::coerce::{decimal_of, wider_type};
use flintframe_expr::{Expr, Function, Value};
use flintframe_plan::{DataType, Result};

use super::construct::zip;
use super::equality::Identities;
use super::lambda::{Members, expect_result, lazy_call, resolve};
use super::lists::{Lists, NOWHERE, gather, join};
use super::maps::{KeyPolicy, checked_map, expect_key_type};
use super::types::{cast_argument, different_types, element_type, entry_types, expect_orderable};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("transform", "array function", transform),
    define("filter", "array function", filter),
    define("zip_with", "left right function", zip_with),
    define("map_filter", "map function", map_filter),
    define("transform_keys", "map function", transform_keys),
    define("transform_values", "map function", transform_values),
    define("map_zip_with", "map1 map2 function", map_zip_with),
];

/// Resolves the second argument as a lambda of an element and, if it likes, that element's position.
fn over_elements(call: &mut Call<'_>) -> Result<Expr> {
    let element = element_type(call, 0)?;
    call.lambda(1, &[element, (DataType::Int, false)], 1)
}

/// Resolves the second argument as a lambda of a key and its value.
fn over_entries(call: &mut Call<'_>) -> Result<(DataType, bool)> {
    let (key, value, contains_null) = entry_types(call, 0)?;
    resolve(call, 1, &[(key, false), (value, contains_null)])
}

fn transform(call: &mut Call<'_>) -> Result<Expr> {
    let lambda = over_elements(call)?;
    Ok(lazy_call(call, 1, DataType::array(lambda.data_type().clone(), lambda.nullable()), |args, rows| {
        let members = Members::of(&args[0], rows)?;
        let results = members.apply(&args[1], rows)?;
        members.shape.list(results)
    }))
}

fn filter(call: &mut Call<'_>) -> Result<Expr> {
    over_elements(call)?;
    expect_result(call, 1, &DataType::Boolean)?;
    Ok(lazy_call(call, 1, call.data_type(0).clone(), |args, rows| {
        let (shape, elements) = Members::of(&args[0], rows)?.filter(&args[1], rows)?;
        shape.list(elements)
    }))
}

fn zip_with(call: &mut Call<'_>) -> Result<Expr> {
    let parameters = [(element_type(call, 0)?.0, true), (element_type(call, 1)?.0, true)];
    let (element, contains_null) = resolve(call, 2, &parameters)?;
    Ok(lazy_call(call, 2, DataType::array(element, contains_null), |args, rows| {
        let (shape, columns) = zip(&[args[0].evaluate(rows)?, args[1].evaluate(rows)?], rows.len())?;
        let results = rows.apply(&args[2], &columns, Some(shape.sources()))?;
        shape.list(results)
    }))
}

fn map_filter(call: &mut Call<'_>) -> Result<Expr> {
    over_entries(call)?;
    expect_result(call, 1, &DataType::Boolean)?;
    Ok(lazy_call(call, 1, call.data_type(0).clone(), |args, rows| {
        let (shape, entries) = Members::of(&args[0], rows)?.filter(&args[1], rows)?;
        shape.map_of_entries(&entries)
    }))
}

fn transform_keys(call: &mut Call<'_>) -> Result<Expr> {
    let ((key, _), (_, value, contains_null)) = (over_entries(call)?, entry_types(call, 0)?);
    expect_key_type(call, &key)?;
    let policy = KeyPolicy::of(call.settings());
    let function = Function::lazy(&policy.name(call.name), move |call, rows| {
        let members = Members::of(&call.args()[0], rows)?;
        let keys = members.apply(&call.args()[1], rows)?;
        checked_map(members.shape, keys, members.elements.as_struct().column(1).clone(), policy)
    });
    Ok(function.call(call.exprs(), DataType::map(key, value, contains_null), call.expr(0).nullable()))
}

fn transform_values(call: &mut Call<'_>) -> Result<Expr> {
    let ((value, contains_null), (key, ..)) = (over_entries(call)?, entry_types(call, 0)?);
    Ok(lazy_call(call, 1, DataType::map(key, value, contains_null), |args, rows| {
        let members = Members::of(&args[0], rows)?;
        let values = members.apply(&args[1], rows)?;
        members.shape.map(members.elements.as_struct().column(0).clone(), values)
    }))
}

fn map_zip_with(call: &mut Call<'_>) -> Result<Expr> {
    let ((left_key, left, left_nulls), (right_key, right, right_nulls)) =
        (entry_types(call, 0)?, entry_types(call, 1)?);
    let key = wider_type(&left_key, &right_key, call.settings());
    let key = key.filter(|key| holds_every(key, &left_key) && holds_every(key, &right_key));
    let key = key.ok_or_else(|| different_types(call, "DATATYPE_MISMATCH.MAP_ZIP_WITH_DIFF_TYPES"))?;
    expect_orderable(call, &key)?;
    cast_argument(call, 0, &DataType::map(key.clone(), left.clone(), left_nulls))?;
    cast_argument(call, 1, &DataType::map(key.clone(), right.clone(), right_nulls))?;
    let (value, contains_null) = resolve(call, 2, &[(key.clone(), false), (left, true), (right, true)])?;
    Ok(lazy_call(call, 2, DataType::map(key, value, contains_null), |args, rows| {
        let maps: [Value; 2] = [args[0].evaluate(rows)?, args[1].evaluate(rows)?];
        let [left, right] = maps.each_ref().map(Lists::new);
        // The right keys follow the left ones.
        let (keys, shift) = (join([left.keys(), right.keys()])?, left.keys().len());
        let identities = Identities::new(&keys)?;
        let (mut seen, mut lefts, mut rights) = (identities.table(), Vec::new(), Vec::new());
        let (shape, places) = left.pick(rows.len(), |row, range, places| {
            let Some(others) = right.get(row) else { return Ok(false) };
            seen.clear();
            for place in range.chain(others.map(|place| place + shift)) {
                let entry = seen.get_or_keep(place, lefts.len()).unwrap_or(lefts.len());
                if entry == lefts.len() {
                    places.push(place);
                    lefts.push(NOWHERE);
                    rights.push(NOWHERE);
                }
                if place < shift { lefts[entry] = place as u32 } else { rights[entry] = (place - shift) as u32 }
            }
            Ok(true)
        })?;
        let arguments = [gather(&keys, places)?, gather(left.values(), lefts)?, gather(right.values(), rights)?];
        let values = rows.apply(&args[2], &arguments, Some(shape.sources()))?;
        shape.map(arguments[0].clone(), values)
    }))
}

/// Whether no key of the narrow type could become null in the wide one.
fn holds_every(wide: &DataType, narrow: &DataType) -> bool {
    match (wide, narrow) {
        (DataType::Decimal { precision, scale }, _) => {
            decimal_of(narrow).is_none_or(|(digits, fraction)| *precision as i8 - scale >= digits as i8 - fraction)
        }
        (_, DataType::String) => wide == narrow,
        _ => true,
    }
}
