//! Arrow data from outside the engine, as Spark types in the engine's layouts.

use std::cell::Cell;
use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, Int64Array, IntervalMonthDayNanoArray, ListArray, MapArray, StructArray, new_null_array,
};
use arrow::compute::{CastOptions, cast_with_options};
use arrow::datatypes::{
    DataType as Arrow, Field as ArrowField, IntervalDayTimeType, IntervalMonthDayNano, IntervalMonthDayNanoType,
    IntervalUnit, TimeUnit,
};
use flintframe_expr::kernel::{Output, natives};
use flintframe_expr::layout::{arrow_fields, arrow_type, element_field, entries_field, entry_fields};
use flintframe_plan::{DataType, Error, Field, MAX_PRECISION, Result, recurse};

const EXTENSION_KEY: &str = "ARROW:extension:name";
const VARIANT_EXTENSION: &str = "arrow.parquet.variant";

/// The Spark field that holds every value of an Arrow field.
pub fn field(field: &ArrowField) -> Result<Field> {
    let is_variant = field.metadata().get(EXTENSION_KEY).is_some_and(|name| name == VARIANT_EXTENSION);
    let data_type = if is_variant { DataType::Variant } else { data_type(field.data_type())? };
    Ok(Field::new(field.name(), data_type, field.is_nullable()))
}

/// The Spark type that holds every value of an Arrow type. Unsigned integers take the next wider type.
pub fn data_type(arrow: &Arrow) -> Result<DataType> {
    use Arrow::*;
    Ok(match arrow {
        Null => DataType::Null,
        Boolean => DataType::Boolean,
        Int8 => DataType::Byte,
        Int16 | UInt8 => DataType::Short,
        Int32 | UInt16 => DataType::Int,
        Int64 | UInt32 => DataType::Long,
        UInt64 => DataType::decimal(20, 0),
        Float16 | Float32 => DataType::Float,
        Float64 => DataType::Double,
        Decimal32(precision, scale)
        | Decimal64(precision, scale)
        | Decimal128(precision, scale)
        | Decimal256(precision, scale)
            if *precision <= MAX_PRECISION =>
        {
            DataType::decimal(*precision, *scale)
        }
        Utf8 | LargeUtf8 | Utf8View => DataType::String,
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => DataType::Binary,
        Date32 | Date64 => DataType::Date,
        Timestamp(_, Some(_)) => DataType::Timestamp,
        Timestamp(_, None) => DataType::TimestampNtz,
        Time64(TimeUnit::Nanosecond) => DataType::Time { precision: 9 },
        Time32(_) | Time64(_) => DataType::Time { precision: 6 },
        Duration(_) | Interval(IntervalUnit::DayTime) => DataType::DAY_TO_SECOND,
        Interval(IntervalUnit::YearMonth) => DataType::YEAR_TO_MONTH,
        Interval(IntervalUnit::MonthDayNano) => DataType::CalendarInterval,
        Dictionary(_, values) => data_type(values)?,
        RunEndEncoded(_, values) => data_type(values.data_type())?,
        List(element) | LargeList(element) | ListView(element) | LargeListView(element) | FixedSizeList(element, _) => {
            DataType::array(recurse(|| field(element))?.data_type, element.is_nullable())
        }
        Struct(fields) => {
            DataType::structure(recurse(|| fields.iter().map(|each| field(each)).collect::<Result<Vec<_>>>())?)
        }
        Map(entries, _) => match entries.data_type() {
            Struct(pair) if pair.len() == 2 => {
                let (key, value) = recurse(|| (field(&pair[0]), field(&pair[1])));
                DataType::map(key?.data_type, value?.data_type, pair[1].is_nullable())
            }
            _ => return Err(unsupported(arrow)),
        },
        _ => return Err(unsupported(arrow)),
    })
}

fn unsupported(arrow: &Arrow) -> Error {
    let message =
        format!("Arrow's type {arrow} has no Spark type that can hold it. Cast the column before passing it on.");
    Error::unsupported("UNSUPPORTED_ARROWTYPE", message)
}

/// An array in the layout of `to`, which is the type that `data_type` gave or a wider one.
/// A struct's fields are found by name, in any letter case, and those that it lacks are null.
pub fn array(array: &ArrayRef, to: &DataType) -> Result<ArrayRef> {
    let layout = arrow_type(to);
    match (array.data_type(), to) {
        (Arrow::Null, _) | (_, DataType::Null) => Ok(new_null_array(&layout, array.len())),
        (Arrow::Dictionary(_, values), _) if values.is_nested() => self::array(&cast(array, values)?, to),
        (Arrow::Dictionary(..), _) => {
            let dictionary = array.as_any_dictionary();
            cast(&dictionary.with_values(self::array(dictionary.values(), to)?), &layout)
        }
        (Arrow::RunEndEncoded(_, values), _) => self::array(&cast(array, values.data_type())?, to),
        (Arrow::List(_), DataType::Array { element, .. }) => {
            let list = array.as_list::<i32>();
            let values = recurse(|| self::array(list.values(), element))?;
            let field = element_field(values.data_type().clone());
            Ok(Arc::new(ListArray::try_new(field, list.offsets().clone(), values, list.nulls().cloned())?))
        }
        (
            Arrow::LargeList(field)
            | Arrow::ListView(field)
            | Arrow::LargeListView(field)
            | Arrow::FixedSizeList(field, _),
            DataType::Array { .. },
        ) => self::array(&cast(array, &Arrow::List(Arc::new(field.as_ref().clone().with_nullable(true))))?, to),
        (Arrow::Map(..), DataType::Map { key, value, .. }) => map(array.as_map(), key, value),
        (Arrow::Struct(_), DataType::Struct { fields }) => structure(array.as_struct(), fields),
        (Arrow::Struct(_), DataType::Variant) => {
            if array.as_struct().column_by_name("typed_value").is_some() {
                let stored = data_type(array.data_type())?;
                return flintframe_expr::variant::unshred(&self::array(array, &stored)?, &stored);
            }
            structure(array.as_struct(), &["metadata", "value"].map(|name| Field::new(name, DataType::Binary, true)))
        }
        (Arrow::Timestamp(unit, _), DataType::Timestamp | DataType::TimestampNtz)
        | (Arrow::Duration(unit), DataType::DayTimeInterval { .. }) => in_microseconds(array, *unit, &layout),
        (Arrow::Interval(IntervalUnit::DayTime), DataType::DayTimeInterval { .. }) => {
            let parts = array.as_primitive::<IntervalDayTimeType>();
            let millis: Int64Array =
                parts.unary(|each| i64::from(each.days) * 86_400_000 + i64::from(each.milliseconds));
            in_microseconds(&millis, TimeUnit::Millisecond, &layout)
        }
        (Arrow::Interval(IntervalUnit::MonthDayNano), DataType::CalendarInterval) => {
            let shorten =
                |each: IntervalMonthDayNano| IntervalMonthDayNano { nanoseconds: each.nanoseconds / 1000, ..each };
            let intervals: IntervalMonthDayNanoArray = array.as_primitive::<IntervalMonthDayNanoType>().unary(shorten);
            Ok(Arc::new(intervals))
        }
        (Arrow::Int32, DataType::YearMonthInterval { .. }) => Ok(i32::array(
            natives(array).map_or_else(Vec::new, |months| months.to_vec()),
            array.nulls().cloned(),
            &layout,
        )),
        (Arrow::FixedSizeBinary(_), _) => self::array(&cast(array, &Arrow::Binary)?, to),
        (from, _) if *from == layout => Ok(array.clone()),
        _ => cast(array, &layout),
    }
}

fn cast(array: &dyn Array, to: &Arrow) -> Result<ArrayRef> {
    cast_with_options(array, to, &CastOptions { safe: false, ..CastOptions::default() }).map_err(|error| {
        Error::runtime(
            "CAST_INVALID_INPUT",
            format!("A column of Arrow's {} cannot be read as {to}: {error}", array.data_type()),
        )
    })
}

pub(crate) const NANOSECONDS_DROPPED: &str = "FAILED_READ_FILE.NANOSECONDS_DROPPED";

thread_local! {
    static IS_EXACT: Cell<bool> = const { Cell::new(false) };
}

/// Does work in which a nanosecond that would be dropped is an error. Readers import arrays deep within their decoding.
pub(crate) fn exactly<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_EXACT.set(self.0);
        }
    }
    let _restore = Restore(IS_EXACT.replace(true));
    work()
}

/// Nanoseconds round down, so that an instant before 1970 stays within its own microsecond.
fn in_microseconds(array: &dyn Array, unit: TimeUnit, layout: &Arrow) -> Result<ArrayRef> {
    let counts = natives::<i64>(array).ok_or_else(|| unsupported(array.data_type()))?;
    let counts = Int64Array::new(counts, array.nulls().cloned());
    let scaled = |factor: i64| -> Result<Int64Array> {
        counts.try_unary(|count| {
            let message = || format!("The time value {count} ({unit:?}s) is too large to hold in microseconds.");
            count.checked_mul(factor).ok_or_else(|| Error::arithmetic("DATETIME_OVERFLOW", message()))
        })
    };
    let micros = match unit {
        TimeUnit::Second => scaled(1_000_000)?,
        TimeUnit::Millisecond => scaled(1000)?,
        TimeUnit::Microsecond => counts,
        TimeUnit::Nanosecond if IS_EXACT.get() && counts.iter().flatten().any(|count| count % 1000 != 0) => {
            let message = "A time has nanoseconds, and only microseconds can be kept. Drop the rest with the option nanoseconds=truncate.";
            return Err(Error::execution(NANOSECONDS_DROPPED, message));
        }
        TimeUnit::Nanosecond => counts.unary(|count| count.div_euclid(1000)),
    };
    Ok(arrow::array::make_array(micros.into_data().into_builder().data_type(layout.clone()).build()?))
}

fn map(map: &MapArray, key: &DataType, value: &DataType) -> Result<ArrayRef> {
    let columns = recurse(|| Result::<_>::Ok(vec![array(map.keys(), key)?, array(map.values(), value)?]))?;
    let entries = StructArray::try_new(entry_fields(arrow_type(key), arrow_type(value)), columns, None)?;
    let field = entries_field(arrow_type(key), arrow_type(value));
    Ok(Arc::new(MapArray::try_new(field, map.offsets().clone(), entries, map.nulls().cloned(), false)?))
}

fn structure(source: &StructArray, fields: &[Field]) -> Result<ArrayRef> {
    let names = source.column_names();
    let column = |(place, field): (usize, &Field)| {
        // The same place comes first, since a struct may repeat a name.
        let found = (names.get(place) == Some(&field.name.as_str()))
            .then_some(place)
            .or_else(|| names.iter().position(|name| *name == field.name))
            .or_else(|| names.iter().position(|name| name.to_lowercase() == field.name.to_lowercase()));
        match found {
            Some(found) => recurse(|| array(source.column(found), &field.data_type)),
            None => Ok(new_null_array(&arrow_type(&field.data_type), source.len())),
        }
    };
    let columns = fields.iter().enumerate().map(column).collect::<Result<_>>()?;
    Ok(Arc::new(StructArray::try_new_with_length(
        arrow_fields(fields),
        columns,
        source.nulls().cloned(),
        source.len(),
    )?))
}
