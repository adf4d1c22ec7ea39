//! Comparisons, and `IN` over constants.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, BooleanArray};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use arrow::compute::kernels::cmp;
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::Result;
use hashbrown::HashSet;

use crate::Value;
use crate::order::{KeyEncoder, comparator, normalize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `<=>`, for which null is a value like any other.
    Same,
}

impl Comparison {
    /// The comparison that says the same with its sides swapped.
    #[must_use]
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            symmetric => symmetric,
        }
    }

    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal | Self::Same => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }
    }

    /// Compares two values of one layout. `rows` is one when both are scalars.
    pub fn apply(self, left: &Value, right: &Value, rows: usize) -> Result<BooleanArray> {
        if left.array.data_type() == &Arrow::Null {
            return Ok(if self == Self::Same { vec![true; rows].into() } else { BooleanArray::new_null(rows) });
        }
        if left.array.data_type().is_nested() {
            let order = comparator(&left.array, &right.array)?;
            let place = |value: &Value, row| if value.is_scalar { 0 } else { row };
            let holds = BooleanBuffer::collect_bool(rows, |row| self.holds(order(place(left, row), place(right, row))));
            let nulls = NullBuffer::union(left.nulls(rows).as_ref(), right.nulls(rows).as_ref());
            return Ok(BooleanArray::new(holds, nulls.filter(|_| self != Self::Same)));
        }
        let kernel = match self {
            Self::Equal => cmp::eq,
            Self::NotEqual => cmp::neq,
            Self::Less => cmp::lt,
            Self::LessOrEqual => cmp::lt_eq,
            Self::Greater => cmp::gt,
            Self::GreaterOrEqual => cmp::gt_eq,
            Self::Same => cmp::not_distinct,
        };
        Ok(kernel(&left.with(normalize(&left.array)?), &right.with(normalize(&right.array)?))?)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["=", "!=", "<", "<=", ">", ">=", "<=>"][*self as usize])
    }
}

/// Up to this many values, comparing the column with each is faster than hashing its rows.
const SCANNED_VALUES: usize = 8;

/// The constants of an `IN` list.
#[derive(Clone)]
pub struct ValueSet {
    values: ArrayRef,
    index: Option<Arc<Index>>,
}

struct Index {
    encoder: KeyEncoder,
    keys: HashSet<Box<[u8]>>,
}

impl ValueSet {
    pub fn new(values: ArrayRef) -> Result<Self> {
        if values.len() <= SCANNED_VALUES {
            return Ok(Self { values, index: None });
        }
        let encoder = KeyEncoder::new([values.data_type().clone()])?;
        let keys = encoder.encode(std::slice::from_ref(&values))?.iter().map(|key| key.data().into()).collect();
        Ok(Self { values, index: Some(Arc::new(Index { encoder, keys })) })
    }

    pub fn values(&self) -> &ArrayRef {
        &self.values
    }

    pub fn has_null(&self) -> bool {
        self.values.logical_null_count() > 0
    }

    pub(crate) fn contains(&self, array: &ArrayRef) -> Result<BooleanArray> {
        let mut found = BooleanBuffer::new_unset(array.len());
        if self.values.is_empty() {
            return Ok(BooleanArray::new(found, None));
        }
        if let Some(index) = &self.index {
            let keys = index.encoder.encode(std::slice::from_ref(array))?;
            found = BooleanBuffer::collect_bool(array.len(), |row| index.keys.contains(keys.row(row).data()));
        } else {
            let column = Value::column(array.clone());
            for place in (0..self.values.len()).filter(|place| self.values.is_valid(*place)) {
                found = &found
                    | Comparison::Equal
                        .apply(&column, &Value::scalar(self.values.slice(place, 1)), array.len())?
                        .values();
            }
        }
        let unknown = self.has_null().then(|| NullBuffer::new(found.clone()));
        Ok(BooleanArray::new(found, NullBuffer::union(array.logical_nulls().as_ref(), unknown.as_ref())))
    }
}

impl PartialEq for ValueSet {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.values, &other.values) || self.values.to_data() == other.values.to_data()
    }
}

impl Eq for ValueSet {}

impl Hash for ValueSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values.len().hash(state);
    }
}

impl fmt::Debug for ValueSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ValueSet({})", self.values.len())
    }
}
