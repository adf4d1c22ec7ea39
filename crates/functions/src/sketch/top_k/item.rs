//! The items that are counted. Each is held as the bytes of its Arrow value, and written as DataSketches does.

use std::sync::Arc;

use arrow::array::{ArrayData, ArrayRef, AsArray, BooleanArray, StringViewArray, make_array};
use arrow::buffer::{MutableBuffer, NullBuffer};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::order::normalize;
use flintframe_plan::{DataType, Result};

use crate::sketch::cursor::Cursor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Codec {
    /// Eight to a byte.
    Boolean,
    Text,
    /// The first `written` of `held` bytes, after a tag for those of Java's types that have one.
    Number {
        tag: Option<u8>,
        written: usize,
        held: usize,
    },
    /// A count of bytes, and those bytes from the most significant.
    WideDecimal,
}

impl Codec {
    pub fn of(data_type: &DataType) -> Option<Self> {
        let (tag, written) = match data_type {
            DataType::Boolean => return Some(Self::Boolean),
            DataType::String => return Some(Self::Text),
            DataType::Decimal { precision: 19.., .. } => return Some(Self::WideDecimal),
            DataType::Byte => (Some(2), 1),
            DataType::Short => (Some(3), 2),
            DataType::Float => (Some(6), 4),
            DataType::Int | DataType::Date | DataType::Decimal { precision: ..=9, .. } => (Some(9), 4),
            DataType::Decimal { .. } => (Some(12), 8),
            DataType::Long | DataType::Double | DataType::Time { .. } => (None, 8),
            DataType::Timestamp | DataType::TimestampNtz => (None, 8),
            _ => return None,
        };
        Some(Self::Number { tag, written, held: arrow_type(data_type).primitive_width()? })
    }

    /// Java's `hashCode`, which decides the order of items that are equally frequent.
    pub fn hash_code(self, item: &[u8]) -> i32 {
        match self {
            Self::Boolean => 1237 - 6 * i32::from(item[0]),
            Self::Text => {
                let step = |code: i32, unit: u16| code.wrapping_mul(31).wrapping_add(unit.into());
                String::from_utf8_lossy(item).encode_utf16().fold(0, step)
            }
            _ if item.len() < 8 => sign_extended(item) as i32,
            _ => (sign_extended(item) ^ (sign_extended(item) >> 32)) as i32,
        }
    }

    pub fn write<'a>(self, items: impl Iterator<Item = &'a [u8]>, out: &mut Vec<u8>) {
        for (number, item) in items.enumerate() {
            match self {
                Self::Boolean => {
                    let earlier = if number.is_multiple_of(8) { 0 } else { out.pop().unwrap_or(0) };
                    out.push(earlier | (item[0] << (number % 8)));
                }
                Self::Text => out.extend((item.len() as u32).to_le_bytes().iter().chain(item)),
                Self::Number { tag, written, .. } => out.extend(tag.iter().chain(&item[..written])),
                Self::WideDecimal => {
                    let value = sign_extended(item);
                    let length = 16 - ((value ^ (value >> 127)).leading_zeros() - 1) / 8;
                    out.extend(length.to_le_bytes().iter().chain(item[..length as usize].iter().rev()));
                }
            }
        }
    }

    pub fn read(self, cursor: &mut Cursor<'_>, count: usize) -> Option<Vec<Vec<u8>>> {
        let bits = cursor.bytes(if self == Self::Boolean { count.div_ceil(8) } else { 0 })?;
        let item = |number: usize| match self {
            Self::Boolean => Some(vec![(bits[number / 8] >> (number % 8)) & 1]),
            Self::Text => {
                let length = cursor.u32()? as usize;
                Some(str::from_utf8(cursor.bytes(length)?).ok()?.into())
            }
            Self::Number { tag, written, held } => {
                (cursor.bytes(usize::from(tag.is_some()))? == tag.as_slice()).then_some(())?;
                Some(sign_extended(cursor.bytes(written)?).to_le_bytes()[..held].to_vec())
            }
            Self::WideDecimal => {
                let length = cursor.u32().filter(|length| (1..=16).contains(length))? as usize;
                let ascending: Vec<u8> = cursor.bytes(length)?.iter().rev().copied().collect();
                Some(sign_extended(&ascending).to_le_bytes().to_vec())
            }
        };
        (0..count).map(item).collect()
    }
}

/// The integer of one to sixteen little-endian bytes.
fn sign_extended(bytes: &[u8]) -> i128 {
    let mut all = [0; 16];
    all[16 - bytes.len()..].copy_from_slice(bytes);
    i128::from_le_bytes(all) >> (128 - 8 * bytes.len())
}

/// Calls back with each row and its item, which is `None` for a null.
pub(super) fn each_item(values: &ArrayRef, mut each: impl FnMut(usize, Option<&[u8]>)) -> Result<()> {
    if let Some(texts) = values.as_string_view_opt() {
        texts.iter().enumerate().for_each(|(row, text)| each(row, text.map(str::as_bytes)));
    } else if let Some(width) = values.data_type().primitive_width() {
        let data = normalize(values)?.to_data();
        let items = data.buffers()[0][data.offset() * width..].chunks(width).take(values.len());
        items.enumerate().for_each(|(row, item)| each(row, values.is_valid(row).then_some(item)));
    } else {
        for (row, value) in values.as_boolean().iter().enumerate() {
            each(row, value.map(|value| [u8::from(value)]).as_ref().map(|item| &item[..]));
        }
    }
    Ok(())
}

pub(super) fn item_array(items: &[Option<Vec<u8>>], layout: &Arrow) -> Result<ArrayRef> {
    let each = items.iter().map(Option::as_deref);
    let Some(width) = layout.primitive_width() else {
        return Ok(match layout {
            Arrow::Boolean => Arc::new(each.map(|item| Some(item?[0] == 1)).collect::<BooleanArray>()),
            _ => Arc::new(each.map(|item| item.map(String::from_utf8_lossy)).collect::<StringViewArray>()),
        });
    };
    let mut values = MutableBuffer::new(items.len() * width);
    each.for_each(|item| values.extend_from_slice(item.unwrap_or(&[0; 16][..width])));
    let nulls: NullBuffer = items.iter().map(Option::is_some).collect();
    Ok(make_array(
        ArrayData::builder(layout.clone()).len(items.len()).add_buffer(values.into()).nulls(Some(nulls)).build()?,
    ))
}
