//! Functions across the columns of each row.

use flintframe_expr::Comparison;
use flintframe_plan::Result;

use super::aggregate::sum_type;
use super::cast::cast;
use super::kernel::{Texts, choose, flags, present, written};
use super::math::is_countable;
use super::nulls::{constant, fill, nans};
use super::number::fractional;
use super::operator::{Operator, arithmetic, compare, holds};
use super::supertype::{common_type, unify};
use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::DType;
use crate::error;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("sumHorizontal", |call| sum(call, &total_type(call)?)).variadic(),
    Definition::elementwise("meanHorizontal", mean).variadic(),
    Definition::elementwise("minHorizontal", |call| extreme(call, Comparison::Less)).variadic(),
    Definition::elementwise("maxHorizontal", |call| extreme(call, Comparison::Greater)).variadic(),
    Definition::elementwise("cumSumHorizontal", running_sums).variadic(),
    Definition::elementwise("concatStr", concatenate).variadic(),
];

pub fn first_input<'a>(call: &'a Call<'_>) -> Result<&'a Column> {
    call.args
        .first()
        .map(|arg| &arg.column)
        .ok_or_else(|| error::compute(format!("`{}` needs at least one column.", call.function)))
}

fn total_type(call: &Call<'_>) -> Result<DType> {
    first_input(call)?;
    match common_type(&call.inputs())? {
        dtype @ (DType::String | DType::Null) => Ok(dtype),
        dtype => sum_type(&dtype).ok_or_else(|| call.refuse(&dtype)),
    }
}

fn sum(call: &Call<'_>, dtype: &DType) -> Result<Column> {
    if *dtype == DType::Null {
        return Ok(Column::nulls(DType::Null, call.rows));
    }
    let (zero, ignores_nulls) = (constant(0, dtype)?, call.options.or("ignoreNulls", true)?);
    call.args.iter().try_fold(zero.clone(), |sum, arg| {
        let term = cast(&arg.column, dtype, true)?;
        arithmetic(Operator::Add, &sum, &if ignores_nulls { fill(&term, &zero)? } else { term })
    })
}

fn mean(call: &Call<'_>) -> Result<Column> {
    first_input(call)?;
    let mut count = constant(0, &DType::UInt32)?;
    for column in call.inputs() {
        if !is_countable(&column.dtype) {
            return Err(call.refuse(&column.dtype));
        }
        count = arithmetic(Operator::Add, &count, &flags(present(&column), None))?;
    }
    let means = arithmetic(Operator::Divide, &sum(call, &DType::Float64)?, &count)?;
    let has_values = holds(&cast(&count, &DType::Boolean, true)?);
    cast(&super::kernel::masked(&means, Some(has_values.into()))?, &fractional(&common_type(&call.inputs())?), true)
}

fn extreme(call: &Call<'_>, comparison: Comparison) -> Result<Column> {
    first_input(call)?;
    let columns = unify(&call.inputs())?;
    columns[1..].iter().try_fold(columns[0].broadcast(call.rows)?, |held, new| {
        let new = new.broadcast(call.rows)?;
        let is_better = &holds(&compare(comparison, &new, &held)?) & &!&nans(&new)?;
        let is_vacant = &(&nans(&held)? & &present(&new)) | &!&present(&held);
        choose(&is_better | &is_vacant, &new, &held)
    })
}

fn running_sums(call: &Call<'_>) -> Result<Column> {
    let mut sum = constant(0, &total_type(call)?)?;
    let mut fields = Vec::new();
    for (name, arg) in call.names.iter().zip(call.args) {
        sum = arithmetic(Operator::Add, &sum, &arg.column)?;
        fields.push((name.clone(), sum.broadcast(call.rows)?));
    }
    Column::structure(fields, call.rows, None)
}

fn concatenate(call: &Call<'_>) -> Result<Column> {
    first_input(call)?;
    let (separator, ignores_nulls) = (call.options.or("separator", "")?, call.options.flag("ignoreNulls")?);
    let parts =
        call.args.iter().map(|arg| Texts::of(&cast(&arg.column, &DType::String, true)?)).collect::<Result<Vec<_>>>()?;
    written(call.rows, |row, out| {
        Ok(super::string::write_joined(out, parts.iter().map(|part| part.get(row)), separator, ignores_nulls))
    })
}
