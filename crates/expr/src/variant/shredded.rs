//! Variants that Parquet stores *shredded*: the parts that fit a schema in `typed_value`, the rest in `value`.

use arrow::array::{Array, ArrayRef, AsArray, BinaryViewArray, ListArray};
use flintframe_plan::{DataType, Result, recurse};

use super::value::malformed;
use super::{Encoder, Item, Variant, VariantBuilder, VariantColumn};

/// One level of a shredded variant.
struct Level<'a> {
    group: &'a ArrayRef,
    encoded: Option<&'a BinaryViewArray>,
    typed: Option<(&'a ArrayRef, Typed<'a>)>,
}

enum Typed<'a> {
    Scalar(Encoder<'a>),
    Object(Vec<(&'a str, Level<'a>)>),
    Array(&'a ListArray, Box<Level<'a>>),
}

/// Whole variants, from a struct of `metadata`, `value` and `typed_value` in the engine's layout.
pub fn unshred(array: &ArrayRef, stored: &DataType) -> Result<ArrayRef> {
    let level = Level::new(array, stored)?;
    let metadata =
        child(array, stored, "metadata").and_then(|(array, _)| array.as_binary_view_opt()).ok_or_else(malformed)?;
    let mut column = VariantColumn::new(array.len());
    for row in 0..array.len() {
        if array.is_null(row) {
            column.push_null()
        } else {
            column.push(|builder| level.write(row, metadata.value(row), builder))?
        }
    }
    column.finish()
}

fn child<'a>(group: &'a ArrayRef, stored: &'a DataType, name: &str) -> Option<(&'a ArrayRef, &'a DataType)> {
    let DataType::Struct { fields } = stored else { return None };
    let place = fields.iter().position(|field| field.name == name)?;
    Some((group.as_struct().column(place), &fields[place].data_type))
}

impl<'a> Level<'a> {
    fn new(group: &'a ArrayRef, stored: &'a DataType) -> Result<Self> {
        let encoded = child(group, stored, "value").and_then(|(array, _)| array.as_binary_view_opt());
        let typed = match child(group, stored, "typed_value") {
            Some((array, DataType::Struct { fields })) => {
                let members = fields.iter().zip(array.as_struct().columns());
                let members = members
                    .map(|(field, column)| Ok((field.name.as_str(), recurse(|| Self::new(column, &field.data_type))?)));
                Some((array, Typed::Object(members.collect::<Result<_>>()?)))
            }
            Some((array, DataType::Array { element, .. })) => {
                let list = array.as_list::<i32>();
                Some((array, Typed::Array(list, Box::new(recurse(|| Self::new(list.values(), element))?))))
            }
            Some((array, data_type)) => Some((array, Typed::Scalar(Encoder::new(array, data_type)?))),
            None if encoded.is_none() => return Err(malformed()),
            None => None,
        };
        Ok(Self { group, encoded, typed })
    }

    fn parts(&self, row: usize) -> (Option<&'a [u8]>, Option<&Typed<'a>>) {
        let encoded = self
            .encoded
            .filter(|values| self.group.is_valid(row) && values.is_valid(row))
            .map(|values| values.value(row));
        (
            encoded,
            self.typed
                .as_ref()
                .filter(|(array, _)| self.group.is_valid(row) && array.is_valid(row))
                .map(|(_, typed)| typed),
        )
    }

    fn write(&self, row: usize, metadata: &[u8], builder: &mut VariantBuilder) -> Result<()> {
        let (encoded, typed) = self.parts(row);
        let rest = encoded.map_or(Ok(Item::Null), |value| Variant { metadata, value }.item())?;
        let mark = builder.open();
        match typed {
            None => builder.push(rest),
            Some(Typed::Scalar(encoder)) => encoder.write(row, builder),
            Some(Typed::Array(list, elements)) => {
                for entry in list.value_offsets()[row]..list.value_offsets()[row + 1] {
                    recurse(|| elements.write(entry as usize, metadata, builder.element()))?;
                }
                builder.close_array(mark)
            }
            Some(Typed::Object(members)) => {
                for (name, level) in members.iter().filter(|(_, level)| !matches!(level.parts(row), (None, None))) {
                    recurse(|| level.write(row, metadata, builder.member(name)))?;
                }
                if let Item::Object(others) = rest {
                    others
                        .iter()
                        .try_for_each(|member| member.and_then(|(name, value)| builder.member(name).copy(value)))?;
                }
                builder.close_object(mark)
            }
        }
    }
}
