//! Finding values among others: `isIn`, `list.contains` and `replace`.

use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_expr::Comparison;
use flintframe_plan::Result;

use super::{compare, holds};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::function::cast::{cast, describe};
use crate::function::kernel::{choose, count_set, flags, indices, is_valid, masked, pick};
use crate::function::supertype::unify_pair;
use crate::groups::{Grouped, Groups};
use crate::keys::{number, number_within};

/// The functions named `…Column` take their values from the rows of another expression, group by group.
pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("isIn", |call| {
        in_lists(call.input(0)?, call.input(1)?, call.rows, call.options.flag("nullsEqual")?)
    }),
    Definition::ordered("isInColumn", in_column),
    Definition::elementwise("list.contains", contains),
    Definition::elementwise("arr.contains", contains),
    Definition::elementwise("list.countMatches", count_matches),
    Definition::elementwise("arr.countMatches", count_matches),
    Definition::elementwise("replace", |call| replace(call, call.input(1)?.elements()?, call.input(2)?.elements()?)),
    Definition::ordered("replaceColumn", |call| replace(call, members(call, 1)?, members(call, 2)?)),
];

/// Up to this many values, comparing the column with each is faster than hashing its rows.
const SCANNED_VALUES: usize = 8;

/// The two columns in one type. Strings among the members are read as the values of types that have no literal.
pub fn comparable(values: &Column, members: &Column) -> Result<(Column, Column)> {
    let (own, other) = (&values.dtype, &members.dtype);
    if *other == DType::String && (own.is_temporal() || matches!(own, DType::Decimal { .. })) {
        return Ok((values.clone(), cast(members, own, true)?));
    }
    let is_text =
        |dtype: &DType| matches!(dtype, DType::String | DType::Categorical | DType::Enum { .. } | DType::Binary);
    let family = |dtype: &DType| (dtype.is_numeric(), dtype.is_temporal(), is_text(dtype));
    if family(own) != family(other) && *own != DType::Null && *other != DType::Null {
        return Err(error::invalid_operation(format!(
            "A value of the type {own} cannot be looked for among those of {other}."
        )));
    }
    match own {
        DType::Float32 => Ok((values.clone(), cast(members, own, true)?)),
        _ => unify_pair(values, &Column { untyped: false, ..members.clone() }),
    }
}

/// For each value, the first place of an equal one among the members of its group. Both have one type.
pub fn lookup(values: &Grouped, members: &Grouped) -> Result<Vec<Option<usize>>> {
    let count = members.column.len();
    let mut keys = vec![Column::concat(&values.column.dtype, &[members.column.clone(), values.column.clone()])?];
    if values.groups.count() > 1 {
        keys.push(Column::concat(
            &DType::UInt32,
            &[members, values].map(|side| Column::of(DType::UInt32, side.groups.ids())),
        )?);
    }
    let numbered = number(&keys, count + values.column.len())?;
    Ok(numbered.ids[count..]
        .iter()
        .map(|id| Some(numbered.firsts[*id as usize] as usize).filter(|place| *place < count))
        .collect())
}

fn is_member(values: &Column, groups: &Groups, members: Grouped, nulls_equal: bool) -> Result<Column> {
    let (values, column) = comparable(values, &members.column)?;
    let found = if groups.count() == 1 && column.len() <= SCANNED_VALUES {
        let equal = |found: BooleanBuffer, place| {
            Ok(&found | &holds(&compare(Comparison::Same, &values, &column.slice(place, 1))?))
        };
        (0..column.len()).try_fold::<_, _, Result<_>>(BooleanBuffer::new_unset(values.len()), equal)?
    } else {
        let values = Grouped { column: values.clone(), groups: groups.clone() };
        lookup(&values, &Grouped { column, ..members })?.iter().map(Option::is_some).collect()
    };
    Ok(flags(found, values.validity().filter(|_| !nulls_equal)))
}

fn in_lists(values: &Column, lists: &Column, rows: usize, nulls_equal: bool) -> Result<Column> {
    if lists.len() == 1 && lists.validity().is_none() {
        return is_member(values, &Groups::whole(values.len()), lists.elements()?, nulls_equal);
    }
    let lists = lists.broadcast(rows)?;
    let (matches, groups) = matches_in(values, &lists)?;
    let found = flags(groups.ranges().map(|range| count_set(&matches, range) > 0).collect(), lists.validity());
    if nulls_equal { Ok(found) } else { masked(&found, values.broadcast(rows)?.validity()) }
}

/// Which elements equal the value of their row.
fn matches_in(values: &Column, lists: &Column) -> Result<(BooleanBuffer, Groups)> {
    let Grouped { column, groups } = lists.elements()?;
    let (elements, values) = comparable(&column, values)?;
    let values = if values.len() == 1 { values } else { values.take(&groups.ids())? };
    Ok((holds(&compare(Comparison::Same, &elements, &values)?), groups))
}

fn depth(dtype: &DType) -> usize {
    dtype.inner().map_or(0, |inner| depth(inner) + 1)
}

fn in_column(call: &Call<'_>) -> Result<Column> {
    let (values, nulls_equal) = (call.column(0)?, call.options.flag("nullsEqual")?);
    if depth(&call.input(1)?.dtype) > depth(&values.dtype) {
        let lists = if call.input(1)?.len() == 1 { call.input(1)?.clone() } else { call.column(1)? };
        return in_lists(&values, &lists, call.rows, nulls_equal);
    }
    is_member(&values, call.groups, call.grouped(1)?, nulls_equal)
}

fn contains(call: &Call<'_>) -> Result<Column> {
    in_lists(call.input(1)?, call.input(0)?, call.rows, call.options.or("nullsEqual", true)?)
}

fn count_matches(call: &Call<'_>) -> Result<Column> {
    let lists = call.column(0)?;
    let (matches, groups) = matches_in(call.input(1)?, &lists)?;
    masked(&indices(groups.ranges().map(|range| count_set(&matches, range))), lists.validity())
}

/// The rows of an argument, or the elements of its one list for each group.
fn members(call: &Call<'_>, place: usize) -> Result<Grouped> {
    let given = call.grouped(place)?;
    let is_listed = depth(&given.column.dtype) > depth(&call.input(0)?.dtype)
        && given.groups.ranges().all(|range| range.len() == 1);
    if is_listed { given.column.elements() } else { Ok(given) }
}

/// With `strict` the result has the type of the new values, and a fourth argument is the default.
fn replace(call: &Call<'_>, old: Grouped, new: Grouped) -> Result<Column> {
    let column = call.column(0)?;
    if old.groups.ranges().zip(new.groups.ranges()).any(|(old, new)| new.len() != 1 && new.len() != old.len()) {
        return Err(error::invalid_operation("`new` must have one value, or as many as `old`."));
    }
    let (values, keys) = comparable(&column, &old.column)
        .or_else(|_| cast(&old.column, &column.dtype, true).map(|keys| (column.clone(), keys)))?;
    if number_within(std::slice::from_ref(&keys), &old.groups)?.firsts.len() < keys.len() {
        return Err(error::invalid_operation("`old` must not hold a value twice."));
    }
    let found = lookup(
        &Grouped { column: values, groups: call.groups.clone() },
        &Grouped { column: keys, groups: old.groups.clone() },
    )?;
    let places = call.groups.ranges().enumerate().flat_map(|(group, rows)| {
        let (old, new) = (old.groups.range(group), new.groups.range(group));
        found[rows].iter().map(move |place| place.map(|place| new.start + (place - old.start).min(new.len() - 1)))
    });
    let is_found: BooleanBuffer = found.iter().map(Option::is_some).collect();
    if !call.options.flag("strict")? {
        return choose(is_found, &pick(&cast(&new.column, &column.dtype, true)?, places)?, &column);
    }
    let default =
        if call.args.len() > 3 { Column { untyped: false, ..call.column(3)? } } else { Column::nulls(DType::Null, 1) };
    let (new, default) = match call.options.get::<DType>("returnDtype")? {
        Some(dtype) => (cast(&new.column, &dtype, true)?, cast(&default, &dtype, true)?),
        None => unify_pair(&new.column, &default)?,
    };
    let validity: Option<NullBuffer> = column.validity();
    if call.args.len() <= 3
        && let Some(row) = (!&is_found).set_indices().find(|row| is_valid(&validity, *row))
    {
        let value = describe(&column, row);
        return Err(error::invalid_operation(format!(
            "`replaceStrict` has no replacement for {value}. Add one, or pass a `default`."
        )));
    }
    choose(is_found, &pick(&new, places)?, &default)
}
