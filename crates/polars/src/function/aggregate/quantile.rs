//! Medians and quantiles. NaN is the largest number.

use flintframe_plan::Result;

use super::{measured, reduce, without_nulls};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{Output, floats, values};
use crate::groups::Grouped;

pub(super) const FUNCTIONS: &[Definition] =
    &[Definition::aggregate("median", median), Definition::aggregate("quantile", quantile)];

/// What a quantile is when it falls between two values.
#[derive(Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Interpolation {
    Nearest,
    Lower,
    Higher,
    Midpoint,
    Linear,
    Equiprobable,
}

impl Interpolation {
    /// The quantile of `count` values, of which `nth` gives the one at a place in sorted order.
    pub fn apply(self, quantile: f64, count: usize, mut nth: impl FnMut(usize) -> f64) -> Option<f64> {
        let place = count.checked_sub(1)? as f64 * quantile;
        let (below, above) = (place.floor() as usize, place.ceil() as usize);
        Some(match self {
            Self::Nearest => nth(place.round() as usize),
            Self::Equiprobable => nth(((count as f64 * quantile).ceil() as usize).saturating_sub(1)),
            Self::Higher => nth(above),
            Self::Lower => nth(below),
            _ if below == above => nth(below),
            Self::Midpoint | Self::Linear => match (nth(below), nth(above), self) {
                (low, high, _) if low == high => low,
                (low, high, Self::Midpoint) => (low + high) / 2.0,
                (low, high, _) => low + (high - low) * place.fract(),
            },
        })
    }
}

pub fn check_quantile(quantile: f64) -> Result<f64> {
    if (0.0..=1.0).contains(&quantile) {
        Ok(quantile)
    } else {
        Err(error::compute(format!("A quantile is from 0 to 1, not {quantile}.")))
    }
}

/// `scratch` is only there to be reused.
pub fn quantile_of(values: &[f64], quantile: f64, interpolation: Interpolation, scratch: &mut Vec<f64>) -> Option<f64> {
    scratch.clear();
    scratch.extend(values.iter().map(|value| if value.is_nan() { f64::NAN } else { *value }));
    let mut settled = 0;
    // The places ascend, and what lies before one that was selected needs no second look.
    interpolation.apply(quantile, values.len(), |place| {
        let value = *scratch[settled..].select_nth_unstable_by(place - settled, f64::total_cmp).1;
        settled = place + 1;
        value
    })
}

fn median(call: &Call<'_>) -> Result<Column> {
    let ((column, dtype), mut scratch) = (measured(call)?, Vec::new());
    let medians = reduce(&column, call.groups, &DType::Float64, |values| {
        quantile_of(values, 0.5, Interpolation::Linear, &mut scratch)
    });
    cast(&medians?, &dtype, false)
}

/// A list of quantiles gives a list of results.
fn quantile(call: &Call<'_>) -> Result<Column> {
    let ((column, dtype), interpolation) = (measured(call)?, call.options.or("interpolation", Interpolation::Nearest)?);
    let given = call.scalars(1)?;
    let wanted = if given.dtype.inner().is_some() { given.elements()? } else { call.grouped(1)? };
    let (Grouped { column, groups }, quantiles) = (without_nulls(&column, call.groups)?, floats(&wanted.column)?);
    let (values, mut output, mut scratch) = (values::<f64>(&column)?, Output::new(wanted.column.len()), Vec::new());
    for (rows, places) in groups.ranges().zip(wanted.groups.ranges()) {
        for place in places {
            let quantile = quantiles.get(place).map(check_quantile).transpose()?;
            output.push(
                quantile.and_then(|quantile| quantile_of(&values[rows.clone()], quantile, interpolation, &mut scratch)),
            );
        }
    }
    let results = cast(&output.finish(&DType::Float64)?, &dtype, false)?;
    if given.dtype.inner().is_some() { Column::list(&results, &wanted.groups, None) } else { Ok(results) }
}
