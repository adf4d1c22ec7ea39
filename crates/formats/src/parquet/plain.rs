//! Parquet's plain encoding, decoded straight into the engine's layouts.

use arrow::array::ArrayRef;
use arrow::buffer::{Buffer, NullBuffer};
use arrow::datatypes::DataType as Arrow;
use bytes::{Buf, Bytes};
use flintframe_expr::kernel::Output;
use parquet::basic::Type as Physical;
use parquet::errors::Result;
use parquet::schema::types::ColumnDescriptor;

use super::corrupt;
use crate::values::views::{Content, view, view_array};

/// The values of one column that have been decoded for one batch, with no places for nulls yet.
pub enum Plain {
    Four(Vec<i32>),
    Eight(Vec<i64>),
    /// Stored in this many bytes.
    Decimal {
        values: Vec<i128>,
        width: usize,
        is_big_endian: bool,
    },
    Views {
        views: Vec<u128>,
        buffers: Vec<Buffer>,
        content: Content,
    },
}

impl Plain {
    /// `None` for a type that is left to the general reader.
    pub fn new(column: &ColumnDescriptor, arrow: &Arrow) -> Option<Self> {
        let decimal = |width, is_big_endian| Some(Self::Decimal { values: Vec::new(), width, is_big_endian });
        let views = |content| Some(Self::Views { views: Vec::new(), buffers: Vec::new(), content });
        match (column.physical_type(), arrow) {
            (Physical::INT32, Arrow::Int32 | Arrow::Date32) | (Physical::FLOAT, _) => Some(Self::Four(Vec::new())),
            (Physical::INT64, Arrow::Int64 | Arrow::Timestamp(..)) | (Physical::DOUBLE, _) => {
                Some(Self::Eight(Vec::new()))
            }
            (Physical::INT32, Arrow::Decimal128(..)) => decimal(4, false),
            (Physical::INT64, Arrow::Decimal128(..)) => decimal(8, false),
            (Physical::FIXED_LEN_BYTE_ARRAY, Arrow::Decimal128(..)) if (1..=16).contains(&column.type_length()) => {
                decimal(column.type_length() as usize, true)
            }
            (Physical::BYTE_ARRAY, Arrow::Utf8View) => views(Content::Text),
            (Physical::BYTE_ARRAY, Arrow::BinaryView) => views(Content::Binary),
            _ => None,
        }
    }

    /// Moves the page past `count` values, and keeps all of them or those at these ascending places.
    pub fn decode(&mut self, page: &mut Bytes, count: usize, places: Option<&[u32]>) -> Result<()> {
        let length = match self {
            Self::Four(values) => fixed(page, count, places, values, i32::from_le_bytes),
            Self::Eight(values) => fixed(page, count, places, values, i64::from_le_bytes),
            Self::Decimal { values, width, is_big_endian: true } => big_endian(page, count, *width, places, values),
            Self::Decimal { values, width: 4, .. } => {
                fixed(page, count, places, values, |bytes| i32::from_le_bytes(bytes).into())
            }
            Self::Decimal { values, .. } => {
                fixed(page, count, places, values, |bytes| i64::from_le_bytes(bytes).into())
            }
            Self::Views { views, buffers, content } => {
                let before = views.len();
                let length = variable(page, count, places, buffers.len() as u32, views);
                if let Some(length) = length.filter(|_| views.len() > before) {
                    if *content == Content::Text && !page[..length].is_ascii() {
                        *content = Content::UncheckedText;
                    }
                    buffers.push(page.slice(..length).into());
                }
                length
            }
        };
        page.advance(length.ok_or_else(|| corrupt("a page ends before its last value"))?);
        Ok(())
    }

    /// Takes what has been decoded, as the rows that are not null.
    pub fn finish(&mut self, nulls: Option<NullBuffer>, arrow: &Arrow) -> ArrayRef {
        match self {
            Self::Four(values) => i32::array(spread(values, nulls.as_ref()), nulls, arrow),
            Self::Eight(values) => i64::array(spread(values, nulls.as_ref()), nulls, arrow),
            Self::Decimal { values, .. } => i128::array(spread(values, nulls.as_ref()), nulls, arrow),
            Self::Views { views, buffers, content } => {
                let array = view_array(spread(views, nulls.as_ref()), std::mem::take(buffers), nulls, *content);
                if *content == Content::UncheckedText {
                    *content = Content::Text;
                }
                array
            }
        }
    }
}

/// Takes the values, with a zero put in at the place of each null.
pub fn spread<T: Copy + Default>(values: &mut Vec<T>, nulls: Option<&NullBuffer>) -> Vec<T> {
    let dense = std::mem::take(values);
    let Some(nulls) = nulls else { return dense };
    let mut spread = vec![T::default(); nulls.len()];
    nulls.valid_indices().zip(dense).for_each(|(place, value)| spread[place] = value);
    spread
}

/// Like the two below, gives the count of bytes that the values take, or `None` when the page is too short.
fn fixed<const WIDTH: usize, T>(
    page: &[u8],
    count: usize,
    places: Option<&[u32]>,
    out: &mut Vec<T>,
    convert: impl Fn([u8; WIDTH]) -> T,
) -> Option<usize> {
    let stored = page.as_chunks::<WIDTH>().0.get(..count)?;
    match places {
        None => out.extend(stored.iter().map(|bytes| convert(*bytes))),
        Some(places) => out.extend(places.iter().map(|place| convert(stored[*place as usize]))),
    }
    Some(count * WIDTH)
}

fn big_endian(page: &[u8], count: usize, width: usize, places: Option<&[u32]>, out: &mut Vec<i128>) -> Option<usize> {
    let stored = page.get(..count * width)?;
    let value = |place: usize| {
        let rest = &stored[place * width..];
        let leading =
            rest.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)));
        i128::from_be_bytes(leading) >> (8 * (16 - width))
    };
    match places {
        None => out.extend((0..count).map(value)),
        Some(places) => out.extend(places.iter().map(|place| value(*place as usize))),
    }
    Some(stored.len())
}

fn variable(page: &[u8], count: usize, places: Option<&[u32]>, buffer: u32, out: &mut Vec<u128>) -> Option<usize> {
    // Gives the start and the length of the value at `end`, and moves `end` past it.
    let step = |end: &mut usize| {
        let length = u32::from_le_bytes(*page.get(*end..)?.first_chunk()?) as usize;
        let start = *end + 4;
        *end = start + length;
        (*end <= page.len()).then_some((start, length))
    };
    let (mut end, mut passed) = (0, 0);
    let wanted = places.map_or(count, <[u32]>::len);
    out.reserve(wanted.min(page.len() / 4));
    for number in 0..wanted {
        let place = places.map_or(number, |places| places[number] as usize);
        (passed..place).try_for_each(|_| step(&mut end).map(drop))?;
        let (start, length) = step(&mut end)?;
        out.push(view(page, start, length, buffer, start as u32));
        passed = place + 1;
    }
    (passed..count).try_for_each(|_| step(&mut end).map(drop))?;
    Some(end)
}
