//! The type in which values of different types meet.

use flintframe_plan::DataType::{self, *};
use flintframe_plan::{Field, MAX_PRECISION, Settings};

use crate::cast::{can_give_null, holds_digits, is_any_instant, is_atomic, is_instant, without_nanos};

type Meet = fn(&DataType, &DataType, &Settings) -> Option<DataType>;

/// The type of a `CASE`, a union's column or an array's elements. That of no types is void.
pub fn common_type(types: &[DataType], settings: &Settings) -> Option<DataType> {
    fn is_text(data_type: &DataType) -> bool {
        if let Array { element, .. } = data_type { is_text(element) } else { *data_type == String }
    }
    // The legacy rules are not associative: a number and a date meet only by way of text, so text goes first.
    let early = |data_type: &&DataType| !settings.ansi && is_text(data_type);
    let mut ordered = types.iter().filter(early).chain(types.iter().filter(|data_type| !early(data_type)));
    ordered.try_fold(Null, |common, next| wider_type(&common, next, settings))
}

/// As `common_type`, but text meets only text: the type of `greatest` and of a `VALUES` column.
pub fn common_type_without_strings(types: &[DataType], settings: &Settings) -> Option<DataType> {
    types.iter().try_fold(Null, |common, next| wider_without_strings(&common, next, settings))
}

/// The `common_type` of two.
pub fn wider_type(left: &DataType, right: &DataType, settings: &Settings) -> Option<DataType> {
    match (left, right) {
        _ if left.is_nested() && right.is_nested() => meet_parts(left, right, settings, wider_type),
        (String, other) | (other, String) if is_atomic(other) => meet_text(other, settings),
        _ => wider_without_strings(left, right, settings),
    }
}

fn meet_text(other: &DataType, settings: &Settings) -> Option<DataType> {
    match other {
        Binary | Boolean if !settings.ansi => None,
        _ if !settings.ansi => Some(String),
        _ if other.is_integral() => Some(Long),
        _ if other.is_numeric() => Some(Double),
        _ => (!other.is_ansi_interval()).then(|| other.clone()),
    }
}

fn wider_without_strings(left: &DataType, right: &DataType, settings: &Settings) -> Option<DataType> {
    match (left, right) {
        _ if left.is_nested() && right.is_nested() => meet_parts(left, right, settings, wider_without_strings),
        (Decimal { .. }, Float | Double) | (Float | Double, Decimal { .. }) => Some(Double),
        _ => {
            tightest_type(left, right, settings).or_else(|| Some(wider_decimal(decimal_of(left)?, decimal_of(right)?)))
        }
    }
}

/// The one of two types that holds the other's values, or their nearest kin: no decimal grows and no text is read.
pub fn tightest_type(left: &DataType, right: &DataType, settings: &Settings) -> Option<DataType> {
    match (left, right) {
        _ if left == right => Some(left.clone()),
        (Null, other) | (other, Null) => Some(other.clone()),
        (decimal @ Decimal { .. }, other) | (other, decimal @ Decimal { .. }) => {
            (other.is_integral() && holds_digits(other, decimal)).then(|| decimal.clone())
        }
        _ if left.is_numeric() && right.is_numeric() => {
            match std::cmp::max_by_key(left, right, |each| numeric_rank(each)) {
                Float if settings.ansi => Some(Double),
                wider => Some(wider.clone()),
            }
        }
        _ if is_instant(left) && is_instant(right) => {
            Some(if *left == Timestamp || *right == Timestamp { Timestamp } else { TimestampNtz })
        }
        (TimestampNanos { precision, zoned }, other) | (other, TimestampNanos { precision, zoned })
            if is_any_instant(other) =>
        {
            let finer = if let TimestampNanos { precision: own, .. } = other { precision.max(own) } else { precision };
            Some(TimestampNanos { precision: *finer, zoned: *zoned || without_nanos(other) == Timestamp })
        }
        (Spatial { geography, .. }, Spatial { geography: other, .. }) if geography == other => {
            Some(Spatial { geography: *geography, srid: None })
        }
        (Time { precision }, Time { precision: other }) => Some(Time { precision: *precision.max(other) }),
        (YearMonthInterval { start, end }, YearMonthInterval { start: other_start, end: other_end }) => {
            Some(YearMonthInterval { start: *start.min(other_start), end: *end.max(other_end) })
        }
        (DayTimeInterval { start, end }, DayTimeInterval { start: other_start, end: other_end }) => {
            Some(DayTimeInterval { start: *start.min(other_start), end: *end.max(other_end) })
        }
        _ => meet_parts(left, right, settings, tightest_type),
    }
}

fn meet_parts(left: &DataType, right: &DataType, settings: &Settings, meet: Meet) -> Option<DataType> {
    let part = |left: &DataType, right: &DataType, has_nulls: bool| {
        let common = meet(left, right, settings)?;
        let nullable = has_nulls || can_give_null(left, &common) || can_give_null(right, &common);
        Some((common, nullable))
    };
    match (left, right) {
        _ if left == right => Some(left.clone()),
        (Array { element, contains_null }, Array { element: other, contains_null: other_nulls }) => {
            part(element, other, *contains_null || *other_nulls)
                .map(|(element, nullable)| DataType::array(element, nullable))
        }
        (
            Map { key, value, value_contains_null },
            Map { key: other_key, value: other_value, value_contains_null: other_nulls },
        ) => {
            let (key, _) = part(key, other_key, false).filter(|(_, nullable)| !nullable)?;
            part(value, other_value, *value_contains_null || *other_nulls)
                .map(|(value, nullable)| DataType::map(key, value, nullable))
        }
        (Struct { fields }, Struct { fields: others }) if fields.len() == others.len() => {
            let field = |(left, right): (&Field, &Field)| {
                let (data_type, nullable) = part(&left.data_type, &right.data_type, left.nullable || right.nullable)?;
                settings.same_name(&left.name, &right.name).then(|| Field::new(&left.name, data_type, nullable))
            };
            fields.iter().zip(others.iter()).map(field).collect::<Option<Vec<_>>>().map(DataType::structure)
        }
        _ => None,
    }
}

/// The precision and scale of a decimal, or of the decimal that stands for an integer type.
pub fn decimal_of(data_type: &DataType) -> Option<(u8, i8)> {
    match data_type {
        Byte => Some((3, 0)),
        Short => Some((5, 0)),
        Int => Some((10, 0)),
        Long => Some((20, 0)),
        Decimal { precision, scale } => Some((*precision, *scale)),
        _ => None,
    }
}

/// The decimal that holds both. Where that takes too many digits, places are given up.
pub fn wider_decimal(left: (u8, i8), right: (u8, i8)) -> DataType {
    let whole = |(precision, scale): (u8, i8)| i32::from(precision) - i32::from(scale);
    let scale = i32::from(left.1.max(right.1));
    let precision = whole(left).max(whole(right)) + scale;
    let excess = (precision - i32::from(MAX_PRECISION)).max(0);
    DataType::decimal((precision - excess) as u8, if excess > 0 { (scale - excess).max(0) } else { scale } as i8)
}

/// The place of a type among those that widen into each other; `None` for a decimal and all the rest.
pub(crate) fn numeric_rank(data_type: &DataType) -> Option<usize> {
    [Byte, Short, Int, Long, Float, Double].iter().position(|each| each == data_type)
}
