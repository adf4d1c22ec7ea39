//! Regular expressions, in Java's syntax.

mod class;
mod engine;
mod syntax;

pub(super) use engine::{Groups, Matcher, Regex};
use flintframe_expr::kernel::Text;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::Compiled;
use super::split::map_lists;
use super::units::{Budget, Units, all_text, slices};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("rlike regexp regexp_like", "str regexp", rlike),
    define("regexp_count", "str regexp", count),
    define("regexp_instr", "str regexp idx?", instr),
    define("regexp_substr", "str regexp", substr),
    define("regexp_extract", "str regexp idx?", extract),
    define("regexp_extract_all", "str regexp idx?", extract_all),
    define("regexp_replace", "str regexp rep position?", replace),
];

pub(super) fn regexes(call: &Call<'_>, index: usize) -> Compiled<Regex> {
    Compiled::new(call.expr(index), Regex::new)
}

/// Settles a text, a pattern and a group's number, which is `group` when left out.
fn with_group(call: &mut Call<'_>, group: i32) -> Result<Compiled<Regex>> {
    call.default(2, Expr::int(group), &group.to_string());
    call.coerce_all(&[DataType::String, DataType::String, DataType::Int])?;
    Ok(regexes(call, 1))
}

/// Spark checks the number only once there is a match.
fn check_group(regex: &Regex, group: i32) -> Result<usize> {
    usize::try_from(group).ok().filter(|group| *group <= regex.group_count()).ok_or_else(|| {
        let message =
            format!("The regular expression has no group {group}: its groups are 0 to {}.", regex.group_count());
        Error::runtime("INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX", message)
    })
}

fn rlike(call: &mut Call<'_>) -> Result<Expr> {
    all_text(call)?;
    call.label = Some(format!("{}({}, {})", call.name.to_uppercase(), call.args[0].label, call.args[1].label));
    let regexes = regexes(call, 1);
    let is_safe = regexes.constant().is_some_and(|regex| !regex.can_fail());
    let function = Function::new("rlike", move |args| {
        let mut regexes = regexes.cache();
        args.map::<(Text, Text), bool>(|(text, pattern)| regexes.get(pattern)?.is_match(text).map(Some))
    });
    Ok(call.apply(if is_safe { function.infallible() } else { function }, DataType::Boolean))
}

fn count(call: &mut Call<'_>) -> Result<Expr> {
    all_text(call)?;
    let regexes = regexes(call, 1);
    Ok(call.kernel(DataType::Int, move |args| {
        let mut regexes = regexes.cache();
        args.map::<(Text, Text), i32>(|(text, pattern)| {
            let (mut matcher, mut count) = (regexes.get(pattern)?.matcher(), 0);
            while matcher.next(text)?.is_some() {
                count += 1;
            }
            Ok(Some(count))
        })
    }))
}

/// Spark gives the position of the whole match, whichever group is asked for.
fn instr(call: &mut Call<'_>) -> Result<Expr> {
    let regexes = with_group(call, 0)?;
    Ok(call.kernel(DataType::Int, move |args| {
        let mut regexes = regexes.cache();
        args.map::<(Text, Text, i32), i32>(|(text, pattern, _)| {
            let found = regexes.get(pattern)?.matcher().next(text)?;
            Ok(Some(found.map_or(0, |found| text[..found.start].chars().count() as i32 + 1)))
        })
    }))
}

fn substr(call: &mut Call<'_>) -> Result<Expr> {
    all_text(call)?;
    let regexes = regexes(call, 1);
    Ok(call.nullable_kernel(DataType::String, move |args| {
        let mut regexes = regexes.cache();
        slices::<(Text, Text)>(args, |(text, pattern)| {
            Ok(regexes.get(pattern)?.matcher().next(text)?.filter(|found| !found.is_empty()))
        })
    }))
}

fn extract(call: &mut Call<'_>) -> Result<Expr> {
    let regexes = with_group(call, 1)?;
    Ok(call.kernel(DataType::String, move |args| {
        let (mut regexes, mut groups) = (regexes.cache(), Groups::default());
        args.map_text::<(Text, Text, i32)>(|(text, pattern, group), out| {
            let regex = regexes.get(pattern)?;
            if regex.matcher().next_with(text, group as usize, &mut groups)?.is_some() {
                out.push_str(groups.get(text, check_group(regex, group)?));
            }
            Ok(true)
        })
    }))
}

fn extract_all(call: &mut Call<'_>) -> Result<Expr> {
    let regexes = with_group(call, 1)?;
    Ok(call.kernel(DataType::array(DataType::String, true), move |args| {
        let (mut regexes, mut groups) = (regexes.cache(), Groups::default());
        let (shape, matches) = map_lists::<(Text, Text, i32)>(args, |(text, pattern, group), matches| {
            let regex = regexes.get(pattern)?;
            let mut matcher = regex.matcher();
            while matcher.next_with(text, group as usize, &mut groups)?.is_some() {
                matches.append_value(groups.get(text, check_group(regex, group)?));
            }
            Ok(())
        })?;
        shape.list(matches)
    }))
}

fn replace(call: &mut Call<'_>) -> Result<Expr> {
    call.default(3, Expr::int(1), "1");
    call.coerce_all(&[DataType::String, DataType::String, DataType::String, DataType::Int])?;
    if let Some(position @ ..=0) = call.constant(3)?.constant::<i32>()? {
        let message = format!("The position of `regexp_replace` counts from 1, but is {position}.");
        return Err(Error::analysis("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", message));
    }
    let regexes = regexes(call, 1);
    Ok(call.kernel(DataType::String, move |args| {
        let (mut regexes, mut groups, mut budget) = (regexes.cache(), Groups::default(), Budget::default());
        args.map_text::<(Text, Text, Text, i32)>(|(text, pattern, replacement, position), out| {
            let regex = regexes.get(pattern)?;
            let (kept, text) = text.split_at(Units::Characters.offset(text.as_bytes(), position as usize - 1));
            out.push_str(kept);
            if position > 1 && text.is_empty() {
                return Ok(true);
            }
            let wanted = if replacement.contains('$') { regex.group_count() } else { 0 };
            let (mut matcher, mut copied) = (regex.matcher(), 0);
            while let Some(found) = matcher.next_with(text, wanted, &mut groups)? {
                out.push_str(&text[copied..found.start]);
                let before = out.len();
                expand(replacement, regex, |group| groups.get(text, group), out)
                    .ok_or_else(|| invalid_replacement(replacement))?;
                budget.spend(out.len() - before)?;
                copied = found.end;
            }
            out.push_str(&text[copied..]);
            Ok(true)
        })
    }))
}

/// Writes a replacement, in which `$1` and `${name}` stand for groups and a backslash escapes. `None` if it is malformed.
fn expand<'t>(mut rest: &str, regex: &Regex, group: impl Fn(usize) -> &'t str, out: &mut String) -> Option<()> {
    while let Some(at) = rest.find(['\\', '$']) {
        out.push_str(&rest[..at]);
        let mut after = rest[at + 1..].chars();
        match (rest.as_bytes()[at], after.next()?) {
            (b'\\', escaped) => out.push(escaped),
            (_, '{') => {
                let (name, tail) = after.as_str().split_once('}')?;
                out.push_str(group(regex.group_named(name)?));
                after = tail.chars();
            }
            (_, digit) => {
                let exists = |number: &usize| *number <= regex.group_count();
                let mut number = Some(digit.to_digit(10)? as usize).filter(exists)?;
                while let Some(longer) =
                    after.clone().next().and_then(|next| Some(number * 10 + next.to_digit(10)? as usize)).filter(exists)
                {
                    number = longer;
                    after.next();
                }
                out.push_str(group(number));
            }
        }
        rest = after.as_str();
    }
    out.push_str(rest);
    Some(())
}

fn invalid_replacement(replacement: &str) -> Error {
    let message = format!(
        "The replacement '{replacement}' names no group after a `$`, or ends with a backslash. Write `\\$` for a dollar sign."
    );
    Error::runtime("INVALID_REGEXP_REPLACE", message)
}
