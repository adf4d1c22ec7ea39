//! Replacing parts of a value.

use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_plan::{DataType, Error, Result};
use hashbrown::HashMap;

use super::search::Needle;
use super::units::{Budget, Units, all_text, as_output, infallible};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("replace", "str search replace?", replace),
    define("translate", "input from to", translate),
    define("overlay", "input replace pos len?", overlay),
    define("quote", "str", |call| {
        all_text(call)?;
        Ok(call.nullable_kernel(DataType::String, |args| {
            args.map_text::<(Text,)>(|(text,), out| {
                for (number, piece) in text.split('\'').enumerate() {
                    out.extend([if number == 0 { "'" } else { "\\'" }, piece]);
                }
                out.push('\'');
                Ok(true)
            })
        }))
    }),
];

fn replace(call: &mut Call<'_>) -> Result<Expr> {
    call.default(2, Expr::string(""), "");
    all_text(call)?;
    Ok(call.kernel(DataType::String, |args| {
        let (needle, mut budget) = (Needle::of(args, 1)?, Budget::default());
        args.map_text::<(Text, Text, Text)>(|(mut text, search, replacement), out| {
            while let Some(at) = needle.find(text.as_bytes(), search.as_bytes()).filter(|_| !search.is_empty()) {
                budget.spend(replacement.len())?;
                out.extend([&text[..at], replacement]);
                text = &text[at + search.len()..];
            }
            out.push_str(text);
            Ok(true)
        })
    }))
}

/// What each character becomes; `None` removes it.
struct Translation {
    from: String,
    to: String,
    ascii: [Option<char>; 128],
    others: HashMap<char, Option<char>>,
}

impl Translation {
    fn new(from: &str, to: &str) -> Self {
        let mut others = HashMap::new();
        let mut replacements = to.chars();
        for character in from.chars() {
            let replacement = replacements.next();
            others.entry(character).or_insert(replacement);
        }
        let ascii = std::array::from_fn(|code| {
            let character = char::from(code as u8);
            others.remove(&character).unwrap_or(Some(character))
        });
        Self { from: from.into(), to: to.into(), ascii, others }
    }

    #[inline]
    fn apply(&self, character: char) -> Option<char> {
        self.ascii.get(character as usize).or_else(|| self.others.get(&character)).copied().unwrap_or(Some(character))
    }
}

fn translate(call: &mut Call<'_>) -> Result<Expr> {
    all_text(call)?;
    Ok(infallible(call, DataType::String, |args| {
        let mut translation = Translation::new("", "");
        args.map_text::<(Text, Text, Text)>(|(text, from, to), out| {
            if translation.from != from || translation.to != to {
                translation = Translation::new(from, to);
            }
            out.extend(text.chars().filter_map(|character| translation.apply(character)));
            Ok(true)
        })
    }))
}

fn overlay(call: &mut Call<'_>) -> Result<Expr> {
    call.default(3, Expr::int(-1), "-1");
    if (*call.data_type(0) == DataType::Binary) != (*call.data_type(1) == DataType::Binary) {
        let message =
            "The input and the replacement of `overlay` must both be strings or both be binary. Cast one of them.";
        return Err(Error::analysis("DATATYPE_MISMATCH.DATA_DIFF_TYPES", message));
    }
    let units = Units::settle(call, [0, 1])?;
    (2..4).try_for_each(|index| call.coerce(index, &DataType::Int))?;
    Ok(infallible(call, units.data_type(), move |args| {
        let overlaid = args.map_bytes::<(Bytes, Bytes, i32, i32)>(|(value, replacement, position, length), out| {
            let (position, length) =
                (i64::from(position), if length < 0 { units.count(replacement) as i64 } else { length.into() });
            out.extend_from_slice(&value[units.substring(value, 1, position - 1)]);
            out.extend_from_slice(replacement);
            out.extend_from_slice(&value[units.substring(value, position + length, i32::MAX.into())]);
            Ok(true)
        });
        as_output(args, overlaid?)
    }))
}
