//! What can be told about a plan without giving its rows.

use std::collections::BTreeSet;

use flintframe_logical::{Operator, Plan};
use flintframe_plan::{Error, Result};
use flintframe_resolve::{Resolved, Runner};
use serde_json::json;
use tokio::runtime::Handle;

use crate::failure::to_json;
use crate::runner::Jobs;

pub fn answer(question: &str, resolved: &Resolved, jobs: &Jobs) -> Result<String> {
    match question {
        "schema" => to_json(&resolved.fields),
        "inputFiles" => to_json(&input_files(&resolved.plan)),
        "explain" => {
            let [resolved, optimized, physical] = jobs.explain(resolved)?;
            to_json(&json!({ "resolved": resolved, "optimized": optimized, "physical": physical }))
        }
        "analyze" => {
            let names: Vec<_> = resolved.fields.iter().map(|field| field.name.clone()).collect();
            to_json(&Handle::current().block_on(jobs.query()?.analyze(&resolved.plan, &names))?)
        }
        "semantics" => to_json(&jobs.query()?.fingerprint(&resolved.plan)?),
        _ => Err(Error::internal(format!("There is no question {question:?}"))),
    }
}

fn input_files(plan: &Plan) -> BTreeSet<String> {
    let (mut files, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![plan]);
    while let Some(plan) = pending.pop() {
        if let Operator::Scan { source, .. } = plan.operator() {
            files.extend(source.files());
        }
        pending.extend(plan.inputs().iter().filter(|input| seen.insert(input.address())));
    }
    files
}
