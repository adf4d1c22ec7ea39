//! Finding the delimiters of a record. Most values are short, so one look at 64 bytes serves several of them.

use memchr::memmem;

const BLOCK: usize = u64::BITS as usize;

pub struct Delimiters<'a> {
    bytes: &'a [u8],
    delimiter: &'a [u8],
    /// Where the block that was last looked at ends, and a bit for each delimiter in it.
    end: usize,
    found: u64,
}

impl<'a> Delimiters<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8], delimiter: &'a str) -> Self {
        Self { bytes, delimiter: delimiter.as_bytes(), end: 0, found: 0 }
    }

    /// The first from this place on, or else the end of the record. Calls must move forwards.
    #[inline]
    pub fn next_from(&mut self, mut at: usize) -> usize {
        let &[delimiter] = self.delimiter else {
            return memmem::find(&self.bytes[at..], self.delimiter).map_or(self.bytes.len(), |length| at + length);
        };
        while at < self.bytes.len() {
            if at >= self.end {
                (self.end, self.found) = (at + BLOCK, places_of(delimiter, &self.bytes[at..]));
            }
            let ahead = self.found >> (at + BLOCK - self.end);
            if ahead != 0 {
                return at + ahead.trailing_zeros() as usize;
            }
            at = self.end;
        }
        self.bytes.len()
    }
}

/// A bit for each of the first 64 bytes that is this one.
#[inline]
fn places_of(byte: u8, bytes: &[u8]) -> u64 {
    let block: [u8; BLOCK] = bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [!byte; BLOCK];
        padded[..bytes.len()].copy_from_slice(bytes);
        padded
    });
    // The comparisons become vector instructions, and the multiplication gathers eight of their answers in one byte.
    let equal: [u8; BLOCK] = std::array::from_fn(|place| u8::from(block[place] == byte));
    let gathered = |answers: &[u8; 8]| u64::from_le_bytes(*answers).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    equal.as_chunks().0.iter().rev().fold(0, |found, answers| found << 8 | gathered(answers))
}
