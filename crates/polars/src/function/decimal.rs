//! Exact steps on the unscaled values of decimals.

use arrow::datatypes::i256;
use flintframe_expr::text::decimal_shape;

pub fn power_of_ten(exponent: i8) -> i128 {
    10i128.pow(exponent.clamp(0, 38) as u32)
}

pub fn fitting(value: i128, precision: u8) -> Option<i128> {
    (value.unsigned_abs() < power_of_ten(precision as i8) as u128).then_some(value)
}

/// `left * right / divisor`, with a half rounded to the even neighbour. The divisor is not zero.
pub fn multiply_divide(left: i128, right: i128, divisor: i128) -> Option<i128> {
    let (quotient, rest) = match left.checked_mul(right) {
        Some(product) => (product.checked_div(divisor)?, product % divisor),
        None => {
            let (product, divisor) =
                (i256::from_i128(left).wrapping_mul(i256::from_i128(right)), i256::from_i128(divisor));
            (product.checked_div(divisor)?.to_i128()?, product.checked_rem(divisor)?.to_i128()?)
        }
    };
    let (rest_size, lack) = (rest.unsigned_abs(), divisor.unsigned_abs() - rest.unsigned_abs());
    let goes_up = rest_size > lack || (rest_size == lack && quotient % 2 != 0);
    quotient.checked_add(if goes_up { rest.signum() * divisor.signum() } else { 0 })
}

pub fn rescale(value: i128, from: i8, to: i8) -> Option<i128> {
    if to >= from {
        value.checked_mul(power_of_ten(to - from))
    } else {
        multiply_divide(value, 1, power_of_ten(from - to))
    }
}

/// The unscaled value of a number in text, with a half rounded to the even neighbour.
pub fn parse(text: &str, precision: u8, scale: i8) -> Option<i128> {
    if text.trim() != text {
        return None;
    }
    let (_, places) = decimal_shape(text.as_bytes())?;
    let rounded = flintframe_expr::text::parse_decimal(text.as_bytes(), precision, scale).ok()?;
    // That rounds a half away from zero, so an odd result steps back if exactly a half was dropped.
    let dropped = usize::try_from(places - i64::from(scale)).unwrap_or(0);
    let mut digits = text.split(['e', 'E']).next()?.bytes().rev().filter(u8::is_ascii_digit);
    let is_half =
        dropped > 0 && digits.by_ref().take(dropped - 1).all(|digit| digit == b'0') && digits.next() == Some(b'5');
    Some(if is_half { rounded - rounded % 2 } else { rounded })
}
