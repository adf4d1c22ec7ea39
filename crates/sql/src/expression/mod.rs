//! Expressions: operators, from the loosest to the tightest.

mod call;
mod interval;
mod literal;
mod predicate;
mod primary;
mod window;

use flintframe_plan::{Call, Expr, ExprKind, Literal, Name, Result};

use crate::parser::Parser;

pub fn text_literal(value: impl Into<String>) -> Expr {
    Literal::String { value: value.into() }.into()
}

pub fn column(name: &str) -> Expr {
    ExprKind::Column { name: Name::Parts(vec![name.into()]), frame: None }.into()
}

pub fn aliased(value: Expr, name: String) -> Expr {
    ExprKind::Alias { value, names: vec![name], metadata: None }.into()
}

/// The values of `(a, b)`, or else the one expression.
pub fn row_values(row: Expr) -> Vec<Expr> {
    let unaliased = |value: &Expr| match value.kind() {
        ExprKind::Alias { value, .. } => value.clone(),
        _ => value.clone(),
    };
    match row.kind() {
        ExprKind::Call(call) if matches!(call.name.as_str(), "()" | "struct") => {
            call.args.iter().map(unaliased).collect()
        }
        _ => vec![row],
    }
}

impl Parser<'_> {
    /// A node that spans from the token at `start` to the last one taken.
    pub fn node(&self, start: usize, kind: ExprKind) -> Expr {
        Expr::new(kind, Some(self.origin(start)))
    }

    pub fn apply(&self, start: usize, name: &str, args: Vec<Expr>) -> Expr {
        self.node(start, ExprKind::Call(Call { name: name.into(), args, ..Call::default() }))
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.nested(|parser| parser.chain("OR", "or", |parser| parser.chain("AND", "and", Self::negation)))
    }

    pub fn expressions(&mut self) -> Result<Vec<Expr>> {
        self.list(Self::expression)
    }

    /// An expression with an optional alias, or with several in parentheses.
    pub fn named_expression(&mut self) -> Result<Expr> {
        let start = self.position;
        let value = self.expression()?;
        self.with_alias(start, value)
    }

    pub fn with_alias(&mut self, start: usize, value: Expr) -> Result<Expr> {
        self.position += usize::from(self.at("AS ("));
        let names = match self.optional_names()? {
            Some(names) => names,
            None => self.column_alias()?.into_iter().collect(),
        };
        Ok(if names.is_empty() { value } else { self.node(start, ExprKind::Alias { value, names, metadata: None }) })
    }

    /// An expression with an optional direction.
    pub fn sort_key(&mut self) -> Result<Expr> {
        let start = self.position;
        let value = self.expression()?;
        self.with_direction(start, value)
    }

    pub fn with_direction(&mut self, start: usize, value: Expr) -> Result<Expr> {
        let descending = self.eat_any("ASC DESC") == Some("DESC");
        let nulls_first = if self.eat("NULLS") { self.expect_any("FIRST LAST")? == "FIRST" } else { !descending };
        Ok(self.node(start, ExprKind::SortOrder { value, descending, nulls_first }))
    }

    pub fn sort_keys(&mut self) -> Result<Vec<Expr>> {
        self.list(Self::sort_key)
    }

    fn chain(&mut self, keyword: &str, function: &str, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let start = self.position;
        let first = operand(self)?;
        if !self.at(keyword) {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.eat(keyword) {
            operands.push(operand(self)?);
        }
        Ok(self.balanced(start, function, &operands))
    }

    /// Joins one operand or more into a tree of the least depth, as Spark does.
    fn balanced(&self, start: usize, function: &str, operands: &[Expr]) -> Expr {
        if let [only] = operands {
            return only.clone();
        }
        let (left, right) = operands.split_at(operands.len().div_ceil(2));
        self.apply(start, function, vec![self.balanced(start, function, left), self.balanced(start, function, right)])
    }

    fn negation(&mut self) -> Result<Expr> {
        let start = self.position;
        if !matches!(self.peek(0), "NOT" | "!") || self.ends_item(1) {
            return self.predicate();
        }
        self.advance();
        let operand = self.nested(Self::negation)?;
        Ok(self.apply(start, "not", vec![operand]))
    }

    /// Arithmetic and comparisons, with no predicate such as `IN` around them.
    pub fn value(&mut self) -> Result<Expr> {
        self.binary(1)
    }

    fn binary(&mut self, least: u8) -> Result<Expr> {
        let start = self.position;
        let mut left = self.unary()?;
        while let Some((name, precedence, length)) = self.binary_operator().filter(|operator| operator.1 >= least) {
            self.position += length;
            let right = self.binary(precedence + 1)?;
            left = self.apply(start, name, vec![left, right]);
        }
        Ok(left)
    }

    /// The next operator's name in the plan, its precedence and the number of its tokens.
    fn binary_operator(&self) -> Option<(&'static str, u8, usize)> {
        let continues = |ahead: usize| self.peek(ahead) == ">" && self.token(ahead - 1).end == self.token(ahead).start;
        let (name, precedence) = match self.peek(0) {
            ">" if continues(1) => return Some(if continues(2) { (">>>", 5, 3) } else { (">>", 5, 2) }),
            "=" | "==" => ("=", 1),
            "<>" | "!=" => ("!=", 1),
            "<=>" => ("<=>", 1),
            "<" => ("<", 1),
            "<=" | "!>" => ("<=", 1),
            ">" => (">", 1),
            ">=" | "!<" => (">=", 1),
            "|" => ("|", 2),
            "^" => ("^", 3),
            "&" => ("&", 4),
            "<<" => ("<<", 5),
            "+" => ("+", 6),
            "-" => ("-", 6),
            "||" => ("||", 6),
            "*" => ("*", 7),
            "/" => ("/", 7),
            "%" => ("%", 7),
            "DIV" if self.operand_follows(1) => ("div", 7),
            _ => return None,
        };
        Some((name, precedence, 1))
    }

    /// Tells an operator that is a word from an alias with the same spelling.
    fn operand_follows(&self, ahead: usize) -> bool {
        !self.ends_item(ahead) && self.peek(ahead) != "FROM"
    }

    fn unary(&mut self) -> Result<Expr> {
        let start = self.position;
        let name = match self.peek(0) {
            "-" if !self.is_number(1) => "-",
            "+" => "+",
            "~" => "~",
            _ => return self.postfix(),
        };
        self.advance();
        let operand = self.nested(Self::unary)?;
        Ok(self.apply(start, name, vec![operand]))
    }
}
