//! Reading JSON. Fields keep the order in which they first appear, which Spark's inference does not.

use arrow::array::AsArray;
use flintframe_plan::Result;
use serde_json::Value as Json;

use super::{Scan, as_parsed, converted, flow_of};
use crate::dtype::{DType, Field};
use crate::flow::Flow;
use crate::frame::Frame;
use crate::{error, function};

impl Scan<'_> {
    /// A document is one array of objects, or one object; otherwise there is an object on each line.
    pub(super) fn json(&self, is_document: bool) -> Result<Flow> {
        let (whole, is_lenient) = (if is_document { "true" } else { "false" }, self.options.flag("ignoreErrors")?);
        let mut fields = match self.options.get::<Vec<Field>>("schema")? {
            Some(fields) => fields,
            None => {
                self.json_fields(&self.sample(&self.open("text", None, &[("wholetext", whole)])?, 0)?, is_lenient)?
            }
        };
        self.override_types(&mut fields)?;
        if fields.is_empty() {
            return Flow::of(&Frame::default());
        }
        let parsed: Vec<_> =
            fields.iter().map(|field| Field::new(field.name.clone(), as_parsed(&field.dtype))).collect();
        let options = [
            ("multiLine", whole),
            ("mode", if is_lenient { "PERMISSIVE" } else { "FAILFAST" }),
            ("allowSingleQuotes", "false"),
        ];
        converted(&flow_of(&self.open("json", Some(&parsed), &options)?)?, &fields, !is_lenient)
    }

    fn json_fields(&self, sample: &Frame, is_lenient: bool) -> Result<Vec<Field>> {
        let mut dtype = DType::Null;
        for text in sample.column(0)?.array.as_string_view().iter().flatten().filter(|text| !text.trim().is_empty()) {
            match serde_json::from_str(text) {
                Ok(Json::Array(rows)) => rows.iter().for_each(|row| dtype = widened(&dtype, row)),
                Ok(row) => dtype = widened(&dtype, &row),
                Err(_) if is_lenient => {}
                Err(cause) => return Err(error::compute(format!("The JSON is malformed: {cause}."))),
            }
        }
        match dtype {
            DType::Struct { fields } => Ok(fields.to_vec()),
            DType::Null => Ok(Vec::new()),
            other => Err(error::compute(format!("Each row of JSON must be an object, not {other}."))),
        }
    }
}

/// The type that holds the values so far and this one. Text holds anything.
fn widened(known: &DType, value: &Json) -> DType {
    let own = match (value, known) {
        (Json::Null, _) => return known.clone(),
        (Json::Array(items), DType::Null | DType::List { .. }) => {
            return DType::list(
                items.iter().fold(known.inner().cloned().unwrap_or(DType::Null), |inner, item| widened(&inner, item)),
            );
        }
        (Json::Object(entries), DType::Null | DType::Struct { .. }) => {
            let mut fields = if let DType::Struct { fields } = known { fields.to_vec() } else { Vec::new() };
            for (name, value) in entries {
                match fields.iter_mut().find(|field| *field.name == **name) {
                    Some(field) => field.dtype = widened(&field.dtype, value),
                    None => fields.push(Field::new(name.as_str(), widened(&DType::Null, value))),
                }
            }
            return DType::Struct { fields: fields.into() };
        }
        (Json::Bool(_), _) => DType::Boolean,
        (Json::Number(number), _) if number.is_i64() => DType::Int64,
        (Json::Number(number), _) if number.is_u64() => DType::Int128,
        (Json::Number(_), _) => DType::Float64,
        _ => return DType::String,
    };
    let fits = *known == DType::Null || *known == own || (known.is_numeric() && own.is_numeric());
    function::supertype(known, &own).filter(|_| fits).unwrap_or(DType::String)
}
