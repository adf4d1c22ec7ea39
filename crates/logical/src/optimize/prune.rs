//! Columns that nothing uses are neither read nor computed, and are dropped after their last use.

use flintframe_expr::{Column, Expr};
use flintframe_plan::{Result, recurse};

use crate::{ColumnSet, JoinKind, Operator, Plan, add_used, id_set, used_columns};

/// The plan with only those of its columns that are `needed`.
pub fn prune(plan: &Plan, needed: ColumnSet) -> Result<Plan> {
    let pruned = recurse(|| narrow(plan, &needed))?;
    let mut seen = ColumnSet::new();
    let kept: Vec<Column> = pruned
        .columns()
        .iter()
        .filter(|column| needed.contains(&column.id) && seen.insert(column.id))
        .cloned()
        .collect();
    Ok(pruned.select(&kept))
}

fn narrow(plan: &Plan, needed: &ColumnSet) -> Result<Plan> {
    let is_needed = |column: &Column| needed.contains(&column.id);
    let mut operator = plan.operator().clone();
    match &mut operator {
        Operator::Stored { .. } => return Ok(plan.clone()),
        Operator::Scan { columns, output_count, filters, .. } => {
            let filtered = used_columns(&*filters);
            columns.retain(|(_, column)| is_needed(column) || filtered.contains(&column.id));
            columns.sort_by_key(|(_, column)| !is_needed(column));
            *output_count = columns.partition_point(|(_, column)| is_needed(column));
        }
        Operator::Memory { columns, .. } => columns.retain(|(_, column)| is_needed(column)),
        Operator::Values { columns, rows } | Operator::Expand { columns, rows } => {
            rows.iter_mut().for_each(|row| *row = at_places(row, columns, needed));
            columns.retain(is_needed);
        }
        Operator::Union { columns } => {
            let input = |input: &Plan| exact(input, &at_places(input.columns(), columns, needed));
            let inputs = plan.inputs().iter().map(input).collect::<Result<_>>()?;
            columns.retain(is_needed);
            return Ok(Plan::new(operator, inputs));
        }
        Operator::Recursive { .. } => return plan.map_inputs(&mut |input| exact(input, input.columns())),
        Operator::Project { columns } | Operator::Extend { columns } => {
            return definitions(plan.input(), columns, needed);
        }
        Operator::Aggregate { aggregates, .. } => aggregates.retain(|aggregate| is_needed(&aggregate.column)),
        Operator::Window { calls, .. } => {
            calls.retain(|call| is_needed(&call.column));
            if calls.is_empty() {
                return prune(plan.input(), needed.clone());
            }
        }
        Operator::Join { kind: JoinKind::Exists(column) | JoinKind::In { column, .. }, .. }
        | Operator::Enumerate { column }
            if !is_needed(column) =>
        {
            return prune(plan.input(), needed.clone());
        }
        _ => {}
    }
    let mut used = used_columns(&operator.exprs());
    if !matches!(operator, Operator::Aggregate { .. } | Operator::Expand { .. }) {
        used.extend(needed);
    }
    let input = |input: &Plan| {
        prune(input, input.columns().iter().map(|column| column.id).filter(|id| used.contains(id)).collect())
    };
    Ok(Plan::new(operator, plan.inputs().iter().map(input).collect::<Result<_>>()?))
}

fn exact(plan: &Plan, columns: &[Column]) -> Result<Plan> {
    Ok(prune(plan, id_set(columns))?.select(columns))
}

/// The items that stand at the places of the needed columns.
fn at_places<T: Clone>(items: &[T], columns: &[Column], needed: &ColumnSet) -> Vec<T> {
    items.iter().zip(columns).filter(|(_, column)| needed.contains(&column.id)).map(|(item, _)| item.clone()).collect()
}

fn definitions(input: &Plan, columns: &[(Column, Expr)], needed: &ColumnSet) -> Result<Plan> {
    let mut used = needed.clone();
    let mut kept = Vec::new();
    for (column, expr) in columns.iter().rev() {
        if expr.as_column() != Some(column.id) && used.remove(&column.id) {
            add_used(expr, &mut used);
            kept.push((column.clone(), expr.clone()));
        }
    }
    kept.reverse();
    Ok(prune(input, used)?.extend(kept))
}
