//! Joining values, and picking one of several.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, BinaryViewArray, BinaryViewBuilder};
use flintframe_expr::kernel::{Bytes, Input, Reader, Text};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::units::{Budget, Units, as_output, text_by_row};
use crate::{Call, Definition, collection, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("concat ||", "col*", concat),
    define("concat_ws", "sep str*", concat_ws),
    define("elt", "n input input*", elt),
];

fn readers<'a, T: Input>(args: &'a Args<'_>, first: usize) -> Result<Vec<Reader<'a, T>>> {
    (first..args.values.len()).map(|index| args.reader(index)).collect()
}

fn concat(call: &mut Call<'_>) -> Result<Expr> {
    call.label = Some(format!("concat{}", &call.default_label()[call.name.len()..]));
    if call.args.iter().any(|arg| matches!(arg.expr.data_type(), DataType::Array { .. })) {
        return collection::concat(call);
    }
    if call.count() == 0 {
        return Ok(Expr::string(""));
    }
    let units = Units::settle(call, 0..call.count())?;
    Ok(call
        .apply(Function::new("concat", if units == Units::Bytes { join_bytes } else { join_text }), units.data_type()))
}

fn join_text(args: &Args<'_>) -> Result<ArrayRef> {
    let (parts, mut budget) = (readers::<Text>(args, 0)?, Budget::default());
    text_by_row(args, |row, out| {
        let complete = parts.iter().all(|part| part.get(row).map(|text| out.push_str(text)).is_some());
        budget.spend(out.len()).map(|()| complete)
    })
}

fn join_bytes(args: &Args<'_>) -> Result<ArrayRef> {
    let (parts, mut budget) = (readers::<Bytes>(args, 0)?, Budget::default());
    let (mut builder, mut joined) = (BinaryViewBuilder::with_capacity(args.rows), Vec::new());
    for row in 0..args.rows {
        joined.clear();
        let complete = parts.iter().all(|part| part.get(row).map(|bytes| joined.extend_from_slice(bytes)).is_some());
        budget.spend(joined.len())?;
        builder.append_option(complete.then_some(&joined));
    }
    Ok(Arc::new(builder.finish()))
}

fn concat_ws(call: &mut Call<'_>) -> Result<Expr> {
    for index in 0..call.count() {
        let is_array = index > 0 && matches!(call.data_type(index), DataType::Array { .. });
        call.coerce(index, &if is_array { DataType::array(DataType::String, true) } else { DataType::String })?;
    }
    Ok(Function::new(call.name, join_separated).call(call.exprs(), DataType::String, call.expr(0).nullable()))
}

/// Nulls are skipped, in the arrays as among the arguments.
fn join_separated(args: &Args<'_>) -> Result<ArrayRef> {
    let parts = args.values[1..].iter().map(|value| {
        Ok(match value.array.as_list_opt::<i32>() {
            Some(list) => (Reader::<Text>::of(list.values())?, Some(collection::lists::Lists::new(value))),
            None => (Reader::new(value)?, None),
        })
    });
    let parts = parts.collect::<Result<Vec<_>>>()?;
    let (separators, mut budget) = (args.reader::<Text>(0)?, Budget::default());
    text_by_row(args, |row, out| {
        let Some(separator) = separators.get(row) else { return Ok(false) };
        let texts = parts.iter().flat_map(|(texts, lists)| {
            let places = lists.as_ref().map_or(row..row + 1, |lists| lists.get(row).unwrap_or_default());
            places.filter_map(|place| texts.get(place))
        });
        for (number, text) in texts.enumerate() {
            budget.spend(separator.len() + text.len())?;
            out.extend([if number > 0 { separator } else { "" }, text]);
        }
        Ok(true)
    })
}

fn elt(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::Int)?;
    let (units, ansi) = (Units::settle(call, 1..call.count())?, call.ansi());
    let function = Function::new(if ansi { "elt" } else { "elt?" }, move |args| {
        let (numbers, inputs) = (args.reader::<i32>(0)?, readers::<Bytes>(args, 1)?);
        let pick = |row| match numbers.get(row).map(|number| (number, inputs.get((number as usize).wrapping_sub(1)))) {
            Some((_, Some(input))) => Ok(input.get(row)),
            Some((number, None)) if ansi => {
                let message = format!("`elt` was asked for input {number}, but its inputs are 1 to {}.", inputs.len());
                Err(Error::out_of_bounds("INVALID_ARRAY_INDEX", message))
            }
            _ => Ok(None),
        };
        as_output(args, Arc::new((0..args.rows).map(pick).collect::<Result<BinaryViewArray>>()?))
    });
    Ok(function.call(call.exprs(), units.data_type(), true))
}
