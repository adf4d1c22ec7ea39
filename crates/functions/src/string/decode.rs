//! `decode`, which reads bytes as text with two arguments and looks a value up among pairs with more.

use flintframe_expr::Expr;
use flintframe_expr::coerce::unify;
use flintframe_plan::{DataType, Error, Result};

use super::charset;
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] =
    &[define(
        "decode",
        "expr search result*",
        |call| if call.count() == 2 { charset::decode(call) } else { look_up(call) },
    )];

fn look_up(call: &mut Call<'_>) -> Result<Expr> {
    let exprs = call.exprs();
    let (pairs, default) = exprs[1..].as_chunks::<2>();
    let conditions = pairs.iter().map(|[search, _]| call.environment.call("<=>", [exprs[0].clone(), search.clone()]));
    let conditions = conditions.collect::<Result<Vec<_>>>()?;
    let otherwise = default.first().cloned().unwrap_or_else(|| Expr::null(DataType::String));
    let results = pairs.iter().map(|[_, result]| result.clone()).chain([otherwise]).collect();
    let Some((mut results, data_type)) = unify(results, call.settings())? else {
        return Err(Error::analysis(
            "DATATYPE_MISMATCH.DATA_DIFF_TYPES",
            "The results of `decode` have no common type. Cast them to one.",
        ));
    };
    let otherwise = results.pop().unwrap_or_else(|| Expr::null(data_type));
    Ok(Expr::case(conditions.into_iter().zip(results), otherwise))
}
