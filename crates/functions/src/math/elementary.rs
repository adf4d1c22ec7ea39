//! Powers, logarithms, trigonometry and other functions of doubles.
//!
//! Where Spark uses Java's `StrictMath`, `libm` gives the same bits on every platform.

use std::f64::consts::{E, LN_2, PI};

use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Result};

use super::logarithm::{ln, log10};
use crate::operator::each_value;
use crate::{Argument, Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("e", "", |call| constant(call, E)),
    define("pi", "", |call| constant(call, PI)),
    define("sqrt", "value", |call| unary(call, f64::sqrt)),
    define("cbrt", "value", |call| unary(call, libm::cbrt)),
    define("exp", "value", |call| unary(call, libm::exp)),
    define("expm1", "value", |call| unary(call, libm::expm1)),
    define("sin", "value", |call| unary(call, f64::sin)),
    define("cos", "value", |call| unary(call, f64::cos)),
    define("tan", "value", |call| unary(call, f64::tan)),
    define("cot", "value", |call| unary(call, |x| 1.0 / x.tan())),
    define("sec", "value", |call| unary(call, |x| 1.0 / x.cos())),
    define("csc", "value", |call| unary(call, |x| 1.0 / x.sin())),
    define("asin", "value", |call| unary(call, libm::asin)),
    define("acos", "value", |call| unary(call, libm::acos)),
    define("atan", "value", |call| unary(call, libm::atan)),
    define("sinh", "value", |call| unary(call, libm::sinh)),
    define("cosh", "value", |call| unary(call, cosh)),
    define("tanh", "value", |call| unary(call, f64::tanh)),
    define("asinh", "value", |call| unary(call, libm::asinh)),
    define("acosh", "value", |call| unary(call, |x| if x < 1.0 { f64::NAN } else { libm::acosh(x) })),
    define("atanh", "value", |call| unary(call, |x| 0.5 * (libm::log1p(x) - libm::log1p(-x)))),
    define("degrees", "value", |call| unary(call, f64::to_degrees)),
    define("radians", "value", |call| unary(call, f64::to_radians)),
    define("rint", "value", |call| unary(call, f64::round_ties_even)),
    define("sign signum", "value", sign),
    define("ln", "value", |call| logarithm(call, 0.0, ln)),
    define("log2", "value", |call| logarithm(call, 0.0, |x| ln(x) / LN_2)),
    define("log10", "value", |call| logarithm(call, 0.0, log10)),
    define("log1p", "value", |call| logarithm(call, -1.0, libm::log1p)),
    define("log", "base value?", logarithm_with_base),
    define("atan2", "y x", |call| binary(call, |y, x| libm::atan2(y + 0.0, x + 0.0))),
    define("hypot", "x y", |call| binary(call, libm::hypot)),
    // Unlike C, Java has no value for one to an infinite or undefined power.
    define("pow power", "base exponent", |call| {
        binary(call, |x, y| if x.abs() == 1.0 && !y.is_finite() { f64::NAN } else { libm::pow(x, y) })
    }),
    define("factorial", "value", factorial),
    define("width_bucket", "value min max buckets", width_bucket),
];

impl Call<'_> {
    /// Names the result with the function's name in capitals, as Spark does for its oldest functions.
    pub(super) fn label_in_capitals(&mut self) {
        if !matches!(self.name, "ln" | "pow" | "sign" | "rint" | "ceiling") {
            self.label = Some(self.default_label().replacen(self.name, &self.name.to_uppercase(), 1));
        }
    }
}

fn constant(call: &mut Call<'_>, value: f64) -> Result<Expr> {
    call.label_in_capitals();
    Ok(Expr::double(value))
}

fn of_doubles(call: &mut Call<'_>, function: Function) -> Result<Expr> {
    call.label_in_capitals();
    call.coerce_all(&[DataType::Double, DataType::Double])?;
    Ok(function.infallible().call(call.exprs(), DataType::Double, true))
}

fn unary(call: &mut Call<'_>, each: fn(f64) -> f64) -> Result<Expr> {
    of_doubles(call, Function::new(call.name, move |args| each_value(args, each)))
}

fn binary(call: &mut Call<'_>, each: fn(f64, f64) -> f64) -> Result<Expr> {
    let expr = of_doubles(
        call,
        Function::new(call.name, move |args| args.map::<(f64, f64), f64>(|(x, y)| Ok(Some(each(x, y))))),
    )?;
    Ok(expr.with_type(DataType::Double, expr.args().iter().any(Expr::nullable)))
}

/// Null at and below the asymptote.
fn logarithm(call: &mut Call<'_>, asymptote: f64, each: fn(f64) -> f64) -> Result<Expr> {
    of_doubles(
        call,
        Function::new(call.name, move |args| {
            args.map::<(f64,), f64>(|(x,)| Ok(if x <= asymptote { None } else { Some(each(x)) }))
        }),
    )
}

fn logarithm_with_base(call: &mut Call<'_>) -> Result<Expr> {
    if call.count() == 1 {
        call.args.insert(0, Argument::new(Expr::double(E), "E()"));
    }
    let each = |(base, x): (f64, f64)| Ok(if base <= 0.0 || x <= 0.0 { None } else { Some(ln(x) / ln(base)) });
    of_doubles(call, Function::new("log", move |args| args.map::<(f64, f64), f64>(each)))
}

/// Replaces an interval with its months or microseconds.
fn measure_interval(call: &mut Call<'_>, index: usize) {
    let function = match call.data_type(index) {
        DataType::YearMonthInterval { .. } => {
            Function::new("months", |args| each_value(args, |months: i32| f64::from(months)))
        }
        DataType::DayTimeInterval { .. } => {
            Function::new("microseconds", |args| each_value(args, |micros: i64| micros as f64))
        }
        _ => return,
    };
    call.args[index].expr = function.infallible().call(vec![call.expr(index).clone()], DataType::Double, true);
}

fn sign(call: &mut Call<'_>) -> Result<Expr> {
    measure_interval(call, 0);
    unary(call, |x| if x == 0.0 { x } else { x.signum() })
}

/// `libm` changes formula at twice the argument that Java does.
fn cosh(x: f64) -> f64 {
    let between = (LN_2 / 2.0..LN_2).contains(&x.abs());
    if between { 0.5 * libm::exp(x.abs()) + 0.5 / libm::exp(x.abs()) } else { libm::cosh(x) }
}

fn factorial(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::Int)?;
    Ok(call.nullable_kernel(DataType::Long, |args| {
        args.map::<(i32,), i64>(|(n,)| Ok((0..=20).contains(&n).then(|| (1..=i64::from(n)).product())))
    }))
}

fn width_bucket(call: &mut Call<'_>) -> Result<Expr> {
    let family =
        |index| call.data_type(index).is_ansi_interval().then(|| std::mem::discriminant(call.data_type(index)));
    if let Some(odd) = (1..3).find(|index| family(*index) != family(0)) {
        return Err(call.wrong_type(odd, format!("of the same kind as {}", call.data_type(0).sql())));
    }
    (0..3).for_each(|index| measure_interval(call, index));
    call.coerce_all(&[DataType::Double, DataType::Double, DataType::Double, DataType::Long])?;
    Ok(call.nullable_kernel(DataType::Long, |args| {
        args.map::<(f64, f64, f64, i64), i64>(|(value, min, max, count)| Ok(bucket(value, min, max, count)))
    }))
}

fn bucket(value: f64, min: f64, max: f64, count: i64) -> Option<i64> {
    if !(1..i64::MAX).contains(&count) || value.is_nan() || min == max || !min.is_finite() || !max.is_finite() {
        return None;
    }
    // Bounds in descending order number the buckets from the top.
    let (value, min, max) = if min < max { (value, min, max) } else { (-value, -min, -max) };
    Some(match value {
        _ if value < min => 0,
        _ if value >= max => count + 1,
        _ => ((count as f64 * (value - min) / (max - min)) as i64).wrapping_add(1),
    })
}
