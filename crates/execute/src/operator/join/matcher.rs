//! Finding the pairs of a streamed row and a held row that meet a join's condition.

use arrow::array::{ArrayRef, RecordBatch, UInt32Array};
use arrow::buffer::BooleanBuffer;
use arrow::compute::take;
use flintframe_expr::layout::BATCH_ROWS;
use flintframe_expr::{Comparison, Expr, Partition, Positions, Rows, Value};
use flintframe_logical::{id_set, split_join_condition, used_columns};
use flintframe_plan::Result;

use super::index::{Index, Link};
use crate::Cancellation;
use crate::flow::{Shape, take_all};
use crate::operator::aggregate::is_true;
use crate::program::Program;

/// The held side, indexed. It is made before the streamed side starts.
pub struct Matcher {
    pub held: RecordBatch,
    pub held_keys: Vec<ArrayRef>,
    /// Each key on the streamed side, with `Equal` or `Same`.
    pub streamed_keys: Vec<(Expr, Comparison)>,
    pub index: Index,
    key_program: Program,
    rest: Option<Rest>,
    cancellation: Cancellation,
}

/// The part of the condition that is no key. It sees the streamed columns that it uses, then the held ones.
struct Rest {
    condition: Expr,
    positions: Positions,
    streamed_places: Vec<usize>,
    held_places: Vec<usize>,
}

#[derive(Default)]
pub struct Pairs {
    pub streamed: Vec<u32>,
    pub held: Vec<u32>,
}

/// One streamed batch, and how far its matches have been listed.
pub struct Probe {
    pub batch: RecordBatch,
    keys: Vec<ArrayRef>,
    /// For each row, its next candidate.
    links: Vec<Link>,
    /// Every match of the rows before this one has been given.
    pub row: usize,
}

impl Matcher {
    pub fn new(
        held: RecordBatch,
        held_shape: &Shape,
        streamed: &Shape,
        condition: &Expr,
        cancellation: &Cancellation,
    ) -> Result<Self> {
        let (keys, rest) = split_join_condition(condition, &id_set(&streamed.columns), &id_set(&held_shape.columns));
        let held_keys = Program::new(held_shape, keys.iter().map(|key| key.right.clone()).collect())?.run(&held)?;
        let index = Index::new(&held_keys, keys.iter().map(|key| key.nulls_match).collect(), held.num_rows())?;
        let rest = (!rest.is_empty()).then(|| {
            let used = used_columns(&rest);
            let places = |shape: &Shape| {
                (0..shape.columns.len()).filter(|place| used.contains(&shape.columns[*place].id)).collect::<Vec<_>>()
            };
            let (streamed_places, held_places) = (places(streamed), places(held_shape));
            let ids = streamed_places
                .iter()
                .map(|place| streamed.columns[*place].id)
                .chain(held_places.iter().map(|place| held_shape.columns[*place].id));
            Rest { condition: Expr::and(rest), positions: ids.zip(0..).collect(), streamed_places, held_places }
        });
        let key_program = Program::new(streamed, keys.iter().map(|key| key.left.clone()).collect())?;
        let streamed_keys = keys
            .into_iter()
            .map(|key| (key.left, if key.nulls_match { Comparison::Same } else { Comparison::Equal }))
            .collect();
        Ok(Self { held, held_keys, streamed_keys, index, key_program, rest, cancellation: cancellation.clone() })
    }

    pub fn probe(&self, batch: RecordBatch) -> Result<Probe> {
        let keys = self.key_program.run(&batch)?;
        Ok(Probe { links: self.index.find(&keys, batch.num_rows())?, keys, batch, row: 0 })
    }

    /// Whether every candidate is a match.
    fn is_exact(&self) -> bool {
        self.index.is_exact() && self.rest.is_none()
    }

    /// The next matches, in the order of the streamed rows: about a batch of candidates, less those that fail.
    pub fn next_pairs(&self, probe: &mut Probe, partition: &Partition) -> Result<Pairs> {
        let rows = probe.links.len();
        let mut pairs = Pairs::default();
        if self.index.unique {
            pairs = Pairs { streamed: vec![0; rows], held: vec![0; rows] };
            let mut count = 0;
            for (row, link) in probe.links.iter().enumerate() {
                (pairs.streamed[count], pairs.held[count]) = (row as u32, link.wrapping_sub(1));
                count += usize::from(*link != 0);
            }
            pairs.streamed.truncate(count);
            pairs.held.truncate(count);
            probe.row = rows;
        }
        while probe.row < rows && pairs.held.len() < BATCH_ROWS {
            let room = BATCH_ROWS - pairs.held.len();
            self.follow_chain(probe.row, &mut probe.links[probe.row], room, &mut pairs);
            probe.row += usize::from(probe.links[probe.row] == 0);
        }
        self.verified(probe, pairs, partition)
    }

    #[inline]
    fn follow_chain(&self, row: usize, link: &mut Link, most: usize, pairs: &mut Pairs) {
        for _ in 0..most {
            if *link == 0 {
                return;
            }
            pairs.streamed.push(row as u32);
            pairs.held.push(*link - 1);
            *link = self.index.after(*link);
        }
    }

    /// Which of the batch's rows have a match. Only the rows in `asked` are looked at, each only until its first.
    pub fn any_match(
        &self,
        batch: &RecordBatch,
        asked: Option<&BooleanBuffer>,
        partition: &Partition,
    ) -> Result<BooleanBuffer> {
        let mut probe = self.probe(batch.clone())?;
        let candidates = BooleanBuffer::collect_bool(batch.num_rows(), |row| probe.links[row] != 0);
        let candidates = asked.map_or(candidates.clone(), |asked| asked & &candidates);
        if self.is_exact() {
            return Ok(candidates);
        }
        let mut matched = vec![false; batch.num_rows()];
        let mut open: Vec<usize> = candidates.set_indices().collect();
        let mut tries = 1;
        while !open.is_empty() {
            for rows in open.chunks(BATCH_ROWS / tries) {
                self.cancellation.check()?;
                let mut pairs = Pairs::default();
                rows.iter().for_each(|row| self.follow_chain(*row, &mut probe.links[*row], tries, &mut pairs));
                self.verified(&probe, pairs, partition)?.streamed.iter().for_each(|row| matched[*row as usize] = true);
            }
            open.retain(|row| !matched[*row] && probe.links[*row] != 0);
            tries = (2 * tries).min(BATCH_ROWS);
        }
        Ok(matched.into())
    }

    /// Tells `mark` of each held row that a row of the batch matches. It answers whether the row was marked already.
    pub fn mark_held(&self, batch: RecordBatch, partition: &Partition, mark: impl Fn(u32) -> bool) -> Result<()> {
        let mut probe = self.probe(batch)?;
        if self.is_exact() {
            for mut link in probe.links {
                // A chain is marked whole, so it need not be walked twice.
                while link != 0 && !mark(link - 1) {
                    link = self.index.after(link);
                }
            }
            return Ok(());
        }
        while probe.row < probe.links.len() {
            self.cancellation.check()?;
            self.next_pairs(&mut probe, partition)?.held.into_iter().for_each(|row| _ = mark(row));
        }
        Ok(())
    }

    fn verified(&self, probe: &Probe, mut pairs: Pairs, partition: &Partition) -> Result<Pairs> {
        if !self.index.is_exact() && !pairs.held.is_empty() {
            let (streamed, held) = pairs.places();
            let mut equal = BooleanBuffer::new_set(held.len());
            for ((left, right), (_, comparison)) in probe.keys.iter().zip(&self.held_keys).zip(&self.streamed_keys) {
                let (left, right) =
                    (Value::column(take(left, &streamed, None)?), Value::column(take(right, &held, None)?));
                equal &= &is_true(&(std::sync::Arc::new(comparison.apply(&left, &right, held.len())?) as ArrayRef));
            }
            pairs.keep(&equal);
        }
        if let Some(rest) = self.rest.as_ref().filter(|_| !pairs.held.is_empty()) {
            let (streamed, held) = pairs.places();
            let mut columns = take_all(rest.streamed_places.iter().map(|place| probe.batch.column(*place)), &streamed)?;
            columns.extend(take_all(rest.held_places.iter().map(|place| self.held.column(*place)), &held)?);
            pairs.keep(&rest.condition.evaluate_mask(&Rows::new(&rest.positions, &columns, held.len(), partition))?);
        }
        Ok(pairs)
    }
}

impl Pairs {
    fn places(&self) -> (UInt32Array, UInt32Array) {
        (self.streamed.clone().into(), self.held.clone().into())
    }

    fn keep(&mut self, mask: &BooleanBuffer) {
        if mask.count_set_bits() < mask.len() {
            (self.streamed, self.held) = mask.set_indices().map(|pair| (self.streamed[pair], self.held[pair])).unzip();
        }
    }
}
