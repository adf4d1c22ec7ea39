//! Java's regular expressions, rewritten in the syntax that `regex` and `fancy-regex` share.
//!
//! Flags mean different things to Java, so they are applied here and none is passed on for more than one item.

use super::class::{property, shorthand};

const DEEPEST_CLASS: usize = 100;

/// The reason given for a pattern that Java takes and we do not.
pub(super) const MISSING: &str = r"A regular expression with `\X` or `\N`";

type Parsed<T = ()> = Result<T, &'static str>;

/// How the text to be searched ends. Java's `$` and `^` need a look-ahead, but only when its last line is empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    WithinLine,
    Any,
}

#[derive(Default)]
pub(super) struct Translation {
    pub text: String,
    /// The only text that matches, if the pattern is no more than that.
    pub literal: Option<String>,
    /// Whether it has a look-around, a back-reference or an atomic group.
    pub backtracks: bool,
    pub depends_on_ending: bool,
    pub names: Vec<Option<String>>,
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignore_case: bool,
    unicode_case: bool,
    unicode_classes: bool,
    multiline: bool,
    dot_all: bool,
    unix_lines: bool,
    comments: bool,
}

enum Escape {
    Character(char),
    /// The members of a class, and whether it is negated.
    Class(String, bool),
    Other(char),
}

struct Translator<'a> {
    rest: &'a str,
    out: Translation,
    ending: Ending,
    flags: Flags,
    /// The flags to return to at the end of each open group.
    open_groups: Vec<Flags>,
    can_repeat: bool,
}

pub(super) fn translate(pattern: &str, ending: Ending) -> Parsed<Translation> {
    let (pattern, out) = (unquote(pattern), Translation { literal: Some(String::new()), ..Translation::default() });
    let mut translator =
        Translator { rest: &pattern, out, ending, flags: Flags::default(), open_groups: Vec::new(), can_repeat: false };
    while let Some(character) = translator.next_significant() {
        translator.item(character)?;
    }
    if translator.open_groups.is_empty() { Ok(translator.out) } else { Err("a group is not closed") }
}

/// Replaces each `\Q…\E` by its characters, escaped one by one.
fn unquote(mut pattern: &str) -> String {
    let mut plain = String::new();
    while let Some(at) = pattern.find('\\') {
        let (before, escape) = pattern.split_at(at);
        plain.push_str(before);
        if let Some(quoted) = escape.strip_prefix(r"\Q") {
            let (quoted, rest) = quoted.split_once(r"\E").unwrap_or((quoted, ""));
            quoted.chars().for_each(|character| write_escaped(&mut plain, character));
            pattern = rest;
        } else {
            let (escape, rest) = escape.split_at(escape.ceil_char_boundary(2));
            plain.push_str(escape);
            pattern = rest;
        }
    }
    plain + pattern
}

fn write_escaped(out: &mut String, character: char) {
    if character.is_ascii_alphabetic() {
        out.push(character)
    } else {
        out.push_str(&format!(r"\x{{{:X}}}", u32::from(character)))
    }
}

impl<'a> Translator<'a> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    /// Skips white space and comments under the flag `x`.
    fn next_significant(&mut self) -> Option<char> {
        loop {
            match self.next()? {
                '#' if self.flags.comments => self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest),
                ' ' | '\t'..='\r' if self.flags.comments => {}
                other => return Some(other),
            }
        }
    }

    fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn until(&mut self, end: char) -> Parsed<&'a str> {
        let (inside, rest) = self.rest.split_once(end).ok_or("a bracket is not closed")?;
        self.rest = rest;
        Ok(inside)
    }

    /// Writes anything that is not a plain character.
    fn emit(&mut self, text: &str, can_repeat: bool) {
        self.out.text.push_str(text);
        self.out.literal = None;
        self.can_repeat = can_repeat;
    }

    fn emit_class(&mut self, class: &str) {
        let folds = self.flags.ignore_case && self.flags.unicode_case;
        self.emit(&if folds { format!("(?i:{class})") } else { class.into() }, true);
    }

    fn item(&mut self, character: char) -> Parsed {
        let Flags { multiline, dot_all, unix_lines, .. } = self.flags;
        match character {
            '.' if dot_all => self.emit("(?s:.)", true),
            '.' => self.emit(if unix_lines { "." } else { r"[^\n\r\x{85}\x{2028}\x{2029}]" }, true),
            '^' if multiline => self.start_of_line(),
            '$' if multiline => self.emit(&format!("(?m{}:$)", if unix_lines { "" } else { "R" }), true),
            '^' => self.emit(r"(?:\A)", true),
            '$' => self.end_of_input(),
            '|' => self.emit("|", false),
            '(' => self.open_group()?,
            ')' => {
                self.flags = self.open_groups.pop().ok_or("a `)` closes no group")?;
                self.emit(")", true);
            }
            '[' => self.class(0).map(|class| self.emit_class(&class))?,
            '*' | '+' | '?' | '{' => self.repetition(character)?,
            '\\' => match self.escape()? {
                Escape::Character(literal) => self.literal(literal),
                Escape::Class(members, negated) => {
                    self.emit_class(&format!("[{}{members}]", if negated { "^" } else { "" }))
                }
                Escape::Other(letter) => self.assertion_or_reference(letter)?,
            },
            literal => self.literal(literal),
        }
        Ok(())
    }

    fn literal(&mut self, character: char) {
        if self.flags.ignore_case && character.is_alphabetic() {
            return self.emit_class(&format!("[{}]", self.range(character, character)));
        }
        write_escaped(&mut self.out.text, character);
        self.out.literal.iter_mut().for_each(|literal| literal.push(character));
        self.can_repeat = true;
    }

    /// Java starts no line at the very end of the text.
    fn start_of_line(&mut self) {
        let exact = self.note_ending();
        self.emit(
            &format!("(?m{}:^{})", if self.flags.unix_lines { "" } else { "R" }, if exact { r"(?!\z)" } else { "" }),
            true,
        );
    }

    /// Records that the pattern depends on the `Ending`, and tells whether that needs a look-ahead.
    fn note_ending(&mut self) -> bool {
        self.out.depends_on_ending = true;
        self.out.backtracks |= self.ending == Ending::Any;
        self.ending == Ending::Any
    }

    fn end_of_input(&mut self) {
        let text = match self.note_ending() {
            false => r"(?:\z)",
            true if self.flags.unix_lines => r"(?:(?=\n?\z))",
            true => r"(?:(?=(?:\r\n|(?<!\r)\n|[\r\x{85}\x{2028}\x{2029}])?\z))",
        };
        self.emit(text, true);
    }

    fn repetition(&mut self, first: char) -> Parsed {
        let mut text = first.to_string();
        if first == '{' {
            let bounds = self.until('}')?;
            let (least, most) = bounds.split_once(',').unwrap_or((bounds, ""));
            if least.is_empty() || !least.chars().chain(most.chars()).all(|digit| digit.is_ascii_digit()) {
                return Err("a `{` starts no count. Write `\\{` for the character");
            }
            text.extend([bounds, "}"]);
        }
        if !self.can_repeat {
            // To Java, a count may repeat nothing.
            return if first == '{' { Ok(()) } else { Err("a repetition follows nothing that can repeat") };
        }
        if self.take("+") {
            self.out.backtracks = true;
            text.push('+');
        } else if self.take("?") {
            text.push('?');
        }
        self.emit(&text, false);
        Ok(())
    }

    fn open_group(&mut self) -> Parsed {
        self.open_groups.push(self.flags);
        if let Some(kind) = ["?=", "?!", "?<=", "?<!", "?>"].into_iter().find(|kind| self.take(kind)) {
            self.out.backtracks = true;
            self.emit(&format!("({kind}"), false);
            return Ok(());
        }
        let name = self.take("?<").then(|| self.until('>')).transpose()?.map(str::to_owned);
        if let Some(text) = &name {
            let is_word = text.starts_with(|first: char| first.is_ascii_alphabetic())
                && text.chars().all(|each| each.is_ascii_alphanumeric());
            if !is_word || self.out.names.contains(&name) {
                return Err("each group needs a name of its own, made of a letter and then letters and digits");
            }
        } else if self.take("?") {
            return self.inline_flags();
        }
        self.out.names.push(name);
        self.emit("(", false);
        Ok(())
    }

    fn inline_flags(&mut self) -> Parsed {
        let mut on = true;
        loop {
            match self.next() {
                Some('-') => on = false,
                Some('i') => self.flags.ignore_case = on,
                Some('u') => self.flags.unicode_case = on,
                Some('U') => (self.flags.unicode_case, self.flags.unicode_classes) = (on, on),
                Some('m') => self.flags.multiline = on,
                Some('s') => self.flags.dot_all = on,
                Some('d') => self.flags.unix_lines = on,
                Some('x') => self.flags.comments = on,
                Some(':') => break self.emit("(?:", false),
                Some(')') => {
                    self.open_groups.pop();
                    break self.can_repeat = false;
                }
                _ => return Err("the flags after `(?` are i, d, m, s, u, x and U"),
            }
        }
        Ok(())
    }

    fn assertion_or_reference(&mut self, letter: char) -> Parsed {
        match letter {
            'b' | 'B' | 'A' | 'z' | 'G' => {
                self.out.backtracks |= letter == 'G';
                self.emit(&format!(r"(?:\{letter})"), true);
            }
            'Z' => self.end_of_input(),
            'R' => self.emit(r"(?:\r\n|[\n-\r\x{85}\x{2028}\x{2029}])", true),
            'k' if self.take("<") => {
                let name = self.until('>')?;
                let place = self.out.names.iter().position(|known| known.as_deref() == Some(name));
                self.reference(place.ok_or("a back-reference names no earlier group")? + 1);
            }
            '1'..='9' => {
                // Further digits belong to the number for as long as there is such a group.
                let mut number = letter as usize - '0' as usize;
                let longer =
                    |this: &Self, number: usize| Some(number * 10 + this.rest.chars().next()?.to_digit(10)? as usize);
                while let Some(next) = longer(self, number).filter(|next| *next <= self.out.names.len()) {
                    number = next;
                    self.next();
                }
                self.reference(number);
            }
            'X' | 'N' => return Err(MISSING),
            _ => return Err("a backslash stands before a letter that has no meaning"),
        }
        Ok(())
    }

    fn reference(&mut self, number: usize) {
        self.out.backtracks = true;
        self.emit(&format!(r"(?{}:\{number})", if self.flags.ignore_case { "i" } else { "" }), true);
    }

    /// Up to `most` digits, and at least `least`.
    fn code(&mut self, radix: u32, least: usize, most: usize) -> Parsed<u32> {
        let (digits, rest) =
            self.rest.split_at(self.rest.chars().take(most).take_while(|digit| digit.is_digit(radix)).count());
        self.rest = rest;
        u32::from_str_radix(digits, radix).ok().filter(|_| digits.len() >= least).ok_or("an escape has too few digits")
    }

    fn escape(&mut self) -> Parsed<Escape> {
        let letter = self.next().ok_or("it ends with a backslash")?;
        if let Some(members) = shorthand(letter.to_ascii_lowercase(), self.flags.unicode_classes) {
            return Ok(Escape::Class(members.into(), letter.is_uppercase()));
        }
        let code = match letter {
            'p' | 'P' => {
                let name =
                    if self.take("{") { self.until('}')?.into() } else { self.next().unwrap_or('?').to_string() };
                let name = if self.flags.ignore_case && matches!(&*name, "Lower" | "Upper") { "Alpha" } else { &name };
                let members =
                    property(name, self.flags.unicode_classes).ok_or("a property of characters is unknown")?;
                return Ok(Escape::Class(members, letter == 'P'));
            }
            't' => 9,
            'n' => 10,
            'f' => 12,
            'r' => 13,
            'a' => 7,
            'e' => 27,
            'c' => u32::from(self.next().ok_or("it ends with `\\c`")?) ^ 64,
            '0' => self.code(8, 1, if self.rest.starts_with(['0', '1', '2', '3']) { 3 } else { 2 })?,
            'x' if self.take("{") => {
                u32::from_str_radix(self.until('}')?, 16).map_err(|_| "an escape has no valid code")?
            }
            'x' => self.code(16, 2, 2)?,
            'u' => match self.code(16, 4, 4)? {
                high @ 0xD800..0xDC00 if self.take(r"\u") => {
                    0x10000 + ((high & 0x3FF) << 10) + (self.code(16, 4, 4)? & 0x3FF)
                }
                code => code,
            },
            _ if letter.is_ascii_alphanumeric() => return Ok(Escape::Other(letter)),
            _ => letter.into(),
        };
        char::from_u32(code).map(Escape::Character).ok_or("an escape stands for no character")
    }

    /// The members from `first` to `last`, and under the flag `i` the other case of the ASCII letters among them.
    fn range(&self, first: char, last: char) -> String {
        let mut members = format!(r"\x{{{:X}}}-\x{{{:X}}}", u32::from(first), u32::from(last));
        if self.flags.ignore_case {
            members.extend(
                (first..=last.min('z')).filter(char::is_ascii_alphabetic).map(|letter| char::from(letter as u8 ^ 0x20)),
            );
        }
        members
    }

    /// A class, after its `[`.
    fn class(&mut self, depth: usize) -> Parsed<String> {
        let mut class = String::from(if self.take("^") { "[^" } else { "[" });
        let empty = class.len();
        loop {
            let member = match self.next_significant().ok_or("a `[` is not closed")? {
                ']' if class.len() > empty => return Ok(class + "]"),
                '[' if depth == DEEPEST_CLASS => return Err("its classes are nested too deeply"),
                '[' => self.class(depth + 1)?,
                '&' if self.take("&") => {
                    if class.len() == empty || self.rest.starts_with(']') { "" } else { "&&" }.into()
                }
                other => match self.member(other)? {
                    Escape::Character(first)
                        if !self.rest.starts_with("-]") && !self.rest.starts_with("-[") && self.take("-") =>
                    {
                        match self.next().map(|last| self.member(last)).transpose()? {
                            Some(Escape::Character(last)) if first <= last => self.range(first, last),
                            _ => return Err("a range does not run from one character up to another"),
                        }
                    }
                    Escape::Character(only) => self.range(only, only),
                    Escape::Class(members, negated) => format!("[{}{members}]", if negated { "^" } else { "" }),
                    Escape::Other(_) => return Err("an escape has no meaning inside a class"),
                },
            };
            class.push_str(&member);
        }
    }

    fn member(&mut self, character: char) -> Parsed<Escape> {
        if character == '\\' { self.escape() } else { Ok(Escape::Character(character)) }
    }
}
