//! `orderBy`, `sortWithinPartitions` and `SORT BY`.

use flintframe_expr::order::SortKey;
use flintframe_logical::Operator;
use flintframe_plan::{self as plan, Error, ExprKind as Syntax, Relation, RelationKind, Result};

use super::Query;
use crate::columns::Attribute;
use crate::expression::{Binder, Layer, Term, orderable, ordinal, sort_order};
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn sort(
        &mut self,
        input: &Relation,
        keys: &[plan::Expr],
        within_partitions: bool,
        ordinals: bool,
    ) -> Result<Table> {
        let table = self.relation(input)?;
        self.sorted(table, keys, within_partitions, ordinals).or_else(|error| {
            // A sort straight after `agg` may use further aggregates, as `ORDER BY` does.
            let (below, having) = match input.kind() {
                RelationKind::Filter { input, condition } => (input, Some(condition)),
                _ => (input, None),
            };
            let (input, query) = match below.kind() {
                _ if within_partitions => return Err(error),
                RelationKind::Aggregate { input, grouping, aggregates } => {
                    (input, Query { having, ..Query::of_aggregate(grouping, aggregates) })
                }
                RelationKind::Select(select) if having.is_none() && !select.piped => {
                    (&select.input, Query::of_select(select))
                }
                _ => return Err(error),
            };
            self.query(input, &Query { order_by: keys, ..query }).map_err(|_| error)
        })
    }

    fn sorted(&mut self, table: Table, keys: &[plan::Expr], within_partitions: bool, ordinals: bool) -> Result<Table> {
        let mut binder = self.binder(Layer::of(&table));
        binder.earlier = &table.earlier;
        let mut resolved = Vec::new();
        for key in keys {
            match binder.positional_keys(key, keys.len(), &|| table.visible.all(), ordinals)? {
                Some(keys) => resolved.extend(keys),
                None => resolved.push(binder.sort_key(key)?.0),
            }
        }
        let exprs: Vec<_> = resolved.iter().map(|key| key.expr.clone()).collect();
        let plan = binder.deferred.place(table.plan.clone(), &exprs)?;
        let windows = binder.time_windows();
        Ok(Table { plan, ..table }.starting_with(windows).sorted_by(resolved, within_partitions))
    }
}

impl Table {
    pub(super) fn sorted_by(self, keys: Vec<SortKey>, within_partitions: bool) -> Self {
        if keys.is_empty() { self } else { self.then(Operator::Sort { keys, within_partitions, limit: None }) }
    }
}

impl Binder<'_, '_> {
    /// The keys that `ORDER BY 2` or `ORDER BY ALL` stands for.
    pub(super) fn positional_keys(
        &mut self,
        key: &plan::Expr,
        key_count: usize,
        output: &dyn Fn() -> Vec<Attribute>,
        ordinals: bool,
    ) -> Result<Option<Vec<SortKey>>> {
        let (value, descending, nulls_first) = sort_order(&self.parsed(key)?);
        let chosen = match ordinal(&value) {
            Some(position) if ordinals && self.resolver.flag_setting("spark.sql.orderByOrdinal", true) => {
                let output = output();
                let Some(attribute) =
                    usize::try_from(position).ok().and_then(|position| output.get(position.checked_sub(1)?))
                else {
                    let message = format!(
                        "There is no column at position {position} to sort by: they go from 1 to {}.",
                        output.len()
                    );
                    return Err(Error::analysis("ORDER_BY_POS_OUT_OF_RANGE", message).at(value.origin()));
                };
                vec![attribute.clone()]
            }
            None if ordinals && key_count == 1 && is_all(&value) && self.term(&value).is_err() => output(),
            _ => return Ok(None),
        };
        chosen
            .into_iter()
            .map(|attribute| orderable(Term::of(attribute), descending, nulls_first))
            .collect::<Result<_>>()
            .map(Some)
    }
}

fn is_all(expr: &plan::Expr) -> bool {
    matches!(expr.kind(), Syntax::Column { name, frame: None } if name.parts().is_ok_and(|parts| matches!(&parts[..], [only] if only.eq_ignore_ascii_case("all"))))
}
