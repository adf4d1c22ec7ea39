//! Statements: a query, or a command.

mod alter;
mod create;
mod insert;
mod session;
mod show;
mod storage;

use flintframe_plan::{Command, IfExists, ObjectKind, Result, SqlCommand, Statement, ViewScope};

use crate::lexer::Kind;
use crate::parser::Parser;

/// The statements that Spark has and flintframe does not run.
const MISSING: &str = "BEGIN CALL DELETE EXECUTE LOAD MERGE UPDATE ADD LIST";

fn command(command: SqlCommand) -> Statement {
    Statement::Command(Command::Sql(Box::new(command)))
}

impl Parser<'_> {
    pub fn whole_statement(&mut self) -> Result<Statement> {
        let statement = self.statement()?;
        let mut ended = false;
        while self.eat(";") {
            ended = true;
        }
        if ended && self.token(0).kind != Kind::End {
            return Err(self.error(
                self.position,
                "PARSE_SYNTAX_ERROR",
                "sql() takes one statement. Call it once for each.",
            ));
        }
        Ok(statement)
    }

    fn statement(&mut self) -> Result<Statement> {
        if self.eat("WITH") {
            let tables = self.common_tables()?;
            if self.eat("INSERT") {
                return self.insert(Some(tables)).map(command);
            }
            return Ok(Statement::Query(tables.around(self.query_body()?)));
        }
        if self.at_any("SELECT FROM VALUES TABLE (") {
            return self.query().map(Statement::Query);
        }
        if self.at_any(MISSING) {
            return Err(self.not_implemented(&format!("The statement {}", self.peek(0))));
        }
        let start = self.position;
        Ok(command(match self.advance().text {
            "CREATE" => return self.create(),
            "REPLACE" => return Err(self.not_implemented("REPLACE TABLE")),
            "ALTER" => self.alter()?,
            "COMMENT" => self.comment()?,
            "MSCK" | "REPAIR" => self.repair()?,
            "DROP" => self.drop()?,
            "INSERT" => self.insert(None)?,
            "TRUNCATE" => {
                self.expect("TABLE")?;
                SqlCommand::Truncate { name: self.object_name()?, partition: self.partition_spec()? }
            }
            "USE" => self.use_statement()?,
            "SET" => self.set()?,
            "RESET" => self.reset()?,
            "DECLARE" => self.declare()?,
            "CACHE" => self.cache()?,
            "UNCACHE" => {
                self.expect("TABLE")?;
                SqlCommand::Uncache { if_exists: self.eat("IF EXISTS"), name: self.object_name()? }
            }
            "CLEAR" => self.expect("CACHE").map(|()| SqlCommand::ClearCache)?,
            "REFRESH" if self.eat("TABLE") => SqlCommand::Refresh { name: self.object_name()? },
            "REFRESH" => SqlCommand::RefreshPath { path: self.string()? },
            "ANALYZE" => self.analyze()?,
            "SHOW" => SqlCommand::Show(self.show()?),
            "DESC" | "DESCRIBE" => SqlCommand::Describe(self.describe()?),
            "EXPLAIN" => {
                let mode = self.eat_any("EXTENDED FORMATTED CODEGEN COST").unwrap_or("simple").to_lowercase();
                SqlCommand::Explain { mode, statement: self.nested(Self::statement)? }
            }
            _ => {
                self.position = start;
                return Err(self.expected("a statement, such as SELECT, WITH, CREATE or INSERT"));
            }
        }))
    }

    fn eat_database(&mut self) -> bool {
        self.eat_any("DATABASE SCHEMA NAMESPACE").is_some()
    }

    /// `TABLE` or `VIEW`, after the verb.
    fn object_kind(&mut self, verb: &str) -> Result<ObjectKind> {
        if self.at_any("FUNCTION INDEX PROCEDURE MATERIALIZED TEMPORARY TEMP DATABASE SCHEMA NAMESPACE") {
            return Err(self.not_implemented(&format!("{verb} {}", self.peek(0))));
        }
        Ok(if self.expect_any("TABLE VIEW")? == "TABLE" { ObjectKind::Table } else { ObjectKind::View })
    }

    fn drop(&mut self) -> Result<SqlCommand> {
        if self.eat_database() {
            let (if_exists, name) = (self.eat("IF EXISTS"), self.object_name()?);
            return Ok(SqlCommand::DropDatabase {
                name,
                if_exists,
                cascade: self.eat_any("CASCADE RESTRICT") == Some("CASCADE"),
            });
        }
        if ["TEMPORARY VARIABLE", "TEMPORARY VAR", "TEMP VARIABLE", "TEMP VAR"].iter().any(|phrase| self.eat(phrase)) {
            return Ok(SqlCommand::DropVariable { if_exists: self.eat("IF EXISTS"), name: self.object_name()? });
        }
        let (object, if_exists, name) = (self.object_kind("DROP")?, self.eat("IF EXISTS"), self.object_name()?);
        self.eat("PURGE");
        Ok(SqlCommand::Drop { name, object, if_exists })
    }

    fn cache(&mut self) -> Result<SqlCommand> {
        let lazy = self.eat("LAZY");
        self.expect("TABLE")?;
        let name = self.object_name()?;
        let options = self.after("OPTIONS", Self::properties)?.unwrap_or_default();
        let defines = self.eat("AS") || self.at_query();
        let view =
            if defines { Some(self.view_query(name.clone(), ViewScope::Session, IfExists::Fail)?) } else { None };
        Ok(SqlCommand::Cache { name, lazy, options, view })
    }

    fn analyze(&mut self) -> Result<SqlCommand> {
        self.expect("TABLE")?;
        let name = self.object_name()?;
        self.partition_spec()?;
        self.expect("COMPUTE STATISTICS")?;
        if !self.eat("NOSCAN") && !self.eat("FOR ALL COLUMNS") {
            self.after("FOR COLUMNS", |parser| parser.list(Self::name))?;
        }
        Ok(SqlCommand::Analyze { name })
    }
}
