//! Numbers, bits, hashes and random values.

mod bits;
mod decimal_format;
mod elementary;
mod generator;
mod hash;
mod logarithm;
mod number_format;
mod number_pattern;
mod radix;
mod random;
mod rounding;
mod sample;
mod vector;

pub(crate) use generator::{MersenneTwister, java_ints, java_longs};
pub(crate) use hash::murmur3;
pub(crate) use radix::write_in_base;
pub(crate) use random::seed;
pub use sample::{sample_condition, sample_copies};

use crate::Definition;

pub(crate) static TABLES: &[&[Definition]] = &[
    bits::FUNCTIONS,
    decimal_format::FUNCTIONS,
    elementary::FUNCTIONS,
    hash::FUNCTIONS,
    number_format::FUNCTIONS,
    radix::FUNCTIONS,
    random::FUNCTIONS,
    rounding::FUNCTIONS,
    vector::FUNCTIONS,
];
