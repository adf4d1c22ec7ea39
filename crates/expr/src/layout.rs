//! The one Arrow layout that each Spark type has inside the engine.
//!
//! Nested fields are always nullable and carry no metadata: only the Spark type tracks those, so
//! types that differ in nothing else share their arrays.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, RecordBatch, RecordBatchOptions};
use arrow::datatypes::{
    self as arrow_types, DataType as Arrow, FieldRef, Fields, IntervalUnit, Schema, SchemaRef, TimeUnit,
};
use flintframe_plan::{DataType, Field, Result};

/// The rows in a full batch.
pub const BATCH_ROWS: usize = 8192;

pub fn arrow_type(data_type: &DataType) -> Arrow {
    match data_type {
        DataType::Null => Arrow::Null,
        DataType::Boolean => Arrow::Boolean,
        DataType::Byte => Arrow::Int8,
        DataType::Short => Arrow::Int16,
        DataType::Int => Arrow::Int32,
        DataType::Long => Arrow::Int64,
        DataType::Float => Arrow::Float32,
        DataType::Double => Arrow::Float64,
        DataType::Decimal { precision, scale } => Arrow::Decimal128(*precision, *scale),
        DataType::String | DataType::Char { .. } | DataType::Varchar { .. } => Arrow::Utf8View,
        DataType::Binary => Arrow::BinaryView,
        DataType::Date => Arrow::Date32,
        DataType::Timestamp => Arrow::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
        DataType::TimestampNtz => Arrow::Timestamp(TimeUnit::Microsecond, None),
        // Nanoseconds since 1970, which over the range of a timestamp outgrow 64 bits.
        DataType::TimestampNanos { .. } => Arrow::Decimal128(22, 0),
        DataType::Spatial { .. } => {
            Arrow::Struct([field("srid", Arrow::Int32), field("wkb", Arrow::BinaryView)].into())
        }
        DataType::Time { .. } => Arrow::Time64(TimeUnit::Nanosecond),
        DataType::YearMonthInterval { .. } => Arrow::Interval(IntervalUnit::YearMonth),
        DataType::DayTimeInterval { .. } => Arrow::Duration(TimeUnit::Microsecond),
        // The `nanoseconds` field holds microseconds, which is Spark's range; the boundary converts them.
        DataType::CalendarInterval => Arrow::Interval(IntervalUnit::MonthDayNano),
        DataType::Array { element, .. } => Arrow::List(element_field(arrow_type(element))),
        DataType::Map { key, value, .. } => Arrow::Map(entries_field(arrow_type(key), arrow_type(value)), false),
        DataType::Struct { fields } => Arrow::Struct(arrow_fields(fields)),
        DataType::Variant => Arrow::Struct(["metadata", "value"].map(|name| field(name, Arrow::BinaryView)).into()),
    }
}

fn field(name: &str, data_type: Arrow) -> FieldRef {
    Arc::new(arrow_types::Field::new(name, data_type, true))
}

/// The child field of a list.
pub fn element_field(element: Arrow) -> FieldRef {
    field("element", element)
}

/// The fields of a map's entries.
pub fn entry_fields(key: Arrow, value: Arrow) -> Fields {
    [Arc::new(arrow_types::Field::new("key", key, false)), field("value", value)].into()
}

/// The child field of a map.
pub fn entries_field(key: Arrow, value: Arrow) -> FieldRef {
    Arc::new(arrow_types::Field::new("entries", Arrow::Struct(entry_fields(key, value)), false))
}

pub fn arrow_fields(fields: &[Field]) -> Fields {
    fields.iter().map(|each| field(&each.name, arrow_type(&each.data_type))).collect()
}

pub fn arrow_schema(fields: &[Field]) -> SchemaRef {
    Arc::new(Schema::new(arrow_fields(fields)))
}

/// A batch that keeps its row count even with no columns.
pub fn batch(schema: &SchemaRef, columns: Vec<ArrayRef>, rows: usize) -> Result<RecordBatch> {
    Ok(RecordBatch::try_new_with_options(
        schema.clone(),
        columns,
        &RecordBatchOptions::new().with_row_count(Some(rows)),
    )?)
}

/// The fields of a struct array, each null wherever the struct is.
pub fn struct_children(array: &dyn Array) -> Result<Vec<ArrayRef>> {
    let columns = array.as_struct().columns();
    let Some(nulls) = array.nulls().filter(|nulls| nulls.null_count() > 0) else { return Ok(columns.to_vec()) };
    let absent = arrow::array::BooleanArray::new(!nulls.inner(), None);
    let masked = |column: &ArrayRef| match column.data_type() {
        Arrow::Null => Ok(column.clone()),
        _ => Ok(arrow::compute::nullif(column, &absent)?),
    };
    columns.iter().map(masked).collect()
}
