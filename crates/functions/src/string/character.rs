//! Lengths, character codes, and functions that look at each character in turn.

use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_plan::{DataType, Result};

use super::units::{Units, all_text, as_output, infallible};
use crate::{Call, Definition, collection, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("length len char_length character_length", "expr", |call| {
        let units = Units::settle(call, [0])?;
        Ok(infallible(call, DataType::Int, move |args| {
            args.map::<(Bytes,), i32>(|(value,)| Ok(Some(units.count(value) as i32)))
        }))
    }),
    define("octet_length", "expr", |call| size(call, 1)),
    define("bit_length", "expr", |call| size(call, 8)),
    define("ascii", "str", |call| {
        all_text(call)?;
        Ok(infallible(call, DataType::Int, |args| {
            args.map::<(Text,), i32>(|(text,)| Ok(Some(text.chars().next().map_or(0, |first| first as i32))))
        }))
    }),
    define("chr char", "expr", |call| {
        call.coerce(0, &DataType::Long)?;
        Ok(infallible(call, DataType::String, |args| {
            args.map_text::<(i64,)>(|(code,), out| {
                out.extend((code >= 0).then_some(char::from(code as u8)));
                Ok(true)
            })
        }))
    }),
    define("reverse", "expr", reverse),
    define("luhn_check", "str", |call| {
        all_text(call)?;
        Ok(call.nullable_kernel(DataType::Boolean, |args| {
            args.map::<(Bytes,), bool>(|(digits,)| Ok(Some(passes_luhn(digits))))
        }))
    }),
];

fn size(call: &mut Call<'_>, per_byte: i32) -> Result<Expr> {
    Units::settle(call, [0])?;
    Ok(infallible(call, DataType::Int, move |args| {
        args.map::<(Bytes,), i32>(|(value,)| Ok(Some((value.len() as i32).wrapping_mul(per_byte))))
    }))
}

fn reverse(call: &mut Call<'_>) -> Result<Expr> {
    if matches!(call.data_type(0), DataType::Array { .. }) {
        return collection::reverse(call);
    }
    let units = Units::settle(call, [0])?;
    Ok(infallible(call, units.data_type(), move |args| {
        let reversed = args.map_bytes::<(Bytes,)>(|(mut value,), out| {
            if units == Units::Bytes || value.is_ascii() {
                out.extend(value.iter().rev());
                return Ok(true);
            }
            out.resize(value.len(), 0);
            while !value.is_empty() {
                let (unit, rest) = value.split_at(units.offset(value, 1));
                out[rest.len()..value.len()].copy_from_slice(unit);
                value = rest;
            }
            Ok(true)
        });
        as_output(args, reversed?)
    }))
}

fn passes_luhn(digits: &[u8]) -> bool {
    let weighted = digits.iter().rev().enumerate().map(|(place, digit)| usize::from(digit - b'0') << (place % 2));
    !digits.is_empty()
        && digits.iter().all(u8::is_ascii_digit)
        && weighted.map(|value| value % 10 + value / 10).sum::<usize>() % 10 == 0
}
