//! `shuffle`. A seed gives the permutations that it gives in Spark, which draws them from a Mersenne Twister.

use flintframe_expr::{Expr, Function};
use flintframe_plan::Result;

use super::lists::{Lists, picked};
use super::types::accept_array;
use crate::math::{MersenneTwister, seed};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("shuffle", "array seed?", shuffle)];

fn shuffle(call: &mut Call<'_>) -> Result<Expr> {
    accept_array(call, 0)?;
    let seed = seed(call, 1)?;
    call.args.truncate(1);
    let function = Function::lazy(&format!("shuffle[{seed}]"), move |call, rows| {
        let lists = Lists::new(&call.args()[0].evaluate(rows)?);
        let start = || MersenneTwister::new(seed.wrapping_add(rows.partition.index as i64));
        let shuffled = rows.partition.with_state(call, start, |random| {
            lists.pick(rows.len(), |_, range, places| {
                let first = places.0.len();
                for (count, place) in range.enumerate() {
                    places.push(place);
                    places.0.swap(first + count, first + below(random, count as u32 + 1) as usize);
                }
                Ok(true)
            })
        });
        picked(&lists.elements, shuffled?)
    });
    Ok(call.apply(function.volatile(), call.data_type(0).clone()))
}

/// A number from zero up to the bound, each as likely as the others.
fn below(random: &mut MersenneTwister, bound: u32) -> u32 {
    loop {
        let bits = random.word() >> 1;
        if bound.is_power_of_two() {
            return ((u64::from(bound) * u64::from(bits)) >> 31) as u32;
        }
        if bits - bits % bound + (bound - 1) <= i32::MAX as u32 {
            return bits % bound;
        }
    }
}
