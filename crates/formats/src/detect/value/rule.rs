//! How a column's text becomes its values. A rule takes exactly the text that would have left its choice standing.

use base64::Engine;
use flintframe_expr::text::parse_boolean;
use flintframe_plan::{DataType, recurse};

use super::moment::{Moment, Order};
use super::number::{Mark, Number, short_double, short_long, shortest_double, special_double};
use super::{Class, Source, trimmed};
use crate::detect::Hints;
use crate::values::{Builder, iso_date, number};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    /// No value was seen, so only null fits.
    Unseen,
    #[default]
    Text,
    /// Any value, as its text.
    Anything,
    Boolean,
    Long,
    Double,
    Decimal,
    Date,
    Timestamp,
    TimestampNtz,
    /// The user chose the type, so any spelling of it is read, and a value may be rounded to fit.
    Declared,
}

#[derive(Clone, Copy, Default)]
pub struct Rule {
    pub kind: Kind,
    pub mark: Mark,
    pub allows_groups: bool,
    pub order: Option<Order>,
}

/// A column, or a part of a nested one, as it is read.
#[derive(Clone)]
pub struct Column {
    /// Its name in the file.
    pub key: String,
    pub data_type: DataType,
    pub rule: Rule,
    /// A struct's fields, an array's element or a map's value.
    pub children: Vec<Column>,
}

impl Column {
    pub fn scalar(data_type: DataType, rule: Rule) -> Self {
        Self { key: String::new(), data_type, rule, children: Vec::new() }
    }

    /// The column under a type that the user chose, with what was learnt of its spelling.
    pub fn declared(key: &str, data_type: &DataType, spelling: Rule) -> Self {
        let children = recurse(|| match data_type {
            DataType::Array { element: inner, .. } | DataType::Map { value: inner, .. } => {
                vec![Self::declared("", inner, spelling)]
            }
            DataType::Struct { fields } => {
                fields.iter().map(|field| Self::declared(&field.name, &field.data_type, spelling)).collect()
            }
            _ => Vec::new(),
        });
        let kind = if *data_type == DataType::String { Kind::Anything } else { Kind::Declared };
        Self { key: key.to_owned(), data_type: data_type.clone(), rule: Rule { kind, ..spelling }, children }
    }
}

impl Rule {
    pub fn of(kind: Kind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// `None`, with nothing pushed, when the value does not fit.
    #[inline]
    pub fn push(&self, builder: &mut Builder, text: &str, source: Source, hints: &Hints) -> Option<()> {
        let is_number = matches!(source, Source::Untyped | Source::Number);
        let is_text = matches!(source, Source::Untyped | Source::Text);
        match self.kind {
            Kind::Text if is_text => builder.push_text(text),
            Kind::Anything => builder.push_text(text),
            Kind::Long if is_number && let Some(value) = short_long(text.as_bytes()) => builder.push_whole(value),
            Kind::Double if is_number && let Some(value) = short_double(text.as_bytes(), self.mark) => {
                builder.push_fraction(value)
            }
            Kind::Date
                if is_text
                    && hints.date_pattern.is_none()
                    && let Some(days) = iso_date(text) =>
            {
                builder.push_whole(days.into())
            }
            _ => return self.push_unusual(builder, text, source, hints),
        }
        Some(())
    }

    fn push_unusual(&self, builder: &mut Builder, text: &str, source: Source, hints: &Hints) -> Option<()> {
        let is_trimmed = source == Source::Untyped || self.kind == Kind::Declared;
        let text = if is_trimmed { trimmed(text) } else { text };
        let admitted = |class| source.admits(class, text, hints).then_some(text);
        let number = || {
            let number = if source == Source::Number {
                Number::parse_any(text, Mark::Point)
            } else {
                Number::parse(admitted(Class::Number)?, self.mark)
            };
            number.filter(|number| self.allows_groups || !number.has_groups)
        };
        let moment = || Moment::parse(admitted(Class::Moment)?, hints);
        match (self.kind, builder.data_type()) {
            _ if text.is_empty() && is_trimmed => builder.push_null(),
            (Kind::Declared, _) => return self.push_declared(builder, text, source, hints),
            (Kind::Boolean, _) => builder.push_whole(number::boolean(admitted(Class::Boolean)?)?.into()),
            (Kind::Long, _) => builder.push_whole(number().filter(|number| !number.is_fraction())?.long()?),
            (Kind::Double, _)
                if self.mark == Mark::Point
                    && let Some(value) = admitted(Class::Number).and_then(shortest_double) =>
            {
                builder.push_fraction(value)
            }
            (Kind::Double, _) => {
                builder.push_fraction(special_double(admitted(Class::Number)?).or_else(|| number()?.double())?)
            }
            (Kind::Decimal, &DataType::Decimal { precision, scale }) => {
                builder.push_decimal(number()?.unscaled(precision, scale)?)
            }
            (Kind::Date, _) => {
                builder.push_whole(moment().filter(|moment| moment.time.is_none())?.day(self.order)?.into())
            }
            (Kind::Timestamp | Kind::TimestampNtz, _) => {
                let moment = moment().filter(|moment| moment.offset.is_some() == (self.kind == Kind::Timestamp))?;
                builder.push_whole(moment.micros(self.order)?);
            }
            _ => return None,
        }
        Some(())
    }

    fn push_declared(&self, builder: &mut Builder, text: &str, source: Source, hints: &Hints) -> Option<()> {
        use DataType::*;
        let mark = if source == Source::Number { Mark::Point } else { self.mark };
        let number = || Number::parse_any(text, mark).filter(|number| self.allows_groups || !number.has_groups);
        match *builder.data_type() {
            Byte | Short | Int | Long => builder.push_whole(number::within(number()?.long()?, builder.data_type())?),
            Double => builder.push_fraction(special_double(text).or_else(|| number()?.rounded())?),
            Float => builder.push_fraction(
                special_double(text).or_else(|| number()?.rounded().filter(|value| (*value as f32).is_finite()))?,
            ),
            Decimal { precision, scale } => {
                builder.push_decimal(number::decimal(&number()?.plain(), precision, scale)?)
            }
            Boolean => builder.push_whole(parse_boolean(text.as_bytes())?.into()),
            Binary => builder.push_binary(&base64::engine::general_purpose::STANDARD.decode(text).ok()?),
            Date => builder.push_whole(
                Moment::parse(text, hints).filter(|moment| moment.time.unwrap_or(0) == 0)?.day(self.order)?.into(),
            ),
            TimestampNtz => builder
                .push_whole(Moment::parse(text, hints).filter(|moment| moment.offset.is_none())?.micros(self.order)?),
            Timestamp => {
                let moment = Moment::parse(text, hints)?;
                let micros = moment.micros(self.order)?;
                builder.push_whole(if moment.offset.is_some() { micros } else { hints.zone.to_instant(micros)? });
            }
            _ => return hints.times.push(builder, text),
        }
        Some(())
    }
}
