//! Which types convert to which, and which conversions can give null.

use flintframe_plan::DataType::{self, *};
use flintframe_plan::Error;

use super::CastMode;
use crate::coerce::{decimal_of, numeric_rank};

pub(crate) fn is_instant(data_type: &DataType) -> bool {
    matches!(data_type, Date | Timestamp | TimestampNtz)
}

/// An instant, or one with nanoseconds.
pub(crate) fn is_any_instant(data_type: &DataType) -> bool {
    is_instant(data_type) || matches!(data_type, TimestampNanos { .. })
}

/// A type with no parts that Spark can store: not void, a shape or the legacy calendar interval.
pub fn is_atomic(data_type: &DataType) -> bool {
    !data_type.is_nested() && !matches!(data_type, Null | CalendarInterval | Spatial { .. })
}

fn is_exact(data_type: &DataType) -> bool {
    data_type.is_numeric() && !data_type.is_floating()
}

fn same_interval_kind(from: &DataType, to: &DataType) -> bool {
    matches!(
        (from, to),
        (YearMonthInterval { .. }, YearMonthInterval { .. }) | (DayTimeInterval { .. }, DayTimeInterval { .. })
    )
}

/// Whether both are arrays, maps or structs whose parts pass `convertible` and have room for their nulls.
fn parts_convert(
    from: &DataType,
    to: &DataType,
    adds_nulls: bool,
    convertible: &dyn Fn(&DataType, &DataType) -> bool,
) -> bool {
    let part = |from: &DataType, has_nulls: bool, to: &DataType, takes_nulls: bool| {
        convertible(from, to) && (takes_nulls || !(has_nulls || (adds_nulls && can_give_null(from, to))))
    };
    match (from, to) {
        (Array { element: from, contains_null: has }, Array { element: to, contains_null: takes }) => {
            part(from, *has, to, *takes)
        }
        (
            Map { key, value, value_contains_null: has },
            Map { key: to_key, value: to_value, value_contains_null: takes },
        ) => part(key, false, to_key, false) && part(value, *has, to_value, *takes),
        (Struct { fields: from }, Struct { fields: to }) => {
            from.len() == to.len()
                && from
                    .iter()
                    .zip(to.iter())
                    .all(|(from, to)| part(&from.data_type, from.nullable, &to.data_type, to.nullable))
        }
        _ => false,
    }
}

/// Whether `CAST` is allowed between these types.
pub fn can_cast(from: &DataType, to: &DataType, mode: CastMode) -> bool {
    let legacy = mode == CastMode::Legacy;
    match (from, to) {
        _ if from == to => true,
        (Null, _) => true,
        (Spatial { geography, srid }, Spatial { geography: to_geography, srid: to_srid }) => match to_srid {
            None if geography == to_geography => true,
            _ => srid == to_srid && (*geography || *srid == Some(4326)),
        },
        (Spatial { .. }, _) | (_, Spatial { .. }) => false,
        (_, String | Char { .. } | Varchar { .. }) => true,
        (TimestampNanos { .. }, _) => is_any_instant(to),
        (_, TimestampNanos { .. }) => is_instant(from) || *from == String,
        (Variant, _) => !to.contains(&|part| !fits_variant(part) || matches!(part, Map { key, .. } if **key != String)),
        (_, Variant) => !from.contains(&|part| !fits_variant(part) || matches!(part, Map { .. } | Struct { .. })),
        (String, _) => !to.is_nested() && *to != Null,
        (_, Binary) => legacy && from.is_integral(),
        (Time { .. }, _) => matches!(to, Time { .. } | Timestamp | TimestampNtz) || is_exact(to),
        (TimestampNtz | Timestamp, Time { .. }) => true,
        _ if is_instant(from) && is_instant(to) => true,
        (Boolean, Timestamp) | (Date | Timestamp, Boolean) => legacy,
        (_, Boolean | Timestamp) => from.is_numeric(),
        (Boolean | Timestamp, _) => to.is_numeric(),
        (Date, _) => legacy && to.is_numeric(),
        _ if from.is_numeric() => to.is_numeric() || (is_exact(from) && to.is_ansi_interval()),
        _ if from.is_ansi_interval() => is_exact(to) || same_interval_kind(from, to),
        _ => parts_convert(from, to, mode != CastMode::Ansi, &|from, to| can_cast(from, to, mode)),
    }
}

fn fits_variant(data_type: &DataType) -> bool {
    !data_type.is_ansi_interval()
        && !matches!(data_type, CalendarInterval | Time { .. } | TimestampNanos { .. } | Spatial { .. })
}

/// Whether Spark regards the conversion as one that keeps every value.
pub fn can_up_cast(from: &DataType, to: &DataType) -> bool {
    match (from, to) {
        _ if from == to => true,
        (Null, _)
        | (Date, Timestamp | TimestampNtz)
        | (Timestamp, TimestampNtz | Long)
        | (TimestampNtz | Long, Timestamp) => true,
        (_, String) => !from.is_nested(),
        (Decimal { .. }, _) | (_, Decimal { .. }) => {
            holds_digits(from, to) && !(to.is_integral() && decimal_of(from) == decimal_of(to))
        }
        _ if from.is_numeric() && to.is_numeric() => numeric_rank(from) < numeric_rank(to),
        _ => same_interval_kind(from, to) || parts_convert(from, to, false, &can_up_cast),
    }
}

/// Whether a value may be stored in a column of the other type, and passed where that type is expected.
pub fn can_store(from: &DataType, to: &DataType) -> bool {
    match (from, to) {
        _ if from == to => true,
        (Null, _) | (Time { .. }, Time { .. }) | (TimestampNanos { .. }, Date) => true,
        (_, TimestampNanos { .. }) => is_any_instant(from),
        (Spatial { geography, .. }, _) => *to == Spatial { geography: *geography, srid: None },
        (_, String | Char { .. } | Varchar { .. }) => !from.is_nested(),
        _ if from.is_nested() => parts_convert(from, to, false, &can_store),
        _ => {
            (from.is_numeric() && to.is_numeric())
                || (is_instant(from) && is_instant(to))
                || same_interval_kind(from, to)
        }
    }
}

/// Whether both are integers or decimals, and `to` has as many digits on each side of the point.
pub(crate) fn holds_digits(from: &DataType, to: &DataType) -> bool {
    matches!((digits(from), digits(to)), (Some(from), Some(to)) if to.0 >= from.0 && to.1 >= from.1)
}

fn digits(data_type: &DataType) -> Option<(i32, i32)> {
    decimal_of(data_type).map(|(precision, scale)| (i32::from(precision) - i32::from(scale), scale.into()))
}

/// Whether Spark describes the result as nullable though the input is not.
pub fn can_give_null(from: &DataType, to: &DataType) -> bool {
    match (from, to) {
        _ if from == to => false,
        (Null, _) | (String, Binary) | (Timestamp, Date) | (Date, Timestamp) => false,
        (TimestampNanos { zoned: true, .. }, Date) => false,
        (Variant | String, _) => true,
        (_, String) => false,
        (Timestamp, Byte | Short | Int) | (Time { .. }, Byte | Short) | (Float | Double, Timestamp) => true,
        (_, Date | CalendarInterval) | (Date, _) => true,
        (Boolean, Decimal { .. }) => !holds_digits(&DataType::decimal(1, 0), to),
        // One more whole digit absorbs any carry from rounding.
        (Decimal { .. }, Decimal { .. }) if digits(to).map(|to| to.0) > digits(from).map(|from| from.0) => false,
        (_, Decimal { .. }) => !holds_digits(from, to),
        _ => from.is_numeric() && !from.is_integral() && to.is_integral(),
    }
}

/// Whether no value can make the conversion raise an error.
pub(super) fn is_infallible(from: &DataType, to: &DataType, mode: CastMode) -> bool {
    match (from, to) {
        (Null, _) | (_, String) | (String, Binary) | (Timestamp | TimestampNtz, Date) => true,
        _ if mode == CastMode::Try => true,
        _ if !(from.is_numeric() || *from == Boolean) => mode == CastMode::Legacy && *from == String && to.is_numeric(),
        (_, Boolean | Float | Double) => true,
        _ if mode == CastMode::Legacy => to.is_numeric(),
        (_, Decimal { .. }) => !can_give_null(from, to),
        _ => to.is_integral() && numeric_rank(from) < numeric_rank(to) && !matches!(from, Decimal { .. }),
    }
}

/// The error for a cast that is not allowed, with the nearest thing that is.
pub(super) fn refusal(from: &DataType, to: &DataType, mode: CastMode) -> Error {
    let (class, advice) = match (from, to) {
        (_, Date) if from.is_numeric() => {
            ("DATATYPE_MISMATCH.CAST_WITH_FUNC_SUGGESTION", " Use `date_from_unix_date` for a count of days.")
        }
        (Date, _) if to.is_numeric() => {
            ("DATATYPE_MISMATCH.CAST_WITH_FUNC_SUGGESTION", " Use `unix_date` for a count of days.")
        }
        _ if mode == CastMode::Ansi && can_cast(from, to, CastMode::Legacy) => {
            ("DATATYPE_MISMATCH.CAST_WITH_CONF_SUGGESTION", " It is allowed when spark.sql.ansi.enabled is false.")
        }
        _ => ("DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION", ""),
    };
    Error::analysis(class, format!("There is no cast from {} to {}.{advice}", from.sql(), to.sql()))
}
