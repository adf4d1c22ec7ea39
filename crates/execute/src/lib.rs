//! Physical planning and operators.
//!
//! Starting a plan gives a `Flow`: an ordered list of streams that any thread can pull. Row by row
//! operators wrap those streams. One that needs a whole input, such as the held side of a join,
//! consumes it while starting, so what starts after it can use what it has learnt.

mod buckets;
mod flow;
mod keys;
mod memory;
mod operator;
mod plain;
mod program;
mod query;
mod spill;
mod tasks;

pub use keys::{Groups, whole_numbers};
pub use plain::to_plain;
pub use query::*;
