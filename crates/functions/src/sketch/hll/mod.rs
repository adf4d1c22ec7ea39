//! HyperLogLog sketches, which count distinct values.

mod format;
mod state;

use arrow::array::ArrayRef;
use flintframe_expr::Expr;
use flintframe_expr::kernel::Bytes;
use flintframe_plan::{DataType, Error, Result};
use state::{BITS, Hll};

use super::accumulator::{Groups, Rules, Sketch};
use super::key::{accept_key, each_hash};
use super::{constant_size, not_a_sketch};
use crate::collection::types::expect_type;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("hll_sketch_agg", "expr lgConfigK?", sketch),
    define("hll_union_agg", "expr allowDifferentLgConfigK?", union_of_rows),
    define("hll_union", "first second allowDifferentLgConfigK?", union_of_two),
    define("hll_sketch_estimate", "expr", |call| {
        expect_type(call, 0, &DataType::Binary)?;
        Ok(call.kernel(DataType::Long, |args| {
            args.map::<(Bytes,), i64>(|(bytes,)| Ok(Some(read(bytes)?.estimate().round() as i64)))
        }))
    }),
];

const DEFAULT_BITS: u8 = 12;

#[derive(Clone, Copy)]
struct Counting {
    bits: u8,
    mixes_sizes: bool,
}

impl Rules for Counting {
    type Sketch = Hll;

    fn empty(&self) -> Hll {
        Hll::new(self.bits)
    }

    fn merge(&self, own: &mut Option<Hll>, bytes: &[u8]) -> Result<()> {
        let other = read(bytes)?;
        match own {
            Some(own) => check_sizes(own, &other, self.mixes_sizes).map(|()| own.unite(other))?,
            None => *own = Some(other),
        }
        Ok(())
    }

    fn update(&self, groups: &mut Groups<'_, Self>, args: &[ArrayRef]) -> Result<()> {
        each_hash(&args[0], |row, hash| groups.change(row, |sketch| sketch.add(hash)))
    }
}

fn read(bytes: &[u8]) -> Result<Hll> {
    Hll::read(bytes).ok_or_else(|| not_a_sketch("HLL_INVALID_INPUT_SKETCH_BUFFER", "hll_sketch_agg"))
}

fn check_sizes(left: &Hll, right: &Hll, mixes_sizes: bool) -> Result<()> {
    if mixes_sizes || left.bits == right.bits {
        return Ok(());
    }
    let message = format!(
        "One sketch has the lgConfigK {} and another {}. Pass true as allowDifferentLgConfigK to accept the coarser.",
        left.bits, right.bits
    );
    Err(Error::runtime("HLL_UNION_DIFFERENT_LG_K", message))
}

fn sketch(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::int(DEFAULT_BITS.into()), "12");
    accept_key(call, false)?;
    expect_type(call, 1, &DataType::Int)?;
    let given = constant_size(call, 1, "HLL_K_MUST_BE_CONSTANT")?;
    let Some(bits) = u8::try_from(given).ok().filter(|bits| BITS.contains(bits)) else {
        let message = format!("The lgConfigK of a sketch must be from 4 to 21, but is {given}.");
        return Err(Error::runtime("HLL_INVALID_LG_K", message));
    };
    Ok(Counting { bits, mixes_sizes: false }.over_values(&format!("hll_sketch[{bits}]"), vec![call.expr(0).clone()]))
}

fn union_of_rows(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::boolean(false), "false");
    expect_type(call, 0, &DataType::Binary)?;
    expect_type(call, 1, &DataType::Boolean)?;
    let mixes_sizes = call.constant(1)?.constant::<bool>()? == Some(true);
    let rules = Counting { bits: DEFAULT_BITS, mixes_sizes };
    Ok(rules.over_sketches(&format!("hll_union[{mixes_sizes}]"), call.expr(0).clone()))
}

fn union_of_two(call: &mut Call<'_>) -> Result<Expr> {
    call.default(2, Expr::boolean(false), "false");
    (0..2).try_for_each(|index| expect_type(call, index, &DataType::Binary))?;
    expect_type(call, 2, &DataType::Boolean)?;
    Ok(call.kernel(DataType::Binary, |args| {
        args.map_bytes::<(Bytes, Bytes, bool)>(|(left, right, mixes_sizes), out| {
            let (left, right) = (read(left)?, read(right)?);
            check_sizes(&left, &right, mixes_sizes)?;
            let mut union = Hll::new(left.bits.min(right.bits));
            union.unite(left);
            union.unite(right);
            union.write(out);
            Ok(true)
        })
    }))
}
