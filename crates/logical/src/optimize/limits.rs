//! Limits move below projections, and turn a full sort into a search for the first rows.

use arrow::array::AsArray;
use arrow::datatypes::Int32Type;
use flintframe_expr::{Comparison, Expr, ExprKind, WindowFunction};
use flintframe_plan::{Result, recurse};

use crate::{Operator, Plan, WindowCall, conjuncts};

/// Keeping more than this many values for each group costs more than it saves.
const MOST_CONTENDERS: usize = 100;

pub fn push_down(plan: &Plan) -> Result<Plan> {
    match plan.operator() {
        Operator::Stored { .. } => Ok(plan.clone()),
        Operator::Limit { offset, count } => Ok(limit(&recurse(|| push_down(plan.input()))?, *offset, *count)),
        Operator::Filter { condition } => {
            let input = recurse(|| push_down(plan.input()))?;
            Ok(with_contenders(&input, condition).unwrap_or(input).filter(condition.clone()))
        }
        _ => plan.map_inputs(&mut push_down),
    }
}

/// A window of ranks, of which the condition wants only the first few, need not see the rows that are out of the race.
fn with_contenders(window: &Plan, condition: &Expr) -> Option<Plan> {
    let Operator::Window { partition_by, order_by, calls } = window.operator() else { return None };
    let is_rank = |call: &WindowCall| {
        matches!(
            call.call.kind(),
            ExprKind::Window(WindowFunction::RowNumber | WindowFunction::Rank | WindowFunction::DenseRank)
        )
    };
    if !calls.iter().all(is_rank) || window.operator().is_volatile() {
        return None;
    }
    let last_rank = |term: Expr| {
        let (ExprKind::Compare(comparison), [rank, bound]) = (term.kind(), term.args()) else { return None };
        calls.iter().find(|call| rank.as_column() == Some(call.column.id))?;
        let bound = bound.as_literal()?.array().as_primitive_opt::<Int32Type>()?.iter().next()??;
        match comparison {
            Comparison::LessOrEqual | Comparison::Equal => usize::try_from(bound).ok(),
            Comparison::Less => usize::try_from(bound).ok()?.checked_sub(1),
            _ => None,
        }
    };
    let count = conjuncts(condition)
        .into_iter()
        .filter_map(last_rank)
        .min()
        .filter(|count| (1..=MOST_CONTENDERS).contains(count))?;
    let contenders = Operator::Contenders { keys: partition_by.clone(), first: order_by.first()?.clone(), count };
    Some(window.input().clone().then(contenders).then(window.operator().clone()))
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
