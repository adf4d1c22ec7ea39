//! Names and aliases. Any keyword may be a name, so what follows a word decides whether it is one.

use flintframe_plan::Result;

use crate::lexer::{Kind, is_among};
use crate::parser::Parser;

/// The words that cannot be a table's alias without quotes.
const JOINING_WORDS: &str =
    "ANTI CROSS EXCEPT FULL INNER INTERSECT JOIN LATERAL LEFT MINUS NATURAL ON RIGHT SEMI UNION USING";

impl Parser<'_> {
    pub fn is_name(&self, ahead: usize) -> bool {
        matches!(self.token(ahead).kind, Kind::Word | Kind::QuotedName)
    }

    /// Whether the token this far ahead ends an item of a list, so that a keyword before it must be a name.
    pub fn ends_item(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), "" | "," | ")" | ";" | "|>")
    }

    /// Whether a clause of a query starts this far ahead.
    pub fn starts_clause(&self, ahead: usize) -> bool {
        let next = self.peek(ahead + 1);
        match self.peek(ahead) {
            "GROUP" | "ORDER" | "SORT" | "CLUSTER" | "DISTRIBUTE" => next == "BY",
            "LATERAL" => next == "VIEW",
            "INSERT" => is_among(next, "INTO OVERWRITE"),
            // It ends the query of a script's `FOR` loop.
            "DO" => !self.labels.is_empty() && !self.ends_item(ahead + 1) && next != "FROM",
            "WINDOW" => self.is_name(ahead + 1) && self.peek(ahead + 2) == "AS",
            "FROM" if next == "FROM" && self.is_name(ahead + 2) => false,
            "FROM" | "UNION" | "EXCEPT" | "MINUS" | "INTERSECT" => !self.ends_item(ahead + 1),
            "WHERE" | "HAVING" | "QUALIFY" | "LIMIT" | "OFFSET" => !self.ends_item(ahead + 1) && next != "FROM",
            _ => false,
        }
    }

    pub fn name(&mut self) -> Result<String> {
        if !self.at_identifier_clause() {
            return self.plain_name();
        }
        let start = self.position;
        <[String; 1]>::try_from(self.identifier_clause()?).map(|[name]| name).map_err(|_| {
            self.error(
                start,
                "IDENTIFIER_TOO_MANY_NAME_PARTS",
                "Only a name of one part can stand here. Put it in backticks.",
            )
        })
    }

    pub fn plain_name(&mut self) -> Result<String> {
        let text = self.spelling(self.token(0));
        let name = match self.token(0).kind {
            Kind::Word => text.into(),
            Kind::QuotedName => text[1..text.len() - 1].replace(&text[..1].repeat(2), &text[..1]),
            _ => return Err(self.expected("a name")),
        };
        self.advance();
        Ok(name)
    }

    /// A name where no subtraction can stand, so that a dash after it is a mistake.
    pub fn declared_name(&mut self) -> Result<String> {
        let start = self.position;
        let name = self.name()?;
        self.refuse_dash(start)?;
        Ok(name)
    }

    fn refuse_dash(&mut self, start: usize) -> Result<()> {
        if !(self.at("-") && self.is_name(1)) {
            return Ok(());
        }
        self.position += 2;
        Err(self.error(start, "INVALID_IDENTIFIER", "A name with a dash in it must stand in backticks."))
    }

    /// `a.b.c`, where a part may be `IDENTIFIER(…)`.
    pub fn object_name(&mut self) -> Result<Vec<String>> {
        let (start, mut parts) = (self.position, Vec::new());
        loop {
            parts.extend(self.name_parts()?);
            self.refuse_dash(start)?;
            if !self.eat(".") {
                return Ok(parts);
            }
        }
    }

    /// One name, or all the parts of an `IDENTIFIER(…)`.
    pub fn name_parts(&mut self) -> Result<Vec<String>> {
        if self.at_identifier_clause() { self.identifier_clause() } else { Ok(vec![self.plain_name()?]) }
    }

    pub fn names(&mut self) -> Result<Vec<String>> {
        self.parenthesized_list(Self::declared_name)
    }

    pub fn optional_names(&mut self) -> Result<Option<Vec<String>>> {
        if self.at("(") && !self.token(0).holds_query { self.names().map(Some) } else { Ok(None) }
    }

    /// `[AS] name` after an expression.
    pub fn column_alias(&mut self) -> Result<Option<String>> {
        let explicit = self.at("AS") && self.is_name(1);
        self.position += usize::from(explicit);
        if explicit { self.declared_name().map(Some) } else { self.alias_unless(self.starts_clause(0)) }
    }

    fn alias_unless(&mut self, is_keyword: bool) -> Result<Option<String>> {
        if is_keyword || !self.is_name(0) {
            return Ok(None);
        }
        self.bare_alias = Some(self.position);
        self.declared_name().map(Some)
    }

    /// `[AS] name` after a table.
    pub fn table_alias(&mut self) -> Result<Option<String>> {
        if self.at("AS") && self.is_name(1) && !is_among(self.peek(1), JOINING_WORDS) {
            self.advance();
            return self.declared_name().map(Some);
        }
        let is_keyword = match self.peek(0) {
            "PIVOT" | "TABLESAMPLE" | "MATCH_CONDITION" => self.peek(1) == "(",
            "UNPIVOT" => is_among(self.peek(1), "( INCLUDE EXCLUDE"),
            "SELECT" | "INSERT" => !self.ends_item(1),
            "ASOF" => self.peek(1) == "JOIN",
            "EXACT" | "APPROX" => self.peek(1) == "NEAREST",
            word => is_among(word, JOINING_WORDS) || self.starts_clause(0),
        };
        self.alias_unless(is_keyword)
    }
}
