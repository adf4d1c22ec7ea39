//! JSON.

mod decode;
mod infer;
mod lexer;
pub mod variant;
mod write;

use std::sync::Arc;

pub use decode::JsonDecoder;
use flintframe_plan::{DataType, Error, Field, Result};
pub use lexer::{Leniency, Lexed, Lexer, Syntax, Token};
pub use write::{JsonWriter, copy_value, write_string};

use crate::options::OptionReader;
use crate::records::{Decoder, Framing, Layout, OpenRun, RecordFormat, Tolerance};
use crate::scan::check_types;
use crate::values::TimeReader;

/// A reader's options.
pub struct JsonFormat {
    layout: Layout,
    leniency: Leniency,
    times: TimeReader,
    pub tolerance: Tolerance,
    primitives_as_string: bool,
    prefers_decimal: bool,
    infers_timestamps: bool,
    drops_null_fields: bool,
    /// The one column, when each record is read whole as a variant.
    variant_column: Option<String>,
    allows_duplicate_keys: bool,
}

pub(crate) fn check(fields: &[Field]) -> Result<()> {
    check_types("JSON", fields, &|data_type| *data_type != DataType::CalendarInterval)
}

/// Refuses a map that cannot be read, since the names in an object are strings.
pub fn check_map_keys(data_type: &DataType, class: &'static str) -> Result<()> {
    if data_type.contains(&|part| matches!(part, DataType::Map { key, .. } if **key != DataType::String)) {
        return Err(Error::analysis(
            class,
            format!("JSON cannot be read as {}: a map's keys must be STRING.", data_type.sql()),
        ));
    }
    Ok(())
}

impl JsonFormat {
    pub fn new(options: OptionReader<'_>) -> Result<Arc<Self>> {
        let framing = if options.flag("multiLine", false)? {
            Framing::Whole
        } else {
            Framing::Lines(Framing::line_separator(options)?)
        };
        options.check_sampling_ratio()?;
        options.refuse("explodeEmbeddedArray", &[])?;
        Ok(Arc::new(Self {
            layout: Layout::new(framing, options)?.detecting_charset(options)?,
            leniency: Leniency::new(options)?,
            times: TimeReader::new(options)?,
            tolerance: Tolerance::new(options),
            primitives_as_string: options.flag("primitivesAsString", false)?,
            prefers_decimal: options.flag("prefersDecimal", false)?,
            infers_timestamps: options.flag("inferTimestamp", false)?,
            drops_null_fields: options.flag("dropFieldIfAllNull", false)?,
            variant_column: options.text("singleVariantColumn").map(str::to_owned),
            allows_duplicate_keys: options.setting("spark.sql.variant.allowDuplicateKeys", false),
        }))
    }
}

impl RecordFormat for Arc<JsonFormat> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn infer(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        match &self.variant_column {
            Some(name) => Ok(vec![Field::new(name, DataType::Variant, true)]),
            None => self.infer_fields(runs),
        }
    }

    fn check(&self, fields: &[Field]) -> Result<()> {
        check(fields)?;
        fields.iter().try_for_each(|field| check_map_keys(&field.data_type, "INVALID_JSON_SCHEMA_MAP_TYPE"))?;
        self.tolerance.check_variant_column(self.variant_column.as_deref(), fields)?;
        self.tolerance.check(fields)
    }

    fn corrupt_column(&self) -> Option<&str> {
        Some(&self.tolerance.corrupt_column)
    }

    fn decoder(&self, fields: &[Field], wanted: &[usize], _: bool) -> Result<Box<dyn Decoder>> {
        let columns = DataType::structure(wanted.iter().map(|place| fields[*place].clone()));
        Ok(Box::new(JsonDecoder::new(self, &columns, true)))
    }
}
