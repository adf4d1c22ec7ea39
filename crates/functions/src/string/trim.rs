//! Removing characters from the ends of a value.

use std::ops::Range;

use flintframe_expr::Expr;
use flintframe_expr::kernel::{Bytes, Text};
use flintframe_plan::{DataType, Result};

use super::units::{all_text, infallible, slices};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("trim", "trimStr? str", |call| standard(call, Ends::Both)),
    define("ltrim", "trimStr? str", |call| standard(call, Ends::Leading)),
    define("rtrim", "trimStr? str", |call| standard(call, Ends::Trailing)),
    define("btrim", "str trimStr?", |call| trim(call, Ends::Both)),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ends {
    Both,
    Leading,
    Trailing,
}

/// The forms that name the characters first, as SQL's `TRIM(… FROM …)` does.
fn standard(call: &mut Call<'_>, ends: Ends) -> Result<Expr> {
    if let [characters, value] = &call.args[..] {
        call.label =
            Some(format!("TRIM({} {} FROM {})", format!("{ends:?}").to_uppercase(), characters.label, value.label));
        call.args.swap(0, 1);
    }
    trim(call, ends)
}

fn trim(call: &mut Call<'_>, ends: Ends) -> Result<Expr> {
    all_text(call)?;
    Ok(infallible(call, DataType::String, move |args| match args.values.len() {
        1 => slices::<(Bytes,)>(args, |(text,)| {
            let spaces = |bytes: &mut dyn Iterator<Item = &u8>| bytes.take_while(|byte| **byte == b' ').count();
            Ok(Some(ends.keep(text.len(), spaces(&mut text.iter()), spaces(&mut text.iter().rev()))))
        }),
        _ => slices::<(Text, Text)>(args, |(text, characters)| {
            let is_listed = |character: char| characters.contains(character);
            let (leading, trailing) = (text.trim_start_matches(is_listed), text.trim_end_matches(is_listed));
            Ok(Some(ends.keep(text.len(), text.len() - leading.len(), text.len() - trailing.len())))
        }),
    }))
}

impl Ends {
    /// What is left of `length` bytes, of which so many at each end could be removed.
    #[inline]
    fn keep(self, length: usize, leading: usize, trailing: usize) -> Range<usize> {
        let start = if self == Self::Trailing { 0 } else { leading };
        start..if self == Self::Leading { length } else { start.max(length - trailing) }
    }
}
