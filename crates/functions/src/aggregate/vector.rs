//! `vector_sum` and `vector_avg`, element by element over arrays of floats.

use std::sync::Arc;

use arrow::array::{ArrayRef, Float32Array};
use flintframe_expr::Expr;
use flintframe_plan::{DataType, Error, Result};

use super::gather::Gather;
use super::groups::values_of;
use crate::collection::lists::{Lists, Shape, ShapeBuilder, null_test};
use crate::collection::types::element_type;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("vector_sum", "array", |call| vectors(call, |sum, next, _| sum + next)),
    define("vector_avg", "array", |call| vectors(call, |mean, next, count| mean + (next - mean) / count)),
];

/// Takes a running result, the next element, and how many vectors there are with it.
type Step = fn(f32, f32, f32) -> f32;

fn vectors(call: &Call<'_>, step: Step) -> Result<Expr> {
    if !matches!(element_type(call, 0), Ok((DataType::Float, _))) {
        return Err(call.wrong_type(0, "ARRAY<FLOAT>"));
    }
    Ok(Gather::new(call.name, call.exprs()).finish(
        DataType::array(DataType::Float, false),
        true,
        move |groups, values| fold(&groups, &values, step),
    ))
}

/// A vector that holds a null is skipped.
fn fold(groups: &Shape, values: &ArrayRef, step: Step) -> Result<ArrayRef> {
    let vectors = Lists::of(values);
    let (elements, is_null) = (values_of::<f32>(&vectors.elements)?, null_test(&vectors.elements));
    let (mut results, mut shape) = (Vec::new(), ShapeBuilder::new(groups.rows()));
    for group in groups.ranges() {
        let start = results.len();
        let mut whole = group
            .filter_map(|place| vectors.get(place))
            .filter(|range| !range.clone().any(&is_null))
            .map(|range| &elements[range]);
        let first = whole.next();
        results.extend_from_slice(first.unwrap_or_default());
        for (count, vector) in (2u32..).zip(whole) {
            let running = &mut results[start..];
            if running.len() != vector.len() {
                let message = format!(
                    "The vectors of a group must be equally long, but one has {} elements and another {}.",
                    running.len(),
                    vector.len()
                );
                return Err(Error::runtime("VECTOR_DIMENSION_MISMATCH", message));
            }
            running.iter_mut().zip(vector).for_each(|(running, next)| *running = step(*running, *next, count as f32));
        }
        shape.end_row(results.len(), first.is_some())?;
    }
    shape.finish().list(Arc::new(Float32Array::from(results)))
}
