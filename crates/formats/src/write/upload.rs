//! The commit protocol of object stores, which cannot rename.
//!
//! A large file goes up in parts as it is written, and a small one waits in memory. Neither is visible until the
//! commit completes them all. Only then are old objects deleted, and `_SUCCESS` comes last.

use std::collections::{HashSet, VecDeque};
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use futures::{StreamExt, stream};
use object_store::path::Path as Key;
use object_store::{MultipartUpload, ObjectStoreExt, PutPayload};
use parking_lot::Mutex;

use super::target::{Existing, Presence, SUCCESS_MARKER, Target, created_meanwhile};
use crate::files::Output;
use crate::files::remote::{Store, StorePath};
use crate::waiting::{Task, wait, wait_uncancelled};

const FIRST_PART_BYTES: usize = 8 << 20;
const PARTS_AT_ONCE: usize = 3;
const COMPLETIONS_AT_ONCE: usize = 16;
/// Once small files take this much memory, further ones go up as a part each.
const MAX_HELD_BYTES: usize = 64 << 20;
/// A store that cannot be reached must not hold up the error that says so.
const ABORT_TIMEOUT: Duration = Duration::from_secs(5);

pub struct Upload(Arc<Job>);

struct Job {
    target: StorePath,
    existing: Existing,
    is_single_file: bool,
    finished: Mutex<Vec<(Key, Pending)>>,
    held_bytes: AtomicUsize,
}

enum Pending {
    Held(Vec<u8>),
    Parts(Parts),
}

/// An upload in parts, which is aborted unless it is completed.
struct Parts(Option<Box<dyn MultipartUpload>>);

impl Drop for Parts {
    fn drop(&mut self) {
        if let Some(mut upload) = self.0.take() {
            drop(wait_uncancelled(async { Ok(tokio::time::timeout(ABORT_TIMEOUT, upload.abort()).await) }));
        }
    }
}

pub fn presence(target: &StorePath, is_single_file: bool) -> io::Result<Presence> {
    // A policy may allow only a file's own key, or only what lies below a folder, so the other question may be refused.
    let (object, below) = match (target.object(), target.objects_below(1)) {
        (object, below) if is_single_file => (object?, below.unwrap_or_default()),
        (object, below) => (object.unwrap_or_default(), below?),
    };
    Ok(match object {
        _ if !below.is_empty() => Presence::Folder,
        Some(_) => Presence::File,
        None => Presence::Nothing,
    })
}

impl Upload {
    pub fn new(target: StorePath, existing: Existing, is_single_file: bool) -> io::Result<Self> {
        if target.key.is_root() && (is_single_file || existing == Existing::Replaced) {
            return Err(io::Error::other("it is a whole bucket. Name a path within it"));
        }
        Ok(Self(Arc::new(Job {
            target,
            existing,
            is_single_file,
            finished: Mutex::default(),
            held_bytes: AtomicUsize::new(0),
        })))
    }
}

impl Target for Upload {
    fn create(&self, relative: &str) -> io::Result<Box<dyn Output>> {
        let key = if self.0.is_single_file { self.0.target.key.clone() } else { self.0.key(relative)? };
        Ok(Box::new(Object {
            job: self.0.clone(),
            key,
            buffer: Vec::new(),
            sending: VecDeque::new(),
            parts: Parts(None),
            part_count: 0,
        }))
    }

    fn commit_file(&self) -> io::Result<()> {
        self.0.commit()
    }

    fn commit_folder(&self) -> io::Result<()> {
        self.0.commit()?;
        let (store, marker) = (&self.0.target.store, self.0.key(SUCCESS_MARKER)?);
        wait_uncancelled(async {
            store.client.put(&marker, PutPayload::new()).await.map(drop).map_err(|error| store.fault(error))
        })
    }
}

impl Job {
    fn key(&self, relative: &str) -> io::Result<Key> {
        Key::parse(format!("{}/{relative}", self.target.key)).map_err(io::Error::other)
    }

    fn commit(&self) -> io::Result<()> {
        let store = &*self.target.store;
        let mut files = std::mem::take(&mut *self.finished.lock());
        let obsolete = self.obsolete(&files)?;
        let completions = stream::iter(&mut files).map(|(key, pending)| complete(store, key, pending));
        let outcomes: Vec<_> =
            wait_uncancelled(async { Ok(completions.buffered(COMPLETIONS_AT_ONCE).collect().await) })?;
        let completed = files
            .iter()
            .zip(&outcomes)
            .filter(|(_, outcome)| outcome.is_ok())
            .map(|((key, _), _)| key.clone())
            .collect();
        match outcomes.into_iter().find_map(Result::err) {
            Some(error) => delete(store, completed).and(Err(error)),
            None => delete(store, obsolete).map_err(|error| {
                io::Error::other(format!("the new files are there, but the old ones could not be deleted: {error}"))
            }),
        }
    }

    /// The objects that the new files take the place of.
    fn obsolete(&self, files: &[(Key, Pending)]) -> io::Result<Vec<Key>> {
        let below = || -> io::Result<Vec<Key>> {
            Ok(self.target.objects_below(usize::MAX)?.into_iter().map(|object| object.location).collect())
        };
        Ok(match self.existing {
            Existing::Kept => Vec::new(),
            Existing::ReplacedWhereWritten => {
                let written: HashSet<_> = files.iter().map(|(key, _)| key.parent()).collect();
                below()?.into_iter().filter(|key| written.contains(&key.parent())).collect()
            }
            existing => match (existing, presence(&self.target, self.is_single_file)?) {
                (_, Presence::Nothing) => Vec::new(),
                (Existing::Absent, _) => return Err(created_meanwhile()),
                (_, Presence::Folder) => below()?.into_iter().filter(|key| *key != self.target.key).collect(),
                (_, Presence::File) if self.is_single_file => Vec::new(),
                (_, Presence::File) => vec![self.target.key.clone()],
            },
        })
    }
}

async fn complete(store: &Store, key: &Key, pending: &mut Pending) -> io::Result<()> {
    match pending {
        Pending::Held(bytes) => {
            drop(store.client.put(key, std::mem::take(bytes).into()).await.map_err(|error| store.fault(error))?)
        }
        Pending::Parts(Parts(upload)) => {
            if let Some(upload) = upload {
                upload.complete().await.map_err(|error| store.fault(error))?;
            }
            *upload = None;
        }
    }
    Ok(())
}

fn delete(store: &Store, keys: Vec<Key>) -> io::Result<()> {
    wait_uncancelled(async {
        let mut outcomes = store.client.delete_stream(stream::iter(keys).map(Ok).boxed());
        while let Some(outcome) = outcomes.next().await {
            match outcome {
                Ok(_) | Err(object_store::Error::NotFound { .. }) => {}
                Err(error) => return Err(store.fault(error)),
            }
        }
        Ok(())
    })
}

struct Object {
    job: Arc<Job>,
    key: Key,
    buffer: Vec<u8>,
    /// Before `parts`, so that these stop before their upload is aborted.
    sending: VecDeque<Task<()>>,
    parts: Parts,
    part_count: usize,
}

impl Object {
    /// Parts grow, since an object may have only ten thousand.
    fn part_bytes(&self) -> usize {
        FIRST_PART_BYTES * (1 + self.part_count / 1000).pow(2)
    }

    fn send_part(&mut self) -> io::Result<()> {
        let store = self.job.target.store.clone();
        let upload = match &mut self.parts.0 {
            Some(upload) => upload,
            unstarted => unstarted.insert(wait(async {
                store.client.put_multipart(&self.key).await.map_err(|error| store.fault(error))
            })?),
        };
        let part = upload.put_part(std::mem::take(&mut self.buffer).into());
        self.sending.push_back(Task::request(async move { part.await.map_err(|error| store.fault(error)) })?);
        self.part_count += 1;
        if self.sending.len() > PARTS_AT_ONCE { self.sending.pop_front().map_or(Ok(()), wait) } else { Ok(()) }
    }
}

impl Write for Object {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() == self.part_bytes() {
            self.send_part()?;
        }
        let count = bytes.len().min(self.part_bytes() - self.buffer.len());
        self.buffer.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output for Object {
    fn finish(mut self: Box<Self>) -> io::Result<()> {
        let pending = if self.part_count == 0
            && self.job.held_bytes.fetch_add(self.buffer.capacity(), Ordering::Relaxed) < MAX_HELD_BYTES
        {
            Pending::Held(std::mem::take(&mut self.buffer))
        } else {
            self.send_part()?;
            self.sending.drain(..).try_for_each(wait)?;
            Pending::Parts(Parts(self.parts.0.take()))
        };
        self.job.finished.lock().push((self.key.clone(), pending));
        Ok(())
    }
}
