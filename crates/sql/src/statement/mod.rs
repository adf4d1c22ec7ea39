//! Statements: a query, or a command.

mod alter;
mod create;
mod function;
mod insert;
mod script;
mod session;
mod show;
mod storage;

use flintframe_plan::{Command, IfExists, ObjectKind, Result, SqlCommand, Statement, ViewScope};

use crate::lexer::Kind;
use crate::parser::Parser;
use crate::query::within;

/// The statements that Spark has and flintframe does not run.
const MISSING: &str = "CALL DELETE LOAD MERGE UPDATE ADD LIST";

fn command(command: SqlCommand) -> Statement {
    Statement::Command(Command::Sql(Box::new(command)))
}

impl Parser<'_> {
    pub fn whole_statement(&mut self) -> Result<Statement> {
        let is_script = self.at("BEGIN") || (self.is_name(0) && self.peek(1) == ":" && self.peek(2) == "BEGIN");
        let statement = if is_script { command(SqlCommand::Script(self.script()?)) } else { self.statement()? };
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
        if self.at_any("WITH SELECT FROM VALUES TABLE (") {
            let tables = self.after("WITH", Self::common_tables)?;
            if self.eat("INSERT") {
                return self.insert(tables.as_ref(), None).map(command);
            }
            if self.at_inserts() {
                return self.inserts(tables.as_ref()).map(command);
            }
            return Ok(Statement::Query(within(tables.as_ref(), self.nested(Self::query_body)?)));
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
            "INSERT" => self.insert(None, None)?,
            "EXECUTE" => self.execute()?,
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
        if self.at_any("INDEX PROCEDURE MATERIALIZED STREAMING") {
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
        let temporary = self.eat_any("TEMPORARY TEMP").is_some();
        if temporary || self.at("FUNCTION") {
            self.expect("FUNCTION")?;
            return Ok(SqlCommand::DropFunction {
                temporary,
                if_exists: self.eat("IF EXISTS"),
                name: self.object_name()?,
            });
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
