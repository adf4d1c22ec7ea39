//! Variance, skewness and kurtosis, covariance and correlation, and linear regression.
//!
//! The updates are Welford's, with their operations in Spark's order, so that the last digits agree too.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, FixedSizeListArray, Float64Array};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::layout::element_field;
use flintframe_expr::{Accumulator, AggregateFunction, Expr};
use flintframe_plan::{DataType, Result};

use super::average::average_of;
use super::count::count_of;
use super::groups::{drain, each_row, nulls_of, values_of};
use super::only_where;
use crate::collection::types::cast_argument;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("variance var_samp", "expr", |call| {
        spread(call, "var_samp", |[n, _, m2]| (n > 1.0).then(|| m2 / (n - 1.0)))
    }),
    define("var_pop", "expr", |call| spread(call, "var_pop", |[n, _, m2]| Some(m2 / n))),
    define("stddev stddev_samp std", "expr", |call| {
        spread(call, "stddev", |[n, _, m2]| (n > 1.0).then(|| (m2 / (n - 1.0)).sqrt()))
    }),
    define("stddev_pop", "expr", |call| spread(call, "stddev_pop", |[n, _, m2]| Some((m2 / n).sqrt()))),
    define("skewness", "expr", |call| {
        shape(call, |[n, _, m2, m3, _]| (m2 != 0.0).then(|| n.sqrt() * m3 / (m2 * m2 * m2).sqrt()))
    }),
    define("kurtosis", "expr", |call| shape(call, |[n, _, m2, _, m4]| (m2 != 0.0).then(|| n * m4 / (m2 * m2) - 3.0))),
    define("covar_pop", "expr1 expr2", |call| paired(call, |[n, _, _, ck, ..]| Some(ck / n))),
    define("covar_samp", "expr1 expr2", |call| paired(call, |[n, _, _, ck, ..]| (n > 1.0).then(|| ck / (n - 1.0)))),
    define("corr", "expr1 expr2", |call| {
        paired(call, |[n, _, _, ck, xx, yy]| (n > 1.0 && xx * yy != 0.0).then(|| ck / (xx * yy).sqrt()))
    }),
    define("regr_sxy", "y x", |call| paired(call, |[_, _, _, ck, ..]| Some(ck))),
    define("regr_r2", "y x", |call| paired(call, determination)),
    define("regr_slope", "y x", |call| line(call, |[_, _, _, ck, xx, _]| (xx != 0.0).then(|| ck / xx))),
    define("regr_intercept", "y x", |call| line(call, |[_, x, y, ck, xx, _]| (xx != 0.0).then(|| y - ck / xx * x))),
    define("regr_sxx", "y x", |call| squares(call, 1)),
    define("regr_syy", "y x", |call| squares(call, 0)),
    define("regr_avgx", "y x", |call| mean(call, 1)),
    define("regr_avgy", "y x", |call| mean(call, 0)),
    define("regr_count", "y x", |call| accept_numbers(call).map(|()| count_of(call.exprs()))),
];

/// Makes a result from the state of a group that has rows.
type Finish<const N: usize> = fn([f64; N]) -> Option<f64>;

fn doubles(call: &mut Call<'_>) -> Result<Vec<Expr>> {
    call.coerce_all(&[DataType::Double, DataType::Double])?;
    Ok(call.exprs())
}

fn spread(call: &mut Call<'_>, name: &str, finish: Finish<3>) -> Result<Expr> {
    Ok(moments(name, doubles(call)?, add_to_spread, merge_spreads, finish))
}

fn shape(call: &mut Call<'_>, finish: Finish<5>) -> Result<Expr> {
    Ok(moments(call.name, doubles(call)?, add_to_shape, merge_shapes, finish))
}

fn paired(call: &mut Call<'_>, finish: Finish<6>) -> Result<Expr> {
    Ok(moments(call.name, doubles(call)?, add_pair, merge_pairs, finish))
}

/// As `paired`, over x and then y, where the squares of x are those that `var_pop` sums.
fn line(call: &mut Call<'_>, finish: Finish<6>) -> Result<Expr> {
    let add = |state: [f64; 6], y, x| {
        let [n, x_mean, y_mean, ck, _, yy] = add_pair(state, x, y);
        [n, x_mean, y_mean, ck, add_to_spread([state[0], state[1], state[4]], x, x)[2], yy]
    };
    Ok(moments(call.name, doubles(call)?, add, merge_pairs, finish))
}

fn determination([_, _, _, ck, yy, xx]: [f64; 6]) -> Option<f64> {
    let correlation = ck / (xx * yy).sqrt();
    (xx != 0.0).then_some(if yy == 0.0 { 1.0 } else { correlation * correlation })
}

/// One of the two arguments, where the other is not null.
fn of_whole_pairs(call: &Call<'_>, index: usize) -> Expr {
    only_where(call.expr(1 - index).clone().is_not_null(), call.expr(index).clone())
}

fn squares(call: &mut Call<'_>, index: usize) -> Result<Expr> {
    doubles(call)?;
    Ok(moments("sum_of_squares", vec![of_whole_pairs(call, index)], add_to_spread, merge_spreads, |[_, _, m2]| {
        Some(m2)
    }))
}

fn mean(call: &mut Call<'_>, index: usize) -> Result<Expr> {
    accept_numbers(call)?;
    if !matches!(call.data_type(index), DataType::Decimal { .. }) {
        cast_argument(call, index, &DataType::Double)?;
    }
    Ok(average_of(of_whole_pairs(call, index), false, call.ansi()))
}

fn accept_numbers(call: &mut Call<'_>) -> Result<()> {
    (0..2).try_for_each(
        |index| if call.data_type(index).is_numeric() { Ok(()) } else { call.coerce(index, &DataType::Double) },
    )
}

#[inline]
fn add_to_spread([n, mean, m2]: [f64; 3], x: f64, _: f64) -> [f64; 3] {
    let (n, delta) = (n + 1.0, x - mean);
    let step = delta / n;
    [n, mean + step, m2 + delta * (delta - step)]
}

fn merge_spreads([n1, mean1, left]: [f64; 3], [n2, mean2, right]: [f64; 3]) -> [f64; 3] {
    let delta = mean2 - mean1;
    let step = delta / (n1 + n2);
    [n1 + n2, mean1 + step * n2, left + right + delta * step * n1 * n2]
}

fn add_to_shape([n, mean, m2, m3, m4]: [f64; 5], x: f64, _: f64) -> [f64; 5] {
    let delta = x - mean;
    let [n, mean, m2] = add_to_spread([n, mean, m2], x, x);
    let step = delta / n;
    let (delta2, step2) = (delta * delta, step * step);
    let m3 = m3 - 3.0 * step * m2 + delta * (delta2 - step2);
    [n, mean, m2, m3, m4 - 4.0 * step * m3 - 6.0 * step2 * m2 + delta * (delta * delta2 - step * step2)]
}

fn merge_shapes([n1, mean1, left2, left3, left4]: [f64; 5], [n2, mean2, right2, right3, right4]: [f64; 5]) -> [f64; 5] {
    let [n, mean, m2] = merge_spreads([n1, mean1, left2], [n2, mean2, right2]);
    let delta = mean2 - mean1;
    let step = delta / n;
    let m3 = left3 + right3 + step * step * delta * n1 * n2 * (n1 - n2) + 3.0 * step * (n1 * right2 - n2 * left2);
    let m4 = left4
        + right4
        + step * step * step * delta * n1 * n2 * (n1 * n1 - n1 * n2 + n2 * n2)
        + 6.0 * step * step * (n1 * n1 * right2 + n2 * n2 * left2)
        + 4.0 * step * (n1 * right3 - n2 * left3);
    [n, mean, m2, m3, m4]
}

#[inline]
fn add_pair([n, x_mean, y_mean, ck, xx, yy]: [f64; 6], x: f64, y: f64) -> [f64; 6] {
    let (n, dx, dy) = (n + 1.0, x - x_mean, y - y_mean);
    let (x_mean, y_mean) = (x_mean + dx / n, y_mean + dy / n);
    [n, x_mean, y_mean, ck + dx * (y - y_mean), xx + dx * (x - x_mean), yy + dy * (y - y_mean)]
}

fn merge_pairs([n1, x1, y1, ck1, xx1, yy1]: [f64; 6], [n2, x2, y2, ck2, xx2, yy2]: [f64; 6]) -> [f64; 6] {
    let ([n, x, xx], [_, y, yy]) =
        (merge_spreads([n1, x1, xx1], [n2, x2, xx2]), merge_spreads([n1, y1, yy1], [n2, y2, yy2]));
    [n, x, y, ck1 + ck2 + (x2 - x1) * ((y2 - y1) / n) * n1 * n2, xx, yy]
}

fn moments<const N: usize, Add>(name: &str, args: Vec<Expr>, add: Add, merge: Merge<N>, finish: Finish<N>) -> Expr
where
    Add: Fn([f64; N], f64, f64) -> [f64; N] + Copy + Send + Sync + 'static,
{
    AggregateFunction::new(name, move || Moments { states: Vec::new(), add, merge, finish }).call(
        args,
        DataType::Double,
        true,
    )
}

/// Joins two states that both have rows.
type Merge<const N: usize> = fn([f64; N], [f64; N]) -> [f64; N];

fn joined<const N: usize>(early: [f64; N], late: [f64; N], merge: Merge<N>) -> [f64; N] {
    match (early[0] > 0.0, late[0] > 0.0) {
        (true, true) => merge(early, late),
        (true, false) => early,
        (false, _) => late,
    }
}

/// A group's state begins with its number of rows. `add` is given a row's first argument and its last.
struct Moments<const N: usize, Add> {
    states: Vec<[f64; N]>,
    add: Add,
    merge: Merge<N>,
    finish: Finish<N>,
}

impl<const N: usize, Add: Fn([f64; N], f64, f64) -> [f64; N] + Copy + Send> Accumulator for Moments<N, Add> {
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let (first, last) = (values_of::<f64>(&args[0])?, values_of::<f64>(&args[args.len() - 1])?);
        self.states.resize(group_count, [0.0; N]);
        let (states, add, first, last) = (&mut self.states[..], self.add, &first[..], &last[..]);
        let nulls = nulls_of(args);
        let [only] = states else {
            each_row(groups, nulls.as_ref(), |group, row| states[group] = add(states[group], first[row], last[row]));
            return Ok(());
        };
        // Each step waits for the division before it, so a lone group's rows advance as two halves side by side.
        let step = |state, row| match &nulls {
            Some(nulls) if nulls.is_null(row) => state,
            _ => add(state, first[row], last[row]),
        };
        let half = groups.len() / 2;
        let (early, late) =
            (0..half).fold(([0.0; N], [0.0; N]), |(early, late), row| (step(early, row), step(late, half + row)));
        let late = (2 * half..groups.len()).fold(late, step);
        *only = joined(joined(*only, early, self.merge), late, self.merge);
        Ok(())
    }

    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()> {
        let flat = values_of::<f64>(state[0].as_fixed_size_list().values())?;
        let (others, _) = flat.as_chunks::<N>();
        self.states.resize(group_count, [0.0; N]);
        each_row(groups, state[0].nulls(), |group, row| {
            self.states[group] = joined(self.states[group], others[row], self.merge);
        });
        Ok(())
    }

    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>> {
        let flat = Float64Array::from(drain(&mut self.states, group_count, [0.0; N]).into_flattened());
        Ok(vec![Arc::new(FixedSizeListArray::try_new(element_field(Arrow::Float64), N as i32, Arc::new(flat), None)?)])
    }

    fn finish(&mut self, group_count: usize) -> Result<ArrayRef> {
        let states = drain(&mut self.states, group_count, [0.0; N]).into_iter();
        Ok(Arc::new(
            states.map(|state| if state[0] == 0.0 { None } else { (self.finish)(state) }).collect::<Float64Array>(),
        ))
    }

    fn size(&self) -> usize {
        self.states.capacity() * size_of::<[f64; N]>()
    }
}
