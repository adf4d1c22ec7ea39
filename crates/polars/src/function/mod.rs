//! Every function of expressions, under the name of its method.

mod aggregate;
mod binary;
mod bins;
mod cast;
mod decimal;
mod distinct;
mod gather;
mod horizontal;
mod json;
mod kernel;
mod list;
mod math;
mod nulls;
mod number;
mod operator;
mod random;
mod range;
mod sort;
mod string;
mod structs;
mod supertype;
mod temporal;
mod window;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use cast::{cast, write_double};
pub use supertype::{common_type, supertype, unify};
pub use temporal::{Interval, Timeline, format as format_temporal, write_duration};

use crate::call::Definition;

const TABLES: &[&[&[Definition]]] = &[
    aggregate::TABLES,
    list::TABLES,
    operator::TABLES,
    string::TABLES,
    temporal::TABLES,
    window::TABLES,
    &[
        binary::FUNCTIONS,
        bins::FUNCTIONS,
        cast::FUNCTIONS,
        distinct::FUNCTIONS,
        gather::FUNCTIONS,
        horizontal::FUNCTIONS,
        json::FUNCTIONS,
        math::FUNCTIONS,
        nulls::FUNCTIONS,
        random::FUNCTIONS,
        range::FUNCTIONS,
        sort::FUNCTIONS,
        structs::FUNCTIONS,
    ],
];

pub fn find(name: &str) -> Option<&'static Definition> {
    static BY_NAME: LazyLock<HashMap<&str, &Definition>> = LazyLock::new(|| {
        TABLES.iter().copied().flatten().copied().flatten().map(|definition| (definition.name, definition)).collect()
    });
    BY_NAME.get(name).copied()
}
