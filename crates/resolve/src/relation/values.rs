//! `VALUES`.

use flintframe_expr::{Column, Expr, coerce};
use flintframe_plan::{self as plan, Error, Result};

use crate::columns::Attribute;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn values(&mut self, rows: &[Vec<plan::Expr>]) -> Result<Table> {
        let width = rows.first().map_or(0, Vec::len);
        let mut columns = vec![Vec::new(); width];
        for (number, row) in rows.iter().enumerate() {
            if row.len() != width {
                let message =
                    format!("Row {} of VALUES has {} values, but the first has {width}.", number + 1, row.len());
                return Err(Error::analysis("INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH", message));
            }
            for (column, value) in columns.iter_mut().zip(row) {
                column.push(self.inline_value(value)?);
            }
        }
        let mut attributes = Vec::new();
        let mut unified = vec![Vec::new(); rows.len()];
        for (place, values) in columns.into_iter().enumerate() {
            let name = format!("col{}", place + 1);
            let types: Vec<_> = values.iter().map(|value| value.data_type().clone()).collect();
            let Some(data_type) = coerce::common_type_without_strings(&types, self.settings) else {
                let message =
                    format!("The values in column {} of VALUES have no type in common. Cast them to one.", place + 1);
                return Err(Error::analysis("INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE", message));
            };
            attributes.push(Attribute::new(
                &name,
                Column::fresh(data_type.clone(), values.iter().any(Expr::nullable)).expr(),
            ));
            for (row, value) in unified.iter_mut().zip(values) {
                row.push(coerce::widen(value, &data_type, self.settings)?);
            }
        }
        Ok(Table::of_rows(attributes, unified))
    }

    fn inline_value(&mut self, value: &plan::Expr) -> Result<Expr> {
        let term = self.binder(Vec::new()).term_or_generator(value)?;
        // A lambda's parameter is a column, so a higher-order call of constants does not count as one.
        let mut needs_rows =
            term.expr.is_volatile() || matches!(term.expr.kind(), flintframe_expr::ExprKind::Generator(_));
        term.expr.for_each_column(&mut |_| needs_rows = true);
        if needs_rows {
            let message = format!("VALUES takes only constants, but is given {}. Use SELECT instead.", term.label);
            return Err(Error::analysis("INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE", message)
                .at(value.origin()));
        }
        if term.expr.as_literal().is_some() || !term.expr.is_constant() {
            return Ok(term.expr);
        }
        let failed = |cause: Error| {
            let message = format!("{} in VALUES cannot be computed. {}", term.label, cause.message());
            let invalid = Error::analysis("INVALID_INLINE_TABLE.FAILED_SQL_EXPRESSION_EVALUATION", message);
            if cause.is_recoverable() { invalid } else { cause }.at(value.origin())
        };
        let data_type = term.expr.data_type();
        Ok(Expr::literal(term.expr.evaluate_constant().map_err(failed)?, data_type.clone())
            .with_type(data_type.clone(), term.expr.nullable()))
    }
}
