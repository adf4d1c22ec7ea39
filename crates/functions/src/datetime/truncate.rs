//! The start of the year, week, hour or other unit that a value lies in.

use flintframe_expr::Expr;
use flintframe_expr::datetime::{Civil, MICROS_PER_SECOND, Zone, weekday};
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Result};

use super::mode::{Mode, in_range};
use super::unit::Unit;
use crate::string::Compiled;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define("trunc", "date fmt", trunc), define("date_trunc", "fmt ts", date_trunc)];

const ALIASES: [(&str, Unit); 5] = [
    ("YYYY", Unit::Months(12)),
    ("YY", Unit::Months(12)),
    ("MON", Unit::Months(1)),
    ("MM", Unit::Months(1)),
    ("DD", Unit::Days(1)),
];

/// An unknown unit gives null.
fn units(name: &Expr) -> Compiled<Option<Unit>> {
    Compiled::new(name, |name| Ok(Unit::find(name, &ALIASES)))
}

/// `None` for a unit shorter than a week.
fn first_day(days: i32, unit: Unit) -> Option<i64> {
    match unit {
        Unit::Days(7) => Some(i64::from(days) - i64::from(weekday(days.into()))),
        Unit::Months(months) => {
            let date = Civil::of(days);
            Some(Civil { month: date.month - (date.month - 1) % months as u32, day: 1, ..date }.days())
        }
        _ => None,
    }
}

fn trunc(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::Date, DataType::String])?;
    let units = units(call.expr(1));
    Ok(call.nullable_kernel(DataType::Date, move |args| {
        let mut units = units.cache();
        args.map::<(i32, Text), i32>(|(days, unit)| {
            units
                .get(unit)?
                .and_then(|unit| first_day(days, unit))
                .map_or(Ok(None), |first| in_range(first.try_into().ok(), "`trunc`"))
        })
    }))
}

fn first_instant(zone: Zone, instant: i64, unit: Unit) -> Option<i64> {
    match unit.micros().filter(|_| !matches!(unit, Unit::Days(7))) {
        Some(size @ ..=MICROS_PER_SECOND) => instant.checked_sub(instant.rem_euclid(size)),
        Some(size) => {
            let local = zone.to_local(instant);
            zone.to_instant_from(local.checked_sub(local.rem_euclid(size))?, instant)
        }
        None => zone.join(first_day(zone.date(instant), unit)?, 0),
    }
}

fn date_trunc(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[DataType::String, DataType::Timestamp])?;
    let (units, mode) = (units(call.expr(0)), Mode::of(call)?);
    let function = mode.function(call.name, move |args| {
        let mut units = units.cache();
        args.map::<(Text, i64), i64>(|(unit, instant)| {
            units.get(unit)?.map_or(Ok(None), |unit| in_range(first_instant(mode.zone, instant, unit), "`date_trunc`"))
        })
    });
    Ok(function.call(call.exprs(), DataType::Timestamp, true))
}
