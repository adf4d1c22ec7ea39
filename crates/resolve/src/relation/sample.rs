//! `sample`, `sampleBy`, `randomSplit` and `TABLESAMPLE`.

use std::hash::{BuildHasher, RandomState};

use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, Comparison, Expr};
use flintframe_functions::{sample_condition, sample_copies};
use flintframe_logical::Operator;
use flintframe_plan::{self as plan, DataType, Error, Relation, Result};

use crate::columns::exprs_of;
use crate::expression::Layer;
use crate::resolver::Resolver;
use crate::table::Table;

/// How far a fraction may miss its range through rounding.
const TOLERANCE: f64 = 1e-6;

impl Resolver<'_> {
    pub(super) fn sample(
        &mut self,
        input: &Relation,
        (lower, upper): (f64, f64),
        with_replacement: bool,
        seed: Option<&plan::Expr>,
        stable_order: bool,
    ) -> Result<Table> {
        let (mut table, seed, fraction) = (self.relation(input)?, self.seed(seed)?, upper - lower);
        let most = if with_replacement { f64::from(i32::MAX) } else { 1.0 + TOLERANCE };
        if !(-TOLERANCE..=most).contains(&fraction) {
            let message = format!("The fraction to sample must be from 0 to {}, but is {fraction}.", most.floor());
            return Err(Error::illegal_argument("VALUE_OUT_OF_BOUNDS", message));
        }
        if stable_order {
            let keys = exprs_of(&table.visible.all()).into_iter().filter(|key| key.data_type().is_orderable());
            table = table.sorted_by(keys.map(SortKey::ascending).collect(), true);
        }
        if !with_replacement {
            return Ok(table.then(Operator::Filter { condition: sample_condition(lower, upper, seed) }));
        }
        let copies = Column::fresh(DataType::Long, false);
        let repeated =
            self.call("array_repeat", vec![Expr::boolean(true), self.cast(copies.expr(), &DataType::Int)?])?;
        let generate = Operator::Generate {
            call: self.call("explode", vec![repeated])?,
            outer: false,
            columns: vec![Column::fresh(DataType::Boolean, false)],
        };
        Ok(table
            .then(Operator::Extend { columns: vec![(copies, sample_copies(fraction.max(0.0), seed))] })
            .then(generate))
    }

    pub(super) fn sample_by(
        &mut self,
        input: &Relation,
        column: &plan::Expr,
        fractions: &[(plan::Expr, f64)],
        seed: Option<&plan::Expr>,
    ) -> Result<Table> {
        let (table, seed) = (self.relation(input)?, self.seed(seed)?);
        let mut binder = self.binder(Layer::of(&table));
        let stratum = binder.term(column)?.expr;
        let mut branches = Vec::new();
        for (value, fraction) in fractions {
            let value = binder.term(value)?;
            if !(0.0..=1.0).contains(fraction) {
                return Err(Error::illegal_argument(
                    "VALUE_OUT_OF_BOUNDS",
                    format!("The fraction for {} must be from 0 to 1, but is {fraction}.", value.label),
                ));
            }
            branches.push((binder.resolver.call("<=>", vec![stratum.clone(), value.expr])?, Expr::double(*fraction)));
        }
        let plan = binder.deferred.place(table.plan.clone(), &[stratum])?;
        let fraction = if branches.is_empty() { Expr::double(0.0) } else { Expr::case(branches, Expr::double(0.0)) };
        Ok(Table {
            plan: plan.filter(self.call("rand", vec![Expr::long(seed)])?.compare(Comparison::Less, fraction)),
            ..table
        })
    }

    fn seed(&mut self, seed: Option<&plan::Expr>) -> Result<i64> {
        self.volatile_calls += 1;
        let Some(seed) = seed else { return Ok(RandomState::new().hash_one(()) as i64) };
        let seed = self.binder(Vec::new()).term(seed)?.expr;
        Ok(self.cast(seed, &DataType::Long)?.constant()?.unwrap_or_default())
    }
}
