//! File readers and writers, and the commit protocol.
//!
//! The parsers and writers of CSV and JSON are public, since functions such as `from_json` share them.

pub mod csv;
mod files;
pub mod import;
pub mod json;
mod names;
mod options;
mod parallel;
mod parquet;
pub mod records;
mod registry;
mod scan;
mod sink;
mod source;
mod text;
pub mod type_json;
pub mod values;
mod write;

pub use files::local_path;
pub use options::OptionReader;
pub use registry::*;
pub use sink::*;
pub use source::*;
