//! Generic access to the expressions, columns and inputs of operators.

use flintframe_expr::{Column, ColumnId, Expr};
use flintframe_plan::{Result, recurse};
use hashbrown::{HashMap, HashSet};

use crate::{AggregateCall, Bound, JoinKind, Operator, Partitioning, Plan};

pub type ColumnSet = HashSet<ColumnId>;

/// What to put in the place of each of some columns.
pub type Substitution = HashMap<ColumnId, Expr>;

pub fn id_set(columns: &[Column]) -> ColumnSet {
    columns.iter().map(|column| column.id).collect()
}

pub fn used_columns<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> ColumnSet {
    let mut used = ColumnSet::new();
    exprs.into_iter().for_each(|expr| add_used(expr, &mut used));
    used
}

pub fn add_used(expr: &Expr, used: &mut ColumnSet) {
    expr.for_each_column(&mut |id| _ = used.insert(id));
}

pub fn uses_only(expr: &Expr, columns: &ColumnSet) -> bool {
    let mut only = true;
    expr.for_each_column(&mut |id| only &= columns.contains(&id));
    only
}

pub fn uses_any(expr: &Expr, columns: &ColumnSet) -> bool {
    expr.any(&mut |node| node.as_column().is_some_and(|id| columns.contains(&id)))
}

pub fn substitute(expr: &Expr, substitution: &Substitution) -> Result<Expr> {
    expr.rewrite(&mut |node| Ok(node.as_column().and_then(|id| substitution.get(&id)).cloned()))
}

/// Puts each of `to` in the place of the column that stands at the same place in `from`.
pub fn by_place(from: &[Column], to: &[Column]) -> Substitution {
    from.iter().zip(to).map(|(from, to)| (from.id, to.expr())).collect()
}

/// Columns that are passed on as they are.
pub fn passed_on(columns: &[Column]) -> Vec<(Column, Expr)> {
    columns.iter().map(|column| (column.clone(), column.expr())).collect()
}

pub fn fresh_like(column: &Column) -> Column {
    Column::fresh(column.data_type.clone(), column.nullable)
}

/// Every expression of an operator, and every column that it names outside them.
#[derive(Default)]
struct Parts<'a> {
    exprs: Vec<&'a mut Expr>,
    columns: Vec<&'a mut Column>,
}

impl<'a> Parts<'a> {
    fn definitions(&mut self, definitions: &'a mut [(Column, Expr)]) {
        for (column, expr) in definitions {
            self.columns.push(column);
            self.exprs.push(expr);
        }
    }

    fn aggregates(&mut self, aggregates: &'a mut [AggregateCall]) {
        for aggregate in aggregates {
            self.columns.push(&mut aggregate.column);
            self.exprs.push(&mut aggregate.call);
            self.exprs.extend(&mut aggregate.filter);
        }
    }

    fn of(operator: &'a mut Operator) -> Self {
        let mut parts = Self::default();
        match operator {
            Operator::Scan { columns, filters, .. } => {
                parts.columns.extend(columns.iter_mut().map(|(_, column)| column));
                parts.exprs.extend(filters);
            }
            Operator::Memory { columns, .. } => parts.columns.extend(columns.iter_mut().map(|(_, column)| column)),
            Operator::Values { columns, rows } | Operator::Expand { columns, rows } => {
                parts.columns.extend(columns);
                parts.exprs.extend(rows.iter_mut().flatten());
            }
            Operator::Range { column, .. } | Operator::Enumerate { column } => parts.columns.push(column),
            Operator::Project { columns } | Operator::Extend { columns } => parts.definitions(columns),
            Operator::Filter { condition } => parts.exprs.push(condition),
            Operator::Generate { call, columns, .. } => {
                parts.exprs.push(call);
                parts.columns.extend(columns);
            }
            Operator::Aggregate { keys: definitions, aggregates }
            | Operator::Observe { metrics: definitions, aggregates, .. } => {
                parts.definitions(definitions);
                parts.aggregates(aggregates);
            }
            Operator::Distinct { keys: columns }
            | Operator::Union { columns }
            | Operator::Recursive { columns, .. }
            | Operator::WorkTable { columns, .. } => parts.columns.extend(columns),
            Operator::Window { partition_by, order_by, calls } => {
                parts.exprs.extend(partition_by.iter_mut().chain(order_by.iter_mut().map(|key| &mut key.expr)));
                for call in calls {
                    parts.columns.push(&mut call.column);
                    parts.exprs.push(&mut call.call);
                    parts.exprs.extend(&mut call.filter);
                    for bound in [&mut call.frame.start, &mut call.frame.end] {
                        if let Bound::Value { key, limit } = bound {
                            parts.exprs.extend([key, limit]);
                        }
                    }
                }
            }
            Operator::Contenders { keys, first, .. } => parts.exprs.extend(keys.iter_mut().chain([&mut first.expr])),
            Operator::Sort { keys, .. } | Operator::Repartition { scheme: Partitioning::Range(keys), .. } => {
                parts.exprs.extend(keys.iter_mut().map(|key| &mut key.expr));
            }
            Operator::Repartition { scheme: Partitioning::ByValue(value), .. } => parts.exprs.push(value),
            Operator::Join { kind, condition } | Operator::Apply { kind, condition } => {
                parts.exprs.push(condition);
                match kind {
                    JoinKind::Exists(column) => parts.columns.push(column),
                    JoinKind::In { column, test } => {
                        parts.columns.push(column);
                        parts.exprs.push(test);
                    }
                    _ => {}
                }
            }
            Operator::Stored { .. }
            | Operator::Limit { .. }
            | Operator::Tail { .. }
            | Operator::Repartition { .. }
            | Operator::Broadcast
            | Operator::Intersect { .. }
            | Operator::Except { .. } => {}
        }
        parts
    }
}

impl Operator {
    pub fn exprs(&self) -> Vec<Expr> {
        match self {
            Self::Distinct { keys } => keys.iter().map(Column::expr).collect(),
            _ => Parts::of(&mut self.clone()).exprs.into_iter().map(|expr| expr.clone()).collect(),
        }
    }

    pub fn map_exprs(&self, change: &mut dyn FnMut(&Expr) -> Result<Expr>) -> Result<Self> {
        let mut operator = self.clone();
        for expr in Parts::of(&mut operator).exprs {
            *expr = change(expr)?;
        }
        Ok(operator)
    }

    pub fn is_volatile(&self) -> bool {
        self.exprs().iter().any(Expr::is_volatile)
    }
}

impl Plan {
    /// This operator over new inputs; the very same node when none has changed.
    pub fn map_inputs(&self, change: &mut dyn FnMut(&Self) -> Result<Self>) -> Result<Self> {
        let inputs = recurse(|| self.inputs().iter().map(change).collect::<Result<Vec<_>>>())?;
        let unchanged = inputs.iter().zip(self.inputs()).all(|(new, old)| new.address() == old.address());
        Ok(if unchanged { self.clone() } else { Self::new(self.operator().clone(), inputs) })
    }

    /// Whether some node passes the test.
    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        test(self) || recurse(|| self.inputs().iter().any(|input| input.any(test)))
    }

    /// The same plan with a new id for each column that it defines. `renamed` collects the new columns by their old ids.
    pub fn copy(&self, renamed: &mut HashMap<ColumnId, Column>) -> Result<Self> {
        let inputs = recurse(|| self.inputs().iter().map(|input| input.copy(renamed)).collect::<Result<_>>())?;
        let mut operator = self.operator().clone();
        let parts = Parts::of(&mut operator);
        for column in parts.columns {
            *column = renamed.entry(column.id).or_insert_with(|| fresh_like(column)).clone();
        }
        for expr in parts.exprs {
            *expr = expr.rewrite(&mut |node| Ok(node.as_column().and_then(|id| renamed.get(&id)).map(Column::expr)))?;
        }
        Ok(Self::new(operator, inputs))
    }

    /// Whether the rows come in an order that the user asked for.
    pub fn is_sorted(&self) -> bool {
        let mut plan = self;
        loop {
            match plan.operator() {
                Operator::Sort { .. } => return true,
                Operator::Aggregate { .. } | Operator::Window { .. } => return false,
                _ if plan.inputs().is_empty() => return false,
                _ => plan = plan.input(),
            }
        }
    }
}
