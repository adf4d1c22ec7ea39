//! The errors of values that do not convert.

use arrow::array::{Array, ArrayRef, AsArray};
use flintframe_plan::DataType::*;
use flintframe_plan::{Error, ErrorKind, Result};

use super::{CastMode, Converter, is_instant};
use crate::text::{DecimalFault, parse_decimal};

/// The most characters of a value that a message shows.
const SHOWN_CHARACTERS: usize = 200;

impl Converter {
    /// Raises the error of the first value that `converted` has lost, unless null is the answer for it.
    #[cold]
    pub(super) fn check_failures(&self, array: &ArrayRef, converted: &ArrayRef) -> Result<()> {
        // Spark's intervals have no legacy behaviour.
        let always_fails = self.from.is_ansi_interval() || self.to.is_ansi_interval();
        if self.mode == CastMode::Try || (self.mode == CastMode::Legacy && !always_fails) || self.to == CalendarInterval
        {
            return Ok(());
        }
        for row in (0..array.len()).filter(|row| array.is_valid(*row) && converted.is_null(*row)) {
            let value = self.between(&self.from, &String).convert(&array.slice(row, 1))?;
            self.failure(value.as_string_view().value(0)).map_or(Ok(()), Err)?;
        }
        Ok(())
    }

    fn failure(&self, value: &str) -> Option<Error> {
        const MALFORMED: (&str, &str) = ("CAST_INVALID_INPUT", "is not a valid");
        const OUT_OF_RANGE: (&str, &str) = ("NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION", "has too many digits for");
        let special = self.from.is_floating() && value.ends_with(['N', 'y']);
        let (kind, (class, fault)) = match (&self.from, &self.to) {
            (String, Decimal { precision, scale }) => {
                match parse_decimal(value.as_bytes(), *precision, *scale).err()? {
                    DecimalFault::Malformed => (ErrorKind::NumberFormat, MALFORMED),
                    DecimalFault::Overflow => (ErrorKind::Arithmetic, OUT_OF_RANGE),
                    DecimalFault::TooManyDigits => {
                        (ErrorKind::Arithmetic, ("NUMERIC_OUT_OF_SUPPORTED_RANGE", OUT_OF_RANGE.1))
                    }
                }
            }
            (String, to) if to.is_ansi_interval() => return self.interval_failure(value),
            (String, Boolean) => (ErrorKind::Runtime, MALFORMED),
            (String, to) if to.is_numeric() => (ErrorKind::NumberFormat, MALFORMED),
            (String, _) => (ErrorKind::DateTime, MALFORMED),
            (_, Decimal { .. }) if special => return None,
            (_, Decimal { .. }) => (ErrorKind::Arithmetic, OUT_OF_RANGE),
            (_, to) if special && is_instant(to) => (ErrorKind::DateTime, MALFORMED),
            _ => (ErrorKind::Arithmetic, ("CAST_OVERFLOW", "is out of the range of")),
        };
        let mut shown: std::string::String = value.chars().take(SHOWN_CHARACTERS).collect();
        if shown.len() < value.len() {
            shown.push('…');
        }
        let quote = if self.from == String { "'" } else { "" };
        let (from, to) = (self.from.sql(), self.to.sql());
        let message = format!(
            "The {from} value {quote}{shown}{quote} {fault} {to}. Correct the value, or use `try_cast` to get null for it."
        );
        Some(Error::new(kind, class, message))
    }
}
