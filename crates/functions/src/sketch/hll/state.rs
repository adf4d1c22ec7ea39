//! A sketch begins as a set of *coupons*, each a register's address beside a value for it,
//! and turns into the registers themselves when those take less room.

use std::ops::RangeInclusive;

use crate::aggregate::corrected_estimate;

/// A sketch has two to the power of one of these registers.
pub(super) const BITS: RangeInclusive<u8> = 4..=21;
pub(super) const ADDRESS_BITS: u32 = 26;
/// A table of this length is filled from its start. Longer ones are hashed.
pub(super) const LIST_LENGTH: usize = 8;
const SHORTEST_SET: usize = 32;

pub(super) struct Hll {
    pub bits: u8,
    pub form: Form,
}

pub(super) enum Form {
    /// Zero marks a free place in the table.
    Coupons {
        table: Vec<u32>,
        count: usize,
    },
    Registers(Registers),
}

pub(super) struct Registers {
    pub values: Vec<u8>,
    /// The sums of two to the minus each value, for values below 32 and for the rest, so that both are exact.
    pub sums: [f64; 2],
    /// The estimate that is built up value by value (Cohen's historic inverse probability), which a merge loses.
    pub running: Option<f64>,
}

fn weight(value: u8) -> f64 {
    1.0 / (1u64 << value) as f64
}

impl Registers {
    /// No value may be above 63.
    pub fn new(values: Vec<u8>, running: Option<f64>) -> Self {
        let mut sums = [0.0; 2];
        values.iter().for_each(|value| sums[usize::from(value / 32)] += weight(*value));
        Self { values, sums, running }
    }

    #[inline]
    fn add(&mut self, coupon: u32) {
        let (size, value) = (self.values.len(), (coupon >> ADDRESS_BITS) as u8);
        let register = &mut self.values[coupon as usize & (size - 1)];
        if value > *register {
            self.running = self.running.map(|running| running + size as f64 / (self.sums[0] + self.sums[1]));
            self.sums[usize::from(*register / 32)] -= weight(*register);
            self.sums[usize::from(value / 32)] += weight(value);
            *register = value;
        }
    }

    /// The registers that a sketch of this many would have for the values of all the parts.
    fn folded(size: usize, parts: &[&Self], running: Option<f64>) -> Self {
        let mut values = vec![0; size];
        for chunk in parts.iter().flat_map(|part| part.values.chunks(size)) {
            values.iter_mut().zip(chunk).for_each(|(value, other)| *value = (*value).max(*other));
        }
        Self::new(values, running)
    }

    /// While many registers are unused, their number says more than the others' values do.
    fn estimate(&self) -> f64 {
        let (size, corrected) = (self.values.len(), corrected_estimate(&self.values));
        let unused = self.values.iter().filter(|value| **value == 0).count();
        let from_unused = size as f64 * (unused + 1..=size).map(|count| 1.0 / count as f64).sum::<f64>();
        let crossing = match size {
            16 => 0.718,
            32 => 0.672,
            _ => 0.64,
        };
        if corrected.midpoint(from_unused) > crossing * size as f64 { corrected } else { from_unused }
    }
}

/// Whether the coupon is new. The table must have a free place.
fn insert(table: &mut [u32], coupon: u32) -> bool {
    let mask = table.len() - 1;
    let (mut place, stride) = match table.len() {
        LIST_LENGTH => (0, 1),
        length => (coupon as usize & mask, ((coupon & ((1 << ADDRESS_BITS) - 1)) >> length.ilog2()) as usize | 1),
    };
    while table[place] != 0 && table[place] != coupon {
        place = (place + stride) & mask;
    }
    std::mem::replace(&mut table[place], coupon) == 0
}

fn coupons(table: &[u32]) -> impl Iterator<Item = u32> {
    table.iter().copied().filter(|coupon| *coupon != 0)
}

/// The number of values that is expected to give this many coupons, since two of them may share one.
fn values_behind(coupons: usize) -> f64 {
    let addresses = f64::from(1u32 << ADDRESS_BITS);
    let expected = |values: f64| -> f64 {
        (1..64).map(|value| -addresses * (values * (-weight(value) / addresses).ln_1p()).exp_m1()).sum()
    };
    (0..4).fold(coupons as f64, |values, _| values + (coupons as f64 - expected(values)))
}

impl Hll {
    pub fn new(bits: u8) -> Self {
        Self { bits, form: Form::Coupons { table: vec![0; LIST_LENGTH], count: 0 } }
    }

    #[inline]
    pub fn add(&mut self, [low, high]: [u64; 2]) {
        let value = high.leading_zeros().min(62) + 1;
        self.add_coupon((value << ADDRESS_BITS) | (low as u32 & ((1 << ADDRESS_BITS) - 1)));
    }

    #[inline]
    pub fn add_coupon(&mut self, coupon: u32) {
        match &mut self.form {
            Form::Registers(registers) => registers.add(coupon),
            Form::Coupons { table, count } => {
                *count += usize::from(insert(table, coupon));
                let is_full =
                    if table.len() == LIST_LENGTH { *count == LIST_LENGTH } else { 4 * *count > 3 * table.len() };
                if is_full {
                    self.form = grown(table, *count, 1 << self.bits);
                }
            }
        }
    }

    pub fn unite(&mut self, other: Self) {
        match (&self.form, other.form) {
            (_, Form::Coupons { table, .. }) => coupons(&table).for_each(|coupon| self.add_coupon(coupon)),
            (own, Form::Registers(theirs)) => {
                self.bits = self.bits.min(other.bits);
                self.form = Form::Registers(match own {
                    Form::Registers(own) => Registers::folded(1 << self.bits, &[own, &theirs], None),
                    Form::Coupons { table, .. } => {
                        let mut registers = Registers::folded(1 << self.bits, &[&theirs], theirs.running);
                        coupons(table).for_each(|coupon| registers.add(coupon));
                        registers
                    }
                });
            }
        }
    }

    pub fn estimate(&self) -> f64 {
        match &self.form {
            Form::Coupons { count, .. } => values_behind(*count),
            Form::Registers(registers) => registers.running.unwrap_or_else(|| registers.estimate()),
        }
    }
}

#[cold]
fn grown(table: &[u32], count: usize, size: usize) -> Form {
    let length = SHORTEST_SET.max(2 * table.len());
    if length > size / 8 {
        let mut registers = Registers::new(vec![0; size], None);
        coupons(table).for_each(|coupon| registers.add(coupon));
        return Form::Registers(Registers { running: Some(values_behind(count)), ..registers });
    }
    let mut longer = vec![0; length];
    for coupon in coupons(table) {
        insert(&mut longer, coupon);
    }
    Form::Coupons { table: longer, count }
}
