//! Dates and instants in the calendar of Spark 2 and Hive, which is Julian before 15 October 1582.
//!
//! Rebasing keeps what a calendar and a clock show, and changes the number that is stored.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, make_array};
use arrow::datatypes::{DataType as Arrow, Date32Type, TimeUnit, TimestampMicrosecondType};
use flintframe_expr::datetime::{MICROS_PER_DAY, MICROS_PER_SECOND, Zone, split_day};
use flintframe_plan::{DataType, Error, Result, recurse};

use crate::julian::{FIRST_GREGORIAN_DAY, rebase_days, to_julian_days};
use crate::options::{OptionReader, invalid_option};

/// The start of 1900. Before it, Java's old classes also ignore the local mean time of zones.
const FIRST_COMMON_INSTANT: i64 = -2_208_988_800 * MICROS_PER_SECOND;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Corrected,
    Legacy,
    /// Refuses the values on which the two differ.
    Exception,
}

impl Mode {
    pub fn of(options: OptionReader<'_>, key: Option<&str>, setting: &str) -> Result<Self> {
        let name =
            key.and_then(|key| options.text(key)).or_else(|| options.settings.get(setting)).unwrap_or("CORRECTED");
        match name.to_uppercase().as_str() {
            "CORRECTED" => Ok(Self::Corrected),
            "LEGACY" => Ok(Self::Legacy),
            "EXCEPTION" => Ok(Self::Exception),
            _ => Err(invalid_option(key.unwrap_or(setting), name, "CORRECTED, LEGACY or EXCEPTION")),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Rebase {
    pub dates: Mode,
    pub instants: Mode,
    pub zone: Zone,
    pub is_writing: bool,
}

impl Rebase {
    pub fn touches(&self, data_type: &DataType) -> bool {
        data_type.contains(&|part| match part {
            DataType::Date => self.dates != Mode::Corrected,
            DataType::Timestamp => self.instants != Mode::Corrected,
            _ => false,
        })
    }

    pub fn apply(&self, array: &ArrayRef) -> Result<ArrayRef> {
        Ok(match array.data_type() {
            Arrow::Date32 if self.dates != Mode::Corrected => {
                let rebase = |days| {
                    if i64::from(days) >= FIRST_GREGORIAN_DAY {
                        Ok(days)
                    } else {
                        self.allow(self.dates).map(|()| self.day(days))
                    }
                };
                Arc::new(array.as_primitive::<Date32Type>().try_unary::<_, Date32Type, Error>(rebase)?)
            }
            Arrow::Timestamp(TimeUnit::Microsecond, Some(zone)) if self.instants != Mode::Corrected => {
                let rebase = |micros| {
                    if micros >= FIRST_COMMON_INSTANT {
                        Ok(micros)
                    } else {
                        self.allow(self.instants).map(|()| self.instant(micros))
                    }
                };
                let instants = array
                    .as_primitive::<TimestampMicrosecondType>()
                    .try_unary::<_, TimestampMicrosecondType, Error>(rebase)?;
                Arc::new(instants.with_timezone(zone.clone()))
            }
            nested if nested.is_nested() => {
                let data = array.to_data();
                let children = data
                    .child_data()
                    .iter()
                    .map(|child| Ok(recurse(|| self.apply(&make_array(child.clone())))?.to_data()));
                let children = children.collect::<Result<_>>()?;
                make_array(data.into_builder().child_data(children).build()?)
            }
            _ => array.clone(),
        })
    }

    fn allow(&self, mode: Mode) -> Result<()> {
        if mode != Mode::Exception {
            return Ok(());
        }
        let class = if self.is_writing {
            "TASK_WRITE_FAILED"
        } else {
            "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME"
        };
        let message = "A date before 1582-10-15 or a timestamp before 1900 has two meanings in Parquet. Set the rebase mode to LEGACY for the calendar of Spark 2 and Hive, or else to CORRECTED.";
        Err(Error::runtime(class, message))
    }

    fn day(&self, days: i32) -> i32 {
        let rebased = if self.is_writing { to_julian_days(days) } else { rebase_days(days.into()) };
        rebased.max(i32::MIN.into()) as i32
    }

    fn instant(&self, micros: i64) -> i64 {
        // One of these lies in winter, north or south.
        let standard = [2_115_000_000, 2_131_000_000].map(|seconds| self.zone.offset(seconds * MICROS_PER_SECOND));
        let standard = i64::from(standard[0].min(standard[1])) * MICROS_PER_SECOND;
        if self.is_writing {
            let (days, time) = self.zone.split(micros);
            return i64::from(self.day(days)).saturating_mul(MICROS_PER_DAY).saturating_add(time - standard);
        }
        let (days, time) = split_day(micros.saturating_add(standard));
        self.zone.join(self.day(days).into(), time).unwrap_or(i64::MIN)
    }
}
