//! The checks and casts that functions over arrays and maps share.

use flintframe_expr::{Expr, coerce};
use flintframe_plan::{DataType, Error, Result, Settings};

use crate::Call;

/// Casts an argument to a type that is already known to hold it.
pub(crate) fn cast_argument(call: &mut Call<'_>, index: usize, to: &DataType) -> Result<()> {
    call.args[index].expr = coerce::widen(call.expr(index).clone(), to, call.settings())?;
    Ok(())
}

/// Refuses an argument, if it is given, unless it has exactly this type or is a bare null.
pub(crate) fn expect_type(call: &mut Call<'_>, index: usize, expected: &DataType) -> Result<()> {
    match call.args.get(index).map(|arg| arg.expr.data_type()) {
        Some(DataType::Null) => cast_argument(call, index, expected),
        Some(other) if other != expected => Err(call.wrong_type(index, expected.sql())),
        _ => Ok(()),
    }
}

/// Widens a smaller integer to `INT`, and refuses anything else.
pub(super) fn expect_position(call: &mut Call<'_>, index: usize) -> Result<()> {
    match call.data_type(index) {
        DataType::Byte | DataType::Short | DataType::Int => cast_argument(call, index, &DataType::Int),
        _ => Err(call.wrong_type(index, "INT")),
    }
}

/// The element type of an argument that must be an array, and whether it holds nulls.
pub(crate) fn element_type(call: &Call<'_>, index: usize) -> Result<(DataType, bool)> {
    match call.data_type(index) {
        DataType::Array { element, contains_null } => Ok(((**element).clone(), *contains_null)),
        _ => Err(call.wrong_type(index, "an array")),
    }
}

/// As `element_type`, where a bare null passes for an array.
pub(crate) fn accept_array(call: &mut Call<'_>, index: usize) -> Result<(DataType, bool)> {
    if call.data_type(index) == &DataType::Null {
        cast_argument(call, index, &DataType::array(DataType::Null, true))?;
    }
    element_type(call, index)
}

/// The key and value types of an argument that must be a map, and whether its values can be null.
pub(super) fn entry_types(call: &Call<'_>, index: usize) -> Result<(DataType, DataType, bool)> {
    match call.data_type(index) {
        DataType::Map { key, value, value_contains_null } => {
            Ok(((**key).clone(), (**value).clone(), *value_contains_null))
        }
        _ => Err(call.wrong_type(index, "a map")),
    }
}

/// As `entry_types`, where a bare null passes for a map.
pub(super) fn accept_map(call: &mut Call<'_>, index: usize) -> Result<(DataType, DataType, bool)> {
    if call.data_type(index) == &DataType::Null {
        cast_argument(call, index, &DataType::map(DataType::Null, DataType::Null, true))?;
    }
    entry_types(call, index)
}

pub(crate) fn expect_orderable(call: &Call<'_>, data_type: &DataType) -> Result<()> {
    if data_type.is_orderable() {
        return Ok(());
    }
    let message = format!("`{}` compares values, but those of {} cannot be compared.", call.name, data_type.sql());
    Err(Error::analysis("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE", message))
}

/// How far two types may be widened to meet. Spark decides this alike in both of its modes, and never through strings.
#[derive(Clone, Copy)]
pub(super) enum Widening {
    Tightest,
    /// Also to a decimal or a double that is wider than both.
    Numeric,
}

impl Widening {
    pub fn meet(self, left: &DataType, right: &DataType, settings: &Settings) -> Option<DataType> {
        let mut legacy = settings.clone();
        legacy.ansi = false;
        match self {
            Self::Tightest => coerce::tightest_type(left, right, &legacy),
            Self::Numeric => coerce::common_type_without_strings(&[left.clone(), right.clone()], &legacy),
        }
    }
}

/// Gives one type to the elements or keys of the first argument, and to the value at `index`. Returns that type.
pub(super) fn match_member(call: &mut Call<'_>, index: usize, widening: Widening) -> Result<DataType> {
    let (member, class) = match call.data_type(0) {
        DataType::Map { key, .. } => ((**key).clone(), "DATATYPE_MISMATCH.MAP_FUNCTION_DIFF_TYPES"),
        _ => (element_type(call, 0)?.0, "DATATYPE_MISMATCH.ARRAY_FUNCTION_DIFF_TYPES"),
    };
    let common =
        widening.meet(&member, call.data_type(index), call.settings()).ok_or_else(|| different_types(call, class))?;
    let collection = match call.data_type(0) {
        DataType::Map { value, value_contains_null, .. } => {
            DataType::map(common.clone(), (**value).clone(), *value_contains_null)
        }
        _ => DataType::array(common.clone(), element_type(call, 0)?.1),
    };
    cast_argument(call, 0, &collection)?;
    cast_argument(call, index, &common)?;
    Ok(common)
}

/// These expressions in their common type, which is void when there are none.
pub(super) fn unify(call: &Call<'_>, exprs: Vec<Expr>, class: &'static str) -> Result<(Vec<Expr>, DataType)> {
    if exprs.is_empty() {
        return Ok((exprs, DataType::Null));
    }
    coerce::unify(exprs, call.settings())?.ok_or_else(|| different_types(call, class))
}

#[cold]
pub(crate) fn different_types(call: &Call<'_>, class: &'static str) -> Error {
    let types: Vec<_> = call.args.iter().take(16).map(|arg| arg.expr.data_type().sql()).collect();
    Error::analysis(
        class,
        format!(
            "The arguments of `{}` do not go together: their types are {}. Cast them first.",
            call.name,
            types.join(", ")
        ),
    )
}
