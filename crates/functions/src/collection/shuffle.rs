//! `shuffle`. A seed gives the permutations that it gives in Spark, which draws them from a Mersenne Twister.

use std::hash::{BuildHasher, RandomState};

use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::lists::{Lists, picked};
use super::types::{accept_array, cast_argument};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("shuffle", "array seed?", shuffle)];

fn shuffle(call: &mut Call<'_>) -> Result<Expr> {
    accept_array(call, 0)?;
    let seed = match call.args.get(1) {
        None => RandomState::new().hash_one(()) as i64,
        Some(seed)
            if seed.expr.is_constant()
                && matches!(seed.expr.data_type(), DataType::Int | DataType::Long | DataType::Null) =>
        {
            cast_argument(call, 1, &DataType::Long)?;
            call.expr(1).constant::<i64>()?.unwrap_or(0)
        }
        Some(seed) => {
            let message = format!("The seed of `shuffle` must be a constant integer, but is {}.", seed.label);
            return Err(Error::analysis("SEED_EXPRESSION_IS_UNFOLDABLE", message));
        }
    };
    call.args.truncate(1);
    let function = Function::lazy(&format!("shuffle[{seed}]"), move |call, rows| {
        let lists = Lists::new(&call.args()[0].evaluate(rows)?);
        let start = || Twister::new(seed.wrapping_add(rows.partition.index as i64));
        let shuffled = rows.partition.with_state(call, start, |random| {
            lists.pick(rows.len(), |_, range, places| {
                let first = places.0.len();
                for (count, place) in range.enumerate() {
                    places.push(place);
                    places.0.swap(first + count, first + random.below(count as u32 + 1) as usize);
                }
                Ok(true)
            })
        });
        picked(&lists.elements, shuffled?)
    });
    Ok(call.apply(function.volatile(), call.data_type(0).clone()))
}

const WORDS: usize = 624;

/// MT19937, seeded with the two halves of a long.
struct Twister {
    state: [u32; WORDS],
    next: usize,
}

impl Twister {
    fn new(seed: i64) -> Self {
        let scramble = |previous: u32, factor: u32| (previous ^ (previous >> 30)).wrapping_mul(factor);
        let mut state = [19_650_218; WORDS];
        (1..WORDS).for_each(|at| state[at] = scramble(state[at - 1], 1_812_433_253).wrapping_add(at as u32));
        let key = [(seed >> 32) as u32, seed as u32];
        for round in 0..2 * WORDS - 1 {
            let at = round % (WORDS - 1) + 1;
            state[at] = match round < WORDS {
                true => (state[at] ^ scramble(state[at - 1], 1_664_525))
                    .wrapping_add(key[round % 2])
                    .wrapping_add(round as u32 % 2),
                false => (state[at] ^ scramble(state[at - 1], 1_566_083_941)).wrapping_sub(at as u32),
            };
            if at == WORDS - 1 {
                state[0] = state[at];
            }
        }
        state[0] = 1 << 31;
        Self { state, next: 0 }
    }

    fn word(&mut self) -> u32 {
        let at = self.next;
        self.next = (at + 1) % WORDS;
        let mixed = (self.state[at] & 0x8000_0000) | (self.state[self.next] & 0x7fff_ffff);
        let mut word = self.state[(at + 397) % WORDS] ^ (mixed >> 1) ^ ((mixed & 1) * 0x9908_b0df);
        self.state[at] = word;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9d2c_5680;
        word ^= (word << 15) & 0xefc6_0000;
        word ^ (word >> 18)
    }

    fn below(&mut self, bound: u32) -> u32 {
        loop {
            let bits = self.word() >> 1;
            if bound.is_power_of_two() {
                return ((u64::from(bound) * u64::from(bits)) >> 31) as u32;
            }
            if bits - bits % bound + (bound - 1) <= i32::MAX as u32 {
                return bits % bound;
            }
        }
    }
}
