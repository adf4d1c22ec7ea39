//! JSON text as variants.

use flintframe_expr::text::{decimal_shape, parse_decimal};
use flintframe_expr::variant::{Item, VariantBuilder};
use flintframe_plan::{Error, MAX_PRECISION, Result, recurse};

use super::{Leniency, Lexed, Lexer, Token};
use crate::records::excerpt;
use crate::values::{Builder, number};

/// Appends the text's first value, which must be strict JSON.
pub fn parse(text: &str, builder: &mut VariantBuilder) -> Result<()> {
    read(&mut Lexer::new(text, Leniency::default()), builder).map_err(|error| match error.class() {
        "VARIANT_SIZE_LIMIT" => error,
        _ => {
            let message = format!(
                "'{}' is not valid JSON. {} Use `try_parse_json` to get null for it.",
                excerpt(text),
                error.message()
            );
            Error::runtime("MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION", message)
        }
    })
}

/// Pushes the lexer's next value to a column of variants. It is false, with nothing pushed, for JSON that no variant holds.
pub fn push(lexer: &mut Lexer<'_>, column: &mut Builder, builder: &mut VariantBuilder) -> Lexed<bool> {
    let before = lexer.clone();
    builder.clear();
    match read(lexer, builder).and_then(|()| builder.finish()) {
        Ok(variant) => column.push_variant(variant.metadata, variant.value),
        Err(_) => {
            *lexer = before;
            return lexer.skip_value().map(|_| false);
        }
    }
    Ok(true)
}

fn read(lexer: &mut Lexer<'_>, builder: &mut VariantBuilder) -> Result<()> {
    macro_rules! lexed {
        ($step:expr) => {
            $step.map_err(|syntax| {
                Error::runtime("MALFORMED_RECORD_IN_PARSING", format!("Here {}.", lexer.describe(&syntax)))
            })?
        };
    }
    match lexed!(lexer.token()) {
        Token::Null => builder.push(Item::Null),
        Token::Boolean(value) => builder.push(Item::Boolean(value)),
        Token::Integer(text) | Token::Fraction(text) => {
            builder.push(exact_number(text).unwrap_or_else(|| Item::Double(number::double(text).unwrap_or(f64::NAN))))
        }
        Token::String(quoted) => builder.push(Item::String(&quoted.text())),
        Token::Object => recurse(|| {
            let mark = builder.open();
            while let Some(name) = lexed!(lexer.next_name()) {
                read(lexer, builder.member(&name.text()))?;
            }
            builder.close_object(mark)
        }),
        Token::Array => recurse(|| {
            let mark = builder.open();
            while lexed!(lexer.next_element()) {
                read(lexer, builder.element())?;
            }
            builder.close_array(mark)
        }),
    }
}

/// A long or a decimal, if the text is digits with no exponent that fit one.
pub(crate) fn exact_number(text: &str) -> Option<Item<'static>> {
    number::whole(text).map(Item::Long).or_else(|| {
        let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.'));
        let (_, scale) =
            decimal_shape(text.as_bytes()).filter(|(_, scale)| is_plain && *scale <= MAX_PRECISION.into())?;
        Some(Item::Decimal(parse_decimal(text.as_bytes(), MAX_PRECISION, scale as i8).ok()?, scale as i8))
    })
}
