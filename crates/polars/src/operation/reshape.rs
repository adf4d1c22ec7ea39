//! Exploding, unpivoting and transposing.

use arrow::array::{StringViewArray, UInt32Array};
use flintframe_plan::Result;

use crate::column::Column;
use crate::dtype::{DType, Name};
use crate::frame::Frame;
use crate::groups::{Groups, check_rows};
use crate::node::Node;
use crate::run::{Run, Table};
use crate::{error, function};

impl Run<'_> {
    pub fn explode(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (chosen, options) = (self.binder(&input).places(&node.tuple(1)?)?, node.options());
        let (keeps_empty, keeps_nulls) = (options.flag("emptyAsNull")?, options.or("keepNulls", true)?);
        let frame = self.held(input)?;
        let mut columns = frame.columns()?;
        let mut common: Option<Groups> = None;
        for place in &chosen {
            let (name, lists) = &mut columns[*place];
            let (elements, validity) = (lists.elements()?, lists.validity());
            let is_kept = |row| {
                if validity.as_ref().is_some_and(|validity| validity.is_null(row)) { keeps_nulls } else { keeps_empty }
            };
            let lengths =
                elements.groups.ranges().enumerate().map(|(row, range)| range.len().max(usize::from(is_kept(row))));
            let groups = Groups::from_lengths(lengths);
            *lists = if groups == elements.groups {
                elements.column
            } else {
                let places = |(own, wanted): (std::ops::Range<usize>, std::ops::Range<usize>)| {
                    (own.start..own.start + wanted.len()).map(move |place| (place < own.end).then_some(place as u32))
                };
                elements.column.take(&elements.groups.ranges().zip(groups.ranges()).flat_map(places).collect())?
            };
            if *common.get_or_insert_with(|| groups.clone()) != groups {
                return Err(error::shape(format!(
                    "The lists of {name:?} differ in length from those exploded with them."
                )));
            }
        }
        let Some(rows) = common.map(|groups| groups.ids()) else { return Ok(Table::Held(frame)) };
        for (_, (_, column)) in columns.iter_mut().enumerate().filter(|(place, _)| !chosen.contains(place)) {
            *column = column.take(&rows)?;
        }
        Frame::new(columns, rows.len()).map(Table::Held)
    }

    /// The arguments are the input, the index and, unless they are all the others, the columns to unpivot.
    pub fn unpivot(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (index, options) = (self.binder(&input).places(&node.tuple(1)?)?, node.options());
        let on = match node.args().get(2) {
            Some(on) => self.binder(&input).places(&on.args())?,
            None => (0..input.fields().len()).filter(|place| !index.contains(place)).collect(),
        };
        let frame = self.held(input.pick(&[&index[..], &on].concat()))?;
        let (height, mut columns) = (frame.height, frame.columns()?);
        let (names, values): (Vec<_>, Vec<_>) = columns.split_off(index.len()).into_iter().unzip();
        let sources = Groups::checked(std::iter::repeat_n(height, on.len()))?.ids();
        for (_, column) in &mut columns {
            *column = Column::concat(&column.dtype, &vec![column.clone(); on.len()])?;
        }
        columns.push((options.or("variableName", "variable")?.into(), texts(&names).take(&sources)?));
        columns.push((options.or("valueName", "value")?.into(), stacked(&values)?));
        Frame::new(columns, sources.len()).map(Table::Held)
    }

    pub fn transpose(&self, input: Table, node: Node<'_>) -> Result<Table> {
        let (frame, options) = (self.held(input)?, node.options());
        let (names, values): (Vec<_>, Vec<_>) = frame.columns()?.into_iter().unzip();
        let given = options.get::<Vec<Name>>("columnNames")?;
        let new_names = given.unwrap_or_else(|| (0..frame.height).map(|row| format!("column_{row}").into()).collect());
        if new_names.len() != frame.height {
            return Err(error::shape(format!("There are {} names for {} rows.", new_names.len(), frame.height)));
        }
        check_rows(frame.height.saturating_mul(names.len()))?;
        let (all, mut columns) = (stacked(&values)?, Vec::new());
        if options.flag("includeHeader")? {
            columns.push((options.or("headerName", "column")?.into(), texts(&names)));
        }
        for (row, name) in new_names.into_iter().enumerate() {
            let places =
                UInt32Array::from_iter_values((0..names.len()).map(|column| (column * frame.height + row) as u32));
            columns.push((name, all.take(&places)?));
        }
        Frame::new(columns, names.len()).map(Table::Held)
    }
}

fn texts(names: &[Name]) -> Column {
    Column::of(DType::String, StringViewArray::from_iter_values(names.iter().map(|name| &**name)))
}

/// The columns one after the other, in their supertype.
fn stacked(columns: &[Column]) -> Result<Column> {
    let columns = if columns.is_empty() { Vec::new() } else { function::unify(columns)? };
    Column::concat(columns.first().map_or(&DType::Null, |first| &first.dtype), &columns)
}
