//! Aggregate functions, with their types already settled.

use std::sync::Arc;

use arrow::array::ArrayRef;
use flintframe_plan::{DataType, Result};

use crate::function::identified_by_name;
use crate::{Expr, ExprKind};

/// The running state of one aggregate for many groups, which are numbered from zero.
///
/// Each method is told how many groups there are by now. One that has seen no row gives the
/// aggregate's answer for empty input. `state` and `finish` leave the accumulator empty.
pub trait Accumulator: Send {
    /// Adds row `i` of the arguments to group `groups[i]`.
    fn update(&mut self, args: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()>;
    /// Adds row `i` of another accumulator's `state`, which stands for later rows, to group `groups[i]`.
    fn merge(&mut self, state: &[ArrayRef], groups: &[usize], group_count: usize) -> Result<()>;
    fn state(&mut self, group_count: usize) -> Result<Vec<ArrayRef>>;
    fn finish(&mut self, group_count: usize) -> Result<ArrayRef>;
    /// The bytes held, in constant time.
    fn size(&self) -> usize;
}

type Create = dyn Fn() -> Box<dyn Accumulator> + Send + Sync;

#[derive(Clone)]
pub struct AggregateFunction {
    name: Arc<str>,
    create: Arc<Create>,
    order_sensitive: bool,
}

identified_by_name!(AggregateFunction);

impl AggregateFunction {
    pub fn new<A: Accumulator + 'static>(name: &str, create: impl Fn() -> A + Send + Sync + 'static) -> Self {
        Self { name: name.into(), create: Arc::new(move || Box::new(create())), order_sensitive: false }
    }

    /// Marks an aggregate such as `first`, which must see the rows in the input's order.
    #[must_use]
    pub fn order_sensitive(self) -> Self {
        Self { order_sensitive: true, ..self }
    }

    pub fn is_order_sensitive(&self) -> bool {
        self.order_sensitive
    }

    pub fn accumulator(&self) -> Box<dyn Accumulator> {
        (self.create)()
    }

    pub fn call(self, args: Vec<Expr>, data_type: DataType, nullable: bool) -> Expr {
        Expr::new(ExprKind::Aggregate(self), args, data_type, nullable)
    }
}
