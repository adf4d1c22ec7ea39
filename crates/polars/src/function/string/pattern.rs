//! Searching by regular expressions, in the syntax of the `regex` crate, or by plain text.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use arrow::array::StringViewBuilder;
use flintframe_plan::Result;
use regex::Regex;

use super::{check_length, string_lists};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::kernel::{Texts, try_booleans, try_numbers, written};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("str.contains", |call| {
        let (texts, mut patterns) = arguments(call, false)?;
        try_booleans(call.rows, |row| {
            Ok(patterns.get(row)?.zip(texts.get(row)).map(|(pattern, text)| pattern.is_in(text)))
        })
    }),
    Definition::elementwise("str.find", |call| {
        measure(call, |pattern, text| {
            let mut first = None;
            pattern.each_match(text, 1, &mut |found| first = Some(text[..found.start].chars().count()));
            first
        })
    }),
    Definition::elementwise("str.countMatches", |call| {
        measure(call, |pattern, text| {
            let mut count = 0;
            pattern.each_match(text, usize::MAX, &mut |_| count += 1);
            Some(count)
        })
    }),
    Definition::elementwise("str.extract", extract),
    Definition::elementwise("str.extractAll", |call| {
        let (texts, mut patterns) = arguments(call, false)?;
        string_lists(call.rows, &mut |row, add| {
            let given = patterns.get(row)?.zip(texts.get(row));
            Ok(given
                .map(|(pattern, text)| pattern.each_match(text, usize::MAX, &mut |found| add(&text[found])))
                .is_some())
        })
    }),
    Definition::elementwise("str.extractGroups", extract_groups),
    Definition::elementwise("str.replace", replace),
];

/// How many compiled expressions a thread keeps, so that neither a batch nor a row compiles one again.
const KEPT_EXPRESSIONS: usize = 128;

fn compile(source: &str) -> Result<Rc<Regex>> {
    thread_local!(static COMPILED: RefCell<HashMap<String, Rc<Regex>>> = RefCell::default());
    COMPILED.with_borrow_mut(|compiled| {
        if let Some(regex) = compiled.get(source) {
            return Ok(regex.clone());
        }
        let regex = Rc::new(
            Regex::new(source)
                .map_err(|cause| error::compute(format!("{source:?} is not a regular expression: {cause}")))?,
        );
        if compiled.len() == KEPT_EXPRESSIONS {
            compiled.clear();
        }
        compiled.insert(source.to_owned(), regex.clone());
        Ok(regex)
    })
}

pub(super) struct Pattern {
    pub source: String,
    /// None for plain text.
    pub regex: Option<Rc<Regex>>,
}

impl Pattern {
    fn is_in(&self, text: &str) -> bool {
        self.regex.as_ref().map_or_else(|| text.contains(&self.source), |regex| regex.is_match(text))
    }

    /// The first `limit` matches that do not overlap.
    pub fn each_match(&self, text: &str, limit: usize, each: &mut dyn FnMut(Range<usize>)) {
        match &self.regex {
            Some(regex) => regex.find_iter(text).take(limit).for_each(|found| each(found.range())),
            None => {
                text.match_indices(&self.source).take(limit).for_each(|(start, found)| each(start..start + found.len()))
            }
        }
    }
}

/// The pattern of each row.
pub(super) struct Patterns {
    sources: Texts,
    is_literal: bool,
    is_strict: bool,
    last: Option<Pattern>,
}

impl Patterns {
    /// None for a null, and for an invalid expression unless the call is strict.
    pub fn get(&mut self, row: usize) -> Result<Option<&Pattern>> {
        let Some(source) = self.sources.get(row) else { return Ok(None) };
        if self.last.as_ref().is_none_or(|last| last.source != source) {
            self.last = match (!self.is_literal).then(|| compile(source)).transpose() {
                Ok(regex) => Some(Pattern { source: source.to_owned(), regex }),
                Err(cause) if self.is_strict => return Err(cause),
                Err(_) => None,
            };
        }
        Ok(self.last.as_ref())
    }
}

/// The strings and the patterns. `literal` is what that option is unless it is given.
pub(super) fn arguments(call: &Call<'_>, literal: bool) -> Result<(Texts, Patterns)> {
    let (is_literal, is_strict) = (call.options.or("literal", literal)?, call.options.or("strict", true)?);
    Ok((
        Texts::of(call.input(0)?)?,
        Patterns { sources: Texts::of(call.input(1)?)?, is_literal, is_strict, last: None },
    ))
}

fn measure(call: &Call<'_>, each: fn(&Pattern, &str) -> Option<usize>) -> Result<Column> {
    let (texts, mut patterns) = arguments(call, false)?;
    try_numbers(&DType::UInt32, call.rows, |row| {
        Ok(patterns
            .get(row)?
            .zip(texts.get(row))
            .and_then(|(pattern, text)| each(pattern, text))
            .map(|number| number as u32))
    })
}

fn extract(call: &Call<'_>) -> Result<Column> {
    let ((texts, mut patterns), group) = (arguments(call, false)?, call.options.or::<usize>("groupIndex", 1)?);
    let mut scratch: Option<(Rc<Regex>, regex::CaptureLocations)> = None;
    written(call.rows, |row, out| {
        let Some((regex, text)) = patterns.get(row)?.and_then(|pattern| pattern.regex.as_ref()).zip(texts.get(row))
        else {
            return Ok(false);
        };
        scratch.take_if(|(owner, _)| !Rc::ptr_eq(owner, regex));
        let (_, places) = scratch.get_or_insert_with(|| (regex.clone(), regex.capture_locations()));
        Ok(regex
            .captures_read(places, text)
            .and_then(|_| places.get(group))
            .map(|(start, end)| out.push_str(&text[start..end]))
            .is_some())
    })
}

fn extract_groups(call: &Call<'_>) -> Result<Column> {
    let (column, regex) = (call.column(0)?, compile(call.options.required("pattern")?)?);
    let (texts, mut places) = (Texts::of(&column)?, regex.capture_locations());
    let mut builders: Vec<_> = (1..regex.captures_len()).map(|_| StringViewBuilder::with_capacity(call.rows)).collect();
    for row in 0..call.rows {
        let matched = texts.get(row).filter(|text| regex.captures_read(&mut places, text).is_some());
        for (builder, group) in builders.iter_mut().zip(1..) {
            builder.append_option(matched.zip(places.get(group)).map(|(text, (start, end))| &text[start..end]));
        }
    }
    let names = regex
        .capture_names()
        .enumerate()
        .skip(1)
        .map(|(group, name)| name.map_or_else(|| group.to_string(), str::to_owned));
    let fields =
        names.zip(builders).map(|(name, mut builder)| (name.into(), Column::of(DType::String, builder.finish())));
    Column::structure(fields.collect(), call.rows, column.validity())
}

/// A negative `n` replaces every match, and a null replacement none.
fn replace(call: &Call<'_>) -> Result<Column> {
    let ((texts, mut patterns), values) = (arguments(call, false)?, Texts::of(call.input(2)?)?);
    let limit = usize::try_from(call.options.or::<i64>("n", 1)?).unwrap_or(usize::MAX);
    written(call.rows, |row, out| {
        let Some((pattern, text)) = patterns.get(row)?.zip(texts.get(row)) else { return Ok(false) };
        let (mut done, mut fits) = (0, Ok(()));
        let mut skip = |found: Range<usize>, out: &mut String| {
            out.push_str(&text[done..found.start]);
            done = found.end;
            fits = check_length(out.len());
            fits.is_ok()
        };
        match (values.get(row), &pattern.regex) {
            (Some(value), Some(regex)) if value.contains('$') => {
                for groups in regex.captures_iter(text).take(limit) {
                    if skip(groups.get_match().range(), out) {
                        groups.expand(value, out);
                    }
                }
            }
            (Some(value), _) => pattern.each_match(text, limit, &mut |found| {
                if skip(found, out) {
                    out.push_str(value);
                }
            }),
            (None, _) => {}
        }
        out.push_str(&text[done..]);
        fits.map(|()| true)
    })
}
