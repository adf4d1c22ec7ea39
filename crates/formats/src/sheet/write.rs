//! Rows as an xlsx workbook. No text becomes a formula, and a value that a cell would round is written as text.

use std::io;
use std::sync::Arc;

use arrow::array::{AsArray, RecordBatch};
use arrow::datatypes::{Date32Type, TimestampMicrosecondType};
use flintframe_expr::datetime::MICROS_PER_DAY;
use flintframe_plan::{DataType, Error, Result};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::detect::Flattened;
use crate::detect::value::{Mark, Number};
use crate::files::Output;
use crate::options::{OptionReader, invalid_option};
use crate::values::{Render, TimeWriter};
use crate::write::{FileWriter, OpenFile};

const MAX_ROWS: usize = 1 << 20;
const MAX_COLUMNS: usize = 1 << 14;
/// The serial number of the first day of 1970, and those of the days that every program counts alike: March 1900 to 9999.
const SERIAL_OF_1970: i64 = 25_569;
const SERIALS: std::ops::Range<i64> = 61..2_958_466;

#[derive(Clone)]
pub struct SheetWriter {
    flat: Arc<Flattened>,
    name: String,
    has_header: bool,
    times: TimeWriter,
}

fn exceeded(what: String) -> Error {
    Error::execution(
        "EXCEED_LIMIT_LENGTH",
        format!("{what}, so nothing is written. Write less, or choose another format."),
    )
}

impl SheetWriter {
    pub fn new(flat: Flattened, options: OptionReader<'_>) -> Result<Self> {
        let fields = &flat.fields;
        if fields.len() > MAX_COLUMNS {
            return Err(exceeded(format!("A sheet holds 16,384 columns and there are {}", fields.len())));
        }
        let name = options.text("sheet").unwrap_or("Sheet1");
        Worksheet::new()
            .set_name(name)
            .map_err(|_| invalid_option("sheet", name, "at most 31 characters, with none of [ ] : * ? / \\"))?;
        Ok(Self {
            flat: Arc::new(flat),
            name: name.to_owned(),
            has_header: options.flag("header", true)?,
            times: TimeWriter::new(options)?,
        })
    }

    fn start(&self) -> Result<Workbook, XlsxError> {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet_with_constant_memory()?.set_name(&self.name)?;
        let bold = Format::new().set_bold();
        for (field, column) in self.flat.fields.iter().zip(0..) {
            // A date that is wider than its column is shown as ####.
            let least = if matches!(field.data_type, DataType::Timestamp | DataType::TimestampNtz) { 23 } else { 12 };
            sheet.set_column_width(column, (field.name.chars().count() + 2).clamp(least, 60) as f64)?;
            if self.has_header {
                sheet.write_string_with_format(0, column, &field.name, &bold)?.set_freeze_panes(1, 0)?;
            }
        }
        Ok(book)
    }
}

impl FileWriter for SheetWriter {
    fn extension(&self) -> String {
        ".xlsx".to_owned()
    }

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>> {
        Ok(Box::new(SheetFile {
            book: self.start().map_err(io::Error::other)?,
            rows: self.has_header.into(),
            writer: self.clone(),
            output,
        }))
    }
}

struct SheetFile {
    writer: SheetWriter,
    book: Workbook,
    rows: usize,
    output: Box<dyn Output>,
}

/// A sheet keeps times to the millisecond.
fn serial(micros: i64) -> Option<f64> {
    let days = micros.div_euclid(MICROS_PER_DAY) + SERIAL_OF_1970;
    (micros % 1000 == 0 && SERIALS.contains(&days))
        .then(|| days as f64 + micros.rem_euclid(MICROS_PER_DAY) as f64 / MICROS_PER_DAY as f64)
}

/// Excel keeps fifteen digits of a whole number or a decimal, and all that a double has.
fn number(text: &str, data_type: &DataType) -> Option<f64> {
    let digits = || text.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    Number::parse_any(text, Mark::Point)?.rounded().filter(|_| data_type.is_floating() || digits() <= 15)
}

impl OpenFile for SheetFile {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()> {
        if self.rows + batch.num_rows() > MAX_ROWS {
            return Err(io::Error::other(exceeded(
                "A sheet holds 1,048,576 rows, the header included, and there are more".to_owned(),
            )));
        }
        let SheetWriter { flat, times, .. } = &self.writer;
        let (fields, columns) = (&flat.fields, flat.columns(batch).map_err(io::Error::other)?);
        let renders = columns.iter().zip(fields).map(|(array, field)| Render::scalar(array, &field.data_type, times));
        let renders = renders.collect::<Result<Vec<_>>>().map_err(io::Error::other)?;
        let [day, local, instant] = ["yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "yyyy-mm-dd hh:mm:ss \"UTC\""]
            .map(|pattern| Format::new().set_num_format(pattern));
        let sheet = self.book.worksheet_from_index(0).map_err(io::Error::other)?;
        let mut text = String::new();
        for row in 0..batch.num_rows() {
            let line = (self.rows + row) as u32;
            for (column, (render, field)) in
                renders.iter().zip(fields).enumerate().filter(|(_, (render, _))| !render.is_null(row))
            {
                text.clear();
                render.write(row, &mut text).map_err(io::Error::other)?;
                let (array, column) = (batch.column(column), column as u16);
                let timed = || serial(array.as_primitive::<TimestampMicrosecondType>().value(row));
                let dated =
                    || serial(i64::from(array.as_primitive::<Date32Type>().value(row)).checked_mul(MICROS_PER_DAY)?);
                let written = match &field.data_type {
                    DataType::Boolean => sheet.write_boolean(line, column, text == "true"),
                    DataType::Date if let Some(serial) = dated() => {
                        sheet.write_number_with_format(line, column, serial, &day)
                    }
                    DataType::TimestampNtz if let Some(serial) = timed() => {
                        sheet.write_number_with_format(line, column, serial, &local)
                    }
                    DataType::Timestamp if let Some(serial) = timed() => {
                        sheet.write_number_with_format(line, column, serial, &instant)
                    }
                    data_type
                        if data_type.is_numeric()
                            && let Some(value) = number(&text, data_type) =>
                    {
                        sheet.write_number(line, column, value)
                    }
                    _ => sheet.write_string(line, column, &text),
                };
                written.map_err(|error| match error {
                    XlsxError::MaxStringLengthExceeded => io::Error::other(exceeded(format!(
                        "A cell holds 32,767 characters and `{}` has more in row {}",
                        field.name,
                        line + 1
                    ))),
                    other => io::Error::other(other),
                })?;
            }
        }
        self.rows += batch.num_rows();
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.book.save_to_writer(&mut self.output).map_err(io::Error::other)?;
        self.output.finish()
    }
}
