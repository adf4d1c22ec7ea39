//! The `bin` namespace, and hexadecimal and Base64 text.

use arrow::array::{Array, AsArray, BinaryViewArray, BinaryViewBuilder};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flintframe_plan::Result;

use super::cast::{cast, first_lost};
use super::kernel::{booleans, integers, numbers, place_of, rows_of, try_numbers, written};
use super::number::{Number, with_number};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("bin.encode", encode),
    Definition::elementwise("bin.decode", decode),
    Definition::elementwise("bin.contains", |call| {
        test(call, |bytes, part| memchr::memmem::find(bytes, part).is_some())
    }),
    Definition::elementwise("bin.startsWith", |call| test(call, <[u8]>::starts_with)),
    Definition::elementwise("bin.endsWith", |call| test(call, <[u8]>::ends_with)),
    Definition::elementwise("bin.size", |call| {
        let values = Bytes::of(call.input(0)?)?;
        numbers(&DType::UInt32, call.rows, |row| Some(values.get(row)?.len() as u32))
    }),
    Definition::elementwise("bin.find", |call| {
        let (values, parts) = (Bytes::of(call.input(0)?)?, Bytes::of(call.input(1)?)?);
        numbers(&DType::UInt32, call.rows, |row| Some(memchr::memmem::find(values.get(row)?, parts.get(row)?)? as u32))
    }),
    Definition::elementwise("bin.get", get),
    Definition::elementwise("bin.reinterpret", reinterpret),
    Definition::elementwise("bin.slice", slice),
    Definition::elementwise("bin.head", slice),
    Definition::elementwise("bin.tail", slice),
];

/// Reads binary values, or the UTF-8 of strings.
struct Bytes(BinaryViewArray);

impl Bytes {
    fn of(column: &Column) -> Result<Self> {
        if !matches!(column.dtype, DType::Binary | DType::String | DType::Null) {
            return Err(error::schema(format!(
                "Binary values or strings were expected, but the type is {}.",
                column.dtype
            )));
        }
        Ok(Self(cast(column, &DType::Binary, true)?.array.as_binary_view().clone()))
    }

    fn get(&self, row: usize) -> Option<&[u8]> {
        let row = if self.0.len() == 1 { 0 } else { row };
        self.0.is_valid(row).then(|| self.0.value(row))
    }
}

/// Each row writes its bytes into an empty buffer, or gives none for null.
fn produced(rows: usize, each: &dyn Fn(usize, &mut Vec<u8>) -> Option<()>) -> Column {
    let (mut builder, mut buffer) = (BinaryViewBuilder::with_capacity(rows), Vec::new());
    for row in 0..rows {
        buffer.clear();
        builder.append_option(each(row, &mut buffer).map(|()| &buffer));
    }
    Column::of(DType::Binary, builder.finish())
}

pub fn concatenate(left: &Column, right: &Column) -> Result<Column> {
    let (lefts, rights) = (Bytes::of(left)?, Bytes::of(right)?);
    Ok(produced(rows_of(left, right), &|row, out| {
        lefts.get(row).zip(rights.get(row)).map(|(left, right)| out.extend(left.iter().chain(right)))
    }))
}

#[derive(Clone, Copy, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
enum Encoding {
    Hex,
    Base64,
}

fn encode(call: &Call<'_>) -> Result<Column> {
    let (values, encoding) = (Bytes::of(call.input(0)?)?, call.options.required("encoding")?);
    written(call.rows, |row, out| {
        let Some(bytes) = values.get(row) else { return Ok(false) };
        match encoding {
            Encoding::Base64 => STANDARD.encode_string(bytes, out),
            Encoding::Hex => {
                flintframe_expr::text::write_hex(out, bytes);
                out.make_ascii_lowercase();
            }
        }
        Ok(true)
    })
}

fn decode(call: &Call<'_>) -> Result<Column> {
    let column = call.column(0)?;
    let (values, encoding) = (Bytes::of(&column)?, call.options.required("encoding")?);
    let digit = |byte: Option<&u8>| Some(char::from(*byte?).to_digit(16)? as u8);
    let result = produced(call.rows, &|row, out| match encoding {
        Encoding::Base64 => STANDARD.decode_vec(values.get(row)?, out).ok(),
        Encoding::Hex => values.get(row)?.chunks(2).try_for_each(|pair| {
            digit(pair.first()).zip(digit(pair.get(1))).map(|(high, low)| out.push(high << 4 | low))
        }),
    });
    match first_lost(&column, &result) {
        Some(text) if call.options.or("strict", true)? => {
            Err(error::compute(format!("{text} is not in that encoding. Pass `strict: false` to get null.")))
        }
        _ => Ok(result),
    }
}

fn test(call: &Call<'_>, holds: fn(&[u8], &[u8]) -> bool) -> Result<Column> {
    let (values, parts) = (Bytes::of(call.input(0)?)?, Bytes::of(call.input(1)?)?);
    Ok(booleans(call.rows, |row| Some(holds(values.get(row)?, parts.get(row)?))))
}

fn get(call: &Call<'_>) -> Result<Column> {
    let (values, indices, gives_null) =
        (Bytes::of(call.input(0)?)?, integers(call.input(1)?)?, call.options.flag("nullOnOob")?);
    try_numbers(&DType::UInt8, call.rows, |row| {
        let Some((bytes, index)) = values.get(row).zip(indices.get(row)) else { return Ok(None) };
        match place_of(index, bytes.len()) {
            None if !gives_null => Err(error::compute(format!("The index {index} is outside {} bytes.", bytes.len()))),
            place => Ok(place.map(|place| bytes[place])),
        }
    })
}

/// A value that is not as long as the type is wide gives null.
fn reinterpret(call: &Call<'_>) -> Result<Column> {
    let (values, dtype) = (Bytes::of(call.input(0)?)?, call.options.required::<DType>("dtype")?);
    let width = dtype
        .arrow()
        .primitive_width()
        .filter(|_| dtype.is_integer() || dtype.is_float())
        .ok_or_else(|| call.refuse(&dtype))?;
    let is_big = match call.options.or("endianness", "little")? {
        "little" => false,
        "big" => true,
        other => return Err(error::value(format!("`endianness` is \"little\" or \"big\", not {other:?}."))),
    };
    let bits = |row| {
        let (bytes, push) = (values.get(row).filter(|bytes| bytes.len() == width)?.iter(), |bits: i128, byte: &u8| {
            bits << 8 | i128::from(*byte)
        });
        Some(if is_big { bytes.fold(0, push) } else { bytes.rfold(0, push) })
    };
    match dtype {
        DType::Float32 => numbers(&dtype, call.rows, |row| Some(f32::from_bits(bits(row)? as u32))),
        DType::Float64 => numbers(&dtype, call.rows, |row| Some(f64::from_bits(bits(row)? as u64))),
        _ => with_number!(&dtype, T => numbers(&dtype, call.rows, |row| bits(row).map(T::of_wide))),
    }
}

fn slice(call: &Call<'_>) -> Result<Column> {
    let (values, part) = (Bytes::of(call.input(0)?)?, super::string::parts(call)?);
    Ok(produced(call.rows, &|row, out| {
        let bytes = values.get(row)?;
        part(row, bytes.len()).map(|range| out.extend_from_slice(&bytes[range]))
    }))
}
