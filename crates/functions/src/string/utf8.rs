//! Checking that bytes are UTF-8. A string always is, so these matter for binary values.

use flintframe_expr::Expr;
use flintframe_expr::cast::bytes_behind;
use flintframe_expr::kernel::Bytes;
use flintframe_plan::{DataType, Error, Result};

use super::units::Units;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("is_valid_utf8", "str", |call| {
        original_bytes(call)?;
        Ok(call.nullable_kernel(DataType::Boolean, |args| {
            args.map::<(Bytes,), bool>(|(bytes,)| Ok(Some(str::from_utf8(bytes).is_ok())))
        }))
    }),
    define("make_valid_utf8", "str", |call| {
        repair(call, |_, out| {
            out.push(char::REPLACEMENT_CHARACTER);
            Ok(true)
        })
    }),
    define("try_validate_utf8", "str", |call| repair(call, |_, _| Ok(false))),
    define("validate_utf8", "str", |call| {
        repair(call, |invalid, _| {
            let message =
                format!("The bytes {} are not UTF-8. `make_valid_utf8` replaces such bytes.", invalid.escape_ascii());
            Err(Error::illegal_argument("INVALID_UTF8_STRING", message))
        })
    }),
];

/// Looks through a cast from binary, which would already have replaced the invalid bytes.
fn original_bytes(call: &mut Call<'_>) -> Result<()> {
    if let Some(bytes) = bytes_behind(call.expr(0)) {
        call.args[0].expr = bytes.clone();
    }
    Units::settle(call, [0]).map(drop)
}

/// `on_invalid` is given each invalid sequence, and makes the result null with `false`.
fn repair(call: &mut Call<'_>, on_invalid: fn(&[u8], &mut String) -> Result<bool>) -> Result<Expr> {
    original_bytes(call)?;
    Ok(call.nullable_kernel(DataType::String, move |args| {
        args.map_text::<(Bytes,)>(|(bytes,), out| {
            for chunk in bytes.utf8_chunks() {
                out.push_str(chunk.valid());
                if !chunk.invalid().is_empty() && !on_invalid(chunk.invalid(), out)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }))
}
