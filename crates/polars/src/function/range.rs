//! Evenly spaced numbers, dates and times. The plural of each function gives a list for each row.

use flintframe_expr::datetime::NANOS_PER_DAY;
use flintframe_plan::Result;

use super::cast::{cast, to_array};
use super::kernel::{Closed, Numbers, Texts, check_size, column_of, floats, integers, joint_validity};
use super::number::fractional;
use super::supertype::common_type;
use super::temporal::{DATETIME, Interval, Timeline, as_datetimes, datetime_type, replace_zone};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::groups::{Grouped, Groups};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::resizing("intRange", |call| one_range(call, whole_numbers)),
    Definition::elementwise("intRanges", |call| many_ranges(call, whole_numbers)),
    Definition::resizing("dateRange", |call| one_range(call, dates)),
    Definition::elementwise("dateRanges", |call| many_ranges(call, dates)),
    Definition::resizing("datetimeRange", |call| one_range(call, datetimes)),
    Definition::elementwise("datetimeRanges", |call| many_ranges(call, datetimes)),
    Definition::resizing("timeRange", |call| one_range(call, times)),
    Definition::elementwise("timeRanges", |call| many_ranges(call, times)),
    Definition::resizing("linearSpace", |call| one_range(call, spaced)),
    Definition::elementwise("linearSpaces", |call| {
        let lists = many_ranges(call, spaced)?;
        call.options.get("size")?.map_or_else(|| Ok(lists.clone()), |size| to_array(&lists, size))
    }),
];

/// Gives a group for each row of the start, the end and the step. It is empty where one of them is null.
type Maker = fn(&Call<'_>, &[Column; 3]) -> Result<Grouped>;

fn one_range(call: &Call<'_>, make: Maker) -> Result<Grouped> {
    let bounds = [call.scalars(0)?, call.scalars(1)?, call.scalars(2)?];
    if joint_validity(&bounds, call.groups.count()).is_some() {
        return Err(error::compute(format!("The arguments of `{}` cannot be null.", call.function)));
    }
    make(call, &bounds)
}

fn many_ranges(call: &Call<'_>, make: Maker) -> Result<Column> {
    let bounds = [call.column(0)?, call.column(1)?, call.column(2)?];
    let Grouped { column, groups } = make(call, &bounds)?;
    Column::list(&column, &groups, joint_validity(&bounds, call.rows))
}

/// `fill` adds the values of one row.
fn gathered<T: arrow::datatypes::ArrowNativeType>(
    dtype: &DType,
    rows: usize,
    mut fill: impl FnMut(usize, &mut Vec<T>) -> Result<()>,
) -> Result<Grouped> {
    let (mut values, mut lengths) = (Vec::new(), Vec::with_capacity(rows));
    for row in 0..rows {
        let before = values.len();
        fill(row, &mut values)?;
        lengths.push(check_size(values.len())? - before);
    }
    Ok(Grouped { column: column_of(dtype, values, None)?, groups: Groups::from_lengths(lengths) })
}

fn as_type(range: Grouped, dtype: &DType) -> Result<Grouped> {
    Ok(Grouped { column: cast(&range.column, dtype, true)?, ..range })
}

fn whole_numbers(call: &Call<'_>, [start, end, step]: &[Column; 3]) -> Result<Grouped> {
    let dtype = call.options.or("dtype", DType::Int64)?;
    if !dtype.is_integer() {
        return Err(error::schema(format!("`{}` makes whole numbers, not the type {dtype}.", call.function)));
    }
    let (starts, ends, steps) = (integers(start)?, integers(end)?, integers(step)?);
    let range = gathered(&DType::Int64, start.len(), |row, values| {
        let (Some(start), Some(end), Some(step)) = (starts.get(row), ends.get(row), steps.get(row)) else {
            return Ok(());
        };
        if step == 0 {
            return Err(error::invalid_operation("The step of a range cannot be zero."));
        }
        let count = if (end > start) == (step > 0) { start.abs_diff(end).div_ceil(step.unsigned_abs()) } else { 0 };
        check_size(values.len().saturating_add(count as usize))?;
        values.extend((0..count as i64).map(|place| start.wrapping_add(place.wrapping_mul(step))));
        Ok(())
    });
    as_type(range?, &dtype)
}

/// Steps from each start to its end, which have one type. `check` may refuse an interval.
fn steps(call: &Call<'_>, [start, end, interval]: [&Column; 3], check: fn(&Interval) -> Result<()>) -> Result<Grouped> {
    let (starts, ends, intervals) = (Numbers::<i64>::of(start)?, Numbers::<i64>::of(end)?, Texts::of(interval)?);
    let (timeline, closed) = (Timeline::of(&start.dtype)?, call.options.or("closed", Closed::Both)?);
    gathered(&start.dtype, start.len(), |row, values| {
        let (Some(start), Some(end), Some(text)) = (starts.get(row), ends.get(row), intervals.get(row)) else {
            return Ok(());
        };
        let interval = Interval::parse(text)?;
        let length = interval.estimate() / i128::from(timeline.unit.nanoseconds());
        if length <= 0 {
            return Err(error::compute(format!(
                "The interval of a range must be at least one {}, not {text:?}.",
                timeline.unit
            )));
        }
        check(&interval)?;
        check_size(values.len().saturating_add(((i128::from(end) - i128::from(start)).max(0) / length) as usize))?;
        let moments = (i64::from(!closed.left())..).map_while(|times| interval.add_on(timeline, start, times).ok());
        values.extend(moments.take_while(|moment| *moment < end || (*moment == end && closed.right())));
        Ok(())
    })
}

fn dates(call: &Call<'_>, [start, end, interval]: &[Column; 3]) -> Result<Grouped> {
    let midnight = |bound: &Column| cast(&cast(bound, &DType::Date, true)?, &DATETIME, true);
    let check = |interval: &Interval| match interval.nanoseconds % NANOS_PER_DAY {
        0 => Ok(()),
        _ => {
            Err(error::compute("The interval of a range of dates must be whole days. Use `datetimeRange` for others."))
        }
    };
    as_type(steps(call, [&midnight(start)?, &midnight(end)?, interval], check)?, &DType::Date)
}

fn datetimes(call: &Call<'_>, [start, end, interval]: &[Column; 3]) -> Result<Grouped> {
    let (start, end) = (as_datetimes(start)?, as_datetimes(end)?);
    let DType::Datetime { unit, zone } = common_type(&[start.clone(), end.clone()])? else {
        return Err(call.refuse(&start.dtype));
    };
    let unit =
        call.options.or("timeUnit", if call.options.flag("hasNanoseconds")? { TimeUnit::Nanoseconds } else { unit })?;
    let dtype = datetime_type(unit, call.options.get("timeZone")?.or(zone.as_deref()))?;
    // Bounds without a zone are what the clocks of the range's zone show.
    let bound = |bound: &Column| match zone {
        Some(_) => cast(bound, &dtype, true),
        None => replace_zone(&cast(bound, &DType::Datetime { unit, zone: None }, true)?, &dtype),
    };
    steps(call, [&bound(&start)?, &bound(&end)?, interval], |_| Ok(()))
}

fn times(call: &Call<'_>, [start, end, interval]: &[Column; 3]) -> Result<Grouped> {
    let check = |interval: &Interval| match (interval.months, interval.weeks, interval.days) {
        (0, 0, 0) => Ok(()),
        _ => Err(error::value("The interval of a range of times cannot hold days, weeks or months.")),
    };
    steps(call, [&cast(start, &DType::Time, true)?, &cast(end, &DType::Time, true)?, interval], check)
}

fn spaced(call: &Call<'_>, [start, end, count]: &[Column; 3]) -> Result<Grouped> {
    let (start, end, closed) = (as_datetimes(start)?, as_datetimes(end)?, call.options.or("closed", Closed::Both)?);
    let dtype = match common_type(&[start.clone(), end.clone()])? {
        dtype if dtype.is_temporal() => dtype,
        dtype if dtype.is_numeric() => fractional(&dtype),
        other => return Err(call.refuse(&other)),
    };
    let (starts, ends, counts) =
        (floats(&cast(&start, &dtype, true)?)?, floats(&cast(&end, &dtype, true)?)?, integers(count)?);
    let range = gathered(&DType::Float64, start.len(), |row, values| {
        let (Some(start), Some(end), Some(count)) = (starts.get(row), ends.get(row), counts.get(row)) else {
            return Ok(());
        };
        let count = usize::try_from(count).map_err(|_| error::compute("`numSamples` cannot be negative."))?;
        check_size(values.len().saturating_add(count))?;
        let first = usize::from(!closed.left());
        let parts = (count + first).saturating_sub(usize::from(closed.right())).max(1);
        let step = (end - start) / parts as f64;
        values
            .extend((first..first + count).map(|place| if place == parts { end } else { start + place as f64 * step }));
        Ok(())
    });
    as_type(range?, &dtype)
}
