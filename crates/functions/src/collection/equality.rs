//! Which elements are equal to each other, or to a value that is looked for.

use std::hash::Hash;
use std::ops::Range;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::DataType as Arrow;
use flintframe_expr::kernel::natives;
use flintframe_expr::order::{KeyEncoder, comparator, normalize};
use flintframe_expr::{Comparison, Value};
use flintframe_plan::Result;
use hashbrown::HashMap;

use super::lists::null_test;

/// Whether the element at a place (the first argument) equals the value wanted for a row (the second). A null equals nothing.
pub(super) type Matcher = Box<dyn Fn(usize, usize) -> bool>;

pub(super) fn matcher(elements: &ArrayRef, wanted: &Value) -> Result<Matcher> {
    if wanted.is_scalar {
        let equal = Comparison::Equal.apply(&Value::column(elements.clone()), wanted, elements.len())?;
        let equal = equal.nulls().map_or_else(|| equal.values().clone(), |nulls| equal.values() & nulls.inner());
        return Ok(Box::new(move |place, _| equal.value(place)));
    }
    if elements.data_type() == &Arrow::Null {
        return Ok(Box::new(|_, _| false));
    }
    let (order, is_null) = (comparator(elements, &wanted.array)?, null_test(elements));
    Ok(Box::new(move |place, row| !is_null(place) && order(place, row).is_eq()))
}

/// A small number for each element, the same for equal ones. With these a set is a flat table, which every row reuses.
pub(crate) struct Identities {
    pub of: Vec<u32>,
    pub count: usize,
}

impl Identities {
    /// The identity of every null.
    pub const NULL: u32 = 0;

    pub fn new(elements: &ArrayRef) -> Result<Self> {
        let elements = normalize(elements)?;
        if elements.data_type() == &Arrow::Null {
            return Ok(Self { of: vec![Self::NULL; elements.len()], count: 1 });
        }
        if let Some(values) = natives::<i32>(&elements) {
            return Ok(Self::number(&elements, |place| values[place]));
        }
        if let Some(values) = natives::<i64>(&elements) {
            return Ok(Self::number(&elements, |place| values[place]));
        }
        if let Some(strings) = elements.as_string_view_opt() {
            return Ok(Self::number(&elements, |place| strings.value(place)));
        }
        let keys = KeyEncoder::new([elements.data_type().clone()])?.encode(std::slice::from_ref(&elements))?;
        Ok(Self::number(&elements, |place| keys.row(place).data()))
    }

    fn number<K: Hash + Eq>(elements: &dyn Array, key: impl Fn(usize) -> K) -> Self {
        let (mut known, is_null) = (HashMap::new(), null_test(elements));
        let identify = |place| {
            let next = known.len() as u32 + 1;
            if is_null(place) { Self::NULL } else { *known.entry(key(place)).or_insert(next) }
        };
        let of = (0..elements.len()).map(identify).collect();
        Self { of, count: known.len() + 1 }
    }

    pub fn table(&self) -> RowTable<'_> {
        RowTable { identities: &self.of, slots: vec![(0, 0); self.count], generation: 1 }
    }
}

/// A table from elements to numbers that is emptied in constant time.
pub(crate) struct RowTable<'a> {
    identities: &'a [u32],
    /// For each identity, the generation that last wrote it, and what that wrote.
    slots: Vec<(u32, u32)>,
    generation: u32,
}

impl RowTable<'_> {
    #[inline]
    pub fn clear(&mut self) {
        self.generation += 1;
    }

    /// Makes these elements the only ones, each with its own place for its number.
    pub fn fill(&mut self, places: Range<usize>) {
        self.clear();
        for place in places {
            self.get_or_keep(place, place);
        }
    }

    /// The number kept for the element at this place, or for one that equals it.
    #[inline]
    pub fn get(&self, place: usize) -> Option<usize> {
        let (generation, number) = self.slots[self.identities[place] as usize];
        (generation == self.generation).then_some(number as usize)
    }

    /// Keeps a number for the element, unless there is one already, which is then given.
    #[inline]
    pub fn get_or_keep(&mut self, place: usize, number: usize) -> Option<usize> {
        let known = self.get(place);
        if known.is_none() {
            self.slots[self.identities[place] as usize] = (self.generation, number as u32);
        }
        known
    }

    /// Adds the element, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, place: usize) -> bool {
        self.get_or_keep(place, 0).is_none()
    }
}
