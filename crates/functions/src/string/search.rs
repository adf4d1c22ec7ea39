//! Looking for one value in another.

use flintframe_expr::kernel::{Bytes, Text};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};
use memchr::memmem::{self, Finder};

use super::like::{Like, test_each};
use super::units::{Units, all_text, infallible};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("contains", "left right", |call| predicate(call, true, true)),
    define("startswith", "left right", |call| predicate(call, false, true)),
    define("endswith", "left right", |call| predicate(call, true, false)),
    define("instr", "str substr start? occurrence?", instr),
    define("locate position", "substr str pos?", locate),
    define("find_in_set", "str str_array", |call| {
        all_text(call)?;
        Ok(infallible(call, DataType::Int, |args| {
            args.map::<(Text, Text), i32>(|(item, list)| {
                Ok(Some(list.split(',').position(|each| each == item).map_or(0, |place| place as i32 + 1)))
            })
        }))
    }),
];

/// An argument to search for, prepared once if it is the same for every row.
pub(super) struct Needle<'a>(Option<Finder<'a>>);

impl<'a> Needle<'a> {
    pub fn of(args: &'a Args<'_>, index: usize) -> Result<Self> {
        Ok(Self(args.reader::<Bytes>(index)?.get(0).filter(|_| args.values[index].is_scalar).map(Finder::new)))
    }

    /// `needle` is the row's value of the argument.
    #[inline]
    pub fn find(&self, haystack: &[u8], needle: &[u8]) -> Option<usize> {
        self.0.as_ref().map_or_else(|| memmem::find(haystack, needle), |finder| finder.find(haystack))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// Where the `number`th occurrence of a needle that is not empty starts. Occurrences may overlap.
pub(super) fn nth_occurrence(haystack: &[u8], needle: &[u8], number: u32, direction: Direction) -> Option<usize> {
    let (mut rest, mut found) = (0..haystack.len(), None);
    for _ in 0..number {
        let at = match direction {
            Direction::Forward => rest.start + memmem::find(&haystack[rest.clone()], needle)?,
            Direction::Backward => memmem::rfind(&haystack[rest.clone()], needle)?,
        };
        found = Some(at);
        match direction {
            Direction::Forward => rest.start = at + 1,
            Direction::Backward => rest.end = at + needle.len() - 1,
        }
    }
    found
}

/// Whether the right is in the left, with anything before it or after it as allowed.
fn predicate(call: &mut Call<'_>, open_start: bool, open_end: bool) -> Result<Expr> {
    let units = Units::settle(call, [0, 1])?;
    let expr = infallible(call, DataType::Boolean, move |args| {
        if let Some(needle) = args.reader::<Bytes>(1)?.get(0).filter(|_| args.values[1].is_scalar) {
            return test_each(args, &Like::literal(needle, open_start, open_end));
        }
        args.map::<(Bytes, Bytes), bool>(|(value, part)| {
            Ok(Some(match (open_start, open_end) {
                (false, _) => value.starts_with(part),
                (_, false) => value.ends_with(part),
                _ => memmem::find(value, part).is_some(),
            }))
        })
    });
    Ok(if units == Units::Bytes { expr.with_type(DataType::Boolean, true) } else { expr })
}

/// The position from 1 of an occurrence, searching on from `start`, or back from that far before the end; else 0.
fn position(text: &[u8], needle: &[u8], start: i32, occurrence: u32) -> i32 {
    const CHARACTERS: Units = Units::Characters;
    let found = match start {
        0 => None,
        _ if needle.is_empty() => Some(0),
        1.. => {
            let from = CHARACTERS.offset(text, start as usize - 1);
            nth_occurrence(&text[from..], needle, occurrence, Direction::Forward).map(|at| from + at)
        }
        _ => CHARACTERS.count(text).checked_sub(start.unsigned_abs() as usize).and_then(|last| {
            let end = text.len().min(CHARACTERS.offset(text, last) + needle.len());
            nth_occurrence(&text[..end], needle, occurrence, Direction::Backward)
        }),
    };
    found.map_or(0, |at| CHARACTERS.count(&text[..at]) as i32 + 1)
}

fn instr(call: &mut Call<'_>) -> Result<Expr> {
    if call.count() == 2 {
        call.label = Some(call.default_label());
    }
    (2..4).for_each(|index| call.default(index, Expr::int(1), "1"));
    call.coerce_all(&[DataType::String, DataType::String, DataType::Int, DataType::Int])?;
    Ok(call.kernel(DataType::Int, |args| {
        args.map::<(Bytes, Bytes, i32, i32), i32>(|(text, needle, start, occurrence)| match occurrence {
            1.. => Ok(Some(position(text, needle, start, occurrence as u32))),
            _ => Err(Error::runtime(
                "INVALID_PARAMETER_VALUE.OCCURRENCE",
                format!("The occurrence of `instr` must be positive, but is {occurrence}."),
            )),
        })
    }))
}

fn locate(call: &mut Call<'_>) -> Result<Expr> {
    call.default(2, Expr::int(1), "1");
    call.coerce_all(&[DataType::String, DataType::String, DataType::Int])?;
    let function = Function::new("locate", |args| {
        args.map::<(Option<Bytes>, Option<Bytes>, Option<i32>), i32>(|(needle, text, start)| {
            Ok(start.map_or(Some(0), |start| Some(position(text?, needle?, start.max(0), 1))))
        })
    });
    Ok(function.infallible().call(call.exprs(), DataType::Int, call.expr(0).nullable() || call.expr(1).nullable()))
}
