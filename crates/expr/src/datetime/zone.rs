//! Time zones, with Java's rules for their names, gaps and overlaps.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use chrono_tz::Tz;
use flintframe_plan::{Error, Result, Settings};

use super::region::region_offset;
use super::scanner::Scanner;
use super::{MICROS_PER_DAY, MICROS_PER_SECOND, join_day, split_day};

const LARGEST_OFFSET: i64 = 18 * 3600;

/// The three-letter ids that Java still accepts.
#[rustfmt::skip]
const SHORT_IDS: [(&str, &str); 28] = [
    ("ACT", "Australia/Darwin"), ("AET", "Australia/Sydney"), ("AGT", "America/Argentina/Buenos_Aires"),
    ("ART", "Africa/Cairo"), ("AST", "America/Anchorage"), ("BET", "America/Sao_Paulo"), ("BST", "Asia/Dhaka"),
    ("CAT", "Africa/Harare"), ("CNT", "America/St_Johns"), ("CST", "America/Chicago"), ("CTT", "Asia/Shanghai"),
    ("EAT", "Africa/Addis_Ababa"), ("ECT", "Europe/Paris"), ("EST", "-05:00"), ("HST", "-10:00"),
    ("IET", "America/Indiana/Indianapolis"), ("IST", "Asia/Kolkata"), ("JST", "Asia/Tokyo"), ("MIT", "Pacific/Apia"),
    ("MST", "-07:00"), ("NET", "Asia/Yerevan"), ("NST", "Pacific/Auckland"), ("PLT", "Asia/Karachi"),
    ("PNT", "America/Phoenix"), ("PRT", "America/Puerto_Rico"), ("PST", "America/Los_Angeles"),
    ("SST", "Pacific/Guadalcanal"), ("VST", "Asia/Ho_Chi_Minh"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    /// `prefix` is the `UTC` of `UTC+01:00`, and is empty for a bare offset.
    Fixed {
        seconds: i32,
        prefix: &'static str,
    },
    Region(Tz),
}

impl Zone {
    pub const UTC: Self = Self::Fixed { seconds: 0, prefix: "UTC" };

    pub fn session(settings: &Settings) -> Result<Self> {
        Self::parse(&settings.time_zone)
    }

    pub fn parse(id: &str) -> Result<Self> {
        Self::find(id).ok_or_else(|| {
            let message = format!(
                "'{id}' is not a time zone. Use a region such as 'Europe/Paris', or an offset from '-18:00' to '+18:00'."
            );
            Error::datetime("INVALID_TIMEZONE", message)
        })
    }

    /// The zone with this id, if there is one.
    pub fn find(id: &str) -> Option<Self> {
        if id == "Z" {
            return Self::fixed(0);
        }
        for prefix in ["", "UTC", "GMT", "UT"] {
            match id.strip_prefix(prefix) {
                Some("") if !prefix.is_empty() => return Some(Self::Fixed { seconds: 0, prefix }),
                Some(offset) if offset.starts_with(['+', '-']) => {
                    return Some(Self::Fixed { seconds: parse_offset(offset)?, prefix });
                }
                _ => {}
            }
        }
        match SHORT_IDS.iter().find(|(short, _)| *short == id) {
            Some((_, long)) => Self::find(long),
            None => id.parse().ok().map(Self::Region),
        }
    }

    /// The zone that is always so many seconds ahead of UTC, if that is at most 18 hours.
    pub fn fixed(seconds: i64) -> Option<Self> {
        (seconds.abs() <= LARGEST_OFFSET).then_some(Self::Fixed { seconds: seconds as i32, prefix: "" })
    }

    /// The seconds that the zone's clocks are ahead of UTC at an instant.
    #[inline]
    pub fn offset(self, instant: i64) -> i32 {
        match self {
            Self::Fixed { seconds, .. } => seconds,
            Self::Region(region) => region_offset(region, instant),
        }
    }

    #[inline]
    fn offset_micros(self, instant: i64) -> i64 {
        i64::from(self.offset(instant)) * MICROS_PER_SECOND
    }

    /// What the zone's clocks show at an instant. It saturates within hours of the ends of the range.
    #[inline]
    pub fn to_local(self, instant: i64) -> i64 {
        instant.saturating_add(self.offset_micros(instant))
    }

    /// The date at an instant, and the microseconds since its midnight.
    #[inline]
    pub fn split(self, instant: i64) -> (i32, i64) {
        let (days, micros) = split_day(instant);
        let (carry, micros) = split_day(micros + self.offset_micros(instant));
        (days + carry, micros)
    }

    #[inline]
    pub fn date(self, instant: i64) -> i32 {
        self.split(instant).0
    }

    /// The instant at which the clocks show this, if it fits. A time that they show twice is the
    /// earlier one, and a time that they skip is moved on by the length of the gap.
    #[inline]
    pub fn to_instant(self, local: i64) -> Option<i64> {
        local.checked_sub(self.offset_of_local(local))
    }

    /// As `to_instant`, for so many microseconds into a day.
    #[inline]
    pub fn join(self, days: i64, micros: i64) -> Option<i64> {
        let offset = self.offset_of_local(days.saturating_mul(MICROS_PER_DAY).saturating_add(micros));
        join_day(days, micros - offset)
    }

    /// As `to_instant`, but of a time shown twice it takes the one with the offset that `origin` has.
    pub fn to_instant_from(self, local: i64, origin: i64) -> Option<i64> {
        let offset = self.offset_micros(origin);
        local
            .checked_sub(offset)
            .filter(|instant| self.offset_micros(*instant) == offset)
            .or_else(|| self.to_instant(local))
    }

    #[inline]
    pub fn start_of_day(self, days: i32) -> Option<i64> {
        self.join(days.into(), 0)
    }

    #[inline]
    fn offset_of_local(self, local: i64) -> i64 {
        let before = self.offset_micros(local.saturating_sub(MICROS_PER_DAY));
        let holds = |offset: i64| self.offset_micros(local.saturating_sub(offset)) == offset;
        if holds(before) {
            return before;
        }
        let after = self.offset_micros(local.saturating_add(MICROS_PER_DAY));
        if holds(after) { after } else { before }
    }
}

/// This moment, in microseconds since 1970.
pub fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_micros() as i64)
}

/// `+h`, `+hh`, `+hhmm`, `+hhmmss`, `+h:m` or `+h:mm:ss`, in seconds.
fn parse_offset(text: &str) -> Option<i32> {
    let mut scanner = Scanner::new(text);
    let sign = scanner.sign()?;
    let hours = scanner.number(1, 2)?;
    let (minutes, seconds) = if scanner.take(b':') {
        let minutes = scanner.number(if scanner.rest.len() == 1 { 1 } else { 2 }, 2)?;
        (minutes, if scanner.take(b':') { scanner.number(2, 2)? } else { 0 })
    } else {
        (scanner.number(2, 2).unwrap_or(0), scanner.number(2, 2).unwrap_or(0))
    };
    let total = hours * 3600 + minutes * 60 + seconds;
    (scanner.is_done() && minutes < 60 && seconds < 60 && total <= LARGEST_OFFSET).then_some((sign * total) as i32)
}

impl fmt::Display for Zone {
    /// The id as Java normalises it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Region(region) => f.write_str(region.name()),
            Self::Fixed { seconds: 0, prefix } => f.write_str(if prefix.is_empty() { "Z" } else { prefix }),
            Self::Fixed { seconds, prefix } => {
                let (sign, size) = (if seconds < 0 { '-' } else { '+' }, seconds.abs());
                write!(f, "{prefix}{sign}{:02}:{:02}", size / 3600, size / 60 % 60)?;
                if size % 60 == 0 { Ok(()) } else { write!(f, ":{:02}", size % 60) }
            }
        }
    }
}
