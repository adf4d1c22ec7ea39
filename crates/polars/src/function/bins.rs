//! Sorting numbers into bins.

use std::sync::Arc;

use flintframe_expr::order::comparator;
use flintframe_plan::Result;

use super::aggregate::{Interpolation, check_quantile, quantile_of, without_nulls};
use super::cast::cast;
use super::kernel::{
    Output, Selection, check_size, column_of, floats, indices, is_valid, masked, numbers, pick, strings,
};
use super::nulls::nans;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, Name};
use crate::error;
use crate::groups::{Grouped, Groups};
use crate::order::{SortKey, sorted_places};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::ordered("cut", cut),
    Definition::ordered("qcut", cut),
    Definition::resizing("hist", histogram),
    Definition::ordered("binIntervals", bin),
    Definition::ordered("binQuantiles", bin),
    Definition::ordered("binRanks", bin),
];

fn labels(call: &Call<'_>, count: usize) -> Result<Option<Vec<Name>>> {
    match call.options.get::<Vec<Name>>("labels")? {
        Some(labels) if labels.len() != count => {
            Err(error::shape(format!("There are {} labels for {count} bins.", labels.len())))
        }
        labels => Ok(labels),
    }
}

/// The numbers of each group that are neither null nor NaN.
fn known_numbers(call: &Call<'_>) -> Result<(Column, Grouped)> {
    let column = cast(&call.subject(DType::is_numeric)?, &DType::Float64, true)?;
    let column = masked(&column, Some((!&nans(&column)?).into()))?;
    let known = without_nulls(&column, call.groups)?;
    Ok((column, known))
}

fn cut(call: &Call<'_>) -> Result<Column> {
    let (column, known) = known_numbers(call)?;
    let (values, samples, is_left) =
        (floats(&column)?, floats(&known.column)?.values, call.options.flag("leftClosed")?);
    let mut given = call.options.required::<Vec<f64>>("breaks")?;
    given.sort_by(f64::total_cmp);
    let (own_labels, is_fixed) = (labels(call, given.len() + 1)?, call.function == "cut");
    let (mut names, mut tops, mut places) = (Vec::<Name>::new(), Vec::new(), Vec::with_capacity(call.rows));
    // With no groups, the categories of fixed breaks still have to be made.
    let groups =
        call.groups.ranges().zip(known.groups.ranges()).chain((call.groups.count() == 0).then_some((0..0, 0..0)));
    for (rows, sampled) in groups {
        let quantile = |share: &f64| {
            Ok(quantile_of(&samples[sampled.clone()], check_quantile(*share)?, Interpolation::Linear, &mut Vec::new()))
        };
        let breaks = if is_fixed {
            given.clone()
        } else {
            given.iter().filter_map(|share| quantile(share).transpose()).collect::<Result<_>>()?
        };
        if breaks.windows(2).any(|pair| pair[0] == pair[1]) && !call.options.flag("allowDuplicates")? {
            return Err(error::duplicate("Two breaks are equal."));
        }
        if !is_fixed || names.is_empty() {
            let edges = [&[f64::NEG_INFINITY], &breaks[..], &[f64::INFINITY]].concat();
            let describe = |pair: &[f64]| {
                if is_left { format!("[{}, {})", pair[0], pair[1]) } else { format!("({}, {}]", pair[0], pair[1]) }
            };
            names.extend(
                edges.windows(2).enumerate().map(|(bin, pair)| {
                    own_labels.as_ref().map_or_else(|| describe(pair).into(), |own| own[bin].clone())
                }),
            );
            tops.extend_from_slice(&edges[1..]);
        }
        let first = names.len() - breaks.len() - 1;
        places.extend(rows.map(|row| {
            values
                .get(row)
                .map(|value| first + breaks.partition_point(|edge| *edge < value || (is_left && *edge == value)))
        }));
    }
    let texts = pick(&strings(names.len(), |bin| Some(&*names[bin])), places.iter().copied())?;
    let categories =
        cast(&texts, &if is_fixed { DType::Enum { categories: names.into() } } else { DType::Categorical }, true)?;
    if !call.options.flag("includeBreaks")? {
        return Ok(categories);
    }
    let tops = pick(&column_of(&DType::Float64, tops, None)?, places.into_iter())?;
    Column::structure(vec![("breakpoint".into(), tops), ("category".into(), categories)], call.rows, None)
}

fn histogram(call: &Call<'_>) -> Result<Grouped> {
    let (known, given) = (known_numbers(call)?.1, call.options.get::<Vec<f64>>("bins")?);
    let (values, count) = (floats(&known.column)?.values, check_size(call.options.or("binCount", 10)?)?);
    if given.iter().flat_map(|edges| edges.windows(2)).any(|pair| pair[0] >= pair[1]) {
        return Err(error::compute("The edges of the bins must ascend."));
    }
    let (mut counts, mut tops, mut names, mut lengths) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for range in known.groups.ranges() {
        let edges = given.clone().unwrap_or_else(|| {
            let ends = values[range.clone()]
                .iter()
                .map(|value| (*value, *value))
                .reduce(|ends, new| (ends.0.min(new.0), ends.1.max(new.1)));
            let (low, high) =
                ends.map_or((0.0, 1.0), |(low, high)| if low == high { (low - 0.5, high + 0.5) } else { (low, high) });
            (0..=count)
                .map(|edge| if edge == count { high } else { low + edge as f64 * ((high - low) / count as f64) })
                .collect()
        });
        let (first, bins) = (counts.len(), edges.len().saturating_sub(1));
        counts.resize(first + bins, 0);
        for value in values[range].iter().filter(|value| bins > 0 && (edges[0]..=edges[bins]).contains(value)) {
            counts[first + edges[1..].partition_point(|edge| edge < value)] += 1;
        }
        let short = |edge: f64| format!("{:?}", (edge * 1e6).round() / 1e6);
        names.extend(
            edges.windows(2).enumerate().map(|(bin, pair)| {
                format!("{}{}, {}]", if bin == 0 { '[' } else { '(' }, short(pair[0]), short(pair[1]))
            }),
        );
        tops.extend(edges.iter().skip(1).copied());
        lengths.push(bins);
    }
    let (groups, counts, mut fields) = (Groups::from_lengths(lengths), indices(counts), Vec::new());
    if call.options.flag("includeBreakpoint")? {
        fields.push(("breakpoint".into(), column_of(&DType::Float64, tops, None)?));
    }
    if call.options.flag("includeCategory")? {
        fields.push((
            "category".into(),
            cast(&strings(names.len(), |bin| Some(&*names[bin])), &DType::Categorical, true)?,
        ));
    }
    if fields.is_empty() {
        return Ok(Grouped { column: counts, groups });
    }
    fields.push(("count".into(), counts));
    Ok(Grouped { column: Column::structure(fields, groups.rows(), None)?, groups })
}

/// Where the bins of `binQuantiles` and `binRanks` end: at even steps, or at these shares of the values.
struct Shares {
    bins: usize,
    given: Option<Vec<f64>>,
}

impl Shares {
    /// The place in sorted order of the first value after the break, among `count` values.
    fn place(&self, edge: usize, count: usize, by_rank: bool) -> usize {
        match (&self.given, by_rank) {
            (Some(shares), true) => (shares[edge] * count as f64).round() as usize,
            (Some(shares), false) => (shares[edge] * count.saturating_sub(1) as f64) as usize,
            (None, true) => (edge + 1) * (count / self.bins) + (edge + 1).min(count % self.bins),
            (None, false) => (edge + 1) * count.saturating_sub(1) / self.bins,
        }
    }
}

/// Breaks at even distances from the least to the greatest value, moved to where the type has a value.
fn even_breaks(sorted: &Grouped, bins: usize, is_right: bool) -> Result<Column> {
    let (values, dtype) = (floats(&sorted.column)?.values, &sorted.column.dtype);
    let breaks = numbers(&DType::Float64, sorted.groups.count() * (bins - 1), |place| {
        let values = &values[sorted.groups.range(place / (bins - 1))];
        let edge = values.first()? + (values.last()? - values.first()?) * (place % (bins - 1) + 1) as f64 / bins as f64;
        Some(if !dtype.is_integer() {
            edge
        } else if is_right {
            edge.floor()
        } else {
            edge.ceil()
        })
    });
    cast(&breaks?, dtype, false)
}

fn bin(call: &Call<'_>) -> Result<Column> {
    let (by_rank, is_right) = (call.function == "binRanks", call.options.flag("rightClosed")?);
    let fixed = call.args.get(1).map(|breaks| breaks.column.elements()).transpose()?;
    let column = call.subject(|dtype| dtype.is_numeric() || (!dtype.is_nested() && (by_rank || fixed.is_some())))?;
    let given = call.options.get::<Vec<f64>>("shares")?;
    if given
        .as_ref()
        .is_some_and(|shares| !shares.is_sorted() || shares.iter().any(|share| check_quantile(*share).is_err()))
    {
        return Err(error::compute("The shares must ascend from 0 to 1."));
    }
    let edges = fixed.as_ref().map(|breaks| breaks.column.len()).or(given.as_ref().map(Vec::len));
    let bins = edges.map_or_else(
        || call.options.required::<std::num::NonZeroU16>("bins").map(|bins| usize::from(bins.get())),
        |edges| Ok(edges + 1),
    )?;
    let (shares, column) =
        (Shares { bins, given }, if by_rank { column } else { masked(&column, Some((!&nans(&column)?).into()))? });
    let order = sorted_places(&[SortKey { column: column.clone(), descending: false, nulls_last: true }], call.groups)?;
    let sorted = without_nulls(&column.take(&order)?, call.groups)?;
    let (keys, breaks) = match fixed {
        Some(fixed) => {
            let (keys, breaks) = super::operator::comparable(&column, &fixed.column)?;
            let order = comparator(&breaks.array, &breaks.array)?;
            if breaks.validity().is_some() || (1..breaks.len()).any(|edge| order(edge - 1, edge).is_ge()) {
                return Err(error::compute("The breaks must ascend, and none may be null."));
            }
            (keys, pick(&breaks, (0..call.groups.count()).flat_map(|_| (0..bins - 1).map(Some)))?)
        }
        None if call.function == "binIntervals" => (column.clone(), even_breaks(&sorted, bins, is_right)?),
        None => {
            let mut selection = Selection::new();
            for range in sorted.groups.ranges() {
                (0..bins - 1)
                    .for_each(|edge| selection.push(range.clone().nth(shares.place(edge, range.len(), by_rank))));
            }
            selection.close();
            (column.clone(), selection.take(&sorted.column)?.column)
        }
    };
    let (compare, validity, mut found) =
        (comparator(&breaks.array, &keys.array)?, column.validity(), vec![None; call.rows]);
    for (group, range) in call.groups.ranges().enumerate() {
        let (count, mut bin) = (sorted.groups.range(group).len(), 0);
        for (place, row) in
            order.values()[range].iter().map(|row| *row as usize).filter(|row| is_valid(&validity, *row)).enumerate()
        {
            let is_past = |edge: usize| match compare(group * (bins - 1) + edge, row) {
                _ if by_rank => place >= shares.place(edge, count, true),
                ordering => ordering.is_lt() || (ordering.is_eq() && !is_right),
            };
            while bin < bins - 1 && is_past(bin) {
                bin += 1;
            }
            found[row] = Some((group * (bins - 1), bin));
        }
    }
    present_bins(call, &found, bins, &breaks)
}

/// Each row has the place of its group's first break, and its bin.
fn present_bins(call: &Call<'_>, found: &[Option<(usize, usize)>], bins: usize, breaks: &Column) -> Result<Column> {
    let mut output = Output::new(call.rows);
    found.iter().for_each(|entry| output.push(entry.map(|(_, bin)| bin as u32)));
    let numbered = output
        .finish(&labels(call, bins)?.map_or(DType::UInt32, |labels| DType::Enum { categories: Arc::from(labels) }))?;
    if !call.options.flag("includeIntervals")? {
        return Ok(numbered);
    }
    let left =
        pick(breaks, found.iter().map(|entry| entry.and_then(|(first, bin)| Some(first + bin.checked_sub(1)?))))?;
    let right =
        pick(breaks, found.iter().map(|entry| entry.and_then(|(first, bin)| (bin + 1 < bins).then_some(first + bin))))?;
    Column::structure(vec![("bin".into(), numbered), ("left".into(), left), ("right".into(), right)], call.rows, None)
}
