//! `BETWEEN`, `IN`, `LIKE` and `IS`.

use flintframe_plan::{Expr, ExprKind, Literal, Result};

use super::{row_values, text_literal};
use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn predicate(&mut self) -> Result<Expr> {
        let start = self.position;
        let value = self.value()?;
        let negated = matches!(self.peek(0), "NOT" | "!");
        let word = self.peek(negated.into());
        let length = 1 + usize::from(negated);
        if !matches!(word, "BETWEEN" | "IN" | "LIKE" | "ILIKE" | "RLIKE" | "REGEXP" | "IS")
            || !self.operand_follows(length)
        {
            return Ok(value);
        }
        if self.at("!") {
            return Err(self.error(
                self.position,
                "SYNTAX_DISCONTINUED.BANG_EQUALS_NOT",
                "Write NOT in place of `!` here.",
            ));
        }
        self.position += length;
        let test = match word {
            "IS" if negated => return Err(self.error(start, "PARSE_SYNTAX_ERROR", "Write IS NOT in place of NOT IS.")),
            "IS" => return self.is_test(start, value),
            "IN" => self.membership(start, value)?,
            "BETWEEN" => {
                let lower = self.value()?;
                self.expect("AND")?;
                let upper = self.value()?;
                self.apply(start, "between", vec![value, lower, upper])
            }
            "RLIKE" | "REGEXP" => {
                let pattern = self.value()?;
                self.apply(start, "rlike", vec![value, pattern])
            }
            _ if self.at_any("ANY SOME ALL") && self.peek(1) == "(" => {
                return self.quantified_like(start, &word.to_lowercase(), value, negated);
            }
            _ => self.like(start, &word.to_lowercase(), value)?,
        };
        Ok(self.negated_if(negated, start, test))
    }

    fn negated_if(&self, negated: bool, start: usize, test: Expr) -> Expr {
        if negated { self.apply(start, "not", vec![test]) } else { test }
    }

    fn is_test(&mut self, start: usize, value: Expr) -> Result<Expr> {
        let negated = self.eat("NOT");
        let (other, negated) = match self.expect_any("NULL TRUE FALSE UNKNOWN DISTINCT")? {
            "DISTINCT" => {
                self.expect("FROM")?;
                (self.value()?, !negated)
            }
            word @ ("TRUE" | "FALSE") => (Literal::Boolean { value: word == "TRUE" }.into(), negated),
            "UNKNOWN" => {
                return Ok(self.apply(start, if negated { "is not unknown" } else { "is unknown" }, vec![value]));
            }
            _ => return Ok(self.apply(start, if negated { "isnotnull" } else { "isnull" }, vec![value])),
        };
        Ok(self.negated_if(negated, start, self.apply(start, "<=>", vec![value, other])))
    }

    fn membership(&mut self, start: usize, value: Expr) -> Result<Expr> {
        if self.eat("( )") {
            return Err(self.error(start, "INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE", "IN needs at least one value."));
        }
        // In `IN ((query))`, the query is the one value of a list.
        let doubled = self.peek(1) == "(" && self.token(1).close + 1 == self.token(0).close;
        if self.token(0).holds_query && !doubled {
            let query = self.parenthesized(Self::query)?;
            return Ok(self.node(start, ExprKind::InSubquery { values: row_values(value), query }));
        }
        let mut args = vec![value];
        args.extend(self.parenthesized_list(Self::expression)?);
        Ok(self.apply(start, "in", args))
    }

    fn like(&mut self, start: usize, function: &str, value: Expr) -> Result<Expr> {
        let mut args = vec![value, self.value()?];
        if self.at("ESCAPE") && self.operand_follows(1) {
            let clause = self.position;
            self.advance();
            let escape = self.string()?;
            if escape.chars().count() != 1 {
                return Err(self.error(clause, "INVALID_ESC", "ESCAPE takes exactly one character."));
            }
            args.push(text_literal(escape));
        }
        Ok(self.apply(start, function, args))
    }

    fn quantified_like(&mut self, start: usize, function: &str, value: Expr, negated: bool) -> Result<Expr> {
        let join = if self.advance().text == "ALL" { "and" } else { "or" };
        let test = |parser: &Self, pattern| {
            parser.negated_if(negated, start, parser.apply(start, function, vec![value.clone(), pattern]))
        };
        let patterns = self.parenthesized_items(Self::expression)?;
        if patterns.is_empty() {
            let message = "LIKE ANY and LIKE ALL need at least one pattern.";
            return Err(self.error(start, "INVALID_SQL_SYNTAX.EMPTY_QUANTIFIED_PATTERN", message));
        }
        let tests: Vec<_> = patterns.into_iter().map(|pattern| test(self, pattern)).collect();
        Ok(self.balanced(start, join, &tests))
    }
}
