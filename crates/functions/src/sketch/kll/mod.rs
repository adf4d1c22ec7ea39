//! KLL sketches, which estimate quantiles and ranks. A function's name ends with the type of the values.

mod format;
mod levels;

use arrow::array::{ArrayRef, AsArray};
use arrow::datatypes::{DataType as Arrow, Float64Type, Int64Type};
use flintframe_expr::kernel::{Bytes, Output};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};
use format::Item;
use levels::{Kll, NARROWEST};

use super::accumulator::{Groups, Rules, Sketch};
use super::not_a_sketch;
use crate::aggregate::{rank_of, value_of};
use crate::collection::lists::{Lists, ShapeBuilder, masked};
use crate::collection::types::{cast_argument, expect_type};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("kll_sketch_agg_bigint kll_sketch_agg_float kll_sketch_agg_double", "expr k?", sketch),
    define("kll_merge_agg_bigint kll_merge_agg_float kll_merge_agg_double", "expr k?", |call| {
        expect_type(call, 0, &DataType::Binary)?;
        let rules = Ranking::of(call)?;
        Ok(rules.over_sketches(&format!("{}[{:?}]", call.name, rules.k), call.expr(0).clone()))
    }),
    define("kll_sketch_merge_bigint kll_sketch_merge_float kll_sketch_merge_double", "left right", merge),
    define("kll_sketch_get_n_bigint kll_sketch_get_n_float kll_sketch_get_n_double", "sketch", |call| {
        let item = accept_sketch(call, 0)?;
        Ok(call.kernel(DataType::Long, move |args| {
            args.map::<(Bytes,), i64>(|(bytes,)| Ok(Some(read(bytes, item)?.count as i64)))
        }))
    }),
    define(
        "kll_sketch_get_quantile_bigint kll_sketch_get_quantile_float kll_sketch_get_quantile_double",
        "sketch rank",
        quantiles,
    ),
    define("kll_sketch_get_rank_bigint kll_sketch_get_rank_float kll_sketch_get_rank_double", "sketch quantile", ranks),
    define("kll_sketch_to_string_bigint kll_sketch_to_string_float kll_sketch_to_string_double", "sketch", |call| {
        let item = accept_sketch(call, 0)?;
        Ok(call.kernel(DataType::String, move |args| {
            args.map_text::<(Bytes,)>(|(bytes,), out| read(bytes, item)?.describe(out).map(|()| true))
        }))
    }),
];

const DEFAULT_K: u16 = 200;
const INVALID: &str = "KLL_INVALID_INPUT_SKETCH_BUFFER";

fn item_of(call: &Call<'_>) -> Item {
    match call.name.rsplit('_').next() {
        Some("float") => Item::Float,
        Some("double") => Item::Double,
        _ => Item::Long,
    }
}

fn accept_sketch(call: &mut Call<'_>, index: usize) -> Result<Item> {
    expect_type(call, index, &DataType::Binary).map(|()| item_of(call))
}

fn read(bytes: &[u8], item: Item) -> Result<Kll> {
    Kll::read(bytes, item).ok_or_else(|| not_a_sketch(INVALID, &format!("kll_sketch_agg_{}", item.data_type())))
}

/// Each value as an item. A NaN has no place in the order, and is skipped as a null is.
fn items(values: &ArrayRef) -> Result<Vec<Option<i64>>> {
    if let Some(longs) = values.as_primitive_opt::<Int64Type>() {
        return Ok(longs.iter().collect());
    }
    let doubles = arrow::compute::cast(values, &Arrow::Float64)?;
    Ok(doubles
        .as_primitive::<Float64Type>()
        .iter()
        .map(|value| value.filter(|value| !value.is_nan()).map(rank_of))
        .collect())
}

#[derive(Clone, Copy)]
struct Ranking {
    item: Item,
    /// Left out, it is that of the first sketch to be merged.
    k: Option<u16>,
}

impl Ranking {
    fn of(call: &mut Call<'_>) -> Result<Self> {
        let item = item_of(call);
        if call.count() == 1 {
            return Ok(Self { item, k: None });
        }
        expect_type(call, 1, &DataType::Int)?;
        let given = call.constant(1)?.constant::<i32>()?;
        let k = given.and_then(|k| u16::try_from(k).ok()).filter(|k| *k >= NARROWEST.into());
        if k.is_none() {
            let message = format!("The k of `{}` must be from 8 to 65535, but is {}.", call.name, call.args[1].label);
            return Err(Error::analysis("DATATYPE_MISMATCH.TYPE_CHECK_FAILURE_WITH_HINT", message));
        }
        Ok(Self { item, k })
    }
}

impl Rules for Ranking {
    type Sketch = Kll;

    fn empty(&self) -> Kll {
        Kll::new(self.item, self.k.unwrap_or(DEFAULT_K))
    }

    fn merge(&self, own: &mut Option<Kll>, bytes: &[u8]) -> Result<()> {
        let other = read(bytes, self.item)?;
        own.get_or_insert_with(|| Kll::new(self.item, self.k.unwrap_or(other.k))).unite(&other);
        Ok(())
    }

    fn update(&self, groups: &mut Groups<'_, Self>, args: &[ArrayRef]) -> Result<()> {
        for (row, item) in items(&args[0])?.into_iter().enumerate().filter_map(|(row, item)| Some((row, item?))) {
            groups.change(row, |sketch| sketch.add(item));
        }
        Ok(())
    }
}

fn sketch(call: &mut Call<'_>) -> Result<Expr> {
    let (item, given) = (item_of(call), call.data_type(0));
    let (fits, expected) = match item {
        Item::Long => (given.is_integral(), "an integer"),
        Item::Float => (*given == DataType::Float, "FLOAT"),
        Item::Double => (given.is_floating(), "FLOAT or DOUBLE"),
    };
    if !fits && *given != DataType::Null {
        return Err(call.wrong_type(0, expected));
    }
    cast_argument(call, 0, &item.data_type())?;
    let rules = Ranking::of(call)?;
    Ok(rules.over_values(&format!("{}[{:?}]", call.name, rules.k), vec![call.expr(0).clone()]))
}

fn merge(call: &mut Call<'_>) -> Result<Expr> {
    let item = accept_sketch(call, 0).and_then(|_| accept_sketch(call, 1))?;
    Ok(call.kernel(DataType::Binary, move |args| {
        args.map_bytes::<(Bytes, Bytes)>(|(left, right), out| {
            let mut sketch = read(left, item)?;
            sketch.unite(&read(right, item)?);
            sketch.write(out);
            Ok(true)
        })
    }))
}

/// Given a sketch's cumulative counts, adds the answer to each question.
type Answer<T> = fn(&[(i64, u64)], &ArrayRef, &mut Vec<T>) -> Result<()>;

/// Answers the second argument, a constant of the type `asked` or an array of them, for each sketch.
///
/// `array` makes the answers into their type.
fn query<T: Default + 'static>(
    call: &mut Call<'_>,
    [asked, answered]: [DataType; 2],
    answer: Answer<T>,
    array: fn(Vec<T>, &Arrow) -> ArrayRef,
) -> Result<Expr> {
    let (item, is_array) = (accept_sketch(call, 0)?, matches!(call.data_type(1), DataType::Array { .. }));
    if let DataType::Array { contains_null: true, .. } = call.data_type(1) {
        return Err(call.wrong_type(1, "an array that holds no nulls"));
    }
    call.coerce(1, &if is_array { DataType::array(asked, false) } else { asked })?;
    let (constant, layout) = (call.constant(1)?.evaluate_constant()?, arrow_type(&answered));
    let questions = constant.is_valid(0).then(|| if is_array { Lists::of(&constant).elements } else { constant });
    let function = Function::new(call.name, move |args| {
        let (sketches, mut answers, mut shape) = (args.reader::<Bytes>(0)?, Vec::new(), ShapeBuilder::new(args.rows));
        for row in 0..args.rows {
            let given = sketches.get(row).zip(questions.as_ref());
            match given {
                Some((bytes, questions)) => match &read(bytes, item)?.cumulative()[..] {
                    [] => return Err(Error::runtime(INVALID, "A sketch of no values has no quantiles or ranks.")),
                    steps => answer(steps, questions, &mut answers)?,
                },
                None => answers.extend((!is_array).then(T::default)),
            }
            shape.end_row(answers.len(), given.is_some())?;
        }
        let (shape, answers) = (shape.finish(), array(answers, &layout));
        if is_array { shape.list(answers) } else { masked(&answers, shape.nulls.as_ref()) }
    });
    Ok(call.apply(function, if is_array { DataType::array(answered, false) } else { answered }))
}

fn total(steps: &[(i64, u64)]) -> f64 {
    steps.last().map_or(0.0, |(_, total)| *total as f64)
}

fn quantiles(call: &mut Call<'_>) -> Result<Expr> {
    let answer = |steps: &[(i64, u64)], ranks: &ArrayRef, answers: &mut Vec<i64>| {
        for rank in ranks.as_primitive::<Float64Type>().values() {
            if !(0.0..=1.0).contains(rank) {
                let message = format!("The rank of a quantile must be from 0 to 1, but is {rank}.");
                return Err(Error::runtime("KLL_SKETCH_INVALID_QUANTILE_RANGE", message));
            }
            // Rounding to seven places keeps a product such as 0.1 × 30 from passing the whole number.
            let wanted = ((rank * total(steps) * 1e7).round() / 1e7).ceil() as u64;
            answers.push(steps[steps.partition_point(|(_, count)| *count < wanted).min(steps.len() - 1)].0);
        }
        Ok(())
    };
    let array = |items: Vec<i64>, layout: &Arrow| match layout {
        Arrow::Int64 => i64::array(items, None, layout),
        Arrow::Float32 => f32::array(items.into_iter().map(|item| value_of(item) as f32).collect(), None, layout),
        _ => f64::array(items.into_iter().map(value_of).collect(), None, layout),
    };
    let answered = item_of(call).data_type();
    query(call, [DataType::Double, answered], answer, array)
}

fn ranks(call: &mut Call<'_>) -> Result<Expr> {
    let answer = |steps: &[(i64, u64)], values: &ArrayRef, answers: &mut Vec<f64>| {
        for item in items(values)? {
            let reached = &steps[..steps.partition_point(|(own, _)| Some(*own) <= item)];
            answers.push(total(reached) / total(steps));
        }
        Ok(())
    };
    let asked = item_of(call).data_type();
    query(call, [asked, DataType::Double], answer, |ranks, layout| f64::array(ranks, None, layout))
}
