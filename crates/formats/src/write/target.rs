//! Where a write puts its files: a local folder, an object store or a stream.

use std::io;

use parking_lot::Mutex;

use crate::files::Output;

/// What becomes of the files that are at the target already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    /// There were none, and any that appear meanwhile make the commit fail.
    Absent,
    Kept,
    Replaced,
    /// Replaced only in the folders that receive new files.
    ReplacedWhereWritten,
}

/// What is at the target before the write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Nothing,
    File,
    Folder,
}

/// Dropping a target that has not been committed removes what it has made.
pub trait Target: Send + Sync {
    /// Starts a file that will have this path below the target, or be the target if it is the only one.
    fn create(&self, relative: &str) -> io::Result<Box<dyn Output>>;

    /// Makes the one file the target.
    fn commit_file(&self) -> io::Result<()>;

    /// Makes the files the target's, and marks it with `_SUCCESS`.
    fn commit_folder(&self) -> io::Result<()>;
}

pub const SUCCESS_MARKER: &str = "_SUCCESS";

pub fn created_meanwhile() -> io::Error {
    io::Error::other("something else has created it meanwhile")
}

/// A stream or a device, which takes one file as it is written and can take nothing back.
pub struct Direct(Mutex<Option<Box<dyn Output>>>);

impl Direct {
    pub fn new(output: Box<dyn Output>) -> Self {
        Self(Mutex::new(Some(output)))
    }
}

fn takes_one_file() -> io::Error {
    io::Error::other("it takes only one file")
}

impl Target for Direct {
    fn create(&self, _: &str) -> io::Result<Box<dyn Output>> {
        self.0.lock().take().ok_or_else(takes_one_file)
    }

    fn commit_file(&self) -> io::Result<()> {
        Ok(())
    }

    fn commit_folder(&self) -> io::Result<()> {
        Err(takes_one_file())
    }
}
