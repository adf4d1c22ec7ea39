//! From what the user wrote to a local path, and from a path to its URL.

use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

use flintframe_plan::{Error, Result};

/// The absolute path that a local path or a `file:` URL names.
pub fn local_path(location: &str) -> Result<PathBuf> {
    if location.is_empty() {
        return Err(Error::illegal_argument("INVALID_EMPTY_LOCATION", "The path is empty. Name a file or a folder."));
    }
    let path = match location.split_once(":/") {
        Some((scheme, _)) if scheme.eq_ignore_ascii_case("file") => from_url(&location[scheme.len() + 1..]),
        // One letter is a Windows drive.
        Some((scheme, _)) if scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            return Err(Error::not_implemented(format!("Access to {scheme}: URLs")));
        }
        _ => PathBuf::from(location),
    };
    let absolute = std::path::absolute(&path)
        .map_err(|error| Error::analysis("PATH_NOT_FOUND", format!("The path {location} cannot be resolved: {error}.")))?;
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
