//! A pull parser of JSON text, with the leniencies that Spark's options allow.

use std::borrow::Cow;

use flintframe_expr::text::next_special;
use flintframe_plan::Result;

use crate::options::OptionReader;

/// The deepest nesting that is read.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, Copy, Default)]
pub struct Leniency {
    pub comments: bool,
    pub unquoted_names: bool,
    pub single_quotes: bool,
    pub leading_zeros: bool,
    pub any_escape: bool,
    pub control_characters: bool,
    pub non_numeric_numbers: bool,
}

impl Leniency {
    pub fn new(options: OptionReader<'_>) -> Result<Self> {
        Ok(Self {
            comments: options.flag("allowComments", false)?,
            unquoted_names: options.flag("allowUnquotedFieldNames", false)?,
            single_quotes: options.flag("allowSingleQuotes", true)?,
            leading_zeros: options.flag("allowNumericLeadingZeros", false)?,
            any_escape: options.flag("allowBackslashEscapingAnyCharacter", false)?,
            control_characters: options.flag("allowUnquotedControlChars", false)?,
            non_numeric_numbers: options.flag("allowNonNumericNumbers", true)?,
        })
    }
}

/// What was expected where the text stops being JSON. The lexer is left at that place.
pub struct Syntax(pub &'static str);

pub type Lexed<T> = Result<T, Syntax>;

/// A whole scalar, or the start of an object or an array.
pub enum Token<'a> {
    Null,
    Boolean(bool),
    Integer(&'a str),
    /// With a point or an exponent, or `NaN` or an infinity.
    Fraction(&'a str),
    String(Quoted<'a>),
    /// `next_name` gives its members.
    Object,
    /// `next_element` moves to each of its elements.
    Array,
}

/// A string as it is written between its quotes.
#[derive(Clone, Copy)]
pub struct Quoted<'a> {
    raw: &'a str,
    has_escapes: bool,
}

impl<'a> Quoted<'a> {
    #[inline]
    pub fn text(self) -> Cow<'a, str> {
        if self.has_escapes { unescape(self.raw).into() } else { self.raw.into() }
    }
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    /// Whether the innermost object or array has only just been opened.
    is_fresh: bool,
    leniency: Leniency,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, leniency: Leniency) -> Self {
        Self { text, at: 0, depth: 0, is_fresh: false, leniency }
    }

    /// Says what is wrong and where.
    pub fn describe(&self, Syntax(expected): &Syntax) -> String {
        let before = &self.text[..self.text.floor_char_boundary(self.at)];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        let line = before.matches('\n').count() + 1;
        if line > 1 {
            format!("{expected} is expected at line {line}, column {column}")
        } else {
            format!("{expected} is expected at column {column}")
        }
    }

    /// The next byte that is not blank or a comment, which is not consumed.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\t' | b'\n' | b'\r' => self.at += 1,
                b'/' if self.leniency.comments && self.skip_comment() => {}
                byte => return Some(byte),
            }
        }
    }

    fn skip_comment(&mut self) -> bool {
        let rest = &self.text[self.at..];
        let length = match rest.as_bytes().get(1) {
            Some(b'/') => Some(rest.find(['\n', '\r']).unwrap_or(rest.len())),
            Some(b'*') => rest[2..].find("*/").map(|length| length + 4),
            _ => None,
        };
        length.map(|length| self.at += length).is_some()
    }

    #[inline(always)]
    pub fn token(&mut self) -> Lexed<Token<'a>> {
        match self.peek() {
            Some(b'"') => self.string(b'"').map(Token::String),
            Some(b'0'..=b'9' | b'-') => self.number(),
            Some(open @ (b'{' | b'[')) if self.depth < MAX_DEPTH => {
                (self.at, self.depth, self.is_fresh) = (self.at + 1, self.depth + 1, true);
                Ok(if open == b'{' { Token::Object } else { Token::Array })
            }
            Some(b'{' | b'[') => Err(Syntax("nesting of at most 1,000 levels")),
            Some(b'\'') if self.leniency.single_quotes => self.string(b'\'').map(Token::String),
            _ => self.word(),
        }
    }

    /// The next member's name, with its value to be read next; `None` once the object is closed.
    #[inline]
    pub fn next_name(&mut self) -> Lexed<Option<Quoted<'a>>> {
        if !self.next_item(b'}', "a comma or a closing brace")? {
            return Ok(None);
        }
        let name = match self.peek() {
            Some(b'"') => self.string(b'"')?,
            Some(b'\'') if self.leniency.single_quotes => self.string(b'\'')?,
            _ => {
                let raw = self
                    .take_while(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_$@#*+-".contains(&byte));
                if raw.is_empty() || !self.leniency.unquoted_names {
                    self.at -= raw.len();
                    return Err(Syntax("a name in quotes"));
                }
                Quoted { raw, has_escapes: false }
            }
        };
        if self.peek() != Some(b':') {
            return Err(Syntax("a colon"));
        }
        self.at += 1;
        Ok(Some(name))
    }

    /// As `next_name`, if the next member has this name and is written compactly; otherwise it does not move.
    /// The name must need no escape.
    #[inline]
    pub fn skip_name(&mut self, name: &str) -> bool {
        let rest = &self.text.as_bytes()[self.at..];
        let quoted = match rest {
            [b'"', quoted @ ..] if self.is_fresh => quoted,
            [b',', b'"', quoted @ ..] | [b',', b' ', b'"', quoted @ ..] if !self.is_fresh => quoted,
            _ => return false,
        };
        let Some([b'"', b':', value @ ..]) = quoted.strip_prefix(name.as_bytes()) else { return false };
        (self.at, self.is_fresh) = (self.at + rest.len() - value.len(), false);
        true
    }

    /// Whether an element is to be read next; false once the array is closed.
    #[inline]
    pub fn next_element(&mut self) -> Lexed<bool> {
        self.next_item(b']', "a comma or a closing bracket")
    }

    #[inline]
    fn next_item(&mut self, close: u8, expected: &'static str) -> Lexed<bool> {
        match (self.peek(), std::mem::take(&mut self.is_fresh)) {
            (Some(byte), _) if byte == close => {
                (self.at, self.depth) = (self.at + 1, self.depth - 1);
                return Ok(false);
            }
            (_, true) => {}
            (Some(b','), _) => self.at += 1,
            _ => return Err(Syntax(expected)),
        }
        Ok(true)
    }

    /// Passes over the next value, and gives its text.
    #[inline]
    pub fn skip_value(&mut self) -> Lexed<&'a str> {
        self.peek();
        let start = self.at;
        let token = self.token()?;
        self.skip_rest(&token)?;
        Ok(&self.text[start..self.at])
    }

    /// Passes over what remains of a value whose first token has been read.
    pub fn skip_rest(&mut self, token: &Token<'_>) -> Lexed<()> {
        match token {
            Token::Object => {
                while self.next_name()?.is_some() {
                    self.skip_value()?;
                }
            }
            Token::Array => {
                while self.next_element()? {
                    self.skip_value()?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|byte| test(**byte)).count();
        &self.text[start..self.at]
    }

    fn word(&mut self) -> Lexed<Token<'a>> {
        let start = self.at;
        self.at += usize::from(matches!(self.text.as_bytes().get(start), Some(b'+' | b'-')));
        self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        Ok(match &self.text[start..self.at] {
            "null" => Token::Null,
            "true" => Token::Boolean(true),
            "false" => Token::Boolean(false),
            word if self.leniency.non_numeric_numbers
                && let Some(number) = non_numeric_number(word) =>
            {
                Token::Fraction(number)
            }
            _ => {
                self.at = start;
                return Err(Syntax("a value"));
            }
        })
    }

    #[inline]
    fn number(&mut self) -> Lexed<Token<'a>> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let first = start + usize::from(bytes[start] == b'-');
        let whole_end = digits(first);
        if whole_end == first {
            return self.word();
        }
        if bytes[first] == b'0' && whole_end > first + 1 && !self.leniency.leading_zeros {
            return Err(Syntax("a number with no leading zero"));
        }
        let required_digits = |from| Some(digits(from)).filter(|end| *end > from).ok_or(Syntax("a well-formed number"));
        let mut end = whole_end;
        if bytes.get(end) == Some(&b'.') {
            end = required_digits(end + 1)?;
        }
        if matches!(bytes.get(end), Some(b'e' | b'E')) {
            end = required_digits(end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-'))))?;
        }
        self.at = end;
        if self.depth == 0 && bytes.get(end).is_some_and(|byte| *byte > b' ') {
            return Err(Syntax("the end of the number"));
        }
        Ok(if end == whole_end {
            Token::Integer(&self.text[start..end])
        } else {
            Token::Fraction(&self.text[start..end])
        })
    }

    #[inline(always)]
    fn string(&mut self, quote: u8) -> Lexed<Quoted<'a>> {
        let (bytes, start) = (self.text.as_bytes(), self.at + 1);
        let mut has_escapes = false;
        self.at = start;
        loop {
            self.at = next_special(bytes, self.at, quote);
            match bytes.get(self.at) {
                Some(byte) if *byte == quote => break,
                Some(b'\\') => {
                    has_escapes = true;
                    self.at += self.escape_length().ok_or(Syntax("a valid escape"))?;
                }
                Some(_) if self.leniency.control_characters => self.at += 1,
                Some(_) => return Err(Syntax("an escape for the control character")),
                None => return Err(Syntax("a closing quote")),
            }
        }
        self.at += 1;
        Ok(Quoted { raw: &self.text[start..self.at - 1], has_escapes })
    }

    fn escape_length(&self) -> Option<usize> {
        let rest = &self.text.as_bytes()[self.at + 1..];
        match rest.first()? {
            b'u' => rest.get(1..5)?.iter().all(u8::is_ascii_hexdigit).then_some(6),
            b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => Some(2),
            other => (self.leniency.any_escape || (*other == b'\'' && self.leniency.single_quotes)).then_some(2),
        }
    }
}

/// Java's spelling of NaN or an infinity, from any that Spark reads.
pub fn non_numeric_number(word: &str) -> Option<&'static str> {
    match word {
        "NaN" => Some("NaN"),
        "Infinity" | "+Infinity" | "+INF" => Some("Infinity"),
        "-Infinity" | "-INF" => Some("-Infinity"),
        _ => None,
    }
}

/// The escapes are known to be well formed. Half of a surrogate pair becomes `?`, as it does in Spark.
fn unescape(mut raw: &str) -> String {
    let mut text = String::with_capacity(raw.len());
    let unit = |raw: &str| u16::from_str_radix(raw.strip_prefix("\\u")?.get(..4)?, 16).ok();
    while let Some(place) = raw.find('\\') {
        text.push_str(&raw[..place]);
        raw = &raw[place..];
        let (character, length) = match unit(raw) {
            Some(first) => match char::decode_utf16([first].into_iter().chain(unit(&raw[6..]))).next() {
                Some(Ok(character)) => (character, 6 * character.len_utf16()),
                _ => ('?', 6),
            },
            None => match raw[1..].chars().next().unwrap_or('\\') {
                'b' => ('\x08', 2),
                'f' => ('\x0c', 2),
                'n' => ('\n', 2),
                'r' => ('\r', 2),
                't' => ('\t', 2),
                other => (other, 1 + other.len_utf8()),
            },
        };
        text.push(character);
        raw = &raw[length..];
    }
    text + raw
}
