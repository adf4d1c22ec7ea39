//! Parquet's mix of run-length and bit-packed encoding, which holds dictionary keys and null flags.

use arrow::array::BooleanBufferBuilder;
use arrow::buffer::BooleanBuffer;
use bytes::Bytes;
use parquet::errors::Result;

use super::corrupt;

pub struct Hybrid {
    data: Bytes,
    width: usize,
    /// Where the next run's header is.
    next_run: usize,
    run: Run,
    remaining: usize,
}

#[derive(Clone, Copy)]
enum Run {
    Repeated(u32),
    /// The bit at which the next value starts.
    Packed(usize),
}

impl Hybrid {
    pub fn new(data: Bytes, width: u8) -> Result<Self> {
        if width > 32 {
            return Err(corrupt("a page's keys are wider than 32 bits"));
        }
        Ok(Self { data, width: width.into(), next_run: 0, run: Run::Repeated(0), remaining: 0 })
    }

    fn start_run(&mut self) -> Result<()> {
        let short = || corrupt("a page has fewer values than it declares");
        let mut header = 0usize;
        for shift in (0..35).step_by(7) {
            let byte = *self.data.get(self.next_run).ok_or_else(short)?;
            self.next_run += 1;
            header |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        let rest = &self.data[self.next_run..];
        if header & 1 == 0 {
            let value = rest.get(..self.width.div_ceil(8)).ok_or_else(short)?;
            self.run = Run::Repeated(value.iter().rev().fold(0, |value, byte| value << 8 | u32::from(*byte)));
            self.remaining = header >> 1;
            self.next_run += value.len();
        } else {
            // Some writers leave out the padding of the last run.
            let length = ((header >> 1) * self.width).min(rest.len());
            self.run = Run::Packed(self.next_run * 8);
            self.remaining = (length * 8).checked_div(self.width).unwrap_or((header >> 1) * 8);
            self.next_run += length;
        }
        Ok(())
    }

    /// Moves past at most `wanted` values of one run, and gives the run as it stood and their count.
    #[inline]
    fn take(&mut self, wanted: usize) -> Result<(Run, usize)> {
        while self.remaining == 0 {
            self.start_run()?;
        }
        let (run, count) = (self.run, self.remaining.min(wanted));
        self.remaining -= count;
        if let Run::Packed(bit) = &mut self.run {
            *bit += count * self.width;
        }
        Ok((run, count))
    }

    pub fn read(&mut self, mut out: &mut [u32]) -> Result<()> {
        while !out.is_empty() {
            let (run, count) = self.take(out.len())?;
            let (now, later) = out.split_at_mut(count);
            match run {
                Run::Repeated(value) => now.fill(value),
                Run::Packed(bit) => self.unpack(bit, now),
            }
            out = later;
        }
        Ok(())
    }

    /// Moves past `count` values, and appends those at these ascending places among them.
    pub fn pick(&mut self, count: usize, mut places: &[u32], out: &mut Vec<u32>) -> Result<()> {
        let mut start = 0;
        while start < count {
            let (run, length) = self.take(count - start)?;
            let (now, later) = places.split_at(places.partition_point(|place| (*place as usize) < start + length));
            match run {
                Run::Repeated(value) => out.resize(out.len() + now.len(), value),
                Run::Packed(bit) => {
                    out.extend(now.iter().map(|place| self.value_at(bit + (*place as usize - start) * self.width)))
                }
            }
            (start, places) = (start + length, later);
        }
        Ok(())
    }

    /// The next `count` values of width one as flags; `None` when all are set.
    pub fn flags(&mut self, count: usize) -> Result<Option<BooleanBuffer>> {
        let mut flags = BooleanBufferBuilder::new(0);
        while flags.len() < count {
            match self.take(count - flags.len())? {
                (Run::Repeated(1), length) if length == count => return Ok(None),
                (Run::Repeated(value), length) => flags.append_n(length, value != 0),
                (Run::Packed(bit), length) => flags.append_packed_range(bit..bit + length, &self.data),
            }
        }
        Ok(Some(flags.finish()).filter(|flags| flags.count_set_bits() < count))
    }

    #[inline]
    fn value_at(&self, bit: usize) -> u32 {
        let rest = &self.data[bit / 8..];
        let word = match rest.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => rest.iter().rev().fold(0, |word, byte| word << 8 | u64::from(*byte)),
        };
        (word >> (bit % 8) & ((1 << self.width) - 1)) as u32
    }

    fn unpack(&self, bit: usize, out: &mut [u32]) {
        let width = self.width;
        let mut done = 0;
        while done < out.len() && !(bit + done * width).is_multiple_of(8) {
            out[done] = self.value_at(bit + done * width);
            done += 1;
        }
        if let Some(unpack) = UNPACKERS.get(width) {
            done += unpack(&self.data[(bit + done * width) / 8..], &mut out[done..]);
        }
        for (place, value) in out.iter_mut().enumerate().skip(done) {
            *value = self.value_at(bit + place * width);
        }
    }
}

/// Unpacks whole groups of eight for as long as it can load past their end, and gives the count of values.
fn unpack_groups<const WIDTH: usize>(data: &[u8], out: &mut [u32]) -> usize {
    let mut done = 0;
    for (group, values) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let Some(bytes) = data.get(group * WIDTH..).and_then(<[u8]>::first_chunk::<32>) else { break };
        *values = std::array::from_fn(|place| {
            let at = place * WIDTH / 8;
            u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]) >> (place * WIDTH % 8)
                & ((1 << WIDTH) - 1)
        });
        done += 8;
    }
    done
}

type Unpacker = fn(&[u8], &mut [u32]) -> usize;

macro_rules! unpackers {
    ($($width:literal)*) => { &[$(unpack_groups::<$width>),*] };
}

/// By width. Wider keys would need a dictionary of over a million entries.
const UNPACKERS: &[Unpacker] = unpackers!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20);
