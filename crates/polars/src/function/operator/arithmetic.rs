//! Arithmetic. Whole numbers wrap around, and dividing them by zero gives null.

use arrow::array::ArrowNativeTypeOp;
use arrow::buffer::{BooleanBuffer, NullBuffer};
use flintframe_plan::{Error, Result};

use crate::call::{Call, Definition};
use crate::column::Column;
use crate::dtype::{DType, TimeUnit};
use crate::error;
use crate::function::cast::{cast, map_fields, to_array};
use crate::function::decimal::{fitting, multiply_divide, power_of_ten};
use crate::function::kernel::{
    Numbers, Texts, floats, integers, joint_validity, map, map_pairs, masked, numbers, rows_of, try_numbers, values,
    written,
};
use crate::function::number::{Number, fractional, with_number};
use crate::function::supertype::{common_type, unify_pair};
use crate::function::temporal::{as_datetimes, is_calendar};
use crate::groups::Grouped;

pub(super) const FUNCTIONS: &[Definition] = &[
    Definition::elementwise("add", |call| apply(call, Operator::Add)),
    Definition::elementwise("sub", |call| apply(call, Operator::Subtract)),
    Definition::elementwise("mul", |call| apply(call, Operator::Multiply)),
    Definition::elementwise("truediv", |call| apply(call, Operator::Divide)),
    Definition::elementwise("floordiv", |call| apply(call, Operator::FloorDivide)),
    Definition::elementwise("truncdiv", |call| apply(call, Operator::CutDivide)),
    Definition::elementwise("mod", |call| apply(call, Operator::Modulo)),
    Definition::elementwise("pow", power),
    Definition::elementwise("neg", |call| {
        let column = call
            .subject(|dtype| (dtype.is_numeric() && !dtype.is_unsigned()) || matches!(dtype, DType::Duration { .. }))?;
        let negated = with_number!(&column.dtype, T => map(&column, &column.dtype, T::neg_wrapping))?;
        Ok(Column { untyped: column.untyped, ..negated })
    }),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    CutDivide,
    Modulo,
}

impl Operator {
    fn refuse(self, left: &Column, right: &Column) -> Error {
        let name = ["add", "sub", "mul", "truediv", "floordiv", "truncdiv", "mod"][self as usize];
        error::invalid_operation(format!(
            "`{name}` does not take the types {} and {}. Cast one of them.",
            left.dtype, right.dtype
        ))
    }

    fn divides(self) -> bool {
        !matches!(self, Self::Add | Self::Subtract | Self::Multiply)
    }
}

fn apply(call: &Call<'_>, operator: Operator) -> Result<Column> {
    let (left, right) = (call.input(0)?, call.input(1)?);
    Ok(Column { untyped: left.untyped && right.untyped, ..arithmetic(operator, left, right)? })
}

/// Either side may be one value that stands for every row.
pub fn arithmetic(operator: Operator, left: &Column, right: &Column) -> Result<Column> {
    let either = |test: fn(&DType) -> bool| test(&left.dtype) || test(&right.dtype);
    if either(|dtype| dtype.inner().is_some()) {
        return on_lists(operator, left, right);
    }
    if either(DType::is_nested) {
        return on_structs(operator, left, right);
    }
    if either(DType::is_temporal) {
        return on_times(operator, left, right);
    }
    if either(|dtype| !dtype.is_numeric() && !matches!(dtype, DType::Boolean | DType::Null)) {
        if operator != Operator::Add || either(DType::is_numeric) {
            return Err(operator.refuse(left, right));
        }
        return concatenate(left, right);
    }
    let dtype = match common_type(&[left.clone(), right.clone()])? {
        DType::Decimal { scale, .. } => return on_decimals(operator, left, right, scale),
        dtype if operator == Operator::Divide => fractional(&dtype),
        DType::Null => return Ok(Column::nulls(DType::Null, rows_of(left, right))),
        DType::Boolean if operator == Operator::Add => DType::UInt32,
        DType::Boolean => return Err(operator.refuse(left, right)),
        dtype => dtype,
    };
    let (left, right) = (cast(left, &dtype, true)?, cast(right, &dtype, true)?);
    with_number!(&dtype, T => on_numbers::<T>(operator, &left, &right))
}

fn on_numbers<T: Number>(operator: Operator, left: &Column, right: &Column) -> Result<Column> {
    let result = match operator {
        Operator::Add => map_pairs(left, right, T::add_wrapping),
        Operator::Subtract => map_pairs(left, right, T::sub_wrapping),
        Operator::Multiply => map_pairs(left, right, T::mul_wrapping),
        Operator::Divide if left.dtype.is_float() => map_pairs(left, right, T::div_wrapping),
        Operator::Divide | Operator::FloorDivide => map_pairs(left, right, T::floor_quotient),
        Operator::CutDivide => map_pairs(left, right, T::cut_quotient),
        Operator::Modulo => map_pairs(left, right, T::modulo),
    }?;
    if !operator.divides() || left.dtype.is_float() {
        return Ok(result);
    }
    let defined = match &*values::<T>(right)? {
        [divisor] => divisor.is_zero().then(|| NullBuffer::new_null(result.len())),
        divisors => Some(NullBuffer::new(BooleanBuffer::collect_bool(divisors.len(), |row| !divisors[row].is_zero()))),
    };
    masked(&result, defined)
}

fn on_decimals(operator: Operator, left: &Column, right: &Column, scale: i8) -> Result<Column> {
    let (dtype, one) = (DType::Decimal { precision: 38, scale }, power_of_ten(scale));
    let (lefts, rights) =
        (Numbers::<i128>::of(&cast(left, &dtype, true)?)?, Numbers::<i128>::of(&cast(right, &dtype, true)?)?);
    try_numbers(&dtype, rows_of(left, right), |row| {
        let Some((left, right)) = lefts.get(row).zip(rights.get(row)) else { return Ok(None) };
        let result = match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => multiply_divide(left, right, one),
            _ if right == 0 => return Err(error::compute("A decimal cannot be divided by zero.")),
            Operator::Divide => multiply_divide(left, one, right),
            Operator::FloorDivide => left.floor_quotient(right).checked_mul(one),
            Operator::CutDivide => left.cut_quotient(right).checked_mul(one),
            Operator::Modulo => Some(left.modulo(right)),
        };
        result
            .and_then(|result| fitting(result, 38))
            .map(Some)
            .ok_or_else(|| error::compute(format!("A result does not fit the type {dtype}.")))
    })
}

fn concatenate(left: &Column, right: &Column) -> Result<Column> {
    if left.dtype == DType::Binary || right.dtype == DType::Binary {
        return crate::function::binary::concatenate(left, right);
    }
    let (lefts, rights) =
        (Texts::of(&cast(left, &DType::String, true)?)?, Texts::of(&cast(right, &DType::String, true)?)?);
    written(rows_of(left, right), |row, out| {
        Ok(lefts.get(row).zip(rights.get(row)).map(|(left, right)| out.extend([left, right])).is_some())
    })
}

fn on_times(operator: Operator, left: &Column, right: &Column) -> Result<Column> {
    use {DType as T, Operator as O};
    let stored = |left: &Column, right: &Column, dtype: DType| {
        Column::reinterpret(dtype, &*on_numbers::<i64>(operator, left, right)?.array)
    };
    let is_plain = |dtype: &DType| dtype.is_integer() || dtype.is_float();
    match (operator, &left.dtype, &right.dtype) {
        (O::Add, T::Duration { .. }, other) if is_calendar(other) => on_times(operator, right, left),
        (O::Multiply, other, T::Duration { .. }) if is_plain(other) => on_times(operator, right, left),
        (O::Add | O::Subtract, T::Date, T::Duration { .. }) => {
            cast(&on_times(operator, &as_datetimes(left)?, right)?, &T::Date, true)
        }
        (O::Add | O::Subtract, T::Datetime { unit, zone }, T::Duration { unit: other }) => {
            let unit = *unit.min(other);
            let dtype = T::Datetime { unit, zone: zone.clone() };
            stored(&cast(left, &dtype, true)?, &cast(right, &T::Duration { unit }, true)?, dtype)
        }
        (O::Subtract, T::Date, T::Date) => on_times(operator, &as_datetimes(left)?, right),
        (O::Subtract, T::Date | T::Datetime { .. }, T::Date | T::Datetime { .. }) | (O::Subtract, T::Time, T::Time) => {
            let (left, right) = unify_pair(left, right)?;
            let unit = if let T::Datetime { unit, .. } = left.dtype { unit } else { TimeUnit::Nanoseconds };
            stored(&left, &right, T::Duration { unit })
        }
        (O::Add | O::Subtract | O::Modulo | O::Divide, T::Duration { .. }, T::Duration { .. }) => {
            let (left, right) = unify_pair(left, right)?;
            if operator == O::Divide {
                return arithmetic(operator, &cast(&left, &T::Float64, true)?, &cast(&right, &T::Float64, true)?);
            }
            on_numbers::<i64>(operator, &left, &right)
        }
        (O::Multiply | O::Divide, T::Duration { .. }, other) if other.is_integer() => {
            on_numbers::<i64>(operator, left, &cast(right, &T::Int64, true)?)
        }
        (O::Multiply | O::Divide, T::Duration { .. }, other) if other.is_float() => cast(
            &arithmetic(operator, &cast(left, &T::Float64, true)?, &cast(right, &T::Float64, true)?)?,
            &left.dtype,
            false,
        ),
        _ => Err(operator.refuse(left, right)),
    }
}

/// Element by element. A side that is no list meets every element of its row.
fn on_lists(operator: Operator, left: &Column, right: &Column) -> Result<Column> {
    let rows = rows_of(left, right);
    let validity = joint_validity([left, right].into_iter().filter(|side| side.dtype.inner().is_some()), rows);
    let spread = |side: &Column| {
        side.dtype.inner().map(|_| masked(&side.broadcast(rows)?, validity.clone())?.elements()).transpose()
    };
    let (lefts, rights) = (spread(left)?, spread(right)?);
    let groups = match (&lefts, &rights) {
        (Some(lefts), Some(rights)) if lefts.groups != rights.groups => {
            return Err(error::shape("Arithmetic on two lists needs them to have the same length in each row."));
        }
        (Some(side), _) | (_, Some(side)) => side.groups.clone(),
        (None, None) => return Err(operator.refuse(left, right)),
    };
    let elements = |side: &Column, own: Option<Grouped>| match own {
        Some(own) => Ok(own.column),
        None if side.len() == 1 => Ok(side.clone()),
        None => side.take(&groups.ids()),
    };
    let lists =
        Column::list(&arithmetic(operator, &elements(left, lefts)?, &elements(right, rights)?)?, &groups, validity)?;
    match (&left.dtype, &right.dtype) {
        (DType::Array { size, .. }, _) | (_, DType::Array { size, .. }) => to_array(&lists, *size),
        _ => Ok(lists),
    }
}

/// Field by field, in their order.
fn on_structs(operator: Operator, left: &Column, right: &Column) -> Result<Column> {
    let rows = rows_of(left, right);
    match (left.dtype.is_nested(), right.dtype.is_nested()) {
        (true, false) => map_fields(&left.broadcast(rows)?, |field| arithmetic(operator, field, right)),
        (false, _) => map_fields(&right.broadcast(rows)?, |field| arithmetic(operator, left, field)),
        (true, true) => {
            let (lefts, rights) = (left.fields()?, right.fields()?);
            if lefts.len() != rights.len() {
                return Err(operator.refuse(left, right));
            }
            let fields = lefts
                .into_iter()
                .zip(rights)
                .map(|((name, left), (_, right))| Ok((name, arithmetic(operator, &left, &right)?)));
            Column::structure(fields.collect::<Result<_>>()?, rows, joint_validity([left, right], rows))
        }
    }
}

/// The result has the type of the base, unless only the exponent is a float.
fn power(call: &Call<'_>) -> Result<Column> {
    let (base, exponent) = (call.input(0)?, call.input(1)?);
    if let Some(other) = [base, exponent].into_iter().find(|side| !side.dtype.is_integer() && !side.dtype.is_float()) {
        return Err(call.refuse(&other.dtype));
    }
    if let Some(fraction) = [base, exponent].into_iter().find(|side| side.dtype.is_float()) {
        let (bases, exponents) = (cast(base, &DType::Float64, true)?, cast(exponent, &DType::Float64, true)?);
        let powers = match *floats(&exponents)?.values {
            [2.0] => map_pairs(&bases, &exponents, |base: f64, _| base * base),
            [0.5] => map_pairs(&bases, &exponents, |base: f64, _| base.sqrt()),
            _ => map_pairs(&bases, &exponents, f64::powf),
        };
        return cast(&powers?, &fraction.dtype, true);
    }
    let exponents = integers(exponent)?;
    if let Some(wrong) =
        (0..exponent.len()).filter_map(|row| exponents.get(row)).find(|exponent| u32::try_from(*exponent).is_err())
    {
        return Err(error::invalid_operation(format!(
            "A whole number cannot be raised to the power {wrong}. Cast it to a float first."
        )));
    }
    with_number!(&base.dtype, T => {
        let bases = Numbers::<T>::of(base)?;
        numbers(&base.dtype, call.rows, |row| Some(bases.get(row)?.pow_wrapping(exponents.get(row)? as u32)))
    })
}
