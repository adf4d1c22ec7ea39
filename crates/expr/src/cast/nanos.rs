//! Casts to and from timestamps with nanoseconds. The whole microseconds convert as any timestamp does.

use arrow::array::ArrayRef;
use flintframe_plan::DataType::{self, *};
use flintframe_plan::Result;

use super::Converter;
use crate::datetime::{fraction_digits, truncate_time};
use crate::kernel::Text;
use crate::layout::arrow_type;
use crate::{Args, Value};

/// The timestamp type without the nanoseconds; any other type as it is.
pub fn without_nanos(data_type: &DataType) -> DataType {
    match data_type {
        TimestampNanos { zoned: true, .. } => Timestamp,
        TimestampNanos { .. } => TimestampNtz,
        other => other.clone(),
    }
}

/// The nanoseconds that the seventh to ninth decimals of a timestamp's text stand for.
fn written_nanos(text: &str) -> i64 {
    let digits = fraction_digits(text).bytes().skip(6).chain([b'0'; 3]).take(3);
    digits.fold(0, |nanos, digit| 10 * nanos + i64::from(digit - b'0'))
}

impl Converter {
    pub(super) fn convert_nanos(&self, array: &ArrayRef) -> Result<ArrayRef> {
        let (from, to) = (without_nanos(&self.from), without_nanos(&self.to));
        let rests = self.between(&self.from, &Long);
        let (coarse, rests) = match self.from {
            TimestampNanos { .. } => (
                self.between(&self.from, &from)
                    .map::<i128, i64>(array, |nanos| nanos.div_euclid(1000).try_into().ok())?,
                Value::column(rests.map::<i128, i64>(array, |nanos| Some(nanos.rem_euclid(1000) as i64))?),
            ),
            String => (array.clone(), Value::column(rests.map::<Text, i64>(array, |text| Some(written_nanos(text)))?)),
            _ => (array.clone(), Value::null(&arrow_type(&Long))),
        };
        let micros = if from == to { coarse } else { self.between(&from, &to).convert_temporal(&coarse)? };
        let TimestampNanos { precision, .. } = self.to else { return Ok(micros) };
        let args = Args { values: &[Value::column(micros), rests], rows: array.len(), output: &arrow_type(&self.to) };
        args.map::<(i64, Option<i64>), i128>(|(micros, rest)| {
            Ok(Some(i128::from(micros) * 1000 + i128::from(truncate_time(rest.unwrap_or(0), precision))))
        })
    }
}
