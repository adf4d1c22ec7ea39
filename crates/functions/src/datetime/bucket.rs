//! `time_bucket`: the start of the fixed-size span that a timestamp lies in.

use flintframe_expr::Expr;
use flintframe_expr::cast::literal_label;
use flintframe_expr::datetime::{Civil, MICROS_PER_DAY, Zone};
use flintframe_plan::{DataType, Error, Result};

use super::mode::{Mode, in_range, is_timestamp, require};
use super::shift;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("time_bucket", "bucketSize ts origin?", time_bucket)];

fn time_bucket(call: &mut Call<'_>) -> Result<Expr> {
    let kind = call.args[1..].iter().map(|arg| arg.expr.data_type()).find(|kind| is_timestamp(kind)).cloned();
    let kind = kind.unwrap_or(DataType::Timestamp);
    if !call.data_type(0).is_ansi_interval() {
        require(call, 0, &DataType::DAY_TO_SECOND, |_| false)?;
    }
    require(call, 1, &kind, |given| *given == kind)?;
    let mode = Mode::for_timestamp(call, 1)?;
    let origin = Expr::of(mode.zone.start_of_day(0).unwrap_or_default(), kind.clone());
    call.default(2, origin.clone(), &literal_label(&origin, call.settings()));
    require(call, 2, &kind, |given| *given == kind)?;

    let in_months = matches!(call.data_type(0), DataType::YearMonthInterval { .. });
    let size = if in_months {
        call.constant(0)?.constant::<i32>()?.map(i64::from)
    } else {
        call.constant(0)?.constant::<i64>()?
    };
    if size.is_some_and(|size| size <= 0) {
        let message = format!("The size of a `time_bucket` must be positive, but is {}.", call.args[0].label);
        return Err(Error::analysis("DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE", message));
    }
    let (Some(size), Some(origin)) = (size, call.constant(2)?.constant::<i64>()?) else { return Ok(Expr::null(kind)) };
    let buckets = Buckets { zone: mode.zone, origin, size, in_months };
    let function = mode.function(call.name, move |args| {
        args.map::<(i64,), i64>(|(instant,)| in_range(buckets.start_of(instant), "`time_bucket`"))
    });
    call.label = Some(call.default_label());
    call.args.swap(0, 1);
    Ok(call.apply(function, kind))
}

#[derive(Clone, Copy)]
struct Buckets {
    zone: Zone,
    origin: i64,
    /// In months or in microseconds.
    size: i64,
    in_months: bool,
}

impl Buckets {
    fn start_of(self, instant: i64) -> Option<i64> {
        if !self.in_months && (self.size < MICROS_PER_DAY || matches!(self.zone, Zone::Fixed { .. })) {
            return instant
                .checked_sub((i128::from(instant) - i128::from(self.origin)).rem_euclid(self.size.into()) as i64);
        }
        let months = |instant| Civil::of(self.zone.date(instant)).months();
        let distance =
            if self.in_months { months(instant) - months(self.origin) } else { instant.checked_sub(self.origin)? };
        // Months and days differ in length, so the estimate may be off by a bucket or two.
        let estimate = distance.div_euclid(self.size);
        (estimate - 2..=estimate + 1).rev().find_map(|number| self.start(number).filter(|start| *start <= instant))
    }

    fn start(self, number: i64) -> Option<i64> {
        let distance = number.checked_mul(self.size)?;
        if self.in_months {
            shift(self.zone, self.origin, distance, 0, 0)
        } else {
            shift(self.zone, self.origin, 0, distance / MICROS_PER_DAY, distance % MICROS_PER_DAY)
        }
    }
}
