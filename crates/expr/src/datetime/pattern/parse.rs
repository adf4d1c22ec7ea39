//! Reading values by a pattern. Letters match in either case, and every field must be in its range.

use flintframe_plan::Result;

use super::format::JULIAN_EPOCH;
use super::{Field, Item, Number, NumberStyle, OffsetStyle, Pattern};
use crate::datetime::scanner::Scanner;
use crate::datetime::{Civil, Clock, MICROS_PER_DAY, Zone, join_day};

/// No region has a longer id.
const LONGEST_ZONE_ID: usize = 32;

/// Each gives `None` for text that does not match. A field that the pattern lacks is that of 1970-01-01 00:00:00.
impl Pattern {
    pub fn parse_date(&self, text: &str) -> Result<Option<i32>> {
        Ok(self.read(text).and_then(|(days, ..)| days.try_into().ok()))
    }

    /// In the zone that the text has, or else in this one.
    pub fn parse_timestamp(&self, text: &str, zone: Zone) -> Result<Option<i64>> {
        Ok(self.read(text).and_then(|(days, nanos, written)| match written.unwrap_or(zone) {
            // The legacy parser takes the later of a time that the clocks show twice, and refuses one that they skip.
            zone if self.is_legacy => {
                let local = join_day(days, nanos / 1000)?;
                zone.to_instant_from(local, local.checked_add(MICROS_PER_DAY)?)
                    .filter(|instant| zone.to_local(*instant) == local)
            }
            zone => zone.join(days, nanos / 1000),
        }))
    }

    /// A zone in the text is ignored.
    pub fn parse_timestamp_ntz(&self, text: &str) -> Result<Option<i64>> {
        Ok(self.read(text).and_then(|(days, nanos, _)| join_day(days, nanos / 1000)))
    }

    pub fn parse_time(&self, text: &str) -> Result<Option<i64>> {
        Ok(self.read(text).map(|(_, nanos, _)| nanos))
    }

    /// Whether the text matches, and names a zone or an offset.
    pub fn finds_zone(&self, text: &str) -> bool {
        self.read(text).is_some_and(|(.., zone)| zone.is_some())
    }

    fn read(&self, text: &str) -> Option<(i64, i64, Option<Zone>)> {
        let mut reading = Reading { scanner: Scanner::new(text), fields: [None; _], zone: None, offset: None };
        match self.is_legacy {
            true => reading.read_legacy(&self.items)?,
            false => reading.read(&self.items).filter(|()| reading.scanner.is_done())?,
        }
        Some((reading.days()?, reading.nanos()?, reading.zone.or(reading.offset)))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub scanner: Scanner<'a>,
    pub fields: [Option<i32>; Field::Nano as usize + 1],
    zone: Option<Zone>,
    pub offset: Option<Zone>,
}

impl Reading<'_> {
    pub(super) fn get(&self, field: Field) -> Option<i64> {
        self.fields[field as usize].map(i64::from)
    }

    /// `None` when the field already has another value.
    fn set(&mut self, field: Field, value: i64) -> Option<()> {
        let value = value.try_into().ok()?;
        (*self.fields[field as usize].get_or_insert(value) == value).then_some(())
    }

    fn read(&mut self, mut items: &[Item]) -> Option<()> {
        while let Some((item, rest)) = items.split_first() {
            items = rest;
            let scanner = &mut self.scanner;
            match *item {
                Item::Literal(ref text) => scanner.take_word(text).then_some(())?,
                Item::Number(number) => read_number(scanner, number).and_then(|value| self.set(number.field, value))?,
                Item::Name { field, names, first, letters } => {
                    let place = names.iter().position(|name| scanner.take_word(name.get(..letters).unwrap_or(name)))?;
                    self.set(field, first + place as i64)?;
                }
                Item::Fraction(digits) => scanner.fraction(1, digits).and_then(|nanos| self.set(Field::Nano, nanos))?,
                Item::Offset(style) => self.offset = Some(read_offset(scanner, style, 2)?),
                Item::LocalizedOffset { full } => {
                    scanner.take_word("GMT").then_some(())?;
                    let style = OffsetStyle { zero: "", colons: true, minutes: full, seconds: true };
                    self.offset = Some(read_offset(scanner, style, 1 + usize::from(full))?);
                }
                Item::OffsetHours => return None,
                Item::ZoneId => self.zone = Some(read_zone(scanner, None)?),
                Item::ZoneName { full } => self.zone = Some(read_zone(scanner, Some(full))?),
                Item::Optional(count) => {
                    let (before, (section, rest)) = (*self, items.split_at(count));
                    if self.read(section).is_none() {
                        *self = before;
                    }
                    items = rest;
                }
            }
        }
        Some(())
    }

    pub(super) fn days(&self) -> Option<i64> {
        let year = match (self.get(Field::YearOfEra), self.get(Field::Era)) {
            (Some(..=0), _) => return None,
            (Some(year), Some(0)) => Some(1 - year),
            (Some(year), Some(_)) => Some(year),
            _ => self.get(Field::Year),
        };
        let (month, day, of_year) = (self.get(Field::Month), self.get(Field::Day), self.get(Field::DayOfYear));
        let days = match (self.get(Field::JulianDay), of_year) {
            (Some(julian), _) => julian - JULIAN_EPOCH,
            (None, Some(of_year)) => Civil::new(year.unwrap_or(1970), 1, 1)?.days() + of_year - 1,
            (None, None) => {
                return Some(Civil::new(year.unwrap_or(1970), month.unwrap_or(1), day.unwrap_or(1))?.days());
            }
        };
        let date = Civil::of(days.try_into().ok()?);
        let derived = [
            (year, date.year.into()),
            (month, date.month.into()),
            (day, date.day.into()),
            (of_year, date.day_of_year().into()),
        ];
        derived
            .iter()
            .all(|(written, derived): &(_, i64)| written.is_none_or(|written| written == *derived))
            .then_some(days)
    }

    fn nanos(&mut self) -> Option<i64> {
        for (from_one, from_zero, hours) in
            [(Field::ClockHour, Field::Hour, 24), (Field::ClockHourOfHalf, Field::HourOfHalf, 12)]
        {
            if let Some(hour) = self.get(from_one) {
                (1..=hours).contains(&hour).then(|| self.set(from_zero, hour % hours))??;
            }
        }
        let (half, of_half) = (self.get(Field::HalfOfDay), self.get(Field::HourOfHalf));
        let hour = self.get(Field::Hour).unwrap_or(half.unwrap_or(0) * 12 + of_half.unwrap_or(0));
        (half.is_none_or(|half| half == hour / 12) && of_half.is_none_or(|of_half| of_half == hour % 12))
            .then_some(())?;
        let field = |field| u32::try_from(self.get(field).unwrap_or(0)).ok();
        Clock {
            hour: hour.try_into().ok()?,
            minute: field(Field::Minute)?,
            second: field(Field::Second)?,
            nano: field(Field::Nano)?,
        }
        .nanos()
    }
}

fn read_number(scanner: &mut Scanner<'_>, number: Number) -> Option<i64> {
    let sign = scanner.sign();
    let digits = scanner.digits_ahead(number.most + number.reserved).saturating_sub(number.reserved).max(number.least);
    let size = scanner.number(digits, digits)?;
    match (number.style, sign) {
        (NumberStyle::TwoDigitYear, None) => Some(2000 + size),
        (NumberStyle::Signed | NumberStyle::SignedWhenWide, Some(-1)) => (size > 0).then_some(-size),
        (NumberStyle::SignedWhenWide, plus) => (plus.is_some() == (digits > number.least)).then_some(size),
        (_, sign) => sign.is_none().then_some(size),
    }
}

pub(super) fn read_offset(scanner: &mut Scanner<'_>, style: OffsetStyle, hour_digits: usize) -> Option<Zone> {
    let Some(sign) = scanner.sign() else { return scanner.take_word(style.zero).then(|| Zone::fixed(0))? };
    let hours = scanner.number(hour_digits, 2)?;
    let mut part = || {
        let mut ahead = *scanner;
        let value = (!style.colons || ahead.take(b':')).then(|| ahead.number(2, 2))?.filter(|value| *value < 60)?;
        *scanner = ahead;
        Some(value)
    };
    let minutes = part().or((!style.minutes).then_some(0))?;
    let seconds = style.seconds.then(part).flatten().unwrap_or(0);
    Zone::fixed(sign * (hours * 3600 + minutes * 60 + seconds))
}

/// An offset, a region's id, or with `full_names` given a zone's short or full name: the longest that matches.
fn read_zone(scanner: &mut Scanner<'_>, full_names: Option<bool>) -> Option<Zone> {
    let mut ahead = *scanner;
    let prefixed = ["UTC", "GMT", "UT"].iter().any(|prefix| ahead.take_word(prefix));
    if prefixed || matches!(ahead.peek(), Some(b'+' | b'-')) {
        *scanner = ahead;
        return read_offset(scanner, OffsetStyle { zero: "", colons: true, minutes: true, seconds: true }, 2);
    }
    let text = scanner.rest;
    let named = full_names.and_then(|full| Zone::read_name(text, full));
    let lengths = named.map_or(1, |(_, length)| length + 1)..=text.len().min(LONGEST_ZONE_ID);
    let region = lengths.rev().find_map(|length| Some((Zone::Region(text.get(..length)?.parse().ok()?), length)));
    let Some((zone, length)) = region.or(named) else { return scanner.take_word("Z").then(|| Zone::fixed(0))? };
    scanner.rest = &text[length..];
    Some(zone)
}
