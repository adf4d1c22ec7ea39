//! `SELECT` and its clauses.

use flintframe_plan::{Error, Expr, ExprKind, Origin, Relation, RelationKind, Result, Select, WindowSpec};

use crate::lexer::{Kind, is_among};
use crate::parser::Parser;

/// A `SELECT` that an `ORDER BY` may yet follow.
pub struct OpenSelect {
    pub select: Select,
    hints: Vec<(String, Vec<Expr>)>,
    origin: Origin,
}

impl OpenSelect {
    pub fn close(self) -> Relation {
        let sorted = !self.select.order_by.is_empty();
        let select = Relation::new(RelationKind::Select(Box::new(self.select)), None, Some(self.origin));
        // The sort follows the hints, and so undoes any partitioning that they ask for.
        let stays = |name: &str| {
            !sorted || !is_among(&name.to_uppercase(), "COALESCE REPARTITION REPARTITION_BY_RANGE REBALANCE")
        };
        let hints = self.hints.into_iter().rev().filter(|(name, _)| stays(name));
        hints.fold(select, |input, (name, parameters)| RelationKind::Hint { input, name, parameters }.into())
    }
}

impl Parser<'_> {
    /// `input` is a `FROM` that stood before the `SELECT`.
    pub(super) fn select(&mut self, input: Option<Relation>) -> Result<Box<OpenSelect>> {
        let mut open = self.select_list(RelationKind::OneRow.into())?;
        let select = &mut open.select;
        if let Some(input) = match input {
            None => self.after("FROM", Self::sources)?,
            given => given,
        } {
            select.input = input;
        }
        while self.at("LATERAL VIEW") {
            select.input = self.lateral_view(select.input.clone())?;
        }
        if self.at("WHERE") {
            select.input = self.filter(select.input.clone())?;
        }
        select.grouping = self.after("GROUP BY", Self::grouping)?;
        select.having = self.after("HAVING", Self::expression)?;
        select.windows = self.window_clause()?;
        select.qualify = self.after("QUALIFY", Self::expression)?;
        Ok(open)
    }

    /// `SELECT`, its hints and its columns.
    pub(super) fn select_list(&mut self, input: Relation) -> Result<Box<OpenSelect>> {
        let start = self.position;
        self.expect("SELECT")?;
        if self.at("TRANSFORM (") && is_among(self.after_parentheses(1), "USING") {
            return Err(self.not_implemented("SELECT TRANSFORM"));
        }
        let hints = self.hints()?;
        let quantified = self.at_any("DISTINCT ALL") && !self.ends_item(1) && !is_among(self.peek(1), "FROM AS .");
        let distinct = quantified && self.advance().text == "DISTINCT";
        let columns = self.list(Self::select_item)?;
        let select = Select {
            input,
            columns,
            distinct,
            grouping: None,
            having: None,
            windows: Vec::new(),
            qualify: None,
            order_by: Vec::new(),
            piped: false,
        };
        Ok(Box::new(OpenSelect { select, hints, origin: self.origin(start) }))
    }

    fn select_item(&mut self) -> Result<Expr> {
        let comma = self.position - 1;
        if self.tokens[comma].text == ","
            && self.at("FROM")
            && self.is_name(1)
            && !is_among(self.peek(1), "FROM AS IS IN")
        {
            let message = "A comma follows the last column of this SELECT. Remove it.";
            return Err(Error::analysis("TRAILING_COMMA_IN_SELECT", message).at(Some(&self.origin(comma))));
        }
        let length = if self.peek(1) == "." { 3 } else { 1 };
        if self.token(length - 1).kind == Kind::QuotedName
            && (self.ends_item(length) || self.starts_clause(length))
            && self.settings.flag("spark.sql.parser.quotedRegexColumnNames")
        {
            let (start, mut parts) = (self.position, self.object_name()?);
            let pattern = format!("`{}`", parts.pop().unwrap_or_default());
            parts.push(pattern);
            return Ok(self.node(start, ExprKind::ColumnsMatching { pattern: parts.join("."), frame: None }));
        }
        self.named_expression()
    }

    fn hints(&mut self) -> Result<Vec<(String, Vec<Expr>)>> {
        let mut hints = Vec::new();
        while self.eat("/*+") {
            while !self.eat("*/") {
                let name = self.name()?;
                hints.push((name, if self.at("(") { self.parenthesized_items(Self::expression)? } else { Vec::new() }));
                self.eat(",");
            }
        }
        Ok(hints)
    }

    pub(super) fn filter(&mut self, input: Relation) -> Result<Relation> {
        let start = self.position;
        self.expect("WHERE")?;
        let condition = self.expression()?;
        Ok(self.relation(start, RelationKind::Filter { input, condition }))
    }

    /// The windows that a `WINDOW` clause defines, if one comes next. One that only names another is a copy of it.
    pub(super) fn window_clause(&mut self) -> Result<Vec<(String, WindowSpec)>> {
        let start = self.position;
        if !self.eat("WINDOW") {
            return Ok(Vec::new());
        }
        let windows = self.list(|parser| {
            let name = parser.declared_name()?;
            parser.expect("AS")?;
            Ok((name, parser.window_spec()?))
        })?;
        let find = |wanted: &str| windows.iter().position(|(name, _)| self.settings.same_name(name, wanted));
        let settle = |(place, (name, spec)): (usize, &(String, WindowSpec))| {
            if find(name) != Some(place) {
                let message = format!("The window `{name}` is defined twice.");
                return Err(self.error(start, "INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION", message));
            }
            let Some(other) = &spec.reference else { return Ok((name.clone(), spec.clone())) };
            let (class, fault) = match find(other).map(|place| &windows[place].1) {
                Some(spec) if spec.reference.is_none() => return Ok((name.clone(), spec.clone())),
                Some(_) => ("INVALID_SQL_SYNTAX.INVALID_WINDOW_REFERENCE", "only names another window itself"),
                None => ("INVALID_SQL_SYNTAX.UNRESOLVED_WINDOW_REFERENCE", "is not defined"),
            };
            Err(self.error(start, class, format!("The window `{name}` stands for `{other}`, which {fault}.")))
        };
        windows.iter().enumerate().map(settle).collect()
    }
}
