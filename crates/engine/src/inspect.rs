//! What can be told about a plan without giving its rows.

use std::collections::BTreeSet;

use flintframe_logical::{LocalTable, Operator, Plan};
use flintframe_plan::{Error, Result, Slot};
use flintframe_resolve::Resolved;
use serde_json::json;

use crate::failure::to_json;
use crate::runner::Jobs;

pub fn answer(question: &str, resolved: &Resolved, jobs: &Jobs) -> Result<String> {
    match question {
        "schema" => to_json(&resolved.fields),
        "inputFiles" => to_json(&input_files(&resolved.plan)),
        "explain" => {
            let names: Vec<_> = resolved.fields.iter().map(|field| field.name.clone()).collect();
            let stages = jobs.query()?.explain(&resolved.plan, &names)?;
            to_json(&json!({ "resolved": stages.resolved, "optimized": stages.optimized, "physical": stages.physical }))
        }
        "semantics" => Err(Error::not_implemented("Comparing plans")),
        _ => Err(Error::internal(format!("There is no question {question:?}"))),
    }
}

/// The metrics in the slot of an `Observe` relation, once an action has computed them.
pub fn observed(_slot: &Slot) -> Option<LocalTable> {
    None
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
