//! Spark SQL text to unresolved plans.
//!
//! The parser descends recursively and never backtracks. Where Spark's grammar is ambiguous, as it is
//! wherever a keyword may also be a name, a few tokens of lookahead decide.

mod expression;
mod keywords;
mod lexer;
mod name;
mod parameter;
mod parser;
mod query;
mod statement;
mod string;
mod types;

use flintframe_plan::{DataType, Expr, Parameters, Result, Settings, Statement};
pub use keywords::keywords;
use parser::{Parser, parse};

/// A query or a command. The values of its markers become nodes of the plan, and are never read as SQL.
pub fn parse_statement(text: &str, parameters: &Parameters, settings: &Settings) -> Result<Statement> {
    parse(text, parameters, settings, |parser| parser.whole_statement())
}

/// An expression with an optional alias, as `selectExpr` takes it.
pub fn parse_expression(text: &str, settings: &Settings) -> Result<Expr> {
    parse(text, &Parameters::default(), settings, |parser| parser.named_expression())
}

/// A type, such as `array<int>`.
pub fn parse_type(text: &str) -> Result<DataType> {
    parse_plain(text, |parser| parser.data_type())
}

/// A type, or a list of columns such as `a int, b string`, which gives a struct.
pub fn parse_schema(text: &str) -> Result<DataType> {
    parse_plain(text, |parser| parser.schema())
}

/// The parts of the name of a table, a view or a database.
pub fn parse_table_name(text: &str) -> Result<Vec<String>> {
    parse_plain(text, |parser| parser.object_name())
}

fn parse_plain<T>(text: &str, rule: fn(&mut Parser<'_>) -> Result<T>) -> Result<T> {
    parse(text, &Parameters::default(), &Settings::default(), rule)
}
