//! `sequence`, of integers, dates or timestamps.

use arrow::array::ArrayRef;
use arrow::datatypes::IntervalMonthDayNano;
use flintframe_expr::datetime::{MICROS_PER_DAY, Zone};
use flintframe_expr::kernel::{Input, Output, Reader};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Args, Expr, Function, Value, coerce};
use flintframe_plan::{DataType, Error, Result};

use super::lists::{ShapeBuilder, check_size};
use super::types::different_types;
use crate::datetime::shift;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("sequence", "start stop step?", sequence)];

fn sequence(call: &mut Call<'_>) -> Result<Expr> {
    let mismatch = || different_types(call, "DATATYPE_MISMATCH.SEQUENCE_WRONG_INPUT_TYPES");
    let mut args = call.exprs();
    let interval = args.pop_if(|step| {
        call.count() == 3 && (step.data_type().is_ansi_interval() || step.data_type() == &DataType::CalendarInterval)
    });
    let (mut args, element) = coerce::unify(args, call.settings())?.ok_or_else(mismatch)?;
    let zone = match element {
        DataType::Timestamp if args.len() == 2 => Some(Zone::session(call.settings())?),
        DataType::Date | DataType::TimestampNtz if args.len() == 2 => Some(Zone::UTC),
        _ if element.is_integral() && interval.is_none() => None,
        _ => return Err(mismatch()),
    };
    args.extend(interval);
    let nullable = args.iter().any(Expr::nullable);
    let (name, data_type) = (
        zone.map_or("sequence".to_owned(), |zone| format!("sequence[{zone}]")),
        DataType::array(element.clone(), false),
    );
    Ok(Function::new(&name, move |args| generate(args, &element, zone)).call(args, data_type, nullable))
}

/// The distance between neighbours. For integers it is all in `units`, which are otherwise microseconds.
#[derive(Clone, Copy, Default)]
struct Step {
    months: i32,
    days: i64,
    units: i64,
}

type Column<'a, T> = Box<dyn Fn(usize) -> Option<T> + 'a>;

fn integers(value: &Value) -> Result<Column<'_, i64>> {
    fn widened<T: for<'a> Input<Item<'a> = T> + Into<i64>>(value: &Value) -> Result<Column<'_, i64>> {
        let reader = Reader::<T>::new(value)?;
        Ok(Box::new(move |row| reader.get(row).map(Into::into)))
    }
    match value.array.data_type().primitive_width() {
        Some(1) => widened::<i8>(value),
        Some(2) => widened::<i16>(value),
        Some(4) => widened::<i32>(value),
        _ => widened::<i64>(value),
    }
}

fn steps(value: &Value, is_temporal: bool) -> Result<Column<'_, Step>> {
    let width = value.array.data_type().primitive_width();
    if width == Some(size_of::<IntervalMonthDayNano>()) {
        let reader = Reader::<IntervalMonthDayNano>::new(value)?;
        return Ok(Box::new(move |row| {
            reader.get(row).map(|step| Step { months: step.months, days: step.days.into(), units: step.nanoseconds })
        }));
    }
    let numbers = integers(value)?;
    Ok(Box::new(move |row| {
        numbers(row).map(|number| match width {
            _ if !is_temporal => Step { units: number, ..Step::default() },
            Some(4) => Step { months: number as i32, ..Step::default() },
            _ => Step { months: 0, days: number / MICROS_PER_DAY, units: number % MICROS_PER_DAY },
        })
    }))
}

/// `zone` is that of the calendar, and `None` for integers.
fn generate(args: &Args<'_>, element: &DataType, zone: Option<Zone>) -> Result<ArrayRef> {
    let (starts, stops) = (integers(&args.values[0])?, integers(&args.values[1])?);
    let steps = args.values.get(2).map(|step| steps(step, zone.is_some())).transpose()?;
    let (mut values, mut shape) = (Vec::new(), ShapeBuilder::new(args.rows));
    for row in 0..args.rows {
        let bounds = starts(row).zip(stops(row)).and_then(|(start, stop)| {
            let sign = if start <= stop { 1 } else { -1 };
            let natural = if zone.is_some() {
                Step { days: sign, ..Step::default() }
            } else {
                Step { units: sign, ..Step::default() }
            };
            Some((start, stop, steps.as_ref().map_or(Some(natural), |steps| steps(row))?))
        });
        match (bounds, zone) {
            (None, _) => {}
            (Some((start, stop, step)), Some(_)) if element == &DataType::Date => {
                dates(start, stop, step, &mut values)?
            }
            (Some((start, stop, step)), Some(zone)) if step.months != 0 || step.days != 0 => {
                instants(start, stop, step, zone, &mut values)?
            }
            (Some((start, stop, step)), _) => numbers(start, stop, step.units, &mut values)?,
        }
        shape.end_row(values.len(), bounds.is_some())?;
    }
    let layout = arrow_type(element);
    shape.finish().list(match layout.primitive_width() {
        Some(1) => i8::array(values.into_iter().map(|value| value as i8).collect(), None, &layout),
        Some(2) => i16::array(values.into_iter().map(|value| value as i16).collect(), None, &layout),
        Some(4) => i32::array(values.into_iter().map(|value| value as i32).collect(), None, &layout),
        _ => i64::array(values, None, &layout),
    })
}

/// How many values there are from start to stop, after `earlier` ones of other rows.
fn length(start: i64, stop: i64, step: i128, earlier: usize) -> Result<usize> {
    let span = i128::from(stop) - i128::from(start);
    if span != 0 && span.signum() != step.signum() {
        let message = "The step of `sequence` never leads from its start to its stop. It must be positive to go up, and negative to go down.";
        return Err(Error::illegal_argument("ILLEGAL_SEQUENCE_BOUNDARIES", message));
    }
    let length = usize::try_from(span.checked_div(step).unwrap_or(0) + 1).unwrap_or(usize::MAX);
    check_size(length.saturating_add(earlier)).map(|_| length)
}

fn numbers(start: i64, stop: i64, step: i64, values: &mut Vec<i64>) -> Result<()> {
    let length = length(start, stop, step.into(), values.len())? as i64;
    // Each value lies between the bounds, so whatever wraps on the way to it wraps back.
    values.extend((0..length).map(|number| start.wrapping_add(step.wrapping_mul(number))));
    Ok(())
}

fn dates(start: i64, stop: i64, step: Step, values: &mut Vec<i64>) -> Result<()> {
    match step {
        Step { months: 0, days: 0, .. } => Err(Error::illegal_argument(
            "ILLEGAL_SEQUENCE_STEP",
            "The step of a `sequence` of dates must be at least a day. Cast the dates to timestamps.",
        )),
        Step { months: 0, days, units: 0 } => numbers(start, stop, days, values),
        _ => {
            let first = values.len();
            instants(
                start.saturating_mul(MICROS_PER_DAY),
                stop.saturating_mul(MICROS_PER_DAY),
                step,
                Zone::UTC,
                values,
            )?;
            values[first..].iter_mut().for_each(|value| *value = value.div_euclid(MICROS_PER_DAY));
            Ok(())
        }
    }
}

/// Each value is a whole number of steps from the start, so that a short month does not shorten the later ones.
fn instants(start: i64, stop: i64, step: Step, zone: Zone, values: &mut Vec<i64>) -> Result<()> {
    let shortest =
        (i128::from(step.months) * 28 + i128::from(step.days)) * i128::from(MICROS_PER_DAY) + i128::from(step.units);
    if length(start, stop, shortest, values.len())? == 1 && start == stop {
        values.push(start);
        return Ok(());
    }
    let after = |steps: i64| {
        shift(zone, start, i64::from(step.months) * steps, step.days * steps, step.units.checked_mul(steps)?)
    };
    for instant in
        (0..).map_while(after).take_while(|instant| if shortest > 0 { *instant <= stop } else { *instant >= stop })
    {
        values.push(instant);
        check_size(values.len())?;
    }
    Ok(())
}
