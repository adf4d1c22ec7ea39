//! The fields of dates, times, timestamps and intervals.

use std::sync::Arc;

use arrow::array::{ArrayRef, Decimal128Array, Int8Array, Int32Array};
use arrow::datatypes::IntervalMonthDayNano as Calendar;
use flintframe_expr::datetime::{
    Civil, MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND, MONTH_NAMES, NANOS_PER_SECOND,
    WEEKDAY_NAMES, weekday,
};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, IntervalUnit, Result};

use super::mode::{Mode, coerce_timestamp};
use super::nanos::drop_nanos;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("year", "date", |call| of_date(call, 0, DateField::Year)),
    define("quarter", "date", |call| of_date(call, 0, DateField::Quarter)),
    define("month", "date", |call| of_date(call, 0, DateField::Month)),
    define("weekofyear", "date", |call| of_date(call, 0, DateField::Week)),
    define("day dayofmonth", "date", |call| of_date(call, 0, DateField::Day)),
    define("dayofyear", "date", |call| of_date(call, 0, DateField::DayOfYear)),
    define("dayofweek", "date", |call| of_date(call, 0, DateField::DayOfWeek)),
    define("weekday", "date", |call| of_date(call, 0, DateField::Weekday)),
    define("dayname", "date", |call| name_of(call, |days| WEEKDAY_NAMES[weekday(days.into()) as usize])),
    define("monthname", "date", |call| name_of(call, |days| MONTH_NAMES[Civil::of(days).month as usize - 1])),
    define("hour", "expr", |call| of_clock(call, 0, IntervalUnit::Hour)),
    define("minute", "expr", |call| of_clock(call, 0, IntervalUnit::Minute)),
    define("second", "expr", |call| of_clock(call, 0, IntervalUnit::Second)),
    define("extract datepart date_part", "field source", extract),
];

#[derive(Clone, Copy, Debug)]
enum DateField {
    Year,
    YearOfWeek,
    Quarter,
    Month,
    Week,
    Day,
    DayOfYear,
    /// From 1 for Sunday.
    DayOfWeek,
    /// From 0 for Monday.
    Weekday,
    /// From 1 for Monday.
    IsoDayOfWeek,
}

/// Each field's spellings, what it is in a date, and what it is in a clock or an interval.
const FIELDS: [(&str, Option<DateField>, Option<IntervalUnit>); 12] = [
    ("year y years yr yrs", Some(DateField::Year), Some(IntervalUnit::Year)),
    ("yearofweek", Some(DateField::YearOfWeek), None),
    ("quarter qtr", Some(DateField::Quarter), None),
    ("month mon mons months", Some(DateField::Month), Some(IntervalUnit::Month)),
    ("week w weeks", Some(DateField::Week), None),
    ("day d days", Some(DateField::Day), Some(IntervalUnit::Day)),
    ("dayofweek dow", Some(DateField::DayOfWeek), None),
    ("dayofweek_iso dow_iso", Some(DateField::IsoDayOfWeek), None),
    ("doy", Some(DateField::DayOfYear), None),
    ("hour h hours hr hrs", None, Some(IntervalUnit::Hour)),
    ("minute m min mins minutes", None, Some(IntervalUnit::Minute)),
    ("second s sec seconds secs", None, Some(IntervalUnit::Second)),
];

const SECONDS: DataType = DataType::decimal(8, 6);

fn extract(call: &mut Call<'_>) -> Result<Expr> {
    if call.name != "date_part" {
        call.label = Some(format!("{}({} FROM {})", call.name, call.args[0].label, call.args[1].label));
    }
    if !call.expr(0).is_constant() || !matches!(call.data_type(0), DataType::String | DataType::Null) {
        let message = format!("The field of `{}` must be a constant string, but is {}.", call.name, call.args[0].label);
        return Err(Error::analysis("NON_FOLDABLE_ARGUMENT", message));
    }
    call.coerce(0, &DataType::String)?;
    let Some(name) = call.expr(0).constant_text()? else { return Ok(Expr::null(DataType::Double)) };
    let field = FIELDS.iter().find(|(names, ..)| names.split(' ').any(|known| known.eq_ignore_ascii_case(&name)));
    let (in_date, unit) = field.map_or((None, None), |(_, in_date, unit)| (*in_date, *unit));
    let source = call.data_type(1).clone();
    let is_interval = source.is_ansi_interval() || source == DataType::CalendarInterval;
    match (&source, in_date, unit) {
        (DataType::YearMonthInterval { start, end } | DataType::DayTimeInterval { start, end }, _, Some(unit))
            if (*start..=*end).contains(&unit) =>
        {
            Ok(of_interval(call.expr(1), unit))
        }
        (DataType::CalendarInterval, _, Some(unit)) => Ok(of_interval(call.expr(1), unit)),
        (_, None, Some(IntervalUnit::Second)) if !is_interval => exact_seconds(call, 1),
        (_, None, Some(unit)) if !is_interval => of_clock(call, 1, unit),
        (_, Some(field), _) if !is_interval && !matches!(source, DataType::Time { .. }) => of_date(call, 1, field),
        _ => Err(Error::analysis(
            "INVALID_EXTRACT_FIELD",
            format!("{} is {}, which has no field `{name}`.", call.args[1].label, source.sql()),
        )),
    }
}

fn over(function: Function, source: &Expr, data_type: DataType) -> Expr {
    function.infallible().call(vec![source.clone()], data_type, source.nullable())
}

/// The Thursday of a day's ISO week, whose year the whole week belongs to.
fn thursday(days: i32) -> Civil {
    Civil::of(days.saturating_add(3 - weekday(days.into()) as i32))
}

fn of_date(call: &mut Call<'_>, index: usize, field: DateField) -> Result<Expr> {
    fn each(args: &Args<'_>, read: impl Fn(i32) -> u32) -> Result<ArrayRef> {
        args.map::<(i32,), i32>(|(days,)| Ok(Some(read(days) as i32)))
    }
    call.coerce(index, &DataType::Date)?;
    let function = Function::new(&format!("{field:?}").to_lowercase(), move |args| match field {
        DateField::Year => each(args, |days| Civil::of(days).year as u32),
        DateField::YearOfWeek => each(args, |days| thursday(days).year as u32),
        DateField::Quarter => each(args, |days| Civil::of(days).quarter()),
        DateField::Month => each(args, |days| Civil::of(days).month),
        DateField::Week => each(args, |days| thursday(days).day_of_year().div_ceil(7)),
        DateField::Day => each(args, |days| Civil::of(days).day),
        DateField::DayOfYear => each(args, |days| Civil::of(days).day_of_year()),
        DateField::DayOfWeek => each(args, |days| weekday(i64::from(days) + 1) + 1),
        DateField::Weekday => each(args, |days| weekday(days.into())),
        DateField::IsoDayOfWeek => each(args, |days| weekday(days.into()) + 1),
    });
    Ok(over(function, call.expr(index), DataType::Int))
}

fn name_of(call: &mut Call<'_>, name: fn(i32) -> &'static str) -> Result<Expr> {
    call.coerce(0, &DataType::Date)?;
    let function = Function::new(call.name, move |args| {
        args.map_text::<(i32,)>(|(days,), out| {
            out.push_str(&name(days)[..3]);
            Ok(true)
        })
    });
    Ok(over(function, call.expr(0), DataType::String))
}

/// Settles an argument as a time or a timestamp, and gives the way to its nanoseconds since midnight.
fn clock(call: &mut Call<'_>, index: usize) -> Result<(Mode, impl Fn(i64) -> i64 + use<>)> {
    let is_time = matches!(call.data_type(index), DataType::Time { .. });
    if !is_time {
        coerce_timestamp(call, index)?;
    }
    let mode = Mode::for_timestamp(call, index)?;
    Ok((mode, move |value| if is_time { value } else { mode.zone.split(value).1 * 1000 }))
}

fn of_clock(call: &mut Call<'_>, index: usize, unit: IntervalUnit) -> Result<Expr> {
    drop_nanos(call, index)?;
    let (mode, nanos) = clock(call, index)?;
    let function = mode.function(&unit.to_string(), move |args| {
        args.map::<(i64,), i32>(|(value,)| {
            let seconds = (nanos(value) / NANOS_PER_SECOND) as i32;
            Ok(Some(match unit {
                IntervalUnit::Hour => seconds / 3600,
                IntervalUnit::Minute => seconds / 60 % 60,
                _ => seconds % 60,
            }))
        })
    });
    Ok(over(function, call.expr(index), DataType::Int))
}

/// The seconds of the minute, with their fraction.
fn exact_seconds(call: &mut Call<'_>, index: usize) -> Result<Expr> {
    let (mode, nanos) = clock(call, index)?;
    let digits = if let DataType::Time { precision } = call.data_type(index) { (*precision).min(9) } else { 6 };
    let step = 10i64.pow(9 - u32::from(digits));
    let function = mode.function("exact_seconds", move |args| {
        args.map::<(i64,), i128>(|(value,)| Ok(Some((nanos(value) % (60 * NANOS_PER_SECOND) / step).into())))
    });
    Ok(over(function, call.expr(index), DataType::decimal(digits + 2, digits as i8)))
}

fn of_interval(source: &Expr, unit: IntervalUnit) -> Expr {
    let field = move |interval: Calendar| match unit {
        IntervalUnit::Year => i64::from(interval.months / 12),
        IntervalUnit::Month => i64::from(interval.months % 12),
        IntervalUnit::Day => i64::from(interval.days) + interval.nanoseconds / MICROS_PER_DAY,
        IntervalUnit::Hour => interval.nanoseconds / MICROS_PER_HOUR % 24,
        IntervalUnit::Minute => interval.nanoseconds / MICROS_PER_MINUTE % 60,
        IntervalUnit::Second => interval.nanoseconds % (60 * MICROS_PER_SECOND),
    };
    let kind = source.data_type().clone();
    let function = Function::new(&format!("interval_{unit}"), move |args| {
        let (months, micros, whole) =
            (args.reader::<i32>(0).ok(), args.reader::<i64>(0).ok(), args.reader::<Calendar>(0).ok());
        let read = |row| match kind {
            DataType::YearMonthInterval { .. } => Some(Calendar::new(months.as_ref()?.get(row)?, 0, 0)),
            DataType::DayTimeInterval { .. } => Some(Calendar::new(0, 0, micros.as_ref()?.get(row)?)),
            _ => whole.as_ref()?.get(row),
        };
        let fields = (0..args.rows).map(|row| read(row).map(field));
        Ok(match unit {
            IntervalUnit::Year | IntervalUnit::Day => {
                Arc::new(fields.map(|value| Some(value? as i32)).collect::<Int32Array>())
            }
            IntervalUnit::Second => Arc::new(
                fields
                    .map(|value| Some(i128::from(value?)))
                    .collect::<Decimal128Array>()
                    .with_data_type(args.output.clone()),
            ),
            _ => Arc::new(fields.map(|value| Some(value? as i8)).collect::<Int8Array>()),
        })
    });
    let data_type = match unit {
        IntervalUnit::Year | IntervalUnit::Day => DataType::Int,
        IntervalUnit::Second => SECONDS,
        _ => DataType::Byte,
    };
    over(function, source, data_type)
}
