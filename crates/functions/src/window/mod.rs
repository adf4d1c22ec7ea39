//! Ranking and offset functions.

mod counter_diff;

use flintframe_expr::{Expr, ExprKind, WindowFunction};
use flintframe_plan::{DataType, Result};

use crate::aggregate::out_of_range;
use crate::{Call, Definition, define};

pub(crate) static TABLES: &[&[Definition]] = &[FUNCTIONS];

static FUNCTIONS: &[Definition] = &[
    define("row_number", "", |_| Ok(ranking(WindowFunction::RowNumber, DataType::Int))),
    define("rank", "key*", |call| rank(call, WindowFunction::Rank, DataType::Int)),
    define("dense_rank", "key*", |call| rank(call, WindowFunction::DenseRank, DataType::Int)),
    define("percent_rank", "key*", |call| rank(call, WindowFunction::PercentRank, DataType::Double)),
    define("cume_dist", "", |_| Ok(ranking(WindowFunction::CumeDist, DataType::Double))),
    define("ntile", "buckets?", ntile),
    define("lag", "input offset? default?", |call| shift(call, -1)),
    define("lead", "input offset? default?", |call| shift(call, 1)),
    define("nth_value", "input offset ignoreNulls?", nth_value),
    define("counter_diff", "value start_time?", counter_diff::counter_diff),
];

fn ranking(function: WindowFunction, data_type: DataType) -> Expr {
    Expr::new(ExprKind::Window(function), Vec::new(), data_type, false)
}

/// Spark accepts arguments here, and ranks by the window's order whatever they are.
fn rank(call: &mut Call<'_>, function: WindowFunction, data_type: DataType) -> Result<Expr> {
    call.label = Some(format!("{}()", call.name.to_uppercase()));
    Ok(ranking(function, data_type))
}

fn ntile(call: &mut Call<'_>) -> Result<Expr> {
    call.default(0, Expr::int(1), "1");
    call.constant(0)?;
    if call.data_type(0) != &DataType::Int {
        return Err(call.wrong_type(0, "INT"));
    }
    Ok(ranking(WindowFunction::Ntile { buckets: positive(call, 0)? }, DataType::Int))
}

fn positive(call: &Call<'_>, index: usize) -> Result<u32> {
    let value = call.constant(index)?.constant::<i32>()?.filter(|value| *value > 0);
    value.map(i32::unsigned_abs).ok_or_else(|| out_of_range(call, index, "positive"))
}

fn shift(call: &mut Call<'_>, direction: i64) -> Result<Expr> {
    call.default(1, Expr::int(1), "1");
    call.default(2, Expr::null(DataType::Null), "NULL");
    call.coerce(1, &DataType::Int)?;
    call.coerce(2, &call.data_type(0).clone())?;
    let offset = call.constant(1)?.constant::<i32>()?.ok_or_else(|| out_of_range(call, 1, "a number of rows"))?;
    let ignore_nulls = call.ignore_nulls.take() == Some(true);
    Ok(shifted(call.expr(0).clone(), direction * i64::from(offset), call.expr(2).clone(), ignore_nulls))
}

fn shifted(value: Expr, offset: i64, default: Expr, ignore_nulls: bool) -> Expr {
    let (data_type, nullable) = (value.data_type().clone(), value.nullable() || default.nullable());
    Expr::new(
        ExprKind::Window(WindowFunction::Shift { offset, ignore_nulls }),
        vec![value, default],
        data_type,
        nullable,
    )
}

fn nth_value(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce_all(&[call.data_type(0).clone(), DataType::Int, DataType::Boolean])?;
    let by_argument = call.count() == 3 && call.constant(2)?.constant::<bool>()? == Some(true);
    let ignore_nulls = call.ignore_nulls.take() == Some(true) || by_argument;
    call.args.truncate(2);
    call.label = Some(format!("{}{}", call.default_label(), if ignore_nulls { " ignore nulls" } else { "" }));
    let function = WindowFunction::Nth { position: positive(call, 1)?.into(), ignore_nulls };
    Ok(Expr::new(ExprKind::Window(function), vec![call.expr(0).clone()], call.data_type(0).clone(), true))
}
