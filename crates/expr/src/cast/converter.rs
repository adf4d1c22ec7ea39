//! A cast of whole arrays.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, StringViewArray, new_null_array};
use flintframe_plan::DataType::{self, *};
use flintframe_plan::{Error, Result, Settings, recurse};

use super::CastMode;
use super::render::Style;
use crate::datetime::Zone;
use crate::kernel::{Input, Output};
use crate::layout::arrow_type;
use crate::variant::{self, Extraction};
use crate::{Args, Value};

/// Converts arrays of one type to another, which `can_cast` must allow.
#[derive(Clone)]
pub struct Converter {
    pub(super) from: DataType,
    pub(super) to: DataType,
    pub(super) mode: CastMode,
    pub(super) zone: Zone,
}

impl Converter {
    pub fn new(from: &DataType, to: &DataType, mode: CastMode, settings: &Settings) -> Result<Self> {
        Ok(Self::in_zone(from, to, mode, Zone::session(settings)?))
    }

    pub(crate) fn in_zone(from: &DataType, to: &DataType, mode: CastMode, zone: Zone) -> Self {
        Self { from: from.without_lengths(), to: to.without_lengths(), mode, zone }
    }

    /// The same rules between two other types.
    pub(super) fn between(&self, from: &DataType, to: &DataType) -> Self {
        Self { from: from.clone(), to: to.clone(), ..self.clone() }
    }

    pub fn convert(&self, array: &ArrayRef) -> Result<ArrayRef> {
        match (&self.from, &self.to) {
            (from, to) if from == to => Ok(array.clone()),
            (Null, to) => Ok(new_null_array(&arrow_type(to), array.len())),
            (Variant, to) => Extraction { zone: self.zone, is_lenient: self.mode == CastMode::Try }.convert(array, to),
            (from, Variant) => variant::encode(array, from),
            (String, Binary) => Ok(Arc::new(array.as_string_view().clone().to_binary_view())),
            (Binary, String) => Ok(binary_to_text(array)),
            (_, String) => self.render(array, if self.mode == CastMode::Legacy { Style::Legacy } else { Style::Ansi }),
            (from, _) if from.is_nested() => recurse(|| self.convert_parts(array)),
            _ => {
                let converted = self.convert_or_null(array)?;
                if converted.null_count() > array.null_count() {
                    self.check_failures(array, &converted)?;
                }
                Ok(converted)
            }
        }
    }

    /// The conversion of a type with no parts, with null for each value that fails.
    pub(super) fn convert_or_null(&self, array: &ArrayRef) -> Result<ArrayRef> {
        let plain = |data_type: &DataType| data_type.is_numeric() || matches!(data_type, Boolean | String | Binary);
        if plain(&self.from) && plain(&self.to) { self.convert_number(array) } else { self.convert_temporal(array) }
    }

    /// Maps each value that is not null, to null with `None`.
    #[inline]
    pub(super) fn map<I: Input, O: Output>(
        &self,
        array: &ArrayRef,
        mut each: impl FnMut(I::Item<'_>) -> Option<O>,
    ) -> Result<ArrayRef> {
        let args = Args { values: &[Value::column(array.clone())], rows: array.len(), output: &arrow_type(&self.to) };
        args.map::<(I,), O>(|(item,)| Ok(each(item)))
    }

    pub(super) fn unsupported(&self) -> Error {
        Error::internal(format!("A cast from {} to {} was planned", self.from, self.to))
    }
}

/// Strings are always valid UTF-8 here, so bytes that are not become replacement characters.
fn binary_to_text(array: &ArrayRef) -> ArrayRef {
    let bytes = array.as_binary_view();
    let repaired =
        |_| bytes.iter().map(|value| value.map(std::string::String::from_utf8_lossy)).collect::<StringViewArray>();
    Arc::new(bytes.clone().to_string_view().unwrap_or_else(repaired))
}
