//! An aggregate that stands in the plan several times, as those of a CTE or a reused frame do, is computed once.

use std::mem::discriminant;
use std::sync::Arc;

use flintframe_plan::{Result, recurse};
use hashbrown::HashMap;

use crate::{Estimator, JoinKind, Operator, Plan, RowStore, Substitution, substitute};

/// A larger result is computed again, since it could be streamed where a shared one must be held.
const MOST_SHARED_ROWS: f64 = 1e6;
/// An aggregate is compared with this many of those before it, which keeps the pass linear.
const MOST_COMPARISONS: usize = 32;

pub fn share(plan: &Plan, estimator: &mut Estimator) -> Result<Plan> {
    let mut stores: HashMap<usize, Arc<RowStore>> = HashMap::new();
    let (mut firsts, mut pending) = (Vec::<&Plan>::new(), vec![plan]);
    while let Some(node) = pending.pop() {
        if let Operator::Aggregate { .. } = node.operator() {
            let mut recent = firsts.iter().rev().take(MOST_COMPARISONS);
            if let Some(first) = recent.find(|first| is_copy(node, first, &mut Substitution::new()))
                && estimator.rows(node)? <= MOST_SHARED_ROWS
            {
                let store = stores.entry(first.address()).or_default().clone();
                stores.insert(node.address(), store);
                continue;
            }
            firsts.push(node);
        }
        if !matches!(node.operator(), Operator::Stored { .. }) {
            pending.extend(node.inputs());
        }
    }
    if stores.is_empty() { Ok(plan.clone()) } else { with_stores(plan, &stores) }
}

fn with_stores(plan: &Plan, stores: &HashMap<usize, Arc<RowStore>>) -> Result<Plan> {
    let below = plan.map_inputs(&mut |input| with_stores(input, stores))?;
    Ok(match stores.get(&plan.address()) {
        Some(store) => below.then(Operator::Stored { store: store.clone() }),
        None => below,
    })
}

/// Whether two plans differ only in their columns' ids. `renamed` collects the original's column for each of the copy's.
fn is_copy(copy: &Plan, original: &Plan, renamed: &mut Substitution) -> bool {
    let alike = copy.columns().len() == original.columns().len()
        && copy.inputs().len() == original.inputs().len()
        && same_but_for_exprs(copy.operator(), original.operator())
        && recurse(|| {
            copy.inputs().iter().zip(original.inputs()).all(|(copy, original)| is_copy(copy, original, renamed))
        });
    alike
        && copy.columns().iter().zip(original.columns()).all(|(copy, original)| {
            *renamed.entry(copy.id).or_insert_with(|| original.expr()) == original.expr()
                && copy.data_type == original.data_type
        })
        && {
            let (exprs, originals) = (copy.operator().exprs(), original.operator().exprs());
            exprs.len() == originals.len()
                && exprs.iter().zip(&originals).all(|(expr, original)| {
                    !expr.is_volatile() && substitute(expr, renamed).is_ok_and(|expr| expr == *original)
                })
        }
}

/// Operators that are not named here are never shared.
fn same_but_for_exprs(copy: &Operator, original: &Operator) -> bool {
    let same_places =
        |left: &[(usize, _)], right: &[(usize, _)]| left.iter().map(|pair| pair.0).eq(right.iter().map(|pair| pair.0));
    match (copy, original) {
        (Operator::Scan { source, columns, .. }, Operator::Scan { source: other, columns: others, .. }) => {
            Arc::ptr_eq(source, other) && same_places(columns, others)
        }
        (Operator::Memory { partitions, columns }, Operator::Memory { partitions: other, columns: others }) => {
            Arc::ptr_eq(partitions, other) && same_places(columns, others)
        }
        (Operator::Stored { store }, Operator::Stored { store: other }) => Arc::ptr_eq(store, other),
        (Operator::Aggregate { keys, aggregates }, Operator::Aggregate { keys: other_keys, aggregates: others }) => {
            keys.len() == other_keys.len()
                && aggregates.iter().zip(others).all(|(call, other)| {
                    call.distinct == other.distinct && call.filter.is_some() == other.filter.is_some()
                })
        }
        (Operator::Join { kind, .. }, Operator::Join { kind: other, .. }) => {
            discriminant::<JoinKind>(kind) == discriminant(other)
        }
        (Operator::Filter { .. }, Operator::Filter { .. })
        | (Operator::Extend { .. }, Operator::Extend { .. })
        | (Operator::Project { .. }, Operator::Project { .. })
        | (Operator::Union { .. }, Operator::Union { .. })
        | (Operator::Broadcast, Operator::Broadcast) => true,
        _ => false,
    }
}
