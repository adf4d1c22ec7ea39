//! Runs SQL scripts.

use std::sync::Arc;

use flintframe_expr::Expr;
use flintframe_logical::LocalTable;
use flintframe_plan::{
    self as plan, Block, DataType, Error, Handler, Relation, Repetition, Result, Statement, Step, recurse,
};
use flintframe_sql::parse_step;

use super::Job;
use super::report::nothing;
use crate::catalog::{Names, Scope, Variable, fold};

/// Why the steps that follow are not run.
enum Jump {
    Leave(String),
    Iterate(String),
    /// An `EXIT` handler has run, and the block with this many scopes ends.
    Exit(usize),
    /// An error that no handler is left to take.
    Fail(Error),
}

impl From<Error> for Jump {
    fn from(error: Error) -> Self {
        Self::Fail(error)
    }
}

type Outcome<T = ()> = std::result::Result<T, Jump>;

struct Script<'s, 'a> {
    job: &'s Job<'a>,
    scopes: Arc<Vec<Scope>>,
    /// The handlers of each open block, and how many scopes there are inside it.
    handlers: Vec<(&'s [Handler], usize)>,
    /// The rows of the last statement that gave some columns.
    result: LocalTable,
}

impl Job<'_> {
    pub(super) fn script(&self, block: &Block) -> Result<LocalTable> {
        let mut script = Script { job: self, scopes: Arc::default(), handlers: Vec::new(), result: nothing() };
        match script.block(block) {
            Err(Jump::Fail(error)) => Err(error),
            _ => Ok(script.result),
        }
    }
}

impl<'s, 'a> Script<'s, 'a> {
    /// The session as it is now, with the script's variables.
    fn job(&self) -> Job<'a> {
        let mut job = Job { depth: self.job.depth, ..Job::new(self.job.session, self.job.runner, self.job.frames) };
        job.catalog.scopes = self.scopes.clone();
        job
    }

    fn scoped(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        Arc::make_mut(&mut self.scopes).push(scope);
        let outcome = work(self);
        Arc::make_mut(&mut self.scopes).pop();
        outcome
    }

    fn block(&mut self, block: &'s Block) -> Outcome {
        let depth = self.scopes.len() + 1;
        self.handlers.push((&block.handlers, depth));
        let outcome = self
            .scoped(Scope { label: block.label.clone(), variables: Names::new() }, |script| script.steps(&block.steps));
        self.handlers.pop();
        match outcome {
            Err(Jump::Leave(label)) if block.label.as_ref() == Some(&label) => Ok(()),
            Err(Jump::Exit(target)) if target == depth => Ok(()),
            other => other,
        }
    }

    fn steps(&mut self, steps: &'s [Step]) -> Outcome {
        steps.iter().try_for_each(|step| recurse(|| self.step(step)))
    }

    fn step(&mut self, step: &'s Step) -> Outcome {
        self.job.runner.check_cancelled()?;
        match step {
            Step::Statement(statement) => self.statement(Ok(statement.clone())),
            Step::Text { text, parameters } => {
                let job = self.job();
                self.statement(parse_step(text, parameters, &job.settings, &|name| job.context().identifier(name)))
            }
            Step::Block(block) => self.block(block),
            Step::Choice { branches, otherwise } => {
                for (condition, steps) in branches {
                    match self.test(condition)? {
                        Some(true) => return self.steps(steps),
                        Some(false) => {}
                        None => return Ok(()),
                    }
                }
                self.steps(otherwise)
            }
            Step::Loop { label, repetition, body } => match self.repeat(label.as_deref(), repetition, body) {
                Err(Jump::Leave(target)) if label.as_ref() == Some(&target) => Ok(()),
                other => other,
            },
            Step::Leave { label } => Err(Jump::Leave(label.clone())),
            Step::Iterate { label } => Err(Jump::Iterate(label.clone())),
        }
    }

    fn statement(&mut self, statement: Result<Statement>) -> Outcome {
        let job = self.job();
        let Some(rows) = self.handled(statement.and_then(|statement| job.rows_of(&statement)))? else { return Ok(()) };
        self.scopes = job.changed_scopes.take().unwrap_or(job.catalog.scopes);
        if !rows.fields.is_empty() {
            self.result = rows;
        }
        Ok(())
    }

    fn repeat(&mut self, label: Option<&str>, repetition: &Repetition, body: &'s [Step]) -> Outcome {
        let round = |script: &mut Self| match script.steps(body) {
            Err(Jump::Iterate(target)) if label == Some(&target) => Ok(()),
            other => other,
        };
        match repetition {
            Repetition::While(condition) => {
                while self.test(condition)? == Some(true) {
                    round(self)?;
                }
            }
            Repetition::Until(condition) => {
                round(self)?;
                while self.test(condition)? == Some(false) {
                    round(self)?;
                }
            }
            Repetition::Rows { name, query } => {
                for variables in self.handled(self.rows(query))?.unwrap_or_default() {
                    self.scoped(Scope { label: name.clone(), variables }, round)?;
                }
            }
        }
        Ok(())
    }

    /// Each row's values, under the names of their columns.
    fn rows(&self, query: &Relation) -> Result<Vec<Names<Variable>>> {
        let job = self.job();
        let (resolved, mut rows) = (job.resolve(query)?, Vec::new());
        for batch in job.collect(&resolved)? {
            rows.extend((0..batch.num_rows()).map(|row| {
                let variable = |(field, array): (&plan::Field, &arrow::array::ArrayRef)| {
                    let value = Expr::literal(array.slice(row, 1), field.data_type.clone());
                    (fold(&field.name, &job.settings), Variable { default: value.clone(), value })
                };
                resolved.fields.iter().zip(batch.columns()).map(variable).collect()
            }));
        }
        Ok(rows)
    }

    /// Whether the condition is true; nothing if it failed and a handler went on.
    fn test(&mut self, condition: &plan::Expr) -> Outcome<Option<bool>> {
        let holds = self.job().evaluate(condition).and_then(|value| match value.data_type() {
            DataType::Boolean => Ok(value.as_boolean() == Some(true)),
            other => {
                let message = format!("A condition must be a BOOLEAN, but this is {}.", other.sql());
                Err(Error::analysis("INVALID_BOOLEAN_STATEMENT", message).at(condition.origin()))
            }
        });
        self.handled(holds)
    }

    fn handled<T>(&mut self, result: Result<T>) -> Outcome<Option<T>> {
        result.map(Some).or_else(|error| self.handle(error).map(|()| None))
    }

    /// Runs the handler that fits the error best in the innermost block that has one.
    fn handle(&mut self, error: Error) -> Outcome {
        let class = error.class();
        let names = [class, class.split('.').next().unwrap_or(class), "SQLEXCEPTION"];
        let best = |handlers: &'s [Handler]| {
            names.iter().find_map(|name| {
                handlers.iter().find(|handler| handler.conditions.iter().any(|condition| condition == name))
            })
        };
        let found = self
            .handlers
            .iter()
            .enumerate()
            .rev()
            .find_map(|(place, (handlers, depth))| Some((place, best(handlers)?, *depth)));
        let Some((place, handler, depth)) = found.filter(|_| error.is_recoverable()) else { return Err(error.into()) };
        // The handler sees the variables of its own block, and its errors go to the blocks further out.
        let (handlers, scopes) = (self.handlers.split_off(place), Arc::make_mut(&mut self.scopes).split_off(depth));
        let outcome = self.step(&handler.action);
        self.handlers.extend(handlers);
        Arc::make_mut(&mut self.scopes).extend(scopes);
        outcome?;
        if handler.exits { Err(Jump::Exit(depth)) } else { Ok(()) }
    }
}
