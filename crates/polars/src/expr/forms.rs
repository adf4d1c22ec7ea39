//! The functions that the evaluator and the frames themselves rely on.

use arrow::array::{Array, AsArray, BooleanArray};
use arrow::compute::kernels::zip::zip;
use arrow::compute::{and_kleene, prep_null_mask_filter};
use flintframe_plan::{Error, Result};

use crate::call::{Call, Definition, Value};
use crate::column::Column;
use crate::dtype::DType;
use crate::groups::Grouped;
use crate::order::{first_places, sort_keys};
use crate::{display, error, function, io};

pub static DEFINITIONS: &[Definition] = &[
    Definition::elementwise("when", when),
    Definition::elementwise("conjunction", conjunction).variadic(),
    Definition::elementwise("struct.child", child),
    Definition::resizing("sortedHead", sorted_head),
    Definition::elementwise("convert", convert),
    Definition::elementwise("display", display::cells),
    Definition::elementwise("csvLine", io::csv_line).variadic(),
];

fn condition(column: &Column) -> Result<BooleanArray> {
    match column.dtype {
        DType::Boolean => Ok(column.array.as_boolean().clone()),
        DType::Null => Ok(BooleanArray::new_null(column.len())),
        _ => Err(error::invalid_operation(format!("A condition must be Boolean, but its type is {}.", column.dtype))),
    }
}

fn conjunction(call: &Call<'_>) -> Result<Column> {
    let columns = call.columns()?;
    let term = |column: &Column| match columns.len() {
        2.. if column.dtype.is_numeric() => condition(&function::cast(column, &DType::Boolean, true)?),
        _ => condition(column),
    };
    let mut all = columns.first().map_or_else(|| Ok(BooleanArray::from(vec![true; call.rows])), term)?;
    for column in columns.iter().skip(1) {
        all = and_kleene(&all, &term(column)?)?;
    }
    Ok(Column::of(DType::Boolean, all))
}

fn when(call: &Call<'_>) -> Result<Column> {
    let mask = condition(&call.column(0)?)?;
    let mask = if mask.null_count() > 0 { prep_null_mask_filter(&mask) } else { mask };
    let (then, otherwise) = (call.arg(1)?, call.arg(2)?);
    let untyped = [then, otherwise].iter().all(|arm| arm.column.untyped || arm.column.dtype == DType::Null);
    let Ok([first, second]) =
        <[Column; 2]>::try_from(function::unify(&[then.column.clone(), otherwise.column.clone()])?)
    else {
        return Err(Error::internal("`unify` lost a column"));
    };
    if first.dtype == DType::Null {
        return Ok(Column::nulls(DType::Null, call.rows));
    }
    let dtype = first.dtype.clone();
    let (then, otherwise) =
        (Value { column: first, shape: then.shape.clone() }, Value { column: second, shape: otherwise.shape.clone() });
    Ok(Column {
        untyped: untyped && call.args.iter().all(Value::is_literal),
        ..Column::new(dtype, zip(&mask, &then, &otherwise)?)
    })
}

/// `sort` or `sortBy` and then `head`, which need not order the rest. The option `limit` is the length.
fn sorted_head(call: &Call<'_>) -> Result<Grouped> {
    let mut columns = call.columns()?;
    let values = call.column(0)?;
    let keys = sort_keys(columns.split_off(usize::from(columns.len() > 1)), call.options)?;
    let (places, groups) = first_places(&keys, call.groups, call.options.required("limit")?)?;
    Ok(Grouped { column: values.take(&places)?, groups })
}

/// As `cast`, but it also reads dates and times from text, as a file's reader must.
fn convert(call: &Call<'_>) -> Result<Column> {
    function::cast(&call.column(0)?, &call.options.required("dtype")?, call.options.or("strict", true)?)
}

fn child(call: &Call<'_>) -> Result<Column> {
    let child = call.column(0)?.fields()?.into_iter().nth(call.options.required("place")?);
    Ok(child.ok_or_else(|| Error::internal("A struct lacks a field"))?.1)
}
