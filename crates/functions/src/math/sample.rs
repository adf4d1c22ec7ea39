//! The random choices of `sample` and `randomSplit`, which for one seed and partitioning are Spark's.

use std::sync::Arc;

use arrow::array::{BooleanArray, Int64Array};
use arrow::buffer::BooleanBuffer;
use flintframe_expr::Expr;
use flintframe_plan::DataType;

use super::generator::{Well, java_longs};
use super::random::{by_partition, xor_shift};

/// The largest mean for which multiplying uniform values is sound and quick.
const LARGEST_MEAN: f64 = 40.0;

/// Whether a row is in a sample without replacement: its draw is from `lower` up to `upper`.
pub fn sample_condition(lower: f64, upper: f64, seed: i64) -> Expr {
    by_partition(
        &format!("sample[{lower}, {upper}][{seed}]"),
        DataType::Boolean,
        xor_shift(seed),
        move |generator, rows| {
            Arc::new(BooleanArray::new(
                BooleanBuffer::collect_bool(rows, |_| (lower..upper).contains(&generator.uniform())),
                None,
            ))
        },
    )
}

/// How many copies of a row are in a sample with replacement, as a long whose mean is `fraction`.
pub fn sample_copies(fraction: f64, seed: i64) -> Expr {
    let start = move |partition| Well::new(java_longs(seed).nth(partition).unwrap_or(seed));
    // A sum of Poisson counts is one too, so a large mean is drawn in parts.
    let parts = (fraction / LARGEST_MEAN) as u64 + 1;
    let threshold = (-fraction / parts as f64).exp();
    by_partition(&format!("sample_copies[{fraction}][{seed}]"), DataType::Long, start, move |generator, rows| {
        Arc::new(Int64Array::from_iter_values(
            (0..rows).map(|_| (0..parts).map(|_| poisson(generator, threshold)).sum()),
        ))
    })
}

fn poisson(generator: &mut Well, threshold: f64) -> i64 {
    let (mut count, mut product) = (0, generator.uniform());
    while product >= threshold {
        count += 1;
        product *= generator.uniform();
    }
    count
}
