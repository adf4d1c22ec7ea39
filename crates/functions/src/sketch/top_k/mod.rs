//! `approx_top_k`, and its steps as functions of their own, which pass on a *state*: a sketch beside its description.

mod counters;
mod item;

use std::sync::Arc;

use arrow::array::{ArrayRef, Int64Array};
use counters::Counters;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Field, Result};
use item::{Codec, each_item, item_array};

use super::accumulator::{Groups, Rules};
use super::not_a_sketch;
use crate::collection::lists::ShapeBuilder;
use crate::collection::struct_array;
use crate::{Call, Definition, define, make_struct, struct_field};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("approx_top_k", "expr k? maxItemsTracked?", |call| {
        let wanted = limit(call, 1, DEFAULT_WANTED)?;
        let (sketch, tracked) = accumulate(call, 2)?;
        check_wanted(wanted, tracked)?;
        estimate(sketch, Expr::int(tracked), call.data_type(0), wanted)
    }),
    define("approx_top_k_accumulate", "expr maxItemsTracked?", |call| {
        let (sketch, tracked) = accumulate(call, 1)?;
        Ok(state(sketch, Expr::int(tracked), call.data_type(0)))
    }),
    define("approx_top_k_combine", "state maxItemsTracked?", combine),
    define("approx_top_k_estimate", "state k?", |call| {
        let (wanted, (sketch, item)) = (limit(call, 1, DEFAULT_WANTED)?, open_state(call)?);
        estimate(sketch, struct_field(call.expr(0).clone(), 1), &item, wanted)
    }),
];

const DEFAULT_WANTED: i32 = 5;
const DEFAULT_TRACKED: i32 = 10_000;
const MOST_TRACKED: i32 = 1_000_000;

fn mismatch(message: String) -> Error {
    Error::analysis("DATATYPE_MISMATCH.TYPE_CHECK_FAILURE_WITH_HINT", message)
}

/// A positive constant argument.
fn limit(call: &mut Call<'_>, index: usize, default: i32) -> Result<i32> {
    call.default(index, Expr::int(default), &default.to_string());
    call.coerce(index, &DataType::Int)?;
    let class = match call.constant(index)?.constant::<i32>()? {
        Some(limit @ 1..=MOST_TRACKED) => return Ok(limit),
        Some(1..) => "APPROX_TOP_K_MAX_ITEMS_TRACKED_EXCEEDS_LIMIT",
        Some(_) => "APPROX_TOP_K_NON_POSITIVE_ARG",
        None => "APPROX_TOP_K_NULL_ARG",
    };
    let (name, label) = (call.name, &call.args[index].label);
    Err(Error::runtime(
        class,
        format!("Argument {} of `{name}` must be from 1 to {MOST_TRACKED}, but is {label}.", index + 1),
    ))
}

fn check_wanted(wanted: i32, tracked: i32) -> Result<()> {
    if wanted <= tracked {
        return Ok(());
    }
    let message = format!("The top {wanted} items cannot be found by tracking {tracked}. Raise maxItemsTracked.");
    Err(Error::runtime("APPROX_TOP_K_MAX_ITEMS_TRACKED_LESS_THAN_K", message))
}

fn codec_of(item: &DataType) -> Result<Codec> {
    Codec::of(item).ok_or_else(|| {
        mismatch(format!(
            "`approx_top_k` counts booleans, numbers, dates, timestamps and strings, but not {}.",
            item.sql()
        ))
    })
}

fn read(bytes: &[u8], codec: Codec) -> Result<Counters> {
    Counters::read(bytes, codec).ok_or_else(|| not_a_sketch("INVALID_PARAMETER_VALUE", "approx_top_k_accumulate"))
}

#[derive(Clone, Copy)]
struct Counting {
    codec: Codec,
    tracked: i32,
}

impl Rules for Counting {
    type Sketch = Counters;

    fn empty(&self) -> Counters {
        Counters::new(self.codec, self.tracked as usize)
    }

    fn merge(&self, own: &mut Option<Counters>, bytes: &[u8]) -> Result<()> {
        let (other, empty) = (read(bytes, self.codec)?, self.empty());
        match own {
            None if other.has_size_of(&empty) => *own = Some(other),
            _ => own.get_or_insert(empty).unite(&other),
        }
        Ok(())
    }

    fn update(&self, groups: &mut Groups<'_, Self>, args: &[ArrayRef]) -> Result<()> {
        each_item(&args[0], |row, item| {
            groups.change(row, |counters| match item {
                Some(item) => counters.add(item, 1),
                None => counters.nulls += 1,
            });
        })
    }
}

/// The sketch of the first argument, and how many items it tracks, which is the argument at `index`.
fn accumulate(call: &mut Call<'_>, index: usize) -> Result<(Expr, i32)> {
    let (codec, tracked) = (codec_of(call.data_type(0))?, limit(call, index, DEFAULT_TRACKED)?);
    Ok((
        Counting { codec, tracked }.over_values(&format!("count_items[{tracked}]"), vec![call.expr(0).clone()]),
        tracked,
    ))
}

fn declaration(item: &DataType) -> String {
    if *item == DataType::String { "item string not null".into() } else { format!("item {} NOT NULL", item.sql()) }
}

fn state(sketch: Expr, tracked: Expr, item: &DataType) -> Expr {
    let values = [sketch, tracked, Expr::null(item.clone()), Expr::string(declaration(item))];
    make_struct(
        ["sketch", "maxItemsTracked", "itemDataType", "itemDataTypeDDL"].map(str::to_owned).into_iter().zip(values),
    )
}

/// The sketch in the first argument, and the type of its items.
fn open_state(call: &Call<'_>) -> Result<(Expr, DataType)> {
    let DataType::Struct { fields } = call.data_type(0) else {
        return Err(call.wrong_type(0, "the result of `approx_top_k_accumulate`"));
    };
    let types: Vec<&DataType> = fields.iter().map(|field| &field.data_type).collect();
    let [DataType::Binary, DataType::Int, item, DataType::String] = types[..] else {
        return Err(mismatch(format!("`{}` takes the result of `approx_top_k_accumulate`.", call.name)));
    };
    // A union of states widens the type of their items, which only the declaration then tells.
    let expected = declaration(item);
    let checked = Function::new(&format!("sketch_of[{item}]"), move |args| {
        args.map::<(Text,), bool>(|(declared,)| {
            if declared.eq_ignore_ascii_case(&expected) {
                return Ok(None);
            }
            let message = format!("Sketches of different items do not combine: '{declared}' and '{expected}'.");
            Err(Error::runtime("APPROX_TOP_K_SKETCH_TYPE_NOT_MATCH", message))
        })?;
        args.array(1)
    });
    let parts = [3, 0].map(|index| struct_field(call.expr(0).clone(), index));
    Ok((checked.call(parts.into(), DataType::Binary, call.expr(0).nullable()), item.clone()))
}

fn combine(call: &mut Call<'_>) -> Result<Expr> {
    let (sketch, item) = open_state(call)?;
    call.default(1, Expr::int(-1), "-1");
    let given = (*call.expr(1) != Expr::int(-1)).then(|| limit(call, 1, DEFAULT_TRACKED)).transpose()?;
    let rules = Counting { codec: codec_of(&item)?, tracked: given.unwrap_or(MOST_TRACKED) };
    let combined = rules.over_sketches(&format!("combine_items[{}]", rules.tracked), sketch);
    Ok(state(combined, given.map_or_else(|| common_size(call), |tracked| Ok(Expr::int(tracked)))?, &item))
}

/// How many items the states of a group track, on which they must agree.
fn common_size(call: &Call<'_>) -> Result<Expr> {
    let extreme = |name| call.environment.call(name, [struct_field(call.expr(0).clone(), 1)]);
    let function = Function::new("common_size", |args| {
        args.map::<(Option<i32>, Option<i32>), i32>(|(least, most)| match least.zip(most) {
            Some((least, most)) if least != most => Err(Error::runtime(
                "APPROX_TOP_K_SKETCH_SIZE_NOT_MATCH",
                format!(
                    "One sketch tracks {least} items and another {most}. Give `approx_top_k_combine` a size for both."
                ),
            )),
            _ => Ok(least.or(Some(DEFAULT_TRACKED))),
        })
    });
    Ok(function.call(vec![extreme("min")?, extreme("max")?], DataType::Int, false))
}

fn estimate(sketch: Expr, tracked: Expr, item: &DataType, wanted: i32) -> Result<Expr> {
    let entry =
        DataType::structure([Field::new("item", item.clone(), true), Field::new("count", DataType::Long, false)]);
    let (codec, item_layout, entry_layout) = (codec_of(item)?, arrow_type(item), arrow_type(&entry));
    let function = Function::new(&format!("top_items[{wanted}]"), move |args| {
        let (sketches, sizes) = (args.reader::<Bytes>(0)?, args.reader::<i32>(1)?);
        let (mut found, mut shape) = (Vec::new(), ShapeBuilder::new(args.rows));
        for row in 0..args.rows {
            let state = sketches.get(row).zip(sizes.get(row));
            if let Some((bytes, tracked)) = state {
                check_wanted(wanted, tracked)?;
                found.extend(read(bytes, codec)?.most_frequent(wanted as usize));
            }
            shape.end_row(found.len(), state.is_some())?;
        }
        let (items, counts): (Vec<_>, Vec<i64>) = found.into_iter().map(|(item, count)| (item, count as i64)).unzip();
        let columns = vec![item_array(&items, &item_layout)?, Arc::new(Int64Array::from(counts))];
        shape.finish().list(struct_array(&entry_layout, columns, None, items.len())?)
    });
    let nullable = sketch.nullable();
    Ok(function.call(vec![sketch, tracked], DataType::array(entry, false), nullable))
}
