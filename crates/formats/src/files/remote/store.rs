//! Objects in S3, Google Cloud Storage and Azure.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use flintframe_plan::{Error, Result, Settings};
use futures::future::BoxFuture;
use futures::{FutureExt, StreamExt, TryStreamExt};
use object_store::aws::{AmazonS3Builder, resolve_bucket_region};
use object_store::azure::MicrosoftAzureBuilder;
use object_store::gcp::GoogleCloudStorageBuilder;
use object_store::path::Path as Key;
use object_store::{ClientOptions, GetOptions, ObjectMeta, ObjectStore, ObjectStoreExt, RetryConfig};
use parking_lot::Mutex;

use super::configuration::{self, Configuration};
use super::{CONNECT_TIMEOUT, RETRIES, RemoteFile, changed, root_cause, s3};
use crate::files::{DataFile, Storage};
use crate::waiting::wait;

/// Long enough for one block or one part on a slow line.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(300);
const MAX_KEPT_STORES: usize = 64;

/// Kept so that connections and tokens last from one query to the next.
static STORES: Mutex<BTreeMap<(String, Configuration), Arc<Store>>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy)]
enum Cloud {
    Amazon,
    Google,
    Azure,
}

impl Cloud {
    fn of(scheme: &str) -> Option<Self> {
        match scheme {
            "s3" | "s3a" | "s3n" => Some(Self::Amazon),
            "gs" => Some(Self::Google),
            "abfs" | "abfss" | "az" | "wasb" | "wasbs" => Some(Self::Azure),
            _ => None,
        }
    }
}

pub fn is_store_scheme(scheme: &str) -> bool {
    Cloud::of(scheme).is_some()
}

/// One bucket or container.
pub struct Store {
    pub client: Box<dyn ObjectStore>,
    /// Its URL, with no slash at the end.
    root: String,
    configuration: Configuration,
}

/// An object, or a prefix that stands for a folder. As in Hadoop, its key is taken literally, with no escapes.
#[derive(Clone)]
pub struct StorePath {
    pub store: Arc<Store>,
    pub key: Key,
}

impl StorePath {
    /// `rest` is what follows `scheme://`.
    pub fn parse(scheme: &str, rest: &str, settings: &Settings) -> Result<Self> {
        let (bucket, key) = rest.split_once('/').unwrap_or((rest, ""));
        let invalid = |cause: &str| Error::illegal_argument("INVALID_LOCATION", format!("The {scheme}: URL {cause}."));
        let cloud = Cloud::of(scheme).ok_or_else(|| invalid("names no store"))?;
        let is_name = |character: char| {
            character.is_ascii_alphanumeric()
                || "-._$".contains(character)
                || (character == '@' && matches!(cloud, Cloud::Azure))
        };
        if bucket.is_empty() || !bucket.chars().all(is_name) {
            return Err(invalid(
                "must start with the name of a bucket. Credentials go in the settings or the environment",
            ));
        }
        let segments: Vec<_> = key.split('/').filter(|segment| !segment.is_empty()).collect();
        let key =
            Key::parse(segments.join("/")).map_err(|_| invalid("has a control character, `.` or `..` in its path"))?;
        Ok(Self { store: Store::connect(cloud, format!("{scheme}://{bucket}"), bucket, settings)?, key })
    }

    pub fn url(&self) -> String {
        self.store.url(self.key.as_ref())
    }

    /// The object of exactly this key.
    pub fn object(&self) -> io::Result<Option<ObjectMeta>> {
        if self.key.is_root() {
            return Ok(None);
        }
        wait(async {
            match self.store.client.head(&self.key).await {
                Err(object_store::Error::NotFound { .. }) => Ok(None),
                found => found.map(Some).map_err(|error| self.store.fault(error)),
            }
        })
    }

    /// At most this many of the objects below it, at any depth.
    pub fn objects_below(&self, most: usize) -> io::Result<Vec<ObjectMeta>> {
        wait(async {
            self.store
                .client
                .list(Some(&self.key))
                .take(most)
                .map_err(|error| self.store.fault(error))
                .try_collect()
                .await
        })
    }
}

impl Store {
    fn connect(cloud: Cloud, root: String, bucket: &str, settings: &Settings) -> Result<Arc<Self>> {
        let configuration = match cloud {
            Cloud::Amazon => s3::configuration(bucket, settings)?,
            Cloud::Google => configuration::google(settings),
            Cloud::Azure => configuration::azure(bucket.rsplit('@').next().unwrap_or(bucket), settings),
        };
        let identity = (root, configuration);
        if let Some(known) = STORES.lock().get(&identity) {
            return Ok(known.clone());
        }
        let (root, configuration) = identity.clone();
        let client = wait(async {
            let options = ClientOptions::new().with_timeout(REQUEST_TIMEOUT).with_connect_timeout(CONNECT_TIMEOUT);
            let built = match build(cloud, bucket, &configuration, options.clone()).await {
                // A slim container has no CA certificates, and a plain endpoint needs none.
                Err(error) if root_cause(&error).contains("CA certificates") => {
                    build(cloud, bucket, &configuration, options.with_no_system_certificates(true)).await
                }
                built => built,
            };
            built.map_err(|error| io::Error::other(root_cause(&error)))
        });
        let client = client.map_err(|error| {
            Error::illegal_argument(
                "INVALID_STORE_CONFIGURATION",
                configuration.redact(format!("Cannot set up access to {root}: {error}.")),
            )
        })?;
        let mut stores = STORES.lock();
        if stores.len() == MAX_KEPT_STORES {
            stores.clear();
        }
        Ok(stores.entry(identity).or_insert(Arc::new(Self { client, root, configuration })).clone())
    }

    pub fn url(&self, key: &str) -> String {
        format!("{}/{key}", self.root)
    }

    pub fn file(self: &Arc<Self>, object: ObjectMeta) -> DataFile {
        let (path, size, modified) =
            (self.url(object.location.as_ref()).into(), object.size, object.last_modified.timestamp_micros());
        DataFile::stored(
            path,
            size,
            modified,
            Storage::Remote(Arc::new(Object { store: self.clone(), listed: object })),
        )
    }

    /// Only a refusal's status and code are told, since the rest of it can quote the request with its token.
    pub fn fault(&self, error: object_store::Error) -> io::Error {
        use object_store::Error::{NotFound, PermissionDenied, Precondition, Unauthenticated};
        let text = error.to_string();
        let between =
            |start: &str, end: char| text.split_once(start).map(|(_, rest)| rest.split(end).next().unwrap_or(rest));
        let cause = match (between("status code: ", ':'), between("<Code>", '<')) {
            (Some(status), Some(code)) => format!("the store answered {status} ({code})"),
            (Some(status), None) => format!("the store answered {status}"),
            (None, Some(code)) => format!("the store answered {code}"),
            (None, None) if text.contains("/latest/api/token") => {
                "no credentials are set, and this machine has no role of its own".to_owned()
            }
            (None, None) => self.configuration.redact(root_cause(&error)),
        };
        match error {
            NotFound { .. } => io::Error::new(io::ErrorKind::NotFound, cause),
            Precondition { .. } => changed(),
            PermissionDenied { .. } | Unauthenticated { .. } => {
                io::Error::other(format!("{cause}. Check the credentials and what they allow"))
            }
            _ => io::Error::other(cause),
        }
    }
}

async fn build(
    cloud: Cloud,
    bucket: &str,
    configuration: &Configuration,
    options: ClientOptions,
) -> object_store::Result<Box<dyn ObjectStore>> {
    let retry = RetryConfig { max_retries: configuration.retries.unwrap_or(RETRIES), ..RetryConfig::default() };
    macro_rules! configured {
        ($builder:expr) => {{
            let known = configuration.values.iter().filter_map(|(key, value)| Some((key.parse().ok()?, value)));
            known.fold($builder.with_client_options(options.clone()).with_retry(retry), |builder, (key, value)| {
                builder.with_config(key, value)
            })
        }};
    }
    Ok(match cloud {
        Cloud::Amazon => {
            let mut builder = configured!(AmazonS3Builder::new()).with_bucket_name(bucket);
            if configuration.get("aws_region").or(configuration.get("aws_endpoint")).is_none() {
                builder = builder.with_region(resolve_bucket_region(bucket, &options).await?);
            }
            Box::new(builder.build()?)
        }
        Cloud::Google => Box::new(configured!(GoogleCloudStorageBuilder::new()).with_bucket_name(bucket).build()?),
        Cloud::Azure => {
            Box::new(configured!(MicrosoftAzureBuilder::new()).with_url(format!("abfss://{bucket}")).build()?)
        }
    })
}

struct Object {
    store: Arc<Store>,
    listed: ObjectMeta,
}

impl RemoteFile for Object {
    fn fetch(&self, range: Range<u64>) -> BoxFuture<'static, io::Result<Bytes>> {
        let (store, listed) = (self.store.clone(), self.listed.clone());
        async move {
            let options = GetOptions { range: Some(range.into()), ..GetOptions::default() };
            let answer = store.client.get_opts(&listed.location, options).await.map_err(|error| store.fault(error))?;
            // Azure quotes a tag in a header, but not in a listing.
            let tag = |object: &ObjectMeta| object.e_tag.as_deref().map(|tag| tag.trim_matches('"').to_owned());
            if answer.meta.size != listed.size
                || tag(&answer.meta).zip(tag(&listed)).is_some_and(|(now, then)| now != then)
            {
                return Err(changed());
            }
            answer.bytes().await.map_err(|error| store.fault(error))
        }
        .boxed()
    }
}
