//! Values of any type as text: for casts, for `show`, and for the names of columns.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, StringViewBuilder};
use arrow::datatypes::IntervalMonthDayNano;
use flintframe_plan::{DataType, Result, Settings, recurse};

use super::nested::parts;
use super::{CastMode, Converter};
use crate::kernel::{Bytes, Input, Reader, Text};
use crate::variant::{Variants, write_json};
use crate::{Expr, Function, datetime, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Ansi,
    /// Small decimals have an exponent.
    Legacy,
    /// What `show` prints: `NULL` in capitals, and bytes in hexadecimal.
    Display,
}

/// Appends the text of one entry of an array.
type Writer<'a> = Box<dyn Fn(usize, &mut String) + 'a>;

/// The text that `show` prints for the expression, which is never null.
pub fn display(expr: Expr, settings: &Settings) -> Result<Expr> {
    let converter = Converter::new(expr.data_type(), &DataType::String, CastMode::Ansi, settings)?;
    let function = Function::new("display", move |args| converter.render(&args.values[0].array, Style::Display));
    Ok(function.infallible().call(vec![expr], DataType::String, false))
}

/// A constant as it reads in a column's name: `1.0`, `text`, `X'1F'`, `DATE '2020-01-31'`.
pub fn literal_label(expr: &Expr, settings: &Settings) -> String {
    let label = || label(&expr.evaluate_constant()?, expr.data_type(), settings);
    label().unwrap_or_else(|_| expr.to_string())
}

fn label(value: &ArrayRef, data_type: &DataType, settings: &Settings) -> Result<String> {
    if value.logical_null_count() > 0 {
        return Ok("NULL".into());
    }
    let mut out = String::new();
    match data_type {
        DataType::Binary => text::write_hex(&mut out, value.as_binary_view().value(0)),
        DataType::Array { element, .. } => {
            let elements = value.as_list::<i32>().value(0);
            let labels = (0..elements.len()).map(|index| label(&elements.slice(index, 1), element, settings));
            return Ok(format!("ARRAY({})", labels.collect::<Result<Vec<_>>>()?.join(", ")));
        }
        _ => {
            let converter = Converter::new(data_type, &DataType::String, CastMode::Legacy, settings)?;
            out.push_str(converter.convert(value)?.as_string_view().value(0));
        }
    }
    Ok(match data_type {
        DataType::Binary => format!("X'{out}'"),
        DataType::Time { .. } => format!("TIME '{out}'"),
        DataType::TimestampNanos { zoned, .. } => format!("TIMESTAMP_{} '{out}'", if *zoned { "LTZ" } else { "NTZ" }),
        DataType::Date | DataType::Timestamp | DataType::TimestampNtz | DataType::CalendarInterval => {
            format!("{} '{out}'", data_type.sql())
        }
        _ => out,
    })
}

impl Converter {
    pub(super) fn render(&self, array: &ArrayRef, style: Style) -> Result<ArrayRef> {
        let write = self.writer(array, &self.from, style)?;
        let nulls = array.logical_nulls().filter(|_| style != Style::Display);
        let mut builder = StringViewBuilder::with_capacity(array.len());
        let mut buffer = String::new();
        for row in 0..array.len() {
            if nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) {
                builder.append_null();
            } else {
                buffer.clear();
                write(row, &mut buffer);
                builder.append_value(&buffer);
            }
        }
        Ok(Arc::new(builder.finish()))
    }

    fn writer<'a>(&self, array: &'a ArrayRef, data_type: &DataType, style: Style) -> Result<Writer<'a>> {
        let write = recurse(|| self.value_writer(array, data_type, style))?;
        let Some(nulls) = array.logical_nulls() else { return Ok(write) };
        let null = if style == Style::Display { "NULL" } else { "null" };
        Ok(Box::new(move |row, out| if nulls.is_null(row) { out.push_str(null) } else { write(row, out) }))
    }

    fn value_writer<'a>(&self, array: &'a ArrayRef, data_type: &DataType, style: Style) -> Result<Writer<'a>> {
        let zone = self.zone;
        match *data_type {
            DataType::Null => Ok(Box::new(|_, _| {})),
            DataType::Boolean => each::<bool>(array, |out, value| out.push_str(if value { "true" } else { "false" })),
            DataType::Byte => each::<i8>(array, |out, value| text::write_integer(out, value.into())),
            DataType::Short => each::<i16>(array, |out, value| text::write_integer(out, value.into())),
            DataType::Int => each::<i32>(array, |out, value| text::write_integer(out, value.into())),
            DataType::Long => each::<i64>(array, text::write_integer),
            DataType::Float => each::<f32>(array, text::write_float),
            DataType::Double => each::<f64>(array, text::write_double),
            DataType::Decimal { scale, .. } => {
                let write = if style == Style::Legacy { text::write_java_decimal } else { text::write_decimal };
                each::<i128>(array, move |out, value| write(out, value, scale))
            }
            DataType::String | DataType::Char { .. } | DataType::Varchar { .. } => {
                each::<Text>(array, String::push_str)
            }
            DataType::Binary if style == Style::Display => each::<Bytes>(array, |out, bytes| {
                write_list(out, ["[", " ", "]"], 0..bytes.len(), &|index, out| {
                    text::write_hex(out, &bytes[index..=index])
                });
            }),
            DataType::Binary => each::<Bytes>(array, |out, bytes| out.push_str(&String::from_utf8_lossy(bytes))),
            DataType::Date => each::<i32>(array, datetime::write_date),
            DataType::Timestamp => {
                each::<i64>(array, move |out, instant| datetime::write_timestamp(out, instant, zone))
            }
            DataType::TimestampNtz => each::<i64>(array, datetime::write_timestamp_ntz),
            DataType::TimestampNanos { zoned, .. } => {
                let zone = if zoned { zone } else { datetime::Zone::UTC };
                each::<i128>(array, move |out, nanos| datetime::write_timestamp_nanos(out, nanos, zone))
            }
            DataType::Spatial { .. } => {
                self.value_writer(array.as_struct().column(1), &DataType::Binary, Style::Display)
            }
            DataType::Time { .. } => each::<i64>(array, datetime::write_time),
            DataType::YearMonthInterval { start, end } => {
                each::<i32>(array, move |out, months| datetime::write_year_month(out, months, start, end))
            }
            DataType::DayTimeInterval { start, end } => {
                each::<i64>(array, move |out, micros| datetime::write_day_time(out, micros, start, end))
            }
            DataType::CalendarInterval => each::<IntervalMonthDayNano>(array, datetime::write_calendar_interval),
            DataType::Array { .. } | DataType::Map { .. } | DataType::Struct { .. } => {
                self.nested_writer(array, &parts(data_type), style)
            }
            DataType::Variant => each::<Variants>(array, move |out, variant| {
                if write_json(out, variant, zone).is_err() {
                    out.push_str("<malformed variant>");
                }
            }),
        }
    }

    fn nested_writer<'a>(&self, array: &'a ArrayRef, types: &[&DataType], style: Style) -> Result<Writer<'a>> {
        let entries = |offsets: &[i32], row: usize| offsets[row] as usize..offsets[row + 1] as usize;
        if let Some(list) = array.as_list_opt::<i32>() {
            let element = self.writer(list.values(), types[0], style)?;
            return Ok(Box::new(move |row, out| {
                write_list(out, ["[", ", ", "]"], entries(list.offsets(), row), &element)
            }));
        }
        if let Some(map) = array.as_map_opt() {
            let (key, value) = (self.writer(map.keys(), types[0], style)?, self.writer(map.values(), types[1], style)?);
            let entry = move |index, out: &mut String| {
                key(index, out);
                out.push_str(" -> ");
                value(index, out);
            };
            return Ok(Box::new(move |row, out| {
                write_list(out, ["{", ", ", "}"], entries(map.offsets(), row), &entry)
            }));
        }
        let fields = array
            .as_struct()
            .columns()
            .iter()
            .zip(types)
            .map(|(column, data_type)| self.writer(column, data_type, style));
        let fields = fields.collect::<Result<Vec<_>>>()?;
        Ok(Box::new(move |row, out| {
            write_list(out, ["{", ", ", "}"], 0..fields.len(), &|index, out| fields[index](row, out))
        }))
    }
}

fn each<'a, T: Input>(array: &'a ArrayRef, write: impl Fn(&mut String, T::Item<'a>) + 'a) -> Result<Writer<'a>> {
    let reader = Reader::<T>::of(array)?;
    Ok(Box::new(move |row, out| reader.get(row).map_or((), |value| write(out, value))))
}

fn write_list(
    out: &mut String,
    [open, separator, close]: [&str; 3],
    items: std::ops::Range<usize>,
    write: &dyn Fn(usize, &mut String),
) {
    out.push_str(open);
    for index in items.clone() {
        if index > items.start {
            out.push_str(separator);
        }
        recurse(|| write(index, out));
    }
    out.push_str(close);
}
