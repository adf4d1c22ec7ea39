//! Windows over a sorted index of times or integers.

use std::ops::Range;

use arrow::array::{AsArray, Int64Array};
use arrow::buffer::ScalarBuffer;
use arrow::datatypes::Int64Type;
use flintframe_plan::Result;
use serde::Deserialize;

use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::function::{self, Interval, cast};
use crate::groups::Groups;
use crate::options::Options;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Closed {
    Left,
    Right,
    Both,
    None,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Label {
    Left,
    Right,
    Datapoint,
}

/// How an index counts. A date counts as its midnight.
pub struct Axis {
    /// None for integers.
    unit: Option<TimeUnit>,
    calendar: function::Timeline,
    dtype: DType,
}

/// An index that ascends within each group.
pub struct Index<'a> {
    axis: Axis,
    times: ScalarBuffer<i64>,
    groups: &'a Groups,
}

/// The windows of `groupByDynamic` that hold any rows.
pub struct Windows {
    pub ranges: Vec<Range<u32>>,
    pub lower: Column,
    pub upper: Column,
    pub labels: Column,
}

impl Axis {
    pub fn of(dtype: &DType) -> Result<Self> {
        let (unit, zone) = match dtype {
            DType::Datetime { unit, zone } => (Some(*unit), zone.clone()),
            DType::Duration { unit } => (Some(*unit), None),
            DType::Date => (Some(TimeUnit::Microseconds), None),
            DType::Time => (Some(TimeUnit::Nanoseconds), None),
            _ if dtype.is_integer() => (None, None),
            _ => {
                return Err(error::invalid_operation(format!(
                    "An index must hold dates, times or integers, not {dtype}."
                )));
            }
        };
        let calendar = function::Timeline::new(unit.unwrap_or(TimeUnit::Nanoseconds), zone.as_deref())?;
        Ok(Self { unit, calendar, dtype: dtype.clone() })
    }

    /// The type that the index is counted in.
    fn counted(&self) -> DType {
        match (&self.dtype, self.unit) {
            (DType::Date, Some(unit)) => DType::Datetime { unit, zone: None },
            (_, None) => DType::Int64,
            (dtype, _) => dtype.clone(),
        }
    }

    fn interval(&self, text: &str) -> Result<Interval> {
        let interval = Interval::parse(text)?;
        if interval.index == self.unit.is_none() || interval.estimate() == 0 {
            return Ok(interval);
        }
        let example = if self.unit.is_none() { "3i" } else { "3d" };
        Err(error::invalid_operation(format!(
            "The length {text:?} does not suit an index of type {}. Write one such as {example:?}.",
            self.dtype
        )))
    }

    /// A fixed length, in the unit of the index's own values.
    pub fn length(&self, text: &str) -> Result<f64> {
        let interval = self.interval(text)?;
        if interval.months != 0 {
            return Err(error::invalid_operation(format!(
                "A tolerance cannot be {text:?}, since months differ in length."
            )));
        }
        let step = if self.dtype == DType::Date {
            TimeUnit::Nanoseconds.per_day()
        } else {
            self.unit.map_or(1, TimeUnit::nanoseconds)
        };
        Ok(interval.estimate() as f64 / step as f64)
    }

    fn add(&self, time: i64, interval: &Interval, times: i64) -> Result<i64> {
        match self.unit {
            Some(_) => interval.add_on(self.calendar, time, times),
            None => Ok(time.saturating_add(interval.nanoseconds.saturating_mul(times))),
        }
    }

    fn truncate(&self, time: i64, every: &Interval) -> Result<i64> {
        match self.unit {
            Some(_) => every.truncate_on(self.calendar, time),
            None => Ok(time - time.rem_euclid(every.nanoseconds)),
        }
    }

    fn column(&self, times: Vec<i64>, dtype: &DType) -> Result<Column> {
        cast(&Column::reinterpret(self.counted(), &Int64Array::from(times))?, dtype, true)
    }
}

impl Closed {
    /// The places of the times that lie between the two ends.
    fn span(self, times: &[i64], start: i64, end: i64) -> Range<usize> {
        let first = times.partition_point(|time| self.is_before(*time, start));
        let last =
            times.partition_point(|time| *time < end || (*time == end && matches!(self, Self::Right | Self::Both)));
        first..last.max(first)
    }

    fn is_before(self, time: i64, start: i64) -> bool {
        time < start || (time == start && matches!(self, Self::Right | Self::None))
    }
}

impl<'a> Index<'a> {
    pub fn new(index: &Column, groups: &'a Groups) -> Result<Self> {
        let axis = Axis::of(&index.dtype)?;
        if index.validity().is_some() {
            return Err(error::compute("The index of a window cannot hold nulls."));
        }
        let times = Column::reinterpret(DType::Int64, &*cast(index, &axis.counted(), true)?.array)?;
        let times = times.array.as_primitive::<Int64Type>().values().clone();
        if !groups.ranges().all(|range| times[range].is_sorted()) {
            return Err(error::invalid_operation(
                "The index of a window must ascend, within each group. Sort by it first.",
            ));
        }
        Ok(Self { axis, times, groups })
    }

    fn positive(&self, text: &str, name: &str) -> Result<Interval> {
        let interval = self.axis.interval(text)?;
        if interval.estimate() < i128::from(self.axis.unit.map_or(1, TimeUnit::nanoseconds)) {
            return Err(error::compute(format!("`{name}` must be positive, but is {text:?}.")));
        }
        Ok(interval)
    }

    /// The window of each row, which ends at the row unless there is an offset.
    pub fn rolling(&self, options: &Options) -> Result<Vec<Range<u32>>> {
        let (period, closed) =
            (self.positive(options.required("period")?, "period")?, options.or("closed", Closed::Right)?);
        let offset = options.get("offset")?.map(|text| self.axis.interval(text)).transpose()?;
        let mut ranges = Vec::with_capacity(self.times.len());
        for group in self.groups.ranges() {
            let times = &self.times[group.clone()];
            for time in times {
                let (start, end) = match &offset {
                    Some(offset) => self
                        .axis
                        .add(*time, offset, 1)
                        .and_then(|start| Ok((start, self.axis.add(start, &period, 1)?)))?,
                    None => (self.axis.add(*time, &period, -1)?, *time),
                };
                let span = closed.span(times, start, end);
                ranges.push((group.start + span.start) as u32..(group.start + span.end) as u32);
            }
        }
        Ok(ranges)
    }

    fn first_start(&self, first: i64, every: &Interval, closed: Closed, options: &Options) -> Result<i64> {
        const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
        let mut start = self.axis.truncate(first, every)?;
        match options.or("startBy", "window")? {
            "datapoint" => return Ok(first),
            "window" => {}
            day => {
                let refuse =
                    || error::value(format!("`startBy` must be \"window\", \"datapoint\" or a weekday, not {day:?}."));
                let days = WEEKDAYS.iter().position(|known| *known == day).ok_or_else(refuse)?;
                if every.weeks != 0 {
                    start = self.axis.add(
                        self.axis.truncate(first, &Interval::parse("1w")?)?,
                        &Interval::parse("1d")?,
                        days as i64,
                    )?;
                }
            }
        }
        if let Some(offset) = options.get("offset")? {
            start = self.axis.add(start, &self.axis.interval(offset)?, 1)?;
        }
        while closed.is_before(first, start) && start > i64::MIN {
            start = self.axis.add(start, every, -1)?;
        }
        Ok(start)
    }

    pub fn dynamic(&self, options: &Options) -> Result<Windows> {
        let every = self.positive(options.required("every")?, "every")?;
        let period = self.positive(options.or("period", options.required("every")?)?, "period")?;
        let (closed, label) = (options.or("closed", Closed::Left)?, options.or("label", Label::Left)?);
        let stride = every.estimate() / i128::from(self.axis.unit.map_or(1, TimeUnit::nanoseconds));
        let (mut ranges, mut lower, mut upper, mut labels) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for group in self.groups.ranges().filter(|group| !group.is_empty()) {
            let times = &self.times[group.clone()];
            let origin = self.first_start(times[0], &every, closed, options)?;
            let mut step = 0i64;
            loop {
                let start = self.axis.add(origin, &every, step)?;
                let end = self.axis.add(start, &period, 1)?;
                let span = closed.span(times, start, end);
                let Some(next) = times.get(span.start).filter(|_| start < i64::MAX) else { break };
                if span.is_empty() {
                    // Half the way to the next row cannot pass a window that holds it, however days and months vary.
                    step += ((i128::from(*next) - i128::from(end)) / stride / 2).max(1) as i64;
                    continue;
                }
                ranges.push((group.start + span.start) as u32..(group.start + span.end) as u32);
                lower.push(start);
                upper.push(end);
                labels.push(match label {
                    Label::Left => start,
                    Label::Right => end,
                    Label::Datapoint => *next,
                });
                step += 1;
            }
        }
        let bounds = if self.axis.unit.is_some() { self.axis.counted() } else { self.axis.dtype.clone() };
        let column = |times, dtype| self.axis.column(times, dtype);
        if !options.flag("includeBoundaries")? {
            (lower, upper) = (Vec::new(), Vec::new());
        }
        Ok(Windows {
            ranges,
            lower: column(lower, &bounds)?,
            upper: column(upper, &bounds)?,
            labels: column(labels, &self.axis.dtype)?,
        })
    }
}
