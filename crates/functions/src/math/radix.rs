//! Integers as text in other bases.

use flintframe_expr::Expr;
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Error, Result};

use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] =
    &[define("bin", "value", bin), define("conv", "number from_base to_base", conv)];

/// Appends the digits, in capitals.
pub(crate) fn write_in_base(out: &mut String, mut value: u64, base: u32) {
    let mut digits = [0; 64];
    let mut start = digits.len();
    while value > 0 || start == digits.len() {
        start -= 1;
        digits[start] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[(value % u64::from(base)) as usize];
        value /= u64::from(base);
    }
    out.extend(digits[start..].iter().copied().map(char::from));
}

fn bin(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::Long)?;
    Ok(call.kernel(DataType::String, |args| {
        args.map_text::<(i64,)>(|(value,), out| {
            write_in_base(out, value as u64, 2);
            Ok(true)
        })
    }))
}

/// The number is 64 bits, read up to its first foreign character. It is written unsigned, unless the new base is negative.
fn conv(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::String, DataType::Int, DataType::Int])?;
    let ansi = call.ansi();
    Ok(call.nullable_kernel(DataType::String, move |args| {
        args.map_text::<(Text, i32, i32)>(|(text, from, to), out| {
            let text = text.trim_matches(' ');
            if text.is_empty() || !(2..=36).contains(&from) || !(2..=36).contains(&to.unsigned_abs()) {
                return Ok(false);
            }
            let (negative, digits) = text.strip_prefix('-').map_or((false, text), |digits| (true, digits));
            let mut digits = digits.chars().map_while(|digit| digit.to_digit(from as u32));
            let value =
                match digits.try_fold(0u64, |sum, digit| sum.checked_mul(from as u64)?.checked_add(digit.into())) {
                    None if ansi => {
                        return Err(Error::arithmetic(
                            "ARITHMETIC_OVERFLOW",
                            format!("`conv` works on 64 bits, and '{text}' needs more."),
                        ));
                    }
                    value => value.unwrap_or(u64::MAX) as i64,
                };
            let bits = match value {
                _ if to < 0 => value.wrapping_abs(),
                ..0 if negative => -1,
                _ if negative => -value,
                _ => value,
            };
            out.extend((to < 0 && (negative || value < 0)).then_some('-'));
            write_in_base(out, bits as u64, to.unsigned_abs());
            Ok(true)
        })
    }))
}
