//! Bytes that arrive once, kept so that they can be read many times and by many threads.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use flintframe_plan::Settings;

use super::{DataFile, Storage};

/// More than this goes to a temporary file.
pub const SPOOL_MEMORY_BYTES: usize = 16 << 20;

#[derive(Default)]
pub struct Spool {
    folder: Option<PathBuf>,
    memory: Vec<u8>,
    /// It has no name, so it is gone when it is closed, however the process ends.
    file: Option<File>,
    size: u64,
}

impl Spool {
    pub fn new(settings: &Settings) -> Self {
        let folder = settings.explicit("spark.local.dir").and_then(|folders| folders.split(',').next());
        Self { folder: folder.map(PathBuf::from), ..Self::default() }
    }

    pub fn into_file(self, name: PathBuf) -> DataFile {
        match self.file {
            Some(file) => {
                DataFile::stored(name, self.size, flintframe_expr::datetime::now(), Storage::Spooled(Arc::new(file)))
            }
            None => DataFile::from_bytes(name, self.memory.into()),
        }
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.file {
            Some(file) => file.write_all(bytes),
            None if self.memory.len() + bytes.len() <= SPOOL_MEMORY_BYTES => self.memory.write_all(bytes),
            closed => {
                let folder = self.folder.clone().unwrap_or_else(std::env::temp_dir);
                std::fs::create_dir_all(&folder)?;
                let file = closed.insert(tempfile::tempfile_in(folder)?);
                file.write_all(&std::mem::take(&mut self.memory))?;
                file.write_all(bytes)
            }
        }
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes).map_err(|error| {
            io::Error::other(format!(
                "no temporary copy of it can be kept ({error}). Set spark.local.dir to a folder with room"
            ))
        })?;
        self.size += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
