//! Limits move below projections, and turn a full sort into a search for the first rows.

use flintframe_plan::{Result, recurse};

use crate::{Operator, Plan};

pub fn push_down(plan: &Plan) -> Result<Plan> {
    match plan.operator() {
        Operator::Stored { .. } => Ok(plan.clone()),
        Operator::Limit { offset, count } => Ok(limit(&recurse(|| push_down(plan.input()))?, *offset, *count)),
        _ => plan.map_inputs(&mut push_down),
    }
}

fn limit(plan: &Plan, offset: usize, count: Option<usize>) -> Plan {
    let below = |offset, count| recurse(|| limit(plan.input(), offset, count));
    match plan.operator() {
        operator @ (Operator::Extend { .. } | Operator::Project { .. }) if !operator.is_volatile() => {
            below(offset, count).then(operator.clone())
        }
        Operator::Limit { offset: earlier, count: earlier_count } => {
            let left = earlier_count.map(|count| count.saturating_sub(offset));
            below(earlier.saturating_add(offset), count.into_iter().chain(left).min())
        }
        Operator::Sort { keys, within_partitions: false, .. } => {
            let sort = Operator::Sort {
                keys: keys.clone(),
                within_partitions: false,
                limit: count.map(|count| count.saturating_add(offset)),
            };
            plan.input().clone().then(sort).then(Operator::Limit { offset, count })
        }
        _ => plan.clone().then(Operator::Limit { offset, count }),
    }
}
