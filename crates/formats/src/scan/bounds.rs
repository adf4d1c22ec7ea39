//! Ruling out groups of rows, such as Parquet's row groups and ORC's stripes, by their statistics.

use std::collections::HashMap;

use arrow::array::{Array, ArrayRef, UInt32Array, UInt64Array};
use arrow::buffer::BooleanBuffer;
use arrow::compute::{SortOptions, concat, sort_to_indices, take};
use flintframe_expr::kernel::natives;
use flintframe_expr::{ColumnId, Comparison, Expr, ExprKind, Value};
use flintframe_plan::{Result, recurse};

use super::Projection;

/// A longer `IN` list is judged by its least and greatest values alone.
const MAX_LISTED_VALUES: usize = 64;

/// One column's statistics in each group; null where there are none.
pub struct Bounds {
    pub least: ArrayRef,
    pub greatest: ArrayRef,
    pub null_counts: UInt64Array,
    pub distinct_counts: UInt64Array,
}

/// Of groups with these row counts, those that may hold a row that meets every filter.
/// `find` gives the bounds of the column at a place among the projection's fields.
pub fn possible_groups(rows: &[u64], projection: &Projection, find: &dyn Fn(usize) -> Option<Bounds>) -> BooleanBuffer {
    let mut judge = Judge { rows, find, projection, known: HashMap::new() };
    let all = BooleanBuffer::new_set(rows.len());
    projection.filters.iter().filter_map(|filter| judge.possible(filter)).fold(all, |all, each| &all & &each)
}

struct Judge<'a> {
    rows: &'a [u64],
    find: &'a dyn Fn(usize) -> Option<Bounds>,
    projection: &'a Projection,
    known: HashMap<ColumnId, Option<Bounds>>,
}

impl Judge<'_> {
    fn bounds(&mut self, column: &Expr) -> Option<&Bounds> {
        let id = column.as_column()?;
        let find = || (self.find)(self.projection.wanted.iter().find(|(_, each)| *each == id)?.0);
        self.known.entry(id).or_insert_with(find).as_ref()
    }

    /// `None` when the statistics say nothing of this filter.
    fn possible(&mut self, filter: &Expr) -> Option<BooleanBuffer> {
        let groups = self.rows;
        match (filter.kind(), filter.args()) {
            (ExprKind::And, terms) => {
                recurse(|| terms.iter().filter_map(|term| self.possible(term)).reduce(|all, each| &all & &each))
            }
            (ExprKind::Or, terms) => recurse(|| {
                terms
                    .iter()
                    .try_fold(BooleanBuffer::new_unset(groups.len()), |any, term| Some(&any | &self.possible(term)?))
            }),
            (ExprKind::IsNull, [column]) => {
                Some(self.bounds(column)?.null_counts.iter().map(|count| count != Some(0)).collect())
            }
            (ExprKind::Not, [inner]) if *inner.kind() == ExprKind::IsNull => {
                let counts = &self.bounds(&inner.args()[0])?.null_counts;
                Some(counts.iter().zip(groups).map(|(count, rows)| count != Some(*rows)).collect())
            }
            (ExprKind::Compare(comparison), [left, right]) => match (left.as_literal(), right.as_literal()) {
                (None, Some(value)) => self.compare(left, *comparison, value.array()),
                (Some(value), None) => self.compare(right, comparison.flipped(), value.array()),
                _ => None,
            },
            (ExprKind::InSet(set), [column]) if set.values().len() <= MAX_LISTED_VALUES => {
                let mut listed = (0..set.values().len()).filter(|place| set.values().is_valid(*place));
                listed.try_fold(BooleanBuffer::new_unset(groups.len()), |any, place| {
                    Some(&any | &self.compare(column, Comparison::Equal, &set.values().slice(place, 1))?)
                })
            }
            (ExprKind::InSet(set), [column]) => {
                let range = extremes(set.values(), set.values()).ok()??;
                let above = self.compare(column, Comparison::GreaterOrEqual, &range.slice(0, 1))?;
                Some(&above & &self.compare(column, Comparison::LessOrEqual, &range.slice(1, 1))?)
            }
            _ => None,
        }
    }

    fn compare(&mut self, column: &Expr, comparison: Comparison, value: &ArrayRef) -> Option<BooleanBuffer> {
        use Comparison::*;
        let Bounds { least, greatest, .. } = self.bounds(column)?;
        // NaN is the greatest number, yet writers leave it out of the bounds, or let it spoil them.
        if column.data_type().is_floating()
            && (matches!(comparison, NotEqual | Greater | GreaterOrEqual)
                || [least, greatest, value].into_iter().any(has_nan))
        {
            return None;
        }
        let holds = |bound: &ArrayRef, comparison: Comparison| {
            let result =
                comparison.apply(&Value::column(bound.clone()), &Value::scalar(value.clone()), bound.len()).ok()?;
            Some(result.iter().map(|holds| holds != Some(false)).collect::<BooleanBuffer>())
        };
        match comparison {
            Less | LessOrEqual => holds(least, comparison),
            Greater | GreaterOrEqual => holds(greatest, comparison),
            Equal | Same => Some(&holds(least, LessOrEqual)? & &holds(greatest, GreaterOrEqual)?),
            NotEqual => Some(&holds(least, NotEqual)? | &holds(greatest, NotEqual)?),
        }
    }
}

fn has_nan(array: &ArrayRef) -> bool {
    natives::<f64>(array).is_some_and(|values| values.iter().any(|value| value.is_nan()))
        || natives::<f32>(array).is_some_and(|values| values.iter().any(|value| value.is_nan()))
}

/// The least of the first and the greatest of the second, as an array of two.
pub fn extremes(low: &ArrayRef, high: &ArrayRef) -> Result<Option<ArrayRef>> {
    let first = |array: &ArrayRef, descending| -> Result<ArrayRef> {
        let place: UInt32Array = sort_to_indices(array, Some(SortOptions { descending, nulls_first: false }), Some(1))?;
        Ok(take(array, &place, None)?)
    };
    let both = concat(&[&first(low, false)?, &first(high, true)?])?;
    Ok((both.len() == 2 && both.logical_null_count() == 0).then_some(both))
}
