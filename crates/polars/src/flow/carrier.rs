//! The Spark type under which each of Polars' types travels through the engine's operators.
//!
//! A type that Spark lacks goes as one of the same width, with no copy. Equality survives that; order does not
//! for unsigned integers.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, ListArray, StructArray, make_array};
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::{self as spark, DataType, Result};

use crate::dtype::{DType, TimeUnit};

pub fn carrier(dtype: &DType) -> DataType {
    const MICROSECONDS: TimeUnit = TimeUnit::Microseconds;
    match dtype {
        DType::Null => DataType::Null,
        DType::Boolean => DataType::Boolean,
        DType::Int8 | DType::UInt8 => DataType::Byte,
        DType::Int16 | DType::UInt16 => DataType::Short,
        DType::Int32 | DType::UInt32 | DType::Enum { .. } => DataType::Int,
        DType::Int128 => DataType::decimal(38, 0),
        DType::Float32 => DataType::Float,
        DType::Float64 => DataType::Double,
        DType::Decimal { precision, scale } => DataType::decimal(*precision, *scale),
        DType::String | DType::Categorical => DataType::String,
        DType::Binary => DataType::Binary,
        DType::Date => DataType::Date,
        DType::Datetime { unit: MICROSECONDS, zone: Some(_) } => DataType::Timestamp,
        DType::Datetime { unit: MICROSECONDS, zone: None } => DataType::TimestampNtz,
        DType::Duration { unit: MICROSECONDS } => DataType::DAY_TO_SECOND,
        DType::Int64 | DType::UInt64 | DType::Datetime { .. } | DType::Duration { .. } => DataType::Long,
        DType::Time => DataType::Time { precision: 9 },
        DType::List { inner } | DType::Array { inner, .. } => DataType::array(carrier(inner), true),
        DType::Struct { fields } => DataType::structure(
            fields.iter().map(|field| spark::Field::new(&*field.name, carrier(&field.dtype), true)).collect::<Vec<_>>(),
        ),
    }
}

/// Whether the carrier's values are ordered as the type's own are.
pub fn keeps_order(dtype: &DType) -> bool {
    !dtype.is_unsigned() && !dtype.is_nested()
}

/// The same buffers under a layout of the same shape and widths.
pub fn retyped(array: &ArrayRef, layout: &Arrow) -> Result<ArrayRef> {
    let nulls = array.nulls().cloned();
    Ok(match layout {
        _ if array.data_type() == layout => array.clone(),
        Arrow::List(field) => {
            let lists = array.as_list::<i32>();
            Arc::new(ListArray::try_new(
                field.clone(),
                lists.offsets().clone(),
                retyped(lists.values(), field.data_type())?,
                nulls,
            )?)
        }
        Arrow::Struct(fields) => {
            let children =
                array.as_struct().columns().iter().zip(fields).map(|(child, field)| retyped(child, field.data_type()));
            Arc::new(StructArray::try_new_with_length(
                fields.clone(),
                children.collect::<Result<_>>()?,
                nulls,
                array.len(),
            )?)
        }
        _ => make_array(array.to_data().into_builder().data_type(layout.clone()).build()?),
    })
}
