//! The functions of Spark that flintframe lacks, so that a call says so and is not taken for a misspelling.

use flintframe_expr::Expr;
use flintframe_plan::{Error, Result};

use crate::{Call, Definition, define};

const fn missing(names: &'static str) -> Definition {
    define(names, "expr*", refuse)
}

fn refuse(call: &mut Call<'_>) -> Result<Expr> {
    Err(Error::not_implemented(format!("The function `{}`", call.name)))
}

pub(super) static FUNCTIONS: &[Definition] = &[
    missing("java_method reflect try_reflect"),
    missing("from_protobuf to_protobuf"),
    missing("bucket days hours months years"),
    missing("measure unwrap_udt"),
];
