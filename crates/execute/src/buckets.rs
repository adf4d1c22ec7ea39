//! Work that is too large for one table, split by the hash of its keys. Buckets spill when memory runs short.

use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch};
use flintframe_expr::Expr;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_formats::Batches;
use flintframe_plan::Result;
use futures::TryStreamExt;

use crate::Query;
use crate::flow::{Flow, Needs, Piece, Shape, batches_of, concat_pieces, with_rows};
use crate::keys::{hash, scatter};
use crate::memory::{Held, size_of_all};
use crate::program::Program;
use crate::spill::{Parcel, Spiller};

const BUCKET_BITS: u32 = 6;
const BUCKETS: usize = 1 << BUCKET_BITS;
/// Rows wait until there are this many, or this many bytes of them, so that each bucket gets a piece of some size.
const WAITING_ROWS: usize = 8 * BATCH_ROWS;
const WAITING_BYTES: usize = 16 << 20;
/// A bucket that is still too large after so many splits holds few keys, and no split would help.
const MOST_SPLITS: u32 = 2;

/// Pieces of the rows with some keys, in the order in which they came.
/// Each has a kind, which is the operator's to choose; those of one kind have the same columns.
pub struct Bucket {
    parcels: Vec<(u8, Parcel)>,
    key_places: Arc<[usize]>,
    splits: u32,
    held: Vec<Held>,
}

/// What one thread fills.
pub struct Buckets {
    parcels: Vec<Vec<(u8, Parcel)>>,
    key_places: Arc<[usize]>,
    splits: u32,
    waiting: Vec<Piece>,
    waiting_kind: u8,
    waiting_bytes: usize,
    held: Held,
    spiller: Spiller,
}

impl Buckets {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.parcels.iter().all(Vec::is_empty)
    }

    pub fn add(&mut self, kind: u8, piece: Piece) -> Result<()> {
        if kind != self.waiting_kind {
            self.distribute()?;
        }
        let bytes = size_of_all(&piece.0);
        self.held.count(bytes);
        (self.waiting_kind, self.waiting_bytes) = (kind, self.waiting_bytes + bytes);
        self.waiting.push(piece);
        if self.held.is_pressed() {
            self.spill()
        } else if self.waiting_bytes >= WAITING_BYTES
            || self.waiting.iter().map(|(_, rows)| rows).sum::<usize>() >= WAITING_ROWS
        {
            self.distribute()
        } else {
            Ok(())
        }
    }

    fn distribute(&mut self) -> Result<()> {
        if self.waiting.is_empty() {
            return Ok(());
        }
        let (arrays, rows) = concat_pieces(&std::mem::take(&mut self.waiting))?;
        self.waiting_bytes = 0;
        let keys: Vec<ArrayRef> = self.key_places.iter().map(|place| arrays[*place].clone()).collect();
        let shift = self.splits * BUCKET_BITS;
        let targets: Vec<usize> =
            hash(&keys, rows)?.into_iter().map(|hash| (hash >> shift) as usize % BUCKETS).collect();
        for (bucket, piece) in scatter(&arrays, &targets, BUCKETS)? {
            self.parcels[bucket].push((self.waiting_kind, Parcel::new(piece)));
        }
        Ok(())
    }

    fn spill(&mut self) -> Result<()> {
        self.distribute()?;
        for parcels in &mut self.parcels {
            let in_memory = parcels.split_off(parcels.partition_point(|(_, parcel)| parcel.is_spilled()));
            for run in in_memory.chunk_by(|(first, _), (second, _)| first == second) {
                let pieces = run.iter().map(|(_, parcel)| parcel.read()).collect::<Result<Vec<_>>>()?;
                let mut parcel = Parcel::new(concat_pieces(&pieces)?);
                self.spiller.spill(&mut parcel)?;
                parcels.push((run[0].0, parcel));
            }
        }
        self.held.clear();
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<Bucket>> {
        // After one spill the rest follows, since the memory is better used for finishing the buckets.
        if self.parcels.iter().flatten().any(|(_, parcel)| parcel.is_spilled()) {
            self.spill()
        } else {
            self.distribute()
        }?;
        let Self { parcels, key_places, splits, held, .. } = self;
        let bucket = |parcels| Bucket { parcels, key_places: key_places.clone(), splits, held: vec![held.clone()] };
        Ok(parcels.into_iter().map(bucket).collect())
    }
}

impl Bucket {
    /// Each bucket's pieces from all the threads, in the threads' order.
    pub fn merge(all: Vec<Vec<Self>>) -> Vec<Self> {
        let append = |mut merged: Vec<Self>, later: Vec<Self>| {
            for (merged, later) in merged.iter_mut().zip(later) {
                merged.parcels.extend(later.parcels);
                merged.held.extend(later.held);
            }
            merged
        };
        all.into_iter().reduce(append).unwrap_or_default()
    }

    pub fn pieces(self) -> impl Iterator<Item = Result<(u8, Piece)>> + Send {
        let Self { parcels, held, .. } = self;
        parcels.into_iter().map(move |(kind, parcel)| {
            let _held = &held;
            Ok((kind, parcel.read()?))
        })
    }

    /// The rows of a bucket that `split_into_buckets` made.
    pub fn batches(self, shape: &Shape) -> impl Iterator<Item = Result<RecordBatch>> + Send + use<> {
        let shape = shape.clone();
        self.pieces().map(move |piece| shape.leading(piece?.1))
    }

    /// As `batches`, all at once.
    pub fn load(self, shape: &Shape, query: &Query) -> Result<(Vec<RecordBatch>, Held)> {
        let held = query.held();
        held.add_bytes(self.spilled_bytes())?;
        Ok((self.batches(shape).collect::<Result<_>>()?, held))
    }

    fn spilled_bytes(&self) -> usize {
        self.parcels.iter().filter(|(_, parcel)| parcel.is_spilled()).map(|(_, parcel)| parcel.bytes).sum()
    }

    fn split(self, query: &Query) -> Result<Vec<Self>> {
        let mut buckets = Buckets { splits: self.splits + 1, ..query.buckets(self.key_places.clone()) };
        for piece in self.pieces() {
            query.0.cancellation.check()?;
            piece.and_then(|(kind, piece)| buckets.add(kind, piece))?;
        }
        buckets.finish()
    }
}

impl Query {
    pub(crate) fn buckets(&self, key_places: Arc<[usize]>) -> Buckets {
        Buckets {
            parcels: (0..BUCKETS).map(|_| Vec::new()).collect(),
            key_places,
            splits: 0,
            waiting: Vec::new(),
            waiting_kind: 0,
            waiting_bytes: 0,
            held: self.held(),
            spiller: self.spiller(),
        }
    }

    /// All the rows of a flow. Those of each bucket keep their order.
    pub(crate) async fn split_into_buckets(&self, input: Flow, keys: &[Expr]) -> Result<Vec<Bucket>> {
        let mut exprs: Vec<Expr> = input.shape.columns.iter().map(|column| column.expr()).collect();
        let place = |key: &Expr| {
            exprs.iter().position(|expr| expr == key).unwrap_or_else(|| {
                exprs.push(key.clone());
                exprs.len() - 1
            })
        };
        let key_places: Arc<[usize]> = keys.iter().map(place).collect();
        let program = Arc::new(Program::new(&input.shape, exprs)?);
        let fill = |stream| {
            let (mut stream, mut buckets, program) =
                (with_rows(stream), self.buckets(key_places.clone()), program.clone());
            async move {
                while let Some(batch) = stream.try_next().await? {
                    buckets.add(0, (program.run(&batch)?, batch.num_rows()))?;
                }
                buckets.finish()
            }
        };
        Ok(Bucket::merge(self.run_all(self.share_out(input.streams, true).into_iter().map(fill).collect()).await?))
    }

    /// Buckets for the same keys, split further in step until the first fits a thread's share of the memory.
    pub(crate) fn fitting(&self, sides: Vec<Bucket>) -> impl Iterator<Item = Result<Vec<Bucket>>> + Send + use<> {
        let (query, mut pending) = (self.clone(), vec![sides]);
        let share = self.0.executor.pool.limit / (8 * self.threads());
        std::iter::from_fn(move || {
            loop {
                let sides = pending.pop()?;
                if sides.iter().all(|side| side.parcels.is_empty()) {
                    continue;
                }
                if sides[0].spilled_bytes() <= share || sides[0].splits == MOST_SPLITS {
                    return Some(Ok(sides));
                }
                match sides.into_iter().map(|side| side.split(&query)).collect::<Result<Vec<_>>>() {
                    Ok(mut split) => {
                        pending.extend((0..BUCKETS).map(|_| split.iter_mut().filter_map(Vec::pop).collect()))
                    }
                    Err(error) => return Some(Err(error)),
                }
            }
        })
    }

    /// A stream for each bucket, of what `finish` makes of it.
    pub(crate) fn finish_buckets(
        &self,
        buckets: Vec<Bucket>,
        shape: Shape,
        needs: &Needs,
        finish: impl Fn(Bucket) -> Result<Batches> + Send + Sync + 'static,
    ) -> Flow {
        let finish = Arc::new(finish);
        let stream = |bucket| {
            let (parts, finish) = (self.fitting(vec![bucket]), finish.clone());
            self.morsel(move || Ok(batches_of(parts, move |mut sides| finish(sides.remove(0)))))
        };
        self.after_buckets(Flow::new(shape, buckets.into_iter().map(stream)), needs)
    }
}
