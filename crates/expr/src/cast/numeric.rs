//! Casts among numbers and booleans, and from text to those.

use arrow::array::{Array, ArrayRef};
use arrow::datatypes::{ArrowNativeType, DataType as Arrow};
use flintframe_plan::DataType::*;
use flintframe_plan::Result;

use super::decimal::{self, POWERS_OF_TEN};
use super::{CastMode, Converter, holds_digits};
use crate::coerce::numeric_rank;
use crate::kernel::{Bytes, Output, natives};
use crate::layout::arrow_type;
use crate::{Args, Value, text};

impl Converter {
    pub(super) fn convert_number(&self, array: &ArrayRef) -> Result<ArrayRef> {
        let through = |layout: &Arrow| arrow::compute::cast(array, layout);
        match (&self.from, &self.to) {
            (String, _) => self.parse_number(array),
            (Decimal { scale, .. }, _) => self.convert_decimal(array, *scale),
            (from, Binary) => {
                let width = arrow_type(from).primitive_width().unwrap_or(8);
                let args = Args {
                    values: &[Value::column(through(&Arrow::Int64)?)],
                    rows: array.len(),
                    output: &Arrow::BinaryView,
                };
                args.map_bytes::<(i64,)>(|(value,), out| {
                    out.extend_from_slice(&value.to_be_bytes()[8 - width..]);
                    Ok(true)
                })
            }
            (Float | Double, Decimal { precision, scale }) => self
                .map::<f64, i128>(&through(&Arrow::Float64)?, |value| decimal::from_double(value, *precision, *scale)),
            (from, to @ Decimal { scale, .. }) if holds_digits(from, to) => {
                let factor = POWERS_OF_TEN[*scale as usize];
                self.map_all(&through(&Arrow::Int64)?, |value: i64| i128::from(value).wrapping_mul(factor))
            }
            (_, Decimal { precision, scale }) => self.map::<i64, i128>(&through(&Arrow::Int64)?, |value| {
                decimal::rescale(value.into(), 0, *precision, *scale)
            }),
            (Float | Double, to) if to.is_integral() => self.truncate_double(&through(&Arrow::Float64)?),
            (from, to) if to.is_integral() && numeric_rank(from) > numeric_rank(to) => {
                self.narrow(through(&Arrow::Int64)?)
            }
            (_, to) => Ok(through(&arrow_type(to))?),
        }
    }

    /// Maps every entry, those under nulls too, in a loop that the compiler can vectorise.
    #[inline]
    fn map_all<I: ArrowNativeType, O: Output>(&self, array: &ArrayRef, each: impl Fn(I) -> O) -> Result<ArrayRef> {
        let values = natives::<I>(array).ok_or_else(|| self.unsupported())?;
        Ok(O::array(values.iter().map(|value| each(*value)).collect(), array.nulls().cloned(), &arrow_type(&self.to)))
    }

    /// From longs to the wanted integer type: wrapping around in the legacy mode, and else null when out of range.
    pub(super) fn narrow(&self, longs: ArrayRef) -> Result<ArrayRef> {
        match self.to {
            Int if self.mode == CastMode::Legacy => self.map_all(&longs, |value: i64| value as i32),
            Short if self.mode == CastMode::Legacy => self.map_all(&longs, |value: i64| value as i16),
            Byte if self.mode == CastMode::Legacy => self.map_all(&longs, |value: i64| value as i8),
            _ => self.narrow_exactly(longs),
        }
    }

    pub(super) fn narrow_exactly(&self, longs: ArrayRef) -> Result<ArrayRef> {
        Ok(arrow::compute::cast(&longs, &arrow_type(&self.to))?)
    }

    fn truncate_double(&self, doubles: &ArrayRef) -> Result<ArrayRef> {
        let to_long = self.between(&Double, &Long);
        self.narrow(match self.mode {
            CastMode::Legacy if self.to == Long => to_long.map_all(doubles, |value: f64| value as i64)?,
            // The JVM saturates to an int before it wraps to anything narrower.
            CastMode::Legacy => to_long.map_all(doubles, |value: f64| i64::from(value as i32))?,
            _ => to_long.map::<f64, i64>(doubles, double_to_long)?,
        })
    }

    fn convert_decimal(&self, array: &ArrayRef, from_scale: i8) -> Result<ArrayRef> {
        match self.to {
            Decimal { scale, .. } if holds_digits(&self.from, &self.to) => {
                if scale == from_scale {
                    return relabel(array, arrow_type(&self.to));
                }
                let factor = POWERS_OF_TEN[usize::from(scale.abs_diff(from_scale))];
                self.map_all(array, |value: i128| value.wrapping_mul(factor))
            }
            Decimal { precision, scale } => {
                self.map::<i128, i128>(array, |value| decimal::rescale(value, from_scale, precision, scale))
            }
            Double => self.map::<i128, f64>(array, |value| Some(decimal::to_double(value, from_scale))),
            Float => self.map::<i128, f32>(array, |value| Some(decimal::to_float(value, from_scale))),
            Boolean => self.map_all(array, |value: i128| value != 0),
            _ => self.narrow(self.between(&self.from, &Long).map::<i128, i64>(array, |value| {
                let whole = decimal::truncate(value, from_scale);
                if self.mode == CastMode::Legacy { Some(whole as i64) } else { whole.try_into().ok() }
            })?),
        }
    }

    fn parse_number(&self, array: &ArrayRef) -> Result<ArrayRef> {
        let to_long = self.between(&String, &Long);
        match self.to {
            Boolean => self.map::<Bytes, bool>(array, text::parse_boolean),
            Double => self.map::<Bytes, f64>(array, text::parse_double),
            Float => self.map::<Bytes, f32>(array, text::parse_float),
            Decimal { precision, scale } => {
                self.map::<Bytes, i128>(array, |text| text::parse_decimal(text, precision, scale).ok())
            }
            _ if self.mode == CastMode::Legacy => {
                self.narrow_exactly(to_long.map::<Bytes, i64>(array, text::parse_truncated_integer)?)
            }
            _ => self.narrow_exactly(to_long.map::<Bytes, i64>(array, text::parse_integer)?),
        }
    }
}

/// The whole part, if it is in range. As on the JVM, 2⁶³ itself counts as the largest long.
pub(super) fn double_to_long(value: f64) -> Option<i64> {
    (value.abs() <= i64::MAX as f64).then_some(value as i64)
}

/// The same buffers under another layout of the same width.
pub(super) fn relabel(array: &ArrayRef, layout: Arrow) -> Result<ArrayRef> {
    Ok(arrow::array::make_array(array.to_data().into_builder().data_type(layout).build()?))
}
