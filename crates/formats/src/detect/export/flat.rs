//! Nested values as JSON text, for the formats that have only cells.

use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, StringViewBuilder};
use flintframe_plan::{DataType, Field, Result};

use crate::json::JsonWriter;
use crate::options::OptionReader;

pub struct Flattened {
    /// With a string for each nested column.
    pub fields: Vec<Field>,
    writers: Vec<Option<JsonWriter>>,
}

impl Flattened {
    pub fn new(fields: &[Field], options: OptionReader<'_>) -> Result<Self> {
        let writer = |field: &Field| {
            field.data_type.is_nested().then(|| JsonWriter::new(field.data_type.clone(), options)).transpose()
        };
        let flat = |field: &Field| {
            if field.data_type.is_nested() { Field::new(&field.name, DataType::String, true) } else { field.clone() }
        };
        Ok(Self {
            fields: fields.iter().map(flat).collect(),
            writers: fields.iter().map(writer).collect::<Result<_>>()?,
        })
    }

    pub fn columns(&self, batch: &RecordBatch) -> Result<Vec<ArrayRef>> {
        let flat = |(column, writer): (&ArrayRef, &Option<JsonWriter>)| {
            let Some(writer) = writer else { return Ok(column.clone()) };
            let (render, mut texts, mut text) = (writer.render(column)?, StringViewBuilder::new(), String::new());
            for row in 0..batch.num_rows() {
                text.clear();
                texts.append_option(
                    (!render.is_null(row)).then(|| render.write(row, &mut text)).transpose()?.map(|()| &text),
                );
            }
            Ok(Arc::new(texts.finish()) as ArrayRef)
        };
        batch.columns().iter().zip(&self.writers).map(flat).collect()
    }
}
