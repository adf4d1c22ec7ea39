//! Parameter markers and `IDENTIFIER(…)`.

use flintframe_plan::{Error, Expr, ExprKind, Literal, Result};

use crate::parser::{Parser, parse};

impl Parser<'_> {
    pub fn at_marker(&self) -> bool {
        self.at("?") || (self.at(":") && self.is_name(1))
    }

    /// Whether a space stands before the token this far ahead, which tells the marker in `DATE :day` from the path `date:day`.
    pub fn is_spaced(&self, ahead: usize) -> bool {
        self.tokens[self.position + ahead - 1].end < self.token(ahead).start
    }

    /// The value of `:name` or `?`.
    pub fn marker(&mut self) -> Result<Expr> {
        let start = self.position;
        let (value, advice) = if self.eat("?") {
            self.positional_markers += 1;
            let value = self.positional.get(self.positional_markers - 1);
            (value, format!("Pass an array with at least {} values", self.positional_markers))
        } else {
            self.expect(":")?;
            let name = self.plain_name()?;
            let value = self.named.get(name.as_str()).copied();
            (value, format!("Pass an object with the key \"{name}\""))
        };
        value.cloned().ok_or_else(|| {
            let message = format!("This parameter has no value. {advice} as the second argument of sql().");
            Error::analysis("UNBOUND_SQL_PARAMETER", message).at(Some(&self.origin(start)))
        })
    }

    pub fn at_identifier_clause(&self) -> bool {
        self.at("IDENTIFIER (")
    }

    /// The text is read as a name and as nothing else, so it cannot change the shape of the statement.
    pub fn identifier_clause(&mut self) -> Result<Vec<String>> {
        let start = self.position;
        self.expect("IDENTIFIER")?;
        let argument = self.parenthesized(Self::expression)?;
        let text = match (argument.kind(), self.evaluate) {
            (ExprKind::Literal { value: Literal::String { value } }, _) => Ok(value.clone()),
            (_, Some(evaluate)) => evaluate(&argument),
            (_, None) => Err(Error::not_implemented("IDENTIFIER of anything but a string, outside of a statement,")),
        };
        let text = text.map_err(|error| error.at(Some(&self.origin(start))))?;
        parse(&text, &Default::default(), self.settings, |parser| {
            let mut parts = vec![parser.plain_name()?];
            while parser.eat(".") {
                parts.push(parser.plain_name()?);
            }
            Ok(parts)
        })
    }
}
