//! Values as XML elements.

use arrow::array::{Array, AsArray, RecordBatch, StringViewArray, StructArray};
use flintframe_expr::datetime::Zone;
use flintframe_expr::kernel::Reader;
use flintframe_expr::variant::{Item, Variant, Variants, write_json};
use flintframe_plan::{DataType, Error, Field, Result, recurse};

use super::{Naming, required_row_tag, tag};
use crate::options::{OptionReader, invalid_option};
use crate::records::excerpt;
use crate::values::{Render, TimeWriter, children, entries, zone};
use crate::write::LineFormat;

pub struct XmlWriter {
    data_type: DataType,
    naming: Naming,
    times: TimeWriter,
    zone: Zone,
    row_tag: String,
    /// The name of the elements of an array within an array.
    item_tag: String,
    /// With none, there are no line breaks either.
    indent: String,
    checks_names: bool,
}

/// An array, ready to be written.
enum Column<'a> {
    Scalar(Render<'a>),
    Variant(Reader<'a, Variants>),
    Struct(&'a dyn Array, Vec<(&'a str, Column<'a>)>),
    Map(&'a dyn Array, &'a StringViewArray, Box<Column<'a>>),
    List(&'a dyn Array, Box<Column<'a>>),
}

/// One value, of a column or within a variant.
#[derive(Clone, Copy)]
enum Value<'a, 'b> {
    Cell(&'b Column<'a>, usize),
    Part(Variant<'b>),
}

#[derive(PartialEq, Eq)]
enum Form {
    Null,
    Text,
    Members,
    Elements,
}

type Visit<'v> = dyn FnMut(&str, Value<'_, '_>) -> Result<()> + 'v;

impl Value<'_, '_> {
    fn resolved(self) -> Self {
        match self {
            Self::Cell(Column::Variant(variants), row) => variants.get(row).map_or(self, Self::Part),
            _ => self,
        }
    }

    fn form(self) -> Result<Form> {
        Ok(match self.resolved() {
            Self::Cell(Column::Scalar(render), row) if !render.is_null(row) => Form::Text,
            Self::Cell(Column::Struct(array, _) | Column::Map(array, ..), row) if array.is_valid(row) => Form::Members,
            Self::Cell(Column::List(array, _), row) if array.is_valid(row) => Form::Elements,
            Self::Cell(..) => Form::Null,
            Self::Part(variant) => match variant.item()? {
                Item::Null => Form::Null,
                Item::Object(_) => Form::Members,
                Item::Array(_) => Form::Elements,
                _ => Form::Text,
            },
        })
    }

    /// Visits each member under its name, or each element under none.
    fn for_each(self, visit: &mut Visit<'_>) -> Result<()> {
        recurse(|| match self.resolved() {
            Self::Cell(Column::Struct(_, fields), row) => {
                fields.iter().try_for_each(|(name, column)| visit(name, Value::Cell(column, row)))
            }
            Self::Cell(Column::Map(map, keys, values), row) => {
                entries(*map, row).try_for_each(|entry| visit(keys.value(entry), Value::Cell(values, entry)))
            }
            Self::Cell(Column::List(list, elements), row) => {
                entries(*list, row).try_for_each(|entry| visit("", Value::Cell(elements, entry)))
            }
            Self::Cell(..) => Ok(()),
            Self::Part(variant) => match variant.item()? {
                Item::Object(members) => members
                    .iter()
                    .try_for_each(|member| member.and_then(|(name, value)| visit(name, Value::Part(value)))),
                Item::Array(elements) => elements.iter().try_for_each(|element| visit("", Value::Part(element?))),
                _ => Ok(()),
            },
        })
    }
}

impl XmlWriter {
    /// For a struct or a variant.
    pub fn new(data_type: DataType, options: OptionReader<'_>) -> Result<Self> {
        let naming = Naming::new(options)?;
        if naming.attribute_prefix.is_empty() {
            return Err(invalid_option("attributePrefix", "", "at least one character when XML is written"));
        }
        Ok(Self {
            data_type,
            naming,
            times: TimeWriter::new(options)?,
            zone: zone(options)?,
            row_tag: tag(options, "rowTag")?.unwrap_or("ROW").into(),
            item_tag: tag(options, "arrayElementName")?.unwrap_or("item").into(),
            indent: options.text("indent").unwrap_or("    ").into(),
            checks_names: options.flag("validateName", true)?,
        })
    }

    /// Writes an entry of the array that is not null, as an element that is `depth` levels deep.
    pub fn rows<'a>(
        &'a self,
        array: &'a dyn Array,
        depth: usize,
    ) -> Result<impl FnMut(usize, &mut String) -> Result<()> + 'a> {
        let column = self.column(array, &self.data_type)?;
        let mut scratch = String::new();
        Ok(move |row, out: &mut String| {
            let mut pen =
                Pen { writer: self, out, scratch: &mut scratch, depth, is_in_tag: false, follows_element: false };
            pen.element(&self.row_tag, Value::Cell(&column, row))
        })
    }

    fn column<'a>(&'a self, array: &'a dyn Array, data_type: &'a DataType) -> Result<Column<'a>> {
        let parts = children(array, data_type);
        let part = |place: usize| recurse(|| self.column(parts[place].0, parts[place].1));
        Ok(match data_type {
            DataType::Variant => Column::Variant(Reader::of(array)?),
            DataType::Array { .. } => Column::List(array, Box::new(part(0)?)),
            DataType::Map { .. } => Column::Map(array, parts[0].0.as_string_view(), Box::new(part(1)?)),
            DataType::Struct { fields } => Column::Struct(
                array,
                fields
                    .iter()
                    .enumerate()
                    .map(|(place, field)| Ok((field.name.as_str(), part(place)?)))
                    .collect::<Result<_>>()?,
            ),
            _ => Column::Scalar(Render::scalar(array, data_type, &self.times)?),
        })
    }

    fn attribute_name<'a>(&self, member: &'a str) -> Option<&'a str> {
        member.strip_prefix(&self.naming.attribute_prefix).filter(|_| member != self.naming.value_tag)
    }
}

struct Pen<'a> {
    writer: &'a XmlWriter,
    out: &'a mut String,
    scratch: &'a mut String,
    depth: usize,
    /// Whether a start tag still lacks its `>`.
    is_in_tag: bool,
    /// Whether the open element holds an element, so that its end tag gets a line of its own.
    follows_element: bool,
}

impl Pen<'_> {
    /// A member makes an element, or one for each entry if it is an array. Null makes none, unless it has a text.
    fn member(&mut self, name: &str, value: Value<'_, '_>) -> Result<()> {
        match value.form()? {
            Form::Elements => value.for_each(&mut |_, entry| self.entry(name, entry)),
            _ => self.entry(name, value),
        }
    }

    fn entry(&mut self, name: &str, value: Value<'_, '_>) -> Result<()> {
        let is_absent = matches!(value.resolved(), Value::Cell(..))
            && self.writer.naming.null_text.is_none()
            && value.form()? == Form::Null;
        if is_absent { Ok(()) } else { self.element(name, value) }
    }

    fn element(&mut self, name: &str, value: Value<'_, '_>) -> Result<()> {
        let writer = self.writer;
        self.end_tag_start();
        if self.depth > 0 {
            self.break_line();
        }
        self.out.push('<');
        self.name(name)?;
        (self.depth, self.is_in_tag, self.follows_element) = (self.depth + 1, true, false);
        match value.form()? {
            Form::Null | Form::Text => self.content(value)?,
            Form::Elements => value.for_each(&mut |_, entry| self.entry(&writer.item_tag, entry))?,
            Form::Members => {
                value.for_each(&mut |name, member| {
                    writer.attribute_name(name).map_or(Ok(()), |name| self.attribute(name, member))
                })?;
                value.for_each(&mut |name, member| match writer.attribute_name(name) {
                    Some(_) => Ok(()),
                    None if name != writer.naming.value_tag => self.member(name, member),
                    None if member.form()? == Form::Elements => member.for_each(&mut |_, text| self.content(text)),
                    None => self.content(member),
                })?;
            }
        }
        self.depth -= 1;
        if std::mem::take(&mut self.is_in_tag) {
            self.out.push_str("/>");
        } else {
            if self.follows_element {
                self.break_line();
            }
            self.out.extend(["</", name, ">"]);
        }
        self.follows_element = true;
        Ok(())
    }

    fn attribute(&mut self, name: &str, value: Value<'_, '_>) -> Result<()> {
        if self.spell(value)? {
            self.out.push(' ');
            self.name(name)?;
            self.out.push_str("=\"");
            escape(self.out, self.scratch, true)?;
            self.out.push('"');
        }
        Ok(())
    }

    fn content(&mut self, value: Value<'_, '_>) -> Result<()> {
        if self.spell(value)? {
            self.end_tag_start();
            escape(self.out, self.scratch, false)?;
        }
        Ok(())
    }

    /// Puts a value's text in `scratch`. False for a null that has none.
    fn spell(&mut self, value: Value<'_, '_>) -> Result<bool> {
        self.scratch.clear();
        match (value.form()?, value.resolved()) {
            (Form::Null, _) => {
                return Ok(self.writer.naming.null_text.as_ref().map(|text| self.scratch.push_str(text)).is_some());
            }
            (_, Value::Cell(Column::Scalar(render), row)) => render.write(row, self.scratch)?,
            (Form::Text, Value::Part(variant)) => match variant.item()? {
                Item::String(text) => self.scratch.push_str(text),
                _ => write_json(self.scratch, variant, self.writer.zone)
                    .map(|()| self.scratch.retain(|character| character != '"'))?,
            },
            _ => {
                return Err(unwritable(
                    "An attribute, or the text of an element, cannot be a struct, an array or a map. Rename the field.",
                ));
            }
        }
        Ok(true)
    }

    fn name(&mut self, name: &str) -> Result<()> {
        let may_start = |character: char| character.is_alphabetic() || matches!(character, '_' | ':');
        let may_follow = |character: char| {
            may_start(character)
                || character.is_ascii_digit()
                || matches!(character, '-' | '.' | '\u{b7}' | '\u{300}'..='\u{1fff}')
        };
        if self.writer.checks_names && !(name.starts_with(may_start) && name.chars().all(may_follow)) {
            return Err(unwritable(format!(
                "'{}' is no name in XML. Rename the column, or set validateName to false.",
                excerpt(name)
            )));
        }
        self.out.push_str(name);
        Ok(())
    }

    fn end_tag_start(&mut self) {
        if std::mem::take(&mut self.is_in_tag) {
            self.out.push('>');
        }
    }

    fn break_line(&mut self) {
        if !self.writer.indent.is_empty() {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n(self.writer.indent.as_str(), self.depth));
        }
    }
}

fn unwritable(message: impl Into<String>) -> Error {
    Error::runtime("INVALID_XML_VALUE", message)
}

fn escape(out: &mut String, text: &str, is_attribute: bool) -> Result<()> {
    let mut done = 0;
    for (place, byte) in text.bytes().enumerate() {
        let escaped = match byte {
            b'<' => "&lt;",
            b'&' => "&amp;",
            b'\r' => "&#xd;",
            b'>' if !is_attribute && text[..place].ends_with(']') => "&gt;",
            b'"' if is_attribute => "&quot;",
            b'\n' if is_attribute => "&#xa;",
            b'\t' if is_attribute => "&#x9;",
            b'\n' | b'\t' | b' '.. => continue,
            _ => {
                return Err(unwritable(format!(
                    "XML cannot hold the control character {byte:#04x} in {:?}. Remove it first.",
                    excerpt(text)
                )));
            }
        };
        out.extend([&text[done..place], escaped]);
        done = place + 1;
    }
    out.push_str(&text[done..]);
    Ok(())
}

/// Files whose rows stand within one outermost element.
pub struct XmlFiles {
    writer: XmlWriter,
    opening: String,
    closing: String,
}

impl XmlFiles {
    pub fn new(fields: &[Field], options: OptionReader<'_>) -> Result<Self> {
        required_row_tag(options)?;
        super::check(fields)?;
        // The tag may come with attributes.
        let root = tag(options, "rootTag")?.unwrap_or("ROWS");
        let encoding = options.text("encoding").or_else(|| options.text("charset")).unwrap_or("UTF-8");
        let declaration = match options.text("declaration") {
            Some("") => String::new(),
            Some(given) if given.starts_with('<') || given.ends_with('>') => {
                return Err(invalid_option("declaration", given, "free of angle brackets"));
            }
            Some(given) => format!("<?xml {given}?>\n"),
            None => format!("<?xml version=\"1.0\" encoding=\"{encoding}\" standalone=\"yes\"?>\n"),
        };
        Ok(Self {
            writer: XmlWriter::new(DataType::structure(fields.to_vec()), options)?,
            opening: format!("{declaration}<{root}>"),
            closing: format!("\n</{}>", root.split_whitespace().next().unwrap_or(root)),
        })
    }
}

impl LineFormat for XmlFiles {
    fn write_header(&self, _: &str, out: &mut String) {
        out.push_str(&self.opening);
    }

    fn write_rows(&self, batch: &RecordBatch, _: &str, out: &mut String) -> Result<()> {
        let rows = StructArray::from(batch.clone());
        let mut write = self.writer.rows(&rows, 1)?;
        for row in 0..batch.num_rows() {
            out.extend(self.writer.indent.is_empty().then_some('\n'));
            write(row, out)?;
        }
        Ok(())
    }

    fn write_footer(&self, _: &str, out: &mut String) {
        out.push_str(&self.closing);
    }
}
