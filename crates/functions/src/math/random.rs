//! Random values, and the other functions of a row's place. Each partition has a generator of its own.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use arrow::array::{ArrayRef, Float64Array, Int32Array, Int64Array, StringViewBuilder};
use flintframe_expr::coerce::{decimal_of, widen};
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::generator::{MersenneTwister, XorShift};
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("rand random", "seed?", |call| {
        call.name = "rand";
        Ok(uniform_doubles(seed(call, 0)?))
    }),
    define("randn", "seed?", |call| Ok(doubles("randn", seed(call, 0)?, XorShift::gaussian))),
    define("uniform", "min max seed?", uniform),
    define("randstr", "length seed?", random_text),
    define("uuid", "seed?", uuid),
    define("monotonically_increasing_id", "", |call| {
        Ok(by_partition(
            call.name,
            DataType::Long,
            |partition| (partition as i64) << 33,
            |next, rows| {
                let first = std::mem::replace(next, *next + rows as i64);
                Arc::new(Int64Array::from_iter_values(first..*next))
            },
        ))
    }),
    define("spark_partition_id", "", |call| {
        call.label_in_capitals();
        Ok(by_partition(
            call.name,
            DataType::Int,
            |partition| partition as i32,
            |index, rows| Arc::new(Int32Array::from_value(*index, rows)),
        ))
    }),
];

/// The most characters of `randstr`, so that a batch of them fits in memory.
const LONGEST_RANDOM_TEXT: i32 = 1 << 20;

/// A value that comes from a state, which each partition starts afresh and carries from batch to batch.
pub(super) fn by_partition<S: Send + 'static>(
    name: &str,
    data_type: DataType,
    start: impl Fn(usize) -> S + Send + Sync + 'static,
    next: impl Fn(&mut S, usize) -> ArrayRef + Send + Sync + 'static,
) -> Expr {
    let function = Function::lazy(name, move |call, rows| {
        Ok(rows.partition.with_state(call, || start(rows.partition.index), |state| next(state, rows.len())))
    });
    function.volatile().call(Vec::new(), data_type, false)
}

/// The seed that was given, where null is zero, or else a new one.
pub(crate) fn seed(call: &Call<'_>, index: usize) -> Result<i64> {
    let Some(seed) = call.args.get(index) else { return Ok(RandomState::new().hash_one(()) as i64) };
    if !seed.expr.is_constant() {
        let class = if index == 0 { "SEED_EXPRESSION_IS_UNFOLDABLE" } else { "DATATYPE_MISMATCH.NON_FOLDABLE_INPUT" };
        return Err(Error::analysis(
            class,
            format!("The seed of `{}` must be a constant, but is {}.", call.name, seed.label),
        ));
    }
    if !matches!(seed.expr.data_type(), DataType::Int | DataType::Long | DataType::Null) {
        return Err(call.wrong_type(index, "INT or BIGINT"));
    }
    Ok(widen(seed.expr.clone(), &DataType::Long, call.settings())?.constant::<i64>()?.unwrap_or(0))
}

pub(super) fn xor_shift(seed: i64) -> impl Fn(usize) -> XorShift {
    move |partition| XorShift::new(seed.wrapping_add(partition as i64))
}

fn doubles(name: &str, seed: i64, next: impl Fn(&mut XorShift) -> f64 + Send + Sync + 'static) -> Expr {
    by_partition(&format!("{name}[{seed}]"), DataType::Double, xor_shift(seed), move |generator, rows| {
        Arc::new(Float64Array::from_iter_values((0..rows).map(|_| next(generator))))
    })
}

fn uniform_doubles(seed: i64) -> Expr {
    doubles("rand", seed, XorShift::uniform)
}

fn uniform(call: &mut Call<'_>) -> Result<Expr> {
    let mut bounds = [None; 2];
    for (index, bound) in bounds.iter_mut().enumerate() {
        if !call.data_type(index).is_numeric() && *call.data_type(index) != DataType::Null {
            return Err(call.wrong_type(index, "a number"));
        }
        *bound = widen(call.constant(index)?.clone(), &DataType::Double, call.settings())?.constant::<f64>()?;
    }
    let (seed, data_type) = (seed(call, 2)?, uniform_type(call.data_type(0), call.data_type(1)));
    let values = match bounds {
        [Some(min), Some(max)] => {
            doubles(&format!("uniform[{min}, {max}]"), seed, move |generator| min + (max - min) * generator.uniform())
        }
        _ => Expr::null(DataType::Double),
    };
    Ok(widen(values, &data_type, call.settings())?.with_type(data_type, false))
}

fn uniform_type(min: &DataType, max: &DataType) -> DataType {
    let rank = |data_type: &DataType| match data_type {
        DataType::Null | DataType::Double => 3,
        DataType::Float => 2,
        other => u8::from(!other.is_integral()),
    };
    let min_is_wider = match (decimal_of(min), decimal_of(max)) {
        (Some(left), Some(right)) if rank(min) == rank(max) => {
            left.1 >= right.1 && left.0 as i8 - left.1 >= right.0 as i8 - right.1
        }
        _ => rank(min) > rank(max),
    };
    match if min_is_wider { min } else { max } {
        DataType::Null => DataType::Double,
        wider => wider.clone(),
    }
}

fn texts(rows: usize, mut write: impl FnMut(&mut String)) -> ArrayRef {
    let (mut builder, mut buffer) = (StringViewBuilder::with_capacity(rows), String::new());
    for _ in 0..rows {
        buffer.clear();
        write(&mut buffer);
        builder.append_value(&buffer);
    }
    Arc::new(builder.finish())
}

fn random_text(call: &mut Call<'_>) -> Result<Expr> {
    const ALPHABET: &[u8; 62] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    call.coerce(0, &DataType::Int)?;
    let (length, seed) = (call.constant(0)?.constant::<i32>()?.unwrap_or(0), seed(call, 1)?);
    if !(0..=LONGEST_RANDOM_TEXT).contains(&length) {
        let message = format!("The length of `randstr` must be from 0 to {LONGEST_RANDOM_TEXT}, but is {length}.");
        return Err(Error::analysis("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", message));
    }
    Ok(by_partition(
        &format!("randstr[{length}][{seed}]"),
        DataType::String,
        xor_shift(seed),
        move |generator, rows| {
            texts(rows, |out| {
                out.extend(
                    (0..length).map(|_| char::from(ALPHABET[(generator.bits(32) as i32 % 62).unsigned_abs() as usize])),
                )
            })
        },
    ))
}

fn uuid(call: &mut Call<'_>) -> Result<Expr> {
    call.label = Some("uuid()".into());
    let seed = seed(call, 0)?;
    let start = move |partition| MersenneTwister::new(seed.wrapping_add(partition as i64));
    Ok(by_partition(&format!("uuid[{seed}]"), DataType::String, start, |generator, rows| {
        texts(rows, |out| {
            let bits = (0..4).fold(0u128, |bits, _| bits << 32 | u128::from(generator.word()));
            // Version 4, of the standard variant.
            let bits = bits & !(0xf << 76 | 0b11 << 62) | 4 << 76 | 0b10 << 62;
            for place in 0..32 {
                out.extend(matches!(place, 8 | 12 | 16 | 20).then_some('-'));
                out.extend(char::from_digit((bits >> (124 - 4 * place)) as u32 & 15, 16));
            }
        })
    }))
}
