//! The schemas and options that the functions of every format take.

use arrow::array::{Array, ArrayRef, AsArray};
use flintframe_expr::{Args, Expr, Function};
use flintframe_formats::records::{Mode, Tolerance};
use flintframe_formats::{OptionReader, type_json};
use flintframe_plan::{DataType, Error, Options, Result};

use crate::Call;

/// The options that a call was given, as a constant map.
#[derive(Default)]
pub(super) struct Given(Options);

impl Given {
    pub fn at(call: &Call<'_>, index: usize) -> Result<Self> {
        let Some(argument) = call.args.get(index) else { return Ok(Self(Options::new())) };
        let refuse = |class, fault: &str| {
            Err(Error::analysis(
                class,
                format!(
                    "The options of `{}` must be {fault}, as in map('mode', 'FAILFAST'), but are {}.",
                    call.name, argument.label
                ),
            ))
        };
        if !matches!(argument.expr.data_type(), DataType::Map { .. }) || !argument.expr.is_constant() {
            return refuse("INVALID_OPTIONS.NON_MAP_FUNCTION", "a constant map");
        }
        let map = argument.expr.evaluate_constant()?;
        let entries = map.as_map().value(0);
        match (entries.column(0).as_string_view_opt(), entries.column(1).as_string_view_opt()) {
            (Some(keys), Some(values)) => Ok(Self(
                keys.iter().zip(values).filter_map(|(key, value)| Some((key?.into(), value?.into()))).collect(),
            )),
            _ if entries.is_empty() => Ok(Self(Options::new())),
            _ => refuse("INVALID_OPTIONS.NON_STRING_TYPE", "strings"),
        }
    }

    /// Sets an option that the function decides, whatever was given.
    #[must_use]
    pub fn with(mut self, key: &str, value: &str) -> Self {
        self.0.retain(|name, _| !name.eq_ignore_ascii_case(key));
        self.0.insert(key.into(), value.into());
        self
    }

    /// Drops the patterns that no part of the type uses, since Spark does not check those.
    #[must_use]
    pub fn for_type(mut self, data_type: &DataType) -> Self {
        for (key, user) in [
            ("dateFormat", DataType::Date),
            ("timestampFormat", DataType::Timestamp),
            ("timestampNTZFormat", DataType::TimestampNtz),
        ] {
            if !data_type.contains(&|part| *part == user || *part == DataType::Variant) {
                self.0.retain(|name, _| !name.eq_ignore_ascii_case(key));
            }
        }
        self
    }

    pub fn reader<'a, 'b: 'a>(&'a self, call: &Call<'b>) -> OptionReader<'a> {
        OptionReader::new(&self.0, call.settings())
    }

    /// A kernel over the first argument, which alone shows in the column's name.
    pub fn kernel(
        &self,
        call: &mut Call<'_>,
        data_type: DataType,
        kernel: impl Fn(&Args<'_>) -> Result<ArrayRef> + Send + Sync + 'static,
    ) -> Expr {
        call.args.truncate(1);
        let name = format!("{}[{}]{:?}", call.name, call.settings().time_zone, self.0);
        Function::new(&name, kernel).call(call.exprs(), data_type, true)
    }
}

/// The type that a constant string spells, as DDL or as JSON, with nulls allowed at every level.
pub(super) fn schema(call: &Call<'_>, index: usize) -> Result<DataType> {
    let argument = &call.args[index];
    let is_text = argument.expr.is_constant() && *argument.expr.data_type() == DataType::String;
    let Some(text) = is_text.then(|| argument.expr.constant_text()).transpose()?.flatten() else {
        let message = format!(
            "The schema of `{}` must be a constant string such as 'a INT', but is {}.",
            call.name, argument.label
        );
        return Err(Error::analysis("INVALID_SCHEMA.NON_STRING_LITERAL", message));
    };
    let data_type = type_json::parse(&text).map_or_else(|| parse_ddl(&text, call), Ok)?;
    if data_type != data_type.without_lengths() && !call.settings().flag("spark.sql.legacy.charVarcharAsString") {
        let message = format!("The schema of `{}` cannot hold CHAR or VARCHAR. Use STRING.", call.name);
        return Err(Error::analysis("UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING", message));
    }
    Ok(data_type.without_lengths().as_nullable())
}

/// Spark tries the text as one type first, so any fault in a list of columns is a fault of syntax.
fn parse_ddl(text: &str, call: &Call<'_>) -> Result<DataType> {
    let is_list =
        text.trim().split(['<', '(']).next().is_some_and(|start| start.trim_end().contains(char::is_whitespace));
    flintframe_sql::parse_schema_with(text, call.settings()).map_err(|error| match error.class() {
        "UNSUPPORTED_DATATYPE" if is_list => Error::parse("PARSE_SYNTAX_ERROR", error.message()),
        _ => error,
    })
}

/// A function gives a value for each row, so it cannot drop one.
pub(super) fn check_tolerance(
    call: &Call<'_>,
    options: &Given,
    tolerance: &Tolerance,
    data_type: &DataType,
) -> Result<()> {
    match data_type {
        _ if tolerance.mode == Mode::DropMalformed => Err(unsupported_mode(call)),
        DataType::Struct { fields } => {
            tolerance.check_variant_column(options.reader(call).text("singleVariantColumn"), fields)?;
            tolerance.check(fields)
        }
        _ => Ok(()),
    }
}

pub(super) fn unsupported_mode(call: &Call<'_>) -> Error {
    Error::analysis("PARSE_MODE_UNSUPPORTED", format!("The mode of `{}` must be PERMISSIVE or FAILFAST.", call.name))
}

/// An argument that must be a string already, since Spark casts nothing to one here.
pub(super) fn expect_text(call: &mut Call<'_>, index: usize) -> Result<()> {
    match call.data_type(index) {
        DataType::String | DataType::Null => call.coerce(index, &DataType::String),
        _ => Err(call.wrong_type(index, "STRING")),
    }
}

/// A `schema_of_` function: the DDL of the type that is inferred from a constant sample.
pub(super) fn schema_of(
    call: &mut Call<'_>,
    infer: impl FnOnce(&str, &Given, &Call<'_>) -> Result<DataType>,
) -> Result<Expr> {
    let options = Given::at(call, 1)?;
    call.constant(0)?;
    expect_text(call, 0)?;
    let Some(sample) = call.expr(0).constant_text()? else {
        return Err(Error::analysis(
            "DATATYPE_MISMATCH.UNEXPECTED_NULL",
            format!("The sample of `{}` cannot be null.", call.name),
        ));
    };
    call.args.truncate(1);
    Ok(Expr::string(infer(&sample, &options, call)?.sql()))
}

/// Maps each entry that is not null to the text that `write` appends, or to null with `false`.
pub(super) fn write_each(
    array: &dyn Array,
    mut write: impl FnMut(usize, &mut String) -> Result<bool>,
) -> Result<ArrayRef> {
    let (mut texts, mut text) = (arrow::array::StringViewBuilder::with_capacity(array.len()), String::new());
    for row in 0..array.len() {
        text.clear();
        let is_present = array.is_valid(row) && write(row, &mut text)?;
        texts.append_option(is_present.then_some(&text));
    }
    Ok(std::sync::Arc::new(texts.finish()))
}
