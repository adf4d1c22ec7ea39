//! The cursor over tokens that every rule of the grammar works with.

use std::collections::HashMap;
use std::sync::Arc;

use flintframe_plan::{Error, Expr, Origin, Parameters, Result, Settings, recurse};

use crate::Evaluate;
use crate::lexer::{Kind, Token, is_among, tokenize};

/// How deep parentheses, calls, subqueries and prefix operators may nest. A chain such as `a + b + c` is not nested.
const MAX_DEPTH: usize = 1000;

/// Spark's class for the parse errors that it has not named.
pub const UNNAMED_ERROR: &str = "INVALID_SQL_SYNTAX";

pub struct Parser<'a> {
    pub source: &'a Arc<str>,
    pub tokens: Vec<Token<'a>>,
    pub position: usize,
    pub settings: &'a Settings,
    pub named: HashMap<&'a str, &'a Expr>,
    pub positional: &'a [Expr],
    /// How many `?` markers have been read.
    pub positional_markers: usize,
    pub evaluate: Option<Evaluate<'a>>,
    /// The labels of the blocks and loops of a script that are open, each with whether it is a loop's.
    pub labels: Vec<(String, bool)>,
    /// The place of the last word that was taken as an alias without `AS`.
    pub bare_alias: Option<usize>,
    depth: usize,
}

/// Applies a rule that must take the whole text.
pub fn parse<T>(
    text: &str,
    parameters: &Parameters,
    settings: &Settings,
    rule: fn(&mut Parser<'_>) -> Result<T>,
) -> Result<T> {
    parse_with(text, parameters, settings, None, rule)
}

pub fn parse_with<T>(
    text: &str,
    parameters: &Parameters,
    settings: &Settings,
    evaluate: Option<Evaluate<'_>>,
    rule: fn(&mut Parser<'_>) -> Result<T>,
) -> Result<T> {
    let (source, upper) = (Arc::from(text), text.to_ascii_uppercase());
    let tokens = tokenize(&upper, &source, settings.ansi && settings.flag("spark.sql.ansi.doubleQuotedIdentifiers"))?;
    let named = parameters.named.iter().map(|(name, value)| (name.as_str(), value)).collect();
    let mut parser = Parser {
        source: &source,
        tokens,
        position: 0,
        settings,
        named,
        positional: &parameters.positional,
        positional_markers: 0,
        evaluate,
        labels: Vec::new(),
        bare_alias: None,
        depth: 0,
    };
    let result = rule(&mut parser)?;
    if parser.token(0).kind == Kind::End { Ok(result) } else { Err(parser.expected("the end of the text")) }
}

impl<'a> Parser<'a> {
    /// The token this far ahead, or the end.
    pub fn token(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self, ahead: usize) -> &'a str {
        self.token(ahead).text
    }

    /// The token that follows the `)` of the `(` this far ahead.
    pub fn after_parentheses(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.token(ahead).close + 1).map_or("", |token| token.text)
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.token(0);
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    /// Whether these keywords or symbols, with spaces between them, come next.
    pub fn at(&self, phrase: &str) -> bool {
        self.phrase_length(phrase).is_some()
    }

    /// Whether one of these keywords or symbols comes next.
    pub fn at_any(&self, words: &str) -> bool {
        is_among(self.peek(0), words)
    }

    fn phrase_length(&self, phrase: &str) -> Option<usize> {
        let first = self.peek(0);
        if phrase == first {
            return Some(1);
        }
        if phrase.as_bytes().get(first.len()) != Some(&b' ') {
            return None;
        }
        phrase.split(' ').try_fold(0, |ahead, word| (self.peek(ahead) == word).then_some(ahead + 1))
    }

    /// Takes the phrase if it comes next.
    pub fn eat(&mut self, phrase: &str) -> bool {
        let length = self.phrase_length(phrase).unwrap_or(0);
        self.position += length;
        length > 0
    }

    /// Takes one of these keywords or symbols if it comes next.
    pub fn eat_any(&mut self, words: &str) -> Option<&'a str> {
        self.at_any(words).then(|| self.advance().text)
    }

    pub fn expect(&mut self, phrase: &str) -> Result<()> {
        if self.eat(phrase) { Ok(()) } else { Err(self.expected(&format!("`{phrase}`"))) }
    }

    pub fn expect_any(&mut self, words: &str) -> Result<&'a str> {
        self.eat_any(words).ok_or_else(|| self.expected(&words.replace(' ', " or ")))
    }

    /// What the rule reads after the phrase, if the phrase comes next.
    pub fn after<T>(&mut self, phrase: &str, rule: fn(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.eat(phrase) { rule(self).map(Some) } else { Ok(None) }
    }

    /// One item or more, with commas between them.
    pub fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn parenthesized<T>(&mut self, rule: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let result = rule(self)?;
        self.expect(")")?;
        Ok(result)
    }

    /// `(a, b)`, with one item or more.
    pub fn parenthesized_list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let items = self.list(item)?;
        if self.eat(")") { Ok(items) } else { Err(self.expected("`,` or `)`")) }
    }

    /// `(a, b)` or `()`.
    pub fn parenthesized_items<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if self.eat("( )") { Ok(Vec::new()) } else { self.parenthesized_list(item) }
    }

    /// Applies a rule one level deeper. Every cycle in the grammar passes through here.
    pub fn nested<T>(&mut self, rule: fn(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= MAX_DEPTH {
            return Err(self.too_deep(MAX_DEPTH));
        }
        self.depth += 1;
        let result = recurse(|| rule(self));
        self.depth -= 1;
        result
    }

    pub fn too_deep(&self, limit: usize) -> Error {
        let message = format!("The text is nested more than {limit} levels deep. Split it into several steps.");
        self.error(self.position, "FAILED_TO_PARSE_TOO_COMPLEX", message)
    }

    /// A token as it was written.
    pub fn spelling(&self, token: Token<'_>) -> &'a str {
        &self.source[token.start..token.end]
    }

    /// The span from the token at `start` to the last one taken, or that token alone if it is not taken yet.
    pub fn origin(&self, start: usize) -> Origin {
        let end = self.tokens[self.position.max(start + 1) - 1].end;
        Origin { text: self.source.clone(), start: self.tokens[start].start, end }
    }

    pub fn text_since(&self, start: usize) -> &'a str {
        let origin = self.origin(start);
        &self.source[origin.start..origin.end]
    }

    pub fn error(&self, start: usize, class: &'static str, message: impl Into<String>) -> Error {
        Error::parse(class, message).at(Some(&self.origin(start)))
    }

    /// Something that Spark's grammar has and flintframe does not run.
    pub fn not_implemented(&self, what: &str) -> Error {
        Error::not_implemented(what).at(Some(&self.origin(self.position)))
    }

    /// The syntax error for the next token.
    pub fn expected(&self, what: &str) -> Error {
        if self.tokens.len() == 1 {
            return self.error(0, "PARSE_EMPTY_STATEMENT", "The SQL text is empty.");
        }
        let token = self.token(0);
        let mut message = match token.text {
            "" => format!("The text ends where {what} should follow."),
            "'" | "\"" | "`" => "This quote is never closed.".into(),
            _ => format!("Expected {what}, but found `{}`.", self.spelling(token).chars().take(40).collect::<String>()),
        };
        // A misspelled keyword, or one of another dialect, passes for an alias, and only the next token is at fault.
        if let Some(place) = self.bare_alias.filter(|place| place + 1 == self.position && token.kind != Kind::End) {
            message += &format!(" The word `{}` before it was read as an alias.", self.spelling(self.tokens[place]));
        }
        self.error(self.position, "PARSE_SYNTAX_ERROR", message)
    }
}
