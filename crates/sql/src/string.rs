//! String literals.

use flintframe_plan::{ExprKind, Literal, Result};

use crate::lexer::Kind;
use crate::parser::Parser;

impl Parser<'_> {
    pub fn is_string(&self, ahead: usize) -> bool {
        self.token(ahead).kind == Kind::String
    }

    /// Neighbouring strings as one. Each is a literal, or a marker whose value is a string.
    pub fn string(&mut self) -> Result<String> {
        let mut text = self.string_piece()?;
        while self.is_string(0) || (self.at_marker() && self.is_spaced(0)) {
            text += &self.string_piece()?;
        }
        Ok(text)
    }

    pub fn string_piece(&mut self) -> Result<String> {
        let start = self.position;
        if self.at_marker() {
            return match self.marker()?.kind() {
                ExprKind::Literal { value: Literal::String { value } } => Ok(value.clone()),
                _ => Err(self.error(start, "PARSE_SYNTAX_ERROR", "The value of this parameter must be a string.")),
            };
        }
        self.single_string()
    }

    pub fn single_string(&mut self) -> Result<String> {
        if !self.is_string(0) {
            return Err(self.expected("a string in quotes"));
        }
        let token = self.advance();
        let spelling = self.spelling(token);
        let (quote, body) = spelling[..spelling.len() - 1].split_at(1);
        Ok(match quote {
            "r" | "R" => body[1..].into(),
            _ if !body.contains('\\') || self.settings.flag("spark.sql.parser.escapedStringLiterals") => {
                body.replace(&quote.repeat(2), quote)
            }
            _ => unescape(body, quote),
        })
    }
}

/// Works in UTF-16, since two `\u` escapes may make one character.
fn unescape(mut rest: &str, quote: &str) -> String {
    let mut units = Vec::with_capacity(rest.len());
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '\\' => 1 + escape(&rest[1..], &mut units),
            _ => {
                units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
                if rest.starts_with(quote) { 2 } else { first.len_utf8() }
            }
        };
        rest = rest.get(length..).unwrap_or_default();
    }
    char::decode_utf16(units).map(|unit| unit.unwrap_or('?')).collect()
}

/// Decodes what follows a backslash, and gives its length.
fn escape(rest: &str, units: &mut Vec<u16>) -> usize {
    let code = |from, to, radix| {
        let digits = rest.get(from..to).filter(|digits: &&str| digits.chars().all(|digit| digit.is_digit(radix)))?;
        u32::from_str_radix(digits, radix).ok()
    };
    let first = rest.chars().next().unwrap_or('\\');
    let (character, length) = match first {
        'u' if let Some(unit) = code(1, 5, 16) => {
            units.push(unit as u16);
            return 5;
        }
        'U' if let Some(point) = code(1, 9, 16) => (char::from_u32(point).unwrap_or('?'), 9),
        '0' | '1' if let Some(point) = code(0, 3, 8) => (char::from(point as u8), 3),
        '0' => ('\0', 1),
        'b' => ('\u{8}', 1),
        'n' => ('\n', 1),
        'r' => ('\r', 1),
        't' => ('\t', 1),
        'Z' => ('\u{1a}', 1),
        // These keep their backslash, for the sake of LIKE.
        '%' | '_' => {
            units.push(u16::from(b'\\'));
            (first, 1)
        }
        other => (other, other.len_utf8()),
    };
    units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    length
}
