//! JSON records, with their keys in order and every number exact.

use std::sync::Arc;

use arrow::array::ArrayRef;
use flintframe_expr::text::next_special;
use flintframe_expr::variant::VariantBuilder;
use flintframe_plan::{DataType, Error, Field, Result, recurse};
use indexmap::IndexMap;

use super::{Observer, Survey, Syntax, malformed};
use crate::detect::notes::shell_word;
use crate::detect::sniff::Head;
use crate::detect::value::{Column, Kind, Members, Rule, Shape, Source};
use crate::detect::{Found, Hints, misfit};
use crate::json::{self, Leniency, Lexed, Lexer, Token};
use crate::records::{Decoder, Framing, Mode, excerpt};
use crate::values::Builder;

/// The column of the records that are not objects.
const VALUE: &str = "value";
const MAX_COLUMNS: usize = 100_000;

pub(super) fn lexer(text: &str) -> Lexer<'_> {
    Lexer::new(text, Leniency { comments: true, non_numeric_numbers: true, ..Leniency::default() })
}

/// Whether text that starts with a bracket goes on as JSON does, and not as a log or a header like `[id],[name]`.
pub fn looks_like_json(text: &str) -> bool {
    let mut lexer = lexer(text);
    match lexer.token() {
        Ok(Token::Object) => lexer.next_name().is_ok(),
        Ok(Token::Array) => match lexer.next_element().and_then(|has_one| has_one.then(|| lexer.token()).transpose()) {
            Ok(None | Some(Token::Object | Token::Array)) => true,
            Ok(Some(_)) => matches!(lexer.peek(), Some(b',' | b']')),
            Err(_) => false,
        },
        _ => false,
    }
}

struct Json {
    hints: Arc<Hints>,
    is_lines: bool,
}

pub fn open(head: &Head, hints: &Arc<Hints>, found: &mut Found) -> Arc<dyn Syntax> {
    let mut lines = head.text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let mut first = lexer(lines.next().unwrap_or_default());
    let is_lines = first.skip_value().is_ok() && first.peek().is_none() && lines.next().is_some();
    // A first line that is broken says nothing, where the second is a whole object.
    let is_lines = is_lines
        || (hints.mode != Mode::FailFast
            && lines
                .next()
                .is_some_and(|line| line.starts_with('{') && line.ends_with('}') && !head.text.starts_with('[')));
    found.options.push("records mixed inferTimestamp");
    Arc::new(Json { hints: hints.clone(), is_lines: is_lines && hints.options().text("records").is_none() })
}

/// One object that holds an array of objects is usually a table in a wrapper.
pub fn remark_on_wrapper(members: &Members, rows: f64, hints: &Hints) -> Option<String> {
    let (key, _) = members
        .iter()
        .find(|(_, shape)| matches!(shape, Shape::Array(element) if matches!(**element, Shape::Object(_))))?;
    (rows == 1.0 && hints.options().text("records").is_none()).then(|| {
        format!(
            "one object, and so one row (for a row for each of `{key}`, set the option records={})",
            shell_word(key)
        )
    })
}

fn scalar<'a>(token: &Token<'a>) -> Option<(std::borrow::Cow<'a, str>, Source)> {
    match token {
        Token::String(quoted) => Some((quoted.text(), Source::Text)),
        Token::Integer(text) | Token::Fraction(text) => Some(((*text).into(), Source::Number)),
        Token::Boolean(value) => Some((if *value { "true" } else { "false" }.into(), Source::Boolean)),
        Token::Null | Token::Object | Token::Array => None,
    }
}

/// The lexer reads such an escape as a question mark.
#[inline]
fn has_lone_surrogate(record: &str) -> bool {
    let (mut rest, mut awaits_low) = (record, false);
    while let Some(place) = memchr::memchr(b'\\', rest.as_bytes()) {
        let unit = rest[place..].strip_prefix("\\u").and_then(|digits| u16::from_str_radix(digits.get(..4)?, 16).ok());
        if awaits_low != matches!(unit, Some(0xdc00..=0xdfff)) || (awaits_low && place > 0) {
            return true;
        }
        awaits_low = matches!(unit, Some(0xd800..=0xdbff));
        rest = rest.get(place + if unit.is_some() { 6 } else { 2 }..).unwrap_or_default();
    }
    awaits_low
}

impl Json {
    /// Runs `read` on a record that is not blank. A fault of syntax is given as its cause.
    fn read(record: &str, read: impl FnOnce(&mut Lexer<'_>) -> Lexed<()>) -> Result<bool, String> {
        let mut lexer = lexer(record);
        if lexer.peek().is_none() {
            return Ok(false);
        }
        let outcome = read(&mut lexer)
            .and_then(|()| lexer.peek().map_or(Ok(true), |_| Err(json::Syntax("the end of the record"))));
        outcome.map_err(|syntax| {
            format!(
                "In the record '{}', {}",
                excerpt(&record.split_whitespace().take(60).collect::<Vec<_>>().join(" ")),
                lexer.describe(&syntax)
            )
        })
    }
}

impl Syntax for Json {
    fn framing(&self) -> Option<Framing> {
        self.is_lines.then_some(Framing::Lines(None))
    }

    fn skipped(&self) -> usize {
        0
    }

    fn observer(&self) -> Box<dyn Observer + '_> {
        Box::new(Shapes { hints: &self.hints, survey: Survey::default() })
    }

    fn decoder(self: Arc<Self>, wanted: &[Column], sampled: Option<&Survey>) -> Box<dyn Decoder> {
        let data_type =
            DataType::structure(wanted.iter().map(|column| Field::new(&column.key, column.data_type.clone(), true)));
        let mut root = Node::new(&Column {
            children: wanted.to_vec(),
            ..Column::scalar(data_type.clone(), Rule::of(Kind::Unseen))
        });
        root.is_closed = sampled.is_some();
        // In the file's order, so that the next key is nearly always the one that is tried first.
        let known: IndexMap<_, _, _> =
            sampled.iter().flat_map(|survey| survey.members.keys()).map(|key| (key.clone(), None)).collect();
        let places = std::mem::replace(&mut root.places, known);
        root.places.extend(places);
        root.has_plain_keys = root.places.keys().all(|key| is_plain(key));
        Box::new(Rows {
            root,
            builder: Builder::new(&data_type),
            reader: Reader { hints: self.hints.clone(), fault: None, variant: VariantBuilder::new(true) },
        })
    }
}

struct Shapes<'a> {
    hints: &'a Hints,
    survey: Survey,
}

fn observe_members(lexer: &mut Lexer<'_>, members: &mut Members, hints: &Hints) -> Lexed<()> {
    let mut next = 0;
    while let Some(name) = lexer.next_name()? {
        let name = name.text();
        let expected = members.get_index(next).filter(|(known, _)| **known == name).map(|_| next);
        let place = expected
            .or_else(|| members.get_index_of(&*name))
            .unwrap_or_else(|| members.insert_full(name.into_owned(), Shape::default()).0);
        observe(lexer, &mut members[place], hints)?;
        next = place + 1;
    }
    Ok(())
}

fn observe(lexer: &mut Lexer<'_>, shape: &mut Shape, hints: &Hints) -> Lexed<()> {
    let token = lexer.token()?;
    match token {
        Token::Object if shape.is_unknown() => *shape = Shape::Object(Members::default()),
        Token::Array if shape.is_unknown() => *shape = Shape::Array(Box::default()),
        _ => {}
    }
    match (&token, &mut *shape) {
        (Token::Null, _) => {}
        (Token::Object, Shape::Object(members)) => {
            recurse(|| observe_members(lexer, members, hints))?;
            shape.limit_fields();
        }
        (Token::Object, Shape::Map(value)) => {
            while lexer.next_name()?.is_some() {
                recurse(|| observe(lexer, value, hints))?;
            }
        }
        (Token::Array, Shape::Array(element)) => {
            while lexer.next_element()? {
                recurse(|| observe(lexer, element, hints))?;
            }
        }
        (_, Shape::Scalar(profile)) if let Some((text, source)) = scalar(&token) => {
            profile.observe(&text, source, hints)
        }
        _ => {
            *shape = Shape::Mixed;
            lexer.skip_rest(&token)?;
        }
    }
    Ok(())
}

impl Observer for Shapes<'_> {
    fn observe(&mut self, record: &str) -> Result<()> {
        let (hints, Survey { members, remarks }) = (self.hints, &mut self.survey);
        // A record that will be left out must not leave its mark on the types.
        if hints.mode != Mode::FailFast && Json::read(record, |lexer| lexer.skip_value().map(drop)).is_err() {
            remarks.extend(remarks.is_empty().then_some("left out some records that are not JSON"));
            return Ok(());
        }
        let outcome = Json::read(record, |lexer| match lexer.peek() {
            Some(b'{') => lexer.token().and_then(|_| observe_members(lexer, members, hints)),
            Some(b'n') => lexer.token().map(drop),
            _ => observe(lexer, members.entry(VALUE.to_owned()).or_default(), hints),
        });
        if members.len() > MAX_COLUMNS {
            return Err(Error::analysis(
                "UNABLE_TO_INFER_SCHEMA",
                format!("The records have more than {MAX_COLUMNS} keys, which is the most columns that are read."),
            ));
        }
        outcome.map(drop).map_err(|cause| malformed(&cause, hints))
    }

    fn finish(self: Box<Self>) -> Survey {
        self.survey
    }
}

/// A column, with its fields ready to be found by key.
struct Node {
    column: Column,
    /// `None` for a key that is known but not wanted.
    places: IndexMap<String, Option<usize>, foldhash::fast::RandomState>,
    children: Vec<Node>,
    /// Whether any other key is a fault.
    is_closed: bool,
    /// Whether no key needs an escape, so that each can be compared with the text as it stands.
    has_plain_keys: bool,
}

impl Node {
    fn new(column: &Column) -> Self {
        Self {
            column: Column { key: column.key.clone(), ..Column::scalar(column.data_type.clone(), column.rule) },
            places: column.children.iter().enumerate().map(|(place, child)| (child.key.clone(), Some(place))).collect(),
            children: recurse(|| column.children.iter().map(Self::new).collect()),
            is_closed: column.rule.kind != Kind::Declared,
            has_plain_keys: column.children.iter().all(|child| is_plain(&child.key)),
        }
    }
}

fn is_plain(key: &str) -> bool {
    next_special(key.as_bytes(), 0, b'"') == key.len()
}

struct Reader {
    hints: Arc<Hints>,
    /// The first thing in the record that did not fit.
    fault: Option<String>,
    variant: VariantBuilder,
}

impl Reader {
    /// Always pushes one value, which is null if it does not fit.
    #[inline]
    fn value(&mut self, lexer: &mut Lexer<'_>, node: &Node, builder: &mut Builder) -> Lexed<()> {
        let column = &node.column;
        let first = lexer.peek();
        if column.rule.kind == Kind::Anything && matches!(first, Some(b'{' | b'[')) {
            return lexer.skip_value().map(|text| builder.push_text(text));
        }
        if matches!(column.data_type, DataType::Variant) && first != Some(b'n') {
            if !json::variant::push(lexer, builder, &mut self.variant)? {
                self.refuse(column, "…", builder);
            }
            return Ok(());
        }
        let token = lexer.token()?;
        match (&token, &column.data_type) {
            _ if let Some((text, source)) = scalar(&token) => {
                if column.rule.push(builder, &text, source, &self.hints).is_none() {
                    self.refuse(column, &text, builder);
                }
            }
            (Token::Null, _) => builder.push_null(),
            (Token::Object, DataType::Struct { .. }) => recurse(|| self.fields(lexer, node, builder))?,
            (Token::Object, DataType::Map { .. }) => {
                while let Some(name) = lexer.next_name()? {
                    builder.children[0].push_text(&name.text());
                    recurse(|| self.value(lexer, &node.children[0], &mut builder.children[1]))?;
                }
                builder.close();
            }
            (Token::Array, DataType::Array { .. }) => {
                while lexer.next_element()? {
                    recurse(|| self.value(lexer, &node.children[0], &mut builder.children[0]))?;
                }
                builder.close();
            }
            _ => {
                lexer.skip_rest(&token)?;
                self.refuse(column, if first == Some(b'{') { "{…}" } else { "[…]" }, builder);
            }
        }
        Ok(())
    }

    #[cold]
    fn refuse(&mut self, column: &Column, text: &str, builder: &mut Builder) {
        self.fault.get_or_insert_with(|| misfit(column, text));
        builder.push_null();
    }

    #[inline]
    fn field(
        &mut self,
        lexer: &mut Lexer<'_>,
        key: &str,
        next: &mut usize,
        node: &Node,
        builder: &mut Builder,
    ) -> Lexed<()> {
        let expected = node.places.get_index(*next).filter(|(known, _)| *known == key).map(|_| *next);
        let found = expected.or_else(|| node.places.get_index_of(key));
        *next = found.map_or(*next, |position| position + 1);
        if found.is_none() && node.is_closed {
            self.fault.get_or_insert_with(|| format!("The key '{}' is not among the columns", excerpt(key)));
        }
        self.member(lexer, key, found.and_then(|position| node.places[position]), node, builder)
    }

    /// Reads the value of a key into the field at this place, if it has one.
    #[inline]
    fn member(
        &mut self,
        lexer: &mut Lexer<'_>,
        key: &str,
        place: Option<usize>,
        node: &Node,
        builder: &mut Builder,
    ) -> Lexed<()> {
        let Some(place) = place else { return lexer.skip_value().map(drop) };
        let row = builder.count();
        let field = &mut builder.children[place];
        if field.count() > row {
            field.truncate(row);
            self.fault.get_or_insert_with(|| {
                format!("The key '{}' stands twice in one object, so one value would be lost", excerpt(key))
            });
        }
        self.value(lexer, &node.children[place], field)
    }

    fn fields(&mut self, lexer: &mut Lexer<'_>, node: &Node, builder: &mut Builder) -> Lexed<()> {
        let mut next = 0;
        loop {
            if let Some((key, place)) =
                node.places.get_index(next).filter(|(key, _)| node.has_plain_keys && lexer.skip_name(key))
            {
                next += 1;
                self.member(lexer, key, *place, node, builder)?;
            } else if let Some(name) = lexer.next_name()? {
                self.field(lexer, &name.text(), &mut next, node, builder)?;
            } else {
                break;
            }
        }
        builder.close();
        Ok(())
    }
}

struct Rows {
    root: Node,
    builder: Builder,
    reader: Reader,
}

impl Decoder for Rows {
    fn decode(&mut self, record: &str) -> Result<usize> {
        let Self { root, builder, reader } = self;
        let start = builder.count();
        let outcome = Json::read(record, |lexer| match lexer.peek() {
            Some(b'{') => lexer.token().and_then(|_| reader.fields(lexer, root, builder)),
            Some(b'n') => lexer.token().map(|_| builder.close()),
            _ => reader.field(lexer, VALUE, &mut 0, root, builder).map(|()| builder.close()),
        });
        let halved = || {
            has_lone_surrogate(record).then(|| {
                format!("The record '{}' has half of a surrogate pair, which is no character", excerpt(record))
            })
        };
        match (outcome, reader.fault.take().or_else(halved), reader.hints.mode) {
            (Ok(is_row), None, _) | (Ok(is_row), _, Mode::Permissive) => Ok(is_row.into()),
            (Err(cause), _, Mode::FailFast) | (_, Some(cause), Mode::FailFast) => Err(malformed(&cause, &reader.hints)),
            _ => {
                builder.truncate(start);
                Ok(0)
            }
        }
    }

    fn finish(&mut self) -> Result<Vec<ArrayRef>> {
        Ok(arrow::array::AsArray::as_struct(&self.builder.finish()?).columns().to_vec())
    }
}
