//! Which operation an arithmetic operator stands for when an operand is a date, a time, a timestamp or an interval.

use flintframe_expr::Expr;
use flintframe_expr::coerce::widen;
use flintframe_plan::{DataType, IntervalUnit, Result};

use super::mode::{convert, is_timestamp};
use super::nanos::{drop_nanos, has_nanos, restore_nanos};
use super::{difference, interval, shift, time};
use crate::Call;

/// Builds `+`, `-`, `*`, `/`, `div`, `negative` or `abs`; `None` when these operands have no meaning as datetimes.
pub(crate) fn arithmetic(call: &mut Call<'_>, operator: &str) -> Result<Option<Expr>> {
    if let Some(source) = call.exprs().into_iter().find(|operand| has_nanos(operand.data_type())) {
        (0..call.count()).try_for_each(|index| drop_nanos(call, index))?;
        let restore =
            |result: Expr| if is_timestamp(result.data_type()) { restore_nanos(result, &source) } else { result };
        return Ok(arithmetic(call, operator)?.map(restore));
    }
    let has_interval = |call: &Call<'_>, index| is_interval(call.data_type(index));
    match operator {
        "negative" if has_interval(call, 0) => interval::negate(call).map(Some),
        "abs" if call.data_type(0).is_ansi_interval() => interval::absolute(call).map(Some),
        "+" => reordered(call, rank(call.data_type(1)) < rank(call.data_type(0)), |call| add(call, 1)),
        "-" => subtract(call),
        "*" if has_interval(call, 0) || has_interval(call, 1) => {
            reordered(call, !has_interval(call, 0), |call| scale(call, interval::Scaling::Multiply).map(Some))
        }
        "/" if has_interval(call, 0) => scale(call, interval::Scaling::Divide).map(Some),
        "div" => same_kind(call)?.filter(DataType::is_ansi_interval).map(|_| interval::quotient(call)).transpose(),
        _ => Ok(None),
    }
}

fn is_interval(data_type: &DataType) -> bool {
    data_type.is_ansi_interval() || *data_type == DataType::CalendarInterval
}

fn is_moment(data_type: &DataType) -> bool {
    is_timestamp(data_type) || matches!(data_type, DataType::Date | DataType::Time { .. })
}

/// Of two operands of `+`, the one that is moved comes first.
fn rank(data_type: &DataType) -> u8 {
    match data_type {
        _ if is_moment(data_type) => 0,
        DataType::String => 1,
        _ => 2,
    }
}

/// Builds with the operands swapped if asked, and hands the call back in its own order.
fn reordered(
    call: &mut Call<'_>,
    swap: bool,
    build: impl FnOnce(&mut Call<'_>) -> Result<Option<Expr>>,
) -> Result<Option<Expr>> {
    call.args.swap(0, usize::from(swap));
    let built = build(call);
    call.args.swap(0, usize::from(swap));
    built
}

/// A `try_` function keeps its own name.
fn name(call: &mut Call<'_>, label: impl FnOnce(&str, &str) -> String) {
    if !call.name.starts_with("try_") {
        call.label = Some(label(&call.args[0].label, &call.args[1].label));
    }
}

/// The type that holds both operands, if they are intervals of one kind or one is null.
fn same_kind(call: &mut Call<'_>) -> Result<Option<DataType>> {
    use DataType::*;
    let common = match (call.data_type(0), call.data_type(1)) {
        (Null, other) | (other, Null) if other.is_ansi_interval() => other.clone(),
        (YearMonthInterval { start, end }, YearMonthInterval { start: from, end: to }) => {
            YearMonthInterval { start: *start.min(from), end: *end.max(to) }
        }
        (DayTimeInterval { start, end }, DayTimeInterval { start: from, end: to }) => {
            DayTimeInterval { start: *start.min(from), end: *end.max(to) }
        }
        (CalendarInterval, CalendarInterval) => CalendarInterval,
        _ => return Ok(None),
    };
    for index in 0..2 {
        if *call.data_type(index) == Null {
            convert(call, index, &common)?;
        }
    }
    Ok(Some(common))
}

/// The first operand moved by the second, forward for a `sign` of 1 and back for -1.
fn add(call: &mut Call<'_>, sign: i32) -> Result<Option<Expr>> {
    use DataType::*;
    if let Some(common) = same_kind(call)? {
        return interval::add(call, sign, common).map(Some);
    }
    if is_moment(call.data_type(0)) && *call.data_type(1) == Null {
        convert(call, 1, &DataType::DAY_TO_SECOND)?;
    }
    let (left, right) = (call.data_type(0).clone(), call.data_type(1).clone());
    name(call, |left, right| format!("{left} {} {right}", if sign > 0 { '+' } else { '-' }));
    Ok(Some(match (&left, &right) {
        (Date, DayTimeInterval { end: IntervalUnit::Day, .. }) => {
            name(call, |date, days| match sign {
                1 => format!("date_add({date}, extractansiintervaldays({days}))"),
                _ => format!("date_add({date}, (- extractansiintervaldays({days})))"),
            });
            shift::date_by_interval(call, sign)?
        }
        (Date, YearMonthInterval { .. } | CalendarInterval) => shift::date_by_interval(call, sign)?,
        (Time { precision }, DayTimeInterval { end, .. }) => {
            time::add(call, sign, if *end == IntervalUnit::Second { 6.max(*precision) } else { *precision })
        }
        (Timestamp | TimestampNtz, YearMonthInterval { .. }) => shift::timestamp_by_interval(call, sign)?,
        (_, DayTimeInterval { .. } | CalendarInterval) => {
            if !is_timestamp(&left) {
                call.coerce(0, &Timestamp)?;
            }
            let moved = shift::timestamp_by_interval(call, sign)?;
            if left == String { widen(moved, &String, call.settings())? } else { moved }
        }
        (DayTimeInterval { .. } | CalendarInterval, _) if sign > 0 => {
            return Err(call.wrong_type(1, "a timestamp or a like interval"));
        }
        (Date, String) => return Err(call.wrong_type(1, "an INT or an interval")),
        (Date, _) => {
            name(call, |date, days| format!("date_{}({date}, {days})", if sign > 0 { "add" } else { "sub" }));
            shift::date_by_days(call, sign)?
        }
        _ => {
            call.label = None;
            return Ok(None);
        }
    }))
}

fn subtract(call: &mut Call<'_>) -> Result<Option<Expr>> {
    use DataType::*;
    let (left, right) = (call.data_type(0).clone(), call.data_type(1).clone());
    let either = |data_type: DataType| left == data_type || right == data_type;
    let common = match (&left, &right) {
        _ if is_interval(&right) => return add(call, -1),
        _ if !call.ansi() && either(String) && (either(Timestamp) || either(TimestampNtz)) => {
            return Err(call.wrong_type(usize::from(right == String), "a timestamp"));
        }
        _ if either(Timestamp) => Timestamp,
        _ if either(TimestampNtz) => TimestampNtz,
        (Time { .. }, Time { .. } | Null) | (Null, Time { .. }) => Time { precision: 9 },
        (_, Date) | (Date, Null) => Date,
        (Date, String) if call.ansi() => Date,
        _ => return add(call, -1),
    };
    call.coerce_all(&[common.clone(), common.clone()])?;
    match common {
        Date => Ok(Some(difference::between_dates(call))),
        Time { .. } => {
            name(call, |left, right| format!("{left} - {right}"));
            Ok(Some(time::subtract(call)))
        }
        _ => difference::between_timestamps(call).map(Some),
    }
}

fn scale(call: &mut Call<'_>, scaling: interval::Scaling) -> Result<Expr> {
    let (word, symbol) = if scaling == interval::Scaling::Multiply { ("multiply", '*') } else { ("divide", '/') };
    if call.data_type(0).is_ansi_interval() {
        name(call, |interval, number| format!("({interval} {symbol} {number})"));
        interval::scale(call, scaling)
    } else {
        name(call, |interval, number| format!("{word}_interval({interval}, {number})"));
        interval::scale_calendar(call, scaling)
    }
}
