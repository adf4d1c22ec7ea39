//! Errors and panics on their way to JavaScript.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use flintframe_plan::{Error, Result};
use futures::FutureExt;
use parking_lot::Mutex;
use serde::Serialize;
use serde_json::json;

/// The message and the place of the latest panic. Its payload lacks the place, and may be caught on another thread.
static LATEST_PANIC: Mutex<(String, String)> = Mutex::new((String::new(), String::new()));

/// The body of an export.
pub fn guard<T>(body: impl FnOnce() -> Result<T>) -> napi::Result<T> {
    static QUIET: Once = Once::new();
    QUIET.call_once(silence_panics);
    catch(body).map_err(|error| to_javascript(&error))
}

pub fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(from_panic(&*payload)))
}

pub async fn catch_async<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    AssertUnwindSafe(work).catch_unwind().await.unwrap_or_else(|payload| Err(from_panic(&*payload)))
}

/// An error whose message is the JSON that `src/native/failure.ts` makes a `FlintError` of.
pub fn to_javascript(error: &Error) -> napi::Error {
    let failure =
        json!({ "kind": format!("{:?}", error.kind()), "errorClass": error.class(), "text": error.to_string() });
    napi::Error::from_reason(failure.to_string())
}

pub fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Error::internal)
}

/// The hook belongs to this library's own copy of `std`, so other addons keep theirs.
fn silence_panics() {
    panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
        *LATEST_PANIC.lock() = (panic_message(panic.payload()).into(), place);
    }));
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(|| payload.downcast_ref::<&str>().copied())
        .unwrap_or("no message")
}

fn from_panic(payload: &(dyn Any + Send)) -> Error {
    let message = panic_message(payload);
    let latest = LATEST_PANIC.lock();
    let place = if latest.0 == message { latest.1.as_str() } else { "" };
    Error::internal(format!("The engine panicked{place}: {message}"))
}
