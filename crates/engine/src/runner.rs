//! The jobs that resolving a plan or running a command needs.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_execute::Query;
use flintframe_formats::Sink;
use flintframe_logical::{Caller, Plan};
use flintframe_plan::{Result, Settings};
use flintframe_resolve::{Resolved, Runner};
use tokio::runtime::Handle;

use crate::control::Action;
use crate::pool::Pool;

/// Runs queries as parts of one action. As a `Runner` it is used only under `pool::blocking`.
pub struct Jobs {
    pub pool: Arc<Pool>,
    pub settings: Arc<Settings>,
    pub action: Arc<Action>,
}

impl Jobs {
    pub fn query(&self) -> Result<Query> {
        Ok(self.action.query(&self.pool.executor(&self.settings)?))
    }
}

impl Runner for Jobs {
    fn collect(&self, plan: &Plan) -> Result<Vec<RecordBatch>> {
        Handle::current().block_on(self.query()?.collect(plan))
    }

    fn write(&self, plan: &Plan, sink: Arc<dyn Sink>) -> Result<()> {
        Handle::current().block_on(self.query()?.write(plan, sink))
    }

    fn explain(&self, resolved: &Resolved) -> Result<[String; 3]> {
        let names: Vec<_> = resolved.fields.iter().map(|field| field.name.clone()).collect();
        let stages = self.query()?.explain(&resolved.plan, &names)?;
        Ok([stages.resolved, stages.optimized, stages.physical])
    }

    fn check_cancelled(&self) -> Result<()> {
        self.action.check_cancelled()
    }

    fn caller(&self) -> Arc<dyn Caller> {
        self.action.calls.expect_some();
        self.action.clone()
    }

    fn threads(&self) -> usize {
        self.pool.threads
    }
}
