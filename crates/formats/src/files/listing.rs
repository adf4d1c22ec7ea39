//! From paths and globs to the files that they hold.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flintframe_expr::datetime::parse_timestamp;
use flintframe_plan::{Error, Result};
use glob::Pattern;

use super::partition::{self, Partitions};
use super::{DataFile, local_path};
use crate::options::{OptionReader, invalid_option};

/// The most patterns that the braces of one glob may stand for.
const MAX_ALTERNATIVES: usize = 100_000;

pub struct Listing {
    /// In the order of the paths, and by name within each.
    pub files: Vec<Arc<DataFile>>,
    pub partitions: Partitions,
}

pub fn list(locations: &[String], options: OptionReader<'_>) -> Result<Listing> {
    let mut roots = Vec::new();
    for location in locations {
        roots.extend(expand(&local_path(location)?)?);
    }
    let mut found = Vec::new();
    let mut bases = HashSet::new();
    // Whether each file is a root or lies right in one.
    let mut is_direct = Vec::new();
    for root in &roots {
        let start = found.len();
        walk(root, &mut found)?;
        let base = if root.is_dir() { root } else { root.parent().unwrap_or(root) };
        is_direct.extend(found[start..].iter().map(|file| file.path.parent() == Some(base)));
        bases.insert(base.to_owned());
    }
    if let Some(base) = options.text("basePath") {
        let path = local_path(base)?;
        if !path.is_dir() || roots.iter().any(|root| !root.starts_with(&path)) {
            return Err(invalid_option("basePath", base, "a folder that holds every path that is read"));
        }
        bases = HashSet::from([path]);
    }
    let recursive = options.flag("recursiveFileLookup", false)?;
    let folders = if recursive { Vec::new() } else { partition::discover(&found, &bases)? };
    let is_partitioned = folders.iter().any(|values| !values.is_empty());
    let wanted = FileFilter::new(options)?;
    let mut listing = Listing { files: Vec::new(), partitions: Partitions::default() };
    let mut folders = folders.into_iter();
    for (file, is_direct) in found.into_iter().zip(is_direct) {
        let values = folders.next().unwrap_or_default();
        if (recursive || if is_partitioned { !values.is_empty() } else { is_direct }) && wanted.accepts(&file) {
            listing.files.push(Arc::new(file));
            listing.partitions.push(values);
        }
    }
    Ok(listing)
}

fn expand(path: &Path) -> Result<Vec<PathBuf>> {
    if path.exists() {
        return Ok(vec![path.to_owned()]);
    }
    let text = path.to_string_lossy();
    let mut matches = Vec::new();
    if text.contains(['*', '?', '[', '{', '\\']) {
        for pattern in patterns(&text)? {
            matches.extend(glob::glob(pattern.as_str()).into_iter().flatten().flatten());
        }
    }
    if matches.is_empty() {
        return Err(Error::analysis("PATH_NOT_FOUND", format!("No file or folder is found at {text}. Check the path.")));
    }
    matches.sort();
    matches.dedup();
    Ok(matches)
}

/// Hadoop's glob as plain patterns, one for each choice among its braces.
fn patterns(glob: &str) -> Result<Vec<Pattern>> {
    let invalid = |cause: &str| Error::illegal_argument("INVALID_GLOB_PATTERN", format!("The glob {glob} is not valid: {cause}."));
    // For each open brace: the patterns that lead up to it, and those of its finished choices.
    let mut open: Vec<(Vec<String>, Vec<String>)> = Vec::new();
    let mut current = vec![String::new()];
    let mut characters = glob.chars().peekable();
    while let Some(character) = characters.next() {
        let piece = match (character, open.last_mut()) {
            ('{', _) => {
                open.push((current.clone(), Vec::new()));
                continue;
            }
            (',', Some((leads, finished))) => {
                finished.append(&mut current);
                current.clone_from(leads);
                if finished.len() > MAX_ALTERNATIVES {
                    return Err(invalid(&format!("its braces make more than {MAX_ALTERNATIVES} patterns")));
                }
                continue;
            }
            ('}', Some((_, finished))) => {
                current.append(finished);
                open.pop();
                continue;
            }
            // Hadoop has no recursive wildcard.
            ('*', _) if characters.peek() == Some(&'*') => continue,
            ('[', _) if characters.next_if_eq(&'^').is_some() => "[!".to_owned(),
            ('\\', _) if !cfg!(windows) => Pattern::escape(&characters.next().unwrap_or('\\').to_string()),
            _ => character.to_string(),
        };
        current.iter_mut().for_each(|pattern| pattern.push_str(&piece));
    }
    if !open.is_empty() {
        return Err(invalid("a brace is not closed"));
    }
    current.iter().map(|pattern| Pattern::new(pattern).map_err(|error| invalid(error.msg))).collect()
}

fn is_hidden(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    (name.starts_with('_') && !name.contains('=')) || name.starts_with('.') || name.ends_with("._COPYING_")
}

/// A loop of links ends where the system refuses to follow more of them.
fn walk(path: &Path, found: &mut Vec<DataFile>) -> Result<()> {
    let fault = |error| Error::execution("FAILED_READ_FILE.NO_HINT", format!("Cannot list {}: {error}.", path.display()));
    let metadata = match fs::metadata(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(()),
        other => other.map_err(fault)?,
    };
    if !metadata.is_dir() {
        if !is_hidden(path) {
            found.push(DataFile::new(path.to_owned(), &metadata));
        }
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut children: Vec<PathBuf> = entries.map_err(fault)?;
    children.sort();
    children.iter().filter(|child| !is_hidden(child)).try_for_each(|child| walk(child, found))
}

struct FileFilter {
    names: Option<Vec<Pattern>>,
    modified_after: Option<i64>,
    modified_before: Option<i64>,
}

impl FileFilter {
    fn new(options: OptionReader<'_>) -> Result<Self> {
        let instant = |key| -> Result<Option<i64>> {
            let Some(text) = options.text(key) else { return Ok(None) };
            let instant = parse_timestamp(text, crate::values::zone(options)?);
            instant.map(Some).ok_or_else(|| invalid_option(key, text, "a timestamp such as 2024-01-31T08:00:00"))
        };
        Ok(Self {
            names: options.text("pathGlobFilter").map(patterns).transpose()?,
            modified_after: instant("modifiedAfter")?,
            modified_before: instant("modifiedBefore")?,
        })
    }

    fn accepts(&self, file: &DataFile) -> bool {
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        self.names.as_ref().is_none_or(|patterns| patterns.iter().any(|pattern| pattern.matches(&name)))
            && self.modified_after.is_none_or(|instant| file.modified > instant)
            && self.modified_before.is_none_or(|instant| file.modified < instant)
    }
}
