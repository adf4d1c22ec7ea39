//! Queries: `WITH`, set operations, and the clauses that order and limit a result.

mod from;
mod grouping;
mod join;
mod pipe;
mod pivot;
mod sample;
mod select;
mod unnest;

use flintframe_plan::{NamedRelation, Relation, RelationKind, RepartitionMethod, Result, SetOperator};
use select::OpenSelect;

use crate::lexer::starts_query;
use crate::parser::{Parser, UNNAMED_ERROR};

/// A query that an `ORDER BY` may yet follow, which a bare `SELECT` takes into itself.
enum Body {
    Select(Box<OpenSelect>),
    Closed(Relation),
}

impl Body {
    fn close(self) -> Relation {
        match self {
            Self::Select(select) => select.close(),
            Self::Closed(relation) => relation,
        }
    }
}

/// The tables of a `WITH` clause.
pub struct CommonTables {
    tables: Vec<NamedRelation>,
    recursive: bool,
}

/// The query under a `WITH` clause, if there is one.
pub fn within(clause: Option<&CommonTables>, body: Relation) -> Relation {
    match clause {
        Some(CommonTables { tables, recursive }) => {
            RelationKind::With { tables: tables.clone(), recursive: *recursive, body }.into()
        }
        None => body,
    }
}

impl Parser<'_> {
    /// A node that spans from the token at `start` to the last one taken.
    pub fn relation(&self, start: usize, kind: RelationKind) -> Relation {
        Relation::new(kind, None, Some(self.origin(start)))
    }

    pub fn at_query(&self) -> bool {
        self.token(0).holds_query || starts_query(&self.tokens[self.position..])
    }

    pub fn query(&mut self) -> Result<Relation> {
        self.nested(|parser| {
            let tables = parser.after("WITH", Self::common_tables)?;
            Ok(within(tables.as_ref(), parser.query_body()?))
        })
    }

    /// What follows `WITH`.
    pub fn common_tables(&mut self) -> Result<CommonTables> {
        let start = self.position;
        let recursive = self.is_name(1) && self.peek(1) != "AS" && self.eat("RECURSIVE");
        let tables = self.list(Self::common_table)?;
        if !recursive && tables.iter().any(|table| table.max_levels.is_some()) {
            return Err(self.error(start, UNNAMED_ERROR, "MAX RECURSION LEVEL needs WITH RECURSIVE."));
        }
        let mut names = std::collections::HashSet::new();
        if let Some(table) = tables.iter().find(|table| !names.insert(table.name.to_lowercase())) {
            let message =
                format!("This WITH defines `{}` twice. Give each of its tables a name of its own.", table.name);
            return Err(self.error(start, "DUPLICATED_CTE_NAMES", message));
        }
        Ok(CommonTables { tables, recursive })
    }

    fn common_table(&mut self) -> Result<NamedRelation> {
        let name = self.declared_name()?;
        let columns = self.optional_names()?;
        let max_levels = self.after("MAX RECURSION LEVEL", Self::integer)?;
        self.eat("AS");
        Ok(NamedRelation { name, columns, max_levels, query: self.parenthesized(Self::query)? })
    }

    /// A query with no `WITH`.
    pub fn query_body(&mut self) -> Result<Relation> {
        let mut body = self.set_operations(Self::intersections, "UNION EXCEPT MINUS")?;
        while self.eat("|>") {
            if let Body::Select(open) = &mut body {
                open.select.piped = true;
            }
            body = Body::Closed(self.pipe_operator(body.close())?);
            // After a pipe, a set operator without one applies to all that stands before it.
            while self.at_any("UNION EXCEPT MINUS INTERSECT") {
                body = Body::Closed(self.set_operation(body.close(), Self::intersections)?);
            }
        }
        self.result_clauses(body)
    }

    /// A `SELECT` whose `FROM` stood before it.
    pub fn query_from(&mut self, input: Relation) -> Result<Relation> {
        let select = self.select(Some(input))?;
        self.result_clauses(Body::Select(select))
    }

    fn intersections(&mut self) -> Result<Body> {
        self.set_operations(Self::query_primary, "INTERSECT")
    }

    fn set_operations(&mut self, operand: fn(&mut Self) -> Result<Body>, operators: &str) -> Result<Body> {
        let mut body = operand(self)?;
        while self.at_any(operators) {
            body = Body::Closed(self.set_operation(body.close(), operand)?);
        }
        Ok(body)
    }

    fn set_operation(&mut self, left: Relation, operand: fn(&mut Self) -> Result<Body>) -> Result<Relation> {
        let start = self.position;
        let operator = match self.advance().text {
            "UNION" => SetOperator::Union,
            "INTERSECT" => SetOperator::Intersect,
            _ => SetOperator::Except,
        };
        let all = self.eat_any("ALL DISTINCT") == Some("ALL");
        let right = operand(self)?.close();
        Ok(self.relation(
            start,
            RelationKind::SetOperation { left, right, operator, all, by_name: false, allow_missing_columns: false },
        ))
    }

    fn query_primary(&mut self) -> Result<Body> {
        let start = self.position;
        Ok(match self.peek(0) {
            "SELECT" => Body::Select(self.select(None)?),
            "FROM" => {
                self.advance();
                let input = self.sources()?;
                match self.peek(0) {
                    "SELECT" => Body::Select(self.select(Some(input))?),
                    _ => Body::Closed(input),
                }
            }
            "VALUES" => Body::Closed(self.inline_table()?),
            "TABLE" => {
                self.advance();
                let name = self.object_name()?;
                Body::Closed(self.table(start, name)?)
            }
            "(" => Body::Closed(self.parenthesized(Self::query)?),
            _ => return Err(self.expected("a query")),
        })
    }

    /// `ORDER BY` or its three relatives, then `WINDOW`, `LIMIT` and `OFFSET`.
    fn result_clauses(&mut self, mut body: Body) -> Result<Relation> {
        let start = self.position;
        let mut order = self.after("ORDER BY", Self::sort_keys)?;
        let cluster = self.after("CLUSTER BY", Self::expressions)?;
        let distribute = self.after("DISTRIBUTE BY", Self::expressions)?;
        let sort = self.after("SORT BY", Self::sort_keys)?;
        if usize::from(order.is_some())
            + usize::from(cluster.is_some())
            + usize::from(distribute.is_some() || sort.is_some())
            > 1
        {
            let message = "Of ORDER BY, CLUSTER BY, DISTRIBUTE BY and SORT BY, only the last two go together.";
            return Err(self.error(start, "UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES", message));
        }
        let windows = self.window_clause()?;
        if let Body::Select(open) = &mut body {
            open.select.order_by = order.take().unwrap_or_default();
            open.select.windows.extend(windows);
        }
        let mut input = body.close();
        if let Some(keys) = order {
            input = self.relation(start, RelationKind::Sort { input, keys, within_partitions: false, ordinals: true });
        }
        if let Some(keys) = distribute.or_else(|| cluster.clone()) {
            input = self.relation(
                start,
                RelationKind::Repartition { input, method: RepartitionMethod::Shuffle, count: None, keys },
            );
        }
        if let Some(keys) = sort.or(cluster) {
            input = self.relation(start, RelationKind::Sort { input, keys, within_partitions: true, ordinals: true });
        }
        let start = self.position;
        let unlimited = self.eat("LIMIT ALL");
        if unlimited {
            input = RelationKind::Hint { input, name: "limit all".into(), parameters: Vec::new() }.into();
        }
        let limit = if unlimited { None } else { self.after("LIMIT", Self::expression)? };
        if let Some(count) = self.after("OFFSET", Self::expression)? {
            input = self.relation(start, RelationKind::Offset { input, count });
        }
        if let Some(count) = limit {
            input = self.relation(start, RelationKind::Limit { input, count });
        }
        Ok(input)
    }
}
