//! The lenient forms that casts and literals read dates, timestamps and times in.

use super::scanner::{Scanner, trimmed};
use super::{Civil, Clock, Zone, join_day, now};

/// `[±]yyyy[-m[-d]]`, with anything after a space or a `T` that follows the day.
pub fn parse_date(text: &str) -> Option<i32> {
    let mut scanner = Scanner::new(trimmed(text));
    let date = read_date(&mut scanner, 7)?;
    matches!(scanner.peek(), None | Some(b' ' | b'T')).then(|| date.date())?
}

/// A date, a time of today, or both; in the zone that the text ends with, or else in this one.
pub fn parse_timestamp(text: &str, zone: Zone) -> Option<i64> {
    let written = Written::read(text)?;
    let zone = written.zone.unwrap_or(zone);
    zone.join(written.date.map_or_else(|| zone.date(now()).into(), Civil::days), written.nanos / 1000)
}

/// A date with or without a time. A zone in the text is ignored if it is allowed.
pub fn parse_timestamp_ntz(text: &str, allow_zone: bool) -> Option<i64> {
    let written = Written::read(text).filter(|written| allow_zone || written.zone.is_none())?;
    join_day(written.date?.days(), written.nanos / 1000)
}

/// `[T]h:m[:s[.f]]`, on a 12-hour clock when `AM` or `PM` follows, as nanoseconds since midnight.
pub fn parse_time(text: &str) -> Option<i64> {
    const HOUR: i64 = 3_600_000_000_000;
    let text = trimmed(text);
    let half = text.split_at_checked(text.len().saturating_sub(2)).and_then(|(clock, suffix)| {
        Some((clock, ["AM", "PM"].iter().position(|name| name.eq_ignore_ascii_case(suffix))? as i64))
    });
    let written = Written::read(half.map_or(text, |(clock, _)| clock))?;
    let nanos = (written.date.is_none() && written.zone.is_none()).then_some(written.nanos)?;
    match half {
        Some((_, half)) => (HOUR..13 * HOUR).contains(&nanos).then_some(nanos % (12 * HOUR) + half * 12 * HOUR),
        None => Some(nanos),
    }
}

/// The decimals of the second in the text of a time or a timestamp.
pub fn fraction_digits(text: &str) -> &str {
    let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
    &fraction[..Scanner::new(fraction).digits_ahead(usize::MAX)]
}

struct Written {
    date: Option<Civil>,
    nanos: i64,
    zone: Option<Zone>,
}

impl Written {
    fn read(text: &str) -> Option<Self> {
        let mut scanner = Scanner::new(trimmed(text));
        let only_time = (text.starts_with('T') && scanner.take(b'T'))
            || scanner.rest.as_bytes().get(scanner.digits_ahead(2)) == Some(&b':');
        let date = if only_time { None } else { Some(read_date(&mut scanner, 6)?) };
        if date.is_some() {
            if scanner.is_done() {
                return Some(Self { date, nanos: 0, zone: None });
            }
            scanner.require(b' ').or_else(|| scanner.require(b'T'))?;
        }
        let mut fields = [0; 3];
        for (place, field) in fields.iter_mut().enumerate() {
            if place > 0 {
                if scanner.is_done() {
                    break;
                }
                scanner.require(b':')?;
            }
            *field = scanner.number(1, 2)? as u32;
        }
        let nano = if scanner.take(b'.') { scanner.fraction(0, usize::MAX)? as u32 } else { 0 };
        let zone = if scanner.is_done() { None } else { Some(Zone::find(scanner.rest.trim_start())?) };
        let [hour, minute, second] = fields;
        Some(Self { date, nanos: Clock { hour, minute, second, nano }.nanos()?, zone })
    }
}

/// The month and the day may be left out only at the end of the text.
fn read_date(scanner: &mut Scanner<'_>, year_digits: usize) -> Option<Civil> {
    let year = scanner.sign().unwrap_or(1) * scanner.number(4, year_digits)?;
    let mut field =
        || if scanner.is_done() { Some(1) } else { scanner.require(b'-').and_then(|()| scanner.number(1, 2)) };
    Civil::new(year, field()?, field()?)
}

/// A moment that a constant may name by a word.
enum Special {
    Epoch,
    Now,
    /// The start of a day, counted from today.
    Day(i32),
}

impl Special {
    /// A zone may follow any word but `now`. It must be valid, and is then ignored.
    fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        let (word, zone) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
        let words = [
            ("epoch", Self::Epoch),
            ("now", Self::Now),
            ("today", Self::Day(0)),
            ("tomorrow", Self::Day(1)),
            ("yesterday", Self::Day(-1)),
        ];
        let (_, special) = words.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
        (zone.is_empty() || (!matches!(special, Self::Now) && Zone::find(zone.trim_start()).is_some()))
            .then_some(special)
    }
}

/// The date that `epoch`, `now`, `today`, `tomorrow` or `yesterday` stands for.
pub fn special_date(text: &str, zone: Zone) -> Option<i32> {
    Some(match Special::read(text)? {
        Special::Epoch => 0,
        Special::Now => zone.date(now()),
        Special::Day(days) => zone.date(now()) + days,
    })
}

/// As `special_date`, for a timestamp.
pub fn special_timestamp(text: &str, zone: Zone) -> Option<i64> {
    match Special::read(text)? {
        Special::Epoch => Some(0),
        Special::Now => Some(now()),
        Special::Day(days) => zone.start_of_day(zone.date(now()) + days),
    }
}

/// As `special_date`, for a timestamp without a zone.
pub fn special_timestamp_ntz(text: &str, zone: Zone) -> Option<i64> {
    match Special::read(text)? {
        Special::Now => Some(zone.to_local(now())),
        _ => join_day(special_date(text, zone)?.into(), 0),
    }
}
