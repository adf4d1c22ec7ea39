//! From a range of a file's bytes to its records.

use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use flintframe_plan::{Error, Result};
use memchr::{memchr, memchr2, memmem};
use parking_lot::Mutex;

use super::Run;
use crate::csv::Dialect;
use crate::files::{Charset, Codec, DataFile, MAGIC_BYTES};
use crate::options::{OptionReader, invalid_option};
use crate::xml::RowTag;
use crate::{activity, parallel};

const READ_BYTES: usize = 256 << 10;
const MAX_RECORD_BYTES: usize = i32::MAX as usize;
/// A file is read in pieces of about these sizes.
const PIECE_BYTES: Range<u64> = 1 << 20..8 << 20;
/// Each thread may hold the rows of a piece until its turn comes, so with many threads the pieces are smaller.
const BYTES_UNDER_WAY: u64 = 64 << 20;
/// A guess at where a piece starts is right if the true start is among this many of the records that follow from it.
const GUESSED_RECORDS: usize = 256;

/// Where a record ends.
#[derive(Clone)]
pub enum Framing {
    /// At the separator, or with none at `\n`, `\r\n` or `\r`.
    Lines(Option<Arc<str>>),
    /// As `Lines`, but not within CSV's quotes.
    Quoted(Option<Arc<str>>, Dialect),
    /// After an XML element of this name.
    Elements(RowTag),
    Whole,
}

impl Framing {
    pub fn line_separator(options: OptionReader<'_>) -> Result<Option<Arc<str>>> {
        match options.text("lineSep") {
            Some("") => Err(Error::illegal_argument(
                "INVALID_LINE_SEPARATOR.EMPTY",
                "The option lineSep is empty. Give at least one character.",
            )),
            separator => Ok(separator.map(Arc::from)),
        }
    }

    /// The length of the first record, and of it and its separator. `None` when the bytes do not tell yet.
    #[inline]
    fn first_record(&self, bytes: &[u8]) -> Option<(usize, usize)> {
        let line_end = |separator: &Option<Arc<str>>, from: usize| match separator {
            Some(separator) => {
                memmem::find(&bytes[from..], separator.as_bytes()).map(|end| (from + end, from + end + separator.len()))
            }
            None => {
                let end = from + memchr2(b'\n', b'\r', &bytes[from..])?;
                Some((end, end + if bytes[end] == b'\r' && *bytes.get(end + 1)? == b'\n' { 2 } else { 1 }))
            }
        };
        match self {
            Self::Lines(separator) => line_end(separator, 0),
            Self::Quoted(separator, dialect) => dialect.record_end(bytes, &|from| line_end(separator, from)),
            Self::Elements(tag) => tag.first_record(bytes),
            Self::Whole => None,
        }
    }
}

/// How a format's files are turned into records.
pub struct Layout {
    pub framing: Framing,
    charset: Charset,
    is_splittable: bool,
    /// The starts of the pieces of files with quoted line breaks, which take a pass over the file to find.
    boundaries: Mutex<HashMap<PathBuf, Vec<u64>>>,
}

impl Layout {
    pub fn new(framing: Framing, options: OptionReader<'_>) -> Result<Self> {
        Ok(Self { framing, charset: Charset::of(options)?, is_splittable: true, boundaries: Mutex::default() })
    }

    #[must_use]
    pub fn splittable(self, is_splittable: bool) -> Self {
        Self { is_splittable, ..self }
    }

    /// For JSON, whose encoding need not be declared. Lines must be in one whose byte order is known.
    pub fn detecting_charset(self, options: OptionReader<'_>) -> Result<Self> {
        let is_whole = matches!(self.framing, Framing::Whole);
        match options.text("encoding").or_else(|| options.text("charset")) {
            None if is_whole => Ok(Self { charset: Charset::Detected, ..self }),
            Some(name) if !is_whole && ["utf-16", "utf-32"].contains(&name.to_lowercase().as_str()) => {
                Err(invalid_option(
                    "encoding",
                    name,
                    "one that says its byte order, such as UTF-16LE, unless multiLine is on",
                ))
            }
            _ => Ok(self),
        }
    }

    /// Each file's pieces. A record belongs to the piece that holds its first byte.
    pub fn split(&self, files: &[Arc<DataFile>], threads: usize) -> Result<Vec<Vec<Range<u64>>>> {
        let total: u64 = files.iter().map(|file| file.size).sum();
        let length =
            ((total / 4).min(BYTES_UNDER_WAY) / threads.max(1) as u64).clamp(PIECE_BYTES.start, PIECE_BYTES.end);
        let split = |file: &Arc<DataFile>| {
            let starts = if self.is_splittable && file.size > length + length / 2 {
                self.starts(file, length)?
            } else {
                vec![0]
            };
            let ends = starts.iter().skip(1).chain([&file.size]);
            Ok(starts.iter().zip(ends).map(|(start, end)| *start..*end).filter(|range| !range.is_empty()).collect())
        };
        files.iter().map(split).collect()
    }

    fn starts(&self, file: &Arc<DataFile>, length: u64) -> Result<Vec<u64>> {
        let head = file.head(MAGIC_BYTES)?;
        let codec = file.declared_codec().unwrap_or_else(|| Codec::of_content(&head));
        let is_seekable = codec == Codec::None && file.charset.unwrap_or(self.charset).marked(&head).0 == Charset::Utf8;
        match &self.framing {
            // From the middle of a file, a separator that can overlap itself cannot be told from its neighbours.
            Framing::Lines(separator)
                if is_seekable && separator.as_deref().is_none_or(|text| text.len() == 1 || text == "\r\n") =>
            {
                Ok((0..file.size).step_by(length as usize).collect())
            }
            Framing::Quoted(..) | Framing::Elements(_) if is_seekable => {
                if let Some(known) = self.boundaries.lock().get(&file.path) {
                    return Ok(known.clone());
                }
                let starts = activity::reading(file.size, || self.quoted_starts(file, length))?;
                self.boundaries.lock().insert(file.path.clone(), starts.clone());
                Ok(starts)
            }
            _ => Ok(vec![0]),
        }
    }

    /// Only reading from the start tells whether a line break is quoted, or a tag opens a row. So each stretch is read at once with the others,
    /// on the guess that its first one is not, and again only if the stretch before it ends where the guess found no record.
    fn quoted_starts(&self, file: &Arc<DataFile>, length: u64) -> Result<Vec<u64>> {
        // The starts of a stretch's first records, and that of the first record after it.
        let follow = |stretch: Range<u64>, longest: usize| -> io::Result<(Vec<u64>, u64)> {
            let mut records = Records { longest, ..Records::new(file, stretch, self) };
            let mut firsts = Vec::new();
            while records.advance()?.is_some() {
                firsts.extend((firsts.len() < GUESSED_RECORDS).then_some(records.record_start));
            }
            Ok((firsts, records.position))
        };
        let guess = |mark: u64| {
            let Framing::Quoted(separator, _) = &self.framing else {
                return follow(mark..mark + length, length as usize);
            };
            let mut lines = Records::framed(file, mark..mark + 1, Framing::Lines(separator.clone()), self.charset);
            lines.longest = length as usize;
            lines.open()?;
            follow(lines.position..mark + length, length as usize)
        };
        let marks: Vec<_> = (0..file.size).step_by(length as usize).filter(|mark| mark + length < file.size).collect();
        let guesses = parallel::map(&marks, |mark| {
            Ok(if *mark == 0 { follow(0..length, MAX_RECORD_BYTES) } else { guess(*mark) }.ok())
        })?;
        let (mut starts, mut start) = (vec![0], 0);
        for (mark, guessed) in marks.iter().zip(guesses) {
            start = match guessed {
                _ if start >= mark + length => continue,
                Some((firsts, end)) if *mark == 0 || firsts.contains(&start) => end,
                _ => follow(start..mark + length, MAX_RECORD_BYTES).map_err(|error| file.read_fault(error))?.1,
            };
            starts.push(start);
        }
        Ok(starts)
    }
}

/// A guess at a file's size once it is decompressed.
pub fn text_bytes(file: &DataFile) -> f64 {
    file.size as f64 * if file.declared_codec().is_none_or(|codec| codec == Codec::None) { 1.0 } else { 4.0 }
}

pub struct Records {
    file: Arc<DataFile>,
    range: Range<u64>,
    framing: Framing,
    charset: Charset,
    input: Option<Box<dyn Read + Send>>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    is_exhausted: bool,
    is_lenient: bool,
    longest: usize,
    /// Whether the last record that had an ending had `\r\n`.
    ends_in_crlf: bool,
    /// The places in the text of the first unread byte, and of the last record.
    position: u64,
    record_start: u64,
    /// The last record, if it was not UTF-8.
    repaired: Option<String>,
}

impl Records {
    pub fn new(file: &Arc<DataFile>, range: Range<u64>, layout: &Layout) -> Self {
        Self::framed(file, range, layout.framing.clone(), layout.charset)
    }

    fn framed(file: &Arc<DataFile>, range: Range<u64>, framing: Framing, charset: Charset) -> Self {
        Self {
            file: file.clone(),
            // The last piece runs to the end of the text, which may be longer than the file.
            range: range.start..if range.end >= file.size { u64::MAX } else { range.end },
            framing,
            charset: file.charset.unwrap_or(charset),
            input: None,
            buffer: Vec::new(),
            unread: 0..0,
            is_exhausted: false,
            is_lenient: false,
            longest: MAX_RECORD_BYTES,
            ends_in_crlf: false,
            position: 0,
            record_start: 0,
            repaired: None,
        }
    }

    /// Makes a file end where it cannot be read further.
    #[must_use]
    pub fn lenient(self, is_lenient: bool) -> Self {
        Self { is_lenient, ..self }
    }

    fn open(&mut self) -> io::Result<()> {
        let file = self.file.open().map_err(io::Error::other)?.until(self.range.end);
        if self.range.start == 0 {
            let (input, mark) = self.charset.decode(self.file.decompress(file)?)?;
            (self.input, self.position) = (Some(input), mark as u64);
            return Ok(());
        }
        // Starting within the separator before the piece finds a record that begins right at the piece's start.
        let overlap = match &self.framing {
            Framing::Lines(separator) => separator.as_deref().map_or(1, str::len) as u64,
            _ => 0,
        };
        self.position = self.range.start - overlap;
        self.input = Some(Box::new(file.at(self.position)));
        if overlap > 0 {
            self.advance()?;
        }
        Ok(())
    }

    /// Reads at least as much again as is unread, so that a long record is searched only a few times.
    fn fill(&mut self) -> io::Result<()> {
        let kept = self.unread.len();
        if kept >= self.longest {
            return Err(io::Error::other("one record is longer than 2 GiB"));
        }
        self.buffer.copy_within(self.unread.clone(), 0);
        let least = READ_BYTES.min(4 * self.file.size as usize + 64);
        self.buffer.resize(self.buffer.len().max(least).max(2 * kept).min(MAX_RECORD_BYTES), 0);
        self.unread = 0..kept;
        while let Some(input) =
            self.input.as_mut().filter(|_| self.unread.end < self.buffer.len() && !self.is_exhausted)
        {
            let count = input.read(&mut self.buffer[self.unread.end..])?;
            self.unread.end += count;
            self.is_exhausted = count == 0;
        }
        Ok(())
    }

    /// The next record's place in the buffer.
    #[inline]
    fn advance(&mut self) -> io::Result<Option<Range<usize>>> {
        if self.input.is_none() {
            self.open()?;
        }
        if self.position >= self.range.end {
            return Ok(None);
        }
        let (length, consumed) = loop {
            let unread = &self.buffer[self.unread.clone()];
            match self.framing.first_record(unread) {
                Some(found) => break found,
                None if !self.is_exhausted => self.fill()?,
                None if unread.is_empty() => return Ok(None),
                None => {
                    let ends_line = matches!(self.framing, Framing::Lines(None) | Framing::Quoted(None, _))
                        && unread.ends_with(b"\r");
                    break (unread.len() - usize::from(ends_line), unread.len());
                }
            }
        };
        let start = self.unread.start;
        self.unread.start += consumed;
        self.record_start = self.position;
        self.position += consumed as u64;
        if consumed > length {
            self.ends_in_crlf = consumed == length + 2;
        }
        let unifies_breaks =
            self.ends_in_crlf && matches!(&self.framing, Framing::Quoted(_, dialect) if dialect.unifies_breaks);
        Ok(Some(
            start..start + if unifies_breaks { unify_breaks(&mut self.buffer[start..start + length]) } else { length },
        ))
    }
}

/// Turns each `\r\n` into `\n`, and gives the length that is left.
fn unify_breaks(record: &mut [u8]) -> usize {
    let Some(first) = memchr(b'\r', record) else { return record.len() };
    let mut kept = first;
    for place in first..record.len() {
        record[kept] = record[place];
        kept += usize::from(!record[place..].starts_with(b"\r\n"));
    }
    kept
}

impl Run for Records {
    fn is_first(&self) -> bool {
        self.range.start == 0
    }

    /// Bytes that are not UTF-8 become U+FFFD.
    fn next_record(&mut self) -> Result<Option<&str>> {
        let bytes = match self.advance() {
            Ok(Some(place)) => &self.buffer[place],
            Ok(None) => return Ok(None),
            Err(_) if self.is_lenient => return Ok(None),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Err(self.file.read_fault(error)),
            Err(error) => {
                let reached = self.position + self.unread.len() as u64;
                return Err(error
                    .downcast()
                    .unwrap_or_else(|error| self.file.fault(format!("after {reached} bytes of text, {error}"))));
            }
        };
        self.repaired = None;
        Ok(Some(match simdutf8::basic::from_utf8(bytes) {
            Ok(text) => text,
            Err(_) => self.repaired.insert(String::from_utf8_lossy(bytes).into_owned()).as_str(),
        }))
    }

    fn is_repaired(&self) -> bool {
        self.repaired.is_some()
    }

    /// Counts the lines again from the file's start, since a piece does not know how many precede it.
    fn place(&self) -> String {
        let separator = match &self.framing {
            Framing::Lines(separator) | Framing::Quoted(separator, _) => separator.clone(),
            Framing::Elements(_) => None,
            Framing::Whole => return self.file.path.display().to_string(),
        };
        let mut lines = Self::framed(&self.file, 0..self.file.size, Framing::Lines(separator), self.charset);
        let mut number = 1;
        // An XML row may start within a line, so a line counts once it has ended.
        while matches!(lines.advance(), Ok(Some(_))) && lines.position <= self.record_start {
            number += 1;
        }
        format!("{}, line {number}", self.file.path.display())
    }
}
