//! Arithmetic on the unscaled values of decimals.

use std::io::Write;

use crate::text::Digits;

pub const POWERS_OF_TEN: [i128; 39] = {
    let mut powers = [1; 39];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// Whether the value has at most this many digits.
#[inline]
pub fn fits(unscaled: i128, precision: u8) -> bool {
    unscaled.unsigned_abs() < POWERS_OF_TEN[usize::from(precision)] as u128
}

/// The quotient, with halves rounded away from zero. The divisor must not be zero.
#[inline]
pub fn divide_half_up(dividend: i128, divisor: i128) -> i128 {
    let (numerator, denominator) = (dividend.unsigned_abs(), divisor.unsigned_abs());
    let rounded = numerator + denominator / 2;
    // Dividing machine words is several times faster.
    let quotient = match (u64::try_from(rounded), u64::try_from(denominator)) {
        (Ok(rounded), Ok(denominator)) => (rounded / denominator).into(),
        _ => (rounded / denominator) as i128,
    };
    if (dividend < 0) == (divisor < 0) { quotient } else { -quotient }
}

/// The value at another scale, rounded half up; `None` when it needs more digits than `precision`.
#[inline]
pub fn rescale(unscaled: i128, from_scale: impl Into<i32>, precision: u8, scale: i8) -> Option<i128> {
    let shift = i32::from(scale) - from_scale.into();
    let rescaled = match POWERS_OF_TEN.get(shift.unsigned_abs() as usize) {
        Some(factor) if shift >= 0 => unscaled.checked_mul(*factor)?,
        Some(factor) => divide_half_up(unscaled, *factor),
        None if shift < 0 || unscaled == 0 => 0,
        None => return None,
    };
    fits(rescaled, precision).then_some(rescaled)
}

/// The whole part, with the fraction dropped.
#[inline]
pub fn truncate(unscaled: i128, scale: i8) -> i128 {
    let factor = POWERS_OF_TEN[usize::from(scale.unsigned_abs())];
    if scale < 0 { unscaled.wrapping_mul(factor) } else { unscaled / factor }
}

/// The nearest double.
#[inline]
pub fn to_double(unscaled: i128, scale: i8) -> f64 {
    const EXACT_POWERS: [f64; 23] = {
        let mut powers = [1.0; 23];
        let mut exponent = 1;
        while exponent < powers.len() {
            powers[exponent] = powers[exponent - 1] * 10.0;
            exponent += 1;
        }
        powers
    };
    // Dividing one exact double by another rounds only once.
    match EXACT_POWERS.get(scale as usize) {
        Some(power) if unscaled.unsigned_abs() < 1 << 53 => unscaled as i64 as f64 / power,
        _ => through_text(unscaled, scale),
    }
}

/// The nearest float.
pub fn to_float(unscaled: i128, scale: i8) -> f32 {
    if unscaled.unsigned_abs() < 1 << 24 && (0..=10).contains(&scale) {
        return unscaled as i32 as f32 / POWERS_OF_TEN[scale as usize] as i64 as f32;
    }
    through_text(unscaled, scale)
}

fn through_text<T: fast_float2::FastFloat>(unscaled: i128, scale: i8) -> T {
    let mut buffer = [b' '; 48];
    let written = write!(&mut buffer[..], "{unscaled}e{}", -i32::from(scale));
    written.ok().and_then(|()| fast_float2::parse(buffer.trim_ascii_end()).ok()).unwrap_or_default()
}

/// The decimal that the double prints as, rounded half up; `None` when it is not finite or does not fit.
pub fn from_double(value: f64, precision: u8, scale: i8) -> Option<i128> {
    let Digits { significand, exponent } = value.is_finite().then(|| Digits::of_double(value))?;
    rescale(if value < 0.0 { -i128::from(significand) } else { significand.into() }, -exponent, precision, scale)
}
