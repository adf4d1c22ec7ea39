//! The format `binaryFile`: a row for each file, with its bytes.

use std::sync::Arc;

use arrow::array::{ArrayRef, Int64Array, StringViewArray, TimestampMicrosecondArray, UInt32Array};
use flintframe_plan::{DataType, Error, Field, Result};

use crate::Statistics;
use crate::files::DataFile;
use crate::options::OptionReader;
use crate::scan::{Cursor, Decoded, FileFormat, Piece, Projection};
use crate::values::views::{Content, view, view_array};

const MAX_LENGTH_SETTING: &str = "spark.sql.sources.binaryFile.maxLength";

fn columns() -> [Field; 4] {
    [
        ("path", DataType::String),
        ("modificationTime", DataType::Timestamp),
        ("length", DataType::Long),
        ("content", DataType::Binary),
    ]
    .map(|(name, data_type)| Field::new(name, data_type, true))
}

pub struct BinaryFiles {
    max_length: u64,
}

impl BinaryFiles {
    pub fn new(options: OptionReader<'_>) -> Self {
        Self {
            max_length: options.settings.bytes(MAX_LENGTH_SETTING).unwrap_or(i64::MAX).clamp(0, i32::MAX.into()) as u64,
        }
    }
}

impl FileFormat for BinaryFiles {
    fn infer(&self, _: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>> {
        Ok(Some(columns().into()))
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        let known = columns();
        match fields
            .iter()
            .find(|field| known.iter().all(|each| each.name != field.name || each.data_type != field.data_type))
        {
            Some(Field { name, data_type, .. }) => {
                let message = format!(
                    "binaryFile has no column `{name}` of type {}. It has path STRING, modificationTime TIMESTAMP, length BIGINT and content BINARY.",
                    data_type.sql()
                );
                Err(Error::analysis("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", message))
            }
            None => Ok(()),
        }
    }

    fn statistics(&self, files: &[Arc<DataFile>], _: &[Field]) -> Result<Statistics> {
        Ok(Statistics { rows: files.len() as f64, columns: Vec::new() })
    }

    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>> {
        let piece = |file: &Arc<DataFile>| {
            let row = FileRow {
                file: file.clone(),
                projection: projection.clone(),
                max_length: self.max_length,
                is_given: false,
            };
            vec![Piece {
                bytes: 0..file.size,
                first_row: 0,
                open: Box::new(move || Ok(Box::new(row) as Box<dyn Cursor>)),
            }]
        };
        Ok(files.iter().map(piece).collect())
    }
}

/// The file is opened only if its content is asked for, which a filter on the other columns can prevent.
struct FileRow {
    file: Arc<DataFile>,
    projection: Arc<Projection>,
    max_length: u64,
    is_given: bool,
}

impl FileRow {
    fn content(&self) -> Result<ArrayRef> {
        if self.file.size > self.max_length {
            return Err(self.file.fault(format!(
                "it has {} bytes, and {MAX_LENGTH_SETTING} allows {}",
                self.file.size, self.max_length
            )));
        }
        let bytes = self.file.head(self.file.size as usize)?;
        Ok(view_array(vec![view(&bytes, 0, bytes.len(), 0, 0)], vec![bytes.into()], None, Content::Binary))
    }
}

impl Cursor for FileRow {
    fn advance(&mut self) -> Result<Option<usize>> {
        Ok((!std::mem::replace(&mut self.is_given, true)).then_some(1))
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        let value: ArrayRef = match self.projection.fields[self.projection.wanted[column].0].data_type {
            DataType::String => Arc::new(StringViewArray::from(vec![self.file.url("file:")])),
            DataType::Timestamp => {
                Arc::new(TimestampMicrosecondArray::from(vec![self.file.modified / 1000 * 1000]).with_timezone("UTC"))
            }
            DataType::Long => Arc::new(Int64Array::from(vec![self.file.size as i64])),
            _ => self.content()?,
        };
        Decoded::picked(&value, picked)
    }
}
