//! Arrays from a kernel's results.

use std::sync::Arc;

use arrow::array::{ArrayData, ArrayRef, BinaryViewArray, BooleanArray, StringViewArray, make_array};
use arrow::buffer::{Buffer, NullBuffer};
use arrow::datatypes::{DataType as Arrow, IntervalMonthDayNano};

/// A native value that an array can be made of.
pub trait Output: Default {
    /// `layout` must be one that is stored as this type.
    fn array(values: Vec<Self>, nulls: Option<NullBuffer>, layout: &Arrow) -> ArrayRef;
}

fn primitive_array(values: Buffer, width: usize, nulls: Option<NullBuffer>, layout: &Arrow) -> ArrayRef {
    assert_eq!(layout.primitive_width(), Some(width), "{layout} is not stored as the kernel's result is");
    let data = ArrayData::builder(layout.clone()).len(values.len() / width).add_buffer(values).nulls(nulls).build();
    make_array(data.unwrap_or_else(|error| unreachable!("a kernel's nulls and values disagree: {error}")))
}

macro_rules! native_outputs {
    ($($native:ty),*) => {$(
        impl Output for $native {
            fn array(values: Vec<Self>, nulls: Option<NullBuffer>, layout: &Arrow) -> ArrayRef {
                primitive_array(Buffer::from_vec(values), size_of::<Self>(), nulls, layout)
            }
        }
    )*};
}

native_outputs!(i8, i16, i32, i64, i128, f32, f64, IntervalMonthDayNano);

impl Output for bool {
    fn array(values: Vec<Self>, nulls: Option<NullBuffer>, _: &Arrow) -> ArrayRef {
        Arc::new(BooleanArray::new(values.into(), nulls))
    }
}

fn present<'a, T>(values: &'a [T], nulls: Option<&'a NullBuffer>) -> impl Iterator<Item = Option<&'a T>> {
    values.iter().enumerate().map(move |(row, value)| nulls.is_none_or(|nulls| nulls.is_valid(row)).then_some(value))
}

/// Allocates for each row: kernels use `map_text`.
impl Output for String {
    fn array(values: Vec<Self>, nulls: Option<NullBuffer>, _: &Arrow) -> ArrayRef {
        Arc::new(present(&values, nulls.as_ref()).collect::<StringViewArray>())
    }
}

/// Allocates for each row: kernels use `map_bytes`.
impl Output for Vec<u8> {
    fn array(values: Vec<Self>, nulls: Option<NullBuffer>, _: &Arrow) -> ArrayRef {
        Arc::new(present(&values, nulls.as_ref()).collect::<BinaryViewArray>())
    }
}
