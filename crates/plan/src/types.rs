//! Spark's data types.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::name::quote_if_needed;
use crate::{Error, Result};

/// The most digits that a decimal holds.
pub const MAX_PRECISION: u8 = 38;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum DataType {
    Null,
    Boolean,
    Byte,
    Short,
    Int,
    Long,
    Float,
    Double,
    Decimal {
        precision: u8,
        scale: i8,
    },
    String,
    /// Only in declarations: a resolved expression has `String` instead.
    Char {
        length: u32,
    },
    /// Only in declarations: a resolved expression has `String` instead.
    Varchar {
        length: u32,
    },
    Binary,
    Date,
    Timestamp,
    TimestampNtz,
    /// A timestamp with seven to nine decimals. It is a preview, which no file holds and no action returns.
    TimestampNanos {
        precision: u8,
        zoned: bool,
    },
    Time {
        precision: u8,
    },
    YearMonthInterval {
        start: IntervalUnit,
        end: IntervalUnit,
    },
    DayTimeInterval {
        start: IntervalUnit,
        end: IntervalUnit,
    },
    CalendarInterval,
    Array {
        element: Arc<DataType>,
        contains_null: bool,
    },
    Map {
        key: Arc<DataType>,
        value: Arc<DataType>,
        value_contains_null: bool,
    },
    Struct {
        fields: Arc<Vec<Field>>,
    },
    Variant,
    /// A geometry or a geography. With no `srid`, each value has a reference system of its own.
    Spatial {
        geography: bool,
        srid: Option<i32>,
    },
}

/// The fields of intervals, from the largest to the smallest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub enum IntervalUnit {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

/// A column of a schema, or a field of a struct.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(rename_all = "camelCase")]
pub struct Field {
    pub name: String,
    pub data_type: DataType,
    pub nullable: bool,
    /// A JSON object, as text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metadata: Option<String>,
}

/// A type or a schema as the user gave it: built from classes, or as DDL text that is yet to be parsed.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
pub enum TypeSpec {
    Ddl(String),
    Parsed(DataType),
}

impl Field {
    pub fn new(name: impl Into<String>, data_type: DataType, nullable: bool) -> Self {
        Self { name: name.into(), data_type, nullable, metadata: None }
    }
}

impl DataType {
    pub const YEAR_TO_MONTH: Self = Self::YearMonthInterval { start: IntervalUnit::Year, end: IntervalUnit::Month };
    pub const DAY_TO_SECOND: Self = Self::DayTimeInterval { start: IntervalUnit::Day, end: IntervalUnit::Second };

    pub const fn decimal(precision: u8, scale: i8) -> Self {
        Self::Decimal { precision, scale }
    }

    pub fn array(element: Self, contains_null: bool) -> Self {
        Self::Array { element: Arc::new(element), contains_null }
    }

    pub fn map(key: Self, value: Self, value_contains_null: bool) -> Self {
        Self::Map { key: Arc::new(key), value: Arc::new(value), value_contains_null }
    }

    pub fn structure(fields: impl IntoIterator<Item = Field>) -> Self {
        Self::Struct { fields: Arc::new(fields.into_iter().collect()) }
    }

    /// A spatial type in one of the common reference systems of the EPSG, or in any. Zero is a plane of no system.
    pub fn spatial(geography: bool, srid: Option<i32>) -> Result<Self> {
        let fits = match srid {
            None | Some(4258 | 4267 | 4269 | 4283 | 4326 | 4490 | 4612 | 4617 | 4674) => true,
            Some(0 | 2154 | 3035 | 3395 | 3857 | 25828..=25837 | 26901..=26923 | 27700) => !geography,
            Some(32601..=32660 | 32701..=32760) => !geography,
            Some(..2000) => false,
            Some(other) => return Err(Error::not_implemented(format!("The spatial reference system {other}"))),
        };
        let data_type = Self::Spatial { geography, srid };
        if fits {
            return Ok(data_type);
        }
        let message =
            format!("There is no type {}. Longitudes and latitudes usually have the SRID 4326.", data_type.sql());
        Err(Error::illegal_argument("ST_INVALID_SRID_VALUE", message))
    }

    pub fn is_integral(&self) -> bool {
        matches!(self, Self::Byte | Self::Short | Self::Int | Self::Long)
    }

    pub fn is_floating(&self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    pub fn is_numeric(&self) -> bool {
        self.is_integral() || self.is_floating() || matches!(self, Self::Decimal { .. })
    }

    /// A year-month or day-time interval; not the legacy calendar interval.
    pub fn is_ansi_interval(&self) -> bool {
        matches!(self, Self::YearMonthInterval { .. } | Self::DayTimeInterval { .. })
    }

    pub fn is_nested(&self) -> bool {
        matches!(self, Self::Array { .. } | Self::Map { .. } | Self::Struct { .. })
    }

    /// Whether values can be sorted and compared.
    pub fn is_orderable(&self) -> bool {
        !self.contains(&|part| {
            matches!(part, Self::Map { .. } | Self::Variant | Self::CalendarInterval | Self::Spatial { .. })
        })
    }

    /// Whether this type, or one nested in it, passes the test.
    pub fn contains(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Array { element, .. } => element.contains(test),
                Self::Map { key, value, .. } => key.contains(test) || value.contains(test),
                Self::Struct { fields } => fields.iter().any(|field| field.data_type.contains(test)),
                _ => false,
            }
    }

    /// The same type with nulls allowed at every level.
    #[must_use]
    pub fn as_nullable(&self) -> Self {
        match self {
            Self::Array { element, .. } => Self::array(element.as_nullable(), true),
            Self::Map { key, value, .. } => Self::map(key.as_nullable(), value.as_nullable(), true),
            Self::Struct { fields } => Self::structure(fields.iter().map(|field| Field {
                data_type: field.data_type.as_nullable(),
                nullable: true,
                ..field.clone()
            })),
            other => other.clone(),
        }
    }

    /// The same type with `String` for every `Char` and `Varchar`.
    #[must_use]
    pub fn without_lengths(&self) -> Self {
        match self {
            Self::Char { .. } | Self::Varchar { .. } => Self::String,
            Self::Array { element, contains_null } => Self::array(element.without_lengths(), *contains_null),
            Self::Map { key, value, value_contains_null } => {
                Self::map(key.without_lengths(), value.without_lengths(), *value_contains_null)
            }
            Self::Struct { fields } => Self::structure(
                fields.iter().map(|field| Field { data_type: field.data_type.without_lengths(), ..field.clone() }),
            ),
            other => other.clone(),
        }
    }

    /// The spelling in SQL, column names and error messages: `ARRAY<INT>`.
    pub fn sql(&self) -> String {
        match self {
            Self::Array { element, .. } => format!("ARRAY<{}>", element.sql()),
            Self::Map { key, value, .. } => format!("MAP<{}, {}>", key.sql(), value.sql()),
            Self::Struct { fields } => {
                let field = |field: &Field| {
                    let constraint = if field.nullable { "" } else { " NOT NULL" };
                    format!("{}: {}{constraint}", quote_if_needed(&field.name), field.data_type.sql())
                };
                format!("STRUCT<{}>", fields.iter().map(field).collect::<Vec<_>>().join(", "))
            }
            other => other.to_string().to_uppercase(),
        }
    }
}

impl fmt::Display for IntervalUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["year", "month", "day", "hour", "minute", "second"][*self as usize])
    }
}

impl fmt::Display for DataType {
    /// The spelling of `dtypes` and `typeof`: `array<int>`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("void"),
            Self::Boolean => f.write_str("boolean"),
            Self::Byte => f.write_str("tinyint"),
            Self::Short => f.write_str("smallint"),
            Self::Int => f.write_str("int"),
            Self::Long => f.write_str("bigint"),
            Self::Float => f.write_str("float"),
            Self::Double => f.write_str("double"),
            Self::Decimal { precision, scale } => write!(f, "decimal({precision},{scale})"),
            Self::String => f.write_str("string"),
            Self::Char { length } => write!(f, "char({length})"),
            Self::Varchar { length } => write!(f, "varchar({length})"),
            Self::Binary => f.write_str("binary"),
            Self::Date => f.write_str("date"),
            Self::Timestamp => f.write_str("timestamp"),
            Self::TimestampNtz => f.write_str("timestamp_ntz"),
            Self::TimestampNanos { precision, zoned } => {
                write!(f, "timestamp_{}({precision})", if *zoned { "ltz" } else { "ntz" })
            }
            Self::Spatial { geography, srid } => {
                let system = srid.map_or("any".to_owned(), |srid| srid.to_string());
                write!(f, "{}({system})", if *geography { "geography" } else { "geometry" })
            }
            Self::Time { precision } => write!(f, "time({precision})"),
            Self::YearMonthInterval { start, end } | Self::DayTimeInterval { start, end } if start == end => {
                write!(f, "interval {start}")
            }
            Self::YearMonthInterval { start, end } | Self::DayTimeInterval { start, end } => {
                write!(f, "interval {start} to {end}")
            }
            Self::CalendarInterval => f.write_str("interval"),
            Self::Array { element, .. } => write!(f, "array<{element}>"),
            Self::Map { key, value, .. } => write!(f, "map<{key},{value}>"),
            Self::Struct { fields } => {
                let fields: Vec<_> = fields.iter().map(|field| format!("{}:{}", field.name, field.data_type)).collect();
                write!(f, "struct<{}>", fields.join(","))
            }
            Self::Variant => f.write_str("variant"),
        }
    }
}
