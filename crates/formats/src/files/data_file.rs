//! One listed file, and reads at any place in it.

use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use flintframe_plan::{Error, Result};

#[derive(Debug)]
pub struct DataFile {
    pub path: PathBuf,
    pub size: u64,
    /// In microseconds since 1970.
    pub modified: i64,
}

impl DataFile {
    pub fn new(path: PathBuf, metadata: &Metadata) -> Self {
        let since_epoch = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Self { path, size: metadata.len(), modified: since_epoch.map_or(0, |time| time.as_micros() as i64) }
    }

    /// A reader at the file's start. What was learnt from the listed file would mislead in a changed one, so that is refused.
    pub fn open(&self) -> Result<FileReader> {
        let file = File::open(&self.path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => self.fault_of("FAILED_READ_FILE.FILE_NOT_EXIST", format!("it is gone. {STALE}")),
            _ => self.fault(error),
        })?;
        let size = file.metadata().map_err(|error| self.fault(error))?.len();
        if size != self.size {
            return Err(self.fault(format!("it had {} bytes when it was listed and has {size} now. {STALE}", self.size)));
        }
        Ok(FileReader { file: Arc::new(file), position: 0, size })
    }

    pub fn fault(&self, cause: impl fmt::Display) -> Error {
        self.fault_of("FAILED_READ_FILE.NO_HINT", cause)
    }

    pub fn fault_of(&self, class: &'static str, cause: impl fmt::Display) -> Error {
        let cause = cause.to_string();
        Error::execution(class, format!("Cannot read {}: {}.", self.path.display(), cause.trim_end_matches('.')))
    }
}

const STALE: &str = "Read the path again, or run REFRESH TABLE, to see its present files";

/// Copies share the open file, but each has its own position.
#[derive(Clone)]
pub struct FileReader {
    file: Arc<File>,
    position: u64,
    pub size: u64,
}

impl FileReader {
    #[must_use]
    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }

    pub fn slice(&self, start: u64, length: usize) -> io::Result<Vec<u8>> {
        if start.saturating_add(length as u64) > self.size {
            return Err(io::Error::other(format!("{length} bytes are expected at byte {start}, but the file ends at {}", self.size)));
        }
        let mut bytes = vec![0; length];
        self.at(start).read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for FileReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(&*self.file, buffer, self.position)?;
        #[cfg(windows)]
        let count = std::os::windows::fs::FileExt::seek_read(&*self.file, buffer, self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}
