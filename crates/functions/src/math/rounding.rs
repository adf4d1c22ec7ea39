//! `round`, `bround`, `ceil` and `floor`. A double is rounded as the decimal that it prints as.

use std::cmp::Ordering;

use arrow::array::ArrayRef;
use flintframe_expr::cast::decimal::{POWERS_OF_TEN, fits, to_double, to_float};
use flintframe_expr::coerce::{decimal_of, implicit_numeric};
use flintframe_expr::text::Digits;
use flintframe_expr::{Args, Expr};
use flintframe_plan::{DataType, Error, MAX_PRECISION, Result};

use crate::operator::with_integer;
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("round", "expr scale?", |call| round(call, Rounding::HalfUp)),
    define("bround", "expr scale?", |call| round(call, Rounding::HalfEven)),
    define("ceil ceiling", "expr scale?", |call| toward(call, Rounding::Ceiling)),
    define("floor", "expr scale?", |call| toward(call, Rounding::Floor)),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    HalfUp,
    HalfEven,
    Ceiling,
    Floor,
}

impl Rounding {
    /// The value without its last so many digits.
    #[inline]
    pub fn drop_digits(self, value: i128, count: i64) -> i128 {
        let (quotient, remainder, from_half) = match POWERS_OF_TEN.get(count as usize) {
            Some(unit) => {
                let quotient = value / unit;
                let remainder = value - quotient * unit;
                (quotient, remainder, remainder.abs().cmp(&(unit - remainder.abs())))
            }
            None => (0, value, Ordering::Less),
        };
        let away = match self {
            Self::HalfUp => from_half.is_ge(),
            Self::HalfEven => from_half.is_gt() || (from_half.is_eq() && quotient % 2 != 0),
            Self::Ceiling => remainder > 0,
            Self::Floor => remainder < 0,
        };
        if away { quotient + remainder.signum() } else { quotient }
    }

    /// A value of `from_scale` rounded at `scale`, and given at that scale or else at zero.
    #[inline]
    fn apply(self, value: i128, from_scale: i8, scale: i32) -> Option<i128> {
        match self.drop_digits(value, (i64::from(from_scale) - i64::from(scale)).max(0)) {
            rounded if scale >= 0 || rounded == 0 => Some(rounded),
            rounded => rounded.checked_mul(*POWERS_OF_TEN.get(scale.unsigned_abs() as usize)?),
        }
    }

    /// `convert` turns digits and their scale back into a binary fraction.
    #[inline]
    fn apply_to_double(self, value: f64, scale: i32, convert: fn(i128, i32) -> f64) -> f64 {
        // Well away from a tie, the error of one multiplication cannot change the outcome.
        if let Some(power) = POWERS_OF_TEN[..10].get(scale as usize) {
            let scaled = value * *power as i64 as f64;
            let nearest = (scaled + 0.5f64.copysign(scaled)) as i64;
            if scaled.abs() < 1e12 && (scaled - nearest as f64).abs() < 0.499 {
                return convert(nearest.into(), scale);
            }
        }
        if !value.is_finite() {
            return value;
        }
        let Digits { significand, exponent } = Digits::of_double(value);
        match -i64::from(exponent) - i64::from(scale) {
            ..=0 => value + 0.0,
            excess => convert(self.drop_digits(i128::from(significand) * value.signum() as i128, excess), scale),
        }
    }
}

fn round(call: &mut Call<'_>, rounding: Rounding) -> Result<Expr> {
    call.default(1, Expr::int(0), "0");
    call.args[0].expr =
        implicit_numeric(call.expr(0), call.settings())?.ok_or_else(|| call.wrong_type(0, "a number"))?;
    call.coerce(1, &DataType::Int)?;
    let scale = call.constant(1)?.constant::<i32>()?.unwrap_or(0);
    let (data_type, wraps) = (call.data_type(0).clone(), !call.ansi());
    Ok(match data_type {
        DataType::Decimal { .. } => round_decimal(call, rounding, scale),
        DataType::Double => call.nullable_kernel(data_type, move |args| {
            args.map::<(f64, i32), f64>(|(value, scale)| {
                Ok(Some(rounding.apply_to_double(value, scale, nearest_double)))
            })
        }),
        DataType::Float => call.nullable_kernel(data_type, move |args| {
            args.map::<(f32, i32), f32>(|(value, scale)| {
                Ok(Some(rounding.apply_to_double(value.into(), scale, nearest_float) as f32))
            })
        }),
        _ => with_integer!(data_type, Native => call.nullable_kernel(data_type, move |args| {
            args.map::<(Native, i32), Native>(|(value, scale)| {
                let rounded = rounding.apply(value.into(), 0, scale).unwrap_or(0);
                if wraps || Native::try_from(rounded).is_ok() { Ok(Some(rounded as Native)) } else { Err(overflow(&value)) }
            })
        })),
    })
}

fn nearest_double(digits: i128, scale: i32) -> f64 {
    i8::try_from(scale).map_or_else(
        |_| format!("{digits}e{}", -i64::from(scale)).parse().unwrap_or(0.0),
        |scale| to_double(digits, scale),
    )
}

fn nearest_float(digits: i128, scale: i32) -> f64 {
    i8::try_from(scale).map_or(0.0, |scale| to_float(digits, scale).into())
}

fn overflow(value: &dyn std::fmt::Display) -> Error {
    Error::arithmetic(
        "ARITHMETIC_OVERFLOW",
        format!("{value} does not fit in the result's type once it is rounded. Cast it to a wider type first."),
    )
}

fn round_decimal(call: &Call<'_>, rounding: Rounding, scale: i32) -> Expr {
    let (from_precision, from_scale) = decimal_of(call.data_type(0)).unwrap_or_default();
    // One more whole digit takes the carry.
    let whole = (i64::from(from_precision) - i64::from(from_scale) + 1).max(1 - i64::from(scale));
    let places = scale.clamp(0, from_scale.max(0).into());
    let precision = (whole + i64::from(places)).min(MAX_PRECISION.into()) as u8;
    call.nullable_kernel(DataType::decimal(precision, places as i8), move |args| {
        args.map::<(i128, i32), i128>(|(value, _)| match rounding.apply(value, from_scale, scale) {
            Some(rounded) if fits(rounded, precision) => Ok(Some(rounded)),
            _ => Err(Error::arithmetic(
                "NUMERIC_VALUE_OUT_OF_RANGE.WITHOUT_SUGGESTION",
                format!("A decimal needs more than {precision} digits once it is rounded to {scale} places."),
            )),
        })
    })
}

fn toward(call: &mut Call<'_>, rounding: Rounding) -> Result<Expr> {
    if call.count() == 2 {
        return toward_scale(call, rounding);
    }
    call.label = Some(call.default_label());
    call.label_in_capitals();
    match *call.data_type(0) {
        DataType::Decimal { scale: 0, .. } => {}
        DataType::Decimal { .. } => {
            call.args.push(crate::Argument::new(Expr::int(0), "0"));
            return Ok(round_decimal(call, rounding, 0));
        }
        ref other if other.is_integral() => call.coerce(0, &DataType::Long)?,
        _ => {
            call.coerce(0, &DataType::Double)?;
            let saturates = !call.ansi();
            return Ok(call.nullable_kernel(DataType::Long, move |args| whole_doubles(args, rounding, saturates)));
        }
    }
    Ok(call.expr(0).with_type(call.data_type(0).clone(), true))
}

fn whole_doubles(args: &Args<'_>, rounding: Rounding, saturates: bool) -> Result<ArrayRef> {
    args.map::<(f64,), i64>(|(value,)| {
        let whole = if rounding == Rounding::Ceiling { value.ceil() } else { value.floor() };
        if !saturates && (whole >= i64::MAX as f64 || whole < i64::MIN as f64) {
            Err(overflow(&format_args!("{value:e}")))
        } else {
            Ok(Some(whole as i64))
        }
    })
}

fn toward_scale(call: &mut Call<'_>, rounding: Rounding) -> Result<Expr> {
    let is_fixed = *call.data_type(1) == DataType::Int && call.expr(1).is_constant();
    let Some(scale) = is_fixed.then(|| call.expr(1).constant::<i32>()).transpose()?.flatten() else {
        let message = format!(
            "The scale of `{}` must be a constant INT that is not null, but is {}.",
            call.name, call.args[1].label
        );
        return Err(Error::analysis("NON_FOLDABLE_ARGUMENT", message));
    };
    call.coerce_to_decimal(0)?;
    Ok(round_decimal(call, rounding, scale))
}

impl Call<'_> {
    /// Casts an argument to the decimal that Spark picks for its type.
    pub(super) fn coerce_to_decimal(&mut self, index: usize) -> Result<()> {
        let (precision, scale) = match self.data_type(index) {
            DataType::Float => (14, 7),
            DataType::Double => (30, 15),
            other => decimal_of(other).unwrap_or((38, 18)),
        };
        self.coerce(index, &DataType::decimal(precision, scale))
    }
}
