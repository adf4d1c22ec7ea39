//! What every file format shares when it is written: parts, partition folders and the commit protocol.

mod file_sink;
mod lines;
mod part;
mod pipeline;
mod stage;
mod target;
mod upload;

use std::io;

use arrow::array::RecordBatch;
pub use file_sink::FileSink;
use flintframe_plan::{Field, Result};
pub use lines::*;
pub use pipeline::*;
pub use stage::STAGE_PREFIX;

use crate::files::Output;

/// A file format, with its options and columns settled.
pub trait FileWriter: Send + Sync {
    /// With its leading dot.
    fn extension(&self) -> String;

    fn create(&self, output: Box<dyn Output>) -> io::Result<Box<dyn OpenFile>>;
}

/// An error of ours that passes through these is carried inside the `io::Error`.
pub trait OpenFile: Send {
    fn write(&mut self, batch: &RecordBatch) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()>;
}

/// Makes the writer for the columns that go into the files.
pub type MakeWriter<'a> = dyn Fn(&[Field]) -> Result<Box<dyn FileWriter>> + 'a;
