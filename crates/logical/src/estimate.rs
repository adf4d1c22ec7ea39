//! Guesses of how many rows a plan gives, for choosing the order and the sides of joins.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::natives;
use flintframe_expr::{ColumnId, Comparison, Expr, ExprKind};
use flintframe_formats::Source;
use flintframe_plan::{Result, recurse};
use hashbrown::HashMap;

use crate::{JoinKey, JoinKind, Operator, Plan, conjuncts, id_set, split_join_condition};

/// The share of rows that pass a condition of which nothing is known.
const UNKNOWN_SELECTIVITY: f64 = 0.25;
/// The share that pass an equality with a constant, where the number of values is unknown.
const EQUALITY_SELECTIVITY: f64 = 0.1;

/// What is known of a column in the table that it comes from, before any filter.
#[derive(Clone, Copy)]
struct Origin {
    table_rows: f64,
    distinct: Option<f64>,
    range: Option<(f64, f64)>,
}

#[derive(Default)]
pub struct Estimator {
    /// By the node's address, which holding the node keeps unique.
    rows: HashMap<usize, (Plan, f64)>,
    origins: HashMap<ColumnId, Origin>,
}

impl Estimator {
    pub fn rows(&mut self, plan: &Plan) -> Result<f64> {
        if let Some((_, rows)) = self.rows.get(&plan.address()) {
            return Ok(*rows);
        }
        let rows = recurse(|| self.estimate(plan))?.max(1.0);
        self.rows.insert(plan.address(), (plan.clone(), rows));
        for column in plan.columns() {
            self.origins.entry(column.id).or_insert(Origin { table_rows: rows, distinct: None, range: None });
        }
        Ok(rows)
    }

    /// Lets go of a plan, and of the rows that it may hold.
    pub fn forget(&mut self, plan: &Plan) {
        self.rows.remove(&plan.address());
        plan.inputs().iter().for_each(|input| self.forget(input));
    }

    fn estimate(&mut self, plan: &Plan) -> Result<f64> {
        let inputs = plan.inputs().iter().map(|input| self.rows(input)).collect::<Result<Vec<_>>>()?;
        Ok(match plan.operator() {
            Operator::Scan { source, columns, filters, .. } => {
                self.scan(source, columns)? * self.selectivity_of_all(filters)
            }
            Operator::Memory { partitions, .. } => {
                partitions.iter().flatten().map(|batch| batch.num_rows() as f64).sum()
            }
            Operator::Values { rows, .. } => rows.len() as f64,
            Operator::Range { start, end, step, .. } => (*end as f64 - *start as f64) / *step as f64,
            Operator::WorkTable { .. } => 100.0,
            Operator::Filter { condition } => inputs[0] * self.selectivity(condition),
            Operator::Project { columns } | Operator::Extend { columns } => {
                self.inherit(columns);
                inputs[0]
            }
            Operator::Generate { .. } => inputs[0] * 4.0,
            Operator::Expand { rows, .. } => inputs[0] * rows.len() as f64,
            Operator::Aggregate { keys, .. } => {
                self.inherit(keys);
                self.groups(keys.iter().map(|(_, key)| key.clone()), inputs[0])
            }
            Operator::Distinct { keys } => self.groups(keys.iter().map(|key| key.expr()), inputs[0]),
            Operator::Limit { count: Some(count), .. } | Operator::Tail { count } => inputs[0].min(*count as f64),
            Operator::Union { .. } | Operator::Recursive { .. } => inputs.iter().sum(),
            Operator::Join { kind, condition } => {
                let (keys, rest) = split_join_condition(
                    condition,
                    &id_set(plan.input().columns()),
                    &id_set(plan.inputs()[1].columns()),
                );
                let pairs = inputs[0] * inputs[1] * self.join_selectivity(&keys) * self.selectivity_of_all(&rest);
                match kind {
                    JoinKind::Inner => pairs,
                    JoinKind::Left => pairs.max(inputs[0]),
                    JoinKind::Right => pairs.max(inputs[1]),
                    JoinKind::Full => pairs.max(inputs[0]).max(inputs[1]),
                    JoinKind::Semi => pairs.min(inputs[0]),
                    JoinKind::Anti => inputs[0] * 0.5,
                    _ => inputs[0],
                }
            }
            _ => inputs[0],
        })
    }

    fn scan(&mut self, source: &Arc<dyn Source>, columns: &[(usize, flintframe_expr::Column)]) -> Result<f64> {
        let statistics = source.statistics()?;
        for (place, column) in columns {
            let known = statistics.columns.get(*place).cloned().unwrap_or_default();
            let range = known.range.and_then(|range| number(&range, 0).zip(number(&range, 1)));
            let span =
                range.filter(|_| !column.data_type.is_floating()).map(|(least, greatest)| greatest - least + 1.0);
            let distinct = span.or(known.distinct).map(|distinct| distinct.clamp(1.0, statistics.rows.max(1.0)));
            self.origins.insert(column.id, Origin { table_rows: statistics.rows, distinct, range });
        }
        Ok(statistics.rows)
    }

    fn inherit(&mut self, definitions: &[(flintframe_expr::Column, Expr)]) {
        for (column, expr) in definitions {
            if let Some(origin) = self.origin(expr) {
                self.origins.insert(column.id, origin);
            }
        }
    }

    /// A function of one column is taken to have as many values as the column, though not its range.
    fn origin(&self, expr: &Expr) -> Option<Origin> {
        if let Some(id) = expr.as_column() {
            return self.origins.get(&id).copied();
        }
        let mut ids = Vec::new();
        expr.for_each_column(&mut |id| ids.push(id));
        let [id] = ids[..] else { return None };
        self.origins.get(&id).map(|origin| Origin { range: None, ..*origin })
    }

    /// About how many values an expression has before any filter, once the plan below it has been estimated.
    pub fn distinct(&self, expr: &Expr) -> Option<f64> {
        self.origin(expr).map(|origin| origin.distinct.unwrap_or(origin.table_rows).max(1.0))
    }

    fn groups(&self, keys: impl Iterator<Item = Expr>, rows: f64) -> f64 {
        keys.map(|key| self.distinct(&key).unwrap_or(rows)).product::<f64>().min(rows)
    }

    /// The share of all pairs of rows that agree on these keys.
    ///
    /// Most joins follow a foreign key, whose values are those of the side that has fewer. Several
    /// keys are seldom independent: together they have no more values than the smaller table has rows.
    pub fn join_selectivity(&self, keys: &[JoinKey]) -> f64 {
        let (mut product, mut largest, mut table_rows) = (1.0, 1.0f64, 1.0f64);
        for key in keys {
            let sides = [&key.left, &key.right];
            let values = sides
                .iter()
                .filter_map(|side| self.distinct(side))
                .reduce(f64::min)
                .unwrap_or(1.0 / EQUALITY_SELECTIVITY);
            product *= values;
            largest = largest.max(values);
            table_rows = table_rows.max(
                sides.iter().filter_map(|side| Some(self.origin(side)?.table_rows)).reduce(f64::min).unwrap_or(values),
            );
        }
        1.0 / product.min(largest.max(table_rows))
    }

    /// Bounds on one column are taken together, as the two ends of a range.
    pub fn selectivity_of_all(&self, terms: &[Expr]) -> f64 {
        let mut ranges: HashMap<ColumnId, f64> = HashMap::new();
        let mut others = 1.0;
        for term in terms {
            match self.share_of_range(term) {
                Some((id, share)) => *ranges.entry(id).or_insert(1.0) -= 1.0 - share,
                None => others *= self.selectivity(term),
            }
        }
        ranges.values().map(|share| share.max(0.001)).product::<f64>() * others
    }

    fn share_of_range(&self, term: &Expr) -> Option<(ColumnId, f64)> {
        let (ExprKind::Compare(comparison), [column, bound]) = (term.kind(), term.args()) else { return None };
        let (least, greatest) = self.origin(column)?.range.filter(|(least, greatest)| least < greatest)?;
        let below = ((number(bound.as_literal()?.array(), 0)? - least) / (greatest - least)).clamp(0.0, 1.0);
        match comparison {
            Comparison::Less | Comparison::LessOrEqual => Some((column.as_column()?, below)),
            Comparison::Greater | Comparison::GreaterOrEqual => Some((column.as_column()?, 1.0 - below)),
            _ => None,
        }
    }

    fn selectivity(&self, condition: &Expr) -> f64 {
        let args = condition.args();
        let one_value =
            || self.origin(&args[0]).and_then(|origin| origin.distinct).map_or(EQUALITY_SELECTIVITY, f64::recip);
        recurse(|| match condition.kind() {
            ExprKind::And => self.selectivity_of_all(&conjuncts(condition)),
            ExprKind::Or => 1.0 - args.iter().map(|term| 1.0 - self.selectivity(term)).product::<f64>(),
            ExprKind::Not => 1.0 - self.selectivity(&args[0]),
            ExprKind::IsNull => EQUALITY_SELECTIVITY,
            ExprKind::InSet(set) => (one_value() * set.values().len() as f64).min(0.8),
            ExprKind::Compare(Comparison::Equal | Comparison::Same) => one_value(),
            ExprKind::Compare(Comparison::NotEqual) => 1.0 - one_value(),
            ExprKind::Compare(_) => self.share_of_range(condition).map_or(0.4, |(_, share)| share),
            _ => UNKNOWN_SELECTIVITY,
        })
    }

    /// Whether a join should hold its left side in memory and stream its right.
    ///
    /// Holding the right keeps the left's order, which is also what people expect of small tables.
    pub fn holds_left(&mut self, join: &Plan) -> Result<bool> {
        let (left, right) = (join.input(), &join.inputs()[1]);
        if matches!(join.operator(), Operator::Join { kind: JoinKind::In { .. }, .. }) || is_broadcast(right) {
            return Ok(false);
        }
        if is_broadcast(left) {
            return Ok(true);
        }
        let right_rows = self.rows(right)?;
        let is_inner = matches!(join.operator(), Operator::Join { kind: JoinKind::Inner, .. });
        let small_rows = if is_inner { SMALL_ROWS } else { SMALL_OUTER_ROWS };
        Ok(right_rows > small_rows && self.rows(left)? < right_rows && (is_inner || !left.is_sorted()))
    }
}

/// Work on this many rows is too little for a better plan to matter.
pub(crate) const SMALL_ROWS: f64 = 1000.0;

/// An outer join or a subquery reads as adding a column to the left side, whose order is worth more work.
const SMALL_OUTER_ROWS: f64 = 50_000.0;

fn is_broadcast(mut plan: &Plan) -> bool {
    while let Operator::Project { .. } | Operator::Extend { .. } | Operator::Filter { .. } = plan.operator() {
        plan = plan.input();
    }
    matches!(plan.operator(), Operator::Broadcast)
}

/// The number that an entry is stored as.
fn number(array: &ArrayRef, place: usize) -> Option<f64> {
    if array.is_null(place) {
        return None;
    }
    let value = match (array.data_type(), array.data_type().primitive_width()?) {
        (Arrow::Float32, _) => natives::<f32>(array)?[place].into(),
        (Arrow::Float64, _) => natives::<f64>(array)?[place],
        (Arrow::Decimal128(..), _) => natives::<i128>(array)?[place] as f64,
        (_, 1) => natives::<i8>(array)?[place].into(),
        (_, 2) => natives::<i16>(array)?[place].into(),
        (_, 4) => natives::<i32>(array)?[place].into(),
        _ => natives::<i64>(array)?[place] as f64,
    };
    Some(value).filter(|value| value.is_finite())
}
