//! Searching for many plain texts at once.

use aho_corasick::{AhoCorasick, Match, MatchKind};
use arrow::array::NullBufferBuilder;
use arrow::buffer::NullBuffer;
use flintframe_plan::Result;

use super::{check_length, string_lists};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::kernel::{Texts, indices, is_valid, try_booleans, written};
use crate::groups::Groups;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("str.containsAny", |call| {
        let (texts, mut searcher) = (Texts::of(call.input(0)?)?, Searcher::of(call)?);
        try_booleans(call.rows, |row| {
            Ok(searcher.get(row)?.zip(texts.get(row)).map(|(automaton, text)| automaton.is_match(text)))
        })
    }),
    Definition::elementwise("str.extractMany", |call| {
        let (texts, mut searcher) = (Texts::of(call.input(0)?)?, Searcher::of(call)?);
        string_lists(call.rows, &mut |row, add| {
            searcher.each_match(row, texts.get(row), &mut |text, found| add(&text[found.range()]))
        })
    }),
    Definition::elementwise("str.findMany", find),
    Definition::elementwise("str.replaceMany", replace),
];

/// A list of strings for each row, or one for all.
struct Lists {
    texts: Texts,
    groups: Groups,
    validity: Option<NullBuffer>,
}

impl Lists {
    fn of(column: &Column) -> Result<Self> {
        if !matches!(column.dtype.inner(), Some(DType::String | DType::Null)) {
            return Err(error::invalid_operation(format!(
                "Lists of strings were expected, but the type is {}. `implode` makes one of a column.",
                column.dtype
            )));
        }
        let elements = column.elements()?;
        Ok(Self { texts: Texts::of(&elements.column)?, groups: elements.groups, validity: column.validity() })
    }

    fn get(&self, row: usize) -> Option<std::ops::Range<usize>> {
        let row = if self.groups.count() == 1 { 0 } else { row };
        is_valid(&self.validity, row).then(|| self.groups.range(row))
    }
}

struct Searcher {
    patterns: Lists,
    builder: aho_corasick::AhoCorasickBuilder,
    overlaps: bool,
    last: Option<(std::ops::Range<usize>, AhoCorasick)>,
}

impl Searcher {
    fn of(call: &Call<'_>) -> Result<Self> {
        let (overlaps, leftmost) = (call.options.flag("overlapping")?, call.options.flag("leftmost")?);
        if overlaps && leftmost {
            return Err(error::value("`overlapping` and `leftmost` cannot both be set."));
        }
        let mut builder = AhoCorasick::builder();
        builder.ascii_case_insensitive(call.options.flag("asciiCaseInsensitive")?);
        builder.match_kind(if leftmost { MatchKind::LeftmostFirst } else { MatchKind::Standard });
        Ok(Self { patterns: Lists::of(call.input(1)?)?, builder, overlaps, last: None })
    }

    fn get(&mut self, row: usize) -> Result<Option<&AhoCorasick>> {
        let Some(places) = self.patterns.get(row) else { return Ok(None) };
        let texts = |places: &std::ops::Range<usize>| places.clone().map(|place| self.patterns.texts.get(place));
        if self.last.as_ref().is_none_or(|(last, _)| *last != places && texts(last).ne(texts(&places))) {
            let patterns = texts(&places)
                .collect::<Option<Vec<_>>>()
                .ok_or_else(|| error::compute("A text to search for cannot be null."))?;
            self.last = Some((
                places,
                self.builder
                    .build(patterns)
                    .map_err(|cause| error::compute(format!("There is too much to search for: {cause}.")))?,
            ));
        }
        Ok(self.last.as_ref().map(|(_, automaton)| automaton))
    }

    /// Gives false if the text or the patterns are null.
    fn each_match(&mut self, row: usize, text: Option<&str>, each: &mut dyn FnMut(&str, Match)) -> Result<bool> {
        let overlaps = self.overlaps;
        let Some((automaton, text)) = self.get(row)?.zip(text) else { return Ok(false) };
        // An empty pattern matches between any two bytes, also inside a character.
        let each = |found: Match| {
            if text.is_char_boundary(found.start()) {
                each(text, found)
            }
        };
        if overlaps {
            automaton.find_overlapping_iter(text).for_each(each)
        } else {
            automaton.find_iter(text).for_each(each)
        }
        Ok(true)
    }
}

fn find(call: &Call<'_>) -> Result<Column> {
    let (texts, mut searcher) = (Texts::of(call.input(0)?)?, Searcher::of(call)?);
    let (mut places, mut lengths, mut validity) = (Vec::new(), Vec::new(), NullBufferBuilder::new(call.rows));
    for row in 0..call.rows {
        let before = places.len();
        validity.append(
            searcher.each_match(row, texts.get(row), &mut |text, found| {
                places.push(text[..found.start()].chars().count())
            })?,
        );
        lengths.push(places.len() - before);
    }
    Column::list(&indices(places), &Groups::from_lengths(lengths), validity.finish())
}

fn replace(call: &Call<'_>) -> Result<Column> {
    let (texts, mut searcher, values) = (Texts::of(call.input(0)?)?, Searcher::of(call)?, Lists::of(call.input(2)?)?);
    written(call.rows, |row, out| {
        let (Some(text), Some(old), Some(new)) = (texts.get(row), searcher.patterns.get(row), values.get(row)) else {
            return Ok(false);
        };
        if new.len() != 1 && new.len() != old.len() {
            return Err(error::invalid_operation("`replaceWith` must have one text, or as many as `patterns`."));
        }
        let (mut done, mut is_whole) = (0, true);
        searcher.each_match(row, Some(text), &mut |text, found| {
            let value = values.texts.get(new.start + found.pattern().as_usize().min(new.len() - 1));
            is_whole &= value.is_some();
            if check_length(out.len()).is_ok() {
                out.extend([&text[done..found.start()], value.unwrap_or_default()]);
            }
            done = found.end();
        })?;
        out.push_str(&text[done..]);
        check_length(out.len()).map(|()| is_whole)
    })
}
