//! What the executor needs from anything that it can write to.

use arrow::array::RecordBatch;
use flintframe_plan::{Error, Result};

/// What a write does when its path exists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SaveMode {
    Append,
    Overwrite,
    Ignore,
    #[default]
    ErrorIfExists,
}

impl SaveMode {
    /// Takes any of Spark's spellings; `None` is the default.
    pub fn parse(name: Option<&str>) -> Result<Self> {
        match name.map(str::to_lowercase).as_deref() {
            Some("append") => Ok(Self::Append),
            Some("overwrite") => Ok(Self::Overwrite),
            Some("ignore") => Ok(Self::Ignore),
            None | Some("error" | "errorifexists" | "default") => Ok(Self::ErrorIfExists),
            Some(other) => {
                let message = format!("There is no save mode '{other}'. Use append, overwrite, ignore or error.");
                Err(Error::analysis("INVALID_SAVE_MODE", message))
            }
        }
    }
}

/// One write. Nothing of it is visible before `commit`, and dropping it sooner removes what it has made.
pub trait Sink: Send + Sync {
    /// Whether all the rows must go, in order, to the one part numbered zero.
    fn wants_single_part(&self) -> bool;

    /// Starts one of Spark's partitions. Parts are written from several threads at once.
    fn open_part(&self, number: usize) -> Result<Box<dyn Part>>;

    fn commit(&self) -> Result<()>;
}

pub trait Part: Send {
    /// Takes a batch in the engine's layouts, under any names.
    fn write(&mut self, batch: &RecordBatch) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<()>;
}
