//! Rows as CSV records.

use arrow::array::{Array, ArrayRef, RecordBatch};
use flintframe_plan::{DataType, Field, Result};

use super::Dialect;
use crate::options::OptionReader;
use crate::values::{Render, TimeWriter, children, entries};
use crate::write::LineFormat;

pub struct CsvWriter {
    fields: Vec<Field>,
    dialect: Dialect,
    times: TimeWriter,
    has_header: bool,
    quotes_all: bool,
    null_text: Option<String>,
    empty_text: String,
    /// The bytes that may make a value need quotes.
    is_special: [bool; 256],
}

impl CsvWriter {
    pub fn new(fields: &[Field], options: OptionReader<'_>) -> Result<Self> {
        let dialect = Dialect::new(options, true)?;
        let quote = if options.flag("escapeQuotes", true)? { dialect.quote } else { None };
        let separator = options.text("lineSep").and_then(|separator| separator.bytes().next());
        let mut is_special = [false; 256];
        [Some(b'\n'), Some(b'\r'), quote, separator]
            .into_iter()
            .flatten()
            .for_each(|byte| is_special[usize::from(byte)] = true);
        Ok(Self {
            fields: fields.to_vec(),
            times: TimeWriter::new(options)?,
            has_header: options.flag("header", false)?,
            quotes_all: options.flag("quoteAll", false)?,
            null_text: options.text("nullValue").map(str::to_owned),
            empty_text: options.text("emptyValue").unwrap_or("\"\"").to_owned(),
            is_special,
            dialect,
        })
    }

    /// Writes a row of these columns as one record, with no line separator.
    pub fn rows<'a>(&'a self, columns: &'a [ArrayRef]) -> Result<impl FnMut(usize, &mut String) -> Result<()> + 'a> {
        let renders = columns.iter().zip(&self.fields).map(|(column, field)| self.render(column, &field.data_type));
        let renders = renders.collect::<Result<Vec<_>>>()?;
        let mut scratch = String::new();
        Ok(move |row, out: &mut String| {
            for (place, render) in renders.iter().enumerate() {
                if place > 0 {
                    out.push_str(&self.dialect.delimiter);
                }
                scratch.clear();
                let is_null = render.is_null(row);
                if !is_null {
                    render.write(row, &mut scratch)?;
                }
                self.write_value((!is_null).then_some(&scratch), place == 0, out);
            }
            Ok(())
        })
    }

    #[inline]
    fn write_value(&self, value: Option<&str>, is_first: bool, out: &mut String) {
        let dialect = &self.dialect;
        let mut text = value.or(self.null_text.as_deref()).unwrap_or_default();
        if dialect.trims_start {
            text = text.trim_start_matches(|character| character <= ' ');
        }
        if dialect.trims_end {
            text = text.trim_end_matches(|character| character <= ' ');
        }
        if text.is_empty() && value.is_some() {
            if self.empty_text == "\"\"" {
                return out.push_str(&self.empty_text);
            }
            text = &self.empty_text;
        }
        let needs_quotes = |quote: &char| {
            let lead = dialect.delimiter.as_bytes()[0];
            let is_special = |(place, byte): (usize, u8)| {
                self.is_special[usize::from(byte)]
                    || (byte == lead && text.as_bytes()[place..].starts_with(dialect.delimiter.as_bytes()))
            };
            self.quotes_all
                || text.bytes().enumerate().any(is_special)
                || text.starts_with(*quote)
                || (is_first && text.starts_with(dialect.comment.unwrap_or('#')))
        };
        let Some(quote) = dialect.quote.map(char::from).filter(needs_quotes) else { return out.push_str(text) };
        let (escape, escape_escape) = (dialect.escape.map(char::from), dialect.escape_escape.map(char::from));
        out.push(quote);
        for character in text.chars() {
            if character == quote {
                out.push(escape.unwrap_or(quote));
            } else if Some(character) == escape {
                out.extend(escape_escape);
            }
            out.push(character);
        }
        out.push(quote);
    }

    /// Nested values, which only `to_csv` takes, look as they do when cast to a string.
    fn render<'a>(&'a self, array: &'a dyn Array, data_type: &DataType) -> Result<Render<'a>> {
        if !data_type.is_nested() {
            return Render::scalar(array, data_type, &self.times);
        }
        let parts = children(array, data_type).into_iter().map(|(child, data_type)| self.render(child, data_type));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        let (is_struct, is_array) =
            (matches!(data_type, DataType::Struct { .. }), matches!(data_type, DataType::Array { .. }));
        let part = move |render: &Render<'_>, row, lead: &str, out: &mut String| {
            if !render.is_null(row) {
                out.push_str(lead);
                return render.write(row, out);
            }
            out.extend(
                [lead.trim_end()]
                    .into_iter()
                    .chain(self.null_text.iter().flat_map(|null| [&lead[lead.trim_end().len()..], null])),
            );
            Ok(())
        };
        Ok(Render::new(array, move |row, out| {
            let lead = |place| if place == 0 { "" } else { ", " };
            out.push(if is_array { '[' } else { '{' });
            if is_struct {
                parts.iter().enumerate().try_for_each(|(place, field)| part(field, row, lead(place), out))?;
            } else {
                for (place, entry) in entries(array, row).enumerate() {
                    part(&parts[0], entry, lead(place), out)?;
                    parts.get(1).map_or(Ok(()), |values| part(values, entry, " -> ", out))?;
                }
            }
            out.push(if is_array { ']' } else { '}' });
            Ok(())
        }))
    }
}

impl LineFormat for CsvWriter {
    fn write_header(&self, separator: &str, out: &mut String) {
        for (place, field) in self.fields.iter().enumerate().filter(|_| self.has_header) {
            self.write_value(Some(&field.name), place == 0, out);
            out.push_str(if place + 1 == self.fields.len() { separator } else { &self.dialect.delimiter });
        }
    }

    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()> {
        let mut write = self.rows(batch.columns())?;
        for row in 0..batch.num_rows() {
            let start = out.len();
            write(row, out)?;
            // Spark writes no line for a lone null, since readers skip blank lines.
            if out.len() > start {
                out.push_str(separator);
            }
        }
        Ok(())
    }
}
