//! `groupBy(…).sum()` and its like.

use flintframe_plan::{
    self as plan, Error, ExprKind as Syntax, Grouping, GroupingElement, Name, Pivot, Relation, Result,
};

use super::Query;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn numeric_aggregate(
        &mut self,
        input: &Relation,
        grouping: &Grouping,
        pivot: Option<&Pivot>,
        function: &str,
        columns: &[String],
    ) -> Result<Table> {
        let table = self.relation(input)?;
        for name in columns {
            let term = self.named_column(&table, name)?;
            if !term.expr.data_type().is_numeric() {
                let message = format!(
                    "{function}() takes numeric columns, but {} is {}. Use agg() for others.",
                    term.label,
                    term.expr.data_type().sql()
                );
                return Err(Error::analysis("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message));
            }
        }
        let names: Vec<_> = if columns.is_empty() {
            let numeric = table.visible.all().into_iter().filter(|attribute| attribute.expr.data_type().is_numeric());
            numeric.map(|attribute| Name::Parts(vec![attribute.name.to_string()])).collect()
        } else {
            columns.iter().cloned().map(Name::Text).collect()
        };
        let aggregates: Vec<_> = names
            .into_iter()
            .map(|name| plan::Expr::call(function, vec![Syntax::Column { name, frame: None }.into()]))
            .collect();
        match (pivot, grouping) {
            (None, _) => self.query_over(table, &Query::of_aggregate(grouping, &aggregates)),
            (Some(pivot), Grouping::Elements { elements, .. })
                if let [GroupingElement::Keys { keys }] = &elements[..] =>
            {
                self.pivot(table, Some(keys), pivot, &aggregates)
            }
            _ => Err(Error::unsupported(
                "UNSUPPORTED_FEATURE.PIVOT_AFTER_GROUP_BY",
                "A pivot can follow groupBy, but not a rollup or a cube.",
            )),
        }
    }
}
