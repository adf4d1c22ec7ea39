//! `& | ^ ~` and the shifts.

use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Result};

use super::loops::each_pair;
use super::{each_value, with_integer};
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("& | ^", "left right", combine),
    define("~", "value", invert),
    define("<< >> >>> shiftleft shiftright shiftrightunsigned", "value bits", shift),
];

fn combine(call: &mut Call<'_>) -> Result<Expr> {
    call.label_infix(call.name);
    call.promote_text()?;
    let data_type = call.meet(DataType::is_integral, "integers", &DataType::Int)?;
    let function = with_integer!(data_type, Native => match call.name {
        "&" => Function::new("bitwise_and", |args| each_pair(args, |left: Native, right: Native| left & right)),
        "|" => Function::new("bitwise_or", |args| each_pair(args, |left: Native, right: Native| left | right)),
        _ => Function::new("bitwise_xor", |args| each_pair(args, |left: Native, right: Native| left ^ right)),
    });
    Ok(call.apply(function.infallible(), data_type))
}

fn invert(call: &mut Call<'_>) -> Result<Expr> {
    call.label = Some(format!("~{}", call.args[0].label));
    if *call.data_type(0) == DataType::Null {
        call.widen(0, &DataType::Int)?;
    }
    let data_type = call.data_type(0).clone();
    if !data_type.is_integral() {
        return Err(call.wrong_type(0, "an integer"));
    }
    let function = with_integer!(data_type, Native => Function::new("bitwise_not", |args| each_value(args, |value: Native| !value)));
    Ok(call.apply(function.infallible(), data_type))
}

/// As on the JVM, the count is taken modulo the width.
fn shift(call: &mut Call<'_>) -> Result<Expr> {
    if !call.name.starts_with("shift") {
        call.label_infix(call.name);
    }
    let data_type = if *call.data_type(0) == DataType::Long { DataType::Long } else { DataType::Int };
    call.coerce_all(&[data_type.clone(), DataType::Int])?;
    macro_rules! shifts {
        ($signed:ty, $unsigned:ty) => {
            match call.name {
                "<<" | "shiftleft" => Function::new("shiftleft", |args| {
                    each_pair(args, |value: $signed, bits: i32| value.wrapping_shl(bits as u32))
                }),
                ">>" | "shiftright" => Function::new("shiftright", |args| {
                    each_pair(args, |value: $signed, bits: i32| value.wrapping_shr(bits as u32))
                }),
                _ => Function::new("shiftrightunsigned", |args| {
                    each_pair(args, |value: $signed, bits: i32| {
                        (value as $unsigned).wrapping_shr(bits as u32) as $signed
                    })
                }),
            }
        };
    }
    let function = if data_type == DataType::Long { shifts!(i64, u64) } else { shifts!(i32, u32) };
    Ok(call.apply(function.infallible(), data_type))
}
