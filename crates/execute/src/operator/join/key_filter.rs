//! Filters that a join's held side sends down to the scan of its other side.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, BooleanArray};
use arrow::buffer::BooleanBuffer;
use flintframe_expr::{Args, Column, ColumnId, Expr, Function};
use flintframe_plan::{DataType, Error};

use super::index::Span;
use crate::keys::whole_numbers;

/// The widest range of keys that is worth a bitmap: 16 MB of it.
const MOST_BITS: u64 = 1 << 27;
/// A filter that is expected to pass more than this share of the rows costs more than it saves.
const MOST_PASSING: f64 = 0.4;

/// The keys that a join can match, as a test of one column.
#[derive(Clone)]
pub struct KeyFilter {
    column: ColumnId,
    contains: Function,
}

impl KeyFilter {
    /// `distinct` is about how many values the filtered column has.
    pub fn new(column: ColumnId, keys: &ArrayRef, distinct: f64) -> Option<Self> {
        let span = Span::of(keys).filter(|span| span.count <= MOST_BITS)?;
        // One word more than the span needs, for the clear bit that every value outside it reads.
        let mut words = vec![0u64; span.count as usize / 64 + 1];
        for (_, key) in whole_numbers(keys)?.iter().enumerate().filter(|(row, _)| keys.is_valid(*row)) {
            words[span.offset(*key) as usize / 64] |= 1 << (span.offset(*key) % 64);
        }
        if words.iter().map(|word| f64::from(word.count_ones())).sum::<f64>() > MOST_PASSING * distinct {
            return None;
        }
        let kernel = move |args: &Args<'_>| {
            let array = args.array(0)?;
            let values = whole_numbers(&array).ok_or_else(|| Error::internal("A join's keys differ in type"))?;
            let found = BooleanBuffer::collect_bool(values.len(), |row| {
                let offset = span.offset(values[row]).min(span.count);
                words[offset as usize / 64] >> (offset % 64) & 1 == 1
            });
            Ok(Arc::new(BooleanArray::new(found, array.nulls().cloned())) as ArrayRef)
        };
        Some(Self {
            column,
            contains: Function::new(&format!("in_join_keys{}", ColumnId::fresh()), kernel).infallible(),
        })
    }

    pub fn is_on(&self, column: &Column) -> bool {
        self.column == column.id
    }

    /// Moves to the column that its own is a copy of, if this definition says that it is one.
    pub fn follow(&mut self, column: &Column, definition: &Expr) {
        if let Some(source) = definition.as_column().filter(|_| self.is_on(column)) {
            self.column = source;
        }
    }

    pub fn condition_on(&self, column: &Column) -> Option<Expr> {
        self.is_on(column).then(|| self.contains.clone().call(vec![column.expr()], DataType::Boolean, true))
    }
}
