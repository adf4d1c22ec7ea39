//! Choosing, adding and renaming columns.

use std::sync::Arc;

use arrow::array::UInt32Array;
use flintframe_plan::{Error, Result};
use serde_json::Value as Json;

use crate::call::Shape;
use crate::column::Column;
use crate::dtype::{DType, Field};
use crate::error;
use crate::expr::{Expr, Kind};
use crate::frame::{Chunks, Frame, check_names, find};
use crate::node::Node;
use crate::run::{Run, Table};

impl Run<'_> {
    pub fn select(&self, input: &Table, exprs: &[Expr]) -> Result<Table> {
        if exprs.is_empty() {
            return Ok(Table::Held(Frame::default()));
        }
        let is_literal = |expr: &Expr| matches!(expr.kind(), Kind::Literal(_));
        if input.is_large() && !exprs.iter().all(is_literal) {
            if !exprs.iter().all(Expr::is_elementwise) {
                if let Some(aggregated) = input.flow()?.aggregate(&[], exprs, false, self.host.settings())? {
                    return Ok(Table::Flowing(aggregated));
                }
            } else if let Table::Flowing(flow) = input {
                return flow.project(exprs).map(Table::Flowing);
            }
        }
        let frame = self.side_by_side(input, exprs, None)?;
        check_names(&frame.fields)?;
        Ok(Table::Held(frame))
    }

    /// Each expression on its own. Scalars are repeated to the length of the others, or to `height` if it is given.
    pub fn side_by_side(&self, input: &Table, exprs: &[Expr], height: Option<usize>) -> Result<Frame> {
        let mut ready: Vec<Option<Frame>> = vec![None; exprs.len()];
        if let Table::Held(frame) = input {
            let streams = |expr: &Expr| input.is_large() && expr.is_elementwise() && !expr.args().is_empty();
            let streamed: Vec<_> = exprs.iter().filter(|expr| streams(expr)).cloned().collect();
            let computed = if streamed.is_empty() {
                Frame::default()
            } else {
                input.flow()?.project_unchecked(&streamed)?.collect(self.host)?
            };
            let mut next = 0..;
            for (expr, ready) in exprs.iter().zip(&mut ready) {
                *ready = match expr.as_column() {
                    Some(place) => Some(frame.pick(&[place])),
                    None if streams(expr) => next.next().map(|place| computed.pick(&[place])),
                    None => None,
                };
            }
        }
        let scope =
            self.scope(input, exprs.iter().zip(&ready).filter(|(_, ready)| ready.is_none()).map(|(expr, _)| expr))?;
        let mut outputs = Vec::with_capacity(exprs.len());
        for (expr, ready) in exprs.iter().zip(ready) {
            outputs.push(match ready {
                Some(frame) => (frame, false),
                None => {
                    let value = scope.evaluate(expr)?;
                    let (is_scalar, rows) = (!matches!(value.shape, Shape::Rows(_)), value.column.len());
                    (Frame::new([(expr.name.clone(), value.column)], rows)?, is_scalar)
                }
            });
        }
        let longest = outputs.iter().filter(|(_, is_scalar)| !is_scalar).map(|(frame, _)| frame.height).max();
        let mut result =
            Frame { height: if self.is_dry { 0 } else { height.or(longest).unwrap_or(1) }, ..Frame::default() };
        for (expr, (mut output, is_scalar)) in exprs.iter().zip(outputs) {
            if is_scalar {
                output.chunks = vec![Chunks::new(vec![output.column(0)?.broadcast(result.height)?.array])];
            } else if output.height != result.height {
                let (given, wanted) = (output.height, result.height);
                let advice = if given == 1 { " Only a scalar is repeated: `first()` makes one." } else { "" };
                let message = format!(
                    "The column {:?} has length {given}, but the frame has {wanted}.{advice}\nIn the expression: {expr}",
                    expr.name
                );
                return Err(if given == 1 && height.is_some() {
                    error::invalid_operation(message)
                } else {
                    error::shape(message)
                });
            }
            output.fields[0].name = expr.name.clone();
            result.extend(output);
        }
        Ok(result)
    }

    pub fn with_columns(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let added = self.binder(&input).bind_all(&node.tuple(1)?)?;
        let names: Vec<_> = added.iter().map(|expr| Field::new(expr.name.clone(), DType::Null)).collect();
        check_names(&names).map_err(|cause| error::compute(cause.message()))?;
        let mut exprs = input.all();
        for expr in added {
            match exprs.iter_mut().find(|old| old.name == expr.name) {
                Some(old) => *old = expr,
                None => exprs.push(expr),
            }
        }
        self.replace_columns(input, &exprs)
    }

    /// As `select`, but the number of rows stays.
    pub fn replace_columns(&self, input: Table, exprs: &[Expr]) -> Result<Table> {
        match input {
            Table::Flowing(flow) if exprs.iter().all(Expr::is_elementwise) => flow.project(exprs).map(Table::Flowing),
            input => {
                let frame = self.held(input)?;
                let height = Some(frame.height);
                let frame = self.side_by_side(&Table::Held(frame), exprs, height)?;
                check_names(&frame.fields).map(|()| Table::Held(frame))
            }
        }
    }

    /// Drops the chosen columns or, with the option `unnest`, puts each one's fields in its place.
    pub fn drop_columns(&self, input: &Table, node: Node<'_>) -> Result<Table> {
        let chosen = self.binder(input).places(&node.tuple(1)?)?;
        if !node.options().flag("unnest")? {
            return Ok(
                input.pick(&(0..input.fields().len()).filter(|place| !chosen.contains(place)).collect::<Vec<_>>())
            );
        }
        let separator = node.options().get::<&str>("separator")?;
        let mut exprs = Vec::new();
        for (place, column) in input.all().into_iter().enumerate() {
            match &input.fields()[place].dtype {
                _ if !chosen.contains(&place) => exprs.push(column),
                DType::Struct { fields } => {
                    for (child, field) in fields.iter().enumerate() {
                        let name = separator.map_or_else(
                            || field.name.to_string(),
                            |between| format!("{}{between}{}", column.name, field.name),
                        );
                        exprs.push(
                            Expr::call("struct.child", vec![column.clone()], serde_json::json!({ "place": child }))?
                                .named(name),
                        );
                    }
                }
                other => {
                    return Err(error::invalid_operation(format!("{column} cannot be unnested: its type is {other}.")));
                }
            }
        }
        self.replace_columns(input.pick(&(0..input.fields().len()).collect::<Vec<_>>()), &exprs)
    }

    pub fn rename(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let mut exprs = input.all();
        for (old, new) in node.options().required::<Vec<(&str, &str)>>("pairs")? {
            match find(input.fields(), old) {
                Ok(place) => exprs[place].name = new.into(),
                Err(cause) if node.options().or("strict", true)? => return Err(cause),
                Err(_) => {}
            }
        }
        self.replace_columns(input, &exprs)
    }

    /// One row, in which a column that has no aggregate among the expressions is null.
    pub fn summarize(&self, input: &Table, node: Node<'_>) -> Result<Table> {
        let (given, keeps_types) =
            (self.binder(input).bind_all(&node.tuple(1)?)?, node.options().or("keepTypes", true)?);
        let summary = |Field { name, dtype }: &Field| {
            let null = || {
                Expr::literal(Column::nulls(if keeps_types { dtype.clone() } else { DType::Null }, 1))
                    .named(name.clone())
            };
            given.iter().find(|expr| expr.name == *name).cloned().unwrap_or_else(null)
        };
        self.select(input, &input.fields().iter().map(summary).collect::<Vec<_>>())
    }

    pub fn with_row_index(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (name, offset) = (node.options().or("name", "index")?, node.options().or::<u32>("offset", 0)?);
        let all = input.all();
        match input {
            Table::Held(frame) => {
                let end = u32::try_from(frame.height).ok().and_then(|rows| rows.checked_add(offset));
                let end = end.ok_or_else(|| error::value("The row index would not fit into UInt32."))?;
                let mut indexed = Frame::new(
                    [(name.into(), Column::of(DType::UInt32, UInt32Array::from_iter_values(offset..end)))],
                    frame.height,
                )?;
                indexed.extend(frame);
                check_names(&indexed.fields).map(|()| Table::Held(indexed))
            }
            Table::Flowing(flow) => {
                let offset = Expr::literal(Column::of(DType::UInt32, UInt32Array::from(vec![offset])));
                let index = Expr::call("add", vec![Expr::column(all.len(), Arc::from(name)), offset], Json::Null)?
                    .cast(&DType::UInt32)?;
                flow.enumerated().project(&[vec![index], all].concat()).map(Table::Flowing)
            }
        }
    }

    /// What a JavaScript function makes of the whole frame. The second input, if any, has the result's schema.
    pub fn map_frame(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let expected = match node.args().get(1) {
            Some(schema) => self.table(*schema)?.fields().to_vec(),
            None => input.fields().to_vec(),
        };
        if self.is_dry {
            return Ok(Table::Held(Frame::empty(&expected)));
        }
        let callback = node.attachment().ok_or_else(|| Error::internal("A node lacks its function"))?;
        let output = self.host.call(callback, self.held(input)?)?;
        if output.fields != expected && node.options().or("validateOutputSchema", true)? {
            return Err(error::compute(
                "The function gave a frame with another schema than the one declared in `schema`.",
            ));
        }
        Ok(Table::Held(output))
    }
}
