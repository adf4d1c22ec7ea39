//! Arrays, maps, structs, higher-order functions and generators.

mod access;
mod canonical;
mod construct;
mod edit;
pub(crate) mod equality;
mod fold;
mod generators;
mod lambda;
pub(crate) mod lists;
mod maps;
mod order;
mod search;
mod sequence;
mod sets;
mod shuffle;
mod structs;
mod transform;
pub(crate) mod types;

pub use access::extract;
pub use canonical::sorted_maps;
pub(crate) use construct::concat;
pub use construct::make_array;
pub(crate) use edit::check_length;
pub(crate) use maps::{KeyPolicy, checked_map};
pub(crate) use order::{element_order, reverse};
pub(crate) use structs::struct_array;
pub use structs::{find_field, make_struct, struct_field, update_field};

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[
    access::FUNCTIONS,
    construct::FUNCTIONS,
    edit::FUNCTIONS,
    fold::FUNCTIONS,
    generators::FUNCTIONS,
    maps::FUNCTIONS,
    order::FUNCTIONS,
    search::FUNCTIONS,
    sequence::FUNCTIONS,
    sets::FUNCTIONS,
    shuffle::FUNCTIONS,
    structs::FUNCTIONS,
    transform::FUNCTIONS,
];
