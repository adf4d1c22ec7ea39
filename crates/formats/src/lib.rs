//! File readers and writers, and the commit protocol.
//!
//! The parsers and writers of CSV, JSON, XML and Avro are public, since functions such as `from_json` share them.

mod activity;
pub mod avro;
mod binary_file;
pub mod csv;
mod detect;
mod files;
pub mod import;
mod ipc;
pub mod json;
mod julian;
mod names;
mod options;
mod orc;
mod parallel;
mod parquet;
pub mod records;
mod registry;
mod scan;
mod sheet;
mod sink;
mod source;
mod text;
pub mod type_json;
pub mod values;
mod waiting;
mod write;
pub mod xml;

pub use activity::Activity;
pub use files::{Inlet, Outlet, SPOOL_MEMORY_BYTES, local_path, pipe_location};
pub use options::OptionReader;
pub use registry::*;
pub use sink::*;
pub use source::*;
