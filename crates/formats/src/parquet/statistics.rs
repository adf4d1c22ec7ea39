//! What the footer's statistics say: which row groups a filter rules out, and estimates for the optimizer.

use std::sync::Arc;

use arrow::array::Array;
use arrow::buffer::BooleanBuffer;
use arrow::compute::concat;
use flintframe_expr::kernel::natives;
use flintframe_plan::{DataType, Field};
use parquet::arrow::arrow_reader::statistics::StatisticsConverter;
use parquet::basic::Type as Physical;

use super::footer::Footer;
use crate::scan::{Bounds, Projection, extremes, possible_groups};
use crate::{ColumnStatistics, import};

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
    let rows: Vec<_> = footer.row_groups().iter().map(|group| group.num_rows() as u64).collect();
    possible_groups(&rows, projection, &|place| bounds(footer, &projection.fields[place]))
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
