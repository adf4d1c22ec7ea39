//! ORC's types, and the Spark types that they stand for. A footer lists them with each before its parts.

use std::io;

use flintframe_plan::{DataType, Field, MAX_PRECISION, recurse};

use super::corrupt;
use super::protobuf::{Draft, Message};
use crate::type_json;

/// The attribute in which Spark names a type that ORC lacks.
const SPARK_TYPE_KEY: &str = "spark.sql.catalyst.type";
const MAX_DEPTH: usize = 200;

/// In the order of their numbers in a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Boolean,
    Byte,
    Short,
    Int,
    Long,
    Float,
    Double,
    String,
    Binary,
    Timestamp,
    List,
    Map,
    Struct,
    Union,
    Decimal,
    Date,
    Varchar,
    Char,
    Instant,
}

const KINDS: [Kind; 19] = {
    use Kind::*;
    [
        Boolean, Byte, Short, Int, Long, Float, Double, String, Binary, Timestamp, List, Map, Struct, Union, Decimal,
        Date, Varchar, Char, Instant,
    ]
};

pub struct Type {
    /// Its place in the footer's list, by which streams name their column.
    pub id: u64,
    pub kind: Kind,
    pub data_type: DataType,
    pub parts: Vec<Type>,
}

/// How a type is stored; `None` if it cannot be.
pub fn kind_of(data_type: &DataType) -> Option<Kind> {
    use DataType::*;
    Some(match data_type {
        Boolean => Kind::Boolean,
        Byte => Kind::Byte,
        Short => Kind::Short,
        Int | YearMonthInterval { .. } => Kind::Int,
        Long | TimestampNtz | DayTimeInterval { .. } | Time { .. } => Kind::Long,
        Float => Kind::Float,
        Double => Kind::Double,
        Decimal { scale: 0.., .. } => Kind::Decimal,
        String | Char { .. } | Varchar { .. } => Kind::String,
        Binary => Kind::Binary,
        Date => Kind::Date,
        Timestamp => Kind::Timestamp,
        Array { .. } => Kind::List,
        Map { .. } => Kind::Map,
        Struct { .. } => Kind::Struct,
        _ => return None,
    })
}

impl Type {
    /// Reads the type that is next in the list, and its parts.
    pub fn read(listed: &[Message<'_>], next: &mut u64, depth: usize) -> io::Result<Self> {
        let damaged = || corrupt("its list of types is damaged");
        let (id, message) = (*next, listed.get(*next as usize).ok_or_else(damaged)?);
        if depth > MAX_DEPTH {
            return Err(corrupt("its types are nested more than 200 deep"));
        }
        *next += 1;
        let kind = *KINDS
            .get(message.number(1) as usize)
            .ok_or_else(|| corrupt(&format!("it has a column of the unknown type {}", message.number(1))))?;
        let part = |id| if id == *next { Self::read(listed, next, depth + 1) } else { Err(damaged()) };
        let parts = message.numbers(2).into_iter().map(part).collect::<io::Result<Vec<_>>>()?;
        let structure = |names: Vec<String>| {
            DataType::structure(
                names.into_iter().zip(&parts).map(|(name, part)| Field::new(name, part.data_type.clone(), true)),
            )
        };
        let plain = match (kind, &parts[..]) {
            (Kind::Boolean, []) => DataType::Boolean,
            (Kind::Byte, []) => DataType::Byte,
            (Kind::Short, []) => DataType::Short,
            (Kind::Int, []) => DataType::Int,
            (Kind::Long, []) => DataType::Long,
            (Kind::Float, []) => DataType::Float,
            (Kind::Double, []) => DataType::Double,
            (Kind::String | Kind::Varchar | Kind::Char, []) => DataType::String,
            (Kind::Binary, []) => DataType::Binary,
            (Kind::Date, []) => DataType::Date,
            (Kind::Timestamp | Kind::Instant, []) => DataType::Timestamp,
            (Kind::Decimal, []) => match (message.number(5), message.number(6)) {
                // The first versions of Hive declared neither.
                (0, _) => DataType::decimal(MAX_PRECISION, 10),
                (precision, scale) if scale <= precision && precision <= MAX_PRECISION.into() => {
                    DataType::decimal(precision as u8, scale as i8)
                }
                _ => return Err(damaged()),
            },
            (Kind::List, [element]) => DataType::array(element.data_type.clone(), true),
            (Kind::Map, [key, value]) => DataType::map(key.data_type.clone(), value.data_type.clone(), true),
            (Kind::Struct, _) if message.bytes(3).count() == parts.len() => structure(message.texts(3).collect()),
            (Kind::Union, _) => structure((0..parts.len()).map(|place| format!("member{place}")).collect()),
            _ => return Err(damaged()),
        };
        let attributes = message.messages(7)?;
        let named = attributes
            .iter()
            .find(|pair| pair.texts(1).any(|key| key == SPARK_TYPE_KEY))
            .and_then(|pair| pair.texts(2).next());
        let sparks = named.and_then(|name| type_json::parse(&format!("\"{name}\"")));
        let data_type =
            sparks.filter(|own| matches!(kind, Kind::Int | Kind::Long) && kind_of(own) == Some(kind)).unwrap_or(plain);
        Ok(Self { id, kind, data_type, parts })
    }

    /// Numbers a type that ORC can store, and its parts.
    pub fn of(data_type: &DataType, next: &mut u64) -> Option<Self> {
        let id = std::mem::replace(next, *next + 1);
        let parts: Vec<&DataType> = match data_type {
            DataType::Array { element, .. } => vec![element],
            DataType::Map { key, value, .. } => vec![key, value],
            DataType::Struct { fields } => fields.iter().map(|field| &field.data_type).collect(),
            _ => Vec::new(),
        };
        let parts = recurse(|| parts.into_iter().map(|part| Self::of(part, next)).collect::<Option<_>>())?;
        Some(Self { id, kind: kind_of(data_type)?, data_type: data_type.clone(), parts })
    }

    pub fn fields(&self) -> Vec<Field> {
        if let DataType::Struct { fields } = &self.data_type { fields.to_vec() } else { Vec::new() }
    }

    /// Adds it and its parts to a footer.
    pub fn write(&self, footer: &mut Draft) {
        let mut message = Draft::default();
        message.number(1, self.kind as u64).packed(2, &self.parts.iter().map(|part| part.id).collect::<Vec<_>>());
        for field in self.fields() {
            message.bytes(3, field.name.as_bytes());
        }
        match self.data_type {
            DataType::Decimal { precision, scale } => message.number(5, precision.into()).number(6, scale as u64),
            DataType::TimestampNtz
            | DataType::Time { .. }
            | DataType::YearMonthInterval { .. }
            | DataType::DayTimeInterval { .. } => message.message(
                7,
                Draft::default().bytes(1, SPARK_TYPE_KEY.as_bytes()).bytes(2, self.data_type.to_string().as_bytes()),
            ),
            _ => &mut message,
        };
        footer.message(4, &message);
        recurse(|| self.parts.iter().for_each(|part| part.write(footer)));
    }
}
