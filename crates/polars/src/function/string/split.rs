//! Splitting strings into lists and structs.

use arrow::array::StringViewBuilder;
use flintframe_plan::Result;

use super::pattern::{Pattern, arguments};
use super::string_lists;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("str.split", |call| {
        let ((texts, mut patterns), inclusive) = (arguments(call, true)?, call.options.flag("inclusive")?);
        string_lists(call.rows, &mut |row, add| {
            Ok(patterns
                .get(row)?
                .zip(texts.get(row))
                .map(|(by, text)| split(text, by, inclusive, usize::MAX, add))
                .is_some())
        })
    }),
    Definition::elementwise("str.splitExact", |call| {
        to_fields(call, usize::from(call.options.required::<u16>("n")?) + 1, false)
    }),
    Definition::elementwise("str.splitn", |call| to_fields(call, call.options.required::<u16>("n")?.into(), true)),
];

/// Cuts at most `cuts` times. An empty separator cuts between characters.
fn split(text: &str, by: &Pattern, inclusive: bool, cuts: usize, add: &mut dyn FnMut(&str)) {
    let (mut done, is_empty) = (0, by.source.is_empty() && by.regex.is_none());
    if is_empty {
        for letter in text.chars().take(cuts) {
            add(&text[done..done + letter.len_utf8()]);
            done += letter.len_utf8();
        }
    } else {
        by.each_match(text, cuts, &mut |found| {
            add(&text[done..if inclusive { found.end } else { found.start }]);
            done = found.end;
        });
    }
    if done < text.len() || !(inclusive || is_empty) {
        add(&text[done..]);
    }
}

/// With `keeps_rest`, the last field holds all that remains.
fn to_fields(call: &Call<'_>, count: usize, keeps_rest: bool) -> Result<Column> {
    let ((texts, mut patterns), inclusive) = (arguments(call, true)?, call.options.flag("inclusive")?);
    let cuts =
        count.checked_sub(keeps_rest.into()).ok_or_else(|| error::value("`n` of `splitn` must be at least 1."))?;
    let mut builders: Vec<_> = (0..count).map(|_| StringViewBuilder::with_capacity(call.rows)).collect();
    for row in 0..call.rows {
        let mut open = builders.iter_mut();
        if let Some((by, text)) = patterns.get(row)?.zip(texts.get(row)) {
            split(text, by, inclusive, cuts, &mut |part| {
                open.next().into_iter().for_each(|builder| builder.append_value(part))
            });
        }
        open.for_each(|builder| builder.append_null());
    }
    let field = |(place, mut builder): (usize, StringViewBuilder)| {
        (format!("field_{place}").into(), Column::of(DType::String, builder.finish()))
    };
    Column::structure(builders.into_iter().enumerate().map(field).collect(), call.rows, None)
}
