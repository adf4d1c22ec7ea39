//! Evaluating an expression for all the groups of a scope at once.

use std::cell::RefCell;
use std::sync::Arc;

use arrow::array::{Array, BooleanArray, UInt32Array};
use flintframe_plan::{Error, Result, recurse};
use hashbrown::HashMap;

use super::{Expr, Kind};
use crate::call::{Call, Definition, Kernel, Shape, Value};
use crate::column::Column;
use crate::dtype::{DType, Field, Name};
use crate::error;
use crate::frame::Frame;
use crate::groups::{Grouped, Groups};
use crate::host::Host;

/// The columns that expressions read, by their places. Those that none reads are left out.
pub type Inputs = Vec<Option<Column>>;

pub struct Scope<'a> {
    /// Absent on the engine's own threads, which neither start work nor call JavaScript.
    pub(super) host: Option<&'a dyn Host>,
    pub(super) inputs: Inputs,
    pub groups: Groups,
    /// The values of subexpressions that stand in several places.
    known: RefCell<HashMap<usize, (Expr, Value)>>,
}

impl<'a> Scope<'a> {
    pub fn new(host: Option<&'a dyn Host>, inputs: Inputs, groups: Groups) -> Self {
        Self { host, inputs, groups, known: RefCell::default() }
    }

    /// All the rows as one group.
    pub fn whole(host: Option<&'a dyn Host>, inputs: Inputs, rows: usize) -> Self {
        Self::new(host, inputs, Groups::whole(rows))
    }

    /// No groups and no rows, so that nothing can fail but for its types.
    pub fn vacant(host: Option<&'a dyn Host>, fields: &[Field], uses: &[usize]) -> Self {
        let mut inputs = vec![None; fields.len()];
        uses.iter().for_each(|place| inputs[*place] = Some(Column::nulls(fields[*place].dtype.clone(), 0)));
        Self::new(host, inputs, Groups::singles(0))
    }

    pub fn dtype(host: Option<&'a dyn Host>, fields: &[Field], expr: &Expr) -> Result<DType> {
        match expr.as_column() {
            Some(place) => Ok(fields[place].dtype.clone()),
            None => Ok(Self::vacant(host, fields, expr.uses()).evaluate(expr)?.column.dtype),
        }
    }

    /// A value for each row.
    pub fn column(&self, expr: &Expr) -> Result<Column> {
        let value = self.evaluate(expr)?;
        value.aligned(&self.groups).map_err(|cause| blamed(cause, expr))
    }

    pub fn columns(&self, exprs: &[Expr]) -> Result<Vec<Column>> {
        exprs.iter().map(|expr| self.column(expr)).collect()
    }

    pub fn evaluate(&self, expr: &Expr) -> Result<Value> {
        if expr.args().is_empty() || Arc::strong_count(&expr.tree) == 1 {
            return recurse(|| self.compute(expr)).map_err(|cause| blamed(cause, expr));
        }
        let address = Arc::as_ptr(&expr.tree) as usize;
        if let Some((_, value)) = self.known.borrow().get(&address) {
            return Ok(value.clone());
        }
        let value = recurse(|| self.compute(expr)).map_err(|cause| blamed(cause, expr))?;
        self.known.borrow_mut().insert(address, (expr.clone(), value.clone()));
        Ok(value)
    }

    fn compute(&self, expr: &Expr) -> Result<Value> {
        match expr.kind() {
            Kind::Column(place) => {
                let column = self.inputs.get(*place).cloned().flatten();
                Ok(self.by_row(column.ok_or_else(|| Error::internal("A column is out of scope"))?))
            }
            Kind::Literal(value) => Ok(Value::literal(value.clone())),
            Kind::Series(values) => {
                let (count, rows) = (self.groups.count(), values.len());
                let groups = Groups::checked(std::iter::repeat_n(rows, count))?;
                let repeated = || values.take(&(0..count).flat_map(|_| 0..rows as u32).collect());
                Ok(Value::rows(if count == 1 { values.clone() } else { repeated()? }, groups))
            }
            Kind::Height => {
                let lengths = UInt32Array::from_iter_values(self.groups.ranges().map(|range| range.len() as u32));
                Ok(Value { column: Column::of(DType::UInt32, lengths), shape: Shape::Scalars })
            }
            Kind::Call(definition) => self.call(definition, expr),
            Kind::Over { partitions } => self.over(expr, *partitions),
            Kind::Rolling => self.rolling(expr),
            Kind::EachList { element, reduces } => self.each_list(expr, *element, *reduces),
            Kind::WithFields { parent, keeps } => self.with_fields(expr, *parent, *keeps),
            Kind::Callback(callback) => self.call_back(expr, *callback),
        }
    }

    pub(super) fn by_row(&self, column: Column) -> Value {
        Value::rows(column, self.groups.clone())
    }

    fn arguments(&self, expr: &Expr) -> Result<(Vec<Value>, Vec<Name>)> {
        let values = expr.args().iter().map(|arg| self.evaluate(arg)).collect::<Result<_>>()?;
        Ok((values, expr.args().iter().map(|arg| arg.name.clone()).collect()))
    }

    /// Gives the values one shape, and the number of rows in it. Literals stay as they are.
    fn align(&self, values: &mut [Value]) -> Result<(Shape, usize)> {
        let mut shapes =
            values.iter().filter_map(|value| if let Shape::Rows(groups) = &value.shape { Some(groups) } else { None });
        let Some(first) = shapes.next() else {
            let (count, are_literals) = (self.groups.count(), values.iter().all(Value::is_literal));
            values
                .iter_mut()
                .filter(|value| !value.is_literal())
                .for_each(|value| value.shape = Shape::Rows(Groups::whole(count)));
            return Ok(if are_literals { (Shape::Literal, 1) } else { (Shape::Scalars, count) });
        };
        let groups = shapes.fold(first.clone(), |widest, other| {
            let longer = |(left, right): (std::ops::Range<usize>, std::ops::Range<usize>)| {
                if left.len() == 1 { right.len() } else { left.len() }
            };
            if widest == *other {
                widest
            } else {
                Groups::from_lengths(widest.ranges().zip(other.ranges()).map(longer))
            }
        });
        let whole = Groups::whole(groups.rows());
        for value in values {
            match value.shape {
                Shape::Literal => {}
                Shape::Scalars if groups.count() == 1 => value.shape = Shape::Literal,
                _ => *value = Value::rows(value.aligned(&groups)?, whole.clone()),
            }
        }
        Ok((Shape::Rows(groups), whole.rows()))
    }

    fn call(&self, definition: &Definition, expr: &Expr) -> Result<Value> {
        let (mut args, names) = self.arguments(expr)?;
        let (shape, groups) = match (definition.kernel, args.first_mut()) {
            (Kernel::Elementwise(_), _) => self.align(&mut args).map(|(shape, rows)| (shape, Groups::whole(rows)))?,
            (_, None) => (Shape::Rows(self.groups.clone()), self.groups.clone()),
            (_, Some(first)) => {
                let Grouped { column, groups } = first.grouped(self.groups.count())?;
                let given = std::mem::replace(first, Value::rows(column, groups.clone())).shape;
                (if matches!(given, Shape::Literal) { Shape::Scalars } else { given }, groups)
            }
        };
        let call = Call {
            function: definition.name,
            args: &args,
            names: &names,
            options: expr.options(),
            groups: &groups,
            rows: groups.rows(),
        };
        let (value, expected) = match definition.kernel {
            Kernel::Elementwise(kernel) => {
                let column = kernel(&call)?;
                (
                    Value { column: if column.len() == 1 { column.broadcast(call.rows)? } else { column }, shape },
                    call.rows,
                )
            }
            Kernel::Ordered(kernel) => (Value { column: kernel(&call)?, shape }, call.rows),
            Kernel::Aggregate(kernel) => (Value { column: kernel(&call)?, shape: Shape::Scalars }, groups.count()),
            Kernel::Resizing(kernel) => {
                kernel(&call).map(|made| (Value::rows(made.column, made.groups.clone()), made.groups.rows()))?
            }
        };
        if value.column.len() != expected || *value.column.array.data_type() != value.column.dtype.arrow() {
            return Err(Error::internal(format!("`{}` gave a column of the wrong length or layout", definition.name)));
        }
        Ok(value)
    }

    /// The inputs that the expression reads, at these rows.
    pub(super) fn inputs_at(&self, uses: &[usize], rows: &dyn Fn(&Column) -> Result<Column>) -> Result<Inputs> {
        let pick = |(place, input): (usize, &Option<Column>)| {
            input.as_ref().filter(|_| uses.contains(&place)).map(rows).transpose()
        };
        self.inputs.iter().enumerate().map(pick).collect()
    }

    fn each_list(&self, expr: &Expr, element: usize, reduces: bool) -> Result<Value> {
        let (mut lists, body) = (self.evaluate(&expr.args()[0])?, &expr.args()[1]);
        let reads_columns = body.uses().iter().any(|place| *place != element);
        if reads_columns {
            lists = self.by_row(lists.aligned(&self.groups)?);
        }
        // A null list is no group at all, so that nothing fails for its lack of elements.
        let validity = lists.column.validity();
        let present = |column: &Column| match &validity {
            Some(validity) => column.filter(&BooleanArray::new(validity.inner().clone(), None)),
            None => Ok(column.clone()),
        };
        let Grouped { column, groups } = present(&lists.column)?.elements()?;
        let mut inputs = self.inputs_at(body.uses(), &|column| present(column)?.take(&groups.ids()))?;
        inputs.resize(inputs.len().max(element + 1), None);
        inputs[element] = Some(column);
        let value = Scope::new(self.host, inputs, groups.clone()).evaluate(body)?;
        let Grouped { column, groups } = value.grouped(groups.count())?;
        let stays_scalar = reduces && !matches!(value.shape, Shape::Rows(_));
        let mut column = if stays_scalar { column } else { Column::list(&column, &groups, None)? };
        if let Some(validity) = validity {
            let mut next = 0..;
            column =
                column.take(&validity.iter().map(|is_valid| if is_valid { next.next() } else { None }).collect())?;
        }
        Ok(Value { column, shape: lists.shape })
    }

    fn with_fields(&self, expr: &Expr, parent: usize, keeps: bool) -> Result<Value> {
        let mut value = self.evaluate(&expr.args()[0])?;
        let mut inputs = Vec::new();
        if expr.args()[1..].iter().any(|field| field.uses().iter().any(|place| *place != parent)) {
            (value, inputs) = (self.by_row(value.aligned(&self.groups)?), self.inputs.clone());
        }
        inputs.resize(inputs.len().max(parent + 1), None);
        inputs[parent] = Some(value.column.clone());
        let rows = value.column.len();
        let groups = if let Shape::Rows(groups) = &value.shape { groups.clone() } else { Groups::singles(rows) };
        let inside = Scope::new(self.host, inputs, groups);
        let mut fields = if keeps { value.column.fields()? } else { Vec::new() };
        for field in &expr.args()[1..] {
            let column = inside.column(field)?;
            match fields.iter_mut().find(|(name, _)| keeps && *name == field.name) {
                Some((_, old)) => *old = column,
                None => fields.push((field.name.clone(), column)),
            }
        }
        Ok(Value { column: Column::structure(fields, rows, value.column.validity())?, shape: value.shape })
    }

    /// JavaScript is called once. Unless it is elementwise, it is given a list for each group, and gives one back.
    fn call_back(&self, expr: &Expr, callback: usize) -> Result<Value> {
        let host = self.host.ok_or_else(|| Error::internal("JavaScript was called from the engine's threads"))?;
        let (mut args, names) = self.arguments(expr)?;
        let (options, count) = (expr.options(), self.groups.count());
        let elementwise = options.flag("isElementwise")?;
        let (shape, height) = if elementwise { self.align(&mut args)? } else { (Shape::Scalars, count) };
        let mut input = Frame { height, ..Frame::default() };
        for (name, arg) in names.into_iter().zip(&args) {
            let listed = || arg.grouped(count).and_then(|arg| Column::list(&arg.column, &arg.groups, None));
            input.push(name, if elementwise { arg.column.broadcast(height)? } else { listed()? });
        }
        let column = host.call(callback, input)?.column(0)?;
        if column.len() != height {
            return Err(error::shape(format!("An elementwise function gave {} values for {height}.", column.len())));
        }
        if elementwise {
            return Ok(Value { column, shape });
        }
        let Grouped { column, groups } = column.elements()?;
        match groups.ranges().find(|range| range.len() != 1) {
            _ if !options.flag("returnsScalar")? => Ok(Value::rows(column, groups.clone())),
            None => Ok(Value { column, shape }),
            Some(range) => Err(error::shape(format!("A function that returns a scalar gave {} values.", range.len()))),
        }
    }
}

/// Names the innermost expression that failed.
fn blamed(cause: Error, expr: &Expr) -> Error {
    const LEAD: &str = "\nIn the expression: ";
    if cause.message().contains(LEAD) {
        return cause;
    }
    Error::new(cause.kind(), cause.class().to_owned(), format!("{}{LEAD}{expr}", cause.message()))
}
