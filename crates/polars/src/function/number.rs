//! The native numbers that columns are stored as.

use arrow::array::ArrowNativeTypeOp;

use crate::dtype::DType;

pub trait Number: ArrowNativeTypeOp {
    const LEAST: Self;
    const MOST: Self;

    /// Saturates.
    fn of_float(value: f64) -> Self;
    fn wide(self) -> i128;
    /// Wraps around.
    fn of_wide(value: i128) -> Self;
    /// The three divisions give zero for a whole divisor of zero, which the caller turns into null.
    fn floor_quotient(self, divisor: Self) -> Self;
    fn cut_quotient(self, divisor: Self) -> Self;
    fn modulo(self, divisor: Self) -> Self;

    #[inline]
    fn is_not_a_number(self) -> bool {
        self.partial_cmp(&self).is_none()
    }
}

macro_rules! conversions {
    () => {
        #[inline]
        fn of_float(value: f64) -> Self {
            value as Self
        }

        #[inline]
        fn wide(self) -> i128 {
            self as i128
        }

        #[inline]
        fn of_wide(value: i128) -> Self {
            value as Self
        }
    };
}

macro_rules! integers {
    ($($native:ty),*) => {$(
        impl Number for $native {
            const LEAST: Self = Self::MIN;
            const MOST: Self = Self::MAX;

            conversions!();

            #[inline]
            fn floor_quotient(self, divisor: Self) -> Self {
                let rest = self.checked_rem(divisor).unwrap_or(0);
                self.cut_quotient(divisor).wrapping_sub(Self::from(rest != 0 && (rest > 0) != (divisor > 0)))
            }

            #[inline]
            fn cut_quotient(self, divisor: Self) -> Self {
                if divisor == 0 { 0 } else { self.wrapping_div(divisor) }
            }

            #[inline]
            fn modulo(self, divisor: Self) -> Self {
                let rest = self.checked_rem(divisor).unwrap_or(0);
                if rest != 0 && (rest > 0) != (divisor > 0) { rest.wrapping_add(divisor) } else { rest }
            }
        }
    )*};
}

macro_rules! floats {
    ($($native:ty),*) => {$(
        impl Number for $native {
            const LEAST: Self = Self::NEG_INFINITY;
            const MOST: Self = Self::INFINITY;

            conversions!();

            #[inline]
            fn floor_quotient(self, divisor: Self) -> Self {
                (self / divisor).floor()
            }

            #[inline]
            fn cut_quotient(self, divisor: Self) -> Self {
                (self / divisor).trunc()
            }

            #[inline]
            fn modulo(self, divisor: Self) -> Self {
                self - divisor * (self / divisor).floor()
            }
        }
    )*};
}

integers!(i8, i16, i32, i64, i128, u8, u16, u32, u64);
floats!(f32, f64);

/// The type of the numbers that this type is stored as, or the type itself.
pub fn physical(dtype: &DType) -> DType {
    match dtype {
        DType::Date => DType::Int32,
        DType::Datetime { .. } | DType::Duration { .. } | DType::Time => DType::Int64,
        DType::Decimal { .. } => DType::Int128,
        DType::Enum { .. } => DType::UInt32,
        other => other.clone(),
    }
}

/// The type of a fractional result: only `Float32` stays narrow.
pub fn fractional(dtype: &DType) -> DType {
    if *dtype == DType::Float32 { DType::Float32 } else { DType::Float64 }
}

/// Evaluates the body, a `Result`, with the name standing for the native number of the type.
macro_rules! with_number {
    ($dtype:expr, $native:ident => $body:expr) => {
        $crate::function::number::with_number!(@each $dtype, $native, $body, Int8 i8, Int16 i16, Int32 i32, Int64 i64,
            Int128 i128, UInt8 u8, UInt16 u16, UInt32 u32, UInt64 u64, Float32 f32, Float64 f64)
    };
    (@each $dtype:expr, $native:ident, $body:expr, $($variant:ident $number:ty),*) => {
        match $crate::function::number::physical($dtype) {
            $($crate::dtype::DType::$variant => {
                type $native = $number;
                $body
            })*
            other => Err($crate::error::invalid_operation(format!("A number was expected, but the type is {other}."))),
        }
    };
}

pub(crate) use with_number;
