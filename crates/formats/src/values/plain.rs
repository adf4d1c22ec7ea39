//! Values as other programs write them, in place of Java's spellings: `10000000` and not `1.0E7`, and no microsecond lost.

use std::fmt::Write;

use arrow::array::Array;
use base64::Engine;
use flintframe_expr::datetime::{self, Zone};
use flintframe_expr::kernel::Bytes;
use flintframe_expr::text;
use flintframe_plan::{DataType, Result};

use super::{Render, TimeWriter};

/// The fewest digits that read back the same.
fn write_shortest(out: &mut String, value: impl ryu::Float) {
    match ryu::Buffer::new().format(value) {
        "inf" => out.push_str("Infinity"),
        "-inf" => out.push_str("-Infinity"),
        digits => out.push_str(digits.strip_suffix(".0").unwrap_or(digits)),
    }
}

pub fn write_plain_double(out: &mut String, value: f64) {
    write_shortest(out, value);
}

fn write_local(out: &mut String, local: i64) {
    let (days, micros) = datetime::split_day(local);
    datetime::write_date(out, days);
    out.push('T');
    datetime::write_time(out, micros * 1000);
}

/// An old offset can have seconds, which ISO 8601 cannot spell, so such an instant is written in UTC.
fn write_instant(out: &mut String, instant: i64, zone: Zone) {
    let offset = zone.offset(instant);
    if offset == 0 || offset % 60 != 0 {
        write_local(out, instant);
        return out.push('Z');
    }
    write_local(out, zone.to_local(instant));
    let _ =
        write!(out, "{}{:02}:{:02}", if offset < 0 { '-' } else { '+' }, offset.abs() / 3600, offset.abs() / 60 % 60);
}

/// Which values the option `plainValues` spells so: a pattern among the options has the last word.
#[derive(Clone, Copy)]
pub(super) struct Plain {
    pub has_instants: bool,
    pub has_locals: bool,
}

impl TimeWriter {
    pub fn is_plain(&self) -> bool {
        self.plain.is_some()
    }

    /// `None` where Spark's spelling applies.
    pub(super) fn render_plain<'a>(&self, array: &'a dyn Array, data_type: &DataType) -> Option<Result<Render<'a>>> {
        let (plain, zone) = (self.plain?, self.zone);
        Some(match *data_type {
            DataType::Float => Render::plain::<f32>(array, write_shortest),
            DataType::Double => Render::plain::<f64>(array, write_shortest),
            DataType::Decimal { scale, .. } => {
                Render::plain::<i128>(array, move |out, value| text::write_decimal(out, value, scale))
            }
            DataType::Binary => Render::plain::<Bytes>(array, |out, bytes| {
                base64::engine::general_purpose::STANDARD.encode_string(bytes, out)
            }),
            DataType::Timestamp if plain.has_instants => {
                Render::plain::<i64>(array, move |out, instant| write_instant(out, instant, zone))
            }
            DataType::TimestampNtz if plain.has_locals => Render::plain::<i64>(array, write_local),
            _ => return None,
        })
    }
}
