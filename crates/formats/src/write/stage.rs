//! The commit protocol of local files: they are written in a hidden folder, and then renamed into place.
//!
//! Old files are moved aside rather than deleted, and every rename is undone if a later one fails.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;
use tempfile::TempDir;

use super::target::{Existing, SUCCESS_MARKER, Target, created_meanwhile};
use crate::files::Output;

pub const STAGE_PREFIX: &str = ".flintframe-stage-";
const LOCK: &str = "lock";
const ASIDE_PREFIX: &str = "old-";

pub struct Stage {
    target: PathBuf,
    existing: Existing,
    /// Tells other processes that the stage is in use. There is none where the file system has no locks.
    _lock: Option<File>,
    /// Holds `new` and whatever is set aside, and is deleted when dropped.
    folder: Mutex<TempDir>,
    new: PathBuf,
    is_within_target: bool,
    /// Relative to `new`.
    files: Mutex<Vec<PathBuf>>,
}

impl Stage {
    /// The stage lies beside a target that is replaced whole, where that can be done, and else within it.
    pub fn new(target: &Path, existing: Existing) -> io::Result<Self> {
        let target = fs::canonicalize(target).unwrap_or_else(|_| target.to_owned());
        let hidden_in = |parent: &Path| {
            sweep(parent);
            tempfile::Builder::new().prefix(STAGE_PREFIX).tempdir_in(parent)
        };
        let beside = || {
            let parent = target.parent().ok_or_else(|| io::Error::other("it is the root of the file system"))?;
            fs::create_dir_all(parent)?;
            hidden_in(parent)
        };
        let folder = match existing {
            // The folder is made at once, so that appends which start together all add to it.
            Existing::Kept | Existing::ReplacedWhereWritten => {
                fs::create_dir_all(&target).and_then(|()| hidden_in(&target))?
            }
            Existing::Replaced if is_mount_point(&target) => hidden_in(&target)?,
            Existing::Replaced if target.is_dir() && target.parent().is_some() => {
                beside().or_else(|_| hidden_in(&target))?
            }
            _ => beside()?,
        };
        let new = folder.path().join("new");
        fs::create_dir(&new)?;
        let _lock = lock(folder.path()).ok();
        Ok(Self {
            is_within_target: new.starts_with(&target),
            target,
            existing,
            _lock,
            folder: Mutex::new(folder),
            new,
            files: Mutex::default(),
        })
    }

    fn transact(&self, work: impl FnOnce(&mut Moves) -> io::Result<()>) -> io::Result<()> {
        let mut folder = self.folder.lock();
        let mut moves =
            Moves { aside: folder.path().to_owned(), may_replace: self.existing != Existing::Absent, done: Vec::new() };
        let Err(error) = work(&mut moves) else { return fs::remove_dir_all(folder.path()).or(Ok(())) };
        if moves.done.iter().rev().all(|(from, to)| fs::rename(to, from).is_ok()) {
            return Err(error);
        }
        folder.disable_cleanup(true);
        Err(io::Error::other(format!(
            "{error}; the old files could not be put back, and are kept in {}",
            folder.path().display()
        )))
    }
}

/// The file gets its name only once it is locked, so that no sweep finds it free.
fn lock(stage: &Path) -> io::Result<File> {
    let file = File::create(stage.join("locking"))?;
    file.lock()?;
    fs::rename(stage.join("locking"), stage.join(LOCK)).map(|()| file)
}

/// Removes the stages of processes that were killed, except one that holds the only copy of old files.
fn sweep(parent: &Path) {
    let named = |folder: &Path, prefix: &'static str| {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter(move |entry| entry.file_name().to_string_lossy().starts_with(prefix))
    };
    for stage in named(parent, STAGE_PREFIX).map(|entry| entry.path()) {
        let is_abandoned = File::options().write(true).open(stage.join(LOCK)).is_ok_and(|file| file.try_lock().is_ok());
        if is_abandoned && named(&stage, ASIDE_PREFIX).next().is_none() {
            drop(fs::remove_dir_all(stage));
        }
    }
}

impl Target for Stage {
    fn create(&self, relative: &str) -> io::Result<Box<dyn Output>> {
        let path = self.new.join(relative);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        self.files.lock().push(relative.into());
        Ok(Box::new(File::create_new(path)?))
    }

    fn commit_file(&self) -> io::Result<()> {
        let file = self.files.lock().first().map(|file| self.new.join(file)).ok_or(io::ErrorKind::NotFound)?;
        // What was private stays so.
        if let Some(old) = self.target.metadata().ok().filter(fs::Metadata::is_file) {
            drop(fs::set_permissions(&file, old.permissions()));
        }
        // A file replaces a file in one step.
        self.transact(|moves| {
            if self.target.is_dir() || self.existing == Existing::Absent {
                moves.replace(&file, &self.target)
            } else {
                fs::rename(&file, &self.target)
            }
        })
    }

    fn commit_folder(&self) -> io::Result<()> {
        let marker = Path::new(SUCCESS_MARKER);
        File::create(self.new.join(marker))?;
        if !self.is_within_target {
            return self.transact(|moves| moves.replace(&self.new, &self.target));
        }
        let files = self.files.lock();
        let mut obsolete = BTreeSet::new();
        if self.existing == Existing::Replaced {
            obsolete = fs::read_dir(&self.target)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
            obsolete.retain(|path| !self.new.starts_with(path));
        } else if self.existing == Existing::ReplacedWhereWritten {
            obsolete.extend(
                files
                    .iter()
                    .filter_map(|file| file.parent())
                    .map(|folder| self.target.join(folder))
                    .filter(|folder| folder.exists()),
            );
        }
        self.transact(|moves| {
            obsolete.iter().try_for_each(|path| moves.set_aside(path))?;
            for file in files.iter().map(PathBuf::as_path).chain([marker]) {
                let destination = self.target.join(file);
                destination.parent().map_or(Ok(()), fs::create_dir_all)?;
                moves.rename(&self.new.join(file), &destination)?;
            }
            Ok(())
        })
    }
}

struct Moves {
    aside: PathBuf,
    may_replace: bool,
    done: Vec<(PathBuf, PathBuf)>,
}

impl Moves {
    fn rename(&mut self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)?;
        self.done.push((from.to_owned(), to.to_owned()));
        Ok(())
    }

    fn set_aside(&mut self, path: &Path) -> io::Result<()> {
        self.rename(path, &self.aside.join(format!("{ASIDE_PREFIX}{}", self.done.len())))
    }

    fn replace(&mut self, new: &Path, target: &Path) -> io::Result<()> {
        if target.symlink_metadata().is_ok() {
            if !self.may_replace {
                return Err(created_meanwhile());
            }
            self.set_aside(target)?;
        }
        self.rename(new, target)
    }
}

/// Such a folder cannot be renamed.
#[cfg(unix)]
fn is_mount_point(path: &Path) -> bool {
    let device = |path: &Path| path.metadata().ok().map(|metadata| std::os::unix::fs::MetadataExt::dev(&metadata));
    path.is_dir() && path.parent().is_some_and(|parent| device(parent) != device(path))
}

#[cfg(not(unix))]
fn is_mount_point(_: &Path) -> bool {
    false
}
