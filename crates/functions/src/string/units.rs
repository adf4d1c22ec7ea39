//! What the kernels for strings and binary values share: both are bytes, counted in characters or in bytes.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::{
    ArrayRef, AsArray, BinaryViewArray, ByteView, NullBufferBuilder, StringViewArray, StringViewBuilder, make_view,
};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::Inputs;
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use crate::Call;
use crate::collection::types::expect_type;

/// A view holds a value of up to this many bytes itself.
const INLINE_BYTES: usize = 12;
/// The most that a function which lengthens its input makes from one batch.
const LARGEST_OUTPUT: usize = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Units {
    Characters,
    Bytes,
}

#[inline]
fn starts_character(byte: u8) -> bool {
    byte as i8 >= -0x40
}

impl Units {
    /// Leaves these arguments binary if all of them are, and else casts them to strings.
    pub fn settle(call: &mut Call<'_>, indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        let mut given = indices.into_iter().filter(|index| *index < call.count()).collect::<Vec<_>>().into_iter();
        if given.len() > 0 && given.clone().all(|index| *call.data_type(index) == DataType::Binary) {
            return Ok(Self::Bytes);
        }
        given.try_for_each(|index| call.coerce(index, &DataType::String)).map(|()| Self::Characters)
    }

    pub fn data_type(self) -> DataType {
        if self == Self::Bytes { DataType::Binary } else { DataType::String }
    }

    #[inline]
    pub fn count(self, value: &[u8]) -> usize {
        if self == Self::Bytes || value.is_ascii() {
            value.len()
        } else {
            value.iter().filter(|byte| starts_character(**byte)).count()
        }
    }

    /// Where the value goes on after so many units; its length when it has no more.
    #[inline]
    pub fn offset(self, value: &[u8], units: usize) -> usize {
        if units >= value.len() || self == Self::Bytes || value[..units].is_ascii() {
            return units.min(value.len());
        }
        (0..value.len()).filter(|at| starts_character(value[*at])).nth(units).unwrap_or(value.len())
    }

    /// The bytes that SQL's `substring` takes: `position` counts from 1, or from the end when it is negative.
    #[inline]
    pub fn substring(self, value: &[u8], position: i64, length: i64) -> Range<usize> {
        let first = if position < 0 { self.count(value) as i64 + position } else { (position - 1).max(0) };
        let start = self.offset(value, first.max(0) as usize);
        start..start + self.offset(&value[start..], (length + first.min(0)).max(0) as usize)
    }
}

/// Casts every argument to a string.
pub(super) fn all_text(call: &mut Call<'_>) -> Result<()> {
    (0..call.count()).try_for_each(|index| call.coerce(index, &DataType::String))
}

/// Refuses every argument that is not a string already.
pub(super) fn only_text(call: &mut Call<'_>) -> Result<()> {
    (0..call.count()).try_for_each(|index| expect_type(call, index, &DataType::String))
}

/// The call, run by a kernel that no value can make fail.
pub(super) fn infallible(
    call: &Call<'_>,
    data_type: DataType,
    kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
) -> Expr {
    call.apply(Function::new(call.name, kernel).infallible(), data_type)
}

/// A binary array as the type that the call gives.
pub(super) fn as_output(args: &Args<'_>, bytes: ArrayRef) -> Result<ArrayRef> {
    if *args.output == Arrow::Utf8View {
        Ok(Arc::new(bytes.as_binary_view().clone().to_string_view()?))
    } else {
        Ok(bytes)
    }
}

/// As `Args::map_text`, for a kernel that reads any number of arguments itself and so is given the row's number.
#[inline]
pub(super) fn text_by_row(
    args: &Args<'_>,
    mut each: impl FnMut(usize, &mut String) -> Result<bool>,
) -> Result<ArrayRef> {
    let (mut builder, mut buffer) = (StringViewBuilder::with_capacity(args.rows), String::new());
    for row in 0..args.rows {
        buffer.clear();
        builder.append_option(each(row, &mut buffer)?.then_some(&buffer));
    }
    Ok(Arc::new(builder.finish()))
}

/// Maps each row to a range of the bytes of its first argument. The result shares that argument's buffers.
#[inline]
pub(super) fn slices<A: Inputs>(
    args: &Args<'_>,
    mut each: impl FnMut(A::Items<'_>) -> Result<Option<Range<usize>>>,
) -> Result<ArrayRef> {
    let readers = A::readers(args.values)?;
    cut(args, &mut |row| A::get(&readers, row).map_or(Ok(None), &mut each))
}

fn cut(args: &Args<'_>, range_of: &mut dyn FnMut(usize) -> Result<Option<Range<usize>>>) -> Result<ArrayRef> {
    let array = args.array(0)?;
    let text = array.as_string_view_opt();
    let source = text.map_or_else(|| array.as_binary_view().clone(), |text| text.clone().to_binary_view());
    let mut views = Vec::with_capacity(args.rows);
    let mut nulls = NullBufferBuilder::new(args.rows);
    for row in 0..args.rows {
        let range = range_of(row)?;
        nulls.append(range.is_some());
        let range = range.unwrap_or_default();
        let part = match text {
            Some(text) => text.value(row).get(range.clone()).map(str::as_bytes),
            None => source.value(row).get(range.clone()),
        };
        let part = part.ok_or_else(|| Error::internal("A slice of a string does not lie between its characters"))?;
        let whole = ByteView::from(source.views()[row]);
        views.push(make_view(part, whole.buffer_index, whole.offset.wrapping_add(range.start as u32)));
    }
    let shares = views.iter().any(|view| *view as u32 as usize > INLINE_BYTES);
    let buffers = if shares { source.data_buffers().to_vec() } else { Vec::new() };
    #[allow(unsafe_code)]
    // SAFETY: each view is inline or lies within a value of `source`, whose buffers it keeps. A part of a string
    // came from `str::get`, and so is UTF-8.
    Ok(unsafe {
        match text {
            Some(_) => Arc::new(StringViewArray::new_unchecked(views.into(), buffers.into(), nulls.finish())),
            None => Arc::new(BinaryViewArray::new_unchecked(views.into(), buffers.into(), nulls.finish())),
        }
    })
}

/// Refuses a huge result before it is allocated.
#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    #[inline]
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent <= LARGEST_OUTPUT {
            return Ok(());
        }
        Err(Error::runtime(
            "EXCEED_LIMIT_LENGTH",
            "A function would make more than 1 GiB of text from one batch of rows. Make shorter values.",
        ))
    }
}
