//! Resolved window functions and their frames.

use flintframe_expr::{Column, Expr};

#[derive(Clone)]
pub struct WindowCall {
    pub column: Column,
    /// An `ExprKind::Window` or an `ExprKind::Aggregate`.
    pub call: Expr,
    pub frame: Frame,
    /// An aggregate's `FILTER (WHERE …)`.
    pub filter: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub start: Bound,
    pub end: Bound,
}

/// One end of a frame, which includes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bound {
    /// The partition's first or last row.
    Unbounded,
    /// This many rows after the current one; before it when negative.
    Rows(i64),
    /// `CURRENT ROW` in a `RANGE` frame: the first or last row that ties with it.
    Peers,
    /// An offset in a `RANGE` frame: where the rows' `key` reaches the current row's `limit`, in the
    /// window's order. `key` is the one sort key, cast to the type of `limit`, which is that key plus or minus the offset.
    Value { key: Expr, limit: Expr },
}
