//! The schema that a set of JSON records implies.

use flintframe_plan::{DataType, Field, Result, recurse};
use indexmap::IndexMap;

use super::{JsonFormat, Lexed, Lexer, Token};
use crate::parallel;
use crate::records::{Mode, OpenRun, located, malformed};
use crate::values::number;

/// What is known of the values at one place in the records.
pub enum Shape {
    Scalar(DataType),
    Array(Box<Shape>),
    /// In the order of first appearance.
    Object(IndexMap<String, Shape, foldhash::fast::RandomState>),
}

impl Shape {
    pub const UNKNOWN: Self = Self::Scalar(DataType::Null);

    /// Values that have no type in common are strings.
    pub fn merge(&mut self, other: Self) {
        match (&mut *self, other) {
            (_, Self::Scalar(DataType::Null)) => {}
            (Self::Scalar(DataType::Null), other) => *self = other,
            (Self::Scalar(known), Self::Scalar(other)) => {
                *known = number::common_type(known, &other).unwrap_or(DataType::String)
            }
            (Self::Array(known), Self::Array(other)) => recurse(|| known.merge(*other)),
            (Self::Object(known), Self::Object(other)) => {
                recurse(|| {
                    other.into_iter().for_each(|(name, shape)| known.entry(name).or_insert(Self::UNKNOWN).merge(shape))
                });
            }
            _ => *self = Self::Scalar(DataType::String),
        }
    }

    /// Fields are sorted by name. `None` for what holds nothing: an empty object, and null if it is to be dropped.
    pub fn into_type(self, drops_null: bool) -> Option<DataType> {
        match self {
            Self::Scalar(DataType::Null) => (!drops_null).then_some(DataType::String),
            Self::Scalar(data_type) => Some(data_type),
            Self::Array(element) => Some(DataType::array(recurse(|| element.into_type(drops_null))?, true)),
            Self::Object(mut members) => {
                members.sort_unstable_by(|left, _, right, _| left.encode_utf16().cmp(right.encode_utf16()));
                let field = |(name, shape): (String, Self)| {
                    Some(Field::new(name, recurse(|| shape.into_type(drops_null))?, true))
                };
                let fields: Vec<_> =
                    members.into_iter().filter(|(name, _)| !name.is_empty()).filter_map(field).collect();
                (!fields.is_empty()).then(|| DataType::structure(fields))
            }
        }
    }
}

impl JsonFormat {
    /// Every record is looked at, so that no late value is lost.
    pub(super) fn infer_fields(&self, runs: &[OpenRun<'_>]) -> Result<Vec<Field>> {
        let mut all = Shape::UNKNOWN;
        parallel::map(runs, |open| self.infer_run(open))?.into_iter().for_each(|shape| all.merge(shape));
        Ok(match all.into_type(self.drops_null_fields) {
            Some(DataType::Struct { fields }) => fields.to_vec(),
            _ => Vec::new(),
        })
    }

    /// The type of one value, as `schema_of_json` gives it.
    pub fn infer_value(&self, text: &str) -> Result<DataType> {
        let mut lexer = Lexer::new(text, self.leniency);
        if lexer.peek().is_none() {
            return Ok(DataType::String);
        }
        let shape = self.shape(&mut lexer).map_err(|syntax| malformed(text, &lexer.describe(&syntax)))?;
        let empty = match &shape {
            Shape::Object(_) => DataType::structure([]),
            Shape::Array(element) if matches!(**element, Shape::Object(_)) => {
                DataType::array(DataType::structure([]), true)
            }
            _ => DataType::String,
        };
        Ok(shape.into_type(self.drops_null_fields).unwrap_or(empty))
    }

    fn infer_run(&self, open: &OpenRun<'_>) -> Result<Shape> {
        let mut run = open()?;
        let mut known = Shape::Object(IndexMap::default());
        while let Some(record) = run.next_record()? {
            let mut lexer = Lexer::new(record, self.leniency);
            // Nearly every record adds nothing, which can be seen without building its shape.
            if lexer.peek().is_none() || matches!(self.fits(&mut lexer.clone(), &known), Ok(true)) {
                continue;
            }
            let mut shape = self.shape(&mut lexer);
            while let Ok(Shape::Array(element)) = shape {
                shape = Ok(*element);
            }
            match (shape, self.tolerance.mode) {
                (Ok(shape @ (Shape::Object(_) | Shape::Scalar(DataType::Null))), _) => known.merge(shape),
                (_, Mode::DropMalformed) => {}
                (_, Mode::Permissive) => {
                    known.merge(Shape::Object(IndexMap::from_iter([(
                        self.tolerance.corrupt_column.clone(),
                        Shape::Scalar(DataType::String),
                    )])));
                }
                (shape, Mode::FailFast) => {
                    let error = malformed(
                        record,
                        &shape.map_or_else(|syntax| lexer.describe(&syntax), |_| "it is not an object".to_owned()),
                    );
                    return Err(located(&error, &*run));
                }
            }
        }
        Ok(known)
    }

    /// Whether the next value leaves the shape as it is. The lexer is of no further use if not.
    fn fits(&self, lexer: &mut Lexer<'_>, shape: &Shape) -> Lexed<bool> {
        Ok(match (lexer.token()?, shape) {
            (token, Shape::Scalar(DataType::String)) => lexer.skip_rest(&token).map(|()| true)?,
            (Token::Null, _) => true,
            (Token::Integer(text), Shape::Scalar(DataType::Long)) if text.len() <= 18 => true,
            (Token::Integer(_) | Token::Fraction(_), Shape::Scalar(DataType::Double)) => true,
            (Token::Object, Shape::Object(members)) => {
                let mut next = 0;
                while let Some(name) = lexer.next_name()? {
                    let name = name.text();
                    let expected = members.get_index(next).filter(|(known, _)| **known == name).map(|_| next);
                    match expected.or_else(|| members.get_index_of(&*name)) {
                        Some(place) if self.fits(lexer, &members[place])? => next = place + 1,
                        _ => return Ok(false),
                    }
                }
                true
            }
            (Token::Array, Shape::Array(element)) => {
                while lexer.next_element()? {
                    if !self.fits(lexer, element)? {
                        return Ok(false);
                    }
                }
                true
            }
            (Token::Object | Token::Array, _) | (_, Shape::Array(_) | Shape::Object(_)) => false,
            (token, Shape::Scalar(known)) => {
                number::common_type(known, &self.scalar_type(&token)).as_ref() == Some(known)
            }
        })
    }

    fn shape(&self, lexer: &mut Lexer<'_>) -> Lexed<Shape> {
        Ok(match lexer.token()? {
            Token::Object => {
                let mut members = IndexMap::default();
                while let Some(name) = lexer.next_name()? {
                    let shape = recurse(|| self.shape(lexer))?;
                    members.entry(name.text().into_owned()).or_insert(Shape::UNKNOWN).merge(shape);
                }
                Shape::Object(members)
            }
            Token::Array => {
                let mut element = Shape::UNKNOWN;
                while lexer.next_element()? {
                    let mut ahead = lexer.clone();
                    if matches!(self.fits(&mut ahead, &element), Ok(true)) {
                        *lexer = ahead;
                    } else {
                        element.merge(recurse(|| self.shape(lexer))?);
                    }
                }
                Shape::Array(Box::new(element))
            }
            token => Shape::Scalar(self.scalar_type(&token)),
        })
    }

    fn scalar_type(&self, token: &Token<'_>) -> DataType {
        let decimal = |text: &str| self.prefers_decimal.then(|| number::decimal_type(text)).flatten();
        match token {
            Token::String(quoted) => match &*quoted.text() {
                "" => DataType::Null,
                text => decimal(text)
                    .or_else(|| self.infers_timestamps.then(|| self.times.infer_timestamp(text))?)
                    .unwrap_or(DataType::String),
            },
            Token::Null | Token::Object | Token::Array => DataType::Null,
            _ if self.primitives_as_string => DataType::String,
            Token::Boolean(_) => DataType::Boolean,
            Token::Integer(text) if number::whole(text).is_some() => DataType::Long,
            Token::Integer(text) => number::decimal_type(text).unwrap_or(DataType::Double),
            Token::Fraction(text) => decimal(text).unwrap_or(DataType::Double),
        }
    }
}
