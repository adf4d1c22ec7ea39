//! Plans as text.

use std::fmt::{Display, Write};
use std::sync::Arc;

use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, Expr, ExprKind};
use flintframe_plan::Result;
use hashbrown::HashMap;

use crate::{AggregateCall, Estimator, JoinKind, Operator, Partitioning, Plan, id_set, split_join_condition};

/// Lines are indented no further than this, so that the text of a deep plan stays linear in its size.
const DEEPEST_INDENT: usize = 40;

/// One line for each operator. `names` are those of the plan's output. With an estimator, joins show how they will run.
/// `note` gives the end of each line.
pub fn explain(
    plan: &Plan,
    names: &[String],
    mut estimator: Option<&mut Estimator>,
    note: &dyn Fn(&Plan) -> String,
) -> Result<String> {
    let mut labels: HashMap<String, &str> = HashMap::new();
    let mut text = String::new();
    let mut pending = vec![(plan, 0)];
    while let Some((plan, depth)) = pending.pop() {
        if let Operator::Scan { source, columns, .. } = plan.operator() {
            labels.extend(
                columns.iter().map(|(place, column)| (column.id.to_string(), source.fields()[*place].name.as_str())),
            );
        }
        let line = match (plan.operator(), &mut estimator) {
            (Operator::Join { kind, condition }, Some(estimator)) => {
                let (keys, _) = split_join_condition(
                    condition,
                    &id_set(plan.input().columns()),
                    &id_set(plan.inputs()[1].columns()),
                );
                let method =
                    if keys.is_empty() && !matches!(kind, JoinKind::In { .. }) { "NestedLoop" } else { "Hash" };
                let side = if estimator.holds_left(plan)? { "left" } else { "right" };
                format!("{method}{}, holding the {side} side, about {:.0} rows", describe(plan), estimator.rows(plan)?)
            }
            _ => describe(plan),
        };
        let branch =
            if depth == 0 { String::new() } else { format!("{}+- ", "   ".repeat(depth.min(DEEPEST_INDENT) - 1)) };
        writeln!(text, "{branch}{line}{}", note(plan))?;
        pending.extend(plan.inputs().iter().rev().map(|input| (input, depth + 1)));
    }
    labels.extend(plan.columns().iter().zip(names).map(|(column, name)| (column.id.to_string(), name.as_str())));
    Ok(replace_ids(&text, |id| format!("{}{id}", labels.get(id).unwrap_or(&""))))
}

/// A text that two plans share only if they give the same rows, whatever their columns' ids and names.
pub fn fingerprint(plan: &Plan) -> Result<String> {
    let mut text = String::new();
    // Constants are kept apart, since one may look like a column's id.
    let mut data = String::new();
    let mut pending = vec![plan];
    while let Some(plan) = pending.pop() {
        pending.extend(plan.inputs());
        match plan.operator() {
            Operator::Scan { source, columns, .. } => {
                write!(data, "{:p}{}", Arc::as_ptr(source).cast::<()>(), list(columns.iter().map(|(place, _)| place)))?;
            }
            Operator::Memory { partitions, columns } => {
                write!(data, "{:p}{}", Arc::as_ptr(partitions), list(columns.iter().map(|(place, _)| place)))?;
            }
            _ => {}
        }
        write!(text, "{};{}", describe(plan), list(plan.operator().exprs()))?;
        for expr in plan.operator().exprs() {
            expr.any(&mut |node| {
                match node.kind() {
                    ExprKind::Literal(constant) => data.push_str(&format!("{:?}", constant.to_string())),
                    ExprKind::InSet(set) => data.push_str(&list(
                        (0..set.values().len()).map(|place| format!("{:?}", set.values().slice(place, 1))),
                    )),
                    _ => {}
                }
                data.push_str(&node.data_type().to_string());
                false
            });
        }
    }
    let mut numbers: HashMap<String, usize> = HashMap::new();
    let renumber = |id: &str| {
        let next = numbers.len();
        format!("#{}", numbers.entry_ref(id).or_insert(next))
    };
    Ok(replace_ids(&text, renumber) + &data)
}

fn replace_ids(text: &str, mut replacement: impl FnMut(&str) -> String) -> String {
    let mut replaced = String::new();
    let mut rest = text;
    while let Some(start) = rest.find('#') {
        let end = start + 1 + rest[start + 1..].bytes().take_while(u8::is_ascii_digit).count();
        replaced.extend([&rest[..start], &replacement(&rest[start..end])]);
        rest = &rest[end..];
    }
    replaced + rest
}

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

fn definitions(columns: &[(Column, Expr)]) -> String {
    list(columns.iter().map(|(column, expr)| {
        if expr.as_column() == Some(column.id) { expr.to_string() } else { format!("{expr} AS {}", column.id) }
    }))
}

fn aggregates(calls: &[AggregateCall]) -> String {
    list(calls.iter().map(|call| {
        let filter = call.filter.as_ref().map(|filter| format!(" WHERE {filter}")).unwrap_or_default();
        format!("{}{}{filter} AS {}", if call.distinct { "DISTINCT " } else { "" }, call.call, call.column.id)
    }))
}

fn sort_keys(keys: &[SortKey]) -> String {
    list(keys.iter().map(|key| {
        format!(
            "{} {} NULLS {}",
            key.expr,
            if key.descending { "DESC" } else { "ASC" },
            if key.nulls_first { "FIRST" } else { "LAST" }
        )
    }))
}

fn join(kind: &JoinKind, condition: &Expr) -> String {
    match kind {
        JoinKind::Exists(column) => format!("Exists AS {}, {condition}", column.id),
        JoinKind::In { column, test } => format!("In {test} AS {}, {condition}", column.id),
        other => format!("{other:?}, {condition}"),
    }
}

fn describe(plan: &Plan) -> String {
    let ids = |columns: &[Column]| list(columns.iter().map(|column| column.id));
    let output = ids(plan.columns());
    match plan.operator() {
        Operator::Scan { source, filters, .. } if filters.is_empty() => format!("Scan {source} {output}"),
        Operator::Scan { source, filters, .. } => format!("Scan {source} {output}, PushedFilters: {}", list(filters)),
        Operator::Memory { .. } => format!("InMemoryScan {output}"),
        Operator::Values { rows, .. } => format!("Values {output}, {} rows", rows.len()),
        Operator::Range { start, end, step, .. } => format!("Range ({start}, {end}, step={step}) {output}"),
        Operator::Stored { .. } => format!("InMemoryStore {output}"),
        Operator::Project { columns } => format!("Project {}", definitions(columns)),
        Operator::Extend { columns } => format!("Extend {}", definitions(columns)),
        Operator::Filter { condition } => format!("Filter {condition}"),
        Operator::Generate { call, outer, columns } => {
            format!("Generate {}{call} AS {}", if *outer { "OUTER " } else { "" }, ids(columns))
        }
        Operator::Expand { rows, .. } => format!("Expand {} AS {output}", list(rows.iter().map(list))),
        Operator::Aggregate { keys, aggregates: calls } => {
            format!("Aggregate {}, {}", definitions(keys), aggregates(calls))
        }
        Operator::Distinct { keys } => format!("Distinct {}", ids(keys)),
        Operator::Window { partition_by, order_by, calls } => {
            let calls = calls.iter().map(|call| {
                format!("{} from {:?} to {:?} AS {}", call.call, call.frame.start, call.frame.end, call.column.id)
            });
            format!("Window {}, {}, {}", list(calls), list(partition_by), sort_keys(order_by))
        }
        Operator::Contenders { keys, first, count } => {
            format!("TopRowsByGroup {count}, {}, {}", list(keys), sort_keys(std::slice::from_ref(first)))
        }
        Operator::Enumerate { column } => format!("Enumerate {}", column.id),
        Operator::Sort { keys, limit: Some(limit), .. } => format!("TopRows {limit}, {}", sort_keys(keys)),
        Operator::Sort { keys, within_partitions: true, .. } => format!("SortWithinPartitions {}", sort_keys(keys)),
        Operator::Sort { keys, .. } => format!("Sort {}", sort_keys(keys)),
        Operator::Limit { offset, count: Some(count) } => format!("Limit {count}, offset {offset}"),
        Operator::Limit { offset, count: None } => format!("Offset {offset}"),
        Operator::Tail { count } => format!("Tail {count}"),
        Operator::Repartition { scheme: Partitioning::RoundRobin, count } => format!("Repartition {count}"),
        Operator::Repartition { scheme: Partitioning::ByValue(value), count } => {
            format!("Repartition {count}, {value}")
        }
        Operator::Repartition { scheme: Partitioning::Range(keys), count } => {
            format!("RepartitionByRange {count}, {}", sort_keys(keys))
        }
        Operator::Repartition { scheme: Partitioning::Coalesce, count } => format!("Coalesce {count}"),
        Operator::Broadcast => "Broadcast".into(),
        Operator::Observe { aggregates: calls, .. } => format!("Observe {}", aggregates(calls)),
        Operator::Join { kind, condition } => format!("Join {}", join(kind, condition)),
        Operator::Apply { kind, condition } => format!("Subquery {}", join(kind, condition)),
        Operator::Union { .. } => format!("Union {output}"),
        Operator::Intersect { all } => format!("Intersect{}", if *all { " All" } else { "" }),
        Operator::Except { all } => format!("Except{}", if *all { " All" } else { "" }),
        Operator::Recursive { .. } => format!("Recursive {output}"),
        Operator::WorkTable { .. } => format!("PreviousLevel {output}"),
    }
}
