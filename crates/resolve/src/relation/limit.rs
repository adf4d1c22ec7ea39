//! `limit`, `offset` and `tail`.

use flintframe_logical::Operator;
use flintframe_plan::{self as plan, DataType, Error, Relation, Result};

use crate::expression::Layer;
use crate::resolver::Resolver;
use crate::table::Table;

impl Resolver<'_> {
    pub(super) fn limit(&mut self, input: &Relation, count: &plan::Expr) -> Result<Table> {
        let table = self.counted(input, count, "limit", |count| Operator::Limit { offset: 0, count: Some(count) })?;
        self.without_row_limit(table)
    }

    pub(super) fn offset(&mut self, input: &Relation, count: &plan::Expr) -> Result<Table> {
        self.counted(input, count, "offset", |offset| Operator::Limit { offset, count: None })
    }

    pub(super) fn tail(&mut self, input: &Relation, count: &plan::Expr) -> Result<Table> {
        self.counted(input, count, "tail", |count| Operator::Tail { count })
    }

    fn counted(
        &mut self,
        input: &Relation,
        count: &plan::Expr,
        name: &str,
        operator: fn(usize) -> Operator,
    ) -> Result<Table> {
        let table = self.relation(input)?;
        let term = self.binder(Layer::of(&table)).term(count)?;
        let (class, fault) = if !term.expr.is_constant() {
            ("INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE", "is not a constant")
        } else if *term.expr.data_type() != DataType::Int {
            ("INVALID_LIMIT_LIKE_EXPRESSION.DATA_TYPE", "is not an INT")
        } else {
            match term.expr.constant::<i32>()?.map(usize::try_from) {
                Some(Ok(count)) => return Ok(table.then(operator(count))),
                Some(Err(_)) => ("INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE", "is negative"),
                None => ("INVALID_LIMIT_LIKE_EXPRESSION.IS_NULL", "is null"),
            }
        };
        Err(Error::analysis(class, format!("The {name} must be a number of rows, but {} {fault}.", term.label))
            .at(count.origin()))
    }
}
