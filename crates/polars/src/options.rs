//! The constant parameters of a function or an operation.

use flintframe_plan::Result;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::error;

/// A JSON object, under the camelCase names of the API. A missing key and a null are the same.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
pub struct Options(pub Map<String, Value>);

impl Options {
    /// Any type that JSON can give: `bool`, `i64`, `usize`, `f64`, `&str`, `DType`, `Vec<_>`, or an enum of choices.
    pub fn get<'a, T: Deserialize<'a>>(&'a self, key: &str) -> Result<Option<T>> {
        let read = |value: &'a Value| {
            T::deserialize(value).map_err(|cause| error::value(format!("`{key}` cannot be {value}: {cause}.")))
        };
        self.0.get(key).filter(|value| !value.is_null()).map(read).transpose()
    }

    pub fn or<'a, T: Deserialize<'a>>(&'a self, key: &str, default: T) -> Result<T> {
        Ok(self.get(key)?.unwrap_or(default))
    }

    pub fn required<'a, T: Deserialize<'a>>(&'a self, key: &str) -> Result<T> {
        self.get(key)?.ok_or_else(|| error::wrong_type(format!("`{key}` is required.")))
    }

    /// False unless it is given.
    pub fn flag(&self, key: &str) -> Result<bool> {
        self.or(key, false)
    }

    /// A flag for each of `count` columns, given as one for all or as a list.
    pub fn flags(&self, key: &str, count: usize) -> Result<Vec<bool>> {
        if !self.0.get(key).is_some_and(Value::is_array) {
            return Ok(vec![self.flag(key)?; count]);
        }
        match self.required::<Vec<bool>>(key)? {
            flags if flags.len() == count => Ok(flags),
            flags if flags.len() == 1 => Ok(vec![flags[0]; count]),
            flags => Err(error::value(format!("`{key}` has {} entries, for {count} columns.", flags.len()))),
        }
    }
}
