//! Aggregates that collect a group's values into an array.

use arrow::array::ArrayRef;
use flintframe_expr::Expr;
use flintframe_expr::order::normalize;
use flintframe_plan::{DataType, Error, Result};

use super::gather::Gather;
use super::label_as;
use super::table_order::HashCodes;
use crate::collection::equality::Identities;
use crate::collection::lists::{Shape, gather, null_test};
use crate::collection::types::element_type;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("collect_list array_agg", "expr", collect_list),
    define("collect_set", "expr", collect_set),
    define("collect_union", "expr", collect_union),
];

/// Starts an aggregate, which keeps nulls only under `RESPECT NULLS`. Also tells whether it does.
fn collecting(call: &mut Call<'_>, name: &str) -> (Gather, bool) {
    let keep_nulls = call.ignore_nulls.take() == Some(false);
    let clause = if keep_nulls { " RESPECT NULLS" } else { "" };
    call.label = Some(label_as(call, name, 1) + clause);
    let values = Gather::new(format!("{name}{clause}"), call.exprs());
    (if keep_nulls { values.with_nulls() } else { values }, keep_nulls)
}

fn collect_list(call: &mut Call<'_>) -> Result<Expr> {
    let (values, keep_nulls) = collecting(call, "collect_list");
    Ok(values.in_order().finish(DataType::array(call.data_type(0).clone(), keep_nulls), false, Shape::list))
}

fn collect_set(call: &mut Call<'_>) -> Result<Expr> {
    let (values, keep_nulls) = collecting(call, call.name);
    set_of(call, values, call.data_type(0).clone(), keep_nulls)
}

fn collect_union(call: &mut Call<'_>) -> Result<Expr> {
    let ((element, _), (values, keep_nulls)) = (element_type(call, 0)?, collecting(call, call.name));
    set_of(call, values.of_elements(), element, keep_nulls)
}

fn set_of(call: &Call<'_>, values: Gather, element: DataType, keep_nulls: bool) -> Result<Expr> {
    if element.contains(&|part| matches!(part, DataType::Map { .. })) {
        let message = format!(
            "`{}` cannot tell maps apart, but was given {}. Use `map_entries` first.",
            call.name,
            element.sql()
        );
        return Err(Error::analysis("DATATYPE_MISMATCH.UNSUPPORTED_INPUT_TYPE", message));
    }
    let distinct = values.pruned(move |groups, values| distinct(groups, values, keep_nulls));
    Ok(distinct.finish(DataType::array(element, keep_nulls), false, in_table_order))
}

fn in_table_order(groups: Shape, values: ArrayRef) -> Result<ArrayRef> {
    let Some(codes) = HashCodes::of(&values) else { return groups.list(values) };
    let (mut places, mut keyed, is_null) = (Vec::with_capacity(values.len()), Vec::new(), null_test(&values));
    for range in groups.ranges() {
        let count = range.len();
        keyed.clear();
        keyed.extend(range.map(|place| ((!is_null(place)).then(|| codes.place_in_set(place, count)), place as u32)));
        keyed.sort_unstable();
        places.extend(keyed.iter().map(|(_, place)| place));
    }
    groups.list(gather(&values, places)?)
}

fn distinct(groups: &Shape, values: &ArrayRef, keep_nulls: bool) -> Result<(Shape, ArrayRef)> {
    let (identities, is_null) = (Identities::new(values)?, null_test(values));
    let mut seen = identities.table();
    let (groups, places) = groups.pick(|range, places| {
        seen.clear();
        places.all(range.filter(|place| (keep_nulls || !is_null(*place)) && seen.insert(*place)));
    })?;
    Ok((groups, normalize(&gather(values, places)?)?))
}
