//! Comparisons of `CHAR(n)` columns, whose values are padded with spaces.

use flintframe_expr::Expr;
use flintframe_plan::{DataType, Result};

use super::{Binder, Term};

pub(super) fn is_comparison(name: &str) -> bool {
    matches!(name, "=" | "==" | "!=" | "<>" | "<" | "<=" | ">" | ">=" | "<=>" | "in" | "between")
}

fn char_length(term: &Term) -> Option<usize> {
    let metadata: serde_json::Value = serde_json::from_str(term.source.as_ref()?.metadata.as_deref()?).ok()?;
    metadata.get("__CHAR_VARCHAR_TYPE_STRING")?.as_str()?.strip_prefix("char(")?.strip_suffix(')')?.parse().ok()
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
