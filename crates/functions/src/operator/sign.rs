//! `negative`, `positive` and `abs`.

use flintframe_expr::coerce::implicit_numeric;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::operands::is_temporal;
use super::{each_value, with_integer};
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("negative", "value", negative),
    define("positive", "value", positive),
    define("abs", "value", |call| change_sign(call, "abs")),
];

pub(super) fn negative(call: &mut Call<'_>) -> Result<Expr> {
    if call.name == "-" {
        call.label = Some(format!("(- {})", call.args[0].label));
    }
    change_sign(call, "negative")
}

pub(super) fn positive(call: &mut Call<'_>) -> Result<Expr> {
    call.label = Some(format!("(+ {})", call.args[0].label));
    let is_interval = call.data_type(0).is_ansi_interval() || *call.data_type(0) == DataType::CalendarInterval;
    if is_interval { Ok(call.expr(0).clone()) } else { number(call) }
}

fn number(call: &Call<'_>) -> Result<Expr> {
    implicit_numeric(call.expr(0), call.settings())?.ok_or_else(|| call.wrong_type(0, "a number or an interval"))
}

fn change_sign(call: &mut Call<'_>, name: &'static str) -> Result<Expr> {
    if is_temporal(call.data_type(0))
        && let Some(expr) = crate::datetime::arithmetic(call, name)?
    {
        return Ok(expr);
    }
    call.args[0].expr = number(call)?;
    let (data_type, negates) = (call.data_type(0).clone(), name == "negative");
    let function = match data_type {
        DataType::Double => {
            Function::new(name, move |args| each_value(args, |value: f64| if negates { -value } else { value.abs() }))
        }
        DataType::Float => {
            Function::new(name, move |args| each_value(args, |value: f32| if negates { -value } else { value.abs() }))
        }
        DataType::Decimal { .. } => Function::new(name, move |args| {
            each_value(args, |value: i128| if negates || value < 0 { value.wrapping_neg() } else { value })
        }),
        _ if call.ansi() => {
            let function = with_integer!(data_type, Native => Function::new(name, move |args| {
                args.map::<(Native,), Native>(|(value,)| {
                    let changed = if negates { value.checked_neg() } else { value.checked_abs() };
                    changed.map(Some).ok_or_else(|| overflow(name, &value))
                })
            }));
            return Ok(call.apply(function, data_type));
        }
        _ => with_integer!(data_type, Native => Function::new(&format!("legacy_{name}"), move |args| {
            each_value(args, |value: Native| if negates { value.wrapping_neg() } else { value.wrapping_abs() })
        })),
    };
    Ok(call.apply(function.infallible(), data_type))
}

fn overflow(name: &str, value: &dyn std::fmt::Display) -> Error {
    Error::arithmetic(
        "ARITHMETIC_OVERFLOW",
        format!("{name}({value}) does not fit in its type. Cast the value to a wider one first."),
    )
}
