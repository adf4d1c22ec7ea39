//! Hadoop's globs.

use ::glob::Pattern;
use flintframe_plan::{Error, Result};

pub const SPECIAL_CHARACTERS: &[char] = if cfg!(windows) { &['*', '?', '[', '{'] } else { &['*', '?', '[', '{', '\\'] };

/// The most patterns that the braces of one glob may stand for.
const MAX_ALTERNATIVES: usize = 100_000;

/// Hadoop's glob as plain patterns, one for each choice among its braces.
pub fn patterns(glob: &str) -> Result<Vec<Pattern>> {
    let invalid = |cause: &str| {
        Error::illegal_argument("INVALID_GLOB_PATTERN", format!("The glob {glob} is not valid: {cause}."))
    };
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
