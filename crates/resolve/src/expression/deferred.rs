//! The parts of expressions that need an operator of their own.
//!
//! While a clause is resolved, a new column stands in for each aggregate, window function, subquery
//! and generator. Expressions so stay plain trees, and `place` later adds the operators that define those columns.

use std::collections::{HashMap, HashSet};

use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, ColumnId, Expr};
use flintframe_logical::{Bound, Frame};

use super::subquery::Subquery;
use super::time_window::TimeWindow;

#[derive(Clone, PartialEq)]
pub(crate) enum Work {
    Aggregate {
        call: Expr,
        distinct: bool,
        filter: Option<Expr>,
    },
    /// `grouping` or `grouping_id`.
    Grouping {
        keys: Vec<Expr>,
        is_id: bool,
        label: String,
    },
    Window(Window),
    Subquery(Subquery),
    Generate {
        call: Expr,
    },
    TimeWindow(TimeWindow),
    /// An alias's value, which is computed once however often the alias is used.
    Value(Expr),
}

#[derive(Clone, PartialEq)]
pub(crate) struct Window {
    pub call: Expr,
    pub filter: Option<Expr>,
    pub partition_by: Vec<Expr>,
    pub order_by: Vec<SortKey>,
    pub frame: Frame,
}

pub(crate) struct Step {
    pub work: Work,
    pub columns: Vec<Column>,
}

#[derive(Default)]
pub(crate) struct Deferred {
    /// Each uses only the columns of those before it.
    pub steps: Vec<Step>,
    pub placed: HashSet<usize>,
    by_column: HashMap<ColumnId, usize>,
    by_inputs: HashMap<Vec<Expr>, Vec<usize>>,
    twins: HashMap<ColumnId, Expr>,
}

impl Work {
    pub fn is_aggregate(&self) -> bool {
        matches!(self, Self::Aggregate { .. })
    }

    pub fn is_window(&self) -> bool {
        matches!(self, Self::Window(_))
    }

    pub fn is_generator(&self) -> bool {
        matches!(self, Self::Generate { .. })
    }

    /// The expressions that it needs of the operator's input.
    pub fn inputs_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Aggregate { call, filter, .. } => std::iter::once(call).chain(filter).collect(),
            Self::Grouping { keys, .. } => keys.iter_mut().collect(),
            Self::Window(Window { call, filter, partition_by, order_by, frame }) => {
                let mut inputs: Vec<_> = std::iter::once(call).chain(filter).chain(partition_by).collect();
                inputs.extend(order_by.iter_mut().map(|key| &mut key.expr));
                for bound in [&mut frame.start, &mut frame.end] {
                    if let Bound::Value { key, limit } = bound {
                        inputs.extend([key, limit]);
                    }
                }
                inputs
            }
            Self::Subquery(subquery) => {
                subquery.captures.iter_mut().map(|(_, expr)| expr).chain(&mut subquery.operands).collect()
            }
            Self::TimeWindow(window) => vec![&mut window.value, &mut window.condition],
            Self::Generate { call } | Self::Value(call) => vec![call],
        }
    }

    pub fn inputs(&self) -> Vec<Expr> {
        self.clone().inputs_mut().into_iter().map(|expr| expr.clone()).collect()
    }
}

impl Deferred {
    /// What stands in for the work: this column, or that of the same work if it is here already.
    pub fn add(&mut self, work: Work, column: Column) -> Expr {
        let same = self.by_inputs.entry(work.inputs()).or_default();
        match same
            .iter()
            .find(|place| self.steps[**place].work == work)
            .map(|place| self.steps[*place].columns[0].expr())
        {
            // A subquery's plan can stand at only one place, and its twin may be needed on the other side of an aggregation.
            Some(twin) if matches!(work, Work::Subquery(_)) => drop(self.twins.insert(column.id, twin)),
            Some(existing) => return existing,
            None => same.push(self.steps.len()),
        }
        self.push(work, vec![column.clone()]);
        column.expr()
    }

    pub fn push(&mut self, work: Work, columns: Vec<Column>) {
        self.by_column.extend(columns.iter().map(|column| (column.id, self.steps.len())));
        self.steps.push(Step { work, columns });
    }

    /// The place of the step that an expression stands in for.
    pub fn step_of(&self, expr: &Expr) -> Option<usize> {
        self.by_column.get(&expr.as_column()?).copied()
    }

    /// An earlier stand-in for the same subquery.
    pub fn twin(&self, expr: &Expr) -> Option<Expr> {
        self.twins.get(&expr.as_column()?).cloned()
    }

    /// The places, in order, of the steps that these expressions need, directly or through those that `enter` admits.
    pub fn reach(&self, exprs: &[Expr], enter: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let mut found = std::collections::BTreeSet::new();
        let mut waiting = if self.steps.is_empty() { Vec::new() } else { exprs.to_vec() };
        while let Some(expr) = waiting.pop() {
            expr.for_each_column(&mut |id| {
                if let Some(place) = self.by_column.get(&id)
                    && found.insert(*place)
                    && enter(*place)
                {
                    waiting.extend(self.steps[*place].work.inputs());
                }
            });
        }
        found.into_iter().collect()
    }

    pub fn uses(&self, expr: &Expr, test: fn(&Work) -> bool) -> bool {
        self.reach(std::slice::from_ref(expr), &|_| true).into_iter().any(|place| test(&self.steps[place].work))
    }
}
