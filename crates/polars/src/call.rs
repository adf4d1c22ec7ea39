//! How a function is defined, and what it is called with.
//!
//! A function has no rule for its type apart from its kernel: a schema is found by calling kernels with no
//! groups and no rows. So a kernel checks types first, and gives a column of the right type for empty input.

use arrow::array::Datum;
use flintframe_plan::Result;

use crate::column::Column;
use crate::dtype::Name;
use crate::error;
use crate::groups::{Grouped, Groups};
use crate::options::Options;

#[derive(Clone, Copy)]
pub enum Kernel {
    /// Gives `call.rows` values, each from its own row alone. It may be called for any part of the rows,
    /// and sees no groups: each argument is a literal or has `call.rows` values.
    Elementwise(fn(&Call<'_>) -> Result<Column>),
    /// Gives one value for each group, which broadcasts.
    Aggregate(fn(&Call<'_>) -> Result<Column>),
    /// Gives a value for each row of its first argument, from any rows of the same group: `cumSum`, `sort`, `rank`.
    Ordered(fn(&Call<'_>) -> Result<Column>),
    /// Gives any number of values for each group: `filter`, `head`, `explode`, `intRange`.
    Resizing(fn(&Call<'_>) -> Result<Grouped>),
}

#[derive(Clone, Copy)]
pub struct Definition {
    pub name: &'static str,
    pub kernel: Kernel,
    /// Whether a wildcard among the arguments becomes many arguments of one call, as in `sumHorizontal`,
    /// instead of many calls.
    pub variadic: bool,
}

impl Definition {
    pub const fn elementwise(name: &'static str, kernel: fn(&Call<'_>) -> Result<Column>) -> Self {
        Self { name, kernel: Kernel::Elementwise(kernel), variadic: false }
    }

    pub const fn aggregate(name: &'static str, kernel: fn(&Call<'_>) -> Result<Column>) -> Self {
        Self { name, kernel: Kernel::Aggregate(kernel), variadic: false }
    }

    pub const fn ordered(name: &'static str, kernel: fn(&Call<'_>) -> Result<Column>) -> Self {
        Self { name, kernel: Kernel::Ordered(kernel), variadic: false }
    }

    pub const fn resizing(name: &'static str, kernel: fn(&Call<'_>) -> Result<Grouped>) -> Self {
        Self { name, kernel: Kernel::Resizing(kernel), variadic: false }
    }

    #[must_use]
    pub const fn variadic(self) -> Self {
        Self { variadic: true, ..self }
    }
}

/// How the values of a column belong to the groups.
#[derive(Clone, Debug)]
pub enum Shape {
    /// One value, for every row of every group.
    Literal,
    /// One value for each group.
    Scalars,
    Rows(Groups),
}

/// What an expression evaluates to.
#[derive(Clone, Debug)]
pub struct Value {
    pub column: Column,
    pub shape: Shape,
}

impl Value {
    pub fn literal(column: Column) -> Self {
        Self { column, shape: Shape::Literal }
    }

    pub fn rows(column: Column, groups: Groups) -> Self {
        Self { column, shape: Shape::Rows(groups) }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.shape, Shape::Literal)
    }

    /// With its own groups. A literal or a scalar is a group of one.
    pub fn grouped(&self, count: usize) -> Result<Grouped> {
        Ok(match &self.shape {
            Shape::Rows(groups) => Grouped { column: self.column.clone(), groups: groups.clone() },
            _ => Grouped { column: self.column.broadcast(count)?, groups: Groups::singles(count) },
        })
    }

    /// A value for each row of these groups. One that stands alone in its group is repeated.
    pub fn aligned(&self, groups: &Groups) -> Result<Column> {
        let own = match &self.shape {
            Shape::Literal => return self.column.broadcast(groups.rows()),
            Shape::Scalars => return self.column.take(&groups.ids()),
            Shape::Rows(own) if own == groups => return Ok(self.column.clone()),
            Shape::Rows(own) => own,
        };
        let mut places = Vec::with_capacity(groups.rows());
        for (given, wanted) in own.ranges().zip(groups.ranges()) {
            match given.len() {
                length if length == wanted.len() => places.extend(given.start as u32..given.end as u32),
                1 => places.resize(wanted.end, given.start as u32),
                length => {
                    return Err(error::shape(format!(
                        "A column of length {length} cannot be combined with one of length {}.",
                        wanted.len()
                    )));
                }
            }
        }
        self.column.take(&places.into())
    }
}

impl Datum for Value {
    fn get(&self) -> (&dyn arrow::array::Array, bool) {
        (&self.column.array, self.is_literal())
    }
}

/// The evaluated arguments of one call.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// The name of the function, so that one kernel can serve several.
    pub function: &'a str,
    pub args: &'a [Value],
    /// The output name of each argument. The result is named after the first.
    pub names: &'a [Name],
    pub options: &'a Options,
    /// The groups of the first argument. For an elementwise kernel, one group of all the rows.
    pub groups: &'a Groups,
    /// The rows of `groups`.
    pub rows: usize,
}

impl Call<'_> {
    pub fn arg(&self, place: usize) -> Result<&Value> {
        self.args.get(place).ok_or_else(|| error::wrong_type(format!("`{}` needs more arguments.", self.function)))
    }

    /// An argument with a value for each of the call's rows.
    pub fn column(&self, place: usize) -> Result<Column> {
        self.arg(place)?.aligned(self.groups)
    }

    /// Every argument, as `column` gives it.
    pub fn columns(&self) -> Result<Vec<Column>> {
        self.args.iter().map(|arg| arg.aligned(self.groups)).collect()
    }

    /// An argument whose groups have lengths of their own, such as the indices of `gather`.
    pub fn grouped(&self, place: usize) -> Result<Grouped> {
        self.arg(place)?.grouped(self.groups.count())
    }

    /// An argument that must have one value for each group, such as the length of `head`.
    pub fn scalars(&self, place: usize) -> Result<Column> {
        let arg = self.arg(place)?;
        if let Shape::Rows(groups) = &arg.shape
            && let Some(range) = groups.ranges().find(|range| range.len() != 1)
        {
            return Err(error::shape(format!(
                "Argument {} of `{}` must be one value, but it has {}.",
                place + 1,
                self.function,
                range.len()
            )));
        }
        arg.column.broadcast(self.groups.count())
    }
}
