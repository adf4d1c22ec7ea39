//! Lengths of time in text, such as `"1mo2d"`, `"-90m"` and `"3i"`.

use flintframe_expr::datetime::{Civil, NANOS_PER_DAY, NANOS_PER_SECOND};
use flintframe_plan::Result;

use super::timeline::{Timeline, out_of_range};
use crate::dtype::TimeUnit;
use crate::error;

/// Months, weeks and days follow the calendar of a zone, and nanoseconds the clock. All have one sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub months: i64,
    pub weeks: i64,
    pub days: i64,
    pub nanoseconds: i64,
    /// Whether it counts the values of a column of whole numbers, which are then in `nanoseconds`.
    pub index: bool,
}

/// 1970 began on a Thursday, and weeks begin on Mondays.
const FIRST_MONDAY: i64 = 4;

impl Interval {
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text).ok_or_else(|| {
            error::invalid_operation(format!(
                "{text:?} is not a length of time. Write whole numbers, each with one of the units \
                 y, q, mo, w, d, h, m, s, ms, us, ns and i, as in \"1d12h\"."
            ))
        })
    }

    fn read(text: &str) -> Option<Self> {
        let sign = if text.starts_with('-') { -1 } else { 1 };
        let mut rest = text.strip_prefix(['-', '+']).unwrap_or(text);
        let mut interval = Self::default();
        loop {
            let (digits, tail) = rest.split_at(rest.find(|letter: char| !letter.is_ascii_digit())?);
            let (unit, tail) = tail.split_at(tail.find(|letter: char| letter.is_ascii_digit()).unwrap_or(tail.len()));
            interval.index |= unit == "i";
            let (field, factor) = match unit {
                "y" => (&mut interval.months, 12),
                "q" => (&mut interval.months, 3),
                "mo" => (&mut interval.months, 1),
                "w" => (&mut interval.weeks, 1),
                "d" => (&mut interval.days, 1),
                "h" => (&mut interval.nanoseconds, 3600 * NANOS_PER_SECOND),
                "m" => (&mut interval.nanoseconds, 60 * NANOS_PER_SECOND),
                "s" => (&mut interval.nanoseconds, NANOS_PER_SECOND),
                "ms" => (&mut interval.nanoseconds, 1_000_000),
                "us" | "µs" | "μs" => (&mut interval.nanoseconds, 1000),
                "ns" | "i" => (&mut interval.nanoseconds, 1),
                _ => return None,
            };
            *field = field.checked_add(digits.parse::<i64>().ok()?.checked_mul(factor * sign)?)?;
            if tail.is_empty() {
                return Some(interval);
            }
            rest = tail;
        }
    }

    /// The length in nanoseconds if a month had 28 days, the least that it has, and a day 24 hours.
    pub fn estimate(&self) -> i128 {
        let days = i128::from(self.months) * 28 + i128::from(self.weeks) * 7 + i128::from(self.days);
        days * i128::from(NANOS_PER_DAY) + i128::from(self.nanoseconds)
    }

    /// The instant that is `times` intervals later.
    pub fn add(&self, instant: i64, times: i64, unit: TimeUnit, zone: Option<&str>) -> Result<i64> {
        self.add_on(Timeline::new(unit, zone)?, instant, times)
    }

    /// The start of the window of this length in which the instant lies.
    pub fn truncate(&self, instant: i64, unit: TimeUnit, zone: Option<&str>) -> Result<i64> {
        self.truncate_on(Timeline::new(unit, zone)?, instant)
    }

    #[inline]
    pub fn add_on(&self, timeline: Timeline, instant: i64, times: i64) -> Result<i64> {
        let moved = || {
            let mut instant = instant;
            if self.months != 0 || self.weeks != 0 || self.days != 0 {
                let (days, nanoseconds) = timeline.split(instant);
                let days = match i32::try_from(self.months.checked_mul(times)?).ok()? {
                    0 => days.into(),
                    months => Civil::of(days).plus_months(months).days(),
                };
                let days = days.checked_add(self.weeks.checked_mul(7)?.checked_add(self.days)?.checked_mul(times)?)?;
                instant = timeline.settle(timeline.join(days, nanoseconds).ok()?, instant);
            }
            instant.checked_add((self.nanoseconds / timeline.unit.nanoseconds()).checked_mul(times)?)
        };
        moved().ok_or_else(out_of_range)
    }

    pub fn truncate_on(&self, timeline: Timeline, instant: i64) -> Result<i64> {
        if self.estimate() <= 0 {
            return Err(error::compute("The length of a window of time must be more than zero."));
        }
        let day = timeline.unit.per_day();
        let floor = |length: Option<i64>, origin: i64| {
            let local = timeline.local(instant);
            local.checked_sub(local.checked_sub(origin)?.rem_euclid(length?.max(1)))
        };
        let start = match (self.months, self.weeks, self.days, self.nanoseconds) {
            (0, 0, days, nanoseconds) => floor(
                days.checked_mul(day).and_then(|days| days.checked_add(nanoseconds / timeline.unit.nanoseconds())),
                0,
            ),
            (0, weeks, 0, 0) => floor(weeks.checked_mul(7 * day), FIRST_MONDAY * day),
            (months, 0, 0, 0) => {
                let date = Civil::of(timeline.split(instant).0);
                let past = i32::try_from((date.months() - 1970 * 12).rem_euclid(months)).ok();
                past.and_then(|past| Civil { day: 1, ..date }.plus_months(-past).days().checked_mul(day))
            }
            _ => return Err(error::compute("A window of time cannot mix months or weeks with other units.")),
        };
        Ok(timeline.settle(start.ok_or_else(out_of_range)?, instant))
    }
}
