//! The optimizer: a fixed sequence of passes, each of which visits the plan once.

mod callback;
mod decorrelate;
mod filters;
mod join_order;
mod limits;
mod normalize;
mod prune;
mod share;
mod simplify;

use flintframe_plan::Result;

use crate::{Estimator, Plan, id_set};

/// A faster plan for the same columns and rows, with no `Apply`, `Intersect` or `Except` left in it.
/// The input of a `Stored` is left as it is, to be optimized if it ever runs.
pub fn optimize(plan: &Plan, estimator: &mut Estimator) -> Result<Plan> {
    let output = plan.columns();
    let mut plan = normalize::normalize(plan)?;
    plan = filters::push_down(&plan, Vec::new())?;
    plan = share::share(&plan, estimator)?;
    plan = join_order::reorder(&plan, estimator)?;
    plan = limits::push_down(&plan)?;
    Ok(prune::prune(&plan, id_set(output))?.select(output))
}
