//! `CASE`, `if`, `coalesce` and their kin, and the functions that raise errors.

use flintframe_expr::coerce::{unify, widen};
use flintframe_expr::kernel::Text;
use flintframe_expr::{Comparison, Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::comparison::compare_with;
use super::evaluation::sharing;
use super::logic::is_nan;
use crate::{Argument, Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("when", "condition value others*", case),
    define("if", "condition then otherwise", |call| {
        call.label = Some(format!("(IF({}, {}, {}))", call.args[0].label, call.args[1].label, call.args[2].label));
        if *call.data_type(0) == DataType::Null {
            call.widen(0, &DataType::Boolean)?;
        }
        either(call, condition(call, 0)?)
    }),
    define("nvl2", "value then otherwise", |call| either(call, call.expr(0).clone().is_not_null())),
    define("coalesce", "first others*", |call| coalesce(call, call.exprs())),
    define("nvl ifnull", "value otherwise", |call| coalesce(call, call.exprs())),
    define("zeroifnull", "value", |call| coalesce(call, vec![call.expr(0).clone(), Expr::int(0)])),
    define("nullif", "value unwanted", |call| null_if(call, call.args[1].clone())),
    define("nullifzero", "value", |call| null_if(call, Argument::new(Expr::int(0), "0"))),
    define("nanvl", "value otherwise", replace_nan),
    define("raise_error", "message", |call| {
        call.label = Some(format!("raise_error(USER_RAISED_EXCEPTION, map(errorMessage, {}))", call.args[0].label));
        call.coerce(0, &DataType::String)?;
        Ok(raise(call.expr(0).clone()))
    }),
    define("assert_true", "condition message?", |call| {
        let message = format!("'{}' is not true!", call.args[0].label);
        call.default(1, Expr::string(&message), &message);
        if *call.data_type(0) == DataType::Null {
            call.widen(0, &DataType::Boolean)?;
        }
        call.coerce(1, &DataType::String)?;
        Ok(Expr::case([(condition(call, 0)?, Expr::null(DataType::Null))], raise(call.expr(1).clone())))
    }),
];

fn condition(call: &Call<'_>, index: usize) -> Result<Expr> {
    if *call.data_type(index) == DataType::Boolean {
        Ok(call.expr(index).clone())
    } else {
        Err(call.wrong_type(index, "BOOLEAN"))
    }
}

fn unified(call: &Call<'_>, values: Vec<Expr>) -> Result<(Vec<Expr>, DataType)> {
    unify(values.clone(), call.settings())?.ok_or_else(|| call.different_types(&values))
}

fn either(call: &Call<'_>, condition: Expr) -> Result<Expr> {
    let (values, _) = unified(call, vec![call.expr(1).clone(), call.expr(2).clone()])?;
    Ok(Expr::case([(condition, values[0].clone())], values[1].clone()))
}

fn case(call: &mut Call<'_>) -> Result<Expr> {
    let mut label = String::from("CASE");
    let mut values = Vec::new();
    for branch in call.args.chunks(2) {
        if let [condition, _] = branch {
            label.extend([" WHEN ", &condition.label, " THEN "]);
        } else {
            label.push_str(" ELSE ");
        }
        let value = &branch[branch.len() - 1];
        label.push_str(&value.label);
        values.push(value.expr.clone());
    }
    call.label = Some(label + " END");
    let conditions = (0..call.count() / 2).map(|branch| condition(call, 2 * branch)).collect::<Result<Vec<_>>>()?;
    let (mut values, data_type) = unified(call, values)?;
    values.resize(conditions.len() + 1, Expr::null(data_type.clone()));
    // No value after a condition that is always true counts for nullability.
    let last = conditions.iter().position(|condition| condition.as_boolean() == Some(true)).unwrap_or(conditions.len());
    let nullable = values[..=last].iter().any(Expr::nullable);
    let otherwise = values[conditions.len()].clone();
    Ok(Expr::case(conditions.into_iter().zip(values), otherwise).with_type(data_type, nullable))
}

fn coalesce(call: &Call<'_>, values: Vec<Expr>) -> Result<Expr> {
    unified(call, values).map(|(values, data_type)| Expr::coalesce(values, data_type))
}

fn null_if(call: &Call<'_>, unwanted: Argument) -> Result<Expr> {
    sharing(call.expr(0).clone(), |value| {
        let matches = compare_with(call, value.clone(), Comparison::Equal, unwanted)?;
        Ok(Expr::case([(matches, Expr::null(value.data_type().clone()))], value))
    })
}

fn replace_nan(call: &mut Call<'_>) -> Result<Expr> {
    let floats = *call.data_type(0) == DataType::Float && matches!(call.data_type(1), DataType::Float | DataType::Null);
    let data_type = if floats { DataType::Float } else { DataType::Double };
    call.coerce_all(&[data_type.clone(), data_type])?;
    sharing(call.expr(0).clone(), |value| {
        let test = is_nan(widen(value.clone(), &DataType::Double, call.settings())?);
        Ok(Expr::case([(test, call.expr(1).clone())], value))
    })
}

fn raise(message: Expr) -> Expr {
    let function = Function::new("raise_error", |args| {
        Err(Error::runtime("USER_RAISED_EXCEPTION", args.reader::<Text>(0)?.get(0).unwrap_or("null")))
    });
    function.call(vec![message], DataType::Null, true)
}
