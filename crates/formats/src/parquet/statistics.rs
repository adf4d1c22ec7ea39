//! What the footer's statistics say: which row groups a filter rules out, and estimates for the optimizer.

use std::collections::HashMap;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, UInt32Array, UInt64Array};
use arrow::buffer::BooleanBuffer;
use arrow::compute::{SortOptions, concat, sort_to_indices, take};
use flintframe_expr::kernel::natives;
use flintframe_expr::{ColumnId, Comparison, Expr, ExprKind, Value};
use flintframe_plan::{DataType, Field, Result, recurse};
use parquet::arrow::arrow_reader::statistics::StatisticsConverter;
use parquet::basic::Type as Physical;

use super::footer::Footer;
use crate::scan::Projection;
use crate::{ColumnStatistics, import};

/// A longer `IN` list is judged by its least and greatest values alone.
const MAX_LISTED_VALUES: usize = 64;

/// One column's statistics in each row group; null where there are none.
struct Bounds {
    least: ArrayRef,
    greatest: ArrayRef,
    null_counts: UInt64Array,
    distinct_counts: UInt64Array,
}

fn bounds(footer: &Footer, field: &Field) -> Option<Bounds> {
    let place = footer.locate(field).ok()??;
    let (schema, stored) = (footer.metadata.parquet_schema(), footer.metadata.schema().field(place));
    let leaf = footer.first_leaves[place];
    if stored.data_type().is_nested()
        || schema.column(leaf).physical_type() == Physical::INT96
        || footer.rebase().touches(&field.data_type)
    {
        return None;
    }
    let orders = footer.metadata.metadata().file_metadata().column_orders().map(Vec::as_slice);
    let converter = StatisticsConverter::from_column_index(leaf, stored, schema).ok()?;
    let converter = converter.with_missing_null_counts_as_zero(false).with_column_orders(orders);
    let groups = footer.row_groups();
    Some(Bounds {
        least: import::array(&converter.row_group_mins(groups).ok()?, &field.data_type).ok()?,
        greatest: import::array(&converter.row_group_maxes(groups).ok()?, &field.data_type).ok()?,
        null_counts: converter.row_group_null_counts(groups).ok()?,
        distinct_counts: converter.row_group_distinct_counts(groups).ok()?,
    })
}

/// The row groups that may hold a row that meets every filter.
pub fn possible_row_groups(footer: &Footer, projection: &Projection) -> BooleanBuffer {
    let mut judge = Judge { footer, projection, known: HashMap::new() };
    let all = BooleanBuffer::new_set(footer.row_groups().len());
    projection.filters.iter().filter_map(|filter| judge.possible(filter)).fold(all, |all, each| &all & &each)
}

struct Judge<'a> {
    footer: &'a Footer,
    projection: &'a Projection,
    known: HashMap<ColumnId, Option<Bounds>>,
}

impl Judge<'_> {
    fn bounds(&mut self, column: &Expr) -> Option<&Bounds> {
        let id = column.as_column()?;
        let (footer, Projection { fields, wanted, .. }) = (self.footer, self.projection);
        let find = || bounds(footer, &fields[wanted.iter().find(|(_, each)| *each == id)?.0]);
        self.known.entry(id).or_insert_with(find).as_ref()
    }

    /// `None` when the statistics say nothing of this filter.
    fn possible(&mut self, filter: &Expr) -> Option<BooleanBuffer> {
        let groups = self.footer.row_groups();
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
                Some(counts.iter().zip(groups).map(|(count, group)| count != Some(group.num_rows() as u64)).collect())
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
fn extremes(low: &ArrayRef, high: &ArrayRef) -> Result<Option<ArrayRef>> {
    let first = |array: &ArrayRef, descending| -> Result<ArrayRef> {
        let place: UInt32Array = sort_to_indices(array, Some(SortOptions { descending, nulls_first: false }), Some(1))?;
        Ok(take(array, &place, None)?)
    };
    let both = concat(&[&first(low, false)?, &first(high, true)?])?;
    Ok((both.len() == 2 && both.logical_null_count() == 0).then_some(both))
}

pub fn estimate(footers: &[Arc<Footer>], field: &Field, rows: f64) -> Option<ColumnStatistics> {
    let all: Vec<_> = footers.iter().filter_map(|footer| bounds(footer, field)).collect();
    let joined = |side: fn(&Bounds) -> &dyn Array| concat(&all.iter().map(side).collect::<Vec<_>>()).ok();
    let range = extremes(&joined(|bounds| &bounds.least)?, &joined(|bounds| &bounds.greatest)?).ok()?;
    let spread = range
        .as_ref()
        .filter(|_| field.data_type.is_integral() || field.data_type == DataType::Date)
        .and_then(|range| {
            let range = natives::<i64>(&arrow::compute::cast(range, &arrow::datatypes::DataType::Int64).ok()?)?;
            Some((range[1] as f64 - range[0] as f64 + 1.0).min(rows))
        });
    let declared =
        all.iter().flat_map(|bounds| bounds.distinct_counts.iter().flatten()).max().map(|count| count as f64);
    // One row group's count stands for the whole only when its values repeat a lot.
    let group = footers.first()?.row_groups().first()?;
    let few = declared
        .or_else(|| dictionary_size(&footers[0], field))
        .filter(|count| count * 20.0 <= group.num_rows() as f64 || group.num_rows() as f64 >= rows);
    let distinct = match (spread, few) {
        (Some(spread), Some(few)) if spread > few * 50.0 => Some(few),
        _ => spread.or(few),
    };
    Some(ColumnStatistics { range, distinct })
}

/// The entries in the first row group's dictionary of strings, where that is small enough to read in passing.
fn dictionary_size(footer: &Footer, field: &Field) -> Option<f64> {
    use parquet::column::page::PageReader;
    let group = footer.row_groups().first()?;
    let chunk = group.column(footer.first_leaves[footer.locate(field).ok()??]);
    let bytes = chunk.data_page_offset() - chunk.dictionary_page_offset()?;
    if !(1..=16 << 10).contains(&bytes) || field.data_type != DataType::String || footer.file.is_remote() {
        return None;
    }
    let mut pages =
        parquet::file::serialized_reader::SerializedPageReader::new(Arc::new(footer.file.open().ok()?), chunk, 0, None)
            .ok()?;
    pages.get_next_page().ok()?.filter(|page| page.is_dictionary_page()).map(|page| page.num_values().into())
}
