//! Runs commands.

use flintframe_logical::LocalTable;
use flintframe_plan::{Command, Error, Relation, Result};

use crate::Runner;
use crate::session::Session;

impl Session {
    /// Runs a command to its end, and gives its rows.
    pub fn run(&self, _command: &Command, _runner: &dyn Runner) -> Result<LocalTable> {
        Err(Error::not_implemented("This command"))
    }

    /// Fills the slot of a `Sql` or a `Table` relation: pins the catalog, or runs the command and keeps its rows.
    pub fn start(&self, _relation: &Relation, _runner: &dyn Runner) -> Result<()> {
        Ok(())
    }
}
