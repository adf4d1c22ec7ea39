//! Functions that make arrays, or join several into one.

use arrow::array::{Array, ArrayRef, new_empty_array};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Args, Expr, Function, Value};
use flintframe_plan::{DataType, Field, Result};

use super::lists::{Lists, NOWHERE, Shape, check_size, gather, join, pick, picked, place_of};
use super::structs::struct_array;
use super::types::{accept_array, different_types, element_type, expect_type, unify};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("array", "expr*", array),
    define("array_repeat", "element count", array_repeat),
    define("arrays_zip", "array*", arrays_zip),
    define("flatten", "arrays", flatten),
];

fn array(call: &mut Call<'_>) -> Result<Expr> {
    let (elements, element) = unify(call, call.exprs(), "DATATYPE_MISMATCH.DATA_DIFF_TYPES")?;
    Ok(make_array(elements, element))
}

/// An array of these elements, which must have this type already.
pub fn make_array(elements: Vec<Expr>, element: DataType) -> Expr {
    let data_type = DataType::array(element.clone(), elements.iter().any(Expr::nullable));
    let layout = arrow_type(&element);
    let function = Function::new("array", move |args| {
        let shape = Shape::uniform(args.rows, args.values.len())?;
        shape.list(if args.values.is_empty() { new_empty_array(&layout) } else { weave(args.values, args.rows)? })
    });
    function.infallible().call(elements, data_type, false)
}

/// The first row of each value, then the second row of each, and so on. There must be at least one value.
pub(super) fn weave(values: &[Value], rows: usize) -> Result<ArrayRef> {
    let mut places = vec![0; check_size(rows.saturating_mul(values.len()))?];
    let mut start = 0;
    for (number, value) in values.iter().enumerate() {
        (0..rows).for_each(|row| places[row * values.len() + number] = (start + place_of(value, row)) as u32);
        start += value.array.len();
    }
    gather(&join(values.iter().map(|value| &value.array))?, places)
}

fn array_repeat(call: &mut Call<'_>) -> Result<Expr> {
    expect_type(call, 1, &DataType::Int)?;
    let function = Function::new(call.name, |args| {
        let (element, counts) = (&args.values[0], args.reader::<i32>(1)?);
        let repeated = pick(args.rows, &mut |row, places| {
            counts
                .get(row)
                .map_or(Ok(false), |count| places.repeat(place_of(element, row) as u32, count.max(0) as usize))
        });
        picked(&element.array, repeated?)
    });
    Ok(function.call(
        call.exprs(),
        DataType::array(call.data_type(0).clone(), call.expr(0).nullable()),
        call.expr(1).nullable(),
    ))
}

/// `concat` when one of its arguments is an array.
pub(crate) fn concat(call: &mut Call<'_>) -> Result<Expr> {
    const CLASS: &str = "DATATYPE_MISMATCH.DATA_DIFF_TYPES";
    if call.args.iter().any(|arg| !matches!(arg.expr.data_type(), DataType::Array { .. })) {
        return Err(different_types(call, CLASS));
    }
    let (arrays, data_type) = unify(call, call.exprs(), CLASS)?;
    let nullable = arrays.iter().any(Expr::nullable);
    let function =
        Function::new("concat_arrays", |args| chain(args).and_then(|(shape, elements)| shape.list(elements)));
    Ok(function.call(arrays, data_type, nullable))
}

/// For each row, the elements of all the arguments in turn; null if one of them is. There must be at least one argument.
pub(super) fn chain(args: &Args<'_>) -> Result<(Shape, ArrayRef)> {
    let all = Lists::pooled(args.values)?;
    let (shape, places) = pick(args.rows, &mut |row, places| {
        Ok(all.iter().all(|lists| lists.get(row).is_some())
            && places.all(all.iter().filter_map(|lists| lists.get(row)).flatten()))
    })?;
    Ok((shape, gather(&all[0].elements, places)?))
}

fn flatten(call: &mut Call<'_>) -> Result<Expr> {
    let Ok((inner @ DataType::Array { .. }, contains_null)) = element_type(call, 0) else {
        return Err(call.wrong_type(0, "an array of arrays"));
    };
    let function = Function::new(call.name, |args| {
        let outer = Lists::new(&args.values[0]);
        let inner = Lists::of(&outer.elements);
        let flat = outer.pick(args.rows, |_, range, places| {
            Ok(range.clone().all(|place| inner.get(place).is_some())
                && places.all(range.filter_map(|place| inner.get(place)).flatten()))
        });
        picked(&inner.elements, flat?)
    });
    Ok(function.call(call.exprs(), inner, contains_null || call.expr(0).nullable()))
}

fn arrays_zip(call: &mut Call<'_>) -> Result<Expr> {
    let mut fields = Vec::new();
    for index in 0..call.count() {
        let name = call.args[index].own_name.clone().unwrap_or_else(|| index.to_string());
        fields.push(Field::new(name, accept_array(call, index)?.0, true));
    }
    let element = DataType::structure(fields);
    let layout = arrow_type(&element);
    Ok(call.kernel(DataType::array(element, false), move |args| {
        let (shape, columns) = zip(args.values, args.rows)?;
        let count = shape.element_count();
        shape.list(struct_array(&layout, columns, None, count)?)
    }))
}

/// The elements of several arrays side by side, the shorter ones padded with nulls. A row is null if one of its arrays is.
pub(super) fn zip(arrays: &[Value], rows: usize) -> Result<(Shape, Vec<ArrayRef>)> {
    let all: Vec<_> = arrays.iter().map(Lists::new).collect();
    let (shape, _) = pick(rows, &mut |row, places| {
        let longest = all.iter().try_fold(0, |longest, lists| Some(lists.get(row)?.len().max(longest)));
        longest.map_or(Ok(false), |longest| places.repeat(NOWHERE, longest))
    })?;
    let padded = |lists: &Lists| {
        let mut places = Vec::with_capacity(shape.element_count());
        for (row, wanted) in (0..rows).filter_map(|row| Some((row, shape.get(row)?))) {
            places.extend(lists.get(row).into_iter().flatten().map(|place| place as u32));
            places.resize(wanted.end, NOWHERE);
        }
        gather(&lists.elements, places)
    };
    let columns = all.iter().map(padded).collect::<Result<_>>()?;
    Ok((shape, columns))
}
