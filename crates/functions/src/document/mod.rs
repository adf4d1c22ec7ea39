//! JSON, CSV, XML and variant values.

mod arguments;
mod csv;
mod json;
mod json_query;
mod path;
mod variant;

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[
    csv::FUNCTIONS,
    json::FUNCTIONS,
    json_query::FUNCTIONS,
    variant::FUNCTIONS,
    variant::edit::FUNCTIONS,
    variant::schema::FUNCTIONS,
];
