//! SQL scripts: `BEGIN … END`.

use crate::{Expr, Parameters, Relation, Statement};

/// Statements that share variables and handlers.
#[derive(Clone, Debug)]
pub struct Block {
    pub label: Option<String>,
    pub handlers: Vec<Handler>,
    pub steps: Vec<Step>,
}

/// `DECLARE … HANDLER FOR …`.
#[derive(Clone, Debug)]
pub struct Handler {
    /// Classes of errors in upper case, or `SQLEXCEPTION` for all of them.
    pub conditions: Vec<String>,
    /// Whether its block ends after it, or goes on with the next statement.
    pub exits: bool,
    pub action: Step,
}

#[derive(Clone, Debug)]
pub enum Step {
    Statement(Statement),
    /// A statement with an `IDENTIFIER(…)`, which is read anew each time, since variables change.
    Text {
        text: String,
        parameters: Parameters,
    },
    Block(Box<Block>),
    /// `IF` and `CASE`.
    Choice {
        branches: Vec<(Expr, Vec<Step>)>,
        otherwise: Vec<Step>,
    },
    Loop {
        label: Option<String>,
        repetition: Repetition,
        body: Vec<Step>,
    },
    Leave {
        label: String,
    },
    Iterate {
        label: String,
    },
}

#[derive(Clone, Debug)]
pub enum Repetition {
    /// Tested before each round.
    While(Expr),
    /// Tested after each round.
    Until(Expr),
    /// A round for each row, whose columns are variables under this qualifier.
    Rows { name: Option<String>, query: Relation },
}
