//! Arrays in. JavaScript may change or free its memory at any time, so buffers are copied, and nothing about them is trusted.

use std::fmt::Display;

use arrow::array::{Array, ArrayData, ArrayRef, make_array, new_empty_array};
use arrow::buffer::{BooleanBuffer, Buffer, NullBuffer};
use arrow::compute::concat;
use arrow::datatypes::{DataType as Arrow, FieldRef, Fields};
use arrow::error::ArrowError;
use flintframe_plan::{Error, Result};
use napi::bindgen_prelude::Uint8Array;
use napi_derive::napi;

#[napi(object, object_to_js = false)]
pub struct ImportedArray {
    pub length: u32,
    pub validity: Option<Uint8Array>,
    /// The bit of `validity`, and of a boolean's values, at which the first row stands.
    pub bit_offset: Option<u32>,
    pub buffers: Vec<Uint8Array>,
    pub children: Vec<ImportedArray>,
    /// A place among the dictionaries that go with the batches.
    pub dictionary: Option<u32>,
}

pub struct Copier<'a> {
    /// The chunks of each dictionary.
    dictionaries: &'a [Vec<ImportedArray>],
    copied: Vec<Option<ArrayData>>,
}

impl<'a> Copier<'a> {
    pub fn new(dictionaries: &'a [Vec<ImportedArray>]) -> Self {
        Self { dictionaries, copied: vec![None; dictionaries.len()] }
    }

    pub fn columns(&mut self, batch: &ImportedArray, fields: &Fields) -> Result<Vec<ArrayRef>> {
        let column = |(place, field): (usize, &FieldRef)| {
            let copied = match batch.children.get(place) {
                Some(array) if array.length == batch.length => self.array(array, field.data_type()),
                _ => Err(invalid("it has not one value for each row")),
            };
            copied.map(make_array).map_err(|error| malformed(format!("in the column `{}`: {error}", field.name())))
        };
        fields.iter().enumerate().map(column).collect()
    }

    fn array(&mut self, array: &ImportedArray, data_type: &Arrow) -> Result<ArrayData, ArrowError> {
        let (length, bit_offset) = (array.length as usize, array.bit_offset.unwrap_or(0) as usize);
        if length == 0 {
            return Ok(ArrayData::new_empty(data_type));
        }
        let bits = |bytes: &[u8]| match bytes.get(bit_offset / 8..(bit_offset + length).div_ceil(8)) {
            Some(used) => Ok(BooleanBuffer::new(Buffer::from_slice_ref(used), bit_offset % 8, length).sliced()),
            None => Err(invalid("a bitmap is too short")),
        };
        let buffer = |bytes: &Uint8Array| {
            if *data_type == Arrow::Boolean { bits(bytes) } else { Ok(Buffer::from_slice_ref(&bytes[..])) }
        };
        let buffers = array.buffers.iter().map(buffer).collect::<Result<_, _>>()?;
        let nulls = array
            .validity
            .as_deref()
            .map(bits)
            .transpose()?
            .map(|valid| NullBuffer::new(BooleanBuffer::new(valid, 0, length)));
        let children = match data_type {
            Arrow::Dictionary(_, values) => vec![self.dictionary(array.dictionary, values)?],
            Arrow::Struct(fields) => self.children(array, fields)?,
            Arrow::List(child) | Arrow::LargeList(child) | Arrow::FixedSizeList(child, _) | Arrow::Map(child, _) => {
                self.children(array, std::slice::from_ref(child))?
            }
            _ => Vec::new(),
        };
        ArrayData::builder(data_type.clone())
            .len(length)
            .nulls(nulls)
            .buffers(buffers)
            .child_data(children)
            .align_buffers(true)
            .build()
    }

    fn children(&mut self, array: &ImportedArray, fields: &[FieldRef]) -> Result<Vec<ArrayData>, ArrowError> {
        array.children.iter().zip(fields).map(|(child, field)| self.array(child, field.data_type())).collect()
    }

    fn dictionary(&mut self, place: Option<u32>, values: &Arrow) -> Result<ArrayData, ArrowError> {
        let place = place.map(|place| place as usize).filter(|place| *place < self.copied.len());
        let place = place.ok_or_else(|| invalid("its dictionary is missing"))?;
        if let Some(copied) = &self.copied[place] {
            return Ok(copied.clone());
        }
        let mut chunks = vec![new_empty_array(values)];
        for chunk in &self.dictionaries[place] {
            chunks.push(make_array(self.array(chunk, values)?));
        }
        let whole = concat(&chunks.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        Ok(self.copied[place].insert(whole.to_data()).clone())
    }
}

fn invalid(problem: &str) -> ArrowError {
    ArrowError::InvalidArgumentError(problem.into())
}

pub fn malformed(problem: impl Display) -> Error {
    Error::illegal_argument("INVALID_ARROW_INPUT", format!("The Arrow data is malformed: {problem}."))
}
