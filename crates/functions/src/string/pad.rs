//! Making values longer.

use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_plan::{DataType, Result};

use super::units::{Budget, Units, as_output};
use crate::{Argument, Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("lpad", "str len pad?", |call| pad(call, true)),
    define("rpad", "str len pad?", |call| pad(call, false)),
    define("repeat", "str n", repeat),
    define("space", "n", |call| {
        call.label = Some(call.default_label());
        call.args.insert(0, Argument::new(Expr::string(" "), " "));
        repeat(call)
    }),
];

fn pad(call: &mut Call<'_>, in_front: bool) -> Result<Expr> {
    match call.data_type(0) {
        DataType::Binary => call.default(2, Expr::of(vec![0u8], DataType::Binary), "X'00'"),
        _ => call.default(2, Expr::string(" "), " "),
    }
    let units = Units::settle(call, [0, 2])?;
    call.coerce(1, &DataType::Int)?;
    Ok(call.kernel(units.data_type(), move |args| {
        let mut budget = Budget::default();
        let padded = args.map_bytes::<(Bytes, i32, Bytes)>(|(value, length, filler), out| {
            let length = length.max(0) as usize;
            let kept = &value[..units.offset(value, length)];
            let (missing, filler_length) = (length - units.count(kept), units.count(filler));
            out.extend_from_slice(if in_front { &[] } else { kept });
            if let Some(times) = missing.checked_div(filler_length) {
                budget.spend(times.saturating_mul(filler.len()))?;
                (0..times).for_each(|_| out.extend_from_slice(filler));
                out.extend_from_slice(&filler[..units.offset(filler, missing % filler_length)]);
            }
            out.extend_from_slice(if in_front { kept } else { &[] });
            Ok(true)
        });
        as_output(args, padded?)
    }))
}

fn repeat(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::String, DataType::Int])?;
    Ok(call.kernel(DataType::String, |args| {
        let mut budget = Budget::default();
        args.map_text::<(Text, i32)>(|(text, times), out| {
            let length = text.len().saturating_mul(times.max(0) as usize);
            budget.spend(length)?;
            out.push_str(if length > 0 { text } else { "" });
            while out.len() < length {
                out.extend_from_within(..out.len().min(length - out.len()));
            }
            Ok(true)
        })
    }))
}
