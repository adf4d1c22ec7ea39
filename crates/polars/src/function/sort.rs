//! Sorting, ranking and searching.

use std::cmp::Ordering;

use arrow::array::{DynComparator, UInt32Array, make_comparator};
use arrow::compute::SortOptions;
use flintframe_expr::Comparison;
use flintframe_expr::order::normalize;
use flintframe_plan::Result;

use super::cast::cast;
use super::kernel::{Selection, booleans, column_of, flags, indices, is_valid, numbers, present};
use super::operator::{comparable, compare, holds};
use super::random::Random;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::{Grouped, Groups};
use crate::order::{SortKey, first_places, sorted_places};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::ordered("sort", |call| call.input(0)?.take(&order(call, 0)?)),
    Definition::ordered("sortBy", |call| call.input(0)?.take(&order(call, 1)?)),
    Definition::ordered("argSort", arg_sort),
    Definition::ordered("argSortBy", arg_sort).variadic(),
    Definition::resizing("topK", |call| top(call, true)),
    Definition::resizing("bottomK", |call| top(call, false)),
    Definition::ordered("rank", |call| {
        rank(
            call.input(0)?,
            call.groups,
            call.options.or("method", Ties::Average)?,
            call.options.flag("descending")?,
            &mut Random::of(call)?,
        )
    }),
    Definition::aggregate("isSorted", is_sorted),
    Definition::aggregate("indexOf", index_of),
    Definition::aggregate("searchSorted", |call| {
        search(call, Grouped { column: call.scalars(1)?, groups: Groups::singles(call.groups.count()) })
            .map(|found| found.column)
    }),
    Definition::resizing("searchSortedEach", |call| search(call, call.grouped(1)?)),
];

/// The sorted places by the arguments from `first` on.
fn order(call: &Call<'_>, first: usize) -> Result<UInt32Array> {
    let count = call.args.len().saturating_sub(first);
    let (descending, nulls_last) = (call.options.flags("descending", count)?, call.options.flags("nullsLast", count)?);
    let key = |place| {
        Ok(SortKey {
            column: call.column(first + place)?,
            descending: descending[place],
            nulls_last: nulls_last[place],
        })
    };
    sorted_places(&(0..count).map(key).collect::<Result<Vec<_>>>()?, call.groups)
}

fn arg_sort(call: &Call<'_>) -> Result<Column> {
    let order = order(call, 0)?;
    Ok(indices(
        call.groups
            .ranges()
            .flat_map(|range| order.values()[range.clone()].iter().map(move |row| *row as usize - range.start)),
    ))
}

/// Puts values that are in sorted order back at the places that they came from.
pub fn unsort(column: &Column, order: &UInt32Array) -> Result<Column> {
    let mut places = vec![0; order.len()];
    order.values().iter().zip(0u32..).for_each(|(row, place)| places[*row as usize] = place);
    column.take(&places.into())
}

/// The arguments are the values, `k`, and the keys, which are the values themselves if there are none.
fn top(call: &Call<'_>, is_top: bool) -> Result<Grouped> {
    let by = if call.args.len() > 2 {
        (2..call.args.len()).map(|place| call.column(place)).collect::<Result<_>>()?
    } else {
        vec![call.column(0)?]
    };
    let (sizes, reversed) = (call.sizes(1, "k")?, call.options.flags("reverse", by.len())?);
    let mut keys = Vec::new();
    for (column, reversed) in by.into_iter().zip(reversed) {
        // Null rows come last, but a null inside a list or a struct is the least value.
        let (descending, is_nested) = (is_top != reversed, column.dtype.is_nested());
        if is_nested {
            keys.push(SortKey { column: flags(present(&column), None), descending: true, nulls_last: true });
        }
        keys.push(SortKey { column, descending, nulls_last: descending || !is_nested });
    }
    let (order, groups) = first_places(&keys, call.groups, sizes.iter().copied().max().unwrap_or(0))?;
    let mut selection = Selection::new();
    groups
        .ranges()
        .zip(sizes)
        .for_each(|(range, size)| selection.group(range.take(size).map(|place| order.value(place) as usize)));
    selection.take(call.input(0)?)
}

fn comparator(left: &Column, right: &Column, descending: bool, nulls_last: bool) -> Result<DynComparator> {
    if left.dtype == DType::Null {
        return Ok(Box::new(|_, _| Ordering::Equal));
    }
    Ok(make_comparator(
        &normalize(&left.array)?,
        &normalize(&right.array)?,
        SortOptions { descending, nulls_first: !nulls_last },
    )?)
}

/// The rank that equal values get.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ties {
    Average,
    Min,
    Max,
    Dense,
    Ordinal,
    Random,
}

pub fn average_ranks(column: &Column, groups: &Groups) -> Result<Column> {
    rank(column, groups, Ties::Average, false, &mut Random::seeded(0))
}

fn rank(column: &Column, groups: &Groups, ties: Ties, descending: bool, random: &mut Random) -> Result<Column> {
    let mut order = sorted_places(&[SortKey { column: column.clone(), descending, nulls_last: descending }], groups)?
        .values()
        .to_vec();
    let (compare, validity, mut ranks) =
        (comparator(column, column, false, false)?, column.validity(), vec![0.0; column.len()]);
    for range in groups.ranges() {
        let mut before = 0;
        let runs = order[range].chunk_by_mut(|left, right| compare(*left as usize, *right as usize).is_eq());
        for (distinct, run) in runs.filter(|run| is_valid(&validity, run[0] as usize)).enumerate() {
            if ties == Ties::Random {
                random.shuffle(run);
            }
            for (place, row) in run.iter().enumerate() {
                ranks[*row as usize] = match ties {
                    Ties::Average => before as f64 + (run.len() + 1) as f64 / 2.0,
                    Ties::Min => (before + 1) as f64,
                    Ties::Max => (before + run.len()) as f64,
                    Ties::Dense => (distinct + 1) as f64,
                    Ties::Ordinal | Ties::Random => (before + place + 1) as f64,
                };
            }
            before += run.len();
        }
    }
    let ranks = column_of(&DType::Float64, ranks, validity)?;
    if ties == Ties::Average { Ok(ranks) } else { cast(&ranks, &DType::UInt32, true) }
}

/// An option that is null stands for either way.
fn is_sorted(call: &Call<'_>) -> Result<Column> {
    let (column, mut orders) = (call.input(0)?, Vec::new());
    let choices = |key| call.options.get::<bool>(key).map(|given| given.map_or(vec![false, true], |given| vec![given]));
    for descending in choices("descending")? {
        for nulls_last in choices("nullsLast")? {
            orders.push(comparator(column, column, descending, nulls_last)?);
        }
    }
    Ok(booleans(call.groups.count(), |group| {
        Some(orders.iter().any(|order| call.groups.range(group).skip(1).all(|row| order(row - 1, row).is_le())))
    }))
}

fn index_of(call: &Call<'_>) -> Result<Column> {
    let wanted =
        if call.arg(1)?.is_literal() { call.input(1)?.clone() } else { call.scalars(1)?.take(&call.groups.ids())? };
    let (column, wanted) = comparable(call.input(0)?, &wanted)?;
    let matches = holds(&compare(Comparison::Same, &column, &wanted)?);
    numbers(&DType::UInt32, call.groups.count(), |group| {
        call.groups.range(group).position(|row| matches.value(row)).map(|place| place as u32)
    })
}

fn search(call: &Call<'_>, wanted: Grouped) -> Result<Grouped> {
    let passes_equals = match call.options.or("side", "any")? {
        "any" | "left" => false,
        "right" => true,
        other => return Err(error::value(format!("`side` is \"any\", \"left\" or \"right\", not {other:?}."))),
    };
    let (column, elements) = comparable(call.input(0)?, &wanted.column)?;
    let (descending, validity) = (call.options.flag("descending")?, column.validity());
    let orders =
        [comparator(&column, &elements, descending, false)?, comparator(&column, &elements, descending, true)?];
    let mut found = Vec::with_capacity(elements.len());
    for (range, places) in call.groups.ranges().zip(wanted.groups.ranges()) {
        let order = &orders[usize::from(!range.is_empty() && !is_valid(&validity, range.end - 1))];
        found.extend(places.map(|place| {
            let (mut low, mut high) = (range.start, range.end);
            while low < high {
                let middle = low.midpoint(high);
                let ordering = order(middle, place);
                if ordering.is_lt() || (passes_equals && ordering.is_eq()) { low = middle + 1 } else { high = middle }
            }
            low - range.start
        }));
    }
    Ok(Grouped { column: indices(found), groups: wanted.groups })
}
