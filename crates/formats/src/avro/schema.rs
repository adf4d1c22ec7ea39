//! Avro's schemas, and the Spark types that they stand for.

use std::collections::HashMap;
use std::sync::Arc;

use flintframe_plan::{DataType, Field, MAX_PRECISION};
use serde_json::Value as Json;

use crate::type_json;

/// The property in which Spark names a type that Avro lacks.
pub(super) const SPARK_TYPE_KEY: &str = "spark.sql.catalyst.type";

/// Named types can be used again, so a short text can describe a vast or a deep type.
const MAX_PARTS: usize = 1 << 20;
const MAX_DEPTH: usize = 200;

pub struct Schema {
    pub(super) form: Form,
    /// A named type's short name, or else the name of its kind.
    pub(super) name: String,
    pub data_type: DataType,
    pub nullable: bool,
    /// What a stored time is multiplied by, to be in Spark's unit.
    pub(super) factor: i64,
    parts: usize,
    depth: usize,
}

pub(super) enum Form {
    Null,
    Boolean,
    Int,
    Long,
    Float,
    Double,
    Bytes,
    String,
    Fixed(usize),
    Enum(Arc<[String]>),
    Array(Arc<Schema>),
    Map(Arc<Schema>),
    Record(Vec<Member>),
    Union(Vec<Arc<Schema>>),
}

pub(super) struct Member {
    pub name: String,
    pub aliases: Vec<String>,
    pub schema: Arc<Schema>,
    pub default: Option<Json>,
}

impl Schema {
    pub(super) fn is_null(&self) -> bool {
        matches!(self.form, Form::Null)
    }

    /// Whether it is a union that Spark reads as a struct, with a field for each branch but null.
    pub(super) fn is_choice(&self) -> bool {
        matches!(&self.form, Form::Union(branches) if branches.iter().filter(|branch| !branch.is_null()).count() > 1)
            && matches!(self.data_type, DataType::Struct { .. })
    }
}

pub(super) fn parse(text: &str, union_prefix: Option<&str>) -> Result<Arc<Schema>, String> {
    let json = serde_json::from_str(text).map_err(|error| format!("it is not JSON ({error})"))?;
    Parser { named: HashMap::new(), union_prefix }.schema(&json, "")
}

struct Parser<'a> {
    /// By full name. `None` for a record that is being read.
    named: HashMap<String, Option<Arc<Schema>>>,
    union_prefix: Option<&'a str>,
}

fn full_name(name: &str, namespace: &str) -> String {
    if name.contains('.') || namespace.is_empty() { name.into() } else { format!("{namespace}.{name}") }
}

fn texts(json: &Json) -> impl Iterator<Item = String> {
    json.as_array().into_iter().flatten().filter_map(Json::as_str).map(Into::into)
}

impl Parser<'_> {
    fn schema(&mut self, json: &Json, namespace: &str) -> Result<Arc<Schema>, String> {
        let kind = match (json, &json["type"]) {
            (Json::Array(_), _) => "union",
            (Json::String(kind), _) | (_, Json::String(kind)) => kind.as_str(),
            (_, inner @ (Json::Object(_) | Json::Array(_))) => return self.schema(inner, namespace),
            _ => return Err(format!("{json} is no type")),
        };
        let is_named = json.is_object() && matches!(kind, "record" | "error" | "enum" | "fixed");
        let own_name =
            is_named.then(|| json["name"].as_str().ok_or_else(|| format!("a {kind} has no name"))).transpose()?;
        let own_name = own_name.map(|name| full_name(name, json["namespace"].as_str().unwrap_or(namespace)));
        let (inner_namespace, name) =
            own_name.as_deref().map_or((namespace, kind), |name| name.rsplit_once('.').unwrap_or(("", name)));
        self.named.extend(own_name.clone().map(|name| (name, None)));
        let form = match kind {
            "null" => Form::Null,
            "boolean" => Form::Boolean,
            "int" => Form::Int,
            "long" => Form::Long,
            "float" => Form::Float,
            "double" => Form::Double,
            "bytes" => Form::Bytes,
            "string" => Form::String,
            "array" => Form::Array(self.schema(&json["items"], namespace)?),
            "map" => Form::Map(self.schema(&json["values"], namespace)?),
            "union" if json.is_array() => Form::Union(
                json.as_array()
                    .into_iter()
                    .flatten()
                    .map(|branch| self.schema(branch, namespace))
                    .collect::<Result<_, _>>()?,
            ),
            "fixed" if is_named => Form::Fixed(
                json["size"].as_u64().filter(|size| *size <= i32::MAX as u64).ok_or("a fixed has no size")? as usize,
            ),
            "enum" if is_named => Form::Enum(texts(&json["symbols"]).collect()),
            _ if is_named => {
                let fields = json["fields"].as_array().ok_or_else(|| format!("the record {name} has no fields"))?;
                Form::Record(fields.iter().map(|field| self.member(field, inner_namespace)).collect::<Result<_, _>>()?)
            }
            _ => return self.reference(kind, namespace),
        };
        let schema = Arc::new(self.describe(form, name, json)?);
        self.named.extend(own_name.map(|name| (name, Some(schema.clone()))));
        Ok(schema)
    }

    fn reference(&self, name: &str, namespace: &str) -> Result<Arc<Schema>, String> {
        let known = self.named.get(&full_name(name, namespace)).or_else(|| self.named.get(name));
        known
            .ok_or_else(|| format!("the type {name} is not defined"))?
            .clone()
            .ok_or_else(|| format!("the record {name} holds itself, which no column can"))
    }

    fn member(&mut self, json: &Json, namespace: &str) -> Result<Member, String> {
        Ok(Member {
            name: json["name"].as_str().ok_or("a field has no name")?.into(),
            aliases: texts(&json["aliases"]).collect(),
            schema: self.schema(&json["type"], namespace)?,
            default: json.get("default").cloned(),
        })
    }

    fn describe(&self, form: Form, name: &str, json: &Json) -> Result<Schema, String> {
        let inner: Vec<&Arc<Schema>> = match &form {
            Form::Array(inner) | Form::Map(inner) => vec![inner],
            Form::Record(members) => members.iter().map(|member| &member.schema).collect(),
            Form::Union(branches) => branches.iter().collect(),
            _ => Vec::new(),
        };
        let (parts, depth) =
            inner.iter().fold((1, 1), |(parts, depth), inner| (parts + inner.parts, depth.max(inner.depth + 1)));
        if parts > MAX_PARTS || depth > MAX_DEPTH {
            return Err(format!("it has more than {MAX_PARTS} parts or {MAX_DEPTH} levels"));
        }
        let nullable = matches!(form, Form::Null)
            || (matches!(form, Form::Union(_)) && inner.iter().any(|branch| branch.is_null()));
        let (data_type, factor) = logical_type(&form, json)?.unwrap_or_else(|| (self.plain_type(&form), 1));
        Ok(Schema { form, name: name.into(), data_type, nullable, factor, parts, depth })
    }

    fn plain_type(&self, form: &Form) -> DataType {
        match form {
            Form::Null => DataType::Null,
            Form::Boolean => DataType::Boolean,
            Form::Int => DataType::Int,
            Form::Long => DataType::Long,
            Form::Float => DataType::Float,
            Form::Double => DataType::Double,
            Form::Bytes | Form::Fixed(_) => DataType::Binary,
            Form::String | Form::Enum(_) => DataType::String,
            Form::Array(items) => DataType::array(items.data_type.clone(), items.nullable),
            Form::Map(values) => DataType::map(DataType::String, values.data_type.clone(), values.nullable),
            Form::Record(members) => DataType::structure(
                members
                    .iter()
                    .map(|member| Field::new(&member.name, member.schema.data_type.clone(), member.schema.nullable)),
            ),
            Form::Union(branches) => {
                self.union_type(&branches.iter().filter(|branch| !branch.is_null()).collect::<Vec<_>>())
            }
        }
    }

    fn union_type(&self, branches: &[&Arc<Schema>]) -> DataType {
        use DataType::{Double, Float, Int, Long, Null};
        let name = |place: usize| match self.union_prefix {
            Some(prefix) => format!("{prefix}{}", branches[place].name),
            None => format!("member{place}"),
        };
        match branches.iter().map(|branch| &branch.data_type).collect::<Vec<_>>()[..] {
            [] => Null,
            [only] => only.clone(),
            [Int, Long] | [Long, Int] => Long,
            [Float, Double] | [Double, Float] => Double,
            ref types => DataType::structure(
                types.iter().enumerate().map(|(place, data_type)| Field::new(name(place), (*data_type).clone(), true)),
            ),
        }
    }
}

/// The type that an annotation gives, with the factor for its unit. One that is unknown is passed over, as Avro asks.
fn logical_type(form: &Form, json: &Json) -> Result<Option<(DataType, i64)>, String> {
    let sparks = type_json::parse(&json[SPARK_TYPE_KEY].to_string());
    Ok(Some(match (form, json["logicalType"].as_str().unwrap_or_default(), sparks) {
        (Form::Int, "date", _) => (DataType::Date, 1),
        (Form::Long, "timestamp-millis", _) => (DataType::Timestamp, 1000),
        (Form::Long, "timestamp-micros", _) => (DataType::Timestamp, 1),
        (Form::Long, "local-timestamp-millis", _) => (DataType::TimestampNtz, 1000),
        (Form::Long, "local-timestamp-micros", _) => (DataType::TimestampNtz, 1),
        (Form::Long, "time-micros", Some(time @ DataType::Time { .. })) => (time, 1000),
        (Form::Long, "time-micros", _) => (DataType::Time { precision: 6 }, 1000),
        (Form::Int, _, Some(own @ DataType::YearMonthInterval { .. })) => (own, 1),
        (Form::Long, _, Some(own @ (DataType::DayTimeInterval { .. } | DataType::Time { .. }))) => (own, 1),
        (Form::Bytes | Form::Fixed(_), "decimal", _) => {
            match (json["precision"].as_u64().unwrap_or(0), json["scale"].as_u64().unwrap_or(0)) {
                (precision, _) if precision > MAX_PRECISION.into() => {
                    return Err(format!("a decimal has {precision} digits, and at most 38 are read"));
                }
                (precision, scale) if precision > 0 && scale <= precision => {
                    (DataType::decimal(precision as u8, scale as i8), 1)
                }
                _ => return Ok(None),
            }
        }
        _ => return Ok(None),
    }))
}
