//! Choosing, repeating and reshaping rows by their places.

use arrow::buffer::BooleanBuffer;
use flintframe_plan::Result;

use super::cast::{arrays_of, cast};
use super::kernel::{Selection, check_size, integers, is_valid, keep_rows, pick, place_of, slice_bounds};
use super::operator::holds;
use super::supertype::unify_pair;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::{Grouped, Groups};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::resizing("filter", |call| {
        let (columns, groups) = call.aligned()?;
        keep_rows(&columns[0], &groups, mask(call, &columns[1])?)
    }),
    Definition::resizing("argTrue", |call| {
        let (keep, mut selection) = (mask(call, call.input(0)?)?, Selection::new());
        call.groups
            .ranges()
            .for_each(|range| selection.group((0..range.len()).filter(|place| keep.value(range.start + place))));
        selection.places()
    }),
    Definition::resizing("slice", slice),
    Definition::resizing("head", |call| {
        let sizes = call.sizes(1, "n")?;
        stretches(call, &|group, length| 0..sizes[group].min(length))
    }),
    Definition::resizing("tail", |call| {
        let sizes = call.sizes(1, "n")?;
        stretches(call, &|group, length| length.saturating_sub(sizes[group])..length)
    }),
    Definition::resizing("gather", |call| gather(call, call.grouped(1)?)),
    Definition::aggregate("get", |call| {
        Ok(gather(call, Grouped { column: call.scalars(1)?, groups: Groups::singles(call.groups.count()) })?.column)
    }),
    Definition::resizing("gatherEvery", gather_every),
    Definition::ordered("reverse", |call| {
        pick(call.input(0)?, call.groups.ranges().flat_map(|range| range.rev().map(Some)))
    }),
    Definition::resizing("append", append),
    Definition::resizing("extendConstant", extend_constant),
    Definition::resizing("repeat", repeat),
    Definition::elementwise("repeatBy", repeat_by),
    Definition::resizing("explode", explode),
    Definition::resizing("reshape", reshape),
    Definition::ordered("scatter", scatter),
];

fn mask(call: &Call<'_>, column: &Column) -> Result<BooleanBuffer> {
    match &column.dtype {
        DType::Boolean | DType::Null => Ok(holds(&cast(column, &DType::Boolean, true)?)),
        other => Err(call.refuse(other)),
    }
}

/// One stretch of each group, which `part` finds from the group's number and length.
fn stretches(call: &Call<'_>, part: &dyn Fn(usize, usize) -> std::ops::Range<usize>) -> Result<Grouped> {
    if call.groups.count() == 1 {
        let range = part(0, call.rows);
        return Ok(Grouped {
            column: call.input(0)?.slice(range.start, range.len()),
            groups: Groups::whole(range.len()),
        });
    }
    let mut selection = Selection::new();
    for (group, range) in call.groups.ranges().enumerate() {
        selection.group(part(group, range.len()).map(|place| range.start + place));
    }
    selection.take(call.input(0)?)
}

fn slice(call: &Call<'_>) -> Result<Grouped> {
    let (offsets, counts) = (call.counts(1, "offset")?, integers(&call.scalars(2)?)?);
    if let Some(count) = (0..call.groups.count()).filter_map(|group| counts.get(group)).find(|count| *count < 0) {
        return Err(error::compute(format!("The length of a slice cannot be {count}.")));
    }
    stretches(call, &|group, length| slice_bounds(offsets[group], counts.get(group), length))
}

fn gather(call: &Call<'_>, wanted: Grouped) -> Result<Grouped> {
    let (indices, gives_null, mut selection) =
        (integers(&wanted.column)?, call.options.flag("nullOnOob")?, Selection::new());
    for (range, places) in call.groups.ranges().zip(wanted.groups.ranges()) {
        for index in places.map(|place| indices.get(place)) {
            let place = index.and_then(|index| place_of(index, range.len()));
            if let (Some(index), None, false) = (index, place, gives_null) {
                let message =
                    format!("The index {index} is outside {} values. Pass `nullOnOob: true` to get null.", range.len());
                return Err(if call.function.ends_with(".get") {
                    error::compute(message)
                } else {
                    error::out_of_bounds(message)
                });
            }
            selection.push(place.map(|place| range.start + place));
        }
        selection.close();
    }
    selection.take(call.input(0)?)
}

fn gather_every(call: &Call<'_>) -> Result<Grouped> {
    let (steps, offsets, mut selection) = (call.sizes(1, "n")?, call.sizes(2, "offset")?, Selection::new());
    if steps.contains(&0) {
        return Err(error::invalid_operation("`n` of `gatherEvery` must be at least 1."));
    }
    for (group, range) in call.groups.ranges().enumerate() {
        selection.group(range.skip(offsets[group]).step_by(steps[group]));
    }
    selection.take(call.input(0)?)
}

/// Each group of the one, then the same group of the other. Both have one type.
pub fn chain(front: &Grouped, back: &Grouped) -> Result<Grouped> {
    let column = Column::concat(&front.column.dtype, &[front.column.clone(), back.column.clone()])?;
    let mut selection = Selection::new();
    for (own, other) in front.groups.ranges().zip(back.groups.ranges()) {
        selection.group(own.chain(other.map(|row| row + front.column.len())));
    }
    selection.take(&column)
}

fn append(call: &Call<'_>) -> Result<Grouped> {
    let (own, other) = (call.grouped(0)?, call.grouped(1)?);
    if !call.options.or("upcast", true)? && own.column.dtype != other.column.dtype {
        return Err(error::schema(format!(
            "Values of the type {} cannot be appended to {}.",
            other.column.dtype, own.column.dtype
        )));
    }
    let (front, back) = unify_pair(&own.column, &other.column)?;
    chain(&Grouped { column: front, ..own }, &Grouped { column: back, ..other })
}

/// A group for each value, in which it is repeated.
fn repeated(values: &Column, counts: &[usize]) -> Result<Grouped> {
    check_size(counts.iter().fold(0, |sum: usize, count| sum.saturating_add(*count)))?;
    let groups = Groups::from_lengths(counts.iter().copied());
    Ok(Grouped { column: values.take(&groups.ids())?, groups })
}

fn extend_constant(call: &Call<'_>) -> Result<Grouped> {
    let own = call.grouped(0)?;
    chain(&own, &repeated(&cast(&call.scalars(1)?, &own.column.dtype, true)?, &call.sizes(2, "n")?)?)
}

fn repeat(call: &Call<'_>) -> Result<Grouped> {
    repeated(&call.scalars(0)?, &call.sizes(1, "n")?)
}

fn repeat_by(call: &Call<'_>) -> Result<Column> {
    let by = integers(&call.column(1)?)?;
    let size = |row| {
        usize::try_from(by.get(row).unwrap_or(0))
            .map_err(|_| error::invalid_operation("A value cannot be repeated a negative number of times."))
    };
    let Grouped { column, groups } =
        repeated(&call.column(0)?, &(0..call.rows).map(size).collect::<Result<Vec<_>>>()?)?;
    Column::list(&column, &groups, by.validity)
}

fn explode(call: &Call<'_>) -> Result<Grouped> {
    let lists = call.grouped(0)?;
    if lists.column.dtype.inner().is_none() {
        return Ok(lists);
    }
    let (keeps_empty, keeps_nulls) = (call.options.flag("emptyAsNull")?, call.options.or("keepNulls", true)?);
    let (Grouped { column, groups }, validity) = (lists.column.elements()?, lists.column.validity());
    let is_null =
        |row: usize| groups.range(row).is_empty() && if is_valid(&validity, row) { keeps_empty } else { keeps_nulls };
    if !(0..call.rows).any(is_null) {
        let lengths =
            call.groups.ranges().map(|rows| (groups.offsets()[rows.end] - groups.offsets()[rows.start]) as usize);
        return Ok(Grouped { column, groups: Groups::from_lengths(lengths) });
    }
    let mut selection = Selection::new();
    for rows in call.groups.ranges() {
        rows.for_each(|row| if is_null(row) { selection.push(None) } else { selection.extend(groups.range(row)) });
        selection.close();
    }
    selection.take(&column)
}

fn reshape(call: &Call<'_>) -> Result<Grouped> {
    let shape = call.options.required::<Vec<i64>>("dimensions")?;
    let Some((first, inner)) =
        shape.split_first().filter(|(first, inner)| **first >= -1 && inner.iter().all(|size| *size > 0))
    else {
        return Err(error::invalid_operation("A shape is one or more positive sizes, of which the first may be -1."));
    };
    let Grouped { mut column, mut groups } = call.grouped(0)?;
    while column.dtype.inner().is_some() {
        let elements = column.elements()?;
        let offsets = elements.groups.offsets();
        groups = Groups::from_lengths(groups.ranges().map(|rows| (offsets[rows.end] - offsets[rows.start]) as usize));
        column = elements.column;
    }
    let width = inner.iter().fold(1usize, |width, size| width.saturating_mul(*size as usize));
    if let Some(range) = groups
        .ranges()
        .find(|range| range.len() % width != 0 || (*first >= 0 && range.len() / width != *first as usize))
    {
        return Err(error::invalid_operation(format!("{} values do not make the shape {shape:?}.", range.len())));
    }
    for size in inner.iter().rev().map(|size| *size as usize) {
        column = arrays_of(&column, column.len() / size, size)?;
    }
    Ok(Grouped { column, groups: Groups::from_lengths(groups.ranges().map(|range| range.len() / width)) })
}

/// The column with other values at some indices.
fn scatter(call: &Call<'_>) -> Result<Column> {
    let (column, wanted) = (call.input(0)?, call.grouped(1)?);
    let (indices, new) =
        (integers(&wanted.column)?, cast(&call.arg(2)?.aligned(&wanted.groups)?, &column.dtype, true)?);
    let mut places: Vec<usize> = (0..call.rows).collect();
    for (range, entries) in call.groups.ranges().zip(wanted.groups.ranges()) {
        for entry in entries {
            let place = indices.get(entry).and_then(|index| place_of(index, range.len()));
            let refuse =
                || error::out_of_bounds(format!("An index of `scatter` is outside the {} values.", range.len()));
            places[range.start + place.ok_or_else(refuse)?] = call.rows + entry;
        }
    }
    pick(&Column::concat(&column.dtype, &[column.clone(), new])?, places.into_iter().map(Some))
}
