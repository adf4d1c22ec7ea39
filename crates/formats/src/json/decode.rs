//! JSON records into typed columns.

use std::sync::Arc;

use arrow::array::ArrayRef;
use base64::Engine;
use flintframe_expr::variant::VariantBuilder;
use flintframe_plan::{DataType, Result, recurse};
use hashbrown::HashMap;

use super::lexer::non_numeric_number;
use super::{JsonFormat, Lexed, Lexer, Token, copy_value};
use crate::records::{Decoder, RowBuilder, excerpt};
use crate::values::{Builder, number};

pub struct JsonDecoder {
    pub rows: RowBuilder,
    names: Names,
    context: Context,
}

struct Context {
    format: Arc<JsonFormat>,
    /// Records of a file may be arrays of rows, and keep their exact text when they are read as strings.
    is_file: bool,
    /// The first value of the record that did not fit its type.
    misfit: Option<String>,
    scratch: String,
    variant: VariantBuilder,
}

/// How the names of objects are found among a struct's fields, for a type and those within it.
#[derive(Default)]
struct Names {
    places: HashMap<Box<str>, usize>,
    /// The names of the last object in their order, which the next one most likely repeats.
    recent: Vec<(String, Option<usize>)>,
    children: Vec<Names>,
}

impl Names {
    fn new(data_type: &DataType) -> Self {
        match data_type {
            DataType::Array { element: inner, .. } | DataType::Map { value: inner, .. } => {
                Self { children: vec![Self::new(inner)], ..Self::default() }
            }
            DataType::Struct { fields } => Self {
                places: fields.iter().enumerate().map(|(place, field)| (field.name.as_str().into(), place)).collect(),
                recent: Vec::new(),
                children: fields.iter().map(|field| Self::new(&field.data_type)).collect(),
            },
            _ => Self::default(),
        }
    }

    #[inline]
    fn find(&mut self, position: usize, name: &str) -> Option<usize> {
        match self.recent.get_mut(position) {
            Some((recent, place)) if recent == name => *place,
            Some((recent, place)) => {
                name.clone_into(recent);
                *place = self.places.get(name).copied();
                *place
            }
            None => {
                self.recent.push((name.to_owned(), self.places.get(name).copied()));
                self.recent[position].1
            }
        }
    }
}

impl JsonDecoder {
    pub fn new(format: &Arc<JsonFormat>, data_type: &DataType, is_file: bool) -> Self {
        let mut names = Names::new(data_type);
        names.places.remove(format.tolerance.corrupt_column.as_str());
        let variant = VariantBuilder::new(format.allows_duplicate_keys);
        let context = Context { format: format.clone(), is_file, misfit: None, scratch: String::new(), variant };
        Self { rows: RowBuilder::new(data_type, &format.tolerance), names, context }
    }

    /// Adds the record's rows, of which a blank one has none, and gives their count. Text after its first value is ignored.
    pub fn push(&mut self, record: &str) -> Result<usize> {
        let mut lexer = Lexer::new(record, self.context.format.leniency);
        if lexer.peek().is_none() {
            return Ok(0);
        }
        let start = self.rows.root.count();
        let outcome = self.root(&mut lexer);
        if !matches!(outcome, Ok(true)) {
            self.rows.root.truncate(start);
        }
        let cause = match (outcome, self.context.misfit.take()) {
            (Err(syntax), _) => Some(lexer.describe(&syntax)),
            (Ok(false), None) => Some("it is not an object".to_owned()),
            (_, misfit) => misfit,
        };
        cause.map_or(Ok(()), |cause| self.rows.reject(start, record, &cause))?;
        Ok(self.rows.root.count() - start)
    }

    fn root(&mut self, lexer: &mut Lexer<'_>) -> Lexed<bool> {
        let (root, names, context) = (&mut self.rows.root, &mut self.names, &mut self.context);
        if let Some(name) = context.format.variant_column.as_deref() {
            match names.places.get(name) {
                Some(place) => {
                    context.value(lexer, &mut root.children[*place], &mut names.children[*place]).map(drop)?
                }
                None => lexer.skip_value().map(drop)?,
            }
            root.close();
            return Ok(true);
        }
        match (lexer.peek(), root.data_type()) {
            (Some(b'['), _) if context.is_file => {
                lexer.token()?;
                let mut all_fit = true;
                while lexer.next_element()? {
                    all_fit &= lexer.peek() != Some(b'n');
                    all_fit &= context.value(lexer, root, names)?;
                }
                Ok(all_fit)
            }
            // One object stands for an array of one.
            (Some(b'{'), DataType::Array { element, .. }) if matches!(**element, DataType::Struct { .. }) => {
                context.value(lexer, &mut root.children[0], &mut names.children[0])?;
                root.close();
                Ok(true)
            }
            (Some(b'n'), data_type) if *data_type != DataType::Variant => lexer.skip_value().map(|_| false),
            _ => context.value(lexer, root, names),
        }
    }
}

impl Decoder for JsonDecoder {
    fn decode(&mut self, record: &str) -> Result<usize> {
        self.push(record)
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        self.rows.finish_columns()
    }
}

impl Context {
    /// Reads the next value. It is false, with nothing pushed, when the value does not fit.
    #[inline]
    fn value(&mut self, lexer: &mut Lexer<'_>, builder: &mut Builder, names: &mut Names) -> Lexed<bool> {
        match builder.data_type() {
            DataType::String if !matches!(lexer.peek(), Some(b'"' | b'\'' | b'n')) => {
                return self.as_text(lexer, builder).map(|()| true);
            }
            DataType::Variant => {
                let fits = super::variant::push(lexer, builder, &mut self.variant)?;
                if !fits {
                    self.misfit.get_or_insert_with(|| "a variant repeats a name or is too large".to_owned());
                }
                return Ok(fits);
            }
            _ => {}
        }
        let token = lexer.token()?;
        let fits = match (&token, builder.data_type()) {
            (Token::Object, DataType::Struct { .. }) => self.structure(lexer, builder, names).map(|()| true)?,
            (Token::Object, DataType::Map { .. }) | (Token::Array, DataType::Array { .. }) => {
                return recurse(|| self.collection(lexer, builder, names));
            }
            (Token::Object | Token::Array, _) => lexer.skip_rest(&token).map(|()| false)?,
            _ => self.scalar(&token, builder).is_some(),
        };
        if !fits {
            self.note_misfit(&token, builder.data_type());
        }
        Ok(fits)
    }

    #[cold]
    fn note_misfit(&mut self, token: &Token<'_>, data_type: &DataType) {
        self.misfit.get_or_insert_with(|| match token {
            Token::Integer(text) | Token::Fraction(text) => format!("{} is no {data_type}", excerpt(text)),
            Token::String(quoted) => format!("\"{}\" is no {data_type}", excerpt(&quoted.text())),
            Token::Object => format!("an object is no {data_type}"),
            Token::Array => format!("an array is no {data_type}"),
            Token::Boolean(_) | Token::Null => format!("a boolean is no {data_type}"),
        });
    }

    fn as_text(&mut self, lexer: &mut Lexer<'_>, builder: &mut Builder) -> Lexed<()> {
        if self.is_file {
            return lexer.skip_value().map(|text| builder.push_text(text));
        }
        self.scratch.clear();
        let token = lexer.token()?;
        copy_value(lexer, token, &mut self.scratch).map(|()| builder.push_text(&self.scratch))
    }

    /// A field that does not fit is null, and of a repeated name the last value counts.
    fn structure(&mut self, lexer: &mut Lexer<'_>, builder: &mut Builder, names: &mut Names) -> Lexed<()> {
        let row = builder.count();
        let mut position = 0;
        while let Some(name) = lexer.next_name()? {
            match names.find(position, &name.text()) {
                Some(place) => {
                    let field = &mut builder.children[place];
                    if field.count() > row {
                        field.truncate(row);
                    }
                    self.value(lexer, field, &mut names.children[place])?;
                }
                None => drop(lexer.skip_value()?),
            }
            position += 1;
        }
        builder.close();
        Ok(())
    }

    /// An array or a map does not fit unless all of its values do.
    fn collection(&mut self, lexer: &mut Lexer<'_>, builder: &mut Builder, names: &mut Names) -> Lexed<bool> {
        let mut all_fit = true;
        match &mut builder.children[..] {
            [keys, values] => {
                while let Some(name) = lexer.next_name()? {
                    keys.push_text(&name.text());
                    all_fit &= self.value(lexer, values, &mut names.children[0])?;
                }
            }
            children => {
                while lexer.next_element()? {
                    all_fit &= self.value(lexer, &mut children[0], &mut names.children[0])?;
                }
            }
        }
        if all_fit {
            builder.close()
        } else {
            builder.truncate(builder.count())
        }
        Ok(all_fit)
    }

    #[inline]
    fn scalar(&self, token: &Token<'_>, builder: &mut Builder) -> Option<()> {
        use DataType::*;
        match (token, builder.data_type()) {
            (Token::String(quoted), String) => builder.push_text(&quoted.text()),
            // Spark's parser takes a byte to be signed or not, and wraps the latter.
            (Token::Integer(text), Byte) => {
                builder.push_whole(number::whole(text).filter(|value| (-128..=255).contains(value))?)
            }
            (Token::Integer(text), Short | Int | Long) => {
                builder.push_whole(number::within(number::whole(text)?, builder.data_type())?)
            }
            (Token::Integer(text) | Token::Fraction(text), Double) => builder.push_fraction(number::double(text)?),
            (Token::Integer(text) | Token::Fraction(text), Float) => builder.push_fraction(number::float(text)?),
            (Token::Integer(text) | Token::Fraction(text), &Decimal { precision, scale }) => {
                builder.push_decimal(number::decimal(text, precision, scale)?)
            }
            (Token::Integer(seconds), Timestamp) => builder.push_whole(number::whole(seconds)?.checked_mul(1_000_000)?),
            (Token::Boolean(value), Boolean) => builder.push_whole((*value).into()),
            (Token::Null, _) | (_, Null) => builder.push_null(),
            (Token::String(quoted), Float | Double) => {
                builder.push_fraction(number::double(non_numeric_number(&quoted.text())?)?)
            }
            (Token::String(quoted), &Decimal { precision, scale }) => {
                builder.push_decimal(number::decimal(&quoted.text(), precision, scale)?)
            }
            (Token::String(quoted), Binary) => {
                builder.push_binary(&base64::engine::general_purpose::STANDARD.decode(&*quoted.text()).ok()?)
            }
            (Token::String(quoted), _) => self.format.times.push(builder, &quoted.text())?,
            _ => return None,
        }
        Some(())
    }
}
