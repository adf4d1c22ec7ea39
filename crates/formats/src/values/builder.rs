//! An array of any Spark type, built a value at a time, from which a bad record can be taken back.

use std::sync::Arc;

use arrow::array::{ArrayRef, BooleanBufferBuilder, ListArray, MapArray, NullArray, StructArray};
use arrow::buffer::{Buffer, NullBuffer, OffsetBuffer};
use arrow::datatypes::IntervalMonthDayNano;
use flintframe_expr::kernel::Output;
use flintframe_expr::layout::{arrow_type, element_field, entries_field, entry_fields};
use flintframe_plan::{DataType, Error, Result};

use super::views::{Content, INLINE_BYTES, view, view_array};

/// A buffer of strings is closed once it is this long, which keeps offsets within 32 bits.
const BUFFER_BYTES: usize = 16 << 20;

/// Only the `push_` method that suits the type may be called; for other types it does nothing.
pub struct Builder {
    data_type: DataType,
    /// The places of the nulls, ascending, so that other values cost nothing.
    nulls: Vec<usize>,
    values: Values,
    /// An array's elements, a map's keys and values, a struct's fields, or a variant's metadata and value.
    pub children: Vec<Builder>,
}

enum Values {
    /// Booleans, integers, and the dates, times and intervals that are stored as integers.
    Whole(Vec<i64>),
    Fraction(Vec<f64>),
    Decimal(Vec<i128>),
    Interval(Vec<IntervalMonthDayNano>),
    Views {
        views: Vec<u128>,
        closed: Vec<Buffer>,
        open: Vec<u8>,
    },
    /// Where each list or map ends among the children.
    Ends(Vec<usize>),
    Count(usize),
}

impl Builder {
    pub fn new(data_type: &DataType) -> Self {
        use DataType::*;
        let (values, children) = match data_type {
            Null => (Values::Count(0), Vec::new()),
            Float | Double => (Values::Fraction(Vec::new()), Vec::new()),
            Decimal { .. } => (Values::Decimal(Vec::new()), Vec::new()),
            CalendarInterval => (Values::Interval(Vec::new()), Vec::new()),
            String | Char { .. } | Varchar { .. } | Binary => {
                (Values::Views { views: Vec::new(), closed: Vec::new(), open: Vec::new() }, Vec::new())
            }
            Array { element, .. } => (Values::Ends(Vec::new()), vec![Self::new(element)]),
            Map { key, value, .. } => (Values::Ends(Vec::new()), vec![Self::new(key), Self::new(value)]),
            Struct { fields } => (Values::Count(0), fields.iter().map(|field| Self::new(&field.data_type)).collect()),
            Variant => (Values::Count(0), vec![Self::new(&Binary), Self::new(&Binary)]),
            _ => (Values::Whole(Vec::new()), Vec::new()),
        };
        Self { data_type: data_type.without_lengths(), nulls: Vec::new(), values, children }
    }

    #[inline]
    pub fn data_type(&self) -> &DataType {
        &self.data_type
    }

    #[inline]
    pub fn count(&self) -> usize {
        match &self.values {
            Values::Whole(values) => values.len(),
            Values::Fraction(values) => values.len(),
            Values::Decimal(values) => values.len(),
            Values::Interval(values) => values.len(),
            Values::Views { views, .. } => views.len(),
            Values::Ends(ends) => ends.len(),
            Values::Count(count) => *count,
        }
    }

    pub fn push_null(&mut self) {
        self.nulls.push(self.count());
        match &mut self.values {
            Values::Whole(values) => values.push(0),
            Values::Fraction(values) => values.push(0.0),
            Values::Decimal(values) => values.push(0),
            Values::Interval(values) => values.push(IntervalMonthDayNano::ZERO),
            Values::Views { views, .. } => views.push(0),
            Values::Ends(_) | Values::Count(_) => self.close(),
        }
    }

    #[inline]
    pub fn push_whole(&mut self, value: i64) {
        if let Values::Whole(values) = &mut self.values {
            values.push(value);
        }
    }

    #[inline]
    pub fn push_fraction(&mut self, value: f64) {
        if let Values::Fraction(values) = &mut self.values {
            values.push(value);
        }
    }

    #[inline]
    pub fn push_decimal(&mut self, unscaled: i128) {
        if let Values::Decimal(values) = &mut self.values {
            values.push(unscaled);
        }
    }

    pub fn push_interval(&mut self, value: IntervalMonthDayNano) {
        if let Values::Interval(values) = &mut self.values {
            values.push(value);
        }
    }

    /// For a string or a binary value.
    #[inline]
    pub fn push_text(&mut self, text: &str) {
        self.push_view(text.as_bytes());
    }

    pub fn push_binary(&mut self, bytes: &[u8]) {
        if self.data_type == DataType::Binary {
            self.push_view(bytes);
        }
    }

    #[inline]
    fn push_view(&mut self, bytes: &[u8]) {
        let Values::Views { views, closed, open } = &mut self.values else { return };
        views.push(view(bytes, 0, bytes.len(), closed.len() as u32, open.len() as u32));
        if bytes.len() > INLINE_BYTES {
            open.extend_from_slice(bytes);
            if open.len() >= BUFFER_BYTES {
                closed.push(std::mem::take(open).into());
            }
        }
    }

    pub fn push_variant(&mut self, metadata: &[u8], value: &[u8]) {
        self.children.iter_mut().zip([metadata, value]).for_each(|(child, bytes)| child.push_binary(bytes));
        self.close();
    }

    /// Ends a nested value with what has been pushed to the children. A struct's fields that got nothing are null.
    #[inline]
    pub fn close(&mut self) {
        match &mut self.values {
            Values::Ends(ends) => ends.push(self.children[0].count()),
            Values::Count(count) => {
                self.children.iter_mut().filter(|child| child.count() == *count).for_each(Self::push_null);
                *count += 1;
            }
            _ => {}
        }
    }

    /// Keeps the first `count` values, and drops any nested value that is not closed.
    pub fn truncate(&mut self, count: usize) {
        self.nulls.truncate(self.nulls.partition_point(|place| *place < count));
        let mut child_count = count;
        match &mut self.values {
            Values::Whole(values) => values.truncate(count),
            Values::Fraction(values) => values.truncate(count),
            Values::Decimal(values) => values.truncate(count),
            Values::Interval(values) => values.truncate(count),
            Values::Views { views, .. } => views.truncate(count),
            Values::Ends(ends) => {
                ends.truncate(count);
                child_count = ends.last().copied().unwrap_or(0);
            }
            Values::Count(own) => *own = count.min(*own),
        }
        self.children.iter_mut().for_each(|child| child.truncate(child_count));
    }

    /// Takes the array, and leaves the builder empty with room for as much again.
    pub fn finish(&mut self) -> Result<ArrayRef> {
        use DataType::*;
        let (count, layout) = (self.count(), arrow_type(&self.data_type));
        let nulls = (!self.nulls.is_empty()).then(|| {
            let mut present = BooleanBufferBuilder::new(count);
            present.append_n(count, true);
            self.nulls.drain(..).for_each(|place| present.set_bit(place, false));
            NullBuffer::new(present.finish())
        });
        let mut children = self.children.iter_mut().map(Self::finish).collect::<Result<Vec<_>>>()?;
        Ok(match (&mut self.values, &self.data_type) {
            (Values::Whole(values), Boolean) => {
                bool::array(values.drain(..).map(|value| value != 0).collect(), nulls, &layout)
            }
            (Values::Whole(values), Byte) => {
                i8::array(values.drain(..).map(|value| value as i8).collect(), nulls, &layout)
            }
            (Values::Whole(values), Short) => {
                i16::array(values.drain(..).map(|value| value as i16).collect(), nulls, &layout)
            }
            (Values::Whole(values), Int | Date | YearMonthInterval { .. }) => {
                i32::array(values.drain(..).map(|value| value as i32).collect(), nulls, &layout)
            }
            (Values::Whole(values), _) => i64::array(renew(values), nulls, &layout),
            (Values::Fraction(values), Float) => {
                f32::array(values.drain(..).map(|value| value as f32).collect(), nulls, &layout)
            }
            (Values::Fraction(values), _) => f64::array(renew(values), nulls, &layout),
            (Values::Decimal(values), _) => i128::array(renew(values), nulls, &layout),
            (Values::Interval(values), _) => IntervalMonthDayNano::array(renew(values), nulls, &layout),
            (Values::Views { views, closed, open }, data_type) => {
                closed.extend((!open.is_empty()).then(|| renew(open).into()));
                view_array(
                    renew(views),
                    std::mem::take(closed),
                    nulls,
                    if *data_type == Binary { Content::Binary } else { Content::Text },
                )
            }
            (Values::Ends(ends), Map { key, value, .. }) => {
                let entries = StructArray::try_new(entry_fields(arrow_type(key), arrow_type(value)), children, None)?;
                Arc::new(MapArray::try_new(
                    entries_field(arrow_type(key), arrow_type(value)),
                    offsets(ends)?,
                    entries,
                    nulls,
                    false,
                )?)
            }
            (Values::Ends(ends), _) => {
                let elements = children.swap_remove(0);
                Arc::new(ListArray::try_new(
                    element_field(elements.data_type().clone()),
                    offsets(ends)?,
                    elements,
                    nulls,
                )?)
            }
            (Values::Count(own), _) => {
                *own = 0;
                match layout {
                    arrow::datatypes::DataType::Struct(fields) => {
                        Arc::new(StructArray::try_new_with_length(fields, children, nulls, count)?)
                    }
                    _ => Arc::new(NullArray::new(count)),
                }
            }
        })
    }
}

fn renew<T>(values: &mut Vec<T>) -> Vec<T> {
    let room = values.len() + values.len() / 16;
    std::mem::replace(values, Vec::with_capacity(room))
}

fn offsets(ends: &mut Vec<usize>) -> Result<OffsetBuffer<i32>> {
    if ends.last().is_some_and(|end| *end > i32::MAX as usize) {
        return Err(Error::runtime(
            "COLLECTION_SIZE_LIMIT_EXCEEDED",
            "One batch has more than 2,147,483,647 elements in its arrays or maps.",
        ));
    }
    Ok(OffsetBuffer::new(std::iter::once(0).chain(ends.drain(..).map(|end| end as i32)).collect()))
}
