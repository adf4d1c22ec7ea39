//! Aggregates over whole partitions need no sort: the rows are joined with their partitions' totals.

use std::sync::Arc;

use arrow::array::RecordBatch;
use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, Comparison, Expr, ExprKind};
use flintframe_logical::{
    AggregateCall, Bound, JoinKind, Operator, Plan, WindowCall, by_place, fresh_like, substitute,
};
use flintframe_plan::Result;

/// Whether the window has nothing but aggregates of whole partitions, to which its order means nothing.
pub fn suffice(order_by: &[SortKey], calls: &[WindowCall]) -> bool {
    calls.iter().all(|call| {
        matches!(call.call.kind(), ExprKind::Aggregate(function) if order_by.is_empty() || !function.is_order_sensitive())
            && (&call.frame.start, &call.frame.end) == (&Bound::Unbounded, &Bound::Unbounded)
    })
}

/// A plan for the window's output over these rows.
pub fn plan(
    batches: Vec<RecordBatch>,
    columns: &[Column],
    partition_by: &[Expr],
    calls: &[WindowCall],
) -> Result<Plan> {
    let partitions = Arc::new(vec![batches]);
    let rows = |columns: &[Column]| {
        let columns = columns.iter().cloned().enumerate().collect();
        Plan::new(Operator::Memory { partitions: partitions.clone(), columns }, Vec::new())
    };
    let copies: Vec<Column> = columns.iter().map(fresh_like).collect();
    let keys: Vec<(Column, Expr)> = partition_by.iter().map(|key| (key.fresh_column(), key.clone())).collect();
    let same_keys = Expr::and(keys.iter().map(|(column, key)| key.clone().compare(Comparison::Same, column.expr())));
    let aggregate = |call: &WindowCall| AggregateCall {
        column: call.column.clone(),
        call: call.call.clone(),
        distinct: false,
        filter: call.filter.clone(),
    };
    let substitution = by_place(columns, &copies);
    let totals = Operator::Aggregate { keys, aggregates: calls.iter().map(aggregate).collect() };
    let totals = rows(&copies).then(totals.map_exprs(&mut |expr| substitute(expr, &substitution))?);
    let output: Vec<Column> = columns.iter().chain(calls.iter().map(|call| &call.column)).cloned().collect();
    Ok(rows(columns).join(totals.then(Operator::Broadcast), JoinKind::Inner, same_keys).select(&output))
}
