//! `DATE '…'`, `TIME '…'` and `TIMESTAMP '…'`.

use flintframe_plan::{DataType, Error, Result, Settings};

use super::{
    Zone, parse_date, parse_time, parse_timestamp, parse_timestamp_ntz, special_date, special_timestamp,
    special_timestamp_ntz, truncate_time,
};
use crate::Expr;

/// The constant that the text stands for as a date, a time or a timestamp.
pub fn typed_literal(text: &str, data_type: &DataType, settings: &Settings) -> Result<Expr> {
    let zone = Zone::session(settings)?;
    let wide = |value: i64| Expr::of(value, data_type.clone());
    let (literal, example) = match data_type {
        DataType::Date => {
            let days = special_date(text, zone).or_else(|| parse_date(text));
            (days.map(|days| Expr::of(days, DataType::Date)), "2024-01-31")
        }
        DataType::Timestamp => {
            (special_timestamp(text, zone).or_else(|| parse_timestamp(text, zone)).map(wide), "2024-01-31 18:30:00")
        }
        DataType::TimestampNtz => (
            special_timestamp_ntz(text, zone).or_else(|| parse_timestamp_ntz(text, true)).map(wide),
            "2024-01-31 18:30:00",
        ),
        DataType::Time { precision } => {
            (parse_time(text).map(|nanos| wide(truncate_time(nanos, *precision))), "18:30:00")
        }
        other => return Err(Error::internal(format!("{other} is not a date, a time or a timestamp"))),
    };
    literal.ok_or_else(|| {
        Error::parse(
            "INVALID_TYPED_LITERAL",
            format!("'{text}' is not a valid {}. Write one such as '{example}'.", data_type.sql()),
        )
    })
}
