//! Casts among booleans, integers, floats and decimals.

use flintframe_plan::Result;

use crate::column::Column;
use crate::dtype::DType;
use crate::function::decimal::{fitting, power_of_ten, rescale};
use crate::function::kernel::{Numbers, floats, map, numbers};
use crate::function::number::{Number, with_number};

/// A value that does not fit is null, unless it is to wrap around.
pub(super) fn convert(column: &Column, to: &DType, wraps: bool) -> Result<Column> {
    let (from, rows) = (&column.dtype, column.len());
    let is_wide = |dtype: &DType| matches!(dtype, DType::Int128 | DType::Decimal { .. });
    let wraps = wraps && to.is_integer();
    if !is_wide(from) && !is_wide(to) && (!wraps || *from == DType::Boolean) {
        return Ok(Column::new(to.clone(), arrow::compute::cast(&column.array, &to.arrow())?));
    }
    if *from == DType::Boolean {
        return convert(&convert(column, &DType::Int8, false)?, to, false);
    }
    if from.is_float() {
        let values = floats(column)?;
        if wraps {
            return with_number!(to, T => numbers(to, rows, |row| values.get(row).map(T::of_float)));
        }
        let whole = |value: f64| (value.abs() < i128::MAX as f64).then_some(value as i128);
        return match *to {
            DType::Decimal { precision, scale } => {
                let factor = power_of_ten(scale) as f64;
                numbers(to, rows, |row| fitting(whole((values.get(row)? * factor).round_ties_even())?, precision))
            }
            _ => numbers(to, rows, |row| whole(values.get(row)?)),
        };
    }
    let wide = with_number!(from, T => map(column, &DType::Int128, T::wide))?;
    let own_scale = if let DType::Decimal { scale, .. } = from { *scale } else { 0 };
    let (values, one) = (Numbers::<i128>::of(&wide)?, power_of_ten(own_scale));
    match *to {
        DType::Decimal { precision, scale } => {
            numbers(to, rows, |row| fitting(rescale(values.get(row)?, own_scale, scale)?, precision))
        }
        DType::Float64 => map(&wide, to, |value: i128| value as f64 / one as f64),
        DType::Float32 | DType::Boolean => convert(&convert(column, &DType::Float64, false)?, to, false),
        _ => with_number!(to, T => numbers(to, rows, |row| {
            let whole = if one == 1 { values.get(row)? } else { values.get(row)? / one };
            Some(T::of_wide(whole)).filter(|narrow| wraps || narrow.wide() == whole)
        })),
    }
}
