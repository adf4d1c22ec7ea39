//! Bytes that come from JavaScript, and bytes that go to it. Each pipe has a location that stands wherever a path does.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use flintframe_plan::{Error, Result, Settings, Slot};
use parking_lot::{Condvar, Mutex};
use tokio::sync::mpsc;

use super::{DataFile, Output, Spool, cannot_read};
use crate::{activity, waiting};

pub(super) const PIPE_SCHEME: &str = "flintframe-pipe";

/// A writer gets this many chunks of this size ahead of the stream that takes them.
const CHUNKS_AHEAD: usize = 8;
const CHUNK_BYTES: usize = 128 << 10;

/// The location of the pipe in a slot, which is valid for as long as the slot lives.
pub fn pipe_location(slot: &Slot) -> String {
    format!("{PIPE_SCHEME}://{}", slot.id())
}

/// A file that JavaScript supplies.
pub struct Inlet {
    pub(super) name: String,
    state: Mutex<State>,
    ended: Condvar,
}

enum State {
    Filling(Spool),
    Whole(DataFile),
    Failed(Error),
}

impl Inlet {
    pub fn of_bytes(name: String, bytes: Vec<u8>) -> Self {
        Self { state: Mutex::new(State::Whole(DataFile::from_bytes(&name, bytes.into()))), name, ended: Condvar::new() }
    }

    /// One that is read once `end` has been called.
    pub fn of_stream(name: String, settings: &Settings) -> Self {
        Self { name, state: Mutex::new(State::Filling(Spool::new(settings))), ended: Condvar::new() }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let mut state = self.state.lock();
        let State::Filling(spool) = &mut *state else { return Ok(()) };
        let Err(cause) = spool.write_all(bytes) else { return Ok(()) };
        drop(state);
        self.end(Some(cause.to_string()));
        self.file().map(drop)
    }

    /// With a cause, the stream has failed, and so does every read of it. Only the first call counts.
    pub fn end(&self, cause: Option<String>) {
        let mut state = self.state.lock();
        if let State::Filling(spool) = &mut *state {
            *state = match cause {
                Some(cause) => State::Failed(cannot_read("FAILED_READ_FILE.NO_HINT", &self.name, cause)),
                None => State::Whole(std::mem::take(spool).into_file(self.name.clone().into())),
            };
            self.ended.notify_all();
        }
    }

    /// Waits for the stream's end.
    pub(super) fn file(&self) -> Result<DataFile> {
        let mut state = self.state.lock();
        loop {
            match &*state {
                State::Whole(file) => return Ok(file.clone()),
                State::Failed(error) => return Err(error.clone()),
                State::Filling(_) => activity::advance(0).map_err(|_| Error::cancelled())?,
            }
            self.ended.wait_for(&mut state, Duration::from_millis(50));
        }
    }
}

/// A file that JavaScript takes, a chunk at a time.
pub struct Outlet(Mutex<Option<mpsc::Sender<Vec<u8>>>>);

impl Outlet {
    /// The chunks end once the write does, well or not, or at `close` if none has begun.
    pub fn open() -> (Arc<Self>, mpsc::Receiver<Vec<u8>>) {
        let (sender, chunks) = mpsc::channel(CHUNKS_AHEAD);
        (Arc::new(Self(Mutex::new(Some(sender)))), chunks)
    }

    pub fn close(&self) {
        self.0.lock().take();
    }

    pub(crate) fn output(&self) -> io::Result<Box<dyn Output>> {
        let sender = self.0.lock().take().ok_or_else(closed)?;
        Ok(Box::new(Chunks { sender, chunk: Vec::new() }))
    }
}

fn closed() -> io::Error {
    io::Error::new(io::ErrorKind::BrokenPipe, "it is closed")
}

struct Chunks {
    sender: mpsc::Sender<Vec<u8>>,
    chunk: Vec<u8>,
}

impl Chunks {
    fn send(&mut self) -> io::Result<()> {
        match self.sender.try_send(std::mem::take(&mut self.chunk)) {
            Ok(()) => Ok(()),
            Err(mpsc::error::TrySendError::Full(chunk)) => {
                waiting::wait(async { self.sender.send(chunk).await.map_err(|_| closed()) })
            }
            Err(mpsc::error::TrySendError::Closed(_)) => Err(closed()),
        }
    }
}

impl Write for Chunks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(CHUNK_BYTES - self.chunk.len());
        self.chunk.extend_from_slice(&bytes[..count]);
        if self.chunk.len() == CHUNK_BYTES {
            self.send()?;
        }
        Ok(count)
    }

    /// Encoders flush and write their endings when they are dropped, which must not make a failed write look whole.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output for Chunks {
    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.chunk.is_empty() { Ok(()) } else { self.send() }
    }
}
