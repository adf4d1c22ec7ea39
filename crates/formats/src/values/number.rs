//! Numbers as files spell them, which is stricter than what a cast takes.

use flintframe_expr::text::{parse_double, parse_float};
use flintframe_plan::DataType;

/// Each is exact in a double.
const POWERS_OF_TEN: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// An optional sign and digits, with nothing around them.
#[inline]
pub fn whole(text: &str) -> Option<i64> {
    text.parse().ok()
}

/// `None` outside the range of the integral type.
#[inline]
pub fn within(value: i64, data_type: &DataType) -> Option<i64> {
    let fits = match data_type {
        DataType::Byte => i8::try_from(value).is_ok(),
        DataType::Short => i16::try_from(value).is_ok(),
        DataType::Int => i32::try_from(value).is_ok(),
        _ => true,
    };
    fits.then_some(value)
}

/// What Java's `parseDouble` takes.
#[inline]
pub fn double(text: &str) -> Option<f64> {
    short_double(text.as_bytes()).or_else(|| parse_double(text.as_bytes()).filter(|_| is_java_number(text)))
}

pub fn float(text: &str) -> Option<f64> {
    parse_float(text.as_bytes()).filter(|_| is_java_number(text)).map(f64::from)
}

fn is_java_number(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
        || matches!(text.trim().trim_start_matches(['+', '-']), "NaN" | "Infinity")
}

/// With at most fifteen digits both sides of the division are exact, so its one rounding is the right one.
#[inline]
fn short_double(text: &[u8]) -> Option<f64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if digits.len() >= POWERS_OF_TEN.len() || !digits.last()?.is_ascii_digit() {
        return None;
    }
    let (mut mantissa, mut scale) = (0i64, 0);
    for (place, byte) in digits.iter().enumerate() {
        match byte.wrapping_sub(b'0') {
            digit @ 0..=9 => mantissa = mantissa * 10 + i64::from(digit),
            _ if *byte == b'.' && scale == 0 => scale = digits.len() - 1 - place,
            _ => return None,
        }
    }
    let value = mantissa as f64 / POWERS_OF_TEN[scale];
    Some(if digits.len() < text.len() { -value } else { value })
}

#[inline]
pub fn boolean(text: &str) -> Option<bool> {
    if text.eq_ignore_ascii_case("true") { Some(true) } else { text.eq_ignore_ascii_case("false").then_some(false) }
}

/// Commas are taken to group digits.
#[inline]
pub fn decimal(text: &str, precision: u8, scale: i8) -> Option<i128> {
    let parse = |text: &str| flintframe_expr::text::parse_decimal(text.as_bytes(), precision, scale).ok();
    parse(text).or_else(|| parse(&text.replace(',', "")))
}

/// The narrowest decimal that holds the number as it is written.
pub fn decimal_type(text: &str) -> Option<DataType> {
    let (precision, scale) = flintframe_expr::text::decimal_shape(text.as_bytes()).filter(|_| text.trim() == text)?;
    let precision = u8::try_from(scale.max(precision.into()))
        .ok()
        .filter(|precision| *precision <= flintframe_plan::MAX_PRECISION)?;
    (scale >= 0).then(|| DataType::decimal(precision, scale as i8))
}

/// The type that inference gives a column with values of both; `None` when only a string can hold them.
pub fn common_type(left: &DataType, right: &DataType) -> Option<DataType> {
    use DataType::*;
    let digits = |data_type: &DataType| match *data_type {
        Int => Some((10, 0)),
        Long => Some((20, 0)),
        Decimal { precision, scale } => Some((precision - scale as u8, scale as u8)),
        _ => None,
    };
    Some(match (left, right) {
        _ if left == right => left.clone(),
        (Null, other) | (other, Null) => other.clone(),
        (Int, Long) | (Long, Int) => Long,
        (Double, other) | (other, Double) if other.is_numeric() => Double,
        (Date, later @ (Timestamp | TimestampNtz)) | (later @ (Timestamp | TimestampNtz), Date) => later.clone(),
        (Timestamp, TimestampNtz) | (TimestampNtz, Timestamp) => Timestamp,
        _ => {
            let ((left_whole, left_scale), (right_whole, right_scale)) = (digits(left)?, digits(right)?);
            let (whole, scale) = (left_whole.max(right_whole), left_scale.max(right_scale));
            if whole + scale > flintframe_plan::MAX_PRECISION {
                Double
            } else {
                DataType::decimal(whole + scale, scale as i8)
            }
        }
    })
}
