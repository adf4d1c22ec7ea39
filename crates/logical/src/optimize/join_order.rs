//! The order of inner joins, so that the order in which the tables were written does not matter.
//!
//! Greedy: of the pairs that a condition connects, the one with the smallest result is joined first.

use flintframe_expr::Expr;
use flintframe_plan::{Result, recurse};

use crate::estimate::SMALL_ROWS;
use crate::{ColumnSet, Estimator, JoinKey, JoinKind, Operator, Plan, conjuncts, id_set, used_columns};

/// The search takes cubic time, so more tables than this are joined as written.
const MOST_TABLES: usize = 64;

struct Table {
    plan: Plan,
    columns: ColumnSet,
    rows: f64,
}

struct Condition {
    term: Expr,
    columns: ColumnSet,
}

pub fn reorder(plan: &Plan, estimator: &mut Estimator) -> Result<Plan> {
    match plan.operator() {
        Operator::Stored { .. } => Ok(plan.clone()),
        Operator::Join { kind: JoinKind::Inner | JoinKind::Semi, .. } if is_worth_ordering(plan, estimator)? => {
            recurse(|| order(&sink_semi_joins(plan, estimator)?, estimator))
        }
        Operator::Union { .. } | Operator::Recursive { .. } => {
            plan.map_inputs(&mut |input| Ok(reorder(input, estimator)?.select(input.columns())))
        }
        _ => plan.map_inputs(&mut |input| reorder(input, estimator)),
    }
}

fn is_worth_ordering(plan: &Plan, estimator: &mut Estimator) -> Result<bool> {
    let mut pending = vec![plan];
    while let Some(plan) = pending.pop() {
        if estimator.rows(plan)? > SMALL_ROWS {
            return Ok(true);
        }
        if matches!(plan.operator(), Operator::Join { .. }) {
            pending.extend(plan.inputs());
        }
    }
    Ok(false)
}

fn inner_condition(plan: &Plan) -> Option<&Expr> {
    match plan.operator() {
        Operator::Join { kind: JoinKind::Inner, condition } if !condition.is_volatile() => Some(condition),
        _ => None,
    }
}

fn flatten(plan: &Plan, tables: &mut Vec<Plan>, terms: &mut Vec<Expr>) {
    match inner_condition(plan) {
        Some(condition) => {
            recurse(|| plan.inputs().iter().for_each(|input| flatten(input, tables, terms)));
            terms.extend(conjuncts(condition));
        }
        None => tables.push(plan.clone()),
    }
}

/// A semi join on one table of an inner join goes to that table, if it sees fewer rows there.
fn sink_semi_joins(plan: &Plan, estimator: &mut Estimator) -> Result<Plan> {
    let Operator::Join { kind: JoinKind::Semi, condition } = plan.operator() else { return Ok(plan.clone()) };
    let (left, right) = (recurse(|| sink_semi_joins(plan.input(), estimator))?, plan.inputs()[1].clone());
    let (mut tables, mut terms) = (Vec::new(), Vec::new());
    flatten(&left, &mut tables, &mut terms);
    let wanted = &used_columns([condition]) - &id_set(right.columns());
    let Some(place) = tables.iter().position(|table| wanted.is_subset(&id_set(table.columns()))) else {
        return Ok(plan.clone());
    };
    if tables.len() == 1 || condition.can_fail() {
        return Ok(plan.clone());
    }
    let joined = join_greedily(tables.clone(), terms.clone(), estimator)?;
    if estimator.rows(&tables[place])? > estimator.rows(&joined)? {
        return Ok(left.join(right, JoinKind::Semi, condition.clone()));
    }
    tables[place] = tables[place].clone().join(right, JoinKind::Semi, condition.clone());
    join_greedily(tables, terms, estimator)
}

fn order(plan: &Plan, estimator: &mut Estimator) -> Result<Plan> {
    let (mut tables, mut terms) = (Vec::new(), Vec::new());
    flatten(plan, &mut tables, &mut terms);
    if tables.len() <= 2 {
        return plan.map_inputs(&mut |input| reorder(input, estimator));
    }
    let tables = tables.iter().map(|table| reorder(table, estimator)).collect::<Result<_>>()?;
    join_greedily(tables, terms, estimator)
}

fn join_greedily(plans: Vec<Plan>, terms: Vec<Expr>, estimator: &mut Estimator) -> Result<Plan> {
    let table = |plan: Plan, estimator: &mut Estimator| {
        Ok(Table { columns: id_set(plan.columns()), rows: estimator.rows(&plan)?, plan })
    };
    let mut tables = plans.into_iter().map(|plan| table(plan, estimator)).collect::<Result<Vec<_>>>()?;
    let mut conditions: Vec<_> =
        terms.into_iter().map(|term| Condition { columns: used_columns([&term]), term }).collect();
    while tables.len() > 1 {
        let (first, second) =
            if tables.len() > MOST_TABLES { (0, 1) } else { best_pair(&tables, &conditions, estimator) };
        let right = tables.remove(second);
        let terms = conditions
            .extract_if(.., |condition| condition.is_within(&tables[first], &right))
            .map(|condition| condition.term);
        tables[first] =
            table(tables[first].plan.clone().join(right.plan.clone(), JoinKind::Inner, Expr::and(terms)), estimator)?;
    }
    Ok(tables.swap_remove(0).plan)
}

impl Condition {
    fn is_within(&self, left: &Table, right: &Table) -> bool {
        self.columns.iter().all(|id| left.columns.contains(id) || right.columns.contains(id))
    }
}

fn best_pair(tables: &[Table], conditions: &[Condition], estimator: &Estimator) -> (usize, usize) {
    let mut best = ((0, 1), (true, f64::INFINITY));
    for (first, left) in tables.iter().enumerate() {
        for (second, right) in tables.iter().enumerate().skip(first + 1) {
            let (mut keys, mut rest) = (Vec::new(), Vec::new());
            for condition in conditions.iter().filter(|condition| condition.is_within(left, right)) {
                match JoinKey::of(&condition.term, &left.columns, &right.columns) {
                    Some(key) => keys.push(key),
                    None => rest.push(condition.term.clone()),
                }
            }
            // Without keys every pair of rows is tried, which is cheap only when a side has one row.
            let tries_all_pairs = keys.is_empty() && (rest.is_empty() || left.rows.min(right.rows) > 1.0);
            let cost = (
                tries_all_pairs,
                left.rows * right.rows * estimator.join_selectivity(&keys) * estimator.selectivity_of_all(&rest),
            );
            if cost < best.1 {
                best = ((first, second), cost);
            }
        }
    }
    best.0
}
