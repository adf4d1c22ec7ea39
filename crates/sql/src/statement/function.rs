//! `CREATE FUNCTION` and `EXECUTE IMMEDIATE`.

use flintframe_plan::{ExprKind, Field, FunctionBody, FunctionDefinition, IfExists, ObjectName, Result, SqlCommand};

use crate::parser::Parser;

/// What a definition may promise about its body, which says as much by itself.
const CHARACTERISTICS: [&str; 6] =
    ["LANGUAGE SQL", "DETERMINISTIC", "NOT DETERMINISTIC", "CONTAINS SQL", "READS SQL DATA", "CALLED ON NULL INPUT"];

impl Parser<'_> {
    /// What follows the name in `CREATE FUNCTION`.
    pub(super) fn function(&mut self, name: ObjectName, temporary: bool, if_exists: IfExists) -> Result<SqlCommand> {
        if self.at("AS") {
            return Err(self.not_implemented("A function that is a Java class"));
        }
        let start = self.position;
        let parameters = self.parenthesized_items(Self::column_definition)?;
        let is_table = self.eat("RETURNS TABLE");
        let returns = match is_table {
            true if self.at("(") => Some(self.parenthesized_list(Self::column)?),
            true => None,
            false => self.after("RETURNS", Self::data_type)?.map(|data_type| vec![Field::new("", data_type, true)]),
        };
        let mut comment = None;
        while !self.eat("RETURN") {
            if self.eat("COMMENT") {
                comment = Some(self.string()?);
            } else if !CHARACTERISTICS.iter().any(|phrase| self.eat(phrase)) {
                return Err(match self.at_any("LANGUAGE SPECIFIC SQL NO MODIFIES RETURNS") {
                    true => self.not_implemented(&format!("A function with {} {}", self.peek(0), self.peek(1))),
                    false => self.expected("`RETURN`"),
                });
            }
        }
        let body_start = self.position;
        let body = if is_table {
            if !self.at_query() {
                let class = "USER_DEFINED_FUNCTIONS.SQL_TABLE_UDF_BODY_MUST_BE_A_QUERY";
                return Err(self.error(body_start, class, "A function that RETURNS TABLE needs a query after RETURN."));
            }
            FunctionBody::Table(self.query()?)
        } else if self.at_query() && !self.at("(") {
            let query = self.query()?;
            FunctionBody::Value(self.node(body_start, ExprKind::ScalarSubquery { query }))
        } else {
            FunctionBody::Value(self.expression()?)
        };
        let text = self.text_since(start).into();
        Ok(SqlCommand::CreateFunction(FunctionDefinition {
            name,
            temporary,
            if_exists,
            parameters,
            returns,
            comment,
            body,
            text,
        }))
    }

    pub(super) fn execute(&mut self) -> Result<SqlCommand> {
        self.expect("IMMEDIATE")?;
        let text = self.expression()?;
        let into = self.after("INTO", |parser| parser.list(Self::object_name))?.unwrap_or_default();
        let arguments = self.after("USING", |parser| {
            let is_list =
                parser.at("(") && !parser.token(0).holds_query && matches!(parser.after_parentheses(0), "" | ";");
            if is_list {
                parser.parenthesized_list(Self::named_expression)
            } else {
                parser.list(Self::named_expression)
            }
        })?;
        Ok(SqlCommand::Execute { text, into, arguments: arguments.unwrap_or_default() })
    }
}
