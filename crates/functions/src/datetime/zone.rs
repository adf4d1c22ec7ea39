//! Conversions between time zones.

use flintframe_expr::Expr;
use flintframe_expr::datetime::Zone;
use flintframe_expr::kernel::Text;
use flintframe_plan::{DataType, Result};

use super::mode::in_range;
use crate::string::Compiled;
use crate::{Argument, Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("from_utc_timestamp", "timestamp timezone", |call| {
        with_zone(call, |zone, instant| Some(zone.to_local(instant)))
    }),
    define("to_utc_timestamp", "timestamp timezone", |call| with_zone(call, Zone::to_instant)),
    define("convert_timezone", "sourceTz targetTz sourceTs?", convert_timezone),
];

fn with_zone(call: &mut Call<'_>, convert: fn(Zone, i64) -> Option<i64>) -> Result<Expr> {
    call.coerce_all(&[DataType::Timestamp, DataType::String])?;
    let zones = Compiled::new(call.expr(1), Zone::parse);
    Ok(call.kernel(DataType::Timestamp, move |args| {
        let mut zones = zones.cache();
        args.map::<(i64, Text), i64>(|(micros, zone)| {
            in_range(convert(*zones.get(zone)?, micros), "changing the time zone")
        })
    }))
}

fn convert_timezone(call: &mut Call<'_>) -> Result<Expr> {
    if call.count() == 2 {
        call.args.insert(0, Argument::new(Expr::string(call.settings().time_zone.as_str()), "current_timezone()"));
    }
    call.coerce_all(&[DataType::String, DataType::String, DataType::TimestampNtz])?;
    let [sources, targets] = [0, 1].map(|index| Compiled::new(call.expr(index), Zone::parse));
    Ok(call.kernel(DataType::TimestampNtz, move |args| {
        let (mut sources, mut targets) = (sources.cache(), targets.cache());
        args.map::<(Text, Text, i64), i64>(|(source, target, local)| {
            let (source, target) = (sources.get(source)?, targets.get(target)?);
            in_range(source.to_instant(local).map(|instant| target.to_local(instant)), "changing the time zone")
        })
    }))
}
