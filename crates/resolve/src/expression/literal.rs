//! Constants.

use arrow::array::{ArrayRef, BinaryViewArray, IntervalMonthDayNanoArray};
use arrow::datatypes::IntervalMonthDayNano;
use flintframe_expr::cast::{self, CastMode};
use flintframe_expr::{Expr, datetime};
use flintframe_plan::{DataType, Literal, Result, Settings};

use super::Term;
use crate::resolver::data_type;

pub(super) fn resolve(literal: &Literal, settings: &Settings) -> Result<Term> {
    let one = |array: ArrayRef, data_type| Expr::literal(array, data_type);
    let expr = match literal {
        Literal::Null => Expr::null(DataType::Null),
        Literal::Boolean { value } => Expr::boolean(*value),
        Literal::Int { value } => return Ok(Term::new(Expr::int(*value), value.to_string())),
        Literal::Double { value } => Expr::double(*value),
        Literal::String { value } => return Ok(Term::new(Expr::string(value), value)),
        Literal::Binary { bytes } => {
            one(std::sync::Arc::new(BinaryViewArray::from_iter_values([bytes])), DataType::Binary)
        }
        Literal::Typed { text, to } => typed(text.as_deref(), data_type(to, settings)?.without_lengths(), settings)?,
        Literal::YearMonth { months, start, end } => {
            Expr::of(*months, DataType::YearMonthInterval { start: *start, end: *end })
        }
        Literal::DayTime { micros, start, end } => {
            Expr::of(*micros, DataType::DayTimeInterval { start: *start, end: *end })
        }
        Literal::Calendar { months, days, micros } => {
            let array = IntervalMonthDayNanoArray::from(vec![IntervalMonthDayNano::new(*months, *days, *micros)]);
            one(std::sync::Arc::new(array), DataType::CalendarInterval)
        }
    };
    let label = cast::literal_label(&expr, settings);
    Ok(Term::new(expr, label))
}

fn typed(text: Option<&str>, to: DataType, settings: &Settings) -> Result<Expr> {
    match (text, &to) {
        (None, _) => Ok(Expr::null(to)),
        (Some(text), DataType::Date | DataType::Time { .. } | DataType::Timestamp | DataType::TimestampNtz) => {
            datetime::typed_literal(text, &to, settings)
        }
        (Some(text), _) => {
            Ok(Expr::literal(cast::cast(Expr::string(text), &to, CastMode::Ansi, settings)?.evaluate_constant()?, to))
        }
    }
}
