//! `mode`: the most frequent value.

use std::cmp::Ordering;

use arrow::array::ArrayRef;
use flintframe_expr::Expr;
use flintframe_expr::order::normalize;
use flintframe_plan::{DataType, Error, Result};

use super::gather::Gather;
use super::label_as;
use super::table_order::HashCodes;
use super::within_group::{distinct_unsupported, take_single_key, wrong_key_count};
use crate::collection::equality::Identities;
use crate::collection::lists::{NOWHERE, Shape, gather};
use crate::collection::{element_order, sorted_maps};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("mode", "col? deterministic?", mode)];

fn mode(call: &mut Call<'_>) -> Result<Expr> {
    let (value, label, tie) = if call.count() == 0 {
        let (key, label) = take_single_key(call)?;
        (key.expr, label, Some(if key.descending { Ordering::Greater } else { Ordering::Less }))
    } else if call.within_group.take().is_some() {
        return Err(wrong_key_count(
            "`mode` takes its column as an argument or through WITHIN GROUP, but not both.".to_owned(),
        ));
    } else if call.distinct {
        return Err(distinct_unsupported(call.name));
    } else {
        (call.expr(0).clone(), call.args[0].label.clone(), is_deterministic(call)?.then_some(Ordering::Less))
    };
    // Spark's label has the direction the other way round.
    call.label = Some(match tie {
        None => label_as(call, call.name, 1),
        Some(tie) => format!("mode() WITHIN GROUP (ORDER BY {label}{})", if tie.is_lt() { " DESC" } else { "" }),
    });
    let data_type = value.data_type().clone();
    let name = tie.map_or("mode".to_owned(), |tie| format!("mode[{tie:?}]"));
    Ok(Gather::new(name, vec![sorted_maps(value)])
        .finish(data_type, true, move |groups, values| most_frequent(&groups, &values, tie)))
}

fn is_deterministic(call: &Call<'_>) -> Result<bool> {
    let Some(flag) = call.args.get(1) else { return Ok(false) };
    let null =
        || Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_NULL", "The second argument of `mode` must not be null.");
    match flag.expr.data_type() {
        _ if !flag.expr.is_constant() => Err(Error::analysis(
            "NON_FOLDABLE_ARGUMENT",
            format!("The second argument of `mode` must be a constant, but is {}.", flag.label),
        )),
        DataType::Boolean => flag.expr.constant::<bool>()?.ok_or_else(null),
        DataType::Null => Err(null()),
        _ => Err(Error::analysis(
            "UNEXPECTED_INPUT_TYPE",
            format!("The second argument of `mode` must be true or false, but is {}.", flag.label),
        )),
    }
}

/// Among equally frequent values, takes the one that compares with the others as `tie` says, if it says anything.
fn most_frequent(groups: &Shape, values: &ArrayRef, tie: Option<Ordering>) -> Result<ArrayRef> {
    let (identities, order) = (Identities::new(values)?, element_order(values)?);
    let (mut seen, mut counts) = (identities.table(), Vec::<(usize, usize)>::new());
    let codes = if tie.is_none() { HashCodes::of(values) } else { None };
    let modes = groups.ranges().map(|range| {
        seen.clear();
        counts.clear();
        for place in range {
            match seen.get_or_keep(place, counts.len()) {
                Some(entry) => counts[entry].1 += 1,
                None => counts.push((place, 1)),
            }
        }
        let most = counts.iter().map(|(_, count)| *count).max();
        let slot = |place: usize| codes.as_ref().map(|codes| codes.place_in_counts(place, counts.len()));
        let by_value =
            |left, right| if tie == Some(Ordering::Greater) { order(right, left) } else { order(left, right) };
        let tied = counts.iter().filter(|(_, count)| Some(*count) == most).map(|(place, _)| *place);
        tied.min_by(|left, right| slot(*left).cmp(&slot(*right)).then_with(|| by_value(*left, *right)))
            .map_or(NOWHERE, |place| place as u32)
    });
    normalize(&gather(values, modes.collect())?)
}
