//! The entries of an array as the text formats write them, before any quoting.

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::buffer::NullBuffer;
use arrow::datatypes::IntervalMonthDayNano;
use flintframe_expr::kernel::{Bytes, Input, Reader, Text};
use flintframe_expr::variant::{Variants, write_json};
use flintframe_expr::{datetime, text};
use flintframe_plan::{DataType, Error, Result};

use super::TimeWriter;

type Write<'a> = dyn Fn(usize, &mut String) -> Result<()> + 'a;

/// Appends the text of an array's entries.
pub struct Render<'a> {
    nulls: Option<NullBuffer>,
    write: Box<Write<'a>>,
}

impl<'a> Render<'a> {
    pub fn new(array: &dyn Array, write: impl Fn(usize, &mut String) -> Result<()> + 'a) -> Self {
        Self { nulls: array.logical_nulls(), write: Box::new(write) }
    }

    /// From a function of the entry's value.
    pub fn of<T: Input>(
        array: &'a dyn Array,
        write: impl Fn(&mut String, T::Item<'a>) -> Result<()> + 'a,
    ) -> Result<Self> {
        let reader = Reader::<T>::of(array)?;
        Ok(Self::new(array, move |row, out| reader.get(row).map_or(Ok(()), |value| write(out, value))))
    }

    pub fn plain<T: Input>(array: &'a dyn Array, write: impl Fn(&mut String, T::Item<'a>) + 'a) -> Result<Self> {
        Self::of::<T>(array, move |out, value| {
            write(out, value);
            Ok(())
        })
    }

    #[inline]
    pub fn is_null(&self, row: usize) -> bool {
        self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(row))
    }

    /// For an entry that is not null.
    #[inline]
    pub fn write(&self, row: usize, out: &mut String) -> Result<()> {
        (self.write)(row, out)
    }

    /// For any type but arrays, maps and structs. Binary values are hexadecimal, and variants are JSON.
    pub fn scalar(array: &'a dyn Array, data_type: &DataType, times: &'a TimeWriter) -> Result<Self> {
        use DataType::*;
        if let Some(render) = times.render_plain(array, data_type) {
            return render;
        }
        match *data_type {
            Null => Ok(Self::new(array, |_, _| Ok(()))),
            Boolean => Self::plain::<bool>(array, |out, value| out.push_str(if value { "true" } else { "false" })),
            Byte => Self::plain::<i8>(array, |out, value| text::write_integer(out, value.into())),
            Short => Self::plain::<i16>(array, |out, value| text::write_integer(out, value.into())),
            Int => Self::plain::<i32>(array, |out, value| text::write_integer(out, value.into())),
            Long => Self::plain::<i64>(array, text::write_integer),
            Float => Self::plain::<f32>(array, text::write_float),
            Double => Self::plain::<f64>(array, text::write_double),
            Decimal { scale, .. } => {
                Self::plain::<i128>(array, move |out, value| text::write_java_decimal(out, value, scale))
            }
            String | Char { .. } | Varchar { .. } => Self::plain::<Text>(array, |out, value| out.push_str(value)),
            Binary => Self::plain::<Bytes>(array, write_spaced_hex),
            Date => match &times.date {
                Some(pattern) => Self::of::<i32>(array, |out, days| pattern.format_date(out, days)),
                None => Self::plain::<i32>(array, datetime::write_date),
            },
            Timestamp => {
                Self::of::<i64>(array, |out, instant| times.timestamp.format_timestamp(out, instant, times.zone))
            }
            TimestampNtz => Self::of::<i64>(array, |out, local| times.timestamp_ntz.format_timestamp_ntz(out, local)),
            Time { .. } => match &times.time {
                Some(pattern) => Self::of::<i64>(array, |out, nanos| pattern.format_time(out, nanos)),
                None => Self::plain::<i64>(array, datetime::write_time),
            },
            YearMonthInterval { start, end } => {
                Self::plain::<i32>(array, move |out, months| datetime::write_year_month(out, months, start, end))
            }
            DayTimeInterval { start, end } => {
                Self::plain::<i64>(array, move |out, micros| datetime::write_day_time(out, micros, start, end))
            }
            CalendarInterval => Self::plain::<IntervalMonthDayNano>(array, datetime::write_calendar_interval),
            Variant => Self::of::<Variants>(array, |out, variant| write_json(out, variant, times.zone)),
            TimestampNanos { .. } | Spatial { .. } => {
                Err(Error::not_implemented(format!("Writing {} as text", data_type.sql())))
            }
            Array { .. } | Map { .. } | Struct { .. } => {
                Err(Error::internal(format!("{data_type} was written as a scalar")))
            }
        }
    }
}

fn write_spaced_hex(out: &mut String, bytes: &[u8]) {
    out.push('[');
    for (place, byte) in bytes.iter().enumerate() {
        if place > 0 {
            out.push(' ');
        }
        text::write_hex(out, &[*byte]);
    }
    out.push(']');
}

/// The places among an array's elements, or a map's entries, of one row's.
pub fn entries(array: &dyn Array, row: usize) -> std::ops::Range<usize> {
    let offsets = array.as_map_opt().map_or_else(|| array.as_list::<i32>().value_offsets(), |map| map.value_offsets());
    offsets[row] as usize..offsets[row + 1] as usize
}

/// The arrays within a nested one, each with its type: elements, keys and values, or fields.
pub fn children<'a, 'b>(array: &'a dyn Array, data_type: &'b DataType) -> Vec<(&'a ArrayRef, &'b DataType)> {
    match data_type {
        DataType::Array { element, .. } => vec![(array.as_list::<i32>().values(), element)],
        DataType::Map { key, value, .. } => vec![(array.as_map().keys(), key), (array.as_map().values(), value)],
        DataType::Struct { fields } => {
            array.as_struct().columns().iter().zip(fields.iter().map(|field| &field.data_type)).collect()
        }
        _ => Vec::new(),
    }
}
