//! `listagg` and `string_agg`.

use std::sync::Arc;

use arrow::array::{ArrayRef, AsArray, BinaryViewBuilder};
use flintframe_expr::kernel::{Bytes, Reader};
use flintframe_expr::order::SortKey;
use flintframe_expr::{Expr, coerce};
use flintframe_plan::{DataType, Error, Result};

use super::gather::Gather;
use super::label_as;
use super::sort_key::row_bytes;
use crate::collection::check_length;
use crate::collection::lists::Shape;
use crate::collection::types::{cast_argument, different_types};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("listagg string_agg", "expr delimiter?", listagg)];

fn listagg(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::null(DataType::Null), "NULL");
    let keys = take_order(call)?;
    let is_binary = call.data_type(0) == &DataType::Binary;
    let data_type = if is_binary { DataType::Binary } else { DataType::String };
    if call.data_type(1) != &DataType::Null && is_binary != (call.data_type(1) == &DataType::Binary) {
        return Err(different_types(call, "DATATYPE_MISMATCH.DATA_DIFF_TYPES"));
    }
    for index in 0..2 {
        if call.data_type(index).is_nested() {
            return Err(call.wrong_type(index, "STRING or BINARY"));
        }
        cast_argument(call, index, &data_type)?;
    }
    let delimiter = Reader::<Bytes>::of(&call.constant(1)?.evaluate_constant()?)?.get(0).unwrap_or_default().to_vec();
    let args = std::iter::once(call.expr(0).clone()).chain((!keys.is_empty()).then(|| row_bytes(&keys))).collect();
    let values = Gather::new(format!("listagg[{}]", delimiter.escape_ascii()), args).in_order();
    Ok(values.finish(data_type, true, move |groups, values| concatenate(&groups, &values, &delimiter, is_binary)))
}

/// The keys of `WITHIN GROUP`, which also join the label.
fn take_order(call: &mut Call<'_>) -> Result<Vec<SortKey>> {
    let Some(keys) = call.within_group.take() else { return Ok(Vec::new()) };
    let order: Vec<_> = keys.iter().map(|(_, label)| label.as_str()).collect();
    call.label = Some(format!("{} WITHIN GROUP (ORDER BY {})", label_as(call, "listagg", 2), order.join(", ")));
    if call.distinct {
        check_distinct_order(call, &keys)?;
    }
    Ok(keys.into_iter().map(|(key, _)| key).collect())
}

/// Duplicates are dropped by their text, so that must settle where they stand in the order.
fn check_distinct_order(call: &Call<'_>, keys: &[(SortKey, String)]) -> Result<()> {
    let value = call.expr(0);
    let as_text = |key: &Expr| coerce::widen(key.clone(), value.data_type(), call.settings());
    let class = match keys {
        [(key, _)] if key.expr == *value || as_text(&key.expr).is_ok_and(|text| text == *value) => {
            match key.expr.data_type() {
                DataType::Float | DataType::Double | DataType::Timestamp => {
                    "INVALID_WITHIN_GROUP_EXPRESSION.MISMATCH_WITH_DISTINCT_INPUT_UNSAFE_CAST"
                }
                _ => return Ok(()),
            }
        }
        _ => "INVALID_WITHIN_GROUP_EXPRESSION.MISMATCH_WITH_DISTINCT_INPUT",
    };
    let message = format!(
        "With DISTINCT, `{}` can only be ordered by {} itself, and not if that is a floating-point number or a timestamp.",
        call.name, call.args[0].label
    );
    Err(Error::analysis(class, message))
}

/// The values are the parts, or structs of a part and its sort key.
fn concatenate(groups: &Shape, values: &ArrayRef, delimiter: &[u8], is_binary: bool) -> Result<ArrayRef> {
    let (parts, keys) = match values.as_struct_opt() {
        Some(pairs) => (Reader::<Bytes>::of(pairs.column(0))?, Some(Reader::<Bytes>::of(pairs.column(1))?)),
        None => (Reader::<Bytes>::of(values)?, None),
    };
    let (mut joined, mut buffer, mut places) =
        (BinaryViewBuilder::with_capacity(groups.rows()), Vec::new(), Vec::new());
    for range in groups.ranges() {
        places.clear();
        places.extend(range);
        if let Some(keys) = &keys {
            places.sort_by_key(|place| keys.get(*place));
        }
        buffer.clear();
        for (number, part) in places.iter().filter_map(|place| parts.get(*place)).enumerate() {
            buffer.extend_from_slice(if number > 0 { delimiter } else { &[] });
            buffer.extend_from_slice(part);
            check_length(buffer.len())?;
        }
        joined.append_option((!places.is_empty()).then_some(&buffer));
    }
    Ok(if is_binary { Arc::new(joined.finish()) } else { Arc::new(joined.finish().to_string_view()?) })
}
