//! The hash table of a join, from keys to the rows of the held side.
//!
//! Each key becomes a 64-bit code. Whole-number keys are packed into it exactly, and a narrow range
//! of codes indexes the table directly. Other keys are hashed, so their matches must be verified.

use arrow::array::{Array, ArrayRef};
use arrow::buffer::BooleanBuffer;
use flintframe_plan::{Error, Result};

use crate::keys::{hash, whole_numbers};

/// A row's number plus one, so that zero is the end of a chain.
pub type Link = u32;

/// Codes index the table directly if there are at most this many for each row, or few in all.
const DENSE_CODES_PER_ROW: u64 = 16;
const DENSE_CODES: u64 = 1 << 16;

/// The values of one key on the held side: `count` of them from `least` up.
#[derive(Clone, Copy)]
pub struct Span {
    pub least: i64,
    pub count: u64,
}

impl Span {
    pub fn of(key: &dyn Array) -> Option<Self> {
        let values = whole_numbers(key)?;
        let widen = |(least, greatest): (i64, i64), value: i64| (least.min(value), greatest.max(value));
        let (least, greatest) = match key.nulls() {
            None => values.iter().copied().fold((i64::MAX, i64::MIN), widen),
            Some(nulls) => nulls.valid_indices().map(|row| values[row]).fold((i64::MAX, i64::MIN), widen),
        };
        Some(if least > greatest {
            Self { least: 0, count: 1 }
        } else {
            Self { least, count: greatest.abs_diff(least).checked_add(1)? }
        })
    }

    /// The value's place in the span; `count` or more when it is outside.
    #[inline]
    pub fn offset(self, value: i64) -> u64 {
        value.wrapping_sub(self.least) as u64
    }
}

/// The code of a row that can match nothing.
const NO_CODE: u64 = u64::MAX;

pub struct Index {
    /// For each key, when all are packed.
    spans: Option<Vec<Span>>,
    nulls_match: Vec<bool>,
    /// Each row's code; empty when codes index `heads` directly.
    codes: Vec<u64>,
    heads: Vec<Link>,
    shift: u32,
    /// The next row in each row's chain, in ascending order.
    next: Vec<Link>,
    /// Whether no two rows have the same code.
    pub unique: bool,
}

impl Index {
    /// With no keys, every row matches every row.
    pub fn new(keys: &[ArrayRef], nulls_match: Vec<bool>, rows: usize) -> Result<Self> {
        if rows >= Link::MAX as usize {
            return Err(Error::execution(
                "JOIN_TOO_LARGE",
                "Both sides of a join have more than 4 billion rows. Filter or split one of them.",
            ));
        }
        let span =
            |(key, nulls_match): (&ArrayRef, &bool)| Span::of(key).filter(|_| !(*nulls_match && key.null_count() > 0));
        let spans: Option<Vec<Span>> = keys.iter().zip(&nulls_match).map(span).collect();
        let code_count = spans
            .as_ref()
            .and_then(|spans| spans.iter().try_fold(1u64, |product, span| product.checked_mul(span.count)));
        let dense = code_count.filter(|count| *count <= DENSE_CODES.max(DENSE_CODES_PER_ROW * rows as u64));
        let slots = dense.map_or((2 * rows).next_power_of_two().max(2), |count| count as usize);
        let mut index = Self {
            spans: spans.filter(|_| code_count.is_some()),
            nulls_match,
            codes: Vec::new(),
            heads: vec![0; slots],
            shift: u64::BITS - slots.ilog2().max(1),
            next: vec![0; rows],
            unique: true,
        };
        let codes = index.encode(keys, rows)?;
        for (row, code) in codes.iter().enumerate().rev().filter(|(_, code)| **code != NO_CODE) {
            let slot = if dense.is_some() { *code as usize } else { index.slot(*code) };
            index.next[row] = std::mem::replace(&mut index.heads[slot], row as Link + 1);
        }
        if dense.is_none() {
            index.codes = codes;
        }
        index.unique = (1..=rows as Link).all(|link| index.after(link) == 0);
        Ok(index)
    }

    /// Whether rows with equal codes have equal keys.
    pub fn is_exact(&self) -> bool {
        self.spans.is_some()
    }

    pub fn size(&self) -> usize {
        8 * self.codes.len() + 4 * (self.heads.len() + self.next.len())
    }

    #[inline]
    fn slot(&self, code: u64) -> usize {
        (code.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize
    }

    fn encode(&self, keys: &[ArrayRef], rows: usize) -> Result<Vec<u64>> {
        let mut codes = match &self.spans {
            None => hash(keys, rows)?.into_iter().map(|hash| hash >> 1).collect(),
            Some(spans) => {
                let mut codes = vec![0; rows];
                for (key, span) in keys.iter().zip(spans) {
                    let values = whole_numbers(key).ok_or_else(|| Error::internal("A join's keys differ in type"))?;
                    for (code, value) in codes.iter_mut().zip(values.iter()) {
                        let offset = span.offset(*value);
                        *code =
                            if offset < span.count && *code != NO_CODE { *code * span.count + offset } else { NO_CODE };
                    }
                }
                codes
            }
        };
        for (key, nulls_match) in keys.iter().zip(&self.nulls_match) {
            if let Some(nulls) = key.logical_nulls().filter(|_| self.is_exact() || !nulls_match) {
                let absent: BooleanBuffer = !nulls.inner();
                absent.set_indices().for_each(|row| codes[row] = NO_CODE);
            }
        }
        Ok(codes)
    }

    /// For each row of the other side, the first held row with its code.
    pub fn find(&self, keys: &[ArrayRef], rows: usize) -> Result<Vec<Link>> {
        let codes = self.encode(keys, rows)?;
        if self.codes.is_empty() {
            return Ok(codes.iter().map(|code| self.heads.get(*code as usize).copied().unwrap_or(0)).collect());
        }
        // Two loops, so that the loads of the first, which miss the cache, overlap.
        let mut links: Vec<Link> = codes.iter().map(|code| self.heads[self.slot(*code)]).collect();
        links.iter_mut().zip(codes).for_each(|(link, code)| *link = self.seek(*link, code));
        Ok(links)
    }

    /// The next held row with the same code.
    #[inline]
    pub fn after(&self, link: Link) -> Link {
        let row = link as usize - 1;
        self.codes.get(row).map_or(self.next[row], |code| self.seek(self.next[row], *code))
    }

    #[inline]
    fn seek(&self, mut link: Link, code: u64) -> Link {
        while link != 0 && self.codes[link as usize - 1] != code {
            link = self.next[link as usize - 1];
        }
        link
    }
}
