//! The records of JSON that is not one value to a line: an array's elements, or values one after another.
//!
//! Only brackets and strings are followed here, so an array of any length takes the memory of one element.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use flintframe_plan::{Error, Result};
use memchr::{memchr, memchr_iter, memchr2, memmem};

use super::json::lexer;
use crate::files::DataFile;
use crate::json::{Lexed, Token};
use crate::records::Run;

const READ_BYTES: usize = 256 << 10;
const MAX_RECORD_BYTES: usize = 1 << 30;

pub struct Values {
    file: Arc<DataFile>,
    input: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    /// Where the last record starts in the buffer, and where the unread bytes do.
    start: usize,
    at: usize,
    /// How many lines ended before the buffer.
    lines: usize,
    is_exhausted: bool,
    is_in_array: bool,
    /// The keys that lead from each value to the array of its records, and the records of the present one.
    path: Option<String>,
    pending: std::vec::IntoIter<Range<usize>>,
    repaired: String,
}

/// The length of the comment that the bytes start with, or one for a lone slash. `None` when they do not tell yet.
fn comment_length(bytes: &[u8]) -> Option<usize> {
    match bytes.get(1)? {
        b'/' => memchr2(b'\n', b'\r', bytes),
        b'*' => memmem::find(&bytes[2..], b"*/").map(|length| length + 4),
        _ => Some(1),
    }
}

/// The length of the value that the bytes start with. `None` when they do not tell yet.
fn value_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        let byte = *bytes.get(at)?;
        at += 1;
        match byte {
            b'"' => loop {
                at += memchr2(b'"', b'\\', bytes.get(at..)?)? + 1;
                if bytes[at - 1] == b'"' {
                    break;
                }
                at += 1;
            },
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth > 0 => depth -= 1,
            b'/' => at += comment_length(&bytes[at - 1..])? - 1,
            b',' | b']' | b'\n' | b'\r' if depth == 0 => return Some((at - 1).max(1)),
            _ => continue,
        }
        if depth == 0 && byte != b'/' {
            return Some(at);
        }
    }
}

impl Values {
    pub fn new(file: &Arc<DataFile>, input: Box<dyn Read + Send>, path: Option<&str>) -> Self {
        Self {
            file: file.clone(),
            input,
            buffer: Vec::new(),
            start: 0,
            at: 0,
            lines: 0,
            is_exhausted: false,
            is_in_array: false,
            path: path.map(str::to_owned),
            pending: Vec::new().into_iter(),
            repaired: String::new(),
        }
    }

    fn fault(&self, cause: &str) -> Error {
        Error::execution(
            "MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION",
            format!("Cannot read {}. {cause}.", self.place()),
        )
    }

    /// Reads at least as much again as is unread, so that a long value is searched only a few times.
    fn fill(&mut self) -> Result<()> {
        self.lines += memchr_iter(b'\n', &self.buffer[..self.at]).count();
        self.buffer.drain(..self.at);
        (self.start, self.at) = (0, 0);
        if self.buffer.len() > MAX_RECORD_BYTES {
            return Err(self.fault("One value is longer than 1 GiB"));
        }
        let wanted = self.buffer.len().max(READ_BYTES);
        let count = self
            .input
            .by_ref()
            .take(wanted as u64)
            .read_to_end(&mut self.buffer)
            .map_err(|error| self.file.read_fault(error))?;
        self.is_exhausted = count < wanted;
        Ok(())
    }

    fn next_value(&mut self) -> Result<Option<Range<usize>>> {
        loop {
            self.start = self.at;
            let unread = &self.buffer[self.at..];
            let skipped = match unread {
                [b' ' | b'\t' | b'\n' | b'\r' | b',', ..] => Some(1),
                [bracket @ (b'[' | b']'), ..] if self.is_in_array == (*bracket == b']') => {
                    self.is_in_array = !self.is_in_array;
                    Some(1)
                }
                [b'/', b'/' | b'*', ..] => comment_length(unread)
                    .or((self.is_exhausted && memchr(b'*', &unread[..2]).is_none()).then_some(unread.len())),
                _ => None,
            };
            if let Some(length) = skipped {
                self.at += length;
                continue;
            }
            let is_comment = matches!(unread, [b'/'] | [b'/', b'/' | b'*', ..]);
            match value_length(unread).filter(|_| !is_comment) {
                None if !self.is_exhausted => self.fill()?,
                None if unread.is_empty() && self.is_in_array => {
                    return Err(self.fault("The file ends before its array is closed, so it may be cut short"));
                }
                None if unread.is_empty() => return Ok(None),
                length => {
                    self.at += length.unwrap_or(unread.len());
                    return Ok(Some(self.start..self.at));
                }
            }
        }
    }

    fn expand(&mut self, value: Range<usize>, path: &str) -> Result<()> {
        let bytes = &self.buffer[value.clone()];
        let text = str::from_utf8(bytes).map_err(|_| {
            Error::execution(super::MISCODED, format!("Cannot read {}. It has bytes that are not UTF-8.", self.place()))
        })?;
        let mut lexer = lexer(text);
        let mut elements = || -> Lexed<Option<Vec<Range<usize>>>> {
            for key in path.split('.') {
                if !matches!(lexer.token()?, Token::Object) {
                    return Ok(None);
                }
                loop {
                    match lexer.next_name()? {
                        Some(name) if name.text() == key => break,
                        Some(_) => drop(lexer.skip_value()?),
                        None => return Ok(None),
                    }
                }
            }
            let mut found = matches!(lexer.token()?, Token::Array).then(Vec::new);
            while let Some(found) = &mut found
                && lexer.next_element()?
            {
                let element = lexer.skip_value()?;
                let start = value.start + element.as_ptr().addr() - text.as_ptr().addr();
                found.push(start..start + element.len());
            }
            Ok(found)
        };
        let found = elements()
            .map_err(|syntax| self.fault(&format!("In the value that starts there, {}", lexer.describe(&syntax))))?;
        self.pending = found
            .ok_or_else(|| self.fault(&format!("There is no array at '{path}', which the option records=… names")))?
            .into_iter();
        Ok(())
    }
}

impl Run for Values {
    fn is_first(&self) -> bool {
        true
    }

    fn next_record(&mut self) -> Result<Option<&str>> {
        let range = loop {
            if let Some(element) = self.pending.next() {
                self.start = element.start;
                break element;
            }
            let Some(value) = self.next_value()? else { return Ok(None) };
            let Some(path) = self.path.clone() else { break value };
            self.expand(value, &path)?;
        };
        let bytes = &self.buffer[range];
        Ok(Some(
            match simdutf8::basic::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed) {
                Cow::Borrowed(text) => text,
                Cow::Owned(text) => {
                    self.repaired = text;
                    &self.repaired
                }
            },
        ))
    }

    fn place(&self) -> String {
        format!(
            "{}, line {}",
            self.file.path.display(),
            self.lines + memchr_iter(b'\n', &self.buffer[..self.start]).count() + 1
        )
    }
}
