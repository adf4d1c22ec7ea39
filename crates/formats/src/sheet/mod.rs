//! Spreadsheets: xlsx, xlsb, xls and ods are read, and xlsx is written.

mod read;
mod write;

pub use read::open;
pub use write::SheetWriter;
