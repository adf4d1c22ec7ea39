//! The settings that a datetime kernel is built under, and what its builders share.

use arrow::array::ArrayRef;
use flintframe_expr::coerce::widen;
use flintframe_expr::datetime::{Dialect, Zone};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use crate::Call;

#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub zone: Zone,
    /// Whether a bad value is an error rather than null.
    pub strict: bool,
    has_legacy_patterns: bool,
}

impl Mode {
    pub fn of(call: &Call<'_>) -> Result<Self> {
        Ok(Self {
            zone: Zone::session(call.settings())?,
            strict: call.ansi() && !call.name.starts_with("try_"),
            has_legacy_patterns: matches!(Dialect::of(call.settings(), Dialect::Legacy), Ok(Dialect::Legacy)),
        })
    }

    /// For work on the timestamp at `index`: one without a zone is counted as if it were in UTC.
    pub fn for_timestamp(call: &Call<'_>, index: usize) -> Result<Self> {
        let mode = Self::of(call)?;
        Ok(if *call.data_type(index) == DataType::TimestampNtz { Self { zone: Zone::UTC, ..mode } } else { mode })
    }

    /// A function whose name tells it from the same one under other settings.
    pub fn function(
        self,
        name: &str,
        kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Function {
        Function::new(&self.qualify(name), kernel)
    }

    fn qualify(self, name: &str) -> String {
        let zone = if self.zone == Zone::UTC { String::new() } else { format!("@{}", self.zone) };
        let dialect = if self.has_legacy_patterns { "legacy_" } else { "" };
        format!("{dialect}{name}{zone}{}", if self.strict { "" } else { "?" })
    }

    /// The call, run by a kernel that `check`s its values and so gives nulls of its own unless it is strict.
    pub fn checked(
        self,
        call: &Call<'_>,
        data_type: DataType,
        kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Expr {
        let nullable = !self.strict || call.args.iter().any(|arg| arg.expr.nullable());
        self.function(call.name, kernel).call(call.exprs(), data_type, nullable)
    }

    #[inline]
    pub fn check<T>(self, value: Option<T>, error: impl FnOnce() -> Error) -> Result<Option<T>> {
        if value.is_none() && self.strict { Err(error()) } else { Ok(value) }
    }
}

pub(super) fn is_timestamp(data_type: &DataType) -> bool {
    matches!(data_type, DataType::Timestamp | DataType::TimestampNtz)
}

/// Leaves either kind of timestamp as it is, and casts anything else to one with a zone.
pub(super) fn coerce_timestamp(call: &mut Call<'_>, index: usize) -> Result<()> {
    if is_timestamp(call.data_type(index)) { Ok(()) } else { call.coerce(index, &DataType::Timestamp) }
}

/// Casts an argument that must be a null or of a type that passes the test: Spark converts nothing else here.
pub(super) fn require(
    call: &mut Call<'_>,
    index: usize,
    to: &DataType,
    test: impl Fn(&DataType) -> bool,
) -> Result<()> {
    if *call.data_type(index) != DataType::Null && !test(call.data_type(index)) {
        return Err(call.wrong_type(index, to.sql()));
    }
    convert(call, index, to)
}

pub(super) fn convert(call: &mut Call<'_>, index: usize, to: &DataType) -> Result<()> {
    call.args[index].expr = widen(call.expr(index).clone(), to, call.settings())?;
    Ok(())
}

/// Names the result as a call of another function.
pub(super) fn rename(call: &mut Call<'_>, name: &str) {
    call.label = Some(format!("{name}{}", &call.default_label()[call.name.len()..]));
}

/// A result that is `None` when it does not fit its type.
#[inline]
pub(super) fn in_range<T>(value: Option<T>, what: &str) -> Result<Option<T>> {
    match value {
        None => Err(Error::arithmetic(
            "DATETIME_OVERFLOW",
            format!("The result of {what} is beyond the range of its type."),
        )),
        some => Ok(some),
    }
}

pub(super) fn out_of_bounds(message: String) -> Error {
    Error::datetime("DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION", message)
}
