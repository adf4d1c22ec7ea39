//! Avro values into typed columns.

use std::sync::Arc;

use flintframe_expr::cast::decimal;
use flintframe_plan::{DataType, Error, Field, Result};
use serde_json::Value as Json;

use super::AvroOptions;
use super::binary::{Input, Parsed, write_bytes, write_long};
use super::schema::{Form, Member, Schema};
use crate::julian;
use crate::values::{Builder, number};

/// How a value that was written in one schema is read as a type.
enum Plan {
    Null,
    Boolean,
    /// With what turns the stored number into Spark's; `None` when it does not fit.
    Whole(fn(i64) -> Option<i64>),
    WholeAsFraction,
    Float,
    Double,
    /// Of this size, or else after its length.
    Bytes(Option<usize>),
    /// With the stored scale.
    Decimal(Option<usize>, i8),
    Enum(Arc<[String]>),
    Array(Box<Plan>),
    Map(Box<Plan>),
    Record(Vec<Step>),
    Union(Vec<Plan>),
}

/// What is done for a record, in order.
enum Step {
    Read(usize, Plan),
    Skip(Arc<Schema>),
    /// Reads a field from the encoding of its default.
    Default(usize, Plan, Vec<u8>),
}

pub struct AvroDecoder(Plan);

/// What bears on a plan, besides the two sides.
#[derive(Clone, Copy)]
pub(super) struct Planner<'a> {
    pub options: &'a AvroOptions,
    /// Whether old dates are in the Julian calendar.
    pub is_julian: bool,
}

impl AvroDecoder {
    pub fn new(written: &Schema, to: &DataType, options: &AvroOptions) -> Result<Self> {
        Planner { options, is_julian: false }
            .plan(written, to, options.given().map(|given| &**given), "the value")
            .map(Self)
    }

    /// Pushes the value at the start of the bytes, and moves past it. If it fails, the builder must be truncated.
    #[inline]
    pub fn push(&self, bytes: &mut &[u8], builder: &mut Builder) -> Result<(), &'static str> {
        let mut input = Input(bytes);
        self.0.read(&mut input, builder).map(|()| *bytes = input.0)
    }
}

impl Planner<'_> {
    /// A decoder of a struct of the fields at these places.
    pub fn columns(self, written: &Schema, fields: &[Field], wanted: &[usize]) -> Result<AvroDecoder> {
        let record = |schema: &Schema| match &schema.form {
            Form::Record(members) => self.record(members, fields, wanted, self.options.given().map(|given| &**given)),
            _ if schema.is_null() => Ok(Plan::Record(Vec::new())),
            _ => Err(mismatch(schema, &DataType::structure(fields.to_vec()), "a row")),
        };
        Ok(AvroDecoder(match &written.form {
            Form::Union(branches) => Plan::Union(branches.iter().map(|branch| record(branch)).collect::<Result<_>>()?),
            _ => record(written)?,
        }))
    }

    /// `expected` is the reader's schema for this place, which has the defaults and the aliases.
    fn plan(self, written: &Schema, to: &DataType, expected: Option<&Schema>, place: &str) -> Result<Plan> {
        use DataType::*;
        let size = if let Form::Fixed(size) = written.form { Some(size) } else { None };
        let inner = |inner: &Schema, to: &DataType| {
            let expected = expected.and_then(|expected| match &without_null(expected).form {
                Form::Array(inner) | Form::Map(inner) => Some(&**inner),
                _ => None,
            });
            self.plan(inner, to, expected, place).map(Box::new)
        };
        Ok(match (&written.form, &written.data_type, to) {
            (Form::Null, ..) => Plan::Null,
            (Form::Union(branches), _, Struct { fields }) if written.is_choice() => {
                let mut members = fields.iter().enumerate();
                let mut branch = |branch: &Arc<Schema>| match (!branch.is_null()).then(|| members.next()) {
                    None => Ok(Plan::Null),
                    Some(Some((number, field))) => {
                        Ok(Plan::Record(vec![Step::Read(number, self.plan(branch, &field.data_type, None, place)?)]))
                    }
                    Some(None) => Err(mismatch(written, to, place)),
                };
                Plan::Union(branches.iter().map(&mut branch).collect::<Result<_>>()?)
            }
            (Form::Union(branches), ..) => Plan::Union(
                branches.iter().map(|branch| self.plan(branch, to, expected, place)).collect::<Result<_>>()?,
            ),
            (Form::Record(members), _, Struct { fields }) => {
                self.record(members, fields, &(0..fields.len()).collect::<Vec<_>>(), expected)?
            }
            (Form::Array(items), _, Array { element, .. }) => Plan::Array(inner(items, element)?),
            (Form::Map(values), _, Map { key, value, .. }) if **key == String => Plan::Map(inner(values, value)?),
            (Form::Boolean, _, Boolean) => Plan::Boolean,
            (Form::Float, _, Float | Double) => Plan::Float,
            (Form::Double, _, Double) => Plan::Double,
            (_, Int | Long, Float | Double) => Plan::WholeAsFraction,
            (Form::Int | Form::Long, ..) => {
                Plan::Whole(self.whole(written, to).ok_or_else(|| mismatch(written, to, place))?)
            }
            (_, Decimal { precision: stored, scale: from }, Decimal { precision, scale })
                if scale >= from
                    && i16::from(*precision) - i16::from(*scale) >= i16::from(*stored) - i16::from(*from) =>
            {
                Plan::Decimal(size, *from)
            }
            (Form::Enum(symbols), _, String) => Plan::Enum(symbols.clone()),
            (Form::Bytes | Form::String | Form::Fixed(_), _, Binary) | (_, String | Binary, String) => {
                Plan::Bytes(size)
            }
            _ => return Err(mismatch(written, to, place)),
        })
    }

    fn whole(self, written: &Schema, to: &DataType) -> Option<fn(i64) -> Option<i64>> {
        use DataType::*;
        let convert: fn(i64) -> Option<i64> = match (&written.data_type, to, written.factor) {
            (Int, Byte, _) => |value| number::within(value, &Byte),
            (Int, Short, _) => |value| number::within(value, &Short),
            (Date, Date, _) if self.is_julian => |days| number::within(julian::rebase_days(days), &Int),
            (Int | Date, Int | Date, _) | (Int | YearMonthInterval { .. }, YearMonthInterval { .. }, _) => {
                |value| number::within(value, &Int)
            }
            (Date, TimestampNtz, _) => |days| days.checked_mul(flintframe_expr::datetime::MICROS_PER_DAY),
            (Timestamp, Timestamp, 1) if self.is_julian => |micros| Some(julian::rebase_micros(micros)),
            (Timestamp, Timestamp, _) if self.is_julian => |millis| millis.checked_mul(1000).map(julian::rebase_micros),
            (Int | Long | Timestamp | TimestampNtz, Long, _)
            | (Long | DayTimeInterval { .. }, DayTimeInterval { .. }, _) => Some,
            (Timestamp | TimestampNtz, Timestamp | TimestampNtz, 1) | (Time { .. }, Time { .. }, 1) => Some,
            // Spark takes a plain long for milliseconds.
            (Long | Timestamp | TimestampNtz, Timestamp | TimestampNtz, _) | (Time { .. }, Time { .. }, _) => {
                |value| value.checked_mul(1000)
            }
            _ => return None,
        };
        Some(convert)
    }

    fn record(self, members: &[Member], fields: &[Field], wanted: &[usize], expected: Option<&Schema>) -> Result<Plan> {
        let expected: &[Member] = if let Some(Form::Record(members)) = expected.map(|schema| &without_null(schema).form)
        {
            members
        } else {
            &[]
        };
        let mut steps: Vec<_> = members.iter().map(|member| Step::Skip(member.schema.clone())).collect();
        for (column, place) in wanted.iter().enumerate() {
            let Field { name, data_type, .. } = &fields[*place];
            let declared = self
                .options
                .find(name, *place, expected.iter().map(|member| member.name.as_str()))
                .map(|place| &expected[place]);
            let aliased = || {
                members
                    .iter()
                    .position(|member| declared.is_some_and(|declared| declared.aliases.contains(&member.name)))
            };
            let found =
                self.options.find(name, *place, members.iter().map(|member| member.name.as_str())).or_else(aliased);
            let plan = |written: &Schema| {
                self.plan(written, data_type, declared.map(|declared| &*declared.schema), &format!("`{name}`"))
            };
            match (found, declared) {
                (Some(found), _) => steps[found] = Step::Read(column, plan(&members[found].schema)?),
                (None, Some(Member { schema, default, .. })) => {
                    let mut bytes = Vec::new();
                    default.as_ref().and_then(|default| write_default(&mut bytes, default, schema)).ok_or_else(
                        || {
                            Error::analysis(
                                "INVALID_AVRO_SCHEMA",
                                format!("The data has no field `{name}`, and avroSchema gives it no valid default."),
                            )
                        },
                    )?;
                    steps.push(Step::Default(column, plan(schema)?, bytes));
                }
                (None, None) => {}
            }
        }
        Ok(Plan::Record(steps))
    }
}

fn without_null(schema: &Schema) -> &Schema {
    match &schema.form {
        Form::Union(branches) => branches.iter().find(|branch| !branch.is_null()).map_or(schema, |branch| branch),
        _ => schema,
    }
}

fn mismatch(written: &Schema, to: &DataType, place: &str) -> Error {
    let message = format!(
        "Avro has {} for {place}, which cannot be read as {}. Read it as that and cast.",
        written.data_type.sql(),
        to.sql()
    );
    Error::analysis("AVRO_INCOMPATIBLE_READ_TYPE", message)
}

/// `None` when the JSON is no value of the schema.
fn write_default(out: &mut Vec<u8>, json: &Json, schema: &Schema) -> Option<()> {
    let latin = || json.as_str()?.chars().map(|character| u8::try_from(character).ok()).collect::<Option<Vec<_>>>();
    match &schema.form {
        Form::Null => json.as_null()?,
        Form::Boolean => out.push(json.as_bool()?.into()),
        Form::Int | Form::Long => write_long(out, json.as_i64()?),
        Form::Float => out.extend((json.as_f64()? as f32).to_le_bytes()),
        Form::Double => out.extend(json.as_f64()?.to_le_bytes()),
        Form::String => write_bytes(out, json.as_str()?.as_bytes()),
        Form::Bytes => write_bytes(out, &latin()?),
        Form::Fixed(size) => out.extend(latin().filter(|bytes| bytes.len() == *size)?),
        Form::Enum(symbols) => write_long(out, symbols.iter().position(|symbol| json == symbol)? as i64),
        Form::Array(items) => {
            for item in json.as_array()? {
                write_long(out, 1);
                write_default(out, item, items)?;
            }
            write_long(out, 0);
        }
        Form::Map(values) => {
            for (key, value) in json.as_object()? {
                write_long(out, 1);
                write_bytes(out, key.as_bytes());
                write_default(out, value, values)?;
            }
            write_long(out, 0);
        }
        Form::Record(members) => {
            let object = json.as_object()?;
            members.iter().try_for_each(|member| {
                write_default(out, object.get(&member.name).or(member.default.as_ref())?, &member.schema)
            })?;
        }
        Form::Union(branches) => {
            let start = out.len();
            branches.iter().zip(0..).find_map(|(branch, number)| {
                out.truncate(start);
                write_long(out, number);
                write_default(out, json, branch)
            })?;
        }
    }
    Some(())
}

impl Plan {
    fn read(&self, input: &mut Input<'_>, builder: &mut Builder) -> Parsed<()> {
        const TOO_LARGE: &str = "a number does not fit its type";
        match self {
            Self::Null => builder.push_null(),
            Self::Boolean => builder.push_whole(input.fixed::<1>()?[0].into()),
            Self::Whole(convert) => builder.push_whole(convert(input.long()?).ok_or(TOO_LARGE)?),
            Self::WholeAsFraction => builder.push_fraction(input.long()? as f64),
            Self::Float => builder.push_fraction(f32::from_le_bytes(input.fixed()?).into()),
            Self::Double => builder.push_fraction(f64::from_le_bytes(input.fixed()?)),
            Self::Bytes(size) => push_bytes(builder, sized(input, *size)?),
            Self::Decimal(size, from) => {
                let DataType::Decimal { precision, scale } = *builder.data_type() else { return Err(TOO_LARGE) };
                let unscaled = big_endian(sized(input, *size)?)
                    .and_then(|unscaled| decimal::rescale(unscaled, *from, precision, scale));
                builder.push_decimal(unscaled.ok_or(TOO_LARGE)?);
            }
            Self::Enum(symbols) => builder.push_text(input.choose::<String>(symbols)?),
            Self::Union(branches) => input.choose(branches)?.read(input, builder)?,
            Self::Array(items) => {
                input.items(&mut |input| items.read(input, &mut builder.children[0])).map(|()| builder.close())?
            }
            Self::Map(values) => {
                input.items(&mut |input| {
                    push_bytes(&mut builder.children[0], input.bytes()?);
                    values.read(input, &mut builder.children[1])
                })?;
                builder.close();
            }
            Self::Record(steps) => {
                for step in steps {
                    match step {
                        Step::Read(column, plan) => plan.read(input, &mut builder.children[*column])?,
                        Step::Skip(schema) => input.skip(schema)?,
                        Step::Default(column, plan, bytes) => {
                            plan.read(&mut Input(bytes), &mut builder.children[*column])?
                        }
                    }
                }
                builder.close();
            }
        }
        Ok(())
    }
}

fn sized<'a>(input: &mut Input<'a>, size: Option<usize>) -> Parsed<&'a [u8]> {
    match size {
        Some(size) => input.take(size),
        None => input.bytes(),
    }
}

/// In a string, bytes that are not UTF-8 become U+FFFD.
#[inline]
fn push_bytes(builder: &mut Builder, bytes: &[u8]) {
    if matches!(builder.data_type(), DataType::Binary) {
        return builder.push_binary(bytes);
    }
    match simdutf8::basic::from_utf8(bytes) {
        Ok(text) => builder.push_text(text),
        Err(_) => builder.push_text(&String::from_utf8_lossy(bytes)),
    }
}

fn big_endian(bytes: &[u8]) -> Option<i128> {
    let sign = bytes.first().map_or(0, |first| i128::from(*first as i8 >> 7));
    bytes.iter().try_fold(sign, |number, byte| Some(number.checked_mul(256)? | i128::from(*byte)))
}
