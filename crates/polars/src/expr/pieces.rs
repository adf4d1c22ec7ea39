//! Evaluating expressions for groups whose rows lie anywhere, or overlap.
//!
//! The groups are cut into pieces of some thousand rows. A thread gathers one piece's rows, so that they are
//! in its cache, and evaluates each expression once for all the groups in it.

use std::ops::Range;
use std::sync::Arc;

use arrow::array::UInt32Array;
use flintframe_plan::Result;

use super::evaluate::Inputs;
use super::{Expr, Scope, used_by};
use crate::call::{Shape, Value};
use crate::column::Column;
use crate::function;
use crate::groups::Groups;
use crate::host::{Host, in_parallel};

const PIECE_ROWS: usize = 1 << 16;

/// Each group is a range of `order`, which holds places of rows.
pub struct Spans {
    pub order: UInt32Array,
    pub ranges: Vec<Range<u32>>,
}

impl Spans {
    pub fn new(order: UInt32Array, groups: &Groups) -> Self {
        Self { order, ranges: groups.ranges().map(|range| range.start as u32..range.end as u32).collect() }
    }

    /// At least one, so that there is a type even with no groups.
    fn pieces(&self) -> Vec<Range<usize>> {
        let (mut pieces, mut start, mut rows) = (Vec::new(), 0, 0);
        for (group, range) in self.ranges.iter().enumerate() {
            if rows >= PIECE_ROWS {
                pieces.push(start..group);
                (start, rows) = (group, 0);
            }
            rows += range.len();
        }
        pieces.push(start..self.ranges.len());
        pieces
    }

    fn evaluate(
        &self,
        host: Option<&dyn Host>,
        piece: Range<usize>,
        inputs: &Inputs,
        exprs: &[Expr],
    ) -> Result<Vec<Value>> {
        let ranges = &self.ranges[piece];
        let groups = Groups::from_lengths(ranges.iter().map(ExactSizeIterator::len));
        let places = match ranges.first() {
            Some(first) if ranges.windows(2).all(|pair| pair[0].end == pair[1].start) => {
                self.order.slice(first.start as usize, groups.rows())
            }
            _ => {
                let places =
                    ranges.iter().flat_map(|range| &self.order.values()[range.start as usize..range.end as usize]);
                UInt32Array::from_iter_values(places.copied())
            }
        };
        let inputs = inputs.iter().map(|input| input.as_ref().map(|column| column.take(&places)).transpose());
        let scope = Scope::new(host, inputs.collect::<Result<_>>()?, groups);
        let spread = |value: Value| match value.shape {
            Shape::Literal => Ok(Value { column: value.column.broadcast(ranges.len())?, shape: Shape::Scalars }),
            _ => Ok(value),
        };
        exprs.iter().map(|expr| spread(scope.evaluate(expr)?)).collect()
    }
}

impl Scope<'_> {
    /// The value of each expression for these groups of the scope's rows. None is a literal.
    pub fn for_groups(&self, spans: Spans, exprs: &[Expr]) -> Result<Vec<Value>> {
        let inputs = Arc::new(self.inputs_at(&used_by(exprs), &|column| Ok(column.clone()))?);
        let pieces = spans.pieces();
        let results: Vec<Vec<Value>> = if pieces.len() == 1 || exprs.iter().any(Expr::calls_back) {
            pieces.into_iter().map(|piece| spans.evaluate(self.host, piece, &inputs, exprs)).collect::<Result<_>>()?
        } else {
            let (spans, exprs) = (Arc::new(spans), Arc::<[Expr]>::from(exprs));
            let job = |piece| {
                let (spans, inputs, exprs) = (spans.clone(), inputs.clone(), exprs.clone());
                move || spans.evaluate(None, piece, &inputs, &exprs)
            };
            in_parallel(self.host, pieces.into_iter().map(job).collect())?
        };
        (0..exprs.len()).map(|place| joined(&results.iter().map(|piece| &piece[place]).collect::<Vec<_>>())).collect()
    }
}

fn joined(pieces: &[&Value]) -> Result<Value> {
    if let [only] = pieces {
        return Ok((*only).clone());
    }
    // A JavaScript function may give each piece a type of its own.
    let columns = function::unify(&pieces.iter().map(|piece| piece.column.clone()).collect::<Vec<_>>())?;
    let groups =
        pieces.iter().filter_map(|piece| if let Shape::Rows(groups) = &piece.shape { Some(groups) } else { None });
    let shape = match pieces[0].shape {
        Shape::Rows(_) => Shape::Rows(Groups::checked(groups.flat_map(Groups::ranges).map(|range| range.len()))?),
        _ => Shape::Scalars,
    };
    Ok(Value { column: Column::concat(&columns[0].dtype, &columns)?, shape })
}

/// One value for each group: what is not a scalar becomes a list.
pub fn aggregated(value: Value) -> Result<Column> {
    match value.shape {
        Shape::Rows(groups) => Column::list(&value.column, &groups, None),
        _ => Ok(value.column),
    }
}
