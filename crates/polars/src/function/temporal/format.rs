//! Dates, times and durations as text.

use std::fmt::Write;

use chrono::TimeZone;
use chrono::format::{Item, StrftimeItems};
use chrono_tz::Tz;
use flintframe_plan::Result;

use super::timeline::{Timeline, out_of_range};
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::function::cast::cast;
use crate::function::kernel::{Numbers, written};

fn iso_pattern(dtype: &DType, separator: &str) -> String {
    match dtype {
        DType::Datetime { unit, zone } => {
            format!("%F{separator}%T%.{}f{}", unit.per_second().ilog10(), if zone.is_some() { "%:z" } else { "" })
        }
        DType::Date => "%F".into(),
        _ => "%T%.f".into(),
    }
}

/// Writes each value by a `strftime` pattern, or by `"iso"`, `"iso:strict"` or `"polars"`.
pub fn format(column: &Column, pattern: &str) -> Result<Column> {
    let (dtype, ticks) = (&column.dtype, Numbers::<i64>::of(&cast(column, &DType::Int64, true)?)?);
    if let DType::Duration { unit } = *dtype {
        let write = match pattern {
            "iso" | "iso:strict" => write_iso_duration,
            "polars" => write_duration,
            _ => {
                return Err(error::invalid_operation(format!(
                    "A duration is written as \"iso\" or \"polars\", not {pattern:?}."
                )));
            }
        };
        return written(column.len(), |row, out| {
            Ok(ticks.get(row).map(|ticks| write(out, ticks, unit)).transpose()?.is_some())
        });
    }
    let pattern = match pattern {
        "iso" => iso_pattern(dtype, " "),
        "iso:strict" => iso_pattern(dtype, "T"),
        "polars" => return Err(error::invalid_operation("The format \"polars\" is only for durations.")),
        other => other.to_owned(),
    };
    let refuse = || error::compute(format!("The type {dtype} cannot be written with the format {pattern:?}."));
    let items: Vec<Item<'_>> = StrftimeItems::new(&pattern).parse().map_err(|_| refuse())?;
    let timeline = Timeline::of(dtype)?;
    written(column.len(), |row, out| {
        let Some(ticks) = ticks.get(row) else { return Ok(false) };
        let outcome = if *dtype == DType::Date {
            let midnight = chrono::DateTime::from_timestamp(ticks * 86_400, 0).ok_or_else(out_of_range)?;
            midnight.date_naive().format_with_items(items.iter()).write_to(out)
        } else {
            let naive = timeline.naive(ticks).ok_or_else(out_of_range)?;
            match dtype {
                DType::Time => naive.time().format_with_items(items.iter()).write_to(out),
                DType::Datetime { zone: None, .. } => naive.format_with_items(items.iter()).write_to(out),
                _ => timeline
                    .zone
                    .unwrap_or(Tz::UTC)
                    .from_utc_datetime(&naive)
                    .format_with_items(items.iter())
                    .write_to(out),
            }
        };
        outcome.map(|()| true).map_err(|_| refuse())
    })
}

/// Days, hours, minutes and seconds, and the nanoseconds that remain.
fn parts(ticks: i64, unit: TimeUnit) -> ([i64; 4], i64) {
    let seconds = ticks / unit.per_second();
    (
        [seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60],
        ticks % unit.per_second() * unit.nanoseconds(),
    )
}

fn write_iso_duration(out: &mut String, ticks: i64, unit: TimeUnit) -> std::fmt::Result {
    let (whole, nanoseconds) = parts(ticks, unit);
    let [days, hours, minutes, seconds] = whole.map(i64::abs);
    out.push_str(if ticks < 0 { "-P" } else { "P" });
    if days > 0 {
        write!(out, "{days}D")?;
    }
    if days == 0 || ticks % unit.per_day() != 0 {
        out.push('T');
    }
    for (count, letter) in [(hours, 'H'), (minutes, 'M')].into_iter().filter(|(count, _)| *count > 0) {
        write!(out, "{count}{letter}")?;
    }
    if seconds > 0 || nanoseconds != 0 || ticks == 0 {
        write!(out, "{seconds}.{:09}", nanoseconds.abs())?;
        out.truncate(out.trim_end_matches('0').trim_end_matches('.').len());
        out.push('S');
    }
    Ok(())
}

/// As in the box: `1d 2h 500ms`.
pub fn write_duration(out: &mut String, ticks: i64, unit: TimeUnit) -> std::fmt::Result {
    const FRACTIONS: [(i64, &str); 3] = [(1_000_000, "ms"), (1000, "µs"), (1, "ns")];
    let (whole, nanoseconds) = parts(ticks, unit);
    let is_exact =
        |(size, _): &(i64, &str)| if ticks == 0 { *size == unit.nanoseconds() } else { nanoseconds % size == 0 };
    let fraction = FRACTIONS.into_iter().find(is_exact).map(|(size, name)| (nanoseconds / size, name));
    let shown = whole.into_iter().zip(["d", "h", "m", "s"]).filter(|(count, _)| *count != 0);
    for (place, (count, name)) in shown.chain(fraction.filter(|(count, _)| *count != 0 || ticks == 0)).enumerate() {
        write!(out, "{}{count}{name}", if place > 0 { " " } else { "" })?;
    }
    Ok(())
}
