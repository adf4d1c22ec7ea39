//! A column's streams as arrays. Streams hold nothing for a null, nor for a row in which the parent is null.

use std::io;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, ListArray, MapArray, StructArray, UInt32Array, new_null_array};
use arrow::buffer::{NullBuffer, OffsetBuffer};
use arrow::compute::take;
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::cast::decimal;
use flintframe_expr::datetime::{MICROS_PER_SECOND, Zone};
use flintframe_expr::kernel::Output;
use flintframe_expr::layout::arrow_type;
use flintframe_plan::DataType;

use super::run_length::{Runs, Scheme};
use super::stream::Stream;
use super::stripe::Directory;
use super::types::{Kind, Type};
use super::{EPOCH_DAY, corrupt, encoding, kind};
use crate::julian;
use crate::values::views::{Content, view, view_array};

pub struct ColumnReader {
    layout: Arrow,
    present: Option<Runs>,
    values: Values,
    parts: Vec<ColumnReader>,
    is_julian: bool,
}

enum Values {
    Whole(Runs),
    Fraction(Stream),
    Bytes {
        data: Stream,
        lengths: Runs,
    },
    Dictionary {
        keys: Runs,
        dictionary: ArrayRef,
    },
    Decimal {
        digits: Stream,
        scales: Runs,
        precision: u8,
        scale: i8,
    },
    /// `epoch` is in microseconds since 1970.
    Timestamp {
        seconds: Runs,
        nanos: Runs,
        epoch: i64,
    },
    Lengths(Runs),
    Tags(Runs),
    Fields,
}

/// The values with a default in the place of each null.
fn spread<T: Copy + Default>(dense: Vec<T>, nulls: Option<&NullBuffer>) -> Vec<T> {
    let Some(nulls) = nulls else { return dense };
    let mut values = vec![T::default(); nulls.len()];
    nulls.valid_indices().zip(dense).for_each(|(row, value)| values[row] = value);
    values
}

fn array<T: Output + Copy>(dense: Vec<T>, nulls: Option<NullBuffer>, layout: &Arrow) -> ArrayRef {
    T::array(spread(dense, nulls.as_ref()), nulls, layout)
}

fn total(lengths: &[i64]) -> io::Result<usize> {
    let sum = lengths
        .iter()
        .try_fold(0i32, |sum, length| sum.checked_add(i32::try_from(*length).ok().filter(|length| *length >= 0)?));
    sum.map(|sum| sum as usize)
        .ok_or_else(|| corrupt("the lengths of one batch's values add up to more than 2,147,483,647"))
}

fn strings(data: &mut Stream, lengths: &[i64], nulls: Option<NullBuffer>, layout: &Arrow) -> io::Result<ArrayRef> {
    let bytes = data.take(total(lengths)?)?.to_vec();
    let mut end = 0;
    let views = lengths.iter().map(|length| {
        let start = end;
        end += *length as usize;
        view(&bytes, start, end - start, 0, start as u32)
    });
    let views = spread(views.collect(), nulls.as_ref());
    Ok(view_array(
        views,
        vec![bytes.into()],
        nulls,
        if *layout == Arrow::BinaryView { Content::Binary } else { Content::UncheckedText },
    ))
}

/// The low three bits count the zeros that were taken off the end.
fn timestamp(epoch: i64, seconds: i64, nanos: i64) -> Option<i64> {
    let nanos = (nanos >> 3).checked_mul(if nanos & 7 == 0 { 1 } else { 10i64.pow(nanos as u32 % 8 + 1) })?;
    let micros = seconds.checked_mul(MICROS_PER_SECOND)?.checked_add(epoch)?;
    // Java takes the seconds from the milliseconds by a division that rounds towards zero.
    let correction = if micros < 0 && nanos > 999_999 { MICROS_PER_SECOND } else { 0 };
    micros.checked_add(nanos.div_euclid(1000) - correction)
}

impl ColumnReader {
    pub fn new(column: &Type, directory: &Directory<'_>) -> io::Result<Self> {
        let ((flags, dictionary_size), layout) = (directory.encoding(column)?, arrow_type(&column.data_type));
        let stream = |kind| directory.stream(column, kind);
        let runs = |kind, scheme| stream(kind).map(|stream| Runs::new(stream, scheme));
        let integers = |kind, is_signed| {
            runs(kind, Scheme::Integers { is_signed, is_version_2: flags & encoding::VERSION_2 != 0 })
        };
        let values = match (column.kind, &column.data_type) {
            (Kind::Boolean, _) => Values::Whole(runs(kind::DATA, Scheme::Booleans)?),
            (Kind::Byte, _) => Values::Whole(runs(kind::DATA, Scheme::Bytes)?),
            (Kind::Short | Kind::Int | Kind::Long | Kind::Date, _) => Values::Whole(integers(kind::DATA, true)?),
            (Kind::Float | Kind::Double, _) => Values::Fraction(stream(kind::DATA)?),
            (_, &DataType::Decimal { precision, scale }) => Values::Decimal {
                digits: stream(kind::DATA)?,
                scales: integers(kind::SECONDARY, true)?,
                precision,
                scale,
            },
            (Kind::Timestamp | Kind::Instant, _) => {
                let zone = if column.kind == Kind::Instant { Zone::UTC } else { directory.zone()? };
                let epoch = zone.start_of_day(EPOCH_DAY).unwrap_or_default();
                Values::Timestamp {
                    seconds: integers(kind::DATA, true)?,
                    nanos: integers(kind::SECONDARY, false)?,
                    epoch,
                }
            }
            (Kind::List | Kind::Map, _) => Values::Lengths(integers(kind::LENGTH, false)?),
            (Kind::Union, _) => Values::Tags(runs(kind::DATA, Scheme::Bytes)?),
            (Kind::Struct, _) => Values::Fields,
            _ if flags & encoding::DICTIONARY != 0 => {
                let lengths = integers(kind::LENGTH, false)?.read(dictionary_size)?;
                Values::Dictionary {
                    keys: integers(kind::DATA, false)?,
                    dictionary: strings(&mut stream(kind::DICTIONARY)?, &lengths, None, &layout)?,
                }
            }
            _ => Values::Bytes { data: stream(kind::DATA)?, lengths: integers(kind::LENGTH, false)? },
        };
        Ok(Self {
            present: directory.has(column, kind::PRESENT).then(|| runs(kind::PRESENT, Scheme::Booleans)).transpose()?,
            parts: column.parts.iter().map(|part| Self::new(part, directory)).collect::<io::Result<_>>()?,
            is_julian: directory.tail.is_julian,
            values,
            layout,
        })
    }

    fn nulls(&mut self, rows: usize, parent: Option<&NullBuffer>) -> io::Result<Option<NullBuffer>> {
        let Some(present) = &mut self.present else { return Ok(parent.cloned()) };
        let bits = spread(present.read(rows - parent.map_or(0, NullBuffer::null_count))?, parent);
        Ok(Some(bits.into_iter().map(|bit| bit != 0).collect::<NullBuffer>()).filter(|nulls| nulls.null_count() > 0))
    }

    pub fn read(&mut self, rows: usize, parent: Option<&NullBuffer>) -> io::Result<ArrayRef> {
        let out_of_range = || corrupt("a value is out of the range of its type");
        let nulls = self.nulls(rows, parent)?;
        let (count, layout) = (rows - nulls.as_ref().map_or(0, NullBuffer::null_count), &self.layout);
        Ok(match &mut self.values {
            Values::Whole(runs) => {
                let values = runs.read(count)?.into_iter();
                match layout {
                    Arrow::Boolean => array(values.map(|value| value != 0).collect(), nulls, layout),
                    Arrow::Int8 => array(values.map(|value| value as i8).collect(), nulls, layout),
                    Arrow::Int16 => array(values.map(|value| value as i16).collect(), nulls, layout),
                    Arrow::Date32 if self.is_julian => {
                        array(values.map(|days| julian::rebase_days(days) as i32).collect(), nulls, layout)
                    }
                    Arrow::Int32 | Arrow::Date32 | Arrow::Interval(_) => {
                        array(values.map(|value| value as i32).collect(), nulls, layout)
                    }
                    _ => array(values.collect(), nulls, layout),
                }
            }
            Values::Fraction(stream) if *layout == Arrow::Float32 => array(
                stream.take(4 * count)?.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect(),
                nulls,
                layout,
            ),
            Values::Fraction(stream) => array(
                stream.take(8 * count)?.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect(),
                nulls,
                layout,
            ),
            Values::Bytes { data, lengths } => strings(data, &lengths.read(count)?, nulls, layout)?,
            Values::Dictionary { .. } if count == 0 => new_null_array(layout, rows),
            Values::Dictionary { keys, dictionary } => {
                let keys = keys.read(count)?;
                if keys.iter().any(|key| *key as usize >= dictionary.len()) {
                    return Err(corrupt("a value is not in the dictionary"));
                }
                let keys = spread(keys.into_iter().map(|key| key as u32).collect(), nulls.as_ref());
                take(dictionary, &UInt32Array::new(keys.into(), nulls), None).map_err(io::Error::other)?
            }
            Values::Decimal { digits, scales, precision, scale } => {
                let values = scales.read(count)?.into_iter().map(|own_scale| {
                    let bits = digits.varint()?;
                    let unscaled = (bits >> 1) as i128 ^ -((bits & 1) as i128);
                    i16::try_from(own_scale)
                        .ok()
                        .and_then(|own_scale| decimal::rescale(unscaled, own_scale, *precision, *scale))
                        .ok_or_else(out_of_range)
                });
                array(values.collect::<io::Result<_>>()?, nulls, layout)
            }
            Values::Timestamp { seconds, nanos, epoch } => {
                let values = seconds
                    .read(count)?
                    .into_iter()
                    .zip(nanos.read(count)?)
                    .map(|(seconds, nanos)| timestamp(*epoch, seconds, nanos));
                let values = values.map(|micros| {
                    micros.map(|micros| if self.is_julian { julian::rebase_micros(micros) } else { micros })
                });
                array(values.collect::<Option<_>>().ok_or_else(out_of_range)?, nulls, layout)
            }
            Values::Lengths(lengths) => {
                let lengths = spread(lengths.read(count)?, nulls.as_ref());
                let entries = total(&lengths)?;
                let parts = self.parts.iter_mut().map(|part| part.read(entries, None)).collect::<io::Result<_>>()?;
                collection(
                    layout,
                    OffsetBuffer::from_lengths(lengths.into_iter().map(|length| length as usize)),
                    parts,
                    nulls,
                )?
            }
            Values::Tags(tags) => {
                // Shifted by one, so that a null has no member's tag.
                let tags =
                    spread(tags.read(count)?.into_iter().map(|tag| i64::from(tag as u8) + 1).collect(), nulls.as_ref());
                let members = self
                    .parts
                    .iter_mut()
                    .zip(1..)
                    .map(|(part, own)| part.read(rows, Some(&tags.iter().map(|tag| *tag == own).collect())));
                structure(layout, members.collect::<io::Result<_>>()?, nulls, rows)?
            }
            Values::Fields => {
                let fields =
                    self.parts.iter_mut().map(|part| part.read(rows, nulls.as_ref())).collect::<io::Result<_>>()?;
                structure(layout, fields, nulls, rows)?
            }
        })
    }
}

fn structure(layout: &Arrow, columns: Vec<ArrayRef>, nulls: Option<NullBuffer>, rows: usize) -> io::Result<ArrayRef> {
    let Arrow::Struct(fields) = layout else { return Err(corrupt("a struct was expected")) };
    Ok(Arc::new(StructArray::try_new_with_length(fields.clone(), columns, nulls, rows).map_err(io::Error::other)?))
}

fn collection(
    layout: &Arrow,
    offsets: OffsetBuffer<i32>,
    mut parts: Vec<ArrayRef>,
    nulls: Option<NullBuffer>,
) -> io::Result<ArrayRef> {
    let count = parts[0].len();
    Ok(match layout {
        Arrow::List(field) => {
            Arc::new(ListArray::try_new(field.clone(), offsets, parts.swap_remove(0), nulls).map_err(io::Error::other)?)
        }
        Arrow::Map(field, _) if parts[0].null_count() == 0 => {
            let entries = StructArray::from(structure(field.data_type(), parts, None, count)?.to_data());
            Arc::new(MapArray::try_new(field.clone(), offsets, entries, nulls, false).map_err(io::Error::other)?)
        }
        _ => return Err(corrupt("a map has a null key")),
    })
}
