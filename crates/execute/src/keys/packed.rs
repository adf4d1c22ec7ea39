//! A table that numbers distinct rows of whole numbers.
//!
//! Each column gets as many bits as its values have needed so far, and the columns are packed into
//! as few words as that allows. A key of few bits indexes the table directly; others are hashed. A
//! value that does not fit makes the table pack its keys anew, with room to spare.

use super::hash::mix;
use super::parts::Part;

/// Keys of at most this many bits may index the table directly.
const DIRECT_BITS: u32 = 20;
/// A direct table may have this many slots for each row that has been looked up.
const DIRECT_SLOTS_PER_ROW: usize = 32;
/// A hashed table is kept nearly empty up to this many slots, since a collision costs more there than a cache miss.
const SPARSE_SLOTS: usize = 1 << 16;
const QUICK_STEPS: usize = 2;
const SPARE_BITS: u32 = 2;

/// Where a column stands in a key: its value less `least`, in `bits` bits.
#[derive(Clone, Copy, Default)]
struct Field {
    least: i64,
    /// Low bits in which no two values differ, such as those of strings with a common beginning.
    skipped: u32,
    bits: u32,
    word: usize,
    shift: u32,
}

impl Field {
    fn mask(self) -> u64 {
        u64::MAX.checked_shr(u64::BITS - self.bits).unwrap_or(0)
    }

    /// A value that differs in the skipped bits comes out too large, as one beyond the range does.
    fn offset(self, value: i64) -> u64 {
        (value.wrapping_sub(self.least) as u64).rotate_right(self.skipped)
    }

    fn value(self, key: &[u64]) -> i64 {
        self.least.wrapping_add_unsigned((key[self.word] >> self.shift & self.mask()) << self.skipped)
    }

    /// A field with these values in the middle of its range.
    fn around(values: impl Iterator<Item = i64>, spare_bits: u32) -> Self {
        let (mut least, mut greatest, mut any_set, mut all_set) = (i64::MAX, i64::MIN, 0, -1);
        for value in values {
            (least, greatest, any_set, all_set) =
                (least.min(value), greatest.max(value), any_set | value, all_set & value);
        }
        let skipped = (any_set ^ all_set).trailing_zeros() % u64::BITS;
        let range = greatest.abs_diff(least) >> skipped;
        let bits = (u64::BITS - range.leading_zeros() + spare_bits).min(u64::BITS - skipped);
        let field = Self { skipped, bits, ..Self::default() };
        Self { least: least.wrapping_sub_unsigned(((field.mask() - range) / 2) << skipped), ..field }
    }
}

pub struct Packed {
    fields: Vec<Field>,
    /// The words in a key.
    width: usize,
    /// The keys, group after group.
    keys: Vec<u64>,
    /// A group's number plus one, or zero.
    slots: Vec<u32>,
    direct: bool,
    rows_seen: usize,
    /// The keys of the batch at hand, word after word.
    words: Vec<u64>,
    hashes: Vec<u64>,
}

impl Packed {
    pub fn new(columns: usize) -> Self {
        Self {
            fields: vec![Field::default(); columns],
            width: 1,
            keys: Vec::new(),
            slots: vec![0],
            direct: true,
            rows_seen: 0,
            words: Vec::new(),
            hashes: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        self.keys.len() / self.width
    }

    pub fn size(&self) -> usize {
        8 * self.keys.capacity() + 4 * self.slots.len()
    }

    /// One column of the keys, by group.
    pub fn column(&self, place: usize) -> Vec<i64> {
        let field = self.fields[place];
        if field.bits == 0 {
            return vec![field.least; self.count()];
        }
        self.keys.chunks_exact(self.width).map(|key| field.value(key)).collect()
    }

    /// Gives each row its group. New groups are numbered in the order of their first rows.
    pub fn assign(&mut self, parts: &[Part], rows: usize, ids: &mut Vec<usize>) {
        ids.clear();
        if rows == 0 {
            return;
        }
        self.rows_seen += rows;
        if !self.pack(parts, rows) {
            self.widen(parts);
            self.pack(parts, rows);
        } else if !self.direct && self.direct_slots().is_some() {
            self.fill_slots();
        }
        match self.width {
            _ if self.direct => self.look_up_directly(ids),
            1 => self.look_up(1, ids),
            2 => self.look_up(2, ids),
            width => self.look_up(width, ids),
        }
    }

    /// Fills `words`, and tells whether every value fitted.
    fn pack(&mut self, parts: &[Part], rows: usize) -> bool {
        self.words.clear();
        self.words.resize(self.width * rows, 0);
        self.fields.iter().zip(parts).all(|(field, part)| {
            let words = &mut self.words[field.word * rows..][..rows];
            let (field, mut all_bits) = (*field, 0);
            match part {
                Some(values) => words.iter_mut().zip(values.iter()).for_each(|(word, value)| {
                    all_bits |= field.offset(*value);
                    *word |= field.offset(*value) << field.shift;
                }),
                None if field.least == 0 => {}
                None => {
                    all_bits = field.offset(0);
                    words.iter_mut().for_each(|word| *word |= all_bits << field.shift);
                }
            }
            all_bits <= field.mask()
        })
    }

    fn widen(&mut self, parts: &[Part]) {
        let count = self.count();
        let is_zero = |field: Field| field.bits == 0 && field.least == 0;
        let known: Vec<Part> =
            (0..parts.len()).map(|place| (!is_zero(self.fields[place])).then(|| self.column(place).into())).collect();
        let mut used_bits = vec![0];
        for ((field, part), known) in self.fields.iter_mut().zip(parts).zip(&known) {
            let values = part.as_deref().unwrap_or(&[0]);
            if values.iter().any(|value| field.offset(*value) > field.mask()) {
                let spare_bits = if count == 0 { 0 } else { SPARE_BITS };
                let known = known.as_deref().unwrap_or(if count == 0 { &[] } else { &[0] });
                *field = Field::around(values.iter().chain(known).copied(), spare_bits);
            }
            field.word = used_bits.iter().position(|used| used + field.bits <= u64::BITS).unwrap_or_else(|| {
                used_bits.push(0);
                used_bits.len() - 1
            });
            field.shift = used_bits[field.word] % u64::BITS;
            used_bits[field.word] += field.bits;
        }
        self.width = used_bits.len();
        self.pack(&known, count);
        self.keys = (0..count).flat_map(|id| self.words[id..].iter().step_by(count).copied()).collect();
        self.words = Vec::new();
        self.fill_slots();
    }

    fn direct_slots(&self) -> Option<usize> {
        let bits: u32 = self.fields.iter().map(|field| field.bits).sum();
        (bits <= DIRECT_BITS).then(|| 1 << bits).filter(|slots| *slots <= DIRECT_SLOTS_PER_ROW * self.rows_seen)
    }

    fn fill_slots(&mut self) {
        let (direct_slots, count) = (self.direct_slots(), self.count());
        let hashed_slots = (4 * count).max((32 * (count + 8)).min(SPARSE_SLOTS)).next_power_of_two();
        self.direct = direct_slots.is_some();
        self.slots = vec![0; direct_slots.unwrap_or(hashed_slots)];
        let mask = self.slots.len() - 1;
        for (key, link) in self.keys.chunks_exact(self.width).zip(1..) {
            let mut slot =
                if self.direct { key[0] } else { key.iter().fold(0, |hash, word| mix(hash, *word)) } as usize;
            while self.slots[slot & mask] != 0 {
                slot = slot.wrapping_add(1);
            }
            self.slots[slot & mask] = link;
        }
    }

    fn look_up_directly(&mut self, ids: &mut Vec<usize>) {
        let Self { words, slots, keys, .. } = self;
        let slots = &mut slots[..];
        ids.extend(words.iter().map(|word| {
            let link = &mut slots[*word as usize];
            if *link == 0 {
                keys.push(*word);
                *link = keys.len() as u32;
            }
            *link as usize - 1
        }));
    }

    /// Inlined, so that the loops over a key's words unroll where the width is a constant.
    #[inline(always)]
    fn look_up(&mut self, width: usize, ids: &mut Vec<usize>) {
        let (words, mut hashes) = (std::mem::take(&mut self.words), std::mem::take(&mut self.hashes));
        let rows = words.len() / width;
        hashes.clear();
        hashes.extend(words[..rows].iter().map(|word| mix(0, *word)));
        for words in words.chunks_exact(rows).skip(1) {
            hashes.iter_mut().zip(words).for_each(|(hash, word)| *hash = mix(*hash, *word));
        }
        let is_key = |keys: &[u64], id: usize, row: usize| {
            (0..width).fold(0, |differs, word| differs | (keys[id * width + word] ^ words[word * rows + row])) == 0
        };
        ids.resize(rows, 0);
        let mut open: Vec<usize> = (0..rows).collect();
        // Most rows find their groups in the first slots. These loops have no branch, so their cache misses overlap.
        for step in (0..QUICK_STEPS).filter(|_| self.count() > 0) {
            let (slots, keys, ids) = (&self.slots[..], &self.keys[..], &mut ids[..]);
            for row in &open {
                ids[*row] =
                    slots[(hashes[*row] as usize).wrapping_add(step) & (slots.len() - 1)].saturating_sub(1) as usize;
            }
            let (asked, mut left) = (open.len(), 0);
            for place in 0..asked {
                let row = open[place];
                open[left] = row;
                left += usize::from(!is_key(keys, ids[row], row));
            }
            open.truncate(left);
            if 2 * left > asked {
                break;
            }
        }
        for row in open {
            let id = &mut ids[row];
            let mask = self.slots.len() - 1;
            let mut slot = hashes[row] as usize & mask;
            while self.slots[slot] != 0 && !is_key(&self.keys, self.slots[slot] as usize - 1, row) {
                slot = (slot + 1) & mask;
            }
            if self.slots[slot] != 0 {
                *id = self.slots[slot] as usize - 1;
                continue;
            }
            *id = self.keys.len() / width;
            self.keys.extend((0..width).map(|word| words[word * rows + row]));
            self.slots[slot] = *id as u32 + 1;
            if *id * if self.slots.len() < SPARSE_SLOTS { 8 } else { 2 } > self.slots.len() {
                self.fill_slots();
            }
        }
        (self.words, self.hashes) = (words, hashes);
    }
}
