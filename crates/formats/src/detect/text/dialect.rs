//! Guessing the separator and the quotes: the dialect that makes the most regular table of the first records.

use std::collections::HashMap;

use flintframe_plan::Result;
use memchr::memchr2;

use crate::csv::{Dialect, Tokens};
use crate::detect::Hints;
use crate::detect::header::{Row, table_start};
use crate::detect::hints::with_defaults;
use crate::detect::sniff::Head;

const SAMPLED_ROWS: usize = 200;
/// In order of preference. Of two that fit alike, the comma is the likelier to be within values.
const SEPARATORS: [&str; 4] = ["\t", ";", "|", ","];
/// For a file of one column: the unit separator, which text does not hold.
const NO_SEPARATOR: &str = "\x1f";
/// Each quote with its escape, in order of preference.
const QUOTINGS: [(&str, &str); 4] = [("\"", "\""), ("\"", "\\"), ("'", "'"), ("", "")];

/// A dialect, and what it makes of the first records.
pub struct Reading {
    pub dialect: Dialect,
    pub separator: String,
    pub rows: Vec<Row>,
    pub spans_lines: bool,
    quote: &'static str,
    trims: bool,
    /// How many records have a quote out of place, and how many values are wholly in quotes.
    faults: usize,
    quoted: usize,
    /// How many more values follow a space after their separator than do not.
    spaced: isize,
}

impl Reading {
    fn new(
        head: &Head,
        separator: &str,
        (quote, escape): (&'static str, &str),
        trims: bool,
        hints: &Hints,
    ) -> Result<Self> {
        let separator = hints.options().text("sep").or(hints.options().text("delimiter")).unwrap_or(separator);
        let escape = hints.options().text("quote").filter(|_| escape == quote).unwrap_or(escape);
        let trims = if trims { "true" } else { "false" };
        let options = with_defaults(
            hints.given(),
            &[("sep", separator), ("quote", quote), ("escape", escape), ("ignoreLeadingWhiteSpace", trims)],
        );
        let dialect = Dialect::new(hints.reader(&options), false)?;
        let separator = separator.replace("\\t", "\t");
        let mut reading = Self {
            dialect,
            separator,
            trims: trims == "true",
            rows: Vec::new(),
            spans_lines: false,
            quote,
            faults: 0,
            quoted: 0,
            spaced: 0,
        };
        let most = SAMPLED_ROWS.saturating_add(hints.options().number("skipRows")?.unwrap_or(0));
        let (mut rest, mut tokens) = (head.text.as_str(), Tokens::default());
        while !rest.is_empty() && reading.rows.len() < most {
            let bytes = rest.as_bytes();
            let line_end = |from: usize| {
                memchr2(b'\n', b'\r', &bytes[from..])
                    .map(|length| from + length)
                    .map(|end| (end, end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"))))
            };
            let (end, next) = match reading.dialect.record_end(bytes, &line_end) {
                Some(found) => found,
                None if head.is_whole || reading.rows.is_empty() => (rest.len(), rest.len()),
                None => break,
            };
            reading.add(&rest[..end], &mut tokens, hints)?;
            rest = &rest[next..];
        }
        Ok(reading)
    }

    fn add(&mut self, record: &str, tokens: &mut Tokens, hints: &Hints) -> Result<()> {
        if hints.options().text("comment").is_some_and(|comment| !comment.is_empty() && record.starts_with(comment)) {
            self.rows.push(Vec::new());
            return Ok(());
        }
        self.dialect.split(record, usize::MAX, tokens)?;
        self.spans_lines |= record.contains(['\n', '\r']);
        self.faults += usize::from(tokens.has_stray_quote || tokens.is_unclosed);
        let values = || (0..tokens.count()).map(|place| tokens.get(record, place).unwrap_or_default());
        if !self.quote.is_empty() {
            let lead = format!("{}{}", self.separator, self.quote);
            self.quoted += usize::from(record.starts_with(self.quote)) + record.matches(&lead).count();
        }
        self.spaced += values()
            .skip(1)
            .filter(|value| !value.is_empty())
            .map(|value| if value.starts_with(' ') { 1 } else { -1 })
            .sum::<isize>();
        self.rows.push(values().map(|value| value.trim().to_owned()).collect());
        Ok(())
    }

    fn widths(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().filter(|row| row.iter().any(|value| !value.is_empty())).map(Vec::len)
    }

    /// The commonest number of values above one, and the share of the rows that have it.
    fn regularity(&self) -> (usize, f64) {
        let mut counts = HashMap::new();
        self.widths().filter(|width| *width > 1).for_each(|width| *counts.entry(width).or_insert(0usize) += 1);
        let (count, width) = counts.into_iter().map(|(width, count)| (count, width)).max().unwrap_or((0, 1));
        (width, count as f64 / self.widths().count().max(1) as f64)
    }

    /// Zero where the separator makes no table. With a lone value on top, it must make a row of words too.
    fn score(&self, hints: &Hints) -> f64 {
        let (_, share) = self.regularity();
        let start = table_start(&self.rows, hints);
        let is_table = self.rows.get(start).is_some_and(|row| row.len() > 1);
        if is_table { share * (1.0 - self.faults as f64 / (2.0 * self.rows.len() as f64)) } else { 0.0 }
    }

    pub fn guess(head: &Head, format: &str, hints: &Hints, remarks: &mut Vec<String>) -> Result<Self> {
        let stated = head
            .text
            .lines()
            .next()
            .and_then(|line| line.trim_matches('"').strip_prefix("sep="))
            .filter(|rest| rest.chars().count() == 1);
        let is_given = ["sep", "delimiter"].iter().any(|key| hints.options().text(key).is_some());
        let usual = if format == "tsv" { "\t" } else { "," };
        let mut best = None;
        let candidates = match stated {
            Some(separator) => vec![separator],
            None if is_given || hints.options().text("from") == Some("tsv") => vec![usual],
            None => SEPARATORS.into_iter().filter(|separator| head.text.contains(separator)).collect(),
        };
        let is_certain = stated.is_some() || is_given || hints.options().text("from") == Some("tsv");
        for separator in candidates {
            let reading = Self::with_separator(head, separator, hints)?;
            // A header that the expected separator splits into several words breaks a tie.
            let score = reading.score(hints)
                * if reading.regularity().0 > 2 && separator == usual && reading.header_is_words(hints) {
                    1.01
                } else {
                    1.0
                };
            if (is_certain || score > 0.0) && best.as_ref().is_none_or(|(known, _)| score > *known) {
                best = Some((score, reading));
            }
        }
        let mut reading =
            best.map_or_else(|| Self::with_separator(head, NO_SEPARATOR, hints), |(_, reading)| Ok(reading))?;
        if stated.is_some() {
            reading.rows[0].clear();
        } else if reading.separator == NO_SEPARATOR && head.text.contains(usual) {
            remarks.push(
                "one column, since the first row has no separator (or name one with the option sep=…)".to_owned(),
            );
        } else if !is_certain && ![usual, NO_SEPARATOR].contains(&&*reading.separator) {
            remarks.push(format!(
                "values separated by '{}' (or name another separator with the option sep=…)",
                reading.separator.replace('\t', "\\t")
            ));
        }
        if reading.trims && hints.options().text("ignoreLeadingWhiteSpace").is_none() {
            remarks.push(
                "skipped the spaces after separators (or set the option ignoreLeadingWhiteSpace=false)".to_owned(),
            );
        }
        if reading.quote == "'" && hints.options().text("quote").is_none() {
            remarks.push("values in single quotes (or set the option quote='')".to_owned());
        }
        Ok(reading)
    }

    fn header_is_words(&self, hints: &Hints) -> bool {
        let is_word = |value: &String| !value.starts_with(|first: char| first.is_ascii_digit());
        self.rows.get(table_start(&self.rows, hints)).is_some_and(|row| row.iter().all(is_word))
    }

    /// The usual quoting stands unless another is plainly better.
    fn with_separator(head: &Head, separator: &str, hints: &Hints) -> Result<Self> {
        let mut best = Self::new(head, separator, QUOTINGS[0], false, hints)?;
        // A space after each separator of the first row, and after most others, is part of the separator.
        let is_spaced = |line: &str| {
            line.trim_end().split(&best.separator).skip(1).all(|value| value.is_empty() || value.starts_with(' '))
        };
        let trims =
            best.spaced > 0 && head.text.lines().find(|line| line.contains(&best.separator)).is_some_and(is_spaced);
        if trims {
            best = Self::new(head, separator, QUOTINGS[0], true, hints)?;
        }
        for quoting @ (quote, escape) in QUOTINGS.into_iter().skip(1) {
            let is_possible = match (quote, escape) {
                (_, "\\") => head.text.contains("\\\""),
                ("'", _) => best.quoted == 0 && head.text.contains(&format!("{separator}'")),
                _ => best.faults > 0,
            };
            if !is_possible {
                continue;
            }
            let other = Self::new(head, separator, quoting, trims, hints)?;
            let (own, others) = (best.regularity().1, other.regularity().1);
            let is_better = match quote {
                "'" => other.faults == 0 && (others > own || (others == own && other.quoted >= other.widths().count())),
                // A comma-separated file with a quote that is never closed is broken, and not unquoted.
                "" => {
                    others >= own
                        && (separator != "," || 2 * best.faults >= best.quoted)
                        && (others > own || best.spans_lines || separator != ",")
                }
                _ => others >= own && other.faults < best.faults,
            };
            if is_better {
                best = other;
            }
        }
        Ok(best)
    }
}
