//! Calendar intervals in the form `1 year 2 days 3.5 seconds`.

use arrow::datatypes::IntervalMonthDayNano;
use flintframe_plan::{Error, ErrorKind, Result};

use super::print::{write_fraction, write_padded};
use super::scanner::{Scanner, trimmed};
use super::{MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND};

/// A unit's name, whether it adds to the months, the days or the microseconds, and how many.
const UNITS: [(&str, usize, i64); 9] = [
    ("year", 0, 12),
    ("month", 0, 1),
    ("week", 1, 7),
    ("day", 1, 1),
    ("hour", 2, MICROS_PER_HOUR),
    ("minute", 2, MICROS_PER_MINUTE),
    ("second", 2, MICROS_PER_SECOND),
    ("millisecond", 2, 1000),
    ("microsecond", 2, 1),
];

/// The end of the error's class, and its reason.
type Fault = (&'static str, &'static str);

const TOO_LONG: Fault = ("ARITHMETIC_EXCEPTION", "it is too long");

/// Any number of amounts with their units, after an optional `interval`.
pub fn parse_calendar_interval(text: &str) -> Result<IntervalMonthDayNano> {
    read(trimmed(text)).map_err(|(class, reason)| {
        let message = format!("'{text}' is not an interval such as '1 day 2.5 seconds': {reason}.");
        Error::new(ErrorKind::IllegalArgument, format!("INVALID_INTERVAL_FORMAT.{class}"), message)
    })
}

fn read(text: &str) -> Result<IntervalMonthDayNano, Fault> {
    let mut scanner = Scanner::new(text);
    if scanner.take_word("interval") && !scanner.take_space() && !scanner.is_done() {
        return Err(("INVALID_PREFIX", "a space must follow the word `interval`"));
    }
    if scanner.is_done() {
        return Err(("INPUT_IS_EMPTY", "it is empty"));
    }
    let mut totals = [0i64; 3];
    while !scanner.is_done() {
        let (sign, whole, micros) = read_amount(&mut scanner)?;
        let (_, total, size) = UNITS
            .into_iter()
            .find(|(name, ..)| scanner.take_word(name))
            .filter(|_| {
                scanner.take_word("s");
                scanner.take_space() || scanner.is_done()
            })
            .ok_or((
                "INVALID_UNIT",
                "the units are year, month, week, day, hour, minute, second, millisecond and microsecond",
            ))?;
        if micros.is_some() && size != MICROS_PER_SECOND {
            return Err(("INVALID_FRACTION", "only seconds may have a fraction"));
        }
        let amount = i128::from(sign) * (whole * i128::from(size) + i128::from(micros.unwrap_or(0)));
        totals[total] = (i128::from(totals[total]) + amount).try_into().map_err(|_| TOO_LONG)?;
    }
    let narrow = |total: i64| i32::try_from(total).map_err(|_| TOO_LONG);
    Ok(IntervalMonthDayNano::new(narrow(totals[0])?, narrow(totals[1])?, totals[2]))
}

/// A sign, a whole number and its fraction in millionths, with the space after them.
fn read_amount(scanner: &mut Scanner<'_>) -> Result<(i64, i128, Option<i64>), Fault> {
    const NOT_A_NUMBER: Fault = ("INVALID_VALUE", "an amount is not a number followed by a space");
    if !matches!(scanner.peek(), Some(b'+' | b'-' | b'.' | b'0'..=b'9')) {
        return Err(("UNRECOGNIZED_NUMBER", "a number must stand before each unit"));
    }
    let sign = scanner.sign().unwrap_or(1);
    scanner.take_space();
    if scanner.is_done() {
        return Err(("MISSING_NUMBER", "a number must follow the sign"));
    }
    let (digits, rest) = scanner.rest.split_at(scanner.digits_ahead(usize::MAX));
    let whole = if digits.is_empty() { 0 } else { digits.parse::<i64>().map_err(|_| TOO_LONG)? };
    scanner.rest = rest;
    let mut micros = None;
    if scanner.take(b'.') {
        if scanner.digits_ahead(10) > 9 {
            return Err(("INVALID_PRECISION", "a fraction has at most nine digits"));
        }
        let nanos = scanner.fraction(usize::from(digits.is_empty()), 9).ok_or(NOT_A_NUMBER)?;
        micros = (nanos > 0).then_some(nanos / 1000);
    }
    if scanner.is_done() {
        return Err(("MISSING_UNIT", "a unit must follow each number"));
    }
    if scanner.take_space() { Ok((sign, whole.into(), micros)) } else { Err(NOT_A_NUMBER) }
}

pub fn write_calendar_interval(out: &mut String, interval: IntervalMonthDayNano) {
    let (months, micros) = (i64::from(interval.months), interval.nanoseconds);
    let start = out.len();
    let wholes = [
        (months / 12, " years "),
        (months % 12, " months "),
        (interval.days.into(), " days "),
        (micros / MICROS_PER_HOUR, " hours "),
        (micros % MICROS_PER_HOUR / MICROS_PER_MINUTE, " minutes "),
    ];
    for (amount, unit) in wholes.into_iter().filter(|(amount, _)| *amount != 0) {
        out.extend([itoa::Buffer::new().format(amount), unit]);
    }
    let rest = micros % MICROS_PER_MINUTE;
    if rest == 0 && out.len() > start {
        out.pop();
        return;
    }
    if rest < 0 {
        out.push('-');
    }
    write_padded(out, (rest / MICROS_PER_SECOND).unsigned_abs(), 1);
    write_fraction(out, (rest % MICROS_PER_SECOND).unsigned_abs() as u32 * 1000);
    out.push_str(" seconds");
}
