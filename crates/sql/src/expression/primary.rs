//! Columns, parentheses, `CASE`, lambdas, and what may follow them: fields, subscripts and `::`.

use flintframe_plan::{Expr, ExprKind, Name, Result, TypeSpec};

use super::text_literal;
use crate::lexer::{Kind, is_among};
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn postfix(&mut self) -> Result<Expr> {
        let start = self.position;
        let mut value = self.primary()?;
        loop {
            value = match self.peek(0) {
                "." => {
                    self.advance();
                    let key = text_literal(self.name()?);
                    self.node(start, ExprKind::Extract { value, key })
                }
                "[" => {
                    self.advance();
                    let key = self.nested(Self::value)?;
                    self.expect("]")?;
                    self.node(start, ExprKind::Extract { value, key })
                }
                "::" => {
                    self.advance();
                    let to = TypeSpec::Parsed(self.data_type()?);
                    self.node(start, ExprKind::Cast { value, to, or_null: false })
                }
                ":" => self.variant_path(start, value)?,
                "COLLATE" if self.is_name(1) && self.operand_follows(1) => {
                    self.advance();
                    let collation = text_literal(self.object_name()?.join("."));
                    self.apply(start, "collate", vec![value, collation])
                }
                _ => return Ok(value),
            };
        }
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.position;
        if let Some(value) = self.literal()? {
            return Ok(self.node(start, ExprKind::Literal { value }));
        }
        match self.peek(0) {
            "(" if self.after_parentheses(0) == "->" => {
                let parameters = self.names()?;
                self.lambda(start, parameters)
            }
            "(" => self.parentheses(),
            "*" => self.star(start, None),
            "?" | ":" if self.at_marker() => self.marker(),
            "CASE" if self.operand_follows(1) && !is_among(self.peek(1), "AS . = IS IN") => self.case(),
            "EXISTS" if self.token(1).holds_query => {
                self.advance();
                let query = self.parenthesized(Self::query)?;
                Ok(self.node(start, ExprKind::Exists { query }))
            }
            _ if !self.is_name(0) => Err(self.expected("an expression")),
            _ if self.peek(1) == "->" => {
                let parameter = self.name()?;
                self.lambda(start, vec![parameter])
            }
            _ => match self.special_call()? {
                Some(call) => Ok(call),
                None => self.reference(),
            },
        }
    }

    /// A column, `t.*`, or the call of a function.
    fn reference(&mut self) -> Result<Expr> {
        let start = self.position;
        let mut parts = self.name_parts()?;
        while self.eat(".") {
            if self.at("*") {
                return self.star(start, Some(Name::Parts(parts)));
            }
            parts.extend(self.name_parts()?);
        }
        if self.at("(") {
            return self.function_call(start, &parts);
        }
        Ok(self.node(start, ExprKind::Column { name: Name::Parts(parts), frame: None }))
    }

    fn star(&mut self, start: usize, qualifier: Option<Name>) -> Result<Expr> {
        self.expect("*")?;
        let mut except = Vec::new();
        if self.at("EXCEPT (") && !self.token(1).holds_query {
            self.advance();
            except = self.parenthesized_list(|parser| parser.object_name().map(Name::Parts))?;
        }
        Ok(self.node(start, ExprKind::Star { qualifier, except, frame: None }))
    }

    fn parentheses(&mut self) -> Result<Expr> {
        let start = self.position;
        if self.token(0).holds_query {
            let query = self.parenthesized(Self::query)?;
            return Ok(self.node(start, ExprKind::ScalarSubquery { query }));
        }
        let items = self.parenthesized_list(Self::named_expression)?;
        match &items[..] {
            [only] if matches!(only.kind(), ExprKind::Alias { .. }) => Err(self.error(
                start,
                "PARSE_SYNTAX_ERROR",
                "An alias cannot stand inside parentheses. Is a comma or an operator missing?",
            )),
            [only] => Ok(only.clone()),
            _ => Ok(self.apply(start, "()", items)),
        }
    }

    fn lambda(&mut self, start: usize, parameters: Vec<String>) -> Result<Expr> {
        self.expect("->")?;
        let body = self.expression()?;
        Ok(self.node(start, ExprKind::Lambda { parameters, body }))
    }

    fn case(&mut self) -> Result<Expr> {
        let start = self.position;
        self.expect("CASE")?;
        let subject = if self.at("WHEN") { None } else { Some(self.expression()?) };
        let mut args = Vec::new();
        while args.is_empty() || self.at("WHEN") {
            args.push(self.case_condition(subject.as_ref())?);
            args.push(self.expression()?);
        }
        args.extend(self.after("ELSE", Self::expression)?);
        self.expect("END")?;
        Ok(self.apply(start, "when", args))
    }

    /// `WHEN … THEN`, as a condition.
    pub fn case_condition(&mut self, subject: Option<&Expr>) -> Result<Expr> {
        let start = self.position;
        self.expect("WHEN")?;
        let mut condition = self.expression()?;
        if let Some(subject) = subject {
            condition = self.apply(start, "=", vec![subject.clone(), condition]);
        }
        self.expect("THEN")?;
        Ok(condition)
    }

    /// `value:a.b[0]`, as the operator `:` with a JSON path and the name of its last field.
    fn variant_path(&mut self, start: usize, value: Expr) -> Result<Expr> {
        self.expect(":")?;
        let (mut path, mut last) = (String::from("$"), String::new());
        loop {
            if self.at("[") && self.token(1).kind == Kind::Number {
                self.advance();
                path += &format!("[{}]", self.integer()?);
                self.expect("]")?;
                continue;
            }
            if self.eat("[") {
                last = if self.is_name(0) { self.plain_name()? } else { self.string()? };
                self.expect("]")?;
            } else if path == "$" || self.eat(".") {
                last = self.plain_name()?;
            } else {
                return Ok(self.apply(start, ":", vec![value, text_literal(path), text_literal(last)]));
            }
            let quote = if last.contains('\'') { '"' } else { '\'' };
            path += &format!("[{quote}{last}{quote}]");
        }
    }
}
