//! The patterns of `to_number` and `to_char`, such as `S$9,999.00`.

use flintframe_expr::text::write_decimal;
use flintframe_plan::{DataType, Error, MAX_PRECISION, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    /// The `<` that a `PR` implies.
    Open,
    /// `MI`.
    Minus,
    /// `S`.
    Sign,
    Dollar,
    Whole,
    Point,
    Fraction,
    /// `PR`.
    Close,
}

/// The digits between two separators.
struct Group {
    width: usize,
    /// It starts with `0`, so all its digits are there.
    padded: bool,
}

pub(super) struct NumberPattern {
    tokens: Vec<Token>,
    groups: Vec<Group>,
    whole_digits: usize,
    scale: usize,
}

impl NumberPattern {
    pub fn new(pattern: &str) -> Result<Self> {
        use Token::*;
        let invalid =
            |class, fault: &str| Err(Error::analysis(class, format!("The number format '{pattern}' {fault}.")));
        let upper = pattern.to_uppercase().replace('G', ",").replace('D', ".");
        let mut parsed = Self { tokens: Vec::new(), groups: Vec::new(), whole_digits: 0, scale: 0 };
        let mut rest = upper.as_str();
        while !rest.is_empty() {
            let digits = &rest[..rest.find(|each| !matches!(each, '0' | '9' | ',')).unwrap_or(rest.len())];
            let symbols = [("MI", Minus), ("S", Sign), ("$", Dollar), (".", Point), ("PR", Close)];
            let (text, token) = match symbols.into_iter().find(|(text, _)| rest.starts_with(text)) {
                Some(symbol) => symbol,
                None if digits.is_empty() => {
                    return invalid(
                        "INVALID_FORMAT.UNEXPECTED_TOKEN",
                        &format!("has '{rest}' where one of 0 9 , G . D $ S MI PR belongs"),
                    );
                }
                None if digits.split(',').any(str::is_empty) => {
                    return invalid(
                        "INVALID_FORMAT.CONT_THOUSANDS_SEPS",
                        "must have digits on both sides of each separator",
                    );
                }
                None if !parsed.tokens.contains(&Point) => (digits, Whole),
                None if digits.contains(',') => {
                    return invalid("INVALID_FORMAT.THOUSANDS_SEPS_MUST_BEFORE_DEC", "has a separator after the point");
                }
                None => (digits, Fraction),
            };
            match token {
                Whole => parsed
                    .groups
                    .extend(text.split(',').map(|group| Group { width: group.len(), padded: group.starts_with('0') })),
                Fraction => parsed.scale = text.len(),
                _ if parsed.tokens.contains(&token) => {
                    return invalid("INVALID_FORMAT.WRONG_NUM_TOKEN", &format!("has more than one {text}"));
                }
                Dollar if !parsed.groups.is_empty() => {
                    return invalid("INVALID_FORMAT.CUR_MUST_BEFORE_DIGIT", "must have its $ before the digits");
                }
                Dollar if parsed.tokens.contains(&Point) => {
                    return invalid("INVALID_FORMAT.CUR_MUST_BEFORE_DEC", "must have its $ before the point");
                }
                Close => parsed.tokens.insert(0, Open),
                _ => {}
            }
            parsed.tokens.push(token);
            rest = &rest[text.len()..];
        }
        parsed.whole_digits = parsed.groups.iter().map(|group| group.width).sum();
        let mut order = [Open, Minus, Sign, Dollar, Whole, Point, Fraction, Minus, Sign, Close].into_iter();
        match parsed.whole_digits + parsed.scale {
            _ if pattern.is_empty() => invalid("INVALID_FORMAT.EMPTY", "is empty"),
            0 => invalid("INVALID_FORMAT.WRONG_NUM_DIGIT", "needs at least one 0 or 9"),
            _ if parsed.tokens.iter().all(|token| order.any(|allowed| allowed == *token)) => Ok(parsed),
            _ => {
                invalid("INVALID_FORMAT.UNEXPECTED_TOKEN", "must keep the order: sign, $, digits, point, digits, sign")
            }
        }
    }

    /// The type of the numbers that it reads.
    pub fn data_type(&self) -> Result<DataType> {
        match self.whole_digits + self.scale {
            precision if precision <= MAX_PRECISION.into() => Ok(DataType::decimal(precision as u8, self.scale as i8)),
            precision => Err(Error::arithmetic(
                "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
                format!("The number format has {precision} digits, and a decimal holds at most {MAX_PRECISION}."),
            )),
        }
    }

    /// The unscaled value, if the text matches.
    pub fn parse(&self, mut text: &str) -> Option<i128> {
        let (mut value, mut negative, mut found, mut places) = (0i128, false, 0, 0);
        let take = |text: &mut &str, symbol: char| text.strip_prefix(symbol).map(|rest| *text = rest).is_some();
        for token in &self.tokens {
            match token {
                Token::Open => negative |= take(&mut text, '<'),
                Token::Minus => negative ^= take(&mut text, '-'),
                Token::Sign => negative ^= !take(&mut text, '+') && take(&mut text, '-'),
                Token::Dollar => text = text.strip_prefix('$')?,
                Token::Point => drop(take(&mut text, '.')),
                Token::Close if negative => text = text.strip_prefix('>')?,
                Token::Close => {}
                Token::Whole | Token::Fraction => {
                    let belongs = |each: char| each.is_ascii_digit() || each == ',' || each.is_whitespace();
                    let (digits, rest) = text.split_at(text.find(|each| !belongs(each)).unwrap_or(text.len()));
                    let mut widths = digits.rsplit(',').map(|group| group.bytes().filter(u8::is_ascii_digit).count());
                    let matches = if *token == Token::Whole {
                        self.groups.iter().rev().all(|group| {
                            let width = widths.next().unwrap_or(0);
                            width == group.width || (width < group.width && !group.padded)
                        })
                    } else {
                        places = widths.next()?;
                        places <= self.scale
                    };
                    if !matches || widths.next().is_some() {
                        return None;
                    }
                    for digit in digits.bytes().filter(u8::is_ascii_digit) {
                        value = value * 10 + i128::from(digit - b'0');
                        found += 1;
                    }
                    text = rest;
                }
            }
        }
        let value = value * 10i128.pow((self.scale - places) as u32);
        (text.is_empty() && found > 0).then_some(if negative { -value } else { value })
    }

    /// Writes into an empty `out`, with `#` for each digit if the value does not fit.
    pub fn format(&self, unscaled: i128, scale: i8, scratch: &mut String, out: &mut String) {
        scratch.clear();
        write_decimal(scratch, unscaled.abs(), scale);
        let (whole, fraction) = scratch.split_once('.').unwrap_or((scratch, ""));
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let fits = whole.len() <= self.whole_digits && fraction.len() <= self.scale;
        let negative = unscaled < 0;
        for token in &self.tokens {
            match token {
                Token::Open if negative => out.push('<'),
                Token::Open => {}
                Token::Dollar => out.push('$'),
                Token::Minus if !negative => out.push(' '),
                Token::Close if !negative => out.push_str("  "),
                Token::Minus | Token::Sign => push_after_digits(out, if negative { '-' } else { '+' }),
                Token::Close => push_after_digits(out, '>'),
                Token::Whole => self.write_whole(fits.then_some(whole), out),
                Token::Point => {
                    if out.ends_with(' ') {
                        out.replace_range(out.len() - 1.., "0");
                    }
                    out.push(if self.scale > 0 { '.' } else { ' ' });
                }
                Token::Fraction => out.extend(
                    fraction
                        .chars()
                        .chain(std::iter::repeat('0'))
                        .take(self.scale)
                        .map(|digit| if fits { digit } else { '#' }),
                ),
            }
        }
    }

    fn write_whole(&self, digits: Option<&str>, out: &mut String) {
        // A leading sign stays next to the first digit.
        let push_space = |out: &mut String| out.insert(out.trim_end_matches(['+', '-', '<']).len(), ' ');
        let mut remaining = self.whole_digits;
        for (number, group) in self.groups.iter().enumerate() {
            if out.ends_with(|last: char| last.is_ascii_digit()) {
                out.push(',');
            } else if number > 0 {
                push_space(out);
            }
            for _ in 0..group.width {
                match digits.map(|digits| digits.len().checked_sub(remaining).map(|index| digits.as_bytes()[index])) {
                    None => out.push('#'),
                    Some(Some(digit)) => out.push(digit.into()),
                    Some(None) if group.padded => out.push('0'),
                    Some(None) => push_space(out),
                }
                remaining -= 1;
            }
        }
    }
}

fn push_after_digits(out: &mut String, symbol: char) {
    out.insert(out.trim_end_matches(' ').len(), symbol);
}
