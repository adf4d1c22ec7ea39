//! The sketch of Karnin, Lang and Liberty: levels of items, in which each item of level `n` stands for 2ⁿ values.
//!
//! Items are integers in the order of the values. A level is halved by a coin that is tossed from the
//! count of values, so the same input always gives the same sketch.

use super::format::Item;
use crate::sketch::key::avalanche;

/// The least capacity of a level.
pub(super) const NARROWEST: u8 = 8;

pub(super) struct Kll {
    pub item: Item,
    pub k: u16,
    /// The least `k` of any sketch that has lost items on its way into this one, which decides the error.
    pub least_k: u16,
    pub count: u64,
    /// The least and the greatest value, if there is one.
    pub range: Option<(i64, i64)>,
    /// The first is in the order of arrival, and the others are sorted.
    pub levels: Vec<Vec<i64>>,
    /// How many more items fit before a level must be halved.
    pub room: usize,
}

impl Kll {
    pub fn new(item: Item, k: u16) -> Self {
        Self { item, k, least_k: k, count: 0, range: None, levels: vec![Vec::new()], room: k.into() }
    }

    /// Each level holds two thirds of what the one above it does.
    fn level_capacity(&self, level: usize) -> usize {
        let depth = (self.levels.len() - 1 - level).min(30) as u32;
        let doubled = (u64::from(self.k) << (depth + 1)) / 3u64.pow(depth);
        doubled.div_ceil(2).max(NARROWEST.into()) as usize
    }

    pub fn capacity(&self) -> usize {
        (0..self.levels.len()).map(|level| self.level_capacity(level)).sum()
    }

    pub fn retained(&self) -> usize {
        self.levels.iter().map(Vec::len).sum()
    }

    fn cover(&mut self, least: i64, greatest: i64) {
        self.range = Some(self.range.map_or((least, greatest), |own| (own.0.min(least), own.1.max(greatest))));
    }

    #[inline]
    pub fn add(&mut self, item: i64) {
        if self.room == 0 {
            self.make_room(1);
        }
        self.cover(item, item);
        self.levels[0].push(item);
        (self.count, self.room) = (self.count + 1, self.room - 1);
    }

    pub fn make_room(&mut self, wanted: usize) {
        while self.retained() + wanted > self.capacity() {
            let is_full = |level: &usize| self.levels[*level].len() >= self.level_capacity(*level);
            self.halve((0..self.levels.len()).find(is_full).unwrap_or(0));
        }
        self.room = self.capacity() - self.retained();
    }

    /// Moves every other item up a level, and drops the rest. An odd one stays.
    fn halve(&mut self, level: usize) {
        if level + 1 == self.levels.len() {
            self.levels.push(Vec::new());
        }
        let (lower, upper) = self.levels.split_at_mut(level + 1);
        let (own, above) = (&mut lower[level], &mut upper[0]);
        let (odd, coin) = (own.len() % 2, avalanche(self.count ^ ((level as u64) << 56)) as usize % 2);
        own[odd..].sort_unstable();
        above.extend(own.drain(odd..).skip(coin).step_by(2));
        above.sort();
    }

    pub fn unite(&mut self, other: &Self) {
        let Some((least, greatest)) = other.range else { return };
        self.cover(least, greatest);
        self.count = self.count.saturating_add(other.count);
        if other.levels.len() > 1 {
            self.least_k = self.least_k.min(other.least_k);
        }
        self.levels.resize(self.levels.len().max(other.levels.len()), Vec::new());
        self.levels[0].extend(other.levels[0].iter().rev());
        for (own, theirs) in self.levels.iter_mut().zip(&other.levels).skip(1) {
            own.extend(theirs);
            own.sort();
        }
        self.make_room(0);
    }

    /// The items in order, each with the number of values up to it. The extremes are known exactly, and stand at the ends.
    pub fn cumulative(&self) -> Vec<(i64, u64)> {
        let levels = self.levels.iter().enumerate();
        let mut steps: Vec<_> =
            levels.flat_map(|(level, items)| items.iter().map(move |item| (*item, 1u64 << level))).collect();
        steps.sort_unstable();
        let mut total = 0;
        for (_, weight) in &mut steps {
            total += std::mem::replace(weight, total + *weight);
        }
        let Some((least, greatest)) = self.range else { return steps };
        if let Some((_, total)) = steps.last_mut().filter(|(item, _)| *item != greatest) {
            *total -= 1;
            steps.push((greatest, self.count));
        }
        if steps.first().is_some_and(|(item, _)| *item != least) {
            steps.insert(0, (least, 1));
        }
        steps
    }
}
