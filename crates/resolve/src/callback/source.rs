//! Rows that JavaScript makes: an RDD, or the results of a function over partitions or groups.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use arrow::array::{BooleanArray, RecordBatch};
use arrow::compute::{concat_batches, filter_record_batch};
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_expr::{Expr, Partition, Positions, Rows};
use flintframe_formats::{Morsel, ScanRequest, Source, Statistics};
use flintframe_logical::{Caller, Request};
use flintframe_plan::{Error, Field, Result, Slot, TypeSpec};

use super::answer::Expected;
use crate::relation::scan;
use crate::resolver::{Resolver, schema};
use crate::table::Table;

/// Each morsel claims to be this large, so that no two are packed into one of Spark's partitions.
const MORSEL_BYTES: u64 = 1 << 30;
/// Nothing is known of the size, and taking a large source for a small one is the costlier mistake.
const GUESSED_ROWS: f64 = 1e6;

#[derive(Clone)]
struct Produced {
    expected: Arc<Expected>,
    slot: Slot,
    caller: Arc<dyn Caller>,
}

/// One scan of the source.
struct Reading {
    source: Produced,
    id: u32,
    places: Vec<usize>,
    positions: Positions,
    condition: Option<Expr>,
    output: Vec<usize>,
}

impl Resolver<'_> {
    pub fn produced(&self, name: &str, slot: &Slot, declared: Option<&TypeSpec>) -> Result<Table> {
        let caller = self.context.runner.caller();
        let mut fields = match declared {
            Some(declared) => schema(declared, self.settings)?,
            None => {
                let described = caller.call(slot, Request::Describe)?.tables;
                described.first().ok_or_else(|| Error::internal("A source gave no schema"))?.fields.clone()
            }
        };
        fields.iter_mut().for_each(|field| field.data_type = field.data_type.without_lengths());
        let source: Arc<dyn Source> =
            Arc::new(Produced { expected: Expected::new(name, fields, self.settings), slot: slot.clone(), caller });
        Ok(scan(&source))
    }
}

impl fmt::Display for Produced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "JavaScript {}", self.expected.name)
    }
}

impl Source for Produced {
    fn fields(&self) -> &[Field] {
        &self.expected.fields
    }

    fn statistics(&self) -> Result<Statistics> {
        Ok(Statistics { rows: GUESSED_ROWS, ..Statistics::default() })
    }

    fn scan(&self, request: &ScanRequest) -> Result<Vec<Morsel>> {
        static NEXT_READING: AtomicU32 = AtomicU32::new(0);
        let id = NEXT_READING.fetch_add(1, Ordering::Relaxed);
        let count = self.caller.call(&self.slot, Request::Open { reading: id })?.count;
        let reading = Arc::new(Reading {
            source: self.clone(),
            id,
            places: request.columns.iter().map(|(place, _)| *place).collect(),
            positions: request
                .columns
                .iter()
                .enumerate()
                .map(|(position, (_, column))| (column.id, position))
                .collect(),
            condition: (!request.filters.is_empty()).then(|| Expr::and(request.filters.iter().cloned())),
            output: (0..request.output_count).collect(),
        });
        let morsel = |partition| {
            let reading = reading.clone();
            let open = move || {
                let answers = std::iter::from_fn(move || reading.next(partition).transpose());
                let batches = answers.flat_map(|answer| match answer {
                    Ok(batches) => batches.into_iter().map(Ok).collect(),
                    Err(error) => vec![Err(error)],
                });
                Ok(Box::new(batches) as flintframe_formats::Batches)
            };
            Morsel { bytes: MORSEL_BYTES, open: Box::new(open) }
        };
        Ok((0..count).map(morsel).collect())
    }

    fn files(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Reading {
    fn next(&self, partition: usize) -> Result<Option<Vec<RecordBatch>>> {
        let Produced { expected, slot, caller } = &self.source;
        let tables = caller.call(slot, Request::Next { reading: self.id, partition })?.tables;
        if tables.is_empty() {
            return Ok(None);
        }
        let state = Partition::new(partition);
        let narrow = |batch: RecordBatch| -> Result<RecordBatch> {
            let output = batch.project(&self.output)?;
            let Some(condition) = &self.condition else { return Ok(output) };
            let kept =
                condition.evaluate_mask(&Rows::new(&self.positions, batch.columns(), batch.num_rows(), &state))?;
            Ok(filter_record_batch(&output, &BooleanArray::new(kept, None))?)
        };
        resized(&expected.conform(&tables, &self.places)?)?.into_iter().map(narrow).collect::<Result<_>>().map(Some)
    }
}

/// The same rows in batches of the usual size. A function of groups may give thousands of tiny ones, or one huge one.
fn resized(batches: &[RecordBatch]) -> Result<Vec<RecordBatch>> {
    let mut runs: Vec<Vec<RecordBatch>> = Vec::new();
    let mut filled = 0;
    for batch in batches {
        for start in (0..batch.num_rows()).step_by(BATCH_ROWS) {
            let piece = batch.slice(start, BATCH_ROWS.min(batch.num_rows() - start));
            filled += piece.num_rows();
            match runs.last_mut() {
                Some(run) if filled <= BATCH_ROWS => run.push(piece),
                _ => {
                    filled = piece.num_rows();
                    runs.push(vec![piece]);
                }
            }
        }
    }
    runs.iter().map(|run| Ok(concat_batches(run[0].schema_ref(), run)?)).collect()
}
