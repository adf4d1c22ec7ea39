//! Aggregates over frames. `count`, `sum`, `min` and `max` take one pass; `tree` does the rest.

use std::collections::VecDeque;
use std::iter::repeat_n;
use std::ops::Range;

use arrow::array::{Array, ArrayRef, AsArray, UInt32Array};
use arrow::buffer::BooleanBuffer;
use arrow::compute::take;
use arrow::datatypes::{DataType as Arrow, Float64Type};
use flintframe_expr::AggregateFunction;
use flintframe_expr::kernel::{Output, natives};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::order::comparator;
use flintframe_logical::{Bound, WindowCall, aggregate_function};
use flintframe_plan::Result;

use super::frames::Frames;
use super::offset::counts_before;
use super::{Sorted, tree};
use crate::flow::filter_all;
use crate::keys::whole_numbers;
use crate::operator::aggregate::{is_true, only_where};

pub fn compute(sorted: &Sorted<'_>, call: &WindowCall) -> Result<ArrayRef> {
    let function = aggregate_function(&call.call)?;
    let args = sorted.evaluate(call.call.args().iter().map(|arg| only_where(arg, call.filter.as_ref())))?;
    let kept = match sorted.evaluate(call.filter.clone())?.first() {
        Some(filter) => is_true(filter),
        None => BooleanBuffer::new_set(sorted.arrangement.rows()),
    };
    if (&call.frame.start, &call.frame.end) == (&Bound::Unbounded, &Bound::Unbounded) {
        return whole_partitions(sorted, function, &args, kept);
    }
    let frames = Frames::new(sorted, &call.frame)?;
    let present =
        args.iter().filter_map(|arg| arg.logical_nulls()).fold(kept.clone(), |present, nulls| &present & nulls.inner());
    let output = arrow_type(call.call.data_type());
    let in_one_pass = match (function.name(), &args[..]) {
        ("count", _) => Some(i64::array(counts(&frames, &present).map(|count| count as i64).collect(), None, &output)),
        ("sum", [values]) => sum(&frames, values, &present, &output),
        (name @ ("min" | "max"), [values]) => Some(extreme(&frames, values, &present, name == "max")?),
        _ => None,
    };
    in_one_pass.map_or_else(|| tree::aggregate(function, &args, &kept, &frames, &sorted.window.cancellation), Ok)
}

fn whole_partitions(
    sorted: &Sorted<'_>,
    function: &AggregateFunction,
    args: &[ArrayRef],
    kept: BooleanBuffer,
) -> Result<ArrayRef> {
    let count = sorted.arrangement.partitions().len();
    let mut owners = Vec::with_capacity(kept.len());
    sorted.arrangement.partitions().zip(0u32..).for_each(|(rows, number)| owners.extend(repeat_n(number, rows.len())));
    let groups: Vec<usize> = kept.set_indices().map(|row| owners[row] as usize).collect();
    let mut accumulator = function.accumulator();
    accumulator.update(&filter_all(args, kept)?.0, &groups, count)?;
    Ok(take(&accumulator.finish(count)?, &UInt32Array::from(owners), None)?)
}

fn counts<'a>(frames: &'a Frames, present: &BooleanBuffer) -> impl Iterator<Item = usize> + use<'a> {
    let before = (present.count_set_bits() < present.len()).then(|| counts_before(present.iter()));
    frames
        .iter()
        .map(move |frame| before.as_ref().map_or(frame.len(), |before| before[frame.end] - before[frame.start]))
}

/// `None` where the accumulator must do it: on overflow, whose handling is its own, or for long moving sums of doubles.
fn sum(frames: &Frames, values: &ArrayRef, present: &BooleanBuffer, output: &Arrow) -> Option<ArrayRef> {
    let nulls = Some(counts(frames, present).map(|count| count > 0).collect());
    match (output, values.data_type()) {
        (Arrow::Int64, input) if input.is_integer() => {
            let sums = exact_sums(frames, &whole_numbers(values)?, present)?;
            Some(i64::array(sums.map(|sum| i64::try_from(sum?).ok()).collect::<Option<_>>()?, nulls, output))
        }
        (Arrow::Decimal128(precision, scale), Arrow::Decimal128(_, input_scale)) if scale == input_scale => {
            let sums = exact_sums(frames, &natives::<i128>(values)?, present)?;
            let limit = 10u128.pow((*precision).into());
            Some(i128::array(
                sums.map(|sum| sum.filter(|sum| sum.unsigned_abs() < limit)).collect::<Option<_>>()?,
                nulls,
                output,
            ))
        }
        (Arrow::Float64, _) => {
            let values: Vec<f64> = match values.as_primitive_opt::<Float64Type>() {
                Some(doubles) => doubles
                    .values()
                    .iter()
                    .zip(present)
                    .map(|(value, present)| if present { *value } else { 0.0 })
                    .collect(),
                None if values.data_type().is_integer() => whole_numbers(values)?
                    .iter()
                    .zip(present)
                    .map(|(value, present)| if present { *value as f64 } else { 0.0 })
                    .collect(),
                None => return None,
            };
            Some(f64::array(double_sums(frames, &values)?, nulls, output))
        }
        _ => None,
    }
}

fn exact_sums<'a, T: Copy + Into<i128>>(
    frames: &'a Frames,
    values: &[T],
    present: &BooleanBuffer,
) -> Option<impl Iterator<Item = Option<i128>> + use<'a, T>> {
    let mut before = Vec::with_capacity(present.len() + 1);
    let mut total = 0i128;
    before.push(total);
    for (value, present) in values.iter().zip(present) {
        total = total.checked_add(if present { (*value).into() } else { 0 })?;
        before.push(total);
    }
    Some(frames.iter().map(move |frame| before[frame.end].checked_sub(before[frame.start])))
}

/// Adds each frame from its first row to its last, as Spark does: subtracting rows that have left would round differently.
fn double_sums(frames: &Frames, values: &[f64]) -> Option<Vec<f64>> {
    let mut budget = (64 * values.len()).max(1 << 20);
    let (mut summed, mut total): (Range<usize>, f64) = (0..0, 0.0);
    let mut sums = Vec::with_capacity(values.len());
    for frame in frames.iter() {
        if frame.start != summed.start {
            (summed, total) = (frame.start..frame.start, 0.0);
        }
        budget = budget.checked_sub(frame.end - summed.end)?;
        total = values[summed.end..frame.end].iter().fold(total, |total, value| total + value);
        summed.end = frame.end;
        sums.push(total);
    }
    Some(sums)
}

/// The queue holds the rows that may yet be a frame's best, with the best first.
fn extreme(frames: &Frames, values: &ArrayRef, present: &BooleanBuffer, greatest: bool) -> Result<ArrayRef> {
    let order = comparator(values, values)?;
    let beats = |row, other| if greatest { order(row, other).is_gt() } else { order(row, other).is_lt() };
    let (mut queue, mut next) = (VecDeque::new(), 0);
    let best = |frame: Range<usize>| {
        for row in (next..frame.end).filter(|row| present.value(*row)) {
            while queue.pop_back_if(|last| beats(row, *last)).is_some() {}
            queue.push_back(row);
        }
        next = next.max(frame.end);
        while queue.pop_front_if(|first| *first < frame.start).is_some() {}
        queue.front().map(|row| *row as u32)
    };
    Ok(take(values, &frames.iter().map(best).collect::<UInt32Array>(), None)?)
}
