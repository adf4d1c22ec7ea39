//! Subqueries become joins, so that none is run once for each row.
//!
//! The usual subquery only compares its own rows with outer values in a `WHERE`: those conditions
//! are lifted into the join. Any other is joined with the distinct outer values instead, as in
//! Neumann and Kemper's "Unnesting Arbitrary Queries".

mod domain;
mod lift;

use flintframe_expr::{Column, Expr};
use flintframe_plan::{Result, recurse};

use super::normalize::all_same;
use crate::{
    AggregateCall, ColumnSet, JoinKind, Operator, Plan, add_used, aggregate_function, fresh_like, id_set, uses_any,
};

/// Both inputs are normalized, and so hold no further `Apply`.
pub fn decorrelate(left: Plan, mut right: Plan, mut kind: JoinKind, condition: Expr) -> Result<Plan> {
    if kind == JoinKind::Single && has_at_most_one_row(&right) {
        kind = JoinKind::Left;
    }
    if matches!(kind, JoinKind::Exists(_) | JoinKind::Semi | JoinKind::Anti) && condition.as_boolean() == Some(true) {
        // Only whether there is a row matters.
        while let Operator::Extend { .. }
        | Operator::Distinct { .. }
        | Operator::Sort { .. }
        | Operator::Limit { offset: 0, count: Some(1..) } = right.operator()
        {
            right = right.input().clone();
        }
    }
    let mut used = ColumnSet::new();
    add_all_used(&right, &mut used);
    let outer: Vec<Column> = left.columns().iter().filter(|column| used.remove(&column.id)).cloned().collect();
    if outer.is_empty() {
        return Ok(left.join(right, kind, condition));
    }
    let outer_ids = id_set(&outer);
    if matches!(kind, JoinKind::Left | JoinKind::Inner)
        && condition.as_boolean() == Some(true)
        && let Some(joined) = lift::join_one_row(&left, &right, &outer_ids)?
    {
        return Ok(joined);
    }
    if let Some((right, conditions)) = lift::lift(&right, &outer_ids) {
        return Ok(left.join(right, kind, Expr::and(conditions.into_iter().chain([condition]))));
    }
    let domain = domain::Domain::new(left, outer.clone());
    let (right, values) = domain.push_into(&right)?;
    Ok(domain.left.join(right, kind, Expr::and([all_same(&outer, &values), condition])))
}

fn add_all_used(plan: &Plan, used: &mut ColumnSet) {
    plan.operator().exprs().iter().for_each(|expr| add_used(expr, used));
    recurse(|| plan.inputs().iter().for_each(|input| add_all_used(input, used)));
}

fn is_correlated(operator: &Operator, outer: &ColumnSet) -> bool {
    operator.exprs().iter().any(|expr| uses_any(expr, outer))
}

fn depends_on(plan: &Plan, outer: &ColumnSet) -> bool {
    plan.any(&mut |node| is_correlated(node.operator(), outer))
}

fn has_at_most_one_row(plan: &Plan) -> bool {
    match plan.operator() {
        Operator::Aggregate { keys, .. } => keys.is_empty(),
        Operator::Values { rows, .. } => rows.len() <= 1,
        Operator::Limit { count: Some(0 | 1), .. } => true,
        Operator::Extend { .. } | Operator::Filter { .. } => recurse(|| has_at_most_one_row(plan.input())),
        _ => false,
    }
}

/// Joins each row of `left` with its group of `input`. A row with no group gets the aggregates of
/// no rows, which for `count` is zero and not the null of an outer join.
fn join_groups(
    left: Plan,
    input: Plan,
    keys: Vec<(Column, Expr)>,
    aggregates: &[AggregateCall],
    condition: Expr,
) -> Result<Plan> {
    let present = Expr::boolean(true).fresh_column();
    let mut aggregates = aggregates.to_vec();
    let mut repaired = Vec::new();
    for aggregate in &mut aggregates {
        let empty = Expr::literal(
            aggregate_function(&aggregate.call)?.accumulator().finish(1)?,
            aggregate.column.data_type.clone(),
        );
        if !empty.nullable() {
            let grouped = fresh_like(&aggregate.column);
            let value = Expr::case([(present.expr().is_null(), empty)], grouped.expr());
            repaired.push((std::mem::replace(&mut aggregate.column, grouped), value));
        }
    }
    let groups = input.then(Operator::Aggregate { keys, aggregates }).extend(vec![(present, Expr::boolean(true))]);
    Ok(left.join(groups, JoinKind::Left, condition).extend(repaired))
}
