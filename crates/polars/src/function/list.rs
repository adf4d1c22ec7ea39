//! The `list` and `arr` namespaces. The lists of a column are groups, so most functions are those of columns.

use arrow::array::BooleanArray;
use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_plan::{Error, Result};

use super::cast::{cast, to_array};
use super::distinct::unique;
use super::gather::chain;
use super::horizontal::first_input;
use super::kernel::{joint_validity, keep_rows, pick};
use super::operator::lookup;
use super::supertype::common_type;
use crate::call::{Call, Definition, Kernel, Shape, Value};
use crate::column::Column;
use crate::dtype::{DType, Name};
use crate::groups::{Grouped, Groups};

macro_rules! for_each_list {
    ($($method:literal)*) => {&[$(
        Definition::elementwise(concat!("list.", $method), each_list),
        Definition::elementwise(concat!("arr.", $method), each_list),
    )*]};
}

pub(super) const TABLES: &[&[Definition]] = &[
    for_each_list!("len" "sum" "mean" "median" "std" "var" "min" "max" "argMin" "argMax" "any" "all" "nUnique" "first"
        "last" "item" "get" "join" "gather" "gatherEvery" "slice" "head" "tail" "sample" "sort" "reverse" "unique"
        "shift" "diff" "diffDropping" "dropNulls"),
    &[
        Definition::elementwise("list", |call| assemble(call, false)).variadic(),
        Definition::elementwise("concatList", |call| assemble(call, true)).variadic(),
        Definition::elementwise("concatArr", concatenate_arrays).variadic(),
        Definition::elementwise("list.setUnion", combine_sets),
        Definition::elementwise("list.setIntersection", combine_sets),
        Definition::elementwise("list.setDifference", combine_sets),
        Definition::elementwise("list.setSymmetricDifference", combine_sets),
        Definition::elementwise("list.toArray", |call| to_array(&lists(call)?, call.options.required("width")?)),
        Definition::elementwise("arr.toList", |call| {
            let Grouped { column, groups } = lists(call)?.elements()?;
            Column::list(&column, &groups, call.column(0)?.validity())
        }),
        // The lists of the second argument, as arrays of the first's size.
        Definition::elementwise("arr.like", |call| match lists(call)?.dtype {
            DType::Array { size, .. } => to_array(&call.column(1)?, size),
            other => Err(call.refuse(&other)),
        }),
        Definition::elementwise("list.toStruct", to_struct),
        Definition::elementwise("arr.toStruct", to_struct),
    ],
];

fn lists(call: &Call<'_>) -> Result<Column> {
    call.subject(|dtype| match dtype {
        DType::List { .. } => call.function.starts_with("list."),
        DType::Array { .. } => call.function.starts_with("arr."),
        _ => false,
    })
}

/// Calls the column function of the same name, with a group for each list.
///
/// A row whose list or first parameter is null is no group at all, so that nothing fails for its sake.
fn each_list(call: &Call<'_>) -> Result<Column> {
    let (given, method) = (lists(call)?, call.method());
    let definition = super::find(if method == "join" { "str.join" } else { method })
        .ok_or_else(|| Error::internal("A list function has no twin"))?;
    let validity = joint_validity(call.args.iter().take(2).map(|arg| &arg.column), call.rows);
    let keep = validity.as_ref().map(|validity| BooleanArray::new(validity.inner().clone(), None));
    let mut args = Vec::new();
    for (place, column) in call.columns()?.into_iter().enumerate() {
        let column = match &keep {
            Some(keep) => Column { untyped: column.untyped, ..column.filter(keep)? },
            None => column,
        };
        args.push(if place == 0 || (method == "gather" && column.dtype.inner().is_some()) {
            column.elements().map(|elements| Value::rows(elements.column, elements.groups))?
        } else {
            Value { column, shape: Shape::Scalars }
        });
    }
    let groups = args[0].grouped(0)?.groups;
    let inner = Call { args: &args, groups: &groups, rows: groups.rows(), ..*call };
    let result = match (definition.kernel, &given.dtype) {
        (Kernel::Aggregate(kernel) | Kernel::Elementwise(kernel), _) => kernel(&inner)?,
        (Kernel::Ordered(kernel), DType::Array { size, .. }) => {
            to_array(&Column::list(&kernel(&inner)?, &groups, None)?, *size)?
        }
        (Kernel::Ordered(kernel), _) => Column::list(&kernel(&inner)?, &groups, None)?,
        (Kernel::Resizing(kernel), _) => {
            kernel(&inner).and_then(|made| Column::list(&made.column, &made.groups, None))?
        }
    };
    let Some(validity) = validity else { return Ok(result) };
    let mut next = 0..;
    pick(&result, validity.iter().map(|is_valid| if is_valid { next.next() } else { None }))
}

/// The arguments as groups of one type, and the rows at which no list is null. With `opens`, a list gives its elements.
fn pieces(call: &Call<'_>, opens: bool) -> Result<(Vec<Grouped>, Option<NullBuffer>)> {
    first_input(call)?;
    let columns = call.columns()?;
    let is_opened = |column: &&Column| opens && column.dtype.inner().is_some();
    let piece = |column: &Column| {
        if is_opened(&column) {
            column.elements()
        } else {
            Ok(Grouped { column: column.clone(), groups: Groups::singles(call.rows) })
        }
    };
    let mut pieces = columns.iter().map(piece).collect::<Result<Vec<_>>>()?;
    // A literal is judged by its one value, which is lost when there are no rows.
    let samples: Vec<Column> = pieces
        .iter()
        .zip(call.args)
        .map(|(piece, arg)| if arg.column.untyped { &arg.column } else { &piece.column }.clone())
        .collect();
    let dtype = common_type(&samples)?;
    for piece in &mut pieces {
        piece.column = cast(&piece.column, &dtype, true)?;
    }
    Ok((pieces, joint_validity(columns.iter().filter(is_opened), call.rows)))
}

fn assemble(call: &Call<'_>, opens: bool) -> Result<Column> {
    let (pieces, validity) = pieces(call, opens)?;
    let whole = pieces[1..].iter().try_fold(pieces[0].clone(), |front, back| chain(&front, back))?;
    Column::list(&whole.column, &whole.groups, validity)
}

fn concatenate_arrays(call: &Call<'_>) -> Result<Column> {
    let size = |arg: &Value| match &arg.column.dtype {
        DType::Array { size, .. } => Ok(*size),
        list @ DType::List { .. } => Err(call.refuse(list)),
        _ => Ok(1),
    };
    to_array(&assemble(call, true)?, call.args.iter().map(size).sum::<Result<usize>>()?)
}

fn combine_sets(call: &Call<'_>) -> Result<Column> {
    if let Some(other) = call.args.iter().find(|arg| arg.column.dtype.inner().is_none()) {
        return Err(call.refuse(&other.column.dtype));
    }
    let (pieces, validity) = pieces(call, true)?;
    let (left, right) = (&pieces[0], pieces.get(1).unwrap_or(&pieces[0]));
    let sift = |own: &Grouped, other: &Grouped, is_shared: bool| {
        let keep: BooleanBuffer = lookup(own, other)?.iter().map(|place| place.is_some() == is_shared).collect();
        keep_rows(&own.column, &own.groups, keep)
    };
    let result = unique(&match call.method() {
        "setUnion" => chain(left, right)?,
        "setIntersection" => sift(left, right, true)?,
        "setDifference" => sift(left, right, false)?,
        _ => chain(&sift(left, right, false)?, &sift(right, left, false)?)?,
    })?;
    Column::list(&result.column, &result.groups, validity)
}

fn to_struct(call: &Call<'_>) -> Result<Column> {
    let given = lists(call)?;
    let names: Vec<Name> = match (call.options.get::<Vec<Name>>("fields")?, &given.dtype) {
        (None, DType::Array { size, .. }) => (0..*size).map(|place| format!("field_{place}").into()).collect(),
        _ => call.options.required("fields")?,
    };
    let Grouped { column, groups } = given.elements()?;
    let field =
        |(place, name): (usize, Name)| Ok((name, pick(&column, groups.ranges().map(|mut range| range.nth(place)))?));
    Column::structure(names.into_iter().enumerate().map(field).collect::<Result<_>>()?, call.rows, given.validity())
}
