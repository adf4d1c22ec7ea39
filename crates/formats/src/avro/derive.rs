//! The Avro schema that Spark gives a type.

use flintframe_expr::cast::decimal::POWERS_OF_TEN;
use flintframe_plan::{DataType, Error, Result, recurse};
use serde_json::{Value as Json, json};

use super::schema::SPARK_TYPE_KEY;

/// A record is named after its field, within the names of those around it.
pub(super) fn schema(data_type: &DataType, nullable: bool, name: &str, namespace: &str) -> Result<Json> {
    use DataType::*;
    let full_name = if namespace.is_empty() { name.to_owned() } else { format!("{namespace}.{name}") };
    let inner = |data_type: &DataType, nullable: &bool| recurse(|| schema(data_type, *nullable, name, namespace));
    let plain = match data_type {
        Null => return Ok(json!("null")),
        Boolean => json!("boolean"),
        Byte | Short | Int => json!("int"),
        Long => json!("long"),
        Float => json!("float"),
        Double => json!("double"),
        String | Char { .. } | Varchar { .. } => json!("string"),
        Binary => json!("bytes"),
        Date => json!({ "type": "int", "logicalType": "date" }),
        Timestamp => json!({ "type": "long", "logicalType": "timestamp-micros" }),
        TimestampNtz => json!({ "type": "long", "logicalType": "local-timestamp-micros" }),
        Time { precision: ..=6 } => {
            json!({ "type": "long", "logicalType": "time-micros", SPARK_TYPE_KEY: data_type.to_string() })
        }
        YearMonthInterval { .. } => json!({ "type": "int", SPARK_TYPE_KEY: data_type.to_string() }),
        DayTimeInterval { .. } | Time { .. } => json!({ "type": "long", SPARK_TYPE_KEY: data_type.to_string() }),
        Decimal { precision, scale: scale @ 0.. } => {
            let size = (POWERS_OF_TEN[usize::from(*precision)].ilog2() + 2).div_ceil(8);
            json!({ "type": "fixed", "name": "fixed", "namespace": full_name, "size": size, "logicalType": "decimal", "precision": precision, "scale": scale })
        }
        Array { element, contains_null } => json!({ "type": "array", "items": inner(element, contains_null)? }),
        Map { key, value, value_contains_null } if **key == String => {
            json!({ "type": "map", "values": inner(value, value_contains_null)? })
        }
        Struct { fields } => {
            let members = fields.iter().map(|field| {
                let name = checked_name(&field.name)?;
                Ok(json!({ "name": name, "type": recurse(|| schema(&field.data_type, field.nullable, name, &full_name))? }))
            });
            let mut record = json!({ "type": "record", "name": checked_name(name)? });
            if !namespace.is_empty() {
                record["namespace"] = namespace.into();
            }
            record["fields"] = members.collect::<Result<Vec<_>>>()?.into();
            record
        }
        _ => {
            return Err(Error::analysis(
                "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
                format!("Avro cannot hold {}. Cast it first.", data_type.sql()),
            ));
        }
    };
    Ok(if nullable { json!([plain, "null"]) } else { plain })
}

fn checked_name(name: &str) -> Result<&str> {
    if name.starts_with(|first: char| !first.is_numeric())
        && name.chars().all(|character| character.is_alphanumeric() || character == '_')
    {
        return Ok(name);
    }
    let message = format!(
        "Avro cannot hold the name `{name}`. Rename it with letters, digits and underscores, and no digit first."
    );
    Err(Error::analysis("INVALID_COLUMN_NAME_AS_PATH", message))
}
