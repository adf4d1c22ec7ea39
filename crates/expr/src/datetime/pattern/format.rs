//! Writing values by a pattern.

use std::fmt::Write;

use flintframe_plan::{Error, Result};

use super::legacy::saturday;
use super::{Field, Item, Number, NumberStyle, OffsetStyle, Pattern};
use crate::datetime::print::{write_padded, write_pair};
use crate::datetime::{Civil, Clock, Zone, split_day, weekday};

/// The modified Julian day of 1970-01-01.
pub(super) const JULIAN_EPOCH: i64 = 40_587;

/// The parts that a value has.
struct Parts {
    date: Option<(i32, Civil)>,
    clock: Option<Clock>,
    instant: Option<(i64, Zone)>,
}

impl Pattern {
    pub fn format_date(&self, out: &mut String, days: i32) -> Result<()> {
        self.format(out, &Parts { date: Some((days, Civil::of(days))), clock: None, instant: None })
    }

    pub fn format_timestamp(&self, out: &mut String, instant: i64, zone: Zone) -> Result<()> {
        self.format(out, &Parts::of(zone.split(instant), Some((instant, zone))))
    }

    pub fn format_timestamp_ntz(&self, out: &mut String, local: i64) -> Result<()> {
        self.format(out, &Parts::of(split_day(local), None))
    }

    pub fn format_time(&self, out: &mut String, nanos: i64) -> Result<()> {
        self.format(out, &Parts { date: None, clock: Some(Clock::of(nanos)), instant: None })
    }

    fn format(&self, out: &mut String, parts: &Parts) -> Result<()> {
        parts.write(out, &self.items).ok_or_else(|| {
            let message =
                format!("The pattern '{}' asks for a date, a time or a zone that the value does not have.", self.text);
            Error::datetime("INVALID_DATETIME_PATTERN.WITH_SUGGESTION", message)
        })
    }
}

impl Parts {
    fn of((days, micros): (i32, i64), instant: Option<(i64, Zone)>) -> Self {
        Self { date: Some((days, Civil::of(days))), clock: Some(Clock::of(micros * 1000)), instant }
    }

    fn get(&self, field: Field) -> Option<i64> {
        let (days, date) = self.date.unzip();
        let clock = self.clock;
        Some(match field {
            Field::Era => (date?.year > 0).into(),
            Field::YearOfEra if date?.year <= 0 => (1 - date?.year).into(),
            Field::Year | Field::YearOfEra => date?.year.into(),
            Field::Quarter => date?.quarter().into(),
            Field::Month => date?.month.into(),
            Field::Day => date?.day.into(),
            Field::DayOfYear => date?.day_of_year().into(),
            Field::Weekday => weekday(days?.into()).into(),
            Field::AlignedWeekday => ((date?.day - 1) % 7 + 1).into(),
            Field::JulianDay => i64::from(days?) + JULIAN_EPOCH,
            Field::WeekYear => saturday(days?).year.into(),
            Field::WeekOfYear => saturday(days?).day_of_year().div_ceil(7).into(),
            Field::WeekOfMonth => (date?.day + 6 - weekday(i64::from(days?) + 1)).div_ceil(7).into(),
            Field::WeekdayInMonth => date?.day.div_ceil(7).into(),
            Field::IsoWeekday => (weekday(days?.into()) + 1).into(),
            Field::HalfOfDay => (clock?.hour / 12).into(),
            Field::Hour => clock?.hour.into(),
            Field::ClockHour => ((clock?.hour + 23) % 24 + 1).into(),
            Field::HourOfHalf => (clock?.hour % 12).into(),
            Field::ClockHourOfHalf => ((clock?.hour + 11) % 12 + 1).into(),
            Field::Minute => clock?.minute.into(),
            Field::Second => clock?.second.into(),
            Field::Nano => clock?.nano.into(),
        })
    }

    fn offset(&self) -> Option<i32> {
        self.instant.map(|(instant, zone)| zone.offset(instant))
    }

    /// `None` when an item needs a part that is not there.
    fn write(&self, out: &mut String, mut items: &[Item]) -> Option<()> {
        while let Some((item, rest)) = items.split_first() {
            items = rest;
            match *item {
                Item::Literal(ref text) => out.push_str(text),
                Item::Number(number) => write_number(out, self.get(number.field)?, number),
                Item::Name { field, names, first, letters } => {
                    let name = names.get((self.get(field)? - first) as usize)?;
                    out.push_str(name.get(..letters).unwrap_or(name));
                }
                Item::Fraction(digits) => {
                    write_padded(out, self.get(Field::Nano)? as u64 / 10u64.pow(9 - digits as u32), digits)
                }
                Item::Offset(style) => write_offset(out, self.offset()?, style, 2),
                Item::OffsetHours => {
                    let style = OffsetStyle { zero: "Z", colons: false, minutes: false, seconds: false };
                    write_offset(out, self.offset()? / 3600 * 3600, style, 2);
                }
                Item::LocalizedOffset { full } => {
                    out.push_str("GMT");
                    let style = OffsetStyle { zero: "", colons: true, minutes: full, seconds: true };
                    write_offset(out, self.offset()?, style, 1 + usize::from(full));
                }
                Item::ZoneId => write!(out, "{}", self.instant?.1).ok()?,
                Item::ZoneName { full } => {
                    self.instant.and_then(|(instant, zone)| zone.write_name(out, instant, full).ok())?
                }
                Item::Optional(count) => {
                    let (start, (section, rest)) = (out.len(), items.split_at(count));
                    if self.write(out, section).is_none() {
                        out.truncate(start);
                    }
                    items = rest;
                }
            }
        }
        Some(())
    }
}

fn write_number(out: &mut String, value: i64, number: Number) {
    let size = value.unsigned_abs();
    match number.style {
        NumberStyle::TwoDigitYear => return write_padded(out, size % 100, 2),
        NumberStyle::Ticks(nanos) => return write_padded(out, size / nanos as u64, number.least),
        _ if value < 0 => out.push('-'),
        NumberStyle::SignedWhenWide if size >= 10u64.pow(number.least as u32) => out.push('+'),
        _ => {}
    }
    write_padded(out, size, number.least);
}

fn write_offset(out: &mut String, offset: i32, style: OffsetStyle, hour_digits: usize) {
    let size = offset.unsigned_abs();
    let (hours, minutes, seconds) = (size / 3600, size / 60 % 60, if style.seconds { size % 60 } else { 0 });
    if hours + minutes + seconds == 0 {
        return out.push_str(style.zero);
    }
    out.push(if offset < 0 { '-' } else { '+' });
    write_padded(out, hours.into(), hour_digits);
    for (value, shown) in [(minutes, style.minutes || minutes + seconds > 0), (seconds, seconds > 0)] {
        match (shown, style.colons) {
            (true, true) => write_pair(out, ':', value),
            (true, false) => write_padded(out, value.into(), 2),
            (false, _) => {}
        }
    }
}
