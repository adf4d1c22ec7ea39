//! Making structs, and changing the names of their fields.

use flintframe_plan::Result;

use super::horizontal::first_input;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::Name;
use crate::error;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("struct", |call| {
        first_input(call)?;
        Column::structure(call.names.iter().cloned().zip(call.columns()?).collect(), call.rows, None)
    })
    .variadic(),
    Definition::elementwise("struct.renameFields", rename),
    Definition::elementwise("struct.drop", drop_fields),
    Definition::elementwise("name.affixFields", |call| {
        let (prefix, suffix) = (call.options.or("prefix", "")?, call.options.or("suffix", "")?);
        rebuild(call, |fields| {
            Ok(fields.into_iter().map(|(name, values)| (format!("{prefix}{name}{suffix}").into(), values)).collect())
        })
    }),
];

type Fields = Vec<(Name, Column)>;

fn rebuild(call: &Call<'_>, change: impl FnOnce(Fields) -> Result<Fields>) -> Result<Column> {
    let column = call.column(0)?;
    Column::structure(change(column.fields()?)?, call.rows, column.validity())
}

fn rename(call: &Call<'_>) -> Result<Column> {
    let names = call.options.required::<Vec<Name>>("names")?;
    rebuild(call, |fields| {
        if names.len() != fields.len() {
            return Err(error::schema(format!("There are {} names for {} fields.", names.len(), fields.len())));
        }
        Ok(names.into_iter().zip(fields).map(|(name, (_, values))| (name, values)).collect())
    })
}

fn drop_fields(call: &Call<'_>) -> Result<Column> {
    let (names, strict) = (call.options.required::<Vec<Name>>("names")?, call.options.or("strict", true)?);
    rebuild(call, |fields| match names.iter().find(|name| strict && fields.iter().all(|(own, _)| own != *name)) {
        Some(name) => Err(error::field_not_found(format!("The struct has no field named {name:?}."))),
        None => Ok(fields.into_iter().filter(|(name, _)| !names.contains(name)).collect()),
    })
}
