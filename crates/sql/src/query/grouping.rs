//! `GROUP BY`.

use flintframe_plan::{Expr, Grouping, GroupingElement, Result};

use crate::parser::{Parser, UNNAMED_ERROR};

impl Parser<'_> {
    /// What follows `GROUP BY`.
    pub(super) fn grouping(&mut self) -> Result<Grouping> {
        if self.at("ALL") && self.peek(1) != "," && (self.ends_item(1) || self.starts_clause(1)) {
            self.advance();
            return Ok(Grouping::All);
        }
        let start = self.position;
        let elements = self.list(|parser| parser.grouping_element(|parser| Ok(vec![parser.expression()?])))?;
        if !self.at_any("WITH GROUPING") {
            return Ok(Grouping::Elements { elements, keys: Vec::new() });
        }
        let plain = |element| match element {
            GroupingElement::Keys { keys } => Ok(keys),
            _ => {
                Err(self.error(start, "PARSE_SYNTAX_ERROR", "Only plain keys can stand before WITH or GROUPING SETS."))
            }
        };
        let groups = elements.into_iter().map(plain).collect::<Result<Vec<_>>>()?;
        let (element, keys) = match self.after("WITH", |parser| parser.expect_any("ROLLUP CUBE"))? {
            Some("ROLLUP") => (GroupingElement::Rollup { groups }, Vec::new()),
            Some(_) => (GroupingElement::Cube { groups }, Vec::new()),
            None => (self.grouping_sets()?, groups.concat()),
        };
        Ok(Grouping::Elements { elements: vec![element], keys })
    }

    fn grouping_element(&mut self, keys: fn(&mut Self) -> Result<Vec<Expr>>) -> Result<GroupingElement> {
        if self.at("GROUPING SETS") {
            return self.nested(Self::grouping_sets);
        }
        if !(self.at("ROLLUP (") || self.at("CUBE (")) {
            return Ok(GroupingElement::Keys { keys: keys(self)? });
        }
        let start = self.position;
        let word = self.advance().text;
        let groups = self.parenthesized_list(Self::grouping_set)?;
        if groups.iter().any(Vec::is_empty) {
            return Err(self.error(
                start,
                UNNAMED_ERROR,
                format!("{word} cannot hold an empty set, since it adds one itself."),
            ));
        }
        Ok(if word == "ROLLUP" { GroupingElement::Rollup { groups } } else { GroupingElement::Cube { groups } })
    }

    fn grouping_sets(&mut self) -> Result<GroupingElement> {
        self.expect("GROUPING SETS")?;
        Ok(GroupingElement::Sets {
            sets: self.parenthesized_list(|parser| parser.grouping_element(Self::grouping_set))?,
        })
    }

    /// `(a, b)`, `()` or one expression.
    fn grouping_set(&mut self) -> Result<Vec<Expr>> {
        if self.at("(") && !self.token(0).holds_query && matches!(self.after_parentheses(0), "," | ")") {
            return self.parenthesized_items(Self::expression);
        }
        Ok(vec![self.expression()?])
    }
}
