//! Running a subquery for every distinct outer value at once.

use std::sync::Arc;

use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, Comparison, Expr};
use flintframe_plan::{Error, Result, recurse};
use hashbrown::HashMap;

use super::{add_all_used, depends_on, join_groups};
use crate::optimize::normalize::{all_same, row_number};
use crate::{ColumnSet, JoinKind, Operator, Plan, by_place, fresh_like, id_set, passed_on, substitute};

pub struct Domain {
    pub left: Plan,
    outer: Vec<Column>,
    outer_ids: ColumnSet,
}

impl Domain {
    pub fn new(mut left: Plan, outer: Vec<Column>) -> Self {
        // The left side is read more than once, and must give the same rows each time.
        if left.any(&mut |node| {
            node.operator().is_volatile()
                || matches!(node.operator(), Operator::Limit { .. } | Operator::Distinct { .. })
        }) && stands_alone(&left)
        {
            left = left.then(Operator::Stored { store: Arc::default() });
        }
        Self { left, outer_ids: id_set(&outer), outer }
    }

    /// The distinct outer values, in new columns.
    fn values(&self) -> Result<(Plan, Vec<Column>)> {
        let mut renamed = HashMap::new();
        let copy = self.left.copy(&mut renamed)?;
        let values: Vec<Column> = self.outer.iter().map(|column| renamed[&column.id].clone()).collect();
        Ok((copy.then(Operator::Distinct { keys: values.clone() }).select(&values), values))
    }

    /// The rows that `plan` gives for each of the outer values, with further columns that hold those values.
    pub fn push_into(&self, plan: &Plan) -> Result<(Plan, Vec<Column>)> {
        recurse(|| match plan.operator() {
            _ if !depends_on(plan, &self.outer_ids) => {
                let (domain, values) = self.values()?;
                Ok((domain.join(plan.clone(), JoinKind::Inner, Expr::boolean(true)), values))
            }
            Operator::Values { columns, rows } => {
                self.unary(&Operator::Expand { columns: columns.clone(), rows: rows.clone() }, self.values()?)
            }
            Operator::Join { kind, .. } => self.join(plan, kind),
            Operator::Union { columns } => {
                let values: Vec<Column> = self.outer.iter().map(fresh_like).collect();
                let branch = |input: &Plan| {
                    self.push_into(input).map(|(branch, values)| branch.select(&[input.columns(), &values].concat()))
                };
                let inputs = plan.inputs().iter().map(branch).collect::<Result<_>>()?;
                Ok((Plan::new(Operator::Union { columns: [&columns[..], &values].concat() }, inputs), values))
            }
            Operator::Limit { offset, count } => self.limit(plan.input(), *offset, *count),
            Operator::Sort { .. } | Operator::Repartition { .. } => self.push_into(plan.input()),
            Operator::Recursive { .. }
            | Operator::Tail { .. }
            | Operator::Enumerate { .. }
            | Operator::Stored { .. }
            | Operator::Observe { .. } => Err(Error::not_implemented(
                "An outer column below a recursive query, a cache or a row count in a subquery",
            )),
            operator => self.unary(operator, self.push_into(plan.input())?),
        })
    }

    fn bind(&self, operator: &Operator, values: &[Column]) -> Result<Operator> {
        let substitution = by_place(&self.outer, values);
        operator.map_exprs(&mut |expr| substitute(expr, &substitution))
    }

    fn unary(&self, operator: &Operator, (input, mut values): (Plan, Vec<Column>)) -> Result<(Plan, Vec<Column>)> {
        let mut operator = self.bind(operator, &values)?;
        match &mut operator {
            Operator::Aggregate { keys, aggregates } if keys.is_empty() => {
                let (domain, every_value) = self.values()?;
                let joined =
                    join_groups(domain, input, passed_on(&values), aggregates, all_same(&every_value, &values))?;
                return Ok((joined, every_value));
            }
            Operator::Aggregate { keys: columns, .. } | Operator::Project { columns } => {
                columns.extend(passed_on(&values))
            }
            Operator::Distinct { keys } => keys.extend_from_slice(&values),
            Operator::Window { partition_by, .. } => partition_by.extend(values.iter().map(Column::expr)),
            Operator::Expand { columns, rows } => {
                rows.iter_mut().for_each(|row| row.extend(values.iter().map(Column::expr)));
                values = values.iter().map(fresh_like).collect();
                columns.extend_from_slice(&values);
            }
            _ => {}
        }
        Ok((input.then(operator), values))
    }

    fn join(&self, plan: &Plan, kind: &JoinKind) -> Result<(Plan, Vec<Column>)> {
        let (left, left_values) = self.push_into(plan.input())?;
        let right = &plan.inputs()[1];
        if !matches!(kind, JoinKind::Right | JoinKind::Full) && !depends_on(right, &self.outer_ids) {
            return Ok((Plan::new(self.bind(plan.operator(), &left_values)?, vec![left, right.clone()]), left_values));
        }
        let (right, right_values) = self.push_into(right)?;
        let mut operator = self.bind(plan.operator(), &left_values)?;
        if let Operator::Join { condition, .. } = &mut operator {
            *condition = Expr::and([all_same(&left_values, &right_values), condition.clone()]);
        }
        let joined = Plan::new(operator, vec![left, right]);
        Ok(match kind {
            JoinKind::Right => (joined, right_values),
            JoinKind::Full => {
                let either = |(left, right): (&Column, &Column)| {
                    (fresh_like(left), Expr::coalesce(vec![left.expr(), right.expr()], left.data_type.clone()))
                };
                let definitions: Vec<_> = left_values.iter().zip(&right_values).map(either).collect();
                let values = definitions.iter().map(|(column, _)| column.clone()).collect();
                (joined.extend(definitions), values)
            }
            _ => (joined, left_values),
        })
    }

    /// A limit for each outer value: a filter on the row's number among that value's rows.
    fn limit(&self, input: &Plan, offset: usize, count: Option<usize>) -> Result<(Plan, Vec<Column>)> {
        let (rows, values) = self.push_into(input)?;
        let (call, number) = row_number();
        let window = Operator::Window {
            partition_by: values.iter().map(Column::expr).collect(),
            order_by: sort_keys(input),
            calls: vec![call],
        };
        let bound = |comparison, bound: usize| {
            number.expr().compare(comparison, Expr::int(bound.try_into().unwrap_or(i32::MAX)))
        };
        let last = count.map(|count| bound(Comparison::LessOrEqual, offset.saturating_add(count)));
        let condition = Expr::and([bound(Comparison::Greater, offset)].into_iter().chain(last));
        Ok((rows.then(self.bind(&window, &values)?).filter(condition), values))
    }
}

fn sort_keys(mut plan: &Plan) -> Vec<SortKey> {
    loop {
        match plan.operator() {
            Operator::Sort { keys, .. } => return keys.clone(),
            Operator::Extend { .. } | Operator::Filter { .. } | Operator::Limit { .. } => plan = plan.input(),
            _ => return Vec::new(),
        }
    }
}

/// Whether the plan can run by itself, being no part of a further subquery or of a recursion.
fn stands_alone(plan: &Plan) -> bool {
    let mut free = ColumnSet::new();
    add_all_used(plan, &mut free);
    let recursive = plan.any(&mut |node| {
        node.columns().iter().for_each(|column| _ = free.remove(&column.id));
        matches!(node.operator(), Operator::WorkTable { .. })
    });
    !recursive && free.is_empty()
}
