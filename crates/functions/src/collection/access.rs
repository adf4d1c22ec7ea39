//! Reading one part of a struct, an array or a map.

use arrow::array::ArrayRef;
use flintframe_expr::{Args, Expr, ExprKind, Function};
use flintframe_plan::{DataType, Error, Field, Result};

use super::equality::matcher;
use super::lists::{Lists, NOWHERE, gather};
use super::structs::{child, find_field, struct_field};
use super::types::{
    Widening, cast_argument, element_type, entry_types, expect_orderable, expect_position, match_member,
};
use crate::{Argument, Call, Definition, Environment, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("get", "array index", get),
    define("element_at", "collection key", |call| element_at(call, call.ansi())),
    define("try_element_at", "collection key", |call| element_at(call, false)),
];

/// `value[key]` or `value.key`, with its label: a field of a struct, that field of each struct of an array,
/// an element of an array, or a value of a map.
pub fn extract(value: Argument, key: Argument, environment: &Environment<'_>) -> Result<(Expr, String)> {
    let is_name = key.expr.data_type() == &DataType::String && key.expr.as_literal().is_some();
    let name = if is_name { key.expr.constant_text()? } else { None };
    let subscripted = format!("{}[{}]", value.label, key.label);
    let data_type = value.expr.data_type().clone();
    match (&data_type, name) {
        (DataType::Struct { fields }, Some(name)) => Ok((
            struct_field(value.expr, find_field(fields, &name, environment.settings)?),
            format!("{}.{name}", value.label),
        )),
        (DataType::Struct { .. }, None) => {
            let message = format!(
                "A field of the struct {} is chosen by a string literal, but {} is not one.",
                value.label, key.label
            );
            Err(Error::analysis("INVALID_EXTRACT_FIELD_TYPE", message))
        }
        (DataType::Array { element, contains_null }, Some(name)) if let DataType::Struct { fields } = &**element => {
            let index = find_field(fields, &name, environment.settings)?;
            Ok((field_of_each(value.expr, index, &fields[index], *contains_null), format!("{}.{name}", value.label)))
        }
        (DataType::Array { .. }, _) => {
            let mut call = Call::new("[]", vec![value, key], environment);
            if !call.data_type(1).is_integral() && call.data_type(1) != &DataType::Null {
                return Err(call.wrong_type(1, "an integer"));
            }
            Ok((element(&mut call, Indexing::FromZero, environment.settings.ansi)?, subscripted))
        }
        (DataType::Map { key: key_type, .. }, _) => {
            let mut call = Call::new("[]", vec![value, key], environment);
            call.coerce(1, key_type)?;
            Ok((map_value(&call)?, subscripted))
        }
        (DataType::Null, _) => Ok((Expr::null(DataType::Null), subscripted)),
        (other, _) => {
            let message = format!(
                "Only a struct, an array or a map has parts to extract, but {} is {}.",
                value.label,
                other.sql()
            );
            Err(Error::analysis("INVALID_EXTRACT_BASE_FIELD_TYPE", message))
        }
    }
}

fn field_of_each(array: Expr, index: usize, field: &Field, contains_null: bool) -> Expr {
    let function = Function::new(&format!("field_of_each[{index}]"), move |args| {
        let (shape, structs) = Lists::new(&args.values[0]).unpack(args.rows)?;
        shape.list(child(&structs, index)?)
    });
    let nullable = array.nullable();
    function.infallible().call(
        vec![array],
        DataType::array(field.data_type.clone(), contains_null || field.nullable),
        nullable,
    )
}

fn get(call: &mut Call<'_>) -> Result<Expr> {
    element_type(call, 0)?;
    call.coerce(1, &DataType::Int)?;
    element(call, Indexing::FromZero, false)
}

fn element_at(call: &mut Call<'_>, strict: bool) -> Result<Expr> {
    match call.data_type(0) {
        DataType::Map { .. } => {
            match_member(call, 1, Widening::Tightest)?;
            map_value(call)
        }
        DataType::Array { .. } => {
            expect_position(call, 1)?;
            element(call, Indexing::FromOne, strict)
        }
        _ => Err(call.wrong_type(0, "an array or a map")),
    }
}

#[derive(Clone, Copy, Debug)]
enum Indexing {
    FromZero,
    /// A negative index counts from the end.
    FromOne,
}

impl Indexing {
    fn position(self, index: i64, length: usize) -> Option<usize> {
        let position = match self {
            Self::FromZero => index,
            Self::FromOne if index < 0 => index + length as i64,
            Self::FromOne => index - 1,
        };
        usize::try_from(position).ok().filter(|position| *position < length)
    }

    #[cold]
    fn out_of_bounds(self, index: i64, length: usize) -> Error {
        let (class, lenient) = match self {
            Self::FromZero => ("INVALID_ARRAY_INDEX", "get"),
            Self::FromOne => ("INVALID_ARRAY_INDEX_IN_ELEMENT_AT", "try_element_at"),
        };
        Error::out_of_bounds(
            class,
            format!("The index {index} is outside an array of {length} elements. Use `{lenient}` to get null instead."),
        )
    }
}

fn element(call: &mut Call<'_>, indexing: Indexing, strict: bool) -> Result<Expr> {
    let (data_type, contains_null) = element_type(call, 0)?;
    let is_known = call.expr(1).is_constant() && !call.expr(1).nullable();
    cast_argument(call, 1, &DataType::Long)?;
    let array = call.expr(0);
    // Spark looks into a literal array to see whether the chosen element can be null.
    let chosen = match array.kind() {
        ExprKind::Call(function) if is_known && function.name() == "array" => call
            .expr(1)
            .constant::<i64>()?
            .and_then(|index| indexing.position(index, array.args().len()))
            .map(|at| &array.args()[at]),
        _ => None,
    };
    let nullable = chosen.map_or(!strict || contains_null || array.nullable(), Expr::nullable);
    let function = Function::new(&format!("element[{indexing:?}, strict={strict}]"), move |args| {
        let (lists, indices) = (Lists::new(&args.values[0]), args.reader::<i64>(1)?);
        let place = |row| {
            let (Some(range), Some(index)) = (lists.get(row), indices.get(row)) else { return Ok(NOWHERE) };
            match indexing.position(index, range.len()) {
                Some(position) => Ok((range.start + position) as u32),
                None if index == 0 && matches!(indexing, Indexing::FromOne) => Err(index_of_zero()),
                None if strict => Err(indexing.out_of_bounds(index, range.len())),
                None => Ok(NOWHERE),
            }
        };
        gather(&lists.elements, (0..args.rows).map(place).collect::<Result<_>>()?)
    });
    Ok(function.call(call.exprs(), data_type, nullable))
}

#[cold]
pub(super) fn index_of_zero() -> Error {
    Error::runtime("INVALID_INDEX_OF_ZERO", "There is no index 0 here: the first element is at 1, and the last at -1.")
}

fn map_value(call: &Call<'_>) -> Result<Expr> {
    let (key, value, _) = entry_types(call, 0)?;
    expect_orderable(call, &key)?;
    Ok(Function::new("map_value", look_up).infallible().call(call.exprs(), value, true))
}

fn look_up(args: &Args<'_>) -> Result<ArrayRef> {
    let maps = Lists::new(&args.values[0]);
    let matches = matcher(maps.keys(), &args.values[1])?;
    let place = |row| maps.get(row).and_then(|mut range| range.find(|place| matches(*place, row)));
    gather(maps.values(), (0..args.rows).map(|row| place(row).map_or(NOWHERE, |place| place as u32)).collect())
}
