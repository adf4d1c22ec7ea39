//! `window`, `session_window` and `window_time`: spans of time to group by.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, StructArray, UInt32Array};
use arrow::datatypes::{DataType as Arrow, IntervalMonthDayNanoType};
use flintframe_expr::datetime::{MICROS_PER_DAY, parse_calendar_interval};
use flintframe_expr::kernel::Output;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Args, Column, Expr, Function, Generated, Generator};
use flintframe_functions::{make_struct, struct_field};
use flintframe_logical::{Operator, Plan};
use flintframe_plan::{Call, DataType, Error, Field, Result};

use super::call::wrong_count;
use super::{Binder, Term, Work};

const WINDOW_MARK: &str = r#"{"spark.timeWindow":true}"#;
const SESSION_MARK: &str = r#"{"spark.sessionWindow":true}"#;
/// How many sliding windows one row may fall into.
const MAX_OVERLAP: i64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Span {
    Tumbling,
    Sliding,
    /// Each row's own session, until an aggregation merges those that touch.
    Session,
    /// `window_time`, which Spark also computes before an aggregation.
    LastInstant,
}

#[derive(Clone, PartialEq)]
pub(crate) struct TimeWindow {
    pub span: Span,
    pub value: Expr,
    /// Which rows have a window; the others are dropped.
    pub condition: Expr,
}

impl TimeWindow {
    pub(super) fn apply(&self, plan: Plan, column: Column) -> Plan {
        plan.filter(self.condition.clone()).then(match self.span {
            Span::Sliding => Operator::Generate { call: self.value.clone(), outer: false, columns: vec![column] },
            _ => Operator::Extend { columns: vec![(column, self.value.clone())] },
        })
    }

    /// The column that it adds to its input.
    pub fn term(&self, expr: Expr) -> Option<Term> {
        let (name, mark) = match self.span {
            Span::LastInstant => return None,
            Span::Session => ("session_window", SESSION_MARK),
            _ => ("window", WINDOW_MARK),
        };
        Some(Term { metadata: Some(mark.into()), ..Term::new(expr, name).named(name) })
    }
}

/// In microseconds.
#[derive(Clone, Copy, Debug)]
struct Grid {
    length: i64,
    slide: i64,
    offset: i64,
}

impl Binder<'_, '_> {
    pub(super) fn time_window(&mut self, name: &str, call: &Call) -> Result<Term> {
        let args = self.terms(&call.args)?;
        let (window, time_type) = match (name, &args[..]) {
            ("window_time", [window]) => return self.window_time(window),
            ("window_time", _) => return Err(wrong_count(name, "one window", args.len())),
            ("session_window", [time, gap]) => self.session(self.event_time(time)?, gap)?,
            ("session_window", _) => return Err(wrong_count(name, "a time and a gap", args.len())),
            (_, [time, durations @ ..]) if (1..=3).contains(&durations.len()) => {
                fixed(self.event_time(time)?, grid(durations)?)
            }
            _ => return Err(wrong_count(name, "a time, a duration, and perhaps a slide and a start", args.len())),
        };
        let is_rival = |work: &Work| matches!(work, Work::TimeWindow(other) if other.span != Span::LastInstant && *other != window);
        let nested = self.deferred.reach(std::slice::from_ref(&window.value), &|_| true);
        if self.deferred.steps.iter().enumerate().any(|(place, step)| {
            is_rival(&step.work) && !nested.contains(&place) && !self.feeds_a_window(place, &window)
        }) {
            let message = "One query can use only one time window, since several would multiply its rows. Use a subquery for each.";
            return Err(Error::analysis("UNSUPPORTED_FEATURE.MULTIPLE_TIME_WINDOWS", message));
        }
        let expr = self.deferred.add(Work::TimeWindow(window.clone()), Column::fresh(span_type(time_type), false));
        window.term(expr).ok_or_else(|| Error::internal("A time window has no name"))
    }

    /// Whether the step is a window over this one.
    fn feeds_a_window(&self, place: usize, inner: &TimeWindow) -> bool {
        let needs = self.deferred.reach(&self.deferred.steps[place].work.inputs(), &|_| true);
        needs
            .into_iter()
            .any(|need| matches!(&self.deferred.steps[need].work, Work::TimeWindow(window) if window == inner))
    }

    fn event_time(&self, time: &Term) -> Result<Expr> {
        match time.expr.data_type() {
            DataType::Timestamp | DataType::TimestampNtz => Ok(time.expr.clone()),
            DataType::Struct { .. } => last_instant(time),
            DataType::String | DataType::Date | DataType::Null => {
                self.resolver.cast(time.expr.clone(), &DataType::Timestamp)
            }
            other => {
                let message =
                    format!("A time window needs a timestamp, but {} is {}. Cast it first.", time.label, other.sql());
                Err(Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message))
            }
        }
    }

    fn window_time(&mut self, window: &Term) -> Result<Term> {
        let value = last_instant(window)?;
        let column = value.fresh_column();
        let work = Work::TimeWindow(TimeWindow { span: Span::LastInstant, value, condition: Expr::boolean(true) });
        Ok(Term::new(self.deferred.add(work, column), format!("window_time({})", window.label)))
    }

    fn session(&self, time: Expr, gap: &Term) -> Result<(TimeWindow, DataType)> {
        let time_type = time.data_type().clone();
        let gap = match gap.expr.data_type() {
            DataType::String => self.resolver.cast(gap.expr.clone(), &DataType::CalendarInterval)?,
            _ => gap.expr.clone(),
        };
        let end = self.resolver.cast(self.resolver.call("+", vec![time.clone(), gap])?, &time_type)?;
        let condition = self.resolver.call(">", vec![end.clone(), time.clone()])?;
        let value =
            make_struct([("start".into(), time), ("end".into(), end)]).with_type(span_type(time_type.clone()), false);
        Ok((TimeWindow { span: Span::Session, value, condition }, time_type))
    }
}

fn span_type(time: DataType) -> DataType {
    DataType::structure(["start", "end"].map(|name| Field::new(name, time.clone(), true)))
}

fn last_instant(window: &Term) -> Result<Expr> {
    let is_marked = window
        .metadata
        .as_deref()
        .is_some_and(|metadata| metadata.contains("spark.timeWindow") || metadata.contains("spark.sessionWindow"));
    let end = struct_field(window.expr.clone(), 1);
    if !is_marked || !matches!(end.data_type(), DataType::Timestamp | DataType::TimestampNtz) {
        let message = format!("{} is not a column that `window` or `session_window` made.", window.label);
        return Err(Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message));
    }
    let just_before = Function::new("window_time", |args| args.map::<(i64,), i64>(|(end,)| Ok(end.checked_sub(1))));
    let data_type = end.data_type().clone();
    Ok(just_before.infallible().call(vec![end], data_type, true))
}

fn duration(term: &Term) -> Result<i64> {
    let refused = |why: &str| {
        Error::analysis("CANNOT_PARSE_INTERVAL", format!("The duration {} of a time window {why}.", term.label))
    };
    let interval = match term.expr.data_type() {
        _ if term.expr.as_literal().is_none_or(|constant| constant.is_null()) => {
            return Err(refused("must be a constant such as '10 minutes'"));
        }
        DataType::String => parse_calendar_interval(&term.expr.constant_text()?.unwrap_or_default())
            .map_err(|_| refused("is not an interval such as '10 minutes'"))?,
        DataType::CalendarInterval => {
            term.expr.evaluate_constant()?.as_primitive::<IntervalMonthDayNanoType>().value(0)
        }
        DataType::Int => return Ok(term.expr.constant::<i32>()?.unwrap_or_default().into()),
        DataType::Long | DataType::DayTimeInterval { .. } => {
            return Ok(term.expr.constant::<i64>()?.unwrap_or_default());
        }
        _ => return Err(refused("must be a constant such as '10 minutes'")),
    };
    if interval.months != 0 {
        return Err(refused("cannot count months or years, whose lengths vary"));
    }
    let micros =
        i64::from(interval.days).checked_mul(MICROS_PER_DAY).and_then(|days| days.checked_add(interval.nanoseconds));
    micros.ok_or_else(|| refused("is too long"))
}

fn grid(durations: &[Term]) -> Result<Grid> {
    let given = durations.iter().map(duration).collect::<Result<Vec<_>>>()?;
    let grid =
        Grid { length: given[0], slide: *given.get(1).unwrap_or(&given[0]), offset: *given.get(2).unwrap_or(&0) };
    let (class, message) = if grid.length <= 0 || grid.slide <= 0 {
        (
            "DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE",
            "The duration and the slide of a time window must be above zero.".into(),
        )
    } else if grid.slide > grid.length {
        (
            "DATATYPE_MISMATCH.PARAMETER_CONSTRAINT_VIOLATION",
            "The slide of a time window cannot be longer than its duration.".into(),
        )
    } else if grid.offset.unsigned_abs() >= grid.slide.unsigned_abs() {
        (
            "DATATYPE_MISMATCH.PARAMETER_CONSTRAINT_VIOLATION",
            "The start of a time window must be shorter than its slide.".into(),
        )
    } else if grid.length / grid.slide > MAX_OVERLAP {
        (
            "DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE",
            format!("Each row would fall into more than {MAX_OVERLAP} windows. Use a longer slide."),
        )
    } else {
        return Ok(grid);
    };
    Err(Error::analysis(class, message))
}

fn fixed(time: Expr, grid: Grid) -> (TimeWindow, DataType) {
    let (time_type, condition) = (time.data_type().clone(), time.clone().is_not_null());
    let (data_type, name) =
        (span_type(time_type.clone()), format!("window[{}, {}, {}]", grid.length, grid.slide, grid.offset));
    let layout = arrow_type(&data_type);
    let window = if grid.slide == grid.length {
        let tumble = Function::new(&name, move |args| Ok(grid.windows(args, &layout)?.1));
        TimeWindow { span: Span::Tumbling, value: tumble.call(vec![time], data_type, false), condition }
    } else {
        let slide = Generator::new(&name, false, move |args| {
            grid.windows(args, &layout).map(|(sources, spans)| Generated { sources, columns: vec![spans] })
        });
        let row = DataType::structure([Field::new("window", data_type, false)]);
        TimeWindow {
            span: Span::Sliding,
            value: Expr::new(flintframe_expr::ExprKind::Generator(slide), vec![time], row, false),
            condition,
        }
    };
    (window, time_type)
}

impl Grid {
    /// Every window that holds each row's time, the latest first, and the row that each belongs to.
    fn windows(self, args: &Args<'_>, layout: &Arrow) -> Result<(UInt32Array, ArrayRef)> {
        let Arrow::Struct(fields) = layout else { return Err(Error::internal("A time window is not a struct")) };
        let times = args.reader::<i64>(0)?;
        let (mut sources, mut starts, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        for row in 0..args.rows {
            // The rows with no time have been filtered out, so what they would give does not matter.
            let time = times.get(row).unwrap_or_default();
            let mut elapsed = time.wrapping_sub(self.offset).rem_euclid(self.slide);
            while elapsed < self.length {
                sources.push(row as u32);
                starts.push(time.wrapping_sub(elapsed));
                ends.push(time.wrapping_sub(elapsed).wrapping_add(self.length));
                elapsed = elapsed.saturating_add(self.slide);
            }
        }
        let columns = [starts, ends].map(|instants| i64::array(instants, None, fields[0].data_type())).into();
        Ok((sources.into(), Arc::new(StructArray::try_new(fields.clone(), columns, None)?)))
    }
}
