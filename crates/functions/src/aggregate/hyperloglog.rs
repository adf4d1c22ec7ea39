//! `approx_count_distinct`, by HyperLogLog++ over the hashes that Spark uses.
//!
//! Small and large counts are Spark's exactly. Between them the raw estimate is biased: Spark
//! corrects it from measured tables and we from a model, so the two differ, within about the error.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, Int64Array};
use flintframe_expr::kernel::Reader;
use flintframe_expr::order::normalize;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::registers::{Groups, Registers};
use super::sort_key::ordering_bytes;
use super::{label_as, only_where};
use crate::collection::sorted_maps;
use crate::collection::types::cast_argument;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("approx_count_distinct", "expr relativeSD?", approx_count_distinct)];

const LEAST_PRECISION: u32 = 4;
const MOST_PRECISION: u32 = 26;

/// For each precision, the count up to which linear counting is the better estimate (Heule, Nunkesser and Hall, 2013).
const LINEAR_UP_TO: [f64; 15] =
    [10., 20., 40., 80., 220., 400., 900., 1800., 3100., 6500., 11500., 20000., 50000., 120000., 350000.];

fn approx_count_distinct(call: &mut Call<'_>) -> Result<Expr> {
    let precision = precision(call)?;
    call.label = Some(label_as(call, call.name, 1));
    let value = call.expr(0).clone();
    let hashed = match value.data_type() {
        unhashable if unhashable.contains(&|part| matches!(part, DataType::Map { .. } | DataType::Variant)) => {
            ordering_bytes(sorted_maps(value.clone()))
        }
        floating if floating.is_floating() => Function::new("normalize", |args| normalize(&args.values[0].array))
            .infallible()
            .call(vec![value.clone()], floating.clone(), true),
        _ => value.clone(),
    };
    let hash = only_where(value.is_not_null(), call.environment.call("xxhash64", [hashed])?);
    let registers = Registers {
        width: 1 << precision,
        initial: 0,
        update: observe,
        merge: |own, other| own.iter_mut().zip(other).for_each(|(own, other)| *own = (*own).max(*other)),
        finish: |bytes, width| {
            Arc::new(Int64Array::from_iter_values(
                bytes.chunks(width).map(|registers| estimate(registers).round() as i64),
            ))
        },
    };
    Ok(registers.function(&format!("approx_count_distinct[{precision}]")).call(vec![hash], DataType::Long, false))
}

/// How many bits of a hash choose its register.
fn precision(call: &mut Call<'_>) -> Result<u32> {
    let refusal = |class| {
        Error::analysis(
            class,
            "The relative standard deviation of `approx_count_distinct` must be a constant from 0.00014 to 0.39.",
        )
    };
    call.default(1, Expr::double(0.05), "0.05");
    if !call.expr(1).is_constant() || !matches!(call.data_type(1), DataType::Double | DataType::Decimal { .. }) {
        return Err(refusal("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE"));
    }
    cast_argument(call, 1, &DataType::Double)?;
    let precision = call.expr(1).constant::<f64>()?.map(|deviation| (2.0 * (1.106 / deviation).log2()).ceil() as u32);
    precision
        .filter(|precision| (LEAST_PRECISION..=MOST_PRECISION).contains(precision))
        .ok_or_else(|| refusal("FAILED_FUNCTION_CALL"))
}

fn observe(groups: &mut Groups<'_>, input: &ArrayRef) -> Result<()> {
    let hashes = Reader::<i64>::of(input)?;
    for (row, hash) in (0..input.len()).filter_map(|row| Some((row, hashes.get(row)? as u64))) {
        let registers = groups.of_row(row);
        let precision = registers.len().trailing_zeros();
        let register = &mut registers[(hash >> (64 - precision)) as usize];
        *register = (*register).max(((hash << precision) | (1 << (precision - 1))).leading_zeros() as u8 + 1);
    }
    Ok(())
}

fn estimate(registers: &[u8]) -> f64 {
    let size = registers.len() as f64;
    let empty = registers.iter().filter(|register| **register == 0).count() as f64;
    let linear = size * (size / empty).ln();
    let linear_limit = LINEAR_UP_TO.get((registers.len().trailing_zeros() - LEAST_PRECISION) as usize);
    match linear_limit {
        _ if empty > 0.0 && raw_estimate(registers) <= 2.5 * size => linear,
        Some(limit) if linear <= *limit => linear,
        Some(_) => corrected_estimate(registers),
        None => raw_estimate(registers),
    }
}

fn raw_estimate(registers: &[u8]) -> f64 {
    let size = registers.len() as f64;
    let alpha = match registers.len() {
        16 => 0.673,
        32 => 0.697,
        64 => 0.709,
        _ => 0.7213 / (1.0 + 1.079 / size),
    };
    alpha * size * size / registers.iter().map(|register| 1.0 / (1u64 << register) as f64).sum::<f64>()
}

/// The raw estimate, without the bias that it has while there are few values for each register.
pub(crate) fn corrected_estimate(registers: &[u8]) -> f64 {
    let (size, raw) = (registers.len() as f64, raw_estimate(registers));
    if raw < 5.0 * size { size * load_for(0.7213 * size / raw) } else { raw }
}

/// The number of distinct values for each register at which 2 to the minus a register is expected to be this.
fn load_for(mean: f64) -> f64 {
    // A register is at most `k` with probability exp(-load / 2^k).
    let expected =
        |load: f64| (0..24).map(|k| 0.5f64.powi(k)).map(|share| (-load * share).exp() * share / 2.0).sum::<f64>();
    let (low, high) = (0..32).fold((0.0, 8.0), |(low, high): (f64, f64), _| {
        let middle = low.midpoint(high);
        if expected(middle) > mean { (middle, high) } else { (low, middle) }
    });
    low.midpoint(high)
}
