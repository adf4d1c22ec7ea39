//! Rows as delimited text, as one JSON array, and as a Markdown table.

use arrow::array::{RecordBatch, StructArray};
use flintframe_plan::{Error, Result};

use super::Flattened;
use crate::csv::CsvWriter;
use crate::files::Charset;
use crate::json::JsonWriter;
use crate::options::OptionReader;
use crate::values::{Render, TimeWriter};
use crate::write::LineFormat;

pub struct Delimited {
    pub flat: Flattened,
    pub writer: CsvWriter,
}

impl LineFormat for Delimited {
    fn write_header(&self, separator: &str, out: &mut String) {
        self.writer.write_header(separator, out);
    }

    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()> {
        let columns = self.flat.columns(batch)?;
        let mut write = self.writer.rows(&columns)?;
        for row in 0..batch.num_rows() {
            let start = out.len();
            write(row, out)?;
            // Readers skip a blank line, and the row with it.
            out.extend([if out.len() == start { "\"\"" } else { "" }, separator]);
        }
        Ok(())
    }
}

pub struct JsonArray(pub JsonWriter);

impl LineFormat for JsonArray {
    fn write_header(&self, _: &str, out: &mut String) {
        out.push('[');
    }

    fn joiner(&self) -> &str {
        ","
    }

    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()> {
        let rows = StructArray::from(batch.clone());
        let render = self.0.render(&rows)?;
        (0..batch.num_rows()).try_for_each(|row| {
            out.extend([self.joiner(), separator]);
            render.write(row, out)
        })
    }

    fn write_footer(&self, separator: &str, out: &mut String) {
        out.extend([separator, "]", separator]);
    }
}

pub struct Markdown {
    flat: Flattened,
    times: TimeWriter,
    null_text: String,
}

impl Markdown {
    pub fn new(flat: Flattened, options: OptionReader<'_>) -> Result<Self> {
        Ok(Self {
            flat,
            times: TimeWriter::new(options)?,
            null_text: options.text("nullValue").unwrap_or_default().to_owned(),
        })
    }
}

/// Escapes what would end the cell or be taken for markup. An underscore within a word is neither.
fn write_cell(out: &mut String, text: &str) {
    out.push_str("| ");
    let is_word = |character: Option<char>| character.is_some_and(char::is_alphanumeric);
    for (place, character) in text.char_indices() {
        let (before, after) = (&text[..place], &text[place + character.len_utf8()..]);
        match character {
            '\r' if after.starts_with('\n') => {}
            '\n' | '\r' => out.push_str("<br>"),
            '_' if is_word(before.chars().next_back()) && is_word(after.chars().next()) => out.push('_'),
            '&' if !is_word(after.chars().next()) && !after.starts_with('#') => out.push('&'),
            '|' | '\\' | '`' | '*' | '_' | '[' | '<' | '~' | '&' => out.extend(['\\', character]),
            _ => out.push(character),
        }
    }
    out.push(' ');
}

impl LineFormat for Markdown {
    fn write_header(&self, separator: &str, out: &mut String) {
        self.flat.fields.iter().for_each(|field| write_cell(out, &field.name));
        out.extend(["|", separator]);
        out.extend(
            self.flat.fields.iter().map(|field| if field.data_type.is_numeric() { "| ---: " } else { "| --- " }),
        );
        out.extend(["|", separator]);
    }

    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()> {
        let columns = self.flat.columns(batch)?;
        let renders = columns
            .iter()
            .zip(&self.flat.fields)
            .map(|(column, field)| Render::scalar(column, &field.data_type, &self.times));
        let (renders, mut text) = (renders.collect::<Result<Vec<_>>>()?, String::new());
        for row in 0..batch.num_rows() {
            for render in &renders {
                text.clear();
                if render.is_null(row) {
                    text.push_str(&self.null_text)
                } else {
                    render.write(row, &mut text)?
                }
                write_cell(out, &text);
            }
            out.extend(["|", separator]);
        }
        Ok(())
    }
}

/// Refuses a character that the encoding lacks, where Spark writes a question mark.
pub struct Encodable {
    rows: Box<dyn LineFormat>,
    limited: Option<(Charset, String)>,
}

impl Encodable {
    pub fn new(rows: Box<dyn LineFormat>, options: OptionReader<'_>) -> Result<Self> {
        let (charset, name) = (Charset::of(options)?, options.text("encoding"));
        Ok(Self {
            rows,
            limited: name.filter(|name| !name.to_lowercase().starts_with("utf")).map(|name| (charset, name.to_owned())),
        })
    }
}

impl LineFormat for Encodable {
    fn write_header(&self, separator: &str, out: &mut String) {
        self.rows.write_header(separator, out);
    }

    fn joiner(&self) -> &str {
        self.rows.joiner()
    }

    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()> {
        self.rows.write_rows(batch, separator, out)?;
        let Some((charset, name)) = &self.limited else { return Ok(()) };
        let mut header = String::new();
        self.write_header(separator, &mut header);
        let distinct: std::collections::BTreeSet<_> =
            out.chars().chain(header.chars()).filter(|character| !character.is_ascii()).collect();
        match distinct.into_iter().find(|character| *charset.encode(character.encode_utf8(&mut [0; 4])) == *b"?") {
            Some(character) => Err(Error::execution(
                "MALFORMED_CHARACTER_CODING",
                format!("{name} has no '{character}', so nothing is written. Choose another encoding."),
            )),
            None => Ok(()),
        }
    }

    fn write_footer(&self, separator: &str, out: &mut String) {
        self.rows.write_footer(separator, out);
    }
}
