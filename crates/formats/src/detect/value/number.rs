//! Numbers as people write them, read only where nothing is lost.

use std::io::Write;

/// What stands between the whole part and the fraction. The other one may group thousands.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    Point,
    Comma,
}

impl Mark {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    fn byte(self) -> u8 {
        if self == Self::Point { b'.' } else { b',' }
    }

    /// The length of the thousands separator that the bytes start with.
    fn group(self, bytes: &[u8]) -> Option<usize> {
        match bytes {
            [byte @ (b'.' | b','), ..] if *byte != self.byte() => Some(1),
            [b' ' | b'\'', ..] => Some(1),
            [0xc2, 0xa0, ..] => Some(2),
            [0xe2, 0x80, 0xaf | 0x99, ..] => Some(3),
            _ => None,
        }
    }
}

/// Each is exact in a double.
const POWERS_OF_TEN: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
/// Every number of at most this many digits comes back from a double as it went in.
const SAFE_DIGITS: i32 = 15;
const MAX_DIGITS: i32 = 38;

/// The number `digits` × 10^`exponent`.
#[derive(Clone, Copy, Default)]
pub struct Number {
    is_negative: bool,
    digits: u128,
    /// How many there are, without leading zeros.
    count: i32,
    exponent: i32,
    pub has_mark: bool,
    pub has_exponent: bool,
    pub has_groups: bool,
}

impl Number {
    /// Refuses what is more likely a code than a number: `00501`, `+15551234567`, `1.` and `2310009E13`.
    pub fn parse(text: &str, mark: Mark) -> Option<Self> {
        Self::scan(text, mark, false)
    }

    /// For a value that is known to be a number, however it is spelled.
    pub fn parse_any(text: &str, mark: Mark) -> Option<Self> {
        Self::scan(text.strip_prefix('+').unwrap_or(text), mark, true)
    }

    fn scan(text: &str, mark: Mark, is_lenient: bool) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '\u{2212}']);
        let mut number = Self { is_negative: unsigned.is_some(), ..Self::default() };
        let mut rest = unsigned.unwrap_or(text).as_bytes();
        let starts_with_zero = rest.first() == Some(&b'0');
        let whole = number.take_digits(&mut rest)?;
        while let Some(length) = mark.group(rest) {
            rest = &rest[length..];
            number.has_groups = true;
            if starts_with_zero || !(1..=3).contains(&whole) || number.take_digits(&mut rest)? != 3 {
                return None;
            }
        }
        if rest.first() == Some(&mark.byte()) {
            rest = &rest[1..];
            number.has_mark = true;
            number.exponent = -number.take_digits(&mut rest)?;
        }
        let is_odd = (starts_with_zero && whole > 1) || (number.has_mark && number.exponent == 0);
        if (whole == 0 && number.exponent == 0) || (is_odd && !is_lenient) {
            return None;
        }
        if let [b'e' | b'E', power @ ..] = rest {
            if whole > 1 && !number.has_mark && !matches!(power, [b'+' | b'-', ..]) && !is_lenient {
                return None;
            }
            number.exponent += i32::from(str::from_utf8(power).ok()?.parse::<i16>().ok()?);
            (number.has_exponent, rest) = (true, &[]);
        }
        rest.is_empty().then_some(number)
    }

    /// Gives how many there were; `None` past the most that are kept.
    fn take_digits(&mut self, rest: &mut &[u8]) -> Option<i32> {
        let mut taken = 0;
        while let [digit @ b'0'..=b'9', tail @ ..] = *rest {
            self.count += i32::from(self.count > 0 || *digit != b'0');
            if self.count > MAX_DIGITS || taken > i32::from(i16::MAX) {
                return None;
            }
            self.digits = self.digits * 10 + u128::from(digit - b'0');
            (taken, *rest) = (taken + 1, tail);
        }
        Some(taken)
    }

    /// Whether it is spelled as only a fractional type can give it back.
    pub fn is_fraction(&self) -> bool {
        self.has_mark || self.has_exponent || (self.is_negative && self.digits == 0)
    }

    /// How many digits stand before and after the point.
    pub fn extent(&self) -> (i32, i32) {
        ((self.count + self.exponent).max(0), (-self.exponent).max(0))
    }

    /// The unscaled value of a decimal, if that takes no rounding.
    pub fn unscaled(&self, precision: u8, scale: i8) -> Option<i128> {
        let Self { digits, count, exponent, .. } = self.reduced();
        let shift = u32::try_from(if digits == 0 { 0 } else { exponent + i32::from(scale) }).ok()?;
        let magnitude = (count + shift as i32 <= i32::from(precision)).then(|| (digits * 10u128.pow(shift)) as i128)?;
        Some(if self.is_negative { -magnitude } else { magnitude })
    }

    pub fn long(&self) -> Option<i64> {
        self.unscaled(19, 0)?.try_into().ok()
    }

    /// As any parser reads it.
    pub fn plain(&self) -> String {
        format!("{}{}e{}", if self.is_negative { "-" } else { "" }, self.digits, self.exponent)
    }

    /// The nearest double.
    pub fn rounded(&self) -> Option<f64> {
        let mut buffer = [0; 64];
        let mut room = &mut buffer[..];
        for part in [itoa::Buffer::new().format(self.digits), "e", itoa::Buffer::new().format(self.exponent)] {
            room.write_all(part.as_bytes()).ok()?;
        }
        let length = 64 - room.len();
        let magnitude: f64 = str::from_utf8(&buffer[..length]).ok()?.parse().ok()?;
        magnitude.is_finite().then_some(if self.is_negative { -magnitude } else { magnitude })
    }

    /// The double that is written with these same digits, if there is one.
    pub fn double(&self) -> Option<f64> {
        let value = self.rounded()?;
        if self.is_short() {
            return Some(value);
        }
        let (own, written) =
            (self.reduced(), Self::parse_any(ryu::Buffer::new().format_finite(value), Mark::Point)?.reduced());
        (own.digits == written.digits && own.exponent == written.exponent).then_some(value)
    }

    pub fn fits_double(&self) -> bool {
        self.is_short() || self.double().is_some()
    }

    fn is_short(&self) -> bool {
        self.digits == 0 || (self.count <= SAFE_DIGITS && self.exponent.abs() < 290)
    }

    /// With no trailing zeros among the digits.
    fn reduced(mut self) -> Self {
        while self.digits != 0 && self.digits.is_multiple_of(10) {
            (self.digits, self.count, self.exponent) = (self.digits / 10, self.count - 1, self.exponent + 1);
        }
        self
    }
}

const ONES: u64 = u64::from_le_bytes([1; 8]);

/// One to eight characters as the values of digits, with the last in the top byte and zeros before the first.
/// With them comes the top bit of each byte that is no digit.
#[inline]
fn digits_in_word(text: &[u8]) -> Option<(u64, u64)> {
    let length = Some(text.len()).filter(|length| (1..=8).contains(length))?;
    let word = match (text.first_chunk(), text.last_chunk()) {
        (Some(first), Some(last)) => {
            u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4))
        }
        _ => [0, length / 2, length - 1].iter().fold(0, |word, place| word | u64::from(text[*place]) << (8 * place)),
    };
    let digits = (word ^ (ONES * u64::from(b'0'))) << (8 * (8 - length));
    Some((digits, (((digits & (ONES * 0x7f)) + ONES * (0x80 - 10)) | digits) & (ONES << 7)))
}

/// The number that `digits_in_word` holds: neighbours are joined into pairs, then into fours, then into all eight.
#[inline]
fn value_of_word(digits: u64) -> i64 {
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours * 10_000 + (fours >> 32)) & 0xffff_ffff) as i64
}

/// The digits as a whole number, and how many follow the mark.
#[inline]
fn mantissa_and_scale(digits: &[u8], mark: Option<Mark>) -> Option<(i64, usize)> {
    let is_mark = |byte: u8| mark.is_some_and(|mark| byte == mark.byte());
    if let Some((word, others)) = digits_in_word(digits) {
        if others == 0 {
            return Some((value_of_word(word), 0));
        }
        let scale = others.leading_zeros() as usize / 8;
        let (before, after) = ((others >> 7) - 1, !(others | (others - 1)));
        let fits = others.is_power_of_two() && is_mark(digits[digits.len() - 1 - scale]);
        return fits.then(|| (value_of_word((word & before) << 8 | word & after), scale));
    }
    let (mut mantissa, mut scale) = (0, 0);
    for (place, byte) in digits.iter().enumerate() {
        match byte.wrapping_sub(b'0') {
            digit @ 0..=9 => mantissa = mantissa * 10 + i64::from(digit),
            _ if is_mark(*byte) && scale == 0 => scale = digits.len() - 1 - place,
            _ => return None,
        }
    }
    Some((mantissa, scale))
}

/// The usual spelling of a whole number. `None` says only that `Number` must decide.
#[inline]
pub fn short_long(text: &[u8]) -> Option<i64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if digits.len() > 18 || (*digits.first()? == b'0' && text.len() > 1) {
        return None;
    }
    let (value, _) = mantissa_and_scale(digits, None)?;
    Some(if digits.len() < text.len() { -value } else { value })
}

/// As `short_long`. Both sides of the division are exact, so its one rounding is the right one.
#[inline]
pub fn short_double(text: &[u8], mark: Mark) -> Option<f64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if digits.len() > SAFE_DIGITS as usize
        || !digits.last()?.is_ascii_digit()
        || matches!(digits, [b'0', b'0'..=b'9', ..])
    {
        return None;
    }
    let (mantissa, scale) = mantissa_and_scale(digits, Some(mark))?;
    let value = mantissa as f64 / POWERS_OF_TEN[scale];
    Some(if digits.len() < text.len() { -value } else { value })
}

/// As `short_long`, for the many digits with which programs write any double.
pub fn shortest_double(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && ryu::Buffer::new().format_finite(*value) == text)
}

pub fn special_double(text: &str) -> Option<f64> {
    match text {
        "NaN" | "nan" => Some(f64::NAN),
        "Infinity" | "Inf" | "inf" => Some(f64::INFINITY),
        "-Infinity" | "-Inf" | "-inf" => Some(f64::NEG_INFINITY),
        _ => None,
    }
}
