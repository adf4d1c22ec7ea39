//! Casts that are spelled as functions, and `typeof`.

use flintframe_expr::cast::{CastMode, cast};
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Result};

use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("boolean", "value", |call| convert(call, &DataType::Boolean)),
    define("tinyint", "value", |call| convert(call, &DataType::Byte)),
    define("smallint", "value", |call| convert(call, &DataType::Short)),
    define("int", "value", |call| convert(call, &DataType::Int)),
    define("bigint", "value", |call| convert(call, &DataType::Long)),
    define("float", "value", |call| convert(call, &DataType::Float)),
    define("double", "value", |call| convert(call, &DataType::Double)),
    define("decimal", "value", |call| convert(call, &DataType::decimal(10, 0))),
    define("date", "value", |call| convert(call, &DataType::Date)),
    define("timestamp", "value", |call| convert(call, &DataType::Timestamp)),
    define("time", "value", |call| convert(call, &DataType::Time { precision: 6 })),
    define("binary", "value", |call| convert(call, &DataType::Binary)),
    define("string", "value", |call| convert(call, &DataType::String)),
    define("typeof", "value", type_of),
];

fn convert(call: &mut Call<'_>, to: &DataType) -> Result<Expr> {
    call.label = Some(call.args[0].label.clone());
    let converted = cast(call.expr(0).clone(), to, CastMode::of(call.settings()), call.settings())?;
    // `bigint(1)` has the label of a literal, but must not pass for one when it meets a decimal.
    Ok(if to.is_integral() && converted.as_literal().is_some() {
        Expr::coalesce(vec![converted], to.clone())
    } else {
        converted
    })
}

fn type_of(call: &mut Call<'_>) -> Result<Expr> {
    let name = Expr::string(call.data_type(0).to_string());
    if call.expr(0).is_constant() {
        return Ok(name);
    }
    // The argument is never evaluated, but stays, since an aggregate in it shapes the query.
    let function = Function::lazy("typeof", |call, rows| call.args()[0].evaluate_array(rows));
    Ok(function.infallible().call(vec![name, call.expr(0).clone()], DataType::String, false))
}
