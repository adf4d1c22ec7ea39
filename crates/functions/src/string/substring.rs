//! Parts of a value, taken without copying.

use std::ops::Range;

use flintframe_expr::Expr;
use flintframe_expr::kernel::Bytes;
use flintframe_plan::{DataType, Error, Result};
use memchr::memmem;

use super::search::{Direction, nth_occurrence};
use super::units::{Units, infallible, slices};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("substring substr", "str pos len?", |call| {
        call.default(2, Expr::int(i32::MAX), "2147483647");
        let units = Units::settle(call, [0])?;
        call.coerce_all(&[units.data_type(), DataType::Int, DataType::Int])?;
        Ok(infallible(call, units.data_type(), move |args| {
            slices::<(Bytes, i32, i32)>(args, |(value, position, length)| {
                Ok(Some(units.substring(value, position.into(), length.into())))
            })
        }))
    }),
    define("left", "str len", |call| {
        let units = Units::settle(call, [0])?;
        call.coerce(1, &DataType::Int)?;
        Ok(infallible(call, units.data_type(), move |args| {
            slices::<(Bytes, i32)>(args, |(value, length)| Ok(Some(units.substring(value, 1, length.into()))))
        }))
    }),
    define("right", "str len", |call| {
        call.coerce_all(&[DataType::String, DataType::Int])?;
        let last = |text: &[u8], length: i64| Units::Characters.substring(text, -length, length);
        let expr = infallible(call, DataType::String, move |args| {
            slices::<(Bytes, i32)>(args, |(text, length)| Ok(Some(last(text, length.into()))))
        });
        Ok(expr.with_type(DataType::String, true))
    }),
    define("substring_index", "str delim count", |call| {
        coerce_delimited(call)?;
        Ok(infallible(call, DataType::String, |args| {
            slices::<(Bytes, Bytes, i32)>(args, |(text, delimiter, count)| {
                Ok(Some(before_delimiter(text, delimiter, count)))
            })
        }))
    }),
    define("split_part", "str delimiter partNum", |call| {
        coerce_delimited(call)?;
        Ok(call.nullable_kernel(DataType::String, |args| {
            slices::<(Bytes, Bytes, i32)>(args, |(text, delimiter, number)| part(text, delimiter, number).map(Some))
        }))
    }),
];

fn coerce_delimited(call: &mut Call<'_>) -> Result<()> {
    call.coerce_all(&[DataType::String, DataType::String, DataType::Int])
}

/// What precedes the `count`th delimiter, or for a negative count what follows that one from the end.
fn before_delimiter(text: &[u8], delimiter: &[u8], count: i32) -> Range<usize> {
    match count {
        _ if count == 0 || delimiter.is_empty() => 0..0,
        1.. => 0..nth_occurrence(text, delimiter, count.unsigned_abs(), Direction::Forward).unwrap_or(text.len()),
        _ => {
            nth_occurrence(text, delimiter, count.unsigned_abs(), Direction::Backward)
                .map_or(0, |at| at + delimiter.len())..text.len()
        }
    }
}

fn part(text: &[u8], delimiter: &[u8], number: i32) -> Result<Range<usize>> {
    if number == 0 {
        return Err(Error::runtime(
            "INVALID_INDEX_OF_ZERO",
            "`split_part` has no part 0. The first is 1, and the last is -1.",
        ));
    }
    let ends = || {
        (!delimiter.is_empty()).then(|| memmem::find_iter(text, delimiter)).into_iter().flatten().chain([text.len()])
    };
    let index =
        if number > 0 { Some(number as usize - 1) } else { ends().count().checked_sub(number.unsigned_abs() as usize) };
    let mut parts = ends().scan(0, |start, end| Some(std::mem::replace(start, end + delimiter.len())..end));
    Ok(index.and_then(|index| parts.nth(index)).unwrap_or_default())
}
