//! Single values on their way between text and arrays.

mod builder;
pub mod number;
mod plain;
mod render;
mod time_formats;
pub(crate) mod views;

pub use builder::*;
pub use plain::write_plain_double;
pub use render::*;
pub use time_formats::*;
