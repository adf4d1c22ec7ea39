//! `transpose`: a column for each row, and a row for each column.

use flintframe_expr::order::SortKey;
use flintframe_expr::{Column, Expr, cast, coerce};
use flintframe_logical::Operator;
use flintframe_plan::{self as plan, DataType, Error, Relation, Result};

use crate::columns::Attribute;
use crate::expression::Layer;
use crate::resolver::Resolver;
use crate::table::{Table, exactly};

impl Resolver<'_> {
    pub(super) fn transpose(&mut self, input: &Relation, index: Option<&plan::Expr>) -> Result<Table> {
        let table = self.relation(input)?;
        let mut others = table.visible.all();
        let index = match index {
            Some(index) => self.binder(Layer::of(&table)).term(index)?.source,
            None => others.first().cloned(),
        };
        let Some(index) = index.filter(|index| cast::is_atomic(index.expr.data_type())) else {
            return Err(Error::analysis(
                "TRANSPOSE_INVALID_INDEX_COLUMN",
                "The index of a transpose must be one plain column, of a type that is not nested.",
            ));
        };
        others.retain(|attribute| attribute.identity != index.identity);
        let mut common = others.first().map_or(DataType::String, |first| first.expr.data_type().clone());
        for other in &others {
            let types = [common, other.expr.data_type().clone()];
            common = coerce::common_type_without_strings(&types, self.settings).ok_or_else(|| {
                let message = format!(
                    "The columns to transpose need a type in common, but {} is {} and others are {}.",
                    other.quoted(),
                    types[1].sql(),
                    types[0].sql()
                );
                Error::analysis("TRANSPOSE_NO_LEAST_COMMON_TYPE", message)
            })?;
        }
        let mut columns = vec![index.clone()];
        for other in &others {
            columns.push(other.with_expr(coerce::widen(other.expr.clone(), &common, self.settings)?));
        }
        let limit = usize::try_from(self.number_setting("spark.sql.transposeMaxValues", 500)).unwrap_or(0);
        let sort = Operator::Sort {
            keys: vec![SortKey::ascending(index.expr.clone())],
            within_partitions: false,
            limit: None,
        };
        let rows = table
            .plan
            .filter(index.expr.clone().is_not_null())
            .then(sort)
            .then(Operator::Limit { offset: 0, count: Some(limit.saturating_add(1)) });
        let arrays = self.run(&exactly(rows, columns).0)?;
        let count = arrays[0].len();
        if count > limit {
            let message = format!(
                "A transpose can make at most {limit} columns. Filter the rows, or raise spark.sql.transposeMaxValues."
            );
            return Err(Error::analysis("TRANSPOSE_EXCEED_ROW_LIMIT", message));
        }
        let mut attributes = vec![Attribute::new("key", Column::fresh(DataType::String, false).expr())];
        for row in 0..count {
            let name = self.heading(&Expr::literal(arrays[0].slice(row, 1), index.expr.data_type().clone()))?;
            attributes.push(Attribute::new(&name, Column::fresh(common.clone(), true).expr()));
        }
        let row = |(other, array): (&Attribute, &arrow::array::ArrayRef)| {
            let values = (0..count).map(|row| Expr::literal(array.slice(row, 1), common.clone()));
            std::iter::once(Expr::string(&*other.name)).chain(values).collect()
        };
        Ok(Table::of_rows(attributes, others.iter().zip(&arrays[1..]).map(row).collect()))
    }
}
