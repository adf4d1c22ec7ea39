//! `mask`: hiding the letters and digits of a string.

use std::sync::LazyLock;

use flintframe_expr::Expr;
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Error, Result};
use regex::Regex;

use super::units::only_text;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("mask", "str upperChar? lowerChar? digitChar? otherChar?", mask)];

/// Unicode's general categories, which the standard library's tests of characters are wider than.
static CATEGORIES: LazyLock<Vec<Regex>> =
    LazyLock::new(|| [r"\p{Lu}", r"\p{Ll}", r"\p{Nd}"].into_iter().flat_map(Regex::new).collect());

/// Which of the four replacements applies.
fn kind(character: char) -> usize {
    match character {
        'A'..='Z' => 0,
        'a'..='z' => 1,
        '0'..='9' => 2,
        '\0'..='\x7f' => 3,
        _ => CATEGORIES.iter().position(|category| category.is_match(character.encode_utf8(&mut [0; 4]))).unwrap_or(3),
    }
}

fn mask(call: &mut Call<'_>) -> Result<Expr> {
    for (index, default) in (1..).zip(["X", "x", "n"]) {
        call.default(index, Expr::string(default), default);
    }
    call.default(4, Expr::null(DataType::String), "NULL");
    only_text(call)?;
    let mut replacements = [None; 4];
    for (index, replacement) in (1..).zip(&mut replacements) {
        let Some(text) = call.constant(index)?.constant_text()? else { continue };
        let message = || format!("Argument {} of `mask` must be one character or null, but is '{text}'.", index + 1);
        *replacement =
            Some(text.parse::<char>().map_err(|_| Error::analysis("DATATYPE_MISMATCH.INPUT_SIZE_NOT_ONE", message()))?);
    }
    Ok(call.nullable_kernel(DataType::String, move |args| {
        args.map_text::<(Text,)>(|(text,), out| {
            out.extend(text.chars().map(|character| replacements[kind(character)].unwrap_or(character)));
            Ok(true)
        })
    }))
}
