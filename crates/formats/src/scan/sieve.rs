//! Filters during a scan, with late materialisation.
//!
//! Each filter decodes only its own columns, and only for the rows that are still in question. Once
//! few enough remain the batch is narrowed to them, so that the other columns are never decoded for
//! the rest. A filter on one dictionary-encoded column is evaluated once for each dictionary entry.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, NullArray, RecordBatch, UInt32Array, new_null_array};
use arrow::buffer::BooleanBuffer;
use arrow::compute::take;
use arrow::datatypes::{SchemaRef, UInt32Type};
use flintframe_expr::{Expr, Partition, Positions, Rows, layout};
use flintframe_plan::{Field, Result};

use super::{Cursor, Decoded};
use crate::{Batches, ScanRequest};

/// Narrowing costs a copy of what is decoded already, which pays when at most one row in this many remains.
const NARROWING_RATIO: usize = 3;

pub struct Sieve {
    steps: Vec<Step>,
    positions: Positions,
    /// For each column, how many steps must have run before it may be dropped.
    needed_until: Vec<usize>,
    schema: SchemaRef,
}

struct Step {
    filter: Expr,
    columns: Vec<usize>,
    can_fail: bool,
}

/// What one filter says of each entry of a dictionary, and of null.
struct Verdicts {
    dictionary: ArrayRef,
    /// `None` when the filter fails for some entry, which no row may reach.
    table: Option<(Vec<bool>, bool)>,
}

impl Sieve {
    pub fn new(request: &ScanRequest, filters: &[Expr]) -> Self {
        let positions: Positions =
            request.columns.iter().enumerate().map(|(place, (_, column))| (column.id, place)).collect();
        let mut steps: Vec<Step> = Vec::new();
        for filter in filters {
            let mut columns = Vec::new();
            filter.for_each_column(&mut |id| columns.extend(positions.get(&id)));
            columns.sort_unstable();
            columns.dedup();
            let step = Step { filter: filter.clone(), columns, can_fail: filter.can_fail() };
            // The two ends of a range are one look-up in a dictionary.
            match steps
                .iter_mut()
                .find(|earlier| earlier.columns == step.columns && !earlier.can_fail && !step.can_fail)
            {
                Some(earlier) => earlier.filter = Expr::and([earlier.filter.clone(), step.filter]),
                None => steps.push(step),
            }
        }
        let mut needed_until = vec![0; request.columns.len()];
        for (place, step) in steps.iter().enumerate() {
            step.columns.iter().for_each(|column| needed_until[*column] = place + 1);
        }
        needed_until[..request.output_count].fill(usize::MAX);
        let outputs = request.columns[..request.output_count].iter();
        let fields: Vec<_> =
            outputs.map(|(_, column)| Field::new(column.id.to_string(), column.data_type.clone(), true)).collect();
        Self { steps, positions, needed_until, schema: layout::arrow_schema(&fields) }
    }

    /// The cursor must have the request's columns, in their order.
    pub fn batches(self: Arc<Self>, cursor: Box<dyn Cursor>) -> Batches {
        let unread: ArrayRef = Arc::new(NullArray::new(0));
        let mut run = Run {
            verdicts: self.steps.iter().map(|_| None).collect(),
            decoded: vec![None; self.needed_until.len()],
            arrays: vec![unread; self.needed_until.len()],
            partition: Partition::default(),
            picked: None,
            rows: 0,
            cursor,
        };
        Box::new(std::iter::from_fn(move || run.next_batch(&self).transpose()))
    }
}

struct Run {
    cursor: Box<dyn Cursor>,
    verdicts: Vec<Option<Verdicts>>,
    partition: Partition,
    /// The places in the cursor's batch of the `rows` that are still in question; `None` for all.
    picked: Option<UInt32Array>,
    rows: usize,
    decoded: Vec<Option<Decoded>>,
    /// What a filter is evaluated over. Only its own columns are current.
    arrays: Vec<ArrayRef>,
}

impl Run {
    fn next_batch(&mut self, sieve: &Sieve) -> Result<Option<RecordBatch>> {
        let Some(rows) = self.cursor.advance()? else { return Ok(None) };
        (self.rows, self.picked) = (rows, None);
        self.decoded.fill(None);
        let mut pending: Option<BooleanBuffer> = None;
        for (place, step) in sieve.steps.iter().enumerate() {
            if self.rows == 0 {
                break;
            }
            let mask = self.evaluate(sieve, place, step)?;
            let mask = pending.take().map_or_else(|| mask.clone(), |earlier| &earlier & &mask);
            let remaining = mask.count_set_bits();
            let must_narrow = sieve.steps.get(place + 1).is_none_or(|next| next.can_fail);
            if remaining < self.rows && (must_narrow || remaining * NARROWING_RATIO <= self.rows) {
                self.narrow(&mask, remaining, sieve, place + 1)?;
            } else if remaining < self.rows {
                pending = Some(mask);
            }
        }
        if self.rows == 0 {
            return Ok(Some(RecordBatch::new_empty(sieve.schema.clone())));
        }
        let columns = (0..sieve.schema.fields().len()).map(|column| self.values(column)).collect::<Result<_>>()?;
        layout::batch(&sieve.schema, columns, self.rows).map(Some)
    }

    fn decode(&mut self, column: usize) -> Result<&mut Decoded> {
        Ok(match &mut self.decoded[column] {
            Some(decoded) => decoded,
            empty => empty.insert(self.cursor.read(column, self.picked.as_ref())?),
        })
    }

    fn values(&mut self, column: usize) -> Result<ArrayRef> {
        let decoded = self.decode(column)?;
        let values = decoded.values()?;
        *decoded = Decoded::Values(values.clone());
        Ok(values)
    }

    fn evaluate(&mut self, sieve: &Sieve, place: usize, step: &Step) -> Result<BooleanBuffer> {
        if let [column] = step.columns[..]
            && !step.filter.is_volatile()
            && let Decoded::Keys { keys, dictionary } = self.decode(column)?.clone()
            && dictionary.len() <= 4 * layout::BATCH_ROWS
        {
            if self.verdicts[place].as_ref().is_none_or(|known| !Arc::ptr_eq(&known.dictionary, &dictionary)) {
                let table = self.judge(sieve, step, column, &dictionary).ok();
                self.verdicts[place] = Some(Verdicts { dictionary, table });
            }
            if let Some(Verdicts { table: Some((table, null_passes)), .. }) = &self.verdicts[place] {
                let mask = look_up(keys.values(), table);
                return Ok(match keys.nulls() {
                    Some(nulls) if *null_passes => &mask | &!nulls.inner(),
                    Some(nulls) => &mask & nulls.inner(),
                    None => mask,
                });
            }
        }
        for column in &step.columns {
            self.arrays[*column] = self.values(*column)?;
        }
        step.filter.evaluate_mask(&Rows::new(&sieve.positions, &self.arrays, self.rows, &self.partition))
    }

    fn judge(&mut self, sieve: &Sieve, step: &Step, column: usize, dictionary: &ArrayRef) -> Result<(Vec<bool>, bool)> {
        let mut mask_of = |values: ArrayRef| {
            let count = values.len();
            self.arrays[column] = values;
            step.filter.evaluate_mask(&Rows::new(&sieve.positions, &self.arrays, count, &self.partition))
        };
        let null_passes = mask_of(new_null_array(dictionary.data_type(), 1))?.value(0);
        let table = if dictionary.is_empty() { Vec::new() } else { mask_of(dictionary.clone())?.iter().collect() };
        Ok((table, null_passes))
    }

    fn narrow(&mut self, mask: &BooleanBuffer, remaining: usize, sieve: &Sieve, steps_run: usize) -> Result<()> {
        self.rows = remaining;
        let mut places = Vec::with_capacity(remaining);
        places.extend(mask.set_indices_u32());
        let places = UInt32Array::from(places);
        let pick_keys = |keys: &UInt32Array| -> Result<UInt32Array> {
            Ok(arrow::array::AsArray::as_primitive::<UInt32Type>(&take(keys, &places, None)?).clone())
        };
        for (decoded, needed_until) in self.decoded.iter_mut().zip(&sieve.needed_until) {
            match decoded {
                Some(Decoded::Values(values)) if *needed_until > steps_run => *values = take(values, &places, None)?,
                Some(Decoded::Keys { keys, .. }) if *needed_until > steps_run => *keys = pick_keys(keys)?,
                _ => *decoded = None,
            }
        }
        self.picked = Some(self.picked.as_ref().map_or_else(|| Ok(places.clone()), pick_keys)?);
        Ok(())
    }
}

fn look_up(keys: &[u32], table: &[bool]) -> BooleanBuffer {
    let passes = |key: u32| table.get(key as usize).is_some_and(|passes| *passes);
    let byte =
        |keys: &[u32]| keys.iter().enumerate().fold(0u8, |byte, (bit, key)| byte | u8::from(passes(*key)) << bit);
    let (whole, rest) = keys.as_chunks::<8>();
    let bytes: Vec<u8> = whole.iter().map(|keys| byte(keys)).chain([byte(rest)]).collect();
    BooleanBuffer::new(bytes.into(), 0, keys.len())
}
