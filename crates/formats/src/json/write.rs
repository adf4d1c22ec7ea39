//! Values as JSON text.

use arrow::array::{Array, ArrayRef, RecordBatch, StructArray};
use base64::Engine;
use flintframe_expr::kernel::{Bytes, Text};
pub use flintframe_expr::text::write_json_string as write_string;
use flintframe_expr::text::{next_special, write_decimal, write_double, write_json_unit};
use flintframe_plan::{DataType, Field, Result, recurse};

use super::{Lexed, Lexer, Token};
use crate::options::OptionReader;
use crate::values::{Render, TimeWriter, children, entries, number};
use crate::write::LineFormat;

pub struct JsonWriter {
    data_type: DataType,
    times: TimeWriter,
    omits_nulls: bool,
    is_pretty: bool,
    sorts_keys: bool,
    escapes_non_ascii: bool,
}

impl JsonWriter {
    pub fn new(data_type: DataType, options: OptionReader<'_>) -> Result<Self> {
        Ok(Self {
            data_type,
            times: TimeWriter::new(options)?,
            omits_nulls: options
                .flag("ignoreNullFields", options.setting("spark.sql.jsonGenerator.ignoreNullFields", true))?,
            is_pretty: options.flag("pretty", false)?,
            sorts_keys: options.flag("sortKeys", false)?,
            escapes_non_ascii: options.flag("writeNonAsciiCharacterAsCodePoint", false)?,
        })
    }

    pub fn render<'a>(&'a self, array: &'a dyn Array) -> Result<Render<'a>> {
        let render = self.value(array, &self.data_type, 0)?;
        if !self.escapes_non_ascii {
            return Ok(render);
        }
        Ok(Render::new(array, move |row, out| {
            let start = out.len();
            render.write(row, out)?;
            for unit in out.split_off(start).encode_utf16() {
                if unit < 0x80 { out.push(char::from(unit as u8)) } else { write_json_unit(out, unit) }
            }
            Ok(())
        }))
    }

    /// `depth` counts the objects around the value.
    fn value<'a>(&'a self, array: &'a dyn Array, data_type: &DataType, depth: usize) -> Result<Render<'a>> {
        use DataType::*;
        let parts = children(array, data_type);
        match *data_type {
            Struct { ref fields } => recurse(|| self.structure(array, fields, &parts, depth)),
            Map { .. } => recurse(|| self.map(array, &parts, depth)),
            Array { .. } => {
                let elements = recurse(|| self.value(parts[0].0, parts[0].1, depth))?;
                let space = if self.is_pretty { " " } else { "" };
                Ok(Render::new(array, move |row, out| {
                    out.push('[');
                    for (place, element) in entries(array, row).enumerate() {
                        out.extend([if place == 0 { "" } else { "," }, space]);
                        write_or_null(&elements, element, out)?;
                    }
                    out.extend([space, "]"]);
                    Ok(())
                }))
            }
            String => Render::plain::<Text>(array, write_string),
            Binary => Render::plain::<Bytes>(array, |out, bytes| {
                out.push('"');
                base64::engine::general_purpose::STANDARD.encode_string(bytes, out);
                out.push('"');
            }),
            Null | Boolean | Byte | Short | Int | Long | Decimal { .. } | Variant => {
                Render::scalar(array, data_type, &self.times)
            }
            _ => {
                let (plain, is_number) = (Render::scalar(array, data_type, &self.times)?, data_type.is_floating());
                Ok(Render::new(array, move |row, out| {
                    let start = out.len();
                    plain.write(row, out)?;
                    // NaN and the infinities, which end in a letter, are written as strings.
                    if !is_number || !out.ends_with(|last: char| last.is_ascii_digit()) {
                        quote_from(out, start);
                    }
                    Ok(())
                }))
            }
        }
    }

    fn structure<'a>(
        &'a self,
        array: &'a dyn Array,
        fields: &[Field],
        parts: &[(&'a ArrayRef, &DataType)],
        depth: usize,
    ) -> Result<Render<'a>> {
        let mut order: Vec<_> = fields.iter().zip(parts).collect();
        if self.sorts_keys {
            order.sort_by_key(|(field, _)| &field.name);
        }
        let member = |(field, (child, data_type)): (&Field, &(&'a ArrayRef, &DataType))| {
            let mut lead = self.line_break(depth + 1);
            write_string(&mut lead, &field.name);
            lead.push_str(self.colon());
            Ok((lead, self.value(*child, data_type, depth + 1)?))
        };
        let members = order.into_iter().map(member).collect::<Result<Vec<_>>>()?;
        let last_break = self.line_break(depth);
        Ok(Render::new(array, move |row, out| {
            let mut is_empty = true;
            for (lead, value) in members.iter().filter(|(_, value)| !(self.omits_nulls && value.is_null(row))) {
                out.push(if std::mem::take(&mut is_empty) { '{' } else { ',' });
                out.push_str(lead);
                write_or_null(value, row, out)?;
            }
            self.close_object(is_empty, &last_break, out);
            Ok(())
        }))
    }

    fn map<'a>(
        &'a self,
        array: &'a dyn Array,
        parts: &[(&'a ArrayRef, &DataType)],
        depth: usize,
    ) -> Result<Render<'a>> {
        let (keys, values) = (self.key(parts[0].0, parts[0].1)?, self.value(parts[1].0, parts[1].1, depth + 1)?);
        let (inner_break, last_break) = (self.line_break(depth + 1), self.line_break(depth));
        Ok(Render::new(array, move |row, out| {
            let mut is_empty = true;
            let mut member = |entry| {
                out.push(if std::mem::take(&mut is_empty) { '{' } else { ',' });
                out.push_str(&inner_break);
                let start = out.len();
                keys.write(entry, out)?;
                quote_from(out, start);
                out.push_str(self.colon());
                write_or_null(&values, entry, out)
            };
            if self.sorts_keys {
                let mut order: Vec<_> = entries(array, row).map(|entry| (String::new(), entry)).collect();
                order.iter_mut().try_for_each(|(key, entry)| keys.write(*entry, key))?;
                order.sort();
                order.into_iter().try_for_each(|(_, entry)| member(entry))?;
            } else {
                entries(array, row).try_for_each(member)?;
            }
            self.close_object(is_empty, &last_break, out);
            Ok(())
        }))
    }

    /// Spark names a member by the value as it stores it, so a date is its count of days.
    fn key<'a>(&'a self, array: &'a dyn Array, data_type: &DataType) -> Result<Render<'a>> {
        use DataType::*;
        match *data_type {
            Struct { .. } if self.times.is_plain() => self.value(array, data_type, 0),
            _ if self.times.is_plain() && !data_type.is_nested() => Render::scalar(array, data_type, &self.times),
            Date | YearMonthInterval { .. } => Render::scalar(array, &Int, &self.times),
            Timestamp | TimestampNtz | Time { .. } | DayTimeInterval { .. } => {
                Render::scalar(array, &Long, &self.times)
            }
            Decimal { scale, .. } => Render::plain::<i128>(array, move |out, value| write_decimal(out, value, scale)),
            Struct { .. } => {
                let fields =
                    children(array, data_type).into_iter().map(|(child, data_type)| self.key(child, data_type));
                let fields = fields.collect::<Result<Vec<_>>>()?;
                Ok(Render::new(array, move |row, out| {
                    out.push('[');
                    for (place, field) in fields.iter().enumerate() {
                        out.push_str(if place == 0 { "" } else { "," });
                        write_or_null(field, row, out)?;
                    }
                    out.push(']');
                    Ok(())
                }))
            }
            Array { .. } | Map { .. } => self.value(array, data_type, 0),
            _ => Render::scalar(array, data_type, &self.times),
        }
    }

    fn colon(&self) -> &'static str {
        if self.is_pretty { " : " } else { ":" }
    }

    fn line_break(&self, depth: usize) -> String {
        if self.is_pretty { format!("\n{}", "  ".repeat(depth)) } else { String::new() }
    }

    #[inline]
    fn close_object(&self, is_empty: bool, line_break: &str, out: &mut String) {
        out.push_str(match (is_empty, self.is_pretty) {
            (true, true) => "{ ",
            (true, false) => "{",
            (false, _) => line_break,
        });
        out.push('}');
    }
}

impl LineFormat for JsonWriter {
    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()> {
        let rows = StructArray::from(batch.clone());
        let render = self.render(&rows)?;
        (0..batch.num_rows()).try_for_each(|row| render.write(row, out).map(|()| out.push_str(separator)))
    }
}

#[inline]
fn write_or_null(render: &Render<'_>, row: usize, out: &mut String) -> Result<()> {
    if render.is_null(row) {
        out.push_str("null");
        return Ok(());
    }
    render.write(row, out)
}

/// Turns the text from `start` on into a string.
fn quote_from(out: &mut String, start: usize) {
    if next_special(out.as_bytes(), start, b'"') == out.len() {
        out.insert(start, '"');
        out.push('"');
    } else {
        let text = out.split_off(start);
        write_string(out, &text);
    }
}

/// Writes again, with no blanks, the value whose first token has been read. Fractions pass through a double.
pub fn copy_value(lexer: &mut Lexer<'_>, token: Token<'_>, out: &mut String) -> Lexed<()> {
    let start = out.len() + 1;
    match token {
        Token::Null => out.push_str("null"),
        Token::Boolean(value) => out.push_str(if value { "true" } else { "false" }),
        Token::Integer(text) => out.push_str(text),
        Token::Fraction(text) => {
            let value = number::double(text).unwrap_or(f64::NAN);
            write_double(out, value);
            if !value.is_finite() {
                quote_from(out, start - 1);
            }
        }
        Token::String(quoted) => write_string(out, &quoted.text()),
        Token::Object => {
            out.push('{');
            while let Some(name) = lexer.next_name()? {
                out.push_str(if out.len() > start { "," } else { "" });
                write_string(out, &name.text());
                out.push(':');
                lexer.token().and_then(|token| copy_value(lexer, token, out))?;
            }
            out.push('}');
        }
        Token::Array => {
            out.push('[');
            while lexer.next_element()? {
                out.push_str(if out.len() > start { "," } else { "" });
                lexer.token().and_then(|token| copy_value(lexer, token, out))?;
            }
            out.push(']');
        }
    }
    Ok(())
}
