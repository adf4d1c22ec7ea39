//! Which casts Spark inserts by itself. ANSI mode and the legacy mode each have their own rules.

mod common;

pub use common::*;
use flintframe_plan::{DataType, Result, Settings};

use crate::Expr;
use crate::cast::{CastMode, can_store, convert, is_atomic, is_instant};

/// The expression as a function's parameter of this type receives it, or `None` if Spark refuses.
pub fn implicit_cast(expr: &Expr, to: &DataType, settings: &Settings) -> Result<Option<Expr>> {
    if same_type(expr.data_type(), to, settings) {
        return widen(expr.clone(), &with_nulls_of(to, expr.data_type()), settings).map(Some);
    }
    converts_implicitly(expr.data_type(), to, settings).then(|| widen(expr.clone(), to, settings)).transpose()
}

/// Equal types keep their own description; only the spelling of field names follows `to`.
fn with_nulls_of(to: &DataType, from: &DataType) -> DataType {
    if crate::layout::arrow_type(to) == crate::layout::arrow_type(from) { from.clone() } else { to.clone() }
}

fn converts_implicitly(from: &DataType, to: &DataType, settings: &Settings) -> bool {
    use DataType::*;
    match (from, to) {
        (Null, _) => true,
        (String, _) if settings.ansi => is_atomic(to),
        _ if settings.ansi => can_store(from, to),
        (String, _) => to.is_numeric() || is_instant(to) || matches!(to, Binary | String | Time { .. }),
        (_, String) => is_atomic(from),
        (Array { element: from, contains_null: has }, Array { element: to, contains_null: takes }) => {
            (*takes || !has) && converts_implicitly(from, to, settings)
        }
        (Map { key, value, .. }, Map { key: to_key, value: to_value, .. }) => {
            converts_implicitly(key, to_key, settings) && converts_implicitly(value, to_value, settings)
        }
        (Struct { .. }, _) => same_type(from, to, settings),
        _ => can_store(from, to),
    }
}

/// The expression as a parameter that takes any number receives it: text and void become doubles.
pub fn implicit_numeric(expr: &Expr, settings: &Settings) -> Result<Option<Expr>> {
    match expr.data_type() {
        DataType::Null | DataType::String => widen(expr.clone(), &DataType::Double, settings).map(Some),
        other => Ok(other.is_numeric().then(|| expr.clone())),
    }
}

/// Casts to a type that coercion has already chosen for the expression.
pub fn widen(expr: Expr, to: &DataType, settings: &Settings) -> Result<Expr> {
    convert(expr, to, CastMode::of(settings), settings)
}

/// The expressions cast to their `common_type`, and that type; `None` when they have none.
pub fn unify(exprs: Vec<Expr>, settings: &Settings) -> Result<Option<(Vec<Expr>, DataType)>> {
    let types: Vec<_> = exprs.iter().map(|expr| expr.data_type().clone()).collect();
    let Some(common) = common_type(&types, settings) else { return Ok(None) };
    Ok(Some((exprs.into_iter().map(|expr| widen(expr, &common, settings)).collect::<Result<_>>()?, common)))
}

/// Whether two types differ in nothing but where they allow nulls.
pub fn same_type(left: &DataType, right: &DataType, settings: &Settings) -> bool {
    use DataType::*;
    match (left, right) {
        (Array { element: left, .. }, Array { element: right, .. }) => same_type(left, right, settings),
        (Map { key, value, .. }, Map { key: other_key, value: other_value, .. }) => {
            same_type(key, other_key, settings) && same_type(value, other_value, settings)
        }
        (Struct { fields: left }, Struct { fields: right }) => {
            left.len() == right.len()
                && (left.iter().zip(right.iter())).all(|(left, right)| {
                    settings.same_name(&left.name, &right.name)
                        && same_type(&left.data_type, &right.data_type, settings)
                })
        }
        _ => left == right,
    }
}
