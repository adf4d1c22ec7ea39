//! The patterns of Java's `SimpleDateFormat`, which `spark.sql.legacy.timeParserPolicy=LEGACY` brings back.
//!
//! A number may have any count of digits, a later field replaces an earlier one, and text may follow the match.

use flintframe_plan::{Error, Result};

use super::compile::{MALFORMED, Token, tokenize};
use super::parse::{Reading, read_offset};
use super::{Dialect, Field, Item, Number, NumberStyle, OffsetStyle};
use crate::datetime::scanner::Scanner;
use crate::datetime::{Civil, MONTH_NAMES, WEEKDAY_NAMES, Zone, now, split_day, weekday};

/// No field has more digits.
const ANY_DIGITS: usize = 10;

pub(super) fn compile(text: &str, dialect: Dialect, parsing: bool) -> Result<Vec<Item>> {
    let malformed =
        |reason: &str| Error::runtime(MALFORMED, format!("'{text}' is not a valid legacy datetime pattern: {reason}."));
    let mut items = Vec::new();
    for token in tokenize(text) {
        let item = match token {
            Token::Letters(letter @ ('Y' | 'w' | 'W' | 'F' | 'u'), _) if parsing => {
                return Err(Error::not_implemented(format!("Reading the week-based pattern letter `{letter}`")));
            }
            Token::Letters(letter, count) => letters(letter, count, dialect, parsing)
                .ok_or_else(|| malformed(&format!("`{}` stands for no field", letter.to_string().repeat(count))))?,
            Token::Literal(text) => Item::Literal(text),
            Token::Mark(mark) => Item::Literal(mark.into()),
            Token::UnclosedQuote => return Err(malformed("a quote is not closed")),
        };
        // Only its count of letters can end a number that another follows directly.
        if let (Item::Number(_), Some(Item::Number(before))) = (&item, items.last_mut()) {
            before.most = before.least;
        }
        items.push(item);
    }
    Ok(items)
}

fn letters(letter: char, count: usize, dialect: Dialect, parsing: bool) -> Option<Item> {
    let styled = |field, style| Item::Number(Number { field, least: count, most: ANY_DIGITS, style, reserved: 0 });
    let number = |field| styled(field, NumberStyle::Unsigned);
    let name =
        |field, names, first| Item::Name { field, names, first, letters: if count > 3 { usize::MAX } else { 3 } };
    let year = |field| {
        if count == 2 || (parsing && count == 1) { styled(field, NumberStyle::TwoDigitYear) } else { number(field) }
    };
    let offset = |zero, colons| Item::Offset(OffsetStyle { zero, colons, minutes: true, seconds: false });
    Some(match (letter, count) {
        ('G', _) => name(Field::Era, &["BC", "AD"], 0),
        ('y', _) => year(Field::YearOfEra),
        ('Y', _) => year(Field::WeekYear),
        ('M' | 'L', 3..) => name(Field::Month, &MONTH_NAMES, 1),
        ('M' | 'L', _) => number(Field::Month),
        ('w', _) => number(Field::WeekOfYear),
        ('W', _) => number(Field::WeekOfMonth),
        ('D', _) => number(Field::DayOfYear),
        ('d', _) => number(Field::Day),
        ('F', _) => number(Field::WeekdayInMonth),
        ('E', _) => name(Field::Weekday, &WEEKDAY_NAMES, 0),
        ('u', _) => number(Field::IsoWeekday),
        ('a', _) => name(Field::HalfOfDay, &["AM", "PM"], 0),
        ('H', _) => number(Field::Hour),
        ('k', _) => number(Field::ClockHour),
        ('K', _) => number(Field::HourOfHalf),
        ('h', _) => number(Field::ClockHourOfHalf),
        ('m', _) => number(Field::Minute),
        ('s', _) => number(Field::Second),
        ('S', _) if dialect == Dialect::Legacy => styled(Field::Nano, NumberStyle::Ticks(1_000_000)),
        ('S', ..=9) => styled(Field::Nano, NumberStyle::Ticks(10i64.pow(9 - count as u32))),
        ('z', _) => Item::ZoneName { full: count > 3 },
        ('Z', _) => offset("+0000", false),
        ('X', 1) => Item::OffsetHours,
        ('X', 2 | 3) => offset("Z", count == 3),
        _ => return None,
    })
}

/// The Saturday that ends a day's week, as the United States count them. The whole week belongs to its year.
pub(super) fn saturday(days: i32) -> Civil {
    Civil::of(days.saturating_add(6 - weekday(i64::from(days) + 1) as i32))
}

impl Reading<'_> {
    pub(super) fn read_legacy(&mut self, items: &[Item]) -> Option<()> {
        self.replace(Field::Era, 1)?;
        for item in items {
            let scanner = &mut self.scanner;
            match *item {
                Item::Literal(ref text) => scanner.rest = scanner.rest.strip_prefix(text.as_str())?,
                Item::Number(number) => {
                    read_number(scanner, number).and_then(|value| self.replace(number.field, value))?
                }
                Item::Name { field, names, first, .. } => {
                    let mut find =
                        |letters| names.iter().position(|name| scanner.take_word(name.get(..letters).unwrap_or(name)));
                    let place = find(usize::MAX).or_else(|| find(3))?;
                    self.replace(field, first + place as i64)?;
                }
                Item::OffsetHours if scanner.take(b'Z') => self.offset = Zone::fixed(0),
                Item::OffsetHours => self.offset = Some(Zone::fixed(scanner.sign()? * scanner.number(2, 2)? * 3600)?),
                Item::Offset(style) if style.zero == "Z" => self.offset = Some(read_offset(scanner, style, 2)?),
                _ => self.offset = Some(read_zone(scanner)?),
            }
        }
        match (self.get(Field::Weekday), self.get(Field::Day)) {
            (Some(named), Some(_)) => (i64::from(weekday(self.days()?)) == named).then_some(()),
            _ => Some(()),
        }
    }

    fn replace(&mut self, field: Field, value: i64) -> Option<()> {
        self.fields[field as usize] = Some(value.try_into().ok()?);
        Some(())
    }
}

fn read_number(scanner: &mut Scanner<'_>, number: Number) -> Option<i64> {
    scanner.rest = scanner.rest.trim_start_matches([' ', '\t']);
    let digits = scanner.digits_ahead(number.most).max(1);
    let value = scanner.number(digits, digits)?;
    match number.style {
        // Two digits name a year from 80 years ago on.
        NumberStyle::TwoDigitYear if digits == 2 => {
            let earliest = i64::from(Civil::of(split_day(now()).0).year) - 80;
            Some(earliest + (value - earliest).rem_euclid(100))
        }
        NumberStyle::Ticks(nanos) => value.checked_mul(nanos).filter(|nanos| *nanos < 1_000_000_000),
        _ => Some(value),
    }
}

/// `-0800`, `GMT-8:00`, or a name, which stands for one offset all year.
fn read_zone(scanner: &mut Scanner<'_>) -> Option<Zone> {
    let style = |colons| OffsetStyle { zero: "", colons, minutes: true, seconds: false };
    if matches!(scanner.peek(), Some(b'+' | b'-')) {
        return read_offset(scanner, style(false), 2);
    }
    if scanner.take_word("GMT") {
        return read_offset(scanner, style(true), 1);
    }
    Zone::take_offset_name(scanner)
}
