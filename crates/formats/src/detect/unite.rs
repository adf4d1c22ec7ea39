//! The columns of several files as one table: matched by name, with a type that holds the values of all.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, ListArray, StructArray, UInt32Array, new_null_array};
use flintframe_expr::cast::{CastMode, Converter, can_cast};
use flintframe_expr::layout::{arrow_fields, arrow_type, element_field};
use flintframe_plan::{DataType, Error, Field, MAX_PRECISION, Result, Settings, recurse};
use indexmap::IndexMap;

use super::value::{Chooser, Column, Kind, Rule, Shape};
use super::{Evidence, Found, Hints, Notes, distinct_names};
use crate::names::name_key;
use crate::scan::{Cursor, Decoded};

pub struct Union {
    pub fields: Vec<Field>,
    /// For each file and each field, how the file's own column is read, if it has one.
    pub columns: Vec<Vec<Option<Column>>>,
    /// Whether more values could have settled a column that stays text.
    pub is_undecided: bool,
}

/// What the files say of one column.
#[derive(Default)]
struct Gathered {
    name: String,
    values: Option<Shape>,
    stored: Vec<Field>,
}

/// The gathered columns, and for each file the place among them of each of its own.
fn gather(files: &[Found], declared: Option<&[Field]>, settings: &Settings) -> (Vec<Gathered>, Vec<Vec<usize>>) {
    let mut gathered: IndexMap<(String, usize), Gathered, foldhash::fast::RandomState> = IndexMap::default();
    let key = |name: &str| name_key(name, settings.case_sensitive).into_owned();
    let mut places = Vec::new();
    for file in files {
        // A schema whose names are not the file's gives the columns in their order.
        let is_named = |field: &Field| file.columns.iter().any(|(name, _)| settings.same_name(name, &field.name));
        let renamed = declared
            .filter(|fields| file.is_positional && fields.len() == file.columns.len() && !fields.iter().all(is_named));
        let mut own = Vec::new();
        let mut taken = hashbrown::HashSet::new();
        for (position, (name, evidence)) in file.columns.iter().enumerate() {
            let name = renamed.map_or(name, |fields| &fields[position].name);
            // Names that differ only in case are one column, unless one file has both.
            let spellings = || (0..).map_while(|number| gathered.get_full(&(key(name), number)));
            let is_free = |place: &usize| !taken.contains(place);
            let exact = spellings().find(|(place, _, column)| column.name == *name && is_free(place));
            let is_claimed = |column: &Gathered| file.columns.iter().any(|(other, _)| *other == column.name);
            let found = exact
                .or_else(|| spellings().find(|(place, _, column)| is_free(place) && !is_claimed(column)))
                .map(|(place, ..)| place);
            let next = (key(name), spellings().count());
            let place = found.unwrap_or_else(|| {
                gathered.insert_full(next, Gathered { name: name.clone(), ..Gathered::default() }).0
            });
            match evidence {
                Evidence::Values(shape) => gathered[place].values.get_or_insert_default().merge(shape.clone()),
                Evidence::Stored(field)
                    if gathered[place].stored.iter().any(|known| known.data_type == field.data_type) => {}
                Evidence::Stored(field) => gathered[place].stored.push(field.clone()),
            }
            taken.insert(place);
            own.push(place);
        }
        places.push(own);
    }
    (gathered.into_values().collect(), places)
}

pub fn unite(files: &[Found], declared: Option<&[Field]>, hints: &Hints, notes: &mut Notes) -> Result<Union> {
    let (gathered, places) = gather(files, declared, &hints.settings);
    let names = distinct_names(gathered.iter().map(|column| column.name.clone()).collect(), hints, notes);
    let find = |name: &str, option: &str| {
        names.iter().position(|known| hints.settings.same_name(known, name)).ok_or_else(|| {
            let known: Vec<_> = names.iter().take(50).map(|name| format!("`{name}`")).collect();
            Error::analysis(
                "UNRESOLVED_COLUMN.WITH_SUGGESTION",
                format!("There is no column `{name}`, which {option} names. The columns are {}.", known.join(", ")),
            )
        })
    };
    hints
        .text_columns()
        .filter(|name| !name.contains('.'))
        .try_for_each(|name| find(name, "the option text=…").map(drop))?;
    let separator = files.iter().filter_map(|file| file.separator.as_deref()).min_by_key(|separator| *separator != ";");
    let mut chooser =
        Chooser::new(gathered.iter().filter_map(|column| column.values.as_ref()), separator, hints, notes);
    // Each field with its place among the gathered, and how untyped values are read into it.
    let mut chosen: Vec<(Field, Option<usize>, Option<Column>)> = Vec::new();
    let mut widened = Vec::new();
    for field in declared.unwrap_or_default() {
        // JSON leaves out keys freely, but a table that lacks a column is the wrong table.
        let place = match find(&field.name, "the option schema") {
            Err(_) if !files.iter().any(|file| file.is_positional || file.is_sampled) => None,
            found => Some(found?),
        };
        let shape = place.and_then(|place| gathered[place].values.as_ref());
        chosen.push((field.clone(), place, shape.map(|shape| chooser.declared(&field.name, shape, &field.data_type))));
    }
    for (place, (column, name)) in gathered.iter().zip(&names).enumerate().filter(|_| declared.is_none()) {
        let mut reading = column.values.as_ref().map(|shape| chooser.column(name, shape));
        let has_values = column.stored.is_empty() || column.values.as_ref().is_some_and(|shape| !shape.is_unknown());
        let types: Vec<_> = reading
            .iter()
            .filter(|_| has_values)
            .map(|reading| &reading.data_type)
            .chain(column.stored.iter().map(|field| &field.data_type))
            .collect();
        let common = types
            .iter()
            .try_fold(DataType::Null, |known, other| common_type(&known, other, &hints.settings))
            .ok_or_else(|| {
                let listed: Vec<_> = types.iter().map(|data_type| data_type.sql()).collect();
                Error::analysis(
                    "CANNOT_MERGE_SCHEMAS",
                    format!(
                        "The files give `{name}` types that have nothing in common: {}. Read them apart.",
                        listed.join(", ")
                    ),
                )
            })?;
        if common == DataType::String
            && types.iter().any(|data_type| ![DataType::String, DataType::Null].contains(data_type))
        {
            widened.push(name);
            reading = reading.map(|_| Column::scalar(DataType::String, Rule::of(Kind::Anything)));
        }
        let metadata = column.stored.first().and_then(|field| field.metadata.clone());
        chosen.push((Field { metadata, ..Field::new(name, common, true) }, Some(place), reading));
    }
    let is_undecided = chooser.is_undecided;
    widened.into_iter().for_each(|name| notes.about(name, "text, since the files give it different types"));
    let of_file = |(file, places): (&Found, &Vec<usize>)| {
        let positions: hashbrown::HashMap<_, _> = places.iter().copied().zip(&file.columns).collect();
        let column = |(_, place, reading): &(Field, Option<usize>, Option<Column>)| {
            let (key, evidence) = positions.get(&(*place)?)?;
            let column = match evidence {
                Evidence::Values(_) => reading.clone()?,
                Evidence::Stored(field) => Column::scalar(field.data_type.clone(), Rule::default()),
            };
            Some(Column { key: key.clone(), ..column })
        };
        chosen.iter().map(column).collect::<Vec<_>>()
    };
    let columns: Vec<_> = files.iter().zip(&places).map(of_file).collect();
    for (place, (field, ..)) in chosen.iter().enumerate() {
        if columns.iter().any(|own| own[place].is_none()) {
            notes.about(
                &field.name,
                if files.len() > 1 { "null for the files that lack it" } else { "null, since no record has it" },
            );
        }
    }
    Ok(Union { fields: chosen.into_iter().map(|(field, ..)| field).collect(), columns, is_undecided })
}

/// The narrowest type that holds every value of both. `None` when a nested one meets another kind.
fn common_type(left: &DataType, right: &DataType, settings: &Settings) -> Option<DataType> {
    use DataType::*;
    let digits = |data_type: &DataType| match *data_type {
        Byte => Some((3, 0)),
        Short => Some((5, 0)),
        Int => Some((10, 0)),
        Long => Some((19, 0)),
        Decimal { precision, scale } => Some((i32::from(precision) - i32::from(scale), i32::from(scale))),
        _ => None,
    };
    let common = |left, right| recurse(|| common_type(left, right, settings));
    Some(match (left, right) {
        _ if left == right => left.clone(),
        (Null, other) | (other, Null) => other.clone(),
        (Array { element: left, .. }, Array { element: right, .. }) => DataType::array(common(left, right)?, true),
        (Map { key, value, .. }, Map { key: other_key, value: other_value, .. }) => {
            DataType::map(common(key, other_key)?, common(value, other_value)?, true)
        }
        (Struct { fields }, Struct { fields: others }) => {
            let mut fields = fields.to_vec();
            for other in others.iter() {
                match fields.iter_mut().find(|field| settings.same_name(&field.name, &other.name)) {
                    Some(field) => {
                        field.data_type = recurse(|| common_type(&field.data_type, &other.data_type, settings))?
                    }
                    None => fields.push(other.clone()),
                }
            }
            DataType::structure(fields)
        }
        _ if [left, right].iter().any(|side| side.is_nested() || **side == Binary) => return None,
        _ if left.is_integral() && right.is_integral() => {
            if digits(left) > digits(right) { left } else { right }.clone()
        }
        (Float | Double, other) | (other, Float | Double)
            if other.is_floating() || digits(other).is_some_and(|(whole, scale)| whole + scale <= 15) =>
        {
            Double
        }
        (Date, TimestampNtz) | (TimestampNtz, Date) => TimestampNtz,
        _ => match digits(left).zip(digits(right)).map(|(left, right)| (left.0.max(right.0), left.1.max(right.1))) {
            Some((whole, scale)) if whole + scale <= MAX_PRECISION.into() => {
                DataType::decimal((whole + scale) as u8, scale as i8)
            }
            _ => String,
        },
    })
}

/// As a cast, but a struct's fields are found by name.
fn conform(array: &ArrayRef, from: &DataType, to: &DataType, settings: &Settings) -> Result<ArrayRef> {
    Ok(match (from, to) {
        _ if from == to => array.clone(),
        _ if array.logical_null_count() == array.len() => new_null_array(&arrow_type(to), array.len()),
        (DataType::Struct { fields: own }, DataType::Struct { fields }) => {
            let child = |field: &Field| match own.iter().position(|own| settings.same_name(&own.name, &field.name)) {
                Some(place) => recurse(|| {
                    conform(array.as_struct().column(place), &own[place].data_type, &field.data_type, settings)
                }),
                None => Ok(new_null_array(&arrow_type(&field.data_type), array.len())),
            };
            Arc::new(StructArray::try_new(
                arrow_fields(fields),
                fields.iter().map(child).collect::<Result<_>>()?,
                array.nulls().cloned(),
            )?)
        }
        (DataType::Array { element: own, .. }, DataType::Array { element, .. }) => {
            let list = array.as_list::<i32>();
            let elements = recurse(|| conform(list.values(), own, element, settings))?;
            Arc::new(ListArray::try_new(
                element_field(arrow_type(element)),
                list.offsets().clone(),
                elements,
                list.nulls().cloned(),
            )?)
        }
        _ if can_cast(from, to, CastMode::Ansi) => {
            Converter::new(from, to, CastMode::Ansi, settings)?.convert(array)?
        }
        _ => {
            return Err(Error::analysis(
                "CANNOT_MERGE_SCHEMAS",
                format!("A file's column of type {} cannot be read as {}.", from.sql(), to.sql()),
            ));
        }
    })
}

/// One file's columns as those of the table.
pub struct Conformed {
    pub own: Box<dyn Cursor>,
    pub own_columns: Arc<[Column]>,
    /// Each wanted column's type, and its place among the file's own.
    pub wanted: Arc<[(DataType, Option<usize>)]>,
    pub hints: Arc<Hints>,
    pub rows: usize,
}

impl Cursor for Conformed {
    fn advance(&mut self) -> Result<Option<usize>> {
        let rows = self.own.advance()?;
        self.rows = rows.unwrap_or(0);
        Ok(rows)
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        let (data_type, place) = &self.wanted[column];
        Ok(Decoded::Values(match *place {
            Some(place) if self.own_columns[place].data_type == *data_type => return self.own.read(place, picked),
            Some(place) => conform(
                &self.own.read(place, picked)?.values()?,
                &self.own_columns[place].data_type,
                data_type,
                &self.hints.settings,
            )?,
            None => new_null_array(&arrow_type(data_type), picked.map_or(self.rows, UInt32Array::len)),
        }))
    }
}
