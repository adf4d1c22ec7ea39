//! Aggregates that make and combine bitmaps of 32,768 bits.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BinaryViewArray};
use flintframe_expr::Expr;
use flintframe_expr::kernel::Reader;
use flintframe_plan::{DataType, Error, Result};

use super::registers::{Groups, Registers};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[
    define("bitmap_construct_agg", "child", construct),
    define("bitmap_or_agg", "child", |call| {
        combine(call, Registers { update: |groups, input| merge_each(groups, input, or), ..BITMAP })
    }),
    define("bitmap_and_agg", "child", |call| {
        combine(
            call,
            Registers {
                initial: u8::MAX,
                update: |groups, input| merge_each(groups, input, and),
                merge: and,
                ..BITMAP
            },
        )
    }),
];

const BITMAP: Registers = Registers {
    width: 4096,
    initial: 0,
    update: set_bits,
    merge: or,
    finish: |bytes, width| Arc::new(BinaryViewArray::from_iter_values(bytes.chunks(width))),
};

fn construct(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::Long)?;
    Ok(BITMAP.function(call.name).call(call.exprs(), DataType::Binary, false))
}

fn combine(call: &Call<'_>, registers: Registers) -> Result<Expr> {
    if call.data_type(0) != &DataType::Binary {
        return Err(call.wrong_type(0, "BINARY"));
    }
    Ok(registers.function(call.name).call(call.exprs(), DataType::Binary, false))
}

fn set_bits(groups: &mut Groups<'_>, input: &ArrayRef) -> Result<()> {
    let positions = Reader::<i64>::of(input)?;
    for (row, position) in (0..input.len()).filter_map(|row| Some((row, positions.get(row)?))) {
        let byte = usize::try_from(position).ok().and_then(|position| groups.of_row(row).get_mut(position / 8));
        let outside = || {
            Error::out_of_bounds(
                "INVALID_BITMAP_POSITION",
                format!("A bitmap has no position {position}: they run from 0 to 32767. Use `bitmap_bit_position`."),
            )
        };
        *byte.ok_or_else(outside)? |= 1 << (position % 8);
    }
    Ok(())
}

fn merge_each(groups: &mut Groups<'_>, input: &ArrayRef, merge: fn(&mut [u8], &[u8])) -> Result<()> {
    let bitmaps = input.as_binary_view().iter().enumerate().filter_map(|(row, bitmap)| Some((row, bitmap?)));
    bitmaps.for_each(|(row, bitmap)| merge(groups.of_row(row), bitmap));
    Ok(())
}

fn or(own: &mut [u8], other: &[u8]) {
    own.iter_mut().zip(other).for_each(|(own, other)| *own |= other);
}

/// A short bitmap is zero beyond its end.
fn and(own: &mut [u8], other: &[u8]) {
    let (shared, beyond) = own.split_at_mut(other.len().min(own.len()));
    shared.iter_mut().zip(other).for_each(|(own, other)| *own &= other);
    beyond.fill(0);
}
