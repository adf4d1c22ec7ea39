//! Statistics over sliding windows, of so many rows or of a length along another column.

use std::ops::Range;

use arrow::array::ArrowNativeTypeOp;
use flintframe_plan::Result;

use super::{Axis, weighted};
use crate::call::{Call, Definition, Value};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::aggregate::{Contest, Interpolation, Moments, Statistic, check_quantile, measured, sum_type};
use crate::function::cast::cast;
use crate::function::kernel::{
    Closed, Numbers, Output, Selection, check_size, column_of, count_set, floats, is_valid, masked, pick, present,
};
use crate::function::math::is_countable;
use crate::function::number::{fractional, with_number};
use crate::function::random::Random;
use crate::function::sort::{Ties, unsort};
use crate::function::supertype::common_type;
use crate::order::{SortKey, ordinals, sorted_places};

macro_rules! statistics {
    ($($name:literal)*) => {&[
        $(
            Definition::ordered(concat!("rolling", $name), by_rows),
            Definition::ordered(concat!("rolling", $name, "By"), by_axis),
        )*
        Definition::ordered("rollingCov", together),
        Definition::ordered("rollingCorr", together),
    ]};
}

/// `rollingValues` gives each window as a list.
pub(super) const FUNCTIONS: &[Definition] =
    statistics!("Sum" "Mean" "Median" "Quantile" "Min" "Max" "Std" "Var" "Skew" "Kurtosis" "Rank" "Values");

/// What a call computes, such as `"mean"`.
pub(super) fn statistic(call: &Call<'_>) -> String {
    call.function.trim_start_matches("rolling").trim_end_matches("By").to_lowercase()
}

/// The rows that a row's result comes from, or none where they hold too few values.
type Window = Option<Range<u32>>;
pub(super) type Windows = [Window];

fn enough(column: &Column, least: usize) -> impl Fn(Range<usize>) -> Window + use<> {
    let validity = column.validity();
    move |range| {
        let count = validity.as_ref().map_or(range.len(), |validity| count_set(validity.inner(), range.clone()));
        (count >= least).then_some(range.start as u32..range.end as u32)
    }
}

/// The windows of so many rows, and how far a whole one reaches from its row on, that row included.
fn row_windows(call: &Call<'_>, column: &Column) -> Result<(Vec<Window>, usize)> {
    let size = call.options.required::<u32>("windowSize")? as usize;
    let least = call.options.or("minSamples", size)?;
    if least > size {
        return Err(error::invalid_operation(format!(
            "`minSamples` is {least}, which is more than the window's size of {size}."
        )));
    }
    let ahead = if call.options.flag("center")? { size.div_ceil(2) } else { size.min(1) };
    let (enough, mut windows) = (enough(column, least), Vec::with_capacity(call.rows));
    for group in call.groups.ranges() {
        windows.extend(
            group
                .clone()
                .map(|row| enough((row + ahead).saturating_sub(size).max(group.start)..(row + ahead).min(group.end))),
        );
    }
    Ok((windows, ahead))
}

fn by_rows(call: &Call<'_>) -> Result<Column> {
    let ((windows, ahead), size) = (row_windows(call, call.input(0)?)?, call.options.required::<usize>("windowSize")?);
    match call.options.get::<Vec<f64>>("weights")? {
        Some(weights) if weights.len() != size => {
            Err(error::compute(format!("There are {} weights for a window of {size}.", weights.len())))
        }
        Some(weights) => weighted::compute(call, &windows, &weights, ahead),
        None => compute(call, &windows),
    }
}

/// Covariance or correlation, over the rows at which neither column is null.
fn together(call: &Call<'_>) -> Result<Column> {
    let (left, right) = (masked(&call.subject(is_countable)?, call.column(1)?.validity())?, call.column(1)?);
    let (lefts, rights, mut output) = (floats(&left)?, floats(&right)?, Output::new(call.rows));
    let ddof = f64::from(call.options.or::<u8>("ddof", 1)?);
    // The moments of each side, and the sum of the products of their distances from their means.
    type State = (Moments, Moments, f64);
    let of_row = |row| {
        lefts
            .get(row)
            .zip(rights.get(row))
            .map_or_else(State::default, |(x, y)| (Moments::of(&[x]), Moments::of(&[y]), 0.0))
    };
    let merge = |(x, y, own): State, (next_x, next_y, next): State| {
        let weight = x.count * next_x.count / (x.count + next_x.count).max(1.0);
        (x.merge(next_x), y.merge(next_y), own + next + weight * (next_x.mean - x.mean) * (next_y.mean - y.mean))
    };
    let finish = |(x, y, products): State| match call.function {
        "rollingCov" => (x.count > ddof).then(|| products / (x.count - ddof)),
        _ => Some((products / (x.squares * y.squares).sqrt()).clamp(-1.0, 1.0)),
    };
    slide(&row_windows(call, &left)?.0, State::default(), of_row, merge, |state| output.push(state.and_then(finish)));
    cast(&output.finish(&DType::Float64)?, &fractional(&common_type(&[left, right])?), true)
}

fn by_axis(call: &Call<'_>) -> Result<Column> {
    let (axis, closed) = (Axis::of(call, "windowSize")?, call.options.or("closed", Closed::Right)?);
    let order =
        sorted_places(&[SortKey { column: axis.column.clone(), descending: false, nulls_last: true }], call.groups)?;
    let (axis, column) = (Axis { column: axis.column.take(&order)?, ..axis }, call.input(0)?.take(&order)?);
    let (ticks, known, enough) =
        (axis.ticks()?, present(&axis.column), enough(&column, call.options.or("minSamples", 1)?));
    let mut windows = Vec::with_capacity(call.rows);
    for group in call.groups.ranges() {
        let ticks = &ticks[group.start..group.start + count_set(&known, group.clone())];
        for tick in ticks {
            let from = axis.interval.add_on(axis.timeline, *tick, -1)?;
            let start = ticks.partition_point(|other| *other < from || (*other == from && !closed.left()));
            let end = ticks.partition_point(|other| other < tick || (other == tick && closed.right()));
            windows.push(enough(group.start + start..group.start + end.max(start)));
        }
        windows.resize(group.end, None);
    }
    unsort(&compute(&Call { args: &[Value::rows(column, call.groups.clone())], ..*call }, &windows)?, &order)
}

/// Folds each window without ever taking a value out again, which would let errors and infinities linger.
///
/// The rows before `middle` are kept as folds from each of them up to it, and those after it as one running fold.
/// A window is one of the former merged with the latter, until it has left `middle` behind.
fn slide<S: Copy>(
    windows: &Windows,
    empty: S,
    of_row: impl Fn(usize) -> S,
    merge: impl Fn(S, S) -> S,
    mut each: impl FnMut(Option<S>),
) {
    let (mut tails, mut middle, mut reached, mut rest) = (Vec::new(), 0, 0, empty);
    for window in windows {
        each(window.as_ref().map(|window| {
            let (start, end) = (window.start as usize, window.end as usize);
            if start >= middle || start + tails.len() < middle || end < reached {
                tails.clear();
                for row in (start..end).rev() {
                    tails.push(merge(of_row(row), tails.last().copied().unwrap_or(empty)));
                }
                (middle, reached, rest) = (end, end, empty);
            }
            rest = (reached..end).fold(rest, |state, row| merge(state, of_row(row)));
            reached = end;
            if start == end { empty } else { merge(tails[middle - 1 - start], rest) }
        }));
    }
}

/// The keys and rows of a window, in sorted order and without nulls.
type Sorted = [(u64, u32)];

/// Gives `each` a row and its sorted window.
fn slide_sorted(
    windows: &Windows,
    column: &Column,
    each: &mut dyn FnMut(usize, &Sorted) -> Option<f64>,
) -> Result<Column> {
    let refuse = || error::invalid_operation(format!("A rolling window cannot order the type {}.", column.dtype));
    let (keys, validity) = (ordinals(&*column.array).ok_or_else(refuse)?, column.validity());
    let entries =
        |rows: Range<u32>| rows.filter(|row| is_valid(&validity, *row as usize)).map(|row| (keys[row as usize], row));
    let (mut sorted, mut held, mut output) = (Vec::new(), 0..0, Output::new(windows.len()));
    for (row, window) in windows.iter().enumerate() {
        output.push(window.as_ref().and_then(|window| {
            if window.start < held.start || window.start >= held.end || window.end < held.end {
                sorted.clear();
                sorted.extend(entries(window.clone()));
                sorted.sort_unstable();
            } else {
                for entry in entries(held.start..window.start) {
                    sorted.remove(sorted.partition_point(|other| *other < entry));
                }
                entries(held.end..window.end)
                    .for_each(|entry| sorted.insert(sorted.partition_point(|other| *other < entry), entry));
            }
            held = window.clone();
            each(row, &sorted)
        }));
    }
    output.finish(&DType::Float64)
}

/// The quantile that a median or a quantile asks for, and how it falls between values.
pub(super) fn wanted_quantile(call: &Call<'_>) -> Result<(f64, Interpolation)> {
    match &*statistic(call) {
        "median" => Ok((0.5, Interpolation::Linear)),
        _ => Ok((
            check_quantile(call.options.required("quantile")?)?,
            call.options.or("interpolation", Interpolation::Nearest)?,
        )),
    }
}

fn compute(call: &Call<'_>, windows: &Windows) -> Result<Column> {
    let (column, name, mut output) = (call.input(0)?, &*statistic(call), Output::new(call.rows));
    match name {
        "min" | "max" => {
            let (contest, mut places) = (Contest::new(column, name == "max", true)?, Vec::with_capacity(call.rows));
            slide(
                windows,
                None,
                |row| contest.entrant(row),
                |left, right| contest.winner(left, right),
                |place| places.push(place.flatten()),
            );
            pick(column, places.into_iter())
        }
        "sum" if !column.dtype.is_float() => sum_exactly(call, windows),
        "sum" | "mean" => {
            let (measures, dtype) = measured(call)?;
            let values = floats(&measures)?;
            let finish =
                |(sum, count): (f64, f64)| if name == "sum" { Some(sum) } else { (count > 0.0).then(|| sum / count) };
            let of_row = |row| values.get(row).map_or((0.0, 0.0), |value| (value, 1.0));
            slide(
                windows,
                (0.0, 0.0),
                of_row,
                |left, right| (left.0 + right.0, left.1 + right.1),
                |state| output.push(state.and_then(finish)),
            );
            cast(&output.finish(&DType::Float64)?, &dtype, false)
        }
        "median" | "quantile" => {
            let ((measures, dtype), (quantile, interpolation)) = (measured(call)?, wanted_quantile(call)?);
            let values = floats(&measures)?.values;
            let mut each = |_, sorted: &Sorted| {
                interpolation.apply(quantile, sorted.len(), |place| values[sorted[place].1 as usize])
            };
            cast(&slide_sorted(windows, &measures, &mut each)?, &dtype, false)
        }
        "rank" => rank(call, windows),
        "values" => {
            check_size(windows.iter().flatten().map(ExactSizeIterator::len).sum())?;
            let mut selection = Selection::new();
            windows
                .iter()
                .for_each(|window| selection.group(window.clone().unwrap_or_default().map(|row| row as usize)));
            selection.lists(column, Some(windows.iter().map(Option::is_some).collect()))
        }
        _ => {
            let (statistic, values) = (Statistic::named(name, call.options)?, floats(&call.subject(is_countable)?)?);
            let of_row = |row| values.get(row).map_or_else(Moments::default, |value| Moments::of(&[value]));
            slide(windows, Moments::default(), of_row, Moments::merge, |state| {
                output.push(state.and_then(|state| statistic.of(state)))
            });
            cast(&output.finish(&DType::Float64)?, &fractional(&column.dtype), true)
        }
    }
}

/// Whole numbers wrap around, so a window's sum is the difference of two running totals.
fn sum_exactly(call: &Call<'_>, windows: &Windows) -> Result<Column> {
    let column = call.input(0)?;
    let dtype = sum_type(&column.dtype).ok_or_else(|| call.refuse(&column.dtype))?;
    let sums = with_number!(&dtype, T => {
        let (values, mut totals) = (Numbers::<T>::of(&cast(column, &dtype, true)?)?, vec![T::ZERO]);
        (0..call.rows).for_each(|row| totals.push(totals[row].add_wrapping(values.get(row).unwrap_or_default())));
        let sum = |window: Range<u32>| totals[window.end as usize].sub_wrapping(totals[window.start as usize]);
        column_of(&dtype, windows.iter().map(|window| sum(window.clone().unwrap_or_default())).collect(), None)
    })?;
    masked(&sums, Some(windows.iter().map(Option::is_some).collect()))
}

fn rank(call: &Call<'_>, windows: &Windows) -> Result<Column> {
    let (column, ties, mut random) = (call.input(0)?, call.options.or("method", Ties::Average)?, Random::of(call)?);
    let (keys, validity) = (ordinals(&*column.array).unwrap_or_default(), column.validity());
    let ranks = slide_sorted(windows, column, &mut |row, sorted| {
        let key = is_valid(&validity, row).then(|| keys[row])?;
        let below = sorted.partition_point(|other| other.0 < key);
        let equal = sorted[below..].partition_point(|other| other.0 == key).max(1);
        Some(match ties {
            Ties::Average => below as f64 + (equal + 1) as f64 / 2.0,
            Ties::Min => (below + 1) as f64,
            Ties::Max | Ties::Ordinal => (below + equal) as f64,
            Ties::Dense => (sorted[..below].chunk_by(|left, right| left.0 == right.0).count() + 1) as f64,
            Ties::Random => (below + 1 + random.below(equal)) as f64,
        })
    })?;
    if ties == Ties::Average { Ok(ranks) } else { cast(&ranks, &DType::UInt32, true) }
}
