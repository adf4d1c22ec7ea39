//! Names of several parts, and their quoting.

use std::borrow::Cow;

use serde::Deserialize;

use crate::{Error, Result};

/// The name of a column or a table.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged)]
pub enum Name {
    /// As typed in the DataFrame API: dots separate parts, and backticks quote them.
    Text(String),
    /// Already split, so that each part is taken literally.
    Parts(Vec<String>),
}

impl Name {
    pub fn parts(&self) -> Result<Cow<'_, [String]>> {
        match self {
            Self::Parts(parts) => Ok(Cow::Borrowed(parts)),
            Self::Text(text) => split(text).map(Cow::Owned).ok_or_else(|| {
                Error::analysis(
                    "INVALID_ATTRIBUTE_NAME_SYNTAX",
                    format!("The name {text:?} is malformed. Put backticks around each part that holds a dot, and double a backtick inside them."),
                )
            }),
        }
    }
}

fn split(text: &str) -> Option<Vec<String>> {
    let mut parts = Vec::new();
    let mut chars = text.chars().peekable();
    loop {
        let mut part = String::new();
        if chars.next_if_eq(&'`').is_some() {
            loop {
                match chars.next()? {
                    '`' if chars.next_if_eq(&'`').is_none() => break,
                    other => part.push(other),
                }
            }
        } else {
            part.extend(std::iter::from_fn(|| chars.next_if(|next| !matches!(next, '.' | '`'))));
            if part.is_empty() && !text.is_empty() {
                return None;
            }
        }
        parts.push(part);
        match chars.next() {
            None => return Some(parts),
            Some('.') => {}
            Some(_) => return None,
        }
    }
}

/// One part of a name, in backticks.
pub fn quote(part: &str) -> String {
    format!("`{}`", part.replace('`', "``"))
}

/// One part of a name, in backticks unless it is a plain word.
pub fn quote_if_needed(part: &str) -> Cow<'_, str> {
    let plain = part.starts_with(|first: char| !first.is_ascii_digit())
        && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if plain { Cow::Borrowed(part) } else { Cow::Owned(quote(part)) }
}

/// A whole name as error messages show it: `` `a`.`b` ``.
pub fn quote_parts(parts: &[String]) -> String {
    parts.iter().map(|part| quote(part)).collect::<Vec<_>>().join(".")
}
