//! ORC's run-length encodings: of booleans, of bytes, and of integers in two versions.

use std::io;

use super::corrupt;
use super::protobuf::write_varint;
use super::stream::Stream;

/// The bit widths of version 2, by their codes.
const WIDTHS: [u32; 32] = [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 26, 28, 30, 32, 40, 48, 56,
    64,
];
const MAX_RUN: usize = 512;
/// Fewer values in even steps cost less among the packed ones than as a run of their own.
const MIN_RUN: usize = 8;

#[derive(Clone, Copy)]
pub enum Scheme {
    Booleans,
    Bytes,
    Integers { is_signed: bool, is_version_2: bool },
}

pub struct Runs {
    stream: Stream,
    scheme: Scheme,
    /// The rest of the last run.
    pending: Vec<i64>,
}

#[inline]
pub fn from_zigzag(bits: u64) -> i64 {
    (bits >> 1) as i64 ^ -((bits & 1) as i64)
}

#[inline]
pub fn to_zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

impl Runs {
    pub fn new(stream: Stream, scheme: Scheme) -> Self {
        Self { stream, scheme, pending: Vec::new() }
    }

    pub fn read(&mut self, count: usize) -> io::Result<Vec<i64>> {
        let mut values = std::mem::take(&mut self.pending);
        // The count may come from a damaged file, so it is not trusted with memory.
        values.reserve(count.min(1 << 16) + MAX_RUN);
        while values.len() < count {
            match self.scheme {
                Scheme::Booleans => byte_run(&mut self.stream, |byte| {
                    values.extend((0..8).rev().map(|bit| i64::from(byte >> bit & 1)))
                })?,
                Scheme::Bytes => byte_run(&mut self.stream, |byte| values.push((byte as i8).into()))?,
                Scheme::Integers { is_signed, is_version_2: false } => {
                    version_1_run(&mut self.stream, is_signed, &mut values)?
                }
                Scheme::Integers { is_signed, is_version_2: true } => {
                    version_2_run(&mut self.stream, is_signed, &mut values)?
                }
            }
        }
        self.pending = values[count..].to_vec();
        values.truncate(count);
        Ok(values)
    }
}

fn byte_run(stream: &mut Stream, visit: impl FnMut(u8)) -> io::Result<()> {
    match stream.byte()? as i8 {
        header @ 0.. => std::iter::repeat_n(stream.byte()?, header as usize + 3).for_each(visit),
        header => stream.take(header.unsigned_abs().into())?.iter().copied().for_each(visit),
    }
    Ok(())
}

fn integer(stream: &mut Stream, is_signed: bool) -> io::Result<i64> {
    stream.varint().map(|bits| if is_signed { from_zigzag(bits as u64) } else { bits as i64 })
}

fn steps(out: &mut Vec<i64>, first: i64, step: i64, count: usize) {
    out.extend((0..count as i64).map(|place| first.wrapping_add(step.wrapping_mul(place))));
}

fn version_1_run(stream: &mut Stream, is_signed: bool, out: &mut Vec<i64>) -> io::Result<()> {
    match stream.byte()? as i8 {
        header @ 0.. => {
            let step = stream.byte()? as i8;
            steps(out, integer(stream, is_signed)?, step.into(), header as usize + 3);
        }
        header => (header..0).try_for_each(|_| integer(stream, is_signed).map(|value| out.push(value)))?,
    }
    Ok(())
}

fn big_endian(stream: &mut Stream, length: u8) -> io::Result<u64> {
    Ok(stream.take(length.into())?.iter().fold(0, |number, byte| number << 8 | u64::from(*byte)))
}

/// Appends values that are packed from the most significant bit on.
fn unpack(stream: &mut Stream, width: u32, count: usize, out: &mut Vec<i64>) -> io::Result<()> {
    let bytes = stream.take((count * width as usize).div_ceil(8))?;
    // A width of 64 starts on a byte and any other is at most 56, so a value lies within eight bytes.
    out.extend((0..count).map(|place| {
        let bit = place * width as usize;
        let rest = &bytes[bit / 8..];
        let word = rest
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|byte| rest.get(byte).copied().unwrap_or(0)));
        (u64::from_be_bytes(word) << (bit % 8) >> (64 - width)) as i64
    }));
    Ok(())
}

fn version_2_run(stream: &mut Stream, is_signed: bool, out: &mut Vec<i64>) -> io::Result<()> {
    let (header, start) = (stream.byte()?, out.len());
    if header >> 6 == 0 {
        let bits = big_endian(stream, (header >> 3) + 1)?;
        steps(out, if is_signed { from_zigzag(bits) } else { bits as i64 }, 0, usize::from(header & 7) + 3);
        return Ok(());
    }
    let (code, count) =
        (usize::from(header >> 1 & 31), (usize::from(header & 1) << 8 | usize::from(stream.byte()?)) + 1);
    match header >> 6 {
        1 => {
            unpack(stream, WIDTHS[code], count, out)?;
            if is_signed {
                out[start..].iter_mut().for_each(|value| *value = from_zigzag(*value as u64));
            }
        }
        2 => patched_run(stream, WIDTHS[code], count, out)?,
        _ => {
            let (first, step) = (integer(stream, is_signed)?, integer(stream, true)?);
            steps(out, first, step, if code == 0 { count } else { count.min(2) });
            if code > 0 && count > 2 {
                unpack(stream, WIDTHS[code], count - 2, out)?;
                for place in start + 2..out.len() {
                    out[place] = if step < 0 {
                        out[place - 1].wrapping_sub(out[place])
                    } else {
                        out[place - 1].wrapping_add(out[place])
                    };
                }
            }
        }
    }
    Ok(())
}

/// Narrow distances from a base, and then the high bits of the few that are wider.
fn patched_run(stream: &mut Stream, width: u32, count: usize, out: &mut Vec<i64>) -> io::Result<()> {
    let damaged = || corrupt("a run of integers is damaged");
    let (third, fourth, start) = (stream.byte()?, stream.byte()?, out.len());
    let (base_bytes, patch_width, gap_width) =
        ((third >> 5) + 1, WIDTHS[usize::from(third & 31)], u32::from(fourth >> 5) + 1);
    let (bits, sign) = (big_endian(stream, base_bytes)?, 1 << (8 * base_bytes - 1));
    let base = if bits & sign == 0 { bits as i64 } else { -((bits ^ sign) as i64) };
    unpack(stream, width, count, out)?;
    let entry_width = WIDTHS.into_iter().find(|width| *width >= patch_width + gap_width).ok_or_else(damaged)?;
    let (mut patches, mut place) = (Vec::new(), start);
    unpack(stream, entry_width, usize::from(fourth & 31), &mut patches)?;
    for entry in patches.into_iter().map(|entry| entry as u64) {
        place = place.saturating_add((entry >> patch_width) as usize);
        *out.get_mut(place).ok_or_else(damaged)? |= (entry & ((1 << patch_width) - 1)).unbounded_shl(width) as i64;
    }
    out[start..].iter_mut().for_each(|value| *value = value.wrapping_add(base));
    Ok(())
}

pub fn write_bytes(out: &mut Vec<u8>, mut bytes: &[u8]) {
    while let Some(first) = bytes.first() {
        let mut length = bytes.iter().take(130).take_while(|byte| *byte == first).count();
        if length >= 3 {
            out.extend([length as u8 - 3, *first]);
        } else {
            length = bytes
                .windows(3)
                .take(128)
                .position(|next| next[0] == next[1] && next[1] == next[2])
                .unwrap_or(bytes.len().min(128));
            out.push((length as u8).wrapping_neg());
            out.extend_from_slice(&bytes[..length]);
        }
        bytes = &bytes[length..];
    }
}

/// In version 2: runs of even steps, and bit-packed values between them.
pub fn write_integers(out: &mut Vec<u8>, values: &[i64], is_signed: bool) {
    let bits = |value: i64| if is_signed { to_zigzag(value) } else { value as u64 };
    let (mut packed_start, mut at) = (0, 0);
    while at < values.len() {
        let step = values.get(at + 1).and_then(|next| next.checked_sub(values[at]));
        let length = 1 + values[at..]
            .windows(2)
            .take(MAX_RUN - 1)
            .take_while(|pair| step.is_some() && pair[1].checked_sub(pair[0]) == step)
            .count();
        let Some(step) = step.filter(|_| length >= MIN_RUN) else {
            at += (length - 1).max(1);
            continue;
        };
        values[packed_start..at].chunks(MAX_RUN).for_each(|chunk| pack(out, chunk, &bits));
        write_header(out, 3, 0, length);
        write_varint(out, bits(values[at]).into());
        write_varint(out, to_zigzag(step).into());
        at += length;
        packed_start = at;
    }
    values[packed_start..].chunks(MAX_RUN).for_each(|chunk| pack(out, chunk, &bits));
}

fn write_header(out: &mut Vec<u8>, kind: u8, code: usize, count: usize) {
    out.extend([kind << 6 | (code as u8) << 1 | ((count - 1) >> 8) as u8, (count - 1) as u8]);
}

fn pack(out: &mut Vec<u8>, values: &[i64], bits: &impl Fn(i64) -> u64) {
    let needed = 64 - values.iter().fold(0, |all, value| all | bits(*value)).leading_zeros();
    let code = WIDTHS.partition_point(|width| *width < needed);
    write_header(out, 1, code, values.len());
    let (mut held, mut held_bits) = (0u128, 0);
    for value in values {
        (held, held_bits) = (held << WIDTHS[code] | u128::from(bits(*value)), held_bits + WIDTHS[code]);
        while held_bits >= 8 {
            held_bits -= 8;
            out.push((held >> held_bits) as u8);
        }
    }
    out.extend((held_bits > 0).then_some((held << (8 - held_bits)) as u8));
}
