//! Single values on their way between text and arrays.

mod builder;
pub mod number;
mod render;
mod time_formats;
pub(crate) mod views;

pub use builder::*;
pub use render::*;
pub use time_formats::*;
