//! Store assignment: what `INSERT` does to a value on its way into a column.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef};
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::{DataType, Error, Field, Result, Settings, recurse};

use super::nested::{map_parts, parts};
use super::{CastMode, Converter, can_cast, can_store, can_up_cast, convert, is_infallible};
use crate::kernel::Text;
use crate::{Args, Expr, Function, Value};

/// The expression as a value of this column, which errors call `path`. Structs are matched by position.
/// Overflow, a null where none is allowed and text that is too long are errors, whatever the ANSI mode.
pub fn store(expr: Expr, column: &Field, path: &str, settings: &Settings) -> Result<Expr> {
    let (from, to) = (expr.data_type().clone(), column.data_type.without_lengths());
    let loose = to.as_nullable();
    let policy = settings.get("spark.sql.storeAssignmentPolicy").unwrap_or_default().to_ascii_lowercase();
    let (allowed, mode) = match policy.as_str() {
        "legacy" => (can_cast(&from, &loose, CastMode::Legacy), CastMode::Legacy),
        "strict" => (can_up_cast(&from, &loose), CastMode::Ansi),
        _ => (can_store(&from, &loose) && !drops_fields(&from, &loose), CastMode::Ansi),
    };
    if !allowed {
        let message = format!(
            "Column `{path}` is {}, and cannot safely take a value of {}. Cast the value first.",
            to.sql(),
            from.sql()
        );
        return Err(Error::analysis("INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST", message));
    }
    let converted = if from.is_numeric() && to.is_numeric() && from != to && !is_infallible(&from, &to, mode) {
        let (converter, path, nullable) =
            (Converter::new(&from, &to, mode, settings)?, path.to_owned(), expr.nullable());
        let overflow = move |error: Error| {
            Error::arithmetic(
                "CAST_OVERFLOW_IN_TABLE_INSERT",
                format!("Cannot write to column `{path}`. {}", error.message()),
            )
        };
        Function::new("store", move |args| converter.convert(&args.values[0].array).map_err(&overflow)).call(
            vec![expr],
            to.clone(),
            nullable,
        )
    } else {
        convert(expr, &loose, mode, settings)?
    };
    let checked = check_length(converted, &column.data_type)?;
    if column.nullable && to == loose {
        return Ok(checked);
    }
    let (column, path, nullable) = (column.clone(), path.to_owned(), column.nullable && checked.nullable());
    let function = Function::new("assert_not_null", move |args| {
        refuse_nulls(&args.values[0].array, &column.data_type, column.nullable, &path)
    });
    Ok(function.call(vec![checked], to, nullable))
}

fn refuse_nulls(array: &ArrayRef, data_type: &DataType, nullable: bool, path: &str) -> Result<ArrayRef> {
    if !nullable && array.logical_null_count() > 0 {
        return Err(Error::runtime(
            "NOT_NULL_ASSERT_VIOLATION",
            format!("Column `{path}` does not allow nulls, but was given one."),
        ));
    }
    match data_type {
        DataType::Array { element, contains_null } => {
            map_parts(array, data_type, &|_, part| refuse_nulls(part, element, *contains_null, path))
        }
        DataType::Map { key, value, value_contains_null } => map_parts(array, data_type, &|index, part| {
            refuse_nulls(part, [key, value][index], *value_contains_null, path)
        }),
        DataType::Struct { fields } => {
            let present = arrow::compute::filter(array, &arrow::compute::is_not_null(array)?)?;
            map_parts(&present, data_type, &|index, part| {
                refuse_nulls(part, &fields[index].data_type, fields[index].nullable, path)
            })?;
            Ok(array.clone())
        }
        _ => Ok(array.clone()),
    }
}

fn has_length(data_type: &DataType) -> bool {
    data_type.contains(&|part| matches!(part, DataType::Char { .. } | DataType::Varchar { .. }))
}

/// Holds text to the lengths of the `CHAR` and `VARCHAR` parts of `declared`: spaces past the
/// length are dropped, anything else past it is an error, and a `CHAR` is padded.
pub fn check_length(expr: Expr, declared: &DataType) -> Result<Expr> {
    if !has_length(declared) {
        return Ok(expr);
    }
    let (data_type, nullable, declared) = (expr.data_type().clone(), expr.nullable(), Arc::new(declared.clone()));
    let function = Function::new(&format!("fit[{declared}]"), move |args| fit(&args.values[0].array, &declared));
    Ok(function.call(vec![expr], data_type, nullable))
}

fn fit(array: &ArrayRef, declared: &DataType) -> Result<ArrayRef> {
    let (length, padded) = match declared {
        DataType::Char { length } => (*length as usize, true),
        DataType::Varchar { length } => (*length as usize, false),
        _ if has_length(declared) => {
            return recurse(|| map_parts(array, declared, &|index, part| fit(part, parts(declared)[index])));
        }
        _ => return Ok(array.clone()),
    };
    let args = Args { values: &[Value::column(array.clone())], rows: array.len(), output: &Arrow::Utf8View };
    args.map_text::<(Text,)>(|(text,), out| {
        let (kept, excess) = text.split_at(text.char_indices().nth(length).map_or(text.len(), |(at, _)| at));
        if excess.bytes().any(|byte| byte != b' ') {
            let message = format!(
                "A text of {} characters does not fit in {}. Shorten it, or widen the column.",
                text.chars().count(),
                declared.sql()
            );
            return Err(Error::runtime("EXCEED_LIMIT_LENGTH", message));
        }
        out.push_str(kept);
        out.extend(std::iter::repeat_n(' ', if padded { length - kept.chars().count() } else { 0 }));
        Ok(true)
    })
}

/// Whether an interval would lose its smallest units.
fn drops_fields(from: &DataType, to: &DataType) -> bool {
    match (from, to) {
        (DataType::YearMonthInterval { end, .. }, DataType::YearMonthInterval { end: kept, .. })
        | (DataType::DayTimeInterval { end, .. }, DataType::DayTimeInterval { end: kept, .. }) => kept < end,
        _ => false,
    }
}
