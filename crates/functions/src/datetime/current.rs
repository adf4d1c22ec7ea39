//! The moment at which the query began.

use flintframe_expr::Expr;
use flintframe_expr::datetime::{Zone, truncate_time};
use flintframe_plan::{DataType, Error, Result};

use super::mode::rename;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("current_timestamp now", "", |call| Ok(Expr::of(call.environment.now, DataType::Timestamp))),
    define("localtimestamp", "", |call| {
        Ok(Expr::of(zone(call)?.to_local(call.environment.now), DataType::TimestampNtz))
    }),
    define("current_date curdate", "", |call| {
        rename(call, "current_date");
        Ok(Expr::of(zone(call)?.date(call.environment.now), DataType::Date))
    }),
    define("current_time localtime", "precision?", current_time),
    define("current_timezone", "", |call| Ok(Expr::string(call.settings().time_zone.as_str()))),
];

fn zone(call: &Call<'_>) -> Result<Zone> {
    Zone::session(call.settings())
}

fn current_time(call: &mut Call<'_>) -> Result<Expr> {
    call.default(0, Expr::int(6), "6");
    call.coerce(0, &DataType::Int)?;
    rename(call, "current_time");
    let Some(precision @ 0..=9) = call.constant(0)?.constant::<i32>()? else {
        let message = format!("The precision of `current_time` must be from 0 to 9, but is {}.", call.args[0].label);
        return Err(Error::analysis("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", message));
    };
    let (precision, (_, micros)) = (precision as u8, zone(call)?.split(call.environment.now));
    Ok(Expr::of(truncate_time(micros * 1000, precision), DataType::Time { precision }))
}
