//! What becomes of a record that cannot be read, or does not fit the schema.

use arrow::array::{ArrayRef, AsArray};
use flintframe_plan::{DataType, Error, Field, Result};

use super::Run;
use crate::options::OptionReader;
use crate::values::Builder;

/// How much of a record an error quotes, in bytes.
const EXCERPT_BYTES: usize = 120;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Keeps what could be read, with nulls for the rest.
    Permissive,
    DropMalformed,
    FailFast,
}

#[derive(Clone)]
pub struct Tolerance {
    pub mode: Mode,
    /// The column that receives a bad record's text, if the schema has it.
    pub corrupt_column: String,
}

impl Tolerance {
    /// Spark takes an unknown mode as permissive.
    pub fn new(options: OptionReader<'_>) -> Self {
        let mode = match options.text("mode").map(str::to_uppercase).as_deref() {
            Some("DROPMALFORMED") => Mode::DropMalformed,
            Some("FAILFAST") => Mode::FailFast,
            _ => Mode::Permissive,
        };
        let column = options.text_or_setting("columnNameOfCorruptRecord", "spark.sql.columnNameOfCorruptRecord");
        Self { mode, corrupt_column: column.unwrap_or("_corrupt_record").to_owned() }
    }

    /// Under the option `singleVariantColumn`, a schema has only that column and perhaps the corrupt one.
    pub fn check_variant_column(&self, name: Option<&str>, fields: &[Field]) -> Result<()> {
        let mut others = fields.iter().filter(|field| field.name != self.corrupt_column);
        match (name, others.next(), others.next()) {
            (None, ..) => Ok(()),
            (Some(name), Some(only), None) if only.name == name && only.data_type == DataType::Variant => Ok(()),
            (Some(name), ..) => {
                let message = format!(
                    "With the option singleVariantColumn, the schema is `{name}` VARIANT, and at most the column for corrupt records besides."
                );
                Err(Error::analysis("INVALID_SINGLE_VARIANT_COLUMN", message))
            }
        }
    }

    pub fn check(&self, fields: &[Field]) -> Result<()> {
        match fields.iter().find(|field| field.name == self.corrupt_column && field.data_type != DataType::String) {
            Some(Field { name, data_type, .. }) => {
                let message = format!(
                    "The column `{name}` receives corrupt records, so it must be STRING, not {}.",
                    data_type.sql()
                );
                Err(Error::analysis("INVALID_CORRUPT_RECORD_TYPE", message))
            }
            None => Ok(()),
        }
    }
}

/// The rows that a decoder is building.
pub struct RowBuilder {
    /// Of a struct of the wanted columns, or of any type for a function's result.
    pub root: Builder,
    pub mode: Mode,
    /// The place of the corrupt column among the wanted ones.
    pub corrupt: Option<usize>,
}

impl RowBuilder {
    pub fn new(data_type: &DataType, tolerance: &Tolerance) -> Self {
        let corrupt = match data_type {
            DataType::Struct { fields } => fields.iter().position(|field| field.name == tolerance.corrupt_column),
            _ => None,
        };
        Self { root: Builder::new(data_type), mode: tolerance.mode, corrupt }
    }

    pub fn of_columns(fields: &[Field], wanted: &[usize], tolerance: &Tolerance) -> Self {
        Self::new(&DataType::structure(wanted.iter().map(|place| fields[*place].clone())), tolerance)
    }

    /// Settles a bad record, whose rows are those from `start` on; if it has none it gets one of nulls.
    #[cold]
    pub fn reject(&mut self, start: usize, record: &str, cause: &str) -> Result<()> {
        match self.mode {
            Mode::FailFast => return Err(malformed(record, cause)),
            Mode::DropMalformed => self.root.truncate(start),
            Mode::Permissive => {
                if self.root.count() == start {
                    self.root.truncate(start);
                    if matches!(self.root.data_type(), DataType::Struct { .. }) {
                        self.root.close()
                    } else {
                        self.root.push_null()
                    }
                }
                let rows = start..self.root.count();
                if let Some(column) = self.corrupt.map(|place| &mut self.root.children[place]) {
                    column.truncate(start);
                    rows.for_each(|_| column.push_text(record));
                }
            }
        }
        Ok(())
    }

    pub fn finish_columns(&mut self) -> Result<Vec<ArrayRef>> {
        Ok(self.root.finish()?.as_struct().columns().to_vec())
    }
}

pub fn malformed(record: &str, cause: &str) -> Error {
    let message = format!(
        "The record '{}' is malformed: {cause}. Set the option mode to PERMISSIVE to read on with nulls.",
        excerpt(record)
    );
    Error::runtime("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", message)
}

pub fn excerpt(text: &str) -> String {
    let end = text.floor_char_boundary(EXCERPT_BYTES);
    format!("{}{}", &text[..end], if end < text.len() { "…" } else { "" })
}

/// The error, with the place of the run's last record.
pub fn located(error: &Error, run: &dyn Run) -> Error {
    Error::new(error.kind(), error.class().to_owned(), format!("Cannot read {}. {}", run.place(), error.message()))
}
