//! `INSERT`.

use flintframe_plan::{Insert, Result, SqlCommand};

use crate::parser::Parser;
use crate::query::CommonTables;

impl Parser<'_> {
    pub(super) fn insert(&mut self, tables: Option<CommonTables>) -> Result<SqlCommand> {
        let query = |parser: &mut Self| {
            let query = parser.query()?;
            Ok::<_, flintframe_plan::Error>(match tables {
                Some(tables) => tables.around(query),
                None => query,
            })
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
