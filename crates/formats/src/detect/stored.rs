//! Files that one of Spark's readers decodes: the formats that store their types, and XML.

use std::collections::HashMap;
use std::sync::Arc;

use arrow::array::{AsArray, UInt32Array};
use flintframe_expr::ColumnId;
use flintframe_plan::{DataType, Error, Field, Result};
use quick_xml::events::Event;

use super::hints::{choice, with_defaults};
use super::notes::shell_word;
use super::sniff::Head;
use super::text::Encoding;
use super::value::{Column, Profile, Shape, Source};
use super::{Evidence, Found, Hints, Member, misfit};
use crate::files::DataFile;
use crate::scan::{Cursor, Decoded, FileFormat, Piece, Projection, as_stored};
use crate::values::Builder;
use crate::{Statistics, import, parallel, registry};

struct Stored {
    file: Arc<DataFile>,
    format: Box<dyn FileFormat>,
    fields: Vec<Field>,
    /// For a format whose strings are untyped, and so are read by each column's rule.
    hints: Option<Arc<Hints>>,
    may_truncate: bool,
}

impl Stored {
    fn new(file: &Arc<DataFile>, format: Box<dyn FileFormat>) -> Result<Self> {
        let mut fields = format.infer(std::slice::from_ref(file))?.unwrap_or_default();
        fields.iter_mut().for_each(as_stored);
        Ok(Self { file: file.clone(), format, fields, hints: None, may_truncate: false })
    }

    fn read(&self, wanted: Vec<(usize, ColumnId)>, projection: &Projection) -> Result<Vec<Piece>> {
        let projection = Projection {
            fields: self.fields.clone(),
            wanted,
            filters: projection.filters.clone(),
            threads: projection.threads,
        };
        Ok(self.format.pieces(std::slice::from_ref(&self.file), &Arc::new(projection))?.into_iter().flatten().collect())
    }
}

pub fn open(file: &Arc<DataFile>, format: &str, hints: &Hints) -> Result<Found> {
    let may_truncate =
        choice(hints.options(), "nanoseconds", &[("refuse", false), ("truncate", true)])?.unwrap_or(false);
    let stored = Stored { may_truncate, ..Stored::new(file, registry::file_format(format, hints.options())?)? };
    Ok(Found {
        columns: stored.fields.iter().map(|field| (field.name.clone(), Evidence::Stored(field.clone()))).collect(),
        options: vec!["nanoseconds datetimeRebaseMode int96RebaseMode avroSchema"],
        member: Some(Arc::new(stored)),
        ..Found::default()
    })
}

/// What the start of an XML document shows.
#[derive(Default)]
struct Outline {
    /// For each element that has children or attributes, by its depth and name: how often it occurs, and where first.
    parents: HashMap<(usize, String), (usize, usize)>,
    /// The names of elements and attributes, by first appearance.
    order: HashMap<String, usize>,
    root_children: usize,
}

impl Outline {
    fn of(text: &str, prefix: &str) -> Self {
        let (mut outline, mut reader) = (Self::default(), quick_xml::Reader::from_str(text));
        let mut open: Vec<(String, bool)> = Vec::new();
        let text_of = |name: quick_xml::name::QName<'_>| {
            String::from_utf8_lossy(AsRef::<[u8]>::as_ref(name.into_inner())).into_owned()
        };
        loop {
            let (element, is_empty) = match reader.read_event() {
                Ok(Event::Start(element)) => (element, false),
                Ok(Event::Empty(element)) => (element, true),
                Ok(Event::End(_)) => {
                    open.pop();
                    continue;
                }
                Ok(Event::Eof) | Err(_) => return outline,
                Ok(_) => continue,
            };
            outline.count_last(&mut open);
            outline.root_children += usize::from(open.len() == 1);
            let name = text_of(element.name());
            let attributes: Vec<_> =
                element.attributes().flatten().map(|attribute| format!("{prefix}{}", text_of(attribute.key))).collect();
            for name in [&name].into_iter().chain(&attributes) {
                let next = outline.order.len();
                outline.order.entry(name.clone()).or_insert(next);
            }
            open.push((name, false));
            if !attributes.is_empty() {
                outline.count_last(&mut open);
            }
            open.truncate(open.len() - usize::from(is_empty));
        }
    }

    fn count_last(&mut self, open: &mut [(String, bool)]) {
        let depth = open.len();
        if let Some((name, is_counted @ false)) = open.last_mut() {
            *is_counted = true;
            let next = self.parents.len();
            self.parents.entry((depth, name.clone())).or_insert((0, next)).0 += 1;
        }
    }

    /// The outermost element that repeats; failing that, the root's only child, or the root.
    fn row_tag(&self) -> Option<&str> {
        let repeated = self
            .parents
            .iter()
            .filter(|(_, (count, _))| *count > 1)
            .min_by_key(|((depth, _), (count, first))| (*depth, usize::MAX - count, *first));
        let at = |wanted: usize| self.parents.keys().filter(move |(depth, _)| *depth == wanted);
        let only_child = at(2).next().filter(|_| self.root_children == 1);
        repeated.map(|(key, _)| key).or(only_child).or(at(1).next()).map(|(_, name)| name.as_str())
    }
}

pub fn open_xml(file: &Arc<DataFile>, head: &[u8], hints: &Arc<Hints>) -> Result<Found> {
    let encoding = Encoding::of(head, hints);
    let encoding = if encoding.is_trusted { encoding } else { Encoding::examine(file)? };
    let outline = Outline::of(
        &Head::decode(file, head, &encoding, hints)?.text,
        hints.options().text("attributePrefix").unwrap_or("_"),
    );
    let given = hints.options().text("rowTag");
    let tag = given
        .or(outline.row_tag())
        .ok_or_else(|| file.fault("no element of it looks like a row. Name one with the option rowTag=…"))?;
    let mut remarks: Vec<_> = encoding.remark().into_iter().collect();
    remarks.extend(
        given.is_none().then(|| {
            format!("a row for each <{}> (or name another element with the option rowTag=…)", shell_word(tag))
        }),
    );
    let mut options = hints.given().clone();
    options.retain(|key, _| {
        !["inferSchema", "dateFormat", "timestampFormat"].iter().any(|own| key.eq_ignore_ascii_case(own))
    });
    let options = with_defaults(
        &options,
        &[
            ("rowTag", tag),
            ("encoding", &encoding.name),
            ("inferSchema", "false"),
            ("ignoreSurroundingSpaces", "false"),
            ("mode", "FAILFAST"),
        ],
    );
    let mut stored = Stored::new(file, registry::file_format("xml", hints.reader(&options))?)?;
    stored.fields.sort_by_key(|field| outline.order.get(&field.name).copied().unwrap_or(usize::MAX));
    let texts: Vec<_> =
        (0..stored.fields.len()).filter(|place| stored.fields[*place].data_type == DataType::String).collect();
    let mut profiles = vec![Profile::default(); texts.len()];
    let everything =
        Projection { fields: Vec::new(), wanted: Vec::new(), filters: Vec::new(), threads: parallel::threads() };
    for piece in stored.read(texts.iter().map(|place| (*place, ColumnId::fresh())).collect(), &everything)? {
        let mut cursor = (piece.open)()?;
        while cursor.advance()?.is_some() {
            for (column, profile) in profiles.iter_mut().enumerate() {
                let values = cursor.read(column, None)?.values()?;
                values
                    .as_string_view()
                    .iter()
                    .filter_map(|text| hints.present(text))
                    .for_each(|text| profile.observe(text, Source::Untyped, hints));
            }
        }
    }
    let mut columns: Vec<_> =
        stored.fields.iter().map(|field| (field.name.clone(), Evidence::Stored(field.clone()))).collect();
    texts
        .into_iter()
        .zip(profiles)
        .for_each(|(place, profile)| columns[place].1 = Evidence::Values(Shape::Scalar(profile)));
    stored.hints = Some(hints.clone());
    let options = vec![
        "rowTag attributePrefix valueTag excludeAttribute ignoreNamespace ignoreSurroundingSpaces",
        "encoding mode nullValue decimal inferSchema text dateOrder dateFormat timestampFormat",
    ];
    Ok(Found { columns, remarks, options, member: Some(Arc::new(stored)), ..Found::default() })
}

impl Member for Stored {
    fn rows(&self) -> f64 {
        self.statistics().map_or(0.0, |statistics| statistics.rows)
    }

    fn statistics(&self) -> Option<Statistics> {
        self.format.statistics(std::slice::from_ref(&self.file), &self.fields).ok()
    }

    fn pieces(&self, wanted: &Arc<[Column]>, projection: &Projection) -> Result<Vec<Piece>> {
        let places: HashMap<_, _> = self.fields.iter().map(|field| &field.name).zip(0..).collect();
        let place = |column: &Column| {
            places
                .get(&column.key)
                .copied()
                .ok_or_else(|| Error::internal("A file lacks a column that it was found to have"))
        };
        let own = wanted
            .iter()
            .zip(&projection.wanted)
            .map(|(column, (_, id))| Ok((place(column)?, *id)))
            .collect::<Result<_>>()?;
        let pieces = self.read(own, projection)?;
        if self.may_truncate {
            return Ok(pieces);
        }
        let exact = |Piece { bytes, first_row, open }| {
            let (file, wanted, hints) = (self.file.clone(), wanted.clone(), self.hints.clone());
            Piece {
                bytes,
                first_row,
                open: Box::new(move || Ok(Box::new(Exact { own: open()?, file, wanted, hints }) as Box<dyn Cursor>)),
            }
        };
        Ok(pieces.into_iter().map(exact).collect())
    }
}

/// Lets no digit be dropped, and with `hints` reads untyped strings by their rules.
struct Exact {
    own: Box<dyn Cursor>,
    file: Arc<DataFile>,
    wanted: Arc<[Column]>,
    hints: Option<Arc<Hints>>,
}

impl Cursor for Exact {
    fn advance(&mut self) -> Result<Option<usize>> {
        import::exactly(|| self.own.advance())
    }

    fn read(&mut self, column: usize, picked: Option<&UInt32Array>) -> Result<Decoded> {
        let (decoded, column) = (import::exactly(|| self.own.read(column, picked)), &self.wanted[column]);
        let decoded = decoded.map_err(|error| match error.class() {
            import::NANOSECONDS_DROPPED => self
                .file
                .fault_of(import::NANOSECONDS_DROPPED, format!("the column `{}`. {}", column.key, error.message())),
            _ => error,
        })?;
        let Some(hints) = &self.hints else { return Ok(decoded) };
        let values = decoded.values()?;
        let Some(strings) = values.as_string_view_opt() else { return Ok(decoded) };
        let mut builder = Builder::new(&column.data_type);
        for text in strings {
            match hints.present(text) {
                Some(text) => column
                    .rule
                    .push(&mut builder, text, Source::Untyped, hints)
                    .ok_or_else(|| self.file.fault(misfit(column, text)))?,
                None => builder.push_null(),
            }
        }
        Ok(Decoded::Values(builder.finish()?))
    }
}
