//! CSV and its kin, with every value accounted for.

use std::sync::Arc;

use arrow::array::ArrayRef;
use flintframe_plan::{Error, Result};

use super::dialect::Reading;
use super::{LINE_IN_QUOTES, Observer, Survey, Syntax, malformed};
use crate::csv::{Dialect, Tokens};
use crate::detect::header::Header;
use crate::detect::sniff::Head;
use crate::detect::value::{Column, Profile, Shape, Source};
use crate::detect::{Found, Hints, misfit};
use crate::records::{Decoder, Framing, Mode, excerpt};
use crate::values::Builder;

const OPTIONS: &str = "sep delimiter quote escape comment header skipRows skipEmptyRows nullValue decimal ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace";
const MAX_COLUMNS: usize = 100_000;

const SHORT_ROWS: &str = "some rows end early, and have nulls for the rest";
const EMPTY_ROWS: &str = "skipped rows with no values (or set the option skipEmptyRows=false)";
const DROPPED_ROWS: &str = "left out some rows that do not fit the table";

struct Delimited {
    hints: Arc<Hints>,
    dialect: Dialect,
    header: Header,
    spans_lines: bool,
    comment: Option<String>,
}

pub fn open(
    head: &Head,
    format: &str,
    spans_lines: bool,
    hints: &Arc<Hints>,
    found: &mut Found,
) -> Result<Arc<dyn Syntax>> {
    let reading = Reading::guess(head, format, hints, &mut found.remarks)?;
    let header = Header::find(&reading.rows, hints, &mut found.remarks)?;
    if header.names.len() > MAX_COLUMNS {
        return Err(Error::analysis(
            "UNABLE_TO_INFER_SCHEMA",
            format!("The first row has more than {MAX_COLUMNS} values, which is the most columns that are read."),
        ));
    }
    found.separator = Some(reading.separator);
    found.is_positional = true;
    found.options.push(OPTIONS);
    let comment = hints.options().text("comment").filter(|comment| !comment.is_empty()).map(str::to_owned);
    Ok(Arc::new(Delimited {
        hints: hints.clone(),
        dialect: reading.dialect,
        header,
        spans_lines: spans_lines || reading.spans_lines,
        comment,
    }))
}

/// What a record turns out to be.
enum Record {
    Row,
    /// A row, or with `false` none, that the user is told about.
    Remarkable(bool, &'static str),
    Nothing,
}

impl Delimited {
    #[inline]
    fn split(&self, record: &str, tokens: &mut Tokens) -> Result<Record> {
        if self.comment.as_ref().is_some_and(|comment| record.starts_with(comment)) {
            return Ok(Record::Nothing);
        }
        self.dialect.split(record, usize::MAX, tokens)?;
        let has_lead = tokens.get(record, 0).is_some_and(|value| !value.starts_with(' '));
        if tokens.count() == self.header.names.len() && has_lead && !tokens.is_unclosed && !tokens.has_stray_quote {
            return Ok(Record::Row);
        }
        self.judge(record, tokens)
    }

    fn judge(&self, record: &str, tokens: &Tokens) -> Result<Record> {
        let width = self.header.names.len();
        if tokens.is_unclosed && !self.spans_lines {
            return Err(Error::execution(LINE_IN_QUOTES, "The line ends within quotes."));
        }
        // DOS ends a file so.
        if record == "\x1a" {
            return Ok(Record::Nothing);
        }
        let is_blank =
            |place| tokens.get(record, place).is_none_or(|value| !value.is_empty() && value.trim_ascii().is_empty());
        let extra = (width..tokens.count())
            .filter_map(|place| Some((place, tokens.get(record, place)?)))
            .find(|(_, value)| !value.trim_ascii().is_empty());
        let cause = match extra {
            _ if tokens.is_unclosed || (tokens.has_stray_quote && record.contains(['\n', '\r'])) => {
                format!(
                    "A quote in '{}' is never closed (if quotes are ordinary characters here, set the option quote='')",
                    excerpt(record.lines().next().unwrap_or_default())
                )
            }
            Some((place, value)) => format!(
                "The row has more values than the table has columns ({width}): column {} is '{}'",
                place + 1,
                excerpt(value)
            ),
            None if (0..tokens.count()).all(is_blank) => {
                return Ok(match tokens.count() {
                    1 if width > 1 => Record::Nothing,
                    _ if self.hints.skips_empty_rows => Record::Remarkable(false, EMPTY_ROWS),
                    _ => Record::Row,
                });
            }
            None if tokens.count() < width => return Ok(Record::Remarkable(true, SHORT_ROWS)),
            None => return Ok(Record::Row),
        };
        match self.hints.mode {
            Mode::FailFast => Err(malformed(&cause, &self.hints)),
            Mode::DropMalformed => Ok(Record::Remarkable(false, DROPPED_ROWS)),
            Mode::Permissive => Ok(Record::Remarkable(true, "kept only what fits of some rows")),
        }
    }
}

impl Syntax for Delimited {
    fn framing(&self) -> Option<Framing> {
        Some(if self.spans_lines { Framing::Quoted(None, self.dialect.clone()) } else { Framing::Lines(None) })
    }

    fn skipped(&self) -> usize {
        self.header.skipped
    }

    fn observer(&self) -> Box<dyn Observer + '_> {
        Box::new(Profiles {
            syntax: self,
            profiles: vec![Profile::default(); self.header.names.len()],
            remarks: Vec::new(),
            tokens: Tokens::default(),
        })
    }

    fn decoder(self: Arc<Self>, wanted: &[Column], sampled: Option<&Survey>) -> Box<dyn Decoder> {
        let places: hashbrown::HashMap<_, _> = self.header.names.iter().zip(0..).collect();
        let column = |column: &Column| {
            (places.get(&column.key).copied().unwrap_or(usize::MAX), column.clone(), Builder::new(&column.data_type))
        };
        let columns = wanted.iter().map(column).collect();
        Box::new(Rows {
            columns,
            expected: sampled.map(|survey| survey.remarks.clone()),
            tokens: Tokens::default(),
            syntax: self.clone(),
        })
    }
}

struct Profiles<'a> {
    syntax: &'a Delimited,
    profiles: Vec<Profile>,
    remarks: Vec<&'static str>,
    tokens: Tokens,
}

impl Observer for Profiles<'_> {
    fn observe(&mut self, record: &str) -> Result<()> {
        let hints = &*self.syntax.hints;
        let is_row = match self.syntax.split(record, &mut self.tokens)? {
            Record::Remarkable(is_row, remark) => {
                self.remarks.extend((!self.remarks.contains(&remark)).then_some(remark));
                is_row
            }
            other => matches!(other, Record::Row),
        };
        for (place, profile) in self.profiles.iter_mut().enumerate().filter(|_| is_row) {
            if let Some(text) = hints.present(self.tokens.get(record, place)) {
                profile.observe(text, Source::Untyped, hints);
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Survey {
        Survey {
            members: self
                .syntax
                .header
                .names
                .iter()
                .cloned()
                .zip(self.profiles.into_iter().map(Shape::Scalar))
                .collect(),
            remarks: self.remarks,
        }
    }
}

struct Rows {
    syntax: Arc<Delimited>,
    /// Each wanted column with its place in a record.
    columns: Vec<(usize, Column, Builder)>,
    /// The remarks that a sample gave rise to.
    expected: Option<Vec<&'static str>>,
    tokens: Tokens,
}

impl Decoder for Rows {
    fn decode(&mut self, record: &str) -> Result<usize> {
        let hints = &*self.syntax.hints;
        match self.syntax.split(record, &mut self.tokens)? {
            Record::Remarkable(_, remark)
                if remark == SHORT_ROWS
                    && self.expected.as_ref().is_some_and(|expected| !expected.contains(&remark)) =>
            {
                return Err(malformed("The row ends early", hints));
            }
            Record::Nothing | Record::Remarkable(false, _) => return Ok(0),
            Record::Row | Record::Remarkable(true, _) => {}
        }
        let mut fault = None;
        for (place, column, builder) in &mut self.columns {
            let Some(text) = hints.present(self.tokens.get(record, *place)) else {
                builder.push_null();
                continue;
            };
            if column.rule.push(builder, text, Source::Untyped, hints).is_none() {
                builder.push_null();
                fault.get_or_insert_with(|| misfit(column, text));
            }
        }
        match (fault, hints.mode) {
            (None, _) | (_, Mode::Permissive) => Ok(1),
            (Some(cause), Mode::FailFast) => Err(malformed(&cause, hints)),
            (Some(_), Mode::DropMalformed) => {
                self.columns.iter_mut().for_each(|(.., builder)| builder.truncate(builder.count() - 1));
                Ok(0)
            }
        }
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        self.columns.iter_mut().map(|(.., builder)| builder.finish()).collect()
    }
}
