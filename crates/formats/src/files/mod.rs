//! Finding files and reading their bytes. Formats reach storage only through `DataFile`.

mod charset;
mod compression;
mod data_file;
mod glob;
mod listing;
mod location;
pub mod partition;
mod pipes;
pub(crate) mod remote;
mod roots;
mod spool;

pub use charset::*;
pub use compression::*;
pub use data_file::*;
pub use listing::*;
pub use location::*;
pub use pipes::*;
pub use spool::*;
