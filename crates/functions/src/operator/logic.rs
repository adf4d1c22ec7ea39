//! `AND`, `OR`, `NOT`, and the tests for null and NaN.

use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Result};

use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("and", "left right", |call| operands(call, "AND").map(Expr::and)),
    define("or", "left right", |call| operands(call, "OR").map(Expr::or)),
    define("not !", "value", |call| {
        call.label = Some(format!("(NOT {})", call.args[0].label));
        call.coerce(0, &DataType::Boolean)?;
        Ok(call.expr(0).clone().negated())
    }),
    define("isnull", "value", |call| {
        call.label = Some(format!("({} IS NULL)", call.args[0].label));
        Ok(call.expr(0).clone().is_null())
    }),
    define("isnotnull", "value", |call| {
        call.label = Some(format!("({} IS NOT NULL)", call.args[0].label));
        Ok(call.expr(0).clone().is_not_null())
    }),
    define("isnan", "value", |call| {
        call.coerce(0, &DataType::Double)?;
        Ok(is_nan(call.expr(0).clone()))
    }),
];

fn operands(call: &mut Call<'_>, word: &str) -> Result<Vec<Expr>> {
    call.label_infix(word);
    if call.ansi() {
        call.promote_text()?;
    }
    call.meet(|each| *each == DataType::Boolean, "booleans", &DataType::Boolean)?;
    Ok(call.exprs())
}

/// Whether a double is NaN; false for null.
pub(super) fn is_nan(value: Expr) -> Expr {
    let function = Function::new("isnan", |args| {
        args.map::<(Option<f64>,), bool>(|(value,)| Ok(Some(value.is_some_and(f64::is_nan))))
    });
    function.infallible().call(vec![value], DataType::Boolean, false)
}
