//! Upper, lower and title case, by Unicode's rules for no particular language.

use flintframe_expr::kernel::Text;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Result};

use super::units::all_text;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("upper ucase", "str", |call| convert(call, "upper", write_upper)),
    define("lower lcase", "str", |call| convert(call, "lower", write_lower)),
    define("initcap", "str", |call| convert(call, "initcap", write_title)),
];

fn convert(call: &mut Call<'_>, name: &str, write: fn(&str, &mut String)) -> Result<Expr> {
    all_text(call)?;
    let function = Function::new(name, move |args| {
        args.map_text::<(Text,)>(|(text,), out| {
            write(text, out);
            Ok(true)
        })
    });
    Ok(call.apply(function.infallible(), DataType::String))
}

fn write_upper(text: &str, out: &mut String) {
    if text.is_ascii() {
        out.push_str(text);
        out.make_ascii_uppercase();
    } else {
        out.extend(text.chars().flat_map(char::to_uppercase));
    }
}

fn write_lower(text: &str, out: &mut String) {
    let start = out.len();
    if text.is_ascii() {
        out.push_str(text);
        out[start..].make_ascii_lowercase();
    } else if text.contains('Σ') {
        // The one letter whose lower case depends on its neighbours.
        out.push_str(&text.to_lowercase());
    } else {
        out.extend(text.chars().flat_map(char::to_lowercase));
    }
}

/// Only a space starts a new word.
fn write_title(text: &str, out: &mut String) {
    for word in text.split_inclusive(' ') {
        let (start, Some(first)) = (out.len(), word.chars().next()) else { continue };
        write_lower(word, out);
        if first.is_ascii() {
            out[start..=start].make_ascii_uppercase();
            continue;
        }
        let lowered: usize = first.to_lowercase().map(char::len_utf8).sum();
        out.drain(start..start + lowered);
        let mut upper = first.to_uppercase();
        let title = match first {
            'Ǆ'..='ǆ' => Some('ǅ'),
            'Ǉ'..='ǉ' => Some('ǈ'),
            'Ǌ'..='ǌ' => Some('ǋ'),
            'Ǳ'..='ǳ' => Some('ǲ'),
            // Georgian has capitals, but does not start words with them.
            'ა'..='ჿ' => Some(first),
            _ => upper.clone().next(),
        };
        upper.next();
        upper.flat_map(char::to_lowercase).rev().chain(title).for_each(|character| out.insert(start, character));
    }
}
