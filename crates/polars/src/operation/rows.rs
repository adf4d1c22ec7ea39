//! Keeping some rows, and ordering them.

use arrow::array::{AsArray, UInt32Array};
use flintframe_expr::order::SortKey;
use flintframe_logical::Operator;
use flintframe_plan::Result;
use serde::Deserialize;

use crate::dtype::DType;
use crate::error;
use crate::expr::Expr;
use crate::flow::keeps_order;
use crate::frame::Frame;
use crate::groups::Groups;
use crate::keys::number;
use crate::node::Node;
use crate::order::{first_places, sort_keys};
use crate::run::{Run, Table};

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Keep {
    First,
    Any,
    Last,
    None,
}

impl Run<'_> {
    pub fn filter(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let condition = self.binder(&input).bind_one(node.arg(1)?)?;
        if input.is_large() && condition.is_elementwise() {
            let flow = input.flow()?;
            let condition = flow.lower(&condition)?;
            return Ok(Table::Flowing(flow.then(Operator::Filter { condition })));
        }
        let frame = self.held(input)?;
        let keep = self.scope(&Table::Held(frame.clone()), [&condition])?.column(&condition)?;
        let mut kept = Frame { height: keep.array.as_boolean().true_count(), ..Frame::default() };
        for (name, column) in frame.columns()? {
            kept.push(name, column.filter(keep.array.as_boolean())?);
        }
        Ok(Table::Held(kept))
    }

    /// A negative offset counts from the end, and a negative length stops that far before it.
    pub fn slice(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (offset, length) = (node.options().or::<i64>("offset", 0)?, node.options().get::<i64>("length")?);
        let frame = match input {
            Table::Flowing(flow) if offset >= 0 && length.is_none_or(|length| length >= 0) => {
                let limit = Operator::Limit { offset: offset as usize, count: length.map(|length| length as usize) };
                return Ok(Table::Flowing(flow.then(limit)));
            }
            Table::Flowing(flow) if offset < 0 => {
                flow.then(Operator::Tail { count: offset.unsigned_abs() as usize }).collect(self.host)?
            }
            input => self.held(input)?,
        };
        let height = frame.height as i64;
        let start = if offset < 0 { offset + height } else { offset };
        let end =
            length.map_or(height, |length| if length < 0 { height + length } else { start.saturating_add(length) });
        let start = start.clamp(0, height);
        Ok(Table::Held(frame.slice(start as usize, (end.clamp(start, height) - start) as usize)))
    }

    pub fn sort(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (keys, options) = (self.binder(&input).bind_all(&node.tuple(1)?)?, node.options());
        let limit = options.get::<usize>("limit")?;
        if keys.is_empty() {
            return Err(error::compute("Sorting needs at least one column to sort by."));
        }
        if input.is_large() && keys.iter().all(Expr::is_elementwise) {
            let flow = input.flow()?;
            let flags =
                options.flags("descending", keys.len())?.into_iter().zip(options.flags("nullsLast", keys.len())?);
            let lowered = keys.iter().zip(flags).map(|(key, (descending, nulls_last))| {
                let key = match flow.dtype(key)? {
                    DType::UInt64 => key.cast(&DType::Int128)?,
                    dtype if dtype.is_unsigned() => key.cast(&DType::Int64)?,
                    dtype if keeps_order(&dtype) => key.clone(),
                    _ => return Ok(None),
                };
                Ok(Some(SortKey { expr: flow.lower(&key)?, descending, nulls_first: !nulls_last }))
            });
            if let Some(keys) = lowered.collect::<Result<Option<Vec<_>>>>()? {
                let sorted = flow.then(Operator::Sort { keys, within_partitions: false, limit: None });
                return Ok(Table::Flowing(if limit.is_some() {
                    sorted.then(Operator::Limit { offset: 0, count: limit })
                } else {
                    sorted
                }));
            }
        }
        let frame = self.held(input)?;
        let keys = sort_keys(self.scope(&Table::Held(frame.clone()), &keys)?.columns(&keys)?, options)?;
        frame.take(&first_places(&keys, &Groups::whole(frame.height), limit.unwrap_or(usize::MAX))?.0).map(Table::Held)
    }

    /// The rows that are kept stay in their order.
    pub fn unique(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (keys, keep) = (self.binder(&input).bind_all(&node.tuple(1)?)?, node.options().or("keep", Keep::Any)?);
        let places = keys.iter().map(Expr::as_column).collect::<Option<Vec<_>>>();
        if let Some(places) = places.filter(|places| !places.is_empty())
            && input.is_large()
            && matches!(keep, Keep::Any | Keep::First)
            && !node.options().flag("maintainOrder")?
        {
            let flow = input.flow()?;
            let keys = places.iter().map(|place| flow.plan.columns()[*place].clone()).collect();
            return Ok(Table::Flowing(flow.then(Operator::Distinct { keys })));
        }
        let frame = self.held(input)?;
        let numbered = number(&self.scope(&Table::Held(frame.clone()), &keys)?.columns(&keys)?, frame.height)?;
        let rows = match keep {
            Keep::First | Keep::Any => numbered.firsts,
            Keep::None => numbered
                .firsts
                .iter()
                .zip(numbered.counts())
                .filter(|(_, count)| *count == 1)
                .map(|(row, _)| *row)
                .collect(),
            Keep::Last => {
                let mut lasts = numbered.firsts;
                numbered.ids.iter().enumerate().for_each(|(row, id)| lasts[*id as usize] = row as u32);
                lasts.sort_unstable();
                lasts
            }
        };
        frame.take(&UInt32Array::from(rows)).map(Table::Held)
    }
}
