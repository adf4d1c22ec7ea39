//! Plain text: a row for each line, or for each file.

use arrow::array::{ArrayRef, AsArray, RecordBatch};
use flintframe_plan::{DataType, Error, Field, Result};

use crate::options::OptionReader;
use crate::records::{Decoder, Framing, Layout, OpenRun, RecordFormat};
use crate::scan::check_types;
use crate::values::Builder;
use crate::write::LineFormat;

fn check(fields: &[Field]) -> Result<()> {
    check_types("Text", fields, &|data_type| *data_type == DataType::String)?;
    if fields.len() == 1 {
        return Ok(());
    }
    let message = format!(
        "A text file holds one string column, but there are {} columns. Join them with concat_ws, or use CSV.",
        fields.len()
    );
    Err(Error::analysis("UNSUPPORTED_FEATURE.MULTIPLE_COLUMNS_IN_TEXT", message))
}

pub struct TextFormat(Layout);

impl TextFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        let framing = if options.flag("wholetext", false)? {
            Framing::Whole
        } else {
            Framing::Lines(Framing::line_separator(options)?)
        };
        Layout::new(framing, options).map(Self)
    }
}

impl RecordFormat for TextFormat {
    fn layout(&self) -> &Layout {
        &self.0
    }

    fn infer(&self, _: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        Ok(vec![Field::new("value", DataType::String, true)])
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(fields)
    }

    fn decoder(&self, _: &[Field], wanted: &[usize], _: bool) -> Result<Box<dyn Decoder>> {
        Ok(Box::new(Lines(wanted.iter().map(|_| Builder::new(&DataType::String)).collect())))
    }
}

/// The one column, unless the lines are only being counted.
struct Lines(Vec<Builder>);

impl Decoder for Lines {
    fn decode(&mut self, record: &str) -> Result<usize> {
        self.0.iter_mut().for_each(|builder| builder.push_text(record));
        Ok(1)
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        self.0.iter_mut().map(Builder::finish).collect()
    }
}

pub struct TextLines;

impl TextLines {
    pub fn new(fields: &[Field]) -> Result<Self> {
        check(fields).map(|()| Self)
    }
}

impl LineFormat for TextLines {
    fn write_rows(&self, batch: &RecordBatch, separator: &str, out: &mut String) -> Result<()> {
        batch.column(0).as_string_view().iter().for_each(|line| out.extend([line.unwrap_or_default(), separator]));
        Ok(())
    }
}
