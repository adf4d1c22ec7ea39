//! The files that a reader's paths and options select, and the partitions that they lie in.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use ::glob::Pattern;
use flintframe_expr::datetime::parse_timestamp;
use flintframe_plan::Result;

use super::glob::patterns;
use super::partition::{self, Partitions};
use super::roots::{Root, roots};
use super::{DataFile, Location};
use crate::options::{OptionReader, invalid_option};

pub struct Listing {
    /// In the order of the paths, and by name within each.
    pub files: Vec<Arc<DataFile>>,
    pub partitions: Partitions,
}

/// Spark leaves out a file whose name starts with `_` or `.` even when it is named outright.
pub fn list(locations: &[String], options: OptionReader<'_>, keeps_named_files: bool) -> Result<Listing> {
    let mut all = Vec::new();
    for location in locations {
        all.extend(roots(&Location::parse(location, options.settings)?, options.settings)?);
    }
    let base_path = options.text("basePath").map(|base| base_path(base, &all, options)).transpose()?;
    let mut found = Vec::new();
    let mut bases = HashSet::new();
    let mut names = HashSet::new();
    // Whether each file is a root or lies right in one.
    let mut is_direct = Vec::new();
    for Root { path, is_folder, files, .. } in all.into_iter().filter(|root| keeps_named_files || !root.is_hidden) {
        let base = if is_folder { &path } else { path.parent().unwrap_or(&path) };
        for file in files {
            is_direct.push(!is_folder || file.path.parent() == Some(base));
            // Streams, and URLs that differ only in their queries, may share a name.
            let is_repeated = !is_folder && !names.insert(file.path.clone()) && !file.is_local();
            found.push(if is_repeated {
                file.renamed(format!("{} ({})", path.display(), found.len() + 1).into())
            } else {
                file
            });
        }
        bases.insert(base.to_owned());
    }
    let bases = base_path.map_or(bases, |base| HashSet::from([base]));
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

fn base_path(base: &str, roots: &[Root], options: OptionReader<'_>) -> Result<PathBuf> {
    let location = Location::parse(base, options.settings)?;
    let path = match &location {
        Location::Local(path) => Some(path.clone()).filter(|path| path.is_dir()),
        other => Some(PathBuf::from(other.to_string())),
    };
    path.filter(|path| roots.iter().all(|root| root.path.starts_with(path)))
        .ok_or_else(|| invalid_option("basePath", &location.to_string(), "a folder that holds every path that is read"))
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
