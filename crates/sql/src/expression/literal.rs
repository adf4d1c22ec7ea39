//! Numbers and typed literals.

use flintframe_plan::{DataType, ExprKind, Literal, MAX_PRECISION, Result, TypeSpec};

use crate::lexer::{Kind, is_among};
use crate::parser::Parser;

fn typed(text: impl Into<String>, to: DataType) -> Literal {
    Literal::Typed { text: Some(text.into()), to: TypeSpec::Parsed(to) }
}

/// Whether a time zone follows the time of day in the text of a timestamp.
fn has_zone(text: &str) -> bool {
    let time = text.trim().split_once(':').map_or("", |(_, time)| time);
    time.contains(|next: char| !next.is_ascii_digit() && !matches!(next, ':' | '.'))
}

/// The digits after the point of a time or a timestamp widen its type beyond microseconds.
fn time_precision(text: &str) -> u8 {
    text.trim()
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.bytes().take_while(u8::is_ascii_digit).count())
        .clamp(6, 9) as u8
}

impl Parser<'_> {
    pub fn is_number(&self, ahead: usize) -> bool {
        self.token(ahead).kind == Kind::Number
    }

    /// A whole number from zero up, or a marker whose value is one.
    pub fn integer(&mut self) -> Result<i32> {
        let start = self.position;
        if self.at_marker() {
            return match self.marker()?.kind() {
                ExprKind::Literal { value: Literal::Int { value: value @ 0.. } } => Ok(*value),
                _ => Err(self.error(
                    start,
                    "PARSE_SYNTAX_ERROR",
                    "The value of this parameter must be a whole number from zero up.",
                )),
            };
        }
        let value = self.peek(0).parse().map_err(|_| self.expected("a whole number below 2147483648"))?;
        self.advance();
        Ok(value)
    }

    /// The literal that comes next, if one does.
    pub fn literal(&mut self) -> Result<Option<Literal>> {
        let token = self.token(0);
        Ok(Some(match (token.kind, token.text) {
            (Kind::Number, _) => self.number()?,
            (Kind::Symbol, "-") if self.is_number(1) => self.number()?,
            (Kind::String, _) => Literal::String { value: self.string()? },
            (Kind::Word, "NULL" | "TRUE" | "FALSE") if self.peek(1) != "(" => match self.advance().text {
                "NULL" => Literal::Null,
                word => Literal::Boolean { value: word == "TRUE" },
            },
            (Kind::Word, "INTERVAL") if self.starts_interval_part(1) => self.interval()?,
            (Kind::Word, word) if self.is_string(1) && word != "CASE" => self.typed_literal()?,
            (Kind::Word, "DATE" | "TIMESTAMP" | "TIMESTAMP_NTZ" | "TIMESTAMP_LTZ" | "TIME")
                if is_among(self.peek(1), "? :") && self.is_spaced(1) =>
            {
                self.typed_literal()?
            }
            _ => return Ok(None),
        }))
    }

    fn number(&mut self) -> Result<Literal> {
        let start = self.position;
        let sign = if self.eat("-") { "-" } else { "" };
        let spelling = self.advance().text;
        let digits = spelling.trim_end_matches(['B', 'D', 'F', 'L', 'S', 'Y']);
        let text = format!("{sign}{digits}");
        let (data_type, fits) = match &spelling[digits.len()..] {
            "" if let Ok(value) = text.parse() => return Ok(Literal::Int { value }),
            "" if text.parse::<i64>().is_ok() => (DataType::Long, true),
            "Y" => (DataType::Byte, text.parse::<i8>().is_ok()),
            "S" => (DataType::Short, text.parse::<i16>().is_ok()),
            "L" => (DataType::Long, text.parse::<i64>().is_ok()),
            "F" => (DataType::Float, text.parse::<f64>().is_ok_and(|value| value.abs() <= f32::MAX.into())),
            suffix if suffix == "D" || (suffix.is_empty() && digits.contains('E')) => match text.parse::<f64>() {
                Ok(value) if value.is_finite() => return Ok(Literal::Double { value }),
                _ => (DataType::Double, false),
            },
            _ => (self.decimal_type_of(digits, start)?, true),
        };
        if !fits {
            let message = format!("The number {text} is outside the range of {}. Use a wider type.", data_type.sql());
            return Err(self.error(start, "INVALID_NUMERIC_LITERAL_RANGE", message));
        }
        Ok(typed(text, data_type))
    }

    fn decimal_type_of(&self, digits: &str, start: usize) -> Result<DataType> {
        let (mantissa, exponent) = digits.split_once('E').unwrap_or((digits, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let scale = fraction.len() as i64 - i64::from(exponent.parse().unwrap_or(i32::MAX));
        let significant =
            whole.bytes().chain(fraction.bytes()).skip_while(|digit| *digit == b'0').count().max(1) as i64;
        let precision = if scale < 0 { significant - scale } else { significant.max(scale) };
        if precision > MAX_PRECISION.into() {
            let message = format!(
                "This number needs {precision} digits, and a decimal holds {MAX_PRECISION}. Add a D to make it a double."
            );
            return Err(self.error(start, "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION", message));
        }
        Ok(DataType::decimal(precision as u8, scale.max(0) as i8))
    }

    fn typed_literal(&mut self) -> Result<Literal> {
        let start = self.position;
        let word = self.advance().text;
        let text = self.string()?;
        let data_type = match word {
            "DATE" => DataType::Date,
            "TIME" => DataType::Time { precision: time_precision(&text) },
            "TIMESTAMP" if !has_zone(&text) => self.settings.timestamp_type(),
            "TIMESTAMP" | "TIMESTAMP_LTZ" => DataType::Timestamp,
            "TIMESTAMP_NTZ" => DataType::TimestampNtz,
            "X" => return self.binary_literal(&text, start),
            _ => {
                let message = format!(
                    "{word} cannot stand before a string. Only DATE, TIME, TIMESTAMP, TIMESTAMP_NTZ, TIMESTAMP_LTZ, INTERVAL and X can; use CAST for other types."
                );
                return Err(self.error(start, "UNSUPPORTED_TYPED_LITERAL", message));
            }
        };
        let data_type = self.with_nanos(&data_type, time_precision(&text)).unwrap_or(data_type);
        Ok(typed(text, data_type))
    }

    fn binary_literal(&self, text: &str, start: usize) -> Result<Literal> {
        let digits: Option<Vec<u32>> = text.chars().map(|digit| digit.to_digit(16)).collect();
        let digits =
            digits.ok_or_else(|| self.error(start, "INVALID_TYPED_LITERAL", "X'…' takes only hexadecimal digits."))?;
        let byte = |pair: &[u32]| pair.iter().fold(0, |byte, digit| byte * 16 + digit) as u8;
        Ok(Literal::Binary { bytes: digits.rchunks(2).rev().map(byte).collect() })
    }
}
