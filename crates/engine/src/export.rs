//! Batches out, through the Arrow C data interface.
//!
//! Each buffer of an exported `ArrowArray` becomes an external `ArrayBuffer` that holds a share of
//! the array, whose release callback runs when the last of them is collected or detached. V8 counts
//! such buffers as its external memory, so holding many of them brings the next collection closer.
#![allow(unsafe_code)]

use std::sync::Arc;

use arrow::array::{Array, ArrayData, RecordBatch, StructArray};
use arrow::ffi::FFI_ArrowArray;
use napi::bindgen_prelude::{ArrayBuffer, ToNapiValue};
use napi::{Env, JsValue, sys};
use napi_derive::napi;

#[napi(object, object_from_js = false)]
pub struct ExportedArray {
    pub length: f64,
    pub offset: f64,
    pub null_count: f64,
    pub buffers: Vec<Option<ExportedBuffer>>,
    pub children: Vec<ExportedArray>,
}

/// Bytes that stay valid and unchanged for as long as `owner` lives.
pub struct ExportedBuffer {
    start: *const u8,
    length: usize,
    owner: Arc<FFI_ArrowArray>,
    copied: bool,
}

// SAFETY: the bytes are immutable and owned by `owner`, which is `Send` and `Sync`.
unsafe impl Send for ExportedBuffer {}

/// A batch in plain layouts, as a struct array.
pub fn export(batch: RecordBatch) -> ExportedArray {
    let data = StructArray::from(batch).into_data();
    let owner = Arc::new(FFI_ArrowArray::new(&data));
    describe(&owner, &data, &owner)
}

impl ExportedArray {
    /// Sends copies. Node frees an external buffer only between turns of the event loop, which a blocking reader never reaches.
    pub fn send_copies(&mut self) {
        self.buffers.iter_mut().flatten().for_each(|buffer| buffer.copied = true);
        self.children.iter_mut().for_each(Self::send_copies);
    }
}

/// The interface leaves out the buffers' sizes, so they are taken from the data that was exported.
fn describe(array: &FFI_ArrowArray, data: &ArrayData, owner: &Arc<FFI_ArrowArray>) -> ExportedArray {
    let buffer = |index: usize| {
        let length = match index.checked_sub(1) {
            Some(own) => data.buffers()[own].len(),
            None if array.null_count() == 0 => return None,
            None => (array.offset() + array.len()).div_ceil(8),
        };
        Some(ExportedBuffer { start: array.buffer(index), length, owner: owner.clone(), copied: false })
    };
    ExportedArray {
        length: array.len() as f64,
        offset: array.offset() as f64,
        null_count: array.null_count() as f64,
        buffers: (0..array.num_buffers()).map(buffer).collect(),
        children: data
            .child_data()
            .iter()
            .enumerate()
            .map(|(index, child)| describe(array.child(index), child, owner))
            .collect(),
    }
}

impl ToNapiValue for ExportedBuffer {
    unsafe fn to_napi_value(env: sys::napi_env, buffer: Self) -> napi::Result<sys::napi_value> {
        let env = Env::from_raw(env);
        if buffer.length == 0 {
            return Ok(ArrayBuffer::copy_from(&env, [])?.raw());
        }
        if buffer.copied {
            // SAFETY: `owner` keeps these bytes alive and unchanged.
            let bytes = unsafe { std::slice::from_raw_parts(buffer.start, buffer.length) };
            return Ok(ArrayBuffer::copy_from(&env, bytes)?.raw());
        }
        // SAFETY: the finalizer owns a share of the array, so the bytes outlive the `ArrayBuffer`. Several may cover the
        // same bytes, which nobody writes. Where external buffers are forbidden, napi copies and finalizes at once.
        let shared = unsafe {
            ArrayBuffer::from_external(&env, buffer.start.cast_mut(), buffer.length, buffer.owner, |_, owner| {
                drop(owner)
            })
        };
        Ok(shared?.raw())
    }
}

/// Gives up buffers without waiting for the garbage collector. One that cannot be detached is left to it.
#[napi(catch_unwind)]
pub fn release_buffers(buffers: Vec<ArrayBuffer<'_>>) {
    for buffer in buffers {
        drop(buffer.detach());
    }
}
