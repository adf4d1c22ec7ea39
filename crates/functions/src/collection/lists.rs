//! Reading and building lists and maps by their offsets, whatever the type of their elements.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, BooleanArray, Int32Array, ListArray, MapArray, NullBufferBuilder, StructArray,
    UInt32Array, new_null_array,
};
use arrow::buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use arrow::compute::{concat, nullif, take};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::Value;
use flintframe_expr::layout::{element_field, entries_field, entry_fields};
use flintframe_plan::{Error, Result};

/// The most elements that the arrays of one batch hold together.
const MAX_ELEMENTS: usize = 1 << 28;

/// The place that `gather` turns into a null.
pub(crate) const NOWHERE: u32 = u32::MAX;

/// An argument that is an array or a map. A map's elements are its entries.
pub(crate) struct Lists {
    offsets: OffsetBuffer<i32>,
    nulls: Option<NullBuffer>,
    /// What turns an offset into a place in `elements`.
    shift: isize,
    /// Zero for a scalar, so that every row reads its one entry.
    mask: usize,
    /// Only those that the rows span, however large the array that they were sliced from.
    pub elements: ArrayRef,
}

impl Lists {
    pub fn new(value: &Value) -> Self {
        Self { mask: if value.is_scalar { 0 } else { usize::MAX }, ..Self::of(&value.array) }
    }

    pub fn of(array: &dyn Array) -> Self {
        let (offsets, all): (_, &dyn Array) = match array.as_map_opt() {
            Some(map) => (map.offsets(), map.entries()),
            None => (array.as_list::<i32>().offsets(), array.as_list::<i32>().values()),
        };
        let (first, last) = (offsets[0] as usize, offsets[offsets.len() - 1] as usize);
        let elements = all.slice(first, last - first);
        Self {
            offsets: offsets.clone(),
            nulls: array.nulls().cloned(),
            shift: -(first as isize),
            mask: usize::MAX,
            elements,
        }
    }

    /// Arguments of one type whose places all point into one array of elements.
    pub fn pooled(values: &[Value]) -> Result<Vec<Self>> {
        let mut all: Vec<_> = values.iter().map(Self::new).collect();
        let pool = join(all.iter().map(|lists| &lists.elements))?;
        let mut start = 0;
        for lists in &mut all {
            lists.shift += start as isize;
            start += std::mem::replace(&mut lists.elements, pool.clone()).len();
        }
        Ok(all)
    }

    /// The places of the row's elements; `None` for a null row.
    #[inline]
    pub fn get(&self, row: usize) -> Option<Range<usize>> {
        let index = row & self.mask;
        let place = |index: usize| (self.offsets[index] as isize + self.shift) as usize;
        self.nulls.as_ref().is_none_or(|nulls| nulls.is_valid(index)).then(|| place(index)..place(index + 1))
    }

    pub fn keys(&self) -> &ArrayRef {
        self.elements.as_struct().column(0)
    }

    pub fn values(&self) -> &ArrayRef {
        self.elements.as_struct().column(1)
    }

    /// The same rows over no more and no fewer elements than they have: none for a null row, and a copy for each row of a scalar.
    pub fn unpack(&self, rows: usize) -> Result<(Shape, ArrayRef)> {
        let hides_elements =
            |nulls: &NullBuffer| (!nulls.inner()).set_indices().any(|row| self.offsets[row] != self.offsets[row + 1]);
        if self.offsets.len() == rows + 1 && !self.nulls.as_ref().is_some_and(hides_elements) {
            let offsets = match self.shift {
                0 => self.offsets.clone(),
                shift => OffsetBuffer::new(self.offsets.iter().map(|offset| offset + shift as i32).collect()),
            };
            return Ok((Shape { offsets, nulls: self.nulls.clone() }, self.elements.clone()));
        }
        let (shape, places) = self.pick(rows, |_, range, places| Ok(places.all(range)))?;
        Ok((shape, gather(&self.elements, places)?))
    }

    /// As `pick`, where a null row stays null.
    pub fn pick(
        &self,
        rows: usize,
        mut each: impl FnMut(usize, Range<usize>, &mut Places) -> Result<bool>,
    ) -> Result<(Shape, Vec<u32>)> {
        pick(rows, &mut |row, places| self.get(row).map_or(Ok(false), |range| each(row, range, places)))
    }
}

/// The places of the elements picked so far. Its methods give `true`, with which a row is finished.
pub(crate) struct Places(pub Vec<u32>);

impl Places {
    #[inline]
    pub fn push(&mut self, place: usize) {
        self.0.push(place as u32);
    }

    #[inline]
    pub fn all(&mut self, places: impl IntoIterator<Item = usize>) -> bool {
        self.0.extend(places.into_iter().map(|place| place as u32));
        true
    }

    /// Adds these places, and lends them to be reordered.
    pub fn appended(&mut self, places: Range<usize>) -> &mut [u32] {
        let start = self.0.len();
        self.all(places);
        &mut self.0[start..]
    }

    pub fn repeat(&mut self, place: u32, count: usize) -> Result<bool> {
        self.0.resize(check_size(self.0.len().saturating_add(count))?, place);
        Ok(true)
    }
}

/// Makes each row a list of the places that `each` adds for it, or null when it adds none and gives `false`.
pub(crate) fn pick(rows: usize, each: &mut dyn FnMut(usize, &mut Places) -> Result<bool>) -> Result<(Shape, Vec<u32>)> {
    let mut places = Places(Vec::with_capacity(rows));
    let mut shape = ShapeBuilder::new(rows);
    for row in 0..rows {
        let present = each(row, &mut places)?;
        shape.end_row(places.0.len(), present)?;
    }
    Ok((shape.finish(), places.0))
}

/// The list array of what `pick` picked from these elements.
pub(crate) fn picked(elements: &ArrayRef, (shape, places): (Shape, Vec<u32>)) -> Result<ArrayRef> {
    shape.list(gather(elements, places)?)
}

/// Where each row of a list or map begins and ends, and which rows are null.
#[derive(Clone)]
pub(crate) struct Shape {
    pub offsets: OffsetBuffer<i32>,
    pub nulls: Option<NullBuffer>,
}

impl Shape {
    /// Rows that all have this many elements.
    pub fn uniform(rows: usize, length: usize) -> Result<Self> {
        check_size(rows.saturating_mul(length))?;
        Ok(Self { offsets: OffsetBuffer::from_lengths(std::iter::repeat_n(length, rows)), nulls: None })
    }

    pub fn rows(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn element_count(&self) -> usize {
        self.offsets[self.rows()] as usize
    }

    /// The places of the row's elements; `None` for a null row.
    #[inline]
    pub fn get(&self, row: usize) -> Option<Range<usize>> {
        self.nulls
            .as_ref()
            .is_none_or(|nulls| nulls.is_valid(row))
            .then(|| self.offsets[row] as usize..self.offsets[row + 1] as usize)
    }

    /// The places of each row's elements, a null row having none.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.offsets.windows(2).map(|ends| ends[0] as usize..ends[1] as usize)
    }

    /// The same rows, each with the places that `each` adds for it.
    pub fn pick(&self, mut each: impl FnMut(Range<usize>, &mut Places)) -> Result<(Self, Vec<u32>)> {
        pick(self.rows(), &mut |row, places| Ok(self.get(row).map(|range| each(range, places)).is_some()))
    }

    #[must_use]
    pub fn null_when_empty(self) -> Self {
        Self { nulls: Some(self.offsets.lengths().map(|length| length > 0).collect()), ..self }
    }

    /// The row of each element.
    pub fn sources(&self) -> UInt32Array {
        let mut sources = Vec::with_capacity(self.element_count());
        for (row, end) in self.offsets[1..].iter().enumerate() {
            sources.resize(*end as usize, row as u32);
        }
        sources.into()
    }

    /// The position of each element in its row, from zero.
    pub fn positions(&self) -> ArrayRef {
        Arc::new(Int32Array::from(self.offsets.lengths().flat_map(|length| 0..length as i32).collect::<Vec<_>>()))
    }

    pub fn list(self, elements: ArrayRef) -> Result<ArrayRef> {
        Ok(Arc::new(ListArray::try_new(
            element_field(elements.data_type().clone()),
            self.offsets,
            elements,
            self.nulls,
        )?))
    }

    /// As `map`, from structs of a key and a value.
    pub fn map_of_entries(self, entries: &ArrayRef) -> Result<ArrayRef> {
        self.map(entries.as_struct().column(0).clone(), entries.as_struct().column(1).clone())
    }

    /// No key may be null, or repeat within its row.
    pub fn map(self, keys: ArrayRef, values: ArrayRef) -> Result<ArrayRef> {
        let (key, value) = (keys.data_type().clone(), values.data_type().clone());
        let entries = StructArray::try_new(entry_fields(key.clone(), value.clone()), vec![keys, values], None)?;
        Ok(Arc::new(MapArray::try_new(entries_field(key, value), self.offsets, entries, self.nulls, false)?))
    }
}

pub(crate) struct ShapeBuilder {
    offsets: Vec<i32>,
    nulls: NullBufferBuilder,
}

impl ShapeBuilder {
    pub fn new(rows: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self { offsets, nulls: NullBufferBuilder::new(rows) }
    }

    /// `end` is the number of elements in all the rows so far.
    #[inline]
    pub fn end_row(&mut self, end: usize, present: bool) -> Result<()> {
        self.offsets.push(check_size(end)? as i32);
        self.nulls.append(present);
        Ok(())
    }

    pub fn finish(mut self) -> Shape {
        Shape { offsets: OffsetBuffer::new(self.offsets.into()), nulls: self.nulls.finish() }
    }
}

#[inline]
pub(crate) fn check_size(elements: usize) -> Result<usize> {
    if elements <= MAX_ELEMENTS { Ok(elements) } else { Err(too_many(elements)) }
}

#[cold]
fn too_many(elements: usize) -> Error {
    let message = format!(
        "The arrays of one batch of rows would hold {elements} elements or more, and the limit is {MAX_ELEMENTS}. Make smaller arrays."
    );
    Error::runtime("COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER", message)
}

/// The entries at these places, with a null for each `NOWHERE`.
pub(crate) fn gather(array: &ArrayRef, mut places: Vec<u32>) -> Result<ArrayRef> {
    if array.is_empty() || array.data_type() == &Arrow::Null {
        return Ok(new_null_array(array.data_type(), places.len()));
    }
    let nulls = places
        .contains(&NOWHERE)
        .then(|| NullBuffer::new(BooleanBuffer::collect_bool(places.len(), |at| places[at] != NOWHERE)));
    if nulls.is_some() {
        places.iter_mut().for_each(|place| *place = if *place == NOWHERE { 0 } else { *place });
    }
    Ok(take(array, &UInt32Array::new(places.into(), nulls), None)?)
}

/// The array with these further nulls.
pub(crate) fn masked(array: &ArrayRef, nulls: Option<&NullBuffer>) -> Result<ArrayRef> {
    match nulls.filter(|nulls| nulls.null_count() > 0 && array.data_type() != &Arrow::Null) {
        Some(nulls) => Ok(nullif(array, &BooleanArray::new(!nulls.inner(), None))?),
        None => Ok(array.clone()),
    }
}

/// Arrays of one layout, end to end.
pub(crate) fn join<'a>(arrays: impl IntoIterator<Item = &'a ArrayRef>) -> Result<ArrayRef> {
    Ok(concat(&arrays.into_iter().map(AsRef::as_ref).collect::<Vec<_>>())?)
}

/// A test of whether the entry at a place is null, which also knows that every void entry is.
pub(crate) fn null_test(array: &dyn Array) -> impl Fn(usize) -> bool + use<> {
    let nulls = array.logical_nulls().filter(|nulls| nulls.null_count() > 0);
    move |place| nulls.as_ref().is_some_and(|nulls| nulls.is_null(place))
}

/// The entry of a value that stands for this row.
#[inline]
pub(crate) fn place_of(value: &Value, row: usize) -> usize {
    if value.is_scalar { 0 } else { row }
}
