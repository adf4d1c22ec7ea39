//! Dates and timestamps to and from text.

use flintframe_expr::cast::{CastMode, cast};
use flintframe_expr::datetime::{Dialect, MICROS_PER_SECOND, Pattern};
use flintframe_expr::kernel::Text;
use flintframe_expr::{Expr, Function};
use flintframe_plan::{DataType, Error, Result};

use super::mode::{Mode, convert, in_range, is_timestamp};
use super::nanos::drop_nanos;
use crate::collection::types::expect_type;
use crate::string::Compiled;
use crate::{Call, Definition, define};

const DEFAULT_PATTERN: &str = "yyyy-MM-dd HH:mm:ss";

pub(super) static FUNCTIONS: &[Definition] = &[
    define("date_format", "timestamp fmt", date_format),
    define("from_unixtime", "unix_time fmt?", from_unixtime),
    define("to_date try_to_date", "date_str fmt?", |call| parse(call, DataType::Date)),
    define("to_timestamp try_to_timestamp", "timestamp_str fmt?", |call| parse(call, call.settings().timestamp_type())),
    define("to_timestamp_ltz", "timestamp_str fmt?", |call| parse(call, DataType::Timestamp)),
    define("to_timestamp_ntz", "timestamp_str fmt?", |call| parse(call, DataType::TimestampNtz)),
    define("unix_timestamp", "timeExp? fmt?", unix_timestamp),
    define("to_unix_timestamp", "timeExp fmt?", unix_timestamp),
];

/// The second argument as a pattern.
pub(super) fn patterns(
    call: &mut Call<'_>,
    compile: impl Fn(&str) -> Result<Pattern> + Send + Sync + 'static,
) -> Result<Compiled<Pattern>> {
    call.coerce(1, &DataType::String)?;
    Ok(Compiled::new(call.expr(1), compile))
}

fn dialect(call: &Call<'_>) -> Result<Dialect> {
    Dialect::of(call.settings(), Dialect::Legacy)
}

fn date_format(call: &mut Call<'_>) -> Result<Expr> {
    if matches!(call.data_type(0), DataType::Time { .. }) {
        let patterns = patterns(call, Pattern::for_formatting)?;
        return Ok(call.kernel(DataType::String, move |args| {
            let mut patterns = patterns.cache();
            args.map_text::<(i64, Text)>(|(nanos, pattern), out| match patterns.get(pattern)?.format_time(out, nanos) {
                Ok(()) => Ok(true),
                Err(error) => Err(Error::runtime("INVALID_PARAMETER_VALUE.PATTERN", error.message())),
            })
        }));
    }
    call.coerce(0, &DataType::Timestamp)?;
    let function = formatter(call, 1)?;
    Ok(call.apply(function, DataType::String))
}

fn from_unixtime(call: &mut Call<'_>) -> Result<Expr> {
    call.default(1, Expr::string(DEFAULT_PATTERN), DEFAULT_PATTERN);
    call.coerce(0, &DataType::Long)?;
    Ok(formatter(call, MICROS_PER_SECOND)?.call(call.exprs(), DataType::String, true))
}

/// Formats a count of `unit` microseconds since 1970.
fn formatter(call: &mut Call<'_>, unit: i64) -> Result<Function> {
    let (mode, dialect) = (Mode::of(call)?, dialect(call)?);
    let patterns = patterns(call, move |text| dialect.for_formatting(text))?;
    Ok(mode.function(call.name, move |args| {
        let mut patterns = patterns.cache();
        args.map_text::<(i64, Text)>(|(count, pattern), out| {
            let instant = in_range(count.checked_mul(unit), "`from_unixtime`")?.unwrap_or_default();
            patterns.get(pattern)?.format_timestamp(out, instant, mode.zone).map(|()| true)
        })
    }))
}

/// Leaves a date or a timestamp as it is and reads anything else as text. Tells whether it is text.
fn coerce_source(call: &mut Call<'_>) -> Result<bool> {
    drop_nanos(call, 0)?;
    let is_text = !is_timestamp(call.data_type(0)) && *call.data_type(0) != DataType::Date;
    if is_text {
        call.coerce(0, &DataType::String)?;
    }
    Ok(is_text)
}

fn parse(call: &mut Call<'_>, to: DataType) -> Result<Expr> {
    let mode = Mode::of(call)?;
    let counts_seconds = call.count() == 1 && to == DataType::Timestamp && call.data_type(0).is_numeric();
    let is_text = !counts_seconds && coerce_source(call)?;
    if call.count() == 2 && is_text {
        let kind = if to == DataType::Date { call.settings().timestamp_type() } else { to.clone() };
        return cast(parse_by_pattern(call, kind)?, &to, CastMode::Ansi, call.settings());
    }
    let value =
        cast(call.expr(0).clone(), &to, if mode.strict { CastMode::Ansi } else { CastMode::Legacy }, call.settings())?;
    // A value that is not text needs no pattern, which then counts only towards its nullability.
    let may_be_null = call.args.get(1).is_some_and(|pattern| !mode.strict || pattern.expr.nullable());
    Ok(value.with_type(to, value.nullable() || may_be_null))
}

/// Spark has one error class for every bad pattern of a timestamp without a zone.
fn local_pattern(text: &str) -> Result<Pattern> {
    Pattern::for_parsing(text).map_err(|error| match error.is_recoverable() {
        true => Error::runtime("INVALID_DATETIME_PATTERN.WITH_SUGGESTION", error.message()),
        false => error,
    })
}

fn parse_by_pattern(call: &mut Call<'_>, kind: DataType) -> Result<Expr> {
    let (mode, is_local) = (Mode::of(call)?, kind == DataType::TimestampNtz);
    let dialect = dialect(call)?;
    let patterns = patterns(call, move |text| if is_local { local_pattern(text) } else { dialect.for_parsing(text) })?;
    Ok(mode.checked(call, kind, move |args| {
        let mut patterns = patterns.cache();
        args.map::<(Text, Text), i64>(|(text, pattern)| {
            let compiled = patterns.get(pattern)?;
            let parsed = if is_local { compiled.parse_timestamp_ntz(text)? } else { compiled.parse_timestamp(text, mode.zone)? };
            mode.check(parsed, || {
                let message = format!("'{text}' is not a valid date or time in the pattern '{pattern}'. `try_to_timestamp` gives null instead.");
                Error::datetime("CANNOT_PARSE_TIMESTAMP", message)
            })
        })
    }))
}

fn unix_timestamp(call: &mut Call<'_>) -> Result<Expr> {
    call.default(0, Expr::of(call.environment.now, DataType::Timestamp), "current_timestamp()");
    call.default(1, Expr::string(DEFAULT_PATTERN), DEFAULT_PATTERN);
    drop_nanos(call, 0)?;
    expect_type(call, 1, &DataType::String)?;
    if !matches!(call.data_type(0), DataType::String | DataType::Date | DataType::Null)
        && !is_timestamp(call.data_type(0))
    {
        return Err(call.wrong_type(0, "a string, a date or a timestamp"));
    }
    if *call.data_type(0) == DataType::Date {
        convert(call, 0, &DataType::Timestamp)?;
    }
    let instant =
        if coerce_source(call)? { parse_by_pattern(call, DataType::Timestamp)? } else { call.expr(0).clone() };
    let nullable = !call.ansi() || instant.nullable() || call.expr(1).nullable();
    let function = Function::new("whole_seconds", |args| {
        args.map::<(i64,), i64>(|(micros,)| Ok(Some(micros / MICROS_PER_SECOND)))
    });
    Ok(function.infallible().call(vec![instant], DataType::Long, nullable))
}
