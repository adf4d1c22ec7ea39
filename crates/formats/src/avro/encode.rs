//! Typed columns as Avro values.

use arrow::array::{Array, ArrayRef, AsArray};
use flintframe_expr::cast::decimal;
use flintframe_expr::kernel::{Bytes, Input, Reader, Text};
use flintframe_plan::{DataType, Error, Result};

use super::AvroOptions;
use super::binary::{write_bytes, write_long};
use super::schema::{Form, Member, Schema};
use crate::records::excerpt;
use crate::values::{children, entries};

type Write<'a> = Box<dyn Fn(usize, &mut Vec<u8>) -> Result<()> + 'a>;

/// Appends an array's entries in a schema.
pub struct AvroEncoder<'a>(Write<'a>);

impl<'a> AvroEncoder<'a> {
    pub fn new(
        array: &'a ArrayRef,
        data_type: &'a DataType,
        schema: &'a Schema,
        options: &'a AvroOptions,
    ) -> Result<Self> {
        Source { array, data_type, name: "the value", options }.nullable(schema).map(Self)
    }

    #[inline]
    pub fn write(&self, row: usize, out: &mut Vec<u8>) -> Result<()> {
        (self.0)(row, out)
    }
}

#[derive(Clone, Copy)]
struct Source<'a> {
    array: &'a ArrayRef,
    data_type: &'a DataType,
    /// Of the nearest field, for errors.
    name: &'a str,
    options: &'a AvroOptions,
}

fn incompatible(message: String) -> Error {
    Error::analysis("INCOMPATIBLE_AVRO_SCHEMA", message)
}

fn misfit(name: &str, fault: String) -> Error {
    Error::runtime("INCOMPATIBLE_AVRO_SCHEMA", format!("A value of `{name}` {fault}."))
}

fn null_branch(schema: &Schema) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    match &schema.form {
        Form::Null => {}
        Form::Union(branches) => write_long(&mut bytes, branches.iter().position(|branch| branch.is_null())? as i64),
        _ => return None,
    }
    Some(bytes)
}

impl<'a> Source<'a> {
    fn part(self, (array, data_type): (&'a ArrayRef, &'a DataType)) -> Self {
        Self { array, data_type, ..self }
    }

    fn nullable(self, schema: &'a Schema) -> Result<Write<'a>> {
        let write = self.present(schema)?;
        let (Some(nulls), null) = (self.array.logical_nulls(), null_branch(schema)) else { return Ok(write) };
        Ok(Box::new(move |row, out| match &null {
            _ if nulls.is_valid(row) => write(row, out),
            Some(bytes) => {
                out.extend_from_slice(bytes);
                Ok(())
            }
            None => {
                let message = format!(
                    "`{}` is null, but its Avro type allows no null. Make that a union with \"null\".",
                    self.name
                );
                Err(Error::runtime("AVRO_CANNOT_WRITE_NULL_FIELD", message))
            }
        }))
    }

    fn try_each<T: Input>(self, write: impl Fn(&mut Vec<u8>, T::Item<'a>) -> Result<()> + 'a) -> Result<Write<'a>> {
        let reader = Reader::<T>::of(self.array)?;
        Ok(Box::new(move |row, out| reader.get(row).map_or(Ok(()), |value| write(out, value))))
    }

    fn each<T: Input>(self, write: impl Fn(&mut Vec<u8>, T::Item<'a>) + 'a) -> Result<Write<'a>> {
        self.try_each::<T>(move |out, value| {
            write(out, value);
            Ok(())
        })
    }

    /// For the entries that are not null.
    fn present(self, schema: &'a Schema) -> Result<Write<'a>> {
        use DataType::*;
        let (array, name, parts) = (self.array, self.name, children(self.array, self.data_type));
        match (self.data_type, &schema.form, &schema.data_type) {
            (Null, ..) => Ok(Box::new(|_, _| Ok(()))),
            (Struct { .. }, Form::Union(branches), _) if schema.is_choice() => self.choice(branches, schema),
            (_, Form::Union(branches), _) => {
                let fitting =
                    branches.iter().zip(0..).find_map(|(branch, number)| Some((number, self.present(branch).ok()?)));
                let (number, write) = fitting.ok_or_else(|| self.mismatch(schema))?;
                Ok(Box::new(move |row, out| {
                    write_long(out, number);
                    write(row, out)
                }))
            }
            (Boolean, Form::Boolean, _) => self.each::<bool>(|out, value| out.push(value.into())),
            (Byte, _, Int | Long) => self.each::<i8>(|out, value| write_long(out, value.into())),
            (Short, _, Int | Long) => self.each::<i16>(|out, value| write_long(out, value.into())),
            (Int | Date | YearMonthInterval { .. }, Form::Int, _) | (Int, _, Long) => {
                self.each::<i32>(|out, value| write_long(out, value.into()))
            }
            (Long, Form::Long, _) | (DayTimeInterval { .. }, _, Long | DayTimeInterval { .. }) => {
                self.each::<i64>(write_long)
            }
            // Spark takes a plain long for milliseconds.
            (Timestamp | TimestampNtz, _, Long) => {
                self.each::<i64>(|out, micros| write_long(out, micros.div_euclid(1000)))
            }
            (Timestamp, _, Timestamp) | (TimestampNtz, _, TimestampNtz) | (Time { .. }, _, Time { .. }) => {
                self.each::<i64>(move |out, value| write_long(out, value.div_euclid(schema.factor)))
            }
            (Float, Form::Float, _) => self.each::<f32>(|out, value| out.extend(value.to_le_bytes())),
            (Double, Form::Double, _) => self.each::<f64>(|out, value| out.extend(value.to_le_bytes())),
            (String | Char { .. } | Varchar { .. }, Form::String, _) | (Binary, Form::Bytes, _) => {
                self.each::<Bytes>(write_bytes)
            }
            (String, Form::Enum(symbols), _) => self.try_each::<Text>(move |out, text| {
                let unknown = || {
                    misfit(name, format!("is '{}', which is none of {}", excerpt(text), excerpt(&symbols.join(", "))))
                };
                symbols
                    .iter()
                    .position(|symbol| symbol == text)
                    .map(|number| write_long(out, number as i64))
                    .ok_or_else(unknown)
            }),
            (Binary, Form::Fixed(size), _) => self.try_each::<Bytes>(move |out, bytes| {
                out.extend_from_slice(bytes);
                if bytes.len() == *size {
                    Ok(())
                } else {
                    Err(misfit(name, format!("has {} bytes, not {size}", bytes.len())))
                }
            }),
            (Decimal { scale: from, .. }, form, Decimal { precision, scale }) if scale >= from => self
                .try_each::<i128>(move |out, value| {
                    let written = decimal::rescale(value, *from, *precision, *scale)
                        .and_then(|unscaled| write_decimal(out, unscaled, form));
                    written.ok_or_else(|| misfit(name, format!("does not fit {}", schema.data_type.sql())))
                }),
            (Array { .. }, Form::Array(items), _) => Ok(blocks(array, vec![self.part(parts[0]).nullable(items)?])),
            (Map { key, .. }, Form::Map(values), _) if **key == String => Ok(blocks(
                array,
                vec![self.part(parts[0]).each::<Bytes>(write_bytes)?, self.part(parts[1]).nullable(values)?],
            )),
            (Struct { fields }, Form::Record(members), _) => self.record(fields, members),
            _ => Err(self.mismatch(schema)),
        }
    }

    fn mismatch(self, schema: &Schema) -> Error {
        incompatible(format!(
            "`{}` is {}, which cannot be written as Avro's {} ({}).",
            self.name,
            self.data_type.sql(),
            schema.name,
            schema.data_type.sql()
        ))
    }

    fn record(self, fields: &'a [flintframe_plan::Field], members: &'a [Member]) -> Result<Write<'a>> {
        let mut is_written = vec![false; fields.len()];
        let mut writers: Vec<Write<'a>> = Vec::new();
        for (place, member) in members.iter().enumerate() {
            match (
                self.options.find(&member.name, place, fields.iter().map(|field| field.name.as_str())),
                null_branch(&member.schema),
            ) {
                (Some(found), _) => {
                    is_written[found] = true;
                    let (array, field) = (self.array.as_struct().column(found), &fields[found]);
                    writers.push(
                        Source { array, data_type: &field.data_type, name: &field.name, ..self }
                            .nullable(&member.schema)?,
                    );
                }
                (None, Some(null)) => writers.push(Box::new(move |_, out| {
                    out.extend_from_slice(&null);
                    Ok(())
                })),
                (None, None) => {
                    return Err(incompatible(format!(
                        "The Avro schema needs a field `{}`, which the data lacks.",
                        member.name
                    )));
                }
            }
        }
        if let Some(place) = is_written.iter().position(|is_written| !is_written) {
            return Err(incompatible(format!(
                "The Avro schema has no field for `{}`. Add one, or drop it.",
                fields[place].name
            )));
        }
        Ok(Box::new(move |row, out| writers.iter().try_for_each(|write| write(row, out))))
    }

    /// A struct whose first field that is not null says which branch of a union is written.
    fn choice(self, branches: &'a [std::sync::Arc<Schema>], schema: &'a Schema) -> Result<Write<'a>> {
        let (parts, null) = (children(self.array, self.data_type), null_branch(schema));
        let branches: Vec<_> = branches.iter().zip(0..).filter(|(branch, _)| !branch.is_null()).collect();
        if branches.len() != parts.len() {
            return Err(self.mismatch(schema));
        }
        let writers = parts
            .into_iter()
            .zip(branches)
            .map(|(part, (branch, number))| Ok((part.0, number, self.part(part).present(branch)?)));
        let writers = writers.collect::<Result<Vec<_>>>()?;
        Ok(Box::new(move |row, out| match writers.iter().find(|(array, ..)| array.is_valid(row)) {
            Some((_, number, write)) => {
                write_long(out, *number);
                write(row, out)
            }
            None => null
                .as_ref()
                .map(|bytes| out.extend_from_slice(bytes))
                .ok_or_else(|| misfit(self.name, "has no member set".into())),
        }))
    }
}

/// An array or a map, as one block of its entries.
fn blocks<'a>(array: &'a ArrayRef, parts: Vec<Write<'a>>) -> Write<'a> {
    Box::new(move |row, out| {
        let entries = entries(array, row);
        if !entries.is_empty() {
            write_long(out, entries.len() as i64);
        }
        for entry in entries {
            parts.iter().try_for_each(|write| write(entry, out))?;
        }
        write_long(out, 0);
        Ok(())
    })
}

/// `None` when a fixed is too short for the value.
fn write_decimal(out: &mut Vec<u8>, unscaled: i128, form: &Form) -> Option<()> {
    let length = (129 - (unscaled ^ unscaled >> 127).leading_zeros()).div_ceil(8) as usize;
    match form {
        Form::Fixed(size) => out.extend(std::iter::repeat_n((unscaled >> 127) as u8, size.checked_sub(length)?)),
        _ => write_long(out, length as i64),
    }
    out.extend_from_slice(&unscaled.to_be_bytes()[16 - length..]);
    Some(())
}
