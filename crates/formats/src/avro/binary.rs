//! Avro's encoding of numbers, bytes and blocks.

use super::schema::{Form, Schema};

/// The error says what is wrong with the bytes.
pub(super) type Parsed<T> = Result<T, &'static str>;

pub(super) const CUT_SHORT: &str = "a value is cut short";

/// How many values that take no bytes, such as nulls, one block may claim to hold.
const MAX_EMPTY_VALUES: u64 = 1 << 24;

/// The bytes that are yet to be read.
pub(super) struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    #[inline]
    pub fn long(&mut self) -> Parsed<i64> {
        let mut bits = 0u64;
        for (place, byte) in self.0.iter().enumerate().take(10) {
            bits |= u64::from(byte & 0x7f) << (7 * place);
            if *byte < 0x80 {
                self.0 = &self.0[place + 1..];
                return Ok((bits >> 1) as i64 ^ -((bits & 1) as i64));
            }
        }
        Err(if self.0.len() < 10 { CUT_SHORT } else { "a number is too long" })
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> Parsed<&'a [u8]> {
        self.0.split_off(..length).ok_or(CUT_SHORT)
    }

    #[inline]
    pub fn fixed<const N: usize>(&mut self) -> Parsed<[u8; N]> {
        self.take(N)?.try_into().map_err(|_| CUT_SHORT)
    }

    #[inline]
    pub fn bytes(&mut self) -> Parsed<&'a [u8]> {
        let length = usize::try_from(self.long()?).map_err(|_| "a length is negative")?;
        self.take(length)
    }

    /// The branch of a union, or the symbol of an enum.
    #[inline]
    pub fn choose<'b, T>(&mut self, choices: &'b [T]) -> Parsed<&'b T> {
        choices.get(self.long()? as usize).ok_or("a value is none of those that its union or enum allows")
    }

    /// Calls back for each item of an array or a map.
    pub fn items(&mut self, item: &mut dyn FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let mut allowed = self.0.len() as u64 + MAX_EMPTY_VALUES;
        loop {
            let count = self.long()?;
            match count {
                0 => return Ok(()),
                ..0 => drop(self.long()?),
                _ => {}
            }
            allowed = allowed.checked_sub(count.unsigned_abs()).ok_or(CUT_SHORT)?;
            (0..count.unsigned_abs()).try_for_each(|_| item(self))?;
        }
    }

    /// A count of values, which these bytes must be able to hold.
    pub fn check_count(&self, count: i64) -> Parsed<usize> {
        if (0..=self.0.len() as u64 + MAX_EMPTY_VALUES).contains(&(count as u64)) {
            Ok(count as usize)
        } else {
            Err("a block has an impossible row count")
        }
    }

    pub fn skip(&mut self, schema: &Schema) -> Parsed<()> {
        match &schema.form {
            Form::Null => Ok(()),
            Form::Boolean => self.take(1).map(drop),
            Form::Int | Form::Long | Form::Enum(_) => self.long().map(drop),
            Form::Float => self.take(4).map(drop),
            Form::Double => self.take(8).map(drop),
            Form::Bytes | Form::String => self.bytes().map(drop),
            Form::Fixed(size) => self.take(*size).map(drop),
            Form::Array(items) => self.items(&mut |input| input.skip(items)),
            Form::Map(values) => self.items(&mut |input| input.bytes().and_then(|_| input.skip(values))),
            Form::Record(members) => members.iter().try_for_each(|member| self.skip(&member.schema)),
            Form::Union(branches) => self.choose(branches).and_then(|branch| self.skip(branch)),
        }
    }
}

#[inline]
pub(super) fn write_long(out: &mut Vec<u8>, value: i64) {
    let mut bits = (value << 1 ^ value >> 63) as u64;
    while bits >= 0x80 {
        out.push(bits as u8 | 0x80);
        bits >>= 7;
    }
    out.push(bits as u8);
}

#[inline]
pub(super) fn write_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    write_long(out, bytes.len() as i64);
    out.extend_from_slice(bytes);
}
