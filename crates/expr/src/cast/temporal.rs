//! Casts to and from dates, timestamps, times and intervals, text output aside.

use arrow::array::{Array, ArrayRef, new_null_array};
use arrow::datatypes::{DataType as Arrow, IntervalMonthDayNano};
use flintframe_plan::DataType::{self, *};
use flintframe_plan::{Error, IntervalUnit, Result};

use super::numeric::{double_to_long, relabel};
use super::{CastMode, Converter, decimal};
use crate::Expr;
use crate::datetime::{self, MICROS_PER_SECOND, NANOS_PER_SECOND, Zone, truncate_time, unit_size};
use crate::kernel::Text;
use crate::layout::arrow_type;

impl Converter {
    pub(super) fn convert_temporal(&self, array: &ArrayRef) -> Result<ArrayRef> {
        let zone_of = |data_type: &DataType| if *data_type == Timestamp { self.zone } else { Zone::UTC };
        let (from_zone, to_zone) = (zone_of(&self.from), zone_of(&self.to));
        match (&self.from, &self.to) {
            (TimestampNanos { .. }, _) | (_, TimestampNanos { .. }) => self.convert_nanos(array),
            (String, _) => self.parse_temporal(array),
            (Date, Timestamp | TimestampNtz) => self.map::<i32, i64>(array, |days| to_zone.start_of_day(days)),
            (Date, to) => Ok(new_null_array(&arrow_type(to), array.len())),
            (Timestamp | TimestampNtz, Date) => self.map::<i64, i32>(array, |micros| Some(from_zone.date(micros))),
            (Timestamp | TimestampNtz, Timestamp | TimestampNtz) => {
                self.map::<i64, i64>(array, |micros| to_zone.to_instant(from_zone.to_local(micros)))
            }
            (Timestamp | TimestampNtz, Time { precision }) => {
                self.map::<i64, i64>(array, |micros| Some(truncate_time(from_zone.split(micros).1 * 1000, *precision)))
            }
            (Time { .. }, Time { precision }) => {
                self.map::<i64, i64>(array, |nanos| Some(truncate_time(nanos, *precision)))
            }
            (Time { .. }, Timestamp | TimestampNtz) => {
                let today = self.zone.date(datetime::now());
                self.map::<i64, i64>(array, |nanos| to_zone.join(today.into(), nanos / 1000))
            }
            (Time { .. }, _) => self.count_units(array, NANOS_PER_SECOND),
            (Timestamp, Boolean) => self.map::<i64, bool>(array, |micros| Some(micros != 0)),
            (Timestamp, _) => self.count_units(array, MICROS_PER_SECOND),
            (_, Timestamp) => self.seconds_to_timestamp(array),
            _ => self.convert_interval(array),
        }
    }

    fn parse_temporal(&self, array: &ArrayRef) -> Result<ArrayRef> {
        match self.to {
            Date => self.map::<Text, i32>(array, datetime::parse_date),
            Timestamp => self.map::<Text, i64>(array, |text| datetime::parse_timestamp(text, self.zone)),
            TimestampNtz => self.map::<Text, i64>(array, |text| datetime::parse_timestamp_ntz(text, true)),
            Time { precision } => {
                self.map::<Text, i64>(array, |text| Some(truncate_time(datetime::parse_time(text)?, precision)))
            }
            YearMonthInterval { start, end } => {
                self.map::<Text, i32>(array, |text| datetime::parse_year_month(text, start, end).ok())
            }
            DayTimeInterval { start, end } => {
                self.map::<Text, i64>(array, |text| datetime::parse_day_time(text, start, end).ok())
            }
            CalendarInterval => {
                self.map::<Text, IntervalMonthDayNano>(array, |text| datetime::parse_calendar_interval(text).ok())
            }
            _ => Err(self.unsupported()),
        }
    }

    pub(super) fn interval_failure(&self, text: &str) -> Option<Error> {
        match self.to {
            YearMonthInterval { start, end } => datetime::parse_year_month(text, start, end).err(),
            DayTimeInterval { start, end } => datetime::parse_day_time(text, start, end).err(),
            _ => None,
        }
    }

    /// What a constant `epoch`, `now`, `today`, `tomorrow` or `yesterday` stands for. In a column they are just words.
    pub(super) fn special_value(&self, expr: &Expr) -> Option<Expr> {
        let text = (self.from == String && super::is_instant(&self.to) && expr.is_constant())
            .then(|| expr.constant_text())?
            .ok()??;
        match self.to {
            Date => datetime::special_date(&text, self.zone).map(|days| Expr::of(days, Date)),
            Timestamp => datetime::special_timestamp(&text, self.zone).map(|micros| Expr::of(micros, Timestamp)),
            _ => datetime::special_timestamp_ntz(&text, self.zone).map(|micros| Expr::of(micros, TimestampNtz)),
        }
    }

    /// Longs as a number of seconds, of which each has this many ticks.
    fn count_units(&self, array: &ArrayRef, ticks: i64) -> Result<ArrayRef> {
        match self.to {
            Double => self.map::<i64, f64>(array, |value| Some(value as f64 / ticks as f64)),
            Float => self.map::<i64, f32>(array, |value| Some((value as f64 / ticks as f64) as f32)),
            Decimal { precision, scale } if self.from == Timestamp => self
                .map::<i64, i128>(array, |value| decimal::from_double(value as f64 / ticks as f64, precision, scale)),
            Decimal { precision, scale } => self.map::<i64, i128>(array, |value| {
                decimal::rescale(value.into(), ticks.ilog10() as i32, precision, scale)
            }),
            _ => self.narrow_exactly(
                self.between(&self.from, &Long).map::<i64, i64>(array, |value| Some(value.div_euclid(ticks)))?,
            ),
        }
    }

    fn seconds_to_timestamp(&self, array: &ArrayRef) -> Result<ArrayRef> {
        match self.from {
            Boolean => self.map::<bool, i64>(array, |value| Some(value.into())),
            Decimal { scale, .. } => {
                self.map::<i128, i64>(array, |value| Some(decimal::truncate(value, scale - 6) as i64))
            }
            Float | Double => self.map::<f64, i64>(&arrow::compute::cast(array, &Arrow::Float64)?, |seconds| {
                let micros = seconds * MICROS_PER_SECOND as f64;
                if self.mode == CastMode::Legacy {
                    seconds.is_finite().then_some(micros as i64)
                } else {
                    double_to_long(micros)
                }
            }),
            _ => self.map::<i64, i64>(&arrow::compute::cast(array, &Arrow::Int64)?, |seconds| {
                Some(seconds.saturating_mul(MICROS_PER_SECOND))
            }),
        }
    }

    /// As a number, an interval counts its last field.
    fn convert_interval(&self, array: &ArrayRef) -> Result<ArrayRef> {
        let last_field = |data_type: &DataType| match data_type {
            YearMonthInterval { end, .. } | DayTimeInterval { end, .. } => Some(*end),
            _ => None,
        };
        let to_long = self.between(&self.from, &Long);
        let longs = || match self.from {
            YearMonthInterval { .. } => to_long.map::<i32, i64>(array, |months| Some(months.into())),
            DayTimeInterval { .. } => relabel(array, Arrow::Int64),
            _ => Ok(arrow::compute::cast(array, &Arrow::Int64)?),
        };
        let (from_field, to_field) = (last_field(&self.from), last_field(&self.to));
        let field = to_field.or(from_field).ok_or_else(|| self.unsupported())?;
        let unit = unit_size(field);
        let amounts = match (&self.from, &self.to) {
            (_, Decimal { .. }) if field == IntervalUnit::Second => return self.count_units(array, MICROS_PER_SECOND),
            _ if to_field.is_none() => {
                let counts = to_long.map::<i64, i64>(&longs()?, |amount| Some(amount / unit))?;
                let exact = Self { mode: CastMode::Try, ..self.between(&Long, &self.to) };
                return exact.convert(&counts);
            }
            _ if from_field.is_some() && field == IntervalUnit::Second => longs()?,
            _ if from_field.is_some() => to_long.map::<i64, i64>(&longs()?, |amount| Some(amount / unit * unit))?,
            (Decimal { scale, .. }, _) => to_long.map::<i128, i64>(array, |count| {
                // Twenty places are more than any unit can show, and leave room for the product.
                let places = (*scale).min(20);
                let amount = decimal::rescale(count, *scale, 38, places)?.checked_mul(unit.into())?;
                decimal::rescale(amount, places, 38, 0)?.try_into().ok()
            })?,
            _ => to_long.map::<i64, i64>(&longs()?, |count| count.checked_mul(unit))?,
        };
        match self.to {
            YearMonthInterval { .. } => self.map::<i64, i32>(&amounts, |months| months.try_into().ok()),
            _ => relabel(&amounts, arrow_type(&self.to)),
        }
    }
}
