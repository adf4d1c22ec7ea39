//! Spark's built-in functions as Arrow kernels.
//!
//! A function is one `Definition`: its names, its parameters, and a builder that checks and casts
//! the arguments of a `Call` and returns a typed expression.

mod aggregate;
mod binary;
mod call;
mod collection;
mod datetime;
mod document;
mod math;
mod operator;
mod registry;
mod sketch;
mod spatial;
mod string;
mod window;

pub use call::*;
pub use collection::{extract, find_field, make_array, make_struct, sorted_maps, struct_field, update_field};
pub use math::{sample_condition, sample_copies};
pub use registry::*;
