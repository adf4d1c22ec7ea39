//! A row as a line of CSV, in Polars' spelling of each type.

use arrow::array::{Array, AsArray, StringViewArray, StringViewBuilder};
use arrow::datatypes::Float64Type;
use flintframe_plan::Result;
use serde::Deserialize;

use crate::call::Call;
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::function::{cast, format_temporal};
use crate::options::Options;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Quoting {
    Necessary,
    Always,
    NonNumeric,
    Never,
}

/// The function `csvLine`, whose options are those of `writeCsv`.
pub fn csv_line(call: &Call<'_>) -> Result<Column> {
    let options = call.options;
    let (separator, quote) = (options.or("separator", ',')?, options.or("quoteChar", '"')?);
    let (null, quoting) = (options.or("nullValue", "")?, options.or("quoteStyle", Quoting::Necessary)?);
    let columns = call
        .columns()?
        .iter()
        .map(|column| Ok((texts(column, options)?, column.dtype.is_numeric())))
        .collect::<Result<Vec<_>>>()?;
    let (mut lines, mut line) = (StringViewBuilder::with_capacity(call.rows), String::new());
    for row in 0..call.rows {
        line.clear();
        for (place, (texts, is_number)) in columns.iter().enumerate() {
            line.extend((place > 0).then_some(separator));
            let text = if texts.is_valid(row) { texts.value(row) } else { null };
            let is_ambiguous = || text.is_empty() || text.contains([separator, quote, '\n', '\r']);
            let is_quoted = match quoting {
                Quoting::Always => true,
                _ if texts.is_null(row) => false,
                Quoting::NonNumeric => !is_number || is_ambiguous(),
                Quoting::Necessary => is_ambiguous(),
                Quoting::Never => false,
            };
            if is_quoted {
                line.push(quote);
                text.chars().for_each(|character| {
                    line.extend(std::iter::repeat_n(character, 1 + usize::from(character == quote)))
                });
                line.push(quote);
            } else {
                line.push_str(text);
            }
        }
        lines.append_value(&line);
    }
    Ok(Column::of(DType::String, lines.finish()))
}

fn texts(column: &Column, options: &Options) -> Result<StringViewArray> {
    let pattern = match &column.dtype {
        DType::Date => Some(options.or("dateFormat", "%Y-%m-%d")?.to_owned()),
        DType::Time => Some(options.or("timeFormat", "%H:%M:%S%.9f")?.to_owned()),
        DType::Datetime { unit, zone } => {
            let digits = [TimeUnit::Milliseconds, TimeUnit::Microseconds]
                .iter()
                .position(|known| known == unit)
                .map_or(9, |place| 3 + 3 * place);
            Some(options.or(
                "datetimeFormat",
                format!("%Y-%m-%dT%H:%M:%S%.{digits}f{}", if zone.is_some() { "%z" } else { "" }),
            )?)
        }
        dtype if dtype.is_nested() || matches!(dtype, DType::Binary | DType::Duration { .. }) => {
            return Err(error::compute(format!(
                "CSV cannot hold a column of type {dtype}. Cast it, or write Parquet."
            )));
        }
        _ => None,
    };
    let plain =
        pattern.map_or_else(|| cast(column, &DType::String, true), |pattern| format_temporal(column, &pattern))?;
    let (digits, is_scientific) = (options.get::<usize>("floatPrecision")?, options.get::<bool>("floatScientific")?);
    let has_commas = options.flag("decimalComma")?;
    if !column.dtype.is_float() || (digits.is_none() && is_scientific.is_none() && !has_commas) {
        return Ok(plain.array.as_string_view().clone());
    }
    let exact = cast(if digits.is_some() { column } else { &plain }, &DType::Float64, true)?;
    let write = |(value, plain): (Option<f64>, Option<&str>)| {
        let (value, plain) = value.zip(plain)?;
        let text = match (digits, is_scientific) {
            (Some(digits), Some(true)) => format!("{value:.digits$e}"),
            (Some(digits), _) => format!("{value:.digits$}"),
            (None, Some(true)) => format!("{value:e}"),
            (None, Some(false)) => value.to_string(),
            (None, None) => plain.to_owned(),
        };
        Some(if has_commas { text.replace('.', ",") } else { text })
    };
    Ok(exact.array.as_primitive::<Float64Type>().iter().zip(plain.array.as_string_view()).map(write).collect())
}
