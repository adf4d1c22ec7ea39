//! `FROM`: tables, subqueries, `VALUES`, table functions and lateral views.

use flintframe_plan::{Error, ExprKind, JoinCriteria, Name, Options, Relation, RelationKind, Result};

use crate::expression::row_values;
use crate::lexer::is_among;
use crate::parser::Parser;

/// Spark's name for a subquery that was given none. It hides the qualifiers inside.
const ANONYMOUS_SUBQUERY: &str = "__auto_generated_subquery_name";

impl Parser<'_> {
    /// What follows `FROM`. A comma binds as tightly as `JOIN`.
    pub fn sources(&mut self) -> Result<Relation> {
        let mut input = self.joined_source()?;
        while self.at(",") {
            let start = self.position;
            self.advance();
            let (right, lateral) = self.lateral_source()?;
            let join =
                RelationKind::Join { left: input, right, how: "inner".into(), criteria: JoinCriteria::None, lateral };
            input = self.extensions(self.relation(start, join))?;
        }
        let start = self.position;
        while self.at("LATERAL VIEW") {
            input = self.lateral_view(input)?;
        }
        let class = match self.peek(0) {
            "PIVOT" => "NOT_ALLOWED_IN_FROM.LATERAL_WITH_PIVOT",
            "UNPIVOT" => "NOT_ALLOWED_IN_FROM.LATERAL_WITH_UNPIVOT",
            _ => return Ok(input),
        };
        Err(self.error(start, class, "PIVOT and UNPIVOT cannot follow a LATERAL VIEW. Put the view in a subquery."))
    }

    fn joined_source(&mut self) -> Result<Relation> {
        let (first, _) = self.lateral_source()?;
        self.extensions(first)
    }

    /// The joins, pivots and unpivots that follow a source.
    fn extensions(&mut self, mut input: Relation) -> Result<Relation> {
        loop {
            input = match self.peek(0) {
                "PIVOT" => self.pivot(input)?,
                "UNPIVOT" => self.unpivot(input)?,
                _ if self.at_join() => self.join(input)?,
                _ => return Ok(input),
            };
        }
    }

    /// A source, and whether it is `LATERAL`.
    pub(super) fn lateral_source(&mut self) -> Result<(Relation, bool)> {
        let start = self.position;
        let lateral = self.eat("LATERAL");
        if lateral && !self.token(0).holds_query && !(self.is_name(0) && is_among(self.peek(1), "( .")) {
            let class = "INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC";
            return Err(self.error(start, class, "Only a subquery or a table function can follow LATERAL."));
        }
        Ok((self.source()?, lateral))
    }

    fn source(&mut self) -> Result<Relation> {
        let start = self.position;
        if self.token(0).holds_query {
            let query = self.parenthesized(Self::query)?;
            let input = self.optional_sample(query)?;
            let alias = self.table_alias()?;
            return self.renamed(start, input, Some(alias.unwrap_or_else(|| ANONYMOUS_SUBQUERY.into())));
        }
        let input = match self.peek(0) {
            "(" => {
                let inner = self.parenthesized(|parser| parser.nested(Self::joined_source))?;
                self.optional_sample(inner)?
            }
            "VALUES" if self.at_query() && !self.starts_clause(1) => return self.inline_table(),
            "UNNEST" if self.peek(1) == "(" => self.unnest()?,
            "JSON_TABLE" if self.peek(1) == "(" => return Err(self.not_implemented("JSON_TABLE")),
            "STREAM" if self.peek(1) == "(" => return Err(self.not_implemented("STREAM")),
            _ if !self.is_name(0) => return Err(self.expected("a table, a view or a subquery")),
            _ => {
                let name = self.object_name()?;
                if self.at("(") {
                    let call = self.table_call(&name)?;
                    self.relation(start, RelationKind::TableFunction { call })
                } else {
                    let table = self.table(start, name)?;
                    self.optional_sample(table)?
                }
            }
        };
        let alias = self.table_alias()?;
        self.renamed(start, input, alias)
    }

    /// What may follow a table's name.
    pub(super) fn table(&mut self, start: usize, name: Vec<String>) -> Result<Relation> {
        let ahead = usize::from(self.at("FOR"));
        if is_among(self.peek(ahead), "VERSION TIMESTAMP SYSTEM_VERSION SYSTEM_TIME") && self.peek(ahead + 2) == "OF" {
            return Err(self.not_implemented("Reading an earlier version of a table"));
        }
        let options = if self.at("WITH (") { self.after("WITH", Self::properties)? } else { None };
        let options = options.unwrap_or_else(Options::new);
        Ok(self.relation(start, RelationKind::Table { name: Name::Parts(name), options, slot: None }))
    }

    /// Applies an alias, and the list of columns that may follow it.
    fn renamed(&mut self, start: usize, mut input: Relation, alias: Option<String>) -> Result<Relation> {
        let Some(name) = alias else { return Ok(input) };
        if let Some(names) = self.optional_names()? {
            if let RelationKind::Values { rows } = input.kind()
                && input.origin().is_some_and(|origin| origin.start == self.tokens[start].start)
                && let Some(place) = rows.iter().position(|row| row.len() != names.len())
            {
                let message = format!(
                    "Row {} of VALUES has {} values for {} columns.",
                    place + 1,
                    rows[place].len(),
                    names.len()
                );
                return Err(Error::analysis("INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH", message).at(input.origin()));
            }
            input = self.relation(start, RelationKind::RenameAll { input, names });
        }
        Ok(self.relation(start, RelationKind::Alias { input, name }))
    }

    pub(super) fn inline_table(&mut self) -> Result<Relation> {
        let start = self.position;
        self.expect("VALUES")?;
        let rows = self.list(|parser| parser.expression().map(row_values))?;
        let values = self.relation(start, RelationKind::Values { rows });
        let alias = self.table_alias()?;
        self.renamed(start, values, alias)
    }

    pub(super) fn lateral_view(&mut self, input: Relation) -> Result<Relation> {
        let start = self.position;
        self.expect("LATERAL VIEW")?;
        let outer = self.eat("OUTER");
        let call_start = self.position;
        let name = self.object_name()?;
        let call = self.table_call(&name)?;
        let generator = self.node(call_start, ExprKind::Call(call));
        let alias = Some(self.name()?);
        let named = self.eat("AS")
            || (self.is_name(0) && !self.starts_clause(0) && !self.at_any("SELECT INSERT PIVOT UNPIVOT"));
        let names = if named { self.list(Self::name)? } else { Vec::new() };
        Ok(self.relation(start, RelationKind::LateralView { input, generator, outer, alias, names }))
    }
}
