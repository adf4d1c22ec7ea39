//! Text to and from bytes in the character sets that Spark knows.

use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_plan::{DataType, Error, Result};

use super::Compiled;
use super::units::all_text;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("encode", "str charset", encode)];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Charset {
    /// One byte for each character up to this one.
    Narrow(u8),
    Utf8,
    /// With no order given, a byte order mark tells it, and it is big-endian without one.
    Utf16 {
        little_endian: Option<bool>,
    },
    Utf32,
}

const CHARSETS: [(&str, Charset); 7] = [
    ("US-ASCII", Charset::Narrow(0x7F)),
    ("ISO-8859-1", Charset::Narrow(0xFF)),
    ("UTF-8", Charset::Utf8),
    ("UTF-16BE", Charset::Utf16 { little_endian: Some(false) }),
    ("UTF-16LE", Charset::Utf16 { little_endian: Some(true) }),
    ("UTF-16", Charset::Utf16 { little_endian: None }),
    ("UTF-32", Charset::Utf32),
];

fn charsets(call: &Call<'_>) -> Compiled<Charset> {
    let allows_any = call.settings().flag("spark.sql.legacy.javaCharsets");
    Compiled::new(call.expr(1), move |name| match CHARSETS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        Some((_, charset)) => Ok(*charset),
        None if allows_any => Err(Error::not_implemented(format!("The character set '{name}'"))),
        None => {
            let message = format!(
                "'{name}' is not a known character set. Use one of {}.",
                CHARSETS.map(|(name, _)| name).join(", ")
            );
            Err(Error::illegal_argument("INVALID_PARAMETER_VALUE.CHARSET", message))
        }
    })
}

impl Charset {
    /// `None` when the set lacks a character.
    fn encode(self, text: &str, out: &mut Vec<u8>) -> Option<()> {
        match self {
            Self::Narrow(last) => {
                for character in text.chars() {
                    out.push(u8::try_from(character).ok().filter(|byte| *byte <= last)?);
                }
            }
            Self::Utf8 => out.extend_from_slice(text.as_bytes()),
            Self::Utf16 { little_endian } => {
                let mark = (little_endian.is_none() && !text.is_empty()).then_some(0xFEFF);
                let bytes = if little_endian == Some(true) { u16::to_le_bytes } else { u16::to_be_bytes };
                out.extend(mark.into_iter().chain(text.encode_utf16()).flat_map(bytes));
            }
            Self::Utf32 => out.extend(text.chars().flat_map(|character| u32::from(character).to_be_bytes())),
        }
        Some(())
    }

    /// `None` when the bytes are malformed.
    fn decode(self, bytes: &[u8], out: &mut String) -> Option<()> {
        match self {
            Self::Narrow(last) => {
                bytes.iter().all(|byte| *byte <= last).then(|| out.extend(bytes.iter().copied().map(char::from)))
            }
            Self::Utf8 => str::from_utf8(bytes).ok().map(|text| out.push_str(text)),
            Self::Utf16 { little_endian } => {
                let (units, little_endian) = match (little_endian, bytes) {
                    (None, [0xFE, 0xFF, rest @ ..]) => (rest, false),
                    (None, [0xFF, 0xFE, rest @ ..]) => (rest, true),
                    _ => (bytes, little_endian == Some(true)),
                };
                let (units, []) = units.as_chunks() else { return None };
                let units =
                    units.iter().copied().map(if little_endian { u16::from_le_bytes } else { u16::from_be_bytes });
                char::decode_utf16(units).try_for_each(|character| character.ok().map(|character| out.push(character)))
            }
            Self::Utf32 => {
                let (units, read): (_, fn([u8; 4]) -> u32) = match bytes {
                    [0xFF, 0xFE, 0, 0, rest @ ..] => (rest, u32::from_le_bytes),
                    [0, 0, 0xFE, 0xFF, rest @ ..] | rest => (rest, u32::from_be_bytes),
                };
                let (units, []) = units.as_chunks() else { return None };
                units.iter().try_for_each(|unit| char::from_u32(read(*unit)).map(|character| out.push(character)))
            }
        }
    }
}

fn checked(done: Option<()>, problem: &str, charset: &str) -> Result<bool> {
    done.map(|()| true).ok_or_else(|| {
        Error::runtime("MALFORMED_CHARACTER_CODING", format!("{problem} {charset}. Use another character set."))
    })
}

fn encode(call: &mut Call<'_>) -> Result<Expr> {
    all_text(call)?;
    let charsets = charsets(call);
    Ok(call.nullable_kernel(DataType::Binary, move |args| {
        let mut charsets = charsets.cache();
        args.map_bytes::<(Text, Text)>(|(text, name), out| {
            checked(charsets.get(name)?.encode(text, out), "`encode` met a character that is not in", name)
        })
    }))
}

pub(super) fn decode(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::Binary, DataType::String])?;
    let charsets = charsets(call);
    Ok(call.nullable_kernel(DataType::String, move |args| {
        let mut charsets = charsets.cache();
        args.map_text::<(Bytes, Text)>(|(bytes, name), out| {
            checked(charsets.get(name)?.decode(bytes, out), "`decode` met bytes that are not valid in", name)
        })
    }))
}
