//! Collations. Every string has the binary one.

use flintframe_expr::Expr;
use flintframe_plan::{DataType, Error};

use super::units::only_text;
use crate::{Definition, define};

const BINARY: &str = "SYSTEM.BUILTIN.UTF8_BINARY";

pub(super) static FUNCTIONS: &[Definition] = &[
    define("collation", "expr", |call| only_text(call).map(|()| Expr::string(BINARY))),
    define("collate", "expr collationName", |call| {
        call.coerce_all(&[DataType::String, DataType::String])?;
        let name = call.constant(1)?.constant_text()?.unwrap_or_default();
        if name.eq_ignore_ascii_case("UTF8_BINARY") || name.eq_ignore_ascii_case(BINARY) {
            return Ok(call.expr(0).clone());
        }
        Err(Error::not_implemented(format!("The collation '{name}'")))
    }),
];
