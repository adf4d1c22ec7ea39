//! `format_number`, with the patterns of Java's `DecimalFormat` for the United States.

use std::io::Write;
use std::iter::repeat_n;

use flintframe_expr::coerce::decimal_of;
use flintframe_expr::kernel::Text;
use flintframe_expr::text::{Digits, write_decimal, write_integer};
use flintframe_expr::{Args, Expr};
use flintframe_plan::{DataType, Error, Result};

use super::rounding::Rounding;
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[define("format_number", "value format", format_number)];

/// Java shows no more places of a double than this.
const MOST_PLACES: i32 = 340;

#[derive(Default)]
struct DecimalFormat {
    /// The prefix and suffix of positive numbers, then of negative ones.
    affixes: [[String; 2]; 2],
    /// The power of ten that a percent or per-mille sign multiplies by.
    shift: i32,
    least_whole: usize,
    most_whole: usize,
    group: usize,
    least_places: usize,
    most_places: usize,
    always_point: bool,
    exponent_digits: usize,
}

/// `digits` × 10^`exponent`.
struct Number {
    digits: i128,
    exponent: i32,
    /// The double that the digits stand for, whose exact value decides a tie.
    double: Option<f64>,
}

fn format_number(call: &mut Call<'_>) -> Result<Expr> {
    match call.data_type(0) {
        DataType::Null | DataType::Float | DataType::Double => call.coerce(0, &DataType::Double)?,
        other if other.is_numeric() => call.coerce_to_decimal(0)?,
        _ => return Err(call.wrong_type(0, "a number")),
    }
    match call.data_type(1) {
        DataType::Null => call.coerce(1, &DataType::Int)?,
        DataType::Int | DataType::String => {}
        _ => return Err(call.wrong_type(1, "INT or STRING")),
    }
    let scale = decimal_of(call.data_type(0)).map(|(_, scale)| scale);
    Ok(call.nullable_kernel(DataType::String, move |args| format_rows(args, scale)))
}

fn format_rows(args: &Args<'_>, scale: Option<i8>) -> Result<arrow::array::ArrayRef> {
    let (decimals, doubles) = (args.reader::<i128>(0).ok(), args.reader::<f64>(0).ok());
    let (places, patterns) = (args.reader::<i32>(1).ok(), args.reader::<Text>(1).ok());
    let (mut format, mut compiled, mut scratch) = (DecimalFormat::new("")?, "", String::new());
    let mut builder = arrow::array::StringViewBuilder::with_capacity(args.rows);
    let mut out = String::new();
    for row in 0..args.rows {
        let number = match (&decimals, &doubles) {
            (Some(decimals), _) => decimals.get(row).map(|digits| Number {
                digits,
                exponent: -i32::from(scale.unwrap_or(0)),
                double: None,
            }),
            (_, doubles) => doubles.as_ref().and_then(|doubles| doubles.get(row)).map(Number::of),
        };
        let count = places.as_ref().and_then(|places| places.get(row)).filter(|count| *count >= 0);
        match (&number, count, patterns.as_ref().and_then(|patterns| patterns.get(row))) {
            (Some(_), Some(count), _) => {
                (format.least_places, format.most_places) =
                    (count.min(MOST_PLACES) as usize, count.min(MOST_PLACES) as usize)
            }
            (Some(_), _, Some(pattern)) if pattern != compiled => {
                (format, compiled) = (DecimalFormat::new(pattern)?, pattern)
            }
            (Some(_), _, Some(_)) => {}
            _ => {
                builder.append_null();
                continue;
            }
        }
        out.clear();
        number.into_iter().for_each(|number| format.write(&number, &mut scratch, &mut out));
        builder.append_value(&out);
    }
    Ok(std::sync::Arc::new(builder.finish()))
}

impl Number {
    fn of(double: f64) -> Self {
        let Digits { significand, exponent } = Digits::of_double(if double.is_finite() { double } else { 0.0 });
        Self { digits: significand.into(), exponent, double: Some(double) }
    }

    /// The magnitude without its last so many digits, rounded half to even.
    fn drop_digits(&self, count: i32) -> i128 {
        let digits = self.digits.abs();
        if let Some(double) = self.double.filter(|_| count == 1 && digits % 10 == 5) {
            let mut exact = [0; 64];
            let written = write!(&mut exact[..], "{:.40e}", double.abs());
            let mut rest = exact.iter().filter(|byte| **byte != b'.').take(41).skip(digits.ilog10() as usize);
            match rest.next().filter(|_| written.is_ok()) {
                Some(b'4') => return digits / 10,
                _ if rest.any(|digit| *digit != b'0') => return digits / 10 + 1,
                _ => {}
            }
        }
        Rounding::HalfEven.drop_digits(digits, count.into())
    }
}

impl DecimalFormat {
    fn new(pattern: &str) -> Result<Self> {
        let pattern = if pattern.is_empty() { "#,##0" } else { pattern };
        Self::parse(pattern).ok_or_else(|| {
            Error::illegal_argument(
                "INVALID_PARAMETER_VALUE.PATTERN",
                format!("'{pattern}' is not a pattern for `format_number`, as '#,##0.00' is."),
            )
        })
    }

    fn parse(pattern: &str) -> Option<Self> {
        let mut format = Self::default();
        let mut rest = pattern;
        let (affixes, number) = format.read_part(&mut rest)?;
        let negative = match rest.strip_prefix(';').filter(|rest| !rest.is_empty()) {
            Some(mut rest) => Some(Self::default().read_part(&mut rest)?.0),
            None => None,
        };
        let negative = negative
            .filter(|negative| *negative != affixes)
            .unwrap_or_else(|| [format!("-{}", affixes[0]), affixes[1].clone()]);
        format.affixes = [affixes, negative];

        let (number, exponent) =
            number.split_once('E').map_or((number, None), |(number, exponent)| (number, Some(exponent)));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let count = |text: &str, symbol: char| text.matches(symbol).count();
        let digits = number.replace([',', '.'], "");
        let misplaced =
            digits.trim_matches('#').contains('#') || whole.replace(',', "").contains("0#") || fraction.contains("#0");
        let bad_exponent =
            exponent.is_some_and(|digits| digits.is_empty() || digits.bytes().any(|digit| digit != b'0'));
        if misplaced || bad_exponent || whole.ends_with(',') || fraction.contains([',', '.']) {
            return None;
        }
        format.most_whole = count(whole, '0') + count(whole, '#');
        (format.least_whole, format.least_places, format.most_places) =
            (count(whole, '0'), count(fraction, '0'), fraction.len());
        // With a point and no zero, the digit next to the point counts as one.
        if number.contains('.') && !digits.contains('0') {
            *if whole.is_empty() { &mut format.least_places } else { &mut format.least_whole } = digits.len().min(1);
        }
        format.group = whole.rsplit_once(',').map_or(0, |(_, last)| last.len());
        format.always_point = number.starts_with('.') || number.ends_with('.');
        format.exponent_digits = exponent.map_or(0, str::len);
        Some(format)
    }

    /// Reads a prefix, a number's pattern and a suffix.
    fn read_part<'a>(&mut self, rest: &mut &'a str) -> Option<([String; 2], &'a str)> {
        let prefix = self.read_affix(rest)?;
        let (number, after) = rest.split_at(rest.find(|each| !"#0,.E".contains(each)).unwrap_or(rest.len()));
        *rest = after;
        let suffix = self.read_affix(rest)?;
        (rest.is_empty() || rest.starts_with(';')).then_some(([prefix, suffix], number))
    }

    fn read_affix(&mut self, rest: &mut &str) -> Option<String> {
        let (mut affix, mut quoted) = (String::new(), false);
        while let Some(next) = rest.chars().next().filter(|next| quoted || !"#0,.;".contains(*next)) {
            *rest = &rest[next.len_utf8()..];
            match next {
                '\'' if rest.starts_with('\'') => *rest = &rest[1..],
                '\'' => {
                    quoted = !quoted;
                    continue;
                }
                '%' | '‰' if !quoted => self.shift = if next == '%' { 2 } else { 3 },
                _ => {}
            }
            affix.push(if next == '¤' && !quoted { '$' } else { next });
        }
        (!quoted).then_some(affix)
    }

    fn write(&self, number: &Number, scratch: &mut String, out: &mut String) {
        let [prefix, suffix] =
            &self.affixes[usize::from(number.double.map_or(number.digits < 0, f64::is_sign_negative))];
        match number.double {
            Some(double) if double.is_nan() => return out.push_str("NaN"),
            Some(double) if double.is_infinite() => return out.extend([prefix, "∞", suffix]),
            _ => out.push_str(prefix),
        }
        let length = |digits: i128| digits.unsigned_abs().checked_ilog10().map_or(0, |log| log as i32 + 1);
        let exponent = number.exponent + self.shift;
        let scientific = self.exponent_digits > 0;
        let excess = if scientific {
            length(number.digits) - (self.most_whole + self.most_places) as i32
        } else {
            -exponent - self.most_places as i32
        }
        .max(0);
        let (digits, exponent) = (number.drop_digits(excess), exponent + excess);
        let power = match length(digits) + exponent {
            _ if !scientific || digits == 0 => 0,
            // Optional whole digits make the exponent a multiple of their count.
            whole if self.most_whole > self.least_whole.max(1) => {
                (whole - 1).div_euclid(self.most_whole as i32) * self.most_whole as i32
            }
            whole => whole - self.least_whole as i32,
        };
        self.write_digits(digits, exponent - power, scratch, out);
        if scientific {
            out.push_str(if power < 0 { "E-" } else { "E" });
            out.extend(repeat_n('0', self.exponent_digits.saturating_sub(length(power.into()).max(1) as usize)));
            write_integer(out, power.abs().into());
        }
        out.push_str(suffix);
    }

    fn write_digits(&self, digits: i128, exponent: i32, scratch: &mut String, out: &mut String) {
        scratch.clear();
        let places = (-exponent).max(0) as usize;
        scratch.extend(repeat_n('0', self.least_whole + places));
        write_decimal(scratch, digits, 0);
        scratch.extend(repeat_n('0', exponent.max(0) as usize));
        let (whole, fraction) = scratch.split_at(scratch.len() - places);
        let fraction = fraction.trim_end_matches('0');
        let has_fraction = !fraction.is_empty() || self.least_places > 0;
        let width = whole.trim_start_matches('0').len().max(self.least_whole).max(usize::from(!has_fraction));
        for (index, digit) in whole[whole.len() - width..].chars().enumerate() {
            let separates = index > 0 && self.exponent_digits == 0 && (width - index).is_multiple_of(self.group);
            out.extend(separates.then_some(','));
            out.push(digit);
        }
        out.extend((has_fraction || self.always_point).then_some('.'));
        out.push_str(fraction);
        out.extend(repeat_n('0', self.least_places.saturating_sub(fraction.len())));
    }
}
