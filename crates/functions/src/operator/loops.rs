//! Loops over whole slices of numbers, which the compiler can vectorise.
//!
//! They also compute the entries under nulls, so the function that they apply must not trap on any value.

use arrow::array::ArrayRef;
use arrow::buffer::{BooleanBuffer, NullBuffer, ScalarBuffer};
use arrow::datatypes::ArrowNativeType;
use flintframe_expr::Args;
use flintframe_expr::kernel::{Output, natives};
use flintframe_plan::{Error, Result};

/// Expands `$body` with `$native` naming the Rust type of an integral Spark type.
macro_rules! with_integer {
    ($data_type:expr, $native:ident => $body:expr) => {
        match $data_type {
            flintframe_plan::DataType::Byte => {
                type $native = i8;
                $body
            }
            flintframe_plan::DataType::Short => {
                type $native = i16;
                $body
            }
            flintframe_plan::DataType::Int => {
                type $native = i32;
                $body
            }
            _ => {
                type $native = i64;
                $body
            }
        }
    };
}
pub(crate) use with_integer;

fn slice<T: ArrowNativeType>(args: &Args<'_>, index: usize) -> Result<ScalarBuffer<T>> {
    natives(&args.values[index].array).ok_or_else(|| Error::internal("An operand has the wrong width"))
}

/// Applies a function that cannot fail to the first argument.
#[inline]
pub(crate) fn each_value<T: ArrowNativeType, O: Output>(args: &Args<'_>, each: impl Fn(T) -> O) -> Result<ArrayRef> {
    let values = slice::<T>(args, 0)?.iter().map(|value| each(*value)).collect();
    Ok(O::array(values, args.values[0].nulls(args.rows), args.output))
}

/// Applies a function that cannot fail to the first two arguments.
#[inline]
pub(super) fn each_pair<L: ArrowNativeType, R: ArrowNativeType, O: Output>(
    args: &Args<'_>,
    each: impl Fn(L, R) -> O,
) -> Result<ArrayRef> {
    Ok(flagged_pairs(args, |left, right| (each(left, right), false))?.finish(args))
}

/// The results of a function that also says whether its result is wrong.
pub(super) struct Flagged<O> {
    pub values: Vec<O>,
    pub nulls: Option<NullBuffer>,
    /// The rows that are flagged and not null, if there are any.
    pub flags: Option<BooleanBuffer>,
}

impl<O: Output> Flagged<O> {
    pub fn finish(self, args: &Args<'_>) -> ArrayRef {
        O::array(self.values, self.nulls, args.output)
    }
}

/// The flags are merged as the loop runs, and are worked out for each row only if one was raised.
#[inline]
pub(super) fn flagged_pairs<L: ArrowNativeType, R: ArrowNativeType, O>(
    args: &Args<'_>,
    each: impl Fn(L, R) -> (O, bool),
) -> Result<Flagged<O>> {
    let (left, right) = (slice::<L>(args, 0)?, slice::<R>(args, 1)?);
    let (values, raised) = match (&left[..], &right[..]) {
        (left, &[right]) => collect(left.iter().map(|left| each(*left, right))),
        (&[left], right) => collect(right.iter().map(|right| each(left, *right))),
        (left, right) => collect(left.iter().zip(right).map(|(left, right)| each(*left, *right))),
    };
    let nulls = NullBuffer::union(args.values[0].nulls(args.rows).as_ref(), args.values[1].nulls(args.rows).as_ref());
    let flag = |row: usize| each(left[row.min(left.len() - 1)], right[row.min(right.len() - 1)]).1;
    let flags = if raised { flagged_rows(args.rows, nulls.as_ref(), &flag) } else { None };
    Ok(Flagged { values, nulls, flags })
}

#[inline]
fn collect<O>(results: impl Iterator<Item = (O, bool)>) -> (Vec<O>, bool) {
    let mut raised = false;
    let values = results.map(|(value, flag)| {
        raised |= flag;
        value
    });
    (values.collect(), raised)
}

#[cold]
fn flagged_rows(rows: usize, nulls: Option<&NullBuffer>, flag: &dyn Fn(usize) -> bool) -> Option<BooleanBuffer> {
    let flags = BooleanBuffer::collect_bool(rows, |row| nulls.is_none_or(|nulls| nulls.is_valid(row)) && flag(row));
    (flags.count_set_bits() > 0).then_some(flags)
}
