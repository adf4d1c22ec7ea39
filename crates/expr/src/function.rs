//! Scalar functions and generators, with their types already settled.

use std::sync::Arc;

use arrow::array::{ArrayRef, UInt32Array};
use arrow::datatypes::DataType as Arrow;
use flintframe_plan::{DataType, Result};

use crate::layout::arrow_type;
use crate::{Expr, ExprKind, Rows, Value};

/// A kernel is known by its name: two with one name must give the same result for the same arguments
/// and result type. So whatever else a kernel was built from belongs in its name or among its arguments.
macro_rules! identified_by_name {
    ($type:ty) => {
        impl $type {
            pub fn name(&self) -> &str {
                &self.name
            }
        }

        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.name == other.name
            }
        }

        impl Eq for $type {}

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.name.hash(state);
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&self.name)
            }
        }
    };
}
pub(crate) use identified_by_name;

/// The evaluated arguments of one call over one batch, which is never empty.
pub struct Args<'a> {
    pub values: &'a [Value],
    pub rows: usize,
    /// The layout that the result must have.
    pub output: &'a Arrow,
}

type Strict = dyn Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync;
type Lazy = dyn Fn(&Expr, &Rows<'_>) -> Result<ArrayRef> + Send + Sync;

#[derive(Clone)]
enum Kernel {
    Strict(Arc<Strict>),
    Lazy(Arc<Lazy>),
}

#[derive(Clone)]
pub struct Function {
    name: Arc<str>,
    kernel: Kernel,
    volatile: bool,
    infallible: bool,
    external: bool,
}

identified_by_name!(Function);

impl Function {
    /// A function of its arguments' values. When all of them are scalars it is called for one row.
    pub fn new(name: &str, kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static) -> Self {
        Self {
            name: name.into(),
            kernel: Kernel::Strict(Arc::new(kernel)),
            volatile: false,
            infallible: false,
            external: false,
        }
    }

    /// A function that is handed its own call, and evaluates the arguments when and where it chooses:
    /// one that takes lambdas, catches errors, or keeps state in `Rows::partition`.
    pub fn lazy(name: &str, kernel: impl Fn(&Expr, &Rows<'_>) -> Result<ArrayRef> + Send + Sync + 'static) -> Self {
        Self {
            name: name.into(),
            kernel: Kernel::Lazy(Arc::new(kernel)),
            volatile: false,
            infallible: false,
            external: false,
        }
    }

    /// Marks a `lazy` function whose value depends on the row's partition or place in it.
    /// It is then never folded, repeated, or moved past an operator that changes the rows.
    #[must_use]
    pub fn volatile(self) -> Self {
        Self { volatile: true, ..self }
    }

    /// Marks a function that no value can make fail, so that it may run on rows that a condition would have skipped.
    #[must_use]
    pub fn infallible(self) -> Self {
        Self { infallible: true, ..self }
    }

    /// Marks a `lazy` function that calls JavaScript, at a cost and with effects that are unknown.
    /// It is then never folded, and neither repeated nor moved to where more rows would reach it.
    #[must_use]
    pub fn external(self) -> Self {
        Self { external: true, ..self }
    }

    pub fn is_external(&self) -> bool {
        self.external
    }

    pub fn is_volatile(&self) -> bool {
        self.volatile
    }

    pub fn is_lazy(&self) -> bool {
        matches!(self.kernel, Kernel::Lazy(_))
    }

    pub fn is_infallible(&self) -> bool {
        self.infallible
    }

    pub fn call(self, args: Vec<Expr>, data_type: DataType, nullable: bool) -> Expr {
        Expr::new(ExprKind::Call(self), args, data_type, nullable)
    }

    pub(crate) fn invoke(&self, call: &Expr, rows: &Rows<'_>) -> Result<Value> {
        match &self.kernel {
            Kernel::Lazy(kernel) => kernel(call, rows).map(Value::column),
            Kernel::Strict(kernel) => {
                let values = call.args().iter().map(|arg| arg.evaluate(rows)).collect::<Result<Vec<_>>>()?;
                let is_scalar = values.iter().all(|value| value.is_scalar);
                let rows = if is_scalar { 1 } else { rows.len() };
                Ok(Value {
                    array: kernel(&Args { values: &values, rows, output: &arrow_type(call.data_type()) })?,
                    is_scalar,
                })
            }
        }
    }
}

/// The rows that a generator makes from one batch.
pub struct Generated {
    /// For each new row, the input row that it came from, in ascending order.
    pub sources: UInt32Array,
    pub columns: Vec<ArrayRef>,
}

type Generate = dyn Fn(&Args<'_>) -> Result<Generated> + Send + Sync;

/// A function that gives any number of rows for each row, as `explode` does.
/// The type of its call is a struct of the columns that it makes, under their default names.
#[derive(Clone)]
pub struct Generator {
    name: Arc<str>,
    kernel: Arc<Generate>,
    /// Whether a row that generates nothing is kept, with nulls. The operator sees to that, not the kernel.
    pub outer: bool,
}

identified_by_name!(Generator);

impl Generator {
    pub fn new(
        name: &str,
        outer: bool,
        kernel: impl Fn(&Args<'_>) -> Result<Generated> + Send + Sync + 'static,
    ) -> Self {
        Self { name: name.into(), kernel: Arc::new(kernel), outer }
    }

    pub fn generate(&self, args: &Args<'_>) -> Result<Generated> {
        (self.kernel)(args)
    }
}
