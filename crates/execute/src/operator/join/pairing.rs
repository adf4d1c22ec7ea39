//! The joins that give columns of both sides.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use arrow::array::{ArrayRef, RecordBatch, UInt32Array, new_null_array};
use arrow::compute::take;
use flintframe_expr::Partition;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_logical::JoinKind;
use flintframe_plan::{Error, Result};
use futures::{StreamExt, TryStreamExt};
use parking_lot::Mutex;

use super::matcher::{Pairs, Probe};
use super::{Join, Marks};
use crate::Query;
use crate::flow::{Flow, Needs, Shape, with_rows};

struct Pairing {
    join: Arc<Join>,
    shape: Shape,
    /// For each output column, whether it is a held one, and its place on its side.
    sources: Vec<(bool, usize)>,
    /// The held rows that have matched, where the others come out too.
    marks: Option<Marks>,
    running_streams: AtomicUsize,
}

impl Query {
    pub(super) fn pair_rows(&self, join: Arc<Join>, input: Flow, needs: &Needs) -> Flow {
        let sides = if join.holds_left {
            [(true, &join.held), (false, &join.streamed)]
        } else {
            [(false, &join.streamed), (true, &join.held)]
        };
        let all = sides.into_iter().flat_map(|(held, shape)| {
            shape.columns.iter().enumerate().map(move |(place, column)| (column.clone(), (held, place)))
        });
        let (columns, sources): (Vec<_>, Vec<_>) = all.filter(|(column, _)| needs.uses(column)).unzip();
        let marks = join.keeps_unmatched(join.holds_left).then(|| Marks::new(join.matcher.held.num_rows()));
        let pairing = Arc::new(Pairing {
            join,
            shape: Shape::new(&columns),
            sources,
            marks,
            running_streams: input.streams.len().into(),
        });
        input.wrap(pairing.shape.clone(), |number, stream| {
            let (query, each, last) = (self.clone(), pairing.clone(), pairing.clone());
            let partition = Arc::new(Mutex::new(Partition::new(number)));
            let paired = with_rows(stream)
                .map(move |batch| Ok::<_, Error>(query.paced(each.clone().pair(batch?, partition.clone())?)))
                .try_flatten();
            paired.chain(self.paced(std::iter::once_with(move || last.unmatched_held_rows()).flatten())).boxed()
        })
    }
}

fn too_many_rows() -> Error {
    Error::runtime(
        "SCALAR_SUBQUERY_TOO_MANY_ROWS",
        "A subquery that is used as a value gave more than one row. Aggregate it, or add LIMIT 1.",
    )
}

impl Pairing {
    fn pair(
        self: Arc<Self>,
        batch: RecordBatch,
        partition: Arc<Mutex<Partition>>,
    ) -> Result<impl Iterator<Item = Result<RecordBatch>> + use<>> {
        let mut probe = self.join.matcher.probe(batch)?;
        // The first streamed row that has given no output yet.
        let mut pending = 0;
        Ok(std::iter::from_fn(move || {
            (probe.row < probe.batch.num_rows()).then(|| self.next_batch(&mut probe, &mut pending, &partition.lock()))
        }))
    }

    fn next_batch(&self, probe: &mut Probe, pending: &mut u32, partition: &Partition) -> Result<RecordBatch> {
        let join = &self.join;
        let single = join.kind == JoinKind::Single;
        let Pairs { mut streamed, held } = join.matcher.next_pairs(probe, partition)?;
        if let Some(marks) = &self.marks {
            let repeated = held.iter().fold(false, |repeated, row| marks.set(*row) | repeated);
            if repeated && single {
                return Err(too_many_rows());
            }
        }
        let held = if join.keeps_unmatched(!join.holds_left) {
            let (matches, mut padded) = (std::mem::take(&mut streamed), Vec::new());
            for (row, partner) in matches.into_iter().zip(held.into_iter().map(Some)).chain([(probe.row as u32, None)])
            {
                if single && partner.is_some() && row < *pending {
                    return Err(too_many_rows());
                }
                streamed.extend(*pending..row);
                padded.resize(streamed.len(), None);
                *pending = row.max(*pending);
                if partner.is_some() {
                    streamed.push(row);
                    padded.push(partner);
                    *pending = row + 1;
                }
            }
            UInt32Array::from(padded)
        } else {
            held.into()
        };
        let is_whole_batch = streamed.len() == probe.batch.num_rows() && join.matcher.index.unique;
        let streamed = UInt32Array::from(streamed);
        self.assemble(&held, |place| match probe.batch.column(place) {
            column if is_whole_batch => Ok(column.clone()),
            column => Ok(take(column, &streamed, None)?),
        })
    }

    /// Nothing, except for the stream that ends last.
    fn unmatched_held_rows(self: Arc<Self>) -> impl Iterator<Item = Result<RecordBatch>> {
        let marks = self.marks.as_ref().filter(|_| self.running_streams.fetch_sub(1, Ordering::AcqRel) == 1);
        let rows: UInt32Array =
            marks.map(|marks| (!&marks.to_mask()).set_indices_u32().collect::<Vec<_>>()).unwrap_or_default().into();
        (0..rows.len()).step_by(BATCH_ROWS).map(move |start| {
            let rows = rows.slice(start, BATCH_ROWS.min(rows.len() - start));
            self.assemble(&rows, |place| {
                Ok(new_null_array(self.join.streamed.schema.field(place).data_type(), rows.len()))
            })
        })
    }

    fn assemble(
        &self,
        held_rows: &UInt32Array,
        streamed_column: impl Fn(usize) -> Result<ArrayRef>,
    ) -> Result<RecordBatch> {
        let held = &self.join.matcher.held;
        let column = |(is_held, place): &(bool, usize)| match is_held {
            true if held.num_rows() == 0 => Ok(new_null_array(held.column(*place).data_type(), held_rows.len())),
            true => Ok(take(held.column(*place), held_rows, None)?),
            false => streamed_column(*place),
        };
        self.shape.batch(self.sources.iter().map(column).collect::<Result<_>>()?, held_rows.len())
    }
}
