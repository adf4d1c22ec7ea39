//! Splitting text around the matches of a regular expression.

use std::sync::Arc;

use arrow::array::{ArrayBuilder, ArrayRef, StringViewBuilder};
use flintframe_expr::kernel::{Inputs, Text};
use flintframe_expr::{Args, Expr};
use flintframe_plan::{DataType, Result};

use super::regex::{Matcher, regexes};
use super::units::only_text;
use crate::collection::lists::{Shape, ShapeBuilder};
use crate::collection::{KeyPolicy, checked_map};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("split", "str regex limit?", split), define("str_to_map", "text pairDelim? keyValueDelim?", str_to_map)];

/// Maps each row to the strings that it appends.
pub(super) fn map_lists<A: Inputs>(
    args: &Args<'_>,
    mut each: impl FnMut(A::Items<'_>, &mut StringViewBuilder) -> Result<()>,
) -> Result<(Shape, ArrayRef)> {
    let readers = A::readers(args.values)?;
    let (mut shape, mut strings) = (ShapeBuilder::new(args.rows), StringViewBuilder::new());
    for row in 0..args.rows {
        let present = A::get(&readers, row).map(|items| each(items, &mut strings)).transpose()?.is_some();
        shape.end_row(strings.len(), present)?;
    }
    Ok((shape.finish(), Arc::new(strings.finish())))
}

/// Gives at most `limit` pieces, if that is positive. An empty pattern splits between characters.
fn for_each_piece<'t>(
    matcher: &mut Matcher<'_>,
    text: &'t str,
    limit: i32,
    visit: &mut dyn FnMut(&'t str) -> Result<()>,
) -> Result<()> {
    let (mut start, mut pieces) = (0, 1);
    let is_empty_pattern = matcher.pattern().is_empty();
    matcher.reset();
    while pieces != limit {
        let Some(found) = matcher.next(text)?.filter(|found| !is_empty_pattern || found.end < text.len()) else {
            break;
        };
        if found.end > 0 {
            visit(&text[start..found.start])?;
            (start, pieces) = (found.end, pieces + 1);
        }
    }
    visit(&text[start..])
}

fn split(call: &mut Call<'_>) -> Result<Expr> {
    call.default(2, Expr::int(-1), "-1");
    call.coerce_all(&[DataType::String, DataType::String, DataType::Int])?;
    let regexes = regexes(call, 1);
    Ok(call.kernel(DataType::array(DataType::String, false), move |args| {
        let mut regexes = regexes.cache();
        let (shape, pieces) = map_lists::<(Text, Text, i32)>(args, |(text, pattern, limit), pieces| {
            for_each_piece(&mut regexes.get(pattern)?.matcher(), text, limit, &mut |piece| {
                Ok(pieces.try_append_value(piece)?)
            })
        })?;
        shape.list(pieces)
    }))
}

fn str_to_map(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::string(","), ",");
    call.default(2, Expr::string(":"), ":");
    only_text(call)?;
    let (between, within, policy) = (regexes(call, 1), regexes(call, 2), KeyPolicy::of(call.settings()));
    Ok(call.kernel(DataType::map(DataType::String, DataType::String, true), move |args| {
        let (mut between, mut within, mut values) = (between.cache(), within.cache(), StringViewBuilder::new());
        let (shape, keys) = map_lists::<(Text, Text, Text)>(args, |(text, pair_delimiter, key_delimiter), keys| {
            let mut within = within.get(key_delimiter)?.matcher();
            for_each_piece(&mut between.get(pair_delimiter)?.matcher(), text, -1, &mut |pair| {
                let (mut key, mut value) = (None, None);
                for_each_piece(&mut within, pair, 2, &mut |piece| {
                    *(if key.is_none() { &mut key } else { &mut value }) = Some(piece);
                    Ok(())
                })?;
                keys.append_option(key);
                values.append_option(value);
                Ok(())
            })
        })?;
        checked_map(shape, keys, Arc::new(values.finish()), policy)
    }))
}
