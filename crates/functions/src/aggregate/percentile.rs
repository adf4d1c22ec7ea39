//! Exact percentiles and the median.

use arrow::array::AsArray;
use flintframe_expr::kernel::Reader;
use flintframe_expr::{Expr, coerce};
use flintframe_plan::{DataType, Error, Result};

use super::gather::Gather;
use super::groups::values_of;
use super::numeric::{Fractions, as_double, rank_of, value_of};
use super::within_group::take_single_key;
use crate::collection::types::cast_argument;
use crate::{Argument, Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("median", "col", median),
    define("percentile", "col percentage frequency?", percentile),
    define("percentile_cont", "percentage", |call| within_group(call, false)),
    define("percentile_disc", "percentage", |call| within_group(call, true)),
];

fn median(call: &mut Call<'_>) -> Result<Expr> {
    let (value, element) = measured(call, &call.args[0])?;
    Ok(Percentiles { fractions: Fractions { each: vec![0.5], is_array: false }, discrete: false, descending: false }
        .of(value, element))
}

fn percentile(call: &mut Call<'_>) -> Result<Expr> {
    call.default(2, Expr::long(1), "1");
    let (value, element) = measured(call, &call.args[0])?;
    let percentiles = Percentiles { fractions: Fractions::of(call, 1)?, discrete: false, descending: false };
    if !call.data_type(2).is_integral() && call.data_type(2) != &DataType::Null {
        return Err(call.wrong_type(2, "an integer"));
    }
    cast_argument(call, 2, &DataType::Long)?;
    let frequency = call.expr(2).clone();
    Ok(if frequency == Expr::long(1) {
        percentiles.of(value, element)
    } else {
        percentiles.weighted(value, frequency, element)
    })
}

fn within_group(call: &mut Call<'_>, discrete: bool) -> Result<Expr> {
    let (key, label) = take_single_key(call)?;
    let direction = if key.descending { " DESC" } else { "" };
    call.label = Some(format!("{} WITHIN GROUP (ORDER BY {label}{direction})", call.default_label()));
    let (value, element) = measured(call, &Argument::new(key.expr, label))?;
    Ok(Percentiles { fractions: Fractions::of(call, 0)?, discrete, descending: key.descending }.of(value, element))
}

/// The values as doubles, and the type of their percentiles.
fn measured(call: &Call<'_>, argument: &Argument) -> Result<(Expr, DataType)> {
    let value = &argument.expr;
    Ok(match value.data_type() {
        DataType::YearMonthInterval { .. } => (as_double(call, value)?, DataType::YEAR_TO_MONTH),
        DataType::DayTimeInterval { .. } => (as_double(call, value)?, DataType::DAY_TO_SECOND),
        time @ DataType::Time { .. } => (as_double(call, value)?, time.clone()),
        other if other.is_numeric() || matches!(other, DataType::String | DataType::Null) => {
            (coerce::widen(value.clone(), &DataType::Double, call.settings())?, DataType::Double)
        }
        other => {
            let message = format!(
                "`{}` takes numbers or intervals, but {} is {}. Cast it first.",
                call.name,
                argument.label,
                other.sql()
            );
            return Err(Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message));
        }
    })
}

struct Percentiles {
    fractions: Fractions,
    /// Whether each is one of the values, and not a point between two.
    discrete: bool,
    descending: bool,
}

/// With more fractions than this, one sort is faster than a selection for each.
const MOST_SELECTIONS: usize = 4;

impl Percentiles {
    fn name(&self) -> String {
        let (kind, direction) =
            (if self.discrete { "disc" } else { "cont" }, if self.descending { " desc" } else { "" });
        format!("percentile_{kind}{:?}{direction}", self.fractions.each)
    }

    /// Where a percentile lies among this many values in order, counting from zero.
    fn position(&self, fraction: f64, count: f64) -> f64 {
        if self.discrete { ((count * fraction).ceil() - 1.0).max(0.0) } else { (count - 1.0) * fraction }
    }

    fn of(self, value: Expr, element: DataType) -> Expr {
        Gather::new(self.name(), vec![value]).finish(
            self.fractions.result_type(element.clone()),
            true,
            move |groups, values| {
                let (values, mut ranks) = (values_of::<f64>(&values)?, Vec::new());
                // Inverting every bit reverses the order of integers.
                let direction = -i64::from(self.descending);
                let sorted = self.fractions.each.len() > MOST_SELECTIONS;
                self.fractions.results(&groups, &element, |range, results| {
                    ranks.clear();
                    ranks.extend(values[range].iter().map(|value| rank_of(*value) ^ direction));
                    if sorted {
                        ranks.sort_unstable();
                    }
                    for fraction in &self.fractions.each {
                        let position = self.position(*fraction, ranks.len() as f64);
                        let index = position as usize;
                        let (lower, next) = if sorted {
                            (ranks[index], ranks.get(index + 1).copied())
                        } else {
                            let (_, lower, above) = ranks.select_nth_unstable(index);
                            (*lower, above.iter().copied().min())
                        };
                        results.push(interpolate(
                            position,
                            value_of(lower ^ direction),
                            value_of(next.unwrap_or(lower) ^ direction),
                        ));
                    }
                    Ok(())
                })
            },
        )
    }

    fn weighted(self, value: Expr, frequency: Expr, element: DataType) -> Expr {
        Gather::new(self.name(), vec![value, frequency]).finish(
            self.fractions.result_type(element.clone()),
            true,
            move |groups, pairs| {
                let (values, frequencies) =
                    (values_of::<f64>(pairs.as_struct().column(0))?, pairs.as_struct().column(1));
                let (frequencies, mut steps) = (Reader::<i64>::of(frequencies)?, Vec::new());
                self.fractions.results(&groups, &element, |range, results| {
                    steps.clear();
                    for place in range {
                        match frequencies.get(place).unwrap_or(0) {
                            0 => {}
                            negative @ ..0 => return Err(negative_frequency(negative)),
                            frequency => steps.push((rank_of(values[place]), frequency as f64)),
                        }
                    }
                    steps.sort_unstable_by_key(|(rank, _)| *rank);
                    let count = steps.iter_mut().fold(0.0, |before, (_, frequency)| {
                        *frequency += before;
                        *frequency
                    });
                    let at = |index: f64| {
                        value_of(steps[steps.partition_point(|(_, end)| *end <= index).min(steps.len() - 1)].0)
                    };
                    let positions = self
                        .fractions
                        .each
                        .iter()
                        .filter(|_| count > 0.0)
                        .map(|fraction| self.position(*fraction, count));
                    results.extend(
                        positions.map(|position| interpolate(position, at(position.floor()), at(position.ceil()))),
                    );
                    Ok(())
                })
            },
        )
    }
}

/// The value at a position, given those at the whole positions on either side.
fn interpolate(position: f64, lower: f64, higher: f64) -> f64 {
    match position.fract() {
        share if share == 0.0 || lower == higher => lower,
        share if (higher - lower).is_finite() => lower + share * (higher - lower),
        share => (1.0 - share) * lower + share * higher,
    }
}

#[cold]
fn negative_frequency(frequency: i64) -> Error {
    Error::illegal_argument(
        "NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION",
        format!("A frequency given to `percentile` is {frequency}, but none may be negative."),
    )
}
