//! URLs: their parts, and the encoding of web forms.

use std::fmt::Write;

use flintframe_expr::kernel::{Bytes, Text};
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::Compiled;
use super::regex::{Groups, Regex};
use super::units::{all_text, only_text};
use super::uri::Uri;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("parse_url try_parse_url", "url partToExtract key?", parse_url),
    define("url_encode", "str", url_encode),
    define("url_decode try_url_decode", "str", url_decode),
];

fn parse_url(call: &mut Call<'_>) -> Result<Expr> {
    only_text(call)?;
    let strict = call.ansi() && call.name == "parse_url";
    // Spark reads the key as a regular expression.
    let keys = call.args.get(2).map(|key| Compiled::new(&key.expr, |key| Regex::new(&format!("(&|^){key}=([^&]*)"))));
    let function = Function::new(if strict { "parse_url" } else { "try_parse_url" }, move |args| match &keys {
        None => args.map_text::<(Text, Text)>(|(url, part), out| {
            Ok(parse(url, strict)?.and_then(|uri| write_part(&uri, part, out)).is_some())
        }),
        Some(keys) => {
            let (mut keys, mut groups) = (keys.cache(), Groups::default());
            args.map_text::<(Text, Text, Text)>(|(url, part, key), out| {
                let uri = if part == "QUERY" { parse(url, strict)? } else { None };
                let Some(query) = uri.and_then(|uri| uri.query) else { return Ok(false) };
                let found = keys.get(key)?.matcher().next_with(query, 2, &mut groups)?;
                Ok(found.map(|_| out.push_str(groups.get(query, 2))).is_some())
            })
        }
    });
    Ok(function.call(call.exprs(), DataType::String, true))
}

fn parse(url: &str, strict: bool) -> Result<Option<Uri<'_>>> {
    match Uri::parse(url) {
        // The URL is left out of the message, since it may hold a password or a token.
        None if strict => Err(Error::illegal_argument(
            "INVALID_URL",
            "`parse_url` was given a malformed URL. `try_parse_url` gives null for those.",
        )),
        uri => Ok(uri),
    }
}

fn write_part(uri: &Uri<'_>, part: &str, out: &mut String) -> Option<()> {
    out.push_str(match part {
        "PROTOCOL" => uri.scheme?,
        "AUTHORITY" => uri.authority?,
        "USERINFO" => uri.user_info?,
        "HOST" => uri.host?,
        "PATH" | "FILE" => uri.path?,
        "QUERY" => uri.query?,
        "REF" => uri.fragment?,
        _ => return None,
    });
    if let ("FILE", Some(query)) = (part, uri.query) {
        out.extend(["?", query]);
    }
    Some(())
}

fn url_encode(call: &mut Call<'_>) -> Result<Expr> {
    all_text(call)?;
    Ok(call.nullable_kernel(DataType::String, |args| {
        args.map_text::<(Bytes,)>(|(bytes,), out| {
            for byte in bytes {
                match byte {
                    b' ' => out.push('+'),
                    _ if byte.is_ascii_alphanumeric() || b".-*_".contains(byte) => out.push(char::from(*byte)),
                    _ => write!(out, "%{byte:02X}")?,
                }
            }
            Ok(true)
        })
    }))
}

fn url_decode(call: &mut Call<'_>) -> Result<Expr> {
    all_text(call)?;
    let strict = call.name == "url_decode";
    Ok(call.nullable_kernel(DataType::String, move |args| {
        let mut bytes = Vec::new();
        args.map_text::<(Text,)>(|(text,), out| match unescape(text, &mut bytes) {
            Some(()) => {
                out.push_str(&String::from_utf8_lossy(&bytes));
                Ok(true)
            }
            None if strict => {
                let message = "`url_decode` met a `%` that two hexadecimal digits do not follow. `try_url_decode` gives null instead.";
                Err(Error::illegal_argument("CANNOT_DECODE_URL", message))
            }
            None => Ok(false),
        })
    }))
}

fn unescape(text: &str, out: &mut Vec<u8>) -> Option<()> {
    out.clear();
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        let mut digit = || char::from(bytes.next()?).to_digit(16);
        out.push(match byte {
            b'+' => b' ',
            b'%' => (digit()? * 16 + digit()?) as u8,
            other => other,
        });
    }
    Some(())
}
