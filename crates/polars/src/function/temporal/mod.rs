//! The `dt` namespace, and the functions that make and read dates and times.

mod business;
mod fields;
mod format;
mod interval;
mod make;
mod parse;
mod shift;
mod timeline;
mod zone;

use flintframe_plan::Result;
pub use format::{format, write_duration};
pub use interval::Interval;
pub use parse::parse_iso;
pub use timeline::{Timeline, datetime_type};
pub use zone::replace_zone;

use super::cast::cast;
use crate::call::Definition;
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};

pub(super) const TABLES: &[&[Definition]] =
    &[business::FUNCTIONS, fields::FUNCTIONS, make::FUNCTIONS, parse::FUNCTIONS, shift::FUNCTIONS, zone::FUNCTIONS];

/// What a date becomes when it needs a time of day.
pub const DATETIME: DType = DType::Datetime { unit: TimeUnit::Microseconds, zone: None };

pub fn is_calendar(dtype: &DType) -> bool {
    matches!(dtype, DType::Date | DType::Datetime { .. })
}

/// Dates as their midnights. Any other column stays as it is.
pub fn as_datetimes(column: &Column) -> Result<Column> {
    if column.dtype == DType::Date { cast(column, &DATETIME, true) } else { Ok(column.clone()) }
}
