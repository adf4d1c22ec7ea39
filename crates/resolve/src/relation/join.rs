//! Joins: by condition, by name, natural and lateral.

use std::collections::HashSet;

use flintframe_expr::{Expr, coerce};
use flintframe_logical::{JoinKind, Operator, Plan};
use flintframe_plan::{self as plan, Error, JoinCriteria, Relation, Result, quote};

use crate::columns::{Attribute, Columns};
use crate::errors::nearest_columns;
use crate::expression::{Layer, Work, used_columns};
use crate::resolver::Resolver;
use crate::table::{Table, compute};

fn join_kind(how: &str) -> Result<JoinKind> {
    Ok(match how.to_lowercase().replace('_', "").as_str() {
        "inner" | "cross" => JoinKind::Inner,
        "left" | "leftouter" => JoinKind::Left,
        "right" | "rightouter" => JoinKind::Right,
        "outer" | "full" | "fullouter" => JoinKind::Full,
        "semi" | "leftsemi" => JoinKind::Semi,
        "anti" | "leftanti" => JoinKind::Anti,
        _ => {
            let message =
                format!("There is no join of the type {how:?}. Use inner, cross, left, right, full, semi or anti.");
            return Err(Error::analysis("UNSUPPORTED_JOIN_TYPE", message));
        }
    })
}

/// The columns of both sides as the join gives them.
fn joined(left: &Columns, right: &Columns, kind: &JoinKind) -> Vec<Attribute> {
    let side = |columns: &Columns, is_optional: bool| {
        let all = columns.all();
        if is_optional { all.iter().map(Attribute::nullable).collect() } else { all }
    };
    let mut attributes = side(left, matches!(kind, JoinKind::Right | JoinKind::Full));
    if !matches!(kind, JoinKind::Semi | JoinKind::Anti) {
        attributes.extend(side(right, matches!(kind, JoinKind::Left | JoinKind::Full)));
    }
    attributes
}

/// The names that a condition on both sides may use.
pub(super) fn both_sides(left: &Table, right: &Table) -> Vec<Layer> {
    let both = |left, right| Columns::from(joined(left, right, &JoinKind::Inner));
    vec![Layer::Input(both(&left.visible, &right.visible)), Layer::Hidden(both(&left.hidden, &right.hidden))]
}

pub(super) fn combine(plan: Plan, left: &Table, right: &Table, kind: &JoinKind) -> Table {
    Table {
        hidden: joined(&left.hidden, &right.hidden, kind).into(),
        ..Table::new(plan, joined(&left.visible, &right.visible, kind))
    }
}

impl Resolver<'_> {
    pub(super) fn join(
        &mut self,
        left: &Relation,
        right: &Relation,
        how: &str,
        criteria: &JoinCriteria,
        lateral: bool,
    ) -> Result<Table> {
        let kind = join_kind(how)?;
        if lateral && !matches!(kind, JoinKind::Inner | JoinKind::Left) {
            return Err(Error::analysis(
                "UNSUPPORTED_JOIN_TYPE",
                format!("A lateral join can be inner, cross or left, but not {how}."),
            ));
        }
        let mut left = self.relation(left)?;
        let (mut right, is_correlated) = if lateral {
            let (right, captures) = self.lateral(right, Layer::of(&left))?;
            (right, !captures.is_empty())
        } else {
            (self.relation(right)?, false)
        };
        let (condition, rest) = match criteria {
            JoinCriteria::None => (Expr::boolean(true), None),
            JoinCriteria::On { condition } => self
                .join_condition(&mut left, &mut right, &kind, condition)
                .map_err(|error| error.at(condition.origin()))?,
            JoinCriteria::Using { columns } => return self.join_by_name(&left, &right, kind, columns, is_correlated),
            JoinCriteria::Natural => {
                // A name that is repeated on both sides is a key as often as on the side where it is rarer.
                let mut names: Vec<String> = Vec::new();
                for attribute in left.visible.all() {
                    let taken = names.iter().filter(|name| self.settings.same_name(name, &attribute.name)).count();
                    if taken < right.visible.named(&attribute.name, self.settings).len() {
                        names.push(attribute.name.to_string());
                    }
                }
                return self.join_by_name(&left, &right, kind, &names, is_correlated);
            }
        };
        let mut plan = join_plans(&left.plan, &right.plan, &kind, condition, is_correlated);
        if let Some((mut deferred, condition)) = rest {
            plan = deferred.place(plan, std::slice::from_ref(&condition))?.filter(condition);
        }
        Ok(combine(plan, &left, &right, &kind))
    }

    /// The condition. Each subquery in it is added to the side that it uses; the parts whose subqueries use both are left for after the join.
    fn join_condition(
        &mut self,
        left: &mut Table,
        right: &mut Table,
        kind: &JoinKind,
        condition: &plan::Expr,
    ) -> Result<(Expr, Option<(crate::expression::Deferred, Expr)>)> {
        let mut binder = self.binder(both_sides(left, right));
        binder.sides = Some([left.visible.clone(), right.visible.clone()]);
        let term = binder.filtering(condition)?;
        if binder.deferred.uses(&term.expr, Work::is_window) {
            let message = format!(
                "A join's condition cannot hold a window function, but has {}. Add it as a column first.",
                term.label
            );
            return Err(Error::analysis("UNSUPPORTED_EXPR_FOR_OPERATOR", message));
        }
        let condition = binder.condition(term, "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE")?;
        let mut deferred = binder.deferred;
        for place in deferred.reach(std::slice::from_ref(&condition), &|_| true) {
            let (inputs, column) = (deferred.steps[place].work.inputs(), deferred.steps[place].columns[0].expr());
            let side = match (uses_any(&inputs, &left.plan), uses_any(&inputs, &right.plan)) {
                (_, false) => &mut left.plan,
                (false, true) => &mut right.plan,
                (true, true) if *kind == JoinKind::Inner => {
                    let is_late = |part: &Expr| !deferred.reach(std::slice::from_ref(part), &|_| false).is_empty();
                    let parts = if *condition.kind() == flintframe_expr::ExprKind::And {
                        condition.args().to_vec()
                    } else {
                        vec![condition]
                    };
                    let (late, early): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_late);
                    return Ok((Expr::and(early), Some((deferred, Expr::and(late)))));
                }
                (true, true) => {
                    let message = "A subquery in the condition of an outer, semi or anti join can use the columns of one side only.";
                    return Err(Error::analysis(
                        "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION",
                        message,
                    ));
                }
            };
            *side = deferred.place(side.clone(), &[column])?;
        }
        Ok((condition, None))
    }

    fn join_by_name(
        &mut self,
        left: &Table,
        right: &Table,
        kind: JoinKind,
        names: &[String],
        is_correlated: bool,
    ) -> Result<Table> {
        let key = |table: &Table, name: &str, side: &str| {
            table.visible.named(name, self.settings).into_iter().next().ok_or_else(|| {
                let nearest = nearest_columns(name, &table.visible.all());
                let message = format!(
                    "The {side} side of the join has no column {}. The nearest names are {nearest}.",
                    quote(name)
                );
                Error::analysis("UNRESOLVED_USING_COLUMN_FOR_JOIN", message)
            })
        };
        let pairs = names
            .iter()
            .map(|name| Ok((key(left, name, "left")?, key(right, name, "right")?)))
            .collect::<Result<Vec<_>>>()?;
        let equalities = pairs.iter().map(|(left, right)| self.call("=", vec![left.expr.clone(), right.expr.clone()]));
        let condition = Expr::and(equalities.collect::<Result<Vec<_>>>()?);
        let table = combine(join_plans(&left.plan, &right.plan, &kind, condition, is_correlated), left, right, &kind);

        let mut keys = Vec::new();
        for (left, right) in &pairs {
            keys.push(match kind {
                JoinKind::Right => right.clone(),
                JoinKind::Full => {
                    let unified = coerce::unify(vec![left.nullable().expr, right.nullable().expr], self.settings)?;
                    let (sides, data_type) = unified.ok_or_else(|| {
                        Error::analysis(
                            "DATATYPE_MISMATCH.DATA_DIFF_TYPES",
                            format!("The two columns named {} have no type in common.", quote(&left.name)),
                        )
                    })?;
                    Attribute::new(&left.name, Expr::coalesce(sides, data_type))
                }
                _ => left.clone(),
            });
        }
        let plan = compute(table.plan, &mut keys, &|_| false);
        let merged: HashSet<_> = pairs.iter().flat_map(|(left, right)| [left.identity, right.identity]).collect();
        let shown: HashSet<_> = keys.iter().map(|key| key.identity).collect();
        let (merged, others): (Vec<_>, Vec<_>) =
            table.visible.all().into_iter().partition(|attribute| merged.contains(&attribute.identity));
        let hidden = merged
            .into_iter()
            .filter(|key| !shown.contains(&key.identity))
            .map(|key| Attribute { qualified_only: true, ..key });
        let hidden: Vec<_> = hidden.chain(table.hidden.all()).collect();
        Ok(Table { hidden: hidden.into(), ..Table::new(plan, [keys, others].concat()) })
    }
}

fn uses_any(exprs: &[Expr], plan: &Plan) -> bool {
    let used = used_columns(exprs);
    plan.columns().iter().any(|column| used.contains(&column.id))
}

fn join_plans(left: &Plan, right: &Plan, kind: &JoinKind, condition: Expr, is_correlated: bool) -> Plan {
    if !is_correlated {
        return left.clone().join(right.clone(), kind.clone(), condition);
    }
    // A lateral generator is no join at all.
    if let (Operator::Generate { call, outer, columns }, [input]) = (right.operator(), right.inputs())
        && matches!(input.operator(), Operator::Values { columns, rows } if columns.is_empty() && rows.len() == 1)
        && (*kind == JoinKind::Inner || condition.as_boolean() == Some(true))
    {
        let generate = Operator::Generate {
            call: call.clone(),
            outer: *outer || *kind == JoinKind::Left,
            columns: columns.clone(),
        };
        return left.clone().then(generate).filter(condition);
    }
    Plan::new(Operator::Apply { kind: kind.clone(), condition }, vec![left.clone(), right.clone()])
}
