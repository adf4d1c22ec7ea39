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
mod substitute;
mod types;

use flintframe_plan::{DataType, Expr, Parameters, Result, Settings, Statement};
pub use keywords::keywords;
use parser::{parse, parse_with};
use substitute::substitute;

/// Gives the text that the argument of an `IDENTIFIER(…)` evaluates to.
pub type Evaluate<'a> = &'a dyn Fn(&Expr) -> Result<String>;

/// A query or a command. The values of its markers become nodes of the plan, and are never read as SQL.
pub fn parse_statement(
    text: &str,
    parameters: &Parameters,
    settings: &Settings,
    evaluate: Evaluate<'_>,
) -> Result<Statement> {
    parse_with(&substitute(text, settings), parameters, settings, Some(evaluate), |parser| parser.whole_statement())
}

/// As `parse_statement`, for one statement of a script.
pub fn parse_step(
    text: &str,
    parameters: &Parameters,
    settings: &Settings,
    evaluate: Evaluate<'_>,
) -> Result<Statement> {
    parse_with(text, parameters, settings, Some(evaluate), |parser| parser.script_statement())
}

/// An expression with an optional alias, as `selectExpr` takes it.
pub fn parse_expression(text: &str, settings: &Settings) -> Result<Expr> {
    parse(&substitute(text, settings), &Parameters::default(), settings, |parser| parser.named_expression())
}

/// A type, such as `array<int>`.
pub fn parse_type(text: &str) -> Result<DataType> {
    parse_type_with(text, &Settings::default())
}

/// A type, or a list of columns such as `a int, b string`, which gives a struct.
pub fn parse_schema(text: &str) -> Result<DataType> {
    parse_schema_with(text, &Settings::default())
}

/// As `parse_type`, where `TIMESTAMP` means what the session says.
pub fn parse_type_with(text: &str, settings: &Settings) -> Result<DataType> {
    parse(text, &Parameters::default(), settings, |parser| parser.data_type())
}

/// As `parse_schema`, where `TIMESTAMP` means what the session says.
pub fn parse_schema_with(text: &str, settings: &Settings) -> Result<DataType> {
    parse(text, &Parameters::default(), settings, |parser| parser.schema())
}

/// The parts of the name of a table, a view or a database.
pub fn parse_table_name(text: &str) -> Result<Vec<String>> {
    parse(text, &Parameters::default(), &Settings::default(), |parser| parser.object_name())
}
