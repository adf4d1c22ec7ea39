//! Higher-order functions whose steps depend on earlier ones. Each step is evaluated for all the rows that still take it.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BooleanArray, UInt32Array};
use flintframe_expr::kernel::Reader;
use flintframe_expr::{Expr, Function, Rows};
use flintframe_plan::{DataType, Error, Result};

use super::lambda::{Members, VARIABLE, expect_result, lazy_call, resolve};
use super::lists::{NOWHERE, gather, join};
use super::order::sort;
use super::types::{element_type, expect_orderable};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("exists", "array predicate", |call| quantifier(call, true)),
    define("forall", "array predicate", |call| quantifier(call, false)),
    define("aggregate reduce", "array start merge finish?", aggregate),
    define("array_sort", "array comparator?", array_sort),
];

/// `exists`, which a true decides, and `forall`, which a false decides.
fn quantifier(call: &mut Call<'_>, decisive: bool) -> Result<Expr> {
    let (_, unknown) = resolve(call, 1, &[element_type(call, 0)?])?;
    expect_result(call, 1, &DataType::Boolean)?;
    let verdict = lazy_call(call, 1, DataType::Boolean, move |args, rows| {
        let members = Members::of(&args[0], rows)?;
        let mut results: Vec<_> = (0..rows.len()).map(|row| members.shape.get(row).map(|_| !decisive)).collect();
        let note = |results: &mut [Option<bool>], sources: &[u32], verdicts: ArrayRef| {
            for (row, verdict) in sources.iter().zip(verdicts.as_boolean()) {
                let result = &mut results[*row as usize];
                if *result != Some(decisive) && verdict != Some(!decisive) {
                    *result = verdict;
                }
            }
        };
        match members.apply(&args[1], rows) {
            Ok(verdicts) => note(&mut results, members.shape.sources().values(), verdicts),
            // The failing element may come after one that decides its row, and then it must not be looked at.
            Err(error) if error.is_recoverable() => {
                let mut open: Vec<u32> = (0..rows.len() as u32).collect();
                for position in 0.. {
                    let place = |row: &u32| members.shape.get(*row as usize)?.nth(position).map(|place| place as u32);
                    open.retain(|row| results[*row as usize] != Some(decisive) && place(row).is_some());
                    if open.is_empty() {
                        break;
                    }
                    let elements = gather(&members.elements, open.iter().filter_map(place).collect())?;
                    note(&mut results, &open, rows.apply(&args[1], &[elements], Some(open.clone().into()))?);
                }
            }
            Err(error) => return Err(error),
        }
        Ok(Arc::new(BooleanArray::from(results)))
    });
    Ok(verdict.with_type(DataType::Boolean, verdict.nullable() || unknown))
}

fn aggregate(call: &mut Call<'_>) -> Result<Expr> {
    let (element, total) = (element_type(call, 0)?, call.data_type(1).as_nullable());
    resolve(call, 2, &[(total.clone(), true), element])?;
    expect_result(call, 2, &total)?;
    let (data_type, nullable) = if call.count() == 4 { resolve(call, 3, &[(total, true)])? } else { (total, true) };
    if call.count() == 3 {
        let shown = call.default_label();
        call.label = Some(format!("{}, lambdafunction({VARIABLE}, {VARIABLE}))", &shown[..shown.len() - 1]));
    }
    let result = lazy_call(call, 1, data_type.clone(), fold);
    Ok(result.with_type(data_type, result.nullable() || nullable))
}

fn fold(args: &[Expr], rows: &Rows<'_>) -> Result<ArrayRef> {
    let Members { shape, elements, .. } = Members::of(&args[0], rows)?;
    // With the longest arrays first, the rows that still have elements are always the leading ones.
    let mut arrays: Vec<_> = (0..rows.len()).filter_map(|row| Some((row as u32, shape.get(row)?))).collect();
    arrays.sort_by_key(|(_, range)| Reverse(range.len()));
    let order = UInt32Array::from_iter_values(arrays.iter().map(|(row, _)| *row));
    let (mut running, mut finished) = (args[1].evaluate_array(&rows.pick(order.clone()))?, Vec::new());
    for position in 0.. {
        let open = arrays.partition_point(|(_, range)| range.len() > position);
        if open < running.len() || open == 0 {
            finished.push(running.slice(open, running.len() - open));
        }
        if open == 0 {
            break;
        }
        let next =
            gather(&elements, arrays[..open].iter().map(|(_, range)| (range.start + position) as u32).collect())?;
        running = rows.apply(&args[2], &[running.slice(0, open), next], Some(order.slice(0, open)))?;
    }
    let mut totals = join(finished.iter().rev())?;
    if let Some(finish) = args.get(3) {
        totals = rows.apply(finish, &[totals], Some(order.clone()))?;
    }
    let mut places = vec![NOWHERE; rows.len()];
    order.values().iter().enumerate().for_each(|(place, row)| places[*row as usize] = place as u32);
    gather(&totals, places)
}

fn array_sort(call: &mut Call<'_>) -> Result<Expr> {
    let element = element_type(call, 0)?;
    if call.count() == 1 {
        expect_orderable(call, &element.0)?;
        let natural = "(IF(((_ IS NULL) AND (_ IS NULL)), 0, (IF((_ IS NULL), 1, (IF((_ IS NULL), -1, (IF((_ < _), -1, (IF((_ > _), 1, 0))))))))))";
        let comparator = format!("lambdafunction({natural}, _, _)").replace('_', VARIABLE);
        call.label = Some(format!("array_sort({}, {comparator})", call.args[0].label));
        return Ok(
            call.apply(Function::new("sort_nulls_last", |args| sort(args, false, true)), call.data_type(0).clone())
        );
    }
    let (result, _) = resolve(call, 1, &[element.clone(), element])?;
    if result != DataType::Int {
        let message =
            format!("The comparator of `array_sort` must give INT, but gives {}. Cast its result.", result.sql());
        return Err(Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_RETURN_TYPE", message));
    }
    Ok(lazy_call(call, 1, call.data_type(0).clone(), merge_sort))
}

/// Two neighbouring sorted runs of one row's places, while they are merged.
struct Merge {
    row: u32,
    left: Range<usize>,
    right: Range<usize>,
    /// Where the next place is written.
    next: usize,
}

/// A stable sort in which all the merges of one width advance together, a comparison at a time.
fn merge_sort(args: &[Expr], rows: &Rows<'_>) -> Result<ArrayRef> {
    let Members { shape, elements, .. } = Members::of(&args[0], rows)?;
    let mut places: Vec<u32> = (0..elements.len() as u32).collect();
    let longest = shape.offsets.lengths().max().unwrap_or(0);
    for width in (0..).map(|level| 1usize << level).take_while(|width| *width < longest) {
        let mut merges = Vec::new();
        for (row, range) in (0..).zip(shape.ranges()) {
            let starts = range.clone().step_by(2 * width).filter(|start| start + width < range.end);
            merges.extend(starts.map(|start| Merge {
                row,
                left: start..start + width,
                right: start + width..range.end.min(start + 2 * width),
                next: start,
            }));
        }
        let runs = places.clone();
        while !merges.is_empty() {
            let heads =
                |head: fn(&Merge) -> usize| gather(&elements, merges.iter().map(|merge| runs[head(merge)]).collect());
            let arguments = [heads(|merge| merge.right.start)?, heads(|merge| merge.left.start)?];
            let signs = rows.apply(&args[1], &arguments, Some(merges.iter().map(|merge| merge.row).collect()))?;
            let signs = Reader::<i32>::of(&signs)?;
            for (number, merge) in merges.iter_mut().enumerate() {
                let run =
                    if signs.get(number).ok_or_else(null_comparison)? < 0 { &mut merge.right } else { &mut merge.left };
                places[merge.next] = runs[run.start];
                (run.start, merge.next) = (run.start + 1, merge.next + 1);
                // What remains of a right run is in its place already.
                if merge.right.is_empty() {
                    places[merge.next..merge.right.end].copy_from_slice(&runs[merge.left.clone()]);
                }
            }
            merges.retain(|merge| !merge.left.is_empty() && !merge.right.is_empty());
        }
    }
    shape.list(gather(&elements, places)?)
}

#[cold]
fn null_comparison() -> Error {
    Error::runtime(
        "COMPARATOR_RETURNS_NULL",
        "The comparator of `array_sort` gave null. It must give a number for every pair, nulls included.",
    )
}
