//! `filter`, `WHERE`, and the removal of duplicate rows.

use flintframe_logical::Operator;
use flintframe_plan::{self as plan, DataType, Error, Relation, RelationKind, Result};

use super::Query;
use crate::columns::{Attribute, columns_of};
use crate::errors::not_among;
use crate::expression::{Layer, Work};
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn filter(&mut self, input: &Relation, condition: &plan::Expr) -> Result<Table> {
        let table = self.relation(input)?;
        self.filtered(table, condition).or_else(|error| match input.kind() {
            // A filter straight after `agg` may use further aggregates, as `HAVING` does.
            RelationKind::Aggregate { input, grouping, aggregates } => self
                .query(input, &Query { having: Some(condition), ..Query::of_aggregate(grouping, aggregates) })
                .map_err(|_| error),
            _ => Err(error),
        })
    }

    fn filtered(&mut self, table: Table, condition: &plan::Expr) -> Result<Table> {
        let earlier = if self.surroundings.is_sql { &[][..] } else { &table.earlier };
        let mut binder = self.binder(Layer::of(&table));
        binder.earlier = earlier;
        let term = binder.filtering(condition)?;
        binder.refuse_windows(&term, "WHERE").map_err(|error| error.at(condition.origin()))?;
        if binder.deferred.uses(&term.expr, Work::is_aggregate) {
            let message = format!(
                "A filter of single rows cannot hold an aggregate, but has {}. Filter after aggregating, or use HAVING.",
                term.label
            );
            return Err(Error::analysis("INVALID_WHERE_CONDITION", message).at(condition.origin()));
        }
        let condition = binder
            .condition(term, "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN")
            .map_err(|error| error.at(condition.origin()))?;
        let plan = binder.deferred.place(table.plan.clone(), std::slice::from_ref(&condition))?.filter(condition);
        let windows = binder.time_windows();
        Ok(Table { plan, ..table }.starting_with(windows))
    }

    pub(super) fn deduplicate(&mut self, input: &Relation, subset: Option<&[String]>) -> Result<Table> {
        let table = self.relation(input)?;
        let Some(names) = subset else { return distinct(table) };
        let mut keys = Vec::new();
        for name in names {
            let found = table.visible.named(name, self.settings);
            if found.is_empty() {
                return Err(not_among(name, &table.visible.all()));
            }
            keys.extend(found);
        }
        distinct_on(table, &keys)
    }
}

pub(super) fn distinct(table: Table) -> Result<Table> {
    let keys = table.visible.all();
    distinct_on(table, &keys)
}

fn distinct_on(table: Table, keys: &[Attribute]) -> Result<Table> {
    check_comparable(keys)?;
    let mut seen = std::collections::HashSet::new();
    let keys = columns_of(keys).into_iter().filter(|key| seen.insert(key.id)).collect();
    Ok(table.then(Operator::Distinct { keys }))
}

/// Refuses columns by which whole rows cannot be told apart.
pub(super) fn check_comparable(attributes: &[Attribute]) -> Result<()> {
    for attribute in attributes {
        let data_type = attribute.expr.data_type();
        let class = if data_type.contains(&|part| matches!(part, DataType::Map { .. })) {
            "UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE"
        } else if data_type.contains(&|part| *part == DataType::Variant) {
            "UNSUPPORTED_FEATURE.SET_OPERATION_ON_VARIANT_TYPE"
        } else {
            continue;
        };
        let message = format!(
            "Rows cannot be compared as a whole while {} is {}. Drop it, or turn it into a string.",
            attribute.quoted(),
            data_type.sql()
        );
        return Err(Error::analysis(class, message));
    }
    Ok(())
}
