//! `count_min_sketch`: how often each value occurs, in rows of counters that each hash it differently.

use arrow::array::ArrayRef;
use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Reader};
use flintframe_plan::{DataType, Error, Result};

use super::accumulator::{Groups, Rules, Sketch};
use crate::aggregate::out_of_range;
use crate::collection::types::{cast_argument, expect_type};
use crate::math::{java_ints, murmur3};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("count_min_sketch", "column epsilon confidence seed", count_min_sketch)];

/// At eight bytes each, a gibibyte.
const MOST_COUNTERS: f64 = (1 << 27) as f64;
const PRIME: i64 = i32::MAX as i64;

fn count_min_sketch(call: &mut Call<'_>) -> Result<Expr> {
    match call.data_type(0) {
        DataType::String | DataType::Binary => {}
        other if other.is_integral() || *other == DataType::Null => cast_argument(call, 0, &DataType::Long)?,
        _ => return Err(call.wrong_type(0, "an integer, STRING or BINARY")),
    }
    (1..3).try_for_each(|index| expect_type(call, index, &DataType::Double))?;
    if *call.data_type(3) == DataType::Int {
        cast_argument(call, 3, &DataType::Long)?;
    }
    expect_type(call, 3, &DataType::Long)?;
    let (Some(error), Some(confidence), Some(seed)) = (
        call.constant(1)?.constant::<f64>()?,
        call.constant(2)?.constant::<f64>()?,
        call.constant(3)?.constant::<i64>()?,
    ) else {
        let message = "The epsilon, confidence and seed of `count_min_sketch` must not be null.";
        return Err(Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_NULL", message));
    };
    let (width, depth) = ((2.0 / error).ceil(), (-(-confidence).ln_1p() / std::f64::consts::LN_2).ceil());
    if !(depth >= 1.0 && confidence < 1.0) {
        return Err(out_of_range(call, 2, "above 0 and below 1"));
    }
    if !(1.0..=MOST_COUNTERS).contains(&(width * depth)) {
        return Err(out_of_range(call, 1, format_args!("positive, and call for at most {MOST_COUNTERS} counters")));
    }
    let shape = Shape { width: width as usize, depth: depth as usize, seed: seed as i32 };
    Ok(shape.over_values(&format!("count_min_sketch[{width}, {depth}, {seed}]"), vec![call.expr(0).clone()]))
}

#[derive(Clone, Copy)]
struct Shape {
    width: usize,
    depth: usize,
    seed: i32,
}

struct Counters {
    total: i64,
    /// What each row multiplies an integer by, to hash it.
    factors: Vec<i64>,
    counts: Vec<i64>,
}

impl Counters {
    /// `hash` is given a row's number and its factor.
    #[inline]
    fn add(&mut self, hash: impl Fn(i32, i64) -> i32) {
        let width = self.counts.len() / self.factors.len();
        for (number, (row, factor)) in (0..).zip(self.counts.chunks_mut(width).zip(&self.factors)) {
            row[hash(number, *factor).unsigned_abs() as usize % width] += 1;
        }
        self.total += 1;
    }
}

impl Sketch for Counters {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(1u32.to_be_bytes());
        out.extend(self.total.to_be_bytes());
        let sides = [self.factors.len(), self.counts.len() / self.factors.len()];
        out.extend(sides.into_iter().flat_map(|side| (side as u32).to_be_bytes()));
        out.extend(self.factors.iter().chain(&self.counts).flat_map(|number| number.to_be_bytes()));
    }

    fn size(&self) -> usize {
        self.counts.len() * size_of::<i64>()
    }
}

impl Rules for Shape {
    type Sketch = Counters;

    fn empty(&self) -> Counters {
        let draws = java_ints(self.seed.into()).map(|draw| i64::from(draw as u32 >> 1));
        let factors = draws.filter(|draw| *draw < PRIME).take(self.depth).collect();
        Counters { total: 0, factors, counts: vec![0; self.width * self.depth] }
    }

    /// No function takes these sketches, so the bytes are always those of another thread's.
    fn merge(&self, own: &mut Option<Counters>, bytes: &[u8]) -> Result<()> {
        let own = own.get_or_insert_with(|| self.empty());
        let mut numbers = bytes[4..].as_chunks().0.iter().map(|number| i64::from_be_bytes(*number));
        own.total += numbers.next().unwrap_or(0);
        own.counts.iter_mut().zip(numbers.skip(1 + self.depth)).for_each(|(count, other)| *count += other);
        Ok(())
    }

    fn update(&self, groups: &mut Groups<'_, Self>, args: &[ArrayRef]) -> Result<()> {
        let rows = 0..args[0].len();
        if let Ok(integers) = Reader::<i64>::of(&args[0]) {
            for (row, integer) in rows.filter_map(|row| Some((row, integers.get(row)?))) {
                let fold = |product: i64| (product.wrapping_add(product >> 32) & PRIME) as i32;
                groups.change(row, |counters| counters.add(|_, factor| fold(factor.wrapping_mul(integer))));
            }
            return Ok(());
        }
        let texts = Reader::<Bytes>::of(&args[0])?;
        for (row, bytes) in rows.filter_map(|row| Some((row, texts.get(row)?))) {
            let first = murmur3(bytes, 0);
            let (first, step) = (first as i32, murmur3(bytes, first) as i32);
            groups.change(row, |counters| counters.add(|number, _| first.wrapping_add(number.wrapping_mul(step))));
        }
        Ok(())
    }
}
