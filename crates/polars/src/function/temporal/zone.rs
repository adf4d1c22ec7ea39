//! Time zones and units.

use chrono::TimeZone;
use chrono_tz::{OffsetComponents, Tz};
use flintframe_plan::Result;

use super::timeline::{Ambiguous, Timeline, datetime_type};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{Numbers, Texts, numbers, try_numbers};

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("dt.convertTimeZone", |call| {
        let (column, timeline) = datetimes(call)?;
        Column::reinterpret(datetime_type(timeline.unit, Some(call.options.required("timeZone")?))?, &*column.array)
    }),
    Definition::elementwise("dt.replaceTimeZone", replace),
    Definition::elementwise("dt.baseUtcOffset", offset),
    Definition::elementwise("dt.dstOffset", offset),
    Definition::elementwise("dt.castTimeUnit", |call| {
        let (column, unit) = (call.column(0)?, call.options.required("timeUnit")?);
        match &column.dtype {
            DType::Datetime { zone, .. } => cast(&column, &DType::Datetime { unit, zone: zone.clone() }, true),
            DType::Duration { .. } => cast(&column, &DType::Duration { unit }, true),
            other => Err(call.refuse(other)),
        }
    }),
];

fn datetimes(call: &Call<'_>) -> Result<(Column, Timeline)> {
    let column = call.column(0)?;
    if !matches!(column.dtype, DType::Datetime { .. }) {
        return Err(error::compute(format!("`{}` takes datetimes, not the type {}.", call.function, column.dtype)));
    }
    let timeline = Timeline::of(&column.dtype)?;
    Ok((column, timeline))
}

/// The instant of a local time, by the `ambiguous` argument of its row.
#[inline]
pub(super) fn localize(
    timeline: Timeline,
    local: i64,
    ambiguous: Option<&str>,
    allows_gaps: bool,
) -> Result<Option<i64>> {
    match ambiguous {
        _ if timeline.zone.is_none() => Ok(Some(local)),
        Some(ambiguous) => timeline.localize(local, Ambiguous::parse(ambiguous)?, allows_gaps),
        None => Ok(None),
    }
}

/// Datetimes without a zone, as what the clocks of this type's zone show.
pub fn replace_zone(column: &Column, dtype: &DType) -> Result<Column> {
    let (timeline, ticks) = (Timeline::of(dtype)?, Numbers::<i64>::of(column)?);
    try_numbers(dtype, column.len(), |row| {
        ticks.get(row).map_or(Ok(None), |local| timeline.localize(local, Ambiguous::Raise, false))
    })
}

fn replace(call: &Call<'_>) -> Result<Column> {
    let (column, own) = datetimes(call)?;
    let dtype = datetime_type(own.unit, call.options.get("timeZone")?)?;
    let allows_gaps = match call.options.or("nonExistent", "raise")? {
        "raise" => false,
        "null" => true,
        other => return Err(error::value(format!("`nonExistent` is \"raise\" or \"null\", not {other:?}."))),
    };
    let (wanted, ticks, ambiguous) = (Timeline::of(&dtype)?, Numbers::<i64>::of(&column)?, Texts::of(call.input(1)?)?);
    try_numbers(&dtype, call.rows, |row| match (ticks.get(row), ambiguous.get(row)) {
        (Some(instant), Some("raise")) if own.zone == wanted.zone => Ok(Some(instant)),
        (Some(instant), ambiguous) => localize(wanted, own.local(instant), ambiguous, allows_gaps),
        (None, _) => Ok(None),
    })
}

fn offset(call: &Call<'_>) -> Result<Column> {
    let column = call.subject(|dtype| matches!(dtype, DType::Datetime { zone: Some(_), .. }))?;
    let (timeline, ticks) = (Timeline::of(&column.dtype)?, Numbers::<i64>::of(&column)?);
    let is_base = call.method() == "baseUtcOffset";
    numbers(&DType::Duration { unit: TimeUnit::Milliseconds }, call.rows, |row| {
        let rule = timeline.zone.unwrap_or(Tz::UTC).offset_from_utc_datetime(&timeline.naive(ticks.get(row)?)?);
        Some(if is_base { rule.base_utc_offset() } else { rule.dst_offset() }.num_milliseconds())
    })
}
