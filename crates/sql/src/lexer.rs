//! Text to tokens.

use flintframe_plan::{Error, Origin, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A keyword or a plain name.
    Word,
    QuotedName,
    String,
    Number,
    Symbol,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    /// In upper case and with its quotes, so that only a word can equal a keyword.
    pub text: &'a str,
    pub start: usize,
    pub end: usize,
    /// For `(`, the place of its `)`, or of the end if it has none.
    pub close: usize,
    /// For `(`, whether a query stands between the parentheses.
    pub holds_query: bool,
}

/// `>>` is missing, since it may also close two types: the parser joins neighbouring `>`.
const SYMBOLS: [&str; 14] = ["<=>", "<=", ">=", "<>", "!=", "==", "!<", "!>", "<<", "||", "|>", "->", "=>", "::"];

/// The words before which a lone `|` is a pipe.
const PIPE_WORDS: &str = "SELECT EXTEND SET DROP AS WHERE PIVOT UNPIVOT TABLESAMPLE INNER CROSS LEFT RIGHT FULL NATURAL \
    SEMI ANTI JOIN UNION EXCEPT MINUS INTERSECT ORDER CLUSTER DISTRIBUTE SORT LIMIT OFFSET AGGREGATE WINDOW";

/// Whether the text is one of a list of words with spaces between them.
pub fn is_among(text: &str, words: &str) -> bool {
    !text.is_empty() && words.contains(text) && words.split(' ').any(|word| word == text)
}

/// `upper` is the source in ASCII upper case, which keeps every offset. The last token is `End`.
pub fn tokenize<'a>(upper: &'a str, source: &std::sync::Arc<str>, double_quoted_names: bool) -> Result<Vec<Token<'a>>> {
    let token = |kind, start, end| Token { kind, text: &upper[start..end], start, end, close: 0, holds_query: false };
    let mut tokens = Vec::new();
    let (mut start, mut in_hint) = (0, false);
    while let Some(first) = upper[start..].chars().next() {
        let rest = &upper[start..];
        let (kind, length) = match rest.as_bytes() {
            _ if first.is_whitespace() || first == '\u{feff}' => (None, first.len_utf8()),
            [b'-', b'-', ..] => (None, line_comment(rest.as_bytes())),
            [b'/', b'*', b'+', ..] => {
                in_hint = true;
                (Some(Kind::Symbol), 3)
            }
            [b'*', b'/', ..] if in_hint => {
                in_hint = false;
                (Some(Kind::Symbol), 2)
            }
            [b'/', b'*', ..] => match block_comment(rest.as_bytes()) {
                Some(length) => (None, length),
                None => {
                    let origin = Origin { text: source.clone(), start, end: start + 2 };
                    let message = "This comment is never closed. Comments nest, so each /* needs a */ of its own.";
                    return Err(Error::parse("UNCLOSED_BRACKETED_COMMENT", message).at(Some(&origin)));
                }
            },
            _ => {
                let (kind, length) = next_token(rest, first, double_quoted_names);
                (Some(kind), length)
            }
        };
        tokens.extend(kind.map(|kind| token(kind, start, start + length)));
        start += length;
    }
    tokens.push(token(Kind::End, start, start));
    relate(&mut tokens);
    Ok(tokens)
}

fn next_token(rest: &str, first: char, double_quoted_names: bool) -> (Kind, usize) {
    let bytes = rest.as_bytes();
    // A quote that is never closed is a symbol, which no rule takes but the raw text of `SET`.
    let or_symbol = |kind, length: Option<usize>| length.map_or((Kind::Symbol, 1), |length| (kind, length));
    match bytes {
        [b'`', ..] => or_symbol(Kind::QuotedName, quoted(bytes, false)),
        [b'"', ..] if double_quoted_names => or_symbol(Kind::QuotedName, quoted(bytes, false)),
        [b'\'' | b'"', ..] => or_symbol(Kind::String, quoted(bytes, true)),
        [b'R', quote @ (b'\'' | b'"'), body @ ..] => {
            or_symbol(Kind::String, body.iter().position(|byte| byte == quote).map(|length| length + 3))
        }
        _ => match number(rest) {
            Some(length) => (Kind::Number, length),
            None if is_word_part(first) => (Kind::Word, rest.find(|next| !is_word_part(next)).unwrap_or(rest.len())),
            None if matches!(first, ',' | '(' | ')' | '.') => (Kind::Symbol, 1),
            None => {
                let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
                (Kind::Symbol, symbol.map_or(first.len_utf8(), |symbol| symbol.len()))
            }
        },
    }
}

fn is_word_part(character: char) -> bool {
    character.is_ascii_digit() || character == '_' || character.is_alphabetic()
}

fn line_comment(bytes: &[u8]) -> usize {
    let ends = |at: &usize| bytes[*at] == b'\r' || (bytes[*at] == b'\n' && bytes[at - 1] != b'\\');
    (2..bytes.len()).find(ends).unwrap_or(bytes.len())
}

fn block_comment(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match bytes.get(at..)? {
            [b'/', b'*', rest @ ..] if rest.first() != Some(&b'+') => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn quoted(bytes: &[u8], backslash_escapes: bool) -> Option<usize> {
    let (quote, mut at) = (bytes[0], 1);
    loop {
        match *bytes.get(at)? {
            b'\\' if backslash_escapes => at += 2,
            byte if byte != quote => at += 1,
            _ if bytes.get(at + 1) == Some(&quote) => at += 2,
            _ => return Some(at + 1),
        }
    }
}

/// The length of a number with its suffix. Digits that run into other letters are a name, such as `1st`.
fn number(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let digits_from = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits_from(0);
    let mut end = if bytes.get(whole) == Some(&b'.') { digits_from(whole + 1) } else { whole };
    if whole == 0 && end <= 1 {
        return None;
    }
    let has_point = end > whole;
    if bytes.get(end) == Some(&b'E') {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if digits_from(exponent) > exponent {
            end = digits_from(exponent);
        }
    }
    end += match bytes[end..] {
        [b'B', b'D', ..] => 2,
        [b'D' | b'F', ..] => 1,
        [b'L' | b'S' | b'Y', ..] if end == whole => 1,
        _ => 0,
    };
    match rest[end..].starts_with(is_word_part) {
        false => Some(end),
        true => (has_point && whole > 0).then_some(whole),
    }
}

/// Pairs the parentheses and marks those around queries, so that the parser never has to try both readings.
fn relate(tokens: &mut [Token<'_>]) {
    let last = tokens.len() - 1;
    let mut open = Vec::new();
    for place in 0..last {
        match tokens[place].text {
            "(" => open.push(place),
            ")" => {
                if let Some(opening) = open.pop() {
                    close(tokens, opening, place);
                }
            }
            "|" if is_among(tokens[place + 1].text, PIPE_WORDS) && continues_pipe(&tokens[place + 1..]) => {
                tokens[place].text = "|>";
            }
            _ => {}
        }
    }
    for opening in open.into_iter().rev() {
        close(tokens, opening, last);
    }
}

/// Tells `| OFFSET 1` from `a | offset`.
fn continues_pipe(tokens: &[Token<'_>]) -> bool {
    let next = tokens[1];
    next.kind != Kind::End
        && !is_among(next.text, "FROM AS")
        && (next.kind != Kind::Symbol || is_among(next.text, "( * - : ? /*+"))
}

fn close(tokens: &mut [Token<'_>], opening: usize, closing: usize) {
    let text = |place: usize| tokens.get(place).map_or("", |token| token.text);
    let holds_query = match tokens[opening + 1] {
        Token { text: "(", holds_query, close, .. } => {
            let follows = ") |> UNION EXCEPT MINUS INTERSECT ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET";
            holds_query && is_among(text(close + 1), follows)
        }
        Token { text: "VALUES", .. } if joins_directly(tokens, opening + 1, closing) => false,
        _ => starts_query(&tokens[opening + 1..]),
    };
    (tokens[opening].close, tokens[opening].holds_query) = (closing, holds_query);
}

/// Tells the join `(VALUES … t JOIN u)` from a query that starts with `VALUES`.
fn joins_directly(tokens: &[Token<'_>], from: usize, to: usize) -> bool {
    outermost(tokens, from, to).map(|token| token.text).find(|text| matches!(*text, "JOIN" | "|>" | "FROM"))
        == Some("JOIN")
}

/// The tokens in a range that no parentheses in it enclose.
pub fn outermost<'t, 'a>(tokens: &'t [Token<'a>], from: usize, to: usize) -> impl Iterator<Item = &'t Token<'a>> {
    let places = std::iter::successors(Some(from), |place| Some(tokens.get(*place)?.close.max(*place) + 1));
    places.take_while(move |place| *place < to).map(|place| &tokens[place])
}

/// Whether these tokens start with a query's first keyword, and not with a column of the same name.
pub fn starts_query(tokens: &[Token<'_>]) -> bool {
    let [first, second, ..] = tokens else { return false };
    let names = matches!(second.kind, Kind::Word | Kind::QuotedName);
    match first.text {
        "SELECT" => !is_among(second.text, ", ) . ="),
        "VALUES" => {
            (second.kind != Kind::Symbol && !is_among(second.text, "AS IS IN")) || is_among(second.text, "( - + : ?")
        }
        "WITH" | "TABLE" | "FROM" => {
            (names && !is_among(second.text, "AS IS IN")) || (first.text == "FROM" && second.text == "(")
        }
        _ => false,
    }
}
