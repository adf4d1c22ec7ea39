//! Calls of functions, and those that have keywords among their arguments.

use flintframe_plan::{Call, Expr, ExprKind, Result, TypeSpec};

use super::text_literal;
use crate::lexer::{is_among, outermost};
use crate::parser::Parser;

const DATETIME_UNITS: &str =
    "YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND NANOSECOND";

/// The name of a function, without the qualifiers that only say that it is built in.
pub fn function_name(parts: &[String]) -> String {
    let name = parts.join(".");
    let prefix =
        ["system.builtin.", "builtin."].into_iter().find(|prefix| name.to_ascii_lowercase().starts_with(prefix));
    name[prefix.map_or(0, str::len)..].into()
}

type Arguments<'a> = fn(&mut Parser<'a>) -> Result<Vec<Expr>>;

impl<'a> Parser<'a> {
    /// The arguments and the clauses that follow a function's name.
    pub(super) fn function_call(&mut self, start: usize, name: &[String]) -> Result<Expr> {
        let mut call = Call { name: function_name(name), ..Call::default() };
        self.expect("(")?;
        if self.at_any("DISTINCT ALL") && !self.ends_item(1) {
            call.distinct = self.advance().text == "DISTINCT";
        }
        if !self.at(")") {
            call.args = self.list(Self::argument)?;
        }
        self.keyword_arguments(&mut call)?;
        if !self.eat(")") {
            return Err(self.expected("`,` or `)`"));
        }
        self.call_clauses(start, call)
    }

    /// A call that is the source of rows, and so takes no clauses.
    pub fn table_call(&mut self, name: &[String]) -> Result<Call> {
        Ok(Call { name: function_name(name), args: self.parenthesized_items(Self::argument)?, ..Call::default() })
    }

    fn argument(&mut self) -> Result<Expr> {
        let start = self.position;
        let name = if self.peek(1) == "=>" { Some(self.name()?) } else { None };
        self.eat("=>");
        if self.at("TABLE") && (self.peek(1) == "(" || (self.is_name(1) && !is_among(self.peek(1), "IS IN AS"))) {
            return Err(self.not_implemented("A table as the argument of a function"));
        }
        let value = self.expression()?;
        Ok(match name {
            Some(name) => self.node(start, ExprKind::NamedArgument { name, value }),
            None => value,
        })
    }

    /// What may follow the first arguments of a few functions, in place of a comma.
    fn keyword_arguments(&mut self, call: &mut Call) -> Result<()> {
        if self.at(")") {
            return Ok(());
        }
        let keywords: &[&str] = match (call.name.to_lowercase().as_str(), call.args.len()) {
            ("first" | "last" | "any_value", 1) if self.eat("IGNORE NULLS") => {
                call.ignore_nulls = Some(true);
                &[]
            }
            ("substr" | "substring", 1 | 2) => {
                call.name = "substring".into();
                &["FROM", "FOR"][call.args.len() - 1..]
            }
            ("overlay", 1) => &["PLACING", "FROM", "FOR"],
            ("trim", 1) => &["FROM"],
            _ => &[],
        };
        for keyword in keywords {
            if !(self.eat(keyword) || (*keyword == "FOR" && call.name == "substring" && self.eat(","))) {
                break;
            }
            call.args.push(self.expression()?);
        }
        Ok(())
    }

    fn call_clauses(&mut self, start: usize, mut call: Call) -> Result<Expr> {
        if self.eat("WITHIN GROUP (") {
            self.expect("ORDER BY")?;
            call.within_group = Some(self.sort_keys()?);
            self.expect(")")?;
        }
        if self.eat("FILTER (") {
            self.expect("WHERE")?;
            call.filter = Some(self.expression()?);
            self.expect(")")?;
        }
        if self.at("IGNORE NULLS") || self.at("RESPECT NULLS") {
            call.ignore_nulls = Some(self.advance().text == "IGNORE");
            self.advance();
        }
        let function = self.node(start, ExprKind::Call(call));
        if !(self.at("OVER") && self.operand_follows(1)) {
            return Ok(function);
        }
        self.advance();
        let spec = self.window_spec()?;
        Ok(self.node(start, ExprKind::Window { function, spec }))
    }

    /// The forms whose first argument is not a plain expression.
    pub(super) fn special_call(&mut self) -> Result<Option<Expr>> {
        if self.peek(1) != "(" {
            return Ok(None);
        }
        let (start, word) = (self.position, self.peek(0));
        let has_unit = is_among(self.peek(2), DATETIME_UNITS) && self.peek(3) == ",";
        let (name, rule): (_, Arguments<'a>) = match word {
            "CAST" | "TRY_CAST" => return self.cast().map(Some),
            "STRUCT" if self.peek(2) != ")" => ("struct", |parser| parser.list(Self::named_expression)),
            "EXTRACT" if self.peek(3) == "FROM" && self.is_name(2) => ("extract", Self::extract_arguments),
            "POSITION" if self.count_inside("IN") == 1 && self.count_inside(",") == 0 => {
                ("locate", Self::position_arguments)
            }
            "TRIM" if is_among(self.peek(2), "BOTH LEADING TRAILING FROM") && self.count_inside("FROM") > 0 => {
                let name = match self.peek(2) {
                    "LEADING" => "ltrim",
                    "TRAILING" => "rtrim",
                    _ => "trim",
                };
                (name, Self::trim_arguments)
            }
            "TIMESTAMPADD" | "DATEADD" | "DATE_ADD" | "TIMESTAMPDIFF" | "DATEDIFF" | "DATE_DIFF" | "TIMEDIFF"
                if (has_unit || self.is_string(2)) && self.count_inside(",") == 2 =>
            {
                if !has_unit {
                    let message = format!("The unit of {word} stands without quotes, and is one of: {DATETIME_UNITS}.");
                    return Err(self.error(start + 2, "INVALID_PARAMETER_VALUE.DATETIME_UNIT", message));
                }
                (if word.ends_with("ADD") { "timestamp_add" } else { "timestamp_diff" }, Self::unit_arguments)
            }
            _ => return Ok(None),
        };
        self.advance();
        let args = self.parenthesized(rule)?;
        Ok(Some(self.apply(start, name, args)))
    }

    /// How often a token stands directly between the parentheses of the call that comes next.
    fn count_inside(&self, text: &str) -> usize {
        outermost(&self.tokens, self.position + 2, self.token(1).close).filter(|token| token.text == text).count()
    }

    fn cast(&mut self) -> Result<Expr> {
        let start = self.position;
        let or_null = self.advance().text == "TRY_CAST";
        self.expect("(")?;
        let value = self.expression()?;
        self.expect("AS")?;
        let to = TypeSpec::Parsed(self.data_type()?);
        self.expect(")")?;
        Ok(self.node(start, ExprKind::Cast { value, to, or_null }))
    }

    fn extract_arguments(&mut self) -> Result<Vec<Expr>> {
        let field = text_literal(self.name()?);
        self.expect("FROM")?;
        Ok(vec![field, self.expression()?])
    }

    fn position_arguments(&mut self) -> Result<Vec<Expr>> {
        let sought = self.nested(Self::value)?;
        self.expect("IN")?;
        Ok(vec![sought, self.expression()?])
    }

    fn trim_arguments(&mut self) -> Result<Vec<Expr>> {
        self.eat_any("BOTH LEADING TRAILING");
        let mut args = if self.at("FROM") { Vec::new() } else { vec![self.expression()?] };
        self.expect("FROM")?;
        args.push(self.expression()?);
        Ok(args)
    }

    fn unit_arguments(&mut self) -> Result<Vec<Expr>> {
        let mut args = vec![text_literal(self.name()?)];
        self.expect(",")?;
        args.extend(self.expressions()?);
        Ok(args)
    }
}
