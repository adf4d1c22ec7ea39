//! `ALTER`, `COMMENT ON` and `REPAIR`.

use flintframe_plan::{Alteration, ObjectKind, Result, SqlCommand, Storage};

use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn alter(&mut self) -> Result<SqlCommand> {
        if self.eat_database() {
            return self.alter_database();
        }
        let (object, name) = (self.object_kind("ALTER")?, self.object_name()?);
        let change = if self.eat("RENAME TO") {
            Alteration::Rename { to: self.object_name()? }
        } else if self.eat("SET TBLPROPERTIES") {
            Alteration::SetProperties { properties: self.properties()? }
        } else if self.eat("UNSET TBLPROPERTIES") {
            self.eat("IF EXISTS");
            Alteration::UnsetProperties { keys: self.parenthesized_list(Self::property_key)? }
        } else if object == ObjectKind::Table {
            self.table_alteration()?
        } else {
            self.eat("AS");
            let start = self.position;
            Alteration::Query { query: self.query()?, text: self.text_since(start).into() }
        };
        Ok(SqlCommand::Alter { name, object, change })
    }

    fn alter_database(&mut self) -> Result<SqlCommand> {
        let (name, mut storage, mut unset) = (self.object_name()?, Storage::default(), Vec::new());
        if self.eat("SET LOCATION") {
            storage.location = Some(self.string()?);
        } else {
            let sets = self.expect_any("SET UNSET")? == "SET";
            self.expect_any("DBPROPERTIES PROPERTIES")?;
            if sets {
                storage.properties = self.properties()?;
            } else {
                unset = self.parenthesized_list(Self::property_key)?;
            }
        }
        Ok(SqlCommand::AlterDatabase { name, storage, unset })
    }

    fn table_alteration(&mut self) -> Result<Alteration> {
        if self.eat("ADD COLUMNS") || self.eat("ADD COLUMN") {
            let list = if self.at("(") { Self::parenthesized_list } else { Self::list };
            return Ok(Alteration::AddColumns { columns: list(self, Self::column_definition)? });
        }
        if self.eat("RECOVER PARTITIONS") {
            return Ok(Alteration::RecoverPartitions);
        }
        if self.at("DROP PARTITION") || self.at("DROP IF EXISTS PARTITION") {
            self.advance();
            return Ok(Alteration::DropPartitions {
                if_exists: self.eat("IF EXISTS"),
                partitions: self.list(Self::partition_spec)?,
            });
        }
        if self.eat_any("ALTER CHANGE").is_some() {
            self.eat("COLUMN");
            let column = self.declared_name()?;
            if let Some(comment) = self.after("COMMENT", Self::string)? {
                return Ok(Alteration::ColumnComment { column, comment });
            }
            let default = self.after("SET DEFAULT", Self::expression)?;
            if default.is_some() || self.eat("DROP DEFAULT") {
                return Ok(Alteration::ColumnDefault { column, default });
            }
        }
        Err(if self.is_name(0) { self.not_implemented("This form of ALTER TABLE") } else { self.expected("a change") })
    }

    pub(super) fn comment(&mut self) -> Result<SqlCommand> {
        self.expect("ON")?;
        let object = if self.eat_database() { None } else { Some(self.object_kind("COMMENT ON")?) };
        let name = self.object_name()?;
        self.expect("IS")?;
        let comment = if self.eat("NULL") { None } else { Some(self.string()?) };
        Ok(match object {
            Some(object) => SqlCommand::Alter { name, object, change: Alteration::Comment { comment } },
            None => {
                let storage = Storage { comment: Some(comment.unwrap_or_default()), ..Storage::default() };
                SqlCommand::AlterDatabase { name, storage, unset: Vec::new() }
            }
        })
    }

    pub(super) fn repair(&mut self) -> Result<SqlCommand> {
        self.eat("REPAIR");
        self.expect("TABLE")?;
        let name = self.object_name()?;
        if self.eat_any("ADD DROP SYNC").is_some() {
            self.expect("PARTITIONS")?;
        }
        Ok(SqlCommand::Alter { name, object: ObjectKind::Table, change: Alteration::RecoverPartitions })
    }
}
