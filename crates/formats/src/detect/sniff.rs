//! A file's format, by its first bytes. Its name only breaks ties among the kinds of text.

use std::io::{self, Read};

use flintframe_plan::Result;

use super::Hints;
use super::hints::choice;
use super::text::{Encoding, looks_like_json};
use crate::files::DataFile;

/// A header and the first rows must lie within this, or else the head grows until it holds some lines.
const HEAD_BYTES: u64 = 128 << 10;
const MAX_HEAD_BYTES: usize = 16 << 20;
const LEAST_LINES: usize = 8;

/// The start of a file of text.
pub struct Head {
    pub text: String,
    pub is_whole: bool,
}

impl Head {
    pub fn read(file: &DataFile) -> Result<Vec<u8>> {
        let (mut input, mut head) = (file.decompressed()?, Vec::new());
        loop {
            let count =
                input.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(|error| file.read_fault(error))?;
            let is_enough = binary_format(&head).is_some()
                || matches!(head[..], [b'[' | b'{', ..])
                || memchr::memchr2_iter(b'\n', b'\r', &head).nth(LEAST_LINES).is_some();
            if count < HEAD_BYTES as usize || head.len() >= MAX_HEAD_BYTES || is_enough {
                return Ok(head);
            }
        }
    }

    pub fn decode(file: &DataFile, head: &[u8], encoding: &Encoding, hints: &Hints) -> Result<Self> {
        let mut text = Vec::new();
        encoding
            .decode(file, Box::new(io::Cursor::new(head.to_vec())), hints)?
            .read_to_end(&mut text)
            .map_err(|error| file.read_fault(error))?;
        Ok(Self {
            text: String::from_utf8_lossy(&text).into_owned(),
            is_whole: !(head.len() as u64).is_multiple_of(HEAD_BYTES),
        })
    }
}

fn is_control(byte: &u8) -> bool {
    matches!(byte, 0..=8 | 14..=26 | 28..=30)
}

fn binary_format(head: &[u8]) -> Option<&'static str> {
    // A header may well start with `ORCID` or `PAR1`.
    let is_binary = || head.iter().take(4096).any(is_control);
    Some(match head {
        [b'P', b'A', b'R', b'1' | b'E', ..] if is_binary() => "parquet",
        [b'O', b'R', b'C', ..] if is_binary() => "orc",
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] | [0xff, 0xff, 0xff, 0xff, ..] => "arrow",
        [b'O', b'b', b'j', 1, ..] => "avro",
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => "sheet",
        _ => return None,
    })
}

const NAMES: [(&str, &str); 14] = [
    ("csv", "csv"),
    ("tsv", "tsv"),
    ("json", "json"),
    ("jsonl", "json"),
    ("ndjson", "json"),
    ("xml", "xml"),
    ("parquet", "parquet"),
    ("arrow", "arrow"),
    ("orc", "orc"),
    ("avro", "avro"),
    ("xlsx", "sheet"),
    ("xls", "sheet"),
    ("ods", "sheet"),
    ("delta", "delta"),
];

/// `None` for a file with nothing in it.
pub fn format_of(file: &DataFile, head: &[u8], hints: &Hints) -> Result<Option<&'static str>> {
    let stated = choice(hints.options(), "from", &NAMES)?;
    if let Some(format) = binary_format(head) {
        return Ok(stated.or(Some(format)));
    }
    let Head { text, .. } = Head::decode(file, &head[..head.len().min(4096)], &Encoding::of(head, hints), hints)?;
    let start = text.trim_start();
    if start.is_empty() && head.len() <= 4096 {
        return Ok(None);
    }
    let name = file.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let named = name
        .rsplit('.')
        .take(2)
        .find_map(|extension| NAMES.iter().find(|(name, _)| *name == extension))
        .map(|(_, format)| *format);
    let is_page = ["<!doctype html", "<html"]
        .iter()
        .any(|lead| start.get(..lead.len()).is_some_and(|text| text.eq_ignore_ascii_case(lead)));
    let is_tag = start.starts_with('<') && start.contains("</") || start.starts_with("<?xml");
    Ok(Some(match (stated, named) {
        (Some(format), _) => format,
        _ if is_page => {
            return Err(file.fault("it is a web page, and not a table. If it was downloaded, check the address"));
        }
        _ if text.bytes().filter(is_control).count() > 2 + text.len() / 20
            && text.contains(char::REPLACEMENT_CHARACTER)
            || text.bytes().all(|byte| byte == 0) =>
        {
            return Err(file.fault("it is neither text nor Parquet, Arrow, ORC, Avro or a spreadsheet. If it is text, name its encoding with the option encoding=…"));
        }
        _ if looks_like_json(start) => "json",
        (_, Some("csv" | "tsv")) if !start.starts_with("<?xml") => named.unwrap_or("csv"),
        _ if is_tag => "xml",
        (_, Some(format)) if format != "sheet" => format,
        _ => "csv",
    }))
}
