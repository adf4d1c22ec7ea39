//! `to_number` and `to_char`.

use flintframe_expr::Expr;
use flintframe_expr::coerce::decimal_of;
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Error, Result};

use super::number_pattern::NumberPattern;
use crate::{Call, Definition, define};

pub(super) const FUNCTIONS: &[Definition] = &[
    define("to_number try_to_number", "text format", to_number),
    define("to_char to_varchar", "value format", to_char),
];

fn format_text(call: &mut Call<'_>) -> Result<Option<String>> {
    call.coerce(1, &DataType::String)?;
    call.constant(1)?.constant_text()
}

fn to_number(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::String)?;
    let Some(format) = format_text(call)? else { return Ok(Expr::null(DataType::decimal(10, 0))) };
    let (pattern, lenient) = (NumberPattern::new(&format)?, call.name == "try_to_number");
    let data_type = pattern.data_type()?;
    let expr = call.kernel(data_type.clone(), move |args| {
        args.map::<(Text,), i128>(|(text,)| match pattern.parse(text) {
            None if !lenient => {
                let message = format!(
                    "'{text}' does not match the number format '{format}'. Use `try_to_number` to get null for it."
                );
                Err(Error::illegal_argument("INVALID_FORMAT.MISMATCH_INPUT", message))
            }
            value => Ok(value),
        })
    });
    Ok(expr.with_type(data_type, lenient || expr.nullable()))
}

fn to_char(call: &mut Call<'_>) -> Result<Expr> {
    match call.data_type(0) {
        DataType::Binary => return binary_to_char(call),
        DataType::Date | DataType::Timestamp | DataType::TimestampNtz | DataType::Time { .. } => {
            call.name = "date_format";
            return call.environment.call("date_format", call.exprs());
        }
        _ => call.name = "to_char",
    }
    call.coerce_to_decimal(0)?;
    let Some(format) = format_text(call)? else { return Ok(Expr::null(DataType::String)) };
    let (pattern, (_, scale)) = (NumberPattern::new(&format)?, decimal_of(call.data_type(0)).unwrap_or_default());
    Ok(call.kernel(DataType::String, move |args| {
        let mut scratch = String::new();
        args.map_text::<(i128,)>(|(value,), out| {
            pattern.format(value, scale, &mut scratch, out);
            Ok(true)
        })
    }))
}

fn binary_to_char(call: &mut Call<'_>) -> Result<Expr> {
    if !call.expr(1).is_constant() || *call.data_type(1) != DataType::String {
        return Err(Error::analysis(
            "NON_FOLDABLE_ARGUMENT",
            format!("The format of `{}` for binary values must be a constant string.", call.name),
        ));
    }
    let function = match format_text(call)?.map(|format| format.trim().to_lowercase()).as_deref() {
        Some("base64") => "base64",
        Some("hex") => "hex",
        Some("utf-8") => "decode",
        other => {
            let class =
                if other.is_some() { "INVALID_PARAMETER_VALUE.BINARY_FORMAT" } else { "INVALID_PARAMETER_VALUE.NULL" };
            return Err(Error::analysis(
                class,
                format!(
                    "The format of binary values must be 'base64', 'hex' or 'utf-8', but is {}.",
                    call.args[1].label
                ),
            ));
        }
    };
    call.args.truncate(if function == "decode" { 2 } else { 1 });
    if call.name == "to_char" {
        call.name = function;
    }
    call.environment.call(function, call.exprs())
}
