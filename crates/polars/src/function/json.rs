//! JSON in strings.

use std::fmt::Write;

use arrow::buffer::NullBuffer;
use flintframe_plan::{Error, Result};
use serde_json::Value as Json;

use super::cast::{cast, to_array};
use super::kernel::{Numbers, Texts, booleans, floats, is_valid, written};
use super::supertype::supertype;
use super::temporal::format;
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, Field};
use crate::error;
use crate::groups::{Grouped, Groups};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("str.jsonDecode", |call| {
        let dtype = call.options.required("dtype")?;
        decode(&documents(call)?.iter().collect::<Vec<_>>(), &dtype)
    }),
    // The type comes from the values, so this is only for a Series.
    Definition::ordered("str.jsonInfer", |call| {
        let documents = documents(call)?;
        let dtype = infer_all(documents.iter().take(call.options.or("inferSchemaLength", usize::MAX)?))?;
        decode(&documents.iter().collect::<Vec<_>>(), &dtype)
    }),
    Definition::elementwise("str.jsonPathMatch", path_match),
    Definition::elementwise("struct.jsonEncode", |call| {
        encode(&call.subject(|dtype| matches!(dtype, DType::Struct { .. }))?)
    }),
];

fn documents(call: &Call<'_>) -> Result<Vec<Json>> {
    let texts = Texts::of(call.input(0)?)?;
    let parse = |row| {
        serde_json::from_str(texts.get(row).unwrap_or("null"))
            .map_err(|cause| error::compute(format!("A string is not JSON: {cause}.")))
    };
    (0..call.rows).map(parse).collect()
}

fn infer_all<'a>(mut values: impl Iterator<Item = &'a Json>) -> Result<DType> {
    values.try_fold(DType::Null, |dtype, value| {
        let own = infer(value)?;
        supertype(&dtype, &own)
            .ok_or_else(|| error::compute(format!("JSON values of the types {dtype} and {own} cannot share a column.")))
    })
}

fn infer(value: &Json) -> Result<DType> {
    Ok(match value {
        Json::Null => DType::Null,
        Json::Bool(_) => DType::Boolean,
        Json::Number(number) if number.is_i64() => DType::Int64,
        Json::Number(number) if number.is_u64() => DType::Int128,
        Json::Number(_) => DType::Float64,
        Json::String(_) => DType::String,
        Json::Array(items) => DType::list(infer_all(items.iter())?),
        Json::Object(entries) => DType::Struct {
            fields: entries
                .iter()
                .map(|(name, value)| Ok(Field::new(&**name, infer(value)?)))
                .collect::<Result<_>>()?,
        },
    })
}

/// The values as a column of this type. A field that is missing is null.
pub fn decode(values: &[&Json], dtype: &DType) -> Result<Column> {
    let fits = |value: &Json| match value {
        Json::Null => true,
        Json::Array(_) => dtype.inner().is_some(),
        Json::Object(_) => matches!(dtype, DType::Struct { .. }),
        Json::Bool(_) => matches!(dtype, DType::Boolean | DType::String),
        Json::Number(_) => dtype.is_numeric() || matches!(dtype, DType::String | DType::Duration { .. }),
        Json::String(_) => {
            !(dtype.is_nested()
                || dtype.is_integer()
                || dtype.is_float()
                || matches!(dtype, DType::Boolean | DType::Null))
        }
    };
    if let Some(misfit) = values.iter().find(|value| !fits(value)) {
        let text = misfit.to_string();
        return Err(error::compute(format!(
            "The JSON value {} is not of the type {dtype}.",
            &text[..text.floor_char_boundary(80)]
        )));
    }
    let validity = || Some(values.iter().map(|value| !value.is_null()).collect::<NullBuffer>());
    match dtype {
        DType::Null => Ok(Column::nulls(DType::Null, values.len())),
        DType::Boolean => Ok(booleans(values.len(), |row| values[row].as_bool())),
        DType::List { inner } | DType::Array { inner, .. } => {
            let elements: Vec<&Json> = values.iter().filter_map(|value| value.as_array()).flatten().collect();
            let groups = Groups::from_lengths(values.iter().map(|value| value.as_array().map_or(0, Vec::len)));
            let lists = Column::list(&decode(&elements, inner)?, &groups, validity())?;
            if let DType::Array { size, .. } = dtype { to_array(&lists, *size) } else { Ok(lists) }
        }
        DType::Struct { fields } => {
            let field = |field: &Field| {
                Ok((
                    field.name.clone(),
                    decode(&values.iter().map(|value| &value[&*field.name]).collect::<Vec<_>>(), &field.dtype)?,
                ))
            };
            Column::structure(fields.iter().map(field).collect::<Result<_>>()?, values.len(), validity())
        }
        _ => {
            let texts = written(values.len(), |row, out| write_plain(out, values[row]))?;
            cast(&texts, dtype, true).map_err(|cause| error::compute(cause.message()))
        }
    }
}

/// A string is written without its quotes. It gives false for null.
fn write_plain(out: &mut String, value: &Json) -> Result<bool> {
    match value {
        Json::String(text) => out.push_str(text),
        other => write!(out, "{other}")?,
    }
    Ok(!value.is_null())
}

/// Each value as JSON text, none of it null.
pub fn encode(column: &Column) -> Result<Column> {
    let validity = column.validity();
    let each = |write: &dyn Fn(usize, &mut String) -> Result<()>| {
        written(column.len(), |row, out| {
            if is_valid(&validity, row) { write(row, out) } else { Ok(out.write_str("null")?) }.map(|()| true)
        })
    };
    match &column.dtype {
        DType::List { .. } | DType::Array { .. } => {
            let Grouped { column, groups } = column.elements()?;
            let elements = Texts::of(&encode(&column)?)?;
            each(&|row, out| {
                out.push('[');
                super::string::write_joined(out, groups.range(row).map(|place| elements.get(place)), ",", true);
                Ok(out.write_char(']')?)
            })
        }
        DType::Struct { .. } => {
            let field = |(name, values): (crate::dtype::Name, Column)| {
                Ok((Json::from(&*name).to_string(), Texts::of(&encode(&values)?)?))
            };
            let fields = column.fields()?.into_iter().map(field).collect::<Result<Vec<_>>>()?;
            each(&|row, out| {
                out.push('{');
                for (place, (name, values)) in fields.iter().enumerate() {
                    out.extend([if place > 0 { "," } else { "" }, name, ":", values.get(row).unwrap_or_default()]);
                }
                Ok(out.write_char('}')?)
            })
        }
        DType::Duration { unit } => {
            let ticks = Numbers::<i64>::of(column)?.values;
            let seconds = |row: usize| (ticks[row] as f64 / unit.per_second() as f64).abs();
            each(&|row, out| Ok(write!(out, "\"{}PT{}S\"", if ticks[row] < 0 { "-" } else { "" }, seconds(row))?))
        }
        DType::Binary => Err(error::compute("Binary values have no form in JSON. Encode them with `bin.encode`.")),
        dtype => {
            let texts = Texts::of(&match dtype {
                DType::Datetime { zone: Some(_), .. } => format(column, "%FT%T%.f%:z")?,
                DType::Datetime { .. } => format(column, "%F %T%.f")?,
                DType::Time => format(column, "iso")?,
                _ => cast(column, &DType::String, true)?,
            })?;
            let numbers = dtype.is_float().then(|| floats(column)).transpose()?;
            let is_bare = dtype.is_integer() || dtype.is_float() || *dtype == DType::Boolean;
            each(&|row, out| match texts
                .get(row)
                .filter(|_| numbers.as_ref().is_none_or(|numbers| numbers.values[row].is_finite()))
            {
                Some(text) if !is_bare => Ok(out.write_str(&serde_json::to_string(text).map_err(Error::internal)?)?),
                text => Ok(out.write_str(text.unwrap_or("null"))?),
            })
        }
    }
}

enum Step {
    Key(String),
    Index(i64),
    /// From an index on, and before another.
    Slice(i64, Option<i64>),
    Every,
    /// The value and all that it holds, at any depth.
    Descend,
}

fn parse_path(path: &str) -> Result<Vec<Step>> {
    let refuse = || error::compute(format!("{path:?} is not a JSON path."));
    let (mut rest, mut steps) = (path.trim().strip_prefix('$').ok_or_else(refuse)?, Vec::new());
    while !rest.is_empty() {
        if let Some(tail) = rest.strip_prefix("..") {
            steps.push(Step::Descend);
            rest = if tail.starts_with('[') { tail } else { &rest[1..] };
        }
        if let Some(tail) = rest.strip_prefix('.') {
            let key;
            (key, rest) = tail.split_at(tail.find(['.', '[']).unwrap_or(tail.len()));
            steps.push(if key == "*" { Step::Every } else { Step::Key(key.to_owned()) });
            continue;
        }
        let tail = rest.strip_prefix('[').ok_or_else(refuse)?;
        if let Some(quote) = tail.chars().next().filter(|first| matches!(first, '\'' | '"')) {
            let key;
            (key, rest) = tail[1..].split_once(&format!("{quote}]")).ok_or_else(refuse)?;
            steps.push(Step::Key(key.to_owned()));
            continue;
        }
        let inside;
        (inside, rest) = tail.split_once(']').ok_or_else(refuse)?;
        let number = |text: &str| {
            (!text.trim().is_empty()).then(|| text.trim().parse::<i64>().map_err(|_| refuse())).transpose()
        };
        steps.push(match inside.split_once(':') {
            _ if inside.contains(['?', ',']) => {
                return Err(Error::not_implemented("A filter or a union in a JSON path"));
            }
            _ if inside.trim() == "*" => Step::Every,
            Some((from, to)) => Step::Slice(number(from)?.unwrap_or(0), number(to)?),
            None => Step::Index(number(inside)?.ok_or_else(refuse)?),
        });
    }
    Ok(steps)
}

fn first_match<'a>(value: &'a Json, steps: &[Step]) -> Option<&'a Json> {
    let Some((step, rest)) = steps.split_first() else { return Some(value) };
    let mut children = value
        .as_array()
        .into_iter()
        .flatten()
        .chain(value.as_object().into_iter().flat_map(|entries| entries.values()));
    let items = || value.as_array().map_or(&[][..], Vec::as_slice);
    let bound = |index: i64| super::kernel::slice_bounds(index, None, items().len()).start;
    match step {
        Step::Key(key) => first_match(value.get(key)?, rest),
        Step::Index(index) => first_match(&items()[super::kernel::place_of(*index, items().len())?], rest),
        Step::Slice(from, to) => {
            items().get(bound(*from)..to.map_or(items().len(), bound))?.iter().find_map(|item| first_match(item, rest))
        }
        Step::Every => children.find_map(|child| first_match(child, rest)),
        Step::Descend => first_match(value, rest).or_else(|| children.find_map(|child| first_match(child, steps))),
    }
}

/// Text that is not JSON gives null.
fn path_match(call: &Call<'_>) -> Result<Column> {
    let (texts, paths) = (Texts::of(call.input(0)?)?, Texts::of(call.input(1)?)?);
    let mut last = ("$", Vec::new());
    written(call.rows, |row, out| {
        let Some((text, path)) = texts.get(row).zip(paths.get(row)) else { return Ok(false) };
        if path != last.0 {
            last = (path, parse_path(path)?);
        }
        let document = serde_json::from_str(text).unwrap_or(Json::Null);
        first_match(&document, &last.1).map_or(Ok(false), |value| write_plain(out, value))
    })
}
