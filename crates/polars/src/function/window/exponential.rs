//! Statistics in which older values weigh exponentially less.

use flintframe_plan::Result;

use super::Axis;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{Output, floats, is_valid};
use crate::function::math::is_countable;
use crate::function::number::fractional;
use crate::function::sort::unsort;
use crate::order::{SortKey, sorted_places};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::ordered("ewmMean", |call| by_rows(call, |state, _| Some(state.mean))),
    Definition::ordered("ewmSum", |call| by_rows(call, |state, _| Some(state.sum))),
    Definition::ordered("ewmVar", |call| by_rows(call, State::variance)),
    Definition::ordered("ewmStd", |call| by_rows(call, |state, bias| state.variance(bias).map(f64::sqrt))),
    Definition::ordered("ewmMeanBy", |call| by_time(call, true)),
    Definition::ordered("ewmSumBy", |call| by_time(call, false)),
];

#[derive(Default)]
struct State {
    count: usize,
    sum: f64,
    mean: f64,
    spread: f64,
    /// The sum of the weights so far, and of their squares.
    weight: f64,
    squares: f64,
}

impl State {
    fn age(&mut self, decay: f64) {
        self.sum *= decay;
        self.weight *= decay;
        self.squares *= decay * decay;
    }

    fn add(&mut self, value: f64, weight: f64) {
        let (old, total) = (self.mean, self.weight + weight);
        if value != old {
            self.mean = if self.count == 0 { value } else { (self.weight * old + weight * value) / total };
        }
        self.spread =
            (self.weight * (self.spread + (old - self.mean).powi(2)) + weight * (value - self.mean).powi(2)) / total;
        self.count += 1;
        self.sum += value;
        self.weight = total;
        self.squares += weight * weight;
    }

    fn variance(&self, bias: bool) -> Option<f64> {
        let whole = self.weight * self.weight;
        if bias {
            Some(self.spread)
        } else {
            (whole > self.squares).then(|| self.spread * whole / (whole - self.squares))
        }
    }
}

/// The weight of the newest value, from whichever of the four ways to say it is given.
fn alpha(call: &Call<'_>) -> Result<f64> {
    let get = |key| call.options.get::<f64>(key);
    match (get("com")?, get("span")?, get("halfLife")?, get("alpha")?) {
        (Some(center), None, None, None) if center >= 0.0 => Ok(1.0 / (1.0 + center)),
        (None, Some(span), None, None) if span >= 1.0 => Ok(2.0 / (span + 1.0)),
        (None, None, Some(half_life), None) if half_life > 0.0 => Ok(1.0 - (-std::f64::consts::LN_2 / half_life).exp()),
        (None, None, None, Some(alpha)) if alpha > 0.0 && alpha <= 1.0 => Ok(alpha),
        _ => Err(error::value(
            "Give exactly one of `com` (at least 0), `span` (at least 1), `halfLife` (above 0) and `alpha` (above 0, at most 1).",
        )),
    }
}

fn by_rows(call: &Call<'_>, result: fn(&State, bool) -> Option<f64>) -> Result<Column> {
    let (column, alpha, options) = (call.subject(is_countable)?, alpha(call)?, call.options);
    let (adjusts, bias, ignores_nulls) =
        (options.or("adjust", true)?, options.flag("bias")?, options.flag("ignoreNulls")?);
    let (least, values, mut output) = (options.or::<usize>("minSamples", 1)?, floats(&column)?, Output::new(call.rows));
    for range in call.groups.ranges() {
        let mut state = State::default();
        for value in range.map(|row| values.get(row)) {
            if value.is_some() || !ignores_nulls {
                state.age(1.0 - alpha);
            }
            if let Some(value) = value {
                state.add(value, if adjusts { 1.0 } else { alpha });
                if !adjusts {
                    (state.squares, state.weight) = (state.squares / (state.weight * state.weight), 1.0);
                }
            }
            output.push(value.filter(|_| state.count >= least).and_then(|_| result(&state, bias)));
        }
    }
    cast(&output.finish(&DType::Float64)?, &fractional(&column.dtype), true)
}

fn by_time(call: &Call<'_>, averages: bool) -> Result<Column> {
    let (column, axis) = (call.subject(is_countable)?, Axis::of(call, "halfLife")?);
    if axis.interval.months != 0 {
        return Err(error::invalid_operation("`halfLife` cannot be in months, whose lengths differ."));
    }
    let half_life = axis.interval.estimate() as f64 / axis.timeline.unit.nanoseconds() as f64;
    let order =
        sorted_places(&[SortKey { column: axis.column.clone(), descending: false, nulls_last: false }], call.groups)?;
    let (values, ticks, validity, mut output) =
        (floats(&column)?, axis.ticks()?, axis.column.validity(), Output::new(call.rows));
    for range in call.groups.ranges() {
        let mut last: Option<(i64, f64)> = None;
        for row in order.values()[range].iter().map(|row| *row as usize) {
            output.push(values.get(row).filter(|_| is_valid(&validity, row)).map(|value| {
                let result = last.map_or(value, |(then, old)| {
                    let decay = 0.5f64.powf(ticks[row].abs_diff(then) as f64 / half_life);
                    decay * old + if averages { (1.0 - decay) * value } else { value }
                });
                last = Some((ticks[row], result));
                result
            }));
        }
    }
    cast(&unsort(&output.finish(&DType::Float64)?, &order)?, &fractional(&column.dtype), true)
}
