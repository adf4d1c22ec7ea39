//! Strings as JSON quotes them.

use super::write_hex;

/// The place of the next quote, backslash or control character, looking at eight bytes at a time.
#[inline]
pub fn next_special(bytes: &[u8], mut at: usize, quote: u8) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let below = |word: u64, limit: u64| word.wrapping_sub(ONES * limit) & !word;
    while let Some(word) = bytes[at..].first_chunk().map(|word| u64::from_le_bytes(*word)) {
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let found = (equal(quote) | equal(b'\\') | below(word, 0x20)) & (ONES << 7);
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at + bytes[at..].iter().take_while(|byte| **byte != quote && **byte != b'\\' && **byte >= 0x20).count()
}

/// Appends the `\u` escape of a UTF-16 unit.
pub fn write_json_unit(out: &mut String, unit: u16) {
    out.push_str("\\u");
    write_hex(out, &unit.to_be_bytes());
}

/// Appends the text in quotes, with escapes.
pub fn write_json_string(out: &mut String, mut text: &str) {
    out.push('"');
    loop {
        let plain = next_special(text.as_bytes(), 0, b'"');
        out.push_str(&text[..plain]);
        match text.as_bytes().get(plain) {
            None => return out.push('"'),
            Some(b'"') => out.push_str("\\\""),
            Some(b'\\') => out.push_str("\\\\"),
            Some(b'\x08') => out.push_str("\\b"),
            Some(b'\x0c') => out.push_str("\\f"),
            Some(b'\n') => out.push_str("\\n"),
            Some(b'\r') => out.push_str("\\r"),
            Some(b'\t') => out.push_str("\\t"),
            Some(control) => write_json_unit(out, (*control).into()),
        }
        text = &text[plain + 1..];
    }
}
