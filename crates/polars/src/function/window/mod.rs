//! Functions whose result at a row comes from the rows around it.

mod cumulative;
mod exponential;
mod rolling;
mod weighted;

use flintframe_plan::Result;

use super::cast::stored;
use super::temporal::{Interval, Timeline, as_datetimes, is_calendar};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::error;

pub(super) const TABLES: &[&[Definition]] = &[cumulative::FUNCTIONS, exponential::FUNCTIONS, rolling::FUNCTIONS];

/// The `by` argument of a function that measures its windows in time or in whole numbers.
struct Axis {
    column: Column,
    timeline: Timeline,
    interval: Interval,
}

impl Axis {
    /// `key` names the option that holds a length on the axis.
    fn of(call: &Call<'_>, key: &str) -> Result<Self> {
        let (column, interval) = (as_datetimes(&call.column(1)?)?, Interval::parse(call.options.required(key)?)?);
        if !is_calendar(&column.dtype) && !column.dtype.is_integer() {
            return Err(call.refuse(&column.dtype));
        }
        if interval.index != column.dtype.is_integer() || interval.estimate() <= 0 {
            return Err(error::invalid_operation(format!(
                "`{key}` must be more than zero, and in the unit \"i\" exactly if `by` holds whole numbers."
            )));
        }
        Ok(Self { timeline: Timeline::of(&column.dtype)?, column, interval })
    }

    fn ticks(&self) -> Result<arrow::buffer::ScalarBuffer<i64>> {
        stored(&self.column)
    }
}
