//! Bytes that are ordered as values are, so that one accumulator compares values of any type.

use std::sync::Arc;

use arrow::array::BinaryViewBuilder;
use arrow::row::{RowConverter, SortField};
use flintframe_expr::order::{SortKey, normalize};
use flintframe_expr::{Expr, Function};
use flintframe_plan::DataType;

use super::groups::nulls_of;

/// A string or binary expression that is ordered as the value is, and null where it is.
pub(super) fn ordering_bytes(value: Expr) -> Expr {
    match value.data_type() {
        DataType::String | DataType::Binary => value,
        _ => encode(&[SortKey::ascending(value)], true),
    }
}

/// A binary expression, never null, that is ordered as the rows are by these keys.
pub(super) fn row_bytes(keys: &[SortKey]) -> Expr {
    encode(keys, false)
}

fn encode(keys: &[SortKey], keep_nulls: bool) -> Expr {
    let options: Vec<_> = keys.iter().map(SortKey::options).collect();
    let directions: Vec<_> = options.iter().map(ToString::to_string).collect();
    let name = format!("{}[{}]", if keep_nulls { "ordering_bytes" } else { "row_bytes" }, directions.join(", "));
    let function = Function::new(&name, move |args| {
        let columns = (0..options.len()).map(|index| normalize(&args.array(index)?)).collect::<Result<Vec<_>, _>>()?;
        let fields = columns
            .iter()
            .zip(&options)
            .map(|(column, options)| SortField::new_with_options(column.data_type().clone(), *options));
        let rows = RowConverter::new(fields.collect())?.convert_columns(&columns)?;
        let nulls = nulls_of(&columns).filter(|_| keep_nulls);
        let mut bytes = BinaryViewBuilder::with_capacity(args.rows);
        (0..args.rows).for_each(|row| {
            bytes.append_option(nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)).then(|| rows.row(row).data()))
        });
        Ok(Arc::new(bytes.finish()))
    });
    function.infallible().call(keys.iter().map(|key| key.expr.clone()).collect(), DataType::Binary, keep_nulls)
}
