//! Polars' types, and the one Arrow layout of each.

use std::fmt;
use std::sync::Arc;

use arrow::datatypes::{self as arrow_types, DataType as Arrow};
use flintframe_expr::layout::element_field;
use serde::{Deserialize, Serialize};

pub type Name = Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum TimeUnit {
    #[serde(rename = "ms")]
    Milliseconds,
    #[serde(rename = "us")]
    Microseconds,
    #[serde(rename = "ns")]
    Nanoseconds,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Field {
    pub name: Name,
    pub dtype: DType,
}

/// In JSON it is what `src/polars/dtypes.ts` writes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "type")]
pub enum DType {
    Null,
    Boolean,
    Int8,
    Int16,
    Int32,
    Int64,
    /// Laid out as a decimal of scale zero, whose precision is not enforced.
    Int128,
    UInt8,
    UInt16,
    UInt32,
    UInt64,
    Float32,
    Float64,
    Decimal {
        precision: u8,
        scale: i8,
    },
    String,
    /// Laid out, compared and sorted as strings.
    Categorical,
    /// Laid out as `u32` places among the categories.
    Enum {
        categories: Arc<[Name]>,
    },
    Binary,
    Date,
    /// With a zone the values are instants. The layout then says UTC, as Spark's does, whichever the zone.
    Datetime {
        unit: TimeUnit,
        zone: Option<Name>,
    },
    Duration {
        unit: TimeUnit,
    },
    /// Nanoseconds since midnight.
    Time,
    List {
        inner: Arc<DType>,
    },
    /// Laid out as a list.
    Array {
        inner: Arc<DType>,
        size: usize,
    },
    Struct {
        fields: Arc<[Field]>,
    },
}

impl TimeUnit {
    pub fn per_second(self) -> i64 {
        match self {
            Self::Milliseconds => 1_000,
            Self::Microseconds => 1_000_000,
            Self::Nanoseconds => 1_000_000_000,
        }
    }

    pub fn per_day(self) -> i64 {
        self.per_second() * 86_400
    }

    /// The nanoseconds in one of these.
    pub fn nanoseconds(self) -> i64 {
        1_000_000_000 / self.per_second()
    }

    pub fn arrow(self) -> arrow_types::TimeUnit {
        match self {
            Self::Milliseconds => arrow_types::TimeUnit::Millisecond,
            Self::Microseconds => arrow_types::TimeUnit::Microsecond,
            Self::Nanoseconds => arrow_types::TimeUnit::Nanosecond,
        }
    }
}

impl Field {
    pub fn new(name: impl Into<Name>, dtype: DType) -> Self {
        Self { name: name.into(), dtype }
    }

    pub fn arrow(&self) -> arrow_types::Field {
        arrow_types::Field::new(&*self.name, self.dtype.arrow(), true)
    }
}

impl DType {
    pub fn list(inner: Self) -> Self {
        Self::List { inner: Arc::new(inner) }
    }

    pub fn arrow(&self) -> Arrow {
        match self {
            Self::Null => Arrow::Null,
            Self::Boolean => Arrow::Boolean,
            Self::Int8 => Arrow::Int8,
            Self::Int16 => Arrow::Int16,
            Self::Int32 => Arrow::Int32,
            Self::Int64 => Arrow::Int64,
            Self::Int128 => Arrow::Decimal128(38, 0),
            Self::UInt8 => Arrow::UInt8,
            Self::UInt16 => Arrow::UInt16,
            Self::UInt32 | Self::Enum { .. } => Arrow::UInt32,
            Self::UInt64 => Arrow::UInt64,
            Self::Float32 => Arrow::Float32,
            Self::Float64 => Arrow::Float64,
            Self::Decimal { precision, scale } => Arrow::Decimal128(*precision, *scale),
            Self::String | Self::Categorical => Arrow::Utf8View,
            Self::Binary => Arrow::BinaryView,
            Self::Date => Arrow::Date32,
            Self::Datetime { unit, zone } => Arrow::Timestamp(unit.arrow(), zone.as_ref().map(|_| "UTC".into())),
            Self::Duration { unit } => Arrow::Duration(unit.arrow()),
            Self::Time => Arrow::Time64(arrow_types::TimeUnit::Nanosecond),
            Self::List { inner } | Self::Array { inner, .. } => Arrow::List(element_field(inner.arrow())),
            Self::Struct { fields } => Arrow::Struct(fields.iter().map(Field::arrow).collect()),
        }
    }

    pub fn is_signed(&self) -> bool {
        matches!(self, Self::Int8 | Self::Int16 | Self::Int32 | Self::Int64 | Self::Int128)
    }

    pub fn is_unsigned(&self) -> bool {
        matches!(self, Self::UInt8 | Self::UInt16 | Self::UInt32 | Self::UInt64)
    }

    pub fn is_integer(&self) -> bool {
        self.is_signed() || self.is_unsigned()
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Self::Float32 | Self::Float64)
    }

    /// Integers, floats and decimals.
    pub fn is_numeric(&self) -> bool {
        self.is_integer() || self.is_float() || matches!(self, Self::Decimal { .. })
    }

    pub fn is_temporal(&self) -> bool {
        matches!(self, Self::Date | Self::Datetime { .. } | Self::Duration { .. } | Self::Time)
    }

    pub fn is_nested(&self) -> bool {
        matches!(self, Self::List { .. } | Self::Array { .. } | Self::Struct { .. })
    }

    /// The type of a list's or an array's elements.
    pub fn inner(&self) -> Option<&Self> {
        match self {
            Self::List { inner } | Self::Array { inner, .. } => Some(inner),
            _ => None,
        }
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Milliseconds => "ms",
            Self::Microseconds => "μs",
            Self::Nanoseconds => "ns",
        })
    }
}

impl fmt::Display for DType {
    /// The short name that heads a column in the box.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Null => "null",
            Self::Boolean => "bool",
            Self::Int8 => "i8",
            Self::Int16 => "i16",
            Self::Int32 => "i32",
            Self::Int64 => "i64",
            Self::Int128 => "i128",
            Self::UInt8 => "u8",
            Self::UInt16 => "u16",
            Self::UInt32 => "u32",
            Self::UInt64 => "u64",
            Self::Float32 => "f32",
            Self::Float64 => "f64",
            Self::String => "str",
            Self::Categorical => "cat",
            Self::Enum { .. } => "enum",
            Self::Binary => "binary",
            Self::Date => "date",
            Self::Time => "time",
            Self::Decimal { precision, scale } => return write!(f, "decimal[{precision},{scale}]"),
            Self::Datetime { unit, zone: None } => return write!(f, "datetime[{unit}]"),
            Self::Datetime { unit, zone: Some(zone) } => return write!(f, "datetime[{unit}, {zone}]"),
            Self::Duration { unit } => return write!(f, "duration[{unit}]"),
            Self::List { inner } => return write!(f, "list[{inner}]"),
            Self::Struct { fields } => return write!(f, "struct[{}]", fields.len()),
            Self::Array { inner, size } => {
                let (mut leaf, mut sizes) = (&**inner, vec![size.to_string()]);
                while let Self::Array { inner, size } = leaf {
                    sizes.push(size.to_string());
                    leaf = inner;
                }
                let shape = if sizes.len() == 1 { sizes.concat() } else { format!("({})", sizes.join(", ")) };
                return write!(f, "array[{leaf}, {shape}]");
            }
        })
    }
}
