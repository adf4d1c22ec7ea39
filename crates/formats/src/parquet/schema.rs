//! Schemas that differ from file to file.

use flintframe_plan::{DataType, Error, Field};
use indexmap::IndexMap;

use crate::files::DataFile;
use crate::names::name_key;

/// Whether a stored type can be read as another with nothing lost.
pub fn can_read(stored: &DataType, wanted: &DataType) -> bool {
    use DataType::*;
    let whole_digits = |precision: &u8, scale: &i8| i16::from(*precision) - i16::from(*scale);
    match (stored, wanted) {
        (Null, _) | (_, Null) => true,
        (Byte | Short | Int, Byte | Short | Int | Long | Double | Date | YearMonthInterval { .. }) => true,
        (Byte | Short | Int, Decimal { precision, scale }) => whole_digits(precision, scale) >= 10,
        (Long, Decimal { precision, scale }) => whole_digits(precision, scale) >= 20,
        (Long, DayTimeInterval { .. })
        | (Timestamp | TimestampNtz, Long)
        | (Float, Double)
        | (Date, Int | TimestampNtz)
        | (Time { .. }, Time { .. }) => true,
        (String | Binary, String | Binary) | (Timestamp | TimestampNtz, Timestamp | TimestampNtz) => true,
        (Decimal { precision, scale }, Decimal { precision: wanted_precision, scale: wanted_scale }) => {
            wanted_scale >= scale && whole_digits(wanted_precision, wanted_scale) >= whole_digits(precision, scale)
        }
        (Array { element, .. }, Array { element: wanted, .. }) => can_read(element, wanted),
        (Map { key, value, .. }, Map { key: wanted_key, value: wanted_value, .. }) => {
            can_read(key, wanted_key) && can_read(value, wanted_value)
        }
        (Struct { fields }, Variant) => fields.iter().any(|field| field.name == "metadata"),
        (Struct { fields }, Struct { fields: wanted }) => wanted.iter().all(|wanted| {
            let exact = fields.iter().find(|field| field.name == wanted.name);
            let found =
                exact.or_else(|| fields.iter().find(|field| field.name.to_lowercase() == wanted.name.to_lowercase()));
            found.is_none_or(|field| can_read(&field.data_type, &wanted.data_type))
        }),
        _ => stored == wanted,
    }
}

/// The fields of the files so far, if there were any, with those of one more.
pub fn merge_file(
    known: Option<Vec<Field>>,
    fields: Vec<Field>,
    file: &DataFile,
    case_sensitive: bool,
) -> Result<Vec<Field>, Error> {
    let Some(known) = known else { return Ok(fields) };
    merge(&known, &fields, case_sensitive).map_err(|cause| {
        let message = format!(
            "The schema of {} does not fit those before it, at {cause}. Read the files apart and cast.",
            file.path.display()
        );
        Error::execution("CANNOT_MERGE_SCHEMAS", message)
    })
}

/// The fields of both, those of `left` first. The error says where they disagree.
pub fn merge(left: &[Field], right: &[Field], case_sensitive: bool) -> Result<Vec<Field>, String> {
    let mut merged: IndexMap<_, _> =
        left.iter().map(|field| (name_key(&field.name, case_sensitive), field.clone())).collect();
    for field in right {
        let known = merged.entry(name_key(&field.name, case_sensitive)).or_insert_with(|| field.clone());
        known.data_type = merge_types(&known.data_type, &field.data_type, case_sensitive)
            .map_err(|cause| format!("`{}`: {cause}", field.name))?;
    }
    Ok(merged.into_values().collect())
}

fn merge_types(left: &DataType, right: &DataType, case_sensitive: bool) -> Result<DataType, String> {
    use DataType::*;
    let both = |left, right| merge_types(left, right, case_sensitive);
    Ok(match (left, right) {
        _ if left == right => left.clone(),
        (Null, other) | (other, Null) => other.clone(),
        (Array { element: left, .. }, Array { element: right, .. }) => DataType::array(both(left, right)?, true),
        (Map { key, value, .. }, Map { key: other_key, value: other_value, .. }) => {
            DataType::map(both(key, other_key)?, both(value, other_value)?, true)
        }
        (Struct { fields: left }, Struct { fields: right }) => DataType::structure(merge(left, right, case_sensitive)?),
        (Decimal { precision, scale }, Decimal { precision: other, scale: other_scale }) if scale == other_scale => {
            DataType::decimal(*precision.max(other), *scale)
        }
        _ => return Err(format!("{left} against {right}")),
    })
}
