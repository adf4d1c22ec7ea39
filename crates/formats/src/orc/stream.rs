//! One stream of a stripe, decompressed a chunk at a time.

use std::io;

use super::codec::{Codec, Compression};
use super::corrupt;

pub struct Stream {
    compression: Compression,
    stored: Vec<u8>,
    stored_read: usize,
    plain: Vec<u8>,
    plain_read: usize,
}

impl Stream {
    pub fn new(bytes: Vec<u8>, compression: Compression) -> Self {
        let (stored, plain) = if compression.codec == Codec::None { (Vec::new(), bytes) } else { (bytes, Vec::new()) };
        Self { compression, stored, stored_read: 0, plain, plain_read: 0 }
    }

    /// All of a footer, which is refused past 1 GiB.
    pub fn whole(mut self) -> io::Result<Vec<u8>> {
        while self.stored_read < self.stored.len() {
            if self.plain.len() > 1 << 30 {
                return Err(corrupt("a footer is larger than 1 GiB"));
            }
            self.fill(self.plain.len() + 1)?;
        }
        Ok(self.plain)
    }

    #[cold]
    fn fill(&mut self, length: usize) -> io::Result<()> {
        self.plain.drain(..std::mem::take(&mut self.plain_read));
        while self.plain.len() < length {
            if self.stored_read == self.stored.len() {
                return Err(corrupt("a column has fewer values than its stripe has rows"));
            }
            self.stored_read += self.compression.read_chunk(&self.stored[self.stored_read..], &mut self.plain)?;
        }
        Ok(())
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> io::Result<&[u8]> {
        if self.plain.len() - self.plain_read < length {
            self.fill(length)?;
        }
        self.plain_read += length;
        Ok(&self.plain[self.plain_read - length..self.plain_read])
    }

    #[inline]
    pub fn byte(&mut self) -> io::Result<u8> {
        Ok(self.take(1)?[0])
    }

    #[inline]
    pub fn varint(&mut self) -> io::Result<u128> {
        let mut number = 0;
        for shift in (0..128).step_by(7) {
            let byte = self.byte()?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(corrupt("a number is too long"))
    }
}
