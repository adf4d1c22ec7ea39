//! Running a Java regular expression on the fastest engine that has its features.

use std::ops::Range;
use std::sync::OnceLock;

use flintframe_plan::{Error, Result};
use memchr::memmem::Finder;
use regex::CaptureLocations;

use super::syntax::{Ending, MISSING, Translation, translate};

/// The steps back that one search by the backtracking engine may take.
const BACKTRACK_LIMIT: usize = 10_000_000;
/// The bytes that a compiled pattern may take.
const LARGEST_PROGRAM: usize = 64 << 20;
const LINE_ENDS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

pub(in crate::string) struct Regex {
    pattern: String,
    engine: Engine,
    /// The slower engine for text whose last line is empty, if the pattern needs one.
    exact: Option<OnceLock<Result<Engine>>>,
    /// The name of each group from the first, if it has one.
    names: Vec<Option<String>>,
}

enum Engine {
    Literal(Box<Finder<'static>>),
    Linear(regex::Regex),
    Backtracking(fancy_regex::Regex),
}

fn invalid(pattern: &str, reason: &str) -> Error {
    if reason == MISSING {
        return Error::not_implemented(reason);
    }
    Error::runtime(
        "INVALID_PARAMETER_VALUE.PATTERN",
        format!("'{pattern}' is not a valid regular expression: {reason}."),
    )
}

impl Engine {
    fn new(pattern: &str, translation: &Translation) -> Result<Self> {
        if let Some(literal) = translation.literal.as_ref().filter(|literal| !literal.is_empty()) {
            return Ok(Self::Literal(Box::new(Finder::new(literal).into_owned())));
        }
        let built = if translation.backtracks {
            let regex = fancy_regex::RegexBuilder::new(&translation.text).backtrack_limit(BACKTRACK_LIMIT).build();
            regex.map(Self::Backtracking).map_err(|error| error.to_string())
        } else {
            regex::RegexBuilder::new(&translation.text)
                .size_limit(LARGEST_PROGRAM)
                .build()
                .map(Self::Linear)
                .map_err(|error| error.to_string())
        };
        // The engines' messages quote the translation, and end with the reason.
        built.map_err(|message| invalid(pattern, message.rsplit(": ").next().unwrap_or_default().trim_end_matches('.')))
    }
}

impl Regex {
    pub fn new(pattern: &str) -> Result<Self> {
        let translation = translate(pattern, Ending::WithinLine).map_err(|reason| invalid(pattern, reason))?;
        let engine = Engine::new(pattern, &translation)?;
        Ok(Self {
            pattern: pattern.into(),
            engine,
            exact: translation.depends_on_ending.then(OnceLock::new),
            names: translation.names,
        })
    }

    pub fn group_count(&self) -> usize {
        self.names.len()
    }

    pub fn group_named(&self, name: &str) -> Option<usize> {
        Some(self.names.iter().position(|known| known.as_deref() == Some(name))? + 1)
    }

    /// Whether a search can fail, by taking too many steps.
    pub fn can_fail(&self) -> bool {
        self.exact.is_some() || matches!(self.engine, Engine::Backtracking(_))
    }

    pub fn matcher(&self) -> Matcher<'_> {
        Matcher { regex: self, position: 0 }
    }

    #[inline]
    fn engine_for(&self, text: &str) -> Result<&Engine> {
        let Some(exact) = self.exact.as_ref().filter(|_| text.is_empty() || text.ends_with(LINE_ENDS)) else {
            return Ok(&self.engine);
        };
        let build = || Engine::new(&self.pattern, &translate(&self.pattern, Ending::Any).map_err(Error::internal)?);
        exact.get_or_init(build).as_ref().map_err(Clone::clone)
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> Result<bool> {
        match self.engine_for(text)? {
            Engine::Linear(regex) => Ok(regex.is_match(text)),
            _ => Ok(self.matcher().next(text)?.is_some()),
        }
    }

    fn gave_up(&self) -> Error {
        let message = format!(
            "The regular expression '{}' backtracks too much on a value. Make its repetitions less ambiguous.",
            self.pattern
        );
        Error::execution("INVALID_PARAMETER_VALUE.PATTERN", message)
    }
}

/// Where the groups of the last match are. One is used for many rows, so that matching allocates nothing.
#[derive(Default)]
pub(in crate::string) struct Groups {
    ranges: Vec<Option<Range<usize>>>,
    /// Kept with the text of the translation that they were made for.
    locations: Option<(String, CaptureLocations)>,
}

impl Groups {
    /// A group that took no part in the match is empty.
    pub fn get<'t>(&self, text: &'t str, number: usize) -> &'t str {
        self.ranges.get(number).cloned().flatten().map_or("", |range| &text[range])
    }
}

/// Steps through the matches in one text as Java does: an empty match may directly follow another match.
pub(in crate::string) struct Matcher<'a> {
    regex: &'a Regex,
    position: usize,
}

impl Matcher<'_> {
    pub fn pattern(&self) -> &str {
        &self.regex.pattern
    }

    /// Starts over, for another text.
    pub fn reset(&mut self) {
        self.position = 0;
    }

    pub fn next(&mut self, text: &str) -> Result<Option<Range<usize>>> {
        let from = self.position;
        let found = match self.regex.engine_for(text)? {
            _ if from > text.len() => None,
            Engine::Literal(finder) => {
                finder.find(&text.as_bytes()[from..]).map(|at| from + at..from + at + finder.needle().len())
            }
            Engine::Linear(regex) => regex.find_at(text, from).map(|found| found.range()),
            Engine::Backtracking(regex) => {
                regex.find_from_pos(text, from).map_err(|_| self.regex.gave_up())?.map(|found| found.range())
            }
        };
        Ok(self.advance(text, found))
    }

    /// As `next`, also finding the groups up to number `wanted`.
    pub fn next_with(&mut self, text: &str, wanted: usize, groups: &mut Groups) -> Result<Option<Range<usize>>> {
        let from = self.position;
        groups.ranges.clear();
        match self.regex.engine_for(text)? {
            Engine::Linear(regex) if wanted > 0 && from <= text.len() => {
                groups.locations.take_if(|(text, _)| text != regex.as_str());
                let (_, locations) =
                    groups.locations.get_or_insert_with(|| (regex.as_str().into(), regex.capture_locations()));
                if regex.captures_read_at(locations, text, from).is_some() {
                    groups.ranges.extend(
                        (0..locations.len()).map(|number| locations.get(number).map(|(start, end)| start..end)),
                    );
                }
            }
            Engine::Backtracking(regex) if wanted > 0 && from <= text.len() => {
                if let Some(captures) = regex.captures_from_pos(text, from).map_err(|_| self.regex.gave_up())? {
                    groups.ranges.extend(captures.iter().map(|group| group.map(|group| group.range())));
                }
            }
            _ => groups.ranges.push(self.next(text)?),
        }
        Ok(self.advance(text, groups.ranges.first().cloned().flatten()))
    }

    fn advance(&mut self, text: &str, found: Option<Range<usize>>) -> Option<Range<usize>> {
        let found = found?;
        self.position =
            found.end + if found.is_empty() { text[found.end..].chars().next().map_or(1, char::len_utf8) } else { 0 };
        Some(found)
    }
}
