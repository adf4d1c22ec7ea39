//! Reading arguments and making results.
//!
//! A reader of a column with one value gives that value for every row, so a literal is never repeated.

use arrow::array::{
    Array, ArrayData, AsArray, BooleanArray, NullBufferBuilder, StringViewArray, StringViewBuilder, UInt32Array,
    make_array,
};
use arrow::buffer::{BooleanBuffer, Buffer, NullBuffer, OffsetBuffer, ScalarBuffer};
use arrow::datatypes::ArrowNativeType;
use flintframe_expr::kernel::natives;
use flintframe_plan::{Error, Result};

use super::cast::cast;
use super::number::with_number;
use crate::call::{Call, Shape};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::{Grouped, Groups};

/// A column holds at most this many values, those inside its lists included.
const MOST_VALUES: usize = i32::MAX as usize;

impl Call<'_> {
    /// An argument of an elementwise function: one value, or one for each row.
    pub(super) fn input(&self, place: usize) -> Result<&Column> {
        Ok(&self.arg(place)?.column)
    }

    pub(super) fn inputs(&self) -> Vec<Column> {
        self.args.iter().map(|arg| arg.column.clone()).collect()
    }

    /// The function's name without its namespace.
    pub(super) fn method(&self) -> &str {
        self.function.rsplit('.').next().unwrap_or(self.function)
    }

    pub(super) fn refuse(&self, dtype: &DType) -> Error {
        error::invalid_operation(format!("`{}` does not take the type {dtype}.", self.function))
    }

    /// The first argument, if the function takes its type.
    pub(super) fn subject(&self, takes: impl FnOnce(&DType) -> bool) -> Result<Column> {
        let column = self.column(0)?;
        if takes(&column.dtype) { Ok(column) } else { Err(self.refuse(&column.dtype)) }
    }

    /// A whole number for each group, none of them null.
    pub(super) fn counts(&self, place: usize, parameter: &str) -> Result<ScalarBuffer<i64>> {
        let column = self.scalars(place)?;
        if column.validity().is_some() {
            return Err(error::compute(format!("`{parameter}` of `{}` cannot be null.", self.function)));
        }
        Ok(integers(&column)?.values)
    }

    /// As `counts`, and none of them negative.
    pub(super) fn sizes(&self, place: usize, parameter: &str) -> Result<Vec<usize>> {
        let refuse = |count| error::compute(format!("`{parameter}` of `{}` cannot be {count}.", self.function));
        self.counts(place, parameter)?.iter().map(|count| usize::try_from(*count).map_err(|_| refuse(*count))).collect()
    }

    /// The groups of the longest argument, for a function whose first may be a literal or a scalar.
    pub(super) fn widest(&self) -> Groups {
        let lengths = self.args.iter().filter_map(|arg| match &arg.shape {
            Shape::Rows(groups) => Some(groups),
            _ => None,
        });
        lengths.max_by_key(|groups| groups.rows()).unwrap_or(self.groups).clone()
    }

    /// Every argument over the groups of the longest.
    pub(super) fn aligned(&self) -> Result<(Vec<Column>, Groups)> {
        let groups = self.widest();
        Ok((self.args.iter().map(|arg| arg.aligned(&groups)).collect::<Result<_>>()?, groups))
    }
}

fn mask_of(column: &Column) -> usize {
    if column.len() == 1 { 0 } else { usize::MAX }
}

/// The length of two columns together, where one value stands for any number.
pub fn rows_of(left: &Column, right: &Column) -> usize {
    if left.len() == 1 { right.len() } else { left.len() }
}

/// The rows at which no column is null.
pub fn joint_validity<'a>(columns: impl IntoIterator<Item = &'a Column>, rows: usize) -> Option<NullBuffer> {
    let stretch = |nulls: NullBuffer| if nulls.len() == rows { nulls } else { NullBuffer::new_null(rows) };
    let each = columns.into_iter().filter_map(Column::validity).map(stretch);
    each.fold(None, |joint, nulls| NullBuffer::union(joint.as_ref(), Some(&nulls)))
}

#[inline]
pub fn is_valid(validity: &Option<NullBuffer>, row: usize) -> bool {
    validity.as_ref().is_none_or(|validity| validity.is_valid(row))
}

/// Which rows are not null.
pub fn present(column: &Column) -> BooleanBuffer {
    column.validity().map_or_else(|| BooleanBuffer::new_set(column.len()), NullBuffer::into_inner)
}

/// The stored numbers, with whatever lies in the places of nulls.
pub fn values<T: ArrowNativeType>(column: &Column) -> Result<ScalarBuffer<T>> {
    natives(&*column.array).ok_or_else(|| Error::internal(format!("A kernel misread the type {}", column.dtype)))
}

pub struct Numbers<T: ArrowNativeType> {
    pub values: ScalarBuffer<T>,
    pub validity: Option<NullBuffer>,
    mask: usize,
}

impl<T: ArrowNativeType> Numbers<T> {
    pub fn of(column: &Column) -> Result<Self> {
        Ok(Self { values: values(column)?, validity: column.validity(), mask: mask_of(column) })
    }

    #[inline]
    pub fn get(&self, row: usize) -> Option<T> {
        let row = row & self.mask;
        is_valid(&self.validity, row).then(|| self.values[row])
    }
}

pub fn integers(column: &Column) -> Result<Numbers<i64>> {
    if !column.dtype.is_integer() && column.dtype != DType::Null {
        return Err(error::invalid_operation(format!(
            "Whole numbers were expected, but the type is {}.",
            column.dtype
        )));
    }
    Numbers::of(&cast(column, &DType::Int64, true)?)
}

pub fn floats(column: &Column) -> Result<Numbers<f64>> {
    Numbers::of(&cast(column, &DType::Float64, true)?)
}

pub struct Texts {
    array: StringViewArray,
    mask: usize,
}

impl Texts {
    pub fn of(column: &Column) -> Result<Self> {
        let array = match column.dtype {
            DType::String => column.array.as_string_view().clone(),
            DType::Null => StringViewArray::new_null(column.len()),
            ref other => return Err(error::schema(format!("Strings were expected, but the type is {other}."))),
        };
        Ok(Self { array, mask: mask_of(column) })
    }

    #[inline]
    pub fn get(&self, row: usize) -> Option<&str> {
        let row = row & self.mask;
        self.array.is_valid(row).then(|| self.array.value(row))
    }
}

pub fn column_of<T: ArrowNativeType>(dtype: &DType, values: Vec<T>, validity: Option<NullBuffer>) -> Result<Column> {
    primitive(dtype, values.len(), Buffer::from_vec(values), validity)
}

fn primitive(dtype: &DType, rows: usize, values: Buffer, validity: Option<NullBuffer>) -> Result<Column> {
    let data = ArrayData::builder(dtype.arrow()).len(rows).add_buffer(values).nulls(validity).build()?;
    Ok(Column::new(dtype.clone(), make_array(data)))
}

/// Results, one after the other.
pub struct Output<T> {
    values: Vec<T>,
    validity: NullBufferBuilder,
}

impl<T: ArrowNativeType> Output<T> {
    pub fn new(rows: usize) -> Self {
        Self { values: Vec::with_capacity(rows), validity: NullBufferBuilder::new(rows) }
    }

    #[inline]
    pub fn push(&mut self, value: Option<T>) {
        self.validity.append(value.is_some());
        self.values.push(value.unwrap_or_default());
    }

    pub fn finish(mut self, dtype: &DType) -> Result<Column> {
        column_of(dtype, self.values, self.validity.finish())
    }
}

#[inline]
pub fn try_numbers<T: ArrowNativeType>(
    dtype: &DType,
    rows: usize,
    mut each: impl FnMut(usize) -> Result<Option<T>>,
) -> Result<Column> {
    let mut output = Output::new(rows);
    for row in 0..rows {
        output.push(each(row)?);
    }
    output.finish(dtype)
}

#[inline]
pub fn numbers<T: ArrowNativeType>(
    dtype: &DType,
    rows: usize,
    mut each: impl FnMut(usize) -> Option<T>,
) -> Result<Column> {
    try_numbers(dtype, rows, |row| Ok(each(row)))
}

/// Maps the stored numbers, those under nulls too.
#[inline]
pub fn map<T: ArrowNativeType, U: ArrowNativeType>(
    column: &Column,
    dtype: &DType,
    each: impl Fn(T) -> U,
) -> Result<Column> {
    column_of(dtype, values::<T>(column)?.iter().map(|value| each(*value)).collect(), column.validity())
}

/// As `map`, for two columns of one layout.
#[inline]
pub fn map_pairs<T: ArrowNativeType>(left: &Column, right: &Column, each: impl Fn(T, T) -> T) -> Result<Column> {
    let results: Vec<T> = match (&*values::<T>(left)?, &*values::<T>(right)?) {
        (&[left], rights) => rights.iter().map(|right| each(left, *right)).collect(),
        (lefts, &[right]) => lefts.iter().map(|left| each(*left, right)).collect(),
        (lefts, rights) => lefts.iter().zip(rights).map(|(left, right)| each(*left, *right)).collect(),
    };
    let validity = joint_validity([left, right], results.len());
    column_of(&left.dtype, results, validity)
}

pub fn flags(values: BooleanBuffer, validity: Option<NullBuffer>) -> Column {
    Column::of(DType::Boolean, BooleanArray::new(values, validity))
}

#[inline]
pub fn booleans(rows: usize, each: impl FnMut(usize) -> Option<bool>) -> Column {
    Column::of(DType::Boolean, (0..rows).map(each).collect::<BooleanArray>())
}

#[inline]
pub fn try_booleans(rows: usize, each: impl FnMut(usize) -> Result<Option<bool>>) -> Result<Column> {
    Ok(Column::of(DType::Boolean, (0..rows).map(each).collect::<Result<BooleanArray>>()?))
}

/// Each row writes its text into an empty buffer, or gives false for null.
#[inline]
pub fn written(rows: usize, mut each: impl FnMut(usize, &mut String) -> Result<bool>) -> Result<Column> {
    let (mut builder, mut buffer) = (StringViewBuilder::with_capacity(rows), String::new());
    for row in 0..rows {
        buffer.clear();
        let is_present = each(row, &mut buffer)?;
        builder.append_option(is_present.then_some(&buffer));
    }
    Ok(Column::of(DType::String, builder.finish()))
}

#[inline]
pub fn strings<'a>(rows: usize, each: impl FnMut(usize) -> Option<&'a str>) -> Column {
    Column::of(DType::String, (0..rows).map(each).collect::<StringViewArray>())
}

pub fn indices(values: impl IntoIterator<Item = usize>) -> Column {
    Column::of(DType::UInt32, UInt32Array::from_iter_values(values.into_iter().map(|value| value as u32)))
}

/// The value at the place that is chosen for each row.
pub fn pick(column: &Column, places: impl Iterator<Item = Option<usize>>) -> Result<Column> {
    column.take(&places.map(|place| place.map(|place| place as u32)).collect())
}

/// The values of `chosen` where the condition holds, and else those of `other`, which has the same type.
pub fn choose(condition: BooleanBuffer, chosen: &Column, other: &Column) -> Result<Column> {
    let side = |column: &Column| flintframe_expr::Value { array: column.array.clone(), is_scalar: column.len() == 1 };
    if chosen.dtype == DType::Null || condition.is_empty() {
        return Ok(Column::nulls(chosen.dtype.clone(), condition.len()));
    }
    if chosen.dtype.is_numeric() || chosen.dtype.is_temporal() {
        return with_number!(&chosen.dtype, T => choose_numbers::<T>(&condition, chosen, other));
    }
    let condition = BooleanArray::new(condition, None);
    Ok(chosen.with(arrow::compute::kernels::zip::zip(&condition, &side(chosen), &side(other))?))
}

/// Arrow's `zip` copies run by run, which is slow for the short runs that nulls and bounds make.
fn choose_numbers<T: ArrowNativeType>(condition: &BooleanBuffer, chosen: &Column, other: &Column) -> Result<Column> {
    let (rows, chosen_values, other_values) = (condition.len(), Numbers::<T>::of(chosen)?, Numbers::<T>::of(other)?);
    let value = |(row, holds): (usize, bool)| {
        let side = if holds { &chosen_values } else { &other_values };
        side.values[row & side.mask]
    };
    let known = |side: &Column| {
        joint_validity([side], rows).map_or_else(|| BooleanBuffer::new_set(rows), NullBuffer::into_inner)
    };
    let validity = &(condition & &known(chosen)) | &(&!condition & &known(other));
    column_of(&chosen.dtype, condition.iter().enumerate().map(value).collect(), Some(validity.into()))
}

/// The column, with nulls also where `validity` has them.
pub fn masked(column: &Column, validity: Option<NullBuffer>) -> Result<Column> {
    match validity {
        Some(validity) if validity.null_count() > 0 && column.dtype != DType::Null => {
            Ok(column.with(arrow::compute::nullif(&column.array, &BooleanArray::new(!validity.inner(), None))?))
        }
        _ => Ok(column.clone()),
    }
}

/// Refuses a result that no column can hold, before it is made.
pub fn check_size(values: usize) -> Result<usize> {
    if values > MOST_VALUES {
        return Err(error::compute(format!("The result would have {values} values, and the limit is {MOST_VALUES}.")));
    }
    Ok(values)
}

/// Groups that are made of the places of rows.
pub struct Selection {
    places: Output<u32>,
    offsets: Vec<i32>,
}

impl Selection {
    pub fn new() -> Self {
        Self { places: Output::new(0), offsets: vec![0] }
    }

    #[inline]
    pub fn push(&mut self, place: Option<usize>) {
        self.places.push(place.map(|place| place as u32));
    }

    #[inline]
    pub fn extend(&mut self, places: impl IntoIterator<Item = usize>) {
        let before = self.places.values.len();
        self.places.values.extend(places.into_iter().map(|place| place as u32));
        self.places.validity.append_n_non_nulls(self.places.values.len() - before);
    }

    /// Ends a group with these places.
    #[inline]
    pub fn group(&mut self, places: impl IntoIterator<Item = usize>) {
        self.extend(places);
        self.close();
    }

    #[inline]
    pub fn close(&mut self) {
        self.offsets.push(self.places.values.len() as i32);
    }

    /// The places themselves.
    pub fn places(self) -> Result<Grouped> {
        check_size(self.places.values.len())?;
        let groups = Groups::new(OffsetBuffer::new(self.offsets.into()));
        Ok(Grouped { column: self.places.finish(&DType::UInt32)?, groups })
    }

    pub fn take(self, column: &Column) -> Result<Grouped> {
        let Grouped { column: places, groups } = self.places()?;
        Ok(Grouped { column: column.take(places.array.as_primitive())?, groups })
    }

    /// A list for each group.
    pub fn lists(self, column: &Column, validity: Option<NullBuffer>) -> Result<Column> {
        let Grouped { column, groups } = self.take(column)?;
        Column::list(&column, &groups, validity)
    }
}

/// The rows of each group at which the mask is set.
pub fn keep_rows(column: &Column, groups: &Groups, keep: BooleanBuffer) -> Result<Grouped> {
    let groups = Groups::from_lengths(groups.ranges().map(|range| count_set(&keep, range)));
    Ok(Grouped { column: column.filter(&BooleanArray::new(keep, None))?, groups })
}

#[inline]
pub fn count_set(bits: &BooleanBuffer, range: std::ops::Range<usize>) -> usize {
    bits.inner().count_set_bits_offset(bits.offset() + range.start, range.len())
}

/// The place that an index means among `length` values, where a negative one counts from the end.
#[inline]
pub fn place_of(index: i64, length: usize) -> Option<usize> {
    usize::try_from(if index < 0 { index + length as i64 } else { index }).ok().filter(|place| *place < length)
}

/// The part of `0..length` that a slice covers. An offset before the start uses up some of the count.
#[inline]
pub fn slice_bounds(offset: i64, count: Option<i64>, length: usize) -> std::ops::Range<usize> {
    let start = if offset < 0 { offset + length as i64 } else { offset };
    let end = count.map_or(i64::MAX, |count| start.saturating_add(count));
    start.clamp(0, length as i64) as usize..end.clamp(0, length as i64) as usize
}

/// Which ends of a range belong to it.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Closed {
    Both,
    Left,
    Right,
    None,
}

impl Closed {
    pub fn left(self) -> bool {
        matches!(self, Self::Both | Self::Left)
    }

    pub fn right(self) -> bool {
        matches!(self, Self::Both | Self::Right)
    }
}
