//! Typed access to a kernel's arguments, columns and scalars alike.

use arrow::array::{Array, AsArray, BinaryViewArray, StringViewArray};
use arrow::buffer::{BooleanBuffer, NullBuffer, ScalarBuffer};
use arrow::datatypes::{ArrowNativeType, IntervalMonthDayNano};
use flintframe_plan::{Error, Result};

use crate::Value;

/// A way to read an array. A native number reads every type stored as that number:
/// `i32` also dates and year-month intervals, `i64` also timestamps, times and day-time intervals,
/// and `i128` decimals.
pub trait Input: 'static {
    type Item<'a>;
    type Store<'a>;

    /// `None` when the array has another layout.
    fn store(array: &dyn Array) -> Option<Self::Store<'_>>;
    fn read<'a>(store: &Self::Store<'a>, index: usize) -> Self::Item<'a>;
    /// What a null reads as, if it reads as anything.
    fn null<'a>() -> Option<Self::Item<'a>> {
        None
    }
}

/// Reads a string as `&str`.
pub struct Text;

/// Reads a binary value, or a string's UTF-8, as `&[u8]`.
pub struct Bytes;

/// The values of any primitive array that is stored as `T`, nulls' places included.
pub fn natives<T: ArrowNativeType>(array: &dyn Array) -> Option<ScalarBuffer<T>> {
    (array.data_type().primitive_width() == Some(size_of::<T>())).then(|| {
        let data = array.to_data();
        ScalarBuffer::new(data.buffers()[0].clone(), data.offset(), data.len())
    })
}

macro_rules! native_inputs {
    ($($native:ty),*) => {$(
        impl Input for $native {
            type Item<'a> = Self;
            type Store<'a> = ScalarBuffer<Self>;

            fn store(array: &dyn Array) -> Option<Self::Store<'_>> {
                natives(array)
            }

            #[inline]
            fn read<'a>(store: &Self::Store<'a>, index: usize) -> Self::Item<'a> {
                store[index]
            }
        }
    )*};
}

native_inputs!(i8, i16, i32, i64, i128, f32, f64, IntervalMonthDayNano);

impl Input for bool {
    type Item<'a> = Self;
    type Store<'a> = &'a BooleanBuffer;

    fn store(array: &dyn Array) -> Option<Self::Store<'_>> {
        Some(array.as_boolean_opt()?.values())
    }

    #[inline]
    fn read<'a>(store: &Self::Store<'a>, index: usize) -> Self::Item<'a> {
        store.value(index)
    }
}

impl Input for Text {
    type Item<'a> = &'a str;
    type Store<'a> = &'a StringViewArray;

    fn store(array: &dyn Array) -> Option<Self::Store<'_>> {
        array.as_string_view_opt()
    }

    #[inline]
    fn read<'a>(store: &Self::Store<'a>, index: usize) -> Self::Item<'a> {
        StringViewArray::value(store, index)
    }
}

pub enum BytesStore<'a> {
    Binary(&'a BinaryViewArray),
    Text(&'a StringViewArray),
}

impl Input for Bytes {
    type Item<'a> = &'a [u8];
    type Store<'a> = BytesStore<'a>;

    fn store(array: &dyn Array) -> Option<Self::Store<'_>> {
        array.as_binary_view_opt().map(BytesStore::Binary).or_else(|| array.as_string_view_opt().map(BytesStore::Text))
    }

    #[inline]
    fn read<'a>(store: &Self::Store<'a>, index: usize) -> Self::Item<'a> {
        match *store {
            BytesStore::Binary(array) => array.value(index),
            BytesStore::Text(array) => array.value(index).as_bytes(),
        }
    }
}

impl<T: Input> Input for Option<T> {
    type Item<'a> = Option<T::Item<'a>>;
    type Store<'a> = T::Store<'a>;

    fn store(array: &dyn Array) -> Option<Self::Store<'_>> {
        T::store(array)
    }

    #[inline]
    fn read<'a>(store: &Self::Store<'a>, index: usize) -> Self::Item<'a> {
        Some(T::read(store, index))
    }

    #[inline]
    fn null<'a>() -> Option<Self::Item<'a>> {
        Some(None)
    }
}

pub struct Reader<'a, T: Input> {
    store: T::Store<'a>,
    nulls: Option<&'a NullBuffer>,
    /// Zero for a scalar, so that every row reads its one entry with no branch.
    mask: usize,
}

impl<'a, T: Input> Reader<'a, T> {
    pub fn new(value: &'a Value) -> Result<Self> {
        Ok(Self { mask: if value.is_scalar { 0 } else { usize::MAX }, ..Self::of(&value.array)? })
    }

    pub fn of(array: &'a dyn Array) -> Result<Self> {
        let mismatch =
            || Error::internal(format!("A kernel read {} as {}", array.data_type(), std::any::type_name::<T>()));
        Ok(Self { store: T::store(array).ok_or_else(mismatch)?, nulls: array.nulls(), mask: usize::MAX })
    }

    /// The row's value; `None` for null.
    #[inline]
    pub fn get(&self, row: usize) -> Option<T::Item<'a>> {
        let index = row & self.mask;
        if self.nulls.is_some_and(|nulls| nulls.is_null(index)) { T::null() } else { Some(T::read(&self.store, index)) }
    }
}

/// A tuple of `Input`s, one for each leading argument.
pub trait Inputs {
    type Items<'a>;
    type Readers<'a>;

    fn readers(values: &[Value]) -> Result<Self::Readers<'_>>;
    fn get<'a>(readers: &Self::Readers<'a>, row: usize) -> Option<Self::Items<'a>>;
}

macro_rules! tuple_inputs {
    ($(($($input:ident $index:tt),+))*) => {$(
        impl<$($input: Input),+> Inputs for ($($input,)+) {
            type Items<'a> = ($($input::Item<'a>,)+);
            type Readers<'a> = ($(Reader<'a, $input>,)+);

            fn readers(values: &[Value]) -> Result<Self::Readers<'_>> {
                Ok(($(Reader::new(&values[$index])?,)+))
            }

            #[inline]
            fn get<'a>(readers: &Self::Readers<'a>, row: usize) -> Option<Self::Items<'a>> {
                Some(($(readers.$index.get(row)?,)+))
            }
        }
    )*};
}

tuple_inputs! {
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
}
