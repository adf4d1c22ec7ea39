//! The units that functions take by name.

use flintframe_expr::datetime::{MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND};
use flintframe_plan::{Error, Result};

#[derive(Clone, Copy)]
pub(super) enum Unit {
    Micros(i64),
    Days(i64),
    Months(i32),
}

const UNITS: [(&str, Unit); 10] = [
    ("YEAR", Unit::Months(12)),
    ("QUARTER", Unit::Months(3)),
    ("MONTH", Unit::Months(1)),
    ("WEEK", Unit::Days(7)),
    ("DAY", Unit::Days(1)),
    ("HOUR", Unit::Micros(MICROS_PER_HOUR)),
    ("MINUTE", Unit::Micros(MICROS_PER_MINUTE)),
    ("SECOND", Unit::Micros(MICROS_PER_SECOND)),
    ("MILLISECOND", Unit::Micros(1000)),
    ("MICROSECOND", Unit::Micros(1)),
];

impl Unit {
    /// The unit with this name, which may be one of the `aliases`.
    pub fn find(name: &str, aliases: &[(&str, Self)]) -> Option<Self> {
        UNITS.iter().chain(aliases).find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, unit)| *unit)
    }

    /// A unit of `timestampadd` or `timestampdiff`.
    pub fn of_timestamp(name: &str, aliases: &[(&str, Self)]) -> Result<Self> {
        Self::find(name, aliases).ok_or_else(|| unknown("INVALID_PARAMETER_VALUE.DATETIME_UNIT", name, &UNITS))
    }

    /// The nanoseconds in a unit shorter than a day.
    pub fn nanos_of_time(name: &str) -> Result<i64> {
        match Self::find(name, &[]) {
            Some(Self::Micros(micros)) => Ok(micros * 1000),
            _ => Err(unknown("INVALID_PARAMETER_VALUE.TIME_UNIT", name, &UNITS[5..])),
        }
    }

    /// The length on a wall clock; a month has none.
    pub fn micros(self) -> Option<i64> {
        match self {
            Self::Micros(micros) => Some(micros),
            Self::Days(days) => Some(days * MICROS_PER_DAY),
            Self::Months(_) => None,
        }
    }
}

fn unknown(class: &'static str, name: &str, known: &[(&str, Unit)]) -> Error {
    let names: Vec<_> = known.iter().map(|(name, _)| *name).collect();
    Error::illegal_argument(class, format!("'{name}' is not a unit here. Use one of {}.", names.join(", ")))
}
