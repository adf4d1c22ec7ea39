//! One listed file, wherever it is kept, and reads at any place in it.

use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use bytes::Bytes;
use flintframe_plan::{Error, Result};

use super::remote::{Blocks, RemoteFile};
use super::{Charset, Codec, MAGIC_BYTES, Spool, url_path};
use crate::activity;

pub(super) const STALE: &str = "Read the path again, or run REFRESH TABLE, to see its present files";

#[derive(Clone)]
pub struct DataFile {
    /// What it is called, which no other file of a listing is. Only for a local file is it a real path.
    pub path: PathBuf,
    pub size: u64,
    /// In microseconds since 1970.
    pub modified: i64,
    storage: Storage,
    /// These hold whatever the file's name and the options say.
    codec: Option<Codec>,
    pub(crate) charset: Option<Charset>,
}

#[derive(Clone)]
pub(super) enum Storage {
    Local,
    Memory(Bytes),
    /// A temporary file that has no name.
    Spooled(Arc<File>),
    Remote(Arc<dyn RemoteFile>),
}

impl DataFile {
    pub fn new(path: PathBuf, metadata: &Metadata) -> Self {
        let since_epoch = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Self::stored(path, metadata.len(), since_epoch.map_or(0, |time| time.as_micros() as i64), Storage::Local)
    }

    pub fn from_bytes(name: impl Into<PathBuf>, bytes: Bytes) -> Self {
        Self::stored(name.into(), bytes.len() as u64, flintframe_expr::datetime::now(), Storage::Memory(bytes))
    }

    pub(super) fn stored(path: PathBuf, size: u64, modified: i64, storage: Storage) -> Self {
        Self { path, size, modified, storage, codec: None, charset: None }
    }

    /// The same file, known to be compressed and encoded so.
    #[must_use]
    pub fn decoded_as(&self, codec: Codec, charset: Charset) -> Self {
        Self { codec: Some(codec), charset: Some(charset), ..self.clone() }
    }

    /// The same file under another name, which no longer tells its compression.
    pub(super) fn renamed(self, path: PathBuf) -> Self {
        Self { path, codec: self.declared_codec(), ..self }
    }

    pub fn is_local(&self) -> bool {
        matches!(self.storage, Storage::Local)
    }

    pub fn is_remote(&self) -> bool {
        matches!(self.storage, Storage::Remote(_))
    }

    /// Its name as a URL. Spark starts those of local files with `file:` in some places, and `file://` in others.
    pub fn url(&self, local_prefix: &str) -> String {
        if self.is_local() {
            format!("{local_prefix}{}", url_path(&self.path))
        } else {
            self.path.display().to_string()
        }
    }

    /// A reader at the file's start. What was learnt from the listed file would mislead in a changed one, so that is refused.
    pub fn open(&self) -> Result<FileReader> {
        let access = match &self.storage {
            Storage::Local => Access::File(Arc::new(self.open_local()?)),
            Storage::Memory(bytes) => Access::Memory(bytes.clone()),
            Storage::Spooled(file) => Access::File(file.clone()),
            Storage::Remote(remote) => Access::Remote(Arc::new(Blocks::new(remote.clone(), self.size))),
        };
        Ok(FileReader { access, position: 0, horizon: self.size, size: self.size })
    }

    fn open_local(&self) -> Result<File> {
        let file = File::open(&self.path).map_err(|error| self.read_fault(error))?;
        let size = file.metadata().map_err(|error| self.fault(error))?.len();
        if size != self.size {
            return Err(
                self.fault(format!("it had {} bytes when it was listed and has {size} now. {STALE}", self.size))
            );
        }
        Ok(file)
    }

    /// The compression that is known without reading.
    pub fn declared_codec(&self) -> Option<Codec> {
        self.codec.or_else(|| Some(Codec::of_file(&self.path)).filter(|codec| *codec != Codec::None))
    }

    /// The compression that its name tells, or else its first bytes.
    pub fn codec(&self) -> Result<Codec> {
        self.declared_codec().map_or_else(|| Ok(Codec::of_content(&self.head(MAGIC_BYTES)?)), Ok)
    }

    /// The first bytes as they are stored, or all of a shorter file.
    pub fn head(&self, length: usize) -> Result<Vec<u8>> {
        self.open()?.slice(0, (length as u64).min(self.size) as usize).map_err(|error| self.read_fault(error))
    }

    pub fn decompressed(&self) -> Result<Box<dyn Read + Send>> {
        self.decompress(self.open()?).map_err(|error| self.read_fault(error))
    }

    /// `reader` must be at the file's start.
    pub(crate) fn decompress(&self, reader: FileReader) -> io::Result<Box<dyn Read + Send>> {
        let by_content =
            || reader.slice(0, (MAGIC_BYTES as u64).min(self.size) as usize).map(|head| Codec::of_content(&head));
        self.declared_codec().map_or_else(by_content, Ok)?.decompress(Box::new(reader))
    }

    /// The file without any compression that its first bytes show, for a format that must be read out of order.
    pub fn unpacked(&self) -> Result<Self> {
        let codec = Codec::of_content(&self.head(MAGIC_BYTES)?);
        if codec == Codec::None {
            return Ok(self.clone());
        }
        let (reader, mut spool) = (self.open()?, Spool::default());
        let copied = codec.decompress(Box::new(reader)).and_then(|mut plain| io::copy(&mut plain, &mut spool));
        copied.map_err(|error| self.read_fault(error))?;
        Ok(Self { codec: Some(Codec::None), modified: self.modified, ..spool.into_file(self.path.clone()) })
    }

    /// The error for a read that failed.
    pub fn read_fault(&self, error: io::Error) -> Error {
        error.downcast().unwrap_or_else(|error| match error.kind() {
            io::ErrorKind::NotFound => self.fault_of("FAILED_READ_FILE.FILE_NOT_EXIST", format!("it is gone. {STALE}")),
            _ => self.fault(error),
        })
    }

    pub fn fault(&self, cause: impl fmt::Display) -> Error {
        self.fault_of("FAILED_READ_FILE.NO_HINT", cause)
    }

    pub fn fault_of(&self, class: &'static str, cause: impl fmt::Display) -> Error {
        cannot_read(class, self.path.display(), cause)
    }
}

pub(super) fn cannot_read(class: &'static str, name: impl fmt::Display, cause: impl fmt::Display) -> Error {
    Error::execution(class, format!("Cannot read {name}: {}.", cause.to_string().trim_end_matches('.')))
}

/// Copies share the open file, but each has its own position.
#[derive(Clone)]
pub struct FileReader {
    access: Access,
    position: u64,
    /// Where reading is expected to stop.
    horizon: u64,
    pub size: u64,
}

#[derive(Clone)]
enum Access {
    File(Arc<File>),
    Memory(Bytes),
    Remote(Arc<Blocks>),
}

impl FileReader {
    #[must_use]
    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }

    /// Keeps a remote file from being fetched far past this place, though it can still be read there.
    #[must_use]
    pub fn until(self, horizon: u64) -> Self {
        Self { horizon: horizon.min(self.size), ..self }
    }

    /// Starts to fetch bytes of a remote file, and keeps them for as long as any copy of this reader lives.
    pub fn prefetch(&self, range: Range<u64>) -> io::Result<()> {
        match &self.access {
            Access::Remote(blocks) => blocks.prefetch(range),
            _ => Ok(()),
        }
    }

    pub fn slice(&self, start: u64, length: usize) -> io::Result<Vec<u8>> {
        let end = start.saturating_add(length as u64);
        if end > self.size {
            return Err(io::Error::other(format!(
                "{length} bytes are expected at byte {start}, but the file ends at {}",
                self.size
            )));
        }
        let mut bytes = vec![0; length];
        self.at(start).until(end).read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for FileReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &self.access {
            _ if self.position >= self.size || buffer.is_empty() => 0,
            #[cfg(unix)]
            Access::File(file) => std::os::unix::fs::FileExt::read_at(&**file, buffer, self.position)?,
            #[cfg(windows)]
            Access::File(file) => std::os::windows::fs::FileExt::seek_read(&**file, buffer, self.position)?,
            Access::Memory(bytes) => (&bytes[self.position as usize..]).read(buffer)?,
            Access::Remote(blocks) => {
                (&blocks.bytes_from(self.position, buffer.len(), self.horizon)?[..]).read(buffer)?
            }
        };
        self.position += count as u64;
        activity::advance(count)?;
        Ok(count)
    }
}

impl Seek for FileReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or_else(|| io::Error::other("it points to a place before its own start"))?;
        Ok(self.position)
    }
}
