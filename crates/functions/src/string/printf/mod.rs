//! `format_string`, with the conversions of Java's `Formatter`.

mod number;
mod spec;

use flintframe_expr::coerce::widen;
use flintframe_expr::kernel::{Reader, Text};
use flintframe_expr::text::{write_double, write_float, write_integer};
use flintframe_expr::{Args, Expr, Function};
use flintframe_plan::{DataType, Result};
use number::Numbers;
use spec::{Spec, invalid, parse};

use super::Compiled;
use super::units::{Budget, Units, text_by_row};
use crate::{Call, Definition, define};

pub(super) static FUNCTIONS: &[Definition] = &[define("format_string printf", "strfmt obj*", format_string)];

/// One argument as the conversions see it. Spark hands Java a date, a timestamp or an interval as its number.
enum Operand<'a> {
    Byte(Reader<'a, i8>),
    Short(Reader<'a, i16>),
    Int(Reader<'a, i32>),
    Long(Reader<'a, i64>),
    Float(Reader<'a, f32>),
    Double(Reader<'a, f64>),
    Boolean(Reader<'a, bool>),
    Text(Reader<'a, Text>),
}

#[derive(Clone, Copy)]
enum Item<'a> {
    /// With the bits of its type.
    Integer(i64, u32),
    Float(f32),
    Double(f64),
    Boolean(bool),
    Text(&'a str),
}

fn format_string(call: &mut Call<'_>) -> Result<Expr> {
    call.coerce(0, &DataType::String)?;
    let mut types = Vec::new();
    for index in 1..call.count() {
        use DataType::*;
        let read_as = match call.data_type(index) {
            Date | YearMonthInterval { .. } => Int,
            Timestamp | TimestampNtz | Time { .. } | DayTimeInterval { .. } => Long,
            kept @ (Byte | Short | Int | Long | Float | Double | Boolean) => kept.clone(),
            _ => {
                call.args[index].expr = widen(call.expr(index).clone(), &String, call.settings())?;
                String
            }
        };
        types.push(read_as);
    }
    let formats = Compiled::new(call.expr(0), parse).checked()?;
    let function = Function::new("format_string", move |args| {
        let operands = (1..)
            .zip(&types)
            .map(|(index, data_type)| Operand::new(args, index, data_type))
            .collect::<Result<Vec<_>>>()?;
        let (texts, mut formats, mut writer) = (args.reader::<Text>(0)?, formats.cache(), Writer::default());
        text_by_row(args, |row, out| {
            let Some(format) = texts.get(row) else { return Ok(false) };
            for piece in formats.get(format)? {
                out.push_str(&piece.text);
                let Some(spec) = &piece.spec else { continue };
                let operand = spec
                    .argument
                    .map(|index| operands.get(index).ok_or_else(|| invalid(format, "it has too few arguments")));
                if !writer.write(out, spec, operand.transpose()?.and_then(|operand| operand.get(row)))? {
                    let reason = format!(
                        "an argument has the wrong type for %{}. Cast it to an integer or a double",
                        spec.conversion
                    );
                    return Err(invalid(format, &reason));
                }
            }
            Ok(true)
        })
    });
    Ok(function.call(call.exprs(), DataType::String, call.expr(0).nullable()))
}

impl<'a> Operand<'a> {
    fn new(args: &'a Args<'_>, index: usize, data_type: &DataType) -> Result<Self> {
        Ok(match data_type {
            DataType::Byte => Self::Byte(args.reader(index)?),
            DataType::Short => Self::Short(args.reader(index)?),
            DataType::Int => Self::Int(args.reader(index)?),
            DataType::Long => Self::Long(args.reader(index)?),
            DataType::Float => Self::Float(args.reader(index)?),
            DataType::Double => Self::Double(args.reader(index)?),
            DataType::Boolean => Self::Boolean(args.reader(index)?),
            _ => Self::Text(args.reader(index)?),
        })
    }

    fn get(&self, row: usize) -> Option<Item<'a>> {
        Some(match self {
            Self::Byte(values) => Item::Integer(values.get(row)?.into(), 8),
            Self::Short(values) => Item::Integer(values.get(row)?.into(), 16),
            Self::Int(values) => Item::Integer(values.get(row)?.into(), 32),
            Self::Long(values) => Item::Integer(values.get(row)?, 64),
            Self::Float(values) => Item::Float(values.get(row)?),
            Self::Double(values) => Item::Double(values.get(row)?),
            Self::Boolean(values) => Item::Boolean(values.get(row)?),
            Self::Text(values) => Item::Text(values.get(row)?),
        })
    }
}

#[derive(Default)]
struct Writer {
    field: String,
    numbers: Numbers,
    budget: Budget,
}

impl Writer {
    /// `false` when the conversion does not take the item's type.
    fn write(&mut self, out: &mut String, spec: &Spec, item: Option<Item<'_>>) -> Result<bool> {
        let is_numeric = item.is_some() && matches!(spec.conversion, 'e' | 'f' | 'g');
        self.budget.spend(spec.width.saturating_add(spec.precision.filter(|_| is_numeric).unwrap_or(0)))?;
        let field = &mut self.field;
        field.clear();
        match (spec.conversion, item) {
            ('%', _) => field.push('%'),
            ('n', _) => field.push('\n'),
            ('b', None) | ('b' | 's', Some(Item::Boolean(false))) => field.push_str("false"),
            ('b', _) | ('s', Some(Item::Boolean(true))) => field.push_str("true"),
            (_, None) => field.push_str("null"),
            ('s', Some(Item::Text(text))) => field.push_str(text),
            ('s', Some(Item::Integer(value, _))) => write_integer(field, value),
            ('s', Some(Item::Float(value))) => write_float(field, value),
            ('s', Some(Item::Double(value))) => write_double(field, value),
            ('c', Some(Item::Integer(code, ..=32))) => match char::from_u32(code as u32) {
                Some(character) => field.push(character),
                None => return Ok(false),
            },
            ('d' | 'o' | 'x', Some(Item::Integer(value, bits))) => {
                self.numbers.write_integer(field, spec, value, bits)?
            }
            ('e' | 'f' | 'g', Some(Item::Float(value))) => self.numbers.write_double(field, spec, value.into())?,
            ('e' | 'f' | 'g', Some(Item::Double(value))) => self.numbers.write_double(field, spec, value)?,
            _ => return Ok(false),
        }
        if let Some(most) = spec.precision.filter(|_| !is_numeric) {
            field.truncate(Units::Characters.offset(field.as_bytes(), most));
        }
        let padding = spec.width.saturating_sub(field.encode_utf16().count());
        let (before, after) = if spec.has('-') { (0, padding) } else { (padding, 0) };
        out.extend(std::iter::repeat_n(' ', before));
        if spec.upper_case {
            out.extend(field.chars().flat_map(char::to_uppercase))
        } else {
            out.push_str(field)
        }
        out.extend(std::iter::repeat_n(' ', after));
        Ok(true)
    }
}
