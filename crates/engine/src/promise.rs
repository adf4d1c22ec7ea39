//! Promises that the engine's threads settle.

use flintframe_plan::{Error, Result};
use napi::Env;
use napi::bindgen_prelude::{Object, ToNapiValue};
use tokio::runtime::Handle;

use crate::failure::{catch_async, to_javascript};

/// Starts the work. Node stays alive until it ends; if Node's thread ends first, the result is dropped.
pub fn spawn<'env, T>(
    env: &'env Env,
    runtime: &Handle,
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<Object<'env>>
where
    T: ToNapiValue + Send + 'static,
{
    type Resolver<T> = Box<dyn FnOnce(Env) -> napi::Result<T> + Send>;
    let (deferred, promise) = env.create_deferred::<T, Resolver<T>>().map_err(Error::internal)?;
    let work = Box::pin(work);
    runtime.spawn(async move {
        match catch_async(work).await {
            Ok(value) => deferred.resolve(Box::new(|_| Ok(value))),
            Err(error) => deferred.reject(to_javascript(&error)),
        }
    });
    Ok(promise)
}
