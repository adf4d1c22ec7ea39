//! Between Polars' columns and Arrow data of any layout. Buffers are shared wherever the layouts agree.

use std::collections::HashMap;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, DictionaryArray, ListArray, RecordBatch, StringArray, StructArray};
use arrow::compute::{CastOptions, cast_with_options};
use arrow::datatypes::{
    self as arrow_types, DataType as Arrow, Field as ArrowField, FieldRef, Schema, SchemaRef, UInt32Type,
};
use flintframe_expr::layout::{self, element_field};
use flintframe_formats::import;
use flintframe_plan::{self as spark, DataType, Error, Result, recurse};

use crate::column::Column;
use crate::dtype::{DType, Field, Name, TimeUnit};
use crate::flow::retyped;
use crate::frame::{Chunks, Frame, check_names};
use crate::groups::check_rows;
use crate::{error, function};

/// Where Polars keeps an enum's categories, each as its length, a semicolon and itself.
const ENUM_KEY: &str = "_PL_ENUM_VALUES2";

/// The type that holds every value of an Arrow field.
pub fn field_of(field: &ArrowField) -> Result<Field> {
    let unit = |unit: &arrow_types::TimeUnit| match unit {
        arrow_types::TimeUnit::Nanosecond => TimeUnit::Nanoseconds,
        arrow_types::TimeUnit::Microsecond => TimeUnit::Microseconds,
        _ => TimeUnit::Milliseconds,
    };
    let inner = |child: &FieldRef| recurse(|| field_of(child)).map(|field| Arc::new(field.dtype));
    let dtype = match field.data_type() {
        Arrow::Null => DType::Null,
        Arrow::Boolean => DType::Boolean,
        Arrow::Int8 => DType::Int8,
        Arrow::Int16 => DType::Int16,
        Arrow::Int32 => DType::Int32,
        Arrow::Int64 => DType::Int64,
        Arrow::UInt8 => DType::UInt8,
        Arrow::UInt16 => DType::UInt16,
        Arrow::UInt32 => DType::UInt32,
        Arrow::UInt64 => DType::UInt64,
        Arrow::Float16 | Arrow::Float32 => DType::Float32,
        Arrow::Float64 => DType::Float64,
        Arrow::Decimal32(precision, scale)
        | Arrow::Decimal64(precision, scale)
        | Arrow::Decimal128(precision, scale) => DType::Decimal { precision: *precision, scale: *scale },
        Arrow::Utf8 | Arrow::LargeUtf8 | Arrow::Utf8View => DType::String,
        Arrow::Binary | Arrow::LargeBinary | Arrow::BinaryView | Arrow::FixedSizeBinary(_) => DType::Binary,
        Arrow::Date32 => DType::Date,
        Arrow::Date64 => DType::Datetime { unit: TimeUnit::Milliseconds, zone: None },
        Arrow::Timestamp(given, zone) => DType::Datetime {
            unit: unit(given),
            zone: zone.clone().map(|zone| if &*zone == "+00:00" { "UTC".into() } else { zone }),
        },
        Arrow::Duration(given) => DType::Duration { unit: unit(given) },
        Arrow::Time32(_) | Arrow::Time64(_) => DType::Time,
        Arrow::List(child) | Arrow::LargeList(child) | Arrow::Map(child, _) => DType::List { inner: inner(child)? },
        Arrow::FixedSizeList(child, size) => DType::Array { inner: inner(child)?, size: *size as usize },
        Arrow::Struct(fields) => {
            DType::Struct { fields: recurse(|| fields.iter().map(|field| field_of(field)).collect::<Result<_>>())? }
        }
        Arrow::Dictionary(_, values) => match field_of(&ArrowField::new("", (**values).clone(), true))?.dtype {
            DType::String => field
                .metadata()
                .get(ENUM_KEY)
                .and_then(|text| categories(text))
                .map_or(DType::Categorical, |categories| DType::Enum { categories }),
            other => other,
        },
        other => {
            return Err(Error::not_implemented(format!(
                "The column {:?} of Arrow's type {other} in a Polars frame",
                field.name()
            )));
        }
    };
    Ok(Field::new(field.name().as_str(), dtype))
}

fn categories(mut text: &str) -> Option<Arc<[Name]>> {
    let mut names = Vec::new();
    while !text.is_empty() {
        let (length, rest) = text.split_once(';')?;
        let (name, rest) = rest.split_at_checked(length.parse().ok()?)?;
        names.push(name.into());
        text = rest;
    }
    Some(names.into())
}

pub fn fields_of(fields: &arrow_types::Fields) -> Result<Vec<Field>> {
    fields.iter().map(|field| field_of(field)).collect()
}

fn cast(array: &dyn Array, layout: &Arrow) -> Result<ArrayRef> {
    cast_with_options(array, layout, &CastOptions { safe: false, ..CastOptions::default() })
        .map_err(|cause| error::wrong_type(format!("A value does not fit its column's type: {cause}.")))
}

/// An array of values that the type can hold, in the type's own layout.
pub fn adopt(array: &ArrayRef, dtype: &DType) -> Result<ArrayRef> {
    let (layout, nulls) = (dtype.arrow(), array.nulls().cloned());
    Ok(match (array.data_type(), dtype) {
        (Arrow::Null, _) | (_, DType::Null) => Column::nulls(dtype.clone(), array.len()).array,
        (Arrow::Dictionary(_, values), _) => adopt(&cast(array, values)?, dtype)?,
        (Arrow::List(_), DType::List { inner } | DType::Array { inner, .. }) => {
            let lists = array.as_list::<i32>();
            let values = recurse(|| adopt(lists.values(), inner))?;
            Arc::new(ListArray::try_new(element_field(inner.arrow()), lists.offsets().clone(), values, nulls)?)
        }
        (Arrow::LargeList(child) | Arrow::FixedSizeList(child, _), _) => {
            adopt(&cast(array, &Arrow::List(child.clone()))?, dtype)?
        }
        (Arrow::Map(entries, _), _) => {
            let map = array.as_map();
            let lists: ArrayRef = Arc::new(ListArray::try_new(
                entries.clone(),
                map.offsets().clone(),
                Arc::new(map.entries().clone()),
                nulls,
            )?);
            adopt(&lists, dtype)?
        }
        (Arrow::Struct(_), DType::Struct { fields }) => {
            let children = array
                .as_struct()
                .columns()
                .iter()
                .zip(&**fields)
                .map(|(child, field)| recurse(|| adopt(child, &field.dtype)));
            let layouts = fields.iter().map(Field::arrow).collect();
            Arc::new(StructArray::try_new_with_length(layouts, children.collect::<Result<_>>()?, nulls, array.len())?)
        }
        (given, _) if *given == layout => array.clone(),
        (_, DType::Enum { .. }) => {
            function::cast(&Column::new(DType::String, cast(array, &Arrow::Utf8View)?), dtype, true)?.array
        }
        (Arrow::FixedSizeBinary(_), _) => cast(&cast(array, &Arrow::Binary)?, &layout)?,
        (Arrow::Int64, _) if dtype.is_temporal() && *dtype != DType::Date => retyped(array, &layout)?,
        (Arrow::Timestamp(unit, _), DType::Datetime { unit: wanted, .. }) => retyped(
            &cast(&retyped(array, &Arrow::Timestamp(*unit, None))?, &Arrow::Timestamp(wanted.arrow(), None))?,
            &layout,
        )?,
        _ => cast(array, &layout)?,
    })
}

/// Columns of any layouts, each batch with its length, as a frame of these fields.
pub fn frame_of(fields: Vec<Field>, batches: &[(Vec<ArrayRef>, usize)]) -> Result<Frame> {
    let height = batches.iter().map(|(_, rows)| rows).sum();
    check_names(&fields).and_then(|()| check_rows(height))?;
    let chunks = |(place, field): (usize, &Field)| {
        Ok(Chunks::new(batches.iter().map(|(arrays, _)| adopt(&arrays[place], &field.dtype)).collect::<Result<_>>()?))
    };
    Ok(Frame { chunks: fields.iter().enumerate().map(chunks).collect::<Result<_>>()?, fields, height })
}

pub fn frame_of_batches(fields: Vec<Field>, batches: &[RecordBatch]) -> Result<Frame> {
    frame_of(fields, &batches.iter().map(|batch| (batch.columns().to_vec(), batch.num_rows())).collect::<Vec<_>>())
}

/// Spark's columns as Polars'.
pub fn from_spark(fields: &[spark::Field]) -> Result<Vec<Field>> {
    fields_of(&layout::arrow_fields(fields))
}

/// The array as other libraries know it: an enum or a categorical is a dictionary, or else text, and zones have names.
fn published(column: &Column, name: &str, dictionaries: bool) -> Result<(ArrowField, ArrayRef)> {
    let (nulls, mut metadata) = (column.array.nulls().cloned(), HashMap::new());
    let array: ArrayRef = match &column.dtype {
        DType::Enum { categories } if dictionaries => {
            metadata.insert(
                ENUM_KEY.to_owned(),
                categories.iter().map(|name| format!("{};{name}", name.len())).collect::<String>(),
            );
            let values = Arc::new(StringArray::from_iter_values(categories.iter().map(|name| &**name)));
            Arc::new(DictionaryArray::try_new(column.array.as_primitive::<UInt32Type>().clone(), values)?)
        }
        DType::Enum { .. } => function::cast(column, &DType::String, true)?.array,
        DType::Categorical if dictionaries => cast(
            &cast(&column.array, &Arrow::Utf8)?,
            &Arrow::Dictionary(Box::new(Arrow::UInt32), Box::new(Arrow::Utf8)),
        )?,
        DType::Datetime { unit, zone } => retyped(&column.array, &Arrow::Timestamp(unit.arrow(), zone.clone()))?,
        DType::List { inner } | DType::Array { inner, .. } => {
            let lists = column.array.as_list::<i32>();
            let (field, values) =
                published(&Column::new((**inner).clone(), lists.values().clone()), "element", dictionaries)?;
            let field = Arc::new(field);
            let lists = ListArray::try_new(field.clone(), lists.offsets().clone(), values, nulls)?;
            match column.dtype {
                DType::Array { size, .. } if dictionaries => cast(&lists, &Arrow::FixedSizeList(field, size as i32))?,
                _ => Arc::new(lists),
            }
        }
        DType::Struct { fields } => {
            let child = |(field, array): (&Field, &ArrayRef)| {
                published(&Column::new(field.dtype.clone(), array.clone()), &field.name, dictionaries)
            };
            let children = fields.iter().zip(column.array.as_struct().columns()).map(child);
            let (fields, arrays): (Vec<_>, Vec<_>) = children.collect::<Result<Vec<_>>>()?.into_iter().unzip();
            Arc::new(StructArray::try_new_with_length(fields.into(), arrays, nulls, column.len())?)
        }
        _ => column.array.clone(),
    };
    Ok((ArrowField::new(name, array.data_type().clone(), true).with_metadata(metadata), array))
}

/// One run of a frame's rows, in the fields' layouts or their carriers', as `published` gives them.
pub fn publish(fields: &[Field], arrays: &[ArrayRef], rows: usize, dictionaries: bool) -> Result<RecordBatch> {
    let column = |(field, array): (&Field, &ArrayRef)| {
        published(&Column::new(field.dtype.clone(), retyped(array, &field.dtype.arrow())?), &field.name, dictionaries)
    };
    let (fields, arrays): (Vec<_>, Vec<_>) =
        fields.iter().zip(arrays).map(column).collect::<Result<Vec<_>>>()?.into_iter().unzip();
    layout::batch(&Arc::new(Schema::new(fields)), arrays, rows)
}

pub fn published_schema(fields: &[Field], dictionaries: bool) -> Result<SchemaRef> {
    let arrays: Vec<_> = fields.iter().map(|field| Column::nulls(field.dtype.clone(), 0).array).collect();
    Ok(publish(fields, &arrays, 0, dictionaries)?.schema())
}

/// The frame in the Spark types that hold its values. Unsigned integers widen, and times count microseconds.
pub fn to_spark(frame: &Frame) -> Result<(Vec<spark::Field>, Vec<RecordBatch>)> {
    let fields = published_schema(&frame.fields, false)?
        .fields()
        .iter()
        .map(|field| import::field(field))
        .collect::<Result<Vec<_>>>()?;
    let schema = layout::arrow_schema(&fields);
    let batch = |(arrays, rows): (Vec<ArrayRef>, usize)| {
        let convert = |(array, data_type): (&ArrayRef, &DataType)| import::array(array, data_type);
        let given = publish(&frame.fields, &arrays, rows, false)?;
        let arrays = given
            .columns()
            .iter()
            .zip(fields.iter().map(|field| &field.data_type))
            .map(convert)
            .collect::<Result<_>>()?;
        layout::batch(&schema, arrays, rows)
    };
    let batches = frame.runs().into_iter().map(batch).collect::<Result<_>>()?;
    Ok((fields, batches))
}
