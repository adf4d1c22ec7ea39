//! Numbers as text. Each function appends to `out`.

use super::Digits;

pub fn write_integer(out: &mut String, value: i64) {
    out.push_str(itoa::Buffer::new().format(value));
}

/// Java's `Double.toString`: `1.0`, `1.0E10`, `NaN`.
pub fn write_double(out: &mut String, value: f64) {
    write_binary_fraction(out, value, || Digits::of_double(value));
}

/// Java's `Float.toString`.
pub fn write_float(out: &mut String, value: f32) {
    write_binary_fraction(out, value.into(), || Digits::of_float(value));
}

fn write_binary_fraction(out: &mut String, value: f64, digits: impl FnOnce() -> Digits) {
    if value.is_nan() {
        return out.push_str("NaN");
    }
    if value.is_sign_negative() {
        out.push('-');
    }
    if value.is_infinite() {
        return out.push_str("Infinity");
    }
    let Digits { significand, exponent } = digits();
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(significand);
    let magnitude = digits.len() as i32 - 1 + exponent;
    let plain = (-3..7).contains(&magnitude);
    let places = if plain { -exponent } else { digits.len() as i32 - 1 };
    write_with_point(out, digits, places);
    if places <= 0 {
        out.push_str(".0");
    }
    if !plain {
        out.push('E');
        write_integer(out, magnitude.into());
    }
}

fn write_with_point(out: &mut String, digits: &str, places: i32) {
    let zeros = |count: i32| std::iter::repeat_n('0', count.max(0) as usize);
    if places <= 0 {
        out.push_str(digits);
        return out.extend(zeros(-places));
    }
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places as usize));
    out.push_str(if whole.is_empty() { "0" } else { whole });
    out.push('.');
    out.extend(zeros(places - fraction.len() as i32));
    out.push_str(fraction);
}

/// A decimal with all its places and no exponent: `0.0000001000`.
pub fn write_decimal(out: &mut String, unscaled: i128, scale: i8) {
    if unscaled < 0 {
        out.push('-');
    }
    let mut buffer = itoa::Buffer::new();
    let digits = match u64::try_from(unscaled.unsigned_abs()) {
        Ok(small) => buffer.format(small),
        Err(_) => buffer.format(unscaled.unsigned_abs()),
    };
    write_with_point(out, digits, if unscaled == 0 { scale.max(0) } else { scale }.into());
}

/// Java's `BigDecimal.toString`, which gives small values an exponent: `1.000E-7`.
pub fn write_java_decimal(out: &mut String, unscaled: i128, scale: i8) {
    let places = unscaled.unsigned_abs().checked_ilog10().unwrap_or(0) as i8;
    let magnitude = i64::from(places) - i64::from(scale);
    if scale >= 0 && magnitude >= -6 {
        return write_decimal(out, unscaled, scale);
    }
    write_decimal(out, unscaled, places);
    out.push_str(if magnitude < 0 { "E" } else { "E+" });
    write_integer(out, magnitude);
}

/// Two upper-case hexadecimal digits for each byte.
pub fn write_hex(out: &mut String, bytes: &[u8]) {
    const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
    out.extend(bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|half| char::from(DIGITS[usize::from(half)])));
}
