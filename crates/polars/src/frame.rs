//! A frame that is held in memory.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, UInt32Array};
use flintframe_plan::Result;
use hashbrown::HashSet;
use parking_lot::Mutex;

use crate::column::Column;
use crate::dtype::{DType, Field, Name};
use crate::error;

/// The values of a column, in the pieces in which they came until something needs them in one.
#[derive(Clone)]
pub struct Chunks(Arc<Mutex<Vec<ArrayRef>>>);

#[derive(Clone, Default)]
pub struct Frame {
    pub fields: Vec<Field>,
    pub chunks: Vec<Chunks>,
    pub height: usize,
}

impl Chunks {
    pub fn new(arrays: Vec<ArrayRef>) -> Self {
        Self(Arc::new(Mutex::new(arrays)))
    }

    pub fn arrays(&self) -> Vec<ArrayRef> {
        self.0.lock().clone()
    }

    fn whole(&self, dtype: &DType) -> Result<Column> {
        let mut arrays = self.0.lock();
        let parts: Vec<_> = arrays.iter().map(|array| Column::new(dtype.clone(), array.clone())).collect();
        let whole = Column::concat(dtype, &parts)?;
        *arrays = vec![whole.array.clone()];
        Ok(whole)
    }

    fn slice(&self, mut start: usize, mut rows: usize) -> Self {
        let mut kept = Vec::new();
        for array in self.0.lock().iter() {
            let taken = array.len().saturating_sub(start).min(rows);
            if taken > 0 {
                kept.push(array.slice(start, taken));
            }
            (start, rows) = (start.saturating_sub(array.len()), rows - taken);
        }
        Self::new(kept)
    }

    pub fn bytes(&self) -> usize {
        self.0.lock().iter().map(|array| array.to_data().get_slice_memory_size().unwrap_or(0)).sum()
    }

    /// Whether another frame holds these very values.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }
}

impl Frame {
    /// Refuses a repeated name. Each column must have `height` rows.
    pub fn new(columns: impl IntoIterator<Item = (Name, Column)>, height: usize) -> Result<Self> {
        let mut frame = Self { height, ..Self::default() };
        columns.into_iter().for_each(|(name, column)| frame.push(name, column));
        check_names(&frame.fields)?;
        Ok(frame)
    }

    pub fn empty(fields: &[Field]) -> Self {
        Self { fields: fields.to_vec(), chunks: fields.iter().map(|_| Chunks::new(Vec::new())).collect(), height: 0 }
    }

    pub fn push(&mut self, name: Name, column: Column) {
        self.fields.push(Field::new(name, column.dtype));
        self.chunks.push(Chunks::new(vec![column.array]));
    }

    /// The place, if the frame has a column there.
    pub fn checked(&self, place: usize) -> Result<usize> {
        let refuse =
            || error::out_of_bounds(format!("There is no column {place} in a frame of {}.", self.fields.len()));
        (place < self.fields.len()).then_some(place).ok_or_else(refuse)
    }

    pub fn column(&self, place: usize) -> Result<Column> {
        self.chunks[self.checked(place)?].whole(&self.fields[place].dtype)
    }

    pub fn columns(&self) -> Result<Vec<(Name, Column)>> {
        self.fields.iter().enumerate().map(|(place, field)| Ok((field.name.clone(), self.column(place)?))).collect()
    }

    /// The columns at these places, which must be in range.
    #[must_use]
    pub fn pick(&self, places: &[usize]) -> Self {
        Self {
            fields: places.iter().map(|place| self.fields[*place].clone()).collect(),
            chunks: places.iter().map(|place| self.chunks[*place].clone()).collect(),
            height: self.height,
        }
    }

    /// Adds the columns of a frame of the same height.
    pub fn extend(&mut self, other: Self) {
        self.fields.extend(other.fields);
        self.chunks.extend(other.chunks);
    }

    #[must_use]
    pub fn slice(&self, start: usize, rows: usize) -> Self {
        let start = start.min(self.height);
        let height = rows.min(self.height - start);
        let chunks = self.chunks.iter().map(|chunks| chunks.slice(start, height)).collect();
        Self { fields: self.fields.clone(), chunks, height }
    }

    pub fn take(&self, places: &UInt32Array) -> Result<Self> {
        let mut taken = Self { height: places.len(), ..Self::default() };
        for (name, column) in self.columns()? {
            taken.push(name, column.take(places)?);
        }
        Ok(taken)
    }

    /// The rows in runs within which no column changes its piece: each run's arrays and its length.
    pub fn runs(&self) -> Vec<(Vec<ArrayRef>, usize)> {
        let pieces = |chunks: &Chunks| chunks.arrays().into_iter().rev().filter(|array| !array.is_empty()).collect();
        let mut columns: Vec<Vec<ArrayRef>> = self.chunks.iter().map(pieces).collect();
        let (mut runs, mut left) = (Vec::new(), self.height);
        while left > 0 {
            let rows =
                columns.iter().filter_map(|pieces| pieces.last()).fold(left, |rows, piece| rows.min(piece.len()));
            let next = |pieces: &mut Vec<ArrayRef>| {
                let piece = pieces.pop()?;
                if piece.len() == rows {
                    return Some(piece);
                }
                pieces.push(piece.slice(rows, piece.len() - rows));
                Some(piece.slice(0, rows))
            };
            runs.push((columns.iter_mut().filter_map(next).collect(), rows));
            left -= rows;
        }
        runs
    }
}

pub fn check_names(fields: &[Field]) -> Result<()> {
    let mut seen = HashSet::with_capacity(fields.len());
    match fields.iter().find(|field| !seen.insert(&*field.name)) {
        Some(Field { name, .. }) => Err(error::duplicate(format!(
            "There would be two columns named {name:?}. Give one another name with `alias`."
        ))),
        None => Ok(()),
    }
}

/// The place of the column with exactly this name.
pub fn find(fields: &[Field], name: &str) -> Result<usize> {
    const MOST_LISTED: usize = 12;
    fields.iter().position(|field| *field.name == *name).ok_or_else(|| {
        let mut names: Vec<&str> = fields.iter().map(|field| &*field.name).collect();
        names.sort_by_cached_key(|other| strsim::levenshtein(&other.to_lowercase(), &name.to_lowercase()));
        names.truncate(MOST_LISTED);
        error::column_not_found(format!("There is no column {name:?}. The closest names are {names:?}."))
    })
}
