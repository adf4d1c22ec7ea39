//! Values of other types as variants.

use arrow::array::{Array, ArrayRef, AsArray};
use flintframe_plan::{DataType, Error, Result, recurse};

use super::{Item, VariantBuilder, VariantColumn, Variants};
use crate::cast::decimal::truncate;
use crate::kernel::{Bytes, Input, Reader, Text};

type Write<'a> = Box<dyn Fn(usize, &mut VariantBuilder) -> Result<()> + 'a>;

/// Appends an array's entries to variants. Structs and maps become objects, and SQL's null becomes JSON's.
pub struct Encoder<'a>(Write<'a>);

/// The cast to a variant.
pub fn encode(array: &ArrayRef, data_type: &DataType) -> Result<ArrayRef> {
    let (encoder, nulls) = (Encoder::new(array, data_type)?, array.logical_nulls());
    let mut column = VariantColumn::new(array.len());
    for row in 0..array.len() {
        match &nulls {
            Some(nulls) if nulls.is_null(row) => column.push_null(),
            _ => column.push(|builder| encoder.write(row, builder))?,
        }
    }
    column.finish()
}

impl<'a> Encoder<'a> {
    pub fn new(array: &'a ArrayRef, data_type: &'a DataType) -> Result<Self> {
        use DataType::*;
        Ok(Self(match *data_type {
            Null => Box::new(|_, builder| builder.push(Item::Null)),
            Boolean => scalar::<bool>(array, Item::Boolean)?,
            Byte => scalar::<i8>(array, |value| Item::Long(value.into()))?,
            Short => scalar::<i16>(array, |value| Item::Long(value.into()))?,
            Int => scalar::<i32>(array, |value| Item::Long(value.into()))?,
            Long => scalar::<i64>(array, Item::Long)?,
            Float => scalar::<f32>(array, Item::Float)?,
            Double => scalar::<f64>(array, Item::Double)?,
            Decimal { scale, .. } if scale < 0 => {
                scalar::<i128>(array, move |value| Item::Decimal(truncate(value, scale), 0))?
            }
            Decimal { scale, .. } => scalar::<i128>(array, move |value| Item::Decimal(value, scale))?,
            String | Char { .. } | Varchar { .. } => scalar::<Text>(array, Item::String)?,
            Binary => scalar::<Bytes>(array, Item::Binary)?,
            Date => scalar::<i32>(array, Item::Date)?,
            Timestamp => scalar::<i64>(array, Item::Timestamp)?,
            TimestampNtz => scalar::<i64>(array, Item::TimestampNtz)?,
            Variant => {
                let variants = Reader::<Variants>::of(array)?;
                Box::new(move |row, builder| {
                    builder.push(variants.get(row).map_or(Ok(Item::Null), |variant| variant.item())?)
                })
            }
            _ => {
                let write = recurse(|| nested(array, data_type))?;
                Box::new(
                    move |row, builder| {
                        if array.is_null(row) { builder.push(Item::Null) } else { recurse(|| write(row, builder)) }
                    },
                )
            }
        }))
    }

    #[inline]
    pub fn write(&self, row: usize, builder: &mut VariantBuilder) -> Result<()> {
        (self.0)(row, builder)
    }
}

fn scalar<'a, T: Input>(array: &'a ArrayRef, item: impl Fn(T::Item<'a>) -> Item<'a> + 'a) -> Result<Write<'a>> {
    let reader = Reader::<T>::of(array)?;
    Ok(Box::new(move |row, builder| builder.push(reader.get(row).map_or(Item::Null, &item))))
}

fn nested<'a>(array: &'a ArrayRef, data_type: &'a DataType) -> Result<Write<'a>> {
    let entries = |offsets: &[i32], row: usize| offsets[row] as usize..offsets[row + 1] as usize;
    Ok(match data_type {
        DataType::Array { element, .. } => {
            let list = array.as_list::<i32>();
            let elements = Encoder::new(list.values(), element)?;
            Box::new(move |row, builder| {
                let mark = builder.open();
                entries(list.offsets(), row).try_for_each(|entry| elements.write(entry, builder.element()))?;
                builder.close_array(mark)
            })
        }
        DataType::Map { key, value, .. } if **key == DataType::String => {
            let map = array.as_map();
            let (keys, values) = (map.keys().as_string_view(), Encoder::new(map.values(), value)?);
            Box::new(move |row, builder| {
                let mark = builder.open();
                entries(map.offsets(), row)
                    .try_for_each(|entry| values.write(entry, builder.member(keys.value(entry))))?;
                builder.close_object(mark)
            })
        }
        DataType::Struct { fields } => {
            let columns = array.as_struct().columns().iter().zip(fields.iter());
            let encoders =
                columns.map(|(column, field)| Encoder::new(column, &field.data_type)).collect::<Result<Vec<_>>>()?;
            Box::new(move |row, builder| {
                let mark = builder.open();
                fields
                    .iter()
                    .zip(&encoders)
                    .try_for_each(|(field, encoder)| encoder.write(row, builder.member(&field.name)))?;
                builder.close_object(mark)
            })
        }
        _ => return Err(Error::not_implemented(format!("A variant that holds {}", data_type.sql()))),
    })
}
