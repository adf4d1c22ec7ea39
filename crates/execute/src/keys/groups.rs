//! Numbering rows by their keys.

use arrow::array::ArrayRef;
use arrow::buffer::BooleanBuffer;
use flintframe_plan::{Error, Result};

use super::packed::Packed;
use super::parts::{PARTS_PER_KEY, Splitter};

/// Gives each distinct key a number, counting from zero in the order of first sight.
/// With no key columns, all rows are group zero.
#[derive(Default)]
pub struct Groups {
    table: Option<(Vec<Splitter>, Packed)>,
    /// The group of each row that was last assigned.
    pub ids: Vec<usize>,
}

impl Groups {
    pub fn assign(&mut self, keys: &[ArrayRef], rows: usize) -> Result<()> {
        let (splitters, packed) = self.table.get_or_insert_with(|| {
            (keys.iter().map(|key| Splitter::new(key.data_type())).collect(), Packed::new(PARTS_PER_KEY * keys.len()))
        });
        if keys.is_empty() {
            self.ids.resize(rows, 0);
            return Ok(());
        }
        if packed.count() + rows >= u32::MAX as usize {
            return Err(Error::execution("TOO_MANY_GROUPS", "There are more than 4 billion groups. Split the input."));
        }
        let mut parts = Vec::with_capacity(PARTS_PER_KEY * keys.len());
        for (splitter, key) in splitters.iter_mut().zip(keys) {
            parts.extend(splitter.split(key)?);
        }
        packed.assign(&parts, rows, &mut self.ids);
        Ok(())
    }

    /// Assigns the rows, and tells which of them is the first ever with its key.
    pub fn first_seen(&mut self, keys: &[ArrayRef], rows: usize) -> Result<BooleanBuffer> {
        if rows == 0 {
            return Ok(BooleanBuffer::new_unset(0));
        }
        let mut next = self.count();
        self.assign(keys, rows)?;
        Ok(BooleanBuffer::collect_bool(rows, |row| {
            let is_new = self.ids[row] == next;
            next += usize::from(is_new);
            is_new
        }))
    }

    pub fn count(&self) -> usize {
        self.table.as_ref().map_or(0, |(splitters, packed)| if splitters.is_empty() { 1 } else { packed.count() })
    }

    pub fn size(&self) -> usize {
        self.table
            .as_ref()
            .map_or(0, |(splitters, packed)| packed.size() + splitters.iter().map(Splitter::size).sum::<usize>())
    }

    /// The keys, by group. It leaves no groups.
    pub fn take_keys(&mut self) -> Result<Vec<ArrayRef>> {
        let Some((splitters, packed)) = self.table.take() else { return Ok(Vec::new()) };
        let key = |(place, splitter): (usize, &Splitter)| {
            splitter.join(std::array::from_fn(|part| packed.column(PARTS_PER_KEY * place + part)))
        };
        splitters.iter().enumerate().map(key).collect()
    }
}
