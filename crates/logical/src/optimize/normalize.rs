//! The first pass, which leaves fewer kinds of operator for the others.
//!
//! Columns are known by id, so it does no harm for an operator to pass on more of them than it was
//! asked to. Each chain of projections therefore becomes one `Extend`, and `Project` remains only
//! below operators that take columns by place. `prune` narrows everything again at the end.

use flintframe_expr::{Column, Comparison, Expr, ExprKind, WindowFunction};
use flintframe_plan::{DataType, Result, recurse};

use super::decorrelate::decorrelate;
use super::simplify::simplify;
use crate::{AggregateCall, Bound, Frame, JoinKind, Operator, Plan, WindowCall, id_set};

pub fn normalize(plan: &Plan) -> Result<Plan> {
    recurse(|| match plan.operator() {
        Operator::Project { .. } | Operator::Extend { .. } => projections(plan),
        Operator::Stored { store } => Ok(match store.get() {
            Some(partitions) => Plan::new(
                Operator::Memory { partitions, columns: plan.columns().iter().cloned().enumerate().collect() },
                Vec::new(),
            ),
            None => plan.clone(),
        }),
        Operator::Union { .. } => union(plan),
        Operator::Recursive { .. } => plan.map_inputs(&mut exact),
        Operator::Intersect { all } => set_operation(plan, JoinKind::Semi, *all),
        Operator::Except { all } => set_operation(plan, JoinKind::Anti, *all),
        operator => {
            let mut inputs = plan.inputs().iter().map(normalize).collect::<Result<Vec<_>>>()?;
            if let [left, right] = &inputs[..]
                && !id_set(left.columns()).is_disjoint(&id_set(right.columns()))
            {
                // One subplan stands on both sides, and only the projections kept its columns apart.
                inputs = inputs.into_iter().zip(plan.inputs()).map(|(new, old)| new.select(old.columns())).collect();
            }
            match operator.map_exprs(&mut simplify)? {
                Operator::Apply { kind, condition } => {
                    decorrelate(inputs[0].clone(), inputs[1].clone(), kind, condition)
                }
                Operator::Aggregate { keys, aggregates } => Ok(aggregate(inputs[0].clone(), keys, aggregates)),
                operator => Ok(Plan::new(operator, inputs)),
            }
        }
    })
}

/// The normalized plan with exactly the columns that it had.
fn exact(plan: &Plan) -> Result<Plan> {
    Ok(normalize(plan)?.select(plan.columns()))
}

fn projections(top: &Plan) -> Result<Plan> {
    let mut plan = top;
    let mut definitions = Vec::new();
    while let Operator::Project { columns } | Operator::Extend { columns } = plan.operator() {
        for (column, expr) in columns.iter().rev().filter(|(column, expr)| expr.as_column() != Some(column.id)) {
            definitions.push((column.clone(), simplify(expr)?));
        }
        plan = plan.input();
    }
    definitions.reverse();
    Ok(normalize(plan)?.extend(definitions))
}

/// One union for a whole tree of them.
fn union(top: &Plan) -> Result<Plan> {
    let mut inputs = Vec::new();
    let mut pending: Vec<&Plan> = top.inputs().iter().rev().collect();
    while let Some(plan) = pending.pop() {
        match plan.operator() {
            Operator::Union { .. } => pending.extend(plan.inputs().iter().rev()),
            Operator::Project { columns } if only_renames(columns, plan.input()) => pending.push(plan.input()),
            _ => inputs.push(exact(plan)?),
        }
    }
    Ok(Plan::new(top.operator().clone(), inputs))
}

fn only_renames(columns: &[(Column, Expr)], input: &Plan) -> bool {
    columns.iter().map(|(_, expr)| expr.as_column()).eq(input.columns().iter().map(|column| Some(column.id)))
}

/// The n-th copy of a row on the left matches the n-th copy on the right.
fn set_operation(plan: &Plan, kind: JoinKind, all: bool) -> Result<Plan> {
    let side = |input: &Plan| -> Result<(Plan, Vec<Column>)> {
        let (mut plan, mut keys) = (exact(input)?, input.columns().to_vec());
        if all {
            let (call, number) = row_number();
            plan = plan.then(Operator::Window {
                partition_by: keys.iter().map(Column::expr).collect(),
                order_by: Vec::new(),
                calls: vec![call],
            });
            keys.push(number);
        }
        Ok((plan, keys))
    };
    let (left, keys) = side(plan.input())?;
    let (right, right_keys) = side(&plan.inputs()[1].copy(&mut Default::default())?)?;
    let joined = left.join(right, kind, all_same(&keys, &right_keys));
    Ok(if all { joined } else { joined.then(Operator::Distinct { keys }) })
}

pub(super) fn row_number() -> (WindowCall, Column) {
    let call = Expr::new(ExprKind::Window(WindowFunction::RowNumber), Vec::new(), DataType::Int, false);
    let column = call.fresh_column();
    (
        WindowCall {
            column: column.clone(),
            call,
            frame: Frame { start: Bound::Unbounded, end: Bound::Rows(0) },
            filter: None,
        },
        column,
    )
}

pub(super) fn all_same(left: &[Column], right: &[Column]) -> Expr {
    Expr::and(left.iter().zip(right).map(|(left, right)| left.expr().compare(Comparison::Same, right.expr())))
}

/// Computes equal aggregates once. Where all are `DISTINCT` over the same values, removes the
/// duplicates first, which every thread can share in however few groups there are.
fn aggregate(mut input: Plan, mut keys: Vec<(Column, Expr)>, calls: Vec<AggregateCall>) -> Plan {
    let mut first_of_kind = hashbrown::HashMap::new();
    let (mut aggregates, mut repeats) = (Vec::new(), Vec::new());
    for call in calls {
        let first = first_of_kind
            .entry((call.call.clone(), call.distinct, call.filter.clone()))
            .or_insert_with(|| call.column.clone());
        if first.id == call.column.id { aggregates.push(call) } else { repeats.push((call.column, first.expr())) }
    }
    input = super::callback::hoist(input, &mut keys, &mut aggregates);
    if let Some(args) = aggregates.first().map(|first| first.call.args().to_vec())
        && aggregates.iter().all(|each| {
            each.distinct && each.filter.is_none() && each.call.args() == args && !each.is_order_sensitive()
        })
    {
        let mut definitions = Vec::new();
        let mut computed = |expr: &Expr| {
            if expr.is_constant() {
                return expr.clone();
            }
            let column = expr.fresh_column();
            definitions.push((column.clone(), expr.clone()));
            column.expr()
        };
        keys.iter_mut().for_each(|(_, key)| *key = computed(key));
        let args: Vec<_> = args.iter().map(computed).collect();
        input = input.then(match definitions[..] {
            [] => Operator::Limit { offset: 0, count: Some(1) },
            _ => Operator::Aggregate { keys: definitions, aggregates: Vec::new() },
        });
        for each in &mut aggregates {
            each.call = each.call.with_args(args.clone());
            each.distinct = false;
        }
    }
    input.then(Operator::Aggregate { keys, aggregates }).extend(repeats)
}
