//! Files on web servers and in object stores.

mod blocks;
mod configuration;
pub mod http;
mod s3;
mod store;

use std::io;
use std::ops::Range;
use std::time::Duration;

pub(super) use blocks::Blocks;
use bytes::Bytes;
use futures::future::BoxFuture;
pub use store::{Store, StorePath, is_store_scheme};

/// How often a request that met a passing fault is made again.
const RETRIES: usize = 5;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// A file of which any range can be asked for.
pub(super) trait RemoteFile: Send + Sync {
    /// Fails if the file is no longer the one that was listed.
    fn fetch(&self, range: Range<u64>) -> BoxFuture<'static, io::Result<Bytes>>;
}

fn changed() -> io::Error {
    io::Error::other(format!("it has changed since it was listed. {}", super::STALE))
}

/// What lies at the bottom of an error, such as a refused connection. The layers above it quote whole URLs.
fn root_cause(mut error: &dyn std::error::Error) -> String {
    while let Some(cause) = error.source() {
        error = cause;
    }
    match error.to_string() {
        cause if cause.contains("UnknownIssuer") => {
            format!("{cause}. Install the system's CA certificates, or name a file of them in SSL_CERT_FILE")
        }
        cause => cause,
    }
}
