//! Numbers and booleans to and from text, as Spark on the JVM writes and reads them.

mod digits;
mod parse;
mod write;

pub use digits::Digits;
pub use parse::*;
pub use write::*;
