//! Constants, as written.

use serde::Deserialize;

use crate::{IntervalUnit, TypeSpec};

#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Literal {
    Null,
    Boolean {
        value: bool,
    },
    Int {
        value: i32,
    },
    /// A finite double. JSON has no others, so they come as `Typed`.
    Double {
        value: f64,
    },
    String {
        value: String,
    },
    Binary {
        bytes: Vec<u8>,
    },
    /// The text, read as the type: `12L`, `1.50`, `DATE '2020-01-31'`, `lit(2, "double")`. No text is a typed null.
    Typed {
        text: Option<String>,
        to: TypeSpec,
    },
    YearMonth {
        months: i32,
        start: IntervalUnit,
        end: IntervalUnit,
    },
    DayTime {
        #[cfg_attr(test, ts(type = "number"))]
        micros: i64,
        start: IntervalUnit,
        end: IntervalUnit,
    },
    Calendar {
        months: i32,
        days: i32,
        #[cfg_attr(test, ts(type = "number"))]
        micros: i64,
    },
}
