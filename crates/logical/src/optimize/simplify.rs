//! Constant folding and boolean algebra.

use flintframe_expr::{Comparison, Expr, ExprKind};
use flintframe_plan::{DataType, Result};
use hashbrown::HashSet;

use crate::conjuncts;

pub fn simplify(expr: &Expr) -> Result<Expr> {
    if expr.args().is_empty() && !expr.is_constant() || expr.as_literal().is_some() {
        return Ok(expr.clone());
    }
    let expr = expr.map_args(&mut simplify)?;
    // A constant that fails stays as it is: it must raise its error only if a row reaches it.
    if expr.is_constant()
        && !matches!(expr.kind(), ExprKind::Lambda(_))
        && let Ok(value) = expr.evaluate_constant()
    {
        return Ok(Expr::literal(value, expr.data_type().clone()));
    }
    let args = expr.args();
    Ok(match expr.kind() {
        ExprKind::And => connective(args, false, Expr::and),
        ExprKind::Or => factor(connective(args, true, Expr::or)),
        ExprKind::Not => negate(&args[0]),
        ExprKind::Compare(comparison) if *comparison != Comparison::Same && args.iter().any(is_null_literal) => {
            Expr::null(DataType::Boolean)
        }
        ExprKind::Compare(comparison) if args[0].is_constant() && !args[1].is_constant() => {
            args[1].clone().compare(comparison.flipped(), args[0].clone())
        }
        _ => expr,
    })
}

pub fn is_null_literal(expr: &Expr) -> bool {
    expr.as_literal().is_some_and(|constant| constant.is_null())
}

fn connective(terms: &[Expr], decisive: bool, connect: fn(Vec<Expr>) -> Expr) -> Expr {
    if terms.iter().any(|term| term.as_boolean() == Some(decisive)) {
        return Expr::boolean(decisive);
    }
    let mut seen = HashSet::new();
    connect(
        terms
            .iter()
            .filter(|term| term.as_boolean().is_none() && (term.is_volatile() || seen.insert(*term)))
            .cloned()
            .collect(),
    )
}

/// `(a AND b) OR (a AND c)` becomes `a AND (b OR c)`, so that `a` can be a join key or reach a scan.
fn factor(expr: Expr) -> Expr {
    if *expr.kind() != ExprKind::Or {
        return expr;
    }
    let branches: Vec<_> = expr.args().iter().map(conjuncts).collect();
    let shared = |term: &&Expr| !term.can_fail() && branches[1..].iter().all(|branch| branch.contains(term));
    let common: Vec<Expr> = branches[0].iter().filter(shared).cloned().collect();
    if common.is_empty() {
        return expr;
    }
    let rest: Vec<_> = branches
        .into_iter()
        .map(|branch| Expr::and(branch.into_iter().filter(|term| !common.contains(term))))
        .collect();
    let rest = connective(&rest, true, Expr::or);
    Expr::and(common.into_iter().chain(conjuncts(&rest)))
}

fn negate(expr: &Expr) -> Expr {
    let args = expr.args();
    let opposite = |comparison| args[0].clone().compare(comparison, args[1].clone());
    match expr.kind() {
        ExprKind::Not => args[0].clone(),
        ExprKind::Or => Expr::and(args.iter().map(|term| flintframe_plan::recurse(|| negate(term)))),
        ExprKind::Compare(Comparison::Equal) => opposite(Comparison::NotEqual),
        ExprKind::Compare(Comparison::NotEqual) => opposite(Comparison::Equal),
        ExprKind::Compare(Comparison::Less) => opposite(Comparison::GreaterOrEqual),
        ExprKind::Compare(Comparison::LessOrEqual) => opposite(Comparison::Greater),
        ExprKind::Compare(Comparison::Greater) => opposite(Comparison::LessOrEqual),
        ExprKind::Compare(Comparison::GreaterOrEqual) => opposite(Comparison::Less),
        _ => expr.clone().negated(),
    }
}
