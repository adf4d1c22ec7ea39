//! `describe` and `summary`.

use flintframe_expr::cast::{self, CastMode};
use flintframe_expr::{Column, Expr};
use flintframe_logical::Operator;
use flintframe_plan::{DataType, Error, Relation, Result};

use crate::columns::{Attribute, columns_of, exprs_of};
use crate::expression::Binder;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn summary(&mut self, input: &Relation, columns: &[String], statistics: &[String]) -> Result<Table> {
        let table = self.relation(input)?;
        let mut terms = self.subset(&table, Some(columns).filter(|columns| !columns.is_empty()))?;
        terms.retain(|term| term.expr.data_type().is_numeric() || *term.expr.data_type() == DataType::String);
        let mut binder = self.binder(Vec::new());
        let mut cells = Vec::new();
        for statistic in statistics {
            cells.push(Attribute::new("", Expr::string(statistic)));
            for term in &terms {
                let value = binder.statistic(statistic, term.expr.clone())?;
                cells.push(Attribute::new("", binder.resolver.cast(value, &DataType::String)?));
            }
        }
        let wide = binder.aggregated(table, Vec::new(), cells)?;
        let names = std::iter::once("summary").chain(terms.iter().map(|term| term.name()));
        let attributes: Vec<_> =
            names.map(|name| Attribute::new(name, Column::fresh(DataType::String, true).expr())).collect();
        let rows = wide.visible.all().chunks(attributes.len()).map(exprs_of).collect();
        Ok(Table::new(wide.plan.then(Operator::Expand { columns: columns_of(&attributes), rows }), attributes))
    }
}

impl Binder<'_, '_> {
    fn statistic(&mut self, name: &str, value: Expr) -> Result<Expr> {
        let is_text = *value.data_type() == DataType::String;
        let number = if is_text {
            cast::cast(value.clone(), &DataType::Double, CastMode::Try, self.settings)?
        } else {
            value.clone()
        };
        if let Some(percent) = name.strip_suffix('%') {
            let Some(percent) = percent.trim().parse::<f64>().ok().filter(|percent| (0.0..=100.0).contains(percent))
            else {
                let message = format!("The percentile {name:?} must be a number from 0 to 100, followed by %.");
                return Err(Error::illegal_argument("CANNOT_PARSE_STATISTIC_AS_PERCENTILE", message));
            };
            return self.aggregate_of("approx_percentile", vec![number, Expr::double(percent / 100.0)], false);
        }
        match name.to_lowercase().as_str() {
            function @ ("count" | "min" | "max" | "approx_count_distinct") => {
                self.aggregate_of(function, vec![value], false)
            }
            function @ ("mean" | "stddev") => self.aggregate_of(function, vec![number], false),
            "count_distinct" => self.aggregate_of("count", vec![value], true),
            _ => {
                let message = format!(
                    "There is no statistic {name:?}. Use count, count_distinct, approx_count_distinct, mean, stddev, min, max or a percentile such as 75%."
                );
                Err(Error::illegal_argument("UNRECOGNIZED_STATISTIC", message))
            }
        }
    }
}
