//! The operators with no input: files, rows in memory, `VALUES` and `range`.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use arrow::array::{Array, Int64Array, RecordBatch, new_empty_array};
use arrow::compute::concat;
use flintframe_expr::layout::{self, BATCH_ROWS, arrow_type};
use flintframe_expr::{Column, Expr, Rows};
use flintframe_formats::{Batches, Morsel, ScanRequest, Source};
use flintframe_logical::Partitions;
use flintframe_plan::Result;

use crate::Query;
use crate::flow::{Flow, Needs, Shape, Stream, batches_of, chain, slices};
use crate::plain::to_views;

/// Spark's `maxPartitionBytes` and `openCostInBytes`, by which it packs files into partitions.
const PARTITION_BYTES: u64 = 128 << 20;
const OPEN_COST_BYTES: u64 = 4 << 20;
/// The rows in a morsel of a source that can be cut anywhere.
const MORSEL_ROWS: usize = 16 * BATCH_ROWS;
const MOST_RANGE_MORSELS: u128 = 1024;

impl Query {
    pub(super) fn scan(
        &self,
        source: &Arc<dyn Source>,
        columns: &[(usize, Column)],
        output_count: usize,
        filters: &[Expr],
        needs: &Needs,
    ) -> Result<Flow> {
        let from_joins = needs
            .filters
            .iter()
            .filter_map(|filter| columns.iter().find_map(|(_, column)| filter.condition_on(column)));
        let filters = filters.iter().cloned().chain(from_joins).collect();
        let request = ScanRequest { columns: columns.to_vec(), output_count, filters, threads: self.threads() };
        let activity = self.0.cancellation.activity();
        let morsels = activity.enter(|| source.scan(&request))?;
        let shape = shape_of(&columns[..output_count]);
        let open = |morsel: Morsel| self.morsel(activity.metered(morsel).open);
        if !needs.partitions {
            return Ok(Flow::new(shape, morsels.into_iter().map(open)));
        }
        let total: u64 = morsels.iter().map(|morsel| morsel.bytes).sum();
        let target = (total / self.threads() as u64).clamp(OPEN_COST_BYTES, PARTITION_BYTES);
        let mut partitions: Vec<Vec<Stream>> = Vec::new();
        let mut filled = target;
        for morsel in morsels {
            if filled >= target {
                partitions.push(Vec::new());
                filled = 0;
            }
            filled += morsel.bytes;
            let last = partitions.len() - 1;
            partitions[last].push(open(morsel));
        }
        Ok(Flow::new(shape, partitions.into_iter().map(chain)))
    }

    /// A stream that opens its batches when it is first read, and counts towards the query's progress.
    pub(crate) fn morsel(&self, open: impl FnOnce() -> Result<Batches> + Send + 'static) -> Stream {
        self.0.morsels.fetch_add(1, Ordering::Relaxed);
        let state = self.0.clone();
        let batches = batches_of(std::iter::once_with(open), Ok);
        let done =
            std::iter::once_with(move || state.morsels_done.fetch_add(1, Ordering::Relaxed)).filter_map(|_| None);
        self.paced(batches.chain(done))
    }

    pub(super) fn memory(&self, partitions: &Partitions, columns: &[(usize, Column)], needs: &Needs) -> Flow {
        let shape = shape_of(columns);
        let places: Arc<[usize]> = columns.iter().map(|(place, _)| *place).collect();
        let mut morsels: Vec<Vec<RecordBatch>> = Vec::new();
        if needs.partitions || needs.plain {
            morsels = partitions.to_vec();
        } else {
            let mut filled = MORSEL_ROWS;
            for batch in partitions.iter().flatten() {
                for start in (0..batch.num_rows()).step_by(MORSEL_ROWS) {
                    if filled >= MORSEL_ROWS {
                        morsels.push(Vec::new());
                        filled = 0;
                    }
                    let (last, rows) = (morsels.len() - 1, MORSEL_ROWS.min(batch.num_rows() - start));
                    morsels[last].push(if rows == batch.num_rows() { batch.clone() } else { batch.slice(start, rows) });
                    filled += rows;
                }
            }
        }
        let stream = |batches: Vec<RecordBatch>| {
            let (places, schema) = (places.clone(), shape.schema.clone());
            if needs.plain {
                return self.paced(batches.into_iter().map(move |batch| Ok(batch.project(&places)?)));
            }
            let widened = batches.into_iter().flat_map(slices).map(move |batch| {
                let batch = batch?;
                layout::batch(
                    &schema,
                    places.iter().map(|place| to_views(batch.column(*place))).collect::<Result<_>>()?,
                    batch.num_rows(),
                )
            });
            self.morsel(|| Ok(Box::new(widened)))
        };
        Flow::new(shape.clone(), morsels.into_iter().map(stream))
    }

    pub(super) fn values(&self, columns: &[Column], rows: &[Vec<Expr>]) -> Result<Flow> {
        let shape = Shape::new(columns);
        let array = |(place, column): (usize, &Column)| {
            let cells = Rows::with_one(|one| {
                rows.iter().map(|row| row[place].evaluate_array(one)).collect::<Result<Vec<_>>>()
            })?;
            let cells: Vec<&dyn Array> = cells.iter().map(AsRef::as_ref).collect();
            Ok(if cells.is_empty() { new_empty_array(&arrow_type(&column.data_type)) } else { concat(&cells)? })
        };
        let batch = shape.batch(columns.iter().enumerate().map(array).collect::<Result<_>>()?, rows.len())?;
        Ok(Flow::new(shape, [self.paced(slices(batch))]))
    }

    pub(super) fn range(
        &self,
        column: &Column,
        (start, end, step): (i64, i64, i64),
        partitions: Option<usize>,
        needs: &Needs,
    ) -> Flow {
        let shape = Shape::new(std::slice::from_ref(column));
        let rows = if (step > 0) == (end > start) {
            u128::from(end.abs_diff(start).div_ceil(step.unsigned_abs().max(1)))
        } else {
            0
        };
        let morsels = rows.div_ceil(MORSEL_ROWS as u128).clamp(1, MOST_RANGE_MORSELS);
        let count = if needs.partitions {
            partitions.map_or(morsels.min(self.threads() as u128), |chosen| chosen as u128)
        } else {
            morsels
        };
        let stream = |number: u128| {
            let (first, last) = ((number * rows / count) as u64, ((number + 1) * rows / count) as u64);
            let shape = shape.clone();
            let batches = (first..last).step_by(BATCH_ROWS).map(move |from| {
                let len = (last - from).min(BATCH_ROWS as u64) as usize;
                let base = start.wrapping_add((from as i64).wrapping_mul(step));
                let values: Vec<i64> = (0..len as i64).map(|row| base.wrapping_add(row.wrapping_mul(step))).collect();
                shape.batch(vec![Arc::new(Int64Array::from(values))], len)
            });
            self.morsel(|| Ok(Box::new(batches)))
        };
        Flow::new(shape.clone(), (0..count).map(stream))
    }
}

fn shape_of(columns: &[(usize, Column)]) -> Shape {
    Shape::new(&columns.iter().map(|(_, column)| column.clone()).collect::<Vec<_>>())
}
