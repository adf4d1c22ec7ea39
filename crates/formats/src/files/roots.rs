//! What a location stands for: the files and folders that it names or that its glob matches, and the files in them.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use flintframe_plan::{Error, Result, Settings};
use object_store::ObjectMeta;
use object_store::path::Path as Key;

use super::glob::{SPECIAL_CHARACTERS, patterns};
use super::remote::{StorePath, http};
use super::{DataFile, Location, Spool, cannot_read};

/// A file or a folder that was asked for.
pub(super) struct Root {
    pub path: PathBuf,
    pub is_folder: bool,
    /// By name, at any depth, without those that are hidden.
    pub files: Vec<DataFile>,
    /// Whether it is a file that was named outright, and that its name would hide.
    pub is_hidden: bool,
}

impl Root {
    fn of_file(file: DataFile, is_hidden: bool) -> Self {
        Self { path: file.path.clone(), is_folder: false, files: vec![file], is_hidden }
    }
}

pub(super) fn roots(location: &Location, settings: &Settings) -> Result<Vec<Root>> {
    let roots = match location {
        Location::Local(path) => local(path, settings)?,
        Location::Store(path) => stored(path)?,
        Location::Web(url) => vec![Root::of_file(http::open(url, settings)?, false)],
        Location::Inlet(inlet) => vec![Root::of_file(inlet.file()?, false)],
        Location::Outlet(_) => Vec::new(),
    };
    if roots.is_empty() {
        return Err(Error::analysis(
            "PATH_NOT_FOUND",
            format!("No file or folder is found at {location}. Check the path."),
        ));
    }
    Ok(roots)
}

fn is_hidden(name: &str) -> bool {
    (name.starts_with('_') && !name.contains('=')) || name.starts_with('.') || name.ends_with("._COPYING_")
}

fn is_hidden_path(path: &Path) -> bool {
    is_hidden(&path.file_name().unwrap_or_default().to_string_lossy())
}

fn cannot_list(name: impl std::fmt::Display, error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| cannot_read("FAILED_READ_FILE.NO_HINT", name, error))
}

fn local(path: &Path, settings: &Settings) -> Result<Vec<Root>> {
    let root = |path: PathBuf| {
        let mut files = Vec::new();
        walk(&path, &mut files)?;
        Ok(Root { is_folder: path.is_dir(), path, files, is_hidden: false })
    };
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Ok(vec![root(path.to_owned())?]),
        Ok(metadata) if metadata.is_file() => {
            Ok(vec![Root::of_file(DataFile::new(path.to_owned(), &metadata), is_hidden_path(path))])
        }
        Ok(_) => {
            Ok(vec![Root::of_file(drain(path, settings).map_err(|error| cannot_list(path.display(), error))?, false)])
        }
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(cannot_list(path.display(), error)),
        Err(_) => {
            let text = path.to_string_lossy();
            let patterns = if text.contains(SPECIAL_CHARACTERS) { patterns(&text)? } else { Vec::new() };
            let mut matches: Vec<_> =
                patterns.iter().filter_map(|pattern| ::glob::glob(pattern.as_str()).ok()).flatten().flatten().collect();
            matches.sort();
            matches.dedup();
            // What a write has staged lies beside its target, where a wildcard would find it.
            matches.retain(|found| !found.to_string_lossy().contains(crate::write::STAGE_PREFIX));
            matches.into_iter().map(root).collect()
        }
    }
}

/// A named pipe or a device has no size, and can be read only once.
fn drain(path: &Path, settings: &Settings) -> io::Result<DataFile> {
    let (mut pipe, mut spool, mut chunk) = (fs::File::open(path)?, Spool::new(settings), vec![0; 64 << 10]);
    while let count @ 1.. = pipe.read(&mut chunk)? {
        spool.write_all(&chunk[..count])?;
        crate::activity::advance(0)?;
    }
    Ok(spool.into_file(path.to_owned()))
}

/// A loop of links ends where the system refuses to follow more of them.
fn walk(path: &Path, found: &mut Vec<DataFile>) -> Result<()> {
    let fault = |error| cannot_list(path.display(), error);
    let metadata = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        other => other.map_err(fault)?,
    };
    if !metadata.is_dir() {
        if !is_hidden_path(path) {
            found.push(DataFile::new(path.to_owned(), &metadata));
        }
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut children: Vec<PathBuf> = entries.map_err(fault)?;
    children.sort();
    children.iter().filter(|child| !is_hidden_path(child)).try_for_each(|child| walk(child, found))
}

fn stored(path: &StorePath) -> Result<Vec<Root>> {
    let fault = |error| cannot_list(path.url(), error);
    let key = path.key.as_ref();
    let named =
        |object: ObjectMeta| vec![Root::of_file(path.store.file(object), path.key.filename().is_some_and(is_hidden))];
    if let Some(special) = key.find(SPECIAL_CHARACTERS) {
        let fixed = Key::parse(key[..special].rsplit_once('/').map_or("", |(folder, _)| folder)).unwrap_or_default();
        let objects = listed(&StorePath { store: path.store.clone(), key: fixed }).map_err(fault)?;
        let patterns = patterns(key)?;
        let options = ::glob::MatchOptions { require_literal_separator: true, ..::glob::MatchOptions::new() };
        return Ok(grouped(path, objects, &|lead| {
            lead == key || patterns.iter().any(|pattern| pattern.matches_with(lead, options))
        }));
    }
    // An empty object may only mark a folder, and a policy that covers a folder's content may refuse the folder's own key.
    let object = match path.object() {
        Ok(Some(object)) if object.size > 0 => return Ok(named(object)),
        other => other,
    };
    match (listed(path), object) {
        (Ok(objects), _) if !objects.is_empty() => Ok(grouped(path, objects, &|lead| lead == key)),
        (_, Err(error)) => Err(fault(error)),
        (_, Ok(Some(empty))) => Ok(named(empty)),
        (objects, Ok(None)) => objects.map(|_| Vec::new()).map_err(fault),
    }
}

/// A bucket that does not exist holds nothing.
fn listed(path: &StorePath) -> io::Result<Vec<ObjectMeta>> {
    match path.objects_below(usize::MAX) {
        Err(error) if error.to_string().contains("answered 404") => Ok(Vec::new()),
        objects => objects,
    }
}

/// The objects under the roots that they belong to, which are the leading parts of their keys that pass the test.
fn grouped(path: &StorePath, mut objects: Vec<ObjectMeta>, is_root: &dyn Fn(&str) -> bool) -> Vec<Root> {
    objects.sort_by(|left, right| left.location.as_ref().split('/').cmp(right.location.as_ref().split('/')));
    let mut roots = BTreeMap::new();
    for object in objects {
        let key = object.location.to_string();
        let mut ends = [0].into_iter().chain(key.match_indices('/').map(|(end, _)| end)).chain([key.len()]);
        let Some(end) = ends.find(|end| (*end > 0 || path.key.is_root()) && is_root(&key[..*end])) else { continue };
        let url = PathBuf::from(path.store.url(&key[..end]));
        let root = roots.entry(url.clone()).or_insert(Root {
            path: url,
            is_folder: false,
            files: Vec::new(),
            is_hidden: false,
        });
        root.is_folder |= end < key.len();
        // An empty object has no rows, and most are there only to mark a folder.
        if object.size > 0 && !key[end..].split('/').chain(key.rsplit('/').take(1)).any(is_hidden) {
            root.files.push(path.store.file(object));
        }
    }
    roots.into_values().collect()
}
