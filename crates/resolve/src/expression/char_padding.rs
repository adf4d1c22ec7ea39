//! Comparisons of `CHAR(n)` columns, whose values are padded with spaces.

use flintframe_expr::Expr;
use flintframe_plan::{DataType, Result, Settings};

use super::{Binder, Term};
use crate::catalog;

pub(super) fn is_comparison(name: &str) -> bool {
    matches!(name, "=" | "==" | "!=" | "<>" | "<" | "<=" | ">" | ">=" | "<=>" | "in" | "between")
}

/// The type of a table's column, or of a part of one, if there is a `CHAR` or a `VARCHAR` in it.
fn declared_type(term: &Term) -> Option<DataType> {
    term.declared.clone().or_else(|| catalog::declared_type(term.source.as_ref()?.metadata.as_deref()?))
}

/// The declared type of the field, the element or the value that a key takes from a term.
pub(super) fn declared_part(term: &Term, key: &Term, settings: &Settings) -> Option<DataType> {
    match declared_type(term)? {
        DataType::Struct { fields } => {
            Some(fields.iter().find(|field| settings.same_name(&field.name, &key.label))?.data_type.clone())
        }
        DataType::Array { element, .. } if key.expr.data_type().is_integral() => Some((*element).clone()),
        DataType::Map { value, .. } => Some((*value).clone()),
        _ => None,
    }
}

fn char_length(term: &Term) -> Option<usize> {
    let DataType::Char { length } = declared_type(term)? else { return None };
    Some(length as usize)
}

impl Binder<'_, '_> {
    /// Pads `CHAR` columns, and the constants that they are compared with, to one length.
    pub(super) fn pad_chars(&self, operands: &mut [Term]) -> Result<()> {
        if operands.iter().all(|operand| char_length(operand).is_none()) {
            return Ok(());
        }
        let mut longest = 0;
        for operand in operands.iter() {
            longest = longest.max(match (char_length(operand), operand.expr.data_type()) {
                (Some(length), _) => length,
                (None, DataType::String) if operand.expr.is_constant() => {
                    operand.expr.constant_text()?.map_or(0, |text| text.chars().count())
                }
                (None, DataType::Null) => 0,
                _ => return Ok(()),
            });
        }
        for operand in operands {
            operand.expr = self.resolver.call("rpad", vec![operand.expr.clone(), Expr::int(longest as i32)])?;
        }
        Ok(())
    }
}
