//! `pivot`: every cell is a group, and all are aggregated at once.

use flintframe_plan::Result;

use crate::column::Column;
use crate::display::CellStyle;
use crate::dtype::Name;
use crate::expr::{Spans, aggregated};
use crate::frame::Frame;
use crate::groups::{Groups, check_rows};
use crate::keys::{Numbered, number};
use crate::node::Node;
use crate::run::{Run, Table};
use crate::{error, function};

impl Run<'_> {
    /// The arguments are the input, a frame with a row for each new column, `on`, `index`, `values` and the
    /// aggregate of `element()`. An empty `index` or `values` stands for the columns that are left.
    pub fn pivot(&self, input: &Table, node: Node<'_>) -> Result<Table> {
        let places = |arg| self.binder(input).places(&node.tuple(arg)?);
        let (on, mut index, mut values) = (places(2)?, places(3)?, places(4)?);
        let rest = |other: &[usize]| {
            (0..input.fields().len()).filter(|place| !on.contains(place) && !other.contains(place)).collect()
        };
        match (index.is_empty(), values.is_empty()) {
            (true, true) => return Err(error::invalid_operation("`pivot` needs `index` or `values`.")),
            (true, false) => index = rest(&values),
            (false, true) => values = rest(&index),
            _ => {}
        }
        let all = input.all();
        let at = |places: &[usize]| places.iter().map(|place| all[*place].clone()).collect::<Vec<_>>();
        let mut exprs = Vec::new();
        for place in &values {
            let mut binder = self.binder(input);
            binder.element = Some(*place);
            exprs.push(binder.bind_one(node.arg(5)?)?);
        }
        let (on, index) = (at(&on), at(&index));
        let scope = self.scope(input, on.iter().chain(&index).chain(&exprs))?;
        let (height, wanted) = (scope.groups.rows(), node.arg(1)?.frame()?);
        if wanted.fields.len() != on.len() {
            return Err(error::invalid_operation("`onColumns` needs one column for each of `on`."));
        }

        // The wanted rows come first, so that their numbers are the places of the new columns.
        let with_wanted = |(place, column): (usize, Column)| {
            Column::concat(
                &column.dtype,
                &[function::cast(&wanted.column(place)?, &column.dtype, true)?, column.clone()],
            )
        };
        let keys = scope.columns(&on)?.into_iter().enumerate().map(with_wanted).collect::<Result<Vec<_>>>()?;
        let (targets, index_columns) = (number(&keys, wanted.height + height)?.ids, scope.columns(&index)?);
        let rows = number(&index_columns, height)?;
        let (count, width) = (rows.firsts.len(), wanted.height);
        check_rows(count.saturating_mul(width))?;
        let cell = |(row, target): (&u32, &u32)| {
            if (*target as usize) < width { target * count as u32 + row } else { (count * width) as u32 }
        };
        let cells = Numbered {
            ids: rows.ids.iter().zip(&targets[width..]).map(cell).collect(),
            firsts: vec![0; count * width + 1],
        };
        let (order, groups) = cells.gather();
        let groups = Groups::new(groups.offsets().slice(0, count * width));

        let firsts = rows.firsts.into();
        let mut columns = index
            .iter()
            .zip(&index_columns)
            .map(|(key, column)| Ok((key.name.clone(), column.take(&firsts)?)))
            .collect::<Result<Vec<_>>>()?;
        let separator = node.options().or("separator", "_")?;
        let combines = values.len() > 1 || node.options().or("columnNaming", "auto")? == "combine";
        for (place, value) in values.iter().zip(scope.for_groups(Spans::new(order, &groups), &exprs)?) {
            let cells = aggregated(value)?;
            for target in 0..width {
                let title = title(&keys, target)?;
                let name: Name =
                    if combines { format!("{}{separator}{title}", all[*place].name).into() } else { title.into() };
                columns.push((name, cells.slice(target * count, count)));
            }
        }
        Frame::new(columns, count).map(Table::Held)
    }
}

fn title(keys: &[Column], row: usize) -> Result<String> {
    let style = CellStyle { string_length: usize::MAX, ..CellStyle::default() };
    if let [only] = keys {
        return style.cell(only, row, false);
    }
    Ok(format!("{{{}}}", keys.iter().map(|key| style.cell(key, row, true)).collect::<Result<Vec<_>>>()?.join(",")))
}
