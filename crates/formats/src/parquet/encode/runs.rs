//! Writing Parquet's mix of run-length and bit-packed encoding.

use arrow::buffer::BooleanBuffer;

/// A packed run has at most this many groups of eight, so that its header is one byte, as other writers keep it.
const MAX_GROUPS: usize = 63;
/// A shorter repetition is not worth ending a packed run for.
const MIN_REPEATS: usize = 16;

fn write_repeated(value: u32, count: usize, width: usize, out: &mut Vec<u8>) {
    let mut header = count << 1;
    while header >= 0x80 {
        out.push(header as u8 | 0x80);
        header >>= 7;
    }
    out.push(header as u8);
    out.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8)]);
}

/// Which rows of a page are not null, after the length of their encoding.
pub fn write_flags(present: &BooleanBuffer, out: &mut Vec<u8>) {
    let start = out.len();
    out.extend([0; 4]);
    match present.count_set_bits() {
        count if count == 0 || count == present.len() => write_repeated((count > 0).into(), present.len(), 1, out),
        _ => {
            for groups in present.sliced()[..present.len().div_ceil(8)].chunks(MAX_GROUPS) {
                out.push((groups.len() << 1 | 1) as u8);
                out.extend_from_slice(groups);
            }
        }
    }
    let length = (out.len() - start - 4) as u32;
    out[start..start + 4].copy_from_slice(&length.to_le_bytes());
}

/// The keys of a dictionary of `entries`, after their width.
pub fn write_keys(keys: &[u32], entries: u32, out: &mut Vec<u8>) {
    let width = (u32::BITS - entries.saturating_sub(1).leading_zeros()).max(1) as usize;
    out.push(width as u8);
    // A packed run is whole groups unless it is the last, so a repetition is looked for only where a group starts.
    let (mut packed_from, mut at) = (0, 0);
    while let Some(ahead) = keys.get(at..at + MIN_REPEATS) {
        if ahead.iter().fold(0, |differences, key| differences | (key ^ ahead[0])) != 0 {
            at += 8;
            continue;
        }
        let count = keys[at..].iter().take_while(|key| **key == ahead[0]).count();
        write_packed(&keys[packed_from..at], width, out);
        write_repeated(ahead[0], count, width, out);
        at += count;
        packed_from = at;
    }
    write_packed(&keys[packed_from..], width, out);
}

fn write_packed(keys: &[u32], width: usize, out: &mut Vec<u8>) {
    for run in keys.chunks(8 * MAX_GROUPS) {
        let groups = run.len().div_ceil(8);
        out.push((groups << 1 | 1) as u8);
        let end = out.len() + groups * width;
        let (mut pending, mut bits) = (0u64, 0);
        for key in run {
            pending |= u64::from(*key) << bits;
            bits += width;
            if bits >= 32 {
                out.extend_from_slice(&(pending as u32).to_le_bytes());
                (pending, bits) = (pending >> 32, bits - 32);
            }
        }
        out.extend_from_slice(&(pending as u32).to_le_bytes());
        out.resize(end, 0);
    }
}
