//! `IDENTIFIER(…)`, whose argument is evaluated while its statement is parsed.

use flintframe_plan::{DataType, Error, Expr, Result};

use crate::Context;
use crate::errors::is_unresolved_column;
use crate::resolver::Resolver;

impl Context<'_> {
    pub(crate) fn identifier(&self, argument: &Expr) -> Result<String> {
        let refuse = |class, fault: &str| {
            Error::analysis(class, format!("IDENTIFIER takes a constant string, but its argument {fault}."))
        };
        let changing = || refuse("NOT_A_CONSTANT_STRING.NOT_CONSTANT", "depends on a column, a subquery or chance");
        let value = match Resolver::new(self).binder(Vec::new()).term(argument) {
            Err(error) if is_unresolved_column(&error) => return Err(changing()),
            term => term?.expr,
        };
        match value.data_type() {
            _ if !value.is_constant() => Err(changing()),
            DataType::String => value.constant_text()?.ok_or_else(|| refuse("NOT_A_CONSTANT_STRING.NULL", "is null")),
            other => Err(refuse("NOT_A_CONSTANT_STRING.WRONG_TYPE", &format!("is {}", other.sql()))),
        }
    }
}
