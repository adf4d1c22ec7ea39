//! The binary forms of theta and tuple sketches. Keys are written in the order of their hashes.

use flintframe_plan::{Error, Result};

use super::sample::{Kind, Sample, Summaries, WHOLE};
use crate::sketch::accumulator::Sketch;
use crate::sketch::cursor::Cursor;
use crate::sketch::not_a_sketch;

const PLAIN_VERSION: u8 = 3;
/// A theta sketch of this version holds the gaps between its hashes, in as few bits as the largest needs.
const PACKED_VERSION: u8 = 4;
const THETA_FAMILY: u8 = 3;
const TUPLE_FAMILY: u8 = 9;

/// Read-only and compact.
const IS_FINAL: u8 = 2 | 8;
const IS_EMPTY: u8 = 4;
const IS_ORDERED: u8 = 16;
const HAS_ONE_KEY: u8 = 32;

/// Tells the seed that the keys were hashed with.
const SEED_MARK: [u8; 2] = [0xCC, 0x93];

impl Sketch for Sample {
    fn write(&self, out: &mut Vec<u8>) {
        let mut entries: Vec<(u64, f64)> = self.entries.iter().map(|(hash, summary)| (*hash, *summary)).collect();
        entries.sort_unstable_by_key(|(hash, _)| *hash);
        let (Summaries { kind, mode }, is_sampled) = (self.summaries, self.theta < WHOLE);
        let words = if is_sampled { 3 } else { 1 + u8::from(entries.len() > 1) };
        let flags = IS_FINAL | if self.is_empty() { IS_EMPTY } else { 0 };
        match kind {
            Kind::Theta if entries.len() > usize::from(!is_sampled) => return self.write_packed(&entries, out),
            Kind::Theta => {
                let flags = flags | IS_ORDERED | if entries.is_empty() { 0 } else { HAS_ONE_KEY };
                out.extend([words, PLAIN_VERSION, THETA_FAMILY, 0, 0, flags]);
                out.extend(if self.is_empty() { [0, 0] } else { SEED_MARK });
            }
            _ => out.extend([words, PLAIN_VERSION, TUPLE_FAMILY, 1, 0, flags].into_iter().chain(SEED_MARK)),
        }
        if words > 1 {
            out.extend((entries.len() as u32).to_le_bytes());
            out.extend(f32::from(u8::from(kind == Kind::Theta)).to_le_bytes());
        }
        if is_sampled {
            out.extend(self.theta.to_le_bytes());
        }
        for (hash, summary) in entries {
            out.extend(hash.to_le_bytes());
            match kind {
                Kind::Theta => {}
                Kind::Double => out.extend(summary.to_le_bytes().into_iter().chain([mode as u8])),
                Kind::Integer => out.extend((summary as i32).to_le_bytes().into_iter().chain([mode as u8])),
            }
        }
    }

    fn size(&self) -> usize {
        self.entries.capacity() * size_of::<(u64, f64)>()
    }
}

impl Sample {
    fn write_packed(&self, entries: &[(u64, f64)], out: &mut Vec<u8>) {
        let gaps = || entries.iter().scan(0, |last, (hash, _)| Some(hash - std::mem::replace(last, *hash)));
        let width = u64::BITS - gaps().fold(0, |bits, gap| bits | gap).leading_zeros();
        let (count, is_sampled) = (entries.len() as u32, self.theta < WHOLE);
        let count_bytes = (u32::BITS - count.leading_zeros()).div_ceil(8) as u8;
        out.extend([
            1 + u8::from(is_sampled),
            PACKED_VERSION,
            THETA_FAMILY,
            width as u8,
            count_bytes,
            IS_FINAL | IS_ORDERED,
        ]);
        out.extend(SEED_MARK);
        if is_sampled {
            out.extend(self.theta.to_le_bytes());
        }
        out.extend(&count.to_le_bytes()[..count_bytes.into()]);
        let (mut bits, mut held) = (0u128, 0);
        for gap in gaps() {
            (bits, held) = ((bits << width) | u128::from(gap), held + width);
            while held >= 8 {
                held -= 8;
                out.push((bits >> held) as u8);
            }
        }
        out.extend((held > 0).then(|| (bits << (8 - held)) as u8));
    }

    /// Reads a sketch of the `stored` kind as one with these summaries, which for a theta sketch are neutral.
    pub fn read(bytes: &[u8], stored: Kind, summaries: Summaries) -> Result<Self> {
        let mut sample = Self::new(summaries);
        let is_valid =
            |sample: &Self| sample.theta > 0 && sample.entries.keys().all(|hash| (1..sample.theta).contains(hash));
        if sample.fill(Cursor(bytes), stored).is_some() && is_valid(&sample) {
            return Ok(sample);
        }
        Err(match stored {
            Kind::Theta => not_a_sketch("THETA_INVALID_INPUT_SKETCH_BUFFER", "theta_sketch_agg"),
            _ if bytes.get(2) == Some(&THETA_FAMILY) => Error::runtime(
                "TUPLE_INVALID_INPUT_SKETCH_BUFFER_FAMILY",
                "A theta sketch stands where a tuple sketch belongs. The functions with `theta` in their names take one.",
            ),
            Kind::Double => not_a_sketch("TUPLE_INVALID_INPUT_SKETCH_BUFFER", "tuple_sketch_agg_double"),
            Kind::Integer => not_a_sketch("TUPLE_INVALID_INPUT_SKETCH_BUFFER", "tuple_sketch_agg_integer"),
        })
    }

    fn fill(&mut self, mut cursor: Cursor<'_>, stored: Kind) -> Option<()> {
        let [words, version, family, width, count_bytes, flags] = cursor.array()?;
        let (words, seed_mark) = (words & 63, cursor.array::<2>()?);
        (family == if stored == Kind::Theta { THETA_FAMILY } else { TUPLE_FAMILY }).then_some(())?;
        if flags & IS_EMPTY != 0 {
            return Some(());
        }
        (seed_mark == SEED_MARK).then_some(())?;
        if (stored, version) == (Kind::Theta, PACKED_VERSION) {
            return self.fill_packed(cursor, words > 1, width.into(), count_bytes.into());
        }
        (version == PLAIN_VERSION).then_some(())?;
        let count = if words > 1 { cursor.u64()? as u32 } else { 1 };
        if words > 2 {
            self.theta = cursor.u64()?.min(WHOLE);
        }
        for _ in 0..count {
            let hash = cursor.u64()?;
            let summary = match stored {
                Kind::Theta => self.summaries.neutral(),
                Kind::Double => cursor.f64()?,
                Kind::Integer => (cursor.u32()? as i32).into(),
            };
            // Each summary ends with the number of its mode.
            cursor.bytes(usize::from(stored != Kind::Theta))?.iter().all(|mode| *mode < 4).then_some(())?;
            self.entries.insert(hash, summary);
        }
        (stored == Kind::Theta || cursor.0.is_empty()).then_some(())
    }

    fn fill_packed(&mut self, mut cursor: Cursor<'_>, is_sampled: bool, width: u32, count_bytes: usize) -> Option<()> {
        ((1..64).contains(&width) && count_bytes <= 4).then_some(())?;
        if is_sampled {
            self.theta = cursor.u64()?.min(WHOLE);
        }
        let count = cursor.bytes(count_bytes)?.iter().rev().fold(0u32, |count, byte| (count << 8) | u32::from(*byte));
        let (mut bits, mut held, mut hash) = (0u128, 0, 0u64);
        for _ in 0..count {
            while held < width {
                (bits, held) = ((bits << 8) | u128::from(cursor.bytes(1)?[0]), held + 8);
            }
            held -= width;
            hash = hash.checked_add((bits >> held) as u64 & ((1 << width) - 1))?;
            self.entries.insert(hash, self.summaries.neutral());
        }
        Some(())
    }
}
