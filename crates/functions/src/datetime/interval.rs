//! Arithmetic whose result is an interval, or a count of intervals.

use arrow::array::ArrayRef;
use arrow::datatypes::{IntervalMonthDayNano as Calendar, i256};
use flintframe_expr::cast::decimal::POWERS_OF_TEN;
use flintframe_expr::coerce::implicit_numeric;
use flintframe_expr::datetime::MICROS_PER_DAY;
use flintframe_expr::kernel::Input;
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use crate::Call;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scaling {
    Multiply,
    Divide,
}

pub(super) fn overflow() -> Error {
    Error::arithmetic(
        "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION",
        "The resulting interval is too long for its type.",
    )
}

pub(super) fn calendar_overflow() -> Error {
    Error::arithmetic(
        "ARITHMETIC_OVERFLOW",
        "The resulting interval has more months, days or microseconds than it can hold.",
    )
}

fn divided_by_zero() -> Error {
    Error::arithmetic("INTERVAL_DIVIDED_BY_ZERO", "An interval was divided by zero. `try_divide` gives null instead.")
}

/// Whether a `try_` function or ANSI mode asks for errors.
fn is_strict(call: &Call<'_>) -> bool {
    call.ansi() || call.name.starts_with("try_")
}

fn is_year_month(args: &Args<'_>) -> bool {
    args.values[0].array.data_type().primitive_width() == Some(4)
}

fn fit<T: TryFrom<i128>>(amount: i128, error: fn() -> Error) -> Result<Option<T>> {
    amount.try_into().map(Some).map_err(|_| error())
}

/// Maps the months or microseconds of an interval, and one more argument, to another interval of its kind.
fn map_amounts<B: Input>(args: &Args<'_>, each: impl Fn(i64, B::Item<'_>) -> Result<i128>) -> Result<ArrayRef> {
    if is_year_month(args) {
        args.map::<(i32, B), i32>(|(months, other)| fit(each(months.into(), other)?, overflow))
    } else {
        args.map::<(i64, B), i64>(|(micros, other)| fit(each(micros, other)?, overflow))
    }
}

fn map_amount(args: &Args<'_>, each: fn(i128) -> i128, error: fn() -> Error) -> Result<ArrayRef> {
    if is_year_month(args) {
        args.map::<(i32,), i32>(|(months,)| fit(each(months.into()), error))
    } else {
        args.map::<(i64,), i64>(|(micros,)| fit(each(micros.into()), error))
    }
}

/// `left + sign * right`, which outside ANSI mode wraps around.
fn combine(left: Calendar, right: Calendar, sign: i32, strict: bool) -> Result<Option<Calendar>> {
    match (sign > 0, strict) {
        (true, true) => left.checked_add(right).map(Some).ok_or_else(calendar_overflow),
        (false, true) => left.checked_sub(right).map(Some).ok_or_else(calendar_overflow),
        (true, false) => Ok(Some(left.wrapping_add(right))),
        (false, false) => Ok(Some(left.wrapping_sub(right))),
    }
}

pub(super) fn add(call: &Call<'_>, sign: i32, data_type: DataType) -> Result<Expr> {
    let (name, strict) = (if sign > 0 { "add_interval" } else { "subtract_interval" }, is_strict(call));
    let sum = move |left: i64, right: i64| Ok(i128::from(left) + i128::from(sign) * i128::from(right));
    let function = match data_type {
        DataType::CalendarInterval => Function::new(&format!("{name}({strict})"), move |args| {
            args.map::<(Calendar, Calendar), _>(|(left, right)| combine(left, right, sign, strict))
        }),
        DataType::YearMonthInterval { .. } => {
            Function::new(name, move |args| map_amounts::<i32>(args, |left, right| sum(left, right.into())))
        }
        _ => Function::new(name, move |args| map_amounts::<i64>(args, sum)),
    };
    Ok(call.apply(function, data_type))
}

pub(super) fn negate(call: &Call<'_>) -> Result<Expr> {
    let strict = is_strict(call);
    let function = match call.data_type(0) {
        DataType::CalendarInterval => Function::new(&format!("negate_interval({strict})"), move |args| {
            args.map::<(Calendar,), _>(|(interval,)| combine(Calendar::ZERO, interval, -1, strict))
        }),
        _ => Function::new("negate_interval", |args| map_amount(args, |amount| -amount, overflow)),
    };
    Ok(call.apply(function, call.data_type(0).clone()))
}

pub(super) fn absolute(call: &Call<'_>) -> Result<Expr> {
    Ok(call.kernel(call.data_type(0).clone(), |args| map_amount(args, i128::abs, calendar_overflow)))
}

/// `div`: how many times one interval fits into another.
pub(super) fn quotient(call: &Call<'_>) -> Result<Expr> {
    let strict = is_strict(call);
    let divide = move |left: i64, right: i64| match right {
        0 if strict => Err(Error::arithmetic("DIVIDE_BY_ZERO", "An interval was divided by an empty interval.")),
        0 => Ok(None),
        _ => left.checked_div(right).map(Some).ok_or_else(calendar_overflow),
    };
    let function = Function::new(&format!("div_interval({strict})"), move |args| {
        if is_year_month(args) {
            args.map::<(i32, i32), i64>(|(left, right)| divide(left.into(), right.into()))
        } else {
            args.map::<(i64, i64), i64>(|(left, right)| divide(left, right))
        }
    });
    Ok(function.call(call.exprs(), DataType::Long, true))
}

/// An interval times or over a number, rounded half away from zero.
pub(super) fn scale(call: &mut Call<'_>, scaling: Scaling) -> Result<Expr> {
    call.args[1].expr =
        implicit_numeric(call.expr(1), call.settings())?.ok_or_else(|| call.wrong_type(1, "a number"))?;
    let name = format!("{scaling:?}_interval").to_lowercase();
    let exact = move |amount: i64, number: i128, one: i128| match scaling {
        Scaling::Multiply => ratio(amount, number, one),
        Scaling::Divide if number == 0 => Err(divided_by_zero()),
        Scaling::Divide => ratio(amount, one, number),
    };
    let function = match *call.data_type(1) {
        DataType::Decimal { scale, .. } => {
            let one = POWERS_OF_TEN[usize::from(scale.unsigned_abs())];
            Function::new(&name, move |args| map_amounts::<i128>(args, |amount, number| exact(amount, number, one)))
        }
        DataType::Float | DataType::Double => {
            call.coerce(1, &DataType::Double)?;
            Function::new(&name, move |args| {
                map_amounts::<f64>(args, |amount, number| match scaling.apply(amount as f64, number) {
                    None => Err(divided_by_zero()),
                    Some(scaled) if scaled.is_nan() => Err(overflow()),
                    Some(scaled) => Ok(scaled.round() as i128),
                })
            })
        }
        _ => {
            call.coerce(1, &DataType::Long)?;
            Function::new(&name, move |args| map_amounts::<i64>(args, |amount, number| exact(amount, number.into(), 1)))
        }
    };
    let is_year_month = matches!(call.data_type(0), DataType::YearMonthInterval { .. });
    Ok(call.apply(function, if is_year_month { DataType::YEAR_TO_MONTH } else { DataType::DAY_TO_SECOND }))
}

/// `amount * times / over`, rounded half away from zero.
fn ratio(amount: i64, times: i128, over: i128) -> Result<i128> {
    if over == 1 {
        return times.checked_mul(amount.into()).ok_or_else(overflow);
    }
    let doubled = i256::from(amount) * i256::from_i128(times) * i256::from(2) / i256::from_i128(over);
    ((doubled + doubled.signum()) / i256::from(2)).to_i128().ok_or_else(overflow)
}

impl Scaling {
    /// `None` for a division by zero.
    fn apply(self, amount: f64, number: f64) -> Option<f64> {
        match self {
            Self::Multiply => Some(amount * number),
            Self::Divide => (number != 0.0).then(|| amount / number),
        }
    }
}

/// A fraction of a month is dropped, and a fraction of a day becomes microseconds.
pub(super) fn scale_calendar(call: &mut Call<'_>, scaling: Scaling) -> Result<Expr> {
    call.coerce(1, &DataType::Double)?;
    let strict = is_strict(call);
    let function = Function::new(&format!("{scaling:?}_interval({strict})").to_lowercase(), move |args| {
        args.map::<(Calendar, f64), _>(|(interval, number)| {
            let parts = [interval.months.into(), interval.days.into(), interval.nanoseconds as f64];
            let [Some(months), Some(days), Some(micros)] = parts.map(|part| scaling.apply(part, number)) else {
                return if strict { Err(divided_by_zero()) } else { Ok(None) };
            };
            if strict && [months, days].iter().any(|part| i32::try_from(*part as i64).is_err()) {
                return Err(calendar_overflow());
            }
            let micros = micros + MICROS_PER_DAY as f64 * (days - f64::from(days as i32));
            Ok(Some(Calendar::new(months as i32, days as i32, (micros + 0.5).floor() as i64)))
        })
    });
    Ok(function.call(call.exprs(), DataType::CalendarInterval, true))
}
