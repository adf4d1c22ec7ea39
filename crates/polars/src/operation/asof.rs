//! The as-of join: each left row takes the right row whose key is nearest.

use arrow::array::{Array, AsArray, UInt32Array};
use arrow::datatypes::Float64Type;
use flintframe_plan::Result;
use serde::Deserialize;

use super::join::{key_type, suffixed};
use crate::column::Column;
use crate::dtype::DType;
use crate::expr::Expr;
use crate::frame::{Frame, check_names};
use crate::groups::Groups;
use crate::keys::{Numbered, number};
use crate::node::Node;
use crate::options::Options;
use crate::order::{SortKey, ordinals, sorted_places};
use crate::run::{Run, Table};
use crate::windows::Axis;
use crate::{error, function};

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Strategy {
    Backward,
    Forward,
    Nearest,
}

/// How far apart two rows' keys are, in the keys' own unit.
type Distance = Box<dyn Fn(usize, usize) -> f64>;

impl Run<'_> {
    /// The arguments are the two inputs, then for each its key followed by its `by` columns.
    pub fn join_asof(&self, left: Table, node: Node<'_>) -> Result<Table> {
        let (left, right, options) = (self.held(left)?, self.held(self.table(node.arg(1)?)?)?, node.options());
        let keys = |frame: &Frame, place| -> Result<(Vec<Expr>, Vec<Column>)> {
            let table = Table::Held(frame.clone());
            let exprs = self.binder(&table).bind_all(&node.tuple(place)?)?;
            let columns = self.scope(&table, &exprs)?.columns(&exprs)?;
            Ok((exprs, columns))
        };
        let ((left_exprs, left_keys), (right_exprs, right_keys)) = (keys(&left, 2)?, keys(&right, 3)?);
        if left_keys.len() != right_keys.len() || left_keys.is_empty() {
            return Err(error::value("An as-of join needs one key, and as many `byLeft` as `byRight`."));
        }
        // The left's rows, then the right's.
        let both = |((one, other), expr): ((&Column, &Column), &Expr)| {
            let dtype = key_type(&one.dtype, &other.dtype, &expr.name)?;
            Column::concat(&dtype, &[function::cast(one, &dtype, true)?, function::cast(other, &dtype, true)?])
        };
        let keys = left_keys.iter().zip(&right_keys).zip(&left_exprs).map(both).collect::<Result<Vec<_>>>()?;
        let matches = nearest_rows(&keys, left.height, options)?;

        let coalesces = options.or("coalesce", true)? && left_exprs[0].name == right_exprs[0].name;
        let redundant: Vec<_> = right_exprs.iter().skip(usize::from(!coalesces)).filter_map(Expr::as_column).collect();
        let mut added = right
            .pick(&(0..right.fields.len()).filter(|place| !redundant.contains(place)).collect::<Vec<_>>())
            .take(&matches)?;
        let (taken, suffix): (Vec<_>, _) =
            (left.fields.iter().map(|field| field.name.clone()).collect(), options.or("suffix", "_right")?);
        added.fields.iter_mut().for_each(|field| field.name = suffixed(&field.name, &taken, suffix));
        let mut joined = left;
        joined.extend(added);
        check_names(&joined.fields).map(|()| Table::Held(joined))
    }
}

/// For each of the first `split` rows, its match among the others, counted from `split`.
fn nearest_rows(keys: &[Column], split: usize, options: &Options) -> Result<UInt32Array> {
    let (key, by) = (&keys[0], &keys[1..]);
    let (ranks, Numbered { ids, firsts }) = (ranks(key)?, number(by, key.len())?);
    let absences: Vec<_> = keys.iter().filter_map(Column::validity).collect();
    let is_present = |row: &usize| absences.iter().all(|validity| validity.is_valid(*row));
    let mut candidates: Vec<Vec<u32>> = vec![Vec::new(); firsts.len()];
    (split..key.len()).filter(is_present).for_each(|row| candidates[ids[row] as usize].push(row as u32));
    let rank = |row: &u32| ranks[*row as usize];
    if options.or("checkSortedness", true)? {
        let is_left_sorted = !by.is_empty() || (0..split).filter(is_present).is_sorted_by_key(|row| ranks[row]);
        if !is_left_sorted || !candidates.iter().all(|rows| rows.is_sorted_by_key(rank)) {
            return Err(error::invalid_operation(
                "An as-of join needs both frames sorted by its key. Sort them first.",
            ));
        }
    }
    let (strategy, exact) = (options.or("strategy", Strategy::Backward)?, options.or("allowExactMatches", true)?);
    let tolerance = match options.0.get("tolerance").and_then(|tolerance| tolerance.as_str()) {
        Some(text) => Some(Axis::of(&key.dtype)?.length(text)?),
        None => options.get::<f64>("tolerance")?,
    };
    let distance = (tolerance.is_some() || strategy == Strategy::Nearest).then(|| distance(key, &ranks)).transpose()?;
    let apart = |row: usize, other: &u32| distance.as_ref().map_or(0.0, |distance| distance(row, *other as usize));
    let find = |row: usize| {
        let rows = &candidates[ids[row] as usize];
        let (below, up_to) = (
            rows.partition_point(|other| rank(other) < ranks[row]),
            rows.partition_point(|other| rank(other) <= ranks[row]),
        );
        let before = rows[..if exact { up_to } else { below }].last();
        let after = rows.get(if exact { below } else { up_to });
        let found = match (strategy, before, after) {
            (Strategy::Backward, ..) | (Strategy::Nearest, _, None) => before?,
            (Strategy::Forward, ..) => after?,
            (_, Some(before), Some(after)) if apart(row, before) < apart(row, after) => before,
            (.., Some(after)) => rows[..rows.partition_point(|other| rank(other) <= rank(after))].last()?,
        };
        tolerance.is_none_or(|most| apart(row, found) <= most).then(|| found - split as u32)
    };
    Ok((0..split).map(|row| Some(row).filter(is_present).and_then(&find)).collect())
}

/// Numbers that are ordered as the keys are.
fn ranks(key: &Column) -> Result<Vec<u64>> {
    if let Some(ordinals) = ordinals(&*key.array) {
        return Ok(ordinals);
    }
    let Numbered { ids, firsts } = number(std::slice::from_ref(key), key.len())?;
    let mut ranks = vec![0; firsts.len()];
    let distinct = SortKey { column: key.take(&firsts.into())?, descending: false, nulls_last: false };
    let sorted = sorted_places(&[distinct], &Groups::whole(ranks.len()))?;
    sorted.values().iter().enumerate().for_each(|(rank, id)| ranks[*id as usize] = rank as u64);
    Ok(ids.iter().map(|id| ranks[*id as usize]).collect())
}

fn distance(key: &Column, ranks: &[u64]) -> Result<Distance> {
    if key.array.data_type().is_integer() || key.dtype.is_temporal() {
        let ordinals = ranks.to_vec();
        return Ok(Box::new(move |one, other| ordinals[one].abs_diff(ordinals[other]) as f64));
    }
    if !key.dtype.is_numeric() {
        return Err(error::invalid_operation(format!(
            "Keys of type {} have no distance, for `nearest` or a tolerance.",
            key.dtype
        )));
    }
    let values = function::cast(key, &DType::Float64, true)?.array.as_primitive::<Float64Type>().values().clone();
    Ok(Box::new(move |one, other| (values[one] - values[other]).abs()))
}
