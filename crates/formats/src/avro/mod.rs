//! Avro.

mod binary;
mod codec;
mod container;
mod decode;
mod derive;
mod encode;
mod schema;
mod write;

use std::sync::Arc;

use container::{BlockCursor, Header};
pub use decode::AvroDecoder;
pub use encode::AvroEncoder;
use flintframe_plan::{DataType, Error, Field, Result};
pub use schema::Schema;
pub(crate) use write::AvroWriter;

use crate::Statistics;
use crate::files::DataFile;
use crate::options::OptionReader;
use crate::scan::{Cursor, FileFormat, Piece, Projection, check_types};

/// A file is read in pieces of about these sizes.
const PIECE_BYTES: std::ops::Range<u64> = 1 << 20..16 << 20;

/// A reader's or a writer's options.
#[derive(Clone)]
pub struct AvroOptions {
    /// The option `avroSchema`, and its text.
    given: Option<(Arc<Schema>, String)>,
    /// If set, a union's fields are named by this and their types, not by their numbers.
    union_prefix: Option<String>,
    matches_by_position: bool,
    case_sensitive: bool,
    record_name: String,
    namespace: String,
}

impl AvroOptions {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        options.refuse("avroSchemaUrl", &[])?;
        options.refuse("ignoreExtension", &["true"])?;
        options.refuse("recursiveFieldMaxDepth", &["-1", "0"])?;
        options.refuse("datetimeRebaseMode", &["corrected", "exception"])?;
        let names_by_type = options.flag("enableStableIdentifiersForUnionType", false)?;
        let plain = Self {
            given: None,
            union_prefix: names_by_type
                .then(|| options.text("stableIdentifierPrefixForUnionType").unwrap_or("member_").into()),
            matches_by_position: options.flag("positionalFieldMatching", false)?,
            case_sensitive: options.settings.case_sensitive,
            record_name: options.text("recordName").unwrap_or("topLevelRecord").into(),
            namespace: options.text("recordNamespace").unwrap_or_default().into(),
        };
        let given =
            options.text("avroSchema").map(|text| plain.parse(text).map(|schema| (schema, text.into()))).transpose()?;
        Ok(Self { given, ..plain })
    }

    pub fn parse(&self, text: &str) -> Result<Arc<Schema>> {
        let invalid =
            |cause| Error::analysis("INVALID_AVRO_SCHEMA", format!("The Avro schema cannot be used: {cause}."));
        schema::parse(text, self.union_prefix.as_deref()).map_err(invalid)
    }

    /// The schema that the option `avroSchema` gives.
    pub fn given(&self) -> Option<&Arc<Schema>> {
        self.given.as_ref().map(|(schema, _)| schema)
    }

    /// The schema in which values of this type are written, and its text.
    pub fn for_writing(&self, data_type: &DataType, nullable: bool) -> Result<(Arc<Schema>, String)> {
        if let Some(given) = &self.given {
            return Ok(given.clone());
        }
        let text = derive::schema(data_type, nullable, &self.record_name, &self.namespace)?.to_string();
        Ok((self.parse(&text)?, text))
    }

    /// The place, among some names, of the one that matches the name at this place on the other side.
    fn find<'a>(
        &self,
        name: &str,
        place: usize,
        names: impl ExactSizeIterator<Item = &'a str> + Clone,
    ) -> Option<usize> {
        if self.matches_by_position {
            return (place < names.len()).then_some(place);
        }
        let loosely =
            || names.clone().position(|other| !self.case_sensitive && other.to_lowercase() == name.to_lowercase());
        names.clone().position(|other| other == name).or_else(loosely)
    }
}

fn check(fields: &[Field]) -> Result<()> {
    check_types("Avro", fields, &|data_type| match data_type {
        DataType::Map { key, .. } => **key == DataType::String,
        _ => !matches!(data_type, DataType::Variant | DataType::CalendarInterval),
    })
}

fn columns(schema: &Schema) -> Option<Vec<Field>> {
    match &schema.data_type {
        DataType::Struct { fields } => Some(fields.to_vec()),
        _ => None,
    }
}

pub(crate) struct AvroFormat {
    options: AvroOptions,
    skips_corrupt: bool,
}

impl AvroFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        Ok(Self { options: AvroOptions::new(options)?, skips_corrupt: options.skips_corrupt_files()? })
    }
}

impl FileFormat for AvroFormat {
    fn infer(&self, files: &[Arc<DataFile>]) -> Result<Option<Vec<Field>>> {
        if let Some(given) = self.options.given() {
            return columns(given).map(Some).ok_or_else(|| {
                Error::analysis("INVALID_AVRO_SCHEMA", "The option avroSchema must describe a record.")
            });
        }
        for file in files.iter().filter(|file| file.size > 0) {
            match Header::read(file, &self.options) {
                Ok(header) => {
                    return columns(&header.schema).map(Some).ok_or_else(|| file.fault("its values are not records"));
                }
                Err(_) if self.skips_corrupt => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(fields)
    }

    /// From the rows in the first block.
    fn statistics(&self, files: &[Arc<DataFile>], _: &[Field]) -> Result<Statistics> {
        let density = files
            .iter()
            .find(|file| file.size > 0)
            .and_then(|file| Header::read(file, &self.options).ok()?.rows_per_byte);
        let bytes: f64 = files.iter().map(|file| file.size as f64).sum();
        Ok(Statistics { rows: (bytes * density.unwrap_or(0.01)).max(1.0), columns: Vec::new() })
    }

    fn pieces(&self, files: &[Arc<DataFile>], projection: &Arc<Projection>) -> Result<Vec<Vec<Piece>>> {
        let total: u64 = files.iter().map(|file| file.size).sum();
        let length = (total / (4 * projection.threads.max(1) as u64)).clamp(PIECE_BYTES.start, PIECE_BYTES.end);
        let piece = |file: &Arc<DataFile>, start: u64| {
            let bytes = start..file.size.min(start + length);
            let (file, range, options, projection) =
                (file.clone(), bytes.clone(), self.options.clone(), projection.clone());
            let open = move || Ok(Box::new(BlockCursor::open(file, range, &options, &projection)?) as Box<dyn Cursor>);
            Piece { bytes, first_row: 0, open: Box::new(open) }
        };
        Ok(files
            .iter()
            .map(|file| (0..file.size).step_by(length as usize).map(|start| piece(file, start)).collect())
            .collect())
    }
}
