//! Text as numbers and booleans, by the rules of Spark's casts.

use flintframe_plan::MAX_PRECISION;

use crate::cast::decimal::{POWERS_OF_TEN, fits};

/// Without the spaces and control characters at either end.
#[inline]
pub fn trim(mut text: &[u8]) -> &[u8] {
    while let [0..=b' ' | 0x7f, rest @ ..] = text {
        text = rest;
    }
    while let [rest @ .., 0..=b' ' | 0x7f] = text {
        text = rest;
    }
    text
}

/// Whether there is a minus, and what follows the sign.
#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

#[inline]
fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

#[inline]
fn signed_integer(negative: bool, digits: &[u8]) -> Option<i64> {
    let mut magnitude = 0u64;
    for byte in digits {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        magnitude = magnitude.checked_mul(10)?.checked_add(digit.into())?;
    }
    if negative { 0i64.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() }
}

/// A sign and digits, with blanks allowed around them.
#[inline]
pub fn parse_integer(text: &[u8]) -> Option<i64> {
    let (negative, digits) = split_sign(trim(text));
    if digits.is_empty() { None } else { signed_integer(negative, digits) }
}

/// As `parse_integer`, but a fraction is allowed and dropped, as it is with ANSI mode off.
pub fn parse_truncated_integer(text: &[u8]) -> Option<i64> {
    let (negative, rest) = split_sign(trim(text));
    match split_digits(rest) {
        ([], []) => None,
        (digits, []) => signed_integer(negative, digits),
        (digits, [b'.', fraction @ ..]) if fraction.iter().all(u8::is_ascii_digit) => signed_integer(negative, digits),
        _ => None,
    }
}

pub fn parse_boolean(text: &[u8]) -> Option<bool> {
    let among = |words: [&str; 5]| words.iter().any(|word| trim(text).eq_ignore_ascii_case(word.as_bytes()));
    if among(["true", "t", "yes", "y", "1"]) {
        Some(true)
    } else {
        among(["false", "f", "no", "n", "0"]).then_some(false)
    }
}

/// What Java's `parseDouble` takes (`1.5e3`, `2d`, `0x1p3`), and `inf`, `infinity` and `nan` in any case.
#[inline]
pub fn parse_double(text: &[u8]) -> Option<f64> {
    parse_binary_fraction(text, |value| value)
}

/// As `parse_double`, rounding once.
#[inline]
pub fn parse_float(text: &[u8]) -> Option<f32> {
    parse_binary_fraction(text, |value| value as f32)
}

#[inline]
fn parse_binary_fraction<T: fast_float2::FastFloat>(text: &[u8], narrow: fn(f64) -> T) -> Option<T> {
    let text = trim(text);
    let (negative, unsigned) = split_sign(text);
    let sign = if negative { -1.0 } else { 1.0 };
    match unsigned {
        [b'0', b'x' | b'X', rest @ ..] => parse_hexadecimal(without_suffix(rest)).map(|value| narrow(sign * value)),
        [b'0'..=b'9' | b'.', ..] => fast_float2::parse(without_suffix(text)).ok(),
        _ if unsigned == b"NaN" || text.eq_ignore_ascii_case(b"nan") => Some(narrow(f64::NAN)),
        _ if unsigned.eq_ignore_ascii_case(b"inf") || unsigned.eq_ignore_ascii_case(b"infinity") => {
            Some(narrow(sign * f64::INFINITY))
        }
        _ => None,
    }
}

#[inline]
fn without_suffix(text: &[u8]) -> &[u8] {
    if let [number @ .., b'd' | b'D' | b'f' | b'F'] = text { number } else { text }
}

/// `1.8p3`.
#[cold]
fn parse_hexadecimal(text: &[u8]) -> Option<f64> {
    let (mantissa, exponent) = std::str::from_utf8(text).ok()?.split_once(['p', 'P'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut twos = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let mut bits = 0u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if bits >> 60 == 0 {
            bits = bits << 4 | digit;
        } else {
            bits |= u64::from(digit != 0);
            twos += 4;
        }
    }
    // In two steps, since the whole power of two may be out of range though the product is not.
    let twos = twos.clamp(-2000, 2000) as i32;
    (whole.len() + fraction.len() > 0).then(|| bits as f64 * 2f64.powi(twos / 2) * 2f64.powi(twos - twos / 2))
}

/// Why text is not a decimal of the wanted type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalFault {
    Malformed,
    /// Too large for this type.
    Overflow,
    /// Too large for any decimal.
    TooManyDigits,
}

/// Text in the syntax of Java's `BigDecimal`.
struct DecimalText<'a> {
    negative: bool,
    /// The digits before and after the point, from the first that is not zero.
    significant: [&'a [u8]; 2],
    scale: i64,
}

impl<'a> DecimalText<'a> {
    #[inline]
    fn new(text: &'a [u8]) -> Option<Self> {
        let (negative, rest) = split_sign(trim(text));
        let (whole, rest) = split_digits(rest);
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
        let exponent: i32 = match rest {
            _ if whole.is_empty() && fraction.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', exponent @ ..] => std::str::from_utf8(exponent).ok()?.parse().ok()?,
            _ => return None,
        };
        let stripped = |digits: &'a [u8]| &digits[digits.iter().take_while(|digit| **digit == b'0').count()..];
        let whole = stripped(whole);
        let significant = [whole, if whole.is_empty() { stripped(fraction) } else { fraction }];
        Some(Self { negative, significant, scale: fraction.len() as i64 - i64::from(exponent) })
    }

    fn count(&self) -> i64 {
        (self.significant[0].len() + self.significant[1].len()) as i64
    }
}

/// The precision and scale that Java's `BigDecimal` finds in the text. The scale may be negative or the larger.
pub fn decimal_shape(text: &[u8]) -> Option<(u32, i64)> {
    DecimalText::new(text).map(|number| (number.count().max(1) as u32, number.scale))
}

/// The unscaled value at this scale, rounded half up.
pub fn parse_decimal(text: &[u8], precision: u8, scale: i8) -> Result<i128, DecimalFault> {
    let number = DecimalText::new(text).ok_or(DecimalFault::Malformed)?;
    let whole_digits = number.count().max(1) - number.scale;
    if whole_digits > MAX_PRECISION.into() {
        return Err(DecimalFault::TooManyDigits);
    }
    let kept = whole_digits + i64::from(scale);
    if number.count() == 0 || kept < 0 {
        return Ok(0);
    }
    if kept > precision.into() {
        return Err(DecimalFault::Overflow);
    }
    let mut digits = number.significant[0].iter().chain(number.significant[1]).map(|digit| digit - b'0');
    let mut magnitude = digits.by_ref().take(kept as usize).fold(0i128, |sum, digit| sum * 10 + i128::from(digit));
    magnitude *= POWERS_OF_TEN[(kept - number.count()).max(0) as usize];
    magnitude += i128::from(digits.next().is_some_and(|digit| digit >= 5));
    if fits(magnitude, precision) {
        Ok(if number.negative { -magnitude } else { magnitude })
    } else {
        Err(DecimalFault::Overflow)
    }
}
