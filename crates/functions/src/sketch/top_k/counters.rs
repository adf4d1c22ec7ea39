//! Counters for the frequent items, after Misra and Gries. When there are too many, each loses the median count.

use std::cmp::Reverse;

use super::item::Codec;
use crate::sketch::accumulator::Sketch;
use crate::sketch::cursor::Cursor;
use crate::sketch::key::avalanche;

const VERSION: u8 = 1;
const FAMILY: u8 = 10;
const IS_EMPTY: u8 = 1 | 4;
const LEAST_BITS: u8 = 3;
const MOST_BITS: u8 = 21;
/// How many counts the median is taken of.
const SAMPLED: usize = 1024;

type Counter = (Vec<u8>, u64);

pub(super) struct Counters {
    codec: Codec,
    /// The table grows to two to the power of this many places.
    most_bits: u8,
    table: Vec<Option<Counter>>,
    used: usize,
    item_bytes: usize,
    total: u64,
    /// The most that any item's count has lost.
    lost: u64,
    pub nulls: u64,
}

impl Counters {
    pub fn new(codec: Codec, tracked: usize) -> Self {
        let most_bits = (tracked * 4).div_ceil(3).next_power_of_two().ilog2() as u8;
        let table = vec![None; 1 << LEAST_BITS];
        Self { codec, most_bits: most_bits.max(LEAST_BITS), table, used: 0, item_bytes: 0, total: 0, lost: 0, nulls: 0 }
    }

    /// Where the item is, or belongs.
    fn place_of(&self, item: &[u8]) -> usize {
        let mask = self.table.len() - 1;
        let mut place = avalanche(i64::from(self.codec.hash_code(item)) as u64) as usize & mask;
        while self.table[place].as_ref().is_some_and(|(own, _)| own != item) {
            place = (place + 1) & mask;
        }
        place
    }

    fn keep(&mut self, place: usize, counter: Counter) {
        (self.used, self.item_bytes) = (self.used + 1, self.item_bytes + counter.0.len());
        self.table[place] = Some(counter);
    }

    pub fn add(&mut self, item: &[u8], count: u64) {
        self.total = self.total.saturating_add(count);
        let place = self.place_of(item);
        match &mut self.table[place] {
            Some((_, own)) => *own = own.saturating_add(count),
            None => self.keep(place, (item.to_vec(), count)),
        }
        if 4 * self.used > 3 * self.table.len() {
            self.make_room();
        }
    }

    fn make_room(&mut self) {
        let (length, loss) = match self.table.len() {
            length if length < 1 << self.most_bits => (2 * length, 0),
            length => {
                let sampled = self.table.iter().flatten().take(SAMPLED.min(self.used - 1));
                let mut counts: Vec<u64> = sampled.map(|(_, count)| *count).collect();
                let middle = counts.len() / 2;
                (length, *counts.select_nth_unstable(middle).1)
            }
        };
        (self.used, self.item_bytes, self.lost) = (0, 0, self.lost.saturating_add(loss));
        let counters = std::mem::replace(&mut self.table, vec![None; length]).into_iter().flatten();
        for (item, count) in counters.filter(|(_, count)| *count > loss) {
            self.keep(self.place_of(&item), (item, count - loss));
        }
    }

    /// In steps of the golden ratio around the table, since adding neighbours to another table would crowd it.
    fn scattered(&self) -> impl Iterator<Item = &Counter> {
        let length = self.table.len();
        let stride = (length as f64 * 0.618_033_988_749_894_9) as usize | 1;
        (0..length).filter_map(move |step| self.table[step * stride % length].as_ref())
    }

    pub fn unite(&mut self, other: &Self) {
        let total = self.total.saturating_add(other.total);
        other.scattered().for_each(|(item, count)| self.add(item, *count));
        (self.total, self.lost) = (total, self.lost.saturating_add(other.lost));
        self.nulls = self.nulls.saturating_add(other.nulls);
    }

    pub fn has_size_of(&self, other: &Self) -> bool {
        self.most_bits == other.most_bits
    }

    /// The items that are surely frequent, from the most, with their estimated counts. `None` is the null.
    pub fn most_frequent(&self, wanted: usize) -> Vec<(Option<Vec<u8>>, u64)> {
        let certain = self.scattered().filter(|(_, count)| *count > self.lost);
        let mut found: Vec<_> = certain.map(|(item, count)| (Some(item), count.saturating_add(self.lost))).collect();
        found.extend((self.nulls > 0).then_some((None, self.nulls)));
        found.sort_by_key(|(_, count)| Reverse(*count));
        found.into_iter().take(wanted).map(|(item, count)| (item.cloned(), count)).collect()
    }

    pub fn read(bytes: &[u8], codec: Codec) -> Option<Self> {
        let mut cursor = Cursor(bytes);
        let [words, VERSION, FAMILY, most_bits @ LEAST_BITS..=MOST_BITS, bits, ..] = cursor.array::<8>()? else {
            return None;
        };
        let table = vec![None; 1 << bits.clamp(LEAST_BITS, most_bits)];
        let mut counters = Self { most_bits, table, ..Self::new(codec, 0) };
        if words > 1 {
            let (used, total, lost) = (cursor.u64()? as u32 as usize, cursor.u64()?, cursor.u64()?);
            let counts = (0..used).map(|_| cursor.u64()).collect::<Option<Vec<_>>>()?;
            codec.read(&mut cursor, used)?.iter().zip(counts).for_each(|(item, count)| counters.add(item, count));
            (counters.total, counters.lost) = (total, lost);
        }
        counters.nulls = u64::from_be_bytes(cursor.array()?);
        cursor.0.is_empty().then_some(counters)
    }
}

impl Sketch for Counters {
    fn write(&self, out: &mut Vec<u8>) {
        let (words, flags) = if self.total == 0 { (1, IS_EMPTY) } else { (4, 0) };
        out.extend([words, VERSION, FAMILY, self.most_bits, self.table.len().ilog2() as u8, flags, 0, 0]);
        if self.total > 0 {
            let counts = self.table.iter().flatten().map(|(_, count)| *count);
            out.extend([self.used as u64, self.total, self.lost].into_iter().chain(counts).flat_map(u64::to_le_bytes));
            self.codec.write(self.table.iter().flatten().map(|(item, _)| &item[..]), out);
        }
        out.extend(self.nulls.to_be_bytes());
    }

    fn size(&self) -> usize {
        self.table.len() * size_of::<Option<Counter>>() + self.item_bytes
    }
}
