//! `df.stat`: covariance, correlation, quantiles, frequent items and cross tables.

use flintframe_expr::{Comparison, Expr};
use flintframe_functions::make_array;
use flintframe_logical::{Bound, JoinKind};
use flintframe_plan::{
    self as plan, DataType, Error, ExprKind as Syntax, Literal, Name, Pivot, Relation, Result, TypeSpec,
};

use super::join::combine;
use crate::columns::Attribute;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    /// `covar_samp` or `corr`, for which a null counts as zero, or `default` where there are too few rows.
    pub(super) fn pairwise(
        &mut self,
        input: &Relation,
        function: &str,
        names: [&String; 2],
        default: f64,
    ) -> Result<Table> {
        let table = self.relation(input)?;
        let or = |value, default| Expr::coalesce(vec![value, Expr::double(default)], DataType::Double);
        let args = names.into_iter().map(|name| Ok(or(self.number(&table, name)?, 0.0))).collect::<Result<_>>()?;
        let mut binder = self.binder(Vec::new());
        let value = or(binder.aggregate_of(function, args, false)?, default);
        binder.aggregated(table, Vec::new(), vec![Attribute::new(function, value)])
    }

    pub(super) fn quantiles(
        &mut self,
        input: &Relation,
        columns: &[String],
        probabilities: &[f64],
        relative_error: f64,
    ) -> Result<Table> {
        let table = self.relation(input)?;
        let numbers = columns
            .iter()
            .map(|name| self.number(&table, name).and_then(|number| self.without_nan(number)))
            .collect::<Result<Vec<_>>>()?;
        let doubles = |values: &[f64]| make_array(values.iter().copied().map(Expr::double).collect(), DataType::Double);
        let accuracy = Expr::int((1.0 / relative_error).ceil().max(1.0) as i32);
        let mut binder = self.binder(Vec::new());
        let mut attributes = Vec::new();
        for (name, number) in columns.iter().zip(numbers) {
            let found = binder.aggregate_of(
                "approx_percentile",
                vec![number, doubles(probabilities), accuracy.clone()],
                false,
            )?;
            attributes.push(Attribute::new(
                name,
                Expr::coalesce(vec![found, doubles(&[])], DataType::array(DataType::Double, false)),
            ));
        }
        binder.aggregated(table, Vec::new(), attributes)
    }

    fn number(&mut self, table: &Table, name: &str) -> Result<Expr> {
        let term = self.named_column(table, name)?;
        if !term.expr.data_type().is_numeric() {
            let message = format!(
                "This statistic needs numbers, but {} is {}. Cast it first.",
                term.label,
                term.expr.data_type().sql()
            );
            return Err(Error::illegal_argument("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message));
        }
        self.cast(term.expr, &DataType::Double)
    }

    /// The values that are in at least this share of the rows. Spark may add rarer ones; this is exact.
    pub(super) fn frequent_items(&mut self, input: &Relation, columns: &[String], support: f64) -> Result<Table> {
        if !(1e-4..=1.0).contains(&support) {
            return Err(Error::illegal_argument(
                "VALUE_OUT_OF_BOUNDS",
                format!("The support must be from 0.0001 to 1, but is {support}."),
            ));
        }
        let mut result = Table::one_row();
        for name in columns {
            let table = self.relation(input)?;
            let value = self.named_column(&table, name)?.attribute();
            let mut binder = self.binder(Vec::new());
            let count = Attribute::new("", binder.aggregate_of("count", vec![Expr::int(1)], false)?);
            let mut counted = binder.aggregated(table, vec![value], vec![count])?;
            let (value, count) = (counted.visible.all().swap_remove(0).expr, counted.visible.all().swap_remove(1).expr);
            let total = binder.over("sum", count.clone(), &[], &[], Bound::Unbounded)?;
            let share = binder.resolver.call("/", vec![count, total.clone()])?;
            counted.plan = binder
                .deferred
                .place(counted.plan, &[total])?
                .filter(share.compare(Comparison::GreaterOrEqual, Expr::double(support)));
            // Each value is collected inside an array of its own, so that a null is kept.
            let wrapped = binder.aggregate_of(
                "collect_list",
                vec![make_array(vec![value.clone()], value.data_type().clone())],
                false,
            )?;
            let items = binder
                .resolver
                .call("flatten", vec![wrapped])?
                .with_type(DataType::array(value.data_type().clone(), value.nullable()), false);
            let own =
                binder.aggregated(counted, Vec::new(), vec![Attribute::new(&format!("{name}_freqItems"), items)])?;
            result = combine(
                result.plan.clone().join(own.plan.clone(), JoinKind::Inner, Expr::boolean(true)),
                &result,
                &own,
                &JoinKind::Inner,
            );
        }
        Ok(result)
    }

    pub(super) fn crosstab(&mut self, input: &Relation, rows: &str, columns: &str) -> Result<Table> {
        let text = |value: &str| plan::Expr::from(Literal::String { value: value.into() });
        let as_text = |name: &str| {
            let value = Syntax::Column { name: Name::Text(name.into()), frame: None }.into();
            let cast = Syntax::Cast { value, to: TypeSpec::Parsed(DataType::String), or_null: false };
            plan::Expr::call("coalesce", vec![cast.into(), text("null")])
        };
        let pivot =
            Pivot { column: plan::Expr::call("replace", vec![as_text(columns), text("`"), text("")]), values: None };
        let table = self.relation(input)?;
        let table = self.pivot(
            table,
            Some(&[as_text(rows)]),
            &pivot,
            &[plan::Expr::call("count", vec![Literal::Int { value: 1 }.into()])],
        )?;
        let mut attributes = table.visible.all();
        attributes[0] = attributes[0].renamed(&format!("{rows}_{columns}")).nullable();
        for count in &mut attributes[1..] {
            count.expr = Expr::coalesce(vec![count.expr.clone(), Expr::long(0)], DataType::Long);
        }
        Ok(table.project(attributes))
    }
}
