//! Spark's JSON spelling of types, which Parquet footers carry and `from_json` accepts.

use flintframe_plan::{DataType, Field, IntervalUnit};
use serde_json::{Value, json};

pub fn write(data_type: &DataType) -> String {
    to_value(data_type).to_string()
}

/// `None` when the text is not such JSON, or names a type that is unknown here.
pub fn parse(text: &str) -> Option<DataType> {
    from_value(&serde_json::from_str(text).ok()?)
}

fn to_value(data_type: &DataType) -> Value {
    match data_type {
        DataType::Byte => "byte".into(),
        DataType::Short => "short".into(),
        DataType::Int => "integer".into(),
        DataType::Long => "long".into(),
        DataType::Array { element, contains_null } => {
            json!({"type": "array", "elementType": to_value(element), "containsNull": contains_null})
        }
        DataType::Map { key, value, value_contains_null } => {
            json!({"type": "map", "keyType": to_value(key), "valueType": to_value(value), "valueContainsNull": value_contains_null})
        }
        DataType::Struct { fields } => {
            let field = |field: &Field| {
                let metadata =
                    field.metadata.as_deref().and_then(|text| serde_json::from_str(text).ok()).unwrap_or(json!({}));
                json!({"name": field.name, "type": to_value(&field.data_type), "nullable": field.nullable, "metadata": metadata})
            };
            json!({"type": "struct", "fields": fields.iter().map(field).collect::<Vec<_>>()})
        }
        other => other.to_string().into(),
    }
}

fn from_value(value: &Value) -> Option<DataType> {
    if let Some(name) = value.as_str() {
        return from_name(name);
    }
    let allows_null = |value: &Value, key| value.get(key).and_then(Value::as_bool).unwrap_or(true);
    let part = |key| from_value(value.get(key)?);
    Some(match value.get("type")?.as_str()? {
        "array" => DataType::array(part("elementType")?, allows_null(value, "containsNull")),
        "map" => DataType::map(part("keyType")?, part("valueType")?, allows_null(value, "valueContainsNull")),
        "udt" => part("sqlType")?,
        "struct" => {
            let field = |field: &Value| {
                let metadata = field.get("metadata").filter(|each| each.as_object().is_some_and(|map| !map.is_empty()));
                let plain = Field::new(
                    field.get("name")?.as_str()?,
                    from_value(field.get("type")?)?,
                    allows_null(field, "nullable"),
                );
                Some(Field { metadata: metadata.map(Value::to_string), ..plain })
            };
            DataType::structure(value.get("fields")?.as_array()?.iter().map(field).collect::<Option<Vec<_>>>()?)
        }
        _ => return None,
    })
}

fn from_name(name: &str) -> Option<DataType> {
    use DataType::*;
    if let Some(units) = name.strip_prefix("interval ") {
        let (start, end) = units.split_once(" to ").unwrap_or((units, units));
        let (start, end) = (interval_unit(start)?, interval_unit(end)?);
        return Some(if end <= IntervalUnit::Month {
            YearMonthInterval { start, end }
        } else {
            DayTimeInterval { start, end }
        });
    }
    if let Some((name, arguments)) = name.strip_suffix(')').and_then(|rest| rest.split_once('(')) {
        return match (name, arguments.split_once(',')) {
            ("decimal", Some((precision, scale))) => {
                let (precision, scale): (u8, i8) = (precision.trim().parse().ok()?, scale.trim().parse().ok()?);
                let fits =
                    (1..=flintframe_plan::MAX_PRECISION).contains(&precision) && i16::from(scale) <= precision.into();
                fits.then_some(DataType::decimal(precision, scale))
            }
            ("time", None) => Some(Time { precision: arguments.parse().ok().filter(|precision| *precision <= 9)? }),
            ("char" | "varchar", None) => Some(String),
            _ => None,
        };
    }
    match name {
        "byte" => Some(Byte),
        "short" => Some(Short),
        "integer" => Some(Int),
        "long" => Some(Long),
        "decimal" => Some(DataType::decimal(10, 0)),
        _ => [Null, Boolean, Float, Double, String, Binary, Date, Timestamp, TimestampNtz, CalendarInterval, Variant]
            .into_iter()
            .find(|each| each.to_string() == name),
    }
}

fn interval_unit(name: &str) -> Option<IntervalUnit> {
    use IntervalUnit::*;
    [Year, Month, Day, Hour, Minute, Second].into_iter().find(|unit| unit.to_string() == name)
}
