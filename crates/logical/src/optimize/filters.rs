//! Filters move as close to the data as they can, and into joins' conditions.
//!
//! Conditions keep the order in which the user applied them, since one may guard another that can fail.

use flintframe_expr::{Column, Expr, ExprKind};
use flintframe_plan::{Result, recurse};

use super::simplify::{is_null_literal, simplify};
use crate::{
    ColumnSet, JoinKind, Operator, Plan, Substitution, by_place, conjuncts, id_set, substitute, used_columns, uses_any,
    uses_only,
};

/// A condition passes a computed column only if that adds no more than this many nodes to it,
/// since the column is then computed twice.
const INLINED_NODES: usize = 12;

/// The plan with these conditions applied to its output.
pub fn push_down(plan: &Plan, conditions: Vec<Expr>) -> Result<Plan> {
    recurse(|| push(plan, conditions))
}

fn push(plan: &Plan, conditions: Vec<Expr>) -> Result<Plan> {
    let operator = plan.operator();
    if conditions.iter().any(|condition| condition.as_boolean() == Some(false) || is_null_literal(condition)) {
        return Ok(Plan::new(Operator::Values { columns: plan.columns().to_vec(), rows: Vec::new() }, Vec::new()));
    }
    // Moves each condition that `rewrite` can state over the input.
    let through = |conditions, rewrite: &dyn Fn(&Expr) -> Result<Option<Expr>>| {
        let (below, above) = split(conditions, rewrite)?;
        Ok(push_down(plan.input(), below)?.then(operator.clone()).filter(Expr::and(above)))
    };
    let over =
        |columns: ColumnSet| move |condition: &Expr| Ok(uses_only(condition, &columns).then(|| condition.clone()));
    match operator {
        Operator::Stored { .. } => Ok(plan.clone().filter(Expr::and(conditions))),
        _ if operator.is_volatile() => stop(plan, conditions),
        Operator::Filter { condition } if condition.is_external() => {
            let all = conjuncts(condition).into_iter().chain(conditions).collect();
            let (below, above) = split(all, &|term| Ok((!term.is_external()).then(|| term.clone())))?;
            Ok(push_down(plan.input(), below)?.filter(Expr::and(above)))
        }
        Operator::Filter { condition } => {
            push_down(plan.input(), conjuncts(condition).into_iter().chain(conditions).collect())
        }
        Operator::Join { kind, condition } => join(plan, kind, condition, conditions),
        _ if conditions.is_empty() => stop(plan, conditions),
        Operator::Scan { source, columns, output_count, filters } => {
            let filters = [filters.clone(), conditions].concat();
            Ok(Plan::new(
                Operator::Scan {
                    source: source.clone(),
                    columns: columns.clone(),
                    output_count: *output_count,
                    filters,
                },
                Vec::new(),
            ))
        }
        Operator::Extend { columns } | Operator::Project { columns } => {
            let definitions = definitions(columns);
            through(conditions, &|condition| inline(condition, &definitions))
        }
        Operator::Aggregate { keys, .. } if !keys.is_empty() => {
            let (ids, definitions) = (keys.iter().map(|(column, _)| column.id).collect(), definitions(keys));
            through(conditions, &|condition| {
                if uses_only(condition, &ids) { inline(condition, &definitions) } else { Ok(None) }
            })
        }
        Operator::Distinct { keys } => through(conditions, &over(id_set(keys))),
        Operator::Window { partition_by, .. } => {
            through(conditions, &over(partition_by.iter().filter_map(Expr::as_column).collect()))
        }
        Operator::Generate { .. }
        | Operator::Sort { limit: None, .. }
        | Operator::Repartition { .. }
        | Operator::Broadcast => through(conditions, &over(id_set(plan.input().columns()))),
        Operator::Union { columns } => plan.map_inputs(&mut |input| {
            let substitution = by_place(columns, input.columns());
            let conditions =
                conditions.iter().map(|condition| substitute(condition, &substitution)).collect::<Result<_>>()?;
            Ok(push_down(input, conditions)?.select(input.columns()))
        }),
        _ => stop(plan, conditions),
    }
}

fn stop(plan: &Plan, conditions: Vec<Expr>) -> Result<Plan> {
    Ok(plan.map_inputs(&mut |input| push_down(input, Vec::new()))?.filter(Expr::and(conditions)))
}

/// The conditions that move, rewritten, and those that stay. One that can fail does not overtake another.
fn split(conditions: Vec<Expr>, rewrite: &dyn Fn(&Expr) -> Result<Option<Expr>>) -> Result<(Vec<Expr>, Vec<Expr>)> {
    let (mut moved, mut stayed) = (Vec::new(), Vec::new());
    for condition in conditions {
        match rewrite(&condition)? {
            Some(rewritten) if stayed.is_empty() || !rewritten.can_fail() => moved.extend(conjuncts(&rewritten)),
            _ => stayed.push(condition),
        }
    }
    Ok((moved, stayed))
}

fn definitions(columns: &[(Column, Expr)]) -> Substitution {
    columns
        .iter()
        .filter(|(column, expr)| expr.as_column() != Some(column.id))
        .map(|(column, expr)| (column.id, expr.clone()))
        .collect()
}

/// The condition with definitions in the place of their columns, unless that makes it too large or call JavaScript.
fn inline(condition: &Expr, definitions: &Substitution) -> Result<Option<Expr>> {
    let mut inlined = condition.clone();
    loop {
        let next = substitute(&inlined, definitions)?;
        if next.size() > condition.size() + INLINED_NODES || next.is_external() {
            return Ok(None);
        }
        if next.address() == inlined.address() {
            return if next.address() == condition.address() { Ok(Some(next)) } else { simplify(&next).map(Some) };
        }
        inlined = next;
    }
}

fn join(plan: &Plan, kind: &JoinKind, condition: &Expr, mut above: Vec<Expr>) -> Result<Plan> {
    let (left, right) = (plan.input(), &plan.inputs()[1]);
    let mut own = conjuncts(condition);
    let mut known = Vec::new();
    let kind = match kind {
        JoinKind::Exists(mark) | JoinKind::In { column: mark, .. } => {
            let test = if let JoinKind::In { test, .. } = kind { conjuncts(test) } else { Vec::new() };
            let required = above.contains(&mark.expr());
            if required || (above.contains(&mark.expr().negated()) && matches!(kind, JoinKind::Exists(_))) {
                own.extend(test);
                known.push((mark.clone(), Expr::boolean(required)));
                let value = definitions(&known);
                let terms =
                    above.iter().map(|term| simplify(&substitute(term, &value)?)).collect::<Result<Vec<_>>>()?;
                above = terms.iter().flat_map(conjuncts).collect();
                if required { JoinKind::Semi } else { JoinKind::Anti }
            } else {
                kind.clone()
            }
        }
        JoinKind::Left | JoinKind::Right | JoinKind::Full => {
            let keeps_left = *kind != JoinKind::Right && !rejects_nulls(&above, right)?;
            let keeps_right = *kind != JoinKind::Left && !rejects_nulls(&above, left)?;
            [[JoinKind::Inner, JoinKind::Right], [JoinKind::Left, JoinKind::Full]][usize::from(keeps_left)]
                [usize::from(keeps_right)]
            .clone()
        }
        other => other.clone(),
    };
    if kind == JoinKind::Inner {
        own.append(&mut above);
    }
    let (left_ids, right_ids) = (id_set(left.columns()), id_set(right.columns()));
    // For each side: whether the join's own conditions may go there, and whether those from above may.
    let (for_left, for_right) = match kind {
        JoinKind::Inner => ((true, false), (true, false)),
        JoinKind::Semi => ((true, true), (true, false)),
        JoinKind::Right => ((true, false), (false, true)),
        JoinKind::Full => ((false, false), (false, false)),
        _ => ((false, true), (true, false)),
    };
    let mut side = |input: &Plan, ids: &ColumnSet, (from_own, from_above): (bool, bool)| {
        let mut conditions = Vec::new();
        for terms in [(from_own, &mut own), (from_above, &mut above)]
            .into_iter()
            .filter_map(|(allowed, terms)| allowed.then_some(terms))
        {
            conditions.extend(terms.extract_if(.., |term| uses_only(term, ids)));
            conditions.extend(terms.iter().filter_map(|term| implied(term, ids)));
        }
        push_down(input, conditions)
    };
    let (left, right) = (side(left, &left_ids, for_left)?, side(right, &right_ids, for_right)?);
    Ok(left.join(right, kind, Expr::and(own)).filter(Expr::and(above)).extend(known))
}

/// What an `OR` says about these columns alone, if each of its branches says something.
fn implied(condition: &Expr, columns: &ColumnSet) -> Option<Expr> {
    if *condition.kind() != ExprKind::Or {
        return None;
    }
    let branch = |branch: &Expr| {
        let terms: Vec<_> =
            conjuncts(branch).into_iter().filter(|term| uses_only(term, columns) && !term.can_fail()).collect();
        (!terms.is_empty()).then(|| Expr::and(terms))
    };
    condition.args().iter().map(branch).collect::<Option<Vec<_>>>().map(Expr::or)
}

/// Whether the conditions drop every row that an outer join pads with nulls in the place of `side`.
fn rejects_nulls(conditions: &[Expr], side: &Plan) -> Result<bool> {
    let used = used_columns(conditions);
    let padded = side.columns().iter().filter(|column| used.contains(&column.id));
    let nulls: Substitution = padded.map(|column| (column.id, Expr::null(column.data_type.clone()))).collect();
    let ids = nulls.keys().copied().collect();
    for condition in conditions.iter().filter(|condition| uses_any(condition, &ids)) {
        let result = simplify(&substitute(condition, &nulls)?)?;
        if result.as_boolean() == Some(false) || is_null_literal(&result) {
            return Ok(true);
        }
    }
    Ok(false)
}
