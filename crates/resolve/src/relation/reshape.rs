//! Rebuilding nested values, for the operators that match fields by name.

use flintframe_expr::{Column, Expr};
use flintframe_functions::{Argument, Call, LambdaArgument, lookup};
use flintframe_plan::{DataType, Error, Result};

use crate::resolver::Resolver;

/// `rebuilt`, but null wherever the struct that it was made from is.
pub(super) fn struct_or_null(original: &Expr, rebuilt: Expr) -> Expr {
    if !original.nullable() {
        return rebuilt;
    }
    Expr::case([(original.clone().is_null(), Expr::null(rebuilt.data_type().clone()))], rebuilt)
}

impl Resolver<'_> {
    pub(super) fn map_elements(&self, array: Expr, change: &dyn Fn(Expr) -> Result<Expr>) -> Result<Expr> {
        self.map_with("transform", array, 0, 1, change)
    }

    /// Calls a higher-order function with a lambda that changes its parameter at this place.
    pub(super) fn map_with(
        &self,
        function: &str,
        value: Expr,
        place: usize,
        parameter_count: usize,
        change: &dyn Fn(Expr) -> Result<Expr>,
    ) -> Result<Expr> {
        let definition =
            lookup(function).ok_or_else(|| Error::not_implemented(format!("The function `{function}`")))?;
        let lambda = Argument {
            lambda: Some(LambdaArgument { parameter_count, token: 0 }),
            ..Argument::new(Expr::null(DataType::Null), "")
        };
        let environment = self.environment(&self.surroundings.catalog);
        let mut body = |_: usize, parameters: &[Column]| Ok((change(parameters[place].expr())?, String::new()));
        let mut call = Call::new(function, vec![Argument::new(value, ""), lambda], &environment);
        call.resolve_lambda = Some(&mut body);
        Ok(call.build(definition)?.0)
    }
}
