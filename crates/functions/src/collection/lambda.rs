//! What higher-order functions share.

use arrow::array::{Array, ArrayRef, AsArray};
use flintframe_expr::layout::arrow_type;
use flintframe_expr::{Expr, ExprKind, Function, Rows, coerce};
use flintframe_plan::{DataType, Result};

use super::lists::{Lists, Shape, gather};
use crate::Call;

/// How a lambda's parameter reads in a column's name.
pub(super) const VARIABLE: &str = "namedlambdavariable()";

/// Resolves a lambda that takes all of these parameters, and gives the type and nullability of its result.
pub(super) fn resolve(call: &mut Call<'_>, index: usize, parameters: &[(DataType, bool)]) -> Result<(DataType, bool)> {
    let lambda = call.lambda(index, parameters, parameters.len())?;
    Ok((lambda.data_type().clone(), lambda.nullable()))
}

/// Refuses a resolved lambda unless it gives this type, or a bare null.
pub(super) fn expect_result(call: &mut Call<'_>, index: usize, expected: &DataType) -> Result<()> {
    let lambda = call.expr(index);
    match lambda.kind() {
        ExprKind::Lambda(parameters)
            if lambda.data_type() == &DataType::Null || same_structure(lambda.data_type(), expected) =>
        {
            let body = coerce::widen(lambda.args()[0].clone(), expected, call.settings())?;
            call.args[index].expr = Expr::lambda(parameters.clone(), body);
            Ok(())
        }
        _ => Err(call.wrong_type(index, format_args!("a lambda that gives {}", expected.sql()))),
    }
}

/// Whether two types differ only in where they allow nulls and in the names of their fields.
fn same_structure(left: &DataType, right: &DataType) -> bool {
    arrow_type(left).equals_datatype(&arrow_type(right))
}

/// A call whose kernel evaluates the arguments itself. It is nullable if one of the leading `inputs` is.
pub(super) fn lazy_call(
    call: &Call<'_>,
    inputs: usize,
    data_type: DataType,
    kernel: impl Fn(&[Expr], &Rows<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
) -> Expr {
    let nullable = call.args[..inputs].iter().any(|arg| arg.expr.nullable());
    Function::lazy(call.name, move |call, rows| kernel(call.args(), rows)).call(call.exprs(), data_type, nullable)
}

/// The elements of an array, or the entries of a map, for each row.
pub(super) struct Members {
    pub shape: Shape,
    pub elements: ArrayRef,
    is_map: bool,
}

impl Members {
    pub fn of(collection: &Expr, rows: &Rows<'_>) -> Result<Self> {
        let (shape, elements) = Lists::new(&collection.evaluate(rows)?).unpack(rows.len())?;
        Ok(Self { shape, elements, is_map: matches!(collection.data_type(), DataType::Map { .. }) })
    }

    /// A lambda's value for each member, given its key and value, or the element and its position.
    pub fn apply(&self, lambda: &Expr, rows: &Rows<'_>) -> Result<ArrayRef> {
        let arguments = match lambda.kind() {
            _ if self.is_map => self.elements.as_struct().columns().to_vec(),
            ExprKind::Lambda(parameters) if parameters.len() == 2 => {
                vec![self.elements.clone(), self.shape.positions()]
            }
            _ => vec![self.elements.clone()],
        };
        rows.apply(lambda, &arguments, Some(self.shape.sources()))
    }

    /// The members for which a lambda gives true.
    pub fn filter(&self, lambda: &Expr, rows: &Rows<'_>) -> Result<(Shape, ArrayRef)> {
        let verdicts = self.apply(lambda, rows)?;
        let verdicts = verdicts.as_boolean();
        let (shape, places) = self.shape.pick(|range, places| {
            places.all(range.filter(|place| verdicts.is_valid(*place) && verdicts.value(*place)));
        })?;
        Ok((shape, gather(&self.elements, places)?))
    }
}
