//! Small reads of a remote file, served from a few large requests that run ahead of them.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use futures::future::{BoxFuture, Shared};
use futures::{FutureExt, TryFutureExt};
use parking_lot::Mutex;
use tokio::sync::Semaphore;

use super::RemoteFile;
use crate::waiting::{Task, wait};

/// Blocks start small, since a header is often all that is wanted, and grow as reading goes on.
pub(super) const BLOCK_BYTES: Range<u64> = 256 << 10..8 << 20;
/// How many blocks that were not prefetched are kept.
const KEPT_BLOCKS: usize = 4;

static REQUESTS: Semaphore = Semaphore::const_new(32);

type Fetch = Shared<BoxFuture<'static, Result<Bytes, Arc<io::Error>>>>;

pub struct Blocks {
    remote: Arc<dyn RemoteFile>,
    size: u64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    prefetched: Vec<Block>,
    /// The oldest first.
    recent: Vec<Block>,
    /// The bytes of the unbroken run of blocks that the last recent one ends.
    streak: u64,
}

#[derive(Clone)]
struct Block {
    range: Range<u64>,
    bytes: Fetch,
}

impl State {
    fn find(&self, position: u64) -> Option<Block> {
        self.recent.iter().chain(&self.prefetched).find(|block| block.range.contains(&position)).cloned()
    }
}

impl Blocks {
    pub(in crate::files) fn new(remote: Arc<dyn RemoteFile>, size: u64) -> Self {
        Self { remote, size, state: Mutex::default() }
    }

    pub fn prefetch(&self, range: Range<u64>) -> io::Result<()> {
        let end = range.end.min(self.size);
        for start in (range.start..end).step_by(BLOCK_BYTES.end as usize) {
            let block = self.request(start..end.min(start + BLOCK_BYTES.end))?;
            self.state.lock().prefetched.push(block);
        }
        Ok(())
    }

    /// At least one byte from a place within the file, for a reader that wants `wanted` now and will stop at `horizon`.
    pub fn bytes_from(&self, position: u64, wanted: usize, horizon: u64) -> io::Result<Bytes> {
        let block = {
            let mut state = self.state.lock();
            let block = match state.find(position) {
                Some(block) => block,
                None => self.extend(&mut state, position, wanted as u64, horizon)?,
            };
            let is_streaming =
                state.streak > BLOCK_BYTES.start && state.recent.last().is_some_and(|last| last.range == block.range);
            if is_streaming && block.range.end < horizon && state.find(block.range.end).is_none() {
                self.extend(&mut state, block.range.end, 0, horizon)?;
            }
            block
        };
        let fetched = match block.bytes.clone().now_or_never() {
            Some(fetched) => fetched,
            None => wait(block.bytes.map(Ok))?,
        };
        let bytes = fetched.map_err(|error| io::Error::new(error.kind(), error.to_string()))?;
        Ok(bytes.slice((position - block.range.start) as usize..))
    }

    fn extend(&self, state: &mut State, start: u64, wanted: u64, horizon: u64) -> io::Result<Block> {
        if state.recent.last().is_none_or(|last| last.range.end != start) {
            state.streak = 0;
        }
        let length =
            (2 * state.streak).max(wanted).min(horizon.saturating_sub(start)).clamp(BLOCK_BYTES.start, BLOCK_BYTES.end);
        let block = self.request(start..self.size.min(start + length))?;
        state.streak += length;
        if state.recent.len() == KEPT_BLOCKS {
            state.recent.remove(0);
        }
        state.recent.push(block.clone());
        Ok(block)
    }

    fn request(&self, range: Range<u64>) -> io::Result<Block> {
        let (fetch, length) = (self.remote.fetch(range.clone()), range.end - range.start);
        let task = Task::request(async move {
            let _turn = REQUESTS.acquire().await;
            let bytes = fetch.await?;
            if bytes.len() as u64 == length { Ok(bytes) } else { Err(super::changed()) }
        })?;
        Ok(Block { range, bytes: task.map_err(Arc::new).boxed().shared() })
    }
}
