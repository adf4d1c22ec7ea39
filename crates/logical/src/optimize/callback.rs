//! Calls into JavaScript are computed by a projection where they can be, since it sends them many batches at once.

use flintframe_expr::{Column, Expr};

use crate::{AggregateCall, Plan};

/// The input, with a column for each key and argument that calls JavaScript, which then names that column.
pub fn hoist(input: Plan, keys: &mut [(Column, Expr)], aggregates: &mut [AggregateCall]) -> Plan {
    let mut definitions: Vec<(Column, Expr)> = Vec::new();
    let mut computed = |expr: &Expr| {
        if !expr.is_external() || expr.is_volatile() {
            return expr.clone();
        }
        if let Some((column, _)) = definitions.iter().find(|(_, known)| known == expr) {
            return column.expr();
        }
        let column = expr.fresh_column();
        definitions.push((column.clone(), expr.clone()));
        column.expr()
    };
    keys.iter_mut().for_each(|(_, key)| *key = computed(key));
    for aggregate in aggregates.iter_mut().filter(|each| each.filter.is_none() && each.call.is_external()) {
        aggregate.call = aggregate.call.with_args(aggregate.call.args().iter().map(&mut computed).collect());
    }
    input.extend(definitions)
}
