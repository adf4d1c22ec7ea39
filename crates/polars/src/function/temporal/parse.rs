//! Dates and times from text, by a `strptime` pattern or by the family of patterns that the first value fits.

use chrono::format::{Fixed, Item, Numeric, Parsed, StrftimeItems, parse_and_remainder};
use chrono::{Datelike, Timelike};
use flintframe_expr::datetime::{Civil, Clock, NANOS_PER_SECOND};
use flintframe_plan::Result;

use super::timeline::{Timeline, datetime_type};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::function::cast::first_lost;
use crate::function::kernel::{Texts, numbers, try_numbers};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("str.strptime", strptime),
    // The first value of the whole column decides the order of day and year, so no part is read alone.
    Definition::ordered("str.inferTime", strptime),
];

type Pattern = Vec<Item<'static>>;

/// What a text says: a local date and time, and the seconds by which they are ahead of UTC.
#[derive(Clone, Copy)]
struct Reading {
    days: i64,
    nanoseconds: i64,
    offset: Option<i32>,
}

fn compile(pattern: &str) -> Result<Pattern> {
    StrftimeItems::new(pattern)
        .parse_to_owned()
        .map_err(|_| error::compute(format!("{pattern:?} is not a format of dates or times.")))
}

fn read(text: &str, pattern: &Pattern, dtype: &DType, is_whole: bool) -> Option<Reading> {
    let mut parsed = Parsed::new();
    if !parse_and_remainder(&mut parsed, text, pattern.iter()).ok()?.is_empty() && is_whole {
        return None;
    }
    let offset = parsed.offset();
    let (date, time) = if parsed.timestamp().is_some() {
        let moment = parsed.to_naive_datetime_with_offset(offset.unwrap_or(0)).ok()?;
        (moment.date(), moment.time())
    } else {
        let names_day = parsed
            .day()
            .or(parsed.ordinal())
            .or(parsed.isoweek())
            .or(parsed.week_from_mon())
            .or(parsed.week_from_sun());
        if names_day.is_none() {
            parsed.set_month(parsed.month().unwrap_or(1).into()).and_then(|()| parsed.set_day(1)).ok()?;
        }
        let date = if *dtype == DType::Time { Default::default() } else { parsed.to_naive_date().ok()? };
        let is_midnight = parsed.hour_mod_12().is_none() || *dtype == DType::Date;
        (date, if is_midnight { Default::default() } else { parsed.to_naive_time().ok()? })
    };
    let days = Civil { year: date.year(), month: date.month(), day: date.day() }.days();
    let nanoseconds = i64::from(time.num_seconds_from_midnight()) * NANOS_PER_SECOND + i64::from(time.nanosecond());
    Some(Reading { days, nanoseconds, offset })
}

/// Reads padded numbers between fixed separators, which most formats are, without `read`'s bookkeeping.
/// It gives nothing for whatever else, and leaves that to `read`.
fn read_padded(text: &str, pattern: &Pattern) -> Option<Reading> {
    let (mut cursor, mut clock) = (Cursor(text.as_bytes()), Clock::default());
    let (mut year, mut month, mut day) = (None, None, None);
    for item in pattern {
        match item {
            Item::Numeric(Numeric::Year, _) if year.is_none() => year = Some(cursor.number(4, 4)?),
            Item::Numeric(Numeric::Month, _) if month.is_none() => month = Some(cursor.number(2, 2)?),
            Item::Numeric(Numeric::Day, _) if day.is_none() => day = Some(cursor.number(2, 2)?),
            Item::Numeric(Numeric::Hour, _) => clock.hour = cursor.number(2, 2)?,
            Item::Numeric(Numeric::Minute, _) => clock.minute = cursor.number(2, 2)?,
            Item::Numeric(Numeric::Second, _) => clock.second = cursor.number(2, 2)?,
            Item::Fixed(Fixed::Nanosecond) => clock.nano = cursor.fraction()?,
            Item::OwnedLiteral(part) | Item::OwnedSpace(part) => cursor.0 = cursor.0.strip_prefix(part.as_bytes())?,
            _ => return None,
        }
    }
    let days = Civil::new(year?.into(), month?.into(), day?.into())?.days();
    cursor.0.is_empty().then_some(Reading { days, nanoseconds: clock.nanos()?, offset: None })
}

/// The front of a text, as it is read.
struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    fn skip(&mut self, any: &[u8]) -> Option<u8> {
        let (first, rest) = self.0.split_first().filter(|(first, _)| any.contains(first))?;
        self.0 = rest;
        Some(*first)
    }

    fn digits(&self) -> usize {
        self.0.iter().take_while(|byte| byte.is_ascii_digit()).count()
    }

    fn number(&mut self, least: usize, most: usize) -> Option<u32> {
        let (digits, rest) = self.0.split_at(
            Some(self.0.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count())
                .filter(|count| *count >= least)?,
        );
        self.0 = rest;
        Some(digits.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')))
    }

    fn date(&mut self, is_year_first: bool) -> Option<i64> {
        let (year, day) = ((4, 4), (1, 2));
        let (front, back) = if is_year_first { (year, day) } else { (day, year) };
        let first = self.number(front.0, front.1)?;
        let separator = self.skip(b"-/.")?;
        let month = self.number(1, 2)?;
        self.skip(&[separator])?;
        let last = self.number(back.0, back.1)?;
        let (year, day) = if is_year_first { (first, last) } else { (last, first) };
        Some(Civil::new(year.into(), month.into(), day.into())?.days())
    }

    fn time(&mut self) -> Option<i64> {
        let hour = self.number(1, 2)?;
        self.skip(b":");
        let minute = self.number(2, 2)?;
        let second = if self.skip(b":").is_some() || self.digits() > 0 { self.number(2, 2)? } else { 0 };
        Clock { hour, minute, second, nano: self.fraction()? }.nanos()
    }

    /// The nanoseconds after a point, or zero if there is no point.
    fn fraction(&mut self) -> Option<u32> {
        if self.skip(b".").is_none() {
            return Some(0);
        }
        let digits = self.digits();
        let nanoseconds = self.number(1, 9)? * 10u32.pow(9u32.saturating_sub(digits as u32));
        self.0 = &self.0[digits.saturating_sub(9)..];
        Some(nanoseconds)
    }

    fn offset(&mut self) -> Option<i32> {
        let sign = match self.skip(b"Zz+-")? {
            b'+' => 1,
            b'-' => -1,
            _ => return Some(0),
        };
        let hours = self.number(2, 2).filter(|hours| *hours < 24)?;
        let minutes = if self.skip(b":").is_some() || self.digits() > 0 { self.number(2, 2)? } else { 0 };
        Some(sign * (hours * 3600 + minutes * 60) as i32)
    }
}

/// Reads `2020-01-31`, `31/01/2020` and their like, then a time and an offset where the type has them.
fn read_usual(text: &str, dtype: &DType, is_year_first: bool) -> Option<Reading> {
    let mut cursor = Cursor(text.as_bytes());
    let mut reading = Reading { days: 0, nanoseconds: 0, offset: None };
    if *dtype != DType::Time {
        reading.days = cursor.date(is_year_first)?;
    }
    if *dtype == DType::Time || (*dtype != DType::Date && cursor.skip(b"T ").is_some()) {
        reading.nanoseconds = cursor.time()?;
        if *dtype != DType::Time && !cursor.0.is_empty() {
            reading.offset = Some(cursor.offset()?);
        }
    }
    cursor.0.is_empty().then_some(reading)
}

fn assemble(
    dtype: &DType,
    rows: usize,
    ambiguous: Option<&Texts>,
    each: &dyn Fn(usize) -> Option<Reading>,
) -> Result<Column> {
    let timeline = Timeline::of(dtype)?;
    match dtype {
        DType::Date => numbers(dtype, rows, |row| i32::try_from(each(row)?.days).ok()),
        DType::Time => {
            numbers(dtype, rows, |row| Some(each(row)?.nanoseconds % flintframe_expr::datetime::NANOS_PER_DAY))
        }
        _ => try_numbers(dtype, rows, |row| {
            let Some(reading) = each(row) else { return Ok(None) };
            let Ok(local) = timeline.join(reading.days, reading.nanoseconds) else { return Ok(None) };
            match reading.offset {
                Some(offset) => Ok(local.checked_sub(i64::from(offset) * timeline.unit.per_second())),
                None => super::zone::localize(
                    timeline,
                    local,
                    ambiguous.map_or(Some("raise"), |texts| texts.get(row)),
                    false,
                ),
            }
        }),
    }
}

/// Reads ISO 8601 text, and gives null for any other.
pub fn parse_iso(column: &Column, dtype: &DType) -> Result<Column> {
    let texts = Texts::of(column)?;
    assemble(dtype, column.len(), None, &|row| read_usual(texts.get(row)?, dtype, true))
}

/// The type that a call asks for, with the unit and the zone that its format implies where it names none.
fn target(call: &Call<'_>, format: &str, pattern: &Pattern) -> Result<DType> {
    let has = |test: &dyn Fn(&Item<'static>) -> bool| pattern.iter().any(test);
    let has_number = |field: Numeric| has(&|item| matches!(item, Item::Numeric(own, _) if *own == field));
    let is_twelve_hour = has_number(Numeric::Hour12);
    if (has_number(Numeric::Hour) || is_twelve_hour) != has_number(Numeric::Minute) {
        return Err(error::compute(format!(
            "The format {format:?} must have both the hour and the minute, or neither."
        )));
    }
    if is_twelve_hour != has(&|item| matches!(item, Item::Fixed(Fixed::LowerAmPm | Fixed::UpperAmPm))) {
        return Err(error::compute(format!("The format {format:?} must have both %I and %p, or neither.")));
    }
    let mentions = |codes: &[&str]| codes.iter().any(|code| format.contains(code));
    let implied = match (mentions(&["%.9f", "%9f"]), mentions(&["%.3f", "%3f"])) {
        (true, _) => TimeUnit::Nanoseconds,
        (_, true) => TimeUnit::Milliseconds,
        _ => TimeUnit::Microseconds,
    };
    let has_offset = mentions(&["%z", "%:z", "%::z", "%:::z", "%#z", "%+"]);
    match call.options.required("type")? {
        "Date" => Ok(DType::Date),
        "Time" => Ok(DType::Time),
        "Datetime" => datetime_type(
            call.options.or("timeUnit", implied)?,
            call.options.get("timeZone")?.or(has_offset.then_some("UTC")),
        ),
        other => Err(error::value(format!("`strptime` gives a Date, a Datetime or a Time, not {other}."))),
    }
}

fn strptime(call: &Call<'_>) -> Result<Column> {
    let (column, format) = (call.column(0)?, call.options.get::<&str>("format")?);
    let (texts, ambiguous) = (Texts::of(&column)?, Texts::of(&call.column(1)?)?);
    let (strict, exact) = (call.options.or("strict", true)?, call.options.or("exact", true)?);
    let pattern = compile(format.unwrap_or_default())?;
    let dtype = target(call, format.unwrap_or_default(), &pattern)?;
    let result = if format.is_some() {
        assemble(&dtype, call.rows, Some(&ambiguous), &|row| {
            let text = texts.get(row)?;
            if exact {
                return read_padded(text, &pattern).or_else(|| read(text, &pattern, &dtype, true));
            }
            text.char_indices().find_map(|(start, _)| read(&text[start..], &pattern, &dtype, false))
        })?
    } else {
        if !exact {
            return Err(error::invalid_operation("`exact: false` needs a format."));
        }
        let fit =
            |text: &str| [true, false].into_iter().find_map(|order| Some((order, read_usual(text, &dtype, order)?)));
        let mut given = (0..call.rows).filter_map(|row| texts.get(row)).peekable();
        let first = given.peek().copied();
        let found = if strict { first.and_then(fit) } else { given.find_map(fit) };
        if let (Some(text), None, true) = (first, found, strict) {
            return Err(error::compute(format!("No known format reads {text:?} as {dtype}. Pass a format.")));
        }
        let (is_year_first, has_offset) =
            found.map_or((true, false), |(order, reading)| (order, reading.offset.is_some()));
        if has_offset && matches!(dtype, DType::Datetime { zone: None, .. }) {
            return Err(error::compute("The text has offsets from UTC. Pass a format or a `timeZone`."));
        }
        let each = |row| {
            read_usual(texts.get(row)?, &dtype, is_year_first).filter(|reading| reading.offset.is_some() == has_offset)
        };
        assemble(&dtype, call.rows, Some(&ambiguous), &each)?
    };
    let asks_for_nulls = || (0..call.rows).any(|row| matches!(ambiguous.get(row), None | Some("null")));
    match first_lost(&column, &result) {
        Some(text) if strict && !asks_for_nulls() => Err(error::invalid_operation(format!(
            "The text {text} cannot be read as {dtype}. Pass a format that fits it, or `strict: false` to get null."
        ))),
        _ => Ok(result),
    }
}
