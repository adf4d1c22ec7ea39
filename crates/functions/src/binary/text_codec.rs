//! Hexadecimal, Base32 and Base64. A decoder appends to `out`, and says whether the text was valid.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

const BASE32: &[u8; 32] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
/// The bytes on one line of MIME's Base64.
const LINE_BYTES: usize = 57;

/// Joins digits of so many bits into bytes, dropping the bits left over.
fn pack(digits: impl Iterator<Item = u8>, width: u32, out: &mut Vec<u8>) -> usize {
    let (mut bits, mut held, mut count) = (0u32, 0, 0);
    for digit in digits {
        (bits, held, count) = (bits << width | u32::from(digit), held + width, count + 1);
        if held >= 8 {
            held -= 8;
            out.push((bits >> held) as u8);
        }
    }
    count
}

/// An odd count of digits has a zero implied before it.
pub(super) fn decode_hex(text: &[u8], out: &mut Vec<u8>) -> bool {
    let padding = text.len() % 2;
    let digits = text.iter().map_while(|digit| char::from(*digit).to_digit(16)).map(|digit| digit as u8);
    pack(std::iter::repeat_n(0, padding).chain(digits), 4, out) == text.len() + padding
}

pub(super) fn encode_base32(bytes: &[u8], out: &mut String) {
    for block in bytes.chunks(5) {
        let bits = block.iter().fold(0u64, |bits, byte| bits << 8 | u64::from(*byte)) << (8 * (5 - block.len()));
        let used = (block.len() * 8).div_ceil(5);
        out.extend(
            (0..8)
                .map(|place| if place < used { BASE32[(bits >> (35 - 5 * place)) as usize & 31].into() } else { '=' }),
        );
    }
}

/// Skips foreign characters, and stops at the padding.
pub(super) fn decode_base32(text: &[u8], out: &mut Vec<u8>) -> bool {
    let digit = |byte: &u8| match byte.to_ascii_uppercase() {
        letter @ b'A'..=b'Z' => Some(letter - b'A'),
        number @ b'2'..=b'7' => Some(number - b'2' + 26),
        _ => None,
    };
    let digits = text.iter().take_while(|byte| **byte != b'=').filter_map(digit);
    // A last digit that stands alone is too short for a byte, but Spark makes one of its first three bits.
    if pack(digits.clone(), 5, out) % 8 == 1 {
        out.extend(digits.last().map(|digit| digit >> 2));
    }
    true
}

pub(super) fn encode_base64(bytes: &[u8], in_lines: bool, out: &mut String) {
    for (number, line) in bytes.chunks(if in_lines { LINE_BYTES } else { usize::MAX }).enumerate() {
        if number > 0 {
            out.push_str("\r\n");
        }
        STANDARD.encode_string(line, out);
    }
}

fn base64_digit(byte: &u8) -> Option<u8> {
    match byte {
        b'A'..=b'Z' => Some(byte - b'A'),
        b'a'..=b'z' => Some(byte - b'a' + 26),
        b'0'..=b'9' => Some(byte - b'0' + 52),
        b'+' => Some(62),
        b'/' => Some(63),
        _ => None,
    }
}

fn split_padding(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(memchr::memchr(b'=', text).unwrap_or(text.len()))
}

/// As MIME has it: foreign characters are skipped, and the padding is optional.
pub(super) fn decode_base64(text: &[u8], out: &mut Vec<u8>) -> bool {
    let (digits, padding) = split_padding(text);
    let complete = match pack(digits.iter().filter_map(base64_digit), 6, out) % 4 {
        0 => padding.is_empty(),
        1 => false,
        2 => padding.is_empty() || padding.starts_with(b"=="),
        _ => true,
    };
    complete && padding.iter().all(|byte| base64_digit(byte).is_none())
}

/// As `decode_base64`, but only white space is skipped, and the padding must be right if it is there.
pub(super) fn decode_strict_base64(text: &[u8], out: &mut Vec<u8>) -> bool {
    let (digits, padding) = split_padding(text);
    let count = digits.iter().filter_map(base64_digit).count();
    let padding = padding.trim_ascii_end();
    digits.iter().all(|byte| base64_digit(byte).is_some() || byte.is_ascii_whitespace())
        && (padding.is_empty() || padding == &b"===="[count % 4..])
        && decode_base64(text, out)
}
