//! Distances and norms of arrays of floats. A vector with a null element gives null.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, Float32Array, ListArray, NullBufferBuilder};
use arrow::buffer::OffsetBuffer;
use arrow::datatypes::{DataType as Arrow, Float32Type};
use flintframe_expr::layout::element_field;
use flintframe_expr::{Args, Expr, Value};
use flintframe_plan::{DataType, Error, Result};

use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("vector_inner_product", "left right", |call| {
        measure(call, |left, right| Some(sum(left, right, |x, y| x * y)))
    }),
    define("vector_l2_distance", "left right", |call| {
        measure(call, |left, right| Some(sum(left, right, |x, y| (x - y) * (x - y)).sqrt()))
    }),
    define("vector_cosine_similarity", "left right", |call| measure(call, cosine)),
    define("vector_norm", "vector degree?", |call| with_degree(call, DataType::Float, norms)),
    define("vector_normalize", "vector degree?", |call| {
        with_degree(call, DataType::array(DataType::Float, true), normalize)
    }),
];

/// The elements of a row, and whether none of them is null.
fn vector(value: &Value, row: usize) -> Option<(&[f32], bool)> {
    let (list, row) = (value.array.as_list::<i32>(), if value.is_scalar { 0 } else { row });
    let elements = list.values().as_primitive::<Float32Type>();
    let range = list.offsets()[row] as usize..list.offsets()[row + 1] as usize;
    let complete = elements.null_count() == 0 || range.clone().all(|index| elements.is_valid(index));
    list.is_valid(row).then(|| (&elements.values()[range], complete))
}

/// Sums in doubles, in which no product of floats overflows.
#[inline]
fn sum(left: &[f32], right: &[f32], term: impl Fn(f64, f64) -> f64) -> f64 {
    left.iter().zip(right).fold(0.0, |total, (x, y)| total + term((*x).into(), (*y).into()))
}

fn cosine(left: &[f32], right: &[f32]) -> Option<f64> {
    let dot = |left, right| sum(left, right, |x, y| x * y);
    let lengths = (dot(left, left) * dot(right, right)).sqrt();
    (lengths != 0.0).then(|| dot(left, right) / lengths)
}

fn require_vector(call: &Call<'_>, index: usize) -> Result<()> {
    match call.data_type(index) {
        DataType::Array { element, .. } if **element == DataType::Float => Ok(()),
        _ => Err(call.wrong_type(index, "ARRAY<FLOAT>")),
    }
}

fn measure(call: &mut Call<'_>, each: fn(&[f32], &[f32]) -> Option<f64>) -> Result<Expr> {
    (0..2).try_for_each(|index| require_vector(call, index))?;
    Ok(call.nullable_kernel(DataType::Float, move |args| {
        let results = (0..args.rows).map(|row| match (vector(&args.values[0], row), vector(&args.values[1], row)) {
            (Some((left, _)), Some((right, _))) if left.len() != right.len() => {
                let message =
                    format!("Vectors must have the same length, but have {} and {} elements.", left.len(), right.len());
                Err(Error::runtime("VECTOR_DIMENSION_MISMATCH", message))
            }
            (Some((left, true)), Some((right, true))) => Ok(each(left, right).map(|result| result as f32)),
            _ => Ok(None),
        });
        Ok(Arc::new(results.collect::<Result<Float32Array>>()?))
    }))
}

fn with_degree(call: &mut Call<'_>, result: DataType, kernel: fn(&Args<'_>) -> Result<ArrayRef>) -> Result<Expr> {
    call.default(1, Expr::of(2f32, DataType::Float), "2.0");
    require_vector(call, 0)?;
    if *call.data_type(1) != DataType::Float {
        return Err(call.wrong_type(1, "FLOAT"));
    }
    Ok(call.nullable_kernel(result, kernel))
}

/// A row's elements with their norm.
type Measured<'a> = Option<(&'a [f32], f64)>;

fn measured<'a>(args: &'a Args<'_>) -> Result<impl Iterator<Item = Result<Measured<'a>>>> {
    let degrees = args.reader::<f32>(1)?;
    Ok((0..args.rows).map(move |row| {
        let (Some((elements, complete)), Some(degree)) = (vector(&args.values[0], row), degrees.get(row)) else {
            return Ok(None);
        };
        let norm = match degree {
            1.0 => sum(elements, elements, |x, _| x.abs()),
            2.0 => sum(elements, elements, |x, _| x * x).sqrt(),
            f32::INFINITY => elements.iter().map(|x| x.abs()).max_by(f32::total_cmp).unwrap_or(0.0).into(),
            _ => {
                return Err(Error::runtime(
                    "INVALID_VECTOR_NORM_DEGREE",
                    format!("The degree of a norm must be 1, 2 or infinity, but is {degree}."),
                ));
            }
        };
        Ok(complete.then_some((elements, norm)))
    }))
}

fn norms(args: &Args<'_>) -> Result<ArrayRef> {
    Ok(Arc::new(measured(args)?.map(|row| Ok(row?.map(|(_, norm)| norm as f32))).collect::<Result<Float32Array>>()?))
}

fn normalize(args: &Args<'_>) -> Result<ArrayRef> {
    let (mut values, mut lengths, mut nulls) =
        (Vec::new(), Vec::with_capacity(args.rows), NullBufferBuilder::new(args.rows));
    for row in measured(args)? {
        let row = row?.filter(|(elements, norm)| elements.is_empty() || *norm != 0.0);
        let (elements, norm) = row.unwrap_or_default();
        values.extend(elements.iter().map(|element| (f64::from(*element) / norm) as f32));
        lengths.push(elements.len());
        nulls.append(row.is_some());
    }
    let values = Arc::new(Float32Array::from(values));
    Ok(Arc::new(ListArray::try_new(
        element_field(Arrow::Float32),
        OffsetBuffer::from_lengths(lengths),
        values,
        nulls.finish(),
    )?))
}
