//! Reading CSV: the first rows are read as text for the names and types, then all of them as those.

use arrow::array::{AsArray, StringViewArray};
use flintframe_plan::Result;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::{Scan, as_parsed, converted, flow_of};
use crate::column::Column;
use crate::dtype::{DType, Field, Name, TimeUnit};
use crate::error;
use crate::expr::Expr;
use crate::flow::Flow;
use crate::frame::{Frame, find};
use crate::function::cast;

#[derive(Deserialize)]
#[serde(untagged)]
enum NullValues {
    One(String),
    Many(Vec<String>),
    ByColumn(std::collections::HashMap<String, String>),
}

impl NullValues {
    fn of(&self, column: &str) -> &[String] {
        match self {
            Self::One(text) => std::slice::from_ref(text),
            Self::Many(texts) => texts,
            Self::ByColumn(texts) => texts.get(column).map_or(&[], std::slice::from_ref),
        }
    }
}

impl Scan<'_> {
    pub(super) fn csv(&self) -> Result<Flow> {
        let options = self.options;
        let (has_header, is_lenient) = (options.or("hasHeader", true)?, options.flag("ignoreErrors")?);
        let quote = if options.0.get("quoteChar") == Some(&Json::Null) { "" } else { options.or("quoteChar", "\"")? };
        let (lines, rows) =
            (options.or::<usize>("skipLines", 0)?.to_string(), options.or::<usize>("skipRows", 0)?.to_string());
        let nulls = options.or("nullValues", NullValues::Many(Vec::new()))?;
        let mut dialect = vec![
            ("sep", options.or("separator", ",")?),
            ("quote", quote),
            ("escape", quote),
            ("comment", options.or("commentPrefix", "")?),
            ("multiLine", "true"),
            ("validText", if options.or("encoding", "")?.ends_with("lossy") { "false" } else { "true" }),
            ("skipLines", &*lines),
            ("skipRecords", &*rows),
            ("nanValue", "NaN"),
            ("positiveInf", "inf"),
            ("negativeInf", "-inf"),
        ];
        dialect.extend(options.get("eolChar")?.filter(|end| *end != "\n").map(|end| ("lineSep", end)));
        dialect.extend(
            options.get::<&str>("encoding")?.filter(|name| !name.starts_with("utf8")).map(|name| ("encoding", name)),
        );
        let no_data = || error::no_data("The CSV file is empty. Pass {raiseIfEmpty: false} to get an empty frame.");
        let (sample, has_many_headers) = match self.open("csv", None, &dialect) {
            Err(cause) if cause.class().starts_with("UNABLE_TO_INFER_SCHEMA") => (Frame::default(), false),
            source => {
                let source = source?;
                (self.sample(&source, usize::from(has_header))?, has_header && source.files().len() > 1)
            }
        };
        let mut records = records(&sample)?;
        let blanks = records.iter().take_while(|record| has_header && record.iter().all(String::is_empty)).count();
        let header = records.drain(..records.len().min(blanks + usize::from(has_header))).next_back();
        records.retain(|record| !has_many_headers || Some(record) != header.as_ref());
        let schema = options.get::<Vec<Field>>("schema")?;
        let mut fields = match schema.clone() {
            _ if sample.fields.is_empty() && options.or("raiseIfEmpty", true)? => return Err(no_data()),
            given if sample.fields.is_empty() => return Flow::of(&Frame::empty(&given.unwrap_or_default())),
            Some(given) if !has_header => given,
            _ => self.inferred(sample.fields.len(), header.as_deref(), &records, &nulls)?,
        };
        fields
            .iter_mut()
            .zip(options.or::<Vec<Name>>("newColumns", Vec::new())?)
            .for_each(|(field, name)| field.name = name);
        fields
            .iter_mut()
            .zip(options.or::<Vec<DType>>("dtypes", Vec::new())?)
            .for_each(|(field, dtype)| field.dtype = dtype);
        let order = schema.filter(|_| has_header).map(|schema| matched(&mut fields, &schema)).transpose()?;
        self.override_types(&mut fields)?;

        let has_commas = options.flag("decimalComma")?;
        let needs_text = |field: &Field| {
            (has_commas && field.dtype.is_float())
                || (!matches!(nulls, NullValues::One(_)) && !nulls.of(&field.name).is_empty())
        };
        // The reader holds each file's header against these names, so that no columns are mixed up.
        let is_plain = |titles: &Vec<String>| {
            titles.len() == fields.len()
                && titles.iter().enumerate().all(|(place, title)| !title.is_empty() && !titles[..place].contains(title))
        };
        let titles = header.filter(|titles| has_many_headers && is_plain(titles));
        dialect.push(("enforceSchema", if titles.is_some() { "false" } else { "true" }));
        let name = |place: usize| titles.as_ref().map_or_else(|| format!("_c{place}"), |titles| titles[place].clone());
        let parsed = |(place, field): (usize, &Field)| {
            Field::new(name(place), if needs_text(field) { DType::String } else { as_parsed(&field.dtype) })
        };
        dialect.push(("header", if has_header { "true" } else { "false" }));
        dialect.push(("mode", if is_lenient { "PERMISSIVE" } else { "FAILFAST" }));
        dialect.push(("truncateRaggedLines", if options.flag("truncateRaggedLines")? { "true" } else { "false" }));
        if let NullValues::One(text) = &nulls {
            dialect.push(("nullValue", text));
        }
        let flow =
            flow_of(&self.open("csv", Some(&fields.iter().enumerate().map(parsed).collect::<Vec<_>>()), &dialect)?)?;
        let keeps_empty = !options.or("emptyStringIsNull", true)?;
        let cleaned = |(mut column, field): (Expr, &Field)| {
            if keeps_empty && field.dtype == DType::String {
                column = Expr::call("coalesce", vec![column, text("")], Json::Null)?;
            }
            for null in nulls.of(&field.name).iter().filter(|_| needs_text(field)) {
                let differs = Expr::call("ne", vec![column.clone(), text(null)], Json::Null)?;
                column = Expr::call(
                    "when",
                    vec![differs, column, Expr::literal(Column::nulls(DType::Null, 1))],
                    Json::Null,
                )?;
            }
            if has_commas && field.dtype.is_float() {
                column =
                    Expr::call("str.replace", vec![column, text(","), text(".")], json!({ "literal": true, "n": 1 }))?;
            }
            Ok(column)
        };
        let flow =
            flow.project_unchecked(&flow.all().into_iter().zip(&fields).map(cleaned).collect::<Result<Vec<_>>>()?)?;
        let flow = converted(&flow, &fields, !is_lenient)?;
        let flow = order.map_or_else(|| flow.clone(), |places| flow.pick(&places));
        Ok(match options.or("skipRowsAfterHeader", 0)? {
            0 => flow,
            offset => flow.then(flintframe_logical::Operator::Limit { offset, count: None }),
        })
    }

    fn inferred(
        &self,
        width: usize,
        header: Option<&[String]>,
        records: &[Vec<String>],
        nulls: &NullValues,
    ) -> Result<Vec<Field>> {
        let (mut fields, options) = (Vec::new(), self.options);
        let records = records.get(options.or("skipRowsAfterHeader", 0)?..).unwrap_or_default();
        for place in 0..width {
            let name = match header
                .map(|titles| (&titles[place], titles[..place].iter().filter(|title| **title == titles[place]).count()))
            {
                None => format!("column_{place}"),
                Some((title, 0)) => title.clone(),
                Some((title, repeats)) => format!("{title}_duplicated_{}", repeats - 1),
            };
            let is_value = |text: &&String| !text.is_empty() && !nulls.of(&name).contains(text);
            let values: Vec<&str> =
                records.iter().map(|record| &record[place]).filter(is_value).map(String::as_str).collect();
            let dtype = if options.or("inferSchema", true)? {
                type_of(&values, options.flag("decimalComma")?, options.flag("tryParseDates")?)
            } else {
                DType::String
            };
            fields.push(Field::new(name, dtype));
        }
        Ok(fields)
    }
}

/// Gives the header's columns the schema's types, by name, and tells where each of the schema's columns is.
fn matched(fields: &mut [Field], schema: &[Field]) -> Result<Vec<usize>> {
    for Field { name, dtype } in fields.iter_mut() {
        let refuse = || {
            error::schema(format!(
                "The file has a column {name:?}, which the schema lacks. `newColumns` renames columns."
            ))
        };
        *dtype = schema.iter().find(|given| given.name == *name).ok_or_else(refuse)?.dtype.clone();
    }
    schema.iter().map(|given| find(fields, &given.name)).collect()
}

/// The rows of a frame of text, with nulls as empty strings.
fn records(sample: &Frame) -> Result<Vec<Vec<String>>> {
    let mut records = vec![Vec::new(); sample.height];
    for (_, column) in sample.columns()? {
        records
            .iter_mut()
            .zip(column.array.as_string_view())
            .for_each(|(record, text)| record.push(text.unwrap_or_default().to_owned()));
    }
    Ok(records)
}

fn text(value: &str) -> Expr {
    Expr::literal(Column::of(DType::String, StringViewArray::from(vec![value])))
}

/// The first type that takes every value.
fn type_of(values: &[&str], has_commas: bool, tries_dates: bool) -> DType {
    let all = |test: &dyn Fn(&str) -> bool| !values.is_empty() && values.iter().all(|text| test(text));
    let is_whole = |text: &str| {
        Some(text.strip_prefix('-').unwrap_or(text))
            .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let is_fraction = |text: &str| {
        let has_digits =
            text.bytes().any(|byte| byte.is_ascii_digit()) || matches!(text, "inf" | "-inf" | "+inf" | "NaN");
        has_digits
            && if has_commas {
                !text.contains('.') && text.replace(',', ".").parse::<f64>().is_ok()
            } else {
                text.parse::<f64>().is_ok()
            }
    };
    if all(&|text| text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false")) {
        return DType::Boolean;
    } else if all(&|text| is_whole(text) && text.parse::<i64>().is_ok()) {
        return DType::Int64;
    } else if all(&|text| is_whole(text) && text.parse::<i128>().is_ok()) {
        return DType::Int128;
    } else if all(&is_fraction) {
        return DType::Float64;
    } else if !tries_dates || values.is_empty() {
        return DType::String;
    }
    let has_offset = |text: &str| text.get(11..).is_some_and(|time| time.contains(['Z', '+', '-']));
    let candidate = match () {
        () if all(&|text| !text.contains(':')) => DType::Date,
        () if all(&|text| !text.contains(['-', '/'])) => DType::Time,
        () => DType::Datetime { unit: TimeUnit::Microseconds, zone: all(&has_offset).then(|| "UTC".into()) },
    };
    let texts = Column::of(DType::String, StringViewArray::from(values.to_vec()));
    if cast(&texts, &candidate, true).is_ok() { candidate } else { DType::String }
}
