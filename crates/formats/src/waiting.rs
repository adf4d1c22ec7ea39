//! Waiting, from code that reads and writes synchronously, for the network and for JavaScript's streams.

use std::io;
use std::pin::{Pin, pin};
use std::sync::OnceLock;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::runtime::{Builder, Handle, Runtime};
use tokio::task::{JoinHandle, block_in_place};

use crate::{activity, parallel};

/// How soon a wait notices that its action is cancelled.
const PATIENCE: Duration = Duration::from_millis(50);

/// Requests have threads of their own, since those of queries are busy for long stretches and would let them time out.
fn runtime() -> io::Result<&'static Runtime> {
    static RUNTIME: OnceLock<io::Result<Runtime>> = OnceLock::new();
    let start = || {
        install_cryptography();
        Builder::new_multi_thread()
            .worker_threads(parallel::threads().min(4))
            .thread_name("flintframe-io")
            .enable_all()
            .build()
    };
    RUNTIME.get_or_init(start).as_ref().map_err(|error| io::Error::other(format!("no thread can be started ({error})")))
}

#[allow(deprecated, reason = "the provider that rustls prefers is a large C library that every build would compile")]
fn install_cryptography() {
    // This fails only when a provider is there already.
    drop(rustls::crypto::ring::default_provider().install_default());
}

/// Blocks until the work ends or the action is cancelled. Other queries get another thread meanwhile.
pub fn wait<T>(work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    let runtime = runtime()?;
    let watched = async {
        let mut work = pin!(work);
        loop {
            match tokio::time::timeout(PATIENCE, &mut work).await {
                Ok(result) => return result,
                Err(_) => activity::advance(0)?,
            }
        }
    };
    block_in_place(|| runtime.block_on(watched))
}

/// As `wait`, for work that must not be left half done.
pub fn wait_uncancelled<T>(work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    activity::within(None, || wait(work))
}

/// Work that runs ahead of whoever will want it, and stops if it is dropped.
pub struct Task<T>(JoinHandle<io::Result<T>>);

impl<T: Send + 'static> Task<T> {
    pub fn request(work: impl Future<Output = io::Result<T>> + Send + 'static) -> io::Result<Self> {
        Ok(Self::on(runtime()?.handle(), work))
    }

    pub fn on(threads: &Handle, work: impl Future<Output = io::Result<T>> + Send + 'static) -> Self {
        Self(threads.spawn(work))
    }

    pub fn is_finished(&self) -> bool {
        self.0.is_finished()
    }
}

impl<T> Future for Task<T> {
    type Output = io::Result<T>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<T>> {
        Pin::new(&mut self.0)
            .poll(context)
            .map(|ended| ended.map_err(|error| io::Error::other(flintframe_plan::Error::internal(error)))?)
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.0.abort();
    }
}
