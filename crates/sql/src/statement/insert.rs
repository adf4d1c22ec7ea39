//! `INSERT`.

use flintframe_plan::{Insert, Relation, Result, SqlCommand};

use crate::lexer::{is_among, outermost};
use crate::parser::Parser;
use crate::query::{CommonTables, within};

impl Parser<'_> {
    /// Whether `FROM … INSERT` comes next.
    pub(super) fn at_inserts(&self) -> bool {
        let words = || {
            outermost(&self.tokens, self.position, self.tokens.len())
                .map(|token| token.text)
                .take_while(|text| *text != ";")
        };
        self.at("FROM")
            && words().zip(words().skip(1)).any(|(word, next)| word == "INSERT" && is_among(next, "INTO OVERWRITE"))
    }

    pub(super) fn inserts(&mut self, tables: Option<&CommonTables>) -> Result<SqlCommand> {
        self.expect("FROM")?;
        let (source, mut inserts) = (self.sources()?, Vec::new());
        while self.eat("INSERT") {
            inserts.push(self.insert(tables, Some(source.clone()))?);
        }
        Ok(SqlCommand::Inserts(inserts))
    }

    /// `source` is a `FROM` that stood before the `INSERT`.
    pub(super) fn insert(&mut self, tables: Option<&CommonTables>, source: Option<Relation>) -> Result<SqlCommand> {
        let query = |parser: &mut Self| {
            let query = match source {
                Some(source) => parser.query_from(source),
                None => parser.query(),
            };
            query.map(|query| within(tables, query))
        };
        if self.eat("OVERWRITE DIRECTORY") || self.eat("OVERWRITE LOCAL DIRECTORY") {
            let path = if self.is_string(0) || self.at_marker() { Some(self.string()?) } else { None };
            let mut storage = self.storage(&mut Vec::new())?;
            if storage.format.is_none() {
                return Err(self.not_implemented("INSERT OVERWRITE DIRECTORY without USING"));
            }
            storage.location = path.or(storage.location);
            return Ok(SqlCommand::InsertDirectory { storage, query: query(self)? });
        }
        let overwrite = self.expect_any("INTO OVERWRITE")? == "OVERWRITE";
        self.eat("TABLE");
        let table = self.object_name()?;
        let partition = self.partition_spec()?;
        let if_not_exists = overwrite && !partition.is_empty() && self.eat("IF NOT EXISTS");
        let by_name = self.eat("BY NAME");
        let columns = if by_name { None } else { self.optional_names()? };
        if self.at("REPLACE") {
            return Err(self.not_implemented("INSERT … REPLACE"));
        }
        Ok(SqlCommand::Insert(Insert {
            table,
            overwrite,
            partition,
            if_not_exists,
            columns,
            by_name,
            query: query(self)?,
        }))
    }
}
