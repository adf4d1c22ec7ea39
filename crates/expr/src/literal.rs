//! Constants in typed expressions.

use std::fmt;
use std::hash::{Hash, Hasher};

use arrow::array::{Array, ArrayRef, AsArray, new_null_array};
use arrow::util::display::array_value_to_string;
use flintframe_plan::{DataType, Result};

use crate::kernel::{Input, Output, Reader};
use crate::layout::arrow_type;
use crate::{Expr, ExprKind, Rows, Value};

/// One value, as an array of length one.
#[derive(Clone, Debug)]
pub struct Constant(ArrayRef);

impl Constant {
    pub fn array(&self) -> &ArrayRef {
        &self.0
    }

    pub fn is_null(&self) -> bool {
        self.0.logical_null_count() > 0
    }
}

impl Expr {
    /// The array must have one entry, in the type's layout.
    pub fn literal(array: ArrayRef, data_type: DataType) -> Self {
        let constant = Constant(array);
        let nullable = constant.is_null();
        Self::new(ExprKind::Literal(constant), Vec::new(), data_type, nullable)
    }

    /// A literal from the native value behind its type: `i32` for a date, `i128` for a decimal.
    pub fn of<T: Output>(value: T, data_type: DataType) -> Self {
        Self::literal(T::array(vec![value], None, &arrow_type(&data_type)), data_type)
    }

    pub fn null(data_type: DataType) -> Self {
        Self::literal(new_null_array(&arrow_type(&data_type), 1), data_type)
    }

    pub fn boolean(value: bool) -> Self {
        Self::of(value, DataType::Boolean)
    }

    pub fn int(value: i32) -> Self {
        Self::of(value, DataType::Int)
    }

    pub fn long(value: i64) -> Self {
        Self::of(value, DataType::Long)
    }

    pub fn double(value: f64) -> Self {
        Self::of(value, DataType::Double)
    }

    pub fn string(value: impl Into<String>) -> Self {
        Self::of(value.into(), DataType::String)
    }

    pub fn as_literal(&self) -> Option<&Constant> {
        match self.kind() {
            ExprKind::Literal(constant) => Some(constant),
            _ => None,
        }
    }

    /// The value of a literal `true` or `false`.
    pub fn as_boolean(&self) -> Option<bool> {
        self.as_literal()?.0.as_boolean_opt()?.iter().next()?
    }

    /// The one value of an expression that `is_constant`, as an array of length one.
    pub fn evaluate_constant(&self) -> Result<ArrayRef> {
        Ok(Rows::with_one(|rows| self.evaluate(rows))?.array)
    }

    /// The native value of an expression that `is_constant`; `None` for null.
    pub fn constant<T>(&self) -> Result<Option<T>>
    where
        T: for<'a> Input<Item<'a> = T>,
    {
        let value = Value::scalar(self.evaluate_constant()?);
        Ok(Reader::<T>::new(&value)?.get(0))
    }

    /// The text of a string expression that `is_constant`; `None` for null.
    pub fn constant_text(&self) -> Result<Option<String>> {
        let value = Value::scalar(self.evaluate_constant()?);
        Ok(Reader::<crate::kernel::Text>::new(&value)?.get(0).map(str::to_owned))
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_data() == other.0.to_data()
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        if self.is_null() {
            return;
        }
        if let Some(strings) = self.0.as_string_view_opt() {
            strings.value(0).hash(state);
        } else if let Some(width) = self.0.data_type().primitive_width() {
            let data = self.0.to_data();
            data.buffers()[0][data.offset() * width..][..width].hash(state);
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match array_value_to_string(&self.0, 0) {
            _ if self.is_null() => f.write_str("NULL"),
            Ok(text) if self.0.as_string_view_opt().is_some() => write!(f, "'{text}'"),
            Ok(text) => f.write_str(&text),
            Err(_) => f.write_str("?"),
        }
    }
}
