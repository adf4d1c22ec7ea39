//! As much of Protocol Buffers as ORC's footers use.

use std::io;

use super::corrupt;

/// A message's fields, each after its number.
pub struct Message<'a>(Vec<(u64, Value<'a>)>);

enum Value<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| *byte < 0x80)? + 1;
    Some(bytes.split_off(..length)?.iter().rev().fold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
}

pub fn write_varint(out: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn field<'a>(bytes: &mut &'a [u8]) -> Option<(u64, Value<'a>)> {
    let key = varint(bytes)?;
    let length = match key & 7 {
        0 => return Some((key >> 3, Value::Number(varint(bytes)?))),
        1 => 8,
        2 => varint(bytes)? as usize,
        5 => 4,
        _ => return None,
    };
    Some((key >> 3, Value::Bytes(bytes.split_off(..length)?)))
}

impl<'a> Message<'a> {
    pub fn parse(mut bytes: &'a [u8]) -> io::Result<Self> {
        let mut fields = Vec::new();
        while !bytes.is_empty() {
            fields.push(field(&mut bytes).ok_or_else(|| corrupt("a footer is damaged"))?);
        }
        Ok(Self(fields))
    }

    /// The values of a repeated field, packed or not.
    pub fn numbers(&self, field: u64) -> Vec<u64> {
        let mut numbers = Vec::new();
        for (_, value) in self.0.iter().filter(|(number, _)| *number == field) {
            match *value {
                Value::Number(number) => numbers.push(number),
                Value::Bytes(mut packed) => numbers.extend(std::iter::from_fn(|| varint(&mut packed))),
            }
        }
        numbers
    }

    /// Zero if the field is absent.
    pub fn number(&self, field: u64) -> u64 {
        self.numbers(field).pop().unwrap_or(0)
    }

    pub fn bytes(&self, field: u64) -> impl Iterator<Item = &'a [u8]> {
        self.0.iter().filter_map(move |(number, value)| {
            if let Value::Bytes(bytes) = *value { (*number == field).then_some(bytes) } else { None }
        })
    }

    pub fn texts(&self, field: u64) -> impl Iterator<Item = String> {
        self.bytes(field).map(|bytes| String::from_utf8_lossy(bytes).into_owned())
    }

    pub fn messages(&self, field: u64) -> io::Result<Vec<Self>> {
        self.bytes(field).map(Self::parse).collect()
    }
}

/// A message that is being written.
#[derive(Default)]
pub struct Draft(pub Vec<u8>);

impl Draft {
    pub fn number(&mut self, field: u64, value: u64) -> &mut Self {
        write_varint(&mut self.0, (field << 3).into());
        write_varint(&mut self.0, value.into());
        self
    }

    pub fn bytes(&mut self, field: u64, bytes: &[u8]) -> &mut Self {
        write_varint(&mut self.0, (field << 3 | 2).into());
        write_varint(&mut self.0, bytes.len() as u128);
        self.0.extend_from_slice(bytes);
        self
    }

    pub fn message(&mut self, field: u64, message: &Self) -> &mut Self {
        self.bytes(field, &message.0)
    }

    pub fn packed(&mut self, field: u64, numbers: &[u64]) -> &mut Self {
        let mut bytes = Vec::new();
        numbers.iter().for_each(|number| write_varint(&mut bytes, (*number).into()));
        if numbers.is_empty() { self } else { self.bytes(field, &bytes) }
    }
}
