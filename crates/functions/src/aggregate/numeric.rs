//! Numbers, instants and intervals as doubles and back, for the aggregates that describe a distribution.

use std::ops::Range;

use arrow::array::ArrayRef;
use arrow::buffer::NullBuffer;
use flintframe_expr::cast::decimal::from_double;
use flintframe_expr::kernel::{Output, Reader};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Expr, Function, coerce};
use flintframe_plan::{DataType, Error, Result};

use crate::Call;
use crate::collection::lists::{Lists, Shape, ShapeBuilder};
use crate::collection::types::cast_argument;

/// An argument as a double: for a date, a time or an interval, that of the integer it is stored as.
pub(super) fn as_double(call: &Call<'_>, value: &Expr) -> Result<Expr> {
    let function = match arrow_type(value.data_type()).primitive_width() {
        _ if value.data_type().is_numeric() => return coerce::widen(value.clone(), &DataType::Double, call.settings()),
        Some(4) => Function::new("stored_number", |args| args.map::<(i32,), f64>(|(stored,)| Ok(Some(stored.into())))),
        _ => Function::new("stored_number", |args| args.map::<(i64,), f64>(|(stored,)| Ok(Some(stored as f64)))),
    };
    Ok(function.infallible().call(vec![value.clone()], DataType::Double, value.nullable()))
}

/// Undoes `as_double`, dropping any fraction that the type cannot hold.
pub(super) fn from_doubles(values: Vec<f64>, nulls: Option<NullBuffer>, data_type: &DataType) -> ArrayRef {
    fn convert<T: Output>(
        values: Vec<f64>,
        nulls: Option<NullBuffer>,
        data_type: &DataType,
        each: impl Fn(f64) -> T,
    ) -> ArrayRef {
        T::array(values.into_iter().map(each).collect(), nulls, &arrow_type(data_type))
    }
    match (data_type, arrow_type(data_type).primitive_width()) {
        (DataType::Double, _) => convert(values, nulls, data_type, |value| value),
        (DataType::Float, _) => convert(values, nulls, data_type, |value| value as f32),
        (DataType::Decimal { precision, scale }, _) => {
            // Rounding to a double can carry the largest decimals just past their precision.
            let largest = 10i128.pow((*precision).into()) - 1;
            convert(values, nulls, data_type, |value| {
                from_double(value, *precision, *scale).unwrap_or(largest * value.signum() as i128)
            })
        }
        (_, Some(1)) => convert(values, nulls, data_type, |value| value as i8),
        (_, Some(2)) => convert(values, nulls, data_type, |value| value as i16),
        (_, Some(4)) => convert(values, nulls, data_type, |value| value as i32),
        _ => convert(values, nulls, data_type, |value| value as i64),
    }
}

/// Accepts a first argument that is a number, an instant, a time or an interval. Text is read as a double.
pub(super) fn accept_measure(call: &mut Call<'_>) -> Result<()> {
    match call.data_type(0) {
        DataType::Null | DataType::String => call.coerce(0, &DataType::Double),
        DataType::Date | DataType::Timestamp | DataType::TimestampNtz | DataType::Time { .. } => Ok(()),
        other if other.is_numeric() || other.is_ansi_interval() => Ok(()),
        _ => Err(call.wrong_type(0, "a number, a date, a timestamp or an interval")),
    }
}

/// A double as an integer with Spark's order of doubles.
#[inline]
pub(crate) fn rank_of(value: f64) -> i64 {
    flip((if value.is_nan() { f64::NAN } else { value }).to_bits() as i64)
}

#[inline]
pub(crate) fn value_of(rank: i64) -> f64 {
    f64::from_bits(flip(rank) as u64)
}

#[inline]
fn flip(bits: i64) -> i64 {
    bits ^ ((bits >> 63) & i64::MAX)
}

/// The fractions at which percentiles are wanted: one by itself, or an array of them.
#[derive(Clone, Debug)]
pub(super) struct Fractions {
    pub each: Vec<f64>,
    pub is_array: bool,
}

impl Fractions {
    pub fn of(call: &mut Call<'_>, index: usize) -> Result<Self> {
        let is_array = matches!(call.data_type(index), DataType::Array { .. });
        match call.data_type(index) {
            DataType::Array { element, contains_null }
                if element.is_numeric() || matches!(**element, DataType::String | DataType::Null) =>
            {
                cast_argument(call, index, &DataType::array(DataType::Double, *contains_null))?;
            }
            _ => call.coerce(index, &DataType::Double)?,
        }
        let constant = call.constant(index)?.evaluate_constant()?;
        let values = if is_array && constant.is_valid(0) { Lists::of(&constant).elements } else { constant };
        if values.null_count() > 0 {
            return Err(Error::analysis(
                "DATATYPE_MISMATCH.UNEXPECTED_NULL",
                format!("The percentage of `{}` must not be null.", call.name),
            ));
        }
        let reader = Reader::<f64>::of(&values)?;
        let each: Vec<_> = (0..values.len()).filter_map(|place| reader.get(place)).collect();
        if !each.iter().all(|fraction| (0.0..=1.0).contains(fraction)) {
            return Err(super::out_of_range(call, index, "from 0 to 1"));
        }
        Ok(Self { each, is_array })
    }

    pub fn result_type(&self, element: DataType) -> DataType {
        if self.is_array { DataType::array(element, false) } else { element }
    }

    /// The result for each group. `compute` is given the places of its values, of which there are some,
    /// and adds a percentile for each fraction, or nothing for a null.
    pub fn results(
        &self,
        groups: &Shape,
        element: &DataType,
        mut compute: impl FnMut(Range<usize>, &mut Vec<f64>) -> Result<()>,
    ) -> Result<ArrayRef> {
        let (mut results, mut shape) = (Vec::new(), ShapeBuilder::new(groups.rows()));
        for range in groups.ranges() {
            let start = results.len();
            if !range.is_empty() {
                compute(range, &mut results)?;
            }
            let present = results.len() > start;
            if !present && !self.is_array {
                results.push(0.0);
            }
            shape.end_row(results.len(), present)?;
        }
        let shape = shape.finish();
        if self.is_array {
            shape.list(from_doubles(results, None, element))
        } else {
            Ok(from_doubles(results, shape.nulls, element))
        }
    }
}
