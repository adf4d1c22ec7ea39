//! Sliding windows in which each place has a weight.

use flintframe_plan::Result;

use super::rolling::{Windows, statistic, wanted_quantile};
use crate::call::Call;
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::aggregate::Interpolation;
use crate::function::cast::cast;
use crate::function::kernel::{floats, numbers};
use crate::function::math::is_countable;
use crate::function::number::fractional;

/// `ahead` is how far a whole window reaches from its row on, which places the weights in one that is cut short.
pub(super) fn compute(call: &Call<'_>, windows: &Windows, weights: &[f64], ahead: usize) -> Result<Column> {
    let (column, name) = (call.subject(is_countable)?, &*statistic(call));
    let quantile = if matches!(name, "median" | "quantile") { Some(wanted_quantile(call)?) } else { None };
    if !matches!(name, "sum" | "min" | "max" | "values") && weights.iter().sum::<f64>() == 0.0 {
        return Err(error::compute("The weights of a window cannot add up to zero."));
    }
    if name == "values" {
        return Err(flintframe_plan::Error::not_implemented("The option `weights` of `rollingMap`"));
    }
    let (values, mut pairs) = (floats(&column)?, Vec::new());
    let results = numbers(&DType::Float64, call.rows, |row| {
        let weigh = |other: usize| Some((values.get(other)?, weights[other + weights.len() - row - ahead]));
        pairs.clear();
        pairs.extend(windows[row].clone()?.filter_map(|other| weigh(other as usize)));
        if let Some((quantile, interpolation)) = quantile {
            return quantile_of(&mut pairs, quantile, interpolation);
        }
        let products = || pairs.iter().map(|(value, weight)| value * weight);
        let weight: f64 = pairs.iter().map(|pair| pair.1).sum();
        let mean = products().sum::<f64>() / weight;
        let variance = || pairs.iter().map(|(value, weight)| weight * (value - mean).powi(2)).sum::<f64>() / weight;
        match name {
            "sum" => Some(products().fold(0.0, |sum, product| sum + product)),
            "min" => products().reduce(|held, new| if new < held || new.is_nan() { new } else { held }),
            "max" => products().reduce(|held, new| if new > held || new.is_nan() { new } else { held }),
            _ if pairs.is_empty() => None,
            "mean" => Some(mean),
            "var" => Some(variance()),
            _ => Some(variance().sqrt()),
        }
    });
    cast(&results?, &fractional(&column.dtype), true)
}

/// Each value stands at the running total of the weights, and the quantiles span the first to the last of these.
fn quantile_of(pairs: &mut Vec<(f64, f64)>, quantile: f64, interpolation: Interpolation) -> Option<f64> {
    pairs.retain(|pair| pair.1 != 0.0);
    pairs.sort_by(|left, right| left.0.total_cmp(&right.0));
    let mut total = 0.0;
    for pair in pairs.iter_mut() {
        total += pair.1;
        pair.1 = total;
    }
    let first = pairs.first()?.1;
    let target = first + quantile * (total - first);
    let place = pairs.iter().position(|pair| pair.1 >= target).unwrap_or(pairs.len() - 1);
    let ((low, from), (high, to)) = (pairs[place.saturating_sub(1)], pairs[place]);
    Some(match interpolation {
        _ if target >= to || place == 0 => high,
        Interpolation::Lower => low,
        Interpolation::Higher => high,
        Interpolation::Midpoint => (low + high) / 2.0,
        Interpolation::Linear => low + (high - low) * (target - from) / (to - from),
        Interpolation::Nearest | Interpolation::Equiprobable => {
            if target - from < to - target {
                low
            } else {
                high
            }
        }
    })
}
