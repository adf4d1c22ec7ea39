//! What was guessed, in a few lines.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::Hints;
use crate::names::name_key;

const MAX_NOTES: usize = 20;
/// How many of the columns or files that share a remark are named.
const MAX_NAMED: usize = 4;

/// Each remark, with the columns or the files that it is about.
#[derive(Default)]
pub struct Notes(IndexMap<String, Vec<String>, foldhash::fast::RandomState>);

impl Notes {
    pub fn about(&mut self, column: &str, remark: &str) {
        self.about_file(format!("`{column}`"), remark);
    }

    pub fn about_file(&mut self, file: String, remark: &str) {
        self.0.entry(remark.to_owned()).or_default().push(file);
    }

    pub fn into_lines(self) -> Vec<String> {
        let line = |(remark, subjects): (&String, &Vec<String>)| {
            let others = subjects.len().saturating_sub(MAX_NAMED);
            let more = if others > 0 { format!(" and {others} more") } else { String::new() };
            let remark = remark.replace("=NAME", &format!("={}", shell_word(subjects[0].trim_matches('`'))));
            format!("{}{more}: {remark}.", subjects[..subjects.len() - others].join(", "))
        };
        let rest = (self.0.len() > MAX_NOTES).then(|| format!("And {} more notes.", self.0.len() - MAX_NOTES));
        self.0.iter().take(MAX_NOTES).map(line).chain(rest).collect()
    }
}

/// The text as it can be typed after a flag.
pub fn shell_word(text: &str) -> String {
    if text.chars().all(|character| character.is_alphanumeric() || "_.-".contains(character)) {
        text.to_owned()
    } else {
        format!("'{text}'")
    }
}

/// Gives each repeat of a name a number: `a`, `a_2`.
pub fn distinct_names(mut names: Vec<String>, hints: &Hints, notes: &mut Notes) -> Vec<String> {
    let key = |name: &str| name_key(name, hints.settings.case_sensitive).into_owned();
    let mut taken: HashSet<_> = names.iter().map(|name| key(name)).collect();
    let mut uses = std::collections::HashMap::new();
    for name in &mut names {
        let count = uses.entry(key(name)).or_insert(0usize);
        *count += 1;
        if *count > 1 {
            *name = (*count..)
                .map(|number| format!("{name}_{number}"))
                .find(|numbered| taken.insert(key(numbered)))
                .unwrap_or_default();
            notes.about(name, "numbered, since an earlier column has the name");
        }
    }
    names
}
