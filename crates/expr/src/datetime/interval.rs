//! Year-month and day-time intervals in the text form of standard SQL.

use flintframe_plan::{Error, IntervalUnit, Result};

use super::print::{write_fraction, write_padded, write_pair};
use super::scanner::{Scanner, trimmed};
use super::{MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND};

/// How one unit is written.
struct Field {
    name: &'static str,
    /// In months or microseconds.
    size: i64,
    /// The digits that it may have when it leads.
    digits: usize,
    /// What stands before it, and what it must be less than, when it does not lead.
    separator: u8,
    limit: i64,
}

const FIELDS: [Field; 6] = [
    Field { name: "YEAR", size: 12, digits: usize::MAX, separator: b' ', limit: i64::MAX },
    Field { name: "MONTH", size: 1, digits: usize::MAX, separator: b'-', limit: 12 },
    Field { name: "DAY", size: MICROS_PER_DAY, digits: 9, separator: b' ', limit: i64::MAX },
    Field { name: "HOUR", size: MICROS_PER_HOUR, digits: 10, separator: b' ', limit: 24 },
    Field { name: "MINUTE", size: MICROS_PER_MINUTE, digits: 12, separator: b':', limit: 60 },
    Field { name: "SECOND", size: MICROS_PER_SECOND, digits: 13, separator: b':', limit: 60 },
];

fn fields(start: IntervalUnit, end: IntervalUnit) -> &'static [Field] {
    &FIELDS[start as usize..=end.max(start) as usize]
}

/// The months in a year or a month; the microseconds in any other unit.
pub fn unit_size(unit: IntervalUnit) -> i64 {
    FIELDS[unit as usize].size
}

/// `1-6`, or the whole of `INTERVAL '1-6' YEAR TO MONTH`, as months.
pub fn parse_year_month(text: &str, start: IntervalUnit, end: IntervalUnit) -> Result<i32> {
    parse(text, start, end)?.try_into().map_err(|_| out_of_range(text, "it is too long"))
}

/// `1 02:03:04.5`, or the whole of `INTERVAL '1 02:03:04.5' DAY TO SECOND`, as microseconds.
pub fn parse_day_time(text: &str, start: IntervalUnit, end: IntervalUnit) -> Result<i64> {
    parse(text, start, end)?.try_into().map_err(|_| out_of_range(text, "it is too long"))
}

fn parse(text: &str, start: IntervalUnit, end: IntervalUnit) -> Result<i128> {
    let fields = fields(start, end);
    let (sign, values, micros) = read(trimmed(text), fields).ok_or_else(|| unmatched(text, start, end))?;
    if let Some((field, _)) = fields.iter().zip(values).skip(1).find(|(field, value)| *value >= field.limit) {
        return Err(out_of_range(text, &format!("its {} must be less than {}", field.name, field.limit)));
    }
    let whole: i128 = fields.iter().zip(values).map(|(field, value)| i128::from(field.size) * i128::from(value)).sum();
    Ok(i128::from(sign) * (whole + i128::from(micros)))
}

/// The sign, each field's value, and the fraction of a second.
fn read(text: &str, fields: &[Field]) -> Option<(i64, [i64; 4], i64)> {
    let (first, last) = (fields.first()?, fields.last()?);
    let mut scanner = Scanner::new(text);
    let mut sign = 1;
    let is_literal = scanner.take_word("INTERVAL");
    if is_literal {
        scanner.take_space().then_some(())?;
        sign = scanner.sign().unwrap_or(1);
        scanner.require(b'\'')?;
    }
    sign *= scanner.sign().unwrap_or(1);
    let mut values = [scanner.number(1, first.digits)?, 0, 0, 0];
    for (field, value) in fields.iter().zip(&mut values).skip(1) {
        scanner.require(field.separator)?;
        *value = scanner.number(1, if field.name == "MONTH" { usize::MAX } else { 2 })?;
    }
    let nanos = if last.name == "SECOND" && scanner.take(b'.') { scanner.fraction(1, 9)? } else { 0 };
    if is_literal {
        scanner.require(b'\'')?;
        let words = [first.name, "TO", last.name];
        let words = if fields.len() == 1 { &words[..1] } else { &words[..] };
        words.iter().all(|word| scanner.take_space() && scanner.take_word(word)).then_some(())?;
    }
    scanner.is_done().then_some((sign, values, nanos / 1000))
}

fn unmatched(text: &str, start: IntervalUnit, end: IntervalUnit) -> Error {
    let class = match start {
        IntervalUnit::Year | IntervalUnit::Month => "INVALID_INTERVAL_FORMAT.UNMATCHED_FORMAT_STRING",
        _ => "INVALID_INTERVAL_FORMAT.UNMATCHED_FORMAT_STRING_WITH_NOTICE",
    };
    let mut example = String::new();
    write(&mut example, fields(start, end).iter().map(|field| field.size).sum(), start, end);
    Error::illegal_argument(
        class,
        format!("'{text}' does not have the form of this kind of interval, which is that of {example}."),
    )
}

fn out_of_range(text: &str, reason: &str) -> Error {
    Error::illegal_argument(
        "INVALID_INTERVAL_FORMAT.INTERVAL_PARSING",
        format!("'{text}' is not a valid interval: {reason}."),
    )
}

/// `INTERVAL '1-6' YEAR TO MONTH`.
pub fn write_year_month(out: &mut String, months: i32, start: IntervalUnit, end: IntervalUnit) {
    write(out, months.into(), start, end);
}

/// `INTERVAL '1 02:03:04.5' DAY TO SECOND`.
pub fn write_day_time(out: &mut String, micros: i64, start: IntervalUnit, end: IntervalUnit) {
    write(out, micros, start, end);
}

fn write(out: &mut String, value: i64, start: IntervalUnit, end: IntervalUnit) {
    out.push_str(if value < 0 { "INTERVAL '-" } else { "INTERVAL '" });
    let mut rest = value.unsigned_abs();
    for (place, field) in fields(start, end).iter().enumerate() {
        let count = rest / field.size as u64;
        rest %= field.size as u64;
        match (place, start) {
            (0, _) => write_padded(out, count, if start > IntervalUnit::Day { 2 } else { 1 }),
            (_, IntervalUnit::Year) => out.extend(["-", itoa::Buffer::new().format(count)]),
            _ => write_pair(out, field.separator.into(), count as u32),
        }
    }
    if end == IntervalUnit::Second {
        write_fraction(out, rest as u32 * 1000);
    }
    out.extend(["' ", FIELDS[start as usize].name]);
    if start != end {
        out.extend([" TO ", FIELDS[end as usize].name]);
    }
}
