//! Splitting a CSV record into its values.
//!
//! Spark's dialect is not RFC 4180: a backslash escapes by default, and a quote that neither
//! escapes nor ends a value makes the value run on, quotes and all, to the next delimiter.

use std::ops::Range;
use std::sync::Arc;

use flintframe_plan::{Error, Result};
use memchr::{memchr, memchr2, memchr3, memmem};

use super::delimiters::Delimiters;
use crate::options::{OptionReader, invalid_option};
use crate::records::excerpt;

#[derive(Clone)]
pub struct Dialect {
    pub(super) delimiter: Arc<str>,
    pub(super) quote: Option<u8>,
    pub(super) escape: Option<u8>,
    /// What makes the escape character stand for itself.
    pub(super) escape_escape: Option<u8>,
    pub(super) comment: Option<char>,
    pub(super) trims_start: bool,
    pub(super) trims_end: bool,
    on_stray_quote: StrayQuote,
    /// Whether any line break ends a record, there being no one separator.
    ends_at_any_break: bool,
    /// Whether a quoted `\r\n` is read as `\n` where records end in it.
    pub(crate) unifies_breaks: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum StrayQuote {
    StopAtDelimiter,
    StopAtClosingQuote,
    BackToDelimiter,
    SkipValue,
    RaiseError,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Bare,
    Quoted,
    /// Its text is in the scratch buffer.
    Unescaped,
}

/// The values of one record.
#[derive(Default)]
pub struct Tokens {
    places: Vec<(Range<u32>, Kind)>,
    scratch: Vec<u8>,
    /// Whether the record ends within quotes, and whether a quote should have been escaped.
    pub is_unclosed: bool,
    pub has_stray_quote: bool,
}

impl Tokens {
    #[inline]
    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// `None` for a value that is missing, or empty with no quotes.
    #[inline]
    pub fn get<'a>(&'a self, record: &'a str, place: usize) -> Option<&'a str> {
        let (range, kind) = self.places.get(place)?;
        let range = range.start as usize..range.end as usize;
        match kind {
            Kind::Bare if range.is_empty() => None,
            Kind::Unescaped => str::from_utf8(&self.scratch[range]).ok(),
            _ => record.get(range),
        }
    }

    #[inline]
    fn push(&mut self, start: usize, end: usize, kind: Kind) {
        self.places.push((start as u32..end as u32, kind));
    }
}

/// How a quoted value stopped.
enum Stop {
    /// Just past its closing quote and any blanks.
    Closed(usize),
    /// At the first byte after a quote that should have been escaped.
    Stray(usize),
    Unclosed,
}

impl Dialect {
    /// Writers trim by default, and readers do not.
    pub fn new(options: OptionReader<'_>, is_writing: bool) -> Result<Self> {
        let ascii = |key, default| match options.character(key, default)? {
            Some(character) if !character.is_ascii() => {
                Err(Error::not_implemented(format!("A character outside ASCII as the option {key}")))
            }
            character => Ok(character.map(|character| character as u8)),
        };
        if let Some(separator) = options.text("lineSep").filter(|separator| separator.chars().count() > 2) {
            let message = format!("In CSV the option lineSep has at most two characters, but it is '{separator}'.");
            return Err(Error::illegal_argument("INVALID_LINE_SEPARATOR.TOO_LONG", message));
        }
        let (quote, escape) = (ascii("quote", Some('"'))?, ascii("escape", Some('\\'))?);
        let on_stray_quote = match options.text("unescapedQuoteHandling").map(str::to_uppercase).as_deref() {
            None | Some("STOP_AT_DELIMITER") => StrayQuote::StopAtDelimiter,
            Some("STOP_AT_CLOSING_QUOTE") => StrayQuote::StopAtClosingQuote,
            Some("BACK_TO_DELIMITER") => StrayQuote::BackToDelimiter,
            Some("SKIP_VALUE") => StrayQuote::SkipValue,
            Some("RAISE_ERROR") => StrayQuote::RaiseError,
            Some(other) => {
                let expected = "STOP_AT_DELIMITER, STOP_AT_CLOSING_QUOTE, BACK_TO_DELIMITER, SKIP_VALUE or RAISE_ERROR";
                return Err(invalid_option("unescapedQuoteHandling", other, expected));
            }
        };
        let ends_at_any_break = options.text("lineSep").is_none();
        Ok(Self {
            delimiter: delimiter(options.text("sep").or_else(|| options.text("delimiter")).unwrap_or(","))?.into(),
            quote,
            escape,
            escape_escape: ascii("charToEscapeQuoteEscaping", escape.filter(|_| escape != quote).map(char::from))?,
            comment: options.character("comment", None)?,
            trims_start: options.flag("ignoreLeadingWhiteSpace", is_writing)?,
            trims_end: options.flag("ignoreTrailingWhiteSpace", is_writing)?,
            on_stray_quote,
            ends_at_any_break,
            unifies_breaks: ends_at_any_break
                && options.flag("multiLine", false)?
                && !options.flag("verbatim", false)?,
        })
    }

    /// Splits off the first `most` values.
    pub fn split(&self, record: &str, most: usize, tokens: &mut Tokens) -> Result<()> {
        let bytes = record.as_bytes();
        tokens.places.clear();
        tokens.scratch.clear();
        (tokens.is_unclosed, tokens.has_stray_quote) = (false, false);
        let (mut at, mut delimiters) = (0, Delimiters::new(bytes, &self.delimiter));
        while at <= bytes.len() && tokens.count() < most {
            let start = if self.trims_start { self.skip_blanks(bytes, at, bytes.len()) } else { at };
            let end = if self.quote.is_some() && bytes.get(start).copied() == self.quote {
                self.split_quoted(record, start, tokens)?
            } else {
                self.split_bare(bytes, start, delimiters.next_from(start), tokens)
            };
            at = end + self.delimiter.len();
        }
        Ok(())
    }

    #[inline]
    fn split_bare(&self, bytes: &[u8], start: usize, end: usize, tokens: &mut Tokens) -> usize {
        let blanks =
            if self.trims_end { bytes[start..end].iter().rev().take_while(|byte| **byte <= b' ').count() } else { 0 };
        tokens.push(start, end - blanks, Kind::Bare);
        end
    }

    /// Gives the place of the delimiter that follows.
    fn split_quoted(&self, record: &str, start: usize, tokens: &mut Tokens) -> Result<usize> {
        let (bytes, quote) = (record.as_bytes(), record.as_bytes()[start]);
        if let Some(length) = memchr2(quote, self.escape.unwrap_or(quote), &bytes[start + 1..])
            && let close = start + 1 + length
            && bytes[close] == quote
            && self.ends_value(bytes, close + 1)
        {
            tokens.push(start + 1, close, Kind::Quoted);
            return Ok(close + 1);
        }
        let mut begin = tokens.scratch.len();
        let ends = |at| self.ends_value(bytes, at);
        let mut stop = self.scan_quoted(bytes, start + 1, quote, &ends, &mut tokens.scratch);
        // The stray quote is dropped, the delimiters before it count after all, and the quoted value goes on.
        while let (Stop::Stray(at), StrayQuote::BackToDelimiter) = (&stop, self.on_stray_quote)
            && bytes[*at] > b' '
        {
            tokens.scratch.pop();
            while let Some(length) = memmem::find(&tokens.scratch[begin..], self.delimiter.as_bytes()) {
                tokens.push(begin, begin + length, Kind::Unescaped);
                begin += length + self.delimiter.len();
            }
            stop = self.scan_quoted(bytes, *at, quote, &ends, &mut tokens.scratch);
        }
        tokens.is_unclosed = matches!(stop, Stop::Unclosed);
        tokens.has_stray_quote |= matches!(stop, Stop::Stray(_));
        let end = match (stop, self.on_stray_quote) {
            (Stop::Closed(end), _) => end,
            (Stop::Unclosed, _) => bytes.len(),
            (Stop::Stray(_), StrayQuote::RaiseError) => {
                let message = format!(
                    "The record '{}' has a quote that is not escaped. Check the options quote and escape.",
                    excerpt(record)
                );
                return Err(Error::runtime("MALFORMED_CSV_RECORD", message));
            }
            (Stop::Stray(at), StrayQuote::SkipValue) => {
                tokens.push(at, at, Kind::Bare);
                return Ok(self.next_delimiter(bytes, at));
            }
            (Stop::Stray(at), _) => {
                let end = self.next_delimiter(bytes, at);
                tokens.scratch.insert(begin, quote);
                tokens.scratch.extend_from_slice(&bytes[at..end]);
                end
            }
        };
        tokens.push(begin, tokens.scratch.len(), Kind::Unescaped);
        Ok(end)
    }

    /// Copies a quoted value from a place within it on, without its escapes. `ends` tells whether a value may end at a place.
    fn scan_quoted(
        &self,
        bytes: &[u8],
        mut at: usize,
        quote: u8,
        ends: &dyn Fn(usize) -> bool,
        out: &mut Vec<u8>,
    ) -> Stop {
        let escape = self.escape.unwrap_or(quote);
        loop {
            let special = memchr3(quote, escape, self.escape_escape.unwrap_or(escape), &bytes[at..])
                .map_or(bytes.len(), |length| at + length);
            out.extend_from_slice(&bytes[at..special]);
            let Some(&byte) = bytes.get(special) else { return Stop::Unclosed };
            at = special + 1;
            match bytes.get(at) {
                Some(&next)
                    if (Some(byte) == self.escape && next == quote)
                        || (Some(byte) == self.escape_escape && next == escape) =>
                {
                    out.push(next);
                    at += 1;
                }
                next if byte != quote || next == Some(&quote) => out.push(byte),
                _ => {
                    let after =
                        (at..bytes.len()).find(|place| bytes[*place] > b' ' || ends(*place)).unwrap_or(bytes.len());
                    if ends(after) {
                        return Stop::Closed(after);
                    }
                    out.push(quote);
                    if self.on_stray_quote != StrayQuote::StopAtClosingQuote {
                        return Stop::Stray(at);
                    }
                }
            }
        }
    }

    #[inline]
    fn ends_value(&self, bytes: &[u8], at: usize) -> bool {
        match (bytes.get(at), self.delimiter.as_bytes()) {
            (None, _) => true,
            (Some(byte), [delimiter]) => byte == delimiter,
            (_, delimiter) => bytes[at..].starts_with(delimiter),
        }
    }

    fn skip_blanks(&self, bytes: &[u8], from: usize, end: usize) -> usize {
        (from..end).find(|place| bytes[*place] > b' ' || self.ends_value(bytes, *place)).unwrap_or(end)
    }

    fn next_delimiter(&self, bytes: &[u8], at: usize) -> usize {
        Delimiters::new(bytes, &self.delimiter).next_from(at)
    }

    /// Where the first record ends when quoted values may hold line breaks.
    /// `line_end` gives the start and the end of the first line separator from a place on.
    pub fn record_end(
        &self,
        bytes: &[u8],
        line_end: &dyn Fn(usize) -> Option<(usize, usize)>,
    ) -> Option<(usize, usize)> {
        let mut line = line_end(0)?;
        let is_comment =
            self.comment.is_some_and(|comment| bytes.starts_with(comment.encode_utf8(&mut [0; 4]).as_bytes()));
        let Some(quote) = self.quote.filter(|_| !is_comment) else { return Some(line) };
        let separator = &bytes[line.0..line.1];
        let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
        let ends = |at: usize| {
            self.ends_value(bytes, at)
                || bytes[at..].starts_with(separator)
                || (self.ends_at_any_break && is_break(&bytes[at]))
        };
        let mut at = 0;
        while at < line.0 && memchr(quote, &bytes[at..line.0]).is_some() {
            // Values with no quote in them are passed over without searching for the quote again.
            while at < line.0 {
                at = if self.trims_start { self.skip_blanks(bytes, at, line.0) } else { at };
                if bytes[at] == quote {
                    break;
                }
                at = self.next_delimiter(&bytes[..line.0], at) + self.delimiter.len();
            }
            if at >= line.0 {
                break;
            }
            let plain = memchr2(quote, self.escape.unwrap_or(quote), &bytes[at + 1..]).map(|length| at + 2 + length);
            at = match plain.filter(|after| bytes[after - 1] == quote && ends(*after)) {
                Some(after) => after,
                None => match self.scan_quoted(bytes, at + 1, quote, &ends, &mut Vec::new()) {
                    Stop::Closed(after) | Stop::Stray(after) => after,
                    Stop::Unclosed => return None,
                },
            };
            if at > line.0 {
                line = line_end(at)?;
            }
            at = self.next_delimiter(&bytes[..line.0], at) + self.delimiter.len();
        }
        Some(line)
    }
}

/// The option may spell characters with backslashes, as in `\t`.
fn delimiter(option: &str) -> Result<String> {
    let invalid = |class, cause| Error::illegal_argument(class, format!("The delimiter '{option}' {cause}."));
    let mut characters = option.chars();
    let mut delimiter = String::new();
    while let Some(character) = characters.next() {
        delimiter.push(match (character == '\\').then(|| characters.next()) {
            None => character,
            Some(Some('t')) => '\t',
            Some(Some('r')) => '\r',
            Some(Some('b')) => '\x08',
            Some(Some('f')) => '\x0c',
            Some(Some(literal @ ('"' | '\'' | '\\'))) => literal,
            Some(Some('u')) if characters.as_str().starts_with("0000") => characters.nth(3).map_or('\0', |_| '\0'),
            Some(_) => {
                return Err(invalid(
                    "INVALID_DELIMITER_VALUE.UNSUPPORTED_SPECIAL_CHARACTER",
                    "has an unknown escape. Write a backslash as two",
                ));
            }
        });
    }
    if delimiter.is_empty() {
        Err(invalid("INVALID_DELIMITER_VALUE.EMPTY_STRING", "is empty. Give at least one character"))
    } else {
        Ok(delimiter)
    }
}
