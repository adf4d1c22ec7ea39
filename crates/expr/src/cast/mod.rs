//! Spark's `CAST`, `TRY_CAST` and store assignment, between every pair of types.

mod converter;
pub mod decimal;
mod failure;
mod nanos;
mod nested;
mod numeric;
mod render;
mod rules;
mod store;
mod temporal;

pub use converter::Converter;
use flintframe_plan::{DataType, Result, Settings};
pub use nanos::without_nanos;
pub use render::{display, literal_label};
pub use rules::*;
pub use store::*;

use crate::layout::arrow_type;
use crate::{Expr, ExprKind, Function};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CastMode {
    /// A value that does not convert is an error.
    Ansi,
    /// More types convert; integers wrap around, and other values that do not convert give null.
    Legacy,
    /// Null wherever `Ansi` would fail.
    Try,
}

/// The name of a cast's function in each mode.
const CAST_NAMES: [&str; 3] = ["cast", "legacy_cast", "try_cast"];

impl CastMode {
    /// The mode of a plain `CAST` in this session.
    pub fn of(settings: &Settings) -> Self {
        if settings.ansi { Self::Ansi } else { Self::Legacy }
    }
}

/// `CAST(expr AS to)`. A `CHAR` or `VARCHAR` in `to` is read as `STRING`.
pub fn cast(expr: Expr, to: &DataType, mode: CastMode, settings: &Settings) -> Result<Expr> {
    let to = if mode == CastMode::Try && to.is_nested() { to.as_nullable() } else { to.clone() }.without_lengths();
    if !can_cast(expr.data_type(), &to, mode) {
        return Err(refusal(expr.data_type(), &to, mode));
    }
    convert(expr, &to, mode, settings)
}

/// As `cast`, for types that are known to convert.
pub(crate) fn convert(expr: Expr, to: &DataType, mode: CastMode, settings: &Settings) -> Result<Expr> {
    let from = expr.data_type();
    if from == to {
        return Ok(expr);
    }
    if let Some(bytes) = bytes_behind(&expr).filter(|_| *to == DataType::Binary) {
        return Ok(bytes.clone());
    }
    let lossy = if mode == CastMode::Try {
        !can_up_cast(from, to) && (from, to) != (&DataType::String, &DataType::Binary)
    } else {
        can_give_null(from, to)
    };
    let nullable = expr.nullable() || lossy;
    // Intervals and times of one layout differ in their text, so a cast between them stays a node of its own.
    let has_units = |part: &DataType| {
        part.is_ansi_interval() || matches!(part, DataType::Time { .. } | DataType::TimestampNanos { .. })
    };
    if arrow_type(from) == arrow_type(to) && !from.contains(&has_units) {
        return Ok(expr.with_type(to.clone(), nullable));
    }
    let converter = Converter::new(from, to, mode, settings)?;
    if let Some(special) = converter.special_value(&expr) {
        return Ok(special.with_type(to.clone(), nullable));
    }
    let foldable = expr.as_literal().filter(|_| *from != DataType::Binary);
    if let Some(Ok(folded)) = foldable.map(|constant| converter.convert(constant.array())) {
        return Ok(Expr::literal(folded, to.clone()).with_type(to.clone(), nullable));
    }
    let mut name = CAST_NAMES[mode as usize].to_owned();
    if [from, to].iter().any(|each| each.contains(&|part| without_nanos(part) == DataType::Timestamp)) {
        name = format!("{name}[{}]", settings.time_zone);
    }
    let function = Function::new(&name, move |args| converter.convert(&args.values[0].array));
    let function = if is_infallible(from, to, mode) { function.infallible() } else { function };
    Ok(function.call(vec![expr], to.clone(), nullable))
}

/// The binary value that a string was cast from. It may hold bytes that are not UTF-8, which no string here does.
pub fn bytes_behind(text: &Expr) -> Option<&Expr> {
    match (text.kind(), text.args()) {
        (ExprKind::Call(function), [bytes]) if CAST_NAMES.contains(&function.name()) => {
            Some(bytes).filter(|bytes| *bytes.data_type() == DataType::Binary && *text.data_type() == DataType::String)
        }
        _ => None,
    }
}
