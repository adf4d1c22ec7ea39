//! `IN` over a list.

use arrow::array::{Array, ArrayRef, new_empty_array};
use arrow::compute::concat;
use flintframe_expr::coerce::common_type;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Comparison, Expr, ValueSet};
use flintframe_plan::{DataType, Result};

use super::comparison::{narrow, same_structure};
use super::evaluation::sharing;
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[define("in", "value list*", membership)];

fn membership(call: &mut Call<'_>) -> Result<Expr> {
    let list: Vec<&str> = call.args[1..].iter().map(|arg| arg.label.as_str()).collect();
    call.label = Some(format!("({} IN ({}))", call.args[0].label, list.join(", ")));
    let original = call.expr(0).clone();
    let common = listed_type(call)?;
    call.require_orderable(&common)?;
    (0..call.count()).try_for_each(|index| call.widen(index, &common))?;
    let nullable = call.args.iter().any(|arg| arg.expr.nullable());

    // A constant that fails stays an expression, so that it raises its error only if a row reaches it.
    let (mut constants, mut others) = (Vec::new(), Vec::new());
    for item in call.args[1..].iter().map(|arg| &arg.expr) {
        match item.is_constant().then(|| item.evaluate_constant()) {
            Some(Ok(constant)) => constants.push(constant),
            _ => others.push(item.clone()),
        }
    }
    let constants = gather(&constants, &common)?;
    let found = if others.is_empty() {
        match narrow(&constants, &common, original.data_type(), call.settings()) {
            Some(narrowed) => original.in_set(ValueSet::new(narrowed)?),
            None => call.expr(0).clone().in_set(ValueSet::new(constants)?),
        }
    } else {
        sharing(call.expr(0).clone(), |value| {
            let among_constants =
                if constants.is_empty() { None } else { Some(value.clone().in_set(ValueSet::new(constants)?)) };
            Ok(Expr::or(
                among_constants
                    .into_iter()
                    .chain(others.into_iter().map(|item| value.clone().compare(Comparison::Equal, item))),
            ))
        })?
    };
    Ok(found.with_type(DataType::Boolean, nullable))
}

fn listed_type(call: &Call<'_>) -> Result<DataType> {
    let mut types: Vec<_> = call.args.iter().map(|arg| arg.expr.data_type().clone()).collect();
    types.dedup();
    let alike = || types.iter().all(|each| same_structure(each, &types[0])).then(|| types[0].as_nullable());
    common_type(&types, call.settings()).or_else(alike).ok_or_else(|| call.different_types(&call.exprs()))
}

fn gather(constants: &[ArrayRef], data_type: &DataType) -> Result<ArrayRef> {
    if constants.is_empty() {
        return Ok(new_empty_array(&arrow_type(data_type)));
    }
    Ok(concat(&constants.iter().map(|constant| constant as &dyn Array).collect::<Vec<_>>())?)
}
