//! One placeholder of `pl.format`, by the format specification that Python defines.

use std::fmt::Write;
use std::sync::LazyLock;

use flintframe_expr::text::write_decimal;
use flintframe_plan::Result;
use regex::Regex;

use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::cast;
use crate::function::decimal::rescale;
use crate::function::kernel::{Numbers, Texts, floats, written};

pub(super) const FUNCTIONS: &[Definition] = &[Definition::elementwise("formatValue", format)];

struct Specification {
    fill: char,
    align: Option<char>,
    /// What stands before a number that is not negative.
    plus: String,
    is_alternate: bool,
    width: usize,
    thousands: Option<char>,
    precision: Option<usize>,
    code: Option<char>,
}

impl Specification {
    fn parse(text: &str) -> Option<Self> {
        static SHAPE: LazyLock<Option<Regex>> = LazyLock::new(|| {
            Regex::new(
                r"(?s)^(?:(.)?([<>^=]))?([-+ ])?(#)?(0)?([0-9]{1,4})?([,_])?(?:\.([0-9]{1,3}))?([sbcdoxXeEfFgG%])?$",
            )
            .ok()
        });
        let parts = SHAPE.as_ref()?.captures(text)?;
        let letter = |group| parts.get(group).and_then(|part| part.as_str().chars().next());
        let number = |group| parts.get(group).map(|part| part.as_str().parse().unwrap_or(usize::MAX));
        Some(Self {
            fill: letter(1).or(letter(5)).unwrap_or(' '),
            align: letter(2).or(letter(5).map(|_| '=')),
            plus: letter(3).filter(|sign| *sign != '-').into_iter().collect(),
            is_alternate: letter(4).is_some(),
            width: number(6).unwrap_or(0),
            thousands: letter(7),
            precision: number(8),
            code: letter(9),
        })
    }

    fn write_padded(&self, out: &mut String, lead: &str, body: &str, align: char) {
        let room = self.width.saturating_sub(lead.len() + body.chars().count());
        let (before, inside) = match self.align.unwrap_or(align) {
            '=' if align == '>' => (0, room),
            '>' => (room, 0),
            '^' => (room / 2, 0),
            _ => (0, 0),
        };
        let fill = |count| std::iter::repeat_n(self.fill, count);
        out.extend(
            fill(before)
                .chain(lead.chars())
                .chain(fill(inside))
                .chain(body.chars())
                .chain(fill(room - before - inside)),
        );
    }

    /// Gives a number in plain text its sign, prefix, separators and padding.
    fn write_number(&self, out: &mut String, text: &str) {
        let (sign, digits) = text.strip_prefix('-').map_or((&*self.plus, text), |digits| ("-", digits));
        let radix = self.code.filter(|code| "boxX".contains(*code));
        let lead = radix.filter(|_| self.is_alternate).map_or_else(|| sign.to_owned(), |code| format!("{sign}0{code}"));
        let mut body = digits.to_owned();
        if let Some(separator) = self.thousands {
            let size = if radix.is_some() { 4 } else { 3 };
            let mut whole =
                digits.find(|letter: char| radix.is_none() && !letter.is_ascii_digit()).unwrap_or(digits.len());
            // Leading zeros are separated like any other digits.
            while self.fill == '0'
                && self.align == Some('=')
                && whole > 0
                && lead.len() + body.len() + (whole - 1) / size < self.width
            {
                body.insert(0, '0');
                whole += 1;
            }
            (1..whole.div_ceil(size)).for_each(|group| body.insert(whole - group * size, separator));
        }
        self.write_padded(out, &lead, &body, '>');
    }

    fn write_float(&self, out: &mut String, value: f64) -> std::fmt::Result {
        let (code, precision) = (self.code.unwrap_or('g'), self.precision.unwrap_or(6));
        let scientific = |digits: usize| {
            let text = format!("{value:.digits$e}");
            let (front, exponent) = text.split_once('e').unwrap_or_default();
            (front.to_owned(), exponent.parse::<i32>().unwrap_or(0))
        };
        match code.to_ascii_lowercase() {
            _ if !value.is_finite() => {
                write!(out, "{}{}", value.to_string().to_lowercase(), if code == '%' { "%" } else { "" })?
            }
            'f' => write!(out, "{value:.precision$}")?,
            '%' => write!(out, "{:.precision$}%", value * 100.0)?,
            'e' => {
                let (front, exponent) = scientific(precision);
                write!(out, "{front}e{exponent:+03}")?;
            }
            _ => {
                let digits = precision.max(1) as i32;
                let (front, exponent) = scientific(digits as usize - 1);
                let is_plain = (-4..digits - i32::from(self.code.is_none())).contains(&exponent);
                let front = if is_plain { format!("{value:.*}", (digits - 1 - exponent) as usize) } else { front };
                out.push_str(if front.contains('.') && !self.is_alternate {
                    front.trim_end_matches('0').trim_end_matches('.')
                } else {
                    &front
                });
                if !is_plain {
                    write!(out, "e{exponent:+03}")?;
                } else if self.code.is_none() && !out.contains('.') {
                    out.push_str(".0");
                }
            }
        }
        if code.is_ascii_uppercase() {
            out.make_ascii_uppercase();
        }
        Ok(())
    }
}

fn write_whole(out: &mut String, value: i128, code: char) -> std::fmt::Result {
    let (sign, size) = (if value < 0 { "-" } else { "" }, value.unsigned_abs());
    match code {
        'b' => write!(out, "{sign}{size:b}"),
        'o' => write!(out, "{sign}{size:o}"),
        'x' => write!(out, "{sign}{size:x}"),
        'X' => write!(out, "{sign}{size:X}"),
        'c' => {
            out.write_char(u32::try_from(value).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER))
        }
        _ => write!(out, "{value}"),
    }
}

/// The numbers as plain text, with no sign but a minus.
fn digits(column: &Column, specification: &Specification) -> Result<Option<Column>> {
    let (rows, precision) = (column.len(), specification.precision);
    match (specification.code, &column.dtype) {
        (None, _) if precision.is_none() => cast(column, &DType::String, true),
        (Some(code @ ('b' | 'c' | 'd' | 'o' | 'x' | 'X')), dtype) if dtype.is_integer() && precision.is_none() => {
            let values = Numbers::<i128>::of(&cast(column, &DType::Int128, true)?)?;
            written(rows, |row, out| {
                Ok(values.get(row).map(|value| write_whole(out, value, code)).transpose()?.is_some())
            })
        }
        (Some('b' | 'c' | 'd' | 'o' | 'x' | 'X'), _) => return Ok(None),
        (Some(code @ ('f' | 'F' | '%')), DType::Decimal { scale, .. })
            if precision.is_none_or(|places| places < 38) =>
        {
            let (values, places) = (Numbers::<i128>::of(column)?, precision.unwrap_or(6) as i8);
            let scale = scale - if code == '%' { 2 } else { 0 };
            written(rows, |row, out| {
                let Some(value) = values.get(row) else { return Ok(false) };
                let kept = places.min(scale.max(0));
                write_decimal(
                    out,
                    rescale(value, scale, kept).ok_or_else(|| error::compute("A decimal is too large to format."))?,
                    kept,
                );
                out.extend(
                    (kept == 0 && places > 0)
                        .then_some('.')
                        .into_iter()
                        .chain((kept..places).map(|_| '0'))
                        .chain((code == '%').then_some('%')),
                );
                Ok(true)
            })
        }
        _ => {
            let values = floats(column)?;
            written(rows, |row, out| {
                Ok(values.get(row).map(|value| specification.write_float(out, value)).transpose()?.is_some())
            })
        }
    }
    .map(Some)
}

fn format(call: &Call<'_>) -> Result<Column> {
    let (column, source) = (call.column(0)?, call.options.required::<&str>("specification")?);
    let refuse = || error::invalid_operation(format!("{source:?} is not a format for the type {}.", column.dtype));
    let specification = Specification::parse(source).ok_or_else(refuse)?;
    if column.dtype.is_numeric() && specification.code != Some('s') {
        let texts = Texts::of(&digits(&column, &specification)?.ok_or_else(refuse)?)?;
        return written(call.rows, |row, out| {
            Ok(texts.get(row).map(|text| specification.write_number(out, text)).is_some())
        });
    }
    if specification.code.is_some_and(|code| code != 's')
        || specification.thousands.is_some()
        || !specification.plus.is_empty()
    {
        return Err(refuse());
    }
    let texts = Texts::of(&cast(&column, &DType::String, true)?)?;
    written(call.rows, |row, out| {
        let Some(text) = texts.get(row) else { return Ok(false) };
        let end = specification
            .precision
            .and_then(|count| text.char_indices().nth(count))
            .map_or(text.len(), |(byte, _)| byte);
        specification.write_padded(out, "", &text[..end], '<');
        Ok(true)
    })
}
