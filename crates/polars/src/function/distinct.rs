//! Distinct values and runs of equal ones. Null is a value like any other.

use arrow::buffer::BooleanBuffer;
use flintframe_expr::Comparison;
use flintframe_plan::Result;

use super::kernel::{Selection, column_of, flags, indices, keep_rows};
use super::operator::{compare, holds};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::{Grouped, Groups};
use crate::keys::{Numbered, number_within};
use crate::order::{SortKey, sorted_places};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::resizing("unique", |call| unique(&call.grouped(0)?)),
    Definition::resizing("argUnique", |call| {
        let (numbered, groups) = distinct(call.input(0)?, call.groups)?;
        let mut selection = Selection::new();
        for (rows, keys) in call.groups.ranges().zip(groups.ranges()) {
            selection.group(numbered.firsts[keys].iter().map(|row| *row as usize - rows.start));
        }
        selection.places()
    }),
    Definition::aggregate("nUnique", |call| {
        Ok(indices(distinct(call.input(0)?, call.groups)?.1.ranges().map(|keys| keys.len())))
    }),
    Definition::resizing("uniqueCounts", |call| {
        let (numbered, groups) = distinct(call.input(0)?, call.groups)?;
        Ok(Grouped { column: column_of(&DType::UInt32, numbered.counts(), None)?, groups })
    }),
    Definition::resizing("valueCounts", value_counts),
    Definition::resizing("mode", mode),
    Definition::ordered("isUnique", |call| by_count(call, |count| count == 1)),
    Definition::ordered("isDuplicated", |call| by_count(call, |count| count > 1)),
    Definition::ordered("isFirstDistinct", |call| at_end(call, false)),
    Definition::ordered("isLastDistinct", |call| at_end(call, true)),
    Definition::resizing("rle", runs),
    Definition::ordered("rleId", |call| {
        let starts = run_starts(call)?;
        let count = |runs: &mut usize, row| {
            *runs += usize::from(starts.value(row));
            Some(*runs - 1)
        };
        Ok(indices(call.groups.ranges().flat_map(|range| range.scan(0, count))))
    }),
];

/// The numbered keys, and the keys of each group.
fn distinct(column: &Column, groups: &Groups) -> Result<(Numbered, Groups)> {
    let numbered = number_within(std::slice::from_ref(column), groups)?;
    let mut firsts = numbered.firsts.iter().peekable();
    let lengths =
        groups.ranges().map(|range| std::iter::from_fn(|| firsts.next_if(|row| (**row as usize) < range.end)).count());
    let keys = Groups::from_lengths(lengths);
    Ok((numbered, keys))
}

/// In the order in which they first appear.
pub fn unique(values: &Grouped) -> Result<Grouped> {
    let (numbered, groups) = distinct(&values.column, &values.groups)?;
    Ok(Grouped { column: values.column.take(&numbered.firsts.into())?, groups })
}

fn value_counts(call: &Call<'_>) -> Result<Grouped> {
    let normalizes = call.options.flag("normalize")?;
    let (own, name) = (
        call.names.first().cloned().unwrap_or_default(),
        call.options.or("name", if normalizes { "proportion" } else { "count" })?,
    );
    if *own == *name {
        return Err(error::duplicate(format!(
            "The values and their counts would both be named {name:?}. Pass another `name`."
        )));
    }
    let (numbered, groups) = distinct(call.input(0)?, call.groups)?;
    let counts = numbered.counts();
    let measure = if normalizes {
        let of_group = |(keys, rows): (std::ops::Range<usize>, std::ops::Range<usize>)| {
            counts[keys].iter().map(move |count| f64::from(*count) / rows.len() as f64)
        };
        column_of(&DType::Float64, groups.ranges().zip(call.groups.ranges()).flat_map(of_group).collect(), None)?
    } else {
        column_of(&DType::UInt32, counts, None)?
    };
    let values = call.input(0)?.take(&numbered.firsts.into())?;
    let mut column = Column::structure(vec![(own, values), (name.into(), measure.clone())], groups.rows(), None)?;
    if call.options.flag("sort")? {
        column = column
            .take(&sorted_places(&[SortKey { column: measure, descending: true, nulls_last: false }], &groups)?)?;
    }
    Ok(Grouped { column, groups })
}

fn mode(call: &Call<'_>) -> Result<Grouped> {
    let (numbered, groups) = distinct(call.input(0)?, call.groups)?;
    let (counts, mut selection) = (numbered.counts(), Selection::new());
    for keys in groups.ranges() {
        let most = counts[keys.clone()].iter().max();
        selection.group(keys.filter(|key| Some(&counts[*key]) == most).map(|key| numbered.firsts[key] as usize));
    }
    selection.take(call.input(0)?)
}

fn by_count(call: &Call<'_>, test: fn(u32) -> bool) -> Result<Column> {
    let numbered = number_within(&[call.column(0)?], call.groups)?;
    let counts = numbered.counts();
    Ok(flags(numbered.ids.iter().map(|id| test(counts[*id as usize])).collect(), None))
}

fn at_end(call: &Call<'_>, is_last: bool) -> Result<Column> {
    let Numbered { ids, firsts: mut ends } = number_within(&[call.column(0)?], call.groups)?;
    if is_last {
        ids.iter().zip(0..).for_each(|(id, row)| ends[*id as usize] = row);
    }
    Ok(flags(BooleanBuffer::collect_bool(call.rows, |row| ends[ids[row] as usize] as usize == row), None))
}

/// The rows that differ from the one before, or begin a group.
fn run_starts(call: &Call<'_>) -> Result<BooleanBuffer> {
    let (column, pairs) = (call.input(0)?, call.rows.saturating_sub(1));
    let same = holds(&compare(Comparison::Same, &column.slice(0, pairs), &column.slice(call.rows - pairs, pairs))?);
    Ok(call
        .groups
        .ranges()
        .flat_map(|range| range.enumerate())
        .map(|(place, row)| place == 0 || !same.value(row - 1))
        .collect())
}

fn runs(call: &Call<'_>) -> Result<Grouped> {
    let starts = run_starts(call)?;
    let lengths = indices(
        starts.set_indices().zip(starts.set_indices().skip(1).chain([call.rows])).map(|(start, end)| end - start),
    );
    let Grouped { column, groups } = keep_rows(call.input(0)?, call.groups, starts)?;
    Ok(Grouped {
        column: Column::structure(vec![("len".into(), lengths), ("value".into(), column)], groups.rows(), None)?,
        groups,
    })
}
