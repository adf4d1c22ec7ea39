//! Variants as values of other types.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, BinaryViewArray, ListArray, MapArray, NullBufferBuilder, StringViewArray, StringViewBuilder,
    StructArray, new_null_array,
};
use arrow::buffer::OffsetBuffer;
use arrow::compute::interleave;
use flintframe_plan::{DataType, Error, Field, MAX_PRECISION, Result, recurse};

use super::json::write_uuid;
use super::{Item, Variant, VariantColumn, Variants, write_json};
use crate::cast::{CastMode, Converter, can_cast, decimal};
use crate::datetime::{MICROS_PER_SECOND, Zone};
use crate::kernel::{Output, Reader};
use crate::layout::{arrow_fields, arrow_type, element_field, entries_field, entry_fields};

/// The most characters of a value that a message shows.
const SHOWN_CHARACTERS: usize = 200;

/// The cast from variants. Whatever the ANSI mode, a value converts only as it would with that mode on.
#[derive(Clone, Copy)]
pub struct Extraction {
    pub zone: Zone,
    /// Whether a part that does not convert gives null, not an error.
    pub is_lenient: bool,
}

type Column<'a> = [Option<Variant<'a>>];

impl Extraction {
    pub fn convert(self, array: &ArrayRef, to: &DataType) -> Result<ArrayRef> {
        let variants = Reader::<Variants>::of(array)?;
        self.extract(&(0..array.len()).map(|row| variants.get(row)).collect::<Vec<_>>(), to)
    }

    pub fn extract(self, variants: &Column<'_>, to: &DataType) -> Result<ArrayRef> {
        match to {
            DataType::Variant => {
                let mut column = VariantColumn::new(variants.len());
                variants.iter().try_for_each(|variant| column.push_copy(*variant))?;
                column.finish()
            }
            DataType::Struct { fields } => recurse(|| self.structs(variants, to, fields)),
            DataType::Array { element: inner, .. } | DataType::Map { value: inner, .. } => {
                recurse(|| self.collections(variants, to, inner))
            }
            _ => self.scalars(variants, to),
        }
    }

    /// Settles a value that gives null: JSON's null does so rightly, and any other does not convert.
    fn reject(self, variant: Option<Variant<'_>>, to: &DataType) -> Result<()> {
        let Some(variant) = variant.filter(|variant| !self.is_lenient && !variant.is_null()) else { return Ok(()) };
        let mut text = String::new();
        write_json(&mut text, variant, self.zone)?;
        let shown: String = text.chars().take(SHOWN_CHARACTERS).collect();
        let message =
            format!("The variant {shown} is no {}. Use `try_variant_get` or `try_cast` to get null for it.", to.sql());
        Err(Error::runtime("INVALID_VARIANT_CAST", message))
    }

    fn structs(self, variants: &Column<'_>, to: &DataType, fields: &[Field]) -> Result<ArrayRef> {
        let object = |variant: &Option<_>| match variant.map(Variant::item).transpose()? {
            Some(Item::Object(members)) => Ok(Some(members)),
            _ => self.reject(*variant, to).map(|()| None),
        };
        let objects = variants.iter().map(object).collect::<Result<Vec<_>>>()?;
        let column = |field: &Field| {
            let values = objects.iter().map(|members| members.map_or(Ok(None), |members| members.get(&field.name)));
            self.extract(&values.collect::<Result<Vec<_>>>()?, &field.data_type)
        };
        let columns = fields.iter().map(column).collect::<Result<_>>()?;
        let nulls = objects.iter().map(Option::is_some).collect();
        Ok(Arc::new(StructArray::try_new_with_length(arrow_fields(fields), columns, Some(nulls), variants.len())?))
    }

    fn collections(self, variants: &Column<'_>, to: &DataType, inner: &DataType) -> Result<ArrayRef> {
        let is_map = matches!(to, DataType::Map { .. });
        let (mut keys, mut values, mut lengths) = (StringViewBuilder::new(), Vec::new(), Vec::new());
        let mut nulls = NullBufferBuilder::new(variants.len());
        for variant in variants {
            let before = values.len();
            let is_present = match variant.map(Variant::item).transpose()? {
                Some(Item::Array(elements)) if !is_map => {
                    elements.iter().try_for_each(|element| element.map(|value| values.push(Some(value))))?;
                    true
                }
                Some(Item::Object(members)) if is_map => {
                    for member in members.iter() {
                        let (name, value) = member?;
                        keys.append_value(name);
                        values.push(Some(value));
                    }
                    true
                }
                _ => self.reject(*variant, to).map(|()| false)?,
            };
            nulls.append(is_present);
            lengths.push(values.len() - before);
        }
        let (offsets, values, layout) =
            (OffsetBuffer::from_lengths(lengths), self.extract(&values, inner)?, arrow_type(inner));
        if !is_map {
            return Ok(Arc::new(ListArray::try_new(element_field(layout), offsets, values, nulls.finish())?));
        }
        let key = arrow_type(&DataType::String);
        let entries = StructArray::try_new(
            entry_fields(key.clone(), layout.clone()),
            vec![Arc::new(keys.finish()), values],
            None,
        )?;
        Ok(Arc::new(MapArray::try_new(entries_field(key, layout), offsets, entries, nulls.finish(), false)?))
    }

    /// Sorts the values by their own types, so that each type takes one cast of a whole array.
    fn scalars(self, variants: &Column<'_>, to: &DataType) -> Result<ArrayRef> {
        const NULL: (usize, usize) = (0, 0);
        const RENDERED: usize = 1;
        let mut groups: Vec<(DataType, Vec<Item<'_>>)> = Vec::new();
        let (mut rendered, mut text) = (Vec::new(), String::new());
        let mut places = Vec::with_capacity(variants.len());
        for variant in variants {
            let item = variant.map_or(Ok(Item::Null), Variant::item)?;
            let own_type = match item {
                Item::Decimal(_, scale) => Some(DataType::decimal(MAX_PRECISION, scale)),
                _ => item.data_type(),
            };
            places.push(match (own_type, variant) {
                (Some(DataType::Null), _) => NULL,
                (Some(_), _) if *to == DataType::Timestamp && overflows_as_seconds(&item) => NULL,
                (Some(own_type), _) => {
                    let group = groups.iter().position(|(known, _)| *known == own_type).unwrap_or(groups.len());
                    if group == groups.len() {
                        groups.push((own_type, Vec::new()));
                    }
                    groups[group].1.push(item);
                    (RENDERED + 1 + group, groups[group].1.len() - 1)
                }
                (None, Some(variant)) if *to == DataType::String => {
                    let start = text.len();
                    match item {
                        Item::Uuid(bytes) => write_uuid(&mut text, &bytes),
                        _ => write_json(&mut text, *variant, self.zone)?,
                    }
                    rendered.push(start..text.len());
                    (RENDERED, rendered.len() - 1)
                }
                (None, _) => NULL,
            });
        }
        let layout = arrow_type(to);
        let mut sources = vec![new_null_array(&layout, 1); 2];
        if !rendered.is_empty() {
            sources[RENDERED] =
                Arc::new(StringViewArray::from_iter_values(rendered.into_iter().map(|range| &text[range])));
        }
        for (from, items) in &groups {
            sources.push(if can_cast(from, to, CastMode::Ansi) {
                Converter::in_zone(from, to, CastMode::Try, self.zone).convert(&gather(items, from))?
            } else {
                new_null_array(&layout, items.len())
            });
        }
        let converted = interleave(&sources.iter().map(AsRef::as_ref).collect::<Vec<_>>(), &places)?;
        if let Some(nulls) = converted.logical_nulls() {
            (0..variants.len()).filter(|row| nulls.is_null(*row)).try_for_each(|row| self.reject(variants[row], to))?;
        }
        Ok(converted)
    }
}

/// A plain cast would saturate or wrap.
fn overflows_as_seconds(item: &Item<'_>) -> bool {
    let seconds = match *item {
        Item::Long(seconds) => seconds.into(),
        Item::Decimal(unscaled, scale) => decimal::truncate(unscaled, scale),
        _ => 0,
    };
    seconds.abs() > i128::from(i64::MAX / MICROS_PER_SECOND)
}

/// An array of items that all have this type.
fn gather(items: &[Item<'_>], data_type: &DataType) -> ArrayRef {
    let layout = arrow_type(data_type);
    macro_rules! values {
        ($pattern:pat => $value:expr) => {
            items.iter().filter_map(|item| if let $pattern = *item { Some($value) } else { None })
        };
    }
    match data_type {
        DataType::Boolean => bool::array(values!(Item::Boolean(value) => value).collect(), None, &layout),
        DataType::Float => f32::array(values!(Item::Float(value) => value).collect(), None, &layout),
        DataType::Double => f64::array(values!(Item::Double(value) => value).collect(), None, &layout),
        DataType::Decimal { .. } => i128::array(values!(Item::Decimal(value, _) => value).collect(), None, &layout),
        DataType::Date => i32::array(values!(Item::Date(value) => value).collect(), None, &layout),
        DataType::String => Arc::new(StringViewArray::from_iter_values(values!(Item::String(value) => value))),
        DataType::Binary => Arc::new(BinaryViewArray::from_iter_values(values!(Item::Binary(value) => value))),
        _ => i64::array(
            values!(Item::Long(value) | Item::Timestamp(value) | Item::TimestampNtz(value) => value).collect(),
            None,
            &layout,
        ),
    }
}
