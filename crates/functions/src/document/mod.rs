//! JSON, CSV, XML, Avro and variant values.

mod arguments;
mod avro;
mod csv;
mod json;
mod json_query;
mod path;
mod variant;
mod xml;
mod xpath;

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[
    avro::FUNCTIONS,
    csv::FUNCTIONS,
    json::FUNCTIONS,
    json_query::FUNCTIONS,
    variant::FUNCTIONS,
    variant::edit::FUNCTIONS,
    variant::schema::FUNCTIONS,
    xml::FUNCTIONS,
    xpath::FUNCTIONS,
];
