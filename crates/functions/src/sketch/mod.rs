//! Sketches: small summaries that merge, in the binary formats of Apache DataSketches and of Spark.

mod accumulator;
mod count_min;
mod cursor;
mod hll;
mod key;
mod kll;
mod theta;
mod top_k;

use flintframe_plan::{Error, Result};

use crate::{Call, Definition};

pub(crate) static TABLES: &[&[Definition]] =
    &[count_min::FUNCTIONS, hll::FUNCTIONS, kll::FUNCTIONS, theta::FUNCTIONS, theta::TUPLE_FUNCTIONS, top_k::FUNCTIONS];

/// The value of an integer argument that must be constant, for which null is zero.
fn constant_size(call: &Call<'_>, index: usize, class: &'static str) -> Result<i32> {
    let constant = call.constant(index).map_err(|error| Error::runtime(class, error.message()))?;
    Ok(constant.constant::<i32>()?.unwrap_or(0))
}

#[cold]
fn not_a_sketch(class: &'static str, maker: &str) -> Error {
    Error::runtime(class, format!("A binary value is not a sketch of the kind that `{maker}` makes."))
}
