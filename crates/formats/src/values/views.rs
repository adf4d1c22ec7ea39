//! Strings and binary values in Arrow's view layout.

use std::sync::Arc;

use arrow::array::{ArrayRef, BinaryViewArray, StringViewArray};
use arrow::buffer::{Buffer, NullBuffer};

/// The longest value that a view holds in itself.
pub const INLINE_BYTES: usize = 12;

/// The view of `bytes[start..start + length]`, which is at `offset` in the buffer of this number.
#[inline]
pub fn view(bytes: &[u8], start: usize, length: usize, buffer: u32, offset: u32) -> u128 {
    // Loading sixteen bytes and masking is far quicker than a copy of variable length.
    let head = match bytes[start..].first_chunk::<16>() {
        Some(head) => u128::from_le_bytes(*head),
        None => short(&bytes[start..]),
    };
    let body = if length <= INLINE_BYTES {
        head & ((1 << (8 * length)) - 1)
    } else {
        u128::from(head as u32) | u128::from(buffer) << 32 | u128::from(offset) << 64
    };
    body << 32 | length as u128
}

/// Fewer than sixteen bytes as a number, from two loads that may overlap.
#[inline]
fn short(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return u128::from(u64::from_le_bytes(*first)) | u128::from(u64::from_le_bytes(*last)) << (8 * (length - 8));
    }
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return (u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4)))
            .into();
    }
    bytes.iter().rev().fold(0, |head, byte| head << 8 | u32::from(*byte)).into()
}

/// What is known of the bytes that views point to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Binary,
    /// Each value is known to be UTF-8.
    Text,
    /// Meant as text; what is not UTF-8 becomes U+FFFD.
    UncheckedText,
}

/// Every view must have come from `view`, for bytes that lie at that place in `buffers`, or be zero.
#[allow(unsafe_code)]
pub fn view_array(views: Vec<u128>, buffers: Vec<Buffer>, nulls: Option<NullBuffer>, content: Content) -> ArrayRef {
    // SAFETY: the callers, all in this crate, make each view from a slice of the buffer that it names.
    let binary = unsafe { BinaryViewArray::new_unchecked(views.into(), buffers.into(), nulls) };
    let is_text = |value: &[u8]| simdutf8::basic::from_utf8(value).is_ok();
    match content {
        Content::Binary => Arc::new(binary),
        Content::UncheckedText if !binary.iter().flatten().all(is_text) => {
            Arc::new(binary.iter().map(|value| value.map(String::from_utf8_lossy)).collect::<StringViewArray>())
        }
        // SAFETY: each value is UTF-8, by the caller's word or by the check above.
        _ => Arc::new(unsafe { binary.to_string_view_unchecked() }),
    }
}
