//! A value as it reads in the box. `src/polars/box.ts` lays the cells out.

use std::fmt::Write;

use arrow::array::{AsArray, StringViewArray};
use arrow::datatypes::Float64Type;
use chrono::DateTime;
use flintframe_expr::kernel::natives;
use flintframe_plan::{Error, Result};

use crate::call::Call;
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::function::{cast, write_duration};

pub struct CellStyle {
    pub string_length: usize,
    pub list_length: usize,
    pub float_precision: Option<usize>,
}

impl Default for CellStyle {
    fn default() -> Self {
        Self { string_length: 30, list_length: 3, float_precision: None }
    }
}

/// The function `display`. A series quotes its strings and cuts only those; a frame cuts any cell.
pub fn cells(call: &Call<'_>) -> Result<Column> {
    let (column, options, default) = (call.column(0)?, call.options, CellStyle::default());
    let style = CellStyle {
        string_length: options.or("stringLength", default.string_length)?,
        list_length: options.or("listLength", default.list_length)?,
        float_precision: options.get("floatPrecision")?,
    };
    let quoted = options.flag("quoted")?;
    let cell =
        |row| style.cell(&column, row, quoted).map(|text| if quoted { text } else { style.cut(&text).unwrap_or(text) });
    Ok(Column::of(
        DType::String,
        StringViewArray::from_iter_values((0..call.rows).map(cell).collect::<Result<Vec<_>>>()?),
    ))
}

impl CellStyle {
    fn cut(&self, text: &str) -> Option<String> {
        text.char_indices().nth(self.string_length).map(|(end, _)| format!("{}…", &text[..end]))
    }

    pub fn cell(&self, column: &Column, row: usize, quoted: bool) -> Result<String> {
        let value = column.slice(row, 1);
        let text = self.text(&value)?;
        if !matches!(value.dtype, DType::String | DType::Categorical | DType::Enum { .. }) || value.validity().is_some()
        {
            return Ok(text);
        }
        let bare = &text[1..text.len() - 1];
        Ok(if quoted { self.cut(bare).map_or_else(|| text.clone(), |cut| format!("\"{cut}")) } else { bare.into() })
    }

    /// The one value of a column, as it reads inside a list.
    fn text(&self, value: &Column) -> Result<String> {
        if value.validity().is_some() {
            return Ok("null".into());
        }
        let plain = || Ok::<_, Error>(cast(value, &DType::String, true)?.array.as_string_view().value(0).to_owned());
        let count = || natives::<i64>(&*value.array).map_or(0, |counts| counts[0]);
        Ok(match &value.dtype {
            DType::Float32 | DType::Float64 => {
                let number = cast(value, &DType::Float64, true)?.array.as_primitive::<Float64Type>().value(0);
                self.float_precision.map_or_else(|| float(number), |digits| format!("{number:.digits$}"))
            }
            DType::String | DType::Categorical | DType::Enum { .. } => format!("\"{}\"", plain()?),
            DType::Binary => binary(value.array.as_binary_view().value(0))?,
            DType::Time => {
                instant(count(), TimeUnit::Nanoseconds).map_or_else(String::new, |time| time.time().to_string())
            }
            DType::Duration { unit } => {
                let mut text = String::new();
                write_duration(&mut text, count(), *unit)?;
                text
            }
            DType::Datetime { unit, zone } => {
                match (instant(count(), *unit), zone.as_ref().map(|zone| zone.parse::<chrono_tz::Tz>())) {
                    (Some(time), Some(Ok(zone))) => time.with_timezone(&zone).to_string(),
                    (Some(time), Some(Err(_))) => time.to_string(),
                    (Some(time), None) => time.naive_utc().to_string(),
                    (None, _) => count().to_string(),
                }
            }
            DType::List { .. } | DType::Array { .. } => {
                let elements = value.elements()?.column;
                let element = |place| self.text(&elements.slice(place, 1));
                if elements.len() <= self.list_length {
                    format!("[{}]", (0..elements.len()).map(element).collect::<Result<Vec<_>>>()?.join(", "))
                } else if self.list_length == 0 {
                    "[…]".into()
                } else {
                    let leading = (0..self.list_length - 1)
                        .map(|place| Ok(element(place)? + ", "))
                        .collect::<Result<String>>()?;
                    format!("[{leading}… {}]", element(elements.len() - 1)?)
                }
            }
            DType::Struct { .. } => {
                format!(
                    "{{{}}}",
                    value.fields()?.iter().map(|(_, field)| self.text(field)).collect::<Result<Vec<_>>>()?.join(",")
                )
            }
            _ => plain()?,
        })
    }
}

fn instant(count: i64, unit: TimeUnit) -> Option<DateTime<chrono::Utc>> {
    DateTime::from_timestamp(
        count.div_euclid(unit.per_second()),
        (count.rem_euclid(unit.per_second()) * unit.nanoseconds()) as u32,
    )
}

/// Six decimals at most, and an exponent where those would show too little or the number is long.
fn float(value: f64) -> String {
    const LARGEST_PLAIN: f64 = 999_999.0;
    let (shortest, size) = (value.to_string(), value.abs());
    if value.fract() == 0.0 && size < LARGEST_PLAIN {
        format!("{value:.1}")
    } else if shortest.len() <= 9 {
        if value.fract() == 0.0 { format!("{value:e}") } else { shortest }
    } else if !(0.000_001..=LARGEST_PLAIN).contains(&size) {
        format!("{value:.4e}")
    } else {
        let rounded = format!("{value:.6}");
        let trimmed = rounded.trim_end_matches('0');
        format!("{trimmed}{}", if trimmed.ends_with('.') { "0" } else { "" })
    }
}

fn binary(bytes: &[u8]) -> Result<String> {
    let mut text = String::from("b\"");
    for byte in bytes {
        if byte.is_ascii_graphic() { text.push(char::from(*byte)) } else { write!(text, "\\x{byte:02x}")? }
    }
    Ok(text + "\"")
}
