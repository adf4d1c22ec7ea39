//! The bits of integers, and the scalar functions of bitmaps.

use flintframe_expr::coerce::widen;
use flintframe_expr::kernel::Bytes;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use crate::operator::each_value;
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("bit_count", "value", bit_count),
    define("bit_get getbit", "value position", bit_get),
    define("bitmap_bucket_number", "value", |call| {
        locate(call, |value| if value > 0 { 1 + (value - 1) / BITMAP_BITS } else { value / BITMAP_BITS })
    }),
    define("bitmap_bit_position", "value", |call| {
        locate(call, |value| (if value > 0 { value - 1 } else { value.wrapping_neg() }) % BITMAP_BITS)
    }),
    define("bitmap_count", "bitmap", bitmap_count),
];

const BITMAP_BITS: i64 = 32_768;

fn bit_count(call: &mut Call<'_>) -> Result<Expr> {
    if !call.data_type(0).is_integral() && !matches!(call.data_type(0), DataType::Boolean | DataType::Null) {
        return Err(call.wrong_type(0, "an integer or a boolean"));
    }
    call.args[0].expr = widen(call.expr(0).clone(), &DataType::Long, call.settings())?;
    Ok(call.apply(
        Function::new(call.name, |args| each_value(args, |value: i64| value.count_ones() as i32)).infallible(),
        DataType::Int,
    ))
}

fn bit_get(call: &mut Call<'_>) -> Result<Expr> {
    let width = match call.data_type(0) {
        DataType::Null => 32,
        integer if integer.is_integral() => 8 * arrow_type(integer).primitive_width().unwrap_or(8) as i32,
        _ => return Err(call.wrong_type(0, "an integer")),
    };
    call.coerce_all(&[DataType::Long, DataType::Int])?;
    let function = Function::new(&format!("bit_get[{width}]"), move |args| {
        args.map::<(i64, i32), i8>(|(value, position)| {
            if (0..width).contains(&position) {
                return Ok(Some((value >> position & 1) as i8));
            }
            let message = format!("The position of a bit must be from 0 to {}, but is {position}.", width - 1);
            Err(Error::illegal_argument("INVALID_PARAMETER_VALUE.BIT_POSITION_RANGE", message))
        })
    });
    Ok(call.apply(function, DataType::Byte))
}

fn locate(call: &mut Call<'_>, each: fn(i64) -> i64) -> Result<Expr> {
    call.coerce(0, &DataType::Long)?;
    Ok(call.apply(Function::new(call.name, move |args| each_value(args, each)).infallible(), DataType::Long))
}

fn bitmap_count(call: &mut Call<'_>) -> Result<Expr> {
    if *call.data_type(0) != DataType::Binary {
        return Err(call.wrong_type(0, "BINARY"));
    }
    Ok(call.kernel(DataType::Long, |args| {
        args.map::<(Bytes,), i64>(|(bitmap,)| Ok(Some(bitmap.iter().map(|byte| i64::from(byte.count_ones())).sum())))
    }))
}
