//! `counter_diff`: how much a cumulative counter has grown since its previous reading.

use flintframe_expr::{Comparison, Expr, Function, coerce};
use flintframe_plan::{DataType, Error, Result};

use super::shifted;
use crate::Call;
use crate::collection::{make_struct, struct_field};

pub(super) fn counter_diff(call: &mut Call<'_>) -> Result<Expr> {
    let data_type = call.data_type(0).clone();
    if !data_type.is_numeric() {
        return Err(call.wrong_type(0, "a number"));
    }
    match call.args.get(1).map(|arg| arg.expr.data_type()) {
        None | Some(DataType::Timestamp | DataType::TimestampNtz) => {}
        Some(DataType::Null) => call.coerce(1, &DataType::Timestamp)?,
        Some(_) => return Err(call.wrong_type(1, "a timestamp")),
    }
    let (value, nothing) = (call.expr(0).clone(), Expr::null(data_type.clone()));
    // A row with no value is no reading, so the value and its start time are looked up together.
    let reading = make_struct(["value", "start"].map(str::to_owned).into_iter().zip(call.exprs()));
    let no_reading = Expr::null(reading.data_type().clone());
    let previous =
        shifted(Expr::case([(value.clone().is_not_null(), reading)], no_reading.clone()), -1, no_reading, true);
    let earlier = struct_field(previous.clone(), 0);

    let fail = |class, message| {
        Function::new(class, move |_| Err(Error::runtime(class, message))).call(
            vec![value.clone()],
            data_type.clone(),
            true,
        )
    };
    let zero = coerce::widen(Expr::int(0), &data_type, call.settings())?;
    let negative = fail(
        "COUNTER_DIFF_NEGATIVE_COUNTER_VALUE",
        "A value given to `counter_diff` is negative, which no counter is.",
    );
    let mut branches =
        vec![(value.clone().is_null(), nothing.clone()), (value.clone().compare(Comparison::Less, zero), negative)];
    if let Some(start) = call.args.get(1) {
        let moved = |comparison| start.expr.clone().compare(comparison, struct_field(previous.clone(), 1));
        let decreased = fail(
            "COUNTER_DIFF_START_TIME_DECREASED",
            "A start time given to `counter_diff` is before the previous one. Check the window's order.",
        );
        branches.extend([(moved(Comparison::Less), decreased), (moved(Comparison::Greater), nothing.clone())]);
    }
    let growth = match data_type {
        // Subtraction would widen the type, and could round; the difference of two counters needs neither.
        DataType::Decimal { .. } => {
            let subtract = Function::new("counter_growth", |args| {
                args.map::<(i128, i128), i128>(|(now, before)| Ok(now.checked_sub(before)))
            });
            subtract.call(vec![value.clone(), earlier.clone()], data_type.clone(), true)
        }
        _ => call.environment.call("-", [value.clone(), earlier.clone()])?,
    };
    branches.push((value.clone().compare(Comparison::GreaterOrEqual, earlier), growth));
    Ok(Expr::case(branches, nothing))
}
