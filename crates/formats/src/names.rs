//! Column names in files.

use std::borrow::Cow;
use std::collections::HashSet;

use flintframe_plan::{DataType, Error, Field, Result, Settings, recurse};

/// What two names share when they are the same name.
pub fn name_key(name: &str, case_sensitive: bool) -> Cow<'_, str> {
    if case_sensitive { name.into() } else { name.to_lowercase().into() }
}

/// Refuses a repeated name at any depth, since a file's columns are found by name.
pub fn check_distinct(fields: &[Field], settings: &Settings) -> Result<()> {
    let mut seen = HashSet::new();
    for field in fields {
        if !seen.insert(name_key(&field.name, settings.case_sensitive)) {
            let message = format!(
                "More than one column is named `{}`, and a file cannot tell them apart. Rename or drop one.",
                field.name
            );
            return Err(Error::analysis("COLUMN_ALREADY_EXISTS", message));
        }
        check_within(&field.data_type, settings)?;
    }
    Ok(())
}

fn check_within(data_type: &DataType, settings: &Settings) -> Result<()> {
    recurse(|| match data_type {
        DataType::Struct { fields } => check_distinct(fields, settings),
        DataType::Array { element, .. } => check_within(element, settings),
        DataType::Map { key, value, .. } => check_within(key, settings).and_then(|()| check_within(value, settings)),
        _ => Ok(()),
    })
}
