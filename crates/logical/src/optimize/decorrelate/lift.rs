//! Lifting a subquery's correlated conditions out of it.

use flintframe_expr::{Column, Comparison, Expr, ExprKind};
use flintframe_plan::{Result, recurse};

use super::{depends_on, is_correlated, join_groups};
use crate::{ColumnSet, JoinKind, Operator, Plan, conjuncts, id_set, uses_any};

/// The plan with no use of `outer`, and the conditions that restore its meaning when applied above it.
pub fn lift(plan: &Plan, outer: &ColumnSet) -> Option<(Plan, Vec<Expr>)> {
    if !depends_on(plan, outer) {
        return Some((plan.clone(), Vec::new()));
    }
    let split =
        |condition: &Expr| conjuncts(condition).into_iter().partition::<Vec<_>, _>(|term| uses_any(term, outer));
    let operator = plan.operator();
    let (input, mut lifted) = recurse(|| lift(plan.inputs().first()?, outer))?;
    let plan = match operator {
        Operator::Filter { condition } => {
            let (correlated, local) = split(condition);
            lifted.extend(correlated);
            input.filter(Expr::and(local))
        }
        Operator::Join { kind: JoinKind::Inner, condition } => {
            let (right, from_right) = recurse(|| lift(&plan.inputs()[1], outer))?;
            let (correlated, local) = split(condition);
            lifted.extend(from_right.into_iter().chain(correlated));
            input.join(right, JoinKind::Inner, Expr::and(local))
        }
        Operator::Sort { .. } => input,
        _ if is_correlated(operator, outer) => return None,
        Operator::Join { kind: JoinKind::Right | JoinKind::Full, .. } => return None,
        Operator::Join { .. } if !depends_on(&plan.inputs()[1], outer) => {
            Plan::new(operator.clone(), vec![input, plan.inputs()[1].clone()])
        }
        Operator::Extend { .. } | Operator::Generate { .. } | Operator::Broadcast => input.then(operator.clone()),
        Operator::Aggregate { keys, aggregates } if !keys.is_empty() => {
            let more = keys_for(&mut lifted, &input, outer)?;
            input.then(Operator::Aggregate {
                keys: keys.iter().cloned().chain(more).collect(),
                aggregates: aggregates.clone(),
            })
        }
        _ => return None,
    };
    Some((plan, lifted))
}

/// Joins a subquery that computes values from one aggregate row, or from no table at all.
pub fn join_one_row(left: &Plan, right: &Plan, outer: &ColumnSet) -> Result<Option<Plan>> {
    match right.operator() {
        Operator::Extend { columns } => {
            Ok(recurse(|| join_one_row(left, right.input(), outer))?.map(|joined| joined.extend(columns.clone())))
        }
        Operator::Values { columns, rows } if rows.len() == 1 => {
            Ok(Some(left.clone().extend(columns.iter().cloned().zip(rows[0].iter().cloned()).collect())))
        }
        operator @ Operator::Aggregate { keys, aggregates } if keys.is_empty() && !is_correlated(operator, outer) => {
            let Some((input, mut conditions)) = lift(right.input(), outer) else { return Ok(None) };
            let Some(keys) = keys_for(&mut conditions, &input, outer) else { return Ok(None) };
            join_groups(left.clone(), input, keys, aggregates, Expr::and(conditions)).map(Some)
        }
        _ => Ok(None),
    }
}

/// Conditions pass an aggregate only if each picks whole groups. That holds for an equality with
/// an outer value once its inner side is a key: this gives those keys, and puts them in the conditions.
fn keys_for(conditions: &mut [Expr], input: &Plan, outer: &ColumnSet) -> Option<Vec<(Column, Expr)>> {
    let inner = id_set(input.columns());
    let mut keys = Vec::new();
    for condition in conditions.iter_mut().filter(|condition| uses_any(condition, &inner)) {
        let (ExprKind::Compare(comparison @ (Comparison::Equal | Comparison::Same)), [first, second]) =
            (condition.kind(), condition.args())
        else {
            return None;
        };
        let is_key = |(own, other): &(&Expr, &Expr)| !uses_any(own, outer) && !uses_any(other, &inner);
        let (own, other) = [(first, second), (second, first)].into_iter().find(is_key)?;
        let key = own.fresh_column();
        keys.push((key.clone(), own.clone()));
        *condition = other.clone().compare(*comparison, key.expr());
    }
    Some(keys)
}
