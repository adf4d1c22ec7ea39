//! From what the user wrote to the place that it names, and from a path to its URL.

use std::fmt::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use flintframe_plan::{Error, Result, Settings, Slot};
use url::Url;

use super::remote::{StorePath, is_store_scheme};
use super::{Inlet, Outlet, PIPE_SCHEME};

/// Where files are read from or written to. `Display` leaves out secrets.
pub(crate) enum Location {
    Local(PathBuf),
    Store(StorePath),
    Web(Url),
    Inlet(Arc<Inlet>),
    Outlet(Arc<Outlet>),
}

impl Location {
    pub fn parse(location: &str, settings: &Settings) -> Result<Self> {
        let invalid = |cause: &dyn fmt::Display| {
            Error::illegal_argument("INVALID_LOCATION", format!("{} cannot be used: {cause}.", display_name(location)))
        };
        match split_scheme(location) {
            Some((scheme, rest)) if is_store_scheme(&scheme) => {
                StorePath::parse(&scheme, rest, settings).map(Self::Store)
            }
            Some((scheme, _)) if scheme == "http" || scheme == "https" => {
                Url::parse(location).map(Self::Web).map_err(|error| invalid(&error))
            }
            Some((scheme, id)) if scheme == PIPE_SCHEME => pipe(id).ok_or_else(|| invalid(&"its stream is gone")),
            _ => local_path(location).map(Self::Local),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Local(path) => write!(f, "{}", path.display()),
            Self::Store(path) => f.write_str(&path.url()),
            Self::Web(url) => f.write_str(&display_name(url.as_str())),
            Self::Inlet(inlet) => f.write_str(&inlet.name),
            Self::Outlet(_) => f.write_str("the stream"),
        }
    }
}

/// The scheme in lower case, and what follows its two slashes.
fn split_scheme(location: &str) -> Option<(String, &str)> {
    location.split_once("://").map(|(scheme, rest)| (scheme.to_ascii_lowercase(), rest))
}

fn pipe(id: &str) -> Option<Location> {
    let slot = Slot::find(id.parse().ok()?)?;
    slot.get().map(Location::Inlet).or_else(|| slot.get().map(Location::Outlet))
}

/// A location as messages and plans show it. A web URL loses its password and its query, which may hold a signature.
pub fn display_name(location: &str) -> String {
    match split_scheme(location) {
        Some((scheme, rest)) if scheme == "http" || scheme == "https" => {
            let rest = rest.split(['?', '#']).next().unwrap_or_default();
            let authority = rest.split('/').next().unwrap_or_default();
            format!("{scheme}://{}", &rest[authority.rfind('@').map_or(0, |at| at + 1)..])
        }
        Some((scheme, id)) if scheme == PIPE_SCHEME => {
            pipe(id).map_or_else(|| location.to_owned(), |pipe| pipe.to_string())
        }
        _ => location.to_owned(),
    }
}

/// The absolute path that a local path or a `file:` URL names.
pub fn local_path(location: &str) -> Result<PathBuf> {
    if location.is_empty() {
        return Err(Error::illegal_argument("INVALID_EMPTY_LOCATION", "The path is empty. Name a file or a folder."));
    }
    let path = match location.split_once(":/") {
        Some((scheme, _)) if scheme.eq_ignore_ascii_case("file") => from_url(&location[scheme.len() + 1..]),
        // One letter is a Windows drive.
        Some((scheme, _)) if scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            return Err(Error::not_implemented(format!("This use of {scheme}: URLs")));
        }
        _ => PathBuf::from(location),
    };
    let absolute = std::path::absolute(&path).map_err(|error| {
        Error::analysis("PATH_NOT_FOUND", format!("The path {location} cannot be resolved: {error}."))
    })?;
    let mut normal = PathBuf::new();
    for component in absolute.components() {
        if component == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(component);
        }
    }
    Ok(normal)
}

/// Spark takes a URL's path literally and Node escapes it, so the escaped reading applies only where the literal one finds nothing.
fn from_url(rest: &str) -> PathBuf {
    let path = rest.strip_prefix("//localhost").or_else(|| rest.strip_prefix("//")).unwrap_or(rest);
    let path = if cfg!(windows) { path.trim_start_matches('/') } else { path };
    if Path::new(path).exists() { path.into() } else { unescape(path).into() }
}

/// Replaces each `%XX` with its byte.
pub fn unescape(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes();
    while let [first, tail @ ..] = rest {
        let digit = |place: usize| char::from(*tail.get(place)?).to_digit(16);
        if let (b'%', Some(high), Some(low)) = (first, digit(0), digit(1)) {
            bytes.push((high * 16 + low) as u8);
            rest = &tail[2..];
        } else {
            bytes.push(*first);
            rest = tail;
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.to_owned())
}

/// Appends the text with `%XX` for each ASCII character that passes the test.
pub fn escape(out: &mut String, text: &str, is_special: impl Fn(char) -> bool) {
    for character in text.chars() {
        if character.is_ascii_control() || is_special(character) {
            let _ = write!(out, "%{:02X}", u32::from(character));
        } else {
            out.push(character);
        }
    }
}

/// A path as it is spelled inside a URL.
pub fn url_path(path: &Path) -> String {
    let mut url = String::new();
    let text = path.to_string_lossy();
    let text = if cfg!(windows) && path.is_absolute() { format!("/{}", text.replace('\\', "/")).into() } else { text };
    escape(&mut url, &text, |character| " \"#%<>?[\\]^`{|}".contains(character));
    url
}
