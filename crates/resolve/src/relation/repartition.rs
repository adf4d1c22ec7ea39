//! `repartition` and its relatives, and hints.

use flintframe_expr::Expr;
use flintframe_logical::{Operator, Partitioning};
use flintframe_plan::{
    self as plan, DataType, Error, ExprKind as Syntax, Literal, Name, Relation, RepartitionMethod as Method, Result,
};

use crate::expression::{Layer, ordinal};
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn repartition(
        &mut self,
        table: Table,
        method: Method,
        count: Option<i32>,
        keys: &[plan::Expr],
    ) -> Result<Table> {
        let wanted = count.map_or_else(|| self.number_setting("spark.sql.shuffle.partitions", 200), i64::from);
        let Some(partitions) = usize::try_from(wanted).ok().filter(|count| *count > 0) else {
            let message = format!("The number of partitions must be above zero, but is {wanted}.");
            return Err(Error::illegal_argument("INVALID_PARAMETER_VALUE.POSITIVE", message));
        };
        let mut binder = self.binder(Layer::of(&table));
        binder.earlier = &table.earlier;
        let (scheme, exprs) = match method {
            Method::Coalesce => (Partitioning::Coalesce, Vec::new()),
            Method::Shuffle if keys.is_empty() => (Partitioning::RoundRobin, Vec::new()),
            Method::Range => {
                let keys = keys.iter().map(|key| Ok(binder.sort_key(key)?.0)).collect::<Result<Vec<_>>>()?;
                let exprs = keys.iter().map(|key| key.expr.clone()).collect();
                (Partitioning::Range(keys), exprs)
            }
            Method::Shuffle | Method::Id => {
                if keys.iter().any(|key| matches!(key.kind(), Syntax::SortOrder { .. })) {
                    return Err(Error::illegal_argument(
                        "INVALID_PARTITION_OPERATION",
                        "A key with an order needs repartitionByRange.",
                    ));
                }
                let exprs: Vec<_> = binder.terms(keys)?.into_iter().map(|term| term.expr).collect();
                let value = match (method, &exprs[..]) {
                    (Method::Shuffle, _) => binder.resolver.call("hash", exprs.clone())?,
                    (_, [id]) if *id.data_type() == DataType::Int => {
                        Expr::coalesce(vec![id.clone(), Expr::int(0)], DataType::Int)
                    }
                    _ => {
                        return Err(Error::analysis(
                            "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE",
                            "A partition id must be one INT column. Cast it first.",
                        ));
                    }
                };
                (Partitioning::ByValue(value), exprs)
            }
        };
        let plan = binder.deferred.place(table.plan.clone(), &exprs)?;
        Ok(Table { plan: plan.then(Operator::Repartition { scheme, count: partitions }), ..table })
    }

    /// Hints that choose among a cluster's join strategies, and unknown ones, have no effect.
    pub(super) fn hint(&mut self, input: &Relation, name: &str, parameters: &[plan::Expr]) -> Result<Table> {
        let table = self.relation(input)?;
        let count = parameters.first().and_then(ordinal);
        let column = |parameter: &plan::Expr| match parameter.kind() {
            Syntax::Literal { value: Literal::String { value } } => {
                Syntax::Column { name: Name::Text(value.clone()), frame: None }.into()
            }
            _ => parameter.clone(),
        };
        let keys: Vec<_> = parameters.iter().skip(usize::from(count.is_some())).map(column).collect();
        match name.to_lowercase().as_str() {
            "broadcast" | "broadcastjoin" | "mapjoin" if parameters.is_empty() => Ok(table.then(Operator::Broadcast)),
            "limit all" => self.without_row_limit(table),
            "coalesce" if count.is_none() || !keys.is_empty() => {
                Err(Error::analysis("INVALID_HINT_PARAMETER", "The COALESCE hint takes one number of partitions."))
            }
            "coalesce" => self.repartition(table, Method::Coalesce, count, &[]),
            "repartition" | "rebalance" if !parameters.is_empty() => {
                self.repartition(table, Method::Shuffle, count, &keys)
            }
            "repartition_by_range" => self.repartition(table, Method::Range, count, &keys),
            _ => Ok(table),
        }
    }
}
