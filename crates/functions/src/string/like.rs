//! `LIKE` and `ILIKE`, matched without backtracking.

use std::sync::Arc;

use arrow::array::{ArrayRef, BooleanArray};
use arrow::buffer::BooleanBuffer;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};
use memchr::memmem::Finder;

use super::Compiled;
use super::units::{Units, all_text};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("like ilike", "str pattern escapeChar?", like)];

/// A pattern as the stretches between its `%`. It has one more of them than it has `%`.
pub(super) struct Like {
    first: Stretch,
    middle: Vec<(Finder<'static>, Stretch)>,
    last: Option<Stretch>,
}

/// Literal bytes, and then for each `_` the literal bytes after it.
#[derive(Default)]
struct Stretch {
    head: Vec<u8>,
    tail: Vec<Vec<u8>>,
}

impl Stretch {
    /// What follows a match of the `tail` at the start of the text.
    #[inline]
    fn strip_tail<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        self.tail.iter().try_fold(text, |text, literal| {
            text.first()?;
            text[Units::Characters.offset(text, 1)..].strip_prefix(&literal[..])
        })
    }

    #[inline]
    fn strip_prefix<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        self.strip_tail(if self.head.is_empty() { text } else { text.strip_prefix(&self.head[..])? })
    }

    #[inline]
    fn strip_suffix<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        let text = self.tail.iter().rev().try_fold(text, |text, literal| {
            let text = text.strip_suffix(&literal[..])?;
            Some(&text[..text.iter().rposition(|byte| *byte & 0xC0 != 0x80)?])
        })?;
        if self.head.is_empty() { Some(text) } else { text.strip_suffix(&self.head[..]) }
    }
}

impl Like {
    fn parse(pattern: &str, escape: char) -> Result<Self> {
        let mut stretches = Vec::new();
        let mut stretch = Stretch::default();
        let mut characters = pattern.chars();
        while let Some(character) = characters.next() {
            let literal = match character {
                _ if character == escape => match characters.next() {
                    Some(escaped) if escaped == escape || escaped == '_' || escaped == '%' => escaped,
                    other => return Err(misplaced_escape(pattern, escape, other)),
                },
                '%' => {
                    stretches.push(std::mem::take(&mut stretch));
                    continue;
                }
                '_' => {
                    stretch.tail.push(Vec::new());
                    continue;
                }
                _ => character,
            };
            stretch
                .tail
                .last_mut()
                .unwrap_or(&mut stretch.head)
                .extend_from_slice(literal.encode_utf8(&mut [0; 4]).as_bytes());
        }
        Ok(Self::of(stretches.into_iter().chain([stretch])))
    }

    /// These bytes, with a `%` before them and after them as asked.
    pub fn literal(bytes: &[u8], open_start: bool, open_end: bool) -> Self {
        let literal = Stretch { head: bytes.into(), tail: Vec::new() };
        Self::of(
            [open_start.then(Stretch::default), Some(literal), open_end.then(Stretch::default)].into_iter().flatten(),
        )
    }

    fn of(mut stretches: impl DoubleEndedIterator<Item = Stretch>) -> Self {
        let (first, last) = (stretches.next().unwrap_or_default(), stretches.next_back());
        Self {
            first,
            last,
            middle: stretches.map(|stretch| (Finder::new(&stretch.head).into_owned(), stretch)).collect(),
        }
    }

    /// Taking the earliest match of each stretch leaves the most for the next, so no choice is ever undone.
    #[inline]
    fn matches(&self, text: &[u8]) -> bool {
        let Some(rest) = self.first.strip_prefix(text) else { return false };
        let Some(last) = &self.last else { return rest.is_empty() };
        let Some(rest) = last.strip_suffix(rest) else { return false };
        let after_earliest = |mut rest: &'_ [u8], finder: &Finder<'_>, stretch: &Stretch| loop {
            rest = &rest[finder.find(rest)?..];
            if let Some(after) = stretch.strip_tail(&rest[stretch.head.len()..]) {
                return Some(after.len());
            }
            rest.first()?;
            rest = &rest[Units::Characters.offset(rest, 1)..];
        };
        self.middle
            .iter()
            .try_fold(rest.len(), |left, (finder, stretch)| after_earliest(&rest[rest.len() - left..], finder, stretch))
            .is_some()
    }
}

fn misplaced_escape(pattern: &str, escape: char, next: Option<char>) -> Error {
    let class = if next.is_some() { "INVALID_FORMAT.ESC_IN_THE_MIDDLE" } else { "INVALID_FORMAT.ESC_AT_THE_END" };
    Error::analysis(
        class,
        format!("In the LIKE pattern '{pattern}', the escape '{escape}' must be followed by '_', '%' or itself."),
    )
}

/// Matches the first argument of every row against one pattern.
pub(super) fn test_each(args: &Args<'_>, like: &Like) -> Result<ArrayRef> {
    let values = args.reader::<Bytes>(0)?;
    let matches =
        BooleanBuffer::collect_bool(args.rows, |row| values.get(row).is_some_and(|value| like.matches(value)));
    Ok(Arc::new(BooleanArray::new(matches, args.values[0].nulls(args.rows))))
}

fn take_escape(call: &mut Call<'_>) -> Result<char> {
    let Some(argument) = call.args.get(2).cloned() else { return Ok('\\') };
    call.args.truncate(2);
    let is_literal = argument.expr.as_literal().is_some() && *argument.expr.data_type() == DataType::String;
    let text = if is_literal { argument.expr.constant_text()? } else { None };
    text.and_then(|text| text.parse().ok()).ok_or_else(|| {
        Error::analysis(
            "INVALID_ESCAPE_CHAR",
            format!("The escape of `{}` must be one literal character, but is {}.", call.name, argument.label),
        )
    })
}

fn like(call: &mut Call<'_>) -> Result<Expr> {
    let escape = take_escape(call)?;
    all_text(call)?;
    let clause = if escape == '\\' { String::new() } else { format!(" ESCAPE '{escape}'") };
    if call.name == "like" {
        call.label = Some(format!("{} LIKE {}{clause}", call.args[0].label, call.args[1].label));
    } else {
        for argument in &mut call.args {
            argument.expr = call.environment.call("lower", [argument.expr.clone()])?;
        }
    }
    let patterns = Compiled::new(call.expr(1), move |pattern| Like::parse(pattern, escape));
    let is_fixed = patterns.constant().is_some();
    let function = Function::new(&format!("like{clause}"), move |args| match patterns.constant() {
        Some(like) => test_each(args, like),
        None => {
            let mut patterns = patterns.cache();
            args.map::<(Bytes, Text), bool>(|(text, pattern)| Ok(Some(patterns.get(pattern)?.matches(text))))
        }
    });
    Ok(call.apply(if is_fixed { function.infallible() } else { function }, DataType::Boolean))
}
