//! Functions of single numbers.

use arrow::array::ArrowNativeTypeOp;
use flintframe_expr::Comparison;
use flintframe_plan::Result;

use super::cast::cast;
use super::decimal::{fitting, multiply_divide, power_of_ten};
use super::kernel::{Numbers, choose, column_of, map, map_pairs, numbers};
use super::number::{Number, fractional, physical, with_number};
use super::operator::{compare, holds};
use super::supertype::common_type;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("sqrt", |call| of_floats(call, f64::sqrt)),
    Definition::elementwise("cbrt", |call| of_floats(call, f64::cbrt)),
    Definition::elementwise("exp", |call| of_floats(call, f64::exp)),
    Definition::elementwise("log1p", |call| of_floats(call, f64::ln_1p)),
    Definition::elementwise("log10", |call| of_floats(call, f64::log10)),
    Definition::elementwise("erf", |call| of_floats(call, libm::erf)),
    Definition::elementwise("erfc", |call| of_floats(call, libm::erfc)),
    Definition::elementwise("sin", |call| of_floats(call, f64::sin)),
    Definition::elementwise("cos", |call| of_floats(call, f64::cos)),
    Definition::elementwise("tan", |call| of_floats(call, f64::tan)),
    Definition::elementwise("cot", |call| of_floats(call, |angle| angle.tan().recip())),
    Definition::elementwise("arcsin", |call| of_floats(call, f64::asin)),
    Definition::elementwise("arccos", |call| of_floats(call, f64::acos)),
    Definition::elementwise("arctan", |call| of_floats(call, f64::atan)),
    Definition::elementwise("sinh", |call| of_floats(call, f64::sinh)),
    Definition::elementwise("cosh", |call| of_floats(call, f64::cosh)),
    Definition::elementwise("tanh", |call| of_floats(call, f64::tanh)),
    Definition::elementwise("arcsinh", |call| of_floats(call, f64::asinh)),
    Definition::elementwise("arccosh", |call| of_floats(call, f64::acosh)),
    Definition::elementwise("arctanh", |call| of_floats(call, f64::atanh)),
    Definition::elementwise("degrees", |call| of_floats(call, f64::to_degrees)),
    Definition::elementwise("radians", |call| of_floats(call, f64::to_radians)),
    Definition::elementwise("log", |call| of_pairs(call, &f64::log)),
    Definition::elementwise("arctan2", |call| of_pairs(call, &f64::atan2)),
    Definition::elementwise("xLogY", |call| {
        let base = call.options.or("base", std::f64::consts::E)?;
        of_pairs(call, &|x, y| if x == 0.0 && !y.is_nan() { 0.0 } else { x * y.log(base) })
    }),
    Definition::elementwise("abs", absolute),
    Definition::elementwise("sign", sign),
    Definition::elementwise("floor", |call| round(call, Rounding::Floor)),
    Definition::elementwise("ceil", |call| round(call, Rounding::Ceiling)),
    Definition::elementwise("truncate", |call| round(call, Rounding::Cut)),
    Definition::elementwise("round", |call| match call.options.or("mode", Half::HalfToEven)? {
        Half::HalfToEven => round(call, Rounding::HalfToEven),
        Half::HalfAwayFromZero => round(call, Rounding::HalfAway),
    }),
    Definition::elementwise("roundSigFigs", significant),
    Definition::elementwise("clip", clip),
    Definition::aggregate("lowerBound", bound),
    Definition::aggregate("upperBound", bound),
];

/// Numbers, and what counts as one.
pub fn is_countable(dtype: &DType) -> bool {
    dtype.is_numeric() || matches!(dtype, DType::Boolean | DType::Null)
}

fn of_floats(call: &Call<'_>, each: impl Fn(f64) -> f64) -> Result<Column> {
    let column = call.subject(is_countable)?;
    cast(&map(&cast(&column, &DType::Float64, true)?, &DType::Float64, each)?, &fractional(&column.dtype), true)
}

fn of_pairs(call: &Call<'_>, each: &dyn Fn(f64, f64) -> f64) -> Result<Column> {
    let side = |place| match call.input(place)? {
        column if is_countable(&column.dtype) => cast(column, &DType::Float64, true),
        other => Err(call.refuse(&other.dtype)),
    };
    cast(&map_pairs(&side(0)?, &side(1)?, each)?, &fractional(&common_type(&call.inputs())?), true)
}

fn absolute(call: &Call<'_>) -> Result<Column> {
    let column = call.subject(|dtype| dtype.is_numeric() || matches!(dtype, DType::Duration { .. }))?;
    with_number!(&column.dtype, T => map(&column, &column.dtype, |value: T| if value > T::ZERO { value } else { T::ZERO.sub_wrapping(value) }))
}

fn sign(call: &Call<'_>) -> Result<Column> {
    let column = call.subject(DType::is_numeric)?;
    let one = if let DType::Decimal { scale, .. } = column.dtype { power_of_ten(scale) } else { 1 };
    with_number!(&column.dtype, T => map(&column, &column.dtype, |value: T| match value.partial_cmp(&T::ZERO) {
        Some(order) if order.is_ne() => T::of_wide(one * order as i128),
        _ => value,
    }))
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Half {
    HalfToEven,
    HalfAwayFromZero,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rounding {
    Floor,
    Ceiling,
    Cut,
    HalfToEven,
    HalfAway,
}

impl Rounding {
    #[inline]
    fn float(self, value: f64, factor: f64) -> f64 {
        let scaled = value * factor;
        let whole = match self {
            Self::Floor => scaled.floor(),
            Self::Ceiling => scaled.ceil(),
            Self::Cut => scaled.trunc(),
            Self::HalfToEven => scaled.round_ties_even(),
            Self::HalfAway => scaled.round(),
        };
        if whole.is_finite() { whole / factor } else { value }
    }

    /// To a multiple of `step`.
    fn whole(self, value: i128, step: i128) -> Option<i128> {
        let steps = match self {
            Self::Floor => value.div_euclid(step),
            Self::Ceiling => -(-value).div_euclid(step),
            Self::Cut => value / step,
            Self::HalfToEven => multiply_divide(value, 1, step)?,
            Self::HalfAway => value.checked_add(step / 2 * value.signum())? / step,
        };
        steps.checked_mul(step)
    }
}

/// Rounds the unscaled values of decimals or whole numbers. A decimal gains a digit for the carry.
fn round_exactly(column: &Column, carries: bool, each: impl Fn(i128) -> Option<i128>) -> Result<Column> {
    if let DType::Decimal { precision, scale } = column.dtype {
        let (precision, values) = ((precision + u8::from(carries)).min(38), Numbers::<i128>::of(column)?);
        return numbers(&DType::Decimal { precision, scale }, column.len(), |row| {
            fitting(each(values.get(row)?)?, precision)
        });
    }
    let values = Numbers::<i128>::of(&cast(column, &DType::Int128, true)?)?;
    cast(&numbers(&DType::Int128, column.len(), |row| each(values.get(row)?))?, &column.dtype, false)
}

fn round(call: &Call<'_>, rounding: Rounding) -> Result<Column> {
    let (column, decimals) = (call.subject(DType::is_numeric)?, call.options.or::<u16>("decimals", 0)?);
    match column.dtype {
        DType::Decimal { scale, .. } => {
            let step = power_of_ten(scale - decimals.min(38) as i8);
            round_exactly(&column, step > 1 && rounding != Rounding::Cut, |value| rounding.whole(value, step))
        }
        DType::Float32 | DType::Float64 => {
            let factor = libm::exp10(decimals.into());
            of_floats(call, |value| rounding.float(value, factor))
        }
        _ => Ok(column),
    }
}

fn significant(call: &Call<'_>) -> Result<Column> {
    let (column, digits) =
        (call.subject(DType::is_numeric)?, call.options.required::<std::num::NonZeroU8>("digits")?.get());
    if !column.dtype.is_float() {
        let excess =
            |value: i128| (value.unsigned_abs().checked_ilog10().unwrap_or(0) + 1).saturating_sub(digits.into());
        return round_exactly(&column, true, |value| {
            Rounding::HalfAway.whole(value, power_of_ten(excess(value) as i8))
        });
    }
    of_floats(call, |value| match f64::from(digits) - 1.0 - value.abs().log10().floor() {
        places if !places.is_finite() => value,
        places if places < 0.0 => (value / libm::exp10(-places)).round() * libm::exp10(-places),
        places => Rounding::HalfAway.float(value, libm::exp10(places)),
    })
}

fn clip(call: &Call<'_>) -> Result<Column> {
    let column = call.subject(|dtype| dtype.is_numeric() || dtype.is_temporal())?;
    let (lower, upper) = (cast(call.input(1)?, &column.dtype, true)?, cast(call.input(2)?, &column.dtype, true)?);
    let mut is_above = holds(&compare(Comparison::Greater, &column, &upper)?);
    if column.dtype.is_float() {
        is_above = &is_above & &!&super::nulls::nans(&column)?;
    }
    choose(holds(&compare(Comparison::Less, &column, &lower)?), &lower, &choose(is_above, &upper, &column)?)
}

fn bound(call: &Call<'_>) -> Result<Column> {
    let dtype = physical(&call.input(0)?.dtype);
    let is_lower = call.function == "lowerBound";
    with_number!(&dtype, T => column_of(&dtype, vec![if is_lower { T::LEAST } else { T::MOST }; call.groups.count()], None))
}
