//! Bytes and streams in the place of files.

use std::sync::Arc;

use flintframe_formats::{Inlet, Outlet, SPOOL_MEMORY_BYTES, pipe_location};
use flintframe_plan::{Error, Result, Settings, Slot};
use napi::Env;
use napi::bindgen_prelude::{Buffer, Object, ObjectFinalize, Uint8Array};
use napi_derive::napi;
use tokio::runtime::Handle;
use tokio::sync::{Mutex, mpsc};

use crate::failure::guard;
use crate::pool::blocking;
use crate::promise;

/// A file that JavaScript supplies. Its location is valid for as long as this lives.
#[napi(custom_finalize)]
pub struct Input {
    slot: Slot,
    inlet: Arc<Inlet>,
    runtime: Handle,
    /// What V8 was told that collecting this object frees.
    bytes: i64,
}

impl Input {
    /// With no bytes, they follow by `write`.
    pub fn new(
        env: &Env,
        runtime: Handle,
        settings: &Settings,
        name: String,
        bytes: Option<Uint8Array>,
    ) -> Result<Self> {
        let (inlet, bytes) = match bytes {
            Some(bytes) => (Inlet::of_bytes(name, bytes.to_vec()), bytes.len()),
            None => (Inlet::of_stream(name, settings), SPOOL_MEMORY_BYTES),
        };
        let input = Self { slot: Slot::empty(), inlet: Arc::new(inlet), runtime, bytes: bytes as i64 };
        input.slot.set(input.inlet.clone());
        env.adjust_external_memory(input.bytes).map_err(Error::internal)?;
        Ok(input)
    }
}

#[napi]
impl Input {
    #[napi(getter)]
    pub fn location(&self) -> String {
        pipe_location(&self.slot)
    }

    /// Each write must end before the next one starts.
    #[napi]
    pub fn write<'env>(&self, env: &'env Env, chunk: Uint8Array) -> napi::Result<Object<'env>> {
        let (inlet, chunk) = (self.inlet.clone(), chunk.to_vec());
        guard(|| promise::spawn(env, &self.runtime, blocking(move || inlet.write(&chunk))))
    }

    #[napi(catch_unwind)]
    pub fn end(&self, cause: Option<String>) {
        self.inlet.end(cause);
    }
}

impl ObjectFinalize for Input {
    fn finalize(self, env: Env) -> napi::Result<()> {
        self.inlet.end(Some("it was dropped before its end".to_owned()));
        // This fails only while the thread is ending, when the count no longer matters.
        drop(env.adjust_external_memory(-self.bytes));
        Ok(())
    }
}

/// A file that JavaScript takes, a chunk at a time.
#[napi]
pub struct Output {
    slot: Slot,
    outlet: Arc<Outlet>,
    chunks: Arc<Mutex<mpsc::Receiver<Vec<u8>>>>,
    runtime: Handle,
}

impl Output {
    pub fn new(runtime: Handle) -> Self {
        let (slot, (outlet, chunks)) = (Slot::empty(), Outlet::open());
        slot.set(outlet.clone());
        Self { slot, outlet, chunks: Arc::new(Mutex::new(chunks)), runtime }
    }
}

#[napi]
impl Output {
    #[napi(getter)]
    pub fn location(&self) -> String {
        pipe_location(&self.slot)
    }

    /// Resolves to null once the write has ended, well or not.
    #[napi]
    pub fn next<'env>(&self, env: &'env Env) -> napi::Result<Object<'env>> {
        let chunks = self.chunks.clone();
        guard(|| {
            promise::spawn(env, &self.runtime, async move { Ok(chunks.lock().await.recv().await.map(Buffer::from)) })
        })
    }

    /// Ends the chunks, unless a write is under way.
    #[napi(catch_unwind)]
    pub fn close(&self) {
        self.outlet.close();
    }
}
