//! What the engine knows without a session: types and functions.

use napi_derive::napi;

use crate::failure::{guard, to_json};

/// The type that DDL text spells, as JSON.
#[napi]
pub fn parse_type(ddl: String) -> napi::Result<String> {
    guard(|| to_json(&flintframe_sql::parse_schema(&ddl)?))
}

#[napi(catch_unwind)]
pub fn function_names() -> Vec<&'static str> {
    flintframe_functions::names().collect()
}
