//! JSON, CSV, XML and variant values.

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[];
