//! `over` and `rolling`: expressions that make groups of their own, and come back to the rows.

use arrow::array::UInt32Array;
use flintframe_plan::Result;
use serde::Deserialize;

use super::{Expr, Scope, Spans, aggregated};
use crate::call::{Shape, Value};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;
use crate::groups::{Grouped, Groups};
use crate::keys::number_within;
use crate::order::{sort_keys, sorted_places};
use crate::windows::Index;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Mapping {
    GroupToRows,
    Join,
    Explode,
}

impl Scope<'_> {
    pub(super) fn over(&self, expr: &Expr, partitions: usize) -> Result<Value> {
        let (body, keys) = expr.args().split_at(1);
        let (partition_by, order_by) = keys.split_at(partitions);
        let numbered = number_within(&self.columns(partition_by)?, &self.groups)?;
        let (mut order, groups) = numbered.gather();
        if !order_by.is_empty() {
            let keys = self.columns(order_by)?.iter().map(|key| key.take(&order)).collect::<Result<Vec<_>>>()?;
            let sorted = sorted_places(&sort_keys(keys, expr.options())?, &groups)?;
            order = UInt32Array::from_iter_values(sorted.values().iter().map(|place| order.value(*place as usize)));
        }
        let value = self.for_groups(Spans::new(order.clone(), &groups), body)?.swap_remove(0);
        match (expr.options().or("mappingStrategy", Mapping::GroupToRows)?, &value.shape) {
            (Mapping::Explode, _) => {
                let Grouped { column, groups } = value.grouped(groups.count())?;
                let (outer, mut lengths) = (self.groups.ids(), vec![0; self.groups.count()]);
                for (first, range) in numbered.firsts.iter().zip(groups.ranges()) {
                    lengths[outer.value(*first as usize) as usize] += range.len();
                }
                Ok(Value::rows(column, Groups::from_lengths(lengths)))
            }
            (Mapping::GroupToRows, Shape::Rows(own)) => {
                if let Some((given, wanted)) =
                    own.ranges().zip(groups.ranges()).find(|(given, wanted)| given.len() != wanted.len())
                {
                    return Err(error::shape(format!(
                        "A window gave {} values for a group of {} rows. Use the mappingStrategy \"join\" or \"explode\".",
                        given.len(),
                        wanted.len()
                    )));
                }
                let mut back = vec![0; order.len()];
                order.values().iter().enumerate().for_each(|(place, row)| back[*row as usize] = place as u32);
                Ok(self.by_row(value.column.take(&back.into())?))
            }
            _ => Ok(self.by_row(aggregated(value)?.take(&numbered.ids.into())?)),
        }
    }

    pub(super) fn rolling(&self, expr: &Expr) -> Result<Value> {
        let index: Column = self.column(&expr.args()[1])?;
        let order = UInt32Array::from_iter_values(0..index.len() as u32);
        let ranges = match index.dtype {
            DType::Null if index.is_empty() => Vec::new(),
            _ => Index::new(&index, &self.groups)?.rolling(expr.options())?,
        };
        Ok(self.by_row(aggregated(self.for_groups(Spans { order, ranges }, &expr.args()[..1])?.swap_remove(0))?))
    }
}
