//! `USE`, `SET`, `RESET` and `DECLARE`.

use flintframe_expr::datetime::MICROS_PER_SECOND;
use flintframe_plan::{Literal, RelationKind, Result, SqlCommand};

use crate::lexer::Kind;
use crate::parser::Parser;

const MAX_OFFSET_SECONDS: i64 = 18 * 3600;

impl Parser<'_> {
    pub(super) fn use_statement(&mut self) -> Result<SqlCommand> {
        if self.is_name(1) {
            self.eat_database();
        }
        Ok(SqlCommand::UseDatabase { name: self.object_name()? })
    }

    pub(super) fn set(&mut self) -> Result<SqlCommand> {
        if self.eat("TIME ZONE") {
            return Ok(SqlCommand::Set {
                key: Some("spark.sql.session.timeZone".into()),
                value: Some(self.time_zone()?),
            });
        }
        if self.at("CATALOG") && self.token(1).kind != Kind::Symbol && self.token(1).kind != Kind::End {
            self.advance();
            return Ok(SqlCommand::UseCatalog { name: if self.is_name(0) { self.name()? } else { self.string()? } });
        }
        if self.at_any("VAR VARIABLE") && (self.is_name(1) || self.peek(1) == "(") {
            self.advance();
            return self.set_variables();
        }
        if self.ends_item(0) || self.eat("- V") {
            return Ok(SqlCommand::Set { key: None, value: None });
        }
        let start = self.position;
        let key = self.setting_key();
        if key.is_empty() || !(self.at("=") || self.at("==") || self.ends_item(0)) {
            let message = "Write SET, SET key or SET key=value. A key with unusual characters stands in backticks.";
            return Err(self.error(start, "INVALID_SET_SYNTAX", message));
        }
        if self.ends_item(0) {
            return Ok(SqlCommand::Set { key: Some(key), value: None });
        }
        let raw = self.source[self.token(0).start + 1..].trim().trim_end_matches(';').trim_end();
        let value = match raw.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
            Some(quoted) => quoted.replace("``", "`"),
            None => raw.into(),
        };
        self.position = self.tokens.len() - 1;
        Ok(SqlCommand::Set { key: Some(key), value: Some(value) })
    }

    /// A key in backticks, or tokens that touch each other.
    fn setting_key(&mut self) -> String {
        if self.token(0).kind == Kind::QuotedName {
            return self.plain_name().unwrap_or_default();
        }
        let (mut key, start) = (String::new(), self.token(0).start);
        while self.token(0).start == start + key.len()
            && (matches!(self.token(0).kind, Kind::Word | Kind::Number) || self.at_any(". :"))
        {
            let token = self.advance();
            key += self.spelling(token);
        }
        key
    }

    pub(super) fn reset(&mut self) -> Result<SqlCommand> {
        let start = self.position;
        let key = self.setting_key();
        if !self.ends_item(0) {
            let message = "Write RESET or RESET key. A key with unusual characters stands in backticks.";
            return Err(self.error(start, "INVALID_RESET_COMMAND_FORMAT", message));
        }
        Ok(SqlCommand::Reset { key: Some(key).filter(|key| !key.is_empty()) })
    }

    fn time_zone(&mut self) -> Result<String> {
        let start = self.position;
        if self.eat("LOCAL") {
            return Ok(self.settings.machine_zone().into());
        }
        if !self.at("INTERVAL") {
            return self.string();
        }
        match self.literal()? {
            Some(Literal::DayTime { micros, .. })
                if micros % MICROS_PER_SECOND == 0 && (micros / MICROS_PER_SECOND).abs() <= MAX_OFFSET_SECONDS =>
            {
                let (sign, seconds) = (if micros < 0 { '-' } else { '+' }, (micros / MICROS_PER_SECOND).abs());
                let offset = format!("{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
                Ok(if seconds % 60 == 0 { offset } else { format!("{offset}:{:02}", seconds % 60) })
            }
            _ => {
                let message = "The offset of a time zone is a whole number of seconds, and at most 18 hours.";
                Err(self.error(start, "INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE", message))
            }
        }
    }

    pub(super) fn declare(&mut self) -> Result<SqlCommand> {
        let (start, replace) = (self.position, self.eat("OR REPLACE"));
        if self.is_name(1) {
            self.eat_any("VARIABLE VAR");
        }
        let names = self.list(Self::object_name)?;
        let data_type = if self.is_name(0) && !self.at("DEFAULT") { Some(self.data_type()?) } else { None };
        let default = if self.eat_any("DEFAULT =").is_some() { Some(self.expression()?) } else { None };
        if data_type.is_none() && default.is_none() {
            let message = "A variable needs a type, a default, or both.";
            return Err(self.error(start, "INVALID_SQL_SYNTAX.VARIABLE_TYPE_OR_DEFAULT_REQUIRED", message));
        }
        Ok(SqlCommand::DeclareVariables { names, replace, data_type, default })
    }

    pub(super) fn set_variables(&mut self) -> Result<SqlCommand> {
        if self.at("(") {
            let names = self.parenthesized_list(Self::object_name)?;
            self.expect("=")?;
            return Ok(SqlCommand::SetVariables { names, query: self.parenthesized(Self::query)? });
        }
        let assignments = self.list(|parser| {
            let name = parser.object_name()?;
            parser.expect("=")?;
            Ok((name, parser.expression()?))
        })?;
        let (names, columns) = assignments.into_iter().unzip();
        Ok(SqlCommand::SetVariables {
            names,
            query: RelationKind::Project { input: RelationKind::OneRow.into(), columns }.into(),
        })
    }
}
