//! The keys whose hashes are below a threshold, theta. A tuple sketch keeps a summary beside each.

use hashbrown::HashMap;

/// The theta of a sample that holds every key. Hashes have 63 bits.
pub(super) const WHOLE: u64 = i64::MAX as u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Theta,
    Double,
    Integer,
}

/// How two summaries of one key become one. The order is that of their numbers in the binary form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Sum,
    Min,
    Max,
    AlwaysOne,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Summaries {
    pub kind: Kind,
    pub mode: Mode,
}

impl Summaries {
    pub const NONE: Self = Self { kind: Kind::Theta, mode: Mode::Sum };

    /// The summary of a key that has been given none.
    pub fn neutral(self) -> f64 {
        [0.0, f64::INFINITY, f64::NEG_INFINITY, 1.0][self.mode as usize]
    }

    #[inline]
    pub fn combine(self, left: f64, right: f64) -> f64 {
        match self.mode {
            Mode::Sum if self.kind == Kind::Integer => (left as i32).wrapping_add(right as i32).into(),
            Mode::Sum => left + right,
            Mode::Min => left.min(right),
            Mode::Max => left.max(right),
            Mode::AlwaysOne => 1.0,
        }
    }
}

pub(super) struct Sample {
    pub summaries: Summaries,
    pub theta: u64,
    pub entries: HashMap<u64, f64>,
}

impl Sample {
    pub fn new(summaries: Summaries) -> Self {
        Self { summaries, theta: WHOLE, entries: HashMap::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty() && self.theta == WHOLE
    }

    /// The share of all keys that the sample holds.
    pub fn share(&self) -> f64 {
        self.theta as f64 / WHOLE as f64
    }

    pub fn estimate(&self) -> f64 {
        self.entries.len() as f64 / self.share()
    }

    /// `nominal` is the number of keys that the sample is cut back to.
    #[inline]
    pub fn add(&mut self, hash: u64, summary: f64, nominal: usize) {
        if (1..self.theta).contains(&hash) {
            let own = self.entries.entry(hash).or_insert(self.summaries.neutral());
            *own = self.summaries.combine(*own, summary);
            self.trim_if_full(nominal);
        }
    }

    /// Full is where DataSketches' table of twice the nominal size is rebuilt, which decides what a tuple sketch keeps.
    fn trim_if_full(&mut self, nominal: usize) {
        if self.entries.len() > nominal / 8 * 15 {
            self.trim(nominal);
        }
    }

    pub fn trim(&mut self, nominal: usize) {
        if self.entries.len() > nominal {
            let mut hashes: Vec<u64> = self.entries.keys().copied().collect();
            self.lower_theta(*hashes.select_nth_unstable(nominal).1);
        }
    }

    fn lower_theta(&mut self, theta: u64) {
        if theta < self.theta {
            self.theta = theta;
            self.entries.retain(|hash, _| *hash < theta);
        }
    }

    /// The result may hold more keys than the nominal number, until it is trimmed.
    pub fn unite(&mut self, other: Self, nominal: usize) {
        self.lower_theta(other.theta);
        for (hash, summary) in other.entries.into_iter().filter(|(hash, _)| *hash < self.theta) {
            self.entries.entry(hash).and_modify(|own| *own = self.summaries.combine(*own, summary)).or_insert(summary);
        }
        self.trim_if_full(nominal);
    }

    pub fn intersect(&mut self, other: &Self) {
        if self.is_empty() || other.is_empty() {
            *self = Self::new(self.summaries);
            return;
        }
        self.theta = self.theta.min(other.theta);
        let summaries = self.summaries;
        self.entries.retain(|hash, own| {
            other.entries.get(hash).map(|theirs| *own = summaries.combine(*own, *theirs)).is_some()
        });
    }

    pub fn subtract(&mut self, other: &Self) {
        if !self.is_empty() {
            self.lower_theta(other.theta);
            self.entries.retain(|hash, _| !other.entries.contains_key(hash));
        }
    }
}
