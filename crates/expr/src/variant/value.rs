//! Reading an encoded variant. The bytes may come from a file, so every offset is checked.

use flintframe_plan::{DataType, Error, MAX_PRECISION, Result, recurse};

use super::{VERSION, basic, primitive};

/// An object with fewer members is searched from its start.
const BISECTED_MEMBERS: usize = 16;

#[derive(Clone, Copy)]
pub struct Variant<'a> {
    pub metadata: &'a [u8],
    /// May run on past the value's end.
    pub value: &'a [u8],
}

/// The outermost level of a variant.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Null,
    Boolean(bool),
    Long(i64),
    Float(f32),
    Double(f64),
    /// The unscaled value and the scale.
    Decimal(i128, i8),
    Date(i32),
    Timestamp(i64),
    TimestampNtz(i64),
    Binary(&'a [u8]),
    String(&'a str),
    Uuid([u8; 16]),
    Object(Members<'a>),
    Array(Elements<'a>),
}

#[derive(Clone, Copy)]
pub struct Elements<'a> {
    pub count: usize,
    metadata: &'a [u8],
    offsets: &'a [u8],
    offset_width: usize,
    data: &'a [u8],
}

/// In the order of their names.
#[derive(Clone, Copy)]
pub struct Members<'a> {
    pub values: Elements<'a>,
    ids: &'a [u8],
    id_width: usize,
}

#[cold]
pub(super) fn malformed() -> Error {
    Error::runtime("MALFORMED_VARIANT", "The bytes of a variant are not well formed. Check where it came from.")
}

#[inline]
fn unsigned(bytes: &[u8], index: usize, width: usize) -> Option<usize> {
    Some(
        bytes
            .get(index * width..(index + 1) * width)?
            .iter()
            .rev()
            .fold(0, |number, byte| number << 8 | usize::from(*byte)),
    )
}

#[inline]
fn signed(bytes: &[u8], width: usize) -> Option<i128> {
    let (sign, rest) = bytes.get(..width)?.split_last()?;
    Some(rest.iter().rev().fold(i128::from(*sign as i8), |number, byte| number << 8 | i128::from(*byte)))
}

impl<'a> Variant<'a> {
    /// Decimals come without trailing zeros, as Spark reads them.
    #[inline]
    pub fn item(self) -> Result<Item<'a>> {
        self.decode().ok_or_else(|| {
            match self.value.first().filter(|header| *header & 3 == basic::PRIMITIVE).map(|header| header >> 2) {
                Some(kind) if kind > primitive::STRING && kind != primitive::UUID => Error::runtime(
                    "UNKNOWN_PRIMITIVE_TYPE_IN_VARIANT",
                    format!("A variant holds a value of the unknown type number {kind}."),
                ),
                _ => malformed(),
            }
        })
    }

    pub fn is_null(self) -> bool {
        self.value.first() == Some(&primitive::NULL)
    }

    /// Fails unless every part can be read.
    pub fn check(self) -> Result<()> {
        match self.item()? {
            Item::Object(members) => recurse(|| members.iter().try_for_each(|member| member?.1.check())),
            Item::Array(elements) => recurse(|| elements.iter().try_for_each(|element| element?.check())),
            _ => Ok(()),
        }
    }

    #[inline]
    fn decode(self) -> Option<Item<'a>> {
        let (header, body) = self.value.split_first()?;
        let detail = header >> 2;
        self.metadata.first().filter(|first| *first & 0x0f == VERSION)?;
        Some(match header & 3 {
            basic::SHORT_STRING => Item::String(str::from_utf8(body.get(..detail.into())?).ok()?),
            basic::OBJECT => {
                let id_width = usize::from(detail >> 2 & 3) + 1;
                let (ids, values) = self.container(body, detail, detail & 0x10 != 0, id_width)?;
                Item::Object(Members { values, ids, id_width })
            }
            basic::ARRAY => Item::Array(self.container(body, detail, detail & 4 != 0, 0)?.1),
            _ => decode_primitive(detail, body)?,
        })
    }

    fn container(
        self,
        body: &'a [u8],
        detail: u8,
        is_large: bool,
        id_width: usize,
    ) -> Option<(&'a [u8], Elements<'a>)> {
        let (count_width, offset_width) = (if is_large { 4 } else { 1 }, usize::from(detail & 3) + 1);
        let count = unsigned(body, 0, count_width)?;
        let (ids, rest) = body[count_width..].split_at_checked(count * id_width)?;
        let (offsets, data) = rest.split_at_checked((count + 1) * offset_width)?;
        Some((ids, Elements { count, metadata: self.metadata, offsets, offset_width, data }))
    }
}

#[inline]
fn decode_primitive(kind: u8, body: &[u8]) -> Option<Item<'_>> {
    use primitive::*;
    let counted = || body.get(4..4 + unsigned(body, 0, 4)?);
    Some(match kind {
        NULL => Item::Null,
        TRUE | FALSE => Item::Boolean(kind == TRUE),
        INT8..=INT64 => Item::Long(signed(body, 1 << (kind - INT8))? as i64),
        FLOAT => Item::Float(f32::from_le_bytes(*body.first_chunk()?)),
        DOUBLE => Item::Double(f64::from_le_bytes(*body.first_chunk()?)),
        DECIMAL32..=DECIMAL128 => {
            let (scale, digits) = body.split_first().filter(|(scale, _)| **scale <= MAX_PRECISION)?;
            let (mut unscaled, mut scale) = (signed(digits, 4 << (kind - DECIMAL32))?, *scale as i8);
            while scale > 0 && unscaled % 10 == 0 {
                (unscaled, scale) = (unscaled / 10, scale - 1);
            }
            crate::cast::decimal::fits(unscaled, MAX_PRECISION).then_some(Item::Decimal(unscaled, scale))?
        }
        DATE => Item::Date(i32::from_le_bytes(*body.first_chunk()?)),
        TIMESTAMP => Item::Timestamp(i64::from_le_bytes(*body.first_chunk()?)),
        TIMESTAMP_NTZ => Item::TimestampNtz(i64::from_le_bytes(*body.first_chunk()?)),
        BINARY => Item::Binary(counted()?),
        STRING => Item::String(str::from_utf8(counted()?).ok()?),
        UUID => Item::Uuid(*body.first_chunk()?),
        _ => return None,
    })
}

impl Item<'_> {
    /// The narrowest type of a scalar; `None` for an object, an array or a UUID.
    pub fn data_type(&self) -> Option<DataType> {
        Some(match *self {
            Self::Null => DataType::Null,
            Self::Boolean(_) => DataType::Boolean,
            Self::Long(_) => DataType::Long,
            Self::Float(_) => DataType::Float,
            Self::Double(_) => DataType::Double,
            Self::Decimal(unscaled, scale) => DataType::decimal(precision(unscaled, scale), scale),
            Self::Date(_) => DataType::Date,
            Self::Timestamp(_) => DataType::Timestamp,
            Self::TimestampNtz(_) => DataType::TimestampNtz,
            Self::Binary(_) => DataType::Binary,
            Self::String(_) => DataType::String,
            Self::Uuid(_) | Self::Object(_) | Self::Array(_) => return None,
        })
    }
}

pub(super) fn precision(unscaled: i128, scale: i8) -> u8 {
    (unscaled.unsigned_abs().checked_ilog10().unwrap_or(0) as u8 + 1).max(scale.max(0) as u8)
}

impl<'a> Elements<'a> {
    #[inline]
    fn at(&self, index: usize) -> Result<Variant<'a>> {
        let value = unsigned(self.offsets, index, self.offset_width).and_then(|offset| self.data.get(offset..));
        Ok(Variant { metadata: self.metadata, value: value.ok_or_else(malformed)? })
    }

    pub fn get(&self, index: usize) -> Result<Option<Variant<'a>>> {
        (index < self.count).then(|| self.at(index)).transpose()
    }

    pub fn iter(self) -> impl Iterator<Item = Result<Variant<'a>>> {
        (0..self.count).map(move |index| self.at(index))
    }
}

impl<'a> Members<'a> {
    #[inline]
    fn name(&self, index: usize) -> Result<&'a [u8]> {
        let find = || {
            let id = unsigned(self.ids, index, self.id_width)?;
            let (header, table) = self.values.metadata.split_first()?;
            let width = usize::from(header >> 6) + 1;
            let count = unsigned(table, 0, width).filter(|count| id < *count)?;
            table.get((count + 2) * width..)?.get(unsigned(table, id + 1, width)?..unsigned(table, id + 2, width)?)
        };
        find().ok_or_else(malformed)
    }

    pub fn get(&self, name: &str) -> Result<Option<Variant<'a>>> {
        let mut range = 0..self.values.count;
        // Writers order names by UTF-8 or by UTF-16, which agree on how any name compares with one in ASCII.
        while range.len() >= BISECTED_MEMBERS && name.is_ascii() {
            let middle = range.start.midpoint(range.end);
            if self.name(middle)? <= name.as_bytes() { range.start = middle } else { range.end = middle }
        }
        for index in range {
            if self.name(index)? == name.as_bytes() {
                return self.values.at(index).map(Some);
            }
        }
        Ok(None)
    }

    pub fn iter(self) -> impl Iterator<Item = Result<(&'a str, Variant<'a>)>> {
        (0..self.values.count)
            .map(move |index| Ok((str::from_utf8(self.name(index)?).map_err(|_| malformed())?, self.values.at(index)?)))
    }
}
