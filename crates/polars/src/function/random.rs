//! Samples, shuffles and hashes. A seed gives the same result on every run, but not the one that Polars gives.

use std::hash::{BuildHasher, RandomState};

use flintframe_expr::order::KeyEncoder;
use flintframe_plan::Result;

use super::kernel::{Selection, check_size, column_of, floats, pick};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::Grouped;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::ordered("shuffle", shuffle),
    Definition::resizing("sample", sample),
    Definition::elementwise("hash", hash),
];

/// SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn seeded(seed: u64) -> Self {
        Self(seed)
    }

    /// By the call's `seed`, or by chance.
    pub fn of(call: &Call<'_>) -> Result<Self> {
        Ok(Self(call.options.get("seed")?.unwrap_or_else(|| RandomState::new().hash_one(()))))
    }

    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// Moves a sample of this size to the front.
    fn draw<T>(&mut self, items: &mut [T], size: usize) {
        (0..size).for_each(|place| items.swap(place, place + self.below(items.len() - place)));
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        self.draw(items, items.len());
    }
}

fn shuffle(call: &Call<'_>) -> Result<Column> {
    let (mut random, mut places) = (Random::of(call)?, (0..call.rows).collect::<Vec<_>>());
    call.groups.ranges().for_each(|range| random.shuffle(&mut places[range]));
    pick(call.input(0)?, places.into_iter().map(Some))
}

fn sample(call: &Call<'_>) -> Result<Grouped> {
    let sizes = if call.options.flag("isFraction")? {
        let fractions = floats(&call.scalars(1)?)?;
        let size = |(group, range): (usize, std::ops::Range<usize>)| match fractions.get(group) {
            Some(fraction) if fraction >= 0.0 => Ok((fraction * range.len() as f64) as usize),
            _ => Err(error::compute("`fraction` cannot be negative or null.")),
        };
        call.groups.ranges().enumerate().map(size).collect::<Result<_>>()?
    } else {
        call.sizes(1, "n")?
    };
    check_size(sizes.iter().fold(0, |sum: usize, size| sum.saturating_add(*size)))?;
    let (replaces, shuffles) = (call.options.flag("withReplacement")?, call.options.flag("shuffle")?);
    let (mut random, mut selection, mut places) = (Random::of(call)?, Selection::new(), Vec::new());
    for (range, size) in call.groups.ranges().zip(sizes) {
        if size > range.len() && (!replaces || range.is_empty()) {
            return Err(error::shape(format!(
                "A sample of {size} cannot be drawn from {} values without replacement.",
                range.len()
            )));
        }
        places.clear();
        if replaces {
            places.extend((0..size).map(|_| range.start + random.below(range.len())));
        } else {
            places.extend(range);
            random.draw(&mut places, size);
            places.truncate(size);
        }
        if !shuffles {
            places.sort_unstable();
        }
        selection.group(places.iter().copied());
    }
    selection.take(call.input(0)?)
}

fn hash(call: &Call<'_>) -> Result<Column> {
    let (array, state) = (&call.input(0)?.array, foldhash::quality::FixedState::with_seed(call.options.or("seed", 0)?));
    let rows = KeyEncoder::new([array.data_type().clone()])?.encode(std::slice::from_ref(array))?;
    column_of(&DType::UInt64, rows.iter().map(|row| state.hash_one(row.data())).collect(), None)
}
