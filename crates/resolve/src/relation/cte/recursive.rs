//! `WITH RECURSIVE`.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};

use flintframe_expr::{Column, coerce};
use flintframe_logical::{JoinKind, Operator, Plan};
use flintframe_plan::{Error, Relation, RelationKind, Result, SetOperator, quote, recurse};

use super::{Cte, Role, define, including};
use crate::columns::{Attribute, columns_of};
use crate::resolver::{Resolver, Surroundings};
use crate::table::{Table, exactly};

pub(super) struct Recursion {
    id: usize,
    /// The anchor's columns, once it is resolved. Until then the name may not be used.
    columns: RefCell<Option<Vec<Attribute>>>,
    uses: Cell<usize>,
}

impl Recursion {
    pub(super) fn work_table(&self, name: &str) -> Result<Table> {
        let Some(attributes) = self.columns.borrow().as_deref().map(fresh) else {
            let message = format!(
                "{} refers to itself, so it must have the form: anchor UNION ALL step, where only the step uses it.",
                quote(name)
            );
            return Err(Error::analysis("INVALID_RECURSIVE_CTE", message));
        };
        self.uses.set(self.uses.get() + 1);
        Ok(Table::new(
            Plan::new(Operator::WorkTable { id: self.id, columns: columns_of(&attributes) }, Vec::new()),
            attributes,
        ))
    }
}

pub(super) fn is_inside_recursion(surroundings: &Surroundings) -> bool {
    let mut known = std::iter::successors(surroundings.ctes.as_ref(), |cte| cte.surroundings.ctes.as_ref());
    known.any(|cte| matches!(cte.role, Role::Itself(_)))
}

fn fresh(attributes: &[Attribute]) -> Vec<Attribute> {
    let fresh = |attribute: &Attribute| {
        Attribute::new(&attribute.name, Column::fresh(attribute.expr.data_type().as_nullable(), true).expr())
    };
    attributes.iter().map(fresh).collect()
}

impl Resolver<'_> {
    pub(super) fn recursive(&mut self, cte: &Rc<Cte>) -> Result<Table> {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);
        let recursion =
            Recursion { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), columns: RefCell::new(None), uses: Cell::new(0) };
        let itself = define(&cte.definition, Role::Itself(recursion), cte.surroundings.clone());
        self.recursive_body(&itself, &cte.definition.query, including(&itself))
    }

    fn recursive_body(&mut self, itself: &Cte, body: &Relation, surroundings: Surroundings) -> Result<Table> {
        match (body.kind(), &itself.role) {
            (RelationKind::With { tables, recursive, body }, _) => {
                let role = || if *recursive { Role::MayRecur } else { Role::Plain };
                let inner = tables
                    .iter()
                    .fold(surroundings, |surroundings, table| including(&define(table, role(), surroundings)));
                self.recursive_body(itself, body, inner)
            }
            (
                RelationKind::SetOperation { left, right, operator: SetOperator::Union, all, by_name: false, .. },
                Role::Itself(recursion),
            ) => self.within(surroundings, |resolver| {
                let anchor = resolver.relation(left)?;
                recursion.columns.replace(Some(anchor.visible.all()));
                let step = resolver.relation(right)?;
                match (recursion.uses.get(), all) {
                    (0, _) => resolver.set_operation(&anchor, &step, SetOperator::Union, *all),
                    (_, false) => Err(Error::analysis(
                        "UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE",
                        "A recursive CTE needs UNION ALL, not UNION.",
                    )),
                    (_, true) => resolver.union_loop(recursion.id, itself.definition.max_levels, &anchor, &step),
                }
            }),
            _ => self.within(surroundings, |resolver| resolver.relation(body)),
        }
    }

    /// A `LIMIT` that a recursion's rows stream to says how many are wanted, in place of the session's limit on them.
    pub fn without_row_limit(&self, table: Table) -> Result<Table> {
        Ok(if self.recurs { Table { plan: unlimited(&table.plan)?, ..table } } else { table })
    }

    fn union_loop(&mut self, id: usize, max_levels: Option<i32>, anchor: &Table, step: &Table) -> Result<Table> {
        let (first, mut next) = (anchor.visible.all(), step.visible.all());
        crate::relation::set_operation::check_widths("UNION", &first, &next)?;
        check_place(&step.plan, id, true)?;
        self.recurs = true;
        let mut attributes = fresh(&first);
        for ((column, value), start) in attributes.iter_mut().zip(&mut next).zip(&first) {
            let (wanted, given) = (column.expr.data_type(), value.expr.data_type());
            let common = coerce::common_type_without_strings(&[wanted.clone(), given.clone()], self.settings);
            if !common.is_some_and(|common| coerce::same_type(&common, wanted, self.settings)) {
                let message = format!(
                    "The column {} is {} in the anchor but {} in the step. Cast both to one type.",
                    quote(&column.name),
                    wanted.sql(),
                    given.sql()
                );
                return Err(Error::analysis("CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE", message));
            }
            value.expr = coerce::widen(value.expr.clone(), wanted, self.settings)?;
            column.expr = column.expr.with_type(wanted.clone(), start.expr.nullable() || value.expr.nullable());
        }
        // A negative limit means none.
        let limit = |limit: i64| usize::try_from(limit).unwrap_or(usize::MAX);
        let max_levels =
            limit(max_levels.map_or_else(|| self.number_setting("spark.sql.cteRecursionLevelLimit", 100), i64::from));
        let max_rows = limit(self.number_setting("spark.sql.cteRecursionRowLimit", 1_000_000));
        let operator =
            Operator::Recursive { id, columns: columns_of(&attributes), distinct: false, max_levels, max_rows };
        Ok(Table::new(Plan::new(operator, vec![anchor.exact().0, exactly(step.plan.clone(), next).0]), attributes))
    }
}

fn unlimited(plan: &Plan) -> Result<Plan> {
    match plan.operator().clone() {
        Operator::Recursive { id, columns, distinct, max_levels, .. } => Ok(Plan::new(
            Operator::Recursive { id, columns, distinct, max_levels, max_rows: usize::MAX },
            plan.inputs().to_vec(),
        )),
        Operator::Project { .. }
        | Operator::Extend { .. }
        | Operator::Filter { .. }
        | Operator::Join { .. }
        | Operator::Union { .. }
        | Operator::Limit { .. } => plan.map_inputs(&mut unlimited),
        _ => Ok(plan.clone()),
    }
}

/// Refuses a use of the CTE where more rows in one level could take rows away from the next.
fn check_place(plan: &Plan, id: usize, is_allowed: bool) -> Result<()> {
    let sides = match plan.operator() {
        Operator::WorkTable { id: own, .. } if *own == id && !is_allowed => {
            let message = "A recursive CTE cannot be aggregated, sorted or windowed in its own step, nor be on the optional side of an outer, semi or anti join.";
            return Err(Error::analysis("INVALID_RECURSIVE_REFERENCE.PLACE", message));
        }
        Operator::Aggregate { .. }
        | Operator::Sort { .. }
        | Operator::Window { .. }
        | Operator::Join { kind: JoinKind::Full, .. } => [false, false],
        Operator::Join { kind: JoinKind::Left | JoinKind::Semi | JoinKind::Anti, .. } => [true, false],
        Operator::Join { kind: JoinKind::Right, .. } => [false, true],
        _ => [true, true],
    };
    let mut inputs = plan.inputs().iter().enumerate();
    recurse(|| inputs.try_for_each(|(place, input)| check_place(input, id, is_allowed && sides[place.min(1)])))
}
