//! Casts to and from strings.

use arrow::array::AsArray;
use flintframe_expr::text::write_decimal;
use flintframe_plan::Result;

use super::{cast, impossible, numeric};
use crate::column::Column;
use crate::dtype::DType;
use crate::function::kernel::{Numbers, Texts, is_valid, numbers, strings, written};
use crate::function::{decimal, temporal};

/// The shortest digits that read back as the value: `1.0`, `1e+16`, `1e-7`, `NaN`, `inf`.
pub fn write_double(out: &mut String, value: impl ryu::Float) {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(value);
    match text.split_once('e') {
        Some((digits, exponent)) if !exponent.starts_with('-') => out.extend([digits, "e+", exponent]),
        _ => out.push_str(text),
    }
}

fn write_each<T: arrow::datatypes::ArrowNativeType>(column: &Column, each: impl Fn(&mut String, T)) -> Result<Column> {
    let values = Numbers::<T>::of(column)?;
    written(column.len(), |row, out| Ok(values.get(row).map(|value| each(out, value)).is_some()))
}

pub(super) fn write(column: &Column) -> Result<Column> {
    match column.dtype {
        DType::Boolean => {
            let (flags, validity) = (column.array.as_boolean(), column.validity());
            Ok(strings(column.len(), |row| {
                is_valid(&validity, row).then(|| if flags.value(row) { "true" } else { "false" })
            }))
        }
        DType::Float32 => write_each::<f32>(column, write_double),
        DType::Float64 => write_each::<f64>(column, write_double),
        DType::Decimal { scale, .. } => write_each(column, |out, value| write_decimal(out, value, scale)),
        DType::Int128 | DType::UInt64 => {
            write_each(&cast(column, &DType::Int128, true)?, |out, value| write_decimal(out, value, 0))
        }
        DType::Date | DType::Datetime { .. } => temporal::format(column, "iso"),
        DType::Time => temporal::format(column, "%T"),
        DType::Duration { .. } => Err(impossible(&column.dtype, &DType::String)),
        _ => write_each(&cast(column, &DType::Int64, true)?, flintframe_expr::text::write_integer),
    }
}

pub(super) fn structs(column: &Column) -> Result<Column> {
    let text_of =
        |(_, field): &(_, Column)| Ok((field.dtype == DType::String, Texts::of(&cast(field, &DType::String, true)?)?));
    let (fields, validity) = (column.fields()?.iter().map(text_of).collect::<Result<Vec<_>>>()?, column.validity());
    written(column.len(), |row, out| {
        out.push('{');
        for (place, (is_quoted, texts)) in fields.iter().enumerate() {
            let quote = if *is_quoted && texts.get(row).is_some() { "\"" } else { "" };
            out.extend([if place > 0 { "," } else { "" }, quote, texts.get(row).unwrap_or("null"), quote]);
        }
        out.push('}');
        Ok(is_valid(&validity, row))
    })
}

/// One value, for an error.
pub fn describe(column: &Column, row: usize) -> String {
    const LONGEST: usize = 80;
    let Ok(texts) = cast(&column.slice(row, 1), &DType::String, false).and_then(|text| Texts::of(&text)) else {
        return format!("in row {row}");
    };
    match texts.get(0).map(|text| &text[..text.floor_char_boundary(LONGEST)]) {
        Some(text) if column.dtype == DType::String => format!("{text:?}"),
        text => text.unwrap_or("null").to_owned(),
    }
}

/// Text that is no value of the type becomes null.
pub(super) fn parse(column: &Column, to: &DType) -> Result<Column> {
    let (texts, rows) = (Texts::of(column)?, column.len());
    match *to {
        DType::Float32 => numbers::<f32>(to, rows, |row| fast_float2::parse(texts.get(row)?).ok()),
        DType::Float64 => numbers::<f64>(to, rows, |row| fast_float2::parse(texts.get(row)?).ok()),
        DType::Decimal { precision, scale } => {
            numbers(to, rows, |row| decimal::parse(texts.get(row)?, precision, scale))
        }
        DType::Int64 | DType::Duration { .. } => numbers::<i64>(to, rows, |row| texts.get(row)?.parse().ok()),
        DType::Int128 => numbers::<i128>(to, rows, |row| texts.get(row)?.parse().ok()),
        DType::UInt64 => numbers::<u64>(to, rows, |row| texts.get(row)?.parse().ok()),
        DType::Date | DType::Datetime { .. } | DType::Time => temporal::parse_iso(column, to),
        _ if to.is_integer() => numeric::convert(&parse(column, &DType::Int64)?, to, false),
        _ => Err(impossible(&DType::String, to)),
    }
}
