//! A file at an `http:` or `https:` URL. It is read by ranges where the server allows that, and is otherwise fetched once.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytes::Bytes;
use flintframe_plan::{Error, Result, Settings};
use futures::FutureExt;
use futures::future::BoxFuture;
use reqwest::header::{ACCEPT_ENCODING, CONTENT_RANGE, ETAG, HeaderName, LAST_MODIFIED, RANGE};
use reqwest::{Client, Response, StatusCode};
use url::Url;

use super::blocks::BLOCK_BYTES;
use super::{CONNECT_TIMEOUT, RETRIES, RemoteFile, changed, root_cause};
use crate::files::{DataFile, Spool, Storage, cannot_read, display_name};
use crate::waiting::wait;

const READ_TIMEOUT: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_millis(50);

#[derive(Clone)]
struct HttpFile {
    url: Url,
    identity: Identity,
    /// The answer to the first request, which every reader of a header would otherwise ask for again.
    head: Bytes,
}

/// What an answer says of the whole file.
#[derive(Clone, PartialEq, Eq)]
struct Identity {
    size: u64,
    tag: Option<String>,
}

enum Fault {
    /// Worth another try.
    Passing(io::Error),
    Lasting(io::Error),
}

impl From<reqwest::Error> for Fault {
    fn from(error: reqwest::Error) -> Self {
        let error = error.without_url();
        let cause = root_cause(&error);
        let is_lasting =
            error.is_builder() || error.is_redirect() || error.is_timeout() || cause.contains("certificate");
        let cause = io::Error::other(cause);
        if is_lasting { Self::Lasting(cause) } else { Self::Passing(cause) }
    }
}

pub fn open(url: &Url, settings: &Settings) -> Result<DataFile> {
    let name = display_name(url.as_str());
    wait(retrying(|| probe(url, &name, settings))).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            Error::analysis("PATH_NOT_FOUND", format!("No file is found at {name}: {error}. Check the URL."))
        }
        _ => error.downcast().unwrap_or_else(|error| cannot_read("FAILED_READ_FILE.NO_HINT", &name, error)),
    })
}

/// Asks with GET rather than HEAD, which a signed URL would not allow.
async fn probe(url: &Url, name: &str, settings: &Settings) -> Result<DataFile, Fault> {
    let mut response = get(url, Some(0..BLOCK_BYTES.start)).await?;
    let modified = header(&response, LAST_MODIFIED).and_then(|text| chrono::DateTime::parse_from_rfc2822(text).ok());
    if let Some(identity) = identity(&response, 0) {
        let (size, head) = (identity.size, response.bytes().await?);
        let storage = if head.len() as u64 == size {
            Storage::Memory(head)
        } else {
            Storage::Remote(Arc::new(HttpFile { url: url.clone(), identity, head }))
        };
        return Ok(DataFile::stored(name.into(), size, modified.map_or(0, |time| time.timestamp_micros()), storage));
    }
    if matches!(response.status(), StatusCode::PARTIAL_CONTENT | StatusCode::RANGE_NOT_SATISFIABLE) {
        response = get(url, None).await?;
    }
    let mut spool = Spool::new(settings);
    while let Some(chunk) = response.chunk().await? {
        spool.write_all(&chunk).and_then(|()| crate::activity::advance(0)).map_err(Fault::Lasting)?;
    }
    Ok(spool.into_file(name.into()))
}

impl RemoteFile for HttpFile {
    fn fetch(&self, range: Range<u64>) -> BoxFuture<'static, io::Result<Bytes>> {
        let file = self.clone();
        async move { retrying(|| file.range(range.clone())).await }.boxed()
    }
}

impl HttpFile {
    async fn range(&self, range: Range<u64>) -> Result<Bytes, Fault> {
        if range.end <= self.head.len() as u64 {
            return Ok(self.head.slice(range.start as usize..range.end as usize));
        }
        let response = get(&self.url, Some(range.clone())).await?;
        if identity(&response, range.start).as_ref() != Some(&self.identity) {
            return Err(Fault::Lasting(changed()));
        }
        Ok(response.bytes().await?)
    }
}

/// `None` unless the answer is a range that starts at this place, of a file of known size.
fn identity(response: &Response, start: u64) -> Option<Identity> {
    let (range, size) = header(response, CONTENT_RANGE)?.strip_prefix("bytes ")?.split_once('/')?;
    let is_range = response.status() == StatusCode::PARTIAL_CONTENT && range.split_once('-')?.0.parse() == Ok(start);
    is_range.then_some(Identity { size: size.parse().ok()?, tag: header(response, ETAG).map(str::to_owned) })
}

fn header(response: &Response, name: HeaderName) -> Option<&str> {
    response.headers().get(name)?.to_str().ok()
}

async fn get(url: &Url, range: Option<Range<u64>>) -> Result<Response, Fault> {
    let mut request = client().map_err(Fault::Lasting)?.get(url.clone()).header(ACCEPT_ENCODING, "identity");
    if let Some(range) = &range {
        request = request.header(RANGE, format!("bytes={}-{}", range.start, range.end - 1));
    }
    let response = request.send().await?;
    let status = response.status();
    let refusal = |kind| io::Error::new(kind, format!("the server answered {status}"));
    match status.as_u16() {
        200..=299 => Ok(response),
        // An empty file has no range at all.
        416 if range.is_some() => Ok(response),
        404 | 410 => Err(Fault::Lasting(refusal(io::ErrorKind::NotFound))),
        408 | 429 | 500 | 502..=504 => Err(Fault::Passing(refusal(io::ErrorKind::Other))),
        _ => Err(Fault::Lasting(refusal(io::ErrorKind::Other))),
    }
}

async fn retrying<T, F: Future<Output = Result<T, Fault>>>(attempt: impl Fn() -> F) -> io::Result<T> {
    let mut retries = 0;
    loop {
        match attempt().await {
            Ok(value) => return Ok(value),
            Err(Fault::Passing(_)) if retries < RETRIES => retries += 1,
            Err(Fault::Passing(error) | Fault::Lasting(error)) => return Err(error),
        }
        tokio::time::sleep(FIRST_PAUSE * (1 << retries)).await;
    }
}

fn client() -> io::Result<&'static Client> {
    static CLIENT: OnceLock<reqwest::Result<Client>> = OnceLock::new();
    let builder = || {
        let agent = concat!("flintframe/", env!("CARGO_PKG_VERSION"));
        Client::builder().user_agent(agent).connect_timeout(CONNECT_TIMEOUT).read_timeout(READ_TIMEOUT)
    };
    // A slim container has no CA certificates, and plain HTTP needs none.
    let build = || builder().build().or_else(|_| builder().tls_certs_only([]).build());
    CLIENT.get_or_init(build).as_ref().map_err(|error| io::Error::other(root_cause(error)))
}
