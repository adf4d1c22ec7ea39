//! The operators that follow `|>`.

use flintframe_plan::{Expr, ExprKind, Name, Relation, RelationKind, Result};

use super::Body;
use crate::lexer::{is_among, outermost};
use crate::parser::{Parser, UNNAMED_ERROR};

impl Parser<'_> {
    pub(super) fn pipe_operator(&mut self, input: Relation) -> Result<Relation> {
        let start = self.position;
        let kind = match self.peek(0) {
            "SELECT" => return self.pipe_select(input),
            "WHERE" => return self.pipe_where(input),
            "PIVOT" => return self.pivot(input).and_then(|pivoted| self.alone(pivoted)),
            "UNPIVOT" => return self.unpivot(input).and_then(|unpivoted| self.alone(unpivoted)),
            "TABLESAMPLE" => return self.optional_sample(input),
            "UNION" | "EXCEPT" | "MINUS" | "INTERSECT" => return self.set_operation(input, Self::query_primary),
            "ORDER" | "CLUSTER" | "DISTRIBUTE" | "SORT" | "LIMIT" | "OFFSET" | "WINDOW" => {
                return self.pipe_result_clause(input);
            }
            _ if self.at_join() => return self.join(input),
            _ if self.eat("EXTEND") => RelationKind::PipeExtend { input, columns: self.list(Self::named_expression)? },
            _ if self.eat("SET") => RelationKind::PipeSet { input, columns: self.list(Self::pipe_assignment)? },
            _ if self.eat("DROP") => {
                RelationKind::PipeDrop { input, columns: self.list(|parser| parser.object_name().map(Name::Parts))? }
            }
            _ if self.eat("AS") => RelationKind::Alias { input, name: self.declared_name()? },
            _ if self.eat("AGGREGATE") => {
                let aggregates = if (self.at("GROUP BY") && !self.ends_item(2)) || self.ends_item(0) {
                    Vec::new()
                } else {
                    self.list(Self::named_expression)?
                };
                self.pipe_aggregate(start, input, aggregates)?
            }
            _ => return Err(self.expected("a pipe operator, such as SELECT, WHERE, EXTEND, AGGREGATE or JOIN")),
        };
        Ok(self.relation(start, kind))
    }

    fn alone(&self, relation: Relation) -> Result<Relation> {
        if !self.at_any("PIVOT UNPIVOT") {
            return Ok(relation);
        }
        Err(self.error(
            self.position,
            "NOT_ALLOWED_IN_FROM.UNPIVOT_WITH_PIVOT",
            "Put |> between a PIVOT and an UNPIVOT.",
        ))
    }

    fn pipe_select(&mut self, input: Relation) -> Result<Relation> {
        let mut open = self.select_list(input)?;
        open.select.piped = true;
        open.select.grouping = self.after("GROUP BY", Self::grouping)?;
        open.select.windows = self.window_clause()?;
        Ok(open.close())
    }

    fn pipe_where(&mut self, input: Relation) -> Result<Relation> {
        let filtered = self.filter(input)?;
        if self.at("WINDOW") {
            let message = "A WINDOW clause cannot follow |> WHERE. Compute the window function in |> EXTEND first.";
            return Err(self.error(self.position, "NOT_ALLOWED_IN_PIPE_OPERATOR_WHERE.WINDOW_CLAUSE", message));
        }
        Ok(filtered)
    }

    fn pipe_assignment(&mut self) -> Result<Expr> {
        let start = self.position;
        let names = self.object_name()?;
        if names.len() > 1 {
            return Err(self.error(
                start,
                UNNAMED_ERROR,
                "|> SET takes the name of a column, with no qualifier and no field.",
            ));
        }
        self.expect("=")?;
        let value = self.expression()?;
        Ok(self.node(start, ExprKind::Alias { value, names, metadata: None }))
    }

    /// One clause, but for `LIMIT … OFFSET` and `DISTRIBUTE BY … SORT BY`.
    fn pipe_result_clause(&mut self, input: Relation) -> Result<Relation> {
        let start = self.position;
        let result = self.result_clauses(Body::Closed(input))?;
        let words: Vec<_> = outermost(&self.tokens, start, self.position).map(|token| token.text).collect();
        if words.windows(3).any(|words| words[0] == "WINDOW" && words[2] == "AS") {
            let message = "A WINDOW clause can only follow |> SELECT.";
            return Err(self.error(start, "UNSUPPORTED_FEATURE.CLAUSE_WITH_PIPE_OPERATORS", message));
        }
        let limits = matches!(result.kind(), RelationKind::Limit { .. } | RelationKind::Offset { .. });
        if limits && words.contains(&"BY") {
            let message = "Each pipe operator takes one clause. Put |> before the LIMIT or OFFSET.";
            return Err(self.error(start, "MULTIPLE_QUERY_RESULT_CLAUSES_WITH_PIPE_OPERATORS", message));
        }
        Ok(result)
    }

    fn pipe_aggregate(&mut self, start: usize, input: Relation, aggregates: Vec<Expr>) -> Result<RelationKind> {
        let keys = self.after("GROUP BY", |parser| parser.list(Self::pipe_key))?.unwrap_or_default();
        if keys.is_empty() && aggregates.is_empty() {
            return Err(self.error(start, UNNAMED_ERROR, "|> AGGREGATE needs an aggregate or a GROUP BY."));
        }
        Ok(RelationKind::PipeAggregate { input, keys, aggregates })
    }

    fn pipe_key(&mut self) -> Result<Expr> {
        let start = self.position;
        let has_sets = |parser: &Self| {
            parser.at("GROUPING SETS") || (parser.at("WITH") && is_among(parser.peek(1), "ROLLUP CUBE"))
        };
        if !(has_sets(self) || self.at("ROLLUP (") || self.at("CUBE (") || (self.at("ALL") && self.ends_item(1))) {
            let value = self.expression()?;
            if !has_sets(self) {
                return self.with_alias(start, value);
            }
        }
        let message = "|> AGGREGATE groups by plain keys only, with no ALL, ROLLUP, CUBE or GROUPING SETS.";
        Err(self.error(start, "UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE_UNSUPPORTED_CASE", message))
    }
}
