//! The casts that Spark puts on the two sides of an operator.

use flintframe_expr::Expr;
use flintframe_expr::coerce::{decimal_of, tightest_type, widen, wider_type};
use flintframe_plan::{DataType, Error, Result};

use crate::Call;

impl Call<'_> {
    /// Names the result `(left symbol right)`.
    pub(super) fn label_infix(&mut self, symbol: &str) {
        self.label = Some(format!("({} {symbol} {})", self.args[0].label, self.args[1].label));
    }

    pub(super) fn widen(&mut self, index: usize, to: &DataType) -> Result<()> {
        self.args[index].expr = widen(self.expr(index).clone(), to, self.settings())?;
        Ok(())
    }

    pub(super) fn widen_both(&mut self, to: &DataType) -> Result<()> {
        self.widen(0, to)?;
        self.widen(1, to)
    }

    pub(super) fn both(&self, test: impl Fn(&DataType) -> bool) -> bool {
        test(self.data_type(0)) && test(self.data_type(1))
    }

    /// The side that passes the test, the left one first.
    pub(super) fn side(&self, test: impl Fn(&DataType) -> bool) -> Option<usize> {
        (0..2).find(|side| test(self.data_type(*side)))
    }

    /// Reads text in arithmetic: in ANSI mode as what the other side is, and else as a double.
    pub(super) fn promote_text(&mut self) -> Result<()> {
        let Some(side) = self.side(|each| *each == DataType::String) else { return Ok(()) };
        if !self.ansi() {
            self.widen(side, &DataType::Double)?;
            return self.promote_text();
        }
        wider_type(self.data_type(0), self.data_type(1), self.settings())
            .map_or(Ok(()), |common| self.widen_both(&common))
    }

    /// Beside a decimal, an integer becomes a decimal, and a float makes both sides doubles.
    pub(super) fn promote_decimal(&mut self) -> Result<()> {
        let Some(other) = self.side(is_decimal).map(|side| 1 - side) else { return Ok(()) };
        match decimal_of(self.data_type(other)) {
            Some((precision, scale)) => {
                self.widen(other, &DataType::decimal(self.literal_digits(other).unwrap_or(precision), scale))
            }
            None if self.data_type(other).is_floating() => self.widen_both(&DataType::Double),
            None => Ok(()),
        }
    }

    /// An integer that is written out takes only the digits that it has. The label tells it from a folded cast.
    fn literal_digits(&self, index: usize) -> Option<u8> {
        let counts = matches!(self.data_type(index), DataType::Short | DataType::Int | DataType::Long)
            && self.expr(index).as_literal().is_some()
            && !self.settings().is("spark.sql.legacy.literal.pickMinimumPrecision", "false");
        let value: i64 = self.args[index].label.parse().ok().filter(|_| counts)?;
        Some(value.unsigned_abs().checked_ilog10().unwrap_or(0) as u8 + 1)
    }

    /// Brings both sides to one type that the operator takes, and returns it. Two voids become `default`.
    pub(super) fn meet(
        &mut self,
        takes: fn(&DataType) -> bool,
        expected: &str,
        default: &DataType,
    ) -> Result<DataType> {
        let common = match tightest_type(self.data_type(0), self.data_type(1), self.settings()) {
            Some(DataType::Null) => default.clone(),
            Some(common) if takes(&common) => common,
            _ if self.data_type(0) != self.data_type(1) => return Err(self.different_operands()),
            _ => {
                let (name, actual) = (self.name, self.data_type(0).sql());
                let message = format!(
                    "`{name}` takes {expected}, but both sides of {} are {actual}. Cast them first.",
                    self.written()
                );
                return Err(Error::analysis("DATATYPE_MISMATCH.BINARY_OP_WRONG_TYPE", message));
            }
        };
        self.widen_both(&common)?;
        Ok(common)
    }

    fn written(&self) -> String {
        self.label.clone().unwrap_or_else(|| self.default_label())
    }

    pub(super) fn different_operands(&self) -> Error {
        let (left, right) = (self.data_type(0).sql(), self.data_type(1).sql());
        let message = format!(
            "The sides of {} are {left} and {right}, which do not go together. Cast one of them.",
            self.written()
        );
        Error::analysis("DATATYPE_MISMATCH.BINARY_OP_DIFF_TYPES", message)
    }

    /// The error for values that must have one type.
    pub(super) fn different_types(&self, values: &[Expr]) -> Error {
        let mut types: Vec<String> = values.iter().map(|value| value.data_type().sql()).collect();
        types.sort();
        types.dedup();
        let message = format!(
            "The values of `{}` must have a type in common, but are {}. Cast them to one.",
            self.name,
            types.join(" and ")
        );
        Error::analysis("DATATYPE_MISMATCH.DATA_DIFF_TYPES", message)
    }

    pub(super) fn require_orderable(&self, data_type: &DataType) -> Result<()> {
        if data_type.is_orderable() {
            return Ok(());
        }
        let message = format!("`{}` cannot compare values of {}, which have no order.", self.name, data_type.sql());
        Err(Error::analysis("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE", message))
    }
}

pub(super) fn is_decimal(data_type: &DataType) -> bool {
    matches!(data_type, DataType::Decimal { .. })
}

/// Whether arithmetic on this type belongs with dates and intervals.
pub(super) fn is_temporal(data_type: &DataType) -> bool {
    use DataType::*;
    data_type.is_ansi_interval()
        || matches!(
            data_type,
            Date | Timestamp | TimestampNtz | DataType::TimestampNanos { .. } | Time { .. } | CalendarInterval
        )
}
