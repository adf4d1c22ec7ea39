//! The unit and the zone that give stored numbers their meaning.

use chrono_tz::Tz;
use flintframe_expr::datetime::Zone;
use flintframe_plan::{Error, Result};
use serde::Deserialize;

use crate::dtype::{DType, Name, TimeUnit};
use crate::error;

/// A *local* time is what the zone's clocks show, counted in the same unit as if it were UTC.
#[derive(Clone, Copy)]
pub struct Timeline {
    pub unit: TimeUnit,
    pub zone: Option<Tz>,
}

/// Which instant a local time means when the clocks show it twice.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ambiguous {
    Raise,
    Earliest,
    Latest,
    Null,
}

impl Ambiguous {
    pub fn parse(text: &str) -> Result<Self> {
        Self::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(text))
            .map_err(|cause| error::invalid_operation(format!("`ambiguous` cannot be {text:?}: {cause}.")))
    }
}

pub fn out_of_range() -> Error {
    error::compute("A date or time is outside the range of its type.")
}

fn find_zone(name: &str) -> Result<Tz> {
    let whole_hours = || {
        let hours: i32 = name.strip_suffix(":00").filter(|hours| hours.starts_with(['+', '-']))?.parse().ok()?;
        if hours == 0 { Some(Tz::UTC) } else { format!("Etc/GMT{:+}", -hours).parse().ok() }
    };
    let refuse =
        || error::compute(format!("{name:?} is not a time zone. Use a name such as \"Europe/Paris\" or \"UTC\"."));
    name.parse().ok().or_else(whole_hours).ok_or_else(refuse)
}

/// The type of datetimes in a zone, under the zone's own name.
pub fn datetime_type(unit: TimeUnit, zone: Option<&str>) -> Result<DType> {
    Ok(DType::Datetime { unit, zone: zone.map(find_zone).transpose()?.map(|zone| Name::from(zone.name())) })
}

impl Timeline {
    pub fn new(unit: TimeUnit, zone: Option<&str>) -> Result<Self> {
        Ok(Self { unit, zone: zone.map(find_zone).transpose()?.filter(|zone| *zone != Tz::UTC) })
    }

    /// Times and whole numbers count as nanoseconds.
    pub fn of(dtype: &DType) -> Result<Self> {
        match dtype {
            DType::Datetime { unit, zone } => Self::new(*unit, zone.as_deref()),
            DType::Duration { unit } => Self::new(*unit, None),
            _ => Self::new(TimeUnit::Nanoseconds, None),
        }
    }

    /// How far the clocks are ahead of UTC at an instant.
    #[inline]
    pub fn offset(self, instant: i64) -> i64 {
        let Some(zone) = self.zone else { return 0 };
        let microseconds = instant.div_euclid(self.unit.per_second()).saturating_mul(1_000_000);
        i64::from(Zone::Region(zone).offset(microseconds)) * self.unit.per_second()
    }

    #[inline]
    pub fn local(self, instant: i64) -> i64 {
        instant.saturating_add(self.offset(instant))
    }

    /// The local date of an instant, and the nanoseconds since its midnight.
    #[inline]
    pub fn split(self, instant: i64) -> (i32, i64) {
        let (local, day) = (self.local(instant), self.unit.per_day());
        (local.div_euclid(day) as i32, local.rem_euclid(day) * self.unit.nanoseconds())
    }

    /// The local time that is so many nanoseconds into a day.
    #[inline]
    pub fn join(self, days: i64, nanoseconds: i64) -> Result<i64> {
        let midnight = days.checked_mul(self.unit.per_day());
        midnight
            .and_then(|midnight| midnight.checked_add(nanoseconds / self.unit.nanoseconds()))
            .ok_or_else(out_of_range)
    }

    /// The instants that a local time would be under the offsets of a day before and a day after,
    /// and whether the clocks show that time then.
    fn readings(self, local: i64) -> [(i64, bool); 2] {
        [-self.unit.per_day(), self.unit.per_day()].map(|distance| {
            let instant = local.saturating_sub(self.offset(local.saturating_add(distance)));
            (instant, self.local(instant) == local)
        })
    }

    /// The instant of a local time that was reached from `origin`. Of two it is the one with the origin's offset.
    #[inline]
    pub fn settle(self, local: i64, origin: i64) -> i64 {
        let unchanged = local.saturating_sub(self.offset(origin));
        if self.local(unchanged) == local {
            return unchanged;
        }
        match self.readings(local) {
            [(instant, true), _] | [_, (instant, true)] => instant,
            [(before, _), (after, _)] => {
                if before == unchanged {
                    after
                } else {
                    before
                }
            }
        }
    }

    /// The instant of a local time, or null if that is what is asked for one that is shown twice or never.
    #[inline]
    pub fn localize(self, local: i64, ambiguous: Ambiguous, allows_gaps: bool) -> Result<Option<i64>> {
        let Some(zone) = self.zone else { return Ok(Some(local)) };
        let refuse = |fault: &str, remedy: &str| {
            let shown = self.naive(local).map_or_else(|| local.to_string(), |time| time.to_string());
            error::compute(format!("The clocks of {zone} show {shown} {fault}. {remedy}"))
        };
        match self.readings(local) {
            [(earliest, true), (latest, true)] if earliest != latest => match ambiguous {
                Ambiguous::Earliest => Ok(Some(earliest)),
                Ambiguous::Latest => Ok(Some(latest)),
                Ambiguous::Null => Ok(None),
                Ambiguous::Raise => Err(refuse("twice", "Choose one with `ambiguous`.")),
            },
            [(instant, true), _] | [_, (instant, true)] => Ok(Some(instant)),
            _ if allows_gaps => Ok(None),
            _ => Err(refuse("at no time", "`dt.replaceTimeZone` gives null for it with `nonExistent: \"null\"`.")),
        }
    }

    pub fn naive(self, ticks: i64) -> Option<chrono::NaiveDateTime> {
        let (seconds, rest) = (ticks.div_euclid(self.unit.per_second()), ticks.rem_euclid(self.unit.per_second()));
        Some(chrono::DateTime::from_timestamp(seconds, (rest * self.unit.nanoseconds()) as u32)?.naive_utc())
    }
}
