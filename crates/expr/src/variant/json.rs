//! A variant as JSON text.

use std::fmt::Write;

use base64::Engine;
use flintframe_plan::{Result, recurse};

use super::{Item, Variant};
use crate::datetime::{self, Zone};
use crate::text;

/// What JSON has no value for (dates, timestamps, bytes, NaN) is written as a string.
pub fn write_json(out: &mut String, variant: Variant<'_>, zone: Zone) -> Result<()> {
    let start = out.len();
    match variant.item()? {
        Item::Null => out.push_str("null"),
        Item::Boolean(value) => out.push_str(if value { "true" } else { "false" }),
        Item::Long(value) => text::write_integer(out, value),
        Item::Float(value) if value.is_finite() => text::write_float(out, value),
        Item::Double(value) if value.is_finite() => text::write_double(out, value),
        Item::Float(value) => quoted(out, |out| text::write_float(out, value)),
        Item::Double(value) => quoted(out, |out| text::write_double(out, value)),
        Item::Decimal(unscaled, scale) => text::write_decimal(out, unscaled, scale),
        Item::Date(days) => quoted(out, |out| datetime::write_date(out, days)),
        Item::Timestamp(instant) => quoted(out, |out| {
            datetime::write_timestamp(out, instant, zone);
            let minutes = zone.offset(instant) / 60;
            let _ = write!(
                out,
                "{}{:02}:{:02}",
                if minutes < 0 { '-' } else { '+' },
                minutes.abs() / 60,
                minutes.abs() % 60
            );
        }),
        Item::TimestampNtz(local) => quoted(out, |out| datetime::write_timestamp_ntz(out, local)),
        Item::Binary(bytes) => quoted(out, |out| base64::engine::general_purpose::STANDARD.encode_string(bytes, out)),
        Item::Uuid(bytes) => quoted(out, |out| write_uuid(out, &bytes)),
        Item::String(value) => text::write_json_string(out, value),
        Item::Object(members) => {
            out.push('{');
            for member in members.iter() {
                let (name, value) = member?;
                out.push_str(if out.len() > start + 1 { "," } else { "" });
                text::write_json_string(out, name);
                out.push(':');
                recurse(|| write_json(out, value, zone))?;
            }
            out.push('}');
        }
        Item::Array(elements) => {
            out.push('[');
            for element in elements.iter() {
                out.push_str(if out.len() > start + 1 { "," } else { "" });
                recurse(|| write_json(out, element?, zone))?;
            }
            out.push(']');
        }
    }
    Ok(())
}

fn quoted(out: &mut String, write: impl FnOnce(&mut String)) {
    out.push('"');
    write(out);
    out.push('"');
}

pub(super) fn write_uuid(out: &mut String, bytes: &[u8; 16]) {
    for (place, byte) in bytes.iter().enumerate() {
        let _ = write!(out, "{}{byte:02x}", if matches!(place, 4 | 6 | 8 | 10) { "-" } else { "" });
    }
}
