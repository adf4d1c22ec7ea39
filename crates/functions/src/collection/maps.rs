//! Making maps and taking them apart.

use arrow::array::{Array, ArrayRef, AsArray, new_empty_array};
use arrow::util::display::array_value_to_string;
use flintframe_expr::layout::arrow_type;
use flintframe_expr::order::normalize;
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Field, Result, Settings};

use super::construct::{chain, weave, zip};
use super::equality::Identities;
use super::lists::{Lists, Shape, gather, null_test};
use super::structs::struct_array;
use super::types::{accept_array, accept_map, different_types, element_type, entry_types, unify};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("map", "expr*", map),
    define("map_from_arrays", "keys values", map_from_arrays),
    define("map_from_entries", "entries", map_from_entries),
    define("map_concat", "map*", map_concat),
    define("map_keys", "map", |call| accept_map(call, 0).map(|(key, ..)| side(call, key, 0))),
    define("map_values", "map", |call| accept_map(call, 0).map(|(_, value, _)| side(call, value, 1))),
    define("map_entries", "map", map_entries),
];

/// What becomes of a key that is given twice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum KeyPolicy {
    Refuse,
    LastWins,
}

impl KeyPolicy {
    pub fn of(settings: &Settings) -> Self {
        if settings.is("spark.sql.mapKeyDedupPolicy", "LAST_WIN") { Self::LastWins } else { Self::Refuse }
    }

    /// The name of a kernel that follows this policy.
    pub fn name(self, function: &str) -> String {
        if self == Self::LastWins { format!("{function}[last wins]") } else { function.to_owned() }
    }
}

/// Maps from keys that are yet to be checked for nulls and repeats. The shape must span the keys exactly.
pub(crate) fn checked_map(shape: Shape, keys: ArrayRef, values: ArrayRef, policy: KeyPolicy) -> Result<ArrayRef> {
    if keys.logical_null_count() > 0 {
        return Err(Error::runtime("NULL_MAP_KEY", "A key of a map is null. Filter out or replace such keys first."));
    }
    let keys = normalize(&keys)?;
    let identities = Identities::new(&keys)?;
    let (mut seen, mut repeated) = (identities.table(), None);
    let (unique, latest) = shape.pick(|range, places| {
        seen.clear();
        for place in range {
            match seen.get_or_keep(place, places.0.len()) {
                None => places.push(place),
                Some(entry) => (places.0[entry], repeated) = (place as u32, repeated.or(Some(place))),
            }
        }
    })?;
    match (repeated, policy) {
        (None, _) => shape.map(keys, values),
        (Some(_), KeyPolicy::LastWins) => unique.map(gather(&keys, latest.clone())?, gather(&values, latest)?),
        (Some(place), KeyPolicy::Refuse) => {
            let key: String = array_value_to_string(&keys, place)?.chars().take(100).collect();
            let message = format!(
                "A map was given the key {key} twice. Remove the repeat, or set spark.sql.mapKeyDedupPolicy to LAST_WIN to keep the later value."
            );
            Err(Error::runtime("DUPLICATED_MAP_KEY", message))
        }
    }
}

pub(super) fn expect_key_type(call: &Call<'_>, key: &DataType) -> Result<()> {
    if !key.contains(&|part| matches!(part, DataType::Map { .. } | DataType::Variant)) {
        return Ok(());
    }
    let message =
        format!("`{}` would make keys of {}, but a key cannot hold a map or a variant.", call.name, key.sql());
    Err(Error::analysis("DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE", message))
}

type Entries = (Shape, ArrayRef, ArrayRef);

/// A function that makes maps of this type from the entries that a kernel gives.
fn map_maker(
    call: &Call<'_>,
    data_type: &DataType,
    entries: impl Fn(&Args<'_>) -> Result<Entries> + Send + Sync + 'static,
) -> Result<Function> {
    if let DataType::Map { key, .. } = data_type {
        expect_key_type(call, key)?;
    }
    let policy = KeyPolicy::of(call.settings());
    Ok(Function::new(&policy.name(call.name), move |args| {
        entries(args).and_then(|(shape, keys, values)| checked_map(shape, keys, values, policy))
    }))
}

fn split((shape, entries): (Shape, ArrayRef)) -> Entries {
    (shape, entries.as_struct().column(0).clone(), entries.as_struct().column(1).clone())
}

fn map(call: &mut Call<'_>) -> Result<Expr> {
    if !call.count().is_multiple_of(2) {
        return Err(call.wrong_count("keys and values in turn"));
    }
    let every_other = |first| call.exprs().into_iter().skip(first).step_by(2).collect();
    let (keys, key) = unify(call, every_other(0), "DATATYPE_MISMATCH.CREATE_MAP_KEY_DIFF_TYPES")?;
    let (values, value) = unify(call, every_other(1), "DATATYPE_MISMATCH.CREATE_MAP_VALUE_DIFF_TYPES")?;
    let data_type = DataType::map(key, value, values.iter().any(Expr::nullable));
    let function = map_maker(call, &data_type, |args| {
        let (keys, values) = args.values.split_at(args.values.len() / 2);
        let column = |values: &[_]| {
            if values.is_empty() { Ok(new_empty_array(&arrow_type(&DataType::Null))) } else { weave(values, args.rows) }
        };
        Ok((Shape::uniform(args.rows, keys.len())?, column(keys)?, column(values)?))
    })?;
    Ok(function.call([keys, values].concat(), data_type, false))
}

fn map_from_arrays(call: &mut Call<'_>) -> Result<Expr> {
    let ((key, _), (value, contains_null)) = (accept_array(call, 0)?, accept_array(call, 1)?);
    let data_type = DataType::map(key, value, contains_null);
    let function = map_maker(call, &data_type, |args| {
        let (keys, values) = (Lists::new(&args.values[0]), Lists::new(&args.values[1]));
        let mut lengths = (0..args.rows).filter_map(|row| Some((keys.get(row)?.len(), values.get(row)?.len())));
        if let Some((keys, values)) = lengths.find(|(keys, values)| keys != values) {
            let message =
                format!("`map_from_arrays` was given {keys} keys and {values} values, but needs as many of each.");
            return Err(Error::runtime("MAP_KEY_VALUE_DIFF_SIZES", message));
        }
        let (shape, columns) = zip(args.values, args.rows)?;
        Ok((shape, columns[0].clone(), columns[1].clone()))
    })?;
    Ok(call.apply(function, data_type))
}

fn map_from_entries(call: &mut Call<'_>) -> Result<Expr> {
    let (data_type, contains_null) = match element_type(call, 0) {
        Ok((DataType::Struct { ref fields }, contains_null)) if let [key, value] = &fields[..] => {
            (DataType::map(key.data_type.clone(), value.data_type.clone(), value.nullable), contains_null)
        }
        _ => return Err(call.wrong_type(0, "an array of structs of two fields")),
    };
    let function = map_maker(call, &data_type, |args| {
        let lists = Lists::new(&args.values[0]);
        let is_null = null_test(&lists.elements);
        let (shape, places) =
            lists.pick(args.rows, |_, range, places| Ok(!range.clone().any(&is_null) && places.all(range)))?;
        Ok(split((shape, gather(&lists.elements, places)?)))
    })?;
    Ok(function.call(call.exprs(), data_type, contains_null || call.expr(0).nullable()))
}

fn map_concat(call: &mut Call<'_>) -> Result<Expr> {
    if call.count() == 0 {
        return Ok(Expr::literal(empty_map()?, DataType::map(DataType::String, DataType::String, true)));
    }
    if (0..call.count()).any(|index| entry_types(call, index).is_err()) {
        return Err(different_types(call, "DATATYPE_MISMATCH.MAP_CONCAT_DIFF_TYPES"));
    }
    let (maps, data_type) = unify(call, call.exprs(), "DATATYPE_MISMATCH.DATA_DIFF_TYPES")?;
    let nullable = maps.iter().any(Expr::nullable);
    Ok(map_maker(call, &data_type, |args| chain(args).map(split))?.call(maps, data_type, nullable))
}

fn empty_map() -> Result<ArrayRef> {
    let none = new_empty_array(&arrow_type(&DataType::String));
    Shape::uniform(1, 0)?.map(none.clone(), none)
}

fn side(call: &Call<'_>, element: DataType, column: usize) -> Expr {
    let function = Function::new(call.name, move |args| {
        let (shape, entries) = Lists::new(&args.values[0]).unpack(args.rows)?;
        shape.list(entries.as_struct().column(column).clone())
    });
    call.apply(function.infallible(), DataType::array(element, true))
}

fn map_entries(call: &mut Call<'_>) -> Result<Expr> {
    let (key, value, contains_null) = accept_map(call, 0)?;
    let entry = DataType::structure([Field::new("key", key, false), Field::new("value", value, contains_null)]);
    let layout = arrow_type(&entry);
    Ok(call.kernel(DataType::array(entry, false), move |args| {
        let (shape, entries) = Lists::new(&args.values[0]).unpack(args.rows)?;
        shape.list(struct_array(&layout, entries.as_struct().columns().to_vec(), None, entries.len())?)
    }))
}
