//! Bytes to text and back: `hex`, `base64`, `to_base32`, their inverses, and `to_binary`.

use flintframe_expr::Expr;
use flintframe_expr::coerce::widen;
use flintframe_expr::kernel::Bytes;
use flintframe_expr::text::write_hex;
use flintframe_plan::{DataType, Error, Result};

use super::text_codec::{decode_base32, decode_base64, decode_hex, decode_strict_base64, encode_base32, encode_base64};
use crate::math::write_in_base;
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("hex", "value", hex),
    define("unhex", "text", |call| decode(call, decode_hex, None)),
    define("base64", "value", |call| match call.settings().is("spark.sql.chunkBase64String.enabled", "false") {
        true => encode(call, |bytes, out| encode_base64(bytes, false, out)),
        false => encode(call, |bytes, out| encode_base64(bytes, true, out)),
    }),
    define("unbase64", "text", |call| decode(call, decode_base64, Some("Base64"))),
    define("to_base32", "value", |call| encode(call, encode_base32)),
    define("from_base32", "text", |call| decode(call, decode_base32, Some("Base32"))),
    define("to_binary try_to_binary", "text format?", to_binary),
];

fn encode(call: &mut Call<'_>, write: fn(&[u8], &mut String)) -> Result<Expr> {
    call.coerce(0, &DataType::Binary)?;
    Ok(call.kernel(DataType::String, move |args| {
        args.map_text::<(Bytes,)>(|(bytes,), out| {
            write(bytes, out);
            Ok(true)
        })
    }))
}

/// Malformed text is an error that names the `required` encoding, or without one is null.
fn decode(call: &mut Call<'_>, read: fn(&[u8], &mut Vec<u8>) -> bool, required: Option<&'static str>) -> Result<Expr> {
    call.coerce(0, &DataType::String)?;
    let expr = call.kernel(DataType::Binary, move |args| {
        args.map_bytes::<(Bytes,)>(|(text,), out| match (read(text, out), required) {
            (false, Some(encoding)) => {
                let shown = String::from_utf8_lossy(&text[..text.len().min(200)]);
                let message =
                    format!("'{shown}' is not valid {encoding} text. Use `try_to_binary` to get null for it.");
                Err(Error::illegal_argument("CONVERSION_INVALID_INPUT", message))
            }
            (valid, _) => Ok(valid),
        })
    });
    Ok(expr.with_type(DataType::Binary, expr.nullable() || required.is_none()))
}

fn hex(call: &mut Call<'_>) -> Result<Expr> {
    if !call.data_type(0).is_numeric() {
        if *call.data_type(0) != DataType::Binary {
            call.coerce(0, &DataType::String)?;
        }
        return encode(call, |bytes, out| write_hex(out, bytes));
    }
    call.coerce(0, &DataType::Long)?;
    Ok(call.kernel(DataType::String, |args| {
        args.map_text::<(i64,)>(|(value,), out| {
            write_in_base(out, value as u64, 16);
            Ok(true)
        })
    }))
}

fn to_binary(call: &mut Call<'_>) -> Result<Expr> {
    let strict = call.name == "to_binary";
    call.coerce_all(&[DataType::String, DataType::String])?;
    let format = if call.count() == 1 { Some("hex".into()) } else { call.constant(1)?.constant_text()? };
    let (expr, nullable) = match format.map(|format| format.to_lowercase()).as_deref() {
        Some("hex") => (decode(call, decode_hex, strict.then_some("hexadecimal"))?, true),
        Some("base64") => (decode(call, decode_strict_base64, strict.then_some("Base64"))?, false),
        Some("utf-8" | "utf8") => (widen(call.expr(0).clone(), &DataType::Binary, call.settings())?, true),
        Some(other) if strict => {
            let message = format!("The format of `to_binary` must be 'hex', 'base64' or 'utf-8', but is '{other}'.");
            return Err(Error::analysis("DATATYPE_MISMATCH.INVALID_ARG_VALUE", message));
        }
        _ => (Expr::null(DataType::Binary), true),
    };
    Ok(expr.with_type(DataType::Binary, nullable || expr.nullable()))
}
