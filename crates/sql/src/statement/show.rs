//! `SHOW` and `DESCRIBE`.

use flintframe_plan::{Describe, ObjectName, Result, Show};

use crate::parser::Parser;

impl Parser<'_> {
    pub(super) fn show(&mut self) -> Result<Show> {
        if self.eat("CREATE TABLE") {
            return Ok(Show::CreateTable { table: self.object_name()? });
        }
        if self.eat("CURRENT") && self.eat_database() {
            return Ok(Show::CurrentDatabase);
        }
        if self.at_any("TABLE PROCEDURES COLLATIONS") {
            return Err(self.not_implemented(&format!("SHOW {}", self.peek(0))));
        }
        let built_in = self.eat_any("ALL SYSTEM USER") != Some("USER");
        Ok(
            match self.expect_any(
                "TABLES VIEWS DATABASES SCHEMAS NAMESPACES CATALOGS COLUMNS PARTITIONS TBLPROPERTIES FUNCTIONS",
            )? {
                word @ ("TABLES" | "VIEWS") => {
                    Show::Tables { database: self.container()?, pattern: self.pattern()?, only_views: word == "VIEWS" }
                }
                "CATALOGS" => Show::Catalogs { pattern: self.pattern()? },
                "COLUMNS" => {
                    self.expect_any("FROM IN")?;
                    let mut table = self.object_name()?;
                    if let Some(database) = self.container()?.filter(|_| table.len() == 1) {
                        table.splice(..0, database);
                    }
                    Show::Columns { table }
                }
                "PARTITIONS" => Show::Partitions { table: self.object_name()?, partition: self.partition_spec()? },
                "TBLPROPERTIES" => {
                    let table = self.object_name()?;
                    Show::Properties {
                        table,
                        key: if self.at("(") { Some(self.parenthesized(Self::property_key)?) } else { None },
                    }
                }
                "FUNCTIONS" => {
                    self.container()?;
                    Show::Functions { pattern: self.pattern()?, built_in }
                }
                _ => {
                    self.container()?;
                    Show::Databases { pattern: self.pattern()? }
                }
            },
        )
    }

    fn container(&mut self) -> Result<Option<ObjectName>> {
        if self.eat_any("FROM IN").is_some() { self.object_name().map(Some) } else { Ok(None) }
    }

    fn pattern(&mut self) -> Result<Option<String>> {
        if !self.eat("LIKE") && self.ends_item(0) {
            return Ok(None);
        }
        if self.is_name(0) { self.name() } else { self.string() }.map(Some)
    }

    pub(super) fn describe(&mut self) -> Result<Describe> {
        if !self.ends_item(1) && self.eat_database() {
            return Ok(Describe::Database { extended: self.eat("EXTENDED"), name: self.object_name()? });
        }
        if !self.ends_item(1) && self.eat("FUNCTION") {
            self.eat("EXTENDED");
            let name = match self.is_string(0) {
                true => self.string()?,
                false if self.is_name(0) => self.object_name()?.join("."),
                false => self.advance().text.into(),
            };
            return Ok(Describe::Function { name });
        }
        if (!self.ends_item(1) && self.eat("QUERY")) || (self.at_query() && !self.at("TABLE")) {
            return Ok(Describe::Query { query: self.query()? });
        }
        self.eat("TABLE");
        let extended = self.eat_any("EXTENDED FORMATTED").is_some();
        let name = self.object_name()?;
        if self.at("PARTITION (") || self.at("AS JSON") {
            return Err(self.not_implemented("This form of DESCRIBE"));
        }
        if self.is_name(0) {
            return Ok(Describe::Column { table: name, column: self.name()? });
        }
        Ok(Describe::Table { name, extended })
    }
}
