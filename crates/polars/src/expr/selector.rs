//! Choosing columns by name, place or type.

use flintframe_plan::{Error, Result, recurse};
use regex::Regex;
use serde_json::Value as Json;

use crate::dtype::Field;
use crate::error;
use crate::frame::find;
use crate::node::Node;

pub fn regex(pattern: &str) -> Result<Regex> {
    Regex::new(pattern).map_err(|cause| error::compute(format!("The pattern {pattern:?} is malformed: {cause}")))
}

/// The places of the fields with these names, in that order. `*` is all, and `^…$` is a pattern.
pub fn by_names(fields: &[Field], names: &[&str], strict: bool) -> Result<Vec<usize>> {
    let mut places = Vec::new();
    for name in names {
        if *name == "*" {
            places.extend(0..fields.len());
        } else if name.starts_with('^') && name.ends_with('$') {
            places.extend(matching(fields, name)?);
        } else if strict {
            places.push(find(fields, name)?);
        } else {
            places.extend(fields.iter().position(|field| *field.name == **name));
        }
    }
    Ok(without_repeats(places, fields.len()))
}

fn without_repeats(mut places: Vec<usize>, width: usize) -> Vec<usize> {
    let mut seen = vec![false; width];
    places.retain(|place| !std::mem::replace(&mut seen[*place], true));
    places
}

fn matching(fields: &[Field], pattern: &str) -> Result<Vec<usize>> {
    let pattern = regex(pattern)?;
    Ok((0..fields.len()).filter(|place| pattern.is_match(&fields[*place].name)).collect())
}

/// Whether a type's JSON has all that the pattern says. A zone of `*` is any but none.
fn fits(dtype: &Json, pattern: &Json) -> bool {
    match (dtype, pattern) {
        (Json::Object(dtype), Json::Object(pattern)) => pattern.iter().all(|(key, wanted)| {
            dtype
                .get(key)
                .is_some_and(|given| fits(given, wanted) || (key == "zone" && wanted == "*" && !given.is_null()))
        }),
        _ => dtype == pattern,
    }
}

/// The places that a `selector` node chooses.
pub fn select(node: Node<'_>, fields: &[Field]) -> Result<Vec<usize>> {
    let (options, all) = (node.options(), 0..fields.len());
    match options.required::<&str>("kind")? {
        "names" => by_names(fields, &options.required::<Vec<&str>>("names")?, options.or("strict", true)?),
        "matches" => matching(fields, options.required("pattern")?),
        "indices" => {
            let mut places = Vec::new();
            for index in options.required::<Vec<i64>>("indices")? {
                match usize::try_from(if index < 0 { index + fields.len() as i64 } else { index }) {
                    Ok(place) if place < fields.len() => places.push(place),
                    _ if !options.or("strict", true)? => {}
                    _ => {
                        return Err(error::column_not_found(format!(
                            "There is no column {index} among {}.",
                            fields.len()
                        )));
                    }
                }
            }
            Ok(without_repeats(places, fields.len()))
        }
        "types" => {
            let patterns: Vec<Json> = options.required("types")?;
            let inner = node.args().pop();
            let mut places = Vec::new();
            for (place, Field { dtype, .. }) in fields.iter().enumerate() {
                let described = serde_json::to_value(dtype).map_err(Error::internal)?;
                let inner_fits = match (inner, dtype.inner()) {
                    (Some(inner), Some(dtype)) => !select(inner, &[Field::new("", dtype.clone())])?.is_empty(),
                    _ => true,
                };
                if inner_fits && patterns.iter().any(|pattern| fits(&described, pattern)) {
                    places.push(place);
                }
            }
            Ok(places)
        }
        operator => {
            let side = |place| -> Result<Vec<bool>> {
                let mut chosen = vec![false; fields.len()];
                recurse(|| select(node.arg(place)?, fields))?.into_iter().for_each(|place| chosen[place] = true);
                Ok(chosen)
            };
            let (left, right) = (side(0)?, side(1)?);
            let keeps = |place: &usize| match (operator, left[*place], right[*place]) {
                ("or", left, right) => left || right,
                ("and", left, right) => left && right,
                ("xor", left, right) => left != right,
                (_, left, right) => left && !right,
            };
            Ok(all.filter(keeps).collect())
        }
    }
}
