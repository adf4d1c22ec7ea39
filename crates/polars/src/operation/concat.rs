//! Frames one under the other, or side by side.

use arrow::array::UInt32Array;
use flintframe_expr as engine;
use flintframe_logical::{Operator, Plan};
use flintframe_plan::Result;

use crate::column::Column;
use crate::dtype::{DType, Field};
use crate::expr::Expr;
use crate::flow::{Flow, carrier};
use crate::frame::{Chunks, Frame, check_names, find};
use crate::groups::check_rows;
use crate::node::Node;
use crate::run::{Run, Table};
use crate::{error, function};

impl Run<'_> {
    pub fn concat(&self, node: Node<'_>) -> Result<Table> {
        let mut tables = node.args().into_iter().map(|arg| self.table(arg)).collect::<Result<Vec<_>>>()?;
        let how = node.options().required::<&str>("how")?;
        tables.retain(|table| !matches!(table, Table::Held(frame) if frame.fields.is_empty() && frame.height == 0));
        if how.starts_with("horizontal") {
            return self.beside(tables, how == "horizontal_extend");
        }
        let fields = common_fields(&tables, how.starts_with("diagonal"), how.ends_with("relaxed"))?;
        let mut parts = Vec::new();
        for table in tables {
            let conformed = |Field { name, dtype }: &Field| match find(table.fields(), name) {
                Ok(place) if table.fields()[place].dtype == *dtype => Ok(Expr::column(place, name.clone())),
                Ok(place) => Expr::column(place, name.clone()).cast(dtype),
                Err(_) => Ok(Expr::literal(Column::nulls(dtype.clone(), 1)).named(name.clone())),
            };
            let exprs = fields.iter().map(conformed).collect::<Result<Vec<_>>>()?;
            parts.push(self.replace_columns(table, &exprs)?);
        }
        let frames: Vec<_> =
            parts.iter().filter_map(|part| if let Table::Held(frame) = part { Some(frame) } else { None }).collect();
        if frames.len() == parts.len() {
            let height = frames.iter().map(|frame| frame.height).sum();
            let chunks = (0..fields.len())
                .map(|place| Chunks::new(frames.iter().flat_map(|frame| frame.chunks[place].arrays()).collect()));
            return check_rows(height).map(|()| Table::Held(Frame { chunks: chunks.collect(), fields, height }));
        }
        let columns = fields.iter().map(|field| engine::Column::fresh(carrier(&field.dtype), true)).collect();
        let inputs = parts.iter().map(|part| Ok(part.flow()?.plan)).collect::<Result<_>>()?;
        Ok(Table::Flowing(Flow { plan: Plan::new(Operator::Union { columns }, inputs), fields }))
    }

    fn beside(&self, tables: Vec<Table>, extends: bool) -> Result<Table> {
        let frames = tables.into_iter().map(|table| self.held(table)).collect::<Result<Vec<_>>>()?;
        let height = frames.iter().map(|frame| frame.height).max().unwrap_or(0);
        let mut joined = Frame { height, ..Frame::default() };
        for frame in frames {
            joined.extend(match frame.height {
                rows if rows == height => frame,
                rows if extends => {
                    frame.take(&(0..height).map(|row| (row < rows).then_some(row as u32)).collect::<UInt32Array>())?
                }
                rows => {
                    return Err(error::shape(format!(
                        "A frame of {rows} rows cannot stand beside one of {height}. \"horizontal_extend\" pads it."
                    )));
                }
            });
        }
        check_names(&joined.fields).map(|()| Table::Held(joined))
    }
}

fn common_fields(tables: &[Table], is_diagonal: bool, is_relaxed: bool) -> Result<Vec<Field>> {
    let mut fields = tables.first().map_or_else(Vec::new, |first| first.fields().to_vec());
    let names = |fields: &[Field]| fields.iter().map(|field| field.name.clone()).collect::<Vec<_>>();
    for table in tables {
        if !is_diagonal && names(table.fields()) != names(&fields) {
            let (first, other) = (names(&fields), names(table.fields()));
            return Err(error::shape(format!(
                "A frame with the columns {other:?} cannot go under one with {first:?}."
            )));
        }
        for field in table.fields() {
            let Some(known) = fields.iter_mut().find(|known| known.name == field.name) else {
                fields.push(field.clone());
                continue;
            };
            let common = match &field.dtype {
                dtype if *dtype == known.dtype || *dtype == DType::Null => continue,
                dtype if dtype.inner() == Some(&DType::Null) && known.dtype.inner().is_some() => continue,
                dtype => function::supertype(&known.dtype, dtype).filter(|_| is_relaxed),
            };
            let refuse = || {
                error::schema(format!(
                    "The column {:?} is {} in one frame and {} in another.",
                    field.name, known.dtype, field.dtype
                ))
            };
            known.dtype = common.ok_or_else(refuse)?;
        }
    }
    Ok(fields)
}
