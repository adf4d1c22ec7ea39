//! Numbers and booleans to and from text, as Spark on the JVM writes and reads them.

mod digits;
mod json;
mod parse;
mod write;

pub use digits::Digits;
pub use json::*;
pub use parse::*;
pub use write::*;
