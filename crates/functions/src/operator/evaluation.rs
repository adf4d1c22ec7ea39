//! Wrappers that change how an expression is evaluated.

use arrow::array::{Array, ArrayRef, UInt32Array, new_null_array};
use arrow::compute::concat;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Expr, Function, Rows};
use flintframe_plan::Result;

/// A larger value is not repeated, since nested repeats grow exponentially.
const REPEATED_SIZE: usize = 64;

/// The expression, with null for each row in which it fails.
pub(crate) fn or_null(expr: Expr) -> Expr {
    let data_type = expr.data_type().clone();
    Function::lazy("try", |call, rows| salvage(&call.args()[0], rows)).call(vec![expr], data_type, true)
}

/// Halves the rows until each failure stands alone.
fn salvage(expr: &Expr, rows: &Rows<'_>) -> Result<ArrayRef> {
    match expr.evaluate_array(rows) {
        Err(error) if error.is_recoverable() && rows.len() == 1 => Ok(new_null_array(&arrow_type(expr.data_type()), 1)),
        Err(error) if error.is_recoverable() => {
            let (middle, end) = (rows.len() as u32 / 2, rows.len() as u32);
            let half = |places| salvage(expr, &rows.pick(UInt32Array::from_iter_values(places)));
            let (first, second) = (half(0..middle)?, half(middle..end)?);
            Ok(concat(&[&first as &dyn Array, &second])?)
        }
        result => result,
    }
}

/// An expression that uses a value several times. One that is volatile or large is still evaluated once.
pub(super) fn sharing(value: Expr, body: impl FnOnce(Expr) -> Result<Expr>) -> Result<Expr> {
    if !value.is_volatile() && value.size() <= REPEATED_SIZE {
        return body(value);
    }
    let parameter = value.fresh_column();
    let body = body(parameter.expr())?;
    let (data_type, nullable) = (body.data_type().clone(), body.nullable());
    let function =
        Function::lazy("with", |call, rows| rows.apply(&call.args()[1], &[call.args()[0].evaluate_array(rows)?], None));
    Ok(function.infallible().call(vec![value, Expr::lambda(vec![parameter], body)], data_type, nullable))
}
