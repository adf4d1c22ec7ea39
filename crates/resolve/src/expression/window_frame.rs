//! The frame of a window: `ROWS` or `RANGE BETWEEN … AND …`.

use flintframe_expr::cast::{self, CastMode};
use flintframe_expr::order::SortKey;
use flintframe_expr::{Expr, WindowFunction};
use flintframe_logical::{Bound, Frame};
use flintframe_plan::{self as plan, DataType, Error, FrameBound, FrameUnits, IntervalUnit, Result, WindowFrame};

use super::Binder;

/// One end of a frame.
struct End {
    bound: Bound,
    label: String,
    /// How far after the current row it lies, where it is given as an offset.
    offset: Option<Expr>,
}

fn mismatch(class: &'static str, message: impl Into<String>) -> Error {
    Error::analysis(class, message)
}

impl Binder<'_, '_> {
    /// The frame and its label. A function that exists only over a window has a frame of its own.
    pub(super) fn frame(
        &mut self,
        given: Option<&WindowFrame>,
        order: &[SortKey],
        function: Option<&WindowFunction>,
    ) -> Result<(Frame, String)> {
        let running = |units| WindowFrame { units, start: FrameBound::UnboundedPreceding, end: FrameBound::CurrentRow };
        let required = match function {
            None | Some(WindowFunction::Nth { .. }) => None,
            Some(WindowFunction::CumeDist) => Some(running(FrameUnits::Range)),
            Some(WindowFunction::Shift { offset, .. }) => {
                let value = (*offset).clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                let bound = FrameBound::Following { offset: plan::Literal::Int { value }.into() };
                Some(WindowFrame { units: FrameUnits::Rows, start: bound.clone(), end: bound })
            }
            Some(_) => Some(running(FrameUnits::Rows)),
        };
        let required = required.map(|frame| self.given_frame(&frame, order)).transpose()?;
        match (given.map(|frame| self.given_frame(frame, order)).transpose()?, required) {
            (Some(given), Some(required)) if given.0 != required.0 => {
                let message = format!(
                    "This window function has the frame {}, and cannot be given {}. Leave the frame out.",
                    required.1, given.1
                );
                Err(Error::analysis("WINDOW_FUNCTION_AND_FRAME_MISMATCH", message))
            }
            (_, Some(frame)) | (Some(frame), None) => Ok(frame),
            (None, None) if order.is_empty() => self
                .given_frame(&WindowFrame { end: FrameBound::UnboundedFollowing, ..running(FrameUnits::Rows) }, order),
            (None, None) => self.given_frame(&running(FrameUnits::Range), order),
        }
    }

    fn given_frame(&mut self, frame: &WindowFrame, order: &[SortKey]) -> Result<(Frame, String)> {
        if matches!(frame.start, FrameBound::UnboundedFollowing) || matches!(frame.end, FrameBound::UnboundedPreceding)
        {
            let message = "A frame can neither start at UNBOUNDED FOLLOWING nor end at UNBOUNDED PRECEDING.";
            return Err(mismatch("DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_INVALID_BOUND", message));
        }
        let (start, end) =
            (self.frame_end(&frame.start, frame.units, order)?, self.frame_end(&frame.end, frame.units, order)?);
        let units = if frame.units == FrameUnits::Rows { "ROWS" } else { "RANGE" };
        let label = format!("{units} BETWEEN {} AND {}", start.label, end.label);
        if let (Some(from), Some(to)) = (start.offset, end.offset) {
            if std::mem::discriminant(from.data_type()) != std::mem::discriminant(to.data_type()) {
                return Err(mismatch(
                    "DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_DIFF_TYPES",
                    format!("The two offsets of {label} have different types."),
                ));
            }
            if from.data_type().is_orderable()
                && self.resolver.call(">", vec![from, to])?.constant::<bool>()? == Some(true)
            {
                return Err(mismatch(
                    "DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON",
                    format!("The frame {label} starts after it ends."),
                ));
            }
        }
        Ok((Frame { start: start.bound, end: end.bound }, label))
    }

    fn frame_end(&mut self, bound: &FrameBound, units: FrameUnits, order: &[SortKey]) -> Result<End> {
        let fixed = |bound, label: &str| Ok(End { bound, label: label.into(), offset: None });
        let (offset, precedes) = match bound {
            FrameBound::UnboundedPreceding => return fixed(Bound::Unbounded, "UNBOUNDED PRECEDING"),
            FrameBound::UnboundedFollowing => return fixed(Bound::Unbounded, "UNBOUNDED FOLLOWING"),
            _ if units == FrameUnits::Range && order.is_empty() => {
                return Err(mismatch(
                    "DATATYPE_MISMATCH.RANGE_FRAME_WITHOUT_ORDER",
                    "A RANGE frame needs an order. Add ORDER BY to the window.",
                ));
            }
            FrameBound::CurrentRow => {
                return fixed(if units == FrameUnits::Rows { Bound::Rows(0) } else { Bound::Peers }, "CURRENT ROW");
            }
            FrameBound::Preceding { offset } => (offset, true),
            FrameBound::Following { offset } => (offset, false),
        };
        let term = self.term(offset)?;
        if !term.expr.is_constant() {
            let message = format!("The offset of a frame must be a constant, but is {}.", term.label);
            return Err(Error::parse("INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND", message).at(offset.origin()));
        }
        let label = format!("{} {}", term.label, if precedes { "PRECEDING" } else { "FOLLOWING" });
        let signed = if precedes { self.resolver.call("negative", vec![term.expr])? } else { term.expr };
        if units == FrameUnits::Range {
            let given = signed.data_type().clone();
            let mut end = self.range_end(signed, order, label)?;
            // Spark names an offset that it had to cast by its signed value.
            if precedes && end.offset.as_ref().is_some_and(|offset| *offset.data_type() != given) {
                end.label = format!("(- {}) FOLLOWING", term.label);
            }
            return Ok(end);
        }
        let rows = if signed.data_type().is_integral() {
            self.resolver.cast(signed, &DataType::Long)?.constant::<i64>()?
        } else {
            None
        };
        match rows.filter(|rows| i32::try_from(*rows).is_ok()) {
            Some(rows) => Ok(End { bound: Bound::Rows(rows), label, offset: Some(Expr::long(rows)) }),
            None => Err(mismatch(
                "DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE",
                format!("A ROWS frame counts up to 2147483647 whole rows, so it cannot end at {label}."),
            )),
        }
    }

    fn range_end(&mut self, mut offset: Expr, order: &[SortKey], label: String) -> Result<End> {
        let [key] = order else {
            return Err(mismatch(
                "DATATYPE_MISMATCH.RANGE_FRAME_MULTI_ORDER",
                "A RANGE frame with an offset needs exactly one ORDER BY key.",
            ));
        };
        let key_type = key.expr.data_type();
        let is_instant = matches!(key_type, DataType::Timestamp | DataType::TimestampNtz);
        if *key_type == DataType::Date && offset.data_type().is_integral() {
            offset = self.resolver.cast(offset, &DataType::Int)?;
        } else if !is_instant
            && *key_type != DataType::Date
            && cast::can_cast(offset.data_type(), key_type, CastMode::Legacy)
        {
            offset = self.resolver.cast(offset, key_type)?;
        }
        let offset_type = offset.data_type();
        let is_interval = offset_type.is_ansi_interval() || *offset_type == DataType::CalendarInterval;
        if !offset_type.is_numeric() && !is_interval {
            let message = format!(
                "A RANGE frame's offset needs a key that is a number, a date or a time, but the key is {}.",
                key_type.sql()
            );
            return Err(mismatch("DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE", message));
        }
        let fits = match (key_type, offset_type) {
            (
                DataType::Date,
                DataType::Int
                | DataType::YearMonthInterval { .. }
                | DataType::DayTimeInterval { end: IntervalUnit::Day, .. },
            ) => true,
            (DataType::Time { .. }, DataType::DayTimeInterval { .. }) => true,
            _ => (is_instant && is_interval) || key_type == offset_type,
        };
        if !fits {
            let message = format!(
                "A RANGE frame over a key of {} cannot have an offset of {}.",
                key_type.sql(),
                offset_type.sql()
            );
            return Err(mismatch("DATATYPE_MISMATCH.RANGE_FRAME_INVALID_TYPE", message));
        }
        let limit =
            self.resolver.call(if key.descending { "-" } else { "+" }, vec![key.expr.clone(), offset.clone()])?;
        let key = self.resolver.cast(key.expr.clone(), limit.data_type())?;
        Ok(End { bound: Bound::Value { key, limit }, label, offset: Some(offset) })
    }
}
