//! Character encodings. Parsers see only UTF-8.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flintframe_plan::{Error, Result};

use crate::options::OptionReader;

/// A multiple of four, so that no UTF-32 character is cut.
const CHUNK_BYTES: u64 = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    Utf8,
    /// Each byte below this limit is the character of its number: ASCII and ISO-8859-1.
    Direct(u32),
    /// Big-endian unless it is marked otherwise, and written with a mark.
    Utf16,
    Utf32 {
        is_big_endian: bool,
    },
    Other(&'static Encoding),
    /// Whichever of Unicode's makes the first character ASCII, as that of any JSON is.
    Detected,
}

impl Charset {
    pub fn of(options: OptionReader<'_>) -> Result<Self> {
        let Some(name) = options.text("encoding").or_else(|| options.text("charset")) else { return Ok(Self::Utf8) };
        let standard = match name.to_lowercase().replace(['-', '_'], "").as_str() {
            "utf8" => Some(Self::Utf8),
            "usascii" | "ascii" => Some(Self::Direct(0x80)),
            "iso88591" | "latin1" => Some(Self::Direct(0x100)),
            "utf16" => Some(Self::Utf16),
            "utf16be" => Some(Self::Other(UTF_16BE)),
            "utf16le" => Some(Self::Other(UTF_16LE)),
            "utf32" | "utf32be" => Some(Self::Utf32 { is_big_endian: true }),
            "utf32le" => Some(Self::Utf32 { is_big_endian: false }),
            _ => None,
        };
        let other = Encoding::for_label_no_replacement(name.as_bytes()).map(Self::Other);
        standard.or(other.filter(|_| options.setting("spark.sql.legacy.javaCharsets", false))).ok_or_else(|| {
            let advice = match other {
                Some(_) => "needs the setting spark.sql.legacy.javaCharsets=true",
                None => "is unknown. Use UTF-8, UTF-16, UTF-16LE, UTF-16BE, UTF-32, ISO-8859-1 or US-ASCII",
            };
            Error::illegal_argument("INVALID_PARAMETER_VALUE.CHARSET", format!("The encoding '{name}' {advice}."))
        })
    }

    /// The charset of a file that starts so, and the length of its byte-order mark, which has the last word.
    pub fn marked(self, start: &[u8]) -> (Self, usize) {
        match (start, Encoding::for_bom(start)) {
            ([0xff, 0xfe, 0, 0, ..], _) => (Self::Utf32 { is_big_endian: false }, 4),
            ([0, 0, 0xfe, 0xff, ..], _) => (Self::Utf32 { is_big_endian: true }, 4),
            (_, Some((encoding, length))) => {
                (if encoding == UTF_8 { Self::Utf8 } else { Self::Other(encoding) }, length)
            }
            _ if self != Self::Detected => (self, 0),
            ([0, 0, 0, _, ..], _) => (Self::Utf32 { is_big_endian: true }, 0),
            ([_, 0, 0, 0, ..], _) => (Self::Utf32 { is_big_endian: false }, 0),
            ([0, _, ..], _) => (Self::Other(UTF_16BE), 0),
            ([_, 0, ..], _) => (Self::Other(UTF_16LE), 0),
            _ => (Self::Utf8, 0),
        }
    }

    /// The stream as UTF-8 with no mark, and how many of its bytes the mark took.
    pub fn decode(self, mut input: Box<dyn Read + Send>) -> io::Result<(Box<dyn Read + Send>, usize)> {
        let mut start = Vec::new();
        input.by_ref().take(4).read_to_end(&mut start)?;
        let (charset, mark) = self.marked(&start);
        let input = Box::new(io::Cursor::new(start.split_off(mark)).chain(input));
        let decoder = match charset {
            Self::Utf8 | Self::Detected => return Ok((input, mark)),
            Self::Utf16 => Some(UTF_16BE.new_decoder_without_bom_handling()),
            Self::Other(encoding) => Some(encoding.new_decoder_without_bom_handling()),
            Self::Direct(_) | Self::Utf32 { .. } => None,
        };
        Ok((Box::new(Transcoder { input, charset, decoder, text: io::Cursor::default(), is_done: false }), mark))
    }

    /// What a file starts with.
    pub fn mark(self) -> &'static [u8] {
        if self == Self::Utf16 { &[0xfe, 0xff] } else { &[] }
    }

    /// A character that the charset lacks becomes `?`, as it does in Spark.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        let code_points = text.chars().map(u32::from);
        Cow::Owned(match self {
            Self::Utf8 | Self::Detected => return text.as_bytes().into(),
            Self::Direct(limit) => code_points.map(|code| if code < limit { code as u8 } else { b'?' }).collect(),
            Self::Utf32 { is_big_endian } => {
                code_points.flat_map(if is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes }).collect()
            }
            Self::Other(encoding) if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Other(encoding) if encoding != UTF_16BE => encode_legacy(encoding, text),
            Self::Utf16 | Self::Other(_) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        })
    }
}

fn encode_legacy(encoding: &'static Encoding, mut text: &str) -> Vec<u8> {
    let mut encoder = encoding.new_encoder();
    let mut bytes = Vec::new();
    loop {
        bytes.reserve(text.len() + 16);
        let (result, read) = encoder.encode_from_utf8_to_vec_without_replacement(text, &mut bytes, true);
        text = &text[read..];
        match result {
            EncoderResult::InputEmpty => return bytes,
            EncoderResult::Unmappable(_) => bytes.push(b'?'),
            EncoderResult::OutputFull => {}
        }
    }
}

struct Transcoder {
    input: Box<dyn Read + Send>,
    charset: Charset,
    decoder: Option<encoding_rs::Decoder>,
    text: io::Cursor<String>,
    is_done: bool,
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.position() == self.text.get_ref().len() as u64 && !self.is_done {
            let mut chunk = Vec::new();
            self.is_done = self.input.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk)? == 0;
            let character =
                |code: u32, limit| char::from_u32(code).filter(|_| code < limit).unwrap_or(char::REPLACEMENT_CHARACTER);
            let mut text = String::with_capacity(4 * chunk.len() + 16);
            match (self.charset, &mut self.decoder) {
                (_, Some(decoder)) => drop(decoder.decode_to_string(&chunk, &mut text, self.is_done)),
                (Charset::Direct(limit), _) => text.extend(chunk.iter().map(|byte| character((*byte).into(), limit))),
                (charset, _) => {
                    let code = if charset == (Charset::Utf32 { is_big_endian: true }) {
                        u32::from_be_bytes
                    } else {
                        u32::from_le_bytes
                    };
                    text.extend(
                        chunk.chunks(4).map(|bytes| character(bytes.try_into().map_or(u32::MAX, code), u32::MAX)),
                    );
                }
            }
            self.text = io::Cursor::new(text);
        }
        self.text.read(buffer)
    }
}
