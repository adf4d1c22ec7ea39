//! Which encoding a file of text is in.

use std::io::{BufRead, BufReader, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use flintframe_plan::{Options, Result};

use crate::detect::Hints;
use crate::files::{Charset, DataFile};

/// The detector is slow, and has made up its mind after this many bytes of lines that are not ASCII.
const DETECTED_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub struct Encoding {
    pub name: String,
    /// Whether U+FFFD is to be taken as it comes, and not as a sign of the wrong encoding.
    pub is_trusted: bool,
    is_guessed: bool,
}

impl Encoding {
    fn named(name: &str) -> Self {
        Self { name: name.to_owned(), is_trusted: false, is_guessed: false }
    }

    /// By the option, else by what the file starts with. UTF-8 stands until a record contradicts it.
    pub fn of(head: &[u8], hints: &Hints) -> Self {
        if let Some(name) = hints.options().text("encoding") {
            return Self { is_trusted: true, ..Self::named(name) };
        }
        let start = &head[..head.len().min(2000)];
        let zeros = |first: usize| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
        // A mark overrules the name when the bytes are decoded.
        match head {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Self { is_trusted: true, ..Self::named("UTF-16") }
            }
            _ if zeros(1) > start.len() / 4 && zeros(0) <= zeros(1) / 16 => Self::guessed("UTF-16LE"),
            _ if zeros(0) > start.len() / 4 && zeros(1) <= zeros(0) / 16 => Self::guessed("UTF-16BE"),
            _ => declared(start).map_or_else(
                || Self::named("UTF-8"),
                |name| Self { is_trusted: !name.eq_ignore_ascii_case("utf-8"), ..Self::named(name) },
            ),
        }
    }

    fn guessed(name: &str) -> Self {
        Self { is_trusted: true, is_guessed: true, ..Self::named(name) }
    }

    /// Reads the whole file, since one byte anywhere can show that it is not UTF-8.
    pub fn examine(file: &DataFile) -> Result<Self> {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let (mut fed, mut valid, mut invalid, mut valid_lines, mut invalid_lines) = (0, 0, 0, 0, 0);
        let mut first_invalid = None;
        let mut is_marked = false;
        for_each_line(file, &mut |number, line| {
            is_marked |= number == 1 && line.starts_with(b"\xef\xbb\xbf");
            if fed < DETECTED_BYTES {
                fed += line.len();
                detector.feed(line, false);
            }
            let before = invalid;
            for chunk in line.utf8_chunks() {
                valid += chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count();
                invalid += usize::from(!chunk.invalid().is_empty());
                first_invalid = first_invalid.or(chunk.invalid().first().map(|byte| (number, *byte)));
            }
            *(if invalid == before { &mut valid_lines } else { &mut invalid_lines }) += 1;
        })?;
        let Some((line, byte)) = first_invalid else { return Ok(Self { is_trusted: true, ..Self::named("UTF-8") }) };
        let fault = |line, cause: String| {
            let advice = "Name its encoding, as in the option encoding=windows-1252, or read what is not text as U+FFFD with the option encoding=utf-8";
            Err(file.fault_of("MALFORMED_CHARACTER_CODING", format!("on line {line}, {cause}. {advice}")))
        };
        if is_marked || valid > invalid || valid_lines >= invalid_lines {
            return fault(line, format!("the byte 0x{byte:02X} is not UTF-8, as the rest of the file is"));
        }
        let guess = detector.guess(None, Utf8Detection::Deny);
        let mut misfit = None;
        for_each_line(file, &mut |number, line| {
            misfit = misfit.or_else(|| {
                guess.decode_without_bom_handling_and_without_replacement(line).is_none().then_some(number)
            });
        })?;
        misfit.map_or_else(
            || Ok(Self::guessed(guess.name())),
            |line| fault(line, format!("there is text that is neither UTF-8 nor {}", guess.name())),
        )
    }

    pub fn remark(&self) -> Option<String> {
        self.is_guessed.then(|| format!("read as {} (or name another with the option encoding=…)", self.name))
    }

    pub fn as_options(&self) -> Options {
        Options::from([("encoding".to_owned(), self.name.clone())])
    }

    /// The bytes as UTF-8.
    pub fn decode(&self, file: &DataFile, bytes: Box<dyn Read + Send>, hints: &Hints) -> Result<Box<dyn Read + Send>> {
        Ok(Charset::of(hints.reader(&self.as_options()))?.decode(bytes).map_err(|error| file.read_fault(error))?.0)
    }
}

/// The encoding that an XML declaration names. One that can be read as ASCII is not UTF-16, whatever it says.
fn declared(start: &[u8]) -> Option<&str> {
    let declaration = str::from_utf8(start.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?).ok()?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    (!name.to_lowercase().starts_with("utf-16")).then_some(name)
}

/// Visits the lines that are not ASCII, each with its number. A very long one comes in parts, cut between characters.
fn for_each_line(file: &DataFile, visit: &mut dyn FnMut(u64, &[u8])) -> Result<()> {
    let mut input = BufReader::with_capacity(256 << 10, file.decompressed()?);
    let (mut line, mut number) = (Vec::new(), 1);
    loop {
        let count =
            input.by_ref().take(1 << 20).read_until(b'\n', &mut line).map_err(|error| file.read_fault(error))?;
        // No encoding has a byte below the digits within a character.
        let end =
            if count == 0 { line.len() } else { line.iter().rposition(|byte| *byte < b'0').map_or(0, |last| last + 1) };
        if !line[..end].is_ascii() {
            visit(number, &line[..end]);
        }
        if count == 0 {
            return Ok(());
        }
        number += u64::from(line.ends_with(b"\n"));
        line.drain(..end);
    }
}
