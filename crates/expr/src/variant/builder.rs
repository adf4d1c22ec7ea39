//! Encoding variants, one after another, in buffers that are used again.

use std::hash::BuildHasher;

use flintframe_plan::{Error, Result, recurse};
use hashbrown::HashTable;

use super::value::precision;
use super::{Item, VERSION, Variant, basic, primitive};

/// The most bytes in a variant's value, and in its metadata.
const MAX_BYTES: usize = 128 << 20;
const MAX_SHORT_STRING: usize = 63;

#[derive(Default)]
pub struct VariantBuilder {
    allows_duplicates: bool,
    value: Vec<u8>,
    names: Names,
    /// The members of the objects and arrays that are open: each one's name, and its start in `value`.
    members: Vec<(usize, usize)>,
    /// The header of the object or array that is being closed, and at last the metadata.
    scratch: Vec<u8>,
}

/// Where an open object or array starts.
pub struct Mark {
    start: usize,
    first_member: usize,
}

#[derive(Default)]
struct Names {
    text: String,
    ends: Vec<usize>,
    ids: HashTable<(u64, usize)>,
    hasher: foldhash::fast::RandomState,
}

impl Names {
    fn get(&self, id: usize) -> &str {
        &self.text[id.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[id]]
    }

    fn id(&mut self, name: &str) -> usize {
        let hash = self.hasher.hash_one(name);
        if let Some((_, id)) = self.ids.find(hash, |(_, id)| self.get(*id) == name) {
            return *id;
        }
        self.ids.insert_unique(hash, (hash, self.ends.len()), |(hash, _)| *hash);
        self.text.push_str(name);
        self.ends.push(self.text.len());
        self.ends.len() - 1
    }
}

fn width_of(largest: usize) -> usize {
    (largest.max(1).ilog2() as usize / 8 + 1).min(4)
}

fn write_unsigned(out: &mut Vec<u8>, number: usize, width: usize) {
    out.extend_from_slice(&number.to_le_bytes()[..width]);
}

impl VariantBuilder {
    /// Of an object's members with one name the last is kept if duplicates are allowed, and else they are an error.
    pub fn new(allows_duplicates: bool) -> Self {
        Self { allows_duplicates, ..Self::default() }
    }

    /// Starts the next variant.
    pub fn clear(&mut self) {
        self.value.clear();
        self.members.clear();
        self.names.text.clear();
        self.names.ends.clear();
        self.names.ids.clear();
    }

    pub fn finish(&mut self) -> Result<Variant<'_>> {
        let Names { text, ends, .. } = &self.names;
        let width = width_of(text.len().max(ends.len()));
        self.scratch.clear();
        self.scratch.push(VERSION | (width as u8 - 1) << 6);
        [ends.len(), 0].iter().chain(ends).for_each(|number| write_unsigned(&mut self.scratch, *number, width));
        self.scratch.extend_from_slice(text.as_bytes());
        Self::check_size(self.value.len().max(self.scratch.len()))?;
        Ok(Variant { metadata: &self.scratch, value: &self.value })
    }

    pub fn check_size(bytes: usize) -> Result<()> {
        if bytes > MAX_BYTES {
            return Err(Error::runtime("VARIANT_SIZE_LIMIT", "A variant would be larger than the limit of 128 MiB."));
        }
        Ok(())
    }

    /// Appends a copy of the variant.
    pub fn copy(&mut self, variant: Variant<'_>) -> Result<()> {
        self.push(variant.item()?)
    }

    #[inline]
    pub fn push(&mut self, item: Item<'_>) -> Result<()> {
        use primitive::*;
        match item {
            Item::Null => self.primitive(NULL, &[]),
            Item::Boolean(value) => self.primitive(if value { TRUE } else { FALSE }, &[]),
            Item::Long(value) => {
                let bits = 65 - (value ^ value >> 63).leading_zeros();
                let size = bits.div_ceil(8).next_power_of_two();
                self.primitive(INT8 + size.ilog2() as u8, &value.to_le_bytes()[..size as usize]);
            }
            Item::Float(value) => self.primitive(FLOAT, &value.to_le_bytes()),
            Item::Double(value) => self.primitive(DOUBLE, &value.to_le_bytes()),
            Item::Decimal(unscaled, scale) => {
                let size = ((precision(unscaled, scale) - 1) / 9).min(2);
                self.primitive(DECIMAL32 + size, &[scale as u8]);
                self.value.extend_from_slice(&unscaled.to_le_bytes()[..4 << size]);
            }
            Item::Date(days) => self.primitive(DATE, &days.to_le_bytes()),
            Item::Timestamp(micros) => self.primitive(TIMESTAMP, &micros.to_le_bytes()),
            Item::TimestampNtz(micros) => self.primitive(TIMESTAMP_NTZ, &micros.to_le_bytes()),
            Item::Binary(bytes) => self.counted(BINARY, bytes),
            Item::String(text) if text.len() > MAX_SHORT_STRING => self.counted(STRING, text.as_bytes()),
            Item::String(text) => {
                self.value.push((text.len() as u8) << 2 | basic::SHORT_STRING);
                self.value.extend_from_slice(text.as_bytes());
            }
            Item::Uuid(bytes) => self.primitive(UUID, &bytes),
            Item::Object(members) => {
                let mark = self.open();
                for member in members.iter() {
                    let (name, value) = member?;
                    recurse(|| self.member(name).copy(value))?;
                }
                return self.close_object(mark);
            }
            Item::Array(elements) => {
                let mark = self.open();
                recurse(|| elements.iter().try_for_each(|element| self.element().copy(element?)))?;
                return self.close_array(mark);
            }
        }
        Ok(())
    }

    #[inline]
    fn primitive(&mut self, kind: u8, bytes: &[u8]) {
        self.value.push(kind << 2 | basic::PRIMITIVE);
        self.value.extend_from_slice(bytes);
    }

    fn counted(&mut self, kind: u8, bytes: &[u8]) {
        self.primitive(kind, &(bytes.len() as u32).to_le_bytes());
        self.value.extend_from_slice(bytes);
    }

    /// Starts an object or an array.
    pub fn open(&self) -> Mark {
        Mark { start: self.value.len(), first_member: self.members.len() }
    }

    /// Names the value that is appended next.
    pub fn member(&mut self, name: &str) -> &mut Self {
        self.members.push((self.names.id(name), self.value.len()));
        self
    }

    /// Makes an element of the value that is appended next.
    pub fn element(&mut self) -> &mut Self {
        self.members.push((0, self.value.len()));
        self
    }

    pub fn close_object(&mut self, mark: Mark) -> Result<()> {
        let (names, members) = (&self.names, &mut self.members[mark.first_member..]);
        // The later of two members with one name comes first, and so is the one that is kept.
        members.sort_unstable_by(|left, right| names.get(left.0).cmp(names.get(right.0)).then(right.1.cmp(&left.1)));
        if let Some(pair) = members.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            if !self.allows_duplicates {
                let message =
                    format!("An object in a variant cannot have two members named `{}`.", names.get(pair[0].0));
                return Err(Error::runtime("VARIANT_DUPLICATE_KEY", message));
            }
            let mut kept = self.members.split_off(mark.first_member);
            kept.dedup_by_key(|(id, _)| *id);
            self.members.append(&mut kept);
        }
        let id_width = width_of(self.members[mark.first_member..].iter().map(|(id, _)| *id).max().unwrap_or(0));
        self.close(mark, (id_width as u8 - 1) << 4 | basic::OBJECT, 0x40, id_width)
    }

    pub fn close_array(&mut self, mark: Mark) -> Result<()> {
        self.close(mark, basic::ARRAY, 0x10, 0)
    }

    /// Puts the header before the members' values, since only now is its length known.
    fn close(&mut self, Mark { start, first_member }: Mark, kind: u8, large_flag: u8, id_width: usize) -> Result<()> {
        Self::check_size(self.value.len())?;
        let (members, header, size) = (&self.members[first_member..], &mut self.scratch, self.value.len() - start);
        let (is_large, offset_width) = (members.len() > usize::from(u8::MAX), width_of(size));
        header.clear();
        header.push(kind | (offset_width as u8 - 1) << 2 | if is_large { large_flag } else { 0 });
        write_unsigned(header, members.len(), if is_large { 4 } else { 1 });
        members.iter().for_each(|(id, _)| write_unsigned(header, *id, id_width));
        members.iter().for_each(|(_, offset)| write_unsigned(header, offset - start, offset_width));
        write_unsigned(header, size, offset_width);
        self.value.splice(start..start, header.iter().copied());
        self.members.truncate(first_member);
        Ok(())
    }
}
