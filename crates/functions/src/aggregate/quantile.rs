//! `percentile_approx`, by the summary of Greenwald and Khanna with the sizes of buffers that Spark uses.
//!
//! A group's summary is made from its values in the order of the input, so the answer is the one
//! that Spark gives for one partition, and does not change with the number of threads.

use flintframe_expr::Expr;
use flintframe_plan::{DataType, Result};

use super::gather::Gather;
use super::groups::values_of;
use super::numeric::{Fractions, accept_measure, as_double, rank_of};
use super::out_of_range;
use crate::collection::types::cast_argument;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("percentile_approx approx_percentile", "col percentage accuracy?", percentile_approx)];

/// How many values are sorted and added at a time.
const BUFFERED: usize = 50_000;
/// The number of samples from which a summary is compressed while it still grows.
const COMPRESSED_FROM: usize = 10_000;

fn percentile_approx(call: &mut Call<'_>) -> Result<Expr> {
    call.default(2, Expr::int(10_000), "10000");
    accept_measure(call)?;
    let fractions = Fractions::of(call, 1)?;
    if !call.data_type(2).is_integral() && call.data_type(2) != &DataType::Null {
        return Err(call.wrong_type(2, "an integer"));
    }
    cast_argument(call, 2, &DataType::Long)?;
    let accuracy = call.constant(2)?.constant::<i64>()?.filter(|accuracy| (1..=i32::MAX.into()).contains(accuracy));
    let accuracy = accuracy.ok_or_else(|| out_of_range(call, 2, "a positive INT"))?;
    let element = call.data_type(0).clone();
    let values =
        Gather::new(format!("percentile_approx{:?}[{accuracy}]", fractions.each), vec![as_double(call, call.expr(0))?]);
    Ok(values.in_order().finish(fractions.result_type(element.clone()), true, move |groups, values| {
        let (values, mut buffer) = (values_of::<f64>(&values)?, Vec::new());
        let mut summary = Summary { error: 1.0 / accuracy as f64, count: 0, samples: Vec::new(), spare: Vec::new() };
        fractions.results(&groups, &element, |range, results| {
            summary.count = 0;
            summary.samples.clear();
            for chunk in values[range].chunks(BUFFERED) {
                chunk.clone_into(&mut buffer);
                buffer.sort_unstable_by_key(|value| rank_of(*value));
                summary.insert(&buffer);
                if chunk.len() == BUFFERED && summary.samples.len() >= COMPRESSED_FROM {
                    summary.compress();
                }
            }
            if !summary.count.is_multiple_of(BUFFERED) || summary.samples.len() < COMPRESSED_FROM {
                summary.compress();
            }
            results.extend(fractions.each.iter().map(|fraction| summary.query(*fraction)));
            Ok(())
        })
    }))
}

#[derive(Clone, Copy)]
struct Sample {
    value: f64,
    /// How much its least possible rank exceeds that of the sample before it.
    gap: usize,
    /// How much its greatest possible rank exceeds its least.
    doubt: usize,
}

struct Summary {
    /// The error in rank that is allowed, as a share of the count.
    error: f64,
    count: usize,
    samples: Vec<Sample>,
    spare: Vec<Sample>,
}

impl Summary {
    fn insert(&mut self, sorted: &[f64]) {
        let mut old = self.samples.drain(..).peekable();
        for (number, value) in sorted.iter().copied().enumerate() {
            self.spare.extend(std::iter::from_fn(|| old.next_if(|sample| sample.value <= value)));
            self.count += 1;
            let is_extreme = self.spare.is_empty() || (old.peek().is_none() && number + 1 == sorted.len());
            let doubt = if is_extreme { 0 } else { (2.0 * self.error * self.count as f64) as usize };
            self.spare.push(Sample { value, gap: 1, doubt });
        }
        self.spare.extend(old);
        std::mem::swap(&mut self.samples, &mut self.spare);
    }

    /// Folds each sample into its successor where the error allows, from the top down, and keeps the least.
    fn compress(&mut self) {
        let [least, middle @ .., greatest] = &self.samples[..] else { return };
        let (allowed, mut head) = (2.0 * self.error * self.count as f64, *greatest);
        for sample in middle.iter().rev() {
            if ((sample.gap + head.gap + head.doubt) as f64) < allowed {
                head.gap += sample.gap;
            } else {
                self.spare.push(std::mem::replace(&mut head, *sample));
            }
        }
        self.spare.push(head);
        self.spare.extend((least.value <= head.value).then_some(*least));
        self.samples.clear();
        self.samples.extend(self.spare.drain(..).rev());
    }

    /// There must be a sample.
    fn query(&self, fraction: f64) -> f64 {
        let (least, greatest) = (self.samples[0].value, self.samples[self.samples.len() - 1].value);
        if fraction <= self.error {
            return least;
        }
        let tolerance = self.samples.iter().map(|sample| sample.gap + sample.doubt).max().unwrap_or(0) / 2;
        let (rank, mut lowest) = ((fraction * self.count as f64).ceil() as usize, 0);
        let near = self.samples.iter().find(|sample| {
            lowest += sample.gap;
            lowest + sample.doubt <= rank + tolerance && rank <= lowest + tolerance
        });
        near.filter(|_| fraction < 1.0 - self.error).map_or(greatest, |sample| sample.value)
    }
}
