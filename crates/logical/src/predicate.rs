//! Conditions, taken apart.

use flintframe_expr::{Comparison, Expr, ExprKind};

use crate::{ColumnSet, uses_any};

/// The terms that must all be true for the condition to be.
pub fn conjuncts(condition: &Expr) -> Vec<Expr> {
    match condition.kind() {
        ExprKind::And => condition.args().to_vec(),
        _ if condition.as_boolean() == Some(true) => Vec::new(),
        _ => vec![condition.clone()],
    }
}

/// An equality between the two sides of a join.
#[derive(Clone)]
pub struct JoinKey {
    pub left: Expr,
    pub right: Expr,
    /// `<=>`: null matches null.
    pub nulls_match: bool,
}

impl JoinKey {
    pub fn of(term: &Expr, left: &ColumnSet, right: &ColumnSet) -> Option<Self> {
        let (ExprKind::Compare(comparison @ (Comparison::Equal | Comparison::Same)), [first, second]) =
            (term.kind(), term.args())
        else {
            return None;
        };
        let sides = |expr| (uses_any(expr, left), uses_any(expr, right));
        let (left, right) = match (sides(first), sides(second)) {
            _ if term.is_volatile() => return None,
            ((true, false), (false, true)) => (first, second),
            ((false, true), (true, false)) => (second, first),
            _ => return None,
        };
        Some(Self { left: left.clone(), right: right.clone(), nulls_match: *comparison == Comparison::Same })
    }
}

/// A join's condition as its keys and the terms that are left.
pub fn split_join_condition(condition: &Expr, left: &ColumnSet, right: &ColumnSet) -> (Vec<JoinKey>, Vec<Expr>) {
    let (mut keys, mut rest) = (Vec::new(), Vec::new());
    for term in conjuncts(condition) {
        match JoinKey::of(&term, left, right) {
            Some(key) => keys.push(key),
            None => rest.push(term),
        }
    }
    (keys, rest)
}
